//! Small dense matrices of fast intervals.

use crate::clock::Clock;
use crate::number::series::{FastInterval, Scalar};
use smallvec::{SmallVec, smallvec};

/// From this size on, a product looks at the clock.
const LARGE: usize = 32;

/// A vector with less than this share of its length left is taken to depend on the earlier ones.
const INDEPENDENCE: f64 = 1e-12;

pub(super) type Vector = SmallVec<[FastInterval; 8]>;

#[derive(Clone)]
pub(super) struct Matrix {
    /// By columns.
    entries: SmallVec<[FastInterval; 16]>,
    rows: usize,
}

impl Matrix {
    pub(super) fn new(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> FastInterval,
    ) -> Self {
        let mut entries: SmallVec<_> = smallvec![FastInterval::ZERO; rows * columns];
        for (j, column) in entries.chunks_exact_mut(rows).enumerate() {
            column.iter_mut().enumerate().for_each(|(i, x)| *x = entry(i, j));
        }
        Self { entries, rows }
    }

    pub(super) fn identity(size: usize) -> Self {
        Self::new(size, size, |i, j| FastInterval::point(f64::from(i == j)))
    }

    pub(super) fn column_count(&self) -> usize {
        self.entries.len() / self.rows
    }

    #[inline]
    pub(super) fn column(&self, index: usize) -> &[FastInterval] {
        &self.entries[index * self.rows..][..self.rows]
    }

    pub(super) fn map(&self, image: impl Fn(&FastInterval) -> FastInterval) -> Self {
        Self { entries: self.entries.iter().map(image).collect(), rows: self.rows }
    }

    pub(super) fn times(&self, x: &[FastInterval]) -> Vector {
        let row = |i| x.iter().enumerate().map(move |(j, x)| (&self.entries[j * self.rows + i], x));
        (0..self.rows).map(|i| FastInterval::dot(row(i))).collect()
    }

    pub(super) fn transpose_times(&self, x: &[FastInterval]) -> Vector {
        let columns = self.entries.chunks_exact(self.rows);
        columns.map(|column| FastInterval::dot(column.iter().zip(x))).collect()
    }

    /// The product of the transpose with `other`, unless work must stop.
    pub(super) fn transpose_product(&self, other: &Self, clock: &Clock) -> Option<Self> {
        (self.rows < LARGE || clock.stopped().is_none()).then(|| {
            let entry = |i, j| FastInterval::dot(self.column(i).iter().zip(other.column(j)));
            Self::new(self.column_count(), other.column_count(), entry)
        })
    }

    /// A nearly orthogonal matrix whose columns follow those at `order`, by Gram and Schmidt.
    pub(super) fn orthonormal(&self, order: impl Iterator<Item = usize>) -> Option<Self> {
        type Floats = SmallVec<[f64; 16]>;
        let size = self.rows;
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let own = order.map(|j| self.column(j).iter().map(FastInterval::middle).collect());
        let axes = (0..size).map(|j| (0..size).map(|i| f64::from(i == j)).collect::<Floats>());
        let mut basis = Floats::with_capacity(size * size);
        for mut next in own.chain(axes) {
            let before = dot(&next, &next).sqrt();
            // A second pass removes what rounding left of the first.
            for column in basis.chunks_exact(size).chain(basis.chunks_exact(size)) {
                let share = dot(column, &next);
                next.iter_mut().zip(column).for_each(|(x, y)| *x -= share * y);
            }
            let length = dot(&next, &next).sqrt();
            if length.is_normal() && length > INDEPENDENCE * before {
                basis.extend(next.iter().map(|x| x / length));
            }
            if basis.len() == size * size {
                return Some(Self::new(size, size, |i, j| {
                    FastInterval::point(basis[j * size + i])
                }));
            }
        }
        None
    }

    /// Encloses the transpose of the inverse of a nearly orthogonal Q. If ‖I − QᵀQ‖∞ ≤ e ≤ 1/2 then
    /// Q⁻¹ = (QᵀQ)⁻¹Qᵀ is within 2e·max|Q| of Qᵀ in every entry, and max|Q| ≤ √(1 + e) < 3/2.
    pub(super) fn inverse_transpose(&self, clock: &Clock) -> Option<Self> {
        let (gram, mut error) = (self.transpose_product(self, clock)?, 0.0_f64);
        for j in 0..self.rows {
            // QᵀQ is symmetric, so a column's sum is a row's.
            let defect = |(i, x): (usize, &FastInterval)| {
                FastInterval::symmetric(
                    x.minus(&FastInterval::point(f64::from(i == j))).magnitude(),
                )
            };
            let sum = gram.column(j).iter().enumerate().map(defect).reduce(|a, b| a.plus(&b))?;
            error = error.max(Some(sum.magnitude()).filter(|&sum| sum <= 0.5)?);
        }
        let slack = FastInterval::symmetric(error).times_int(3);
        Some(self.map(|x| x.plus(&slack)))
    }
}
