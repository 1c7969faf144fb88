//! Suprema and their maximisers, by branch and bound.
//!
//! The candidates always cover every maximiser, for every value of the outer variables. The two
//! ends of [0, 1] are candidates of their own, so a span only has to cover interior maximisers,
//! at which 0 ∈ ∂f.

use super::profile::{Profile, Survey, tightened};
use super::{Solver, Status, Value};
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A span in which an argument may be over the edge of its domain is searched down to this width.
const LOG2_EDGE_WIDTH: f64 = -20.0;

/// A span that may hold a maximiser.
struct Candidate {
    span: Interval,
    survey: Survey,
    /// The function may be undefined somewhere in the span, so it cannot be passed over.
    suspect: bool,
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

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

struct Search {
    profile: Profile,
    /// The derivative's profile, where Newton's method on it is worth the cost.
    derived: Option<Profile>,
    /// The supremum is at least the lower end of this; its upper end is +∞.
    floor: Interval,
    status: Status,
    splits: usize,
}

impl Search {
    fn attain(&mut self, height: &Value) {
        self.status = self.status.and(height.status);
        if height.status.exists() {
            self.floor = self.floor.max(&height.range);
        }
    }

    fn is_beaten(&self, candidate: &Candidate) -> bool {
        !candidate.suspect && candidate.survey.value.range.lt(&self.floor)
    }
}

/// A candidate, and what another function does on it.
struct Probe {
    candidate: Candidate,
    what: Survey,
}

impl Solver {
    pub(super) fn supremum(&mut self, var: Var, body: Id) -> Value {
        let (search, candidates) = self.search(var, body);
        match candidates.peek() {
            Some(top) if search.status.exists() => Value {
                range: tightened(&search.floor, &top.survey.value.range.below()),
                status: search.status,
            },
            _ => self.unbounded(search.status),
        }
    }

    /// The hull of `what` over the maximisers of `body`.
    pub(super) fn at_maximisers(&mut self, var: Var, body: Id, what: Id) -> Value {
        let (mut search, candidates) = self.search(var, body);
        if !search.status.exists() {
            return self.unbounded(search.status);
        }
        let what = self.profile(var, what, &self.unit());
        let live: Vec<_> =
            candidates.into_iter().filter(|candidate| !search.is_beaten(candidate)).collect();
        let mut probes: Vec<_> =
            live.into_iter().map(|candidate| self.probe(what, candidate)).collect();
        loop {
            probes.retain(|probe| !search.is_beaten(&probe.candidate));
            let values = probes.iter().map(|probe| probe.what.value.clone());
            let hull = values.reduce(|a, b| Value {
                range: a.range.hull(&b.range),
                status: a.status.and(b.status),
            });
            let Some(hull) = hull.filter(|_| search.status.exists()) else {
                return self.unbounded(search.status);
            };
            let hull = Value { status: hull.status.uncertain().and(search.status), ..hull };
            if hull.status.exists() && hull.range.log2_width() <= self.tolerance {
                return hull;
            }
            // Only the probes that hold an end of the hull, or cast doubt on it, can improve it.
            let ranges =
                |a: &usize, b: &usize| (&probes[*a].what.value.range, &probes[*b].what.value.range);
            let narrowest = |a: &usize, b: &usize| {
                probes[*b]
                    .candidate
                    .span
                    .log2_width()
                    .total_cmp(&probes[*a].candidate.span.log2_width())
            };
            let doubtful = (0..probes.len())
                .filter(|&k| !probes[k].what.value.status.exists())
                .max_by(narrowest);
            let highest = (0..probes.len()).max_by(|a, b| {
                Interval::cmp_upper(ranges(a, b).0, ranges(a, b).1).then(narrowest(a, b))
            });
            let lowest = (0..probes.len()).max_by(|a, b| {
                Interval::cmp_lower(ranges(a, b).1, ranges(a, b).0).then(narrowest(a, b))
            });
            let choices = if doubtful.is_some() { [doubtful, None] } else { [highest, lowest] };
            let next = choices.into_iter().flatten().find_map(|k| {
                let halves = self.halves(&probes[k].candidate.span, 0.0)?;
                (!self.is_settled(what, &probes[k])).then_some((k, halves))
            });
            let Some((k, halves)) = next.filter(|_| !self.is_spent(search.splits)) else {
                return hull.and(Status::Tied);
            };
            search.splits += 1;
            probes.swap_remove(k);
            for half in halves {
                let candidate = self.admit(&mut search, half);
                probes.extend(candidate.map(|candidate| self.probe(what, candidate)));
            }
        }
    }

