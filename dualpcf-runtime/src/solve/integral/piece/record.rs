//! Compiling an explicit integrand to a tape.

use crate::graph::{Id, Node, Table, Var, Vars};
use crate::quadrature::{Constant, Slot, Step, Tape};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::stack;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A tape, with the node behind each step.
pub(in crate::solve::integral) struct Recording {
    pub(in crate::solve::integral) tape: Tape,
    pub(super) sources: Vec<Id>,
    /// The step of each root.
    pub(in crate::solve::integral) roots: SmallVec<[Slot; 2]>,
    /// The status of the constants.
    pub(in crate::solve::integral) status: Status,
}

/// The tape of the sum of `roots`, if they are explicit functions of `var`.
pub(in crate::solve::integral) fn record(
    solver: &mut Solver,
    var: Var,
    roots: &[Id],
) -> Option<Recording> {
    let recording = Recording {
        tape: Tape { steps: Vec::with_capacity(24), constants: Vec::with_capacity(8) },
        sources: Vec::with_capacity(24),
        roots: SmallVec::new(),
        status: Status::Sure,
    };
    let mut recorder =
        Recorder { solver, recording, constants: FxHashMap::default(), variables: SmallVec::new() };
    let (_, slots) = recorder.scope(var, roots)?;
    let sum =
        slots.iter().copied().reduce(|sum, slot| recorder.push(Step::Add(sum, slot), roots[0]))?;
    if sum as usize != recorder.recording.sources.len() - 1 {
        recorder.push(Step::Powi(sum, 1), roots[0]);
    }
    Some(Recording { roots: slots, ..recorder.recording })
}

struct Recorder<'s> {
    solver: &'s mut Solver,
    recording: Recording,
    constants: FxHashMap<Id, Slot>,
    variables: SmallVec<[(Var, Slot); 4]>,
}

impl Recorder<'_> {
    fn push(&mut self, step: Step, source: Id) -> Slot {
        self.recording.tape.steps.push(step);
        self.recording.sources.push(source);
        self.recording.sources.len() as Slot - 1
    }

    /// Records `roots` over a new variable; gives its slot and theirs.
    fn scope(&mut self, var: Var, roots: &[Id]) -> Option<(Slot, SmallVec<[Slot; 2]>)> {
        let variable = self.push(Step::Variable, roots[0]);
        self.variables.push((var, variable));
        let moving: Vars = self.variables.iter().map(|it| it.0).collect();
        let graph = &mut self.solver.graph;
        let ids =
            graph.reach(roots, |it, id, binder| binder.is_none() && it.free(id).meets(moving));
        let mut table = Table::new(ids);
        while let Some(id) = table.next() {
            let slot = self.node(id, &table)?;
            table.push(slot);
        }
        self.variables.pop();
        Some((variable, roots.iter().map(|&root| self.slot(root, &table)).collect()))
    }

    fn node(&mut self, id: Id, table: &Table<Slot>) -> Option<Slot> {
        let node = self.solver.graph.node(id);
        let mut of = |id| self.slot(id, table);
        let step = match node {
            Node::Var(var) => {
                return self.variables.iter().rfind(|(own, _)| *own == var).map(|&(_, slot)| slot);
            }
            Node::Perturbed { point, .. } => return Some(of(point)),
            Node::Neg(a) => Step::Neg(of(a)),
            Node::Add(a, b) => Step::Add(of(a), of(b)),
            Node::Sub(a, b) => Step::Sub(of(a), of(b)),
            Node::Mul(a, b) => Step::Mul(of(a), of(b)),
            Node::Div(a, b, _) => Step::Div(of(a), of(b)),
            Node::Powi(a, n, _) => Step::Powi(of(a), n),
            Node::Powq(a, p, q, _) => Step::Powq(of(a), p, q),
            Node::Pow(a, b, _) => {
                let (a, b) = (of(a), of(b));
                // A whole exponent takes any base, which a power by logarithms does not.
                let whole = self.recording.tape.constant(b).and_then(|b| b.value.to_i32());
                whole.map_or(Step::Pow(a, b), |n| Step::Powi(a, n))
            }
            Node::Elementary(function, a, _) => Step::Elementary(function, of(a)),
            Node::Meet(first, second) => {
                Step::Either { at_nodes: of(first), in_bounds: of(second) }
            }
            Node::Guard { check, value } => {
                let (nothing, at_nodes) = (Step::Mul(of(Id::ZERO), of(check)), of(value));
                let nothing = self.push(nothing, id);
                Step::Either { at_nodes, in_bounds: self.push(Step::Add(at_nodes, nothing), id) }
            }
            Node::Integral { var, from, to, body } => {
                let (from, to) = (of(from), of(to));
                let (variable, body) = stack::deeper(|| self.scope(var, &[body]))?;
                Step::Integral { variable, from, to, body: body[0] }
            }
            _ => return None,
        };
        Some(self.push(step, id))
    }

    /// The slot of a recorded node, or of a constant, which is recorded on its first use.
    fn slot(&mut self, id: Id, table: &Table<Slot>) -> Slot {
        if let Some(&slot) = table.get(id).or_else(|| self.constants.get(&id)) {
            return slot;
        }
        let Value { range, status } = self.solver.evaluate_relative(id);
        self.recording.status = self.recording.status.and(status);
        let exact = if range.is_point() { None } else { self.solver.graph.exact(id) };
        let constants = &mut self.recording.tape.constants;
        constants.push(Constant { value: range, exact });
        let step = Step::Constant(constants.len() as u32 - 1);
        let slot = self.push(step, id);
        self.constants.insert(id, slot);
        slot
    }
}
