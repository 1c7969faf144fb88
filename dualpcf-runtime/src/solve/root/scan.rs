//! Going through a range from one end until a zero is proved.

use super::fractions::simplest_in;
use super::poles::{factors, has_isolated_poles, is_never_zero};
use super::puncture::{Expansions, Puncture};
use crate::error::Shortfall;
use crate::graph::{Node, Traits};
use crate::number::Interval;
use crate::solve::evaluator::{EDGE_SPLITS, OFF_CENTRE, Solver, Status, Value, point_in};
use crate::solve::local::{self, Profile};

/// A scan takes the edges one after another, and leaves each at this width to have splits left.
const LOG2_EDGE_WIDTH: f64 = -64.0;

/// The end that a scan starts from.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::solve) enum End {
    Left,
    Right,
}

/// What a scan for the first zero found.
pub(in crate::solve) struct Scan {
    /// Holds the first zero, if there is one.
    pub(in crate::solve) zero: Option<Interval>,
    /// Whether there is one.
    pub(in crate::solve) proved: bool,
    /// The status of the function up to there.
    pub(in crate::solve) status: Status,
}

/// What is to be done with a span that has been examined.
enum Verdict {
    Done,
    Split,
    /// It may hold a zero, and splitting it would not tell.
    Keep,
}

struct Scanner<'a> {
    solver: &'a mut Solver,
    profile: Profile,
    /// Functions that have the zeros of the profile, where it may have multiple ones by its form.
    factors: Vec<Profile>,
    whole: &'a Interval,
    from: End,
    found: Scan,
    /// The sign of the last stretch without a zero, while the function is continuous since.
    positive: Option<bool>,
    edge_splits: usize,
    expansions: Expansions,
}

/// Searches a bounded range from one end, until a zero is proved.
pub(in crate::solve) fn scan(
    solver: &mut Solver,
    profile: Profile,
    whole: &Interval,
    from: End,
) -> Scan {
    let mut scanner = Scanner {
        factors: repeated_factors(solver, profile),
        solver,
        profile,
        whole,
        from,
        found: Scan { zero: None, proved: false, status: Status::Sure },
        positive: None,
        edge_splits: 0,
        expansions: Expansions::default(),
    };
    scanner.run();
    scanner.found
}

/// The factors of a function, unless it is just a multiple of one.
fn repeated_factors(solver: &mut Solver, profile: Profile) -> Vec<Profile> {
    let (graph, mut core) = (&solver.graph, profile.body);
    loop {
        core = match graph.node(core) {
            Node::Neg(a) | Node::Guard { value: a, .. } | Node::Div(a, ..) => a,
            Node::Mul(a, b) if !graph.depends(a, profile.var) => b,
            Node::Mul(a, b) if !graph.depends(b, profile.var) => a,
            _ => break,
        };
    }
    let factors = factors(graph, profile.body);
    let factors = factors.iter().filter(|_| !factors.contains(&core));
    factors.map(|&factor| profile.reshaped(solver, factor)).collect()
}

/// Whether a function has just one zero in `span`, perhaps at an end: it is strictly monotone there,
/// and the intermediate value theorem applies.
fn brackets(solver: &mut Solver, profile: Profile, span: &Interval) -> bool {
    profile.value_across(solver, span).status.is_proved_or_assumed()
        && profile.slope_across(solver, span).is_some_and(|slope| !slope.contains_zero())
        && {
            let [a, b] =
                [span.lower(), span.upper()].map(|end| profile.value_across(solver, &end).range);
            a.is_nonpositive() && b.is_nonnegative() || a.is_nonnegative() && b.is_nonpositive()
        }
}

