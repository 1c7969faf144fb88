//! The bound T on how an operator changes, and the search for weights with T(w) < w. The letters are
//! those of [`stability`](super::stability).

use super::chebyshev::{Domain, RAISE, TINY, upper, within};
use super::walk::Entry;
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use crate::solve::fixed_point::dominance::contraction_radii;
use crate::solve::fixed_point::matrix::{Rows, identity, preconditioned};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// How many iterations look for weights.
const ITERATIONS: usize = 256;

/// A sum of multiples of a vector's largest entry on some cells, which are numbered function by
/// function. Nothing in it is negative.
type Row = Vec<(RangeInclusive<usize>, f64)>;

/// An upper bound on each row at `vector`.
fn times(rows: &[Row], vector: &[f64]) -> Vec<f64> {
    let term = |(cells, factor): &(RangeInclusive<usize>, f64)| {
        factor * vector[cells.clone()].iter().copied().fold(0.0, f64::max)
    };
    rows.iter().map(|row| row.iter().map(term).sum::<f64>() * RAISE + TINY).collect()
}

/// G′ on cells.
pub(super) struct Linearisation {
    /// The densities by which each cell's mean counts.
    means: Rows,
    /// A bound on the other terms.
    values: Vec<Row>,
}

/// T(s) = `excess`(s) + `gain`(`rest`(s)). Those are |E|, I + |C − I| and R.
pub(super) struct Majorant {
    excess: Vec<Row>,
    gain: Vec<Row>,
    rest: Vec<Row>,
}

impl Linearisation {
    pub(super) fn new(rows: &[Vec<Entry>], domain: &Domain, count: usize) -> Option<Self> {
        let (mut means, mut values) = (Vec::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let zero = || Interval::zero(HARDWARE);
            let (mut densities, mut others) = (BTreeMap::from([(index, zero())]), Vec::new());
            for entry in row.iter().filter(|entry| entry.function * count < rows.len()) {
                entry.factor.is_bounded().then_some(())?;
                let first = entry.function * count;
                if let Some(cell) = entry.cell {
                    let density = densities.entry(first + cell).or_insert_with(zero);
                    *density = &*density + &entry.factor;
                } else {
                    let (lo, hi) = domain.cells_at(&entry.at, count).into_inner();
                    others.push((first + lo..=first + hi, upper(&entry.factor)));
                }
            }
            means.push(densities.into_iter().collect());
            values.push(others);
        }
        Some(Self { means, values })
    }

    /// T for M = 0 and C = I.
    pub(super) fn plain(&self) -> Majorant {
        let gain = (0..self.means.len()).map(|i| vec![(i..=i, 1.0)]).collect();
        let excess = vec![Vec::new(); self.means.len()];
        Majorant { excess, gain, rest: self.rest(Interval::clone) }
    }

    /// T for the midpoints M of the densities, and C near the inverse of I − M.
    pub(super) fn preconditioned(&self, clock: &Clock) -> Option<Majorant> {
        let matrix = mapped(&self.means, |i, j, it| (j, identity(i, j) - it.midpoint()));
        let (inverse, product) = preconditioned(&matrix, HARDWARE, clock)?;
        let size = |i, j, it: &Interval| (it - &identity(i, j)).abs();
        Some(Majorant {
            excess: mapped(&product, |i, j, it| (j..=j, upper(&size(i, j, it)))),
            gain: mapped(&inverse, |i, j, it| (j..=j, upper(&(identity(i, j) + size(i, j, it))))),
            rest: self.rest(|density| density - &density.midpoint()),
        })
    }

    /// R, given what M leaves of a density.
    fn rest(&self, left: impl Fn(&Interval) -> Interval) -> Vec<Row> {
        let mut rows = mapped(&self.means, |_, j, density| (j..=j, upper(&left(density))));
        rows.iter_mut().zip(&self.values).for_each(|(row, values)| row.extend_from_slice(values));
        rows
    }
}

fn mapped<T>(rows: &Rows, entry: impl Fn(usize, usize, &Interval) -> T) -> Vec<Vec<T>> {
    (0..).zip(rows).map(|(i, row)| row.iter().map(|(j, it)| entry(i, *j, it)).collect()).collect()
}

impl Majorant {
    /// r·w for a residual of 1, if there are weights w; else about how much T magnifies.
    pub(super) fn gains(&self) -> Result<Vec<Interval>, f64> {
        let bound = |weights: &[f64]| {
            let change = times(&self.gain, &times(&self.rest, weights));
            let excess = times(&self.excess, weights).into_iter();
            Some(excess.zip(change).map(|(a, b)| (a + b) * RAISE).collect())
        };
        let source = times(&self.gain, &vec![1.0; self.rest.len()]);
        contraction_radii(bound, &Vec::from_iter(source.into_iter().map(within)), ITERATIONS)
    }
}
