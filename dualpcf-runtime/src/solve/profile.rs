//! A node seen as a function of one variable: what searches for zeros and maxima ask of it.

use super::{Solver, Status, Value};
use crate::graph::{Id, Split, Traits, Var};
use crate::number::Interval;

/// A fraction of a span at which nothing special is likely to be.
pub(super) const OFF_CENTRE: f64 = 0.427_050_983_125;

/// A function of one variable, with its derivative.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub(super) var: Var,
    pub(super) body: Id,
    pub(super) slope: Id,
    /// log₂ of the function's size, if that is below 1: binders inside it are solved in proportion.
    scale: f64,
}

/// What a function does on a range.
pub(super) struct Survey {
    pub(super) value: Value,
    /// The value at the range's midpoint, or beside it if the function jumps there.
    pub(super) middle: Value,
    /// The Clarke derivative, if the function is proved Lipschitz throughout.
    pub(super) slope: Option<Interval>,
}

impl Survey {
    pub(super) fn is_monotone(&self) -> bool {
        self.slope.as_ref().is_some_and(|slope| !slope.contains_zero())
    }

    /// log₂ of how much wider the value is than it is at one point.
    pub(super) fn excess(&self) -> f64 {
        let (range, middle) = (&self.value.range, &self.middle.range);
        if !range.is_bounded() {
            return if middle.is_bounded() { f64::INFINITY } else { f64::NEG_INFINITY };
        } else if !middle.is_bounded() {
            return f64::NEG_INFINITY;
        }
        let above = (range.upper() - middle.upper()).log2_magnitude();
        above.max((middle.lower() - range.lower()).log2_magnitude())
    }

    /// Whether rounding or a wide parameter accounts for most of the value's width, so that a
    /// narrower range would do little better.
    pub(super) fn is_blurred(&self) -> bool {
        self.excess() < self.middle.range.log2_width()
    }
}

/// The part of `range` that `bound` allows too. Both must enclose the same thing.
pub(super) fn tightened(range: &Interval, bound: &Interval) -> Interval {
    range.intersect(bound).unwrap_or_else(|| range.clone())
}

/// The point of a bounded `span` that lies about this fraction of the way through it.
pub(super) fn point_in(span: &Interval, fraction: f64) -> Interval {
    let point = span.lower() + span.width() * Interval::hardware(fraction, fraction);
    tightened(span, &point).midpoint()
}

impl Solver {
    pub(super) fn profile(&mut self, var: Var, body: Id, span: &Interval) -> Profile {
        let mut scale = 0.0;
        if self.graph.has(body, Traits::HEAVY) {
            let rough =
                self.with_tolerance(f64::INFINITY, |solver| solver.evaluate_on(body, var, span));
            scale = rough.range.log2_width().clamp(-1e6, 0.0);
        }
        Profile { var, body, slope: self.graph.slope(body, var), scale }
    }

    /// The profile of another function of the same variable and size.
    pub(super) fn reshaped(&mut self, profile: Profile, body: Id) -> Profile {
        Profile { body, slope: self.graph.slope(body, profile.var), ..profile }
    }

    /// Runs `work` with the variable on `span`, and inner binders solved no finer than that warrants.
    pub(super) fn across<T>(
        &mut self,
        profile: Profile,
        span: &Interval,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let tolerance =
            (self.tolerance - 2.0).max(profile.scale + span.log2_width().min(0.0) - 5.0);
        self.with_tolerance(tolerance, |solver| {
            solver.with_binding(profile.var, span.clone(), work)
        })
    }

    pub(super) fn value_across(&mut self, profile: Profile, span: &Interval) -> Value {
        self.across(profile, span, |solver| solver.evaluate(profile.body))
    }

    pub(super) fn slope_across(&mut self, profile: Profile, span: &Interval) -> Option<Interval> {
        if self.graph.has(profile.body, Traits::NOISE) {
            return None;
        }
        self.across(profile, span, |solver| solver.evaluate(profile.slope)).existing()
    }

    /// Surveys a bounded `span`, on which the function is already known to have `value`.
    pub(super) fn survey(&mut self, profile: Profile, span: &Interval, mut value: Value) -> Survey {
        let centre = span.midpoint();
        let slope = if value.status.exists() { self.slope_across(profile, span) } else { None };
        let Some(bound) = &slope else {
            if value.status.exists()
                && let Some(range) = self.range_despite_cuts(profile, span)
            {
                value.range = tightened(&value.range, &range);
            }
            return Survey { value, middle: self.sample(profile, span), slope };
        };
        let middle = self.value_across(profile, &centre);
        if middle.status.exists() {
            // Lebourg's mean value theorem: f(x) ∈ f(m) + ∂f(span)·(x − m).
            value.range = tightened(&value.range, &(&middle.range + &(bound * &(span - &centre))));
        }
        Survey { value, middle, slope }
    }

    /// A cut recursion has no slope, but may stay near a function that has one.
    fn range_despite_cuts(&mut self, profile: Profile, span: &Interval) -> Option<Interval> {
        let Split { steady, deviation } = self.graph.split_off_cuts(profile.body)?;
        let deviation = self.value_across(Profile { body: deviation, ..profile }, span);
        let (deviation, steady) = (deviation.existing()?, self.reshaped(profile, steady));
        let value = self.value_across(steady, span);
        Some(self.survey(steady, span, value).value.existing()? + deviation)
    }

    /// The value at a typical point of `span`. A jump at the midpoint would pass for a blur.
    pub(super) fn sample(&mut self, profile: Profile, span: &Interval) -> Value {
        let middle = self.value_across(profile, &span.midpoint());
        if middle.status != Status::Tied {
            return middle;
        }
        let beside = self.value_across(profile, &point_in(span, OFF_CENTRE));
        let is_sharper =
            beside.status.exists() && beside.range.log2_width() < middle.range.log2_width();
        if is_sharper { beside } else { middle }
    }

    /// Narrows `span` around the zero of a function whose `slope` there excludes 0, or finds that
    /// it has none. Interval Newton: a zero z in the span has z ∈ m − f(m)/∂f(span).
    pub(super) fn narrow(
        &mut self,
        profile: Profile,
        span: &Interval,
        slope: &Interval,
    ) -> Option<Interval> {
        let (mut span, mut slope) = (span.clone(), slope.clone());
        let finest = span.log2_width().min(0.0) - f64::from(self.precision()) - 8.0;
        loop {
            let centre = span.midpoint();
            let Some(height) = self.value_across(profile, &centre).existing() else {
                return Some(span);
            };
            let next = span.intersect(&(centre - &height / &slope))?;
            let width = next.log2_width();
            let gained = width < span.log2_width() - 0.5;
            let resolved =
                width < finest || width < next.log2_magnitude() + 3.0 - f64::from(self.precision());
            if !gained || resolved || self.graph.stopped().is_some() {
                return Some(next);
            }
            span = next;
            if let Some(finer) = self.slope_across(profile, &span) {
                slope = tightened(&slope, &finer);
            }
        }
    }

    /// Whether the function has exactly one zero in `span`, inside it and with a slope other than 0.
    pub(super) fn isolates(&mut self, profile: Profile, span: &Interval) -> bool {
        self.value_across(profile, span).status.exists()
            && self.slope_across(profile, span).is_some_and(|slope| !slope.contains_zero())
            && {
                let [left, right] =
                    [span.lower(), span.upper()].map(|end| self.value_across(profile, &end).range);
                left.is_negative() && right.is_positive()
                    || left.is_positive() && right.is_negative()
            }
    }
}
