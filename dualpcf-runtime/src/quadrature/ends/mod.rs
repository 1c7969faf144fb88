//! Singular ends, made regular by rewriting the integrand.

mod algebra;
mod increment;
mod leading;
mod order;
mod polynomial;

use super::cell::{Cell, padded};
use super::range::range_of;
use super::tape::{Constant, Slot, Step, Tape};
use crate::clock::Clock;
use crate::number::{Elementary, HARDWARE, Interval};
use algebra::{Algebra, ZERO};
use leading::{MOST_FOR_QUOTIENTS, Smoothed, smoothed};
use smallvec::SmallVec;

/// The most halvings of the part of a range that is rewritten.
const MOST_HALVINGS: u32 = 6;
/// How many there are at least where a mean slope is needed at the nodes, which is costly.
const HALVINGS_FOR_MEANS: u32 = 3;

/// How far beside a limit a zero is sought, in bits of the last place.
const SLACKS: [i32; 4] = [2, 6, 14, 26];

/// A part of an integral, in a form that may be easier.
pub(super) struct Piece {
    /// The part of the original range.
    pub(super) original: Cell,
    /// The integral over it is that of `tape` over `cell`, plus a number in `sliver`.
    pub(super) tape: Tape,
    pub(super) cell: Cell,
    pub(super) sliver: Interval,
}

/// Pieces that add up to the integral, if it has a singular end here or in an inner integral.
pub(super) fn pieces(
    tape: &Tape,
    limits: [&Constant; 2],
    precision: u32,
    clock: &Clock,
) -> Option<Vec<Piece>> {
    let is_singular = limits.map(|limit| {
        let range = range_of(tape, &padded(&limit.value), HARDWARE, clock);
        range.is_none_or(|range| range.doubts.singularity)
    });
    let is_nested = || tape.steps.iter().any(|step| matches!(step, Step::Integral { .. }));
    if is_singular == [false, false] && !is_nested() {
        return None;
    }
    let (mut integrand, has_changed) = import(Algebra::new(precision, clock), tape)?;
    let whole = Cell::new(&limits[0].value, &limits[1].value);
    let exact = limits.map(|limit| integrand.algebra.constant(limit));
    let at = |integrand: &mut Integrand, side: usize, far: Slot, original: &Cell| {
        integrand.pieces(&limits[side].value, exact[side], far, side, original)
    };
    if is_singular != [true, true] {
        let side = is_singular.iter().position(|&is_singular| is_singular);
        let pieces = side.and_then(|side| at(&mut integrand, side, exact[1 - side], &whole));
        return pieces.or_else(|| Some(vec![has_changed.then(|| integrand.plain(&whole))??]));
    }

    let halves = whole.halves(precision)?;
    let middle = integrand.algebra.constant(&Constant { value: halves[0].to.clone(), exact: None });
    let pieces = [0, 1].map(|side| at(&mut integrand, side, middle, &halves[side]));
    if !has_changed && pieces.iter().all(Option::is_none) {
        return None;
    }
    let mut all = Vec::new();
    for (pieces, half) in pieces.into_iter().zip(&halves) {
        all.extend(pieces.or_else(|| Some(vec![integrand.plain(half)?]))?);
    }
    Some(all)
}

/// The integrand of a tape, and whether an inner integral was rewritten.
fn import<'c>(mut owned: Algebra<'c>, tape: &Tape) -> Option<(Integrand<'c>, bool)> {
    let algebra = &mut owned;
    let mut images: Vec<Slot> = Vec::with_capacity(tape.steps.len());
    let mut is_used = vec![false; tape.steps.len()];
    let mut has_changed = false;
    for &step in &tape.steps {
        algebra.has_room()?;
        step.for_operands(|operand| is_used[operand as usize] = true);
        let image = match step.map(|operand| images[operand as usize]) {
            Step::Variable => algebra.variable(),
            Step::Constant(index) => algebra.constant(&tape.constants[index as usize]),
            Step::Mul(a, ZERO) | Step::Mul(ZERO, a) => nothing_but_checked(algebra, a),
            Step::Div(ZERO, a) => {
                let inverse = algebra.make(Step::Powi(a, -1));
                nothing_but_checked(algebra, inverse)
            }
            Step::Integral { variable, from, to, body } => {
                let variable = images[variable as usize];
                let rewritten = inner_integral(algebra, variable, [from, to], body);
                has_changed |= rewritten.is_some();
                rewritten
                    .unwrap_or_else(|| algebra.make(Step::Integral { variable, from, to, body }))
            }
            step => algebra.make(step),
        };
        images.push(image);
    }
    let mut body = *images.last()?;
    for index in 1..images.len() - 1 {
        if !is_used[index] && !matches!(tape.steps[index], Step::Variable | Step::Constant(_)) {
            let guard = nothing_but_checked(algebra, images[index]);
            body = algebra.add(body, guard);
        }
    }
    Some((Integrand { algebra: owned, x: images[0], body, steps: images }, has_changed))
}

