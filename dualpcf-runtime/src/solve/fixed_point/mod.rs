//! The fixed points of a function on the reals.

use super::root::End;
use crate::error::Shortfall;
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::Profile;

/// Plain iteration goes on for this many steps without halving the width.
const PATIENCE: u32 = 8;

impl Solver {
    /// Encloses every x with `body`(x) = x. If `simple`, there must be just one, with slope ≠ 1.
    pub(super) fn fixed_point(&mut self, id: Id, simple: bool, var: Var, body: Id) -> Value {
        let (x, mut span) = (self.graph.var(var), Interval::entire(self.precision()));
        let residual = self.graph.sub(body, x);
        let profile = Profile::new(self, var, residual, &self.unit());
        let (mut idle, mut reference) = (0, f64::INFINITY);
        while idle < PATIENCE && self.graph.stopped().is_none() {
            // A fixed point in the span is in its image too.
            let image = profile.across(self, &span, |solver| solver.evaluate(body));
            if let Status::Undefined(_) = image.status {
                return image;
            }
            let Some(next) = span.intersect(&image.range) else {
                return self.unbounded(self.outside(id));
            };
            let unchanged = next.same(&span);
            span = next;
            if let Some(slope) = self.steady_slope(profile, &span) {
                let Some(next) = profile.narrow(self, &span, &slope) else {
                    return self.unbounded(self.outside(id));
                };
                span = next;
                break;
            } else if unchanged {
                break;
            }
            (idle, reference) = if span.log2_width() < reference - 1.0 {
                (0, span.log2_width())
            } else {
                (idle + 1, reference)
            };
            if reference < self.tolerance() - f64::from(self.precision()) {
                break;
            }
        }
        let mut unique = self.is_unique(profile, &span);
        if !unique && span.is_bounded() && !self.graph.has(body, Traits::JUMP) {
            let Some(outermost) = self.outermost_zeros(profile, &span) else {
                return self.unbounded(self.outside(id));
            };
            span = outermost;
            unique = self.is_unique(profile, &span);
        }
        let mut status = profile.across(self, &span, |solver| solver.evaluate(body)).status;
        if !unique {
            self.hints.cause = Some(Shortfall::Recursion);
            let doubt = simple || !status.exists() && !span.is_bounded();
            status = if doubt {
                Status::Doubtful(Shortfall::Recursion)
            } else {
                status.and(Status::Tied)
            };
        }
        Value { range: span, status }
    }

    /// The residual's slope, if it is defined and strictly monotone on the span.
    fn steady_slope(&mut self, profile: Profile, span: &Interval) -> Option<Interval> {
        profile.value_across(self, span).existing()?;
        profile.slope_across(self, span).filter(|slope| !slope.contains_zero())
    }

    fn is_unique(&mut self, profile: Profile, span: &Interval) -> bool {
        span.is_bounded() && profile.isolates(self, &self.padded(span))
    }

    /// The hull of the first and the last zero, unless there is none.
    fn outermost_zeros(&mut self, profile: Profile, span: &Interval) -> Option<Interval> {
        let [left, right] = [End::Left, End::Right].map(|from| self.scan(profile, span, from));
        if !left.status.and(right.status).exists() {
            return Some(span.clone());
        }
        Some(left.zero?.hull(&right.zero?))
    }
}
