//! The proof that a small residual means a solution nearby, and no other.
//!
//! Cut the domain into cells, and let P take a function to its means on them. Between any two
//! functions within given ranges, G changes by M·P + Δ applied to their difference, where M is a
//! matrix, and |Δe| ≤ R(s) on each cell if |e| ≤ s on each. For a matrix C put B = I + (C − I)·P and
//! E = I − C·(I − M). The map e ↦ e + B·(G[p + e] − p − e) changes by E·P + B·Δ, which is at most
//! T(s) = |E|·s + (I + |C − I|)·R(s). If T(w) < w for some weights w > 0, it is a contraction in the
//! norm that they give, and C is regular. By Banach's theorem G then has just one fixed point within
//! the ranges, provided that they hold p ± r·w, where r = max (|B|·|p − G[p]|)/(w − T(w)).
//!
//! M = 0 and C = I is tried first, and proves that G itself contracts.

use super::chebyshev::{Domain, Polynomial, RAISE, TINY, upper};
use super::operator::Operator;
use super::walk::{Entry, Rule, Walk, cell};
use super::{MOST_CELLS, resolutions};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status, tightened};
use crate::solve::fixed_point::matrix::{Inverse, Rows, product};
use crate::solve::fixed_point::typical;
use std::ops::RangeInclusive;

/// The coarsest cells, and how often the ranges that hold every solution are narrowed on them.
const CELLS: usize = 16;
const SWEEPS: usize = 6;

/// The most cells, over all the functions, for which a matrix is inverted.
const INVERTED: usize = 512;

/// Weights are sought by this many steps of w ← 1 + GROWTH·T(w).
const ITERATIONS: usize = 256;
const GROWTH: f64 = 1.0 + 1.0 / 1024.0;

/// How the error of the approximations follows from their residuals.
pub(super) struct Stability {
    /// For each function, the error that a residual of 1 causes at most.
    pub(super) gains: Vec<f64>,
    pub(super) status: Status,
    /// The ranges in which that holds.
    pub(super) ranges: Ranges,
}

/// For each function, a range on each cell.
#[derive(Clone)]
pub(super) struct Ranges(Vec<Vec<Interval>>);

impl Ranges {
    pub(super) fn entire(functions: usize) -> Self {
        Self(vec![vec![Interval::entire(HARDWARE)]; functions])
    }

    /// The ranges of some polynomials, each give or take its margin, on `count` cells.
    pub(super) fn around(polynomials: &[Polynomial], margins: &[Interval], count: usize) -> Self {
        let tube = |(polynomial, margin): (&Polynomial, &Interval)| {
            let margin = margin.rounded(HARDWARE).symmetric();
            let on_cell = |index| {
                polynomial.range(&cell(&polynomial.domain, index, count, HARDWARE)) + &margin
            };
            (0..count).map(on_cell).collect()
        };
        Self(polynomials.iter().zip(margins).map(tube).collect())
    }

    /// The hull with ranges on cells that are no finer.
    pub(super) fn hull(mut self, other: &Self) -> Self {
        for (function, cells) in self.0.iter_mut().enumerate() {
            let count = cells.len();
            for (index, range) in cells.iter_mut().enumerate() {
                *range = range.hull(other.on(function, index, count));
            }
        }
        self
    }

    pub(super) fn hold(&self, polynomials: &[Polynomial], margins: &[Interval]) -> bool {
        let tube = Self::around(polynomials, margins, self.0[0].len());
        self.0.iter().flatten().zip(tube.0.iter().flatten()).all(|(own, tube)| own.contains(tube))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.0.iter().flatten().all(Interval::is_bounded)
    }

    /// A value that a function may take.
    pub(super) fn typical(&self, function: usize) -> Interval {
        typical(self.on(function, 1, 2))
    }

    /// Each of `count` cells lies in one of the present cells.
    fn on(&self, function: usize, index: usize, count: usize) -> &Interval {
        &self.0[function][index * self.0[function].len() / count]
    }
}

/// The cells that meet the part of `at` that is in the domain.
fn cells_at(domain: &Domain, at: &Interval, count: usize) -> RangeInclusive<usize> {
    let place =
        (domain.coordinate(at) + Interval::int(1, HARDWARE)).mul_int(count as i64).scale2(-1);
    let (lo, hi) = place.to_f64s();
    let first = (lo as usize).min(count - 1);
    first..=((hi.ceil() - 1.0) as usize).clamp(first, count - 1)
}

/// Operators on cells. The solver must be on hardware numbers.
pub(super) struct Cells<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) operators: &'a [Operator],
    pub(super) domain: &'a Domain,
    /// The known functions, each with a bound on its error.
    pub(super) known: &'a [(Polynomial, Interval)],
}

/// The image of some ranges, and the linearisation on them by function and cell, if it exists.
struct Sweep {
    image: Ranges,
    rows: Option<Vec<Vec<Entry>>>,
    status: Status,
}

