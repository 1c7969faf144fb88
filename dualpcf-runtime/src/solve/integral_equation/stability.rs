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

use super::chebyshev::{Domain, Polynomial};
use super::linearisation::{Linearisation, cells_at};
use super::operator::Operator;
use super::walk::{Entry, MOST_CELLS, Rule, Walk, cell, resolutions};

use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status, tightened, typical};

/// The coarsest cells, and how often the ranges that hold every solution are narrowed on them.
const CELLS: usize = 16;
const SWEEPS: usize = 6;

/// The most cells, over all the functions, for which a matrix is inverted.
const INVERTED: usize = 512;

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
