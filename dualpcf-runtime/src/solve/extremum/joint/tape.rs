//! Nodes compiled to straight-line code, which runs forwards on a box and backwards from
//! constraints (Benhamou's HC4).

use crate::graph::{Graph, Id, Node, Seam, Traits};
use crate::number::{Elementary, Interval, Position};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::extremum::objective::{Objective, set_of};
use rustc_hash::FxHashMap;
use std::ops::Range;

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
    fn of(value: Value, may_be_set: bool) -> Self {
        let decoration = match () {
            () if !value.status.exists() => Decoration::Doubtful,
            () if may_be_set && !value.range.is_point() => Decoration::Set,
            () => Decoration::Single,
        };
        Self { range: value.range, decoration }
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
pub(super) enum Op {
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Square,
    Powi(i32),
    Powq(i32, u32),
    Pow,
    Elementary(Elementary),
    Abs,
    Max,
    Min,
    /// The first operand, where the second is defined.
    Guard,
    /// One of the operands, by the sign of the third.
    Select(Seam),
    /// A node that the solver encloses, such as an integral.
    Solved(Id),
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) op: Op,
    /// An operation with fewer than three repeats its first.
    pub(super) operands: [u32; 3],
    pub(super) result: u32,
}

#[derive(Clone)]
pub(super) struct Tape {
    pub(super) objective: Objective,
    pub(super) steps: Vec<Step>,
    /// The registers before any step has run: the constants have their values.
    pub(super) initial: Vec<Register>,
    pub(super) is_constant: Vec<bool>,
    slots: FxHashMap<Id, Slot>,
}

/// The operation of a node and its operands, unless the solver has to enclose it.
fn decode(graph: &Graph, id: Id) -> Option<(Op, [Id; 3])> {
    let unary = |op, a| (op, [a, a, a]);
    let binary = |op, a, b| (op, [a, b, a]);
    Some(match graph.node(id) {
        Node::Neg(a) => unary(Op::Neg, a),
        Node::Add(a, b) => binary(Op::Add, a, b),
        Node::Sub(a, b) => binary(Op::Sub, a, b),
        Node::Mul(a, b) => binary(Op::Mul, a, b),
        Node::Div(a, b, _) => binary(Op::Div, a, b),
        Node::Powi(a, 2, _) => unary(Op::Square, a),
        Node::Powi(a, n, _) => unary(Op::Powi(n), a),
        Node::Powq(a, p, q, _) => unary(Op::Powq(p, q), a),
        Node::Pow(a, b, _) => binary(Op::Pow, a, b),
        Node::Elementary(function, a, _) => unary(Op::Elementary(function), a),
        Node::Abs(a) => unary(Op::Abs, a),
        Node::Max(a, b) => binary(Op::Max, a, b),
        Node::Min(a, b) => binary(Op::Min, a, b),
        Node::Perturbed { point, .. } => unary(Op::Guard, point),
        Node::Guard { check, value } if !graph.has(check, Traits::HEAVY) => {
            binary(Op::Guard, value, check)
        }
        Node::Meet(first, _) if graph.kept_function(id).is_some() => unary(Op::Guard, first),
        Node::Hull(a, b) => (Op::Select(Seam::Jump), [a, b, Id::ZERO]),
        Node::Select { seam, switch, above, below } => (Op::Select(seam), [above, below, switch]),
        _ => return None,
    })
}

impl Tape {
    pub(super) fn new(solver: &mut Solver, objective: &Objective) -> Self {
        let (steps, initial, is_constant) = (Vec::new(), Vec::new(), Vec::new());
        let slots = FxHashMap::with_capacity_and_hasher(256, Default::default());
        let mut tape = Self { objective: objective.clone(), steps, initial, is_constant, slots };
        for &var in &objective.vars {
            tape.allocate(solver.graph.var(var), None);
        }
        tape
    }

