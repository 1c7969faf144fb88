//! Taking the inner searches out of a function on a small range.
//!
//! A nested search knows only the value and the slope of an inner supremum. Once the inner
//! maximisers are pinned down as simple zeros, Newton's method and Taylor forms apply as well.

use crate::graph::{Id, Seam, Traits, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Solver};
use crate::solve::local::{self, Profile};

/// The most kinks that a local form may have inside one another.
const KINKS: u32 = 2;

/// How a search has fared with local forms, so that failures stay a small part of its work.
#[derive(Default)]
pub(super) struct Localiser {
    asked: u32,
    failed: u32,
}

impl Localiser {
    /// A profile that equals `profile` on `span` and holds no search, if it is worth looking for
    /// and can be found.
    pub(super) fn localised(
        &mut self,
        solver: &mut Solver,
        profile: Profile,
        span: &Interval,
    ) -> Option<Profile> {
        let has_far_to_go =
            solver.tolerance() < span.log2_width() - 8.0 && span.log2_width() < -1.5;
        if !solver.graph.has(profile.body, Traits::SEARCH) || !has_far_to_go {
            return None;
        }
        self.asked += 1;
        if self.asked < 3 * self.failed + self.failed.pow(2) / 8 {
            return None;
        }
        let kinks = if solver.graph.has(profile.body, Traits::JUMP) { 0 } else { KINKS };
        let local = profile.across(solver, span, |solver| {
            let local = piecewise(solver, profile, Facts::default(), kinks)?;
            let is_usable = !solver.graph.has(local, Traits::SEARCH)
                && solver.evaluate(local).status.is_proved();
            is_usable.then_some(local)
        });
        self.failed += u32::from(local.is_none());
        Some(profile.reshaped(solver, local?))
    }
}

/// Smooth forms joined at up to `kinks` switches. The function is continuous if there are any, so
/// the forms on the two sides of a switch agree where it is 0.
fn piecewise(solver: &mut Solver, profile: Profile, facts: Facts, kinks: u32) -> Option<Id> {
    let mut region = Region::new(Vars::of(profile.var), facts.clone(), false);
    match local::smooth(solver, profile.body, &mut region) {
        Ok(smooth) => Some(smooth),
        Err(Obstacle::Switch(switch)) if kinks > 0 && facts.side(switch).is_none() => {
            let above = piecewise(solver, profile, facts.with(switch, Side::Above), kinks - 1)?;
            let below = piecewise(solver, profile, facts.with(switch, Side::Below), kinks - 1)?;
            Some(solver.graph.select(Seam::Kink, switch, above, below))
        }
        Err(_) => None,
    }
}