impl Scanner<'_> {
    fn run(&mut self) {
        let (mut pending, mut splits) = (vec![self.whole.clone()], 0);
        while !self.found.proved
            && self.found.status.is_proved_or_assumed()
            && let Some(span) = pending.pop()
        {
            let value = self.profile.value_across(self.solver, &span);
            let verdict = match value.status {
                // Past a possible zero the function may not be needed.
                Status::Undefined(_) if self.found.zero.is_some() => {
                    self.note(value.status.uncertain())
                }
                Status::Undefined(_) => self.note(value.status),
                Status::Doubtful(why) => self.examine_doubtful(&span, why),
                Status::Assumed(..) if self.may_leave_domain(&span) => Verdict::Split,
                _ => self.examine(&span, value.clone()),
            };
            let halves = match verdict {
                Verdict::Done => continue,
                Verdict::Keep => None,
                Verdict::Split => self.solver.halves(&span, self.whole.log2_width()),
            };
            match halves.filter(|_| !self.solver.is_out_of_splits(splits)) {
                Some([left, right]) => {
                    splits += 1;
                    let is_forward = self.from == End::Left;
                    pending.extend(if is_forward { [right, left] } else { [left, right] });
                }
                None => self.keep(&span, value.status),
            }
        }
    }

    /// Takes on the status of a stretch that the answer depends on.
    fn note(&mut self, status: Status) -> Verdict {
        if status != Status::Tied {
            self.found.status = self.found.status.and(status);
        }
        Verdict::Done
    }

    fn include(&mut self, span: &Interval) {
        let zero = &mut self.found.zero;
        *zero = Some(zero.as_ref().map_or_else(|| span.clone(), |zero| zero.hull(span)));
    }

    /// Notes a stretch on which the function is never 0, and has the sign of `height`. A change of
    /// sign proves a zero, by the intermediate value theorem.
    fn pass(&mut self, height: &Interval) -> Verdict {
        let positive = (!height.contains_zero()).then(|| height.is_positive());
        let changes = self.positive.zip(positive).is_some_and(|(before, now)| before != now);
        self.found.proved |= self.found.zero.is_some() && changes;
        self.positive = positive;
        Verdict::Done
    }

    fn start_of(&self, span: &Interval) -> Interval {
        if self.from == End::Left { span.lower() } else { span.upper() }
    }

    /// Whether splitting may tell on which side of an edge an argument is. It cannot if a typical
    /// point is as unclear.
    fn may_leave_domain(&mut self, span: &Interval) -> bool {
        self.edge_splits += 1;
        let Profile { var, body, .. } = self.profile;
        self.edge_splits <= EDGE_SPLITS
            && span.log2_width() > self.whole.log2_width() + LOG2_EDGE_WIDTH
            && self.solver.halves(span, self.whole.log2_width()).is_some()
            && !self.solver.with_tolerance(f64::INFINITY, |solver| {
                solver.evaluate_on(body, var, &point_in(span, OFF_CENTRE)).status.is_assumed()
            })
    }

    /// Passes over a span with poles and no zero, if it is one.
    fn examine_doubtful(&mut self, span: &Interval, why: Shortfall) -> Verdict {
        let Profile { var, body, .. } = self.profile;
        let is_clear = |solver: &mut Solver| {
            is_never_zero(solver, body) && has_isolated_poles(solver, &[var], body)
                || Puncture::new(solver, &mut self.expansions, var, body, span)
                    .is_some_and(|it| it.excludes_zero())
        };
        if why == Shortfall::Singular && self.profile.across(self.solver, span, is_clear) {
            self.positive = None;
            return Verdict::Done;
        }
        // A pole at the start may be a single point; any other doubt there cannot be got past.
        let start = self.start_of(span);
        let sample = if why == Shortfall::Singular { &point_in(span, OFF_CENTRE) } else { &start };
        let mut status = |point| self.profile.value_across(self.solver, point).status;
        let is_stuck =
            matches!(status(sample), Status::Doubtful(_)) && !status(&start).is_proved_or_assumed();
        if is_stuck { Verdict::Keep } else { Verdict::Split }
    }

    /// Deals with a span on which the function exists, if it can.
    fn examine(&mut self, span: &Interval, value: Value) -> Verdict {
        self.note(value.status);
        if !value.range.contains_zero() {
            return self.pass(&value.range);
        }
        let (profile, value) = self.only_vanishing_factor(span).unwrap_or((self.profile, value));
        let mut survey = profile.survey(self.solver, span, value);
        if survey.value.range.contains_zero() {
            local::sharpen(self.solver, profile, span, &mut survey);
        }
        let zero = match &survey.slope {
            _ if !survey.value.range.contains_zero() => None,
            Some(slope) if survey.is_monotone() => profile.narrow(self.solver, span, slope),
            _ if survey.value.range.is_zero() => Some(self.start_of(span)),
            _ if survey.is_blurred() => return Verdict::Keep,
            _ => return Verdict::Split,
        };
        match zero {
            None if profile.body == self.profile.body => return self.pass(&survey.middle.range),
            None => self.positive = None,
            Some(zero) => {
                self.include(&zero);
                self.found.proved = self.isolate(profile, span) || self.vanishes_in(&zero);
            }
        }
        Verdict::Done
    }

    fn only_vanishing_factor(&mut self, span: &Interval) -> Option<(Profile, Value)> {
        let values =
            self.factors.iter().map(|&factor| (factor, factor.value_across(self.solver, span)));
        let mut vanishing = values.filter(|(_, value)| value.range.contains_zero());
        vanishing.next().filter(|_| vanishing.next().is_none())
    }

    /// Whether `profile` has just one zero near those found up to the end of `span`. It may lie
    /// beyond that end, and is then included.
    fn isolate(&mut self, profile: Profile, span: &Interval) -> bool {
        let zero = self.found.zero.as_ref();
        let near = zero.and_then(|zero| self.solver.padded(zero).intersect(self.whole));
        let Some(near) = near.filter(|near| brackets(self.solver, profile, near)) else {
            return false;
        };
        let is_scanned = match self.from {
            End::Left => near.cmp_upper(span).is_le(),
            End::Right => near.cmp_lower(span).is_ge(),
        };
        if !is_scanned || profile.body != self.profile.body {
            let status = self.profile.value_across(self.solver, &near).status;
            if !status.is_proved_or_assumed() {
                return false;
            }
            self.note(status);
            let slope =
                profile.slope_across(self.solver, &near).filter(|slope| !slope.contains_zero());
            let zero = slope.and_then(|slope| profile.narrow(self.solver, &near, &slope));
            self.include(&zero.unwrap_or(near));
        }
        true
    }

    /// Counts a span that can be neither cleared nor split as a possible zero.
    fn keep(&mut self, span: &Interval, status: Status) {
        self.include(span);
        self.note(status);
        if !status.is_proved_or_assumed() {
            return;
        }
        if !self.is_continuous(span) {
            self.positive = None;
        }
        self.found.proved = self.vanishes_in(span)
            || (0..self.factors.len()).any(|index| self.isolate(self.factors[index], span));
    }

    /// Whether the function, which exists on `span`, is proved to be continuous there.
    fn is_continuous(&mut self, span: &Interval) -> bool {
        let (solver, profile) = (&mut *self.solver, self.profile);
        solver.graph.is_single(profile.body) && {
            let guarded = solver.graph.continuous(profile.body, profile.var);
            profile.across(solver, span, |solver| solver.evaluate(guarded)).status.is_proved()
        } || profile.slope_across(solver, span).is_some()
    }

    /// Whether the function is exactly 0 at an end of `span`, or at a simple fraction in it.
    fn vanishes_in(&mut self, span: &Interval) -> bool {
        let (solver, profile) = (&mut *self.solver, self.profile);
        let is_zero = |value: Value| value.status.is_proved() && value.range.is_zero();
        [span.lower(), span.upper()].iter().any(|end| is_zero(profile.value_across(solver, end)))
            || !solver.graph.has(profile.body, Traits::HEAVY)
                && simplest_in(span).is_some_and(|point| {
                    let point = solver.graph.constant(point);
                    let there = solver.graph.substitute(profile.body, profile.var, point);
                    is_zero(solver.evaluate(there))
                })
    }
}
