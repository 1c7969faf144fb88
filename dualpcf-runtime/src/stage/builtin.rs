//! Arithmetic and comparisons.

mod angle;

use super::Stager;
use super::store::{Env, Value};
use crate::error::{Error, ErrorKind, Place};
use crate::graph::{Id, Node, Origin, Seam};
use crate::limits;
use crate::term::{Expr, Literal, Op};
use rug::Integer;
use rug::ops::Pow;
use std::borrow::Cow;
use std::rc::Rc;

/// Whether a built-in takes little time on small operands and binds no variable.
pub(super) fn is_quick(op: Op) -> bool {
    op != Op::NatPow && !op.takes_function()
}

impl Value {
    pub(super) fn natural(n: Integer) -> Self {
        n.to_u64().map_or_else(|| Self::BigNat(Rc::new(n)), Self::Nat)
    }

    pub(super) fn natural_literal(literal: Literal) -> Self {
        match literal {
            Literal::Small(n, _) => Self::Nat(n),
            Literal::Decimal(..) => Self::natural(literal.value().into_numer_denom().0),
        }
    }

    pub(super) fn is_ground(&self) -> bool {
        matches!(self, Self::Bool(_) | Self::Nat(_) | Self::BigNat(_) | Self::Real(_))
    }

    fn integer(&self) -> Option<Cow<'_, Integer>> {
        match self {
            Self::Nat(n) => Some(Cow::Owned((*n).into())),
            Self::BigNat(n) => Some(Cow::Borrowed(n)),
            _ => None,
        }
    }
}

fn below_zero(place: Option<Place>) -> Error {
    Error::new(ErrorKind::Domain, "subtraction (`-`) of naturals goes below zero").at(place)
}

/// An operation on naturals whose result fits a word.
fn on_words(op: Op, a: u64, b: u64) -> Option<Value> {
    Some(match op {
        Op::NatAdd => Value::Nat(a.checked_add(b)?),
        Op::NatSub => Value::Nat(a.checked_sub(b)?),
        Op::NatMul => Value::Nat(a.checked_mul(b)?),
        Op::NatPow => Value::Nat(a.checked_pow(b.try_into().ok()?)?),
        Op::Pred => Value::Nat(a.saturating_sub(1)),
        Op::NatEqual => Value::Bool(a == b),
        Op::NatLess => Value::Bool(a < b),
        _ => return None,
    })
}

fn on_integers(op: Op, a: &Integer, b: &Integer, place: Option<Place>) -> Result<Value, Error> {
    let too_large = || {
        let message = format!("a natural passes the limit of {} bits", limits::NATURAL_BITS);
        Error::new(ErrorKind::Limit, message).at(place)
    };
    let result: Integer = match op {
        Op::NatEqual => return Ok(Value::Bool(a == b)),
        Op::NatLess => return Ok(Value::Bool(a < b)),
        Op::NatSub if a < b => return Err(below_zero(place)),
        Op::NatSub => (a - b).into(),
        Op::NatAdd => (a + b).into(),
        Op::NatMul => (a * b).into(),
        Op::Pred => (a - 1u32).into(),
        _ if *a <= 1 => a.clone(),
        _ => {
            let least_bits =
                |exponent: &u32| u64::from(a.significant_bits() - 1) * u64::from(*exponent);
            let exponent = b
                .to_u32()
                .filter(|exponent| least_bits(exponent) < u64::from(limits::NATURAL_BITS));
            a.pow(exponent.ok_or_else(too_large)?).into()
        }
    };
    if result.significant_bits() > limits::NATURAL_BITS {
        Err(too_large())
    } else {
        Ok(Value::natural(result))
    }
}

