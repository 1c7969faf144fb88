//! Straight-line programs, in the form from which Taylor coefficients follow one order at a time.
//!
//! No function has a recurrence of its own. For y = f(a), the formula for g = f′(a) joins the tape,
//! and y′ = g a′ gives each order of y from the lower orders of g. Equal operations are one, and so
//! the formulas close: that of the cosine leads back to the sine.

use crate::number::{Builder, Elementary};
use crate::stack;
use rustc_hash::FxHashMap;

/// The position of an operation on its tape.
pub(crate) type Slot = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Input,
    Ratio(i32, i32),
    Pi,
    Neg(Slot),
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Square(Slot),
    Div(Slot, Slot),
    /// The power p/q, which is not a positive integer.
    Power(Slot, i32, u32),
    /// t·a′(t), whose coefficient k is k·aₖ.
    Rate(Slot),
    /// The only operation that looks ahead on the tape, for its `slope`. Without one, only its value
    /// is known.
    Function {
        function: Elementary,
        argument: Slot,
        rate: Slot,
        slope: Option<Slot>,
    },
}

/// Stands for a number that is not known: it is unbounded.
const UNKNOWN: Op = Op::Ratio(1, 0);

/// Operations in an order in which they can be evaluated.
#[derive(Clone)]
pub(crate) struct Tape {
    pub(super) ops: Vec<Op>,
    slots: FxHashMap<Op, Slot>,
    /// How many more functions may follow from one another's slopes.
    depth_left: usize,
    is_truncated: bool,
}

impl Tape {
    /// A tape that gives at least this many orders. Only a family of functions whose slopes never
    /// close, such as the polygamma functions, limits it to them.
    pub(crate) fn new(orders: usize) -> Self {
        let (ops, slots) = Default::default();
        Self { ops, slots, depth_left: orders, is_truncated: false }
    }

    pub(crate) fn len(&self) -> usize {
        self.ops.len()
    }

    /// Whether it gives no more orders than it was made for.
    pub(crate) fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// A new series, whose coefficients are given from outside.
    pub(crate) fn input(&mut self) -> Slot {
        self.ops.push(Op::Input);
        self.len() - 1
    }

    fn push(&mut self, op: Op) -> Slot {
        *self.slots.entry(op).or_insert_with(|| {
            self.ops.push(op);
            self.ops.len() - 1
        })
    }

    /// The power p/q, in lowest terms.
    pub(crate) fn powq(&mut self, a: Slot, p: i32, q: u32) -> Slot {
        match (p, q) {
            (1, 1) => a,
            (2.., 1) => {
                let half = self.powq(a, p / 2, 1);
                let square = self.push(Op::Square(half));
                if p % 2 == 0 { square } else { self.mul(square, a) }
            }
            _ => self.push(Op::Power(a, p, q)),
        }
    }

    /// For each of the `inputs`, the derivative of each of the `outputs` in it, unless that is 0 by
    /// its form. The outputs must be analytic wherever these are used.
    pub(crate) fn jacobian(&mut self, outputs: &[Slot], inputs: &[Slot]) -> Vec<Vec<Option<Slot>>> {
        let mut is_needed = vec![false; self.len()];
        outputs.iter().for_each(|&slot| is_needed[slot] = true);
        let mut needed = Vec::new();
        for slot in (0..self.len()).rev() {
            if is_needed[slot] {
                self.ops[slot].operands().into_iter().flatten().for_each(|a| is_needed[a] = true);
                needed.push(slot);
            }
        }
        let (one, mut tangents) = (self.ratio(1, 1), vec![None; is_needed.len()]);
        let column = |&input: &Slot| {
            for &slot in needed.iter().rev() {
                tangents[slot] =
                    if slot == input { Some(one) } else { self.tangent(slot, &tangents) };
            }
            outputs.iter().map(|&slot| tangents[slot]).collect()
        };
        inputs.iter().map(column).collect()
    }

