//! Nodes compiled to straight-line code, which runs forwards on a box and backwards from
//! constraints (Benhamou's HC4).

use crate::graph::{Graph, Id, Node, Seam, Traits};
use crate::number::{Interval, Position};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::extremum::objective::{Objective, set_of};
use rustc_hash::FxHashMap;

/// The place of a value among the registers. The variables come first.
pub(super) type Slot = usize;

/// What a node is on a box, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Decoration {
    /// One real at each point.
    Single,
    /// Perhaps a set, of which each use may take another member.
    Set,
    /// Perhaps undefined somewhere.
    Doubtful,
}

#[derive(Clone)]
pub(super) struct Register {
    pub(super) range: Interval,
    pub(super) decoration: Decoration,
}

impl Register {
    /// The value of a node under the solver's bindings.
    fn solved(solver: &mut Solver, id: Id) -> Self {
        let Value { range, status } = solver.evaluate(id);
        let decoration = match () {
            () if !status.is_proved() => Decoration::Doubtful,
            () if !solver.graph.is_single(id) && !range.is_point() => Decoration::Set,
            () => Decoration::Single,
        };
        Self { range, decoration }
    }

    /// The range, if the node is defined throughout.
    pub(super) fn defined(&self) -> Option<&Interval> {
        (self.decoration != Decoration::Doubtful).then_some(&self.range)
    }

    pub(super) fn to_value(&self) -> Option<Value> {
        let status = if self.decoration == Decoration::Set { Status::Tied } else { Status::Sure };
        Some(Value { range: self.defined()?.clone(), status })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The operation, or else a node that the solver encloses, such as an integral.
    pub(super) node: Result<Node, Id>,
    /// An operation with fewer than three repeats its first.
    pub(super) operands: [Slot; 3],
    pub(super) result: Slot,
}

#[derive(Clone)]
pub(super) struct Tape {
    pub(super) objective: Objective,
    /// The steps of each stage, which needs those before it.
    pub(super) stages: Vec<Vec<Step>>,
    /// The value of each register that is a constant.
    pub(super) constants: Vec<Option<Register>>,
    slots: FxHashMap<Id, Slot>,
}

/// The operation of a node, unless the solver has to enclose it.
fn operation(graph: &Graph, id: Id) -> Option<Node> {
    use Node::*;
    Some(match graph.node(id) {
        node @ (Neg(_) | Add(..) | Sub(..) | Mul(..) | Div(..) | Powi(..) | Powq(..) | Pow(..)) => {
            node
        }
        node @ (Elementary(..) | Abs(_) | Max(..) | Min(..) | Select { .. }) => node,
        node @ Guard { check, .. } if !graph.has(check, Traits::HEAVY) => node,
        Perturbed { point: value, .. } => Guard { check: value, value },
        Meet(value, _) if graph.kept_function(id).is_some() => Guard { check: value, value },
        Hull(above, below) => Select { seam: Seam::Jump, switch: Id::ZERO, above, below },
        _ => return None,
    })
}

impl Tape {
    pub(super) fn new(solver: &mut Solver, objective: &Objective) -> Self {
        let mut slots = FxHashMap::with_capacity_and_hasher(256, Default::default());
        slots.extend(objective.vars.iter().map(|&var| solver.graph.var(var)).zip(0..));
        let constants = vec![None; slots.len()];
        Self { objective: objective.clone(), stages: Vec::new(), constants, slots }
    }

