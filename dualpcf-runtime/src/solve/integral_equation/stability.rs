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

use super::chebyshev::{Approximation, Domain, Polynomial};
use super::linearisation::Linearisation;
use super::operator::Operator;
use super::walk::{Entry, MOST_CELLS, Rule, Walk, resolutions};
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
    pub(super) gains: Vec<Interval>,
    /// The ranges in which that holds.
    pub(super) ranges: Ranges,
}

/// For each function, a range on each cell.
#[derive(Clone)]
pub(super) struct Ranges(Vec<Vec<Interval>>);

impl Ranges {
    /// The ranges of some polynomials, each give or take its margin, on `count` cells.
    pub(super) fn around(polynomials: &[Polynomial], margins: &[Interval], count: usize) -> Self {
        let tube = |(polynomial, margin): (&Polynomial, &Interval)| {
            let margin = margin.rounded(HARDWARE).symmetric();
            (0..count)
                .map(|k| polynomial.range(&polynomial.domain.cell(k, count)) + &margin)
                .collect()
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

    /// A value that each function may take.
    pub(super) fn typical(&self) -> Vec<Interval> {
        self.0.iter().map(|cells| typical(&cells[cells.len() / 2])).collect()
    }

    /// Each of `count` cells lies in one of the present cells.
    fn on(&self, function: usize, index: usize, count: usize) -> &Interval {
        &self.0[function][index * self.0[function].len() / count]
    }
}

/// Operators on a domain, which is cut into cells.
pub(super) struct Cells<'a> {
    pub(super) operators: &'a [Operator],
    pub(super) domain: &'a Domain,
    pub(super) known: &'a [Approximation],
}

/// The image of some ranges, and the linearisation on them by function and cell, if it exists.
struct Sweep {
    image: Ranges,
    rows: Option<Vec<Vec<Entry>>>,
    status: Status,
}

impl Cells<'_> {
    fn sweep(&self, solver: &mut Solver, ranges: &Ranges, count: usize) -> Option<Sweep> {
        let Self { operators, domain, known } = *self;
        let mut range = |function: usize, at: &Interval| match ranges.0.get(function) {
            Some(cells) => {
                let met = &cells[domain.cells_at(at, cells.len())];
                met.iter().fold(met[0].clone(), |all, it| all.hull(it))
            }
            None => {
                let (polynomial, error) = &known[function - operators.len()];
                polynomial.range(at) + error.rounded(HARDWARE).symmetric()
            }
        };
        let mut walk = Walk::new(Rule::Cells { domain, count }, &mut range, true);
        let (mut image, mut rows, mut status) = (Vec::new(), Vec::new(), Status::Sure);
        for (function, operator) in operators.iter().enumerate() {
            let on_cell = |index| {
                let cell = domain.cell(index, count);
                let (value, entries) =
                    solver.always_on_hardware(|it| Some(walk.image(it, operator, &cell)))?;
                rows.push(entries);
                status = status.and(value.status);
                Some(tightened(ranges.on(function, index, count), &value.range))
            };
            image.push((0..count).map(on_cell).collect::<Option<_>>()?);
        }
        let rows = (walk.linearises && status.is_proved()).then_some(rows);
        Some(Sweep { image: Ranges(image), rows, status })
    }

    /// Ranges that hold every solution, unless the equations have no value on them.
    pub(super) fn all_solutions(&self, solver: &mut Solver) -> Option<Ranges> {
        let mut ranges = Ranges(vec![vec![Interval::entire(HARDWARE)]; self.operators.len()]);
        for _ in 0..SWEEPS {
            let sweep = self.sweep(solver, &ranges, CELLS);
            ranges = sweep.filter(|it| !matches!(it.status, Status::Undefined(_)))?.image;
            let has_end = |it: &Interval| it.lower().is_bounded() || it.upper().is_bounded();
            if !ranges.0.iter().flatten().any(has_end) {
                break;
            }
        }
        Some(ranges)
    }

    /// Proves that at most one solution is within the `ranges` for some number of cells. Unless it
    /// `may_invert`, G itself must contract.
    pub(super) fn prove(
        &self,
        solver: &mut Solver,
        ranges: impl Fn(usize) -> Ranges,
        may_invert: bool,
    ) -> Option<Stability> {
        for count in resolutions(CELLS, self.operators) {
            let ranges = ranges(count);
            let Some(rows) = self.sweep(solver, &ranges, count)?.rows else { continue };
            // Finer cells do not mend a slope that grows without bound with the functions.
            let linear = Linearisation::new(&rows, self.domain, count)?;
            let gains = linear.plain().gains().or_else(|_| {
                (may_invert && rows.len() <= INVERTED).then_some(()).ok_or(1.0)?;
                linear.preconditioned(&solver.graph.clock).ok_or(1.0)?.gains()
            });
            match gains {
                Ok(gains) => {
                    let largest =
                        |cells: &[Interval]| cells.iter().cloned().reduce(|a, b| a.max(&b));
                    let gains = gains.chunks(count).filter_map(largest).collect();
                    return Some(Stability { gains, ranges });
                }
                // With an inverse, T shrinks in proportion to the cells.
                Err(growth) if count > CELLS && growth > (2 * MOST_CELLS / count) as f64 => break,
                Err(_) => {}
            }
        }
        None
    }

    /// How far G[`polynomials`] moves when the known functions take the place of their polynomials.
    pub(super) fn inherited_error(
        &self,
        solver: &mut Solver,
        polynomials: &[Polynomial],
    ) -> Option<Interval> {
        let zero = Interval::zero(HARDWARE);
        if self.known.is_empty() {
            return Some(zero);
        }
        let margins = vec![zero.clone(); polynomials.len()];
        let rows = resolutions(CELLS, self.operators).find_map(|count| {
            self.sweep(solver, &Ranges::around(polynomials, &margins, count), count)?.rows
        })?;
        let term = |entry: &Entry| {
            let (_, error) = &self.known[entry.function.checked_sub(polynomials.len())?];
            Some(entry.factor.abs() * error)
        };
        let sum = |row: &Vec<Entry>| row.iter().filter_map(term).fold(zero.clone(), |a, b| a + b);
        rows.iter().map(sum).reduce(|a, b| a.max(&b)).filter(Interval::is_bounded)
    }
}
