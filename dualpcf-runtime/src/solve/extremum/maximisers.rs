//! What a second function does at the maximisers of a first.

use super::localised::Localiser;
use super::objective::{Cell, centre, hull, size, volume};
use super::search::{Candidate, Search};
use crate::error::Shortfall;
use crate::graph::{Id, Traits};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::{self, Profile, Survey};
use crate::solve::root::{Expansions, Puncture};
use std::cmp::Ordering;

/// A cell this many bits narrower than the tolerance is not split for the second function's sake.
const FINEST_BITS: f64 = 10.0;

/// What is asked of the maximisers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// The hull of the second function over them.
    Hull,
    /// The hull of its limits along all maximising sequences, even those to a point that is left out.
    Limits,
    /// The hull, and the gaps between them too.
    Gaps,
}

/// A candidate, and what the second function does on it.
struct Probe {
    candidate: Candidate,
    what: Survey,
    /// The second function, in a form that holds on the candidate.
    form: Id,
}

impl Probe {
    fn is_height_settled(&self, solver: &Solver) -> bool {
        self.candidate.excess <= solver.tolerance() - 2.0 || self.candidate.is_blurred
    }

    /// Whether splitting can neither rule it out nor narrow what it contributes.
    fn is_settled(&self, solver: &Solver) -> bool {
        let tolerance = solver.tolerance() - 2.0;
        // The width of an exact set is no reason to stop short of its ends.
        let is_blurred = self.what.is_blurred() && !solver.graph.has(self.form, Traits::HULL);
        let is_sharp = if self.what.value.status.is_proved_or_assumed() {
            self.what.excess() <= tolerance || is_blurred
        } else {
            !self.what.middle.status.is_proved_or_assumed()
        };
        let is_finest = || size(&self.candidate.cell) < tolerance.min(0.0) - FINEST_BITS;
        self.is_height_settled(solver) && (is_sharp || is_finest())
    }
}

/// The candidates of a finished search, while they are narrowed down to the maximisers.
pub(super) struct Maximisers {
    search: Search,
    /// In one variable, the second function with its slope.
    profile: Option<Profile>,
    probes: Vec<Probe>,
    wanted: Wanted,
    expansions: Expansions,
}

impl Maximisers {
    /// Splits candidates until the hull of `what` over them is as narrow as it will get. There are none
    /// if the objective may be undefined.
    pub(super) fn locate(
        solver: &mut Solver,
        mut search: Search,
        mut what: Id,
        wanted: Wanted,
    ) -> Self {
        let mut fresh = std::mem::take(&mut search.queue).into_vec();
        fresh.retain(|candidate| !search.best.beats(&candidate.range));
        if search.is_exhausted() {
            fresh = fresh.into_iter().reduce(joined).into_iter().collect();
        } else {
            search.renew();
        }
        let profile = match search.objective.vars[..] {
            [var] => Some(Profile::new(solver, var, what, &solver.unit())),
            _ => None,
        };
        let (probes, expansions) = (Vec::new(), Expansions::default());
        let mut this = Self { search, profile, probes, wanted, expansions };
        let mut localiser = Localiser::default();
        while this.search.best.status.is_proved_or_assumed() {
            if let Some(why) = solver.graph.stopped().filter(|_| fresh.len() > 2) {
                this.search.best.status = Status::Doubtful(why);
                break;
            }
            this.take(solver, what, fresh);
            let Some((probe, parts)) = this.split(solver) else { return this };
            let local = profile.and_then(|profile| {
                let profile = profile.reshaped(solver, probe.form);
                localiser.localised(solver, profile, &probe.candidate.cell[0])
            });
            (what, fresh) = (local.map_or(probe.form, |local| local.body), parts);
        }
        this.probes.clear();
        this
    }

    /// The hull of the second function over the maximisers.
    pub(super) fn value(&self, solver: &Solver) -> Value {
        let searched = self.search.best.status;
        let Some(Value { range, status }) = self.hull() else { return solver.unbounded(searched) };
        let tie = if range.log2_width() > solver.tolerance() { Status::Tied } else { Status::Sure };
        Value { range, status: status.uncertain().and(searched).and(tie) }
    }

    /// Cells that hold all the maximisers, if the function is proved to be defined and to attain its
    /// supremum.
    pub(super) fn cells(
        solver: &mut Solver,
        search: Search,
    ) -> Option<impl Iterator<Item = Cell> + use<>> {
        let position = solver.graph.var(search.objective.vars[0]);
        let this = Self::locate(solver, search, position, Wanted::Gaps);
        this.value(solver).status.is_proved().then_some(())?;
        Some(this.probes.into_iter().map(|probe| probe.candidate.cell))
    }

