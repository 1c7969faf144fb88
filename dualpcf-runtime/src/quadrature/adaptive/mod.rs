//! Bisection of the outermost range until each cell has a rule or is negligible.

mod gauss;
mod inner;
mod probe;

use super::cell::{Cell, FINEST_ABSOLUTE};
use super::doubt::{Extent, Halt};
use super::plan::{Planner, share};
use super::program::Program;
use super::range::Ranges;
use super::tape::Slot;
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use gauss::Target;
use probe::{Care, DEEPEST, Probe, Waiting};
use std::collections::BinaryHeap;

/// With this many cells waiting, the halves of a cell are finished before any other is begun.
const MOST_WAITING: usize = 1 << 12;
/// The most halvings of cells that are narrow enough, made only to prove the integrand defined.
const DOMAIN_SPLITS: u32 = 1 << 10;
/// After how many halvings a simple singular point is sought in a cell.
const POINT_DEPTHS: [u32; 3] = [5, 12, 24];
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
    probe: Probe<'p>,
    tolerance: f64,
    /// The integral over the cells that are settled, and their number.
    total: Interval,
    settled: usize,
    singular: bool,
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
        let planner = Planner::new(Ranges::new(program, precision, clock)?);
        Ok(Self {
            probe: Probe { planner, whole, reports_points: false },
            tolerance,
            total: Interval::zero(HARDWARE),
            settled: 0,
            singular: false,
            unproved: None,
            domain_splits_left: DOMAIN_SPLITS,
            by_width: BinaryHeap::new(),
            urgent: Vec::new(),
        })
    }

    /// The integral by one rule, if one will do.
    pub(super) fn at_once(&mut self) -> Result<Option<Quadrature>, Halt> {
        if self.tolerance == f64::INFINITY || !self.probe.whole.suits_hardware() {
            return Ok(None);
        }
        let whole = self.probe.whole.clone();
        let value = self.by_rule(&whole, Care::FIRST, self.tolerance - 1.0, f64::INFINITY)?;
        Ok(value.map(|value| Quadrature {
            unproved: self.unproved.take(),
            ..Quadrature::regular(value)
        }))
    }

    /// Makes ready for bisection.
    pub(super) fn begin(&mut self) -> Result<Outlook, Halt> {
        let whole = self.probe.waiting(self.probe.whole.clone(), Care::FIRST)?;
        if whole.range.doubts.edge {
            self.probe.check_limits()?;
            self.probe.take_care(whole.care);
        }
        let is_done = whole.log2_width < self.tolerance && self.probe.is_defined(&whole)?;
        let outlook = if is_done {
            Outlook::Done
        } else if whole.range.doubts.singularity || self.probe.is_singular_nearby() {
            Outlook::MaybeSingular
        } else {
            Outlook::Regular
        };
        self.urgent.push(whole);
        Ok(outlook)
    }

    pub(super) fn may_be_singular_at(&mut self, span: &Interval) -> bool {
        self.probe.may_be_singular_at(span)
    }

    /// Finishes what `begin` began.
    pub(super) fn by_bisection(&mut self, reports_points: bool) -> Result<Quadrature, Halt> {
        self.probe.reports_points = reports_points;
        match self.settle_all() {
            Err(halt @ (Halt::Outside(_) | Halt::Blurred | Halt::SingularAt(_))) => Err(halt),
            _ => {
                let left = self.urgent.iter().chain(&self.by_width);
                let unproved = left.clone().find_map(|waiting| waiting.suspect);
                let value = left.fold(self.total.clone(), |total, waiting| total + &waiting.naive);
                Ok(Quadrature {
                    value: value.rounded(self.probe.planner.precision),
                    singular: self.singular,
                    unproved: self.unproved.take().or(unproved),
                })
            }
        }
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
                return self.probe.look_for_errors();
            }
        }
        if self.unproved.is_some() { self.probe.look_for_errors() } else { Ok(()) }
    }

    fn advance(&mut self, next: &Waiting) -> Result<(), Halt> {
        let value = match self.judge(next)? {
            Verdict::Settled(value) => value,
            Verdict::Stuck if next.range.doubts.blur => return Err(Halt::Blurred),
            Verdict::Stuck => {
                self.singular |= next.range.doubts.singularity;
                if !self.probe.is_defined(next)? {
                    self.unproved = self.unproved.or(next.suspect);
                }
                next.naive.clone()
            }
            Verdict::Again(care) => {
                let again = self.probe.waiting(next.cell.clone(), care)?;
                self.urgent.push(again);
                return Ok(());
            }
            Verdict::Split([left, right]) => {
                let care = Care { depth: next.care.depth + 1, ..next.care };
                let halves = [self.probe.waiting(left, care)?, self.probe.waiting(right, care)?];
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
        self.total = self.total.rounded(self.probe.planner.precision + spare) + value;
        self.settled += 1;
        Ok(())
    }

    fn judge(&mut self, next: &Waiting) -> Result<Verdict, Halt> {
        let Waiting { ref cell, care, ref range, ref naive, log2_width, .. } = *next;
        let precision = self.probe.planner.precision;
        if self.probe.planner.ranges.clock.stopped().is_some() {
            return Err(Halt::Stopped);
        }
        if range.doubts.singularity && POINT_DEPTHS.contains(&care.depth) {
            self.probe.look_for_singular_point(&cell.range(precision), &cell.length(precision))?;
        }
        // No cell need be much narrower than the sum already is.
        let tolerance = self.tolerance.max(self.total.log2_width() - 2.0);
        let length = cell.log2_length();
        let allowed =
            tolerance - 1.0 + share(length - self.probe.whole.log2_length(), self.settled);
        let halves = || cell.halves(precision).filter(|_| care.depth < DEEPEST + precision);
        if naive.is_bounded() && log2_width <= allowed {
            return self.judge_negligible(next, halves());
        }
        let magnitude = naive.log2_magnitude();
        if care.precision < precision && range.value.log2_magnitude() < FINEST_ABSOLUTE {
            return Ok(Verdict::Again(Care { precision, ..care }));
        }
        if let Some(finer) = self.probe.sharper_inside(next)? {
            return Ok(Verdict::Again(finer));
        }
        if naive.is_bounded() {
            let bits = f64::from(precision);
            let mut allowed = allowed.max(range.value.log2_mignitude() + length - bits);
            if magnitude - allowed > 3.0 * bits {
                // A range that holds 0 does not show how much rounding will leave, but a sample does.
                self.probe.take_care(care);
                let size = self.probe.sample(cell).map_or(f64::NAN, |it| it.value.log2_mignitude());
                allowed = allowed.max(size + length - 2.0 * bits);
            }
            if let Some(value) = self.by_rule(cell, care, allowed, magnitude)? {
                return Ok(Verdict::Settled(value.intersect(naive).unwrap_or(value)));
            }
        }
        self.judge_without_rule(next, halves())
    }

    /// A cell that no rule fits is halved, unless what is wrong is so at a single point.
    fn judge_without_rule(
        &mut self,
        next: &Waiting,
        halves: Option<[Cell; 2]>,
    ) -> Result<Verdict, Halt> {
        let (Waiting { cell, range, naive, .. }, care) = (next, next.care);
        let precision = self.probe.planner.precision;
        self.probe.take_care(care);
        let middle = cell.middle(precision);
        let points = [&cell.from, &middle, &cell.to];
        // A doubt that is only about an edge may be there for good, and is not examined each time.
        if !range.is_regular()
            && (!naive.is_bounded() || range.doubts.blur || care.depth.count_ones() <= 1)
            && let Some(finer) = self.probe.finer_inside(care, points, range.is_firm())?
        {
            return Ok(Verdict::Again(finer));
        }
        let is_futile = if naive.is_bounded() {
            let central = self.probe.at(&middle, Extent::Sample)?;
            central.value.log2_width() + 1.0 >= range.value.log2_width()
                || central.doubts.pole && self.probe.sample(cell)?.doubts.pole
        } else {
            self.probe.is_unbounded_at(points)?
        };
        Ok(match halves {
            Some(halves) if !is_futile => Verdict::Split(halves),
            _ if care.precision < precision => Verdict::Again(Care { precision, ..care }),
            _ => Verdict::Stuck,
        })
    }

    /// The integral over a cell, whose size is at most 2^magnitude, if one rule will do.
    fn by_rule(
        &mut self,
        cell: &Cell,
        care: Care,
        tolerance: f64,
        magnitude: f64,
    ) -> Result<Option<Interval>, Halt> {
        let target = Target { tolerance, magnitude, total: self.total.log2_mignitude() };
        let value = self.probe.by_rule(cell, care, target)?;
        if value.is_some() {
            self.unproved = self.unproved.or(self.probe.planner.unproved);
        }
        Ok(value)
    }

    /// A cell whose range is narrow enough is settled once the integrand is proved defined on it.
    fn judge_negligible(
        &mut self,
        next: &Waiting,
        halves: Option<[Cell; 2]>,
    ) -> Result<Verdict, Halt> {
        let precision = self.probe.planner.precision;
        if self.probe.is_defined(next)? {
            return Ok(Verdict::Settled(next.naive.clone()));
        } else if self.domain_splits_left > 0 {
            self.domain_splits_left -= 1;
            self.probe.take_care(next.care);
            let middle = next.cell.middle(precision);
            if next.care.depth.count_ones() <= 1
                && let Some(finer) = self.probe.finer_inside(next.care, [&middle; 3], false)?
            {
                return Ok(Verdict::Again(finer));
            }
            // Halving cannot mend a doubt at a single point, but precision may.
            let is_futile = self.probe.sample(&next.cell)?.doubts.domain();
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
}
