//! The signs of an explicit function along a range. Its simple zeros are isolated on hardware, and
//! then narrowed together at the working precision.

use super::cell::Cell;
use super::nodes;
use super::program::Program;
use super::range::Ranges;
use super::tape::{Slot, Step, Tape};
use crate::clock::Clock;
use crate::number::{Batch, HARDWARE, Interval};

/// How many cells are examined without finding a zero, before a part of the range is given up.
const PATIENCE: u32 = 48;
/// The binary logarithm of the share of the range that is given up first. Each later one is larger.
const FIRST_LOSS: f64 = -8.0;
/// The binary logarithm of the greatest width, relative to the range or to its own position, of a
/// zero that hardware is taken to have resolved.
const WIDEST_ZERO: f64 = -36.0;
/// The most bits in the zeros that are narrowed together, between two looks at the clock.
const BATCH_BITS: u32 = 1 << 12;

/// What a function does on a stretch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Course {
    /// It is positive, or else negative, but perhaps for finitely many zeros.
    Signed {
        positive: bool,
    },
    /// It is strictly monotone and may have a zero. The stretch is as short as the precision allows.
    Zero,
    Unclear,
}

/// A part of a range, which starts where the one before it ends.
#[derive(Debug)]
pub(crate) struct Stretch {
    pub(crate) course: Course,
    /// A point inside the range; the last stretch has none.
    pub(crate) end: Option<Interval>,
}

impl Stretch {
    /// Whether a [`Course::Zero`] lies between opposite signs, and so has exactly one zero.
    pub(crate) fn holds_one_zero(stretches: &[Self], index: usize) -> bool {
        let course = |index| stretches.get(index).map(|stretch: &Self| stretch.course);
        matches!(
            [index.wrapping_sub(1), index + 1].map(course),
            [Some(Course::Signed { positive: before }), Some(Course::Signed { positive: after })]
                if before != after
        )
    }

    /// The stretches between `from` and `to` of a strictly monotone function with no zero outside
    /// `zero`, which meets that range.
    pub(crate) fn about(
        zero: &Interval,
        rising: bool,
        from: &Interval,
        to: &Interval,
    ) -> Vec<Self> {
        let zero = with_limits(zero, from, to);
        let signed = |positive, end| Self { course: Course::Signed { positive }, end };
        let before = from.lt(&zero).then(|| signed(!rising, Some(zero.lower())));
        let after = zero.lt(to).then(|| signed(rising, None));
        let sliver = Self { course: Course::Zero, end: zero.lt(to).then(|| zero.upper()) };
        before.into_iter().chain([sliver]).chain(after).collect()
    }
}

/// A span with all of each limit that it meets, so that a cut at its end is inside the range.
fn with_limits(span: &Interval, from: &Interval, to: &Interval) -> Interval {
    let met = [from, to].into_iter().filter(|limit| limit.meets(span));
    met.fold(span.clone(), |span, limit| span.hull(limit))
}

/// A tape whose last step adds a function and its derivative.
pub(crate) struct Switch<'t> {
    pub(crate) tape: &'t Tape,
    pub(crate) precision: u32,
    pub(crate) most_zeros: usize,
    pub(crate) clock: &'t Clock,
}

impl Switch<'_> {
    /// Cuts the range between thin limits `from` < `to` into stretches. Fails if the function is
    /// not defined, has too many zeros or cannot be resolved on hardware, or if the clock stops.
    pub(crate) fn stretches(&self, from: &Interval, to: &Interval) -> Option<Vec<Stretch>> {
        let program = Program::new(self.tape).filter(|program| !program.is_nested())?;
        let (&Step::Add(value, slope), cell) = (self.tape.steps.last()?, Cell::new(from, to))
        else {
            return None;
        };
        let mut ranges = Ranges::new(&program, self.precision, self.clock).ok()?;
        ranges.set_precision(HARDWARE);
        let mut search = Search { ranges, outputs: [value, slope], whole: cell.range(HARDWARE) };
        let mut marks = cell.suits_hardware().then(|| search.marks(self.most_zeros))??;
        if self.precision > HARDWARE {
            let mut batches = marks.chunks_mut(BATCH_BITS.div_ceil(self.precision) as usize);
            batches.try_for_each(|marks| search.refine(marks, self.precision))?;
        }
        marks.iter_mut().for_each(|mark| mark.span = mark.span.rounded(self.precision));
        search.stretches(marks, from, to)
    }
}

