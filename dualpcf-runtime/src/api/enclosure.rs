//! Proved bounds on a real.

use crate::error::{Assumption, Error, Place, Shortfall};
use crate::number::with_default_settings;
use crate::refine::{Accuracy, Answer};
use rug::Float;
use rug::float::{Round, exp_max, exp_min};
use rug::ops::Pow;
use std::cmp::Ordering;

/// An interval that contains the true value; for a derivative at a kink, every slope between the
/// one-sided ones (the Clarke derivative).
///
/// Ask it two questions. [`is_certain`](Self::is_certain): is the program proved to have a value,
/// and this interval to hold it? [`is_accurate`](Self::is_accurate): is it as narrow as the goal?
///
/// # Printing
///
/// Whatever is printed contains the enclosure. `{}` prints to the goal's digits, `{:.N}` to `N`
/// decimals, and `{:e}` with an exponent. `{:#}` adds why it is wide or not certain, and where.
///
/// | form | meaning |
/// | --- | --- |
/// | `0.25` | exactly this |
/// | `3.14159 ± 1e-5` | within one unit of the last digit |
/// | `[-1, 1]`, `[0.12, inf]` | wider than that: the ends, rounded outwards |
/// | `20.00 ± 1e-2 (not certain)` | it rests on an [`assumption`](Self::assumption) |
///
/// # Arithmetic
///
/// `+`, `-`, `*` and `/` take another enclosure or a Rust number. They round outwards, and the
/// result is certain if the operands are and no divisor may be 0. It keeps the goal of the operand
/// with fewer digits, which it may miss, as [`Shortfall::Widened`].
///
/// `==` tells whether two enclosures are the same. To compare the values in them, use
/// [`certainly_lt`](Self::certainly_lt) and its kin.
#[derive(Clone)]
pub struct Enclosure {
    pub(super) lo: Float,
    pub(super) hi: Float,
    pub(super) accuracy: Accuracy,
    pub(super) shortfall: Option<Shortfall>,
    /// Where the shortfall arose.
    pub(super) place: Option<Place>,
    pub(super) assumption: Option<Assumption>,
}

/// Places do not count, so that two spellings of a program can give equal enclosures.
impl PartialEq for Enclosure {
    fn eq(&self, other: &Self) -> bool {
        let report = |it: &Self| (it.accuracy, it.shortfall, it.assumption.map(|it| it.premise));
        self.lo == other.lo && self.hi == other.hi && report(self) == report(other)
    }
}

/// The result of `work`, rounded into the range of exponents that the host has set for MPFR.
fn for_host(round: Round, work: impl FnOnce() -> Float) -> Float {
    let (least, greatest) = (exp_min(), exp_max());
    with_default_settings(|| {
        let mut number = work();
        number.clamp_exp(Ordering::Equal, round, least.max(exp_min()), greatest.min(exp_max()));
        number
    })
}

impl Enclosure {
    pub(super) fn new(answer: Answer, accuracy: Accuracy) -> Self {
        let Answer { lo, hi, shortfall, place, assumption } = answer;
        Self { lo, hi, accuracy, shortfall, place, assumption }
    }

    /// The same, resting also on what an enclosure that went into it took for granted.
    pub(super) fn assuming(self, assumption: Option<Assumption>) -> Self {
        Self { assumption: assumption.or(self.assumption), ..self }
    }

    /// The lower bound, which may be −∞.
    pub fn lo(&self) -> Float {
        for_host(Round::Down, || self.lo.clone())
    }

    /// The upper bound, which may be +∞.
    pub fn hi(&self) -> Float {
        for_host(Round::Up, || self.hi.clone())
    }

    /// Whether the program is proved to have a value, and this enclosure to hold it.
    ///
    /// Some questions cannot be decided by computing digits, such as whether a function that comes
    /// closer to 0 than the working precision reaches it. The answer is then for the case that it
    /// does, and [`assumption`](Self::assumption) says so. A set at a kink assumes nothing.
    ///
    /// A recursive call that is not unfolded counts as some real, as in the paper. So under a clamp
    /// such as `pr` the program has a value, even if that call would never end or would fail.
    pub fn is_certain(&self) -> bool {
        self.assumption.is_none()
    }

    /// What the enclosure takes for granted, and where; `None` exactly if it is certain.
    pub fn assumption(&self) -> Option<Assumption> {
        self.assumption
    }

