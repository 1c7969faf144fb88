//! Bounds in one variable, where Taylor forms and local forms of inner searches apply.
//!
//! The two ends of [0, 1] are candidates of their own, so a span only has to cover interior
//! maximisers, at which 0 ∈ ∂f.

use super::localised::Localiser;
use super::objective::{Cell, Objective};
use super::search::{Candidate, Incumbent, Note, Strategy};
use crate::graph::Traits;
use crate::number::Interval;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in, tightened};
use crate::solve::local::{self, Profile, Survey};
use crate::solve::root::{Expansions, Puncture, Summit};
use std::slice::from_ref;

/// A function that varies by less than the tolerance on a span wider than this is taken as level.
const LOG2_LEVEL_WIDTH: f64 = -8.0;

/// The function, as it is known on a span.
#[derive(Clone, Copy)]
struct Form {
    profile: Profile,
    /// Taylor forms have shown it constant up to rounding, and would only do so again.
    is_level: bool,
}

pub(super) struct Line {
    forms: Vec<Form>,
    localiser: Localiser,
    expansions: Expansions,
}

impl Strategy for Line {
    fn admit(&mut self, solver: &mut Solver, best: &mut Incumbent, cell: Cell) -> Vec<Candidate> {
        let ends = [solver.int(0), solver.int(1)].into_iter();
        let spans = ends.filter(|end| cell[0].meets(end) && !cell[0].is_point());
        let spans = spans.chain([cell[0].clone()]);
        spans.filter_map(|span| self.contract(solver, best, 0, span, None)).collect()
    }

    fn split(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        whole: &Candidate,
    ) -> Option<Vec<Candidate>> {
        let (span, mut index) = (&whole.cell[0], whole.note.form);
        let (halves, form) = (solver.halves(span, 0.0)?, self.forms[index]);
        if let Some(profile) = self.localiser.localised(solver, form.profile, span) {
            index = self.add(Form { profile, ..form });
        }
        let level = form.is_level.then_some(&whole.range);
        let parts =
            halves.into_iter().filter_map(|half| self.contract(solver, best, index, half, level));
        Some(parts.collect())
    }
}

impl Line {
    pub(super) fn new(solver: &mut Solver, objective: &Objective) -> Self {
        let profile = Profile::new(solver, objective.vars[0], objective.body, &solver.unit());
        Self {
            forms: vec![Form { profile, is_level: false }],
            localiser: Localiser::default(),
            expansions: Expansions::default(),
        }
    }

    fn add(&mut self, form: Form) -> usize {
        self.forms.push(form);
        self.forms.len() - 1
    }

    /// The part of `span` that may hold a maximiser; `level` is the height of a level span around it.
    fn contract(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        mut form: usize,
        mut span: Interval,
        level: Option<&Interval>,
    ) -> Option<Candidate> {
        let profile = self.forms[form].profile;
        // Newton's method on the slope is not worth its cost over an inner search.
        let derived = (!solver.graph.has(profile.body, Traits::SEARCH))
            .then(|| profile.reshaped(solver, profile.slope));
        loop {
            let value = profile.value_across(solver, &span);
            if span.is_point() {
                return at_point(solver, best, profile, &span, value)
                    .map(|it| candidate(span, it, form));
            } else if let Status::Undefined(_) = value.status {
                best.status = best.status.and(value.status);
                return None;
            } else if best.beats(&value.range) {
                return None;
            } else if best.is_punctured
                && !value.status.is_proved_or_assumed()
                && let Some(puncture) =
                    Puncture::new(solver, &mut self.expansions, profile.var, profile.body, &span)
            {
                let Summit { range, is_limit: is_blurred, place } =
                    puncture.summit(solver, &mut self.expansions)?;
                best.attain(&[span.midpoint()], &Value::sure(range.clone()));
                let (cell, excess) = (vec![tightened(&span, &place)], range.log2_width());
                let note = Note { form, ..Note::default() };
                return Some(Candidate { cell, range, excess, is_blurred, note });
            }
            let mut survey = surveyed(solver, best, profile, &span, value);
            if survey.is_monotone() || best.beats(&survey.value.range) {
                return None;
            }
            let bend = derived.filter(|_| survey.slope.is_some()).and_then(|derived| {
                let bend = derived.slope_across(solver, &span)?;
                (!bend.contains_zero()).then_some((derived, bend))
            });
            let is_concave = bend.is_some();
            let narrowed = match bend {
                // Where f″ > 0 no interior point is a maximiser; where f″ < 0 only the zero of f′ is.
                Some((_, bend)) if bend.is_positive() => return None,
                Some((derived, bend)) => derived.narrow(solver, &span, &bend)?,
                None => trim_to_ridge(solver, best, profile, &span, &survey)?,
            };
            let is_resolved = narrowed.log2_width() < -f64::from(solver.precision()) - 16.0
                && !narrowed.is_point()
                && (survey.excess() < solver.tolerance() || survey.is_blurred());
            if narrowed.log2_width() < span.log2_width() - 2.0
                && !is_resolved
                && solver.graph.stopped().is_none()
            {
                span = narrowed;
                continue;
            }
            match level {
                Some(level) => survey.value.range = tightened(&survey.value.range, level),
                None if is_concave => {}
                None => local::sharpen(solver, profile, &span, &mut survey),
            }
            let is_wide = span.log2_width() > LOG2_LEVEL_WIDTH;
            if level.is_none() && is_wide && survey.excess() < solver.tolerance() {
                form = self.add(Form { profile, is_level: true });
            }
            return (!survey.is_monotone()).then(|| candidate(span, survey, form));
        }
    }
}

