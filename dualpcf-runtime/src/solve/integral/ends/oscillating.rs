//! The tail of a wave that decays slowly, by repeated integration by parts.
//!
//! With B₀ = A/φ′ and Bₖ₊₁ = Bₖ′/φ′, all of which tend to 0, the integral of A exp(iφ) over [Y, ∞) is
//! exp(iφ(Y)) Σ iᵏ⁺¹ Bₖ(Y) over k < n, to within ∫ |Bₙ₋₁′|. In a wave's local form
//! Bₙ₋₁′ = β m/Mⁿ, where β comes from the same recurrence on Taylor series in h, for all y ≥ Y at once.

use super::near::End;
use crate::graph::asymptotic::{Local, Term, Wave};
use crate::graph::{Id, Var};
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::evaluator::{Solver, Value};
use crate::solve::local;

/// The steps by parts for each bit that is wanted. More steps let the tail begin sooner.
const STEPS_PER_BIT: f64 = 0.4;
const LEAST_STEPS: usize = 6;
/// Up to this many steps the factorials in β are hardware numbers.
const HARDWARE_STEPS: usize = 100;
/// The ratio between the cut-offs that are tried, and the most radians before one.
const STRIDE: f64 = 1.375;
const MOST_RADIANS: f64 = 1e7;

/// B₀, …, Bₙ₋₁ and Bₙ₋₁′ at the base of two series of length n + 1.
fn by_parts(
    solver: &Solver,
    amplitude: Series,
    rate: &Series,
) -> Option<(Vec<Interval>, Interval)> {
    let (mut values, mut rest) = (Vec::new(), amplitude);
    while rest.len() > 1 {
        solver.graph.stopped().is_none().then_some(())?;
        let next = &rest / rate;
        values.push(next.coefficient(0));
        rest = next.derivative();
    }
    let last = rest.coefficient(0);
    (last.is_bounded() && values.iter().all(Interval::is_bounded)).then_some((values, last))
}

fn series(solver: &mut Solver, id: Id, var: Var, at: &Interval, steps: usize) -> Series {
    let line = Series::line(at.clone(), Interval::int(1, at.precision()), steps + 1);
    local::series(solver, id, var, line)
}

/// A function beyond a cut-off in y: the integral of its waves, and the rest of it.
pub(super) struct WaveTails {
    pub(super) cut: f64,
    pub(super) sum: Value,
    pub(super) steady: Id,
}

impl End<'_> {
    /// Takes apart the source, which has been expanded as `term`. The integrals of its waves then
    /// converge uniformly under the present bindings.
    pub(super) fn wave_tails(&mut self, term: &Term, tolerance: f64) -> Option<WaveTails> {
        let all = self.waves()?;
        let (start, mut status) = self.start_of(term.unit, 0)?;
        let (mut steady, mut waves, mut rests) = (Id::ZERO, Vec::new(), Vec::new());
        for wave in all {
            if wave.phase == Id::ZERO {
                steady = self.solver().graph.add(steady, wave.amplitude);
            } else {
                let (wave, terms) = self.without_exponentials(wave)?;
                waves.extend((wave.amplitude != Id::ZERO).then_some(wave));
                rests.extend(terms);
            }
        }
        let count = Some(waves.len() + rests.len()).filter(|&count| count > 0)?;
        let (share, mut cut) = (tolerance - (count as f64).log2(), (start as f64).exp2());
        let mut sum = self.solver().int(0);
        // The bound on a rest is symmetric, and so holds beyond any greater cut-off too.
        for rest in rests {
            let (own, tail) = self.tail(&rest, 0, cut, share)?;
            (cut, sum, status) = (cut.max(own), sum + tail.range, status.and(tail.status));
        }
        // All waves share the greatest cut-off, so one that was found before it is found again.
        let mut tails = Vec::new();
        while tails.len() < waves.len() {
            let (own, tail) = self.wave_tail(waves[tails.len()], cut, share)?;
            if own > cut && !tails.is_empty() {
                tails.clear();
            } else {
                tails.push(tail);
            }
            cut = own;
        }
        let sum = tails.iter().fold(Value { range: sum, status }, |sum, tail| sum.plus(tail));
        Some(WaveTails { cut, sum, steady })
    }

    /// A cut-off Y ≥ `least` and the integral of a wave beyond it.
    fn wave_tail(&mut self, wave: Wave, least: f64, tolerance: f64) -> Option<(f64, Value)> {
        let (local, y) = (self.local(wave)?, self.y);
        let (start, status) = self.start_of(local.check, 0)?;
        let solver = self.solver();
        let slope = solver.graph.slope(wave.phase, y);
        let mut cut = least.max((start as f64).exp2());
        let size =
            solver.evaluate_on(wave.amplitude, y, &Interval::hardware(2.0 * cut, 3.0 * cut)).range;
        let bits = (size.log2_magnitude().clamp(-f64::MAX, f64::MAX) - tolerance)
            .clamp(0.0, solver.precision().into());
        let steps = LEAST_STEPS + (STEPS_PER_BIT * bits) as usize;
        let remainder = self.remainder(&local, steps);
        let mass = self.tail_bound(&remainder, 1)?;
        let error = loop {
            let at = Interval::hardware(cut, cut);
            let radians =
                (self.solver().evaluate_on(slope, y, &at).range * &at).log2_magnitude().exp2();
            if radians > MOST_RADIANS || cut > f64::MAX.sqrt() {
                return None;
            }
            // The terms fall only while their number is below that of the radians so far.
            let error = (radians > steps as f64)
                .then(|| self.wave_error(&local, mass, &at, steps))
                .flatten();
            match error {
                Some(error) if error.log2_width() <= tolerance => break error,
                _ => cut = super::near::short(cut * STRIDE),
            }
            self.solver().graph.stopped().is_none().then_some(())?;
        };
        let solver = self.solver();
        let at = Interval::hardware(cut, cut).rounded(solver.precision());
        let [amplitude, rate] = [wave.amplitude, slope].map(|id| series(solver, id, y, &at, steps));
        let (values, _) = by_parts(solver, amplitude, &rate)?;
        let (sin, cos) = solver.evaluate_on(wave.phase, y, &at).proved_range()?.sin_cos();
        let turned = [cos.clone(), -&sin, -cos, sin];
        let terms = values.iter().zip(wave.quarters + 1..);
        let range = terms
            .fold(error, |sum, (value, turns)| sum + value * &turned[turns.rem_euclid(4) as usize]);
        Some((cut, Value { range, status }))
    }

    /// ±∫ |Bₙ₋₁′| over [`cut`, ∞), where `mass` bounds the tail of m/Mⁿ in y₁.
    fn wave_error(
        &mut self,
        local: &Local,
        mass: Id,
        cut: &Interval,
        steps: usize,
    ) -> Option<Interval> {
        let y = self.y;
        let solver = self.solver();
        let precision = if steps <= HARDWARE_STEPS { HARDWARE } else { solver.precision() };
        let factor = solver.with_binding(y, cut.above(), |solver| {
            let zero = Interval::zero(precision);
            let [amplitude, rate] =
                [local.amplitude, local.rate].map(|id| series(solver, id, local.h, &zero, steps));
            by_parts(solver, amplitude, &rate)
        })?;
        let mass = self.mass_past(mass, 1, cut).proved_range()?;
        Some((factor.1 * mass).symmetric()).filter(Interval::is_bounded)
    }
}
