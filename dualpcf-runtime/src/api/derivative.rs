//! Derivatives taken from Rust.

use super::{Arrow, Dual, Enclosure, Ground, Real, Request, Seal, Term, ToTerm, Type};
use super::{combinators, evaluate, term};
use crate::error::{Error, ErrorKind};
use crate::term::{Form, Untyped};

/// A type that a derivative may be taken by: `dual`, a first-order function to duals, or a tuple
/// of these.
#[diagnostic::on_unimplemented(
    message = "no derivative can be taken by a parameter of type `{Self}`",
    note = "it must be `Dual`, a first-order function to `Dual`, or a tuple of these"
)]
pub trait Variable: Type {
    /// The type of its points and directions: `real` for `dual`, and itself for a function.
    type Point: Type;

    /// Whether `point` is known to hold an `L` in a function.
    #[doc(hidden)]
    fn nests(point: &Untyped, _: Seal) -> bool;
}

impl Variable for Dual {
    type Point = Real;

    fn nests(_: &Untyped, _: Seal) -> bool {
        false
    }
}

impl<A: Ground, B: Variable> Variable for Arrow<A, B> {
    type Point = Self;

    fn nests(point: &Untyped, _: Seal) -> bool {
        point.has_l()
    }
}

/// The type of a function from up to twelve [`Variable`]s to `dual`.
#[diagnostic::on_unimplemented(
    message = "a term of type `{Self}` cannot be differentiated",
    note = "it must be a function to `Dual`, of duals or of first-order functions to duals",
    note = "`apply` fixes a leading parameter of any other type"
)]
pub trait Differentiable: Type {
    /// The parameter; for several parameters, the tuple of them.
    type Parameters: Variable;

    /// `function`, as a function of `Parameters`.
    #[doc(hidden)]
    fn uncurry(function: Untyped, _: Seal) -> Untyped;
}

impl<A: Variable> Differentiable for Arrow<A, Dual> {
    type Parameters = A;

    fn uncurry(function: Untyped, _: Seal) -> Untyped {
        function
    }
}

macro_rules! several_variables {
    ($($field:ident $_other:ident $position:tt)*) => {
        impl<$($field: Variable),*> Variable for ($($field,)*) {
            type Point = ($($field::Point,)*);

            // In a tuple that the macro built, the evaluators find a nested `L` as they reach it.
            fn nests(point: &Untyped, _: Seal) -> bool {
                combinators::fields(point)
                    .is_some_and(|fields| $($field::nests(&fields[$position], Seal))||*)
            }
        }

        impl<$($field: Variable),*> Differentiable for curried!($($field)* -> Dual) {
            type Parameters = ($($field,)*);

            fn uncurry(function: Untyped, _: Seal) -> Untyped {
                combinators::uncurry(function, [$($position),*].len() as u32)
            }
        }
    };
}

for_each_tuple!(several_variables);

impl<F: Differentiable> Term<F> {
    /// The derivative at `point` along `direction`: `L(self, point, direction)`.
    ///
    /// A function of several parameters takes a tuple of points and a tuple of directions.
    ///
    /// `L` does not nest. If this function, or a function in the point or direction, contains one,
    /// the result evaluates to an error of kind [`NestedDerivative`](ErrorKind::NestedDerivative).
    pub fn derivative(
        &self,
        point: impl ToTerm<<F::Parameters as Variable>::Point>,
        direction: impl ToTerm<<F::Parameters as Variable>::Point>,
    ) -> Term<Real> {
        term(self.along(point.to_untyped(Seal), direction.to_untyped(Seal)))
    }

    /// Encloses the [`derivative`](Self::derivative) at `point` along each of `directions`.
    ///
    /// The goal's timeout is for the whole list.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), if any of the derivatives has no value.
    pub fn gradient(
        &self,
        point: impl ToTerm<<F::Parameters as Variable>::Point>,
        directions: impl IntoIterator<Item: ToTerm<<F::Parameters as Variable>::Point>>,
        goal: impl Into<Request>,
    ) -> Result<Vec<Enclosure>, Error> {
        let point = point.to_untyped(Seal);
        let slopes = directions.into_iter().map(|d| self.along(point.clone(), d.to_untyped(Seal)));
        evaluate::enclose_all(slopes.collect(), &goal.into())
    }

    fn along(&self, point: Untyped, direction: Untyped) -> Untyped {
        let nests = |operand| F::Parameters::nests(operand, Seal);
        if self.untyped.has_l() || nests(&point) || nests(&direction) {
            return Untyped::new(Form::Invalid(Error::new(
                ErrorKind::NestedDerivative,
                "`L` does not nest, and occurs inside a function that is being differentiated; \
                 write the inner derivative with `D`",
            )));
        }
        combinators::derivative(F::uncurry(self.untyped.clone(), Seal), point, direction)
    }
}
