//! Functions of one number, built from data.

use super::real_value::{number, unusable};
use super::{Arrow, RealValue, Scalar, Seal, Subtype, ToTerm};
use crate::error::{Assumption, Error};
use crate::term::{Form, Number, Untyped};
use rug::Rational;
use std::fmt;

/// A function of one number, built from data.
///
/// It stands at `real -> real`, `real -> dual` and `dual -> dual` alike: as an argument, a point,
/// a direction or a splice. It is cheap to clone.
#[derive(Clone)]
pub struct Curve(Untyped);

impl Curve {
    /// The polynomial with these coefficients, the constant first. With none it is 0.
    ///
    /// # Errors
    /// If a coefficient is unusable, such as NaN.
    pub fn polynomial(coefficients: impl IntoIterator<Item: RealValue>) -> Result<Self, Error> {
        let mut assumption = None;
        let mut coefficients = numbers("coefficient", coefficients, &mut assumption)?;
        if coefficients.is_empty() {
            coefficients.push(Number::Exact(Rational::new()));
        }
        Ok(Self(Untyped::assuming(Form::Polynomial(coefficients), assumption)))
    }

    /// The function through the points (`xs[i]`, `ys[i]`): linear between them and constant beyond.
    ///
    /// # Errors
    /// If there is no point, the lists differ in length, a number is unusable, or `xs` are not
    /// single numbers that increase strictly. The `ys` may be intervals.
    pub fn piecewise_linear(
        xs: impl IntoIterator<Item: RealValue>,
        ys: impl IntoIterator<Item: RealValue>,
    ) -> Result<Self, Error> {
        let mut assumption = None;
        let xs = numbers("x value", xs, &mut assumption)?;
        Self::through(xs, numbers("y value", ys, &mut assumption)?, assumption)
    }

    fn through(
        xs: Vec<Number>,
        ys: Vec<Number>,
        assumption: Option<Assumption>,
    ) -> Result<Self, Error> {
        if xs.len() != ys.len() {
            let (xs, ys) = (xs.len(), ys.len());
            return Err(unusable(format!(
                "the samples differ in length: {xs} x and {ys} y values"
            )));
        }
        if xs.is_empty() {
            return Err(unusable("a piecewise-linear function needs at least one sample".into()));
        }
        let mut samples: Vec<(Rational, Number)> = Vec::with_capacity(xs.len());
        for (index, (x, y)) in xs.into_iter().zip(ys).enumerate() {
            let Number::Exact(x) = x else {
                return Err(unusable(format!("x value {index} is an interval, not one number")));
            };
            if samples.last().is_some_and(|(previous, _)| *previous >= x) {
                return Err(unusable(format!(
                    "the samples are not sorted: x value {index} is not above the one before it"
                )));
            }
            samples.push((x, y));
        }
        Ok(Self(Untyped::assuming(Form::Samples(samples), assumption)))
    }
}

/// Reads `values`, and notes in `assumption` the first that any of them rests on.
fn numbers<V: RealValue>(
    role: &str,
    values: impl IntoIterator<Item = V>,
    assumption: &mut Option<Assumption>,
) -> Result<Vec<Number>, Error> {
    let read = |(index, value): (usize, V)| {
        *assumption = assumption.or(value.assumed(Seal));
        number(value).map_err(|error| Error::new(error.kind(), format!("{role} {index}: {error}")))
    };
    values.into_iter().enumerate().map(read).collect()
}

impl<A: Subtype<B>, B: Scalar> ToTerm<Arrow<A, B>> for Curve {
    fn to_untyped(&self, _: Seal) -> Untyped {
        self.0.clone()
    }
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.form() {
            Form::Samples(samples) => write!(f, "Curve({} samples)", samples.len()),
            _ => f.write_str("Curve(polynomial)"),
        }
    }
}
