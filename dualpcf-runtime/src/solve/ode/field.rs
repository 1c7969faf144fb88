//! A system's rates near one state, as a tape with one piece of each piecewise operation. The tape
//! is analytic wherever it is bounded, also past the ends of its pieces. It takes in only
//! values that are proved to exist.

use super::size::fits_hardware;
use crate::graph::{Id, Node, Seam, System, Traits, Var};
use crate::number::series::{Slot, Tape};
use crate::number::{Builder, Interval};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::Recorder;
use crate::stack;
use rustc_hash::FxHashMap;

/// The highest order of a step whose tape grows with the order.
const ORDERS_OF_A_TRUNCATED_TAPE: usize = 40;

/// What an input of the tape stands for, other than a state.
pub(super) enum Input {
    Time,
    Constant(Id, Interval),
    /// A binder that depends on the time alone.
    Forcing(Id),
}

/// The node whose sign says whether a piece holds.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    id: Id,
    pub(super) slot: Slot,
    positive: bool,
}

impl Switch {
    /// The switch, with the sign that makes it positive where the piece taken holds.
    pub(super) fn oriented(self, value: Interval) -> Interval {
        if self.positive { value } else { -value }
    }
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
    /// The input that is added to the piece. It comes after the switch, and is 0 in a Taylor step.
    pub(super) slot: Slot,
}

/// An entry of the Jacobian that is not 0: the derivative of a rate in a state.
pub(super) struct Partial {
    pub(super) rate: usize,
    pub(super) state: usize,
    pub(super) slot: Slot,
}

pub(super) struct Field {
    pub(super) time: Var,
    /// Its first slots are the states.
    pub(super) tape: Tape,
    pub(super) inputs: Vec<(Slot, Input)>,
    /// How many slots the rates and the switches need. The rest are for the Jacobian.
    pub(super) core: usize,
    pub(super) rates: Vec<Slot>,
    /// In the order of their slots.
    pub(super) branches: Vec<Branch>,
    /// In the order of the rates.
    pub(super) jacobian: Vec<Partial>,
    pub(super) fits_hardware: bool,
    /// Nodes that must be defined.
    checks: Vec<Id>,
    slots: FxHashMap<Id, Slot>,
}

fn leans_positive(switch: &Interval) -> bool {
    !switch.midpoint().is_negative()
}

impl Field {
    /// The field that is likeliest to hold at the bound time and state.
    pub(super) fn compile(solver: &mut Solver, time: Var, rates: &[Id]) -> Option<Self> {
        let mut tape = Tape::new(ORDERS_OF_A_TRUNCATED_TAPE + 2);
        let states: Vec<Slot> = rates.iter().map(|_| tape.input()).collect();
        let mut field = Self {
            time,
            tape,
            inputs: Vec::new(),
            core: 0,
            rates: Vec::new(),
            branches: Vec::new(),
            jacobian: Vec::new(),
            fits_hardware: true,
            checks: Vec::new(),
            slots: FxHashMap::default(),
        };
        let mut compiler = Compiler { solver, field: &mut field };
        field.rates = rates.iter().map(|&rate| compiler.slot(rate)).collect::<Option<_>>()?;
        field.core = field.tape.len();
        for (state, column) in field.tape.jacobian(&field.rates, &states).into_iter().enumerate() {
            let entry =
                |(rate, slot): (usize, Option<Slot>)| Some(Partial { rate, state, slot: slot? });
            field.jacobian.extend(column.into_iter().enumerate().filter_map(entry));
        }
        field.jacobian.sort_by_key(|partial| partial.rate);
        Some(field)
    }

    /// The field that holds throughout a box, if one does.
    pub(super) fn on(
        solver: &mut Solver,
        system: &System,
        times: &Interval,
        states: &[Interval],
    ) -> Option<Self> {
        let compile = |solver: &mut Solver| Self::compile(solver, system.time, &system.rates);
        solver
            .at_state(system.time, times, states, compile)
            .filter(|it| it.holds_on(solver, times, states))
    }

    /// The slot of a node in the pieces taken.
    pub(super) fn slot(&self, id: Id) -> Option<Slot> {
        self.slots.get(&id).copied()
    }

    pub(super) fn highest_order(&self) -> usize {
        if self.tape.is_truncated() { ORDERS_OF_A_TRUNCATED_TAPE } else { usize::MAX }
    }

    pub(super) fn switches(&self) -> impl Iterator<Item = Switch> {
        self.branches.iter().filter_map(|branch| branch.switch)
    }

    /// Whether what the field must have defined is so on a box.
    pub(super) fn is_defined_on(
        &self,
        solver: &mut Solver,
        times: &Interval,
        states: &[Interval],
    ) -> bool {
        self.checks.is_empty()
            || solver.at_state(self.time, times, states, |solver| {
                self.checks.iter().all(|&check| solver.existence(check).is_proved())
            })
    }

    /// Whether [`Self::compile`] would take the same pieces again.
    pub(super) fn still_suits(&self, solver: &mut Solver) -> bool {
        self.switches().all(|it| leans_positive(&solver.evaluate(it.id).range) == it.positive)
    }

    /// Whether the pieces taken hold throughout a box, and are defined there.
    pub(super) fn holds_on(
        &self,
        solver: &mut Solver,
        times: &Interval,
        states: &[Interval],
    ) -> bool {
        let has_signs = solver.at_state(self.time, times, states, |solver| {
            let mut holds = |it: Switch| it.oriented(solver.evaluate(it.id).range).is_positive();
            self.branches.iter().all(|branch| branch.switch.is_some_and(&mut holds))
        });
        has_signs && self.is_defined_on(solver, times, states)
    }
}

