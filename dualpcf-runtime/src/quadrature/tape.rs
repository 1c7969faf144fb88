//! An integrand as a straight-line program.

use crate::number::{Elementary, Interval};
use rug::Rational;

/// The position of a step in its tape.
pub(crate) type Slot = u32;

/// A real that does not vary during the integration.
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    /// An enclosure at the working precision. It may be wide; the answer covers all of it.
    pub(crate) value: Interval,
    /// The number itself, where it is a known rational. A point needs none.
    pub(crate) exact: Option<Rational>,
}

/// One operation on earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The variable of integration, or that of an inner integral, which runs over [0, 1].
    Variable,
    /// An entry of [`Tape::constants`].
    Constant(u32),
    Neg(Slot),
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    /// An integer power, of any base.
    Powi(Slot, i32),
    /// The power p/q in lowest terms, q ≥ 2, of a base that is 0 or more (positive if p < 0).
    Powq(Slot, i32, u32),
    /// A power of a positive base, or a positive power of 0.
    Pow(Slot, Slot),
    Elementary(Elementary, Slot),
    /// The integral of a step over the latest variable that has no integral yet. No later step
    /// depends on that variable.
    Integral(Slot),
    /// `value`, which is `from` + (`to` − `from`)·`fraction`. Knowing that gives it a tight range.
    Between {
        value: Slot,
        from: Slot,
        to: Slot,
        fraction: Slot,
    },
    /// Two forms of one function: the first is cheap at a point, and the second stays bounded
    /// where the first is 0/0. A guard is one too: only the second holds its check.
    Either {
        at_nodes: Slot,
        in_bounds: Slot,
    },
}

impl Step {
    /// The same operation on other operands.
    #[inline]
    pub(super) fn map(self, mut f: impl FnMut(Slot) -> Slot) -> Self {
        use Step::*;
        match self {
            Variable | Constant(_) => self,
            Neg(a) => Neg(f(a)),
            Add(a, b) => Add(f(a), f(b)),
            Sub(a, b) => Sub(f(a), f(b)),
            Mul(a, b) => Mul(f(a), f(b)),
            Div(a, b) => Div(f(a), f(b)),
            Powi(a, n) => Powi(f(a), n),
            Powq(a, p, q) => Powq(f(a), p, q),
            Pow(a, b) => Pow(f(a), f(b)),
            Elementary(function, a) => Elementary(function, f(a)),
            Integral(body) => Integral(f(body)),
            Between { value, from, to, fraction } => {
                Between { value: f(value), from: f(from), to: f(to), fraction: f(fraction) }
            }
            Either { at_nodes, in_bounds } => {
                Either { at_nodes: f(at_nodes), in_bounds: f(in_bounds) }
            }
        }
    }

    #[inline]
    pub(super) fn for_operands(self, mut visit: impl FnMut(Slot)) {
        self.map(|operand| {
            visit(operand);
            operand
        });
    }
}

/// An expression with no test, kink or search in it.
pub(crate) struct Tape {
    /// Slot 0 is the variable of integration.
    pub(crate) steps: Vec<Step>,
    pub(super) constants: Vec<Constant>,
    /// The integrand, from whose bounds the rules are chosen.
    pub(crate) body: Slot,
    /// If there are any, the rules are applied to these instead. Each is the integrand for some
    /// values of its wide constants.
    pub(crate) members: Vec<Slot>,
}

impl Tape {
    pub(crate) fn new() -> Self {
        let (mut steps, constants) = (Vec::with_capacity(24), Vec::with_capacity(8));
        steps.push(Step::Variable);
        Self { steps, constants, body: 0, members: Vec::new() }
    }

    pub(crate) fn push(&mut self, step: Step) -> Slot {
        self.steps.push(step);
        self.steps.len() as Slot - 1
    }

    pub(crate) fn push_constant(&mut self, constant: Constant) -> Slot {
        self.constants.push(constant);
        self.push(Step::Constant(self.constants.len() as u32 - 1))
    }

    /// Begins an inner integral, by mapping [0, 1] onto its range. Gives the image of the new
    /// variable, and the length of the range unless the map is the identity.
    pub(crate) fn open_integral(&mut self, from: Slot, to: Slot) -> (Slot, Option<Slot>) {
        let fraction = self.push(Step::Variable);
        let equals = |slot, n| self.constant(slot).is_some_and(|it| it.value.to_i32() == Some(n));
        let starts_at_zero = equals(from, 0);
        if starts_at_zero && equals(to, 1) {
            return (fraction, None);
        } else if starts_at_zero {
            return (self.push(Step::Mul(to, fraction)), Some(to));
        }
        let length = self.push(Step::Sub(to, from));
        let offset = self.push(Step::Mul(length, fraction));
        let value = self.push(Step::Add(from, offset));
        (self.push(Step::Between { value, from, to, fraction }), Some(length))
    }

    /// Ends the latest inner integral, whose range has this `length`.
    pub(crate) fn close_integral(&mut self, length: Option<Slot>, body: Slot) -> Slot {
        let body = length.map_or(body, |length| self.push(Step::Mul(length, body)));
        self.push(Step::Integral(body))
    }

    /// The steps that the rules are applied to.
    pub(super) fn outputs(&self) -> &[Slot] {
        if self.members.is_empty() { std::slice::from_ref(&self.body) } else { &self.members }
    }

    pub(crate) fn constant(&self, slot: Slot) -> Option<&Constant> {
        match self.steps[slot as usize] {
            Step::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }
}
