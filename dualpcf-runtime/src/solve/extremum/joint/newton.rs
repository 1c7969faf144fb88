//! What the second derivatives on a box say of the values and the stationary points in it.

use super::relaxation::offsets;
use crate::clock::Clock;
use crate::number::Interval;
use crate::solve::extremum::objective::Cell;
use crate::solve::fixed_point::matrix::{Inverse, Rows, preconditioned, times};

/// A function's expansion about a point c of a box.
pub(super) struct Quadratic {
    /// The gradient at c.
    pub(super) gradient: Cell,
    /// The Hessian on the whole box, by rows of the lower triangle.
    pub(super) hessian: Cell,
}

/// The place of an entry of a symmetric matrix, among the rows of its lower triangle.
fn index(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl Quadratic {
    /// Narrows `cell` to the maximisers that are `stationary` in some variables, and bounds
    /// f − f(c) on what is left; `None` if there are none.
    pub(super) fn contract(
        self,
        cell: &mut [Interval],
        centre: &[Interval],
        stationary: &[usize],
    ) -> Option<Interval> {
        let (mut axes, mut offsets) = (stationary.to_vec(), offsets(cell, centre));
        axes.retain(|&axis| !self.bend(axis, axis).is_zero());
        self.newton(&axes, &mut offsets)?;
        for axis in axes {
            cell[axis] = cell[axis].intersect(&(&centre[axis] + &offsets[axis]))?;
        }
        Some(self.summit(&offsets))
    }

    fn bend(&self, i: usize, j: usize) -> &Interval {
        &self.hessian[index(i, j)]
    }

    /// Encloses f(c + d) − f(c), by Taylor's theorem with Lagrange's remainder.
    fn rise(&self, offsets: &[Interval]) -> Interval {
        let term = |(i, d): (usize, &Interval)| {
            let slope =
                (0..i).fold(self.gradient[i].clone(), |sum, j| sum + self.bend(i, j) * &offsets[j]);
            slope * d + (self.bend(i, i) * d.square()).scale2(-1)
        };
        let zero = Interval::zero(offsets[0].precision());
        offsets.iter().enumerate().map(term).fold(zero, |sum, term| sum + term)
    }

    /// Bounds f(c + d) − f(c) from above by completing squares: if h < 0, then s·d + h·d²/2 is at
    /// most −s²/2h. This is of third order even along a valley, where Newton's method fails.
    fn summit(mut self, offsets: &[Interval]) -> Interval {
        let zero = Interval::zero(offsets[0].precision());
        let mut gain = zero.clone();
        while let Some(k) = self.pivot(offsets) {
            // What is left is a function of the other variables.
            let take = |entry: &mut Interval| std::mem::replace(entry, zero.clone());
            let column =
                Cell::from_iter((0..offsets.len()).map(|i| take(&mut self.hessian[index(i, k)])));
            let (pivot, slope) = (&column[k], take(&mut self.gradient[k]));
            gain = gain - (slope.square() / pivot).scale2(-1);
            let others = || column.iter().enumerate().filter(|&(i, it)| i != k && !it.is_zero());
            for (i, entry) in others() {
                let factor = entry / pivot;
                self.gradient[i] = &self.gradient[i] - &factor * &slope;
                self.hessian[index(i, i)] = self.bend(i, i) - entry.square() / pivot;
                for (j, other) in others().take_while(|&(j, _)| j < i) {
                    self.hessian[index(i, j)] = self.bend(i, j) - &factor * other;
                }
            }
        }
        (gain + self.rise(offsets)).below()
    }

    /// The variable in which the function bends down most, of those that have their summit near the
    /// box. In them it does no harm to leave the box out of account.
    fn pivot(&self, offsets: &[Interval]) -> Option<usize> {
        let pull = |k: usize| self.bend(k, k).log2_mignitude() + offsets[k].log2_magnitude();
        let concave = (0..offsets.len()).filter(|&k| self.bend(k, k).is_negative());
        let near = concave.filter(|&k| self.gradient[k].log2_magnitude() < pull(k) + 2.0);
        let depths = near.map(|k| (k, pull(k) + offsets[k].log2_magnitude()));
        depths.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(k, _)| k)
    }

    /// The Hessian in the variables `axes`.
    fn rows(&self, axes: &[usize]) -> Rows {
        let row = |&i: &usize| axes.iter().map(|&j| self.bend(i, j).clone()).enumerate().collect();
        axes.iter().map(row).collect()
    }

    /// A guess at the way from a summit to c, if the function bends down in each variable.
    pub(super) fn descent(&self, precision: u32) -> Option<Cell> {
        let axes = Vec::from_iter(0..self.gradient.len());
        axes.iter().all(|&i| self.bend(i, i).is_negative()).then_some(())?;
        Inverse::new(&self.rows(&axes), precision, &Clock::default())?.apply(&self.gradient)
    }

    /// Narrows `offsets` to the local maximisers in the variables `axes`; `None` if there are none.
    /// At one, 0 ∈ ∇f(c) + H·d in those rows, and no diagonal entry of theirs is positive. This is a
    /// step of Hansen and Sengupta's method: Gauss–Seidel on that system times any matrix.
    fn newton(&self, axes: &[usize], offsets: &mut [Interval]) -> Option<()> {
        if axes.iter().any(|&i| self.bend(i, i).is_positive()) {
            return None;
        }
        let constant = |&i: &usize| {
            let others = (0..offsets.len()).filter(|j| !axes.contains(j));
            others.fold(self.gradient[i].clone(), |sum, j| sum + self.bend(i, j) * &offsets[j])
        };
        let (rows, constants) = (self.rows(axes), Cell::from_iter(axes.iter().map(constant)));
        gauss_seidel(&rows, &constants, axes, offsets)?;
        if axes.len() > 1
            && let Some((inverse, product)) =
                preconditioned(&rows, offsets[0].precision(), &Clock::default())
        {
            let constants = Cell::from_iter(inverse.iter().map(|row| times(row, &constants)));
            gauss_seidel(&product, &constants, axes, offsets)?;
        }
        Some(())
    }
}

/// Solves each row of A·d + b = 0 for its diagonal unknown. A is dense.
fn gauss_seidel(a: &Rows, b: &[Interval], axes: &[usize], offsets: &mut [Interval]) -> Option<()> {
    for (i, row) in a.iter().enumerate() {
        let others = row.iter().filter(|(j, _)| *j != i);
        let rest = others.fold(b[i].clone(), |sum, (j, entry)| sum + entry * &offsets[axes[*j]]);
        let (offset, diagonal) = (&mut offsets[axes[i]], &row[i].1);
        if !diagonal.contains_zero() {
            *offset = offset.intersect(&(-rest / diagonal))?;
        } else if !(rest + diagonal * &*offset).contains_zero() {
            return None;
        }
    }
    Some(())
}
