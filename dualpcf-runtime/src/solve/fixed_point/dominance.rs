//! The proof that a box holds at most one fixed point, and where.
//!
//! Let F(x) = C·(x − G(x)) for some matrix C. Suppose that on a box X there are weights w > 0 and
//! margins u > 0 such that every A in ∂F(X) has |Aᵢᵢ|·wᵢ − Σⱼ≠ᵢ |Aᵢⱼ|·wⱼ ≥ uᵢ. For x and m in X,
//! F(x) − F(m) = A·(x − m) with each row of A in the convex hull of that row's values. In the row
//! where |xᵢ − mᵢ|/wᵢ is greatest this gives |Fᵢ(x) − Fᵢ(m)| ≥ uᵢ·|xᵢ − mᵢ|/wᵢ. So:
//!
//! - F is one-to-one, C is regular, and a fixed point in X lies in B = m ± r·w, r = max |Fᵢ(m)|/uᵢ.
//! - If B ⊂ X, each Fᵢ has opposite signs on its two faces of B, and a fixed point exists by the
//!   Poincaré–Miranda theorem.

use super::map::Map;
use super::matrix::{Inverse, Rows, preconditioned, scale, times};
use crate::clock::Clock;
use crate::graph::Traits;
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::Solver;

/// Margins are sought in proportion to the residuals, but at least this many bits below the largest.
const LEAST_MARGIN: i64 = -10;

/// How many iterations for each unknown look for a norm in which G contracts.
const ITERATIONS: usize = 16;

/// Each of those is w ← 1 + GROWTH·T(w), which leaves a margin in proportion to large weights. A
/// margin below the next would cost too many digits.
const GROWTH: f64 = 1.0 + 1.0 / 1024.0;
const LEAST_CONTRACTION: f64 = 1e-6;

/// B for the box `region` and its point `centre`, if there are such weights.
pub(super) fn confine(
    solver: &mut Solver,
    map: &Map,
    region: &[Interval],
    centre: &[Interval],
) -> Option<Vec<Interval>> {
    let (residual, jacobian) = (map.residual(solver, centre)?, map.jacobian(solver, region)?);
    let (precision, clock) = (solver.precision(), solver.graph.clock.clone());
    let contraction = || contraction_bound(solver, map, region, &residual);
    Some(around(centre, linear_bound(&jacobian, &residual, precision, &clock, contraction)?))
}

/// Encloses the solution of A·x = `right` for every A in `matrix`, if they are all proved regular.
pub(in crate::solve) fn solve_linear(
    matrix: &Rows,
    right: &[Interval],
    precision: u32,
    clock: &Clock,
) -> Option<Vec<Interval>> {
    let centre = Inverse::new(matrix, precision, clock)?.apply(right)?;
    let residual: Vec<_> =
        matrix.iter().zip(right).map(|(row, b)| times(row, &centre) - b).collect();
    Some(around(&centre, linear_bound(matrix, &residual, precision, clock, || None)?))
}

fn around(centre: &[Interval], radii: Vec<Interval>) -> Vec<Interval> {
    centre.iter().zip(radii).map(|(centre, radius)| centre + &radius.symmetric()).collect()
}

/// r·w, for C = I or an approximate inverse. `cheaper` is tried before the latter.
fn linear_bound(
    matrix: &Rows,
    residual: &[Interval],
    precision: u32,
    clock: &Clock,
    cheaper: impl FnOnce() -> Option<Vec<Interval>>,
) -> Option<Vec<Interval>> {
    comparison_bound(matrix, residual, precision, clock).or_else(cheaper).or_else(|| {
        let (inverse, matrix) = preconditioned(matrix, precision, clock)?;
        let residual: Vec<_> = inverse.iter().map(|row| times(row, residual)).collect();
        comparison_bound(&matrix, &residual, precision, clock)
    })
}

