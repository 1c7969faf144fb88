//! Turns the Rust spelling of Dual PCF into a term at run time, as the macro would.
//!
//! Every parameter must have its type written. Types are trusted, not checked.

use dualpcf::__private::{self, Code, Elementary, Expr, Literal, Op, Site, Type, Untyped};
use dualpcf::{Arrow, Curve, Dual, Term};

/// The term for `source`, which must have type `T`; `None` if it does not parse or is not closed.
pub fn term<T>(source: &str) -> Option<Term<T>> {
    let mut parser =
        Parser { source, rest: source, exprs: Vec::new(), names: Vec::new(), captures: Vec::new() };
    parser.statements().filter(|_| parser.rest.trim().is_empty())?;
    let has_l = parser.exprs.iter().any(|expr| matches!(expr, Expr::Call(Op::L, ..)));
    let code = leak(Code { exprs: parser.exprs.leak(), file: "generated", has_l });
    Some(__private::term(Untyped::program(code, parser.captures)))
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// An expression, and whether it gives a natural once it has all its arguments.
#[derive(Clone, Copy)]
struct Parsed {
    index: u32,
    is_natural: bool,
}

fn gives_natural(of: &Type) -> bool {
    match of {
        Type::Arrow(_, result) => gives_natural(result),
        _ => *of == Type::Nat,
    }
}

#[rustfmt::skip]
fn builtin(name: &str) -> Option<Op> {
    use Elementary::*;
    let functions = [
        Exp, Ln, Sqrt, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
        Erf, Erfc, Gamma, LnGamma,
    ];
    Some(match name.trim_end_matches("_on") {
        "pred" => Op::Pred, "min" => Op::Min, "max" => Op::Max, "abs" => Op::Abs, "pr" => Op::Pr,
        "int" => Op::Int, "sup" => Op::Sup, "inf" => Op::Inf, "root" => Op::Root,
        "argmax" => Op::Argmax, "L" => Op::L, "D" => Op::D,
        _ => Op::Elementary(functions.into_iter().find(|f| format!("{f:?}").to_lowercase() == name.replace('_', ""))?),
    })
}

/// The value of the Rust expression in a splice: an `f64`, a range of them, or a `Curve`.
fn rust_value(text: &str) -> Option<Untyped> {
    let list = |index| -> Option<Vec<f64>> {
        let (items, _) = text.split('[').nth(index)?.split_once(']')?;
        items.split(", ").map(|item| item.parse().ok()).collect()
    };
    let curve = if text.starts_with("Curve::polynomial") {
        Curve::polynomial(list(1)?)
    } else if text.starts_with("Curve::piecewise_linear") {
        Curve::piecewise_linear(list(1)?, list(2)?)
    } else if let Some((lo, hi)) = text.split_once("..=") {
        return Some(__private::splice::<Dual>(&(lo.parse::<f64>().ok()?..=hi.parse().ok()?)));
    } else {
        return Some(__private::splice::<Dual>(&text.parse::<f64>().ok()?));
    };
    Some(__private::splice::<Arrow<Dual, Dual>>(&curve.ok()?))
}

/// Binary operators, loosest first.
const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], &["<", "=="], &["+", "-"], &["*", "/"]];

