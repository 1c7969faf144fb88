//! Making nodes, with the algebra that is safe.
//!
//! Two cautions apply throughout. An operand that is dropped leaves a guard, so that its errors
//! remain. And equal nodes cancel only if they are smooth: two occurrences of a set need not pick
//! the same member, and two kinks that agree on one line need not agree beside it.

use super::exact::Fold;
use super::{Gap, Graph, Id, Node, Origin, Ratio, Seam, Traits, Var};
use crate::number::Elementary;
use std::cmp::Ordering;

/// Rational exponents with a larger denominator go through the logarithm.
const ROOT_DEGREE: i64 = 64;

impl Graph {
    /// A node that means the same as `node`.
    pub(crate) fn make(&mut self, node: Node) -> Id {
        match node {
            Node::Neg(a) => self.neg(a),
            Node::Add(a, b) => self.add(a, b),
            Node::Sub(a, b) => self.sub(a, b),
            Node::Mul(a, b) => self.mul(a, b),
            Node::Div(a, b, origin) => self.div(a, b, origin),
            Node::Powi(a, n, origin) => self.powi(a, n, origin),
            Node::Powq(a, p, q, origin) => self.powq(a, p, q, origin),
            Node::Pow(a, b, origin) => self.pow(a, b, origin),
            Node::Elementary(function, a, origin) => self.elementary(function, a, origin),
            Node::Abs(a) => self.abs(a),
            Node::Floor(a) => self.floor(a),
            Node::Entry(array, index) => self.entry(array, index),
            Node::Max(a, b) => self.max(a, b),
            Node::Min(a, b) => self.min(a, b),
            Node::Select { seam, switch, above, below } => self.select(seam, switch, above, below),
            Node::Hull(a, b) => self.hull(a, b),
            Node::Guard { check, value } => self.guard(check, value),
            Node::Regular(a) if !self.has(a, Traits::PARTIAL) => Id::ZERO,
            Node::Integral { var, from, to, body } => self.integral(var, from, to, body),
            Node::Sup { var, body } if !self.depends(body, var) => body,
            Node::AtMax { var, body, what, .. } if !self.depends(what, var) => {
                let check = self.make(Node::Sup { var, body });
                self.guard(check, what)
            }
            _ => self.intern(node),
        }
    }

    /// Whether every occurrence of the node stands for the same one real.
    pub(crate) fn is_single(&self, id: Id) -> bool {
        !self.has(id, Traits::JUMP | Traits::UNKNOWN)
    }

    /// Whether the node is smooth enough to cancel. A root of a perturbation may be a kink.
    fn cancels(&self, id: Id) -> bool {
        let may_hide_kink = self.has(id, Traits::PERTURBED) && self.has(id, Traits::PARTIAL);
        !may_hide_kink && !self.has(id, Traits::PIECEWISE | Traits::JUMP | Traits::TEST)
    }

    pub(crate) fn neg(&mut self, a: Id) -> Id {
        match self.node(a) {
            Node::Neg(inner) => inner,
            _ => self.fold(Fold::Sub, Id::ZERO, a).unwrap_or_else(|| self.intern(Node::Neg(a))),
        }
    }

    pub(crate) fn add(&mut self, a: Id, b: Id) -> Id {
        let (a, b) = (a.min(b), a.max(b));
        if a == Id::ZERO {
            return b;
        }
        match (self.node(a), self.node(b)) {
            (_, Node::Neg(b)) => self.sub(a, b),
            (Node::Neg(a), _) => self.sub(b, a),
            // The far end of a range, as `interpolate` gives it.
            (_, Node::Sub(end, start)) if start == a && self.cancels(a) => self.guard(a, end),
            _ if a == b => self.scale(2, 1, a),
            _ => self.fold(Fold::Add, a, b).unwrap_or_else(|| self.intern(Node::Add(a, b))),
        }
    }

    pub(crate) fn sub(&mut self, a: Id, b: Id) -> Id {
        match self.node(b) {
            _ if b == Id::ZERO => a,
            _ if a == Id::ZERO => self.neg(b),
            _ if a == b && self.cancels(a) => self.guard(a, Id::ZERO),
            Node::Neg(b) => self.add(a, b),
            _ => self.fold(Fold::Sub, a, b).unwrap_or_else(|| self.intern(Node::Sub(a, b))),
        }
    }

    /// `a` times the fraction p/q, q > 0.
    pub(crate) fn scale(&mut self, p: i64, q: i64, a: Id) -> Id {
        let factor = self.fraction(p, q);
        self.mul(factor, a)
    }

    /// The rational factor of a product, if it has one, and the rest. Signs and constants are
    /// kept outermost, where they fold and leave the rest to be shared.
    fn split_factor(&mut self, a: Id) -> (Id, Id) {
        match self.node(a) {
            Node::Small(_) => (a, Id::ONE),
            Node::Neg(rest) => (self.integer(-1), rest),
            Node::Mul(factor, rest) if matches!(self.node(factor), Node::Small(_)) => {
                (factor, rest)
            }
            _ => (Id::ONE, a),
        }
    }

