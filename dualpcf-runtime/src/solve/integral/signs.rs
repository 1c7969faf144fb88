//! The kink locator: the signs of a smooth switch along a panel.
//!
//! One test serves throughout: the range of the switch, the mean value form, and interval Newton
//! where it is monotone. An explicit switch is first bisected with it on hardware numbers, so that
//! the working precision is spent on its zeros alone.

#[cfg(test)]
mod tests;

use super::{Integrand, Limit, Panel};
use crate::graph::{Id, Traits, Vars};
use crate::number::{HARDWARE, Interval};
use crate::quadrature::Constant;
use crate::solve::evaluator::{Side, Solver, point_in};
use crate::solve::local::{self, Profile};
use std::cmp::Ordering;

/// How often a range is halved on hardware without finding a zero, before the rest is left unclear.
const PATIENCE: u32 = 48;
/// Hardware numbers resolve a span that is longer than this, relative to its position.
const LOG2_RESOLVED: f64 = -30.0;
/// Where in a span a switch is sampled for a tie: at no likely zero.
const SAMPLES: [f64; 2] = [0.145_898_033_75, 0.723_606_797_75];

/// What a switch does on a stretch.
#[derive(Clone, Debug)]
pub(super) enum Course {
    On(Side),
    /// It is strictly monotone and may have a zero. The stretch is as short as Newton's method got it.
    Zero,
    Unclear,
}

impl Course {
    fn signed(positive: bool) -> Self {
        Self::On(Side::of(positive))
    }

    /// Whether two neighbours are one stretch. A smooth switch has one slope where they meet.
    fn continues(&self, next: &Self) -> bool {
        use {Course::*, Side::*};
        matches!(
            (self, next),
            (On(Above), On(Above)) | (On(Below), On(Below)) | (Zero, Zero) | (Unclear, Unclear)
        )
    }
}

/// The reals between two thin limits, which are in order.
type Ends = [Interval; 2];

struct Locator {
    profile: Profile,
    /// Each stretch starts where the one before it ends.
    found: Vec<(Course, Ends)>,
}

impl Integrand {
    /// The stretches of a panel in order, and what the body, a smooth switch, does on each.
    pub(super) fn signs(self, solver: &mut Solver, panel: &Panel) -> Vec<(Course, Panel)> {
        if let Some(stretches) = self.linear_signs(solver, panel) {
            return stretches;
        }
        let (span, whole) = (panel.span(), panel.ends().map(Interval::clone));
        let profile = Profile::new(solver, self.var, self.body, &span);
        let mut locator = Locator { profile, found: Vec::new() };
        let suits_hardware =
            !solver.graph.has(self.body, Traits::HEAVY | Traits::HULL | Traits::NOISE)
                && span.log2_width() > span.log2_magnitude() + LOG2_RESOLVED
                && span.rounded(HARDWARE).is_bounded();
        let most = solver.effort().splits;
        let mut bisect = |solver: &mut Solver| locator.bisect(solver, whole.clone(), most);
        let coarse = match suits_hardware {
            true => solver.on_hardware(|it| Some(bisect(it))).unwrap_or_else(|| bisect(solver)),
            false => vec![(Course::Unclear, whole)],
        };
        for (course, ends) in coarse {
            match course {
                _ if solver.graph.stopped().is_some() => locator.push(course, ends),
                Course::On(_) => locator.push(course, ends),
                Course::Zero if solver.precision() == HARDWARE => locator.push(course, ends),
                Course::Zero if locator.settles_zero(solver, &ends) => {}
                _ if locator.settles(solver, &ends, true) => {}
                _ => locator.push(Course::Unclear, ends),
            }
        }
        let (count, mut from) = (locator.found.len(), panel.from.clone());
        let as_panel = |(number, (course, [_, end])): (usize, (Course, Ends))| {
            let to = match number == count {
                true => panel.to.clone(),
                false => Limit::within(end.rounded(solver.precision())),
            };
            (course, panel.part(&std::mem::replace(&mut from, to.clone()), &to))
        };
        (1..).zip(locator.found).map(as_panel).collect()
    }

    /// The exact signs of a switch that is linear with rational coefficients.
    fn linear_signs(self, solver: &mut Solver, panel: &Panel) -> Option<Vec<(Course, Panel)>> {
        let (Self { var, body, .. }, graph) = (self, &mut solver.graph);
        if graph.has(body, Traits::PARTIAL | Traits::JUMP) {
            return None;
        }
        let slope = graph.slope(body, var);
        let slope = graph.exact(slope).filter(|slope| !slope.is_zero())?;
        let offset = graph.substitute(body, var, Id::ZERO);
        let (rising, zero) = (slope.is_positive(), -graph.exact(offset)? / slope);
        let value = Interval::rational(&zero, solver.precision());
        let order = |limit: &Limit| match &limit.at.exact {
            Some(exact) => Some(zero.cmp(exact)),
            None if value.lt(limit.value()) => Some(Ordering::Less),
            None => limit.value().lt(&value).then_some(Ordering::Greater),
        };
        let [before, after] = [!rising, rising].map(Course::signed);
        Some(if order(&panel.from)?.is_le() {
            vec![(after, panel.clone())]
        } else if order(&panel.to)?.is_ge() {
            vec![(before, panel.clone())]
        } else {
            let zero = Limit::new(Constant { value, exact: Some(zero) });
            vec![(before, panel.part(&panel.from, &zero)), (after, panel.part(&zero, &panel.to))]
        })
    }
}

