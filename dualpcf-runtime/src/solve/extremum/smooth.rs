//! The smooth form of a supremum whose maximiser moves with an outer variable.

use crate::graph::{Id, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local::{self};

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

impl Solver {
    /// `what` at the maximiser of `body`, if there is just one and it moves smoothly.
    ///
    /// All maximisers lie well inside the peaks' ranges, and by compactness still do for nearby
    /// parameters, so it is enough to maximise over those.
    pub(in crate::solve) fn smooth_at_maximiser(
        &mut self,
        var: Var,
        body: Id,
        what: Id,
        region: &Region,
    ) -> Smoothed {
        let clusters =
            self.with_tolerance(self.tolerance().min(-6.0), |solver| solver.maximisers(var, body));
        let mut peaks = Vec::new();
        for cluster in clusters.filter(|clusters| clusters.len() <= PEAKS).ok_or(Obstacle::Rough)? {
            let near = self.padded(&cluster).intersect(&self.unit()).ok_or(Obstacle::Rough)?;
            peaks.push(self.peak(var, body, near, region)?);
        }
        let mut highest = peaks.pop().ok_or(Obstacle::Rough)?;
        for peak in peaks {
            let lead = self.graph.sub(peak.height, highest.height);
            if lead == Id::ZERO && what == body {
                continue;
            }
            match local::side(self, lead, region)? {
                Side::Above => highest = peak,
                Side::Below => {}
                Side::Tie(_) => return Err(Obstacle::Rough),
            }
        }
        if what == body {
            return Ok(highest.height);
        }
        let mut inside =
            Region::new(region.moving | Vars::of(var), highest.facts, region.integrand);
        let local =
            self.with_binding(var, highest.near, |solver| local::smooth(solver, what, &mut inside));
        Ok(self.graph.substitute(local.map_err(|_| Obstacle::Rough)?, var, highest.place))
    }

    /// The maximum of `body` on `near`: at an end, at a smooth summit, or on a ridge.
    fn peak(
        &mut self,
        var: Var,
        body: Id,
        near: Interval,
        region: &Region,
    ) -> Result<Peak, Obstacle> {
        let moving = region.moving | Vars::of(var);
        let smooth_near = |solver: &mut Self, facts| {
            solver.with_binding(var, near.clone(), |solver| {
                local::smooth(solver, body, &mut Region::new(moving, facts, false))
            })
        };
        let [from, to] = local::exact_ends(self, &near)?;
        let (place, local, facts) = match smooth_near(self, Facts::default()) {
            Ok(local) => {
                let slope = self.graph.slope(local, var);
                let concave =
                    local::slope_on(self, var, slope, &near).is_some_and(|bend| bend.is_negative());
                if !concave && !local::is_monotone(self, var, local, &near) {
                    return Err(Obstacle::Rough);
                }
                let place = if local::side_at(self, slope, var, from, region)? != Some(true) {
                    from
                } else if local::side_at(self, slope, var, to, region)? != Some(false) {
                    to
                } else {
                    local::zero_near(self, var, slope, &near)?
                };
                (place, local, Facts::default())
            }
            Err(Obstacle::Switch(switch))
                if self.graph.depends(switch, var)
                    && local::is_monotone(self, var, switch, &near) =>
            {
                // A ridge: the function rises up to the switch's zero and falls after it.
                let ends = (
                    local::side_at(self, switch, var, from, region)?,
                    local::side_at(self, switch, var, to, region)?,
                );
                let (Some(first), Some(last)) = ends else { return Err(Obstacle::Rough) };
                let [before, after] = [first, last].map(|positive| {
                    let local =
                        smooth_near(self, Facts::default().with(switch, Side::of(positive)))
                            .ok()?;
                    Some((local, local::slope_on(self, var, local, &near)?))
                });
                let ((local, rise), (_, fall)) = before.zip(after).ok_or(Obstacle::Rough)?;
                if !rise.is_positive() || !fall.is_negative() || self.graph.has(body, Traits::JUMP)
                {
                    return Err(Obstacle::Rough);
                }
                (
                    local::zero_near(self, var, switch, &near)?,
                    local,
                    Facts::default().with(switch, Side::Tie(self.int(0))),
                )
            }
            Err(Obstacle::Switch(switch)) if !self.graph.depends(switch, var) => {
                return Err(Obstacle::Switch(switch));
            }
            Err(_) => return Err(Obstacle::Rough),
        };
        Ok(Peak { place, height: self.graph.substitute(local, var, place), near, facts })
    }
}
