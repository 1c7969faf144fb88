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
    /// The variable of integration, or that of an inner [`Step::Integral`] which names this slot.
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
    /// The integral of `body` as `variable` runs from `from` to `to`.
    /// Each variable belongs to one integral, and is used only beneath its `body`.
    Integral {
        variable: Slot,
        from: Slot,
        to: Slot,
        body: Slot,
    },
    /// Two forms of one function: the first is cheap at a point, and the second stays bounded
    /// where the first is 0/0. A guard is one too: only the second holds its check.
    Either {
        at_nodes: Slot,
        in_bounds: Slot,
    },
}

impl Step {
    /// The same operation on other operands. An integral keeps its variable.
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
            Integral { variable, from, to, body } => {
                Integral { variable, from: f(from), to: f(to), body: f(body) }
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
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    /// Slot 0 is the variable of integration, and the last step is the integrand.
    pub(crate) steps: Vec<Step>,
    pub(crate) constants: Vec<Constant>,
}

impl Tape {
    pub(crate) fn constant(&self, slot: Slot) -> Option<&Constant> {
        match self.steps[slot as usize] {
            Step::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }
}
