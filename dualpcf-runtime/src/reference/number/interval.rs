//! Rational intervals, and the exact operations on them.

use super::Arithmetic;
use crate::reference::budget::BITS;
use rug::Rational;
use std::rc::Rc;

/// A bounded interval, or ⊥: the whole line. The paper has no half-lines.
#[derive(Clone)]
pub(crate) struct Interval(Option<Rc<(Rational, Rational)>>);

impl Interval {
    pub(crate) const BOTTOM: Self = Self(None);

    pub(crate) fn new(lo: impl Into<Rational>, hi: impl Into<Rational>) -> Self {
        Self(Some(Rc::new((lo.into(), hi.into()))))
    }

    pub(crate) fn point(value: impl Into<Rational>) -> Self {
        let value = value.into();
        Self::new(value.clone(), value)
    }

    pub(crate) fn ends(&self) -> Option<(&Rational, &Rational)> {
        self.0.as_deref().map(|(lo, hi)| (lo, hi))
    }

    pub(crate) fn as_point(&self) -> Option<&Rational> {
        self.ends().and_then(|(lo, hi)| (lo == hi).then_some(lo))
    }

    /// Whether it is bounded, and its ends pass `test`.
    pub(crate) fn is(&self, test: impl FnOnce(&Rational, &Rational) -> bool) -> bool {
        self.ends().is_some_and(|(lo, hi)| test(lo, hi))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.is(|lo, hi| lo.is_zero() && hi.is_zero())
    }

    /// Whether it is positive, unless it holds 0.
    pub(crate) fn sign(&self) -> Option<bool> {
        let (lo, hi) = self.ends()?;
        (lo.is_positive() || hi.is_negative()).then_some(lo.is_positive())
    }

    pub(crate) fn is_below(&self, other: &Self) -> bool {
        self.is(|_, hi| other.is(|lo, _| hi < lo))
    }

    pub(crate) fn holds_integer(&self) -> bool {
        !self.is(|lo, hi| lo.clone().ceil() > *hi)
    }

    /// The longest numerator or denominator.
    pub(crate) fn bits(&self) -> u64 {
        let bits = |q: &Rational| {
            q.numer().significant_digits::<bool>().max(q.denom().significant_digits::<bool>())
        };
        self.ends().map_or(0, |(lo, hi)| bits(lo).max(bits(hi)) as u64)
    }

    /// The part in [`least`, `greatest`], or the nearer of those if there is none.
    pub(crate) fn clamp(&self, least: &Rational, greatest: &Rational) -> Self {
        let (lo, hi) = self.ends().unwrap_or((least, greatest));
        Self::new(lo.clamp(least, greatest), hi.clamp(least, greatest))
    }
}

impl Arithmetic<'_> {
    /// `interval`, paid for.
    pub(crate) fn admit(self, interval: Interval) -> Interval {
        let bits = interval.bits();
        self.budget.spend_on_bits(bits);
        if self.budget.allows(bits, BITS) { interval } else { Interval::BOTTOM }
    }

    fn combine(
        self,
        x: &Interval,
        y: &Interval,
        rule: impl FnOnce([&Rational; 4]) -> Interval,
    ) -> Interval {
        match (x.ends(), y.ends()) {
            (Some((a, b)), Some((c, d))) => self.admit(rule([a, b, c, d])),
            _ => self.admit(Interval::BOTTOM),
        }
    }

    pub(super) fn sum(self, x: &Interval, y: &Interval) -> Interval {
        self.combine(x, y, |[a, b, c, d]| Interval::new(a + c, b + d))
    }

    pub(super) fn negative(self, x: &Interval) -> Interval {
        self.combine(x, x, |[a, b, ..]| Interval::new(-b, -a))
    }

    pub(super) fn product(self, x: &Interval, y: &Interval) -> Interval {
        if self.zero_absorbs && (x.is_zero() || y.is_zero()) {
            return self.admit(Interval::point(0));
        }
        self.combine(x, y, |[a, b, c, d]| {
            if !a.is_negative() && !c.is_negative() {
                return Interval::new(a * c, b * d);
            }
            let mut corners = [a * c, a * d, b * c, b * d].map(Rational::from);
            corners.sort();
            let [least, _, _, greatest] = corners;
            Interval::new(least, greatest)
        })
    }

    /// The paper's ⊓.
    pub(crate) fn hull(self, x: &Interval, y: &Interval) -> Interval {
        self.combine(x, y, |[a, b, c, d]| Interval::new(a.min(c), b.max(d)))
    }

    pub(super) fn greater(self, x: &Interval, y: &Interval) -> Interval {
        self.combine(x, y, |[a, b, c, d]| Interval::new(a.max(c), b.max(d)))
    }

    /// The range of the absolute value.
    pub(super) fn magnitudes(self, x: &Interval) -> Interval {
        let most = self.greater(x, &self.negative(x));
        if x.sign().is_some() { most } else { self.greater(&most, &Interval::point(0)) }
    }
}
