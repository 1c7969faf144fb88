//! Derivatives taken from Rust.

use super::gradient::directions::{Linearisation, Slope};
use super::gradient::{combination, nested_l};
use super::{Arrow, Dual, Enclosure, Ground, Real, Request, Seal, Term, ToTerm, Type};
use super::{combinators, term};
use crate::error::Error;
use crate::term::{Code, Untyped};
use std::sync::LazyLock;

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

    /// The program that applies a linear map to each number in a family of points.
    #[doc(hidden)]
    fn lifting(_: Seal) -> Untyped;
}

impl Variable for Dual {
    type Point = Real;

    fn nests(_: &Untyped, _: Seal) -> bool {
        false
    }

    fn lifting(_: Seal) -> Untyped {
        combination::lift_to_number()
    }
}

impl<A: Ground, B: Variable> Variable for Arrow<A, B> {
    type Point = Self;

    fn nests(point: &Untyped, _: Seal) -> bool {
        point.has_l()
    }

    fn lifting(_: Seal) -> Untyped {
        combination::lift_to_function(B::lifting(Seal))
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

            fn lifting(_: Seal) -> Untyped {
                static CODE: LazyLock<Code> =
                    LazyLock::new(|| combination::lift_to_tuple([$($position),*].len() as u32));
                Untyped::program(&CODE, vec![$($field::lifting(Seal)),*])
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

// The bounds are on the methods, where rustc explains one that fails.
impl<F: Type> Term<F> {
    /// The derivative at `point` along `direction`: `L(self, point, direction)`.
    ///
    /// A function of several parameters takes a tuple of points and a tuple of directions.
    ///
    /// `L` does not nest. If this function, or a function in the point or direction, contains one,
    /// the result evaluates to an error of kind
    /// [`NestedDerivative`](crate::ErrorKind::NestedDerivative).
    pub fn derivative(
        &self,
        point: impl ToTerm<<F::Parameters as Variable>::Point>,
        direction: impl ToTerm<<F::Parameters as Variable>::Point>,
    ) -> Term<Real>
    where
        F: Differentiable,
    {
        term(along::<F>(&self.untyped, point.to_untyped(Seal), direction.to_untyped(Seal)))
    }

    /// Encloses the [`derivative`](Self::derivative) at `point` along each of `directions`.
    ///
    /// The directions share their work. The goal's timeout is for the whole list, and if it runs
    /// out the first of them are finished.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), if any of the derivatives has no value.
    pub fn gradient(
        &self,
        point: impl ToTerm<<F::Parameters as Variable>::Point>,
        directions: impl IntoIterator<Item: ToTerm<<F::Parameters as Variable>::Point>>,
        goal: impl Into<Request>,
    ) -> Result<Vec<Enclosure>, Error>
    where
        F: Differentiable,
    {
        let point = point.to_untyped(Seal);
        let slopes = directions.into_iter().map(|direction| {
            let direction = direction.to_untyped(Seal);
            Slope { alone: along::<F>(&self.untyped, point.clone(), direction.clone()), direction }
        });
        let (slopes, function) = (Vec::from_iter(slopes), F::uncurry(self.untyped.clone(), Seal));
        let lift = F::Parameters::lifting(Seal);
        Linearisation { function, point, lift }.along(&slopes, &goal.into())
    }
}

fn along<F: Differentiable>(function: &Untyped, point: Untyped, direction: Untyped) -> Untyped {
    let nests = |operand| F::Parameters::nests(operand, Seal);
    if function.has_l() || nests(&point) || nests(&direction) {
        return nested_l();
    }
    combinators::derivative(F::uncurry(function.clone(), Seal), point, direction)
}
