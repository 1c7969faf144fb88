//! Choosing how each step is taken: by which method, and in which kinds of number.

use super::euler;
use super::field::Field;
use super::front::Front;
use super::problem::Problem;
use super::segment::Segment;
use super::singular;
use super::size::{SHORT_PRECISION, fits_hardware, greatest};
use super::taylor::{Attempt, Setback, Stepper};
use crate::error::Shortfall;
use crate::number::series::{DoubleDouble, FastInterval};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status};
use std::sync::Arc;

/// By how many bits the Taylor steps of a wide set may be shorter than the longest so far.
const CREEP_BITS: i32 = 8;

/// The coarse and fine kinds of number for a Taylor step, from the cheapest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tier {
    /// Fast intervals, and double-doubles.
    Hardware,
    /// Fast intervals, and MPFR.
    Mixed,
    /// Short MPFR numbers, for their range of exponents, and long ones.
    Mpfr,
    /// All the precision for everything, beside a singularity.
    Full,
}

/// Advances fronts of one problem.
pub(super) struct Integrator<'a> {
    solver: &'a mut Solver,
    problem: &'a Problem,
    hardware: Stepper<FastInterval, DoubleDouble>,
    mixed: Stepper<FastInterval, Interval>,
    mpfr: Stepper<Interval, Interval>,
}

impl<'a> Integrator<'a> {
    pub(super) fn new(solver: &'a mut Solver, problem: &'a Problem) -> Self {
        let (hardware, mixed, mpfr) = Default::default();
        Self { solver, problem, hardware, mixed, mpfr }
    }

    /// Takes one step towards the point `goal`. A step of high order passes it, unless it `must_land`.
    pub(super) fn advance(
        &mut self,
        front: &mut Front,
        goal: &Interval,
        must_land: bool,
    ) -> Result<Segment, Status> {
        if let Some(why) = self.solver.graph.stopped() {
            return Err(Status::Doubtful(why));
        } else if !front.set.hull.iter().all(Interval::is_bounded) {
            return Err(Status::Doubtful(Shortfall::OutOfRange));
        }
        let stop = must_land.then_some(goal);
        front.field = self.field(front);
        if let Some(field) = front.field.clone()
            && let Some(segment) = self.taylor_step(front, &field, stop)
        {
            Ok(segment)
        } else if let Some(segment) = singular::first_step(self.solver, self.problem, front, stop) {
            Ok(segment)
        } else {
            // Past the goal the rates need not be defined.
            euler::step(self.solver, self.problem, front, goal)
        }
    }

    /// The field that is likeliest to hold at the front.
    fn field(&mut self, front: &mut Front) -> Option<Arc<Field>> {
        let (known, system) = (front.field.take(), &self.problem.system);
        if known.as_ref().is_some_and(|field| field.branches.is_empty()) {
            return known;
        }
        let time = self.problem.time(&front.elapsed);
        self.solver.at_state(system.time, &time, &front.set.hull, |solver| {
            let known = known.filter(|field| field.still_suits(solver));
            known.or_else(|| Field::compile(solver, system.time, &system.rates).map(Arc::new))
        })
    }

    fn cheapest_tier(&self, front: &Front, field: &Field) -> Tier {
        let hull = &front.set.hull;
        if self.problem.precision == HARDWARE {
            Tier::Hardware
        } else if !field.fits_hardware || !hull.iter().all(fits_hardware) {
            Tier::Mpfr
        } else {
            let bits = self.problem.bits_of(greatest(hull.iter().map(Interval::log2_magnitude)));
            if bits <= DoubleDouble::BITS { Tier::Hardware } else { Tier::Mixed }
        }
    }

    /// Advances the front by a step of high order, if one can be proved.
    fn taylor_step(
        &mut self,
        front: &mut Front,
        field: &Field,
        stop: Option<&Interval>,
    ) -> Option<Segment> {
        let (problem, stride) = (self.problem, front.log2_stride);
        let mut tier = self.cheapest_tier(front, field);
        // A wide set gains nothing by creeping up to a singularity that it is bound to touch.
        let creep = f64::from(front.peak.0 - CREEP_BITS).min(front.first_order_stride() - 1.0);
        let creep = if front.is_blurred() { creep } else { f64::MIN };
        while f64::from(front.log2_stride) > front.resolution().max(creep) {
            let coarse = match tier {
                Tier::Hardware | Tier::Mixed => HARDWARE,
                Tier::Mpfr => problem.precision.min(SHORT_PRECISION),
                Tier::Full => problem.precision,
            };
            let attempt = Attempt { solver: self.solver, problem, field, stop, coarse };
            let outcome = match tier {
                Tier::Hardware => self.hardware.step(attempt, front),
                Tier::Mixed => self.mixed.step(attempt, front),
                Tier::Mpfr | Tier::Full => self.mpfr.step(attempt, front),
            };
            match outcome {
                Ok(segment) => return Some(segment),
                Err(_) if self.solver.graph.stopped().is_some() => break,
                Err(Setback::TooLong(bits)) => {
                    (front.log2_stride, front.reach) = (front.log2_stride - bits, 0.0);
                }
                Err(Setback::TooCoarse) if tier < Tier::Mpfr => tier = Tier::Mpfr,
                // Intervals also reach nearer to the edge of a domain than balls do.
                Err(Setback::Singular) if tier < Tier::Full && !front.is_blurred() => {
                    tier = Tier::Full
                }
                Err(_) => break,
            }
        }
        front.log2_stride = stride;
        None
    }
}