struct Compiler<'a> {
    solver: &'a mut Solver,
    field: &'a mut Field,
}

impl Recorder for Compiler<'_> {
    fn tape(&mut self) -> &mut Tape {
        &mut self.field.tape
    }

    fn slot(&mut self, id: Id) -> Option<Slot> {
        if let Some(slot) = self.field.slot(id) {
            return Some(slot);
        } else if self.field.slots.len() % 256 == 255 && self.solver.graph.stopped().is_some() {
            return None;
        }
        let slot = stack::deeper(|| match self.solver.graph.node(id) {
            _ if !self.solver.graph.depends(id, self.field.time) => self.constant(id),
            node if !matches!(node, Node::Select { .. }) && self.rests_on_unknown(id) => {
                self.member(id)
            }
            node => self.record(id, node),
        })?;
        self.field.slots.insert(id, slot);
        Some(slot)
    }

    fn record_other(&mut self, id: Id, node: Node) -> Option<Slot> {
        match node {
            _ if let Some(pieces) = self.solver.graph.pieces(node) => self.piece(node, pieces),
            Node::State(_, index) => Some(index as usize),
            Node::Var(_) => Some(self.input(Input::Time)),
            Node::Guard { check, value } => {
                self.field.checks.push(check);
                self.slot(value)
            }
            Node::Hull(taken, other) => self.branch(taken, None, Excess::Gap { other, taken }),
            Node::Floor(a) => self.floor(id, a),
            _ if self.solver.graph.states_in(&[id], self.field.time).is_empty() => {
                let forcing = self.primitive(node).unwrap_or(id);
                self.field.checks.push(forcing);
                Some(self.input(Input::Forcing(forcing)))
            }
            _ => None,
        }
    }
}

impl Compiler<'_> {
    fn input(&mut self, input: Input) -> Slot {
        let slot = self.field.tape.input();
        self.field.inputs.push((slot, input));
        slot
    }

    /// An integral in which only the upper limit moves, as a solution, whose series is sharp.
    fn primitive(&mut self, node: Node) -> Option<Id> {
        let (Node::Integral { var, from, to, body }, graph) = (node, &mut self.solver.graph) else {
            return None;
        };
        if (graph.free(from) | graph.free(body).without(var)).has(self.field.time) {
            return None;
        }
        let system = System { time: var, start: from, initial: vec![Id::ZERO], rates: vec![body] };
        Some(graph.state_at(system, 0, to))
    }

    fn constant(&mut self, id: Id) -> Option<Slot> {
        let Value { range, status } = self.solver.evaluate(id);
        let has = |traits| self.solver.graph.has(id, traits);
        // A set may pick another member at each time.
        let may_be_set =
            status != Status::Sure || has(Traits::HULL | Traits::NOISE | Traits::SEARCH);
        if !status.is_proved() || !range.is_bounded() {
            None
        } else if has(Traits::JUMP) && may_be_set && !range.is_point() {
            self.member(id)
        } else {
            self.field.fits_hardware &= fits_hardware(&range);
            Some(self.input(Input::Constant(id, range)))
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
    fn member(&mut self, id: Id) -> Option<Slot> {
        let range = self.solver.evaluate(id).proved_range().filter(Interval::is_bounded)?;
        let taken = self.solver.graph.constant(range.midpoint().to_rational()?);
        self.branch(taken, None, Excess::Gap { other: id, taken })
    }

    fn piece(&mut self, node: Node, pieces: (Seam, Id, Id, Id)) -> Option<Slot> {
        let (seam, id, above, below) = pieces;
        let Value { range, status } = self.solver.evaluate(id);
        let positive = status.is_proved_or_assumed().then(|| leans_positive(&range))?;
        let (taken, other) = if positive { (above, below) } else { (below, above) };
        let excess = match node {
            Node::Abs(_) => Excess::Kink(2),
            Node::Max(..) => Excess::Kink(1),
            Node::Min(..) => Excess::Kink(-1),
            _ if seam == Seam::Spike => Excess::Spike,
            _ => Excess::Gap { other, taken },
        };
        let slot = self.slot(id)?;
        self.branch(taken, Some(Switch { id, slot, positive }), excess)
    }

    /// The floor of `a` is the whole number k where (a − k)(k + 1 − a) is positive.
    fn floor(&mut self, other: Id, a: Id) -> Option<Slot> {
        let range = self.solver.evaluate(a).proved_range().filter(Interval::is_bounded)?;
        let graph = &mut self.solver.graph;
        let taken = graph.constant(range.midpoint().to_rational()?.floor());
        let above = graph.sub(a, taken);
        let below = graph.sub(Id::ONE, above);
        let id = graph.mul(above, below);
        let slot = self.slot(id)?;
        self.branch(taken, Some(Switch { id, slot, positive: true }), Excess::Gap { other, taken })
    }

    fn branch(&mut self, taken: Id, switch: Option<Switch>, excess: Excess) -> Option<Slot> {
        let (piece, slot) = (self.slot(taken)?, self.field.tape.input());
        self.field.branches.push(Branch { switch, excess, slot });
        Some(self.field.tape.add(piece, slot))
    }
}
