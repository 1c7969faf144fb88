//! What the ranges of an integrand show about a cell: its size, its domain and its singular points.

use crate::number::{HARDWARE, Interval};
use crate::quadrature::cell::{Cell, padded};
use crate::quadrature::doubt::{Extent, Halt, Range};
use crate::quadrature::plan::Planner;
use crate::quadrature::point::SimplePoint;
use crate::quadrature::program::OUTERMOST;
use crate::quadrature::range::SAMPLE;
use crate::quadrature::tape::Slot;
use std::cmp::Ordering;

/// The most halvings of one cell, beyond the precision.
pub(super) const DEEPEST: u32 = 1 << 12;
/// Poles are shown to be isolated on a stretch this much shorter than the range, since a tiny
/// cell may have no point at which rounding leaves the operand clear of them.
const LOG2_AROUND_POLE: i32 = -20;

/// How the bounds on a cell are taken. Its halves inherit this.
#[derive(Clone, Copy)]
pub(super) struct Care {
    pub(super) precision: u32,
    pub(super) inner_parts: u32,
    pub(super) depth: u32,
}

impl Care {
    pub(super) const FIRST: Self = Self { precision: HARDWARE, inner_parts: 1, depth: 0 };
}

/// A cell that waits for its turn. The one with the widest enclosure goes first, or the deepest.
pub(super) struct Waiting {
    pub(super) cell: Cell,
    pub(super) care: Care,
    pub(super) range: Range,
    /// The length times the range.
    pub(super) naive: Interval,
    pub(super) log2_width: f64,
    /// A step that its range did not show to be inside its domain.
    pub(super) suspect: Option<Slot>,
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log2_width.total_cmp(&other.log2_width).then(self.care.depth.cmp(&other.care.depth))
    }
}

crate::order::compared_by_ord!(Waiting);

/// An integrand on its whole range.
pub(super) struct Probe<'p> {
    pub(super) planner: Planner<'p>,
    pub(super) whole: Cell,
    /// Whether a singularity at a simple point is left to the caller.
    pub(super) reports_points: bool,
}

impl Probe<'_> {
    pub(super) fn take_care(&mut self, care: Care) {
        self.planner.ranges.set_precision(care.precision);
        self.planner.ranges.parts = care.inner_parts;
    }

    pub(super) fn waiting(&mut self, cell: Cell, mut care: Care) -> Result<Waiting, Halt> {
        if !cell.suits_hardware() {
            care.precision = self.planner.precision;
        }
        self.take_care(care);
        let extent = if cell.from.lt(&cell.to) { Extent::Stretch } else { Extent::Point };
        let range = self.planner.ranges.over(OUTERMOST, &cell.range(care.precision), extent)?;
        let precision = self.planner.precision;
        if care.precision < precision && self.planner.ranges.has_extreme_inner_integral() {
            return self.waiting(cell, Care { precision, ..care });
        }
        let naive = &range.value * cell.length(care.precision);
        let mut steps = self.planner.ranges.singular_steps.iter();
        let suspect = steps.find(|(_, position)| !position.is_inside()).map(|&(slot, _)| slot);
        Ok(Waiting { log2_width: naive.log2_width(), cell, care, range, naive, suspect })
    }

    pub(super) fn at(&mut self, point: &Interval, extent: Extent) -> Result<Range, Halt> {
        self.planner.ranges.over(OUTERMOST, point, extent)
    }

    /// Whether the integrand is unbounded however close to one of the points.
    pub(super) fn is_unbounded_at(&mut self, points: [&Interval; 3]) -> Result<bool, Halt> {
        for point in points {
            // Set-based operations may be bounded around a pole, but are never so at it.
            let precision = self.planner.ranges.precision;
            let least = Interval::pow2(-i64::from(DEEPEST + precision), precision).symmetric();
            let around = (point + least).intersect(&self.whole.range(precision));
            if !self.at(&around.unwrap_or(point.clone()), Extent::Point)?.value.is_bounded() {
                let reach = self.whole.length(precision).scale2(LOG2_AROUND_POLE);
                self.look_for_singular_point(point, &reach)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn is_singular_nearby(&mut self) -> bool {
        let span = padded(&self.whole.from).hull(&padded(&self.whole.to));
        !self.planner.ranges.program.is_nested()
            && self.at(&span, Extent::Point).is_ok_and(|range| range.doubts.singularity)
    }

    /// A doubt that may come from a crude bound on an inner integral does not count.
    pub(super) fn may_be_singular_at(&mut self, span: &Interval) -> bool {
        self.take_care(Care::FIRST);
        self.at(span, Extent::Point).map_or(true, |it| it.doubts.singularity && !it.doubts.blur)
    }

    /// The integrand at a point of the cell where nothing special is likely to be.
    pub(super) fn sample(&mut self, cell: &Cell) -> Result<Range, Halt> {
        let span = cell.range(self.planner.precision);
        self.at(&(span.lower() + span.width() * Interval::hardware(SAMPLE, SAMPLE)), Extent::Sample)
    }

    /// Whether the integrand is proved defined on the cell, but for isolated points.
    pub(super) fn is_defined(
        &mut self,
        Waiting { cell, care, range, .. }: &Waiting,
    ) -> Result<bool, Halt> {
        if range.doubts.edge || !range.doubts.pole {
            return Ok(!range.doubts.edge);
        }
        self.take_care(*care);
        let (span, whole) = (cell.range(care.precision), self.whole.range(care.precision));
        let around = &span + whole.width().scale2(LOG2_AROUND_POLE).symmetric();
        for span in around.intersect(&whole).into_iter().chain([span]) {
            if self.planner.ranges.unproved_step(OUTERMOST, &span)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Fails if the integrand may be singular at a simple point within `reach` of `span`, and only there.
    pub(super) fn look_for_singular_point(
        &mut self,
        span: &Interval,
        reach: &Interval,
    ) -> Result<(), Halt> {
        if !self.reports_points {
            return Ok(());
        }
        let (precision, around) = (self.planner.precision, span + reach.symmetric());
        self.planner.ranges.set_precision(precision);
        let (from, to) = (self.whole.from.clone(), self.whole.to.clone());
        for point in SimplePoint::within(&around) {
            let value = point.value(precision);
            if from.lt(&value)
                && value.lt(&to)
                && self.at(&value, Extent::Point)?.doubts.singularity
            {
                let beside = [around.lower().max(&from), around.upper().min(&to)];
                let mut ranges = beside.iter().map(|x| self.at(x, Extent::Point));
                if ranges.all(|range| range.is_ok_and(|range| range.is_regular())) {
                    return Err(Halt::SingularAt(point));
                }
            }
        }
        Ok(())
    }

    /// Fails if a step is outside its domain at a limit, and so on a stretch, however short.
    pub(super) fn check_limits(&mut self) -> Result<(), Halt> {
        self.planner.ranges.set_precision(self.planner.precision);
        for limit in [&self.whole.from, &self.whole.to] {
            self.planner.ranges.over(OUTERMOST, limit, Extent::Point)?;
        }
        Ok(())
    }

    /// An error says more than an assumption or an unbounded enclosure.
    pub(super) fn look_for_errors(&mut self) -> Result<(), Halt> {
        self.take_care(Care::FIRST);
        self.planner.ranges.look_for_errors(&self.whole)
    }
}
