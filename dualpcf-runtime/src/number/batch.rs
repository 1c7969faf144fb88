//! Columns of numbers, so that one step of a program serves many points.

use super::{Elementary, Interval};
use std::ops::Range;

/// A column of narrow balls at one precision, whose storage is reused from one result to the next.
///
/// An operation overwrites `self`, which takes the length and precision of the operands. All
/// operands have the same precision. Those of a binary operation have the same length, or one of
/// them has length 1 and stands for every row.
///
/// A ball that may leave an operation's domain, or the range of the format, gets an infinite
/// radius. So does whatever is computed from it, even its product with 0.
pub(crate) trait Batch: Clone + Default + Send + Sync + 'static {
    /// The precision of a column that is asked for `precision` bits. Requests with the same answer
    /// give columns that may be combined.
    fn granted(precision: u32) -> u32;

    /// Becomes balls that contain `values`, which may have any precision.
    fn set(&mut self, values: &[Interval], precision: u32);
    /// Adds the rows of `a` at the end. `self` has been given the precision of `a`, by `set` or
    /// as a result.
    fn append(&mut self, a: &Self);
    fn len(&self) -> usize;
    /// The ball in `row`; the whole line if its radius is infinite.
    fn get(&self, row: usize) -> Interval;

    fn neg(&mut self, a: &Self);
    fn add(&mut self, a: &Self, b: &Self);
    fn sub(&mut self, a: &Self, b: &Self);
    fn mul(&mut self, a: &Self, b: &Self);
    fn div(&mut self, a: &Self, b: &Self);
    fn square(&mut self, a: &Self);
    /// The power `p`/`q` of positive balls, for `q` ≥ 2.
    fn powq(&mut self, a: &Self, p: i32, q: u32);
    fn apply(&mut self, function: Elementary, a: &Self);
    /// Becomes the sine of `a`, while `cos` becomes its cosine.
    fn sin_cos(&mut self, cos: &mut Self, a: &Self);

    /// Some rows of `a`.
    fn slice(&mut self, a: &Self, rows: Range<usize>);
    /// The whole of `a`, `times` times over: a₀ a₁ a₀ a₁ a₀ a₁.
    fn tile(&mut self, a: &Self, times: usize);
    /// Each row of `a`, `times` times over: a₀ a₀ a₀ a₁ a₁ a₁.
    fn repeat(&mut self, a: &Self, times: usize);
    /// Cuts `a` into one block of m rows per weight: `self[i]` = Σⱼ `weights[j]` · `a[j·m + i]`.
    fn reduce(&mut self, a: &Self, weights: &Self);
    /// Σⱼ `weights[j]` · `self[start + j]`. The rounding error of the sum should be a few ulps of
    /// Σ|terms|, however many they are.
    fn dot(&self, start: usize, weights: &Self) -> Interval;
}
