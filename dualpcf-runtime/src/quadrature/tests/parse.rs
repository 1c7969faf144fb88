//! Tapes written as text.

use crate::clock::Clock;
use crate::number::{Elementary, Interval};
use crate::quadrature::doubt::Extent;
use crate::quadrature::program::Program;
use crate::quadrature::range::Ranges;
use crate::quadrature::{Constant, Slot, Step, Tape};
use rug::{Integer, Rational, ops::Pow};

/// A symbol, and the step that it stands for.
type Operator = (char, fn(Slot, Slot) -> Step);

/// Reads an expression in `x`. It may have `int(y, from, to, body)`, and `hull(a, b)` of numbers.
pub(super) fn tape(text: &str, precision: u32) -> Tape {
    let mut parser = Parser { rest: text, tape: Tape::new(), variables: vec![("x", 0)], precision };
    parser.tape.body = parser.sum();
    assert_eq!(parser.rest.trim(), "", "in {text}");
    parser.tape
}

/// The range of an expression at `x`; the whole line if it has none.
pub(super) fn value_at(text: &str, x: &Interval, precision: u32) -> Interval {
    let (tape, clock) = (tape(text, precision), Clock::new(std::time::Duration::MAX, None));
    let program = Program::new(&tape).unwrap();
    let range = Ranges::new(&program, precision, &clock)
        .and_then(|mut ranges| ranges.over(program.outermost(), x, Extent::Point));
    range.map_or(Interval::entire(precision), |range| range.value)
}

pub(super) fn constant(text: &str, precision: u32) -> Interval {
    let value = value_at(text, &Interval::entire(precision), precision);
    assert!(value.is_bounded(), "{text} is no constant");
    value
}

struct Parser<'a> {
    rest: &'a str,
    tape: Tape,
    variables: Vec<(&'a str, Slot)>,
    precision: u32,
}

impl<'a> Parser<'a> {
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

    /// The value of a step that is written as a fraction.
    fn fraction(&self, slot: Slot) -> Option<Rational> {
        match self.tape.steps[slot as usize] {
            Step::Neg(a) => Some(-self.fraction(a)?),
            Step::Div(a, b) => Some(self.fraction(a)? / self.fraction(b)?),
            _ => self.tape.constant(slot)?.exact.clone(),
        }
    }

    fn number(&mut self, value: Interval, exact: Option<Rational>) -> Slot {
        self.tape.push_constant(Constant { value, exact })
    }

    fn chain(&mut self, operators: [Operator; 2], operand: fn(&mut Self) -> Slot) -> Slot {
        let mut left = operand(self);
        while let Some((_, step)) = operators.into_iter().find(|&(symbol, _)| self.eat(symbol)) {
            let right = operand(self);
            left = self.tape.push(step(left, right));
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
            return self.tape.push(Step::Neg(operand));
        }
        let base = self.atom();
        if !self.eat('^') {
            return base;
        }
        let exponent = self.power();
        let small = |r: Rational| r.numer().to_i32().zip(r.denom().to_u32());
        self.tape.push(match self.fraction(exponent).and_then(small) {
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
            let exact = Rational::from((digits, Integer::from(10).pow(decimals as u32)));
            return self.number(Interval::rational(&exact, self.precision), Some(exact));
        } else if word == "pi" {
            return self.number(Interval::pi(self.precision), None);
        }
        assert!(self.eat('('), "unknown name {word}");
        if word == "int" {
            let name = self.word();
            self.eat(',');
            let (from, to) = (self.argument(','), self.argument(','));
            let (variable, length) = self.tape.open_integral(from, to);
            self.variables.push((name, variable));
            let body = self.argument(')');
            self.variables.pop();
            return self.tape.close_integral(length, body);
        } else if word == "hull" {
            let ends = [self.argument(','), self.argument(')')];
            let [a, b] = ends.map(|end| &self.tape.constant(end).unwrap().value);
            return self.number(a.hull(b), None);
        }
        let functions = [Exp, Ln, Sqrt, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Erf];
        let function = functions.into_iter().find(|f| format!("{f:?}").to_lowercase() == word);
        let argument = self.argument(')');
        self.tape.push(Step::Elementary(function.expect("a function"), argument))
    }
}
