//! Sets of states that turn with the flow, so that they are not wrapped in a larger box at each
//! step: Lohner's method, with the initial set kept apart from the errors.

use super::matrix::{Matrix, Vector};
use super::size::{SHORT_PRECISION, greatest, is_in_hardware_range, relative_width};
use crate::clock::Clock;
use crate::number::series::{FastInterval, Scalar};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::tightened;
use smallvec::SmallVec;

/// A side of a box counts as an error if rounding to this many bits less could account for it.
const ROUNDED_BITS: f64 = 16.0;

/// States share a unit unless their widths differ by this many bits. A change of unit costs some
/// wrapping, so one is kept until it is a quarter of that past its range.
const UNIT_BITS: i32 = 16;

type Units = SmallVec<[i32; 8]>;

/// Where a step takes one state: the state z goes to a point of `bound`, and of
/// `centre` + `error` + (a row of the Jacobian)·(z − the old centre).
pub(super) struct Image {
    pub(super) centre: Interval,
    pub(super) error: Interval,
    pub(super) bound: Interval,
}

/// The states `centre` + D·(`edges`·e + `basis`·r) that lie in `hull`, for e in [−1, 1]ᵐ and r in
/// `errors`. The diagonal matrix D holds 2^`units`, so that hardware numbers do for the rest.
#[derive(Clone)]
pub(super) struct Doubleton {
    /// A point of `hull`.
    pub(super) centre: Vec<Interval>,
    pub(super) hull: Vec<Interval>,
    /// The states less the centre, in few digits.
    pub(super) offsets: Vec<Interval>,
    units: Units,
    /// The images of the initial box's long sides.
    edges: Matrix,
    /// Nearly orthogonal.
    basis: Matrix,
    errors: Vector,
}

fn in_unit(x: &Interval, unit: i32) -> FastInterval {
    FastInterval::of(&x.scale2(-unit), HARDWARE)
}

/// Few digits, but the range of exponents that numbers of this size and `precision` need.
fn short_precision(size: f64, precision: u32) -> u32 {
    if is_in_hardware_range(size) { HARDWARE } else { precision.min(SHORT_PRECISION) }
}

/// The units for states of these sizes, near the `old` ones in proportion if those will do.
fn units(sizes: &[f64], old: &[i32]) -> Units {
    let top = Some(greatest(sizes.iter().copied())).filter(|top| top.is_finite()).unwrap_or(0.0);
    let old_top = old.iter().copied().max().unwrap_or(0);
    let unit = |(state, size): (usize, &f64)| {
        let kept = old.get(state).map_or(0, |unit| old_top - unit);
        let gap = if size.is_finite() { (top - size).min(1e8) as i32 } else { kept };
        let suits = (-UNIT_BITS / 4..UNIT_BITS + UNIT_BITS / 4).contains(&(gap - kept));
        top.clamp(-1.5e9, 1.5e9) as i32 - if suits { kept } else { gap - gap % UNIT_BITS }
    };
    sizes.iter().enumerate().map(unit).collect()
}

impl Doubleton {
    pub(super) fn of_box(hull: Vec<Interval>) -> Self {
        let centre: Vec<_> = hull.iter().map(Interval::midpoint).collect();
        let offset = |(x, centre): (&Interval, &Interval)| {
            (x - centre).rounded(short_precision(x.log2_width(), x.precision()))
        };
        let offsets: Vec<_> = hull.iter().zip(&centre).map(offset).collect();
        let units = units(&offsets.iter().map(Interval::log2_width).collect::<Vec<_>>(), &[]);
        let mut errors: Vector = offsets.iter().zip(&units).map(|(x, &u)| in_unit(x, u)).collect();
        let is_long =
            |&i: &usize| relative_width(&hull[i]) > ROUNDED_BITS - f64::from(hull[i].precision());
        let long: Vec<usize> = (0..hull.len()).filter(is_long).collect();
        let edges = Matrix::new(hull.len(), long.len(), |i, j| {
            FastInterval::point(if i == long[j] { errors[i].magnitude() } else { 0.0 })
        });
        long.iter().for_each(|&i| errors[i] = FastInterval::ZERO);
        Self { basis: Matrix::identity(hull.len()), centre, hull, offsets, units, edges, errors }
    }

