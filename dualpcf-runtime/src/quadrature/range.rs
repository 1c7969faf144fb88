//! Enclosures of an integrand over real intervals, and the checks of its domain.

use super::cell::{FINEST_ABSOLUTE, SAMPLE};
use super::doubt::{Doubt, Extent, Failure, Halt, Range};
use super::program::{Program, Scope};
use super::tape::{Constant, Slot, Step};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval, Position, pow2};
use smallvec::SmallVec;

/// The most halvings in one evaluation of inner ranges on which a bound has failed.
const INNER_SPLITS: u32 = 96;
/// The least length of such a half.
const SHORTEST_INNER: f64 = pow2(-40);
/// Steps on hardware between two looks at the clock.
const STEPS_PER_LOOK: u32 = 1 << 12;

/// An evaluator that keeps the last enclosure of every step.
pub(super) struct Ranges<'p> {
    pub(super) program: &'p Program<'p>,
    pub(super) clock: &'p Clock,
    pub(super) values: Vec<Interval>,
    /// The values of the program's fixed steps, at the working precision.
    pub(super) fixed: Vec<Interval>,
    /// log₂ of the greatest width of those that the nodes need, relative to each or to 1.
    pub(super) blur: f64,
    pub(super) precision: u32,
    /// The number of equal parts, a power of two, in which each inner range is bounded.
    pub(super) parts: u32,
    splits_left: u32,
    extent: Extent,
    /// A sample has stood for an inner integral, so later values prove nothing.
    is_guess: bool,
    /// Those of the steps that the present one follows.
    doubts: SmallVec<[Doubt; 2]>,
    work: u32,
}

impl<'p> Ranges<'p> {
    pub(super) fn new(
        program: &'p Program,
        precision: u32,
        clock: &'p Clock,
    ) -> Result<Self, Halt> {
        let mut ranges = Self {
            program,
            clock,
            values: vec![Interval::zero(HARDWARE); program.facts.len()],
            fixed: Vec::with_capacity(program.fixed.len()),
            blur: f64::NEG_INFINITY,
            precision,
            parts: 1,
            splits_left: 0,
            extent: Extent::Stretch,
            is_guess: false,
            doubts: SmallVec::new(),
            work: 0,
        };
        for &slot in &program.fixed {
            ranges.run(slot)?;
            let value = ranges.value(slot).clone();
            if program.facts(slot).at_nodes {
                let size = value.log2_magnitude().clamp(0.0, f64::MAX);
                ranges.blur = ranges.blur.max(value.log2_width() - size);
            }
            ranges.fixed.push(value);
        }
        Ok(ranges)
    }

    pub(super) fn set_precision(&mut self, precision: u32) {
        if precision != self.precision {
            self.precision = precision;
            for (&slot, value) in self.program.fixed.iter().zip(&self.fixed) {
                self.values[slot as usize] = value.rounded(precision);
            }
        }
    }

    /// Whether an inner integral, as last bounded, may be too small or too large for hardware.
    pub(super) fn has_extreme_inner_integral(&self) -> bool {
        let is_extreme = |x: &Interval| {
            let size = x.log2_magnitude();
            size.is_finite() && size.abs() > -FINEST_ABSOLUTE
        };
        let steps = self.program.tape.steps.iter().zip(&self.values);
        let mut integrals = steps.filter(|(step, _)| matches!(step, Step::Integral(_)));
        self.program.is_nested()
            && (integrals.any(|(_, value)| is_extreme(value)) || self.fixed.iter().any(is_extreme))
    }

    /// Whether a step of the scope that is singular at 0 has, as last bounded, an operand so small
    /// that hardware boxes may not tell it from 0.
    pub(super) fn has_tiny_operand(&self, scope: &Scope) -> bool {
        let operand = |&slot: &Slot| match self.program.step(slot) {
            Step::Div(_, a) | Step::Powi(a, ..0) | Step::Powq(a, ..) | Step::Pow(a, _) => Some(a),
            Step::Elementary(function, a) if !function.facts().domain.is_line() => Some(a),
            _ => None,
        };
        let mut sizes =
            scope.steps.iter().filter_map(operand).map(|a| self.value(a).log2_magnitude());
        sizes.any(|size| size.is_finite() && size < FINEST_ABSOLUTE)
    }

    #[inline]
    pub(super) fn value(&self, slot: Slot) -> &Interval {
        &self.values[slot as usize]
    }

    /// The integrand of `scope` for its variable in `s`, and the outer ones as they last were.
    pub(super) fn over(
        &mut self,
        scope: &Scope,
        s: &Interval,
        extent: Extent,
    ) -> Result<Range, Halt> {
        self.begin(extent);
        self.attempt(scope, s, extent)
    }

    pub(super) fn begin(&mut self, extent: Extent) {
        (self.extent, self.splits_left, self.is_guess) = (extent, INNER_SPLITS, false);
        self.doubts.clear();
    }

    /// As [`Self::over`], within an evaluation that has begun.
    fn attempt(&mut self, scope: &Scope, s: &Interval, extent: Extent) -> Result<Range, Halt> {
        let (outer, earlier) = (std::mem::replace(&mut self.extent, extent), self.doubts.len());
        let value = match self.integrand(scope, s) {
            Err(Halt::Divergent) => Interval::entire(HARDWARE),
            value => value?,
        };
        self.extent = outer;
        Ok(Range { value, doubts: self.doubts.drain(earlier..).collect() })
    }

