//! What the ranges of an integrand show about a cell: its size, its domain and its singular points.

use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use crate::quadrature::cell::{Cell, padded, sample_of};
use crate::quadrature::defined::LOG2_AROUND_POLE;
use crate::quadrature::doubt::{Extent, Failure, Halt, Range};
use crate::quadrature::plan::Planner;
use crate::quadrature::point::SimplePoint;
use crate::quadrature::program::Program;
use crate::quadrature::range::Ranges;
use crate::quadrature::tape::Slot;
use std::cmp::Ordering;

/// The most halvings of one cell, beyond the precision.
pub(super) const DEEPEST: u32 = 1 << 12;

/// An enclosure of an integral.
#[derive(Clone, Debug)]
pub(crate) struct Quadrature {
    pub(crate) value: Interval,
    /// It is wide because a pole or the edge of a domain could not be resolved.
    pub(crate) singular: bool,
    /// A step that was not proved to be inside its domain. The integral is enclosed if it exists.
    pub(crate) unproved: Option<Slot>,
}

impl Quadrature {
    pub(in crate::quadrature) fn new(value: Interval, unproved: Option<Slot>) -> Self {
        Self { value, singular: false, unproved }
    }

    pub(super) fn add(&mut self, part: Self) {
        self.value = &self.value + part.value;
        self.singular |= part.singular;
        self.unproved = self.unproved.or(part.unproved);
    }
}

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
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log2_width.total_cmp(&other.log2_width).then(self.care.depth.cmp(&other.care.depth))
    }
}

crate::order::compared_by_ord!(Waiting);

/// An integrand on its whole range.
pub(in crate::quadrature) struct Probe<'p> {
    pub(super) planner: Planner<'p>,
    pub(super) whole: Cell,
    /// Whether a singularity at a simple point is left to the caller.
    pub(super) reports_points: bool,
}

impl<'p> Probe<'p> {
    pub(in crate::quadrature) fn new(
        program: &'p Program,
        whole: Cell,
        precision: u32,
        clock: &'p Clock,
    ) -> Result<Self, Halt> {
        let planner = Planner::new(Ranges::new(program, precision, clock)?);
        Ok(Self { planner, whole, reports_points: false })
    }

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
        let range = self.at(&cell.range(care.precision), extent)?;
        let precision = self.planner.precision;
        if care.precision < precision && self.planner.ranges.has_extreme_inner_integral() {
            return self.waiting(cell, Care { precision, ..care });
        }
        let naive = &range.value * cell.length(care.precision);
        Ok(Waiting { log2_width: naive.log2_width(), cell, care, range, naive })
    }

    pub(super) fn at(&mut self, point: &Interval, extent: Extent) -> Result<Range, Halt> {
        self.planner.ranges.over(self.planner.ranges.program.outermost(), point, extent)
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

    /// At which limits the integrand may be singular. A doubt that may come from a crude bound on
    /// an inner integral does not count.
    pub(in crate::quadrature) fn singular_limits(&mut self) -> [bool; 2] {
        self.take_care(Care::FIRST);
        [padded(&self.whole.from), padded(&self.whole.to)].map(|span| {
            self.at(&span, Extent::Point)
                .map_or(true, |it| it.may_be_singular() && !it.is_blurred())
        })
    }

    /// The integrand at a point of the cell where nothing special is likely to be.
    pub(super) fn sample(&mut self, cell: &Cell) -> Result<Range, Halt> {
        self.at(&sample_of(&cell.range(self.planner.precision)), Extent::Sample)
    }

    /// The integral over a cell from the integrand's range alone.
    pub(super) fn by_range(&mut self, waiting: &Waiting) -> Result<Quadrature, Halt> {
        self.take_care(waiting.care);
        let (scope, cells) =
            (self.planner.ranges.program.outermost(), [&waiting.cell, &self.whole]);
        let unproved = self.planner.ranges.unproved_step(scope, cells, &waiting.range)?;
        Ok(Quadrature::new(waiting.naive.clone(), unproved))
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
            if from.lt(&value) && value.lt(&to) && self.at(&value, Extent::Point)?.may_be_singular()
            {
                let beside = [around.lower().max(&from), around.upper().min(&to)];
                let mut ranges = beside.iter().map(|x| self.at(x, Extent::Point));
                if ranges.all(|range| range.is_ok_and(|range| range.is_regular())) {
                    return Err(Halt::Failed(Failure::SingularAt(point)));
                }
            }
        }
        Ok(())
    }
}
