//! Roots and maximisers, found among the same cells that the paper's integral uses.

use super::builtin::undefined;
use super::cells::{Function, Span, cells};
use super::number::{Arithmetic, Interval, Jet, Tags};
use crate::error::{Error, ErrorKind};
use rug::Rational;

/// The cells that may hold what is sought: the first, and the one after the last.
#[derive(Default)]
struct Candidates(Option<(u32, u32)>);

impl Candidates {
    fn add(&mut self, index: u32) {
        self.0 = Some((self.0.map_or(index, |(first, _)| first), index + 1));
    }
}

/// The least zero of `function` between `limits`.
pub(super) fn root(
    function: Function,
    limits: [&Jet; 2],
    count: u32,
    arithmetic: Arithmetic,
) -> Result<Jet, Error> {
    let [a, b] = limits.map(|limit| Jet::Plain(limit.standard().clone()));
    let span = Span::new(&arithmetic.min(&a, &b), &arithmetic.max(&a, &b), arithmetic);
    let stretch = |first, end| span.at(&cells(first, end, count), arithmetic);
    let (mut candidates, mut tags) = (Candidates::default(), limits[0].tags() | limits[1].tags());
    // The last sign that was certain, if the function has been continuous since.
    let mut sign = None;
    for index in 0..count {
        let (value, slope) = match function.with_slope(&stretch(index, index + 1), Function::at) {
            // Past a possible zero the function need not be defined.
            Err(error) if error.kind() == ErrorKind::Domain && candidates.0.is_some() => {
                sign = None;
                continue;
            }
            result => result?,
        };
        tags |= value.tags();
        if value.standard().sign().is_some() {
            sign = None;
            continue;
        }
        candidates.add(index);
        let at_node = |index| match function.at(stretch(index, index)) {
            Err(error) if error.kind() == ErrorKind::Domain => Ok(Interval::BOTTOM),
            result => result.map(|value| value.standard().clone()),
        };
        let (start, end) = (at_node(index)?, at_node(index + 1)?);
        // A bounded slope proves continuity, and then a change of sign proves a zero.
        let before = start.sign().or(sign).filter(|_| slope.standard().ends().is_some());
        let crosses = before.zip(end.sign()).is_some_and(|(before, after)| before != after);
        if crosses || start.is_zero() || end.is_zero() {
            break;
        }
        sign = end.sign().or(before);
    }
    let (first, end) =
        candidates.0.ok_or_else(|| undefined("`root` of a function with no zero"))?;
    let place = stretch(first, end);
    if first == 0 || end == count {
        return Ok(Jet::bottom(tags).with_standard(place.standard().clone()));
    }
    implicit(function, &place, tags, arithmetic, |function, x| function.at(x))
}

/// The maximisers in [0, 1] of a `height` that is made of `function`.
pub(super) fn argmax<'m, 'a>(
    function: Function<'m, 'a>,
    height: &impl Fn(Function<'m, 'a>, Jet) -> Result<Jet, Error>,
    count: u32,
    arithmetic: Arithmetic,
) -> Result<Jet, Error> {
    let on_cell = |index| height(function, cells(index, index + 1, count));
    let (mut reached, mut tags) = (None::<Rational>, 0);
    for index in 0..count {
        let value = on_cell(index)?;
        reached = reached.max(value.standard().ends().map(|(lo, _)| lo.clone()));
        tags |= value.tags();
    }
    let reached = reached.map_or(Interval::BOTTOM, Interval::point);
    let mut candidates = Candidates::default();
    for index in 0..count {
        if !on_cell(index)?.standard().is_below(&reached) {
            candidates.add(index);
        }
    }
    let (first, end) = candidates.0.unwrap_or((0, count));
    let place = cells(first, end, count);
    if tags == 0 {
        return Ok(place);
    }
    let slope = |function: Function<'m, 'a>, x: Jet| Ok(function.with_slope(&x, height)?.1);
    if first > 0 && end < count {
        return implicit(function, &place, tags, arithmetic, slope);
    }
    // Where the function is strictly monotone, its maximiser is an end and stays there.
    let is_fixed = slope(function, place.clone())?.standard().sign().is_some();
    Ok(if is_fixed { place } else { Jet::bottom(tags).with_standard(place.standard().clone()) })
}

/// The solution in `place` of `residual` = 0, with its derivatives in `tags`.
///
/// Where the slope of the residual keeps its sign, the implicit function theorem applies. Each
/// coefficient of the residual is then that slope times the same coefficient of the solution, plus
/// terms in its lower coefficients; so they are found order by order.
fn implicit<'m, 'a>(
    function: Function<'m, 'a>,
    place: &Jet,
    tags: Tags,
    arithmetic: Arithmetic,
    residual: impl Fn(Function<'m, 'a>, Jet) -> Result<Jet, Error>,
) -> Result<Jet, Error> {
    let unbounded = Jet::bottom(tags).with_standard(place.standard().clone());
    if tags == 0 || tags & !function.context.open != 0 {
        return Ok(unbounded);
    }
    let slope = Jet::Plain(function.with_slope(place, &residual)?.1.standard().clone());
    if slope.standard().sign().is_none() {
        return Ok(unbounded);
    }
    let mut solution = place.clone();
    for order in 1..=tags.count_ones() {
        let excess = residual(function.carrying(tags), solution.clone())?;
        let step = arithmetic.neg(&arithmetic.div(&excess, &slope));
        let source = |subset: Tags| if subset.count_ones() == order { &step } else { &solution };
        solution = Jet::build(tags, &|subset| source(subset).coefficient(subset));
    }
    Ok(solution)
}
