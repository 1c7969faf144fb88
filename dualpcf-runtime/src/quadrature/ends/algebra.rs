//! Expressions that are shared and simplified as they are made.
//!
//! Unlike in a tape, a variable may be bound by several integrals, and a step that nothing uses
//! means nothing.

use super::order::Order;
use super::polynomial::Polynomial;
use crate::clock::Clock;
use crate::number::{Elementary, HARDWARE, Interval};
use crate::quadrature::tape::{Constant, Slot, Step, Tape};
use rug::Rational;
use rug::ops::Pow;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The number of steps at which a rewriting is given up.
const MOST_STEPS: usize = 1 << 14;
/// The number of steps that are made without a look at the clock.
const FEW_STEPS: usize = 1 << 8;
/// The most bits in a rational that is computed rather than left as steps.
const RATIONAL_BITS: u32 = 1 << 12;

pub(super) const ZERO: Slot = 0;
pub(super) const ONE: Slot = 1;

/// What each step has become under some transformation.
pub(super) type Images<T = Slot> = FxHashMap<Slot, T>;

/// Makes room on the stack for one more level of a recursion over steps.
pub(super) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, work)
}

pub(super) struct Algebra<'c> {
    tape: Tape,
    /// The free variables of each step.
    free: Vec<SmallVec<[Slot; 4]>>,
    shared: FxHashMap<Step, Slot>,
    rationals: FxHashMap<Rational, Slot>,
    pub(super) polynomials: Images<Polynomial>,
    pub(super) precision: u32,
    pub(super) clock: &'c Clock,
}

impl<'c> Algebra<'c> {
    pub(super) fn new(precision: u32, clock: &'c Clock) -> Self {
        let mut algebra = Self {
            tape: Tape { steps: Vec::with_capacity(64), constants: Vec::with_capacity(16) },
            free: Vec::with_capacity(64),
            shared: FxHashMap::with_capacity_and_hasher(56, Default::default()),
            rationals: FxHashMap::with_capacity_and_hasher(14, Default::default()),
            polynomials: Images::default(),
            precision,
            clock,
        };
        algebra.int(0);
        algebra.int(1);
        algebra
    }

    /// Fails when the expressions have grown too large to go on with, or the clock has stopped.
    pub(super) fn has_room(&self) -> Option<()> {
        let steps = self.tape.steps.len();
        (steps < FEW_STEPS || steps < MOST_STEPS && self.clock.stopped().is_none()).then_some(())
    }

    pub(super) fn len(&self) -> Slot {
        self.tape.steps.len() as Slot
    }

    pub(super) fn step(&self, slot: Slot) -> Step {
        self.tape.steps[slot as usize]
    }

    pub(super) fn exact(&self, slot: Slot) -> Option<&Rational> {
        self.tape.exact(slot)
    }

    pub(super) fn free(&self, slot: Slot) -> &[Slot] {
        &self.free[slot as usize]
    }

    pub(super) fn depends(&self, slot: Slot, variable: Slot) -> bool {
        self.free(slot).contains(&variable)
    }

