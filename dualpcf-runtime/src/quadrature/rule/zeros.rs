//! Proved nodes and weights, from Q(y) = Pₙ(√y) and Q′(y) at a point near each of its m zeros.
//!
//! On [0, 1], |Q| ≤ 1, so |Q⁽ᵏ⁾| ≤ Bᵏ with B = 2m² (Markov). Both a zero and its weight follow from
//! such a point with an error of the second order, so the point needs only half of the bits.

use super::guess;
use super::legendre::{Legendre, WORD};
use crate::clock::Clock;
use crate::number::{Balls, Batch, Elementary, Interval};
use rug::{Float, Integer};

/// Bits beyond the precision, which absorb the errors of fixed point.
const GUARD_BITS: u32 = 32;
/// On hardware balls the proof fails for the larger rules.
const LEAST_PRECISION: u32 = 128;

/// The positive nodes, from the greatest down, with their weights; `None` if the clock stops.
pub(super) fn positive_half(
    points: usize,
    precision: u32,
    clock: &Clock,
) -> Option<Vec<(Interval, Interval)>> {
    let (n, precision) = (points as u32, Balls::granted(precision.max(LEAST_PRECISION)));
    let log2_b = 2 * (n.ilog2() + 1) - 1;
    let legendre = Legendre::new(n, precision + WORD + GUARD_BITS);
    // The bits that are right after each of Newton's steps, from the last back.
    let reach = precision / 2 + 2 * log2_b;
    let earlier =
        |&bits: &u32| Some((bits + log2_b) / 2 + 2).filter(|&bits| bits > guess::accuracy(n));
    let steps = Vec::from_iter(std::iter::successors(Some(reach.max(guess::FRACTION)), earlier));

    let mut samples = [(); 3].map(|()| Vec::with_capacity(points / 2));
    for guess in guess::squared_zeros(n, clock)? {
        clock.stopped().is_none().then_some(())?;
        for (column, value) in samples.iter_mut().zip(sample(&legendre, guess, &steps)?) {
            column.push(value);
        }
    }
    Proof { n, precision, distance: Interval::pow2(-i64::from(reach), 64) }.zeros(&samples)
}

/// The numbers within `error` of `value`, in units of 2^-scale.
fn fixed_point(value: &Integer, error: u64, scale: u32) -> Interval {
    // With so many bits both ends are exact.
    let precision = value.significant_bits().max(64) + 1;
    let centre = Float::with_val(precision, value);
    Interval::from_floats((centre.clone() - error) >> scale, (centre + error) >> scale)
}

/// A point y to which Newton's method takes a guess, which needs no proof, then Q(y) and Q′(y).
fn sample(legendre: &Legendre, guess: i128, steps: &[u32]) -> Option<[Interval; 3]> {
    let mut scale = guess::FRACTION - WORD;
    let centre = (guess + (1 << (scale - 1))) >> scale;
    let expansion = legendre.about(centre.try_into().ok()?)?;
    let mut u = Integer::from(guess - (centre << scale));
    for &bits in steps.iter().rev() {
        let dropped = legendre.bits.saturating_sub(bits + GUARD_BITS);
        let [value, slope] = expansion.evaluate(&u, scale, dropped);
        let finer = scale.max(bits + 8 - WORD);
        u = (u << (finer - scale)) - (slope != 0).then(|| (value << finer) / slope)?;
        scale = finer;
    }
    let [value, slope] =
        (u.significant_bits() <= scale).then(|| expansion.evaluate(&u, scale, 0))?;
    Some([
        fixed_point(&((Integer::from(centre) << scale) + u), 0, scale + WORD),
        fixed_point(&value, expansion.error, legendre.bits),
        fixed_point(&slope, expansion.error, legendre.bits - WORD),
    ])
}

/// Shows that a zero is within `distance` of each point, and encloses it.
struct Proof {
    n: u32,
    precision: u32,
    distance: Interval,
}

macro_rules! on_columns {
    ($($name:ident)*) => {$(
        fn $name(a: &Balls, b: &Balls) -> Balls {
            let mut result = Balls::default();
            result.$name(a, b);
            result
        }
    )*};
}

on_columns!(add sub mul div);

impl Proof {
    fn column(&self, values: &[Interval]) -> Balls {
        let mut column = Balls::default();
        column.set(values, self.precision);
        column
    }

    /// Whether the neighbourhoods are disjoint and in [0, 1], so that m of them hold all m zeros.
    fn are_apart(&self, points: &[Interval]) -> bool {
        let (one, zero, least) =
            (Interval::int(1, 64), Interval::zero(64), self.distance.scale2(1));
        let above = [&one].into_iter().chain(points);
        above.zip(points.iter().chain([&zero])).all(|(a, b)| least.lt(&(a - b)))
    }

    fn zeros(&self, samples: &[Vec<Interval>; 3]) -> Option<Vec<(Interval, Interval)>> {
        let [y, value, slope] = samples.each_ref().map(|values| self.column(values));
        let b = Interval::int(i64::from(self.n).pow(2) / 2, 64);
        let constant = |value: Interval| self.column(&[value]);

        // Newton's operator: if -Q(y)/Q′(neighbourhood) is within the distance, it holds a zero.
        let near = self.distance.symmetric();
        let step = div(&value, &add(&slope, &constant(b.square() * &near)));
        let rows = 0..y.len();
        if !self.are_apart(&samples[0]) || !rows.clone().all(|row| near.contains(&step.get(row))) {
            return None;
        }
        let mut nodes = Balls::default();
        nodes.apply(Elementary::Sqrt, &sub(&y, &step));

        // The weight is (1 - y)/2h at the zero, where h = y (1 - y)² Q′². By Legendre's equation
        // h′ = -n(n + 1)(1 - y) Q Q′/2, which is at most 2B³ times the distance from the zero.
        let complement = sub(&constant(Interval::int(1, 64)), &y);
        let product = mul(&complement, &slope);
        let drift = constant((b.powi(3) * self.distance.square()).scale2(1).symmetric());
        let h = add(&mul(&y, &mul(&product, &product)), &drift);
        let weights = div(&add(&complement, &step), &add(&h, &h));
        Some(rows.map(|row| (nodes.get(row), weights.get(row))).collect())
    }
}
