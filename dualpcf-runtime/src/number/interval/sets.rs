//! Intervals as sets: comparing, combining and taking apart.

use super::end::End;
use super::{Ends, Interval, Pair, out_of_line};
use std::cmp::Ordering;

impl Interval {
    #[inline]
    pub(crate) fn hull(&self, other: &Self) -> Self {
        with_both_ends!(self, other, |x, y| x.hull(y).into())
    }

    #[inline]
    pub(crate) fn intersect(&self, other: &Self) -> Option<Self> {
        with_both_ends!(self, other, |x, y| x.intersect(y).map(Self::from))
    }

    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        with_both_ends!(self, other, |x, y| x.lo <= y.hi && y.lo <= x.hi)
    }

    #[inline]
    pub(crate) fn contains(&self, other: &Self) -> bool {
        with_both_ends!(self, other, |x, y| x.lo <= y.lo && y.hi <= x.hi)
    }

    /// Whether both ends of `other` are strictly inside, which makes it bounded.
    #[inline]
    pub(crate) fn surrounds(&self, other: &Self) -> bool {
        with_both_ends!(self, other, |x, y| x.lo < y.lo && y.hi < x.hi)
    }

    /// Whether the ends are equal.
    #[inline]
    pub(crate) fn same(&self, other: &Self) -> bool {
        with_both_ends!(self, other, |x, y| x.lo == y.lo && x.hi == y.hi)
    }

    /// Whether every member is less than every member of `other`.
    #[inline]
    pub(crate) fn lt(&self, other: &Self) -> bool {
        with_both_ends!(self, other, |x, y| x.hi < y.lo)
    }

    /// Whether no member is greater than a member of `other`.
    #[inline]
    pub(crate) fn le(&self, other: &Self) -> bool {
        with_both_ends!(self, other, |x, y| x.hi <= y.lo)
    }

    #[inline]
    pub(crate) fn cmp_lower(&self, other: &Self) -> Ordering {
        with_both_ends!(self, other, |x, y| x.lo.partial_cmp(&y.lo)).unwrap_or(Ordering::Equal)
    }

    #[inline]
    pub(crate) fn cmp_upper(&self, other: &Self) -> Ordering {
        with_both_ends!(self, other, |x, y| x.hi.partial_cmp(&y.hi)).unwrap_or(Ordering::Equal)
    }

    /// How the lower and the upper end compare with a number.
    #[inline]
    pub(crate) fn cmp_ends(&self, value: f64) -> (Ordering, Ordering) {
        let (lo, hi) = with_ends!(self, |x| (x.lo.partial_cmp(&value), x.hi.partial_cmp(&value)));
        (lo.unwrap_or(Ordering::Equal), hi.unwrap_or(Ordering::Equal))
    }

    pub(crate) fn holds_integer(&self) -> bool {
        self.with_floats(|lo, hi| lo.clone().ceil() <= *hi)
    }

    /// The lower end as a point; the whole interval if that end is infinite.
    #[inline]
    pub(crate) fn lower(&self) -> Self {
        with_ends!(self, |x| x.at(&x.lo).into())
    }

    /// The upper end as a point; the whole interval if that end is infinite.
    #[inline]
    pub(crate) fn upper(&self) -> Self {
        with_ends!(self, |x| x.at(&x.hi).into())
    }

    /// A finite point inside, in the middle if there is one.
    #[inline]
    pub(crate) fn midpoint(&self) -> Self {
        with_ends!(self, |x| Pair::point(x.midpoint()).into())
    }

    /// [-∞, hi].
    #[inline]
    pub(crate) fn below(&self) -> Self {
        with_ends!(self, |x| Pair { lo: x.lo.like(f64::NEG_INFINITY), hi: x.hi.to_owned() }.into())
    }

    /// [lo, ∞].
    #[inline]
    pub(crate) fn above(&self) -> Self {
        with_ends!(self, |x| Pair { lo: x.lo.to_owned(), hi: x.hi.like(f64::INFINITY) }.into())
    }

    /// The greatest absolute value as a point, or [0, ∞] if there is none.
    #[inline]
    pub(crate) fn magnitude(&self) -> Self {
        if !self.is_bounded() {
            return Self::zero(self.precision()).above();
        }
        with_ends!(self, |x| Pair::point(x.magnitude()).into())
    }

    /// The hull of the interval and its negative.
    #[inline]
    pub(crate) fn symmetric(&self) -> Self {
        with_ends!(self, |x| Pair { lo: x.magnitude().negated(), hi: x.magnitude() }.into())
    }

    /// Encloses hi - lo; [0, ∞] if that is infinite.
    #[inline]
    pub(crate) fn width(&self) -> Self {
        with_ends!(self, |x| x.width().into())
    }

    #[inline]
    pub(crate) fn is_point(&self) -> bool {
        with_ends!(self, |x| x.lo == x.hi)
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        with_ends!(self, |x| x.lo.sign() == 0 && x.hi.sign() == 0)
    }

    #[inline]
    pub(crate) fn is_bounded(&self) -> bool {
        with_ends!(self, |x| x.lo.is_finite() && x.hi.is_finite())
    }

    #[inline]
    pub(crate) fn contains_zero(&self) -> bool {
        with_ends!(self, |x| x.lo.sign() <= 0 && x.hi.sign() >= 0)
    }

    #[inline]
    pub(crate) fn is_positive(&self) -> bool {
        with_ends!(self, |x| x.lo.sign() > 0)
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        with_ends!(self, |x| x.hi.sign() < 0)
    }

    #[inline]
    pub(crate) fn is_nonnegative(&self) -> bool {
        with_ends!(self, |x| x.lo.sign() >= 0)
    }

    #[inline]
    pub(crate) fn is_nonpositive(&self) -> bool {
        with_ends!(self, |x| x.hi.sign() <= 0)
    }
}