    fn probe(&mut self, what: Profile, candidate: Candidate) -> Probe {
        let value = self.value_across(what, &candidate.span);
        let what = if value.range.log2_width() <= self.tolerance - 2.0 && value.status.exists()
            || candidate.span.is_point()
        {
            Survey { middle: value.clone(), value, slope: None }
        } else if self.graph.has(what.body, Traits::SEARCH) {
            Survey {
                middle: self.value_across(what, &candidate.span.midpoint()),
                value,
                slope: None,
            }
        } else {
            self.survey(what, &candidate.span, value)
        };
        Probe { candidate, what }
    }

    /// Whether splitting a probe can neither rule it out nor narrow what it contributes.
    fn is_settled(&self, what: Profile, Probe { candidate, what: survey }: &Probe) -> bool {
        let tolerance = self.tolerance - 2.0;
        // The width of an exact set is no reason to stop short of its ends.
        let blurred = survey.is_blurred() && !self.graph.has(what.body, Traits::HULL);
        let exists = survey.value.status.exists();
        let what_settled = if exists {
            survey.excess() <= tolerance || blurred
        } else {
            !survey.middle.status.exists()
        };
        let height_settled =
            candidate.survey.excess() <= tolerance || candidate.survey.is_blurred();
        height_settled && (what_settled || candidate.span.log2_width() < tolerance.min(0.0) - 10.0)
    }

    /// Splits the highest candidate until the supremum is known to the tolerance.
    fn search(&mut self, var: Var, body: Id) -> (Search, BinaryHeap<Candidate>) {
        let unit = self.unit();
        let profile = self.profile(var, body, &unit);
        let derived = (!self.graph.has(body, Traits::SEARCH)).then(|| self.derived(profile));
        let floor = Interval::entire(self.precision());
        let mut search = Search { profile, derived, floor, status: Status::Sure, splits: 0 };
        let spans = [unit.lower(), unit.upper(), unit];
        let mut candidates: BinaryHeap<_> =
            spans.into_iter().filter_map(|span| self.admit(&mut search, span)).collect();
        while search.status.exists()
            && let Some(top) = candidates.peek()
        {
            let gap = tightened(&top.survey.value.range, &search.floor).log2_width();
            let done = !top.suspect && (gap < self.tolerance - 1.0 || top.survey.is_blurred());
            let Some(halves) =
                self.halves(&top.span, 0.0).filter(|_| !done && !self.is_spent(search.splits))
            else {
                break;
            };
            search.splits += 1;
            candidates.pop();
            for half in halves {
                candidates.extend(self.admit(&mut search, half));
            }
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

    /// The part of `span` that may hold a maximiser.
    fn admit(&mut self, search: &mut Search, mut span: Interval) -> Option<Candidate> {
        let profile = search.profile;
        loop {
            let value = self.value_across(profile, &span);
            if span.is_point() || matches!(value.status, Status::Undefined(_)) {
                search.attain(&value);
                let unit = self.unit();
                let rises = |slope: Interval| {
                    slope.is_positive() && span.lt(&unit.upper())
                        || slope.is_negative() && span.is_positive()
                };
                if value.status.exists() && self.slope_across(profile, &span).is_some_and(rises) {
                    return None;
                }
                let survey = Survey { middle: value.clone(), value, slope: None };
                return Some(Candidate { span, survey, suspect: false });
            }
            let unsearched_edge = value.status == Status::Edge
                && search.status != Status::Edge
                && span.log2_width() > LOG2_EDGE_WIDTH;
            let suspect = unsearched_edge || !value.status.exists();
            if !suspect && value.range.lt(&search.floor) {
                return None;
            }
            let mut survey = self.survey(profile, &span, value);
            search.attain(&survey.middle);
            if suspect {
                return Some(Candidate { span, survey, suspect });
            } else if survey.is_monotone() || survey.value.range.lt(&search.floor) {
                return None;
            }
            let bend = search.derived.filter(|_| survey.slope.is_some()).and_then(|derived| {
                Some((
                    derived,
                    self.slope_across(derived, &span).filter(|bend| !bend.contains_zero())?,
                ))
            });
            let Some((derived, bend)) = bend else {
                self.sharpen(profile, &span, &mut survey);
                return (!survey.is_monotone()).then_some(Candidate { span, survey, suspect });
            };
            // Where f″ > 0 no interior point is a maximiser; where f″ < 0 only the zero of f′ is.
            let critical =
                if bend.is_positive() { None } else { self.narrow(derived, &span, &bend) }?;
            if critical.log2_width() > span.log2_width() - 2.0
                || survey.excess() < self.tolerance - f64::from(self.precision())
            {
                return Some(Candidate { span, survey, suspect });
            }
            span = critical;
        }
    }
}
