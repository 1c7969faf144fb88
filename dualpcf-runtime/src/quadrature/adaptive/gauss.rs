//! The integral over one cell by a Gauss rule, with as many bits and as fine inner rules as it needs.

use super::probe::{Care, Probe, Quadrature};
use crate::number::{HARDWARE, Interval};
use crate::quadrature::cell::Cell;
use crate::quadrature::doubt::Halt;
use crate::quadrature::nodes;
use crate::quadrature::plan::Panel;
use crate::quadrature::range::Ranges;

/// The most bits that are added to the working precision for the sum of one rule.
const MOST_EXTRA_BITS: u32 = 192;
/// The most bits by which an integrand is taken to magnify an inner integral: any that a number holds.
const MOST_GAIN: f64 = 2e9;
/// Bits by which rounding is expected to widen a sum.
const ROUNDING_GUARD: f64 = 12.0;

/// What is asked of the integral over a cell. All are binary logarithms.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) tolerance: f64,
    /// The greatest size that it may have.
    pub(super) magnitude: f64,
    /// The least size of the total that it is added to.
    pub(super) total: f64,
}

impl Probe<'_> {
    /// The whole integral by one rule, if one will do.
    pub(in crate::quadrature) fn at_once(
        &mut self,
        tolerance: f64,
    ) -> Result<Option<Quadrature>, Halt> {
        if tolerance == f64::INFINITY || !self.whole.suits_hardware() {
            return Ok(None);
        }
        let (magnitude, total) = (f64::INFINITY, f64::NEG_INFINITY);
        let target = Target { tolerance: tolerance - 1.0, magnitude, total };
        self.by_rule(&self.whole.clone(), Care::FIRST, target)
    }

    /// The integral over a cell, if one rule will do. It is planned at most twice: the second time
    /// with the gain by which the integrand was seen to magnify the errors of inner integrals.
    pub(super) fn by_rule(
        &mut self,
        cell: &Cell,
        care: Care,
        target: Target,
    ) -> Result<Option<Quadrature>, Halt> {
        let mut gain = 0.0;
        loop {
            self.take_care(care);
            let Some((panel, error)) = self.planner.panel(cell, target.tolerance, gain)? else {
                return Ok(None);
            };
            let sum = self.sum(&panel, target)?;
            match self.gain(&sum, &panel, target.tolerance) {
                Some(found) if gain == 0.0 => gain = found,
                _ if !sum.is_bounded() => return Ok(None),
                _ => return Ok(Some(Quadrature::new(sum + error, self.planner.unproved))),
            }
        }
    }

    /// The positive gain to plan with, if the errors of inner integrals may be what widens a sum.
    fn gain(&self, sum: &Interval, panel: &Panel, tolerance: f64) -> Option<f64> {
        let (inner_error, bits) = (panel.inner_error(), f64::from(self.planner.precision));
        if !inner_error.is_finite() {
            return None;
        } else if !sum.is_bounded() {
            // An inner integral far below the tolerance may be divided by.
            return Some((tolerance - inner_error + bits).clamp(1.0, MOST_GAIN));
        }
        let rounding = sum.log2_magnitude() + self.planner.ranges.blur.max(-bits) + ROUNDING_GUARD;
        let found = sum.log2_width() - inner_error - panel.cell.log2_length();
        (sum.log2_width() > rounding.max(tolerance + 1.0))
            .then(|| found.clamp(0.0, MOST_GAIN) + 2.0)
    }

    /// The sum of a rule, first with no more bits than seem to be enough.
    fn sum(&self, panel: &Panel, target: Target) -> Result<Interval, Halt> {
        let (Target { tolerance, magnitude, .. }, precision) = (target, self.planner.precision);
        let sum_at = |bits| sum_of(&self.planner.ranges, panel, bits);
        let enough = match (magnitude - tolerance + ROUNDING_GUARD) as u32 {
            ..=HARDWARE => HARDWARE,
            bits => bits.min(precision).next_multiple_of(64),
        };
        let mut sum = sum_at(enough.min(precision))?;
        if enough < precision && sum.log2_width() > tolerance {
            sum = sum_at(precision)?;
        }
        if sum.log2_width() > tolerance + 1.0 && panel.inner.is_empty() {
            sum = self.sharpened(sum, panel, target)?;
        }
        Ok(sum)
    }

    /// A sum that rounding has made too wide, taken again with more bits if that can mend it. This
    /// costs less than a new round, which would plan every rule again.
    fn sharpened(
        &self,
        mut sum: Interval,
        panel: &Panel,
        Target { tolerance, total, .. }: Target,
    ) -> Result<Interval, Halt> {
        let Ranges { program, clock, .. } = self.planner.ranges;
        let precision = self.planner.precision;
        let is_exact =
            program.is_exact_at_nodes() && panel.cell.from.is_point() && panel.cell.to.is_point();
        let mut extra = 64;
        while extra <= MOST_EXTRA_BITS {
            let size = sum.log2_mignitude().max(total);
            let fits = size + 2.0 - f64::from(precision) < tolerance;
            if sum.is_bounded() && !(is_exact && fits && sum.log2_width() > tolerance + 1.0) {
                break;
            }
            let bits = (precision + extra).next_multiple_of(64);
            let finer = sum_of(&Ranges::new(program, bits, clock)?, panel, bits)?;
            (sum, extra) = (finer.rounded(precision), 2 * extra + 64);
        }
        Ok(sum)
    }
}

fn sum_of(ranges: &Ranges, panel: &Panel, precision: u32) -> Result<Interval, Halt> {
    nodes::sums(ranges, panel, precision).and_then(|mut sums| sums.pop()).ok_or(Halt::Stopped)
}
