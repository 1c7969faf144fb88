//! Steps of first order, for rates that are bounded but not smooth. They enclose every solution,
//! and there may be many.

use super::front::{Course, Front, Piece};
use super::set::Set;
use super::steering::{Allowance, greatest};
use crate::error::Shortfall;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, Status};

/// How often a box is enlarged before the step is shortened instead.
const ENLARGEMENTS: usize = 8;

/// The hull of a range and 0.
pub(super) fn spanning(range: &Interval) -> Interval {
    range.hull(&Interval::zero(range.precision()))
}

/// A guess at a box around a `change`: each end is moved away from 0, and by a sliver of 2^`tolerance`.
pub(super) fn grown(change: &Interval, tolerance: f64) -> Interval {
    let sliver = Interval::pow2(tolerance as i64 - 12, change.precision());
    change * &Interval::hardware(0.0, 1.25) + sliver.symmetric()
}

impl Solver {
    /// Advances the front, or says why the solution cannot be followed.
    pub(super) fn rough_step(
        &mut self,
        course: &Course,
        front: &mut Front,
    ) -> Result<Piece, Status> {
        let hull = front.set.hull.clone();
        let terms: Vec<_> = hull.iter().map(|x| vec![x.clone()]).collect();
        let tolerances = Allowance::new(front, &front.elapsed, &terms).tolerances;
        let here = self.rates_on(course, &front.elapsed, &hull);
        let here = here.map_err(|failure| self.lasting(failure, course, front, &tolerances))?;
        front.pace = front.pace.min(front.rough_stride() as i32);
        let mut failure = Status::Doubtful(Shortfall::BlowUp);
        while self.graph.stopped().is_none() {
            let room = f64::from(front.pace) - front.resolution();
            let Some((to, tau)) = front.end(&Interval::int(1, course.precision)) else { break };
            let fall = match self.bounded_rates(course, front, &to, &here, &tolerances) {
                Ok(rates) => {
                    // Where there is no smoothness, widths grow by a fraction at each step.
                    let excess = greatest((0..hull.len()).map(|state| {
                        let allowed = tolerances[state].max(hull[state].log2_width() - 2.0);
                        rates[state].log2_width() + f64::from(front.pace) - allowed
                    }));
                    if excess <= 0.0 || room < 1.0 {
                        return Ok(pass(course, front, to, &tau, &rates));
                    }
                    excess / 2.0
                }
                Err(status) if room < 1.0 => {
                    failure = status.uncertain();
                    break;
                }
                Err(_) => 8.0,
            };
            front.pace -= fall.min(room).max(1.0) as i32;
        }
        Err(failure)
    }

    /// The status of rates that fail at the front. A pole at one instant may be integrable, but
    /// a solution is continuous, and so stays for a while in a box around the front.
    fn lasting(
        &mut self,
        failure: Status,
        course: &Course,
        front: &Front,
        tolerances: &[f64],
    ) -> Status {
        let zero = Interval::zero(course.precision);
        let around = |(x, &tolerance): (&Interval, &f64)| x + &grown(&zero, tolerance);
        let boxes: Vec<_> = front.set.hull.iter().zip(tolerances).map(around).collect();
        let during = &front.elapsed
            + &spanning(&Interval::pow2(front.resolution() as i64, course.precision));
        match self.rates_on(course, &during, &boxes) {
            Err(undefined @ Status::Undefined(_)) => undefined,
            _ => failure.uncertain(),
        }
    }

    /// The rates up to `to`. A solution whose rates keep it strictly inside a box, while it is in
    /// that box, never leaves it; and by Peano's theorem there is one.
    fn bounded_rates(
        &mut self,
        course: &Course,
        front: &Front,
        to: &Interval,
        guess: &[Interval],
        tolerances: &[f64],
    ) -> Result<Vec<Interval>, Status> {
        let (during, mut rates) = (front.elapsed.hull(to), guess.to_vec());
        let length = course.directed(spanning(&during.width()));
        // Where solutions branch, any more than the least room would feed the branches.
        let least = -2.0 * f64::from(course.precision);
        for _ in 0..ENLARGEMENTS {
            let room: Vec<_> = rates
                .iter()
                .zip(tolerances)
                .map(|(rate, &t)| grown(&(&length * rate), t.min(least)))
                .collect();
            let boxes: Vec<_> =
                front.set.hull.iter().zip(&room).map(|(x, room)| x + room).collect();
            rates = self.rates_on(course, &during, &boxes)?;
            if room.iter().zip(&rates).all(|(room, rate)| room.surrounds(&(&length * rate))) {
                return Ok(rates);
            }
        }
        Err(Status::Doubtful(Shortfall::BlowUp))
    }

    /// The rates over a box, if they exist and are bounded.
    pub(super) fn rates_on(
        &mut self,
        course: &Course,
        elapsed: &Interval,
        states: &[Interval],
    ) -> Result<Vec<Interval>, Status> {
        self.at_state(course.system.time, &course.time(elapsed), states, |solver| {
            let values: Vec<_> =
                course.system.rates.iter().map(|&rate| solver.evaluate(rate)).collect();
            let status = values.iter().fold(Status::Sure, |status, value| status.and(value.status));
            let rates: Vec<_> =
                values.iter().map(|value| value.range.rounded(course.precision)).collect();
            match (status.exists(), rates.iter().all(Interval::is_bounded)) {
                (true, true) => Ok(rates),
                (true, false) => {
                    Err(Status::Doubtful(solver.hints.cause.unwrap_or(Shortfall::BlowUp)))
                }
                (false, _) => Err(status),
            }
        })
    }
}

/// Moves the front along lines whose slopes are `rates`.
fn pass(
    course: &Course,
    front: &mut Front,
    to: Interval,
    tau: &Interval,
    rates: &[Interval],
) -> Piece {
    let line = |(x, rate): (&Interval, &Interval)| {
        Series::line(x.clone(), course.directed(rate.scale2(front.pace)), 2)
    };
    let polynomials: Vec<_> = front.set.hull.iter().zip(rates).map(line).collect();
    let at = |tau: &Interval| polynomials.iter().map(|line| line.horner(tau)).collect();
    let (set, ranges) = (Set::of_box(at(tau)), at(&spanning(tau)));
    let piece = Piece {
        from: front.elapsed.clone(),
        to,
        pace: front.pace,
        polynomials,
        drift: None,
        ranges,
    };
    (front.is_rough, front.may_branch) = (true, true);
    front.pass(&piece, set);
    front.pace += 2;
    piece
}