impl Cells<'_> {
    fn sweep(&mut self, ranges: &Ranges, count: usize) -> Sweep {
        let (domain, known, unknowns) = (self.domain, self.known, self.operators.len());
        let mut range = |function: usize, at: &Interval| match ranges.0.get(function) {
            Some(cells) => {
                let met = cells[cells_at(domain, at, cells.len())].iter().cloned();
                met.reduce(|a, b| a.hull(&b)).unwrap_or_else(|| Interval::entire(HARDWARE))
            }
            None => {
                let (polynomial, error) = &known[function - unknowns];
                polynomial.range(at) + error.rounded(HARDWARE).symmetric()
            }
        };
        let mut walk = Walk::new(Rule::Cells { domain, count }, &mut range).linearising();
        let (mut image, mut rows, mut status) = (Vec::new(), Vec::new(), Status::Sure);
        for (function, operator) in self.operators.iter().enumerate() {
            let on_cell = |index| {
                let value =
                    walk.value(self.solver, operator, &cell(domain, index, count, HARDWARE));
                rows.push(walk.take_entries());
                status = status.and(value.status);
                tightened(ranges.on(function, index, count), &value.range)
            };
            image.push((0..count).map(on_cell).collect());
        }
        Sweep {
            image: Ranges(image),
            rows: (walk.has_slopes && status.exists()).then_some(rows),
            status,
        }
    }

    /// Ranges that hold every solution, and the status of the equations on them.
    pub(super) fn all_solutions(&mut self) -> (Ranges, Status) {
        let (mut ranges, mut status) = (Ranges::entire(self.operators.len()), Status::Sure);
        for _ in 0..SWEEPS {
            Sweep { image: ranges, status, .. } = self.sweep(&ranges, CELLS);
            let has_end = |it: &Interval| it.lower().is_bounded() || it.upper().is_bounded();
            if !ranges.0.iter().flatten().any(has_end) {
                break;
            }
        }
        (ranges, status)
    }

    /// Proves that at most one solution is within the `ranges` for some number of cells. Unless it
    /// `may_invert`, G itself must contract.
    pub(super) fn prove(
        &mut self,
        ranges: impl Fn(usize) -> Ranges,
        may_invert: bool,
    ) -> Option<Stability> {
        let depth = self.operators.iter().map(Operator::depth).max()?;
        for count in resolutions(CELLS, depth) {
            let ranges = ranges(count);
            let Sweep { rows, status, .. } = self.sweep(&ranges, count);
            let Some(rows) = rows else { continue };
            // Finer cells do not mend a slope that grows without bound with the functions.
            let linear = Linearisation::new(&rows, self.domain, count)?;
            let gains = linear.gains(None).or_else(|_| {
                let inverts = may_invert && rows.len() <= INVERTED;
                let found = inverts.then(|| linear.preconditioner(&self.solver.graph.clock));
                linear.gains(Some(&found.flatten().ok_or(1.0)?))
            });
            // With an inverse, T shrinks in proportion to the cells.
            if gains.as_ref().is_err_and(|growth| {
                count > CELLS && growth * count as f64 > 2.0 * MOST_CELLS as f64
            }) {
                break;
            } else if let Ok(gains) = gains {
                let gains = gains.chunks(count).map(|it| it.iter().copied().fold(0.0, f64::max));
                // A tie in a kernel is on a line, which no integral sees.
                let status = if status.is_clean() { Status::Sure } else { status };
                return Some(Stability { gains: gains.collect(), status, ranges });
            }
        }
        None
    }

    /// How far G[`polynomials`] moves when the known functions take the place of their polynomials.
    pub(super) fn inherited_error(&mut self, polynomials: &[Polynomial]) -> Option<Interval> {
        let (zero, known) = (Interval::zero(HARDWARE), self.known);
        if known.is_empty() {
            return Some(zero);
        }
        let (depth, margins) = (
            self.operators.iter().map(Operator::depth).max()?,
            vec![zero.clone(); polynomials.len()],
        );
        let rows = resolutions(CELLS, depth).find_map(|count| {
            self.sweep(&Ranges::around(polynomials, &margins, count), count).rows
        })?;
        let term = |entry: &Entry| {
            Some(entry.factor.abs() * &known[entry.function.checked_sub(polynomials.len())?].1)
        };
        let sums = rows
            .iter()
            .map(|row| row.iter().filter_map(term).fold(zero.clone(), |sum, it| sum + it));
        sums.reduce(|a, b| a.max(&b)).filter(Interval::is_bounded)
    }
}

/// G′ on cells, which are numbered function by function.
struct Linearisation {
    /// The densities by which each cell's mean counts.
    means: Rows,
    /// The other terms: how much the largest value on some cells counts at most.
    values: Vec<Vec<(RangeInclusive<usize>, f64)>>,
}

