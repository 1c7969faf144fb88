//! Steps of first order, for rates that are bounded but not smooth. They enclose every solution,
//! and there may be many.

use super::control::Tolerances;
use super::doubleton::Doubleton;
use super::front::Front;
use super::polynomial::spanning;
use super::problem::Problem;
use super::segment::Segment;
use super::size::greatest;
use crate::error::Shortfall;
use crate::graph::Id;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, Status};

/// How often a box is enlarged before the step is shortened instead.
const ENLARGEMENTS: usize = 8;

/// A guess at a box around a `change`: each end is moved away from 0, and by a little of 2^`tolerance`.
pub(super) fn inflated(change: &Interval, tolerance: f64) -> Interval {
    let room = Interval::pow2((tolerance as i64).saturating_sub(12), change.precision());
    change * &Interval::hardware(0.0, 1.25) + room.symmetric()
}

/// Takes steps of first order.
pub(super) struct Euler<'a> {
    problem: &'a Problem,
    /// The entries of the Jacobian, once they have been needed.
    partials: Option<Vec<Id>>,
}

/// Bounds on the rates over a step.
struct Slopes {
    rates: Vec<Interval>,
    /// Holds every solution.
    region: Vec<Interval>,
    status: Status,
}

impl<'a> Euler<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self { problem, partials: None }
    }

    /// Advances the front, not past the point `stop`, or says why the solution cannot be followed.
    pub(super) fn step(
        &mut self,
        solver: &mut Solver,
        front: &mut Front,
        stop: Option<&Interval>,
    ) -> Result<Segment, Status> {
        let (problem, hull) = (self.problem, front.set.hull.clone());
        let tolerances = Tolerances::new(problem, front, &front.elapsed, hull.chunks(1)).states;
        let here = problem.rates_on(solver, &front.elapsed, &hull);
        let (here, _) =
            here.map_err(|failure| self.lasting(solver, failure, front, &tolerances))?;
        front.log2_stride = front.log2_stride.min(front.first_order_stride() as i32);
        let whole = Interval::int(1, problem.precision);
        while solver.graph.stopped().is_none()
            && let Some((to, tau)) = front.end(&whole, stop)
        {
            let room = f64::from(front.log2_stride) - front.resolution();
            let fall = match self.slopes(solver, front, &to, &here, &tolerances) {
                Ok(slopes) => {
                    // Where there is no smoothness, widths grow by a fraction at each step.
                    let excess = greatest((0..hull.len()).map(|state| {
                        let allowed = tolerances[state].max(hull[state].log2_width() - 2.0);
                        slopes.rates[state].log2_width() + f64::from(front.log2_stride) - allowed
                    }));
                    if excess <= 0.0 || room < 1.0 {
                        return Ok(self.pass(solver, front, to, &tau, slopes));
                    }
                    excess / 2.0
                }
                Err(status) if room < 1.0 => return Err(status.uncertain()),
                Err(_) => 8.0,
            };
            front.log2_stride -= fall.min(room).max(1.0) as i32;
        }
        Err(Status::Doubtful(front.obstacle()))
    }

    /// The status of rates that fail at the front. A pole at one instant may be integrable, but
    /// a solution is continuous, and so stays for a while in a box around the front.
    fn lasting(
        &self,
        solver: &mut Solver,
        failure: Status,
        front: &Front,
        tolerances: &[f64],
    ) -> Status {
        let precision = self.problem.precision;
        let around = |(x, &own): (&Interval, &f64)| x + &inflated(&Interval::zero(precision), own);
        let boxes: Vec<_> = front.set.hull.iter().zip(tolerances).map(around).collect();
        let during =
            &front.elapsed + &spanning(&Interval::pow2(front.resolution() as i64, precision));
        match self.problem.rates_on(solver, &during, &boxes) {
            Err(undefined @ Status::Undefined(_)) => undefined,
            _ => failure.uncertain(),
        }
    }

    /// The rates up to `to`. A solution whose rates keep it strictly inside a box, while it is in
    /// that box, never leaves it. By Peano's theorem there is one, if the rates are defined wherever
    /// they can lead.
    fn slopes(
        &self,
        solver: &mut Solver,
        front: &Front,
        to: &Interval,
        guess: &[Interval],
        tolerances: &[f64],
    ) -> Result<Slopes, Status> {
        let (problem, during) = (self.problem, front.elapsed.hull(to));
        let length = problem.directed(spanning(&during.width()));
        let moved = |by: &[Interval]| {
            front.set.hull.iter().zip(by).map(|(x, by)| x + by).collect::<Vec<_>>()
        };
        // Where solutions branch, any more than the least room would feed the branches.
        let least = -2.0 * f64::from(problem.precision);
        let mut changes: Vec<_> = guess.iter().map(|rate| &length * rate).collect();
        for _ in 0..ENLARGEMENTS {
            let room: Vec<_> = changes
                .iter()
                .zip(tolerances)
                .map(|(x, &own)| inflated(x, own.min(least)))
                .collect();
            let (rates, mut status) = problem.rates_on(solver, &during, &moved(&room))?;
            changes = rates.iter().map(|rate| &length * rate).collect();
            if room.iter().zip(&changes).all(|(room, change)| room.surrounds(change)) {
                let region = moved(&changes);
                // The room may reach over the edge of a domain that the solutions move away from.
                if status.is_assumed() {
                    status = problem.rates_on(solver, &during, &region)?.1;
                }
                return Ok(Slopes { rates, region, status });
            }
        }
        Err(Status::Doubtful(front.obstacle()))
    }

    /// Whether the rates have a bounded Jacobian there, so that no solution branches.
    fn is_lipschitz(
        &mut self,
        solver: &mut Solver,
        during: &Interval,
        region: &[Interval],
    ) -> bool {
        let system = &self.problem.system;
        let column = |state| solver.graph.state_slopes(&system.rates, system.time, state);
        let partials = self
            .partials
            .get_or_insert_with(|| (0..region.len() as u32).flat_map(column).collect());
        solver.at_state(system.time, &self.problem.time(during), region, |solver| {
            let hints = solver.hints;
            let exists = partials.iter().all(|&partial| solver.existence(partial).exists());
            solver.hints = hints;
            exists
        })
    }

    /// Moves the front along lines with these slopes.
    fn pass(
        &mut self,
        solver: &mut Solver,
        front: &mut Front,
        to: Interval,
        tau: &Interval,
        Slopes { rates, region, status }: Slopes,
    ) -> Segment {
        if front.widened_by != Some(Shortfall::BlowUp) {
            // A set that is wide already may touch a branch point which no solution comes near.
            let is_unique =
                front.is_blurred() || self.is_lipschitz(solver, &front.elapsed.hull(&to), &region);
            front.widened_by =
                Some(if is_unique { Shortfall::Overestimate } else { Shortfall::BlowUp });
        }
        let (from, log2_stride) = (front.elapsed.clone(), front.log2_stride);
        let line = |(x, rate): (&Interval, &Interval)| {
            Series::line(x.clone(), self.problem.directed(rate.scale2(log2_stride)), 2)
        };
        let polynomials: Vec<_> = front.set.hull.iter().zip(&rates).map(line).collect();
        front.set = Doubleton::of_box(polynomials.iter().map(|line| line.horner(tau)).collect());
        let segment = Segment { from, to, log2_stride, polynomials, drift: None, ranges: region };
        front.pass(&segment, status.and(Status::Tied));
        front.log2_stride += 2;
        segment
    }
}
