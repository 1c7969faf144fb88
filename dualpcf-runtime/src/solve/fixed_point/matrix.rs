//! Sparse interval matrices, and approximate solutions of linear systems. The latter prove nothing.

use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};

/// log₂ of the condition number past which hardware factors give too few digits to work with.
const ILL_CONDITIONED: f64 = 34.0;

/// A matrix of up to this order is factored at the working precision if that is above the next,
/// since Newton's method then doubles the digits at each step instead of adding fifteen.
const SMALL: usize = 16;
const LONG_PRECISION: u32 = 512;

/// The entries of each row that may not be 0, with their columns.
pub(in crate::solve) type Rows = Vec<Vec<(usize, Interval)>>;

pub(in crate::solve) fn times(row: &[(usize, Interval)], vector: &[Interval]) -> Interval {
    Interval::dot(row.iter().map(|(column, entry)| (entry, &vector[*column])))
}

/// log₂ of the largest size in a vector.
pub(in crate::solve) fn log2_norm(vector: &[Interval]) -> f64 {
    vector.iter().map(Interval::log2_magnitude).fold(f64::NEG_INFINITY, f64::max)
}

/// About log₂ of the largest size in a vector, or 0 if that is not finite.
pub(super) fn scale(vector: &[Interval]) -> i32 {
    Some(log2_norm(vector)).filter(|norm| norm.is_finite()).map_or(0, |norm| norm as i32)
}

/// An entry of the identity matrix.
pub(in crate::solve) fn identity(row: usize, column: usize) -> Interval {
    Interval::int((row == column).into(), HARDWARE)
}

/// A number for Gaussian elimination.
pub(in crate::solve) trait Scalar: Clone {
    /// Grows with the absolute value, and is 0 only at 0.
    fn size(&self) -> f64;
    fn over(&self, divisor: &Self) -> Self;
    fn subtract_product(&mut self, a: &Self, b: &Self);
}

impl Scalar for f64 {
    fn size(&self) -> f64 {
        self.abs()
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn subtract_product(&mut self, a: &Self, b: &Self) {
        *self -= a * b;
    }
}

impl Scalar for Interval {
    fn size(&self) -> f64 {
        (self.log2_magnitude() / 1e7).exp()
    }

    fn over(&self, divisor: &Self) -> Self {
        (self / divisor).midpoint()
    }

    fn subtract_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *self = (&*self - &(a * b)).midpoint();
        }
    }
}

/// An LU factorisation with partial pivoting. Zeros are skipped, so a band costs little.
pub(in crate::solve) struct Lu<T> {
    /// Each row's place in the matrix, and its entries in L and U that are not 0.
    order: Vec<usize>,
    lower: Vec<Vec<(usize, T)>>,
    upper: Vec<Vec<(usize, T)>>,
    pivots: Vec<T>,
}

impl<T: Scalar> Lu<T> {
    pub(in crate::solve) fn new(mut rows: Vec<Vec<T>>, clock: &Clock) -> Option<Self> {
        let count = rows.len();
        let (mut order, mut lower) = (Vec::from_iter(0..count), vec![Vec::new(); count]);
        let (mut upper, mut pivots) = (Vec::new(), Vec::new());
        for k in 0..count {
            let best =
                (k..count).max_by(|&a, &b| rows[a][k].size().total_cmp(&rows[b][k].size()))?;
            let size = rows[best][k].size();
            if size == 0.0 || !size.is_finite() || k % 8 == 7 && clock.stopped().is_some() {
                return None;
            }
            rows.swap(k, best);
            order.swap(k, best);
            lower.swap(k, best);
            let mut rest = std::mem::take(&mut rows[k]).into_iter().enumerate().skip(k);
            let (_, pivot) = rest.next()?;
            let rest: Vec<_> = rest.filter(|(_, entry)| entry.size() != 0.0).collect();
            for (row, factors) in rows.iter_mut().zip(&mut lower).skip(k + 1) {
                if row[k].size() != 0.0 {
                    let factor = row[k].over(&pivot);
                    rest.iter().for_each(|(j, entry)| row[*j].subtract_product(&factor, entry));
                    factors.push((k, factor));
                }
            }
            upper.push(rest);
            pivots.push(pivot);
        }
        Some(Self { order, lower, upper, pivots })
    }