    fn hull(&self) -> Option<Value> {
        let values = self.probes.iter().map(|probe| probe.what.value.clone());
        values
            .reduce(|a, b| Value { range: a.range.hull(&b.range), status: a.status.and(b.status) })
    }

    fn take(&mut self, solver: &mut Solver, form: Id, candidates: Vec<Candidate>) {
        for candidate in candidates {
            if !self.search.best.beats(&candidate.range) {
                let what = self.survey(solver, form, &candidate);
                self.probes.push(Probe { candidate, what, form });
            }
        }
        self.probes.retain(|probe| !self.search.best.beats(&probe.candidate.range));
    }

    /// Takes out a probe whose splitting may narrow the hull, and gives its parts.
    fn split(&mut self, solver: &mut Solver) -> Option<(Probe, Vec<Candidate>)> {
        let is_narrow = |hull: Interval| hull.log2_width() <= solver.tolerance();
        if self.hull().and_then(Value::proved_range).is_some_and(is_narrow) {
            return None;
        }
        let is_open = |probe: &Probe| !probe.is_height_settled(solver);
        let inner =
            (self.wanted == Wanted::Gaps).then(|| self.probes.iter().position(is_open)).flatten();
        let (index, parts) =
            self.decisive().into_iter().chain([inner]).flatten().find_map(|index| {
                let probe = Some(&self.probes[index]).filter(|probe| !probe.is_settled(solver))?;
                Some((index, self.search.split(solver, &probe.candidate)?))
            })?;
        Some((self.probes.swap_remove(index), parts))
    }

    /// The probes that can improve the hull: one that casts doubt on it, or else those at its ends.
    fn decisive(&self) -> [Option<usize>; 2] {
        let foremost = |counts: fn(&Probe) -> bool, order: fn(&Interval, &Interval) -> Ordering| {
            let ahead = |(_, a): &(usize, &Probe), (_, b): &(usize, &Probe)| {
                let smaller = || volume(&b.candidate.cell).total_cmp(&volume(&a.candidate.cell));
                order(&a.what.value.range, &b.what.value.range).then_with(smaller)
            };
            let probes = self.probes.iter().enumerate();
            probes.filter(|(_, probe)| counts(probe)).max_by(ahead).map(|(index, _)| index)
        };
        match foremost(
            |probe| !probe.what.value.status.is_proved_or_assumed(),
            |_, _| Ordering::Equal,
        ) {
            None => {
                [foremost(|_| true, Interval::cmp_upper), foremost(|_| true, |a, b| b.cmp_lower(a))]
            }
            doubtful => [doubtful, None],
        }
    }

    fn survey(&mut self, solver: &mut Solver, what: Id, candidate: &Candidate) -> Survey {
        let (cell, profile) = (&candidate.cell, self.profile.map(|it| it.reshaped(solver, what)));
        let Search { objective, best, .. } = &self.search;
        // The supremum may only be approached at a point that is left out, and has no maximiser then.
        if best.is_punctured && !objective.value_on(solver, cell).status.is_proved_or_assumed() {
            // Wherever the function is defined in the cell, this bounds `what`.
            let limits = profile.filter(|_| self.wanted == Wanted::Limits).and_then(|profile| {
                let what = solver.graph.guard(objective.body, what);
                Puncture::new(solver, &mut self.expansions, profile.var, what, &cell[0])?.hull()
            });
            let doubtful = solver.doubtful(Shortfall::Singular);
            let is_final = limits.is_none() && candidate.is_blurred;
            let value = limits.filter(Interval::is_bounded).map_or(doubtful, Value::sure);
            // A middle that exists lets the cell be split.
            let middle = if is_final { value.clone() } else { Value::sure(value.range.midpoint()) };
            return Survey { value, middle, slope: None };
        }
        let on = |solver: &mut Solver, cell: &[Interval]| match profile {
            Some(profile) => profile.value_across(solver, &cell[0]),
            None => objective.across(solver, cell, |solver| solver.evaluate(what)),
        };
        let value = on(solver, cell);
        let is_narrow = value.status.is_proved_or_assumed()
            && value.range.log2_width() <= solver.tolerance() - 2.0;
        let middle = match profile {
            _ if is_narrow || cell.iter().all(Interval::is_point) => value.clone(),
            None => on(solver, &centre(cell)),
            Some(profile) if solver.graph.has(what, Traits::SEARCH) => {
                profile.sample(solver, &cell[0])
            }
            Some(profile) => {
                let mut survey = profile.survey(solver, &cell[0], value);
                local::sharpen(solver, profile, &cell[0], &mut survey);
                return survey;
            }
        };
        Survey { value, middle, slope: None }
    }
}

/// One candidate that covers two, and is not to be split.
fn joined(a: Candidate, b: Candidate) -> Candidate {
    Candidate { cell: hull(&a.cell, &b.cell), range: a.range.hull(&b.range), ..a }
}
