//! Taylor coefficients of every operation in a field, one order at a time.

use super::field::{Field, Op, Slot};
use crate::graph::Var;
use crate::number::series::recurrence::{self, Expansion};
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Region, Solver};
use crate::solve::local::{self};
use std::ops::Range;

/// The coefficients so far. A list that has stopped growing goes on with zeros.
#[derive(Clone)]
pub(super) struct Jets<'f> {
    field: &'f Field,
    ops: &'f [Op],
    pub(super) terms: Vec<Vec<Interval>>,
    expansions: Vec<Option<Expansion>>,
    /// How many orders of the rates and the switches are known.
    pub(super) orders: usize,
}

impl<'f> Jets<'f> {
    /// Starts the first `count` operations. `input` gives the coefficients of those without operands.
    pub(super) fn new(
        field: &'f Field,
        count: usize,
        mut input: impl FnMut(Slot, &Op) -> Option<Vec<Interval>>,
    ) -> Option<Self> {
        let ops = &field.ops[..count];
        let start = |(slot, op): (Slot, &Op)| match op {
            Op::State | Op::Time | Op::Constant(..) | Op::Forcing(_) => {
                input(slot, op).filter(|terms| terms.iter().all(Interval::is_bounded))
            }
            _ => Some(Vec::new()),
        };
        let terms = ops.iter().enumerate().map(start).collect::<Option<_>>()?;
        Some(Self { field, ops, terms, expansions: vec![None; count], orders: 0 })
    }

    pub(super) fn coefficient(&self, slot: Slot, k: usize) -> Interval {
        self.terms[slot].get(k).cloned().unwrap_or_else(|| Interval::hardware(0.0, 0.0))
    }

    /// Finds the next order of each operation, unless one is unbounded. After two orders, each is
    /// thereby proved analytic.
    pub(super) fn extend(&mut self) -> Option<()> {
        self.extend_with(|_, _| Some(None))
    }

    /// The same, where `added` gives something to add to the piece taken by a branch.
    pub(super) fn extend_with(
        &mut self,
        added: impl FnMut(usize, &Self) -> Option<Option<Interval>>,
    ) -> Option<()> {
        self.extend_slots(0..self.ops.len().min(self.field.core), self.orders, added)?;
        self.orders += 1;
        Some(())
    }

    /// Finds order `k`, which is their next, of the operations that only the Jacobian needs.
    pub(super) fn extend_jacobian(&mut self, k: usize) -> Option<()> {
        self.extend_slots(self.field.core..self.ops.len(), k, |_, _| Some(None))
    }

    fn extend_slots(
        &mut self,
        slots: Range<Slot>,
        k: usize,
        mut added: impl FnMut(usize, &Self) -> Option<Option<Interval>>,
    ) -> Option<()> {
        for (slot, op) in slots.clone().zip(&self.ops[slots]) {
            let terms = &self.terms;
            let at = |slot: Slot| terms[slot].get(k);
            let sum = |a: Option<&Interval>, b: Option<Interval>| match (a, b) {
                (Some(a), Some(b)) => Some(a + &b),
                (a, b) => b.or(a.cloned()),
            };
            let next = match *op {
                Op::State | Op::Time | Op::Constant(..) | Op::Forcing(_) => None,
                Op::Neg(a) => at(a).map(|a| -a),
                Op::Add(a, b) => sum(at(a), at(b).cloned()),
                Op::Sub(a, b) if let (Some(a), Some(b)) = (at(a), at(b)) => Some(a - b),
                Op::Sub(a, b) => sum(at(a), at(b).map(|b| -b)),
                Op::Mul(a, b) => (k + 1 < terms[a].len() + terms[b].len())
                    .then(|| recurrence::product(&terms[a], &terms[b], k)),
                Op::Square(a) => {
                    (k + 1 < 2 * terms[a].len()).then(|| recurrence::square(&terms[a], k))
                }
                Op::Div(_, b) if terms[b][0].contains_zero() => return None,
                Op::Div(a, b) => (at(a).is_some() || terms[b].len() > 1)
                    .then(|| recurrence::quotient(&terms[a], &terms[b], &terms[slot])),
                // A function of a constant is one, even where it has no derivative.
                Op::Power(a, ..) | Op::Function(_, a) if k > 0 && terms[a].len() == 1 => None,
                Op::Power(a, ..) | Op::Function(_, a)
                    if let Some(expansion) = &mut self.expansions[slot] =>
                {
                    Some(expansion.extend(&terms[a]).clone())
                }
                Op::Power(a, p, q) => self.begin(slot, Expansion::power(p, q, &terms[a][0])),
                Op::Function(function, a) => {
                    self.begin(slot, Expansion::new(function, &terms[a][0]))
                }
                Op::Taken(a, branch) => sum(at(a), added(branch, self)?),
            };
            if let Some(next) = next {
                next.is_bounded().then(|| self.terms[slot].push(next))?;
            }
        }
        Some(())
    }