    pub(in crate::solve) fn solve(&self, right: &[T]) -> Vec<T> {
        let mut x: Vec<T> = self.order.iter().map(|&row| right[row].clone()).collect();
        let reduced = |x: &[T], k: usize, row: &[(usize, T)]| {
            let mut sum = x[k].clone();
            row.iter().for_each(|(j, entry)| sum.subtract_product(entry, &x[*j]));
            sum
        };
        for k in 0..x.len() {
            x[k] = reduced(&x, k, &self.lower[k]);
        }
        for k in (0..x.len()).rev() {
            x[k] = reduced(&x, k, &self.upper[k]).over(&self.pivots[k]);
        }
        x
    }
}

/// An approximate inverse of a matrix's midpoint, at the least precision that will do.
pub(in crate::solve) enum Inverse {
    Hardware(Lu<f64>),
    Long(Lu<Interval>),
}

impl Inverse {
    pub(in crate::solve) fn new(rows: &Rows, precision: u32, clock: &Clock) -> Option<Self> {
        fn dense<T: Clone>(rows: &Rows, zero: T, of: impl Fn(&Interval) -> T) -> Vec<Vec<T>> {
            let mut dense = vec![vec![zero; rows.len()]; rows.len()];
            for (dense, row) in dense.iter_mut().zip(rows) {
                row.iter().for_each(|(column, entry)| dense[*column] = of(entry));
            }
            dense
        }
        let entries = || rows.iter().flatten().map(|(_, entry)| entry);
        if !entries().all(Interval::is_bounded) {
            return None;
        }
        let largest = entries().map(Interval::log2_magnitude).fold(f64::NEG_INFINITY, f64::max);
        let is_enough = |lu: &Lu<f64>| {
            let probe: Vec<f64> = (0..rows.len()).map(|k| 1.0 + (k as f64).sin() / 2.0).collect();
            let is_tame = |x: &f64| x.abs().log2() + largest < ILL_CONDITIONED;
            let is_long = rows.len() <= SMALL && precision > LONG_PRECISION;
            !is_long && lu.solve(&probe).iter().all(is_tame)
        };
        match Lu::new(dense(rows, 0.0, Interval::approx), clock) {
            lu if precision == HARDWARE || lu.as_ref().is_some_and(is_enough) => {
                lu.map(Self::Hardware)
            }
            _ => {
                let middle = |entry: &Interval| entry.rounded(precision).midpoint();
                Lu::new(dense(rows, Interval::zero(precision), middle), clock).map(Self::Long)
            }
        }
    }

    /// Points near the solution for the midpoint of `right`, in its precision if that is greater.
    pub(in crate::solve) fn apply(&self, right: &[Interval]) -> Option<Vec<Interval>> {
        let right: Vec<_> = right.iter().map(Interval::midpoint).collect();
        let lu = match self {
            Self::Long(lu) => return Some(lu.solve(&right)),
            Self::Hardware(lu) => lu,
        };
        let shift = scale(&right);
        let scaled: Vec<f64> = right.iter().map(|entry| entry.scale2(-shift).approx()).collect();
        let point = |(x, like): (f64, &Interval)| {
            let x = x.is_finite().then(|| Interval::hardware(x, x))?;
            Some(x.rounded(like.precision()).scale2(shift).midpoint())
        };
        lu.solve(&scaled).into_iter().zip(&right).map(point).collect()
    }
}

/// A point matrix C near the inverse of A = `matrix`, and an enclosure of C·A. Both are dense.
pub(in crate::solve) fn preconditioned(
    matrix: &Rows,
    precision: u32,
    clock: &Clock,
) -> Option<(Rows, Rows)> {
    let (inverse, count) = (Inverse::new(matrix, precision, clock)?, matrix.len());
    let precision = if let Inverse::Long(_) = inverse { precision } else { HARDWARE };
    let mut columns: Rows = vec![Vec::new(); count];
    for (i, row) in matrix.iter().enumerate() {
        row.iter().for_each(|(j, entry)| columns[*j].push((i, entry.rounded(precision))));
    }
    let mut rows = vec![Vec::with_capacity(count); count];
    for j in 0..count {
        let unit: Vec<_> = (0..count).map(|i| identity(i, j)).collect();
        rows.iter_mut().zip(inverse.apply(&unit)?).for_each(|(row, entry)| row.push(entry));
    }
    let both = |row: Vec<Interval>| {
        clock.stopped().is_none().then_some(())?;
        let product = columns.iter().map(|column| times(column, &row)).enumerate().collect();
        Some((row.into_iter().enumerate().collect(), product))
    };
    rows.into_iter().map(both).collect()
}
