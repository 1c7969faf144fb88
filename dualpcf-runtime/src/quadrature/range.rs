//! Enclosures of an integrand over real intervals, and the checks of its domain.

use super::cell::FINEST_ABSOLUTE;
use super::doubt::{Doubts, Extent, Halt, Range};
use super::program::{Program, Scope, ScopeId};
use super::tape::{Constant, Slot, Step};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval, Position, pow2};
use smallvec::SmallVec;

/// The most halvings in one evaluation of inner ranges on which a bound has failed.
const INNER_SPLITS: u32 = 96;
/// The least length of such a half.
const SHORTEST_INNER: f64 = pow2(-40);
/// Where in its range a sample puts each inner variable: at no likely special point.
pub(super) const SAMPLE: f64 = 0.410_156_25;
/// Steps on hardware between two looks at the clock.
const STEPS_PER_LOOK: u32 = 1 << 12;

/// An evaluator that keeps the last enclosure of every step.
pub(super) struct Ranges<'p> {
    pub(super) program: &'p Program<'p>,
    pub(super) clock: &'p Clock,
    pub(super) values: Vec<Interval>,
    /// The values of the program's fixed steps, at the working precision.
    pub(super) fixed: Vec<Interval>,
    pub(super) precision: u32,
    /// The number of equal parts, a power of two, in which each inner range is bounded.
    pub(super) parts: u32,
    splits_left: u32,
    extent: Extent,
    doubts: Doubts,
    /// A sample has stood for an inner integral, so later values prove nothing.
    is_guess: bool,
    /// The steps since `begin` that were not proved analytic, with where their operands lay.
    pub(super) singular_steps: SmallVec<[(Slot, Position); 4]>,
    /// Some step since `begin` may be singular. At one point, later values then say nothing of
    /// those nearby: sin(t) · (1/t) comes out as 0 at 0.
    was_singular: bool,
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
            precision,
            parts: 1,
            splits_left: 0,
            extent: Extent::Stretch,
            doubts: Doubts::default(),
            is_guess: false,
            singular_steps: SmallVec::new(),
            was_singular: false,
            work: 0,
        };
        for &slot in &program.fixed {
            ranges.run(slot)?;
            ranges.fixed.push(ranges.value(slot).clone());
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
        let mut integrals = steps.filter(|(step, _)| matches!(step, Step::Integral { .. }));
        self.program.is_nested()
            && (integrals.any(|(_, value)| is_extreme(value)) || self.fixed.iter().any(is_extreme))
    }

    /// The binary logarithm of the greatest width of a constant, relative to it or to 1.
    pub(super) fn blur(&self) -> f64 {
        let relative = |x: &Interval| x.log2_width() - x.log2_magnitude().clamp(0.0, f64::MAX);
        self.fixed.iter().map(relative).fold(f64::NEG_INFINITY, f64::max)
    }

    #[inline]
    pub(super) fn value(&self, slot: Slot) -> &Interval {
        &self.values[slot as usize]
    }

    /// The integrand of `scope` for its parameter in `s`, and the outer variables as they last were.
    pub(super) fn over(
        &mut self,
        scope: ScopeId,
        s: &Interval,
        extent: Extent,
    ) -> Result<Range, Halt> {
        self.begin(extent);
        let value = match self.integrand(&self.program.scopes[scope], s) {
            Err(Halt::Divergent) => Interval::entire(HARDWARE),
            value => value?,
        };
        Ok(Range { value, doubts: self.doubts })
    }

    pub(super) fn begin(&mut self, extent: Extent) {
        (self.extent, self.doubts, self.splits_left) = (extent, Doubts::default(), INNER_SPLITS);
        (self.is_guess, self.was_singular) = (false, false);
        self.singular_steps.clear();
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

    /// Gives the variable of `scope` its values for the parameter `s`, and returns d(variable)/ds.
    pub(super) fn place(&mut self, scope: &Scope, s: &Interval) -> Option<Interval> {
        let s = s.rounded(self.precision);
        let Some((from, to)) = scope.limits else {
            self.values[scope.variable as usize] = s;
            return None;
        };
        let (from, to) = (self.value(from), self.value(to));
        // The map is affine in s, and at each end of s it has each limit once.
        let at = |s: Interval| from * (Interval::int(1, HARDWARE) - &s) + to * s;
        let (variable, length) = (at(s.lower()).hull(&at(s.upper())), to - from);
        self.values[scope.variable as usize] = variable;
        Some(length)
    }

    fn integrand(&mut self, scope: &Scope, s: &Interval) -> Result<Interval, Halt> {
        self.tick()?;
        let length = self.place(scope, s);
        for &slot in &scope.steps {
            if self.program.facts(slot).in_bounds {
                self.run(slot)?;
            }
        }
        let body = self.value(scope.body);
        Ok(length.map_or_else(|| body.clone(), |length| length * body))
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
        let sum =
            self.inner_parts().try_fold(zero, |sum, part| Ok(sum + self.integral_on(scope, part)?));
        self.was_singular |= self.doubts.singularity;
        sum
    }

    /// Halves the part while it is in doubt but its middle is not.
    fn integral_on(&mut self, scope: &Scope, (from, to): (f64, f64)) -> Result<Interval, Halt> {
        let (before, steps_before) = (self.doubts, self.singular_steps.len());
        let whole = self.attempt(scope, from, to, self.extent)?;
        if !whole.is_firm()
            && let Some(middle) = self.split_inner((from, to))
            && self.attempt(scope, middle, middle, Extent::Point)?.is_firm()
        {
            self.doubts = before;
            self.singular_steps.truncate(steps_before);
            let left = self.integral_on(scope, (from, middle))?;
            return Ok(left + self.integral_on(scope, (middle, to))?);
        }
        self.doubts = before.or(whole.doubts);
        let length = Interval::hardware(to - from, to - from);
        if whole.value.is_bounded() { Ok(whole.value * length) } else { Err(Halt::Divergent) }
    }

    fn attempt(
        &mut self,
        scope: &Scope,
        from: f64,
        to: f64,
        extent: Extent,
    ) -> Result<Range, Halt> {
        let outer = (std::mem::replace(&mut self.extent, extent), self.was_singular);
        self.doubts = Doubts::default();
        let value = self.integrand(scope, &Interval::hardware(from, to));
        (self.extent, self.was_singular) = outer;
        match value {
            Err(Halt::Divergent) => Ok(Interval::entire(HARDWARE)),
            value => value,
        }
        .map(|value| Range { value, doubts: self.doubts })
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
            Step::Mul(a, b) if a == b => at(a).square(),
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
            Step::Integral { .. } => {
                self.integral(&self.program.scopes[self.program.facts(slot).opens as usize])?
            }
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
                _ if self.is_guess => Halt::Blurred,
                Extent::Point | Extent::Sample if self.was_singular => Halt::Divergent,
                _ => Halt::Outside(slot),
            });
        }
        self.doubts = self.doubts.or(Doubts {
            edge: matches!(position, Position::OverEdge | Position::OverPole),
            pole: matches!(position, Position::OnPole | Position::AtPole),
            singularity: true,
            blur: self.program.facts(operand).holds_integral,
        });
        self.was_singular = true;
        self.singular_steps.push((slot, position));
        Ok(())
    }
}
