//! The first zero of a function.

use crate::error::{Premise, Shortfall};
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{EDGE_SPLITS, Solver, Status, Value, tightened, unsearched};
use crate::solve::local::{self, Profile};

/// The end that a scan starts from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Left,
    Right,
}

/// What a scan for the first zero found.
pub(super) struct Scan {
    from: End,
    /// Holds the first zero, if there is one.
    pub(super) zero: Option<Interval>,
    /// Whether there is one.
    pub(super) proved: bool,
    /// The status of the function up to there.
    pub(super) status: Status,
    /// The sign of the last stretch without a zero, while the function is continuous since.
    positive: Option<bool>,
    /// Whether a negative and a positive stretch were passed. If the function only jumps between
    /// them, it cannot be told from 0 there at any precision.
    signs: [bool; 2],
}

impl Scan {
    fn include(&mut self, span: &Interval) {
        self.zero = Some(self.zero.as_ref().map_or_else(|| span.clone(), |zero| zero.hull(span)));
    }

    /// Notes a stretch without a zero. A change of sign proves one, by the intermediate value theorem.
    fn pass(&mut self, positive: bool) {
        self.proved |= self.zero.is_some() && self.positive == Some(!positive);
        self.positive = Some(positive);
        self.signs[usize::from(positive)] = true;
    }
}

impl Solver {
    /// The least zero of `body` in [0, 1].
    pub(super) fn root(&mut self, id: Id, simple: bool, var: Var, body: Id) -> Value {
        let unit = self.unit();
        let profile = Profile::new(self, var, body, &unit);
        let bracket = self.on_hardware(|solver| {
            let scan = solver.scan(profile, &solver.unit(), End::Left);
            scan.zero
                .filter(|_| scan.proved && scan.status.is_clean())
                .map(|zero| solver.padded(&zero))
        });
        let bracket = bracket.map_or(unit.clone(), |bracket| tightened(&unit, &bracket));
        let scan = self.scan(profile, &bracket, End::Left);
        let Some(zero) = scan.zero else {
            return self.unbounded(scan.status.and(self.outside(id)));
        };
        let mut status = scan.status;
        if !status.exists() {
            return self.unbounded(status);
        } else if simple
            && !self
                .padded(&zero)
                .intersect(&unit)
                .is_some_and(|near| profile.isolates(self, &near))
        {
            status = status.and(Status::Doubtful(Shortfall::NotDifferentiable));
        } else if !scan.proved && !simple && scan.signs != [true; 2] {
            status = status.and(Status::Assumed(Premise::IsZero, id));
        } else if zero.log2_width() > self.tolerance() {
            status = status.and(Status::Tied);
        }
        Value { range: zero, status }
    }

    /// Searches a bounded range from one end, until a zero is proved.
    pub(super) fn scan(&mut self, profile: Profile, whole: &Interval, from: End) -> Scan {
        let mut scan = Scan {
            from,
            zero: None,
            proved: false,
            status: Status::Sure,
            positive: None,
            signs: [false; 2],
        };
        let (mut pending, mut splits) = (vec![whole.clone()], 0);
        while !scan.proved
            && scan.status.exists()
            && let Some(span) = pending.pop()
        {
            let value = profile.value_across(self, &span);
            if let Status::Undefined(_) = value.status {
                // Past a possible zero the function may not be needed.
                let status =
                    if scan.zero.is_some() { value.status.uncertain() } else { value.status };
                scan.status = scan.status.and(status);
                break;
            }
            let is_suspect = self.may_leave_domain(profile.var, profile.body, &span, value.status);
            let blurred = match is_suspect && splits < EDGE_SPLITS {
                true => Some(false),
                false => {
                    scan.status = scan.status.and(unsearched(&span, value.status));
                    self.examine(profile, &span, whole, value.clone(), &mut scan)
                }
            };
            let Some(blurred) = blurred else { continue };
            match self
                .halves(&span, whole.log2_width())
                .filter(|_| !blurred && !self.is_out_of_splits(splits))
            {
                Some([left, right]) => {
                    splits += 1;
                    pending.extend(if from == End::Left { [right, left] } else { [left, right] });
                }
                None => self.keep(profile, &span, &value, &mut scan),
            }
        }
        scan
    }

    /// Deals with a span if it can; if not, says whether splitting it is pointless.
    fn examine(
        &mut self,
        profile: Profile,
        span: &Interval,
        whole: &Interval,
        value: Value,
        scan: &mut Scan,
    ) -> Option<bool> {
        let exists = value.status.exists();
        if exists && !value.range.contains_zero() {
            scan.pass(value.range.is_positive());
            return None;
        }
        let mut survey = profile.survey(self, span, value);
        if survey.value.range.contains_zero() {
            local::sharpen(self, profile, span, &mut survey);
        }
        let zero = match &survey.slope {
            _ if exists && !survey.value.range.contains_zero() => None,
            Some(slope) if survey.is_monotone() => profile.narrow(self, span, slope),
            _ if exists && survey.value.range.is_zero() => {
                Some(if scan.from == End::Left { span.lower() } else { span.upper() })
            }
            _ if exists => return Some(survey.is_blurred()),
            _ => {
                let start = if scan.from == End::Left { span.lower() } else { span.upper() };
                return Some(!profile.value_across(self, &start).status.exists());
            }
        };
        match zero {
            None if survey.middle.range.contains_zero() => scan.positive = None,
            None => scan.pass(survey.middle.range.is_positive()),
            Some(zero) => {
                scan.include(&zero);
                scan.proved = self.isolate(profile, span, whole, scan)
                    || self.vanishes_at_an_end(profile, &zero);
            }
        }
        None
    }

    /// Whether there is just one zero near those found up to the end of `span`. It may lie beyond
    /// that end, and is then included.
    fn isolate(
        &mut self,
        profile: Profile,
        span: &Interval,
        whole: &Interval,
        scan: &mut Scan,
    ) -> bool {
        let near = scan.zero.as_ref().and_then(|zero| self.padded(zero).intersect(whole));
        let Some(near) = near.filter(|near| profile.isolates(self, near)) else { return false };
        let is_scanned = match scan.from {
            End::Left => near.cmp_upper(span).is_le(),
            End::Right => near.cmp_lower(span).is_ge(),
        };
        if !is_scanned {
            let slope = profile.slope_across(self, &near).filter(|slope| !slope.contains_zero());
            let zero = slope.and_then(|slope| profile.narrow(self, &near, &slope));
            scan.include(&zero.unwrap_or(near));
        }
        true
    }

    /// Counts a span that can be neither cleared nor split as a possible zero.
    fn keep(&mut self, profile: Profile, span: &Interval, value: &Value, scan: &mut Scan) {
        scan.include(span);
        if !value.status.exists() {
            scan.status = scan.status.and(value.status);
            return;
        }
        let may_jump = self.graph.has(profile.body, Traits::JUMP | Traits::UNKNOWN)
            && profile.slope_across(self, span).is_none();
        if may_jump {
            scan.positive = None;
        }
        scan.proved = self.vanishes_at_an_end(profile, span);
    }

    fn vanishes_at_an_end(&mut self, profile: Profile, span: &Interval) -> bool {
        [span.lower(), span.upper()].iter().any(|end| {
            profile.value_across(self, end).existing().is_some_and(|height| height.is_zero())
        })
    }
}
