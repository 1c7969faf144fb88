//! What the second derivatives on a box say of the values and the stationary points in it.

use crate::number::Interval;
use crate::solve::extremum::objective::Cell;

/// A function's expansion about a point c of a box.
pub(super) struct Quadratic<'a> {
    /// The gradient at c.
    pub(super) gradient: Vec<&'a Interval>,
    /// The Hessian on the whole box, by rows of the lower triangle.
    pub(super) hessian: Vec<&'a Interval>,
}

/// The place of an entry of a symmetric matrix, among the rows of its lower triangle.
fn index(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl Quadratic<'_> {
    pub(super) fn bend(&self, i: usize, j: usize) -> &Interval {
        self.hessian[index(i, j)]
    }

    /// Encloses f(c + d) − f(c), by Taylor's theorem with Lagrange's remainder.
    pub(super) fn rise(&self, offsets: &[Interval]) -> Interval {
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
    pub(super) fn summit(&self, offsets: &[Interval]) -> Interval {
        let mut gradient: Cell = self.gradient.iter().copied().cloned().collect();
        let mut hessian: Cell = self.hessian.iter().copied().cloned().collect();
        let zero = Interval::zero(offsets[0].precision());
        let (mut gain, mut left) = (zero.clone(), Vec::from_iter(0..offsets.len()));
        // Leaving the box out of account does no harm in a variable that has its summit near it.
        while let Some((place, _)) = (left.iter().enumerate())
            .map(|(place, &k)| {
                (place, k, hessian[index(k, k)].log2_mignitude() + offsets[k].log2_magnitude())
            })
            .filter(|&(_, k, pull)| {
                hessian[index(k, k)].is_negative() && gradient[k].log2_magnitude() < pull + 2.0
            })
            .map(|(place, k, pull)| (place, pull + offsets[k].log2_magnitude()))
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            let k = left.remove(place);
            let pivot = std::mem::replace(&mut hessian[index(k, k)], zero.clone());
            let slope = std::mem::replace(&mut gradient[k], zero.clone());
            gain = gain - (slope.square() / &pivot).scale2(-1);
            for (count, &i) in left.iter().enumerate().rev() {
                let entry = std::mem::replace(&mut hessian[index(i, k)], zero.clone());
                let factor = &entry / &pivot;
                gradient[i] = &gradient[i] - &factor * &slope;
                hessian[index(i, i)] = &hessian[index(i, i)] - entry.square() / &pivot;
                for &j in &left[..count] {
                    hessian[index(i, j)] = &hessian[index(i, j)] - &factor * &hessian[index(j, k)];
                }
            }
        }
        let rest =
            Quadratic { gradient: gradient.iter().collect(), hessian: hessian.iter().collect() };
        (gain + rest.rise(offsets)).below()
    }

    /// A guess at the way from c to a summit, if the function bends down in each variable.
    pub(super) fn ascent(&self) -> Option<Cell> {
        let axes = 0..self.gradient.len();
        let row = |i| {
            self.bend(i, i)
                .is_negative()
                .then(|| axes.clone().map(|j| self.bend(i, j).clone()).collect())
        };
        let inverse = approximate_inverse(&axes.clone().map(row).collect::<Option<Vec<Cell>>>()?)?;
        let step = |row: &Cell| -Interval::dot(row.iter().zip(self.gradient.iter().copied()));
        Some(inverse.iter().map(step).collect())
    }

    /// Narrows `offsets` to the local maximisers in the variables `axes`; `None` if there are none.
    /// At one, 0 ∈ ∇f(c) + H·d in those rows, and no diagonal entry of theirs is positive. This is a
    /// step of Hansen and Sengupta's method: Gauss–Seidel on that system times any matrix.
    pub(super) fn newton(&self, axes: &[usize], offsets: &mut [Interval]) -> Option<()> {
        let mut system: Vec<Cell> = Vec::with_capacity(axes.len());
        for &i in axes {
            let others = (0..offsets.len()).filter(|j| !axes.contains(j));
            let constant =
                others.fold(self.gradient[i].clone(), |sum, j| sum + self.bend(i, j) * &offsets[j]);
            if self.bend(i, i).is_positive() {
                return None;
            }
            system.push(axes.iter().map(|&j| self.bend(i, j).clone()).chain([constant]).collect());
        }
        gauss_seidel(&system, axes, offsets)?;
        if axes.len() > 1
            && let Some(inverse) = approximate_inverse(&system)
        {
            let combined = |factors: &Cell| {
                let entry = |j| Interval::dot(factors.iter().zip(system.iter().map(|row| &row[j])));
                (0..=axes.len()).map(entry).collect()
            };
            gauss_seidel(&inverse.iter().map(combined).collect::<Vec<_>>(), axes, offsets)?;
        }
        Some(())
    }
}

/// Solves each row of A·d + b = 0 for its diagonal unknown. The last column is b.
fn gauss_seidel(system: &[Cell], axes: &[usize], offsets: &mut [Interval]) -> Option<()> {
    for (i, row) in system.iter().enumerate() {
        let others = axes.iter().enumerate().filter(|&(j, _)| j != i);
        let rest =
            others.fold(row[axes.len()].clone(), |sum, (j, &axis)| sum + &row[j] * &offsets[axis]);
        let offset = &mut offsets[axes[i]];
        if !row[i].contains_zero() {
            *offset = offset.intersect(&(-rest / &row[i]))?;
        } else if !(rest + &row[i] * &*offset).contains_zero() {
            return None;
        }
    }
    Some(())
}

/// About the inverse of the midpoint of a square matrix, by Gauss–Jordan elimination. Further
/// columns are ignored.
fn approximate_inverse(matrix: &[Cell]) -> Option<Vec<Cell>> {
    let (n, precision) = (matrix.len(), matrix[0][0].precision());
    let augmented = |(i, row): (usize, &Cell)| {
        let identity = (0..n).map(|j| Interval::int(i64::from(i == j), precision));
        row[..n].iter().map(Interval::midpoint).chain(identity).collect()
    };
    let mut rows: Vec<Cell> = matrix.iter().enumerate().map(augmented).collect();
    for k in 0..n {
        let size = |&i: &usize| rows[i][k].log2_magnitude();
        let best =
            (k..n).max_by(|a, b| size(a).total_cmp(&size(b))).filter(|i| size(i).is_finite())?;
        rows.swap(k, best);
        let mut pivot = std::mem::take(&mut rows[k]);
        let factor = pivot[k].recip().midpoint();
        pivot[k + 1..].iter_mut().for_each(|entry| *entry = (&*entry * &factor).midpoint());
        for row in rows.iter_mut().filter(|row| row.get(k).is_some_and(|entry| !entry.is_zero())) {
            let factor = row[k].clone();
            for (entry, pivot) in
                row.iter_mut().zip(&pivot).skip(k + 1).filter(|(_, it)| !it.is_zero())
            {
                *entry = (&*entry - &factor * pivot).midpoint();
            }
        }
        rows[k] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(n)).collect())
}
