//! Bisection of the outermost range until each cell has a rule or is negligible.

use super::cell::{Cell, FINEST_ABSOLUTE, padded};
use super::nodes;
use super::plan::{Panel, Planner, share};
use super::point::SimplePoint;
use super::program::{OUTERMOST, Program};
use super::range::{Extent, Halt, Range, Ranges, SAMPLE};
use super::tape::Slot;
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// With this many cells waiting, the halves of a cell are finished before any other is begun.
const MOST_WAITING: usize = 1 << 12;
/// The most halvings of one cell, beyond the precision.
const DEEPEST: u32 = 1 << 12;
/// The most parts, over all inner ranges together, in which a bound is taken.
const MOST_INNER_PARTS: u32 = 1 << 10;
/// The same, where the bound is good but for a singularity that may be real.
const MOST_PARTS_IF_FIRM: u32 = 1 << 6;
/// The most halvings of cells that are narrow enough, made only to prove the integrand defined.
const DOMAIN_SPLITS: u32 = 1 << 10;
/// Poles are shown to be isolated on a stretch this much shorter than the range, since a tiny
/// cell may have no point at which rounding leaves the operand clear of them.
const LOG2_AROUND_POLE: i32 = -20;
/// After how many halvings a simple singular point is sought in a cell.
const POINT_DEPTHS: [u32; 3] = [5, 12, 24];
/// Four times the parts are worth their cost if they lower a bound by this many bits.
const SHARPER_BITS: f64 = 24.0;
/// The most bits that are added to the working precision for the sum of one rule.
const MOST_EXTRA_BITS: u32 = 192;
/// The most bits by which an integrand is taken to magnify an inner integral: any that a number holds.
const MOST_GAIN: f64 = 2e9;
/// Bits by which rounding is expected to widen a sum.
const ROUNDING_GUARD: f64 = 12.0;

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
    pub(super) fn regular(value: Interval) -> Self {
        Self { value, singular: false, unproved: None }
    }

    pub(super) fn unbounded() -> Self {
        Self::regular(Interval::entire(HARDWARE))
    }
}

/// How the bounds on a cell are taken. Its halves inherit this.
#[derive(Clone, Copy)]
struct Care {
    precision: u32,
    inner_parts: u32,
    depth: u32,
}

/// A cell that waits for its turn. The one with the widest enclosure goes first, or the deepest.
struct Waiting {
    cell: Cell,
    care: Care,
    range: Range,
    /// The length times the range.
    naive: Interval,
    log2_width: f64,
    /// A step that its range did not show to be inside its domain.
    suspect: Option<Slot>,
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        self.log2_width.total_cmp(&other.log2_width).then(self.care.depth.cmp(&other.care.depth))
    }
}

crate::order::compared_by_ord!(Waiting);

/// What the range of the integrand over the whole cell shows.
pub(super) enum Outlook {
    /// It gives a narrow enough enclosure.
    Done,
    /// Every step is analytic on the real line.
    Regular,
    MaybeSingular,
}

enum Verdict {
    Settled(Interval),
    /// Nothing better than the naive enclosure is to be had at this precision.
    Stuck,
    Split([Cell; 2]),
    Again(Care),
}

pub(super) struct Integrator<'p> {
    planner: Planner<'p>,
    whole: Cell,
    tolerance: f64,
    /// The integral over the cells that are settled, and their number.
    total: Interval,
    settled: usize,
    singular: bool,
    reports_points: bool,
    unproved: Option<Slot>,
    domain_splits_left: u32,
    by_width: BinaryHeap<Waiting>,
    urgent: Vec<Waiting>,
}

impl<'p> Integrator<'p> {
    pub(super) fn new(
        program: &'p Program,
        whole: Cell,
        tolerance: f64,
        precision: u32,
        clock: &'p Clock,
    ) -> Result<Self, Halt> {
        Ok(Self {
            planner: Planner::new(Ranges::new(program, precision, clock)?),
            whole,
            tolerance,
            total: Interval::zero(HARDWARE),
            settled: 0,
            singular: false,
            reports_points: false,
            unproved: None,
            domain_splits_left: DOMAIN_SPLITS,
            by_width: BinaryHeap::new(),
            urgent: Vec::new(),
        })
    }

    /// The integral by one rule, if one will do.
    pub(super) fn at_once(&mut self) -> Result<Option<Quadrature>, Halt> {
        if self.tolerance == f64::INFINITY || !self.whole.suits_hardware() {
            return Ok(None);
        }
        let care = self.first_care();
        let value = self.by_rule(&self.whole.clone(), care, self.tolerance - 1.0, f64::INFINITY)?;
        Ok(value.map(|value| Quadrature {
            unproved: self.unproved.take(),
            ..Quadrature::regular(value)
        }))
    }

