//! Numbers and functions that were given from Rust.

use super::number::{Arithmetic, Interval, Jet};
use crate::term::{Form, Number};
use rug::Rational;

pub(super) fn constant(number: &Number) -> Jet {
    Jet::Plain(match number {
        Number::Exact(value) => Interval::point(value),
        Number::Between(lo, hi) => Interval::new(lo, hi),
    })
}

pub(super) fn value_at(function: &Form, x: &Jet, arithmetic: Arithmetic) -> Jet {
    let value = match function {
        Form::Polynomial(coefficients) => (coefficients.iter().rev().map(constant))
            .take_while(|_| arithmetic.budget.check().is_ok())
            .reduce(|higher, next| arithmetic.add(&arithmetic.mul(&higher, x), &next)),
        Form::Samples(samples) => interpolate(samples, x, arithmetic),
        _ => None,
    };
    value.unwrap_or_else(|| Jet::point(0))
}

/// Joins every piece that `x` meets. Piece i ends at sample i; the first and last are constant.
fn interpolate(samples: &[(Rational, Number)], x: &Jet, arithmetic: Arithmetic) -> Option<Jet> {
    let (first, last) = x.standard().ends().map_or((0, samples.len()), |(lo, hi)| {
        (samples.partition_point(|(at, _)| at < lo), samples.partition_point(|(at, _)| at <= hi))
    });
    let piece = |index: usize| {
        let (x0, y0) = &samples[index.saturating_sub(1)];
        let Some((x1, y1)) = samples.get(index).filter(|_| index > 0) else { return constant(y0) };
        let (y0, y1) = (constant(y0), constant(y1));
        let inside = x.with_standard(x.standard().clamp(x0, x1));
        let offset = arithmetic.sub(&inside, &Jet::point(x0));
        let share = arithmetic.scale(&offset, Rational::from(x1 - x0).recip());
        let line = arithmetic.add(&y0, &arithmetic.mul(&share, &arithmetic.sub(&y1, &y0)));
        // Between intervals, the line above would stray past both.
        match arithmetic.hull(y0.standard(), y1.standard()).ends() {
            Some((lo, hi)) => line.with_standard(line.standard().clamp(lo, hi)),
            None => line,
        }
    };
    let pieces = (first..=last).take_while(|_| arithmetic.budget.check().is_ok()).map(piece);
    pieces.reduce(|a, b| arithmetic.tie(&a, &b, &arithmetic.hull(a.standard(), b.standard())))
}
