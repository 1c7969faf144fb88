//! The smooth form of a supremum whose maximiser moves with an outer variable.

use super::entry::maximisers;
use crate::graph::{Id, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local;

/// The most separate places that may compete for the maximum.
const PEAKS: usize = 16;

/// The one maximum of a function on a small range.
struct Peak {
    near: Interval,
    place: Id,
    height: Id,
    /// What holds at the place: on a ridge, that its switch is 0.
    facts: Facts,
}

/// `what` at the maximiser of `body`, if there is just one and it moves smoothly.
///
/// All maximisers lie well inside the peaks' ranges, and by compactness still do for nearby
/// parameters, so it is enough to maximise over those.
pub(in crate::solve) fn smooth_at_maximiser(
    solver: &mut Solver,
    var: Var,
    body: Id,
    what: Id,
    region: &Region,
) -> Smoothed {
    let clusters =
        solver.with_tolerance(solver.tolerance().min(-6.0), |solver| maximisers(solver, var, body));
    let mut peaks = Vec::new();
    for cluster in clusters.filter(|clusters| clusters.len() <= PEAKS).ok_or(Obstacle::Rough)? {
        let near = solver.padded(&cluster).intersect(&solver.unit()).ok_or(Obstacle::Rough)?;
        peaks.push(peak(solver, var, body, near, region)?);
    }
    let mut highest = peaks.pop().ok_or(Obstacle::Rough)?;
    for peak in peaks {
        let lead = solver.graph.sub(peak.height, highest.height);
        if lead == Id::ZERO && what == body {
            continue;
        }
        match local::side(solver, lead, region)? {
            Side::Above => highest = peak,
            Side::Below => {}
            Side::Tie(_) => return Err(Obstacle::Rough),
        }
    }
    if what == body {
        return Ok(highest.height);
    }
    let mut inside = Region::new(region.moving | Vars::of(var), highest.facts, region.integrand);
    let local =
        solver.with_binding(var, highest.near, |solver| local::smooth(solver, what, &mut inside));
    Ok(solver.graph.substitute(local.map_err(|_| Obstacle::Rough)?, var, highest.place))
}

/// The maximum of `body` on `near`: at an end, at a smooth summit, or on a ridge.
fn peak(
    solver: &mut Solver,
    var: Var,
    body: Id,
    near: Interval,
    region: &Region,
) -> Result<Peak, Obstacle> {
    let moving = region.moving | Vars::of(var);
    let smooth_near = |solver: &mut Solver, facts| {
        solver.with_binding(var, near.clone(), |solver| {
            local::smooth(solver, body, &mut Region::new(moving, facts, false))
        })
    };
    let [from, to] = local::exact_ends(solver, &near)?;
    let (place, local, facts) = match smooth_near(solver, Facts::default()) {
        Ok(local) => {
            let slope = solver.graph.slope(local, var);
            let concave =
                local::slope_on(solver, var, slope, &near).is_some_and(|bend| bend.is_negative());
            if !concave && !local::is_monotone(solver, var, local, &near) {
                return Err(Obstacle::Rough);
            }
            let place = if local::side_at(solver, slope, var, from, region)? != Some(true) {
                from
            } else if local::side_at(solver, slope, var, to, region)? != Some(false) {
                to
            } else {
                local::zero_near(solver, var, slope, &near)?
            };
            (place, local, Facts::default())
        }
        Err(Obstacle::Switch(switch))
            if solver.graph.depends(switch, var)
                && local::is_monotone(solver, var, switch, &near) =>
        {
            // A ridge: the function rises up to the switch's zero and falls after it.
            let ends = (
                local::side_at(solver, switch, var, from, region)?,
                local::side_at(solver, switch, var, to, region)?,
            );
            let (Some(first), Some(last)) = ends else { return Err(Obstacle::Rough) };
            let [before, after] = [first, last].map(|positive| {
                let local =
                    smooth_near(solver, Facts::default().with(switch, Side::of(positive))).ok()?;
                Some((local, local::slope_on(solver, var, local, &near)?))
            });
            let ((local, rise), (_, fall)) = before.zip(after).ok_or(Obstacle::Rough)?;
            if !rise.is_positive() || !fall.is_negative() || solver.graph.has(body, Traits::JUMP) {
                return Err(Obstacle::Rough);
            }
            (
                local::zero_near(solver, var, switch, &near)?,
                local,
                Facts::default().with(switch, Side::Tie(solver.int(0))),
            )
        }
        Err(Obstacle::Switch(switch)) if !solver.graph.depends(switch, var) => {
            return Err(Obstacle::Switch(switch));
        }
        Err(_) => return Err(Obstacle::Rough),
    };
    Ok(Peak { place, height: solver.graph.substitute(local, var, place), near, facts })
}
