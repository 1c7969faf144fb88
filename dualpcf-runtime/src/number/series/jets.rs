//! The Taylor coefficients of every operation on a tape, found one order at a time. An input may
//! thus depend on the lower orders of an output, as the state of a differential equation does.

use super::tape::{Op, Slot, Tape};
use super::{Scalar, recurrence};
use crate::number::{HARDWARE, Interval};
use std::ops::{Index, IndexMut, Range};

/// The coefficients so far, by slot. A list that has stopped growing goes on with zeros.
///
/// An operation whose first two coefficients are bounded is thereby proved analytic, since
/// [`Scalar`] operations are strict.
#[derive(Clone, Default)]
pub(crate) struct Jets<N> {
    terms: Vec<Vec<N>>,
    scratch: Vec<N>,
    precision: u32,
}

impl<N: Scalar> Jets<N> {
    /// Starts again with no coefficients, and keeps the storage.
    pub(crate) fn reset(&mut self, tape: &Tape, precision: u32) {
        self.terms.resize_with(tape.len(), Vec::new);
        self.terms.iter_mut().for_each(Vec::clear);
        self.precision = precision;
    }

    /// Finds `len` orders of the operations that have joined the tape since the last call.
    pub(crate) fn catch_up(&mut self, tape: &Tape, len: usize) {
        let fresh = self.terms.len()..tape.len();
        self.terms.resize_with(tape.len(), Vec::new);
        (0..len).for_each(|k| self.extend(tape, fresh.clone(), k));
    }

    pub(crate) fn precision(&self) -> u32 {
        self.precision
    }

    /// A coefficient of an order that has been reached.
    #[inline]
    pub(crate) fn coefficient(&self, slot: Slot, k: usize) -> N {
        self.terms[slot].get(k).cloned().unwrap_or_default()
    }

    /// Finds order `k` of the operations in `slots`. The earlier slots and the inputs must have it,
    /// and the lower orders must be there up to where the tape ended when the last of them was made.
    pub(crate) fn extend(&mut self, tape: &Tape, slots: Range<Slot>, k: usize) {
        for (slot, op) in slots.clone().zip(&tape.ops[slots]) {
            let next = if k == 0 { self.value(op) } else { self.next(slot, op, k) };
            if let Some(next) = next {
                self.terms[slot].push(next);
            }
        }
    }

    /// Forgets the orders from `k` on, but not those of the inputs.
    pub(crate) fn retract(&mut self, tape: &Tape, k: usize) {
        let operations = self.terms.iter_mut().zip(&tape.ops).filter(|(_, op)| **op != Op::Input);
        operations.for_each(|(terms, _)| terms.truncate(k));
    }

    fn value(&self, op: &Op) -> Option<N> {
        let (precision, at) = (self.precision, |slot: Slot| &self.terms[slot][0]);
        let int = |n: i32| N::of(&Interval::int(n.into(), HARDWARE), precision);
        Some(match *op {
            Op::Input => return None,
            Op::Ratio(p, 1) => int(p),
            Op::Ratio(p, q) => int(p).over(&int(q)),
            Op::Pi => N::of(&Interval::pi(precision), precision),
            Op::Neg(a) => at(a).negated(),
            Op::Add(a, b) => at(a).plus(at(b)),
            Op::Sub(a, b) => at(a).minus(at(b)),
            Op::Mul(a, b) => at(a).times_exactly(at(b)),
            Op::Square(a) => at(a).squared(),
            Op::Div(a, b) => at(a).over(at(b)),
            Op::Power(a, p, q) => at(a).power(p, q, precision),
            Op::Rate(_) => int(0),
            Op::Function { function, argument, .. } => at(argument).function(function, precision),
        })
    }

    /// Coefficient k ≥ 1, unless it and all later ones are 0.
    #[inline(always)]
    fn next(&mut self, slot: Slot, op: &Op, k: usize) -> Option<N> {
        let terms = &self.terms;
        let at = |slot: Slot| terms[slot].get(k);
        match *op {
            Op::Input | Op::Ratio(..) | Op::Pi => None,
            Op::Neg(a) => at(a).map(N::negated),
            Op::Add(a, b) => match (at(a), at(b)) {
                (Some(a), Some(b)) => Some(a.plus(b)),
                (a, b) => a.or(b).cloned(),
            },
            Op::Sub(a, b) => match (at(a), at(b)) {
                (Some(a), Some(b)) => Some(a.minus(b)),
                (a, b) => a.cloned().or(b.map(N::negated)),
            },
            Op::Mul(a, b) => (k + 1 < terms[a].len() + terms[b].len())
                .then(|| recurrence::convolution(&terms[a], &terms[b], 0, k)),
            Op::Square(a) => (k + 1 < 2 * terms[a].len()).then(|| recurrence::square(&terms[a], k)),
            Op::Div(a, b) => (at(a).is_some() || terms[b].len() > 1)
                .then(|| recurrence::quotient(&terms[a], &terms[b], &terms[slot])),
            Op::Rate(a) => at(a).map(|term| term.times_int(k as i64)),
            // A function of a constant is one, even where it has no derivative.
            Op::Power(a, ..) | Op::Function { argument: a, .. } if terms[a].len() == 1 => None,
            Op::Power(a, p, q) => {
                Some(recurrence::power(&terms[a], &terms[slot], p, q, &mut self.scratch))
            }
            // From y′ = g a′: k yₖ = Σ j aⱼ gₖ₋ⱼ. Outside the domain g may be bounded, but y₀ is not.
            Op::Function { rate, slope: Some(slope), .. } if terms[slot][0].is_bounded() => {
                Some(recurrence::convolution(&terms[rate], &terms[slope], 1, k).over_int(k as i64))
            }
            Op::Function { .. } => Some(N::of(&Interval::entire(HARDWARE), self.precision)),
        }
    }
}

impl<N> Index<Slot> for Jets<N> {
    type Output = Vec<N>;

    #[inline]
    fn index(&self, slot: Slot) -> &Vec<N> {
        &self.terms[slot]
    }
}

impl<N> IndexMut<Slot> for Jets<N> {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Vec<N> {
        &mut self.terms[slot]
    }
}