    pub(crate) fn mul(&mut self, a: Id, b: Id) -> Id {
        match (a.min(b), a.max(b)) {
            (Id::ZERO, term) if self.has(term, Traits::TEST) => {
                return self.intern(Node::Mul(Id::ZERO, term));
            }
            (Id::ZERO, other) => return self.guard(other, Id::ZERO),
            (Id::ONE, other) => return other,
            _ => {}
        }
        if let Some(product) = self.fold(Fold::Mul, a, b) {
            return product;
        }
        let ((j, x), (k, y)) = (self.split_factor(a), self.split_factor(b));
        let factor = match (j, k) {
            (Id::ONE, factor) | (factor, Id::ONE) => Some(factor),
            _ => self.fold(Fold::Mul, j, k),
        };
        let Some(factor) = factor else { return self.intern(Node::Mul(a, b)) };
        let rest = match (x.min(y), x.max(y)) {
            (Id::ONE, rest) => rest,
            _ if x == y && self.is_single(x) => self.powi(x, 2, Origin::DERIVED),
            (x, y) => self.intern(Node::Mul(x, y)),
        };
        match self.node(factor) {
            _ if factor == Id::ONE => rest,
            Node::Small(Ratio { numerator: -1, denominator: 1 }) => self.neg(rest),
            _ => self.intern(Node::Mul(factor, rest)),
        }
    }

    pub(crate) fn div(&mut self, a: Id, b: Id, origin: Origin) -> Id {
        if self.sign(b).is_some_and(Ordering::is_ne) {
            if let Some(quotient) = self.fold(Fold::Div, a, b) {
                return quotient;
            }
            if let Some(reciprocal) = self.fold(Fold::Div, Id::ONE, b) {
                return self.mul(reciprocal, a);
            }
        }
        self.intern(Node::Div(a, b, origin))
    }

    pub(crate) fn powi(&mut self, a: Id, n: i32, origin: Origin) -> Id {
        match n {
            0 => self.guard(a, Id::ONE),
            1 => a,
            _ => self.fold_power(a, n).unwrap_or_else(|| {
                self.intern(Node::Powi(a, n, if n > 0 { Origin::DERIVED } else { origin }))
            }),
        }
    }

    fn powq(&mut self, a: Id, p: i32, q: u32, origin: Origin) -> Id {
        let folded = self.fold_root(a, q).and_then(|root| self.fold_power(root, p));
        folded.unwrap_or_else(|| self.intern(Node::Powq(a, p, q, origin)))
    }

    pub(crate) fn pow(&mut self, a: Id, b: Id, origin: Origin) -> Id {
        if let Node::Small(Ratio { numerator, denominator }) = self.node(b)
            && numerator.abs() < 1 << 30
        {
            match denominator {
                1 => return self.powi(a, numerator as i32, origin),
                2..=ROOT_DEGREE => {
                    return self.powq(a, numerator as i32, denominator as u32, origin);
                }
                _ => {}
            }
        }
        let Some(n) = self.exact(b).filter(rug::Rational::is_integer) else {
            return self.intern(Node::Pow(a, b, origin));
        };
        // A huge integer power of any base: aⁿ = |a|ⁿ for even n, and a·|a|ⁿ⁻¹ for odd n.
        let (sign, even) =
            if n.numer().is_odd() { (a, self.constant(n - 1)) } else { (Id::ONE, b) };
        let size = self.abs(a);
        let power = self.intern(Node::Pow(size, even, origin));
        self.mul(sign, power)
    }

    pub(crate) fn elementary(&mut self, function: Elementary, a: Id, origin: Origin) -> Id {
        use Elementary::{Cos, Sin, Sqrt};
        let whole = match self.node(a) {
            Node::Small(Ratio { numerator, denominator: 1 }) => numerator.try_into().ok(),
            _ => None,
        };
        match function {
            _ if let Some(value) = whole.and_then(|n| function.exact_value(n)) => {
                self.integer(value.into())
            }
            Sin | Cos if let Some(quarters) = self.quarter_turns(a) => {
                let phase = (quarters + i64::from(function == Cos)) % 4;
                self.integer([0, 1, 0, -1][phase as usize])
            }
            Sqrt if let Some(root) = self.fold_root(a, 2) => root,
            _ if function.facts().domain.is_line() => {
                self.intern(Node::Elementary(function, a, Origin::DERIVED))
            }
            _ => self.intern(Node::Elementary(function, a, origin)),
        }
    }

    /// n mod 4, if the node is n·π/2. Folding these makes the ties at the ends of a period exact.
    fn quarter_turns(&mut self, a: Id) -> Option<i64> {
        let (factor, rest) = self.split_factor(a);
        match (self.node(factor), self.node(rest)) {
            (Node::Small(Ratio { numerator, denominator: denominator @ (1 | 2) }), Node::Pi) => {
                Some(numerator.rem_euclid(4) * (2 / denominator) % 4)
            }
            _ => None,
        }
    }

