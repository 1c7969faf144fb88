//! Whole gradients, taken from Rust.

pub(super) mod combination;
pub(super) mod directions;

use super::{Arrow, Dual, Enclosure, Nat, Request, Scalar, Seal, Term, ToTerm, term};
use crate::error::{Error, ErrorKind};
use crate::term::Expr::{Call, Capture};
use crate::term::{Code, Form, Op, Type, Untyped};
use combination::{NOWHERE, code};

impl Term<Arrow<Arrow<Nat, Dual>, Dual>> {
    /// Encloses the partial derivative by each of `weights`, for a few times the cost of the value.
    ///
    /// Where the loss has a kink, an entry is the whole Clarke set. Each entry has its own
    /// [`shortfall`](Enclosure::shortfall), and the goal's timeout is for all of them.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), if the loss has no value at `weights` or reads past their end.
    pub fn grad<V: ToTerm<Dual>>(
        &self,
        weights: &[V],
        goal: impl Into<Request>,
    ) -> Result<Vec<Enclosure>, Error> {
        static CODE: Code = code(&[Capture(0), Capture(1), Call(Op::Partials, NOWHERE, &[0, 1])]);
        let point = ToTerm::<Arrow<Nat, Dual>>::to_untyped(weights, Seal);
        let partials = gradient_of(&CODE, &self.untyped, point);
        let results = directions::entries(&partials, weights.len(), &goal.into())?.into_iter();
        Ok(results.map(|result| result.assuming(partials.assumption())).collect())
    }
}

impl<A: Scalar> Term<Arrow<Arrow<A, Dual>, Dual>> {
    /// The functional derivative x ↦ δF/δf(x): the term `gradient(self, f)`.
    ///
    /// It is the g for which the [`derivative`](Self::derivative) along k is ∫ g·k. It is a set
    /// where it jumps or the functional has a tie, and unbounded at a point mass.
    /// [`prepare`](Term::prepare) it to solve once what all points share, such as an adjoint state.
    pub fn functional_derivative(&self, f: impl ToTerm<Arrow<A, Dual>>) -> Term<Arrow<A, Dual>> {
        static CODE: Code =
            code(&[Capture(0), Capture(1), Call(Op::Gradient(&Type::Real), NOWHERE, &[0, 1])]);
        term(gradient_of(&CODE, &self.untyped, f.to_untyped(Seal)))
    }
}

fn gradient_of(code: &'static Code, functional: &Untyped, point: Untyped) -> Untyped {
    if functional.has_l() || point.has_l() {
        return nested_l();
    }
    Untyped::program(code, vec![functional.clone(), point])
}

/// The term for a derivative of a function that holds an `L`.
pub(super) fn nested_l() -> Untyped {
    Untyped::new(Form::Invalid(Error::new(
        ErrorKind::NestedDerivative,
        "`L` does not nest, and occurs inside a function that is being differentiated; \
         write the inner derivative with `D`",
    )))
}
