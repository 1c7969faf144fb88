//! Bisection of the outermost range until each cell has a rule or is negligible.
//!
//! A cell is settled by `Probe::by_rule` or `Probe::by_range`, and both are sound on any cell. The
//! choices made here only steer.

mod gauss;
mod inner;
mod probe;

pub(super) use probe::{Probe, Quadrature};

use super::cell::Cell;
use super::doubt::{Extent, Failure, Halt, Range};
use super::plan::share;
use crate::number::{HARDWARE, Interval};
use gauss::Target;
use probe::{Care, DEEPEST, Waiting};
use std::collections::BinaryHeap;

/// With this many cells waiting, the halves of a cell are finished before any other is begun.
const MOST_WAITING: usize = 1 << 12;
/// The most halvings of cells that are narrow enough, made only to prove the integrand defined.
const DOMAIN_SPLITS: u32 = 1 << 10;
/// After how many halvings a simple singular point is sought in a cell.
const POINT_DEPTHS: [u32; 3] = [5, 12, 24];

enum Verdict {
    Settled(Quadrature),
    Split([Cell; 2]),
    Again(Care),
}

/// The settled cells and the waiting ones always make up the whole range.
pub(super) struct Integrator<'p> {
    pub(super) probe: Probe<'p>,
    tolerance: f64,
    /// The integral over the cells that are settled, and their number.
    total: Quadrature,
    settled: usize,
    domain_splits_left: u32,
    by_width: BinaryHeap<Waiting>,
    urgent: Vec<Waiting>,
}

impl<'p> Integrator<'p> {
    pub(super) fn new(mut probe: Probe<'p>, tolerance: f64) -> Result<Self, Halt> {
        Ok(Self {
            urgent: vec![probe.waiting(probe.whole.clone(), Care::FIRST)?],
            probe,
            tolerance,
            total: Quadrature::new(Interval::zero(HARDWARE), None),
            settled: 0,
            domain_splits_left: DOMAIN_SPLITS,
            by_width: BinaryHeap::new(),
        })
    }

    /// Before [`Self::run`], the range of the integrand, unless that alone gives the integral.
    pub(super) fn too_wide_range(&mut self) -> Result<Option<&Range>, Halt> {
        let whole = &self.urgent[0];
        let is_enough =
            whole.log2_width < self.tolerance && self.probe.by_range(whole)?.unproved.is_none();
        Ok((!is_enough).then_some(&whole.range))
    }

    pub(super) fn run(mut self, reports_points: bool) -> Result<Quadrature, Halt> {
        self.probe.reports_points = reports_points;
        if let Err(failed @ Halt::Failed(_)) = self.settle_all() {
            return Err(failed);
        }
        for Waiting { naive, range, .. } in self.urgent.into_iter().chain(self.by_width) {
            self.total.add(Quadrature::new(naive, range.suspect()));
        }
        Ok(Quadrature {
            value: self.total.value.rounded(self.probe.planner.precision),
            ..self.total
        })
    }

    fn settle_all(&mut self) -> Result<(), Halt> {
        while self.total.value.is_bounded()
            && let Some(next) = self.urgent.pop().or_else(|| self.by_width.pop())
        {
            self.advance(&next).inspect_err(|_| self.urgent.push(next))?;
        }
        if !self.total.value.is_bounded() {
            self.total.value = Interval::entire(HARDWARE);
        } else if self.total.unproved.is_none() {
            return Ok(());
        }
        // An error says more than an assumption or an unbounded enclosure.
        self.probe.take_care(Care::FIRST);
        self.probe.planner.ranges.look_for_errors(&self.probe.whole)
    }

    fn advance(&mut self, next: &Waiting) -> Result<(), Halt> {
        match self.judge(next)? {
            Verdict::Settled(part) => {
                // A long sum gets spare bits, so that its rounding does not grow with its length.
                let spare = if self.settled < 4 { 0 } else { 32 };
                self.total.value = self.total.value.rounded(self.probe.planner.precision + spare);
                self.total.add(part);
                self.settled += 1;
            }
            Verdict::Again(care) => self.urgent.push(self.probe.waiting(next.cell.clone(), care)?),
            Verdict::Split([left, right]) => {
                let care = Care { depth: next.care.depth + 1, ..next.care };
                let halves = [self.probe.waiting(left, care)?, self.probe.waiting(right, care)?];
                if self.by_width.len() < MOST_WAITING {
                    self.by_width.extend(halves);
                } else {
                    self.urgent.extend(halves);
                }
            }
        }
        Ok(())
    }

