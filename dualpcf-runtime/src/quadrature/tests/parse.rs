//! Tapes written as text.

use crate::number::{Elementary, Interval};
use crate::quadrature::{Constant, Slot, Step, Tape};
use rug::{Integer, Rational, ops::Pow};

/// A symbol, and the step that it stands for.
type Operator = (char, fn(Slot, Slot) -> Step);

/// Reads an expression in `x`. It may have `int(y, from, to, body)`, and `hull(a, b)` of numbers.
pub(super) fn tape(text: &str, precision: u32) -> Tape {
    let mut parser = Parser::new(text, precision);
    let result = parser.sum();
    assert_eq!(parser.rest.trim(), "", "in {text}");
    if result as usize + 1 != parser.tape.steps.len() {
        parser.tape.steps.push(Step::Powi(result, 1));
    }
    parser.tape
}

pub(super) fn constant(text: &str, precision: u32) -> Constant {
    let mut parser = Parser::new(text, precision);
    let slot = parser.sum();
    parser.known(slot).expect("a constant")
}

struct Parser<'a> {
    rest: &'a str,
    tape: Tape,
    variables: Vec<(&'a str, Slot)>,
    precision: u32,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, precision: u32) -> Self {
        let tape = Tape { steps: vec![Step::Variable], constants: Vec::new() };
        Self { rest: text, tape, variables: vec![("x", 0)], precision }
    }

    fn eat(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) = text
            .split_at(text.find(|c: char| !c.is_alphanumeric() && c != '.').unwrap_or(text.len()));
        word
    }

    fn argument(&mut self, end: char) -> Slot {
        let slot = self.sum();
        assert!(self.eat(end), "expected {end} before {}", self.rest);
        slot
    }

    fn known(&self, slot: Slot) -> Option<Constant> {
        self.tape.constant(slot).cloned()
    }

    fn real(&mut self, value: Interval, exact: Option<Rational>) -> Slot {
        let same = |c: &Constant| c.value.same(&value) && c.exact == exact;
        let index = self.tape.constants.iter().position(same).unwrap_or_else(|| {
            self.tape.constants.push(Constant { value: value.clone(), exact: exact.clone() });
            self.tape.constants.len() - 1
        });
        self.push(Step::Constant(index as u32))
    }

    fn rational(&mut self, exact: Rational) -> Slot {
        self.real(Interval::rational(&exact, self.precision), Some(exact))
    }

    fn push(&mut self, step: Step) -> Slot {
        let exact = |slot| self.known(slot)?.exact;
        let value = |slot| self.known(slot).map(|constant| constant.value);
        let rational = || match step {
            Step::Neg(a) => Some(-exact(a)?),
            Step::Div(a, b) => Some(exact(a)? / exact(b)?),
            Step::Powi(a, n) => Some(exact(a)?.pow(n)),
            _ => None,
        };
        let real = || match step {
            Step::Neg(a) => Some(-value(a)?),
            Step::Add(a, b) => Some(value(a)? + value(b)?),
            Step::Sub(a, b) => Some(value(a)? - value(b)?),
            Step::Mul(a, b) => Some(value(a)? * value(b)?),
            Step::Div(a, b) => Some(value(a)? / value(b)?),
            Step::Elementary(function, a) => Some(value(a)?.apply(function)),
            _ => None,
        };
        if let Some(exact) = rational() {
            return self.rational(exact);
        } else if let Some(value) = real() {
            return self.real(value, None);
        }
        let steps = &mut self.tape.steps;
        let earlier = steps.iter().position(|&other| other == step && step != Step::Variable);
        earlier.unwrap_or_else(|| {
            steps.push(step);
            steps.len() - 1
        }) as Slot
    }

    fn chain(&mut self, operators: [Operator; 2], operand: fn(&mut Self) -> Slot) -> Slot {
        let mut left = operand(self);
        while let Some((_, step)) = operators.into_iter().find(|&(symbol, _)| self.eat(symbol)) {
            let right = operand(self);
            left = self.push(step(left, right));
        }
        left
    }

    fn sum(&mut self) -> Slot {
        self.chain([('+', Step::Add), ('-', Step::Sub)], |parser| {
            parser.chain([('*', Step::Mul), ('/', Step::Div)], Self::power)
        })
    }

    fn power(&mut self) -> Slot {
        if self.eat('-') {
            let operand = self.power();
            return self.push(Step::Neg(operand));
        }
        let base = self.atom();
        if !self.eat('^') {
            return base;
        }
        let exponent = self.power();
        let small = |r: &Rational| r.numer().to_i32().zip(r.denom().to_u32());
        self.push(match self.known(exponent).and_then(|it| small(&it.exact?)) {
            Some((n, 1)) => Step::Powi(base, n),
            Some((p, q)) => Step::Powq(base, p, q),
            None => Step::Pow(base, exponent),
        })
    }

    fn atom(&mut self) -> Slot {
        use Elementary::*;
        if self.eat('(') {
            return self.argument(')');
        }
        let word = self.word();
        if let Some(&(_, slot)) = self.variables.iter().rfind(|(name, _)| *name == word) {
            return slot;
        } else if let Ok(digits) = word.replace('.', "").parse::<Integer>() {
            let decimals = word.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            return self.rational(Rational::from((digits, Integer::from(10).pow(decimals as u32))));
        } else if word == "pi" {
            return self.real(Interval::pi(self.precision), None);
        }
        assert!(self.eat('('), "unknown name {word}");
        if word == "int" {
            let name = self.word();
            self.eat(',');
            let variable = self.push(Step::Variable);
            let (from, to) = (self.argument(','), self.argument(','));
            self.variables.push((name, variable));
            let body = self.argument(')');
            self.variables.pop();
            return self.push(Step::Integral { variable, from, to, body });
        } else if word == "hull" {
            let [a, b] =
                [self.argument(','), self.argument(')')].map(|end| self.known(end).unwrap());
            return self.real(a.value.hull(&b.value), None);
        }
        let functions = [Exp, Ln, Sqrt, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Erf];
        let function = functions.into_iter().find(|f| format!("{f:?}").to_lowercase() == word);
        let argument = self.argument(')');
        self.push(Step::Elementary(function.expect("a function"), argument))
    }
}
