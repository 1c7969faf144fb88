//! Functions of thin MPFR intervals, from one evaluation instead of two.
//!
//! A short interval becomes a ball. For a long one the mean value theorem gives
//! f([a, b]) ⊆ f(a) + f′([a, b]) [0, b - a], and hardware bounds f′.

use super::HARDWARE;
use super::end::End;
use super::end::Toward::Up;
use super::mpfr::rounded;
use super::pair::Pair;
use crate::number::Elementary;
use crate::number::ball::{self, MOST_BITS, Request};
use rug::Float;
use std::f64::consts::FRAC_2_SQRT_PI;

/// The greatest relative width of the slope, and so the share by which a result is too wide.
const SLOPE_WIDTH: f64 = 1e-9;

/// Encloses the derivative on `x`; unbounded unless `x` is inside the domain.
fn slope(function: Elementary, x: &Pair<f64>) -> Pair<f64> {
    use Elementary::*;
    let one = Pair::point(1.0);
    match function {
        Ln | Sqrt if x.lo <= 0.0 => x.entire(),
        Exp => x.apply(Exp),
        Ln => x.recip(),
        Sqrt => x.root(2).scale2(1).recip(),
        Sin => x.apply(Cos),
        Cos => x.apply(Sin).neg(),
        Tan => x.apply(Cos).powi(-2),
        Asin => one.sub(&x.square()).root(2).recip(),
        Acos => slope(Asin, x).neg(),
        Atan => one.add(&x.square()).recip(),
        Sinh => x.apply(Cosh),
        Cosh => x.apply(Sinh),
        Tanh => x.apply(Cosh).powi(-2),
        Erf => {
            let factor = Pair { lo: FRAC_2_SQRT_PI.next_down(), hi: FRAC_2_SQRT_PI.next_up() };
            x.square().neg().apply(Exp).mul(&factor)
        }
    }
}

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
        let Pair { lo, hi } = slope(function, &self.to_hardware());
        let steady = hi - lo < SLOPE_WIDTH * lo.abs().min(hi.abs());
        steady.then(|| Self::of(&width, lo, hi).mul(&Self { lo: width.like(0.0), hi: width }))
    }

    /// The results of `request` through a ball. Points are left to their ends, which round better.
    fn through_ball(&self, request: Request) -> [Option<Self>; 2] {
        if self.lo == self.hi {
            return [None, None];
        }
        ball::enclose(&self.lo, &self.hi, request).map(|ends| ends.map(|(lo, hi)| Self { lo, hi }))
    }

    pub(super) fn thin_power(&self, p: i32, q: u32) -> Option<Self> {
        let [power, _] = self.through_ball(Request::Power(p, q));
        power
    }

    /// The range of `function`, by the quickest way.
    pub(super) fn function(&self, function: Elementary) -> Self {
        self.thin_apply(function).unwrap_or_else(|| self.apply(function))
    }

    fn thin_apply(&self, function: Elementary) -> Option<Self> {
        // MPFR takes two short square roots faster than a ball takes one.
        if function == Elementary::Sqrt && self.lo.prec() <= MOST_BITS {
            return None;
        }
        let [short, _] = self.through_ball(Request::Function(function));
        let long = || self.change(function).map(|change| self.lo.enclose(function).add(&change));
        Some(short.or_else(long)?.within_range(function))
    }

    pub(super) fn thin_sin_cos(&self) -> Option<(Self, Self)> {
        if let [Some(sin), Some(cos)] = self.through_ball(Request::SinCos) {
            return Some((sin.within_range(Elementary::Sin), cos.within_range(Elementary::Cos)));
        }
        let changes = (self.change(Elementary::Sin)?, self.change(Elementary::Cos)?);
        let (sin, cos) = End::sin_cos(&self.lo);
        Some((sin.add(&changes.0), cos.add(&changes.1)))
    }
}
