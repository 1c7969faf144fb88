//! Proofs that an integrand is defined on a cell, but for isolated points.
//!
//! A cell with a Gauss rule needs none, since the integrand was proved analytic around it. A cell
//! that is enclosed by its range does: that range is only of the values that exist.

use super::cell::Cell;
use super::doubt::{Extent, Halt};
use super::program::{OUTERMOST, ScopeId};
use super::range::{Ranges, SAMPLE};
use super::tape::Slot;
use crate::number::{HARDWARE, Interval, Position};
use std::collections::VecDeque;

/// The most halvings in a search for a step outside its domain.
const DOMAIN_SPLITS: usize = 256;
/// At how many evenly spaced points such a step is sought as well.
const DOMAIN_POINTS: i64 = 32;

impl Ranges<'_> {
    /// A step that may be undefined on more than isolated points of `span`, if there is one.
    ///
    /// An analytic operand that misses the poles at one point meets them on a null set only.
    pub(super) fn unproved_step(
        &mut self,
        scope: ScopeId,
        span: &Interval,
    ) -> Result<Option<Slot>, Halt> {
        self.over(scope, span, Extent::Point)?;
        let singular = std::mem::take(&mut self.singular_steps);
        let mut outside = singular.iter().filter(|(_, position)| !position.is_inside());
        let Some(&(first, _)) = outside.clone().next() else { return Ok(None) };

        let mut has_singular_operand = vec![false; self.values.len()];
        for (index, step) in self.program.tape.steps.iter().enumerate() {
            step.for_operands(|operand| {
                has_singular_operand[index] |= has_singular_operand[operand as usize]
                    || singular.iter().any(|&(slot, _)| slot == operand);
            });
        }
        let is_hopeless = |&&(slot, position): &&(Slot, Position)| {
            position != Position::OnPole || has_singular_operand[slot as usize]
        };
        if let Some(&(slot, _)) = outside.find(is_hopeless) {
            return Ok(Some(slot));
        }

        let point = span.lower() + span.width() * Interval::hardware(SAMPLE, SAMPLE);
        match self.over(scope, &point.intersect(span).unwrap_or(span.lower()), Extent::Sample) {
            Ok(_) => {}
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            Err(_) => return Ok(Some(first)),
        }
        let mut at_point = self.singular_steps.iter().filter(|(_, position)| !position.is_inside());
        Ok(at_point.next().map(|&(slot, _)| slot))
    }

    /// Fails if a stretch of `whole` is found on which some step is outside its domain.
    pub(super) fn look_for_errors(&mut self, whole: &Cell) -> Result<(), Halt> {
        self.set_precision(HARDWARE);
        let length = whole.length(HARDWARE);
        for k in 0..=DOMAIN_POINTS {
            let point = whole.from.rounded(HARDWARE) + length.mul_int(k).div_int(DOMAIN_POINTS);
            self.over(OUTERMOST, &point, Extent::Sample)?;
        }
        let (mut pending, mut splits) = (VecDeque::from([whole.clone()]), 0);
        let shortest = whole.log2_length() - f64::from(HARDWARE);
        while let Some(cell) = pending.pop_front() {
            if self.over(OUTERMOST, &cell.range(HARDWARE), Extent::Stretch)?.doubts.edge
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