fn candidate(span: Interval, survey: Survey, form: usize) -> Candidate {
    let (excess, is_blurred) = (survey.excess(), survey.is_blurred());
    let note = Note { form, ..Note::default() };
    Candidate { cell: vec![span], range: survey.value.range, excess, is_blurred, note }
}

/// The survey of a single point, unless the function is higher beside it or has no value there.
fn at_point(
    solver: &mut Solver,
    best: &mut Incumbent,
    profile: Profile,
    point: &Interval,
    value: Value,
) -> Option<Survey> {
    best.attain(from_ref(point), &value);
    let is_below_one = point.lt(&solver.int(1));
    let rises = |slope: Interval| {
        slope.is_positive() && is_below_one || slope.is_negative() && point.is_positive()
    };
    let is_ruled_out = matches!(value.status, Status::Undefined(_))
        || value.status.is_proved_or_assumed()
            && profile.slope_across(solver, point).is_some_and(rises);
    (!is_ruled_out).then(|| Survey { middle: value.clone(), value, slope: None })
}

/// Surveys a span, and raises the floor to the value in its middle.
fn surveyed(
    solver: &mut Solver,
    best: &mut Incumbent,
    profile: Profile,
    span: &Interval,
    value: Value,
) -> Survey {
    let (mut survey, mut point) = (profile.survey(solver, span, value), span.midpoint());
    if best.is_punctured && !survey.middle.status.is_proved_or_assumed() {
        point = point_in(span, OFF_CENTRE);
        survey.middle = profile.value_across(solver, &point);
    }
    best.attain(from_ref(&point), &survey.middle);
    survey
}

/// Cuts off the ends of a span where the function cannot reach the floor. With slopes in [s, S],
/// f(x) ≤ f(l) + S·(x − l) and f(x) ≤ f(r) + s·(x − r). The floor is first raised to the value
/// where these lines cross, which at a kink makes the convergence quadratic.
fn trim_to_ridge(
    solver: &mut Solver,
    best: &mut Incumbent,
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
    let Some(slope) = survey.slope.as_ref().filter(is_kink).filter(|_| !survey.is_blurred()) else {
        return Some(span.clone());
    };
    let (left, right, rise, fall) = (span.lower(), span.upper(), slope.upper(), slope.lower());
    let [first, last] = [&left, &right]
        .map(|end| profile.value_across(solver, end).proved_range().filter(Interval::is_bounded));
    let Some((first, last)) = first.zip(last) else { return Some(span.clone()) };
    let crossing = &left + &((&last - &first - &fall * &span.width()) / (&rise - &fall));
    if let Some(crossing) = crossing.midpoint().intersect(span) {
        let height = profile.value_across(solver, &crossing);
        best.attain(from_ref(&crossing), &height);
    }
    let from = &left + &((&best.floor - &first) / rise);
    let to = &right + &((&best.floor - &last) / fall);
    span.intersect(&from)?.intersect(&to)
}