/// |E| and I + |C − I|, where M is the midpoint of the densities.
struct Preconditioner {
    excess: Vec<Vec<f64>>,
    gain: Vec<Vec<f64>>,
}

fn times(matrix: &[Vec<f64>], vector: &[f64]) -> Vec<f64> {
    let row =
        |row: &Vec<f64>| row.iter().zip(vector).map(|(a, b)| a * b).sum::<f64>() * RAISE + TINY;
    matrix.iter().map(row).collect()
}

impl Linearisation {
    fn new(rows: &[Vec<Entry>], domain: &Domain, count: usize) -> Option<Self> {
        let (mut means, mut values) = (Vec::new(), Vec::new());
        for row in rows {
            let (mut densities, mut others) =
                (vec![Interval::zero(HARDWARE); rows.len()], Vec::new());
            for entry in row.iter().filter(|entry| entry.function * count < rows.len()) {
                entry.factor.is_bounded().then_some(())?;
                let first = entry.function * count;
                if let Some(cell) = entry.cell {
                    densities[first + cell] = &densities[first + cell] + &entry.factor;
                } else {
                    let (lo, hi) = cells_at(domain, &entry.at, count).into_inner();
                    others.push((first + lo..=first + hi, upper(&entry.factor)));
                }
            }
            means.push(densities.into_iter().enumerate().filter(|(_, it)| !it.is_zero()).collect());
            values.push(others);
        }
        Some(Self { means, values })
    }

    fn preconditioner(&self, clock: &Clock) -> Option<Preconditioner> {
        let (count, one) = (self.means.len(), Interval::int(1, HARDWARE));
        let identity = |row: usize, column: usize| Interval::int((row == column).into(), HARDWARE);
        let row = |(index, means): (usize, &Vec<(usize, Interval)>)| {
            let mut row: Vec<_> =
                (0..count).map(|column| (column, identity(index, column))).collect();
            means.iter().for_each(|(column, it)| row[*column].1 = &row[*column].1 - &it.midpoint());
            row
        };
        let matrix: Rows = self.means.iter().enumerate().map(row).collect();
        let inverse = Inverse::new(&matrix, HARDWARE, clock)?.rows(count)?;
        let product = product(&inverse, &matrix, HARDWARE, clock)?;
        let table = |entry: &dyn Fn(usize, usize) -> Interval| -> Vec<Vec<f64>> {
            (0..count).map(|i| (0..count).map(|j| upper(&entry(i, j))).collect()).collect()
        };
        Some(Preconditioner {
            excess: table(&|i, j| identity(i, j) - &product[i][j].1),
            gain: table(&|i, j| (&inverse[i][j] - &identity(i, j)).abs() + identity(i, j) * &one),
        })
    }

    /// r·w for a residual of 1, if there are weights w; else about how much T magnifies.
    fn gains(&self, preconditioner: Option<&Preconditioner>) -> Result<Vec<f64>, f64> {
        let rest = |density: &Interval| match preconditioner {
            Some(_) => upper(&(density - &density.midpoint())),
            None => upper(density),
        };
        let rests: Vec<Vec<(usize, f64)>> = self
            .means
            .iter()
            .map(|row| row.iter().map(|(j, it)| (*j, rest(it))).collect())
            .collect();
        let bound = |w: &[f64]| -> Vec<f64> {
            let row =
                |(means, values): (&Vec<(usize, f64)>, &Vec<(RangeInclusive<usize>, f64)>)| {
                    let largest = |cells: &RangeInclusive<usize>| {
                        w[cells.clone()].iter().copied().fold(0.0, f64::max)
                    };
                    let terms = values.iter().map(|(cells, factor)| factor * largest(cells));
                    terms.chain(means.iter().map(|&(j, factor)| factor * w[j])).sum::<f64>() * RAISE
                        + TINY
                };
            let change: Vec<f64> = rests.iter().zip(&self.values).map(row).collect();
            let Some(Preconditioner { excess, gain }) = preconditioner else { return change };
            times(excess, w)
                .iter()
                .zip(times(gain, &change))
                .map(|(a, b)| (a + b) * RAISE)
                .collect()
        };
        let mut weights = vec![1.0; self.means.len()];
        let source = preconditioner.map_or(weights.clone(), |it| times(&it.gain, &weights));
        for _ in 0..ITERATIONS {
            let image = bound(&weights);
            let pairs = || weights.iter().zip(&image);
            if pairs().all(|(w, t)| t < w) {
                let ratio = pairs().zip(&source).map(|((w, t), s)| s / (w - t)).fold(0.0, f64::max);
                return Ok(weights.iter().map(|w| w * ratio * RAISE).collect());
            }
            let growth = pairs().map(|(w, t)| t / w).fold(f64::INFINITY, f64::min);
            if growth >= 1.0 || !image.iter().all(|t| t.is_finite()) {
                return Err(growth);
            }
            weights = image.iter().map(|t| 1.0 + GROWTH * t).collect();
        }
        Err(1.0)
    }
}
