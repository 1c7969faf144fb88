//! Suprema and their maximisers, by branch and bound.
//!
//! The candidates always cover every maximiser, for every value of the outer variables. The two
//! ends of [0, 1] are candidates of their own, so a span only has to cover interior maximisers,
//! at which 0 ∈ ∂f.

mod localised;
mod maximisers;
mod smooth;

use crate::graph::{Id, Split, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{EDGE_SPLITS, Solver, Status, Value, tightened, unsearched};
use crate::solve::local::{self, Profile, Survey};
use localised::Attempts;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// By how many bits a bound over a whole range may exceed that at one point, and still be used.
const SHARP_DEVIATION: f64 = 8.0;

/// A span that may hold a maximiser.
pub(super) struct Candidate {
    pub(super) span: Interval,
    pub(super) survey: Survey,
    /// The function, in a form that holds on the span.
    profile: Profile,
    /// The function may be undefined somewhere in the span, so it cannot be passed over.
    suspect: bool,
    /// Taylor forms have shown the function constant up to rounding, and would only do so again.
    level: bool,
}

impl Ord for Candidate {
    /// Suspects come first, the narrowest first so that a pole is found at once; then the highest.
    fn cmp(&self, other: &Self) -> Ordering {
        self.suspect.cmp(&other.suspect).then_with(|| {
            let narrower = || other.span.log2_width().total_cmp(&self.span.log2_width());
            let higher = || self.survey.value.range.cmp_upper(&other.survey.value.range);
            if self.suspect { narrower() } else { higher().then_with(narrower) }
        })
    }
}

crate::order::compared_by_ord!(Candidate);

pub(super) struct Search {
    /// The supremum is at least the lower end of this; its upper end is +∞.
    floor: Interval,
    pub(super) status: Status,
    splits: usize,
    attempts: Attempts,
}

impl Search {
    fn attain(&mut self, height: &Value) {
        self.status = self.status.and(height.status);
        if height.status.exists() {
            self.floor = self.floor.max(&height.range);
        }
    }

    pub(super) fn is_beaten(&self, candidate: &Candidate) -> bool {
        !candidate.suspect && candidate.survey.value.range.lt(&self.floor)
    }
}

impl Solver {
    pub(super) fn supremum(&mut self, var: Var, body: Id) -> Value {
        if let Some(value) = self.supremum_despite_cuts(var, body) {
            return value;
        }
        let (search, candidates) = self.search(var, body);
        match candidates.peek() {
            Some(top) if search.status.exists() => Value {
                range: tightened(&search.floor, &top.survey.value.range.below()),
                status: search.status,
            },
            _ => self.unbounded(search.status),
        }
    }

    /// If f − g is in D throughout, so is sup f − sup g. A cut recursion has no slopes, and the
    /// search is far quicker on a g that has.
    fn supremum_despite_cuts(&mut self, var: Var, body: Id) -> Option<Value> {
        let (Split { steady, deviation }, unit) = (self.graph.split_off_cuts(body)?, self.unit());
        let status = Some(self.evaluate_on(body, var, &unit).status).filter(|it| it.is_clean())?;
        let bound = self.evaluate_on(deviation, var, &unit).existing()?;
        let width = bound.log2_width();
        // A bound that is mostly overestimate may not shrink with the depth.
        let is_sharp = |at: &Interval| {
            self.evaluate_on(deviation, var, at).range.log2_width() > width - SHARP_DEVIATION
        };
        if !bound.is_bounded()
            || ![unit.lower(), unit.midpoint(), unit.upper()].iter().any(is_sharp)
        {
            return None;
        }
        let tolerance = (self.tolerance() - 1.0).max(width - 2.0);
        let top = self.with_tolerance(tolerance, |solver| solver.supremum(var, steady));
        top.status.is_clean().then(|| Value { range: top.range + bound, status })
    }

    /// Splits the highest candidate until the supremum is known to the tolerance.
    pub(super) fn search(&mut self, var: Var, body: Id) -> (Search, BinaryHeap<Candidate>) {
        let unit = self.unit();
        let profile = Profile::new(self, var, body, &unit);

        let (floor, spans) = self
            .on_hardware(|solver| solver.contenders(var, body))
            .unwrap_or_else(|| (Interval::entire(self.precision()), vec![unit.clone()]));
        let floor = floor.rounded(self.precision());
        let mut search =
            Search { floor, status: Status::Sure, splits: 0, attempts: Attempts::default() };
        let ends = [unit.lower(), unit.upper()].into_iter();
        let ends = ends.filter(|end| spans.iter().any(|span| span.meets(end) && !span.is_point()));
        let mut candidates = BinaryHeap::new();
        for span in ends.chain(spans.iter().cloned()) {
            let span = span.rounded(self.precision());
            candidates.extend(self.admit(&mut search, profile, span, None));
        }
        while search.status.exists()
            && let Some(top) = candidates.peek()
        {
            let gap = tightened(&top.survey.value.range, &search.floor).log2_width();
            let done = !top.suspect && (gap < self.tolerance() - 1.0 || top.survey.is_blurred());
            let Some(halves) = (!done).then(|| self.split(&mut search, top)).flatten() else {
                break;
            };
            candidates.pop();
            candidates.extend(halves.into_iter().flatten());
        }
        if candidates.peek().is_some_and(|top| top.suspect) {
            // The order put suspects first; what is left of them decides the status instead.
            candidates = candidates
                .into_iter()
                .map(|candidate| {
                    search.status = search.status.and(candidate.survey.value.status);
                    Candidate { suspect: false, ..candidate }
                })
                .collect();
        }
        (search, candidates)
    }

    /// A floor, and spans that hold every maximiser, if the function is proved to be defined.
    fn contenders(&mut self, var: Var, body: Id) -> Option<(Interval, Vec<Interval>)> {
        let (search, candidates) = self.search(var, body);
        let unbeaten = candidates.into_iter().filter(|candidate| !search.is_beaten(candidate));
        let spans = self.clusters(unbeaten.map(|candidate| candidate.span));
        (search.status.is_clean() && !spans.is_empty()).then_some((search.floor, spans))
    }

    /// What remains of a candidate's two halves, if it can be split.
    pub(super) fn split(
        &mut self,
        search: &mut Search,
        whole: &Candidate,
    ) -> Option<[Option<Candidate>; 2]> {
        let halves =
            self.halves(&whole.span, 0.0).filter(|_| !self.is_out_of_splits(search.splits))?;
        search.splits += 1;
        let level = whole.level.then_some(&whole.survey.value.range);
        let (status, Candidate { profile, span, suspect, .. }) = (search.status, whole);
        let local =
            if *suspect { None } else { self.localised(*profile, span, &mut search.attempts) };
        let halves = halves.map(|half| self.admit(search, local.unwrap_or(*profile), half, level));
        if self.graph.stopped().is_some() {
            // What was found in haste is worse than what was known.
            search.status = status;
            return None;
        }
        Some(halves)
    }

    /// The part of `span` that may hold a maximiser; `level` is the height of a level span around it.
    fn admit(
        &mut self,
        search: &mut Search,
        profile: Profile,
        mut span: Interval,
        level: Option<&Interval>,
    ) -> Option<Candidate> {
        // Newton's method on the slope is not worth its cost over an inner search.
        let derived = (!self.graph.has(profile.body, Traits::SEARCH))
            .then(|| profile.reshaped(self, profile.slope));
        loop {
            let value = profile.value_across(self, &span);
            if span.is_point() || matches!(value.status, Status::Undefined(_)) {
                search.attain(&value);
                let unit = self.unit();
                let rises = |slope: Interval| {
                    slope.is_positive() && span.lt(&unit.upper())
                        || slope.is_negative() && span.is_positive()
                };
                if value.status.exists() && profile.slope_across(self, &span).is_some_and(rises) {
                    return None;
                }
                let survey = Survey { middle: value.clone(), value, slope: None };
                return Some(Candidate { span, survey, profile, suspect: false, level: false });
            }
            let suspect = !value.status.exists()
                || search.splits < EDGE_SPLITS
                    && self.may_leave_domain(profile.var, profile.body, &span, value.status);
            if !suspect {
                search.status = search.status.and(unsearched(&span, value.status));
                if value.range.lt(&search.floor) {
                    return None;
                }
            }
            let mut survey = profile.survey(self, &span, value);
            search.attain(&survey.middle);
            if suspect {
                return Some(Candidate { span, survey, profile, suspect, level: false });
            } else if survey.is_monotone() || survey.value.range.lt(&search.floor) {
                return None;
            }
            let bend = derived.filter(|_| survey.slope.is_some()).and_then(|derived| {
                Some((
                    derived,
                    derived.slope_across(self, &span).filter(|bend| !bend.contains_zero())?,
                ))
            });
            let is_concave = bend.is_some();
            let narrowed = match bend {
                // Where f″ > 0 no interior point is a maximiser; where f″ < 0 only the zero of f′ is.
                Some((_, bend)) if bend.is_positive() => return None,
                Some((derived, bend)) => derived.narrow(self, &span, &bend)?,
                None => self.trim_to_ridge(search, profile, &span, &survey)?,
            };
            let is_resolved =
                narrowed.log2_width() < -f64::from(self.precision()) - 16.0 && !narrowed.is_point();
            if narrowed.log2_width() < span.log2_width() - 2.0
                && !(is_resolved && (survey.excess() < self.tolerance() || survey.is_blurred()))
                && self.graph.stopped().is_none()
            {
                span = narrowed;
                continue;
            }
            match level {
                Some(level) => survey.value.range = tightened(&survey.value.range, level),
                None if is_concave => {}
                None => local::sharpen(self, profile, &span, &mut survey),
            }
            let level =
                level.is_some() || span.log2_width() > -8.0 && survey.excess() < self.tolerance();
            return (!survey.is_monotone()).then_some(Candidate {
                span,
                survey,
                profile,
                suspect,
                level,
            });
        }
    }

    /// Cuts off the ends of a span where the function cannot reach the floor. With slopes in
    /// [s, S], f(x) ≤ f(l) + S·(x − l) and f(x) ≤ f(r) + s·(x − r). The floor is first raised to
    /// the value where these lines cross, which at a kink makes the convergence quadratic.
    fn trim_to_ridge(
        &mut self,
        search: &mut Search,
        profile: Profile,
        span: &Interval,
        survey: &Survey,
    ) -> Option<Interval> {
        let is_kink = |slope: &&Interval| {
            slope.is_bounded()
                && slope.lower().is_negative()
                && slope.upper().is_positive()
                && span.log2_width() < slope.log2_width().min(2.0) - 6.0
        };
        let Some(slope) = survey.slope.as_ref().filter(is_kink).filter(|_| !survey.is_blurred())
        else {
            return Some(span.clone());
        };
        let (left, right, rise, fall) = (span.lower(), span.upper(), slope.upper(), slope.lower());
        let [first, last] = [&left, &right]
            .map(|end| profile.value_across(self, end).existing().filter(Interval::is_bounded));
        let Some((first, last)) = first.zip(last) else { return Some(span.clone()) };
        let crossing = &left + &((&last - &first - &fall * &span.width()) / (&rise - &fall));
        if let Some(crossing) = crossing.midpoint().intersect(span) {
            let height = profile.value_across(self, &crossing);
            search.attain(&height);
        }
        let from = &left + &((&search.floor - &first) / rise);
        let to = &right + &((&search.floor - &last) / fall);
        span.intersect(&from)?.intersect(&to)
    }
}