/// r·w, for weights that solve the comparison matrix ⟨A⟩ nearly.
pub(super) fn comparison_bound(
    matrix: &Rows,
    residual: &[Interval],
    precision: u32,
    clock: &Clock,
) -> Option<Vec<Interval>> {
    let comparison_row = |(index, row): (usize, &Vec<(usize, Interval)>)| {
        let entry = |(column, entry): &(usize, Interval)| match *column == index {
            true => Some((*column, entry.abs().lower())),
            false => entry.is_bounded().then(|| (*column, -entry.abs().upper())),
        };
        row.iter().map(entry).collect::<Option<_>>()
    };
    let comparison: Rows = matrix.iter().enumerate().map(comparison_row).collect::<Option<_>>()?;
    let (shift, least) = (scale(residual), Interval::pow2(LEAST_MARGIN, HARDWARE));
    let wanted: Vec<_> = residual.iter().map(|entry| entry.abs().scale2(-shift) + &least).collect();
    let weights = Inverse::new(&comparison, precision, clock)?.apply(&wanted)?;
    let margins: Vec<_> = comparison.iter().map(|row| times(row, &weights)).collect();
    radii(&weights, &margins, residual)
}

/// r·w, for C = I and a norm in which G contracts: u = w − |∂G·[−w, w]|. For the Bellman equation
/// of a process that ends, w ← 1 + |∂G·[−w, w]| tends to the longest expected times to its end.
fn contraction_bound(
    solver: &mut Solver,
    map: &Map,
    region: &[Interval],
    residual: &[Interval],
) -> Option<Vec<Interval>> {
    solver.graph.has(map.list, Traits::PIECEWISE).then_some(())?;
    let rates = |weights: &[f64]| {
        let directions: Vec<_> = weights.iter().map(|&w| Interval::hardware(-w, w)).collect();
        let rates = solver.always_on_hardware(|solver| map.rates(solver, region, &directions))?;
        solver.graph.stopped().is_none().then_some(())?;
        Some(rates.iter().map(|rate| rate.abs().to_f64s().1).collect())
    };
    contraction_radii(rates, residual, ITERATIONS * map.len()).ok()
}

/// r·w, if so many `iterations` find weights w with T(w) < w, where T is `bound` and u = w − T(w).
/// Else about how much T magnifies at least.
pub(in crate::solve) fn contraction_radii(
    mut bound: impl FnMut(&[f64]) -> Option<Vec<f64>>,
    residual: &[Interval],
    iterations: usize,
) -> Result<Vec<Interval>, f64> {
    let mut weights = vec![1.0; residual.len()];
    for _ in 0..iterations {
        let image = bound(&weights).ok_or(1.0)?;
        let pairs = || weights.iter().zip(&image);
        if pairs().all(|(w, t)| w - t > LEAST_CONTRACTION) {
            let point = |&x: &f64| Interval::hardware(x, x);
            let (weights, margins): (Vec<_>, Vec<_>) =
                pairs().map(|(w, t)| (point(w), point(w) - point(t))).unzip();
            return radii(&weights, &margins, residual).ok_or(1.0);
        }
        let growth = pairs().map(|(w, t)| t / w).fold(f64::INFINITY, f64::min);
        weights = image.iter().map(|t| 1.0 + GROWTH * t).collect();
        if growth >= 1.0 || !weights.iter().all(|w| w.is_finite()) {
            return Err(growth);
        }
    }
    Err(1.0)
}

fn radii(
    weights: &[Interval],
    margins: &[Interval],
    residual: &[Interval],
) -> Option<Vec<Interval>> {
    weights.iter().chain(margins).all(Interval::is_positive).then_some(())?;
    let ratios = residual.iter().zip(margins).map(|(residual, margin)| &residual.abs() / margin);
    let ratio = ratios.reduce(|a, b| a.max(&b)).filter(Interval::is_bounded)?;
    Some(weights.iter().map(|weight| weight * &ratio).collect())
}
