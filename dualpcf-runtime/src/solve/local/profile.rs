//! A node seen as a function of one variable: what searches for zeros and maxima ask of it.

use crate::graph::{Id, Split, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in, tightened};

/// log₂ of the size below which the binders in a function get a relative tolerance.
const SMALL: f64 = -32.0;

/// A function of one variable, with its derivative.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Profile {
    pub(in crate::solve) var: Var,
    pub(in crate::solve) body: Id,
    pub(in crate::solve) slope: Id,
    /// log₂ of the function's size, if that is below 1: binders inside it are solved in proportion.
    scale: f64,
}

/// What a function does on a range.
pub(in crate::solve) struct Survey {
    pub(in crate::solve) value: Value,
    /// The value at the range's midpoint, or beside it if the function jumps there.
    pub(in crate::solve) middle: Value,
    /// The Clarke derivative, if the function is proved Lipschitz throughout.
    pub(in crate::solve) slope: Option<Interval>,
}

impl Survey {
    pub(in crate::solve) fn is_monotone(&self) -> bool {
        self.slope.as_ref().is_some_and(|slope| !slope.contains_zero())
    }

    /// log₂ of how much wider the value is than it is at one point.
    pub(in crate::solve) fn excess(&self) -> f64 {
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
    pub(in crate::solve) fn is_blurred(&self) -> bool {
        self.excess() < self.middle.range.log2_width()
    }
}

impl Profile {
    pub(in crate::solve) fn new(solver: &mut Solver, var: Var, body: Id, span: &Interval) -> Self {
        let mut scale = 0.0;
        if solver.graph.has(body, Traits::HEAVY) {
            let rough =
                solver.with_tolerance(f64::INFINITY, |solver| solver.evaluate_on(body, var, span));
            scale = rough.range.log2_width().clamp(-1e6, 0.0);
        }
        Self { var, body, slope: solver.graph.slope(body, var), scale }
    }

    /// The profile of another function of the same variable and size.
    pub(in crate::solve) fn reshaped(self, solver: &mut Solver, body: Id) -> Self {
        Self { body, slope: solver.graph.slope(body, self.var), ..self }
    }

    /// Runs `work` with the variable on `span`, and inner binders solved no finer than that warrants.
    pub(in crate::solve) fn across<T>(
        self,
        solver: &mut Solver,
        span: &Interval,
        work: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        // Where a small function has its zero or its maximum does not depend on its size.
        let is_small = self.scale < SMALL && solver.tolerance().is_finite();
        let relative =
            if is_small { self.scale + solver.effort().tolerance } else { f64::INFINITY };
        let tolerance = (solver.tolerance().min(relative) - 2.0)
            .max(self.scale + span.log2_width().min(0.0) - 5.0);
        solver.with_tolerance(tolerance, |solver| solver.with_binding(self.var, span.clone(), work))
    }

    pub(in crate::solve) fn value_across(self, solver: &mut Solver, span: &Interval) -> Value {
        self.across(solver, span, |solver| solver.evaluate(self.body))
    }

    pub(in crate::solve) fn slope_across(
        self,
        solver: &mut Solver,
        span: &Interval,
    ) -> Option<Interval> {
        if solver.graph.has(self.body, Traits::NOISE) {
            return None;
        }
        self.across(solver, span, |solver| solver.evaluate(self.slope)).proved_range()
    }

    /// Surveys a bounded `span`, on which the function is already known to have `value`.
    pub(in crate::solve) fn survey(
        self,
        solver: &mut Solver,
        span: &Interval,
        mut value: Value,
    ) -> Survey {
        let centre = span.midpoint();
        let slope = if value.status.is_proved_or_assumed() {
            self.slope_across(solver, span)
        } else {
            None
        };
        let Some(bound) = &slope else {
            if value.status.is_proved_or_assumed()
                && let Some(range) = self.range_despite_cuts(solver, span)
            {
                value.range = tightened(&value.range, &range);
            }
            return Survey { value, middle: self.sample(solver, span), slope };
        };
        let middle = self.value_across(solver, &centre);
        if middle.status.is_proved_or_assumed() {
            // Lebourg's mean value theorem: f(x) ∈ f(m) + ∂f(span)·(x − m).
            value.range = tightened(&value.range, &(&middle.range + &(bound * &(span - &centre))));
        }
        Survey { value, middle, slope }
    }

    /// A cut recursion has no slope, but may stay near a function that has one.
    fn range_despite_cuts(self, solver: &mut Solver, span: &Interval) -> Option<Interval> {
        let Split { steady, deviation } = solver.graph.split_off_cuts(self.body)?;
        let deviation = Self { body: deviation, ..self }.value_across(solver, span);
        let (deviation, steady) = (deviation.proved_range()?, self.reshaped(solver, steady));
        let value = steady.value_across(solver, span);
        Some(steady.survey(solver, span, value).value.proved_range()? + deviation)
    }

    /// The value at a typical point of `span`. A jump at the midpoint would pass for a blur.
    pub(in crate::solve) fn sample(self, solver: &mut Solver, span: &Interval) -> Value {
        let middle = self.value_across(solver, &span.midpoint());
        if middle.status != Status::Tied {
            return middle;
        }
        let beside = self.value_across(solver, &point_in(span, OFF_CENTRE));
        let is_sharper = beside.status.is_proved_or_assumed()
            && beside.range.log2_width() < middle.range.log2_width();
        if is_sharper { beside } else { middle }
    }

    /// Narrows `span` around the zero of a function whose `slope` there excludes 0, or finds that
    /// it has none. Interval Newton: a zero z in the span has z ∈ m − f(m)/∂f(span).
    pub(in crate::solve) fn narrow(
        self,
        solver: &mut Solver,
        span: &Interval,
        slope: &Interval,
    ) -> Option<Interval> {
        let (mut span, mut slope) = (span.clone(), slope.clone());
        let finest = span.log2_width().min(0.0) - f64::from(solver.precision()) - 8.0;
        loop {
            let centre = span.midpoint();
            let Some(height) = self.value_across(solver, &centre).proved_range() else {
                return Some(span);
            };
            let next = span.intersect(&(centre - &height / &slope))?;
            let width = next.log2_width();
            let gained = width < span.log2_width() - 0.5;
            // Rounding, in the zero and in the height, leaves this much however many steps are taken.
            let ulp = next.log2_magnitude() - f64::from(solver.precision());
            let least = finest.max(ulp + 3.0);
            let is_blurred = width < height.log2_width() - slope.log2_magnitude() + 1.0
                && height.contains_zero();
            if !gained || width < least || is_blurred || solver.graph.stopped().is_some() {
                return Some(next);
            }
            span = next;
            // The next step shrinks the span by about the relative width of the slope.
            if width + slope.log2_width() - slope.log2_mignitude() > least - 3.0
                && let Some(finer) = self.slope_across(solver, &span)
            {
                slope = tightened(&slope, &finer);
            }
        }
    }

    /// Whether the function has exactly one zero in `span`, inside it and with a slope other than 0.
    pub(in crate::solve) fn isolates(self, solver: &mut Solver, span: &Interval) -> bool {
        self.value_across(solver, span).status.is_proved()
            && self.slope_across(solver, span).is_some_and(|slope| !slope.contains_zero())
            && {
                let [left, right] =
                    [span.lower(), span.upper()].map(|end| self.value_across(solver, &end).range);
                left.is_negative() && right.is_positive()
                    || left.is_positive() && right.is_negative()
            }
    }
}
