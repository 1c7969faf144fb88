//! Proving that a field's solutions stay near their Taylor polynomials for a while.

use super::field::Field;
use super::jets::{Jets, Moment};
use super::polynomial;
use super::steering::{least, reach_of};
use crate::number::{Interval, Series};
use crate::solve::evaluator::Solver;

/// log₂ of the least τ that is tried before the pace is lowered instead.
const LEAST_REACH: f64 = -6.0;

/// A field's solutions from the front's set, for τ up to `reach`.
pub(super) struct Tube<'f> {
    pub(super) field: &'f Field,
    pub(super) moment: Moment<'f>,
    pub(super) reach: Interval,
    /// log₂ of the τ that would probably have been best to try.
    pub(super) best_reach: f64,
    /// The Taylor coefficients of every solution, and last those of the remainder.
    pub(super) polynomials: Vec<Series>,
    /// The expansion over a box that holds the solutions throughout.
    pub(super) bounds: Jets<'f>,
    /// log₂ of the error that this step may add to each state.
    pub(super) tolerances: &'f [f64],
}

impl Solver {
    /// Proves a remainder for the Taylor `polynomials`, up to τ = 2^`reach` or less.
    ///
    /// While a solution stays in a box, Lagrange's remainder is a coefficient over that box. If
    /// the polynomial with this remainder lies strictly inside the box, it can never leave.
    pub(super) fn tube<'f>(
        &mut self,
        field: &'f Field,
        moment: Moment<'f>,
        polynomials: &[Series],
        mut reach: f64,
        tolerances: &'f [f64],
    ) -> Option<Tube<'f>> {
        let (order, precision, states) =
            (polynomials[0].len(), moment.precision, 0..polynomials.len());
        let up_to = |reach: f64| Interval::hardware(0.0, reach.exp2()).rounded(precision);
        let padded = |(range, tolerance): (&Interval, &f64)| {
            let least = (tolerance + 5.0).max(range.log2_magnitude() + 4.0 - f64::from(precision));
            let room = range.width().scale2(-6) + Interval::pow2(least as i64, precision);
            range + &room.symmetric()
        };
        while reach > LEAST_REACH {
            let span = up_to(reach);
            let ranges: Vec<_> = polynomials.iter().map(|p| polynomial::range(p, &span)).collect();
            let boxes: Vec<_> = ranges.iter().zip(tolerances).map(padded).collect();
            let times = moment.time + &(moment.stride * &span);
            let Some(bounds) = self.bounds(field, Moment { time: &times, ..moment }, &boxes, order)
            else {
                reach -= 1.5;
                continue;
            };
            let remainder = |state: usize| &bounds.terms[state][order];
            let allowed = |state| reach_of(remainder(state), order, tolerances[state] + 1.0);
            let allowed = least(states.clone().map(allowed));
            if allowed < reach - 0.6 {
                reach -= ((reach - allowed) / 2.0).min(1.5);
                continue;
            }
            let taken = up_to(allowed.min(reach));
            let power = taken.powi(order as i32);
            let stays = |state: usize| {
                boxes[state].surrounds(&(&ranges[state] + &(&power * remainder(state))))
            };
            if !states.clone().all(stays) {
                reach -= 1.0;
                continue;
            }
            let complete = |state: usize| {
                let terms = (0..order).map(|k| polynomials[state].coefficient(k));
                Series::new(terms.chain([remainder(state).clone()]).collect(), order + 1)
            };
            let polynomials = states.map(complete).collect();
            let best_reach = reach + ((allowed - reach) / 2.0).min(2.0);
            return Some(Tube {
                field,
                moment,
                reach: taken.upper(),
                best_reach,
                polynomials,
                bounds,
                tolerances,
            });
        }
        None
    }

    /// The expansion over a box, if the field is proved analytic and defined there. Each operation
    /// has a coefficient of this `order`.
    fn bounds<'f>(
        &mut self,
        field: &'f Field,
        during: Moment<'_>,
        boxes: &[Interval],
        order: usize,
    ) -> Option<Jets<'f>> {
        let is_defined = field.checks.is_empty()
            || self.at_state(during.var, during.time, boxes, |solver| solver.passes_checks(field));
        is_defined.then(|| self.expansion(field, field.core, during, boxes, order + 1))?
    }
}
