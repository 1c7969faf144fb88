//! Proved nodes and weights, from one evaluation of Q(y) = Pₙ(√y) near each of its m zeros.
//!
//! On [0, 1], |Q| ≤ 1, so |Q⁽ᵏ⁾| ≤ Bᵏ with B = 2m² (Markov).

use super::guess;
use super::legendre::{Legendre, fixed_point};
use crate::clock::Clock;
use crate::number::{Balls, Batch, Elementary, Interval};
use rug::Integer;

/// The greatest order of Taylor polynomial that is cheaper than a better guess.
const MOST_TERMS: u32 = 10;
/// The most bits in the zeros that are proved together, between two looks at the clock.
const BATCH_BITS: u32 = 1 << 15;

/// The positive nodes, from the greatest down, with their weights; `None` if the clock stops.
pub(super) fn positive_half(
    points: usize,
    precision: u32,
    clock: &Clock,
) -> Option<Vec<(Interval, Interval)>> {
    let (n, precision) = (points as u32, Balls::granted(precision));
    let log2_b = 2 * (n.ilog2() + 1) - 1;
    let mut scale = guess::accuracy(n);
    let shorten = |guess: i128| Integer::from(guess >> (guess::FRACTION - scale));
    let mut guesses: Vec<Integer> =
        guess::squared_zeros(n, clock)?.into_iter().map(shorten).collect();
    loop {
        let terms = (precision + log2_b).div_ceil(scale - 3 - log2_b);
        let proof = Proof { n, precision, scale, terms, clock };
        if terms <= MOST_TERMS && proof.are_apart(&guesses) {
            let mut legendre = Legendre::new(n, precision + 2 * log2_b);
            let batches = guesses.chunks(BATCH_BITS.div_ceil(precision) as usize);
            let half: Option<Vec<_>> =
                batches.map(|guesses| proof.zeros(&mut legendre, guesses)).collect();
            if let Some(half) = half {
                return Some(half.concat());
            }
        }
        in_time(clock)?;
        let finer = 3 * scale - 2 * log2_b;
        let mut legendre = Legendre::new(n, finer + 16);
        for guess in &mut guesses {
            in_time(clock)?;
            *guess = legendre.improved(guess, scale, finer);
        }
        scale = finer;
    }
}

fn in_time(clock: &Clock) -> Option<()> {
    clock.stopped().is_none().then_some(())
}

/// Shows that a zero is within r = 8 units of a guess, whose unit is 2^-scale, and encloses it.
struct Proof<'c> {
    n: u32,
    precision: u32,
    scale: u32,
    /// The degree of the Taylor polynomials.
    terms: u32,
    clock: &'c Clock,
}

fn column(operation: fn(&mut Balls, &Balls, &Balls), a: &Balls, b: &Balls) -> Balls {
    let mut result = Balls::default();
    operation(&mut result, a, b);
    result
}

fn add(a: &Balls, b: &Balls) -> Balls {
    column(Balls::add, a, b)
}

fn sub(a: &Balls, b: &Balls) -> Balls {
    column(Balls::sub, a, b)
}

fn mul(a: &Balls, b: &Balls) -> Balls {
    column(Balls::mul, a, b)
}

fn div(a: &Balls, b: &Balls) -> Balls {
    column(Balls::div, a, b)
}

