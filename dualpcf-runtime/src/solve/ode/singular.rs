//! The first step from a regular singular point, along the solution that is analytic there.

mod frobenius;
mod removable;
mod weights;

use super::control::{LOW_ORDER, Tolerances, reach_of};
use super::doubleton::Doubleton;
use super::field::Field;
use super::front::Front;
use super::polynomial::{self, spanning};
use super::problem::Problem;
use super::segment::Segment;
use super::size::{greatest, least};
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, Status};
use frobenius::{Frobenius, Terms};
use removable::{Quotient, Removable};
use std::sync::Arc;
use weights::weighted;

/// How often the step is halved before it is given up.
const HALVINGS: usize = 24;

/// log₂ of the least τ that the series may reach; below it the stride is shortened.
const LEAST_REACH: f64 = -4.0;

/// The remainder's bound contracts once the order is well above the residue's diagonal. This is the
/// highest order that is taken for that.
const ORDER_FOR_RESIDUE: f64 = 300.0;

/// Advances a front that is at a regular singular start: as far as it can, or else not past `stop`.
pub(super) fn first_step(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    stop: Option<&Interval>,
) -> Option<Segment> {
    let mut up_to = |stop| {
        segment(solver, problem, front, &front.set.hull.clone(), stop)
            .or_else(|| weighted_segment(solver, problem, front, stop))
    };
    // Ordinary steps could not get away from a point that is very near the singularity.
    let (mut segment, status) = up_to(None).or_else(|| up_to(Some(stop?)))?;
    let tau = segment.to.scale2(-segment.log2_stride);
    segment.ranges =
        segment.polynomials.iter().map(|it| polynomial::range(it, &spanning(&tau))).collect();
    front.set = Doubleton::of_box(segment.polynomials.iter().map(|it| it.horner(&tau)).collect());
    // The singularity is as near as the step was long.
    front.log2_stride = segment.to.log2_magnitude() as i32 - 2;
    front.pass(&segment, status);
    Some(segment)
}

/// The first segment, without its ranges, by way of the [`weighted`] system.
fn weighted_segment(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    stop: Option<&Interval>,
) -> Option<(Segment, Status)> {
    let (system, divided) = weighted(&mut solver.graph, &problem.system)?;
    let (mut initial, precision) = (front.set.hull.clone(), problem.precision);
    for &state in &divided {
        let value = solver.evaluate(system.initial[state]);
        initial[state] = value.status.is_clean().then(|| value.range.rounded(precision))?;
    }
    let problem = Problem { system: Arc::new(system), ..problem.clone() };
    let (mut segment, status) = segment(solver, &problem, front, &initial, stop)?;
    let stride = problem.directed(Interval::pow2(segment.log2_stride.into(), precision));
    for state in divided {
        let quotient = &segment.polynomials[state];
        let len = quotient.len() + 1;
        let elapsed = Series::line(Interval::zero(precision), stride.clone(), len);
        segment.polynomials[state] = &elapsed * &Series::new(quotient.terms().to_vec(), len);
    }
    Some((segment, status))
}

/// The first segment from `initial`, without its ranges, if the poles are removable as they stand.
fn segment(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    initial: &[Interval],
    stop: Option<&Interval>,
) -> Option<(Segment, Status)> {
    let (system, precision) = (&problem.system, problem.precision);
    let Removable { rates, quotients, residue } = Removable::of(solver, system)?;
    let field = solver.at_state(system.time, &problem.start, initial, |solver| {
        Field::compile(solver, system.time, &rates)
    })?;
    let slots = |it: &Quotient| {
        Some([field.slot(it.id)?, field.slot(it.numerator)?, field.slot(it.divisor)?])
    };
    let mut quotients: Vec<_> = quotients.iter().filter_map(slots).collect();
    quotients.sort_unstable();
    quotients.dedup();
    let stride = problem.directed(Interval::pow2(front.log2_stride.into(), precision));
    let mut start = Frobenius { solver, problem, field: &field, quotients, residue, stride };

    let mut terms: Terms = initial.iter().map(|x| vec![x.clone()]).collect();
    let mut ahead = start.begin(&terms, &problem.start, precision)?;
    let mut rates = ahead.clone();
    start.extend_series(&mut terms, &mut ahead, &mut rates, LOW_ORDER)?;
    let tolerances =
        Tolerances::new(problem, front, &problem.start, terms.iter().map(|it| &it[..]));
    let diagonal =
        greatest(start.residue.iter().enumerate().map(|(i, column)| column[i].approx().abs()));
    let order =
        tolerances.order(tolerances.bits).max((3.0 * diagonal).min(ORDER_FOR_RESIDUE) as usize);
    let order = order.min(field.highest_order());
    start.extend_series(&mut terms, &mut ahead, &mut rates, order)?;

    let excesses: Vec<_> =
        (1..=order).map(|k| tolerances.excess(terms.iter().map(|it| &it[k]))).collect();
    let mut reach = tolerances.reach(&excesses).min(0.0);
    if reach < LEAST_REACH && f64::from(front.log2_stride) + reach > front.resolution() {
        front.log2_stride += reach as i32;
        return segment(solver, problem, front, initial, stop);
    }
    for _ in 0..HALVINGS {
        let (to, tau) = front.end(&Interval::hardware(0.0, reach.exp2()).upper(), stop)?;
        let remainders =
            start.remainders(&terms, &spanning(&tau), &tolerances).filter(|remainders| {
                let allowed = remainders
                    .iter()
                    .zip(&tolerances.states)
                    .map(|(x, own)| reach_of(x, order, own + 2.0));
                least(allowed) >= tau.log2_magnitude()
            });
        let Some(remainders) = remainders else {
            reach = reach.min(tau.log2_magnitude()) - 1.0;
            continue;
        };
        let complete = |(mut terms, remainder): (Vec<Interval>, Interval)| {
            terms[order] = remainder;
            Series::new(terms, order + 1)
        };
        let polynomials = terms.into_iter().zip(remainders).map(complete).collect();
        let (from, log2_stride) = (front.elapsed.clone(), front.log2_stride);
        let segment =
            Segment { from, to, log2_stride, polynomials, drift: None, ranges: Vec::new() };
        return Some((segment, field.status));
    }
    None
}