    /// The chain rule, given the tangents of the operands.
    fn tangent(&mut self, slot: Slot, tangents: &[Option<Slot>]) -> Option<Slot> {
        let op = self.ops[slot];
        let [first, second] = op.operands().map(|operand| tangents[operand?]);
        let moving = first.or(second)?;
        let factor = match op {
            Op::Input | Op::Ratio(..) | Op::Pi | Op::Rate(_) => return None,
            Op::Neg(_) => return Some(self.neg(moving)),
            Op::Add(..) => return self.sum(first, second),
            Op::Sub(..) => return self.difference(first, second),
            Op::Mul(a, b) => {
                let (left, right) = (first.map(|x| self.mul(x, b)), second.map(|x| self.mul(x, a)));
                return self.sum(left, right);
            }
            Op::Div(_, b) => {
                let carried = second.map(|x| self.mul(x, slot));
                return self.difference(first, carried).map(|x| self.div(x, b));
            }
            Op::Square(a) => self.add(a, a),
            Op::Power(a, p, q) => {
                let exponent = i32::try_from(q).map_or(UNKNOWN, |q| Op::Ratio(p, q));
                let (exponent, lowered) = (self.push(exponent), self.div(slot, a));
                self.mul(exponent, lowered)
            }
            Op::Function { slope, .. } => slope.unwrap_or_else(|| self.push(UNKNOWN)),
        };
        Some(self.mul(factor, moving))
    }

    fn sum(&mut self, a: Option<Slot>, b: Option<Slot>) -> Option<Slot> {
        a.zip(b).map(|(a, b)| self.add(a, b)).or(a).or(b)
    }

    fn difference(&mut self, a: Option<Slot>, b: Option<Slot>) -> Option<Slot> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.sub(a, b)),
            _ => a.or(b.map(|b| self.neg(b))),
        }
    }
}

impl Op {
    /// What the value is computed from.
    fn operands(self) -> [Option<Slot>; 2] {
        match self {
            Self::Input | Self::Ratio(..) | Self::Pi => [None, None],
            Self::Neg(a) | Self::Square(a) | Self::Power(a, ..) | Self::Rate(a) => [Some(a), None],
            Self::Function { argument, .. } => [Some(argument), None],
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) => {
                [Some(a), Some(b)]
            }
        }
    }
}

impl Builder for Tape {
    type Value = Slot;

    fn ratio(&mut self, p: i32, q: i32) -> Slot {
        self.push(Op::Ratio(p, q))
    }

    fn pi(&mut self) -> Slot {
        self.push(Op::Pi)
    }

    fn neg(&mut self, a: Slot) -> Slot {
        self.push(Op::Neg(a))
    }

    fn add(&mut self, a: Slot, b: Slot) -> Slot {
        self.push(Op::Add(a.min(b), a.max(b)))
    }

    fn sub(&mut self, a: Slot, b: Slot) -> Slot {
        self.push(Op::Sub(a, b))
    }

    fn mul(&mut self, a: Slot, b: Slot) -> Slot {
        match (self.ops[a], self.ops[b]) {
            (Op::Ratio(1, 1), _) => b,
            (_, Op::Ratio(1, 1)) => a,
            _ => self.push(Op::Mul(a.min(b), a.max(b))),
        }
    }

    fn div(&mut self, a: Slot, b: Slot) -> Slot {
        self.push(Op::Div(a, b))
    }

    fn powi(&mut self, a: Slot, n: i32) -> Slot {
        self.powq(a, n, 1)
    }

    fn apply(&mut self, function: Elementary, argument: Slot) -> Slot {
        if function == Elementary::Sqrt {
            return self.powq(argument, 1, 2);
        }
        let (rate, fresh) = (self.push(Op::Rate(argument)), self.len());
        let slot = self.push(Op::Function { function, argument, rate, slope: None });
        if slot == fresh && self.depth_left == 0 {
            // A later use of a function from far down this chain needs a chain of its own.
            self.slots.clear();
            self.is_truncated = true;
        } else if slot == fresh {
            self.depth_left -= 1;
            let one = self.ratio(1, 1);
            let slope = Some(stack::deeper(|| function.tangent(self, argument, slot, one)));
            self.ops[slot] = Op::Function { function, argument, rate, slope };
            self.depth_left += 1;
        }
        slot
    }
}
