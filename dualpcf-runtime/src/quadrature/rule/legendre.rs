//! Proved zeros of a Legendre polynomial of even degree n = 2m, and their weights.
//!
//! Pₙ(x) = Q(y) with y = x². On [0, 1], |Q| ≤ 1, so |Q⁽ᵏ⁾| ≤ Bᵏ with B = 2m² (Markov).

use crate::clock::Clock;
use crate::number::{Elementary, Interval};
use rug::{Assign, Float, Integer};

/// 2ⁿ Q, whose coefficients are integers, evaluated in fixed point.
struct Polynomial {
    n: u32,
    /// From the highest power down.
    coefficients: Vec<Integer>,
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
            value: Integer::new(),
            slope: Integer::new(),
            product: Integer::new(),
        }
    }

    /// Sets `value` and `slope` to Q and Q′ at y/2^scale in [0, 1], in units of 2^-bits, for `bits`
    /// ≥ n. Each truncation errs by less than a unit and is never magnified, so `value` errs by at
    /// most m units and `slope` by at most m + m².
    fn evaluate(&mut self, y: &Integer, scale: u32, bits: u32) {
        self.value.assign(0);
        self.slope.assign(0);
        for coefficient in &self.coefficients {
            self.product.assign(&self.slope * y);
            self.slope.assign(&self.product >> scale);
            self.slope += &self.value;
            self.product.assign(&self.value * y);
            self.value.assign(&self.product >> scale);
            self.product.assign(coefficient << (bits - self.n));
            self.value += &self.product;
        }
    }

    /// A Newton step from y/2^scale, in units of 2^-finer.
    fn improved(&mut self, y: &Integer, scale: u32, finer: u32) -> Integer {
        self.evaluate(y, scale, (finer + 32).max(self.n));
        Integer::from(y << (finer - scale)) - Integer::from(&self.value << finer) / &self.slope
    }

    /// The node and the weight of a zero close to y/2^scale, if one can be proved to be there.
    fn enclose(&mut self, y: &Integer, scale: u32, precision: u32) -> Option<(Interval, Interval)> {
        let bits = (precision + 32).max(self.n);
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

/// Approximately the squares of the positive zeros, from the greatest down.
fn guesses(n: u32, clock: &Clock) -> Option<Vec<f64>> {
    let size = f64::from(n);
    let angle = |k| std::f64::consts::PI * (f64::from(k) + 0.75) / (size + 0.5);
    let shrink = 1.0 - (size - 1.0) / (8.0 * size.powi(3));
    let mut zeros: Vec<f64> = (0..n / 2).map(|k| shrink * angle(k).cos()).collect();
    for _ in 0..4 {
        let (mut previous, mut current) = (vec![1.0; zeros.len()], zeros.clone());
        for k in 1..n {
            if k % 256 == 0 && clock.stopped().is_some() {
                return None;
            }
            let ratio = f64::from(k) / f64::from(k + 1);
            for ((previous, current), x) in previous.iter_mut().zip(&mut current).zip(&zeros) {
                (*previous, *current) =
                    (*current, x * *current + ratio * (x * *current - *previous));
            }
        }
        for ((x, previous), current) in zeros.iter_mut().zip(previous).zip(current) {
            *x -= current * (1.0 - *x * *x) / (size * (previous - *x * current));
        }
    }
    Some(zeros.into_iter().map(|x| x * x).collect())
}

/// The positive nodes, from the greatest down, with their weights; `None` if the clock stops.
pub(super) fn positive_half(
    points: usize,
    precision: u32,
    clock: &Clock,
) -> Option<Vec<(Interval, Interval)>> {
    const GUESS_BITS: u32 = 50;
    let n = points as u32;
    let size = n.ilog2() + 1;
    let mut polynomial = Polynomial::new(n);
    let mut half: Vec<(Interval, Interval)> = Vec::with_capacity(points / 2);
    for guess in guesses(n, clock)? {
        let (mut y, mut scale) =
            (Integer::from((guess * (1u64 << GUESS_BITS) as f64) as u64), GUESS_BITS);
        // The remainder B³ r² must be negligible.
        let mut needed = precision / 2 + 3 * size + 4;
        loop {
            if clock.stopped().is_some() {
                return None;
            }
            if scale < needed {
                let finer = (2 * scale - 2 * size).min(needed);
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
