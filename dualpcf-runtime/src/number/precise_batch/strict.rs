//! The slow way for a ball: through an interval, which here becomes the whole line if it may leave
//! the domain.

use crate::number::{Elementary, Interval};

/// `result()`, if the operand is bounded and `defined` and the result is bounded too.
fn strict(operand: &Interval, defined: bool, result: impl FnOnce() -> Interval) -> Interval {
    let result = (defined && operand.is_bounded()).then(result).filter(Interval::is_bounded);
    result.unwrap_or_else(|| Interval::entire(operand.precision()))
}

pub(super) fn quotient(a: &Interval, b: &Interval) -> Interval {
    strict(a, b.is_bounded() && !b.contains_zero(), || a / b)
}

pub(super) fn recip(x: &Interval) -> Interval {
    strict(x, !x.contains_zero(), || x.recip())
}

pub(super) fn powq(x: &Interval, p: i32, q: u32) -> Interval {
    strict(x, x.is_nonnegative(), || x.powq(p, q))
}

pub(super) fn apply(x: &Interval, function: Elementary) -> Interval {
    strict(x, function.position(x).is_inside(), || x.apply(function))
}