    /// Makes ready for bisection.
    pub(super) fn begin(&mut self) -> Result<Outlook, Halt> {
        let whole = self.waiting(self.whole.clone(), self.first_care())?;
        if whole.range.doubts.edge {
            // A step that is outside its domain at a limit is so on a stretch, however short.
            self.planner.ranges.set_precision(self.planner.precision);
            for limit in [&self.whole.from, &self.whole.to] {
                self.planner.ranges.over(OUTERMOST, limit, Extent::Point)?;
            }
            self.take_care(whole.care);
        }
        let is_done = whole.log2_width < self.tolerance && self.is_defined(&whole)?;
        let outlook = if is_done {
            Outlook::Done
        } else if whole.range.doubts.singularity || self.is_singular_nearby() {
            Outlook::MaybeSingular
        } else {
            Outlook::Regular
        };
        self.urgent.push(whole);
        Ok(outlook)
    }

    fn is_singular_nearby(&mut self) -> bool {
        let span = padded(&self.whole.from).hull(&padded(&self.whole.to));
        !self.planner.ranges.program.is_nested()
            && self.at(&span, Extent::Point).is_ok_and(|range| range.doubts.singularity)
    }

    /// A doubt that may come from a crude bound on an inner integral does not count.
    pub(super) fn may_be_singular_at(&mut self, span: &Interval) -> bool {
        self.take_care(self.first_care());
        self.at(span, Extent::Point).map_or(true, |it| it.doubts.singularity && !it.doubts.blur)
    }

    /// Finishes what `begin` began.
    pub(super) fn by_bisection(&mut self, reports_points: bool) -> Result<Quadrature, Halt> {
        self.reports_points = reports_points;
        match self.settle_all() {
            Err(halt @ (Halt::Outside(_) | Halt::Blurred | Halt::SingularAt(_))) => Err(halt),
            _ => {
                let left = self.urgent.iter().chain(&self.by_width);
                let unproved = left.clone().find_map(|waiting| waiting.suspect);
                let value = left.fold(self.total.clone(), |total, waiting| total + &waiting.naive);
                Ok(Quadrature {
                    value: value.rounded(self.planner.precision),
                    singular: self.singular,
                    unproved: self.unproved.take().or(unproved),
                })
            }
        }
    }

    fn first_care(&self) -> Care {
        Care { precision: HARDWARE, inner_parts: 1, depth: 0 }
    }

    fn take_care(&mut self, care: Care) {
        self.planner.ranges.set_precision(care.precision);
        self.planner.ranges.parts = care.inner_parts;
    }

