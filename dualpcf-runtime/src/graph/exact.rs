//! Rational constants, and folding them while they stay small.

use super::{Graph, Id, Node, Ratio};
use rug::Rational;
use rug::ops::Pow;
use std::cmp::Ordering;
use std::sync::Arc;

/// Folding stops at results of this many bits.
const FOLDED_BITS: u64 = 4096;

/// Folding beyond machine words stops once the graph holds this many bits of constants.
const STORED_BITS: u64 = 1 << 28;

/// An operation of arithmetic on two rationals.
#[derive(Clone, Copy)]
pub(super) enum Fold {
    Add,
    Sub,
    Mul,
    /// The divisor must not be 0.
    Div,
}

fn bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

impl Graph {
    pub(crate) fn integer(&mut self, value: i64) -> Id {
        self.fraction(value, 1)
    }

    /// The constant `numerator / denominator`; the denominator is positive.
    pub(crate) fn fraction(
        &mut self,
        numerator: impl Into<i128>,
        denominator: impl Into<i128>,
    ) -> Id {
        let (numerator, denominator) = (numerator.into(), denominator.into());
        match Ratio::new(numerator, denominator) {
            Some(ratio) => self.intern(Node::Small(ratio)),
            None => self.constant(Rational::from((numerator, denominator))),
        }
    }

    pub(crate) fn constant(&mut self, value: Rational) -> Id {
        if let (Some(numerator), Some(denominator)) =
            (value.numer().to_i64(), value.denom().to_i64())
            && numerator != i64::MIN
        {
            return self.intern(Node::Small(Ratio { numerator, denominator }));
        }
        if let Some(&id) = self.big_ids.get(&value) {
            return id;
        }
        self.big_bits += bits(&value);
        let value = Arc::new(value);
        self.bigs.push(value.clone());
        let id = self.intern(Node::Big(self.bigs.len() as u32 - 1));
        self.big_ids.insert(value, id);
        id
    }

    /// The node's value, if it is a rational constant.
    pub(crate) fn exact(&self, id: Id) -> Option<Rational> {
        match self.node(id) {
            Node::Small(Ratio { numerator, denominator: 1 }) => Some(numerator.into()),
            Node::Small(ratio) => Some((ratio.numerator, ratio.denominator).into()),
            Node::Big(index) => Some(self.big(index).clone()),
            _ => None,
        }
    }

    pub(crate) fn big(&self, index: u32) -> &Rational {
        &self.bigs[index as usize]
    }

    /// The node's sign, if it is a rational constant.
    pub(crate) fn sign(&self, id: Id) -> Option<Ordering> {
        match self.node(id) {
            Node::Small(ratio) => Some(ratio.numerator.cmp(&0)),
            Node::Big(index) => Some(self.big(index).cmp0()),
            _ => None,
        }
    }

    /// The size of a rational constant, unless the graph has no room for more big ones.
    fn foldable_bits(&self, id: Id) -> Option<u64> {
        let size = match self.node(id) {
            Node::Small(Ratio { numerator, denominator }) => {
                u64::from((numerator.unsigned_abs() | 1).ilog2() + denominator.ilog2() + 2)
            }
            Node::Big(index) => bits(self.big(index)),
            _ => return None,
        };
        (self.big_bits < STORED_BITS).then_some(size)
    }

    pub(super) fn fold(&mut self, operation: Fold, a: Id, b: Id) -> Option<Id> {
        if let (Node::Small(a), Node::Small(b)) = (self.node(a), self.node(b)) {
            let ((p, q), (r, s)) = (a.parts(), b.parts());
            let small = match operation {
                Fold::Add => Ratio::new(p * s + r * q, q * s),
                Fold::Sub => Ratio::new(p * s - r * q, q * s),
                Fold::Mul => Ratio::new(p * r, q * s),
                Fold::Div => Ratio::new(p * s * r.signum(), q * r.abs()),
            };
            if let Some(ratio) = small {
                return Some(self.intern(Node::Small(ratio)));
            }
        }
        if self.foldable_bits(a)? + self.foldable_bits(b)? > FOLDED_BITS {
            return None;
        }
        let (a, b) = (self.exact(a)?, self.exact(b)?);
        Some(self.constant(match operation {
            Fold::Add => a + b,
            Fold::Sub => a - b,
            Fold::Mul => a * b,
            Fold::Div => a / b,
        }))
    }

    pub(super) fn fold_power(&mut self, base: Id, exponent: i32) -> Option<Id> {
        if exponent < 0 && base == Id::ZERO {
            return None;
        }
        if let (Node::Small(ratio), Ok(exponent)) = (self.node(base), u32::try_from(exponent))
            && let Some(numerator) = ratio.numerator.checked_pow(exponent)
            && let Some(denominator) = ratio.denominator.checked_pow(exponent)
        {
            return Some(self.fraction(numerator, denominator));
        }
        if self.foldable_bits(base)? * u64::from(exponent.unsigned_abs()) > FOLDED_BITS {
            return None;
        }
        Some(self.constant(self.exact(base)?.pow(exponent)))
    }

    /// The `degree`th root of a constant that is 0 or more, where that is rational.
    pub(super) fn fold_root(&mut self, base: Id, degree: u32) -> Option<Id> {
        if self.foldable_bits(base)? > FOLDED_BITS || self.sign(base)?.is_lt() {
            return None;
        }
        let (numerator, denominator) = self.exact(base)?.into_numer_denom();
        let root = |n: rug::Integer| {
            let (root, rest) = n.root_rem(rug::Integer::new(), degree);
            rest.is_zero().then_some(root)
        };
        Some(self.constant((root(numerator)?, root(denominator)?).into()))
    }
}