/// 0 times a step, in a form that is not simplified, so that the step's domain is still checked.
fn nothing_but_checked(algebra: &mut Algebra, slot: Slot) -> Slot {
    let zero = algebra.real(Interval::zero(HARDWARE));
    algebra.mul(zero, slot)
}

/// A function on [0, 1] whose integral is that of `body` from `end` to `far`, and is regular at 0.
fn from_end(
    algebra: &mut Algebra,
    variable: Slot,
    body: Slot,
    [end, far]: [Slot; 2],
) -> Option<Smoothed> {
    let [t, length, body] = algebra.on_unit(variable, [end, far], body)?;
    let smoothed = smoothed(algebra, body, t)?;
    Some(Smoothed { body: algebra.mul(length, smoothed.body), ..smoothed })
}

fn inner_integral(
    algebra: &mut Algebra,
    variable: Slot,
    [from, to]: [Slot; 2],
    body: Slot,
) -> Option<Slot> {
    let part = |algebra: &mut Algebra, limits| {
        from_end(algebra, variable, body, limits).map(|part| algebra.mean(part.s, part.body))
    };
    let (left, right) = match (part(algebra, [from, to]), part(algebra, [to, from])) {
        (None, None) => return None,
        (Some(_), Some(_)) => {
            let (sum, two) = (algebra.add(from, to), algebra.int(2));
            let middle = algebra.div(sum, two);
            (part(algebra, [from, middle])?, part(algebra, [to, middle])?)
        }
        (left, right) => (left.unwrap_or(ZERO), right.unwrap_or(ZERO)),
    };
    Some(algebra.sub(left, right))
}

/// The outermost integrand.
struct Integrand<'c> {
    algebra: Algebra<'c>,
    x: Slot,
    body: Slot,
    /// The steps of the original tape.
    steps: Vec<Slot>,
}

