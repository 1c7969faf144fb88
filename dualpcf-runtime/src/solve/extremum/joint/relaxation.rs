//! The linear relaxation of maximising the least of some heights under some constraints.
//!
//! A linear program in floating point suggests multipliers, and interval arithmetic turns any
//! multipliers into a bound (Neumaier and Shcherbina 2004). The bound is of second order also on a
//! ridge or at a constraint, where the gradient does not vanish.

use super::simplex::{self, Solution};
use crate::number::Interval;
use crate::solve::extremum::objective::Cell;

/// A trial point keeps this fraction of a constraint's variation away from it, against rounding.
const MARGIN: f64 = 1e-12;

/// A mean value form: f(c + d) ∈ value + gradient·d on a box around c. All of it is bounded.
#[derive(Clone)]
pub(super) struct Linear {
    pub(super) value: Interval,
    pub(super) gradient: Vec<Interval>,
}

impl Linear {
    pub(super) fn over(&self, offsets: &[Interval]) -> Interval {
        self.gradient.iter().zip(offsets).fold(self.value.clone(), |sum, (g, d)| sum + g * d)
    }
}

pub(super) fn offsets(cell: &[Interval], centre: &[Interval]) -> Cell {
    cell.iter().zip(centre).map(|(range, centre)| range - centre).collect()
}

/// What the relaxation says of the maximum on a box.
pub(super) struct Estimate {
    /// The maximum is at most the upper end of this.
    pub(super) range: Interval,
    /// A point at which the function is likely to be high, and the constraints to hold.
    pub(super) trial: Option<Cell>,
    /// log₂ of the part of the bound that is due to rounding and parameters.
    pub(super) blur: f64,
    /// log₂ of the part that is due to curvature.
    pub(super) remainder: f64,
}

/// Bounds the least of the `heights` where no constraint is negative, given that it is in `range`
/// at a maximiser, and narrows `cell` to where it may be so high. `None` if there is no maximiser.
pub(super) fn relax(
    cell: &mut [Interval],
    centre: &[Interval],
    heights: &[Linear],
    constraints: &[Linear],
    range: &Interval,
) -> Option<Estimate> {
    // The polytope has the points (d, t) with base + t in `range` and at most each height. Take for
    // base + t the least of the heights and the upper end of `range`.
    let (mut ranges, cap, top) = (offsets(cell, centre), range.below().upper(), cell.len());
    let least = heights.iter().map(|height| height.over(&ranges)).reduce(|a, b| a.min(&b))?;
    let reached =
        if cap.is_bounded() { least.min(&cap) } else { least }.intersect(&range.above())?;
    let base = reached.midpoint();
    ranges.push(&reached - &base);
    let extended = |row: &Linear, value, by_height| {
        let by_height = Interval::int(by_height, base.precision());
        Linear { value, gradient: row.gradient.iter().cloned().chain([by_height]).collect() }
    };
    let rows = constraints.iter().map(|row| extended(row, row.value.clone(), 0));
    let rows = rows.chain(heights.iter().map(|row| extended(row, &row.value - &base, -1)));
    let mut polytope = Polytope { rows: rows.collect(), ranges };

    let (solution, combination) = polytope.tighten(&polytope.program(0), top, 1.0)?;
    let curvature = combination.gradient.iter().zip(&polytope.ranges);
    let curvature = curvature.map(|(g, d)| g.log2_width() + d.log2_magnitude());
    let trial = match constraints.len() {
        0 => solution.point,
        count => simplex::maximise(&polytope.program(count).rows, top + 1, top, 1.0).point,
    };
    let estimate = Estimate {
        range: (&base + &polytope.ranges[top]).below(),
        trial: trial.map(|point| cell.iter().zip(point).map(place).collect()),
        blur: combination.value.log2_width(),
        remainder: curvature.fold(f64::NEG_INFINITY, f64::max),
    };
    let program = polytope.program(0);
    for (axis, range) in cell.iter_mut().enumerate().filter(|(_, range)| !range.is_point()) {
        polytope.tighten(&program, axis, 1.0)?;
        polytope.tighten(&program, axis, -1.0)?;
        *range = range.intersect(&(&centre[axis] + &polytope.ranges[axis]))?;
    }
    Some(estimate)
}