    /// Appends a stage with the steps that `roots` need and the tape lacks, and gives their slots.
    pub(super) fn add_stage(&mut self, solver: &mut Solver, roots: &[Id]) -> Vec<Slot> {
        let (vars, mut steps) = (set_of(&self.objective.vars), Vec::new());
        let mut pending = Vec::from_iter(roots.iter().rev().copied());
        while let Some(id) = pending.pop() {
            let (result, mut constant) = (self.constants.len(), None);
            if self.slots.contains_key(&id) {
                continue;
            } else if !solver.graph.free(id).meets(vars) {
                let finer = solver.tolerance() - 2.0;
                constant = Some(solver.with_tolerance(finer, |it| Register::solved(it, id)));
            } else if let Some(node) = operation(&solver.graph, id) {
                let mut ids = smallvec::SmallVec::<[Id; 3]>::new();
                solver.graph.operands(node, |operand, _| ids.push(operand));
                let slot = |k| self.slots.get(ids.get(k).unwrap_or(&ids[0])).copied();
                let [Some(a), Some(b), Some(c)] = [0, 1, 2].map(slot) else {
                    pending.extend([id].into_iter().chain(ids.into_iter().rev()));
                    continue;
                };
                steps.push(Step { node: Ok(node), operands: [a, b, c], result });
            } else {
                steps.push(Step { node: Err(id), operands: [0; 3], result });
            }
            self.constants.push(constant);
            self.slots.insert(id, result);
        }
        self.stages.push(steps);
        roots.iter().map(|root| self.slots[root]).collect()
    }

    /// The registers before any step has run.
    pub(super) fn registers(&self) -> Vec<Register> {
        let blank =
            Register { range: Interval::hardware(0.0, 0.0), decoration: Decoration::Single };
        self.constants.iter().map(|constant| constant.as_ref().unwrap_or(&blank).clone()).collect()
    }

    /// Runs a stage; those before it have run.
    pub(super) fn run(&self, stage: usize, registers: &mut [Register], solver: &mut Solver) {
        for &Step { ref node, operands: [a, b, c], result } in &self.stages[stage] {
            registers[result] = match *node {
                Ok(Node::Select { seam, .. }) => {
                    select(seam, &registers[a], &registers[b], &registers[c])
                }
                Ok(ref node) => apply(node, &registers[a], &registers[b]),
                Err(id) => self.solve(id, registers, solver),
            };
        }
    }

    #[inline(never)]
    fn solve(&self, id: Id, registers: &[Register], solver: &mut Solver) -> Register {
        let variables = registers[..self.objective.vars.len()].iter();
        let cell: Vec<_> = variables.map(|variable| variable.range.clone()).collect();
        self.objective.across(solver, &cell, |solver| Register::solved(solver, id))
    }
}

#[inline(always)]
fn apply(node: &Node, first: &Register, second: &Register) -> Register {
    let (x, y) = (&first.range, &second.range);
    let mut decoration = first.decoration.max(second.decoration);
    let mut partial = |(range, position): (Interval, Position)| {
        if !position.is_inside() {
            decoration = Decoration::Doubtful;
        }
        range
    };
    let range = match *node {
        Node::Neg(_) => -x,
        Node::Add(..) => x + y,
        Node::Sub(..) => x - y,
        Node::Mul(..) => x * y,
        Node::Div(..) => partial((x / y, Position::of_divisor(y))),
        Node::Powi(_, 2, _) => x.square(),
        Node::Powi(_, n, _) => partial((x.powi(n), Position::of_powi(x, n))),
        Node::Powq(_, p, q, _) => partial((x.powq(p, q), Position::of_powq(x, p))),
        Node::Pow(..) => partial(x.real_power(y)),
        Node::Elementary(function, ..) => partial((x.apply(function), function.position(x))),
        Node::Abs(_) => x.abs(),
        Node::Max(..) => x.max(y),
        Node::Min(..) => x.min(y),
        Node::Guard { .. } => y.clone(),
        _ => unreachable!("the solver encloses every other node"),
    };
    Register { range, decoration }
}

fn select(seam: Seam, switch: &Register, above: &Register, below: &Register) -> Register {
    let (range, decoration) = if !switch.range.contains_zero() {
        let chosen = if switch.range.is_positive() { above } else { below };
        (chosen.range.clone(), chosen.decoration)
    } else if seam == Seam::Spike {
        (Interval::entire(switch.range.precision()), Decoration::Doubtful)
    } else {
        let own = if seam == Seam::Kink { Decoration::Single } else { Decoration::Set };
        (above.range.hull(&below.range), own.max(above.decoration).max(below.decoration))
    };
    Register { range, decoration: decoration.max(switch.decoration) }
}
