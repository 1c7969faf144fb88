//! What a second function does at the maximisers of a first.

use super::localised::Attempts;
use super::{Candidate, Search};
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::{self, Profile, Survey};
use std::cmp::Ordering;

/// A candidate, and what the second function does on it.
struct Probe {
    candidate: Candidate,
    what: Survey,
    /// The second function, in a form that holds on the candidate.
    profile: Profile,
}

fn hull(probes: &[Probe]) -> Option<Value> {
    let values = probes.iter().map(|probe| probe.what.value.clone());
    values.reduce(|a, b| Value { range: a.range.hull(&b.range), status: a.status.and(b.status) })
}

/// The probes that can improve the hull: one that casts doubt on it, or else those at its ends.
fn decisive(probes: &[Probe]) -> [Option<usize>; 2] {
    let foremost = |counts: fn(&Probe) -> bool, order: fn(&Interval, &Interval) -> Ordering| {
        let ahead = |(_, a): &(usize, &Probe), (_, b): &(usize, &Probe)| {
            let narrower =
                || b.candidate.span.log2_width().total_cmp(&a.candidate.span.log2_width());
            order(&a.what.value.range, &b.what.value.range).then_with(narrower)
        };
        probes
            .iter()
            .enumerate()
            .filter(|(_, probe)| counts(probe))
            .max_by(ahead)
            .map(|(index, _)| index)
    };
    match foremost(|probe| !probe.what.value.status.exists(), |_, _| Ordering::Equal) {
        None => {
            [foremost(|_| true, Interval::cmp_upper), foremost(|_| true, |a, b| b.cmp_lower(a))]
        }
        doubtful => [doubtful, None],
    }
}

impl Solver {
    /// The hull of `what` over the maximisers of `body`.
    pub(in crate::solve) fn at_maximisers(&mut self, var: Var, body: Id, what: Id) -> Value {
        let (search, probes) = self.locate(var, body, what, false);
        let Some(Value { range, status }) = hull(&probes) else {
            return self.unbounded(search.status);
        };
        let tie = if range.log2_width() > self.tolerance() { Status::Tied } else { Status::Sure };
        Value { range, status: status.uncertain().and(search.status).and(tie) }
    }

    /// Separate ranges that hold all the maximisers of `body`, in order.
    pub(super) fn maximisers(&mut self, var: Var, body: Id) -> Option<Vec<Interval>> {
        let position = self.graph.var(var);
        let (_, probes) = self.locate(var, body, position, true);
        let spans = self.clusters(probes.into_iter().map(|probe| probe.candidate.span));
        (!spans.is_empty()).then_some(spans)
    }

    /// Splits candidates until the hull of `what` over them is as narrow as it will get, and with `gaps`
    /// also those inside the hull. There are none if `body` may be undefined.
    fn locate(&mut self, var: Var, body: Id, what: Id, gaps: bool) -> (Search, Vec<Probe>) {
        let (mut search, candidates) = self.search(var, body);
        let (mut what, mut attempts) =
            (Profile::new(self, var, what, &self.unit()), Attempts::default());
        let (mut fresh, mut probes) = (candidates.into_vec(), Vec::new());
        while search.status.exists() {
            if let Some(why) = self.graph.stopped().filter(|_| fresh.len() > 2) {
                search.status = Status::Doubtful(why);
                break;
            }
            let live = fresh.drain(..).filter(|candidate| !search.is_beaten(candidate));
            probes.extend(live.map(|candidate| self.probe(what, candidate)));
            probes.retain(|probe: &Probe| !search.is_beaten(&probe.candidate));
            if hull(&probes)
                .and_then(Value::existing)
                .is_some_and(|hull| hull.log2_width() <= self.tolerance())
            {
                return (search, probes);
            }
            let is_open = |probe: &Probe| !self.is_height_settled(&probe.candidate);
            let inner = gaps.then(|| probes.iter().position(is_open)).flatten();
            let split = decisive(&probes).into_iter().chain([inner]).flatten().find_map(|index| {
                let probe = Some(&probes[index]).filter(|probe| !self.is_settled(probe))?;
                Some((index, self.split(&mut search, &probe.candidate)?))
            });
            let Some((index, halves)) = split else { return (search, probes) };
            let Probe { candidate, profile, .. } = probes.swap_remove(index);
            what = self.localised(profile, &candidate.span, &mut attempts).unwrap_or(profile);
            fresh.extend(halves.into_iter().flatten());
        }
        (search, Vec::new())
    }

    fn probe(&mut self, profile: Profile, candidate: Candidate) -> Probe {
        let (value, span) = (profile.value_across(self, &candidate.span), &candidate.span);
        let is_narrow = value.status.exists() && value.range.log2_width() <= self.tolerance() - 2.0;
        let what = if is_narrow || span.is_point() {
            Survey { middle: value.clone(), value, slope: None }
        } else if self.graph.has(profile.body, Traits::SEARCH) {
            Survey { middle: profile.sample(self, span), value, slope: None }
        } else {
            let mut survey = profile.survey(self, span, value);
            local::sharpen(self, profile, span, &mut survey);
            survey
        };
        Probe { candidate, what, profile }
    }

    /// Whether splitting a probe can neither rule it out nor narrow what it contributes.
    fn is_settled(&self, Probe { candidate, what: survey, profile }: &Probe) -> bool {
        let tolerance = self.tolerance() - 2.0;
        // The width of an exact set is no reason to stop short of its ends.
        let blurred = survey.is_blurred() && !self.graph.has(profile.body, Traits::HULL);
        let what_settled = if survey.value.status.exists() {
            survey.excess() <= tolerance || blurred
        } else {
            !survey.middle.status.exists()
        };
        self.is_height_settled(candidate)
            && (what_settled || candidate.span.log2_width() < tolerance.min(0.0) - 10.0)
    }

    fn is_height_settled(&self, Candidate { survey, .. }: &Candidate) -> bool {
        survey.excess() <= self.tolerance() - 2.0 || survey.is_blurred()
    }
}
