//! Interval arithmetic on any kind of end.

use super::end::Toward::{Down, Up};
use super::end::{End, Pair, Toward};

#[inline(always)]
pub(in crate::number) fn least<E: PartialOrd>(a: E, b: E) -> E {
    if b < a { b } else { a }
}

#[inline(always)]
pub(in crate::number) fn greatest<E: PartialOrd>(a: E, b: E) -> E {
    if b > a { b } else { a }
}

/// A positive power of `base` ≥ 0. Products of such numbers are monotone, so bounds carry through.
pub(in crate::number) fn power<E: End>(base: &E, exponent: u32, toward: Toward) -> E {
    let mut result = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        result = result.mul(&result, toward);
        if exponent >> bit & 1 == 1 {
            result = result.mul(base, toward);
        }
    }
    result
}

impl<E: End> Pair<E> {
    #[inline]
    pub(in crate::number) fn point(value: E) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    /// [lo, hi] at the precision of `model`.
    #[inline]
    pub(in crate::number) fn of(model: &E, lo: f64, hi: f64) -> Self {
        Self { lo: model.like(lo), hi: model.like(hi) }
    }

    #[inline]
    pub(in crate::number) fn entire(&self) -> Self {
        Self::of(&self.lo, f64::NEG_INFINITY, f64::INFINITY)
    }

    #[inline]
    pub(in crate::number) fn neg(&self) -> Self {
        Self { lo: self.hi.negated(), hi: self.lo.negated() }
    }

    #[inline(always)]
    pub(in crate::number) fn add(&self, other: &Self) -> Self {
        Self { lo: self.lo.add(&other.lo, Down), hi: self.hi.add(&other.hi, Up) }
    }

    #[inline(always)]
    pub(in crate::number) fn sub(&self, other: &Self) -> Self {
        Self { lo: self.lo.sub(&other.hi, Down), hi: self.hi.sub(&other.lo, Up) }
    }

