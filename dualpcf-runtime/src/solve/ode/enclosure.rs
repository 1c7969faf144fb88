//! The a priori enclosure: a proof that a field's solutions stay near their Taylor polynomials.

use super::control::{Tolerances, reach_of};
use super::expansion::{Expansion, Flow};
use super::polynomial::Powers;
use super::size::least;
use crate::number::Interval;
use crate::number::series::Scalar;
use crate::solve::evaluator::Solver;

/// log₂ of the least τ that is tried before the stride is shortened instead.
const LEAST_REACH: f64 = -6.0;

/// How far an enclosure holds.
pub(super) struct Reach {
    pub(super) tau: Interval,
    /// log₂ of the τ that would probably have been best to try.
    pub(super) best: f64,
}

/// The expansion over a box that holds the solutions throughout a step.
#[derive(Default)]
pub(super) struct Enclosure<N> {
    pub(super) expansion: Expansion<N>,
    powers: Powers<N>,
    ranges: Vec<Interval>,
    boxes: Vec<Interval>,
}

impl<N: Scalar> Enclosure<N> {
    /// Replaces the last coefficient of each state in `whole` by a remainder, which holds up to
    /// τ = 2^`reach` or less.
    ///
    /// While a solution stays in a box, Lagrange's remainder is a coefficient over that box. If
    /// the polynomial with this remainder lies strictly inside the box, it can never leave.
    pub(super) fn prove(
        &mut self,
        solver: &mut Solver,
        flow: Flow<'_>,
        whole: &mut Expansion<N>,
        tolerances: &Tolerances,
        mut reach: f64,
    ) -> Option<Reach> {
        let (order, precision, states) =
            (whole.orders, whole.jets.precision(), 0..flow.field.rates.len());
        let point = |reach: f64| Interval::hardware(0.0, reach.exp2()).upper();
        let padded = |(range, tolerance): (&Interval, &f64)| {
            let least = (tolerance + 5.0).max(range.log2_magnitude() + 4.0 - f64::from(precision));
            let room = range.width().scale2(-6) + Interval::pow2(least as i64, precision);
            range + &room.symmetric()
        };
        while reach > LEAST_REACH {
            let tau = point(reach);
            self.powers.set(&tau, order, precision);
            self.ranges.clear();
            let range = |terms: &[N]| terms[0].interval(precision) + self.powers.change(terms);
            self.ranges.extend(states.clone().map(|i| range(&whole.jets[i][..order])));
            self.boxes.clear();
            self.boxes.extend(self.ranges.iter().zip(&tolerances.states).map(padded));
            let times = flow.time + &(flow.stride * &Interval::zero(precision).hull(&tau));
            if self.expand(solver, Flow { time: &times, ..flow }, order, precision).is_none() {
                reach -= 1.5;
                continue;
            }
            let remainder = |state: usize| &self.expansion.jets[state][order];
            let allowed = |state| reach_of(remainder(state), order, tolerances.states[state] + 1.0);
            let allowed = least(states.clone().map(allowed));
            if allowed < reach - 0.6 {
                reach -= ((reach - allowed) / 2.0).min(1.5);
                continue;
            }
            let tau = point(allowed.min(reach)).min(&tau);
            let power = Interval::zero(precision).hull(&tau).powi(order as i32);
            let stays = |state: usize| {
                let departure = &power * &remainder(state).interval(precision);
                self.boxes[state].surrounds(&(&self.ranges[state] + &departure))
            };
            if !states.clone().all(stays) {
                reach -= 1.0;
                continue;
            }
            states.for_each(|state| whole.jets[state][order] = remainder(state).clone());
            return Some(Reach { tau, best: reach + ((allowed - reach) / 2.0).min(2.0) });
        }
        None
    }

    /// Expands over the boxes, if the field is proved analytic and defined there. The states and
    /// the switches get a coefficient of this `order`.
    fn expand(
        &mut self,
        solver: &mut Solver,
        during: Flow<'_>,
        order: usize,
        precision: u32,
    ) -> Option<()> {
        let field = during.field;
        field.is_defined_on(solver, during.time, &self.boxes).then_some(())?;
        self.expansion.start(solver, during, precision, self.boxes.chunks(1))?;
        self.expansion.flow_to(solver, field, order)?;
        if field.branches.is_empty() {
            return Some(());
        }
        self.expansion.extend(field);
        self.expansion.is_bounded(field).then_some(())
    }
}