/// The point of a range that `u` stands for in [−1, 1].
fn place((range, u): (&Interval, f64)) -> Interval {
    let u = if u.is_finite() { u } else { 0.0 };
    let point = range.midpoint() + range.width().scale2(-1) * Interval::hardware(u, u);
    range.min(&point.midpoint().max(&range.lower())).upper()
}

/// The points z in `ranges` at which each row may be 0 or more.
struct Polytope {
    rows: Vec<Linear>,
    ranges: Cell,
}

/// A polytope in floating point, on the cube [−1, 1]ⁿ.
struct Program {
    rows: Vec<Vec<f64>>,
    /// The power of 2 that each row was multiplied by.
    exponents: Vec<i32>,
    radii: Cell,
}

impl Polytope {
    /// An outer approximation, but an inner one of the first `strict` rows.
    fn program(&self, strict: usize) -> Program {
        let middle: Cell = self.ranges.iter().map(Interval::midpoint).collect();
        let radii: Cell =
            self.ranges.iter().map(|range| range.width().scale2(-1).upper()).collect();
        let (mut rows, mut exponents) = (Vec::new(), Vec::new());
        for (index, row) in self.rows.iter().enumerate() {
            let mut constant = row.over(&middle);
            let mut slopes = Vec::with_capacity(radii.len());
            for (slope, radius) in row.gradient.iter().zip(&radii) {
                slopes.push(slope.midpoint() * radius);
                constant = constant + ((slope - slope.midpoint()) * radius).symmetric();
            }
            let size =
                slopes.iter().map(Interval::log2_magnitude).fold(f64::NEG_INFINITY, f64::max);
            let exponent = if size.is_finite() { -size as i32 } else { 0 };
            let scaled = |x: &Interval| x.scale2(exponent).approx().clamp(-1e30, 1e30);
            let (lower, upper) = (scaled(&constant.lower()), scaled(&constant.upper()));
            let constant = if index < strict { 2.0 * lower - upper - MARGIN } else { upper };
            rows.push(slopes.iter().map(scaled).chain([constant]).collect());
            exponents.push(exponent);
        }
        Program { rows, exponents, radii }
    }

    /// Lowers the bound on `sign`·z[`axis`]; `None` if the polytope is empty. Also gives the
    /// combination of rows that proves it.
    fn tighten(&mut self, program: &Program, axis: usize, sign: f64) -> Option<(Solution, Linear)> {
        let solution = simplex::maximise(&program.rows, self.ranges.len(), axis, sign);
        let zero = Interval::zero(self.ranges[axis].precision());
        let one = Interval::hardware(1.0, 1.0);
        let unit = if solution.point.is_some() { &program.radii[axis] } else { &one };
        let gradient = vec![zero.clone(); self.ranges.len()];
        let (unit, mut sum) = (unit.rounded(zero.precision()), Linear { value: zero, gradient });
        let multipliers = solution.multipliers.iter().zip(&program.exponents);
        for ((&y, &exponent), row) in multipliers.zip(&self.rows) {
            if y > 0.0 && y.is_finite() {
                let y = (&unit * Interval::hardware(y, y)).scale2(exponent).midpoint();
                sum.value = &sum.value + &y * &row.value;
                for (sum, slope) in sum.gradient.iter_mut().zip(&row.gradient) {
                    *sum = &*sum + &y * slope;
                }
            }
        }
        // With y ≥ 0 the sum is 0 or more on the polytope, so ±z ≤ ±z + sum there.
        if sum.over(&self.ranges).is_negative() {
            return None;
        }
        let sign = Interval::hardware(sign, sign);
        sum.gradient[axis] = &sum.gradient[axis] + &sign;
        let allowed = sum.over(&self.ranges).below() * sign;
        self.ranges[axis] = self.ranges[axis].intersect(&allowed)?;
        Some((solution, sum))
    }
}