    fn waiting(&mut self, cell: Cell, mut care: Care) -> Result<Waiting, Halt> {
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

    /// Whenever this returns, the settled and the waiting cells make up the whole range.
    fn settle_all(&mut self) -> Result<(), Halt> {
        while let Some(next) = self.urgent.pop().or_else(|| self.by_width.pop()) {
            if let Err(halt) = self.advance(&next) {
                self.urgent.push(next);
                return Err(halt);
            }
            if !self.total.is_bounded() {
                self.total = Interval::entire(HARDWARE);
                return self.look_for_errors();
            }
        }
        if self.unproved.is_some() { self.look_for_errors() } else { Ok(()) }
    }

    fn advance(&mut self, next: &Waiting) -> Result<(), Halt> {
        let value = match self.judge(next)? {
            Verdict::Settled(value) => value,
            Verdict::Stuck if next.range.doubts.blur => return Err(Halt::Blurred),
            Verdict::Stuck => {
                self.singular |= next.range.doubts.singularity;
                if !self.is_defined(next)? {
                    self.unproved = self.unproved.or(next.suspect);
                }
                next.naive.clone()
            }
            Verdict::Again(care) => {
                let again = self.waiting(next.cell.clone(), care)?;
                self.urgent.push(again);
                return Ok(());
            }
            Verdict::Split([left, right]) => {
                let care = Care { depth: next.care.depth + 1, ..next.care };
                let halves = [self.waiting(left, care)?, self.waiting(right, care)?];
                if self.by_width.len() < MOST_WAITING {
                    self.by_width.extend(halves);
                } else {
                    self.urgent.extend(halves);
                }
                return Ok(());
            }
        };
        // A long sum gets spare bits, so that its rounding does not grow with its length.
        let spare = if self.settled < 4 { 0 } else { 32 };
        self.total = self.total.rounded(self.planner.precision + spare) + value;
        self.settled += 1;
        Ok(())
    }

    fn judge(&mut self, next: &Waiting) -> Result<Verdict, Halt> {
        let Waiting { ref cell, care, ref range, ref naive, log2_width, .. } = *next;
        let precision = self.planner.precision;
        if self.planner.ranges.clock.stopped().is_some() {
            return Err(Halt::Stopped);
        }
        if range.doubts.singularity && POINT_DEPTHS.contains(&care.depth) {
            self.look_for_singular_point(&cell.range(precision), &cell.length(precision))?;
        }
        // No cell need be much narrower than the sum already is.
        let tolerance = self.tolerance.max(self.total.log2_width() - 2.0);
        let length = cell.log2_length();
        let allowed = tolerance - 1.0 + share(length - self.whole.log2_length(), self.settled);
        let halves = || cell.halves(precision).filter(|_| care.depth < DEEPEST + precision);
        if naive.is_bounded() && log2_width <= allowed {
            return self.judge_negligible(next, halves());
        }
        let precise = Care { precision, ..care };
        let magnitude = naive.log2_magnitude();
        if care.precision < precision && range.value.log2_magnitude() < FINEST_ABSOLUTE {
            return Ok(Verdict::Again(precise));
        }
        if let Some(finer) = self.sharper_inside(next)? {
            return Ok(Verdict::Again(finer));
        }
        if naive.is_bounded() {
            let bits = f64::from(precision);
            let mut allowed = allowed.max(range.value.log2_mignitude() + length - bits);
            if magnitude - allowed > 3.0 * bits {
                // A range that holds 0 does not show how much rounding will leave, but a sample does.
                self.take_care(care);
                let size = self.sample(cell).map_or(f64::NAN, |it| it.value.log2_mignitude());
                allowed = allowed.max(size + length - 2.0 * bits);
            }
            if let Some(value) = self.by_rule(cell, care, allowed, magnitude)? {
                return Ok(Verdict::Settled(value.intersect(naive).unwrap_or(value)));
            }
        }

        // Halving cannot mend what is wrong at a single point.
        self.take_care(care);
        let middle = cell.middle(precision);
        let points = [&cell.from, &middle, &cell.to];
        // A doubt that is only about an edge may be there for good, and is not examined each time.
        if !range.is_regular()
            && (!naive.is_bounded() || range.doubts.blur || care.depth.count_ones() <= 1)
            && let Some(finer) = self.finer_inside(care, points, range.is_firm())?
        {
            return Ok(Verdict::Again(finer));
        }
        let is_futile = if naive.is_bounded() {
            let central = self.at(&middle, Extent::Sample)?;
            central.value.log2_width() + 1.0 >= range.value.log2_width()
                || central.doubts.pole && self.sample(cell)?.doubts.pole
        } else {
            self.is_unbounded_at(points)?
        };
        Ok(match halves() {
            Some(halves) if !is_futile => Verdict::Split(halves),
            _ if care.precision < precision => Verdict::Again(precise),
            _ => Verdict::Stuck,
        })
    }

    /// Fails if the integrand may be singular at a simple point within `reach` of `span`, and only there.
    fn look_for_singular_point(&mut self, span: &Interval, reach: &Interval) -> Result<(), Halt> {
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

    /// A cell whose range is narrow enough is settled once the integrand is proved defined on it.
    fn judge_negligible(
        &mut self,
        next: &Waiting,
        halves: Option<[Cell; 2]>,
    ) -> Result<Verdict, Halt> {
        let precision = self.planner.precision;
        if self.is_defined(next)? {
            return Ok(Verdict::Settled(next.naive.clone()));
        } else if self.domain_splits_left > 0 {
            self.domain_splits_left -= 1;
            self.take_care(next.care);
            let middle = next.cell.middle(precision);
            if next.care.depth.count_ones() <= 1
                && let Some(finer) = self.finer_inside(next.care, [&middle; 3], false)?
            {
                return Ok(Verdict::Again(finer));
            }
            // Halving cannot mend a doubt at a single point, but precision may.
            let is_futile = self.sample(&next.cell)?.doubts.domain();
            if is_futile && next.care.precision < precision {
                return Ok(Verdict::Again(Care { precision, ..next.care }));
            } else if let Some(halves) = halves.filter(|_| !is_futile) {
                return Ok(Verdict::Split(halves));
            }
        }
        if next.range.doubts.blur {
            return Err(Halt::Blurred);
        }
        self.unproved = self.unproved.or(next.suspect);
        Ok(Verdict::Settled(next.naive.clone()))
    }

    /// The integrand at a point of the cell where nothing special is likely to be.
    fn sample(&mut self, cell: &Cell) -> Result<Range, Halt> {
        let span = cell.range(self.planner.precision);
        self.at(&(span.lower() + span.width() * Interval::hardware(SAMPLE, SAMPLE)), Extent::Sample)
    }

    /// Whether the integrand is proved defined on the cell, but for isolated points.
    fn is_defined(&mut self, Waiting { cell, care, range, .. }: &Waiting) -> Result<bool, Halt> {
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

    /// More parts for the inner ranges, if the bound on a cell is loose for want of them. Halving the
    /// cell would not mend that.
    fn sharper_inside(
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
    fn finer_inside(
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
                    false if range.doubts.blur && !allowed(&(4 * inner_parts)) => blurred += 1,
                    false => {}
                }
            }
        }
        self.take_care(care);
        if blurred == points.len() { Err(Halt::Blurred) } else { Ok(None) }
    }

    fn at(&mut self, point: &Interval, extent: Extent) -> Result<Range, Halt> {
        self.planner.ranges.over(OUTERMOST, point, extent)
    }

    /// Whether the integrand is unbounded however close to one of the points.
    fn is_unbounded_at(&mut self, points: [&Interval; 3]) -> Result<bool, Halt> {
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

    /// The integral over a cell, whose size is at most 2^magnitude, if one rule will do.
    fn by_rule(
        &mut self,
        cell: &Cell,
        care: Care,
        tolerance: f64,
        magnitude: f64,
    ) -> Result<Option<Interval>, Halt> {
        let precision = self.planner.precision;
        let mut gain = 0.0;
        loop {
            self.take_care(care);
            let Some((panel, error)) = self.planner.panel(cell, tolerance, gain)? else {
                return Ok(None);
            };
            let sum_at = |bits| nodes::sum(&self.planner.ranges, &panel, bits).ok_or(Halt::Stopped);
            let enough = (magnitude - tolerance + ROUNDING_GUARD) as u32;
            let enough = if enough <= HARDWARE {
                HARDWARE
            } else {
                enough.min(precision).next_multiple_of(64)
            };
            let mut sum = sum_at(enough.min(precision))?;
            if enough < precision && sum.log2_width() > tolerance {
                sum = sum_at(precision)?;
            }
            if sum.log2_width() > tolerance + 1.0 && panel.inner.is_empty() {
                sum = self.sharpened(sum, &panel, tolerance)?;
            }
            if !sum.is_bounded() && gain == 0.0 && panel.inner_error().is_finite() {
                // An inner integral far below the tolerance may be divided by.
                gain =
                    (tolerance - panel.inner_error() + f64::from(precision)).clamp(1.0, MOST_GAIN);
                continue;
            } else if !sum.is_bounded() {
                return Ok(None);
            }
            self.unproved = self.unproved.or(self.planner.unproved);
            if panel.inner.is_empty() || gain > 0.0 {
                return Ok(Some(sum + error));
            }
            // What rounding does not explain may be the magnified error of an inner integral.
            let blur = self.planner.ranges.blur().max(-f64::from(precision));
            let excess = sum.log2_width() - tolerance;
            if excess <= 1.0
                || panel.inner_error() == f64::NEG_INFINITY
                || sum.log2_width() <= sum.log2_magnitude() + blur + ROUNDING_GUARD
            {
                return Ok(Some(sum + error));
            }
            let found = sum.log2_width() - panel.inner_error() - cell.log2_length();
            gain = found.clamp(0.0, MOST_GAIN) + 2.0;
        }
    }

    /// A sum that rounding has made too wide, taken again with more bits if that can mend it. This
    /// costs less than a new round, which would plan every rule again.
    fn sharpened(
        &self,
        mut sum: Interval,
        panel: &Panel,
        tolerance: f64,
    ) -> Result<Interval, Halt> {
        let Ranges { program, clock, .. } = self.planner.ranges;
        let precision = self.planner.precision;
        let is_exact =
            program.is_exact_at_nodes() && panel.cell.from.is_point() && panel.cell.to.is_point();
        let mut extra = 64;
        while extra <= MOST_EXTRA_BITS {
            let size = sum.log2_mignitude().max(self.total.log2_mignitude());
            let fits = size + 2.0 - f64::from(precision) < tolerance;
            if sum.is_bounded() && !(is_exact && fits && sum.log2_width() > tolerance + 1.0) {
                break;
            }
            let bits = (precision + extra).next_multiple_of(64);
            let finer = nodes::sum(&Ranges::new(program, bits, clock)?, panel, bits);
            (sum, extra) = (finer.ok_or(Halt::Stopped)?.rounded(precision), 2 * extra + 64);
        }
        Ok(sum)
    }

    /// An error says more than an assumption or an unbounded enclosure.
    fn look_for_errors(&mut self) -> Result<(), Halt> {
        self.take_care(self.first_care());
        self.planner.ranges.look_for_errors(&self.whole)
    }
}