    /// Counts one step, and now and then looks at the clock.
    #[inline]
    pub(super) fn tick(&mut self) -> Result<(), Halt> {
        self.work += if self.precision > HARDWARE { self.precision } else { 1 };
        if self.work >= STEPS_PER_LOOK {
            self.work = 0;
            if self.clock.stopped().is_some() {
                return Err(Halt::Stopped);
            }
        }
        Ok(())
    }

    fn integrand(&mut self, scope: &Scope, s: &Interval) -> Result<Interval, Halt> {
        self.tick()?;
        self.values[scope.variable as usize] = s.rounded(self.precision);
        for &slot in &scope.steps {
            if self.program.facts(slot).in_bounds {
                self.run(slot)?;
            }
        }
        Ok(self.value(scope.body).clone())
    }

    /// The parts of an inner range.
    pub(super) fn inner_parts(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let length = 1.0 / f64::from(self.parts);
        (0..self.parts).map(move |k| (f64::from(k) * length, f64::from(k + 1) * length))
    }

    /// The middle of a part of an inner range, if it may still be halved.
    pub(super) fn split_inner(&mut self, (from, to): (f64, f64)) -> Option<f64> {
        self.splits_left = self.splits_left.checked_sub(1)?;
        (to - from > SHORTEST_INNER).then_some(0.5 * (from + to))
    }

    fn integral(&mut self, scope: &Scope) -> Result<Interval, Halt> {
        if self.extent == Extent::Sample {
            let sample = self.integrand(scope, &Interval::hardware(SAMPLE, SAMPLE));
            self.is_guess = true;
            return sample;
        }
        let zero = Interval::zero(HARDWARE);
        self.inner_parts().try_fold(zero, |sum, part| Ok(sum + self.integral_on(scope, part)?))
    }

    /// Halves the part while it is in doubt but its middle is not.
    fn integral_on(&mut self, scope: &Scope, (from, to): (f64, f64)) -> Result<Interval, Halt> {
        let whole = self.attempt(scope, &Interval::hardware(from, to), self.extent)?;
        if !whole.is_firm()
            && let Some(middle) = self.split_inner((from, to))
            && self.attempt(scope, &Interval::hardware(middle, middle), Extent::Point)?.is_firm()
        {
            let left = self.integral_on(scope, (from, middle))?;
            return Ok(left + self.integral_on(scope, (middle, to))?);
        }
        for doubt in whole.doubts {
            if !self.doubts.contains(&doubt) {
                self.doubts.push(doubt);
            }
        }
        let length = Interval::hardware(to - from, to - from);
        if whole.value.is_bounded() { Ok(whole.value * length) } else { Err(Halt::Divergent) }
    }

    /// Evaluates one step from the present values of its operands.
    pub(super) fn run(&mut self, slot: Slot) -> Result<(), Halt> {
        self.tick()?;
        let step = self.program.step(slot);
        let at = |slot| self.value(slot);
        // The operand that has to be in a domain, and where it lies.
        let mut checked = (slot, Position::Interior);
        let value = match step {
            Step::Variable => return Ok(()),
            Step::Constant(index) => match &self.program.tape.constants[index as usize] {
                Constant { value, exact: Some(exact) } if value.precision() < self.precision => {
                    Interval::rational(exact, self.precision)
                }
                Constant { value, .. } => value.rounded(self.precision),
            },
            Step::Neg(a) => -at(a),
            Step::Add(a, b) => at(a) + at(b),
            Step::Sub(a, b) => at(a) - at(b),
            Step::Mul(a, b) => at(a) * at(b),
            Step::Div(a, b) => {
                checked = (b, Position::of_divisor(at(b)));
                at(a) / at(b)
            }
            Step::Powi(a, n) => {
                checked = (a, Position::of_powi(at(a), n));
                at(a).powi(n)
            }
            Step::Powq(a, p, q) => {
                checked = (a, Position::of_powq(at(a), p));
                at(a).powq(p, q)
            }
            Step::Pow(a, b) => {
                let (power, position) = at(a).real_power(at(b));
                checked = (a, position);
                power
            }
            Step::Elementary(function, a) => {
                checked = (a, function.position(at(a)));
                at(a).apply(function)
            }
            Step::Either { in_bounds, .. } => at(in_bounds).clone(),
            Step::Between { from, to, fraction, .. } => {
                // The map is affine in the fraction, and at each end of that it has each limit once.
                let one = Interval::int(1, HARDWARE);
                let image = |s: Interval| at(from) * (&one - &s) + at(to) * s;
                image(at(fraction).lower()).hull(&image(at(fraction).upper()))
            }
            Step::Integral(_) => self.integral(self.program.opened_by(slot))?,
        };
        self.values[slot as usize] = value;
        if checked.1.is_analytic() { Ok(()) } else { self.doubt(slot, checked) }
    }

    /// Notes a step that may be singular, or fails if it is certainly outside its domain.
    fn doubt(&mut self, slot: Slot, (operand, position): (Slot, Position)) -> Result<(), Halt> {
        if position == Position::Outside
            || position == Position::AtPole && self.extent == Extent::Stretch
        {
            return Err(match self.extent {
                _ if self.is_guess => Halt::Failed(Failure::Blurred),
                // After a singular step, the values at one point say nothing of those nearby:
                // sin(t) · (1/t) comes out as 0 at 0.
                Extent::Point | Extent::Sample if !self.doubts.is_empty() => Halt::Divergent,
                _ => Halt::Failed(Failure::Outside(slot)),
            });
        }
        let is_blurred = self.program.facts(operand).holds_integral;
        self.doubts.push(Doubt { slot, position, is_blurred });
        Ok(())
    }
}
