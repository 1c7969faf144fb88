//! Enclosures of an integrand while one of its variables leaves the real line.

use super::cell::SAMPLE;
use super::doubt::{Extent, Halt};
use super::program::{Depths, Scope};
use super::range::Ranges;
use super::tape::{Slot, Step};
use crate::number::{Interval, Region};

/// An evaluator for the steps that depend on the complex variable. The others stay real, and need
/// not be analytic.
pub(super) struct Regions<'a, 'p, R> {
    reals: &'a mut Ranges<'p>,
    values: &'a mut Vec<R>,
    scope: &'p Scope,
    complex: Depths,
}

impl<'a, 'p, R: Region> Regions<'a, 'p, R> {
    /// Frees the variable of `scope`. Those outside it keep their values in `reals`.
    pub(super) fn new(reals: &'a mut Ranges<'p>, values: &'a mut Vec<R>, scope: &'p Scope) -> Self {
        if values.len() < reals.values.len() {
            values.resize(reals.values.len(), R::constant(&Interval::hardware(0.0, 0.0)));
        }
        Self { reals, values, scope, complex: 1 << scope.depth }
    }

    /// The integrand, for its variable in `s`.
    pub(super) fn over(&mut self, s: R) -> Result<R, Halt> {
        // Inner variables are also probed at single points, where a pole is no error.
        self.reals.begin(Extent::Point);
        self.values[self.scope.variable as usize] = s;
        self.integrand(self.scope)
    }

    #[inline]
    fn is_real(&self, slot: Slot) -> bool {
        self.reals.program.facts(slot).varies & self.complex == 0
    }

    #[inline]
    fn at(&self, slot: Slot) -> &R {
        &self.values[slot as usize]
    }

    /// Makes `at` valid for a step that may be real.
    #[inline]
    fn lift(&mut self, slot: Slot) {
        if self.is_real(slot) {
            self.values[slot as usize] = R::constant(self.reals.value(slot));
        }
    }

    fn integrand(&mut self, scope: &Scope) -> Result<R, Halt> {
        for &slot in &scope.steps {
            match self.reals.program.facts(slot).in_bounds {
                true if self.is_real(slot) => self.reals.run(slot)?,
                true => self.run(slot)?,
                false => {}
            }
        }
        self.lift(scope.body);
        Ok(self.at(scope.body).clone())
    }

    fn inner_integrand(&mut self, scope: &Scope, from: f64, to: f64) -> Result<R, Halt> {
        let s = Interval::hardware(from, to).rounded(self.reals.precision);
        self.reals.values[scope.variable as usize] = s;
        self.integrand(scope)
    }

    /// An integral over a fixed range of a bounded function that is analytic in a parameter is
    /// analytic in it. Halves the part while the first box fails on it but not at a point.
    fn integral_on(&mut self, scope: &Scope, (from, to): (f64, f64)) -> Result<R, Halt> {
        let holds = |value: &R| value.modulus(0).is_some_and(|modulus| modulus.is_bounded());
        let whole = self.inner_integrand(scope, from, to)?;
        if !holds(&whole)
            && let Some(middle) = self.reals.split_inner((from, to))
            && let probe = from + SAMPLE * (to - from)
            && holds(&self.inner_integrand(scope, probe, probe)?)
        {
            let left = self.integral_on(scope, (from, middle))?;
            return Ok(left.add(&self.integral_on(scope, (middle, to))?));
        }
        Ok(whole.mean().scale(&Interval::hardware(to - from, to - from)))
    }

    fn integral(&mut self, scope: &Scope) -> Result<R, Halt> {
        let mut sum: Option<R> = None;
        for part in self.reals.inner_parts() {
            let term = self.integral_on(scope, part)?;
            sum = Some(sum.map_or_else(|| term.clone(), |sum| sum.add(&term)));
        }
        sum.ok_or(Halt::Divergent)
    }

    fn run(&mut self, slot: Slot) -> Result<(), Halt> {
        self.reals.tick()?;
        let program = self.reals.program;
        let step = program.step(slot);
        if let Step::Add(a, b) | Step::Sub(a, b) | Step::Div(a, b) | Step::Pow(a, b) = step {
            self.lift(a);
            self.lift(b);
        }
        self.values[slot as usize] = match step {
            Step::Variable | Step::Constant(_) => return Ok(()),
            Step::Neg(a) => self.at(a).neg(),
            Step::Add(a, b) => self.at(a).add(self.at(b)),
            Step::Sub(a, b) => self.at(a).sub(self.at(b)),
            Step::Mul(a, b) if self.is_real(a) => self.at(b).scale(self.reals.value(a)),
            Step::Mul(a, b) if self.is_real(b) => self.at(a).scale(self.reals.value(b)),
            Step::Mul(a, b) => self.at(a).mul(self.at(b)),
            Step::Div(a, b) => self.at(a).div(self.at(b)),
            Step::Powi(a, n) => self.at(a).powi(n),
            Step::Powq(a, p, q) => self.at(a).powq(p, q),
            Step::Pow(a, b) => self.at(a).pow(self.at(b)),
            Step::Elementary(function, a) => self.at(a).apply(function),
            Step::Either { in_bounds: a, .. } | Step::Between { value: a, .. } => {
                self.lift(a);
                self.at(a).clone()
            }
            Step::Integral(_) => self.integral(program.opened_by(slot))?,
        };
        Ok(())
    }
}