    fn begin(&mut self, slot: Slot, expansion: Expansion) -> Option<Interval> {
        self.expansions[slot].insert(expansion).coefficients().first().cloned()
    }

    /// Finds the next order of the states from z′ = f(z), where the time moves at `stride`.
    pub(super) fn flow(&mut self, stride: &Interval) -> Option<()> {
        self.extend()?;
        for (state, &rate) in self.field.rates.iter().enumerate() {
            let next =
                (&self.coefficient(rate, self.orders - 1) * stride).div_int(self.orders as i64);
            next.is_bounded().then(|| self.terms[state].push(next))?;
        }
        Some(())
    }
}

/// The time as a line, for expansions of up to `len` coefficients at one precision.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    pub(super) var: Var,
    pub(super) time: &'a Interval,
    pub(super) stride: &'a Interval,
    pub(super) len: usize,
    pub(super) precision: u32,
}

impl Solver {
    /// Starts expanding `count` operations in time, from the given coefficients of the states.
    pub(super) fn jets<'f>(
        &mut self,
        field: &'f Field,
        count: usize,
        moment: Moment<'_>,
        states: impl Fn(usize) -> Vec<Interval>,
    ) -> Option<Jets<'f>> {
        let Moment { var, time, stride, len, precision } = moment;
        let line = Series::line(time.rounded(precision), stride.rounded(precision), len);
        Jets::new(field, count, |slot, op| {
            let terms = match op {
                Op::Constant(_, value) => vec![value.clone()],
                Op::Forcing(id) => {
                    let smooth = self.with_binding(var, time.clone(), |solver| {
                        local::smooth(solver, *id, &mut Region::strict(var))
                    });
                    local::series(self, smooth.ok()?, var, line.clone()).terms().to_vec()
                }
                Op::Time => line.terms().to_vec(),
                _ => states(slot),
            };
            Some(terms.iter().map(|term| term.rounded(precision)).collect())
        })
    }

    /// The expansion of the solutions through `states`, up to `order`.
    pub(super) fn expansion<'f>(
        &mut self,
        field: &'f Field,
        count: usize,
        moment: Moment<'_>,
        states: &[Interval],
        order: usize,
    ) -> Option<Jets<'f>> {
        let mut jets = self.jets(field, count, moment, |state| vec![states[state].clone()])?;
        self.flow_to(&mut jets, moment.stride, order)?;
        Some(jets)
    }

    pub(super) fn flow_to(
        &self,
        jets: &mut Jets<'_>,
        stride: &Interval,
        order: usize,
    ) -> Option<()> {
        while jets.orders < order {
            self.keeps_going(jets.orders * jets.ops.len())?;
            jets.flow(stride)?;
        }
        Some(())
    }

    /// `None` if work must stop. The clock is read only before a good deal of `work`.
    pub(super) fn keeps_going(&self, work: usize) -> Option<()> {
        let is_little = work * (self.precision() as usize) < 1 << 15;
        (is_little || self.graph.stopped().is_none()).then_some(())
    }
}
