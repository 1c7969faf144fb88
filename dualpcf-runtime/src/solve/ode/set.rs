//! Sets of states that turn with the flow, so that they are not wrapped in a larger box at each
//! step: Lohner's method, with the initial set kept apart from the errors.

use super::kept::spread;
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::tightened;

/// An edge is short if rounding to this many bits less could account for it.
const ROUNDED_BITS: f64 = 16.0;

/// A matrix, by rows.
pub(super) type Matrix = Vec<Vec<Interval>>;

/// The states `centre` + `edges`·e + `basis`·r, for e in `extents` and r in `radii`, that lie in
/// `hull`.
#[derive(Clone)]
pub(super) struct Set {
    /// A point of `hull`.
    pub(super) centre: Vec<Interval>,
    pub(super) hull: Vec<Interval>,
    /// The images of the initial box's long edges, as columns.
    edges: Matrix,
    extents: Vec<Interval>,
    /// Nearly orthogonal.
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
    (0..a[0].len()).map(|j| a.iter().map(|row| row[j].clone()).collect()).collect()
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

fn sum(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// The midpoints, and what is left, in few digits but with the full range of exponents.
fn split(ranges: &[Interval]) -> (Vec<Interval>, Vec<Interval>) {
    let split = |x: &Interval| {
        let middle = x.midpoint();
        let rest = (x - &middle).rounded(x.precision().min(64));
        (middle, rest)
    };
    ranges.iter().map(split).unzip()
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
        let (centre, mut radii) = split(&hull);
        let is_long = |&i: &usize| spread(&hull[i]) > ROUNDED_BITS - f64::from(hull[i].precision());
        let long: Vec<usize> = (0..hull.len()).filter(is_long).collect();
        let extents = long.iter().map(|&i| std::mem::replace(&mut radii[i], point(0.0))).collect();
        let row = |i| long.iter().map(|&j| point(f64::from(i == j))).collect();
        let (edges, basis) = ((0..hull.len()).map(row).collect(), identity(hull.len()));
        Self { centre, hull, edges, extents, basis, radii }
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
        let jacobian = jacobian.iter().map(round).collect();
        let products =
            product(&jacobian, &self.edges, clock).zip(product(&jacobian, &self.basis, clock));
        let Some((edges, carried)) = products else { return Self::of_box(bound) };
        let reach = sum(&apply(&edges, &self.extents), &apply(&carried, &self.radii));
        let own = sum(&reach, image);
        let hull: Vec<_> =
            own.iter().zip(&bound).map(|(own, bound)| tightened(own, bound)).collect();
        let is_loose =
            |(own, hull): (&Interval, &Interval)| own.log2_width() > hull.log2_width() + 1.0;
        if hull.len() == 1 || own.iter().zip(&hull).all(is_loose) {
            return Self::of_box(hull);
        }
        self.turned(image, &edges, &carried, &hull, clock).unwrap_or_else(|| Self::of_box(hull))
    }

    /// `image` + `edges`·`extents` + `carried`·`radii`. What is uncertain in `image` and `edges`
    /// joins the last term, in a basis that follows its longest sides.
    fn turned(
        &self,
        image: &[Interval],
        edges: &Matrix,
        carried: &Matrix,
        hull: &[Interval],
        clock: &Clock,
    ) -> Option<Self> {
        let side = |(column, radius): (Vec<Interval>, &Interval)| {
            let length = column.iter().map(Interval::log2_magnitude).fold(f64::MIN, f64::max);
            (length + radius.log2_width(), column.iter().map(Interval::approx).collect())
        };
        let mut sides: Vec<(f64, Vec<f64>)> =
            transposed(carried).into_iter().zip(&self.radii).map(side).collect();
        sides.sort_by(|a, b| b.0.total_cmp(&a.0));
        let transpose = orthonormal(sides.into_iter().map(|(_, side)| side), image.len());
        let inverse = (transpose.len() == image.len()).then(|| inverse(&transpose, clock))??;
        let (centre, errors) = split(image);
        let (edges, blur): (Matrix, Matrix) = edges.iter().map(|row| split(row)).unzip();
        let errors = sum(&errors, &apply(&blur, &self.extents));
        let moved = apply(&product(&inverse, carried, clock)?, &self.radii);
        let radii = sum(&moved, &apply(&inverse, &errors));
        let hull = hull.iter().zip(&centre).map(|(x, centre)| x.hull(centre)).collect();
        let (extents, basis) = (self.extents.clone(), transposed(&transpose));
        radii.iter().all(Interval::is_bounded).then_some(Self {
            centre,
            hull,
            edges,
            extents,
            basis,
            radii,
        })
    }
}
