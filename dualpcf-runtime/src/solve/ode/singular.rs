//! The first step from a regular singular point, along the solution that is analytic there.

mod frobenius;
mod removable;
mod weights;

use super::control::{LOW_ORDER, Tolerances, reach_of};
use super::expansion::Flow;
use super::front::Front;
use super::polynomial::spanning;
use super::problem::Problem;
use super::segment::Segment;
use super::size::greatest;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, Status};
use frobenius::Frobenius;
use removable::Removable;
use std::sync::Arc;
use weights::weighted;

/// How often the step is halved before it is given up.
const HALVINGS: usize = 24;

/// log₂ of the least τ that the series may reach; below it the stride is shortened.
const LEAST_REACH: f64 = -4.0;

/// The remainder's bound contracts once the order is well above the residue's diagonal. This is the
/// highest order that is taken for that.
const ORDER_FOR_RESIDUE: f64 = 300.0;

/// The polynomials of a step, and its end as a time and a τ.
type Step = (Vec<Series>, (Interval, Interval));

/// Advances a front that is at a regular singular start: as far as it can, or else not past `stop`.
pub(super) fn first_step(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    stop: Option<&Interval>,
) -> Option<Segment> {
    if front.steps > 0 || problem.rates_on(solver, &front.elapsed, &problem.initial).is_ok() {
        return None;
    }
    let mut up_to = |stop| {
        step(solver, problem, front, stop).or_else(|| weighted_step(solver, problem, front, stop))
    };
    // Ordinary steps could not get away from a point that is very near the singularity.
    let (polynomials, end) = up_to(None).or_else(|| up_to(Some(stop?)))?;
    let segment = front.pass_along(polynomials, end, Status::Sure);
    // The singularity is as near as the step was long.
    front.log2_stride = segment.to.log2_magnitude() as i32 - 2;
    Some(segment)
}

/// The first step, by way of the [`weighted`] system.
fn weighted_step(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    stop: Option<&Interval>,
) -> Option<Step> {
    let (system, divided) = weighted(&mut solver.graph, &problem.system)?;
    let mut problem = Problem { system: Arc::new(system), ..problem.clone() };
    for &state in &divided {
        let value = solver.evaluate(problem.system.initial[state]).proved_range()?;
        problem.initial[state] = value.rounded(problem.precision);
    }
    let (mut polynomials, end) = step(solver, &problem, front, stop)?;
    for state in divided {
        let quotient = polynomials[state].scale(&problem.stride(front.log2_stride));
        let terms = [&[Interval::zero(problem.precision)], quotient.terms()].concat();
        polynomials[state] = Series::new(terms, quotient.len() + 1);
    }
    Some((polynomials, end))
}

/// The first step, if the poles are removable as they stand.
fn step(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    stop: Option<&Interval>,
) -> Option<Step> {
    let form = Removable::of(solver, problem)?;
    let stride = problem.stride(front.log2_stride);
    let flow = Flow { field: &form.field, time: &problem.start, stride: &stride, len: 1 };
    let mut series =
        Frobenius::new(solver, &form, flow, problem.precision, problem.initial.chunks(1))?;
    series.solve_to(solver, LOW_ORDER)?;
    let tolerances = Tolerances::new(problem, front, series.terms());
    let diagonal = form.residue.iter().enumerate().map(|(i, column)| column[i].approx().abs());
    let least_order = (3.0 * greatest(diagonal)).min(ORDER_FOR_RESIDUE) as usize;
    let order = tolerances.order(tolerances.bits).max(least_order).min(form.field.highest_order());
    series.solve_to(solver, order)?;

    let excess = |k| tolerances.excess(series.terms().map(|terms| &terms[k]));
    let mut reach = tolerances.reach(&(1..=order).map(excess).collect::<Vec<_>>()).min(0.0);
    if reach < LEAST_REACH && f64::from(front.log2_stride) + reach > front.resolution() {
        front.log2_stride += reach as i32;
        return step(solver, problem, front, stop);
    }
    for _ in 0..HALVINGS {
        let (to, tau) = front.end(&Interval::hardware(0.0, reach.exp2()).upper(), stop)?;
        let is_small = |(polynomial, own): (&Series, &f64)| {
            reach_of(&polynomial.coefficient(order), order, own + 2.0) >= tau.log2_magnitude()
        };
        if let Some(polynomials) = series.polynomials(solver, &spanning(&tau), &tolerances)
            && polynomials.iter().zip(&tolerances.states).all(is_small)
        {
            return Some((polynomials, (to, tau)));
        }
        reach = reach.min(tau.log2_magnitude()) - 1.0;
    }
    None
}
