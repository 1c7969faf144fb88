//! Proofs that an integrand is defined on a cell, but for isolated points.
//!
//! A cell with a Gauss rule needs none, since the integrand was proved analytic around it. A cell
//! that is enclosed by its range does: that range is only of the values that exist.

use super::cell::{Cell, sample_of};
use super::doubt::{Doubt, Extent, Halt, Range};
use super::program::Scope;
use super::range::Ranges;
use super::tape::Slot;
use crate::number::{HARDWARE, Interval, Position};
use std::collections::VecDeque;

/// The most halvings in a search for a step outside its domain.
const DOMAIN_SPLITS: usize = 256;
/// At how many evenly spaced points such a step is sought as well.
const DOMAIN_POINTS: i64 = 32;
/// Poles are shown to be isolated on a stretch this much shorter than the range, since a tiny
/// cell may have no point at which rounding leaves the operand clear of them.
pub(super) const LOG2_AROUND_POLE: i32 = -20;

impl Ranges<'_> {
    /// A step that may be undefined on more than a null set of a `cell` in the `whole` range of
    /// `scope`, if there is one. The integrand has this `range` on the cell.
    pub(super) fn unproved_step(
        &mut self,
        scope: &Scope,
        [cell, whole]: [&Cell; 2],
        range: &Range,
    ) -> Result<Option<Slot>, Halt> {
        if range.suspect().is_some() && range.is_firm() {
            let (span, whole) = (cell.range(self.precision), whole.range(self.precision));
            let around = &span + whole.width().scale2(LOG2_AROUND_POLE).symmetric();
            for span in around.intersect(&whole).into_iter().chain([span]) {
                if self.has_isolated_poles(scope, &span)? {
                    return Ok(None);
                }
            }
        }
        Ok(range.suspect())
    }

    /// An analytic operand that misses the poles at one point meets them on a null set only.
    fn has_isolated_poles(&mut self, scope: &Scope, span: &Interval) -> Result<bool, Halt> {
        let Range { value, doubts } = self.over(scope, span, Extent::Point)?;
        let mut has_singular_operand = vec![false; self.values.len()];
        for (index, step) in self.program.tape.steps.iter().enumerate() {
            step.for_operands(|operand| {
                has_singular_operand[index] |= has_singular_operand[operand as usize]
                    || doubts.iter().any(|doubt| doubt.slot == operand);
            });
        }
        let mut poles = doubts.iter().filter(|doubt| !doubt.position.is_inside());
        let is_analytic = |doubt: &Doubt| {
            doubt.position == Position::OnPole && !has_singular_operand[doubt.slot as usize]
        };
        if !value.is_bounded() || !poles.clone().all(is_analytic) {
            return Ok(false);
        }
        // A sample of an inner integrand says nothing of an operand that holds its integral.
        let extent = if poles.any(|it| it.is_blurred) { Extent::Point } else { Extent::Sample };
        match self.over(scope, &sample_of(span), extent) {
            Err(Halt::Stopped) => Err(Halt::Stopped),
            there => Ok(there.is_ok_and(|it| it.value.is_bounded() && it.suspect().is_none())),
        }
    }

    /// Fails if a stretch of `whole` is found on which some step is outside its domain.
    pub(super) fn look_for_errors(&mut self, whole: &Cell) -> Result<(), Halt> {
        self.set_precision(HARDWARE);
        let (scope, length) = (self.program.outermost(), whole.length(HARDWARE));
        for k in 0..=DOMAIN_POINTS {
            let point = whole.from.rounded(HARDWARE) + length.mul_int(k).div_int(DOMAIN_POINTS);
            self.over(scope, &point, Extent::Sample)?;
        }
        let (mut pending, mut splits) = (VecDeque::from([whole.clone()]), 0);
        let shortest = whole.log2_length() - f64::from(HARDWARE);
        while let Some(cell) = pending.pop_front() {
            if self.over(scope, &cell.range(HARDWARE), Extent::Stretch)?.may_cross_edge()
                && splits < DOMAIN_SPLITS
                && cell.log2_length() > shortest
            {
                splits += 1;
                pending.extend(cell.halves(HARDWARE).into_iter().flatten());
            }
        }
        Ok(())
    }
}
