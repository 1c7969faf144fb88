//! A batch of plain intervals: slow, but at ease with wide operands and with overflow.

use crate::number::{Batch, Elementary, HARDWARE, Interval};

/// Unlike balls, these keep to the part of an operand that is inside the domain. That is sound at
/// the nodes of a panel, on which the integrand has been proved analytic.
#[derive(Clone, Default)]
pub(super) struct Intervals(Vec<Interval>);

impl Intervals {
    fn fill(&mut self, values: impl Iterator<Item = Interval>) {
        self.0.clear();
        self.0.extend(values);
    }

    fn zip(&mut self, a: &Self, b: &Self, operation: impl Fn(&Interval, &Interval) -> Interval) {
        let pairs = a.0.iter().cycle().zip(b.0.iter().cycle());
        self.fill(pairs.take(a.len().max(b.len())).map(|(a, b)| operation(a, b)));
    }
}

impl Batch for Intervals {
    fn granted(precision: u32) -> u32 {
        precision.max(HARDWARE)
    }

    fn set(&mut self, values: &[Interval], precision: u32) {
        self.fill(values.iter().map(|value| value.rounded(precision)));
    }

    fn append(&mut self, a: &Self) {
        self.0.extend_from_slice(&a.0);
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn get(&self, row: usize) -> Interval {
        self.0[row].clone()
    }

    fn neg(&mut self, a: &Self) {
        self.fill(a.0.iter().map(|a| -a));
    }

    fn add(&mut self, a: &Self, b: &Self) {
        self.zip(a, b, |a, b| a + b);
    }

    fn sub(&mut self, a: &Self, b: &Self) {
        self.zip(a, b, |a, b| a - b);
    }

    fn mul(&mut self, a: &Self, b: &Self) {
        self.zip(a, b, |a, b| a * b);
    }

    fn div(&mut self, a: &Self, b: &Self) {
        self.zip(a, b, |a, b| a / b);
    }

    fn square(&mut self, a: &Self) {
        self.fill(a.0.iter().map(Interval::square));
    }

    fn powq(&mut self, a: &Self, p: i32, q: u32) {
        self.fill(a.0.iter().map(|a| a.powq(p, q)));
    }

    fn apply(&mut self, function: Elementary, a: &Self) {
        self.fill(a.0.iter().map(|a| a.apply(function)));
    }

    fn sin_cos(&mut self, cos: &mut Self, a: &Self) {
        (self.0, cos.0) = a.0.iter().map(Interval::sin_cos).unzip();
    }

    fn slice(&mut self, a: &Self, rows: std::ops::Range<usize>) {
        self.fill(a.0[rows].iter().cloned());
    }

    fn tile(&mut self, a: &Self, times: usize) {
        self.fill(a.0.iter().cycle().take(times * a.len()).cloned());
    }

    fn repeat(&mut self, a: &Self, times: usize) {
        self.fill(a.0.iter().flat_map(|a| std::iter::repeat_n(a.clone(), times)));
    }

    fn reduce(&mut self, a: &Self, weights: &Self) {
        let rows = a.len() / weights.len();
        self.fill(
            (0..rows).map(|row| Interval::dot(a.0[row..].iter().step_by(rows).zip(&weights.0))),
        );
    }

    fn dot(&self, start: usize, weights: &Self) -> Interval {
        Interval::dot(self.0[start..].iter().zip(&weights.0))
    }
}