    fn push(&mut self, step: Step) -> Slot {
        let slot = self.tape.steps.len() as Slot;
        let mut free = SmallVec::new();
        step.for_operands(|operand| free.extend_from_slice(self.free(operand)));
        match step {
            Step::Variable => free.push(slot),
            Step::Integral { variable, .. } => free.retain(|other| *other != variable),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        self.free.push(free);
        self.tape.steps.push(step);
        slot
    }

    pub(super) fn variable(&mut self) -> Slot {
        self.push(Step::Variable)
    }

    fn new_constant(&mut self, constant: Constant) -> Slot {
        self.tape.constants.push(constant);
        self.push(Step::Constant(self.tape.constants.len() as u32 - 1))
    }

    /// A number of which nothing is known but an enclosure.
    pub(super) fn real(&mut self, value: Interval) -> Slot {
        self.new_constant(Constant { value, exact: None })
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Slot {
        match constant.exact.clone().or_else(|| constant.value.to_rational()) {
            Some(exact) => self.rational(exact),
            None => self.real(constant.value.clone()),
        }
    }

    pub(super) fn rational(&mut self, exact: Rational) -> Slot {
        if let Some(&slot) = self.rationals.get(&exact) {
            return slot;
        }
        // The enclosure is made only if the number reaches a tape.
        let value = Interval::entire(HARDWARE);
        let slot = self.new_constant(Constant { value, exact: Some(exact.clone()) });
        self.rationals.insert(exact, slot);
        slot
    }

    pub(super) fn int(&mut self, value: i64) -> Slot {
        self.rational(value.into())
    }

    /// From now on, the step in `slot` is made as 0.
    pub(super) fn assume_zero(&mut self, slot: Slot) {
        self.shared.insert(self.step(slot), ZERO);
    }

    pub(super) fn make(&mut self, step: Step) -> Slot {
        use Step::*;
        match step {
            Add(a, ZERO) | Add(ZERO, a) | Sub(a, ZERO) => return a,
            Mul(a, ONE) | Mul(ONE, a) | Div(a, ONE) | Powi(a, 1) => return a,
            Mul(_, ZERO) | Mul(ZERO, _) | Div(ZERO, _) | Powq(ZERO, 1.., _) => return ZERO,
            XLnX(ZERO) | Integral { body: ZERO, .. } => return ZERO,
            Powq(ONE, ..) | Pow(ONE, _) => return ONE,
            Sub(ZERO, a) => return self.make(Neg(a)),
            Integral { from, to, .. } if from == to => return ZERO,
            Integral { variable, from, to, body } if !self.depends(body, variable) => {
                let length = self.sub(to, from);
                return self.mul(length, body);
            }
            _ => {}
        }
        if let Some(&slot) = self.shared.get(&step) {
            return slot;
        }
        let slot = match self.folded(step) {
            Some(exact) => self.rational(exact),
            None => self.push(step),
        };
        self.shared.insert(step, slot);
        slot
    }

    fn folded(&self, step: Step) -> Option<Rational> {
        let bits = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits();
        let at = |slot| self.exact(slot).filter(|x| bits(x) < RATIONAL_BITS);
        let near = |slot| Some(Interval::rational(at(slot)?, HARDWARE));
        Some(match step {
            Step::Neg(a) => (-at(a)?).into(),
            Step::Add(a, b) => (at(a)? + at(b)?).into(),
            Step::Sub(a, b) => (at(a)? - at(b)?).into(),
            Step::Mul(a, b) => (at(a)? * at(b)?).into(),
            Step::Div(a, b) if b != ZERO => (at(a)? / at(b)?).into(),
            Step::Powi(a, n) if a <= ONE && n > 0 => at(a)?.clone(),
            Step::Powi(a, n) if a != ZERO && n.unsigned_abs() <= 64 => at(a)?.pow(n).into(),
            // An enclosure that is a point is the value.
            Step::Powq(a, p, q) => {
                near(a).filter(Interval::is_positive)?.powq(p, q).to_rational()?
            }
            Step::Elementary(function, a) => near(a)?.apply(function).to_rational()?,
            _ => return None,
        })
    }

    pub(super) fn add(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Add(a, b))
    }

    pub(super) fn sub(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Sub(a, b))
    }

