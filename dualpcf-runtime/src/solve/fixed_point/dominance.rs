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
use super::matrix::{Inverse, Rows, log2_norm, product, times};
use crate::clock::Clock;
use crate::graph::Traits;
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::Solver;

/// Margins are sought in proportion to the residuals, but at least this many bits below the largest.
const LEAST_MARGIN: i64 = -10;

/// How many iterations for each unknown look for a norm in which G contracts.
const ITERATIONS: usize = 16;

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
    let radii = linear_bound(&jacobian, &residual, precision, &clock, contraction)?;
    Some(centre.iter().zip(radii).map(|(centre, radius)| centre + &radius.symmetric()).collect())
}

/// r·w, for C = I or an approximate inverse. `cheaper` is tried before the latter.
pub(super) fn linear_bound(
    matrix: &Rows,
    residual: &[Interval],
    precision: u32,
    clock: &Clock,
    cheaper: impl FnOnce() -> Option<Vec<Interval>>,
) -> Option<Vec<Interval>> {
    comparison_bound(matrix, residual, precision, clock).or_else(cheaper).or_else(|| {
        let inverse = Inverse::new(matrix, precision, clock)?;
        let rows = inverse.rows(matrix.len())?;
        let residual: Vec<_> =
            rows.iter().map(|row| Interval::dot(row.iter().zip(residual))).collect();
        let matrix = product(&rows, matrix, inverse.precision(), clock)?;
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
    let (norm, least) = (log2_norm(residual), Interval::pow2(LEAST_MARGIN, HARDWARE));
    let shift = if norm.is_finite() { norm as i32 } else { 0 };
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
    let one = Interval::int(1, HARDWARE);
    let search = |solver: &mut Solver| {
        let mut weights = vec![one.clone(); map.len()];
        for _ in 0..ITERATIONS * map.len() {
            let directions: Vec<_> = weights.iter().map(Interval::symmetric).collect();
            let rates = map.rates(solver, region, &directions)?;
            if log2_norm(&rates) > f64::from(HARDWARE) || solver.graph.stopped().is_some() {
                break;
            }
            let margins: Vec<_> = weights.iter().zip(&rates).map(|(w, r)| w - &r.abs()).collect();
            if margins.iter().all(|margin| margin.log2_mignitude() > -20.0 && margin.is_positive())
            {
                return Some((weights, margins));
            }
            weights = rates.iter().map(|rate| (rate.abs() + &one).upper()).collect();
        }
        None
    };
    let (weights, margins) = solver.always_on_hardware(search)?;
    radii(&weights, &margins, residual)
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
