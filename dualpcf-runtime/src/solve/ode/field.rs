//! A system's rates near one state, as a straight-line program with one piece of each piecewise
//! operation. The program is analytic wherever it is bounded, also past the ends of its pieces.

use crate::graph::{Id, Node, Seam, System, Traits, Var};
use crate::number::{Elementary, Interval};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::stack;
use rustc_hash::FxHashMap;

/// The position of an operation in its field. The states come first.
pub(super) type Slot = usize;

#[derive(Clone)]
pub(super) enum Op {
    State,
    Time,
    Constant(Id, Interval),
    /// A binder that depends on the time alone.
    Forcing(Id),
    Neg(Slot),
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Square(Slot),
    Div(Slot, Slot),
    /// The power p/q, which is not a positive integer.
    Power(Slot, i32, u32),
    Function(Elementary, Slot),
    /// The piece taken by the branch with this index.
    Taken(Slot, usize),
}

/// The node whose sign says whether a piece holds.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    pub(super) id: Id,
    pub(super) slot: Slot,
    pub(super) positive: bool,
}

/// How much an operation exceeds the piece taken, where that piece does not hold.
#[derive(Clone, Copy)]
pub(super) enum Excess {
    /// This multiple of the switch's absolute value.
    Kink(i64),
    /// Up to the difference of two nodes.
    Gap { other: Id, taken: Id },
    /// There is no value at the seam.
    Spike,
}

/// A choice of one piece. Without a switch it is one member of a set, and never sure to hold.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) switch: Option<Switch>,
    pub(super) excess: Excess,
}

#[derive(Clone, Default)]
pub(super) struct Field {
    pub(super) ops: Vec<Op>,
    /// How many of `ops` the rates and the switches need.
    pub(super) core: usize,
    pub(super) rates: Vec<Slot>,
    pub(super) branches: Vec<Branch>,
    /// Nodes that must be defined.
    pub(super) checks: Vec<Id>,
    /// The entries that are not 0: a rate, a state, and the derivative of the one in the other.
    pub(super) jacobian: Vec<(usize, usize, Slot)>,
}

struct Compiler<'s> {
    solver: &'s mut Solver,
    time: Var,
    field: Field,
    /// For each node, its slot and a node without pieces that the slot computes.
    done: FxHashMap<Id, (Slot, Id)>,
}

fn leans_positive(switch: &Interval) -> bool {
    !switch.midpoint().is_negative()
}

impl Solver {
    /// The field that is likeliest to hold at the bound time and state.
    pub(super) fn field(&mut self, system: &System) -> Option<Field> {
        let field = Field { ops: vec![Op::State; system.rates.len()], ..Field::default() };
        let mut compiler =
            Compiler { solver: self, time: system.time, field, done: FxHashMap::default() };
        let rates = system.rates.iter().map(|&rate| compiler.compile(rate));
        let (rates, forms): (Vec<Slot>, Vec<Id>) = rates.collect::<Option<_>>()?;
        (compiler.field.rates, compiler.field.core) = (rates, compiler.field.ops.len());
        let branches = compiler.field.branches.len();
        for state in 0..forms.len() {
            let slopes = compiler.solver.graph.state_slopes(&forms, system.time, state as u32);
            for (rate, slope) in slopes.into_iter().enumerate().filter(|(_, id)| *id != Id::ZERO) {
                let (slot, _) = compiler.compile(slope)?;
                compiler.field.jacobian.push((rate, state, slot));
            }
        }
        (compiler.field.branches.len() == branches).then_some(compiler.field)
    }

    /// Whether what the field must have defined is so at the bound time and state.
    pub(super) fn passes_checks(&mut self, field: &Field) -> bool {
        field.checks.iter().all(|&check| self.existence(check).is_clean())
    }

    /// Whether [`Self::field`] would take the same pieces again.
    pub(super) fn still_suits(&mut self, field: &Field) -> bool {
        let mut switches = field.branches.iter().filter_map(|branch| branch.switch);
        switches.all(|switch| leans_positive(&self.evaluate(switch.id).range) == switch.positive)
    }
}