/// A part of the range that may hold a zero.
struct Mark {
    span: Interval,
    /// `Zero` or `Unclear`.
    course: Course,
}

/// Appends a mark, and says whether it is apart from the last.
fn push(marks: &mut Vec<Mark>, Mark { span, course }: Mark) -> bool {
    if let Some(last) = marks.last_mut().filter(|last| !last.span.lt(&span)) {
        last.span = last.span.hull(&span);
        if last.course != course {
            last.course = Course::Unclear;
        }
        return false;
    }
    marks.push(Mark { span, course });
    true
}

/// Interval Newton: a zero in `span` is in c - f(c)/f′(span), for any c in it, if f′ has no zero.
fn newton(
    span: &Interval,
    centre: &Interval,
    height: &Interval,
    slope: &Interval,
) -> Option<Interval> {
    span.intersect(&(centre - height / slope))
}

/// Whether rounding in `height` accounts for the width that a Newton step has left.
fn is_final(next: &Interval, height: &Interval, slope: &Interval, precision: u32) -> bool {
    let blur = height.log2_width() - slope.log2_magnitude();
    let ulp = next.log2_magnitude() - f64::from(precision);
    height.is_bounded() && next.log2_width() <= blur.max(ulp) + 3.0
}

struct Search<'p> {
    ranges: Ranges<'p>,
    /// The function and its derivative.
    outputs: [Slot; 2],
    whole: Interval,
}

