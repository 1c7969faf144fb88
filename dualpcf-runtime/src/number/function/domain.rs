//! Domains, and where an interval lies with respect to one.

use crate::number::Interval;
use crate::number::interval::{End, Pair};

/// Where a function is defined. It is analytic there, closed edges apart.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Domain {
    Line,
    /// An interval with its finite edges. At those the function is continuous, with infinite slope.
    Closed(f64, f64),
    /// An interval without its edges. Towards a finite one the function is unbounded.
    Open(f64, f64),
    /// The line without isolated poles, and the test that finds them.
    Punctured(fn(&Interval) -> Position),
}

/// Where an interval of arguments lies. Each case claims what its first words say, and no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    /// Inside the domain, where the operation is analytic.
    Interior,
    /// Inside the domain, and perhaps on an edge that belongs to it.
    OnEdge,
    /// Perhaps beyond an edge that belongs to the domain.
    OverEdge,
    /// Inside the domain but for isolated points: poles, or edges that do not belong to it.
    OnPole,
    /// Perhaps beyond an edge that does not belong to the domain.
    OverPole,
    /// Outside the domain, and on a pole or an edge that does not belong to it.
    AtPole,
    /// Outside the domain's closure.
    Outside,
}

impl Position {
    #[inline]
    pub(crate) fn is_analytic(self) -> bool {
        self == Self::Interior
    }

    /// Whether every argument is in the domain.
    #[inline]
    pub(crate) fn is_inside(self) -> bool {
        matches!(self, Self::Interior | Self::OnEdge)
    }

    /// With respect to x ≠ 0.
    #[inline]
    pub(crate) fn of_divisor(x: &Interval) -> Self {
        match (x.contains_zero(), x.is_zero()) {
            (false, _) => Self::Interior,
            (true, false) => Self::OnPole,
            (true, true) => Self::AtPole,
        }
    }
}

impl Domain {
    pub(super) const NONNEGATIVE: Self = Self::Closed(0.0, f64::INFINITY);
    pub(super) const POSITIVE: Self = Self::Open(0.0, f64::INFINITY);

    pub(crate) fn is_line(self) -> bool {
        matches!(self, Self::Line)
    }

    /// Whether the function has a value but an infinite slope somewhere.
    pub(crate) fn has_closed_edge(self) -> bool {
        matches!(self, Self::Closed(..))
    }

    /// Whether the function is unbounded near some real.
    pub(crate) fn has_pole(self) -> bool {
        matches!(self, Self::Open(..) | Self::Punctured(_))
    }

    #[inline]
    pub(super) fn position(self, x: &Interval) -> Position {
        let (lo, hi, is_closed) = match self {
            Self::Line => return Position::Interior,
            Self::Punctured(position) => return position(x),
            Self::Closed(lo, hi) => (lo, hi, true),
            Self::Open(lo, hi) => (lo, hi, false),
        };
        // An infinite end of `x` is no member, so it does not touch an infinite edge.
        let [(from_lo, from_hi), (to_lo, to_hi)] = [x.cmp_ends(lo), x.cmp_ends(hi)];
        let touches = (from_lo.is_le() && lo.is_finite()) || (to_hi.is_ge() && hi.is_finite());
        let crosses = from_lo.is_lt() || to_hi.is_gt();
        match is_closed {
            _ if !touches => Position::Interior,
            _ if from_hi.is_lt() || to_lo.is_gt() => Position::Outside,
            true if crosses => Position::OverEdge,
            true => Position::OnEdge,
            false if from_hi.is_eq() || to_lo.is_eq() => Position::AtPole,
            false if crosses => Position::OverPole,
            false => Position::OnPole,
        }
    }

    /// The part of `x` in the domain's closure, unless `x` misses the domain.
    #[inline(always)]
    pub(super) fn closure_within<E: End>(self, x: &Pair<E>) -> Option<Pair<E>> {
        match self {
            Self::Closed(lo, hi) if x.hi < lo || x.lo > hi => None,
            Self::Open(lo, hi) if x.hi <= lo || x.lo >= hi => None,
            Self::Closed(lo, hi) | Self::Open(lo, hi) => Some(x.clone().clamped(lo, hi)),
            Self::Line | Self::Punctured(_) => Some(x.clone()),
        }
    }
}