    fn allocate(&mut self, id: Id, constant: Option<Register>) -> Slot {
        let blank = || Register::of(Value::sure(Interval::hardware(0.0, 0.0)), false);
        self.is_constant.push(constant.is_some());
        self.initial.push(constant.unwrap_or_else(blank));
        self.slots.insert(id, self.initial.len() - 1);
        self.initial.len() - 1
    }

    /// Appends the steps that `root` needs and the tape lacks.
    pub(super) fn compile(&mut self, solver: &mut Solver, root: Id) -> Slot {
        let (vars, mut pending) = (set_of(&self.objective.vars), vec![root]);
        while let Some(id) = pending.pop() {
            if self.slots.contains_key(&id) {
                continue;
            } else if !solver.graph.free(id).meets(vars) {
                let value = solver.with_tolerance(solver.tolerance() - 2.0, |it| it.evaluate(id));
                self.allocate(id, Some(Register::of(value, solver.graph.has(id, Traits::JUMP))));
                continue;
            }
            let (op, operands) = match decode(&solver.graph, id) {
                None => (Op::Solved(id), [0; 3]),
                Some((op, ids)) => match ids.map(|id| self.slots.get(&id).copied()) {
                    [Some(a), Some(b), Some(c)] => (op, [a, b, c].map(|slot| slot as u32)),
                    _ => {
                        pending.extend([id, ids[2], ids[1], ids[0]]);
                        continue;
                    }
                },
            };
            let result = self.allocate(id, None) as u32;
            self.steps.push(Step { op, operands, result });
        }
        self.slots[&root]
    }

    /// Whether it runs without a solver.
    #[cfg(feature = "rayon")]
    pub(super) fn is_explicit(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step.op, Op::Solved(_)))
    }

    /// Runs some steps; those before them have run.
    pub(super) fn forward(
        &self,
        steps: Range<usize>,
        registers: &mut [Register],
        mut solver: Option<&mut Solver>,
    ) {
        for &Step { op, operands: [a, b, c], result } in &self.steps[steps] {
            let (first, second) = (&registers[a as usize], &registers[b as usize]);
            let (x, y) = (&first.range, &second.range);
            let mut decoration = first.decoration.max(second.decoration);
            let mut partial = |range, position: Position| {
                if !position.is_inside() {
                    decoration = Decoration::Doubtful;
                }
                range
            };
            let range = match op {
                Op::Neg => -x,
                Op::Add => x + y,
                Op::Sub => x - y,
                Op::Mul => x * y,
                Op::Div => partial(x / y, Position::of_divisor(y)),
                Op::Square => x.square(),
                Op::Powi(n) => partial(x.powi(n), Position::of_powi(x, n)),
                Op::Powq(p, q) => partial(x.powq(p, q), Position::of_powq(x, p)),
                Op::Pow => {
                    let (range, position) = x.real_power(y);
                    partial(range, position)
                }
                Op::Elementary(function) => partial(x.apply(function), function.position(x)),
                Op::Abs => x.abs(),
                Op::Max => x.max(y),
                Op::Min => x.min(y),
                Op::Guard => x.clone(),
                Op::Select(seam) => {
                    registers[result as usize] =
                        select(seam, &registers[c as usize], first, second);
                    continue;
                }
                Op::Solved(id) => {
                    registers[result as usize] = self.solve(id, registers, solver.as_deref_mut());
                    continue;
                }
            };
            registers[result as usize] = Register { range, decoration };
        }
    }

    #[inline(never)]
    fn solve(&self, id: Id, registers: &[Register], solver: Option<&mut Solver>) -> Register {
        let Some(solver) = solver else {
            let range = Interval::entire(registers[0].range.precision());
            return Register { range, decoration: Decoration::Doubtful };
        };
        let variables = registers[..self.objective.vars.len()].iter();
        let cell: Vec<_> = variables.map(|variable| variable.range.clone()).collect();
        let value = self.objective.across(solver, &cell, |solver| solver.evaluate(id));
        Register::of(value, solver.graph.has(id, Traits::JUMP))
    }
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