    pub(super) fn mul(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Mul(a, b))
    }

    pub(super) fn div(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Div(a, b))
    }

    pub(super) fn apply(&mut self, function: Elementary, a: Slot) -> Slot {
        self.make(Step::Elementary(function, a))
    }

    pub(super) fn pi(&mut self) -> Slot {
        self.real(Interval::pi(self.precision))
    }

    /// The zeroth power is 1, whether or not the base is defined.
    pub(super) fn power(&mut self, base: Slot, exponent: Order) -> Slot {
        match (exponent.numerator, exponent.denominator) {
            (0, _) => ONE,
            (n, 1) => self.make(Step::Powi(base, n)),
            (1, 2) => self.apply(Elementary::Sqrt, base),
            (p, q) => self.make(Step::Powq(base, p, q)),
        }
    }

    /// The base and the exponent of a rational power.
    pub(super) fn as_power(&self, slot: Slot) -> Option<(Slot, Order)> {
        match self.step(slot) {
            Step::Powi(a, n) => Some((a, Order::new(n.into(), 1)?)),
            Step::Powq(a, p, q) => Some((a, Order::new(p.into(), q.into())?)),
            Step::Elementary(Elementary::Sqrt, a) => Some((a, Order::new(1, 2)?)),
            _ => None,
        }
    }

    /// The integral of `body` over `variable` in [0, 1].
    pub(super) fn mean(&mut self, variable: Slot, body: Slot) -> Slot {
        self.make(Step::Integral { variable, from: ZERO, to: ONE, body })
    }

    /// A new variable s, the length of the range, and `body` at `from` + length · s.
    pub(super) fn on_unit(
        &mut self,
        variable: Slot,
        [from, to]: [Slot; 2],
        body: Slot,
    ) -> Option<[Slot; 3]> {
        let (s, length) = (self.variable(), self.sub(to, from));
        let offset = self.mul(length, s);
        let point = self.add(from, offset);
        Some([s, length, self.substitute(body, variable, point)?])
    }

    /// An integral as its length times a mean, which has fixed limits.
    pub(super) fn as_mean(
        &mut self,
        variable: Slot,
        limits: [Slot; 2],
        body: Slot,
    ) -> Option<Slot> {
        let [s, length, body] = self.on_unit(variable, limits, body)?;
        let mean = self.mean(s, body);
        Some(self.mul(length, mean))
    }

    /// The step in `slot` on the images of its operands.
    pub(super) fn remake(
        &mut self,
        slot: Slot,
        mut image: impl FnMut(&mut Self, Slot) -> Option<Slot>,
    ) -> Option<Slot> {
        self.has_room()?;
        let step = self.step(slot).try_map(|operand| deeper(|| image(self, operand)))?;
        Some(self.make(step))
    }

    /// Puts `value` for `variable`.
    pub(super) fn substitute(&mut self, slot: Slot, variable: Slot, value: Slot) -> Option<Slot> {
        self.replace(slot, variable, &mut Images::from_iter([(variable, value)]))
    }

    /// Remakes what depends on `variable`, which must be among the steps that `images` replaces.
    pub(super) fn replace(
        &mut self,
        slot: Slot,
        variable: Slot,
        images: &mut Images,
    ) -> Option<Slot> {
        if !self.depends(slot, variable) {
            return Some(slot);
        } else if let Some(&image) = images.get(&slot) {
            return Some(image);
        }
        let image =
            self.remake(slot, |algebra, operand| algebra.replace(operand, variable, images))?;
        images.insert(slot, image);
        Some(image)
    }

    /// The tape of an expression in which only `variable` is free.
    pub(super) fn tape(&self, root: Slot, variable: Slot) -> Option<Tape> {
        let mut export = Export {
            algebra: self,
            tape: Tape { steps: Vec::with_capacity(32), constants: Vec::new() },
            bound: SmallVec::from_slice(&[(variable, 0)]),
            copies: FxHashMap::with_capacity_and_hasher(28, Default::default()),
        };
        export.tape.steps.push(Step::Variable);
        let copy = export.copy(root)?;
        if copy as usize + 1 != export.tape.steps.len() {
            export.tape.steps.push(Step::Powi(copy, 1));
        }
        Some(export.tape)
    }
}

/// A copy in which each integral has a variable of its own.
struct Export<'a> {
    algebra: &'a Algebra<'a>,
    tape: Tape,
    /// The variables in scope, outermost first, with their copies.
    bound: SmallVec<[(Slot, Slot); 4]>,
    /// By step, and by the copy of its innermost variable.
    copies: FxHashMap<(Slot, Slot), Slot>,
}

impl Export<'_> {
    fn push(&mut self, step: Step) -> Option<Slot> {
        self.tape.steps.push(step);
        (self.tape.steps.len() < MOST_STEPS).then(|| self.tape.steps.len() as Slot - 1)
    }

    fn copy(&mut self, slot: Slot) -> Option<Slot> {
        let innermost =
            self.bound.iter().rfind(|(variable, _)| self.algebra.depends(slot, *variable));
        let innermost = innermost.map(|&(_, copy)| copy);
        let key = (slot, innermost.unwrap_or(0));
        if let Some(&copy) = self.copies.get(&key) {
            return Some(copy);
        }
        let step = match self.algebra.step(slot) {
            Step::Variable => return innermost,
            Step::Constant(index) => {
                let mut constant = self.algebra.tape.constants[index as usize].clone();
                if let Some(exact) = &constant.exact {
                    constant.value = Interval::rational(exact, self.algebra.precision);
                }
                self.tape.constants.push(constant);
                Step::Constant(self.tape.constants.len() as u32 - 1)
            }
            Step::Integral { variable, from, to, body } => deeper(|| {
                let (from, to, copy) =
                    (self.copy(from)?, self.copy(to)?, self.push(Step::Variable)?);
                self.bound.push((variable, copy));
                let body = self.copy(body)?;
                self.bound.pop();
                Some(Step::Integral { variable: copy, from, to, body })
            })?,
            step => step.try_map(|operand| deeper(|| self.copy(operand)))?,
        };
        let copy = self.push(step)?;
        self.copies.insert(key, copy);
        Some(copy)
    }
}
