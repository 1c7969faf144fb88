//! Compiling an explicit integrand to a tape.

use crate::graph::{Id, Node, Table, Var, Vars};
use crate::quadrature::{Constant, Slot, Step, Tape};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::stack;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// A tape, with the node behind each step that has a domain.
pub(in crate::solve::integral) struct Recording {
    pub(in crate::solve::integral) tape: Tape,
    pub(super) sources: Vec<Id>,
    /// The status of the constants.
    pub(in crate::solve::integral) status: Status,
}

/// The tape of `body` and its `members`, if they are explicit functions of `var`.
pub(in crate::solve::integral) fn record(
    solver: &mut Solver,
    var: Var,
    body: Id,
    members: &[Id],
) -> Option<Recording> {
    let recording =
        Recording { tape: Tape::new(), sources: Vec::with_capacity(24), status: Status::Sure };
    let variables = smallvec![(var, 0)];
    let mut recorder = Recorder { solver, recording, constants: FxHashMap::default(), variables };
    let roots: SmallVec<[Id; 1]> = members.iter().copied().chain([body]).collect();
    let table = recorder.scope(&roots)?;
    recorder.recording.tape.body = recorder.slot(body, &table);
    recorder.recording.tape.members = members.iter().map(|&it| recorder.slot(it, &table)).collect();
    Some(recorder.recording)
}

struct Recorder<'s> {
    solver: &'s mut Solver,
    recording: Recording,
    constants: FxHashMap<Id, Slot>,
    /// The variables that move, innermost last.
    variables: SmallVec<[(Var, Slot); 4]>,
}

impl Recorder<'_> {
    /// Records what moves beneath `roots`.
    fn scope(&mut self, roots: &[Id]) -> Option<Table<Slot>> {
        let moving: Vars = self.variables.iter().map(|it| it.0).collect();
        let graph = &mut self.solver.graph;
        let ids =
            graph.reach(roots, |it, id, binder| binder.is_none() && it.free(id).meets(moving));
        let mut table = Table::new(ids);
        while let Some(id) = table.next() {
            table.push(self.node(id, &table)?);
            self.recording.sources.resize(self.recording.tape.steps.len(), id);
        }
        Some(table)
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
                let nothing = self.recording.tape.push(nothing);
                let in_bounds = self.recording.tape.push(Step::Add(at_nodes, nothing));
                Step::Either { at_nodes, in_bounds }
            }
            Node::Integral { var, from, to, body } => {
                let (from, to) = (of(from), of(to));
                let (variable, length) = self.recording.tape.open_integral(from, to);
                self.variables.push((var, variable));
                let inner = stack::deeper(|| self.scope(&[body]))?;
                let body = self.slot(body, &inner);
                self.variables.pop();
                return Some(self.recording.tape.close_integral(length, body));
            }
            _ => return None,
        };
        Some(self.recording.tape.push(step))
    }

    /// The slot of a recorded node, or of a constant, which is recorded on its first use.
    fn slot(&mut self, id: Id, table: &Table<Slot>) -> Slot {
        if let Some(&slot) = table.get(id).or_else(|| self.constants.get(&id)) {
            return slot;
        }
        let Value { range, status } = self.solver.evaluate_relative(id);
        self.recording.status = self.recording.status.and(status);
        let exact = if range.is_point() { None } else { self.solver.graph.exact(id) };
        let slot = self.recording.tape.push_constant(Constant { value: range, exact });
        self.constants.insert(id, slot);
        slot
    }
}