/// A method fails if a step is outside its domain or the clock stops.
impl Search<'_> {
    /// The function on a span, if it is proved analytic there.
    fn value(&mut self, span: &Interval) -> Option<Option<Interval>> {
        self.ranges.regular_step(self.outputs[0], span, None).ok()
    }

    /// The same for its derivative, on the span of the last call to `value`.
    fn slope(&mut self, span: &Interval) -> Option<Option<Interval>> {
        self.ranges.regular_step(self.outputs[1], span, Some(self.outputs[0])).ok()
    }

    /// Marks in order, outside which the function is analytic and does not change sign.
    fn marks(&mut self, most: usize) -> Option<Vec<Mark>> {
        let (mut marks, mut pending) = (Vec::new(), vec![self.whole.clone()]);
        let (mut patience, mut loss) = (PATIENCE, self.whole.log2_width() + FIRST_LOSS);
        while let Some(mut cell) = pending.pop() {
            let (value, centre) = (self.value(&cell)?, cell.midpoint());
            patience -= 1;
            let is_cleared = match &value {
                None => false,
                Some(value) if !value.contains_zero() => true,
                Some(value) => match self.slope(&cell)? {
                    None => false,
                    Some(slope) if !slope.contains_zero() => {
                        if let Some(mark) = self.simple_zero(cell.clone(), slope)?
                            && push(&mut marks, mark)
                        {
                            patience = (marks.len() <= most).then_some(PATIENCE)?;
                        }
                        true
                    }
                    Some(_) if self.only_touches(value, &cell)? => true,
                    // The mean value theorem.
                    Some(slope) => {
                        !(self.value(&centre)?? + slope * (&cell - &centre)).contains_zero()
                    }
                },
            };
            if is_cleared {
                patience = patience.max(1);
            } else if patience > 0 && (value.is_some() || cell.log2_width() > loss) {
                pending.extend([centre.hull(&cell.upper()), centre.hull(&cell.lower())]);
            } else {
                while let Some(next) = pending.pop_if(|next| next.log2_width() < loss - 0.5) {
                    cell = cell.hull(&next);
                }
                push(&mut marks, Mark { span: cell, course: Course::Unclear });
                (patience, loss) = (PATIENCE, loss + 2.0);
            }
        }
        Some(marks)
    }

    /// Whether an analytic function, which has `value` on `cell`, keeps one sign there. It then has
    /// finitely many zeros, unless it is 0 throughout; none may be where another cell begins.
    fn only_touches(&mut self, value: &Interval, cell: &Interval) -> Option<bool> {
        if !value.is_nonnegative() && !value.is_nonpositive() {
            return Some(false);
        }
        for end in [cell.lower(), cell.upper()] {
            if self.whole.surrounds(&end) && self.value(&end)??.contains_zero() {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Encloses the zero, if there may be one, in a cell on which `slope` has none.
    fn simple_zero(&mut self, mut cell: Interval, mut slope: Interval) -> Option<Option<Mark>> {
        // A function that moves away from 0 as it leaves an end of the range needs no cut there.
        for (end, is_start) in [(self.whole.lower(), true), (self.whole.upper(), false)] {
            if cell.contains(&end) {
                let height = self.value(&end)??;
                let outward = if is_start == slope.is_positive() { height } else { -height };
                if outward.is_nonnegative() {
                    return Some(None);
                }
            }
        }
        let finest = cell.log2_width() - 64.0;
        loop {
            let centre = cell.midpoint();
            let height = self.value(&centre)??;
            let Some(next) = newton(&cell, &centre, &height, &slope) else { return Some(None) };
            let width = next.log2_width();
            let is_found = width < finest || is_final(&next, &height, &slope, HARDWARE);
            if is_found || width > cell.log2_width() - 0.5 {
                let scale = next.log2_magnitude().max(self.whole.log2_width());
                let is_narrow = is_found && width < scale + WIDEST_ZERO;
                let course = if is_narrow { Course::Zero } else { Course::Unclear };
                return Some(Some(Mark { span: next, course }));
            }
            self.value(&next)?;
            let finer = self.slope(&next)??;
            (cell, slope) = (next, finer.intersect(&slope).unwrap_or(slope));
        }
    }

    /// Narrows the zeros among some marks, as far as `precision` allows.
    fn refine(&self, marks: &mut [Mark], precision: u32) -> Option<()> {
        let finest = self.whole.log2_width().min(0.0) - f64::from(precision) - 8.0;
        let is_open = |mark: &&mut Mark| mark.course == Course::Zero && !mark.span.is_point();
        let mut open: Vec<&mut Mark> = marks.iter_mut().filter(is_open).collect();
        while !open.is_empty() {
            self.ranges.clock.stopped().is_none().then_some(())?;
            let rows = open.iter().flat_map(|mark| [mark.span.midpoint(), mark.span.clone()]);
            let rows: Vec<Interval> = rows.collect();
            let [values, slopes] = nodes::tabulate(&self.ranges, &rows, self.outputs, precision)?;
            let mut row = 0;
            open.retain_mut(|Mark { span, course }| {
                let (centre, height, slope) = (&rows[row], values.get(row), slopes.get(row + 1));
                row += 2;
                let before = span.log2_width();
                if !slope.contains_zero() {
                    // Where there proves to be no zero, any point will do for one.
                    let next = newton(span, centre, &height, &slope);
                    *span = next.as_ref().unwrap_or(centre).rounded(precision);
                    if span.log2_width() < finest || is_final(span, &height, &slope, precision) {
                        return false;
                    }
                }
                if span.log2_width() > before - 1.0 {
                    *course = Course::Unclear;
                }
                *course == Course::Zero
            });
        }
        Some(())
    }

    /// The marks and the gaps between them, as far as they are between `from` and `to`.
    fn stretches(
        &mut self,
        marks: Vec<Mark>,
        from: &Interval,
        to: &Interval,
    ) -> Option<Vec<Stretch>> {
        let mut inside = Vec::with_capacity(marks.len());
        for Mark { span, course } in marks {
            if !span.lt(from) && !to.lt(&span) {
                push(&mut inside, Mark { span: with_limits(&span, from, to), course });
            }
        }
        let mut stretches = Vec::with_capacity(2 * inside.len() + 1);
        let mut start = from.clone();
        for Mark { span, course } in inside {
            if start.lt(&span) {
                let end = span.lower();
                stretches.push(Stretch { course: self.between(&start, &end)?, end: Some(end) });
            }
            start = span.upper();
            stretches.push(Stretch { course, end: start.lt(to).then(|| start.clone()) });
        }
        if start.lt(to) {
            stretches.push(Stretch { course: self.between(&start, to)?, end: None });
        }
        Some(stretches)
    }

    /// The course across a gap: the function has one sign there, so any point shows it.
    fn between(&mut self, from: &Interval, to: &Interval) -> Option<Course> {
        let centre = from.rounded(HARDWARE).hull(&to.rounded(HARDWARE)).midpoint();
        Some(match self.value(&centre)? {
            Some(height) if from.lt(&centre) && centre.lt(to) && !height.contains_zero() => {
                Course::Signed { positive: height.is_positive() }
            }
            _ => Course::Unclear,
        })
    }
}