    /// The factors of the least and of the greatest product, unless both operands change sign.
    #[inline(always)]
    pub(in crate::number) fn extreme_factors<'a>(
        &'a self,
        other: &'a Self,
    ) -> Option<[(&'a E, &'a E); 2]> {
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        let (nonnegative, nonpositive) = (c.sign() >= 0, d.sign() <= 0);
        if a.sign() >= 0 {
            Some([(if nonnegative { a } else { b }, c), (if nonpositive { a } else { b }, d)])
        } else if b.sign() <= 0 {
            Some([(if nonpositive { b } else { a }, d), (if nonnegative { b } else { a }, c)])
        } else if nonnegative {
            Some([(a, d), (b, d)])
        } else if nonpositive {
            Some([(b, c), (a, c)])
        } else {
            None
        }
    }

    #[inline(always)]
    pub(in crate::number) fn mul(&self, other: &Self) -> Self {
        match self.extreme_factors(other) {
            Some([lo, hi]) => Self { lo: lo.0.mul(lo.1, Down), hi: hi.0.mul(hi.1, Up) },
            None => self.mul_across_zero(other),
        }
    }

    #[inline(never)]
    fn mul_across_zero(&self, other: &Self) -> Self {
        Self {
            lo: least(self.lo.mul(&other.hi, Down), self.hi.mul(&other.lo, Down)),
            hi: greatest(self.lo.mul(&other.lo, Up), self.hi.mul(&other.hi, Up)),
        }
    }

    #[inline]
    pub(in crate::number) fn div(&self, other: &Self) -> Self {
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        let (nonnegative, nonpositive) = (a.sign() >= 0, b.sign() <= 0);
        let (lo, hi) = if c.sign() > 0 {
            ((a, if nonnegative { d } else { c }), (b, if nonpositive { d } else { c }))
        } else if d.sign() < 0 {
            ((b, if nonpositive { c } else { d }), (a, if nonnegative { c } else { d }))
        } else {
            return self.div_near_zero(other);
        };
        Self { lo: lo.0.div(lo.1, Down), hi: hi.0.div(hi.1, Up) }
    }

    /// The hull of the quotients by the nonzero part of `other`, which contains zero.
    #[cold]
    fn div_near_zero(&self, other: &Self) -> Self {
        let mut result = self.entire();
        let (far, positive) = match (other.lo.sign(), other.hi.sign()) {
            (0, 0) => return result,
            _ if self.lo.sign() == 0 && self.hi.sign() == 0 => return self.clone(),
            (0, _) => (&other.hi, true),
            (_, 0) => (&other.lo, false),
            _ => return result,
        };
        let near = match (self.lo.sign() >= 0, self.hi.sign() <= 0) {
            (true, _) => &self.lo,
            (_, true) => &self.hi,
            _ => return result,
        };
        if positive == (self.lo.sign() >= 0) {
            result.lo = near.div(far, Down);
        } else {
            result.hi = near.div(far, Up);
        }
        result
    }

    #[inline]
    pub(in crate::number) fn recip(&self) -> Self {
        Self::of(&self.lo, 1.0, 1.0).div(self)
    }

    #[inline]
    pub(in crate::number) fn abs(&self) -> Self {
        if self.lo.sign() >= 0 {
            self.clone()
        } else if self.hi.sign() <= 0 {
            self.neg()
        } else {
            Self { lo: self.lo.like(0.0), hi: greatest(self.lo.negated(), self.hi.clone()) }
        }
    }

    #[inline]
    pub(in crate::number) fn square(&self) -> Self {
        if self.lo.sign() >= 0 || self.hi.sign() <= 0 {
            return self.mul(self);
        }
        let hi = greatest(self.lo.mul(&self.lo, Up), self.hi.mul(&self.hi, Up));
        Self { lo: hi.like(0.0), hi }
    }

    pub(in crate::number) fn powi(&self, exponent: i32) -> Self {
        let n = exponent.unsigned_abs();
        if n == 0 {
            return Self::of(&self.lo, 1.0, 1.0);
        }
        let signed_power = |x: &E, toward, opposite| match x.sign() {
            0.. => power(x, n, toward),
            _ => power(&x.negated(), n, opposite).negated(),
        };
        let base = if n.is_multiple_of(2) { self.abs() } else { self.clone() };
        let base = if exponent < 0 { base.recip() } else { base };
        Self { lo: signed_power(&base.lo, Down, Up), hi: signed_power(&base.hi, Up, Down) }
    }

    #[inline]
    pub(in crate::number) fn scale2(&self, exponent: i32) -> Self {
        Self { lo: self.lo.scale2(exponent, Down), hi: self.hi.scale2(exponent, Up) }
    }

    #[inline]
    pub(in crate::number) fn min(&self, other: &Self) -> Self {
        Self { lo: least(&self.lo, &other.lo).clone(), hi: least(&self.hi, &other.hi).clone() }
    }

    #[inline]
    pub(in crate::number) fn max(&self, other: &Self) -> Self {
        let (lo, hi) = (greatest(&self.lo, &other.lo), greatest(&self.hi, &other.hi));
        Self { lo: lo.clone(), hi: hi.clone() }
    }

    #[inline]
    pub(in crate::number) fn hull(&self, other: &Self) -> Self {
        Self { lo: least(&self.lo, &other.lo).clone(), hi: greatest(&self.hi, &other.hi).clone() }
    }

    #[inline]
    pub(in crate::number) fn intersect(&self, other: &Self) -> Option<Self> {
        let (lo, hi) = (greatest(&self.lo, &other.lo), least(&self.hi, &other.hi));
        (lo <= hi).then(|| Self { lo: lo.clone(), hi: hi.clone() })
    }

    /// A finite member: the middle, or on a half-line zero or a point well inside.
    #[inline]
    pub(in crate::number) fn midpoint(&self) -> E {
        let Self { lo, hi } = self;
        match (lo.is_finite(), hi.is_finite()) {
            (true, true) => lo.middle(hi),
            (true, false) if lo.sign() >= 0 => lo.add(greatest(lo, &lo.like(1.0)), Down),
            (false, true) if hi.sign() <= 0 => hi.add(least(hi, &hi.like(-1.0)), Up),
            _ => lo.like(0.0),
        }
    }

    /// The point at `end`, or `self` if that end is infinite.
    #[inline]
    pub(in crate::number) fn at(&self, end: &E) -> Self {
        if end.is_finite() { Self::point(end.clone()) } else { self.clone() }
    }

    #[inline]
    pub(in crate::number) fn magnitude(&self) -> E {
        greatest(self.lo.negated(), self.hi.clone())
    }

    #[inline]
    pub(in crate::number) fn width(&self) -> Self {
        if self.lo.is_finite() && self.hi.is_finite() {
            Self { lo: self.hi.sub(&self.lo, Down), hi: self.hi.sub(&self.lo, Up) }
        } else {
            Self::of(&self.lo, 0.0, f64::INFINITY)
        }
    }
}