impl Compiler<'_> {
    fn push(&mut self, op: Op) -> Slot {
        self.field.ops.push(op);
        self.field.ops.len() - 1
    }

    fn compile(&mut self, id: Id) -> Option<(Slot, Id)> {
        if let Some(&done) = self.done.get(&id) {
            return Some(done);
        } else if self.done.len() % 256 == 255 && self.solver.graph.stopped().is_some() {
            return None;
        }
        let (slot, form) = stack::deeper(|| self.compile_anew(id))?;
        self.done.insert(id, (slot, form));
        self.done.entry(form).or_insert((slot, form));
        Some((slot, form))
    }

    fn compile_anew(&mut self, id: Id) -> Option<(Slot, Id)> {
        let node = self.solver.graph.node(id);
        if !self.solver.graph.depends(id, self.time) {
            return self.constant(id);
        } else if !matches!(node, Node::Select { .. }) && self.rests_on_unknown(id) {
            return self.member(id);
        } else if let Some(pieces) = self.solver.graph.pieces(node) {
            return self.piece(node, pieces);
        }
        let mut of = |id| self.compile(id).map(|(slot, _)| slot);
        let op = match node {
            Node::State(_, index) => return Some((index as usize, id)),
            Node::Var(_) => Op::Time,
            Node::Perturbed { point, .. } => return self.compile(point),
            Node::Guard { check, value } => {
                self.field.checks.push(check);
                return self.compile(value);
            }
            Node::Hull(taken, other) => {
                return self.branch(taken, None, Excess::Gap { other, taken });
            }
            Node::Neg(a) => Op::Neg(of(a)?),
            Node::Add(a, b) => Op::Add(of(a)?, of(b)?),
            Node::Sub(a, b) => Op::Sub(of(a)?, of(b)?),
            Node::Mul(a, b) => Op::Mul(of(a)?, of(b)?),
            Node::Div(a, b, _) => Op::Div(of(a)?, of(b)?),
            Node::Powi(a, n @ 2.., _) => {
                let base = of(a)?;
                self.power(base, n)
            }
            Node::Powi(a, n, _) => Op::Power(of(a)?, n, 1),
            Node::Powq(a, p, q, _) => Op::Power(of(a)?, p, q),
            Node::Pow(a, b, _) => {
                let (base, exponent) = (of(a)?, of(b)?);
                let logarithm = self.push(Op::Function(Elementary::Ln, base));
                Op::Function(Elementary::Exp, self.push(Op::Mul(exponent, logarithm)))
            }
            Node::Elementary(function, a, _) => Op::Function(function, of(a)?),
            _ if self.solver.graph.states_in(&[id], self.time).is_empty() => {
                let forcing = self.primitive(node).unwrap_or(id);
                return Some((self.push(Op::Forcing(forcing)), id));
            }
            _ => return None,
        };
        let form = self.solver.graph.rebuild(id, |_, operand, _| self.done[&operand].1);
        Some((self.push(op), form))
    }

    /// An integral in which only the upper limit moves, as a solution, whose series is sharp.
    fn primitive(&mut self, node: Node) -> Option<Id> {
        let (Node::Integral { var, from, to, body }, graph) = (node, &mut self.solver.graph) else {
            return None;
        };
        if (graph.free(from) | graph.free(body).without(var)).has(self.time) {
            return None;
        }
        let system = graph.add_system(System {
            time: var,
            start: from,
            initial: vec![Id::ZERO],
            rates: vec![body],
        });
        Some(graph.make(Node::Solution { system, state: 0, time: to }))
    }

    /// The last operation of a power of 2 or more.
    fn power(&mut self, base: Slot, exponent: i32) -> Op {
        let half = match exponent / 2 {
            1 => base,
            half => {
                let op = self.power(base, half);
                self.push(op)
            }
        };
        if exponent % 2 == 0 {
            Op::Square(half)
        } else {
            Op::Mul(self.push(Op::Square(half)), base)
        }
    }

    fn constant(&mut self, id: Id) -> Option<(Slot, Id)> {
        let Value { range, status } = self.solver.evaluate(id);
        let has = |traits| self.solver.graph.has(id, traits);
        // A set may pick another member at each time.
        let may_be_set =
            status != Status::Sure || has(Traits::HULL | Traits::NOISE | Traits::SEARCH);
        if !status.exists() || !range.is_bounded() {
            None
        } else if has(Traits::JUMP) && may_be_set && !range.is_point() {
            self.member(id)
        } else {
            Some((self.push(Op::Constant(id, range)), id))
        }
    }

    /// Whether the node bounds a recursion that was cut short.
    fn rests_on_unknown(&mut self, id: Id) -> bool {
        let mut operands = Vec::new();
        if self.solver.graph.has(id, Traits::UNKNOWN) && self.solver.graph.bound(id).is_none() {
            self.solver.graph.operands(self.solver.graph.node(id), |id, _| operands.push(id));
        }
        operands.into_iter().any(|operand| !self.solver.evaluate(operand).range.is_bounded())
    }

    /// The middle of the node's present range, in place of the node.
    fn member(&mut self, id: Id) -> Option<(Slot, Id)> {
        let range = self.solver.evaluate(id).existing().filter(Interval::is_bounded)?;
        let taken = self.solver.graph.constant(range.midpoint().to_rational()?);
        self.branch(taken, None, Excess::Gap { other: id, taken })
    }

    fn piece(&mut self, node: Node, pieces: (Seam, Id, Id, Id)) -> Option<(Slot, Id)> {
        let (seam, id, above, below) = pieces;
        let range = self.solver.evaluate(id).existing()?;
        let positive = leans_positive(&range);
        let (taken, other) = if positive { (above, below) } else { (below, above) };
        if !self.solver.graph.depends(id, self.time) && !range.contains_zero() {
            return self.compile(taken);
        }
        let excess = match node {
            Node::Abs(_) => Excess::Kink(2),
            Node::Max(..) => Excess::Kink(1),
            Node::Min(..) => Excess::Kink(-1),
            _ if seam == Seam::Spike => Excess::Spike,
            _ => Excess::Gap { other, taken },
        };
        let (slot, _) = self.compile(id)?;
        self.branch(taken, Some(Switch { id, slot, positive }), excess)
    }

    fn branch(&mut self, taken: Id, switch: Option<Switch>, excess: Excess) -> Option<(Slot, Id)> {
        let (slot, form) = self.compile(taken)?;
        self.field.branches.push(Branch { switch, excess });
        Some((self.push(Op::Taken(slot, self.field.branches.len() - 1)), form))
    }
}
