//! How finely the inner ranges of a nested integral are cut when it is bounded.

use super::probe::{Care, Probe, Waiting};
use crate::number::Interval;
use crate::quadrature::doubt::{Extent, Failure, Halt, Range};

/// The most parts, over all inner ranges together, in which a bound is taken.
const MOST_INNER_PARTS: u32 = 1 << 10;
/// The same, where the bound is good but for a singularity that may be real.
const MOST_PARTS_IF_FIRM: u32 = 1 << 6;
/// Four times the parts are worth their cost if they lower a bound by this many bits.
const SHARPER_BITS: f64 = 24.0;

impl Probe<'_> {
    /// More parts for the inner ranges, if the bound on a cell is loose for want of them. Halving the
    /// cell would not mend that.
    pub(super) fn sharper_inside(
        &mut self,
        Waiting { cell, care, range, .. }: &Waiting,
    ) -> Result<Option<Care>, Halt> {
        let (depth, inner_parts) = (self.planner.ranges.program.depth(), 4 * care.inner_parts);
        let is_allowed = inner_parts.checked_pow(depth).is_some_and(|all| all <= MOST_INNER_PARTS);
        if depth == 0 || care.depth == 0 || !is_allowed || !range.value.is_bounded() {
            return Ok(None);
        }
        let finer = Care { inner_parts, ..*care };
        self.take_care(finer);
        let sharper = self.at(&cell.range(care.precision), Extent::Stretch)?.value;
        Ok((sharper.log2_magnitude() < range.value.log2_magnitude() - SHARPER_BITS)
            .then_some(finer))
    }

    /// More parts for the inner ranges, if that removes a doubt at one of the points. Fails if
    /// even the most parts leave an inner integral too near a singularity at all of them.
    pub(super) fn finer_inside(
        &mut self,
        care: Care,
        points: [&Interval; 3],
        is_firm: bool,
    ) -> Result<Option<Care>, Halt> {
        let depth = self.planner.ranges.program.depth();
        let (most, is_good): (_, fn(&Range) -> bool) = match is_firm {
            true => (MOST_PARTS_IF_FIRM, Range::is_regular),
            false => (MOST_INNER_PARTS, Range::is_firm),
        };
        let allowed = |&parts: &u32| {
            parts == care.inner_parts || parts.checked_pow(depth).is_some_and(|all| all <= most)
        };
        let mut blurred = 0;
        for point in points.into_iter().filter(|_| depth > 0) {
            let counts = std::iter::successors(Some(care.inner_parts), |parts| Some(4 * parts));
            for inner_parts in counts.take_while(allowed) {
                self.take_care(Care { inner_parts, ..care });
                let range = self.at(point, Extent::Point)?;
                match is_good(&range) {
                    true if inner_parts == care.inner_parts => break,
                    true => return Ok(Some(Care { inner_parts, ..care })),
                    false if range.is_blurred() && !allowed(&(4 * inner_parts)) => blurred += 1,
                    false => {}
                }
            }
        }
        self.take_care(care);
        if blurred == points.len() { Err(Halt::Failed(Failure::Blurred)) } else { Ok(None) }
    }
}
