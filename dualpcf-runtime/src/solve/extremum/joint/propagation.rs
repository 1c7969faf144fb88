//! Carrying constraints on some values of a tape back to its variables.

use super::tape::{Decoration, Register, Slot, Step, Tape};
use crate::graph::Node;
use crate::number::Elementary::{Acos, Cos, Exp, Ln, Sin, Sqrt};
use crate::number::{HARDWARE, Interval};
use std::f64::consts::TAU;

/// A wave is inverted on hardware numbers, which count turns exactly up to here. On a short arc it
/// is not, since it is nearly linear there and Newton's method does better.
const LOG2_MOST_TURNS: f64 = 40.0;
const LOG2_LEAST_ARC: f64 = -4.0;

/// The values that registers may have at the points of a box which meet some constraints.
pub(super) struct Propagation<'a> {
    tape: &'a Tape,
    registers: &'a [Register],
    /// For each register, a narrower range whose consequences have yet to be drawn.
    narrowed: &'a mut [Option<Interval>],
}

impl<'a> Propagation<'a> {
    pub(super) fn new(
        tape: &'a Tape,
        registers: &'a [Register],
        narrowed: &'a mut Vec<Option<Interval>>,
    ) -> Self {
        narrowed.clear();
        narrowed.resize(registers.len(), None);
        Self { tape, registers, narrowed }
    }

    #[inline]
    fn range(&self, slot: Slot) -> &Interval {
        self.narrowed[slot].as_ref().unwrap_or(&self.registers[slot].range)
    }

    /// Demands that a register lie in `allowed`; `None` if it cannot. Only a single real is
    /// narrowed, since two uses of a set need not agree.
    #[inline]
    pub(super) fn require(&mut self, slot: Slot, allowed: &Interval) -> Option<()> {
        let range = self.range(slot);
        if !allowed.contains(range) {
            let range = range.intersect(allowed)?;
            if self.registers[slot].decoration == Decoration::Single {
                self.narrowed[slot] = Some(range);
            }
        }
        Some(())
    }

    /// Draws the consequences through the values and gradients, and narrows `cell` by them.
    pub(super) fn contract(mut self, cell: &mut [Interval]) -> Option<()> {
        for step in self.tape.stages[..2].iter().flatten().rev() {
            if let Some(result) = self.narrowed[step.result].take() {
                self.invert(step, &result)?;
            }
        }
        for (range, narrowed) in cell.iter_mut().zip(self.narrowed) {
            if let Some(narrowed) = narrowed {
                *range = range.intersect(narrowed)?;
            }
        }
        Some(())
    }

    /// Narrows an operand that is no constant to what `allowed` makes of the other operand.
    #[inline]
    fn solve_for(
        &mut self,
        operand: Slot,
        other: Slot,
        allowed: impl FnOnce(&Interval) -> Option<Interval>,
    ) -> Option<()> {
        if self.tape.constants[operand].is_some() {
            return Some(());
        }
        allowed(self.range(other)).map_or(Some(()), |allowed| self.require(operand, &allowed))
    }

    /// Demands that the absolute value of a register lie in `size`.
    fn require_size(&mut self, slot: Slot, size: &Interval) -> Option<()> {
        let range = self.range(slot);
        let allowed = match (range.intersect(size), range.intersect(&-size)) {
            (Some(positive), Some(negative)) => positive.hull(&negative),
            (positive, negative) => positive.or(negative)?,
        };
        self.require(slot, &allowed)
    }

    /// Demands that a wave lie in `z`, which has a crest at this `phase` of each turn. Its argument
    /// is then at least acos(max z) from every crest, and acos(−min z) from every trough.
    fn require_wave(&mut self, slot: Slot, phase: f64, step: &Step, z: &Interval) -> Option<()> {
        let (free, mut x) = (&self.registers[step.result].range, self.range(slot).clone());
        if x.log2_magnitude() > LOG2_MOST_TURNS || x.log2_width() < LOG2_LEAST_ARC {
            return Some(());
        }
        let crests = z.cmp_upper(free).is_lt().then(|| (phase, z.upper()));
        let troughs = z.cmp_lower(free).is_gt().then(|| (phase + 0.5, -z.lower()));
        for (phase, height) in crests.into_iter().chain(troughs) {
            let radius = height.rounded(HARDWARE).apply(Acos).lower();
            let nearest = |end: &Interval| {
                let turns = (end.approx() / TAU - phase).round() + phase;
                Interval::pi(HARDWARE).scale2(1) * Interval::hardware(turns, turns)
            };
            let (first, last) = (nearest(&x.lower()), nearest(&x.upper()));
            if (&first - &radius).lt(&x) {
                x = x.intersect(&(first + &radius).above())?;
            }
            if x.lt(&(&last + &radius)) {
                x = x.intersect(&(last - &radius).below())?;
            }
        }
        self.require(slot, &x)
    }

    /// Narrows the operands of a step whose result lies in `z`.
    #[inline]
    fn invert(&mut self, step: &Step, z: &Interval) -> Option<()> {
        let Step { node: Ok(node), operands: [a, b, c], .. } = *step else { return Some(()) };
        // Every x with x·y = z; that is any x if both may be 0.
        let cofactor =
            |z: &Interval, y: &Interval| (!(z.contains_zero() && y.contains_zero())).then(|| z / y);
        match node {
            Node::Neg(_) => self.require(a, &-z),
            Node::Guard { .. } => self.require(b, z),
            Node::Add(..) => {
                self.solve_for(a, b, |y| Some(z - y))?;
                self.solve_for(b, a, |x| Some(z - x))
            }
            Node::Sub(..) => {
                self.solve_for(a, b, |y| Some(z + y))?;
                self.solve_for(b, a, |x| Some(x - z))
            }
            Node::Mul(..) => {
                self.solve_for(a, b, |y| cofactor(z, y))?;
                self.solve_for(b, a, |x| cofactor(z, x))
            }
            Node::Div(..) => {
                self.solve_for(a, b, |y| Some(z * y))?;
                self.solve_for(b, a, |x| cofactor(x, z))
            }
            Node::Abs(_) => self.require_size(a, z),
            Node::Powi(_, 2, _) => self.require_size(a, &z.apply(Sqrt)),
            Node::Powi(_, n @ 1.., _) if n % 2 == 0 => self.require_size(a, &z.powq(1, n as u32)),
            Node::Elementary(Sqrt, ..) => self.require(a, &z.square()),
            Node::Elementary(Ln, ..) => self.require(a, &z.apply(Exp)),
            Node::Elementary(Exp, ..) => self.require(a, &z.apply(Ln)),
            Node::Elementary(Sin, ..) => self.require_wave(a, 0.25, step, z),
            Node::Elementary(Cos, ..) => self.require_wave(a, 0.0, step, z),
            Node::Max(..) | Node::Min(..) => {
                let bound = if matches!(node, Node::Max(..)) { z.below() } else { z.above() };
                // The result is one of the operands.
                self.solve_for(a, b, |y| Some(if y.meets(z) { bound.clone() } else { z.clone() }))?;
                self.solve_for(b, a, |x| Some(if x.meets(z) { bound } else { z.clone() }))
            }
            Node::Select { .. } if !self.registers[a].range.contains_zero() => {
                self.require(if self.registers[a].range.is_positive() { b } else { c }, z)
            }
            _ => Some(()),
        }
    }
}
