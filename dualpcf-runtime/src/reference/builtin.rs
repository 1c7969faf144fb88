//! The rules for the constants on naturals and numbers.

use super::budget::BITS;
use super::jumps;
use super::machine::{At, Machine, Reduct, ill_typed};
use super::number::{Jet, is_outside_domain};
use super::value::{Delayed, Scope, Value};
use crate::error::{Error, ErrorKind};
use crate::term::{Op, Site};
use rug::Integer;
use rug::ops::Pow;
use std::rc::Rc;

pub(super) fn undefined(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Domain, message.into())
}

fn no_rule(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("`at_cost` has no rule for {what}; use `eval`"))
}

impl<'a> Machine<'a> {
    /// ⟨e₁ op e₂, n⟩ → ⟨e₁, n⟩ op ⟨e₂, n⟩
    pub(super) fn call(
        &self,
        op: Op,
        site: Site,
        operands: &[u32],
        scope: &Scope<'a>,
        at: At,
    ) -> Reduct<'a> {
        let result = match op {
            Op::L | Op::D => {
                let (points, directions) = operands[1..].split_at(operands.len() / 2);
                let delay = |&operand| self.delay(operand, scope, at.context);
                let lines = points.iter().map(delay).zip(directions.iter().map(delay));
                self.derivative(op, operands[0], lines, scope, at).map(Value::Number)
            }
            Op::Partials => Ok(Value::Partials([operands[0], operands[1]], scope.clone(), at.cost)),
            Op::Gradient(_) => Err(no_rule("the `gradient` by a function of anything but a `nat`")),
            Op::Infinity => Err(no_rule("`infinity`")),
            _ if let Some(series) = op.of_series() => self.series(series, operands, scope, at),
            _ => {
                let mut values = Vec::with_capacity(operands.len());
                for &operand in operands {
                    values.push(self.reduce(operand, scope, at)?);
                }
                self.constant(op, values, at)
            }
        };
        result.map_err(|error| match error.place() {
            None => error.at(scope.code.place(site)),
            Some(_) => error,
        })
    }

    /// ⟨sum a b f, n⟩ → ⟨f a + … + f (b − 1), n⟩, and likewise for a product.
    #[inline(never)]
    fn series(
        &self,
        (join, neutral): (Op, u64),
        operands: &[u32],
        scope: &Scope<'a>,
        at: At,
    ) -> Reduct<'a> {
        let operand = |position: usize| self.reduce(operands[position], scope, at);
        let (Value::Natural(from), Value::Natural(to)) = (operand(0)?, operand(1)?) else {
            return Ok(Value::Unknown(at.context.open));
        };
        let (mut index, mut total) = (from, Value::Natural(Rc::new(neutral.into())));
        while index < to {
            let argument = self.thunk(Delayed::Ready(Value::Natural(index.clone())), at.context);
            let term = self.apply(&operand(2)?, argument, at.context)?;
            total = self.constant(join, vec![total, term], at)?;
            index = Rc::new(Integer::from(&*index + 1));
        }
        Ok(total)
    }

    /// Kept out of line, since its frame would otherwise be on the stack at each level of a term.
    #[inline(never)]
    fn constant(&self, op: Op, mut operands: Vec<Value<'a>>, at: At) -> Reduct<'a> {
        use Op::*;
        let unknown = Value::Unknown(at.context.in_reals);
        let function = match (op, &operands[..]) {
            (Pred, [Value::Natural(a)]) if a.is_zero() => return Ok(Value::Natural(a.clone())),
            (Pred, [Value::Natural(a)]) => return self.on_naturals(NatSub, a, Integer::ONE),
            (NatAdd | NatSub | NatMul | NatPow | NatEqual | NatLess | Pred, naturals) => {
                let [Value::Natural(a), Value::Natural(b)] = naturals else { return Ok(unknown) };
                return self.on_naturals(op, a, b);
            }
            // The paper's x / 0 → ⊥, for its division by a natural.
            (Div, [x, Value::Natural(n)]) if n.is_zero() => {
                return Ok(Value::Unknown(self.number(x.clone())?.tags()));
            }
            _ if op.takes_function() => operands.pop(),
            _ => None,
        };
        let numbers =
            operands.into_iter().map(|x| self.number(x)).collect::<Result<Vec<_>, _>>()?;
        Ok(match (op, function, &numbers[..]) {
            (Less, _, [a, b]) if a.standard().is_below(b.standard()) => Value::Boolean(true),
            (Less, _, [a, b]) if b.standard().is_below(a.standard()) => Value::Boolean(false),
            (Less, ..) => unknown,
            (_, Some(function), limits) => {
                Value::Number(self.functional(op, &function, limits, at)?)
            }
            (_, None, numbers) => Value::Number(self.on_numbers(op, numbers, at.cost)?),
        })
    }

    fn on_naturals(&self, op: Op, a: &Integer, b: &Integer) -> Reduct<'a> {
        let bits = |n: &Integer| u64::from(n.significant_bits());
        let exponent = b.to_u32().unwrap_or(u32::MAX);
        let size = match op {
            Op::NatMul => bits(a) + bits(b),
            Op::NatPow if *a > 1 => bits(a) * u64::from(exponent),
            _ => bits(a).max(bits(b)),
        };
        self.budget.allows(size, BITS);
        self.budget.spend(size / 256);
        self.budget.check()?;
        let natural = match op {
            Op::NatEqual => return Ok(Value::Boolean(a == b)),
            Op::NatLess => return Ok(Value::Boolean(a < b)),
            Op::NatSub if a < b => {
                return Err(undefined("subtraction of naturals goes below zero"));
            }
            Op::NatSub => Integer::from(a - b),
            Op::NatAdd => Integer::from(a + b),
            Op::NatMul => Integer::from(a * b),
            _ if *a <= 1 && exponent > 0 => a.clone(),
            _ => Integer::from(a.pow(exponent)),
        };
        Ok(Value::Natural(Rc::new(natural)))
    }

    fn on_numbers(&self, op: Op, operands: &[Jet], cost: u32) -> Result<Jet, Error> {
        let arithmetic = self.arithmetic(cost);
        Ok(match (op, operands) {
            (Op::Pi, []) => Jet::Plain(arithmetic.pi()),
            (Op::Neg, [x]) => arithmetic.neg(x),
            (Op::Abs, [x]) => arithmetic.max(x, &arithmetic.neg(x)),
            (Op::Pr, [x]) => arithmetic.pr(x),
            (Op::Floor, [x]) => jumps::floor(x),
            (Op::Step, [x]) => jumps::step(x),
            (Op::Atan2, [y, x]) if y.standard().is_zero() && x.standard().is_zero() => {
                return Err(undefined("`atan2` of the origin"));
            }
            (Op::Atan2, [y, x]) => jumps::atan2(y, x, arithmetic),
            (Op::Add, [x, y]) => arithmetic.add(x, y),
            (Op::Sub, [x, y]) => arithmetic.sub(x, y),
            (Op::Mul, [x, y]) => arithmetic.mul(x, y),
            (Op::Min, [x, y]) => arithmetic.min(x, y),
            (Op::Max, [x, y]) => arithmetic.max(x, y),
            (Op::Div, [_, y]) if y.standard().is_zero() => {
                return Err(undefined("division by zero"));
            }
            (Op::Div, [x, y]) => arithmetic.div(x, y),
            (Op::Pow, [x, y]) => {
                let (base, exponent) = (x.standard(), y.standard());
                if base.is_zero() && exponent.sign() == Some(false) {
                    return Err(undefined("a negative power of zero"));
                }
                if base.sign() == Some(false) && !exponent.holds_integer() {
                    return Err(undefined("a fractional power of a negative number"));
                }
                arithmetic.pow(x, y)
            }
            (Op::Elementary(function), [x]) if is_outside_domain(function, x.standard()) => {
                let name = format!("{function:?}").to_lowercase();
                return Err(undefined(format!("`{name}` of a number outside its domain")));
            }
            (Op::Elementary(function), [x]) => arithmetic.elementary(function, x),
            _ => return Err(ill_typed()),
        })
    }
}
