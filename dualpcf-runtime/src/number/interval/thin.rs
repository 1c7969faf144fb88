//! Functions of thin MPFR intervals, from one evaluation instead of two.
//!
//! A short interval becomes a ball. For a long one the mean value theorem gives
//! f([a, b]) ⊆ f(a) + f′([a, b]) [0, b - a], and hardware bounds f′.

use super::end::Toward::Up;
use super::end::{End, Pair};
use super::mpfr::rounded;
use super::{HARDWARE, Interval};
use crate::number::Elementary;
use crate::number::limb_ball::{self, MOST_BITS, Request};
use rug::Float;

/// The greatest relative width of the slope, and so the share by which a result is too wide.
const SLOPE_WIDTH: f64 = 1e-9;

impl Pair<Float> {
    /// Encloses f(x) - f(lo), where that is cheaper than a second evaluation and nearly as tight.
    fn change(&self, function: Elementary) -> Option<Self> {
        let precision = self.lo.prec();
        if precision <= MOST_BITS {
            return None;
        }
        let width = rounded(HARDWARE, &self.hi - &self.lo, Up);
        if i64::from(width.get_exp()?) > i64::from(self.lo.get_exp()?) - i64::from(precision / 2) {
            return None;
        }
        let (lo, hi) = function.slope(&Interval::from(self.to_hardware())).to_f64s();
        let steady = hi - lo < SLOPE_WIDTH * lo.abs().min(hi.abs());
        steady.then(|| Self::of(&width, lo, hi).mul(&Self { lo: width.like(0.0), hi: width }))
    }

    /// The results of `request` through a ball. Points are left to their ends, which round better.
    fn through_ball(&self, request: Request) -> [Option<Self>; 2] {
        if self.lo == self.hi {
            return [None, None];
        }
        limb_ball::enclose(&self.lo, &self.hi, request)
    }

    pub(in crate::number) fn thin_power(&self, p: i32, q: u32) -> Option<Self> {
        let [power, _] = self.through_ball(Request::Power(p, q));
        power
    }

    /// The range of `function`, by the quickest way.
    pub(in crate::number) fn function(&self, function: Elementary) -> Self {
        self.thin_apply(function).unwrap_or_else(|| function.range(self))
    }

    fn thin_apply(&self, function: Elementary) -> Option<Self> {
        // MPFR takes two short square roots faster than a ball takes one.
        if function == Elementary::Sqrt && self.lo.prec() <= MOST_BITS {
            return None;
        }
        let [short, _] = self.through_ball(Request::Function(function));
        let long = || self.change(function).map(|change| self.lo.enclose(function).add(&change));
        Some(function.facts().bounded(short.or_else(long)?))
    }

    pub(in crate::number) fn thin_sin_cos(&self) -> Option<(Self, Self)> {
        if let [Some(sin), Some(cos)] = self.through_ball(Request::SinCos) {
            return Some((sin.clamped(-1.0, 1.0), cos.clamped(-1.0, 1.0)));
        }
        let changes = (self.change(Elementary::Sin)?, self.change(Elementary::Cos)?);
        let (sin, cos) = End::sin_cos(&self.lo);
        Some((sin.add(&changes.0), cos.add(&changes.1)))
    }
}