impl Stager<'_> {
    pub(super) fn real_literal(&mut self, literal: Literal) -> Value {
        Value::Real(match literal {
            Literal::Small(numerator, denominator) => {
                self.solver.graph.fraction(numerator, denominator)
            }
            Literal::Decimal(..) => self.solver.graph.constant(literal.value()),
        })
    }

    /// The value of the built-in at `call`; a unary one ignores `b`.
    pub(super) fn arithmetic(&mut self, call: u32, env: Env, a: Value, b: Value) -> Value {
        let code = self.store.unit(env).code;
        let Expr::Call(op, site, _) = code.exprs[call as usize] else {
            unreachable!("only calls have operands")
        };
        self.operate(op, code.place(site), a, b)
    }

    /// The value of a built-in that takes no function.
    #[inline]
    pub(super) fn operate(&mut self, op: Op, place: Option<Place>, a: Value, b: Value) -> Value {
        if let (Value::Nat(a), Value::Nat(b)) = (&a, &b)
            && let Some(value) = on_words(op, *a, *b)
        {
            return value;
        }
        if let (Op::Div, Value::Nat(a), Value::Nat(b @ 1..)) = (op, &a, &b) {
            return Value::Real(self.solver.graph.fraction(*a, *b));
        }
        let on_naturals = matches!(
            op,
            Op::NatAdd
                | Op::NatSub
                | Op::NatMul
                | Op::NatPow
                | Op::Pred
                | Op::NatEqual
                | Op::NatLess
        );
        if on_naturals && let (Some(a), Some(b)) = (a.integer(), b.integer()) {
            return on_integers(op, &a, &b, place)
                .unwrap_or_else(|error| Value::Real(self.solver.graph.failure(error)));
        }
        let (mut a, mut b) = (self.real(a), self.real(b));
        // Algebra would make `infinity` of `0 + infinity`, and let it pass for a limit.
        if self.has_met_infinity && op != Op::Neg {
            [a, b] = [a, b].map(|operand| self.unless_infinite(operand, place));
        }
        let is_void =
            |&id: &Id| matches!(self.solver.graph.node(id), Node::Unknown(..) | Node::Failure(_));
        match [a, b].into_iter().find(is_void) {
            Some(void) if on_naturals => self.void(void),
            _ => Value::Real(self.on_nodes(op, a, b, place)),
        }
    }

    /// A switch that is positive where the natural `n` is at least `bound`, and is never 0.
    pub(super) fn at_least(&mut self, n: Id, bound: u64) -> Id {
        let threshold = self.solver.graph.fraction(2 * i128::from(bound) - 1, 2);
        self.solver.graph.sub(n, threshold)
    }

    /// A built-in on reals, or on naturals that depend on a test on reals.
    fn on_nodes(&mut self, op: Op, a: Id, b: Id, place: Option<Place>) -> Id {
        let graph = &mut self.solver.graph;
        graph.work_at(place);
        let has_domain = matches!(op, Op::Div | Op::Pow | Op::NatPow | Op::Elementary(_));
        let origin = if has_domain { graph.origin(place) } else { Origin::DERIVED };
        match op {
            Op::Neg => graph.neg(a),
            Op::Add | Op::NatAdd => graph.add(a, b),
            Op::Sub => graph.sub(a, b),
            Op::Mul | Op::NatMul => graph.mul(a, b),
            Op::Div => graph.div(a, b, origin),
            Op::Pow | Op::NatPow => graph.pow(a, b, origin),
            Op::Min => graph.min(a, b),
            Op::Max => graph.max(a, b),
            Op::Abs => graph.abs(a),
            Op::Elementary(function) => graph.elementary(function, a, origin),
            Op::Step => graph.select(Seam::Jump, a, Id::ONE, Id::ZERO),
            Op::Floor => graph.floor(a),
            Op::Atan2 => angle::atan2(graph, a, b, place),
            Op::Less => graph.sub(b, a),
            Op::Pr => {
                let (floor, capped) = (graph.integer(-1), graph.min(a, Id::ONE));
                graph.max(floor, capped)
            }
            Op::Pred => {
                let lowered = graph.sub(a, Id::ONE);
                graph.max(lowered, Id::ZERO)
            }
            // Naturals differ by 1 or not at all, so a test against 1/2 never ties.
            _ => {
                let (difference, half) = (graph.sub(a, b), graph.fraction(1, 2));
                let at_least = graph.add(difference, half);
                match op {
                    Op::NatLess => graph.neg(at_least),
                    Op::NatEqual => {
                        let distance = graph.abs(difference);
                        graph.sub(half, distance)
                    }
                    _ => {
                        let failure = graph.failure(below_zero(place));
                        graph.select(Seam::Jump, at_least, difference, failure)
                    }
                }
            }
        }
    }
}