    fn judge(&mut self, next: &Waiting) -> Result<Verdict, Halt> {
        let Waiting { ref cell, care, ref range, ref naive, log2_width } = *next;
        let precision = self.probe.planner.precision;
        if self.probe.planner.ranges.clock.stopped().is_some() {
            return Err(Halt::Stopped);
        }
        if range.may_be_singular() && POINT_DEPTHS.contains(&care.depth) {
            self.probe.look_for_singular_point(&cell.range(precision), &cell.length(precision))?;
        }
        // No cell need be much narrower than the sum already is.
        let tolerance = self.tolerance.max(self.total.value.log2_width() - 2.0);
        let length = cell.log2_length();
        let allowed =
            tolerance - 1.0 + share(length - self.probe.whole.log2_length(), self.settled);
        if !naive.is_bounded() {
            return self.judge_without_rule(next, false);
        } else if log2_width <= allowed {
            let part = self.probe.by_range(next)?;
            return match part.unproved {
                None => Ok(Verdict::Settled(part)),
                Some(_) => self.judge_without_rule(next, true),
            };
        } else if let Some(finer) = self.probe.sharper_inside(next)? {
            return Ok(Verdict::Again(finer));
        }
        let (bits, magnitude) = (f64::from(precision), naive.log2_magnitude());
        let mut tolerance = allowed.max(range.value.log2_mignitude() + length - bits);
        if magnitude - tolerance > 3.0 * bits {
            // A range that holds 0 does not show how much rounding will leave, but a sample does.
            self.probe.take_care(care);
            let size = self.probe.sample(cell).map_or(f64::NAN, |it| it.value.log2_mignitude());
            tolerance = tolerance.max(size + length - 2.0 * bits);
        }
        let target = Target { tolerance, magnitude, total: self.total.value.log2_mignitude() };
        let Some(part) = self.probe.by_rule(cell, care, target)? else {
            return self.judge_without_rule(next, false);
        };
        let value = part.value.intersect(naive).unwrap_or(part.value);
        Ok(Verdict::Settled(Quadrature { value, ..part }))
    }

    /// A cell that no rule fits is halved, unless what is wrong is so at a single point. So is one
    /// that `is_narrow` enough, where the integrand is not proved defined.
    fn judge_without_rule(&mut self, next: &Waiting, is_narrow: bool) -> Result<Verdict, Halt> {
        let Waiting { ref cell, care, ref range, ref naive, .. } = *next;
        let precision = self.probe.planner.precision;
        if is_narrow && self.domain_splits_left == 0 {
            return self.give_up(next, is_narrow);
        }
        self.domain_splits_left -= u32::from(is_narrow);
        self.probe.take_care(care);
        let middle = cell.middle(precision);
        let points = [&cell.from, &middle, &cell.to];
        // A doubt that is only about an edge may be there for good, and is not examined each time.
        if !range.is_regular()
            && (!naive.is_bounded() || range.is_blurred() || care.depth.count_ones() <= 1)
            && let Some(finer) = self.probe.finer_inside(care, points, range.is_firm())?
        {
            return Ok(Verdict::Again(finer));
        }
        let is_futile = if is_narrow {
            self.probe.sample(cell)?.suspect().is_some()
        } else if naive.is_bounded() {
            let central = self.probe.at(&middle, Extent::Sample)?;
            central.value.log2_width() + 1.0 >= range.value.log2_width()
                || central.may_meet_pole() && self.probe.sample(cell)?.may_meet_pole()
        } else {
            self.probe.is_unbounded_at(points)?
        };
        match cell.halves(precision) {
            Some(halves) if !is_futile && care.depth < DEEPEST + precision => {
                Ok(Verdict::Split(halves))
            }
            _ if care.precision < precision => Ok(Verdict::Again(Care { precision, ..care })),
            _ => self.give_up(next, is_narrow),
        }
    }

    /// Nothing better than the range is to be had at this precision.
    fn give_up(&mut self, next: &Waiting, is_narrow: bool) -> Result<Verdict, Halt> {
        if next.range.is_blurred() {
            return Err(Halt::Failed(Failure::Blurred));
        }
        let singular = !is_narrow && next.range.may_be_singular();
        Ok(Verdict::Settled(Quadrature { singular, ..self.probe.by_range(next)? }))
    }
}
