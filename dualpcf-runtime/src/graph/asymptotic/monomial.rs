//! Monomials of the exp-log scale.

use crate::graph::Id;
use smallvec::SmallVec;

/// A positive function of y. The order is that of growth, exponentials apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Base {
    /// The exponential of this unbounded node.
    Exp(Id),
    /// yₖ.
    Scale(usize),
}

/// A product of powers, sorted by base. No exponent depends on y.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Monomial(pub(super) SmallVec<[(Base, Id); 2]>);

impl Monomial {
    pub(super) fn of(base: Base, exponent: Id) -> Self {
        Self(SmallVec::from_slice(&[(base, exponent)]))
    }

    pub(super) fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has_exponential(&self) -> bool {
        matches!(self.0.first(), Some((Base::Exp(_), _)))
    }
}
