//! The bound T on how an operator changes, and the search for weights with T(w) < w. The letters are
//! those of [`stability`](super::stability).

use super::chebyshev::{Domain, RAISE, TINY, upper};
use super::walk::Entry;
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use crate::solve::fixed_point::matrix::{Inverse, Rows, product};
use std::ops::RangeInclusive;

/// Weights are sought by this many steps of w ← 1 + GROWTH·T(w).
const ITERATIONS: usize = 256;
const GROWTH: f64 = 1.0 + 1.0 / 1024.0;

/// The terms that are not means: how much the largest value on some cells counts at most.
type Values = Vec<(RangeInclusive<usize>, f64)>;

/// The cells that meet the part of `at` that is in the domain.
pub(super) fn cells_at(domain: &Domain, at: &Interval, count: usize) -> RangeInclusive<usize> {
    let place =
        (domain.coordinate(at) + Interval::int(1, HARDWARE)).mul_int(count as i64).scale2(-1);
    let (lo, hi) = place.to_f64s();
    let first = (lo as usize).min(count - 1);
    first..=((hi.ceil() - 1.0) as usize).clamp(first, count - 1)
}

/// G′ on cells, which are numbered function by function.
pub(super) struct Linearisation {
    /// The densities by which each cell's mean counts.
    means: Rows,
    values: Vec<Values>,
}

/// |E| and I + |C − I|, where M is the midpoint of the densities.
pub(super) struct Preconditioner {
    excess: Vec<Vec<f64>>,
    gain: Vec<Vec<f64>>,
}

fn times(matrix: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    let row =
        |row: &Vec<f64>| row.iter().zip(vector).map(|(a, b)| a * b).sum::<f64>() * RAISE + TINY;
    matrix.iter().map(row).collect()
}

impl Linearisation {
    pub(super) fn new(rows: &[Vec<Entry>], domain: &Domain, count: usize) -> Option<Self> {
        let (mut means, mut values) = (Vec::new(), Vec::new());
        for row in rows {
            let (mut densities, mut others) =
                (vec![Interval::zero(HARDWARE); rows.len()], Vec::new());
            for entry in row.iter().filter(|entry| entry.function * count < rows.len()) {
                entry.factor.is_bounded().then_some(())?;
                let first = entry.function * count;
                if let Some(cell) = entry.cell {
                    densities[first + cell] = &densities[first + cell] + &entry.factor;
                } else {
                    let (lo, hi) = cells_at(domain, &entry.at, count).into_inner();
                    others.push((first + lo..=first + hi, upper(&entry.factor)));
                }
            }
            means.push(densities.into_iter().enumerate().filter(|(_, it)| !it.is_zero()).collect());
            values.push(others);
        }
        Some(Self { means, values })
    }

    pub(super) fn preconditioner(&self, clock: &Clock) -> Option<Preconditioner> {
        let (count, one) = (self.means.len(), Interval::int(1, HARDWARE));
        let identity = |row: usize, column: usize| Interval::int((row == column).into(), HARDWARE);
        let row = |(index, means): (usize, &Vec<(usize, Interval)>)| {
            let mut row: Vec<_> =
                (0..count).map(|column| (column, identity(index, column))).collect();
            means.iter().for_each(|(column, it)| row[*column].1 = &row[*column].1 - &it.midpoint());
            row
        };
        let matrix: Rows = self.means.iter().enumerate().map(row).collect();
        let inverse = Inverse::new(&matrix, HARDWARE, clock)?.rows(count)?;
        let product = product(&inverse, &matrix, HARDWARE, clock)?;
        let table = |entry: &dyn Fn(usize, usize) -> Interval| -> Vec<Vec<f64>> {
            (0..count).map(|i| (0..count).map(|j| upper(&entry(i, j))).collect()).collect()
        };
        Some(Preconditioner {
            excess: table(&|i, j| identity(i, j) - &product[i][j].1),
            gain: table(&|i, j| (&inverse[i][j] - &identity(i, j)).abs() + identity(i, j) * &one),
        })
    }

    /// r·w for a residual of 1, if there are weights w; else about how much T magnifies.
    pub(super) fn gains(&self, preconditioner: Option<&Preconditioner>) -> Result<Vec<f64>, f64> {
        let rest = |density: &Interval| match preconditioner {
            Some(_) => upper(&(density - &density.midpoint())),
            None => upper(density),
        };
        let rests: Vec<Vec<(usize, f64)>> = self
            .means
            .iter()
            .map(|row| row.iter().map(|(j, it)| (*j, rest(it))).collect())
            .collect();
        let bound = |w: &[f64]| -> Vec<f64> {
            let row = |(means, values): (&Vec<(usize, f64)>, &Values)| {
                let largest = |cells: &RangeInclusive<usize>| {
                    w[cells.clone()].iter().copied().fold(0.0, f64::max)
                };
                let terms = values.iter().map(|(cells, factor)| factor * largest(cells));
                terms.chain(means.iter().map(|&(j, factor)| factor * w[j])).sum::<f64>() * RAISE
                    + TINY
            };
            let change: Vec<f64> = rests.iter().zip(&self.values).map(row).collect();
            let Some(Preconditioner { excess, gain }) = preconditioner else { return change };
            times(excess, w)
                .iter()
                .zip(times(gain, &change))
                .map(|(a, b)| (a + b) * RAISE)
                .collect()
        };
        let mut weights = vec![1.0; self.means.len()];
        let source = preconditioner.map_or(weights.clone(), |it| times(&it.gain, &weights));
        for _ in 0..ITERATIONS {
            let image = bound(&weights);
            let pairs = || weights.iter().zip(&image);
            if pairs().all(|(w, t)| t < w) {
                let ratio = pairs().zip(&source).map(|((w, t), s)| s / (w - t)).fold(0.0, f64::max);
                return Ok(weights.iter().map(|w| w * ratio * RAISE).collect());
            }
            let growth = pairs().map(|(w, t)| t / w).fold(f64::INFINITY, f64::min);
            if growth >= 1.0 || !image.iter().all(|t| t.is_finite()) {
                return Err(growth);
            }
            weights = image.iter().map(|t| 1.0 + GROWTH * t).collect();
        }
        Err(1.0)
    }
}
