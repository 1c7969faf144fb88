//! All that is known of each elementary function, in one file per function.
//!
//! A new function takes a variant of [`Elementary`], a file that implements [`Function`], and a
//! row in `with_function!`. Every kind of number then has it; a formula in `ball.rs` makes it
//! faster at the nodes of a rule.

mod definition;
mod domain;
mod formula;
mod power;
mod prelude;

mod acos;
mod acosh;
mod asin;
mod asinh;
mod atan;
mod atanh;
mod cos;
mod cosh;
mod erf;
mod erfc;
mod exp;
mod gamma;
mod ln;
mod ln_gamma;
mod polygamma;
mod sin;
mod sinh;
mod sqrt;
mod tan;
mod tanh;
mod x_ln_x;

pub(crate) use definition::{Approach, Monotonicity};
pub(crate) use domain::{Domain, Position};
pub(crate) use formula::Builder;

use super::complex::{Complex, Real, compiled};
use super::interval::{End, Pair};
use super::{Elementary, Interval};
use definition::{Facts, Function, Parity};
use formula::{Intervals, Term};
use rug::Float;
use std::cell::RefCell;

/// Evaluates `$body` with `$f` as the definition of `$function`.
macro_rules! with_function {
    ($function:expr, |$f:ident| $body:expr) => {
        with_function!($function, $f, $body;
            Acos => acos::Acos,
            Acosh => acosh::Acosh,
            Asin => asin::Asin,
            Asinh => asinh::Asinh,
            Atan => atan::Atan,
            Atanh => atanh::Atanh,
            Cos => cos::Cos,
            Cosh => cosh::Cosh,
            Erf => erf::Erf,
            Erfc => erfc::Erfc,
            Exp => exp::Exp,
            Gamma => gamma::Gamma,
            Ln => ln::Ln,
            LnGamma => ln_gamma::LnGamma,
            Polygamma(n) => polygamma::Polygamma(n),
            Sin => sin::Sin,
            Sinh => sinh::Sinh,
            Sqrt => sqrt::Sqrt,
            Tan => tan::Tan,
            Tanh => tanh::Tanh,
            XLnX => x_ln_x::XLnX,
        )
    };
    ($function:expr, $f:ident, $body:expr; $($name:ident $(($n:ident))? => $definition:expr,)*) => {
        match $function {
            $(Elementary::$name $(($n))? => {
                let $f = $definition;
                $body
            })*
        }
    };
}

impl Elementary {
    #[inline]
    pub(crate) fn facts(self) -> &'static Facts {
        with_function!(self, |f| f.facts())
    }

    /// The value at a whole number, where that is whole too.
    pub(crate) fn exact_value(self, x: i32) -> Option<i32> {
        self.facts().exact.iter().find(|(at, _)| *at == x).map(|&(_, value)| value)
    }

    /// Where `x` lies with respect to the domain.
    #[inline]
    pub(crate) fn position(self, x: &Interval) -> Position {
        self.facts().domain.position(x)
    }

    /// The chain rule: how fast the value `y` moves when `x` moves at `rate`.
    pub(crate) fn tangent<B: Builder>(
        self,
        builder: &mut B,
        x: B::Value,
        y: B::Value,
        rate: B::Value,
    ) -> B::Value {
        let builder = RefCell::new(builder);
        let [x, y, rate] = [x, y, rate].map(|value| Term::new(&builder, value));
        with_function!(self, |f| f.tangent(x, y, rate)).value()
    }

    /// Encloses the derivative; the whole line unless the function is analytic on `x`.
    pub(crate) fn slope(self, x: &Interval) -> Interval {
        if !self.position(x).is_analytic() {
            return Interval::entire(x.precision());
        }
        with_function!(self, |f| f.tight_slope(x)).unwrap_or_else(|| {
            Intervals::evaluate([x.clone(), x.apply(self)], |builder, [x, y]| {
                let one = builder.ratio(1, 1);
                self.tangent(builder, x, y, one)
            })
        })
    }

    /// An expression that equals the function near a point where it is not analytic, for some
    /// `theta` in [0, 1] that depends on `x`. It holds for x ≥ 1, for x ≤ -1, or in the domain
    /// within 1/2 of a finite point.
    ///
    /// It has only arithmetic, `exp`, `ln`, `sqrt`, `sin`, `cos`, and functions whose arguments tend
    /// to points where they are analytic. Those five have no such expression themselves.
    pub(crate) fn asymptotic<B: Builder>(
        self,
        builder: &mut B,
        approach: Approach,
        x: B::Value,
        theta: B::Value,
    ) -> Option<B::Value> {
        let builder = RefCell::new(builder);
        let [x, theta] = [x, theta].map(|value| Term::new(&builder, value));
        let near = |approach, x| with_function!(self, |f| f.asymptotic(approach, x, theta));
        let value = match (self.facts().parity, approach.reflected_from_negatives()) {
            (Some(Parity::Even), Some(reflected)) => near(reflected, -x)?,
            (Some(Parity::Odd), Some(reflected)) => -near(reflected, -x)?,
            _ => near(approach, x)?,
        };
        Some(value.value())
    }

    /// Encloses the value, or the limit, at a point of the domain's closure.
    pub(super) fn at_f64(self, x: f64) -> Pair<f64> {
        with_function!(self, |f| {
            match f.facts().exact.iter().find(|(at, _)| f64::from(*at) == x) {
                Some(&(_, value)) => Pair::point(value.into()),
                None => f.at_f64(x),
            }
        })
    }

    /// The same at the precision of `x`.
    pub(super) fn at_float(self, x: &Float) -> Pair<Float> {
        with_function!(self, |f| f.at_float(x))
    }

    /// Encloses the image of the part of `x` that is in the domain; the whole line if none is.
    pub(super) fn range<E: End>(self, x: &Pair<E>) -> Pair<E> {
        with_function!(self, |f| match f.facts().domain.closure_within(x) {
            Some(part) => f.facts().bounded(f.range(self, &part)),
            None => x.entire(),
        })
    }

    /// Encloses the principal branch on boxes.
    pub(super) fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        with_function!(self, |f| compiled!(R, f.on_boxes(z)))
    }
}

#[cfg(test)]
mod tests;
