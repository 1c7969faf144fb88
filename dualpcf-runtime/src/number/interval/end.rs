//! The ends of an interval, and what each can do: arithmetic rounded in a chosen direction.

use crate::number::Elementary;

/// The reals from `lo` to `hi`: lo ≤ hi, lo < +∞ and hi > -∞, both of one precision.
#[derive(Clone, Copy, Debug)]
pub(in crate::number) struct Pair<E> {
    pub(in crate::number) lo: E,
    pub(in crate::number) hi: E,
}

/// The side of the exact result on which a rounded one must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::number) enum Toward {
    Down,
    Up,
}

/// An extended real, never NaN. The sign of a zero means nothing. A result has the greater of its
/// operands' precisions.
pub(in crate::number) trait End: Clone + PartialOrd + PartialOrd<f64> {
    /// `value`, exactly, at the precision of `self`.
    fn like(&self, value: f64) -> Self;
    fn is_finite(&self) -> bool;
    /// -1, 0 or 1.
    fn sign(&self) -> i32;
    /// The least integer that is not below, or the same infinity.
    fn ceil(&self) -> Self;
    fn negated(&self) -> Self;
    /// The operands are not opposite infinities.
    fn add(&self, other: &Self, toward: Toward) -> Self;
    /// The operands are not equal infinities.
    fn sub(&self, other: &Self, toward: Toward) -> Self;
    /// Zero times an infinity is zero.
    fn mul(&self, other: &Self, toward: Toward) -> Self;
    /// The divisor is not zero, and one operand is finite.
    fn div(&self, other: &Self, toward: Toward) -> Self;
    /// A number between two finite ones, strictly so if possible, and nearest their mean.
    fn middle(&self, other: &Self) -> Self;
    fn scale2(&self, exponent: i32, toward: Toward) -> Self;
    /// The root of a number that is not negative.
    fn root(&self, degree: u32, toward: Toward) -> Self;
    /// Encloses the value, or the limit, of `function` at a point of its domain's closure.
    fn enclose(&self, function: Elementary) -> Pair<Self>;
    /// Encloses the sine and the cosine of a finite number.
    fn sin_cos(&self) -> (Pair<Self>, Pair<Self>);
    /// The binary logarithm of the absolute value, roughly.
    fn log2(&self) -> f64;
}