    /// Replaces the set by its image under a step, of whose `jacobian` an entry is asked for by row
    /// and column.
    pub(super) fn advance(
        &mut self,
        images: &[Image],
        jacobian: impl Fn(usize, usize) -> Interval,
        clock: &Clock,
    ) {
        if self.try_advance(images, jacobian, clock).is_none() {
            let bound = |image: &Image| image.bound.rounded(image.centre.precision());
            *self = Self::of_box(images.iter().map(bound).collect());
        }
    }

    fn try_advance(
        &mut self,
        images: &[Image],
        jacobian: impl Fn(usize, usize) -> Interval,
        clock: &Clock,
    ) -> Option<()> {
        let size = images.len();
        let width = |(image, offset): (&Image, &Interval)| {
            image.error.log2_magnitude().max(offset.log2_magnitude())
        };
        let widths: SmallVec<[f64; 8]> = images.iter().zip(&self.offsets).map(width).collect();
        let units = units(&widths, &self.units);
        // A state that is known exactly has no unit to speak of, and moves no other.
        let transposed =
            Matrix::new(size, size, |column, row| match self.offsets[column].is_zero() {
                true => FastInterval::ZERO,
                false => {
                    in_unit(&jacobian(row, column), units[row].saturating_sub(self.units[column]))
                }
            });
        let edges = transposed.transpose_product(&self.edges, clock)?;
        let carried = transposed.transpose_product(&self.basis, clock)?;
        let fresh: Vector = images.iter().zip(&units).map(|(x, &u)| in_unit(&x.error, u)).collect();

        let cube = vec![FastInterval::symmetric(1.0); edges.column_count()];
        let (along_edges, old_errors) = (edges.times(&cube), carried.times(&self.errors));
        let mut is_loose = true;
        for (i, Image { centre, bound, .. }) in images.iter().enumerate() {
            let own = along_edges[i].plus(&old_errors[i]).plus(&fresh[i]);
            let precision = short_precision(units[i].into(), centre.precision());
            let own = own.interval(HARDWARE).rounded(precision).scale2(units[i]);
            let is_beaten = own.log2_width() > bound.log2_width() - 8.0;
            is_loose &= own.log2_width() > bound.log2_width() + 1.0;
            let offset = if is_beaten { tightened(&own, &(bound - centre)) } else { own };
            self.offsets[i] = offset.rounded(precision);
            self.hull[i] = centre + self.offsets[i].hull(&Interval::zero(HARDWARE));
            self.centre[i] = centre.clone();
        }
        if !is_loose
            && let Some((basis, errors)) = self.turned(&edges, &cube, &carried, fresh, clock)
        {
            (self.units, self.basis, self.errors) = (units, basis, errors);
            self.edges = edges.map(|x| FastInterval::point(x.middle()));
        } else {
            let side = |(centre, offset): (&Interval, &Interval)| centre + offset;
            *self = Self::of_box(self.centre.iter().zip(&self.offsets).map(side).collect());
        }
        Some(())
    }

    /// A basis that follows the longest sides of `carried`·`errors`, and in it the errors: those,
    /// the `fresh` ones, and what is uncertain in the `edges`.
    fn turned(
        &self,
        edges: &Matrix,
        cube: &[FastInterval],
        carried: &Matrix,
        mut fresh: Vector,
        clock: &Clock,
    ) -> Option<(Matrix, Vector)> {
        let side = |j: usize| {
            let length = greatest(carried.column(j).iter().map(Scalar::log2_magnitude));
            (length + self.errors[j].log2_width(), j)
        };
        let mut sides: SmallVec<[(f64, usize); 8]> = (0..fresh.len()).map(side).collect();
        sides.sort_by(|a, b| b.0.total_cmp(&a.0));
        let basis = carried.orthonormal(sides.iter().map(|&(_, j)| j))?;
        let inverse = basis.inverse_transpose(clock)?;
        let blur = edges.map(|x| x.minus(&FastInterval::point(x.middle()))).times(cube);
        fresh.iter_mut().zip(&blur).for_each(|(error, blur)| *error = error.plus(blur));
        let old = inverse.transpose_product(carried, clock)?.times(&self.errors);
        let errors: Vector =
            inverse.transpose_times(&fresh).iter().zip(&old).map(|(a, b)| a.plus(b)).collect();
        errors.iter().all(Scalar::is_bounded).then_some((basis, errors))
    }
}
