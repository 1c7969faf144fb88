//! Unproved zeros of a Legendre polynomial, to about a hundred bits.

use crate::clock::Clock;

/// The bits after the point in a fixed-point number.
pub(super) const FRACTION: u32 = 124;
const ONE: i128 = 1 << FRACTION;

/// The bits of a squared zero that are expected to be right.
pub(super) fn accuracy(n: u32) -> u32 {
    104 - 2 * n.ilog2()
}

/// The product of fixed-point numbers below 2 in size, to a few units.
fn times(a: i128, b: i128) -> i128 {
    const HALF: u32 = FRACTION / 2;
    let halves =
        |x: i128| (i128::from((x >> HALF) as i64), i128::from(x as i64 & ((1 << HALF) - 1)));
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    a_high * b_high + ((a_high * b_low + a_low * b_high) >> HALF)
}

/// Pₙ₋₁ and Pₙ at each point, by Pₖ₊₁ = x Pₖ + k/(k + 1) (x Pₖ - Pₖ₋₁).
fn last_two<T: Copy, Step: Fn(T, T, T) -> T>(
    n: u32,
    points: &[T],
    one: T,
    step: impl Fn(u32) -> Step,
    clock: &Clock,
) -> Option<impl Iterator<Item = (T, T)>> {
    let (mut previous, mut current) = (vec![one; points.len()], points.to_vec());
    for k in 1..n {
        if k % 256 == 0 && clock.stopped().is_some() {
            return None;
        }
        let step = step(k);
        for ((previous, current), &x) in previous.iter_mut().zip(&mut current).zip(points) {
            (*previous, *current) = (*current, step(x, *previous, *current));
        }
    }
    Some(previous.into_iter().zip(current))
}

/// The squares of the positive zeros of Pₙ in fixed point, from the greatest down: Tricomi's
/// approximation, then Newton's method. `None` if the clock stops.
pub(super) fn squared_zeros(n: u32, clock: &Clock) -> Option<Vec<i128>> {
    let size = f64::from(n);
    let angle = |k| std::f64::consts::PI * (f64::from(k) + 0.75) / (size + 0.5);
    let shrink = 1.0 - (size - 1.0) / (8.0 * size.powi(3));
    let newton = |x: f64, previous: f64, current: f64| {
        current * (1.0 - x * x) / (size * (previous - x * current))
    };

    let mut zeros: Vec<f64> = (0..n / 2).map(|k| shrink * angle(k).cos()).collect();
    let rough = |k| {
        let ratio = f64::from(k) / f64::from(k + 1);
        move |x: f64, previous: f64, current: f64| x * current + ratio * (x * current - previous)
    };
    for _ in 0..4 {
        let values = last_two(n, &zeros, 1.0, rough, clock)?;
        zeros = zeros
            .iter()
            .zip(values)
            .map(|(&x, (previous, current))| x - newton(x, previous, current))
            .collect();
    }

    let (fixed, float) = (|x: f64| (x * ONE as f64) as i128, |x: i128| x as f64 / ONE as f64);
    let zeros: Vec<i128> = zeros.into_iter().map(fixed).collect();
    let fine = |k| {
        let ratio = ONE - ONE / i128::from(k + 1);
        move |x, previous, current| {
            let product = times(x, current);
            product + times(ratio, product - previous)
        }
    };
    let square = |(&x, (previous, current))| {
        let zero = x - fixed(newton(float(x), float(previous), float(current)));
        times(zero, zero)
    };
    Some(zeros.iter().zip(last_two(n, &zeros, ONE, fine, clock)?).map(square).collect())
}
