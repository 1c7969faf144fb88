//! Typed terms.

use super::{Arrow, Seal, Subtype, ToTerm, Type, combinators};
use crate::term::Untyped;
use std::fmt;
use std::marker::PhantomData;

/// A closed Dual PCF program of type `T`, not yet evaluated.
///
/// `dual_pcf!` makes one, and so does [`Term::new`] from a Rust value. A term is immutable and
/// cheap to clone, and may be shared between threads.
///
/// A term for a number has `+`, `-`, `*` and `/`, with another or with a Rust number. They build a
/// larger term, so the goal of [`eval`](Self::eval) is met by the whole.
///
/// ```
/// # use dualpcf_runtime::{Goal, Real, Term};
/// let third = Term::<Real>::new(1) / 3;
/// assert!((2 * &third + &third).eval(Goal::decimals(30))?.contains(1));
/// # Ok::<(), dualpcf_runtime::Error>(())
/// ```
#[must_use = "a term does nothing until it is evaluated"]
pub struct Term<T> {
    pub(super) untyped: Untyped,
    marker: PhantomData<fn() -> T>,
}

impl<T: Type> Term<T> {
    /// The term for a Rust value, or for a term of a narrower type.
    ///
    /// An unusable value, such as NaN, is reported when a term that holds it is evaluated.
    pub fn new(value: impl ToTerm<T>) -> Self {
        term(value.to_untyped(Seal))
    }
}

impl<A: Type, B: Type> Term<Arrow<A, B>> {
    /// This function applied to `argument`. Chain calls to pass several arguments.
    pub fn apply(&self, argument: impl ToTerm<A>) -> Term<B> {
        term(combinators::apply(self.untyped.clone(), argument.to_untyped(Seal)))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Subtype<T>, T: Type> ToTerm<T> for Term<S> {
    fn to_untyped(&self, _: Seal) -> Untyped {
        self.untyped.clone()
    }
}

impl<T> Clone for Term<T> {
    fn clone(&self) -> Self {
        term(self.untyped.clone())
    }
}

/// Shows the type and the start of the program, as in `Term<real> { int(|t| t^2) }`.
impl<T: Type> fmt::Debug for Term<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term<{}> {{ {:?} }}", T::spelling(Seal), self.untyped)
    }
}

/// Gives a term the type that it was checked to have.
#[inline]
pub fn term<T>(untyped: Untyped) -> Term<T> {
    Term { untyped, marker: PhantomData }
}

/// Forgets a term's type.
#[inline]
pub fn untyped<T>(term: &Term<T>) -> Untyped {
    term.untyped.clone()
}

/// The term for a Rust value that stands at type `T`.
#[inline]
pub fn splice<T: Type>(value: &(impl ToTerm<T> + ?Sized)) -> Untyped {
    value.to_untyped(Seal)
}