    pub(crate) fn abs(&mut self, a: Id) -> Id {
        match self.sign(a) {
            Some(Ordering::Less) => self.neg(a),
            Some(_) => a,
            None => self.intern(Node::Abs(a)),
        }
    }

    /// The lesser and the greater, where that is plain without evaluating.
    fn sorted(&mut self, a: Id, b: Id) -> Option<(Id, Id)> {
        if a == b {
            return Some((a, b));
        }
        let difference = self.fold(Fold::Sub, a, b)?;
        Some(if self.sign(difference)?.is_lt() { (a, b) } else { (b, a) })
    }

    pub(crate) fn max(&mut self, a: Id, b: Id) -> Id {
        self.sorted(a, b).map_or_else(|| self.intern(Node::Max(a, b)), |(_, greater)| greater)
    }

    pub(crate) fn min(&mut self, a: Id, b: Id) -> Id {
        self.sorted(a, b).map_or_else(|| self.intern(Node::Min(a, b)), |(lesser, _)| lesser)
    }

    pub(crate) fn select(&mut self, seam: Seam, switch: Id, above: Id, below: Id) -> Id {
        match (self.sign(switch), seam) {
            (Some(Ordering::Greater), _) | (Some(Ordering::Equal), Seam::Kink) => above,
            (Some(Ordering::Less), _) => below,
            (Some(Ordering::Equal), Seam::Jump) => self.hull(above, below),
            (Some(Ordering::Equal), Seam::Spike) => {
                self.intern(Node::Unknown(Gap::NoSlope, Id::ZERO))
            }
            (None, Seam::Kink | Seam::Jump) if above == below && !self.has(above, Traits::JUMP) => {
                self.guard(switch, above)
            }
            (None, _) => self.intern(Node::Select { seam, switch, above, below }),
        }
    }

    pub(crate) fn hull(&mut self, a: Id, b: Id) -> Id {
        if a == b { a } else { self.intern(Node::Hull(a.min(b), a.max(b))) }
    }

    pub(crate) fn guard(&mut self, check: Id, value: Id) -> Id {
        let check = if check == value { check } else { self.needing_states(check) };
        if check == value || !self.has(check, Traits::PARTIAL) {
            return value;
        }
        self.intern(Node::Guard { check, value })
    }

    /// A check that algebra does not drop if it holds a state that is being assembled. That state's
    /// equation may have no solution, and would be left out if nothing used it. A state counts as
    /// defined, but (1 + x²)^(3/2), which is so wherever x is, does not.
    fn needing_states(&mut self, check: Id) -> Id {
        let Some(time) = self.assembling else { return check };
        if self.has(check, Traits::PARTIAL) || self.states_in(&[check], time).is_empty() {
            return check;
        }
        let (square, exponent) = (self.powi(check, 2, Origin::DERIVED), self.fraction(3, 2));
        let base = self.add(Id::ONE, square);
        self.pow(base, exponent, Origin::DERIVED)
    }

    pub(crate) fn integral(&mut self, var: Var, from: Id, to: Id, body: Id) -> Id {
        if from == to && self.cancels(from) {
            // An empty range asks nothing of the integrand.
            return self.guard(from, Id::ZERO);
        } else if self.depends(body, var) || self.may_be_spared([from, to], body) {
            return self.intern(Node::Integral { var, from, to, body });
        }
        let length = self.sub(to, from);
        self.mul(length, body)
    }

    /// Whether a constant integrand may be undefined where a range with a kink is empty. It must then
    /// not become a factor. In a field it does all the same, since an integral of the state is slow.
    fn may_be_spared(&mut self, limits: [Id; 2], body: Id) -> bool {
        limits.iter().any(|&limit| self.has(limit, Traits::PIECEWISE))
            && self.has(body, Traits::PARTIAL)
            && !self.has_placeholder(body)
            && {
                let parts = self.reach(&[body], |graph, id, binder| {
                    binder.is_none() && !graph.free(id).is_empty()
                });
                !parts.is_empty()
                    && !parts.iter().any(|&id| matches!(self.node(id), Node::State(..)))
            }
    }

    /// `from + (to − from) · fraction`.
    pub(crate) fn interpolate(&mut self, from: Id, to: Id, fraction: Id) -> Id {
        let length = self.sub(to, from);
        let offset = self.mul(length, fraction);
        self.add(from, offset)
    }

    /// The node whose sign says which piece of a piecewise operation holds, and the pieces for a
    /// positive and a negative sign.
    pub(crate) fn pieces(&mut self, node: Node) -> Option<(Seam, Id, Id, Id)> {
        Some(match node {
            Node::Abs(a) => (Seam::Kink, a, a, self.neg(a)),
            Node::Max(a, b) => (Seam::Kink, self.sub(a, b), a, b),
            Node::Min(a, b) => (Seam::Kink, self.sub(a, b), b, a),
            Node::Select { seam, switch, above, below } => (seam, switch, above, below),
            _ => return None,
        })
    }
}