impl Proof<'_> {
    /// Whether the neighbourhoods are disjoint and in [0, 1], so that m of them hold all m zeros.
    fn are_apart(&self, guesses: &[Integer]) -> bool {
        let (one, zero) = (Integer::from(1) << self.scale, Integer::new());
        let above = [&one].into_iter().chain(guesses);
        above.zip(guesses.iter().chain([&zero])).all(|(a, b)| Integer::from(a - b) > 16)
    }

    fn balls(&self, values: &[Interval]) -> Balls {
        let mut balls = Balls::default();
        balls.set(values, self.precision);
        balls
    }

    fn int(&self, value: i64) -> Balls {
        self.balls(&[Interval::int(value, 64)])
    }

    /// Extends Q(y), Q′(y) to the Taylor coefficients at y, by Legendre's equation
    /// 4y(1 - y) Q″ + (2 - 6y) Q′ + n(n + 1) Q = 0.
    fn coefficients(&self, y: &Balls, first: [Balls; 2]) -> Option<Vec<Balls>> {
        let n = i64::from(self.n);
        let inverse = div(&self.int(1), &mul(y, &sub(&self.int(1), y)));
        let mut c = Vec::from(first);
        for k in 0..i64::from(self.terms) - 1 {
            in_time(self.clock)?;
            let near =
                sub(&mul(y, &self.int((8 * k + 6) * (k + 1))), &self.int((4 * k + 2) * (k + 1)));
            let far = self.int(n * (n + 1) - 2 * k * (2 * k + 1));
            let sum = sub(&mul(&near, &c[k as usize + 1]), &mul(&far, &c[k as usize]));
            c.push(div(&mul(&sum, &inverse), &self.int(4 * (k + 1) * (k + 2))));
        }
        Some(c)
    }

    /// Fails if the proof does, or if the clock stops.
    fn zeros(
        &self,
        legendre: &mut Legendre,
        guesses: &[Integer],
    ) -> Option<Vec<(Interval, Interval)>> {
        let Self { n, scale, terms, .. } = *self;
        in_time(self.clock)?;
        let y = self.balls(&guesses.iter().map(|y| fixed_point(y, 0, scale)).collect::<Vec<_>>());
        let (values, slopes): (Vec<_>, Vec<_>) =
            guesses.iter().map(|y| legendre.enclose(y, scale)).unzip();
        let c = self.coefficients(&y, [self.balls(&values), self.balls(&slopes)])?;

        // For |δ| ≤ r, the Taylor polynomial of degree K errs by at most (Br)^(K + 1), and its
        // derivative by at most B (Br)^K.
        let (r, b) = (Interval::pow2(3 - i64::from(scale), 64), i64::from(n) * i64::from(n) / 2);
        let tail = r.mul_int(b).powi(terms as i32).mul_int(b).symmetric();
        let constant = add(&c[0], &self.balls(&[&tail * &r]));
        let over_slope = div(&self.int(-1), &c[1]);
        // The zeros are the fixed points of δ ↦ δ - Q(y + δ)/Q′(y). If that maps [-r, r] into
        // itself it has one there, which stays in each image.
        let mut delta = self.balls(&[r.symmetric()]);
        // tails[k] encloses (cₖ + cₖ₊₁ δ + …) δ. Each round gains as many bits as a term loses, so
        // one more of the last tails is then good enough as it is.
        let mut tails = vec![self.int(0); c.len() + 1];
        for round in 0..terms as usize {
            in_time(self.clock)?;
            for k in (2..c.len().min(c.len() + 1 - round)).rev() {
                tails[k] = mul(&add(&tails[k + 1], &c[k]), &delta);
            }
            delta = mul(&add(&constant, &mul(&tails[2], &delta)), &over_slope);
            if round == 0 && !(0..delta.len()).all(|row| r.symmetric().contains(&delta.get(row))) {
                return None;
            }
        }
        let derivative =
            |sum: Balls, k: usize| add(&mul(&sum, &delta), &mul(&c[k], &self.int(k as i64)));
        let slope = add(&(1..c.len()).rev().fold(self.int(0), derivative), &self.balls(&[tail]));

        // The weight is 2/((1 - x²) Pₙ′(x)²), and Pₙ′(x)² = 4y Q′(y)².
        let (zero, complement) = (add(&y, &delta), sub(&sub(&self.int(1), &y), &delta));
        let half = self.balls(&[Interval::hardware(0.5, 0.5)]);
        let weights = div(&half, &mul(&mul(&zero, &complement), &mul(&slope, &slope)));
        let mut nodes = Balls::default();
        nodes.apply(Elementary::Sqrt, &zero);
        Some((0..guesses.len()).map(|row| (nodes.get(row), weights.get(row))).collect())
    }
}
