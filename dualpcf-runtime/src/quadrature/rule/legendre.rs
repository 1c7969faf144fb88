//! Proved zeros of a Legendre polynomial of even degree n = 2m, and their weights.
//!
//! Pₙ(x) = Q(y) with y = x². On [0, 1], |Q| ≤ 1, so |Q⁽ᵏ⁾| ≤ Bᵏ with B = 2m² (Markov).

use super::guess;
use crate::clock::Clock;
use crate::number::{Elementary, Interval};
use rug::{Assign, Float, Integer};
use rustc_hash::FxHashMap;

/// 2ⁿ Q, whose coefficients are integers, evaluated in fixed point.
struct Polynomial {
    n: u32,
    /// From the highest power down.
    coefficients: Vec<Integer>,
    /// The coefficients of Q, by the number of bits in their fractions.
    shifted: FxHashMap<u32, Vec<Integer>>,
    value: Integer,
    slope: Integer,
    product: Integer,
}

impl Polynomial {
    /// The coefficient of y^(m - k) is (-1)ᵏ C(n, k) C(2n - 2k, n).
    fn new(n: u32) -> Self {
        let mut coefficients = vec![Integer::from(Integer::binomial_u(2 * n, n))];
        for k in 0..u64::from(n / 2) {
            let n = u64::from(n);
            let next = Integer::from(&coefficients[k as usize] * ((n - 2 * k) * (n - 2 * k - 1)));
            coefficients.push(-next / (2 * (k + 1) * (2 * n - 2 * k - 1)));
        }
        Self {
            n,
            coefficients,
            shifted: FxHashMap::default(),
            value: Integer::new(),
            slope: Integer::new(),
            product: Integer::new(),
        }
    }

    /// Sets `value` and `slope` to Q and Q′ at y/2^scale in [0, 1], in units of 2^-bits, for `bits`
    /// ≥ n. Each truncation errs by less than a unit and is never magnified, so `value` errs by at
    /// most m units and `slope` by at most m + m².
    fn evaluate(&mut self, y: &Integer, scale: u32, bits: u32) {
        let Self { n, coefficients, shifted, value, slope, product } = self;
        let shift = |coefficient| Integer::from(coefficient << (bits - *n));
        let coefficients =
            shifted.entry(bits).or_insert_with(|| coefficients.iter().map(shift).collect());
        value.assign(0);
        slope.assign(0);
        for coefficient in coefficients.iter() {
            product.assign(&*slope * y);
            slope.assign(&*product >> scale);
            *slope += &*value;
            product.assign(&*value * y);
            value.assign(&*product >> scale);
            *value += coefficient;
        }
    }

    /// A step of third order from y/2^scale, in units of 2^-finer. It needs no proof.
    fn improved(&mut self, y: &Integer, scale: u32, finer: u32) -> Integer {
        self.evaluate(y, scale, (finer + 16).max(self.n));
        let precision = finer - scale + 32;
        let (from, n) = (Float::with_val(precision, y) >> scale, u64::from(self.n));
        let newton =
            -Float::with_val(precision, &self.value) / Float::with_val(precision, &self.slope);
        // Q″/2Q′, by Legendre's equation.
        let bend = (from.clone() * 6u32 - 2u32 + newton.clone() * (n * (n + 1)))
            / ((1u32 - from.clone()) * from * 8u32);
        let step = (1u32 - bend * &newton) * newton << finer;
        Integer::from(y << (finer - scale)) + step.to_integer().unwrap_or_default()
    }

    /// The node and the weight of a zero close to y/2^scale, if one can be proved to be there.
    fn enclose(&mut self, y: &Integer, scale: u32, precision: u32) -> Option<(Interval, Interval)> {
        let bits = (precision + 8).max(self.n);
        self.evaluate(y, scale, bits);
        let (n, m) = (i64::from(self.n), i64::from(self.n / 2));
        let fixed = |value: &Integer, error: i64, scale: u32| {
            let end =
                |end: Integer| Float::with_val(end.significant_bits().max(precision), end) >> scale;
            Interval::from_floats(end((value - error).into()), end((value + error).into()))
                .rounded(precision)
        };
        let (y, q, d) =
            (fixed(y, 0, scale), fixed(&self.value, m, bits), fixed(&self.slope, m + m * m, bits));
        let (one, b) = (Interval::int(1, precision), 2 * m * m);

        // Within r = 2|q/d| of y, Q′ differs from d by at most B² r. If that is below |d|/2, and
        // the neighbourhood is inside [0, 1], then Q has a zero y + δ in it.
        let r = (&q / &d).scale2(1).magnitude();
        let drift = r.mul_int(b).mul_int(b);
        if !(drift.scale2(1).lt(&d.abs()) && r.lt(&y) && (&y + &r).lt(&one)) {
            return None;
        }
        // By Taylor's theorem, q + dδ is within B² r²/2 of 0, and Q′(y + δ) within B³ r²/2 of
        // d + Q″ δ. Legendre's equation gives 4y(1 - y) Q″ = (6y - 2) Q′ - n(n + 1) Q.
        let remainder = (drift * r).symmetric();
        let delta = -(&q + &remainder) / &d;
        let bend = (y.mul_int(6) - one.scale2(1)) * &d - q.mul_int(n * (n + 1));
        let slope = d + bend / (&y * (&one - &y)).scale2(2) * &delta + remainder.mul_int(b);
        let zero = y + delta;
        // The weight is 2/((1 - x²) Pₙ′(x)²), and Pₙ′(x)² = 4y Q′(y)².
        let weight = (&zero * (one - &zero) * slope.square()).scale2(1).recip();
        Some((zero.apply(Elementary::Sqrt), weight))
    }
}

/// The positive nodes, from the greatest down, with their weights; `None` if the clock stops.
pub(super) fn positive_half(
    points: usize,
    precision: u32,
    clock: &Clock,
) -> Option<Vec<(Interval, Interval)>> {
    let n = points as u32;
    let size = n.ilog2() + 1;
    let mut polynomial = Polynomial::new(n);
    let mut half: Vec<(Interval, Interval)> = Vec::with_capacity(points / 2);
    for guess in guess::squared_zeros(n, clock)? {
        let mut scale = guess::accuracy(n);
        let mut y = Integer::from(guess >> (guess::FRACTION - scale));
        // The remainder B³ r² must be negligible.
        let mut needed = precision / 2 + 3 * size + 4;
        loop {
            if clock.stopped().is_some() {
                return None;
            }
            if scale < needed {
                let finer = (3 * scale - 4 * size).min(needed);
                (y, scale) = (polynomial.improved(&y, scale, finer), finer);
            } else if let Some(found) = polynomial.enclose(&y, scale, precision + 2 * size + 8)
                // Q has m zeros, so m disjoint enclosures hold them all.
                && half.last().is_none_or(|(last, _)| found.0.lt(last))
            {
                half.push(found);
                break;
            } else {
                needed += needed / 2;
            }
        }
    }
    Some(half)
}
