//! Steps of first order, for rates that are bounded but not smooth. They enclose every solution,
//! and there may be many.

use super::confinement::{confined, inflated};
use super::control::Tolerances;
use super::front::Front;
use super::polynomial::spanning;
use super::problem::{Problem, Rates};
use super::segment::Segment;
use super::size::greatest;
use crate::error::Shortfall;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, Status};

/// Advances the front, not past the point `stop`, or says why the solution cannot be followed.
pub(super) fn step(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    stop: &Interval,
) -> Result<Segment, Status> {
    let hull = front.set.hull.clone();
    let tolerances = Tolerances::new(problem, front, hull.chunks(1)).states;
    let here = problem.rates_on(solver, &front.elapsed, &hull);
    let (here, _) =
        here.map_err(|failure| lasting(solver, problem, front, &tolerances, failure))?;
    // Where there is no smoothness, widths grow by a fraction at each step.
    let allowed = |state: usize| tolerances[state].max(hull[state].log2_width() - 2.0);
    // Where solutions branch, any more than the least room would feed the branches.
    let least: Vec<_> =
        tolerances.iter().map(|own| own.min(-2.0 * f64::from(problem.precision))).collect();
    front.log2_stride = front.log2_stride.min(front.first_order_stride() as i32);
    while solver.graph.stopped().is_none()
        && let Some(end) = front.end(&Interval::int(1, problem.precision), Some(stop))
    {
        let (during, stride) = (front.elapsed.hull(&end.0), f64::from(front.log2_stride));
        let room = stride - front.resolution();
        let fall = match rates(solver, problem, front, &during, &here, &least) {
            Ok((rates, status)) => {
                let excess =
                    stride + greatest((0..hull.len()).map(|i| rates[i].log2_width() - allowed(i)));
                if excess <= 0.0 || room < 1.0 {
                    return Ok(pass(solver, problem, front, end, (rates, status)));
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

/// The status of rates that fail at the front. A pole at one instant may be integrable, but a
/// solution is continuous, and so stays for a while in a box around the front.
fn lasting(
    solver: &mut Solver,
    problem: &Problem,
    front: &Front,
    tolerances: &[f64],
    failure: Status,
) -> Status {
    let around = |(x, &own): (&Interval, &f64)| x + &inflated(&Interval::zero(x.precision()), own);
    let boxes: Vec<_> = front.set.hull.iter().zip(tolerances).map(around).collect();
    let instant = spanning(&Interval::pow2(front.resolution() as i64, problem.precision));
    match problem.rates_on(solver, &(&front.elapsed + &instant), &boxes) {
        Err(undefined @ Status::Undefined(_)) => undefined,
        _ => failure.uncertain(),
    }
}

/// The rates of every solution `during` a step. By Peano's theorem there is one, if the rates are
/// defined wherever they can lead.
fn rates(
    solver: &mut Solver,
    problem: &Problem,
    front: &Front,
    during: &Interval,
    guess: &[Interval],
    tolerances: &[f64],
) -> Result<Rates, Status> {
    let span = problem.directed(spanning(&during.width()));
    let mut rates_on = |changes: &[Interval]| {
        let states: Vec<_> = front.set.hull.iter().zip(changes).map(|(x, by)| x + by).collect();
        problem.rates_on(solver, during, &states)
    };
    let failure = Status::Doubtful(front.obstacle());
    let rates = confined(&span, guess, tolerances, failure, |room| Ok(rates_on(room)?.0))?;
    // The box may reach over the edge of a domain that the solutions move away from.
    rates_on(&rates.iter().map(|rate| &span * rate).collect::<Vec<_>>())
}

/// Moves the front to the `end` of the step, along lines at these rates.
fn pass(
    solver: &mut Solver,
    problem: &Problem,
    front: &mut Front,
    end: (Interval, Interval),
    (rates, status): Rates,
) -> Segment {
    // A set that is wide already may touch a branch point which no solution comes near.
    let (stride, was_blurred) = (problem.stride(front.log2_stride), front.is_blurred());
    let line = |(x, rate): (&Interval, &Interval)| Series::line(x.clone(), rate * &stride, 2);
    let lines = front.set.hull.iter().zip(&rates).map(line).collect();
    let segment = front.pass_along(lines, end, status.and(Status::Tied));
    let may_branch = front.widened_by == Some(Shortfall::BlowUp)
        || !was_blurred && !is_lipschitz(solver, problem, &segment);
    front.widened_by = Some(if may_branch { Shortfall::BlowUp } else { Shortfall::Overestimate });
    front.log2_stride += 2;
    segment
}

/// Whether the rates have a Jacobian throughout a segment, so that no solution branches.
fn is_lipschitz(solver: &mut Solver, problem: &Problem, segment: &Segment) -> bool {
    let (system, hints) = (&problem.system, solver.hints);
    let column = |state| solver.graph.state_slopes(&system.rates, system.time, state);
    let partials: Vec<_> = (0..system.rates.len() as u32).flat_map(column).collect();
    let times = problem.time(&segment.from.hull(&segment.to));
    let exists = solver.at_state(system.time, &times, &segment.ranges, |solver| {
        partials.iter().all(|&partial| solver.existence(partial).is_proved_or_assumed())
    });
    solver.hints = hints;
    exists
}