impl Locator {
    fn push(&mut self, course: Course, [from, to]: Ends) {
        match self.found.last_mut() {
            Some((last, [_, end])) if last.continues(&course) => *end = to,
            _ => self.found.push((course, [from, to])),
        }
    }

    /// Takes the stretches of a range, halving it while that finds zeros, up to `most` of them.
    fn bisect(&mut self, solver: &mut Solver, whole: Ends, most: usize) -> Vec<(Course, Ends)> {
        let (mut pending, mut patience) = (vec![whole], PATIENCE);
        while let Some(ends) = pending.pop() {
            let before = self.found.len();
            if self.settles(solver, &ends, false) {
                if self.found.len() > before + 1 && before < 2 * most {
                    patience = PATIENCE;
                }
                continue;
            }
            let [from, to] = ends;
            let middle = from.hull(&to).rounded(HARDWARE).midpoint();
            let is_inside = from.lt(&middle) && middle.lt(&to);
            if patience > 0 && is_inside && solver.graph.stopped().is_none() {
                patience -= 1;
                pending.extend([[middle.clone(), to], [from, middle]]);
            } else {
                self.push(Course::Unclear, [from, to]);
            }
        }
        std::mem::take(&mut self.found)
    }

    /// Notes what the switch does between two ends, if that can be told without halving. The last
    /// attempt takes Taylor forms too, and may call the switch tied.
    fn settles(&mut self, solver: &mut Solver, ends: &Ends, is_last: bool) -> bool {
        let (profile, span) = (self.profile, ends[0].hull(&ends[1]).rounded(solver.precision()));
        let value = profile.value_across(solver, &span);
        if !value.status.is_proved_or_assumed() {
            return false;
        } else if !value.range.contains_zero() {
            self.push(Course::signed(value.range.is_positive()), ends.clone());
            return true;
        }
        let mut survey = profile.survey(solver, &span, value);
        if is_last && survey.value.range.contains_zero() {
            local::sharpen(solver, profile, &span, &mut survey);
        }
        let (range, middle) = (&survey.value.range, &survey.middle.range);
        let is_heavy = solver.graph.has(profile.body, Traits::HEAVY);
        let side = if !range.contains_zero() {
            Side::of(range.is_positive())
        } else if let Some(slope) = survey.slope.as_ref().filter(|_| survey.is_monotone()) {
            return self.settles_monotone(solver, ends, slope);
        } else if (range.is_nonnegative() || range.is_nonpositive())
            && profile.across(solver, &span, |it| {
                local::vanishes_on_null_set(it, profile.body, Vars::of(profile.var))
            })
        {
            Side::of(range.is_nonnegative())
        } else if is_last
            && middle.contains_zero()
            && (range.log2_width() < solver.tolerance() - 3.0 || survey.is_blurred() || is_heavy)
            && SAMPLES.into_iter().all(|fraction| {
                profile.value_across(solver, &point_in(&span, fraction)).range.contains_zero()
            })
        {
            // The samples only steer: calling a switch tied is always sound.
            Side::Tie(range.clone())
        } else {
            return false;
        };
        self.push(Course::On(side), ends.clone());
        true
    }

    /// Narrows a zero that was found on hardware.
    fn settles_zero(&mut self, solver: &mut Solver, ends: &Ends) -> bool {
        let slope = solver.on_hardware(|it| self.profile.slope_across(it, &ends[0].hull(&ends[1])));
        slope.is_some_and(|it| !it.contains_zero() && self.settles_monotone(solver, ends, &it))
    }

    /// As [`Self::settles`], where the switch has this `slope`, which excludes 0.
    fn settles_monotone(&mut self, solver: &mut Solver, ends: &Ends, slope: &Interval) -> bool {
        let (profile, rising, [from, to]) = (self.profile, slope.is_positive(), ends);
        let (span, whole) = (from.hull(to).rounded(solver.precision()), ends.clone());
        let Some(zero) = profile.narrow(solver, &span, slope) else {
            let middle = profile.value_across(solver, &span.midpoint()).range;
            if !middle.contains_zero() {
                self.push(Course::signed(middle.is_positive()), whole);
            }
            return !middle.contains_zero();
        };
        // A switch that moves away from 0 as it leaves an end needs no cut there.
        let mut height = |end: &Interval| {
            let height = profile.value_across(solver, end).range;
            if rising { height } else { -height }
        };
        if !from.lt(&zero) && height(from).is_nonnegative() {
            self.push(Course::signed(rising), whole);
        } else if !zero.lt(to) && height(to).is_nonpositive() {
            self.push(Course::signed(!rising), whole);
        } else {
            // The zero takes in all of each end that it reaches, so that the cuts are in order.
            let [before, after] = [from.lt(&zero), zero.lt(to)].map(|it| it && from.lt(to));
            let start = if before { zero.lower().min(&to.lower()) } else { from.clone() };
            let end = if after { zero.upper().max(&from.upper()) } else { to.clone() };
            if before {
                self.push(Course::signed(!rising), [from.clone(), start.clone()]);
            }
            self.push(Course::Zero, [start, end.clone()]);
            if after {
                self.push(Course::signed(rising), [end, to.clone()]);
            }
        }
        true
    }
}