struct Parser<'a> {
    source: &'a str,
    rest: &'a str,
    exprs: Vec<Expr>,
    /// The variables in scope, and whether each gives a natural.
    names: Vec<(&'a str, bool)>,
    captures: Vec<Untyped>,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn take_while(&mut self, mut accepts: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest.trim_start();
        let taken;
        (taken, self.rest) = rest.split_at(rest.find(|c| !accepts(c)).unwrap_or(rest.len()));
        taken
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    /// Items between commas, up to a closing bracket.
    fn list<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(")").map(|()| items)
    }

    fn push(&mut self, expr: Expr, is_natural: bool) -> Parsed {
        self.exprs.push(expr);
        Parsed { index: self.exprs.len() as u32 - 1, is_natural }
    }

    fn site(&self) -> Site {
        Site(1, (self.source.len() - self.rest.len()) as u32)
    }

    fn call(&mut self, op: Op, operands: &[Parsed]) -> Parsed {
        let operands = Vec::from_iter(operands.iter().map(|operand| operand.index)).leak();
        let is_natural = matches!(op, Op::NatAdd | Op::NatMul | Op::NatPow | Op::Pred);
        self.push(Expr::Call(op, self.site(), operands), is_natural)
    }

    fn branch(&mut self, test: Parsed, yes: Parsed, no: Parsed) -> Parsed {
        self.push(Expr::If(test.index, yes.index, no.index), yes.is_natural && no.is_natural)
    }

    fn boolean(&mut self, truth: bool) -> Parsed {
        self.push(Expr::Bool(truth), false)
    }

    fn annotation(&mut self) -> Option<Type> {
        let first = match self.word() {
            "bool" => Type::Bool,
            "nat" => Type::Nat,
            "real" => Type::Real,
            "dual" => Type::Dual,
            _ => self.expect("(").and_then(|()| self.list(Self::annotation)).map(|fields| {
                if let [only] = fields[..] { only } else { Type::Tuple(fields.leak()) }
            })?,
        };
        Some(if self.eat("->") {
            Type::Arrow(leak(first), leak(self.annotation()?))
        } else {
            first
        })
    }

    fn under(
        &mut self,
        variable: (&'a str, bool),
        body: impl FnOnce(&mut Self) -> Option<Parsed>,
    ) -> Option<Parsed> {
        self.names.push(variable);
        let body = body(self);
        self.names.pop();
        body
    }

    fn statements(&mut self) -> Option<Parsed> {
        if !self.eat("let ") {
            return self.expression();
        }
        let (is_recursive, name) = (self.eat("rec "), self.word());
        let declared = if self.eat(":") { Some(self.annotation()?) } else { None };
        self.expect("=")?;
        let value = if is_recursive {
            let body = self.under((name, gives_natural(&declared?)), Self::expression)?;
            let function = self.push(Expr::Lambda(body.index), false);
            self.push(Expr::Fix(leak(declared?), self.site(), function.index), false)
        } else {
            self.expression()?
        };
        self.expect(";")?;
        let is_natural = declared.as_ref().map_or(value.is_natural, gives_natural);
        let body = self.under((name, is_natural), Self::statements)?;
        Some(self.push(Expr::Let(value.index, body.index), body.is_natural))
    }

    fn expression(&mut self) -> Option<Parsed> {
        if self.eat("|") { Some(self.function()?.0) } else { self.binary(0) }
    }

    /// A function after its first bar, and the type of its first parameter.
    fn function(&mut self) -> Option<(Parsed, Type)> {
        let name = self.word();
        let of = self.expect(":").and_then(|()| self.annotation())?;
        let body = self.under((name, gives_natural(&of)), |parser| match parser.eat(",") {
            true => Some(parser.function()?.0),
            false => parser.expect("|").and_then(|()| parser.expression()),
        })?;
        Some((self.push(Expr::Lambda(body.index), body.is_natural), of))
    }

    fn binary(&mut self, level: usize) -> Option<Parsed> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.binary(level + 1)?;
            left = self.operation(operator, left, right);
        }
        Some(left)
    }

    fn operation(&mut self, operator: &str, left: Parsed, right: Parsed) -> Parsed {
        let (on_naturals, on_reals) = match operator {
            "||" | "&&" => {
                let known = self.boolean(operator == "||");
                let (yes, no) = if operator == "||" { (known, right) } else { (right, known) };
                return self.branch(left, yes, no);
            }
            "==" => (Op::NatEqual, Op::NatEqual),
            "<" => (Op::NatLess, Op::Less),
            "+" => (Op::NatAdd, Op::Add),
            "-" => (Op::Sub, Op::Sub),
            "*" => (Op::NatMul, Op::Mul),
            "/" => (Op::Div, Op::Div),
            _ => (Op::NatPow, Op::Pow),
        };
        self.call(
            if left.is_natural && right.is_natural { on_naturals } else { on_reals },
            &[left, right],
        )
    }

    fn unary(&mut self) -> Option<Parsed> {
        if self.eat("-") {
            return self.unary().map(|operand| self.call(Op::Neg, &[operand]));
        } else if self.eat("!") {
            let (test, yes, no) = (self.unary()?, self.boolean(false), self.boolean(true));
            return Some(self.branch(test, yes, no));
        }
        let mut value = self.primary()?;
        loop {
            if self.eat("(") {
                for argument in self.list(Self::expression)? {
                    value = self.push(Expr::Apply(value.index, argument.index), value.is_natural);
                }
            } else if self.eat(".") {
                let position = self.word().parse().ok()?;
                value = self.push(Expr::Field(value.index, position), false);
            } else if self.eat("^") {
                return self.unary().map(|exponent| self.operation("^", value, exponent));
            } else {
                return Some(value);
            }
        }
    }

    fn block(&mut self) -> Option<Parsed> {
        self.expect("{")?;
        self.statements().filter(|_| self.eat("}"))
    }

    fn primary(&mut self) -> Option<Parsed> {
        if self.eat("(") {
            let fields = self.list(Self::expression)?;
            let indices = || Vec::from_iter(fields.iter().map(|field| field.index)).leak();
            Some(if let [only] = fields[..] {
                only
            } else {
                self.push(Expr::Tuple(indices()), false)
            })
        } else if self.eat("#(") {
            let mut depth = 1;
            let text = self.take_while(|c| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                depth > 0
            });
            self.captures.push(rust_value(text)?);
            self.expect(")")
                .map(|()| self.push(Expr::Capture(self.captures.len() as u32 - 1), false))
        } else if self.eat("if ") {
            let (test, yes) = (self.expression()?, self.block()?);
            let no = self.expect("else").and_then(|()| self.primary())?;
            Some(self.branch(test, yes, no))
        } else {
            match self.rest.trim_start().chars().next()? {
                '{' => self.block(),
                '0'..='9' => self.number(),
                _ => self.named(),
            }
        }
    }

    fn number(&mut self) -> Option<Parsed> {
        let mut last = ' ';
        let text = self.take_while(|c| {
            let follows_e = std::mem::replace(&mut last, c) == 'e';
            c.is_ascii_digit() || c == '.' || c == 'e' || c == '-' && follows_e
        });
        if let Ok(natural) = text.parse() {
            return Some(self.push(Expr::Nat(Literal::Small(natural, 1)), true));
        }
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}");
        let exponent = exponent.parse::<i32>().ok()? - fraction.len() as i32;
        let power = u32::try_from(-exponent).ok().and_then(|places| 10u64.checked_pow(places));
        let literal = match (digits.parse(), power) {
            (Ok(numerator), Some(power)) => {
                let common = dualpcf::rug::Integer::from(numerator).gcd(&power.into()).to_u64()?;
                Literal::Small(u64::checked_div(numerator, common)?, power / common)
            }
            _ => Literal::Decimal(digits.leak(), exponent),
        };
        Some(self.push(Expr::Real(literal), false))
    }

    fn named(&mut self) -> Option<Parsed> {
        let name = self.word();
        if let Some(index) = self.names.iter().rev().position(|(bound, _)| *bound == name) {
            let (_, is_natural) = self.names[self.names.len() - 1 - index];
            return Some(self.push(Expr::Var(index as u32), is_natural));
        }
        match name {
            "true" | "false" => return Some(self.boolean(name == "true")),
            "pi" => return Some(self.call(Op::Pi, &[])),
            _ => self.expect("(")?,
        }
        if name == "Y" {
            let (function, of) = self.expect("|").and_then(|()| self.function())?;
            let fix = Expr::Fix(leak(of), self.site(), function.index);
            return self.expect(")").map(|()| self.push(fix, gives_natural(&of)));
        }
        let mut operands = self.list(Self::expression)?;
        let (op, constant) = match name {
            "in_pi" => return Some(Parsed { is_natural: false, ..operands[0] }),
            "succ" => (Op::NatAdd, 1),
            "is_zero" => (Op::NatEqual, 0),
            _ => return Some(self.call(builtin(name)?, &operands)),
        };
        operands.push(self.push(Expr::Nat(Literal::Small(constant, 1)), true));
        Some(self.call(op, &operands))
    }
}