    /// Whether the goal's width was met.
    pub fn is_accurate(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the goal's width was not met, if it was not.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// Where the operation that caused the [`shortfall`](Self::shortfall) is written, if it has one
    /// such cause and that is written in a macro.
    pub fn place(&self) -> Option<Place> {
        self.place
    }

    /// Whether both bounds are finite.
    pub fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// `hi − lo`, rounded up; +∞ if the enclosure is unbounded.
    pub fn width(&self) -> Float {
        let width = || Float::with_val_round(self.precision(), &self.hi - &self.lo, Round::Up).0;
        for_host(Round::Up, width)
    }

    /// The point halfway between the bounds, rounded to a point inside; `None` if unbounded.
    pub fn midpoint(&self) -> Option<Float> {
        let half = |end| Float::with_val(self.precision() + 1, end) / 2u32;
        // Halving first cannot overflow; the clamp mends an underflow.
        let middle = || (half(&self.lo) + half(&self.hi)).clamp(&self.lo, &self.hi);
        self.is_bounded().then(|| for_host(Round::Nearest, middle)).filter(Float::is_finite)
    }

    /// The bounds, rounded outwards to `f64`.
    pub fn to_f64_bounds(&self) -> (f64, f64) {
        with_default_settings(|| {
            (self.lo.to_f64_round(Round::Down), self.hi.to_f64_round(Round::Up))
        })
    }

    /// The `f64` nearest the midpoint; `None` if the goal was not met, or on overflow.
    ///
    /// At a kink a derivative is a set and misses any goal; see [`midpoint_f64`](Self::midpoint_f64).
    /// Neither asks whether the enclosure [is certain](Self::is_certain).
    pub fn to_f64(&self) -> Option<f64> {
        self.midpoint_f64().filter(|_| self.is_accurate())
    }

    /// The `f64` nearest the midpoint, however wide the enclosure; `None` if it is unbounded, or
    /// on overflow.
    ///
    /// This is the number to give an optimiser. At a kink it is the mean of the two slopes, so
    /// that of `abs` at 0 is 0.
    pub fn midpoint_f64(&self) -> Option<f64> {
        with_default_settings(|| Some(self.midpoint()?.to_f64()).filter(|it| it.is_finite()))
    }

    /// Narrows this by an `earlier` enclosure of the same value, as far as that can be trusted.
    pub(super) fn narrow_to(&mut self, earlier: &Self) -> Result<(), Error> {
        let are_apart = earlier.lo > self.hi || earlier.hi < self.lo;
        match (self.is_certain(), earlier.is_certain()) {
            (true, true) if are_apart => return Err(Error::disjoint()),
            (true, false) => {}
            (false, false) if are_apart => {}
            // This one tells nothing, or its assumption is disproved.
            (false, _) if are_apart || self.lo.is_infinite() && self.hi.is_infinite() => {
                let shortfall = self.shortfall.or(Some(Shortfall::Overestimate));
                *self = Self { shortfall, place: self.place, ..earlier.clone() };
            }
            _ => {
                if earlier.lo > self.lo {
                    self.lo = earlier.lo.clone();
                }
                if earlier.hi < self.hi {
                    self.hi = earlier.hi.clone();
                }
            }
        }
        Ok(())
    }

    /// Whether the width is over the goal. It is rounded as `round` says, and the goal the other
    /// way, so `Round::Down` proves that it is and `Round::Up` that it is not.
    pub(super) fn misses_goal(&self, round: Round) -> bool {
        let Self { lo, hi, accuracy, .. } = self;
        let width = Float::with_val_round(64, hi - lo, round).0;
        let (ten, exponent) = (Float::with_val(64, 10), -(accuracy.digits() as i32));
        let mut goal = Float::with_val_round(64, (&ten).pow(exponent), round.reverse()).0;
        if let Accuracy::Significant(_) = accuracy {
            let least = if *lo > 0 { lo.clone() } else { -hi.clone() }.max(&Float::new(2));
            goal = Float::with_val_round(64, &goal * &least, round.reverse()).0;
        }
        !self.is_bounded() || width > goal
    }

    pub(super) fn precision(&self) -> u32 {
        self.lo.prec().max(self.hi.prec())
    }
}

#[cfg(test)]
impl Enclosure {
    /// A certain enclosure that is marked accurate.
    pub(super) fn between(lo: f64, hi: f64, accuracy: Accuracy) -> Self {
        let [lo, hi] = [lo, hi].map(|end| Float::with_val(53, end));
        Self { lo, hi, accuracy, shortfall: None, place: None, assumption: None }
    }
}

#[cfg(test)]
mod tests;
