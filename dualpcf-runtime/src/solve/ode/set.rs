//! Sets of states that turn with the flow, so that they are not wrapped in a larger box at each
//! step: Lohner's QR method.

use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use crate::solve::profile::tightened;

/// A square matrix, by rows.
pub(super) type Matrix = Vec<Vec<Interval>>;

/// The states `centre` + `basis`·r, for r in `radii`, that lie in `hull`.
#[derive(Clone)]
pub(super) struct Set {
    /// A point of `hull`.
    pub(super) centre: Vec<Interval>,
    pub(super) hull: Vec<Interval>,
    basis: Matrix,
    radii: Vec<Interval>,
}

fn point(x: f64) -> Interval {
    Interval::hardware(x, x)
}

fn identity(size: usize) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| point(f64::from(i == j))).collect()).collect()
}

fn transposed(a: &Matrix) -> Matrix {
    (0..a.len()).map(|j| a.iter().map(|row| row[j].clone()).collect()).collect()
}

fn apply(a: &Matrix, x: &[Interval]) -> Vec<Interval> {
    a.iter().map(|row| Interval::dot(row.iter().zip(x))).collect()
}

/// The product, unless work must stop.
fn product(a: &Matrix, b: &Matrix, clock: &Clock) -> Option<Matrix> {
    let (columns, is_small) = (transposed(b), a.len() < 16);
    a.iter()
        .map(|row| (is_small || clock.stopped().is_none()).then(|| apply(&columns, row)))
        .collect()
}

/// A small difference, in few digits but with the full range of exponents.
fn offset(a: &Interval, b: &Interval) -> Interval {
    (a - b).rounded(a.precision().min(64))
}

/// Nearly orthonormal rows that follow `directions` in turn, by Gram and Schmidt's process.
fn orthonormal(directions: impl Iterator<Item = Vec<f64>>, size: usize) -> Matrix {
    let axes = (0..size).map(|i| (0..size).map(|j| f64::from(i == j)).collect());
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut rows: Vec<Vec<f64>> = Vec::with_capacity(size);
    for mut next in directions.chain(axes) {
        let before = dot(&next, &next).sqrt();
        // A second pass removes what rounding left of the first.
        for row in rows.iter().chain(&rows) {
            let share = dot(row, &next);
            next.iter_mut().zip(row).for_each(|(x, y)| *x -= share * y);
        }
        let length = dot(&next, &next).sqrt();
        if length.is_normal() && length > 1e-12 * before {
            rows.push(next.iter().map(|x| x / length).collect());
        }
        if rows.len() == size {
            break;
        }
    }
    rows.into_iter().map(|row| row.into_iter().map(point).collect()).collect()
}

/// Encloses the inverse of Q, given its transpose. If ‖I − QᵀQ‖∞ ≤ e ≤ 1/2 then
/// Q⁻¹ = (QᵀQ)⁻¹Qᵀ is within 2e·max|Q| of Qᵀ in every entry.
fn inverse(transpose: &Matrix, clock: &Clock) -> Option<Matrix> {
    let (mut error, mut largest) = (point(0.0), point(0.0));
    let grams = product(transpose, &transposed(transpose), clock)?;
    for ((row, gram), unit) in transpose.iter().zip(grams).zip(identity(transpose.len())) {
        let sum = gram.iter().zip(unit).fold(point(0.0), |sum, (x, y)| sum + (x - &y).abs());
        error = error.max(&sum);
        largest = row.iter().fold(largest, |largest, x| largest.max(&x.abs()));
    }
    let slack = (error.scale2(1) * largest).symmetric();
    let widen = |row: &Vec<Interval>| row.iter().map(|x| x + &slack).collect();
    error.le(&point(0.5)).then(|| transpose.iter().map(widen).collect())
}

impl Set {
    pub(super) fn of_box(hull: Vec<Interval>) -> Self {
        let centre: Vec<_> = hull.iter().map(Interval::midpoint).collect();
        let radii = hull.iter().zip(&centre).map(|(x, centre)| offset(x, centre)).collect();
        Self { basis: identity(hull.len()), centre, hull, radii }
    }

    /// The states less the centre, in few digits.
    pub(super) fn offsets(&self, precision: u32) -> Vec<Interval> {
        self.hull
            .iter()
            .zip(&self.centre)
            .map(|(x, centre)| (x - centre).rounded(precision))
            .collect()
    }

    /// The image under a map that takes each z to a point of `image` + `jacobian`·(z − `centre`)
    /// and of `bound`.
    pub(super) fn mapped(
        &self,
        image: &[Interval],
        jacobian: &Matrix,
        bound: Vec<Interval>,
        clock: &Clock,
    ) -> Self {
        let round = |row: &Vec<Interval>| row.iter().map(|x| x.rounded(HARDWARE)).collect();
        let Some(carried) = product(&jacobian.iter().map(round).collect(), &self.basis, clock)
        else {
            return Self::of_box(bound);
        };
        let own: Vec<_> =
            apply(&carried, &self.radii).iter().zip(image).map(|(a, b)| a + b).collect();
        let hull: Vec<_> =
            own.iter().zip(&bound).map(|(own, bound)| tightened(own, bound)).collect();
        let is_loose =
            |(own, hull): (&Interval, &Interval)| own.log2_width() > hull.log2_width() + 1.0;
        if hull.len() == 1 || own.iter().zip(&hull).all(is_loose) {
            return Self::of_box(hull);
        }
        self.turned(image, &carried, &hull, clock).unwrap_or_else(|| Self::of_box(hull))
    }

    /// `image` + `carried`·`radii`, in a basis that follows its longest edges.
    fn turned(
        &self,
        image: &[Interval],
        carried: &Matrix,
        hull: &[Interval],
        clock: &Clock,
    ) -> Option<Self> {
        let edge = |(column, radius): (Vec<Interval>, &Interval)| {
            let length = column.iter().map(Interval::log2_magnitude).fold(f64::MIN, f64::max);
            (length + radius.log2_width(), column.iter().map(Interval::approx).collect())
        };
        let mut edges: Vec<(f64, Vec<f64>)> =
            transposed(carried).into_iter().zip(&self.radii).map(edge).collect();
        edges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let transpose = orthonormal(edges.into_iter().map(|(_, edge)| edge), image.len());
        let inverse = (transpose.len() == image.len()).then(|| inverse(&transpose, clock))??;
        let centre: Vec<_> = image.iter().map(Interval::midpoint).collect();
        let errors: Vec<_> =
            image.iter().zip(&centre).map(|(x, centre)| offset(x, centre)).collect();
        let moved = apply(&product(&inverse, carried, clock)?, &self.radii);
        let radii: Vec<_> =
            moved.into_iter().zip(apply(&inverse, &errors)).map(|(a, b)| a + b).collect();
        let hull = hull.iter().zip(&centre).map(|(x, centre)| x.hull(centre)).collect();
        let is_bounded = radii.iter().all(Interval::is_bounded);
        is_bounded.then(|| Self { centre, hull, basis: transposed(&transpose), radii })
    }
}
