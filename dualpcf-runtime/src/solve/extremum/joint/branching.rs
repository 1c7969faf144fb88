//! In which variable a box is split, and where.

use super::compiled::{At, Compiled, Function};
use super::tape::Slot;
use crate::number::Interval;
use crate::solve::evaluator::{Solver, point_in};
use crate::solve::extremum::objective::{Cell, replaced, widest};
use crate::solve::extremum::search::{Candidate, Note};
use std::cmp::Ordering;

/// Where a range is cut. A maximiser on a cut is in both parts, and many are at simple fractions.
const CUT: f64 = 0.470_588_235_3;

/// A face of the cube is taken off a range narrower than this, so that Newton's method applies.
const LOG2_FACE_WIDTH: f64 = -4.0;

/// In the choice of a variable, all the constraints count for less than the function.
const CONSTRAINT_WEIGHT: f64 = 0.9;

/// Nor does the function count if it varies by this many bits less than the gap that is left.
const NEGLIGIBLE_BITS: f64 = 3.0;

/// A variable leads if its share is at least this part of the greatest. To split only the very
/// greatest starves those that propagation starts from, as in Dixon and Price's function.
const LEADING_SHARE: f64 = 0.25;

/// The widest of the variables with a leading share in how a function and its active constraints
/// vary on the last cell. `gap` is log₂ of how far its bound is above the floor.
pub(super) fn axis<'a>(
    compiled: &'a Compiled,
    constraints: impl Iterator<Item = &'a Function> + Clone,
    cell: &[Interval],
    gap: f64,
) -> usize {
    let (function, registers) = (&compiled.functions[0], &compiled[At::Cell]);
    let (mut shares, weight) =
        (vec![0.0; cell.len()], CONSTRAINT_WEIGHT / constraints.clone().count() as f64);
    let constraints = constraints.map(|constraint| (constraint, weight, f64::NEG_INFINITY));
    for (function, weight, least) in constraints.chain([(function, 1.0, gap - NEGLIGIBLE_BITS)]) {
        let smear = |(&slot, range): (&Slot, &Interval)| match registers[slot].defined() {
            _ if range.is_point() => f64::NEG_INFINITY,
            Some(slope) => slope.log2_magnitude() + range.log2_width(),
            None => f64::INFINITY,
        };
        let smears = || function.gradient.iter().zip(cell).map(smear);
        let most = smears().fold(f64::NEG_INFINITY, f64::max);
        if most == f64::INFINITY {
            return widest(cell);
        } else if most > least {
            for (share, smear) in shares.iter_mut().zip(smears()) {
                *share += weight * (smear - most).exp2();
            }
        }
    }
    let least = LEADING_SHARE * shares.iter().copied().fold(0.0, f64::max);
    let rank = |&axis: &usize| (cell[axis].log2_width(), shares[axis]);
    let leading = (0..cell.len()).rev().filter(|&axis| shares[axis] >= least);
    leading.max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal)).unwrap_or(0)
}

/// Whether a range has to cover the value 0, and the value 1.
pub(super) fn faces(range: &Interval, is_interior: bool) -> [bool; 2] {
    [!is_interior && !range.is_positive(), !is_interior && !range.lt(&Interval::hardware(1.0, 1.0))]
}

/// Two cells that cover a candidate: its halves, or a face of the cube and the rest.
pub(super) fn parts(
    solver: &Solver,
    Candidate { cell, note, .. }: &Candidate,
) -> Option<[(Cell, Note); 2]> {
    [note.axis, widest(cell)].into_iter().find_map(|axis| {
        let (range, bit) = (&cell[axis], 1 << axis);
        let with = |range, interior| (replaced(cell, axis, range), Note { interior, ..*note });
        let [at_start, at_end] = faces(range, note.interior & bit != 0);
        let [left, right] = solver.halves(range, 0.0)?;
        if (at_start || at_end) && range.log2_width() < LOG2_FACE_WIDTH {
            let face = if at_start { range.lower() } else { range.upper() };
            return Some([with(face, note.interior), with(range.clone(), note.interior | bit)]);
        }
        let cut = point_in(range, CUT);
        let halves = match range.surrounds(&cut) {
            true => [range.lower().hull(&cut), cut.hull(&range.upper())],
            false => [left, right],
        };
        Some(halves.map(|half| with(half, note.interior)))
    })
}
