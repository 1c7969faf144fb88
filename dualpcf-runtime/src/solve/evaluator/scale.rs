//! Giving each binder the tolerance that its effect on the result calls for.
//!
//! A binder is first solved to the tolerance of the whole expression. That is too coarse if it is
//! then divided by, or multiplied by something large. One backward pass of rough slopes says how
//! narrow it has to be, and it is solved again. All of this only steers.

use super::{Remembered, Solver, Value};
use crate::graph::{Id, Node, Traits};
use crate::number::Interval;
use rustc_hash::FxHashMap;

/// A miss of fewer bits than this is left to the next round.
const SLACK: f64 = 6.0;

/// By how many bits an operand that cannot be told from a singularity or a tie is first narrowed.
/// The stride doubles each time, so a value of any size is reached in a few.
const FIRST_STRIDE: f64 = 64.0;

/// The most times that binders are solved again for one value.
const PASSES: u32 = 16;

impl Solver {
    /// As [`Self::evaluate`], with the tolerance taken relative to the value if that is below 1.
    /// This is for a constant in an integrand, whose effect is not known.
    pub(in crate::solve) fn evaluate_relative(&mut self, root: Id) -> Value {
        let value = self.evaluate(root);
        if !self.graph.has(root, Traits::HEAVY) || !self.tolerance.is_finite() {
            return value;
        }
        let tolerance = self.tolerance.min(0.0);
        self.rescaled(root, value, |range, stride| match range.contains_zero() {
            true => range.log2_width() - stride,
            false => tolerance + range.log2_mignitude().min(0.0),
        })
    }

    /// Whether a value misses the tolerance by so much that its binders should be looked at.
    #[inline]
    pub(super) fn is_out_of_scale(&self, root: Id, value: &Value) -> bool {
        self.tolerance.is_finite()
            && self.graph.has(root, Traits::HEAVY)
            && self.graph.bound(root).is_none()
            && (!value.status.is_proved() || value.range.log2_width() > self.tolerance + SLACK)
    }

    /// Solves the binders in `root` again, until it has the log₂ width that `wanted` gives for its
    /// range and the stride, or none of them narrows.
    pub(super) fn rescaled(
        &mut self,
        root: Id,
        mut value: Value,
        wanted: impl Fn(&Interval, f64) -> f64,
    ) -> Value {
        for pass in 0..PASSES {
            let stride = FIRST_STRIDE * f64::from(1 << pass);
            let width = wanted(&value.range, stride);
            if value.status.is_proved() && value.range.log2_width() <= width + SLACK {
                break;
            }
            let (between, demands) = self.demands(root, width, stride);
            let mut has_narrowed = false;
            for (binder, tolerance) in demands {
                has_narrowed |= self.solve_again(binder, tolerance);
            }
            if !has_narrowed {
                break;
            }
            between.into_iter().for_each(|id| self.remembered[id.index()] = None);
            value = self.evaluate_plainly(root);
        }
        value
    }

    /// The nodes between `root` and its binders, and the tolerance that each binder should have.
    fn demands(&mut self, root: Id, width: f64, stride: f64) -> (Vec<Id>, Vec<(Id, f64)>) {
        let mut ids = self
            .graph
            .reach(&[root], |graph, id, binder| binder.is_none() && graph.has(id, Traits::HEAVY));
        ids.retain(|&id| self.known(id).is_ok());
        let (mut widths, mut binders) = (FxHashMap::from_iter([(root, width)]), Vec::new());
        for &id in ids.iter().rev() {
            let Some(&width) = widths.get(&id) else { continue };
            if self.graph.bound(id).is_some() {
                binders.push((id, width));
            }
            self.graph.operands(self.graph.node(id), |operand, binder| {
                let heavy = binder.is_none() && self.graph.has(operand, Traits::HEAVY);
                let Some(own) = self.known(operand).ok().filter(|_| heavy) else { return };
                let wanted = match self.log2_slope(id, operand) {
                    Some(slope) => width - slope,
                    None => own.range.log2_width() - stride,
                };
                // An operand beside an unbounded one has to wait for that, but passes on the call.
                let wanted = if wanted.is_finite() { wanted } else { f64::MAX };
                widths
                    .entry(operand)
                    .and_modify(|least: &mut f64| *least = least.min(wanted))
                    .or_insert(wanted);
            });
        }
        ids.retain(|&id| self.graph.bound(id).is_none());
        (ids, binders)
    }

    /// log₂ of about how much the node magnifies a change in an operand; `None` if the operand
    /// cannot be told from a singularity or a tie.
    fn log2_slope(&self, id: Id, operand: Id) -> Option<f64> {
        let range = |id| self.known(id).ok().map(|value| &value.range);
        let size = |id| range(id).map(Interval::log2_magnitude);
        let least = |id| range(id).filter(|x| !x.contains_zero()).map(Interval::log2_mignitude);
        match self.graph.node(id) {
            Node::Mul(a, b) => size(if operand == a { b } else { a }),
            Node::Div(_, b, _) if operand != b => Some(least(b).map_or(f64::INFINITY, |b| -b)),
            Node::Powi(_, 1.., _) => Some(size(id)? - size(operand)?),
            Node::Pow(a, ..) if operand != a => size(id),
            Node::Div(..) | Node::Powi(..) | Node::Powq(..) | Node::Pow(..) => {
                Some(size(id)? - least(operand)?)
            }
            Node::Elementary(function, ..) => {
                let argument = range(operand)?;
                function
                    .position(argument)
                    .is_analytic()
                    .then(|| function.slope(argument).log2_magnitude())
            }
            Node::Select { switch, .. } if operand == switch => {
                least(switch).map(|_| f64::NEG_INFINITY)
            }
            Node::Guard { value, .. } if operand != value => Some(f64::NEG_INFINITY),
            _ => Some(0.0),
        }
    }

    /// Whether the binder narrowed. It is left alone unless its tolerance was what limited it.
    fn solve_again(&mut self, binder: Id, tolerance: f64) -> bool {
        let Some(Remembered { tolerance: had, value: before, .. }) =
            self.remembered[binder.index()].clone()
        else {
            return false;
        };
        let width = before.range.log2_width();
        let tolerance =
            tolerance.max(before.range.log2_mignitude() - f64::from(self.precision())) - 1.0;
        if width > f64::from(had) + 2.0
            || width < tolerance + SLACK
            || self.graph.stopped().is_some()
        {
            return false;
        }
        let value = self.solve_binder(binder, tolerance);
        let has_narrowed =
            value.status.is_proved_or_assumed() && value.range.log2_width() < width - 2.0;
        // The tolerance is recorded in either case, so that a vain attempt is not repeated.
        if let Some(known) = &mut self.remembered[binder.index()] {
            known.tolerance = tolerance as f32;
            known.value = if has_narrowed { value } else { before };
        }
        has_narrowed
    }
}