impl Integrand<'_> {
    fn plain(&self, cell: &Cell) -> Option<Piece> {
        let tape = self.algebra.tape(self.body, self.x)?;
        Some(Piece {
            original: cell.clone(),
            tape,
            cell: cell.clone(),
            sliver: Interval::zero(HARDWARE),
        })
    }

    /// The pieces from the limit on `side`, which is `end` and is in `near`, to `far`. The mean
    /// slopes in a rewritten form are of use only near the end, and so is the form.
    fn pieces(
        &mut self,
        near: &Interval,
        end: Slot,
        far: Slot,
        side: usize,
        original: &Cell,
    ) -> Option<Vec<Piece>> {
        let zero = self.zero_beside(near, end, original);
        let (end, around) = zero.map_or((end, None), |(zero, around)| (zero, Some(around)));
        let (whole, q) = self.piece([end, far], around.as_ref(), side, original)?;
        let halvings = self.halvings(&whole.tape, q);
        let shorter = (halvings > 0).then(|| {
            let precision = self.algebra.precision;
            let halve = |cell: Cell, _| Some(cell.halves(precision)?[side].clone());
            let short = (0..halvings).try_fold(original.clone(), halve)?;
            let (cut, rest) = match side {
                0 => (&short.to, Cell::new(&short.to, &original.to)),
                _ => (&short.from, Cell::new(&original.from, &short.from)),
            };
            let cut = self.algebra.constant(&Constant { value: cut.clone(), exact: None });
            let (piece, _) = self.piece([end, cut], around.as_ref(), side, &short)?;
            Some(vec![piece, self.plain(&rest)?])
        });
        Some(shorter.flatten().unwrap_or_else(|| vec![whole]))
    }

    /// How often to halve a range, so that its rewritten form is regular a little beyond it.
    fn halvings(&self, tape: &Tape, q: u32) -> u32 {
        let is_integral = |step: Step| matches!(step, Step::Integral { .. });
        let before = self.steps.iter().any(|&slot| is_integral(self.algebra.step(slot)));
        if before || !tape.steps.iter().copied().any(is_integral) {
            return 0;
        }
        let has_quotient = tape.steps.iter().any(|step| matches!(step, Step::Either { .. }));
        let least = if has_quotient || q <= MOST_FOR_QUOTIENTS { 0 } else { HALVINGS_FOR_MEANS };
        let is_regular = |halvings: &u32| {
            let s = (1.5 / f64::from(1 << halvings)).powf(1.0 / f64::from(q));
            range_of(tape, &Interval::hardware(s, s), HARDWARE, self.algebra.clock)
                .is_some_and(|range| range.is_regular())
        };
        (least..=MOST_HALVINGS).find(is_regular).unwrap_or(least)
    }

    /// The piece from `end` to `far`, and the q of its substitution. If `end` is a zero beside the
    /// limit, both are in `around`.
    fn piece(
        &mut self,
        [end, far]: [Slot; 2],
        around: Option<&Interval>,
        side: usize,
        original: &Cell,
    ) -> Option<(Piece, u32)> {
        let Smoothed { body, s, q } = from_end(&mut self.algebra, self.x, self.body, [end, far])?;
        let body = if side == 0 { body } else { self.algebra.sub(ZERO, body) };
        let tape = self.algebra.tape(body, s)?;
        let mut sliver = Interval::zero(HARDWARE);
        if let Some(around) = around {
            // The piece starts at the zero. If the integral exists the limit is not beyond that,
            // so it is at some s in [0, reach].
            let (width, precision) = (around.width(), self.algebra.precision);
            let reach = (&width / (original.length(precision) - &width)).powq(1, q).magnitude();
            sliver = (range_of(&tape, &reach.hull(&sliver), precision, self.algebra.clock)?.value
                * reach)
                .symmetric();
        }
        Some((Piece { original: original.clone(), tape, cell: Cell::unit(), sliver }, q))
    }

    /// If a radicand, or the argument of a logarithm, changes sign so close to a limit that the
    /// two cannot be told apart: a constant for a zero of it, and an enclosure of both.
    fn zero_beside(&mut self, near: &Interval, end: Slot, cell: &Cell) -> Option<(Slot, Interval)> {
        let Self { ref mut algebra, x, .. } = *self;
        let (precision, clock) = (algebra.precision, algebra.clock);
        let scale = near.magnitude().rounded(precision) + cell.length(precision);
        let radicands: SmallVec<[Slot; 4]> = self
            .steps
            .iter()
            .filter_map(|&slot| match algebra.step(slot) {
                Step::Elementary(Elementary::Sqrt | Elementary::Ln, a)
                | Step::Powq(a, ..)
                | Step::Pow(a, _) => Some(a),
                _ => None,
            })
            .filter(|&radicand| algebra.free(radicand) == [x])
            .collect();
        for radicand in radicands {
            let at_end = algebra.substitute(radicand, x, end)?;
            if algebra.exact(at_end).is_some() || algebra.is_zero(at_end) {
                continue;
            }
            let tape = algebra.tape(radicand, x)?;
            let on = |x: &Interval| {
                range_of(&tape, x, precision, clock).filter(|range| !range.doubts.singularity)
            };
            let around = |slack: i32| near + scale.scale2(slack - precision as i32).symmetric();
            if on(&around(SLACKS[3])).is_none_or(|range| !range.value.contains_zero())
                || on(near)?.value.is_negative()
            {
                continue;
            }
            for around in SLACKS.map(around) {
                let ends = on(&around.lower())?.value * on(&around.upper())?.value;
                // A continuous function that changes sign has a zero.
                if ends.is_negative()
                    && on(&around).is_some()
                    && around.width().scale2(4).lt(&cell.length(precision))
                {
                    let zero = algebra.real(around.clone());
                    let at_zero = algebra.substitute(radicand, x, zero)?;
                    algebra.assume_zero(at_zero);
                    return Some((zero, around));
                }
            }
        }
        None
    }
}
