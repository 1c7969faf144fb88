//! What the file of a function has to say.

use super::domain::Domain;
use super::formula::Formula;
use crate::number::complex::{Complex, Real};
use crate::number::interval::{End, Pair, from_below, within_ulp};
use crate::number::{Elementary, HARDWARE, Interval};
use rug::Float;
use rug::float::Round;
use std::cmp::Ordering;

/// A function of MPFR: it rounds correctly, in place, and says to which side.
pub(super) type Rounded = fn(&mut Float, Round) -> Ordering;

/// The plain facts about a function. Each may be left out, and is then not relied on.
#[derive(Debug)]
pub(crate) struct Facts {
    pub(crate) domain: Domain,
    /// The message for an argument outside the domain.
    pub(crate) outside: &'static str,
    /// Every value lies between these.
    pub(crate) bounds: (f64, f64),
    /// Whether every value is above 0.
    pub(crate) is_positive: bool,
    pub(crate) parity: Option<Parity>,
    /// Strict, on the whole domain, which is then an interval.
    pub(crate) monotonicity: Option<Monotonicity>,
    /// Whole arguments with their whole values.
    pub(crate) exact: &'static [(i32, i32)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    Even,
    Odd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Monotonicity {
    Increasing,
    Decreasing,
}

/// What an argument tends to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Approach {
    MinusInfinity,
    Point(i32),
    PlusInfinity,
}

impl Approach {
    /// What -x tends to, if x tends to something negative.
    pub(super) fn reflected_from_negatives(self) -> Option<Self> {
        match self {
            Self::MinusInfinity => Some(Self::PlusInfinity),
            Self::Point(n @ ..0) => n.checked_neg().map(Self::Point),
            _ => None,
        }
    }
}

impl Facts {
    /// Analytic on the whole line, and no more.
    pub(super) const ANALYTIC: Self = Self {
        domain: Domain::Line,
        outside: "operation outside its domain",
        bounds: (f64::NEG_INFINITY, f64::INFINITY),
        is_positive: false,
        parity: None,
        monotonicity: None,
        exact: &[],
    };

    /// Odd and increasing too.
    pub(super) const ODD_INCREASING: Self = Self {
        parity: Some(Parity::Odd),
        monotonicity: Some(Monotonicity::Increasing),
        exact: &[(0, 0)],
        ..Self::ANALYTIC
    };

    /// Cuts an enclosure of values to the bounds.
    #[inline(always)]
    pub(in crate::number) fn bounded<E: End>(&self, values: Pair<E>) -> Pair<E> {
        values.clamped(self.bounds.0, self.bounds.1)
    }
}

/// A function of one real that is analytic inside its domain.
pub(super) trait Function: Copy {
    const FACTS: &'static Facts;
    /// Its routine in MPFR. Without one, it has to give `at_float`.
    const MPFR: Option<Rounded> = None;
    /// A routine on hardware that is known to err by less than one ulp.
    const WITHIN_ULP: Option<fn(f64) -> f64> = None;

    #[inline(always)]
    fn facts(self) -> &'static Facts {
        Self::FACTS
    }

    /// Encloses the value, or the limit, at a point of the domain's closure, which may be infinite.
    fn at_float(self, x: &Float) -> Pair<Float> {
        let Some(routine) = Self::MPFR else { return Pair::point(x.clone()).entire() };
        let mut value = x.clone();
        let order = routine(&mut value, Round::Down);
        from_below(value, order)
    }

    /// The same on hardware.
    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        match Self::WITHIN_ULP {
            Some(routine) => within_ulp(routine(x)),
            None => self.at_float(&Float::with_val(HARDWARE, x)).to_hardware(),
        }
    }

    /// Encloses the image of `x`, which is in the domain's closure; `function` names `self`. One
    /// that is not monotone has to say how.
    #[inline(always)]
    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        match Self::FACTS.monotonicity {
            Some(Monotonicity::Increasing) => x.increasing(function),
            Some(Monotonicity::Decreasing) => x.decreasing(function),
            None => x.entire(),
        }
    }

    /// `rate` times the derivative at `x`, where the value is `y`. Tangents, Taylor recurrences and
    /// bounds on slopes all come from this.
    fn tangent<T: Formula>(self, x: T, y: T, rate: T) -> T;

    /// Encloses the derivative, where the formula for it cancels.
    fn tight_slope(self, _x: &Interval) -> Option<Interval> {
        None
    }

    /// See [`Elementary::asymptotic`]. A function with a parity is not asked about negatives.
    fn asymptotic<T: Formula>(self, _approach: Approach, _x: T, _theta: T) -> Option<T> {
        None
    }

    /// Encloses the principal branch on boxes of z = x + iy, and fails those on which it is not
    /// proved analytic. It must be `#[inline(always)]` to get vector instructions.
    ///
    /// An interval formula is exact when each variable occurs once, so forms are chosen for that.
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R>;
}
