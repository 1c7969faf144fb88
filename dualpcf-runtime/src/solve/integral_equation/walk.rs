//! An operator's value and linearisation at some functions, under a rule for its integrals.

use super::chebyshev::Domain;
use super::operator::{Operator, Term};
use crate::error::Shortfall;
use crate::graph::{Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};
use rustc_hash::FxHashMap;

/// How an integral is enclosed.
#[derive(Clone, Copy)]
pub(super) enum Rule<'a> {
    /// Nodes and weights on [−1, 1], and a bound on the error.
    Gauss { nodes: &'a [Interval], weights: &'a [Interval], error: &'a Interval },
    /// By the integrand's range on this many cells. Where a function is called at the variable of
    /// integration, they are the cells of the domain.
    Cells { domain: &'a Domain, count: usize },
}

/// A term of the linearisation: a multiple of a function's value somewhere in `at`.
pub(super) struct Entry {
    pub(super) function: usize,
    pub(super) at: Interval,
    pub(super) factor: Interval,
    /// If set, the term is a mean over this cell of the domain, of the function times a density
    /// that lies in `factor`.
    pub(super) cell: Option<usize>,
}

pub(super) struct Walk<'a> {
    rule: Rule<'a>,
    /// The range of each function on a range of arguments.
    functions: &'a mut dyn FnMut(usize, &Interval) -> Interval,
    /// The linearisation, if it is wanted.
    pub(super) entries: Option<Vec<Entry>>,
    /// The ranges of the switches, if they are wanted.
    pub(super) switches: Option<FxHashMap<Id, Interval>>,
    /// Whether the formulas have had the slopes that the linearisation needs.
    pub(super) has_slopes: bool,
    /// The variables of integration that are in a cell of the domain.
    cells: Vec<(Var, usize)>,
}

/// Cell `index` of `count` equal ones, in the given precision.
pub(super) fn cell(domain: &Domain, index: usize, count: usize, precision: u32) -> Interval {
    let end =
        |k: usize| Interval::int(2 * k as i64 - count as i64, precision).div_int(count as i64);
    let cell = domain.point(&end(index).hull(&end(index + 1)));
    cell.intersect(&domain.span.rounded(precision)).unwrap_or(cell)
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        rule: Rule<'a>,
        functions: &'a mut dyn FnMut(usize, &Interval) -> Interval,
    ) -> Self {
        Self { rule, functions, entries: None, switches: None, has_slopes: true, cells: Vec::new() }
    }

    pub(super) fn linearising(self) -> Self {
        Self { entries: Some(Vec::new()), ..self }
    }

    pub(super) fn take_entries(&mut self) -> Vec<Entry> {
        self.entries.as_mut().map(std::mem::take).unwrap_or_default()
    }

    fn entry_count(&self) -> usize {
        self.entries.as_ref().map_or(0, Vec::len)
    }

    fn scale_entries(&mut self, range: std::ops::Range<usize>, factor: &Interval) {
        for entry in self.entries.iter_mut().flat_map(|entries| &mut entries[range.clone()]) {
            entry.factor = &entry.factor * factor;
        }
    }

    /// The operator's value as its variable runs through `point`.
    pub(super) fn value(
        &mut self,
        solver: &mut Solver,
        operator: &Operator,
        point: &Interval,
    ) -> Value {
        let (mut status, mut starts) = (Status::Sure, vec![self.entry_count()]);
        let terms: Vec<Interval> = solver.with_binding(operator.var, point.clone(), |solver| {
            let term = |term| {
                let value = self.term(solver, term);
                starts.push(self.entry_count());
                status = status.and(value.status);
                value.range
            };
            operator.terms.iter().map(term).collect()
        });
        solver.at_state(operator.var, point, &terms, |solver| {
            for (&partial, ends) in operator.partials.iter().zip(starts.windows(2)) {
                if ends[0] < ends[1] {
                    let slope = solver.evaluate(partial);
                    self.has_slopes &= slope.status.exists();
                    self.scale_entries(ends[0]..ends[1], &slope.range);
                }
            }
            if let Some(ranges) = &mut self.switches {
                for &switch in &operator.switches {
                    let range = solver.evaluate(switch).range;
                    ranges.entry(switch).and_modify(|all| *all = all.hull(&range)).or_insert(range);
                }
            }
            solver.evaluate(operator.formula).and(status)
        })
    }

    fn term(&mut self, solver: &mut Solver, term: &Term) -> Value {
        match *term {
            Term::Call { function, at: argument } => {
                let Value { range: at, status } = solver.evaluate(argument);
                let range = (self.functions)(function, &at);
                if let Some(entries) = &mut self.entries {
                    let cell =
                        self.cells.iter().find(|(var, _)| solver.graph.var(*var) == argument);
                    let (factor, cell) = (solver.int(1), cell.map(|&(_, cell)| cell));
                    entries.push(Entry { function, at, factor, cell });
                }
                Value { range, status }
            }
            Term::Integral { from, to, ref integrand } => {
                let (from, to) = (solver.evaluate(from), solver.evaluate(to));
                let status = from.status.and(to.status);
                if let Some(why) = solver.graph.stopped() {
                    return solver.doubtful(why);
                }
                self.integral(solver, integrand, &from.range, &to.range).and(status)
            }
        }
    }

    fn integral(
        &mut self,
        solver: &mut Solver,
        integrand: &Operator,
        from: &Interval,
        to: &Interval,
    ) -> Value {
        let mut sum = Value::sure(solver.int(0));
        let mut add = |walk: &mut Self, solver: &mut Solver, point: &Interval, weight: Interval| {
            let start = walk.entry_count();
            let height = walk.value(solver, integrand, point);
            walk.scale_entries(start..walk.entry_count(), &weight);
            sum = sum.plus(&Value { range: weight * height.range, ..height });
        };
        match self.rule {
            Rule::Gauss { nodes, weights, error } => {
                let (centre, radius) = ((from + to).scale2(-1), (to - from).scale2(-1));
                for (node, weight) in nodes.iter().zip(weights) {
                    add(self, solver, &(&centre + &(&radius * node)), &radius * weight);
                }
                Value { range: sum.range + error, ..sum }
            }
            Rule::Cells { domain, count } => {
                let (span, precision) = (from.hull(to), solver.precision());
                let is_aligned = integrand.calls_at(solver.graph.var(integrand.var))
                    && domain.span.rounded(precision).contains(&span);
                if !span.is_bounded() {
                    return solver.doubtful(Shortfall::OutOfRange);
                }
                let own = if is_aligned { domain.clone() } else { Domain::new(span) };
                let length = own.radius.rounded(precision).mul_int(2).div_int(count as i64);
                for index in 0..count {
                    let cell = cell(&own, index, count, precision);
                    // ∫ₐᵇ f = ∫ ([t < b] − [t < a])·f over any range that holds a and b.
                    let is_below = |limit: &Interval| match () {
                        () if cell.le(limit) => solver.int(1),
                        () if limit.le(&cell) => solver.int(0),
                        () => solver.unit(),
                    };
                    let share = is_below(to) - is_below(from);
                    if !share.is_zero() {
                        self.cells.extend(is_aligned.then_some((integrand.var, index)));
                        add(self, solver, &cell, share * &length);
                        self.cells.truncate(self.cells.len() - usize::from(is_aligned));
                    }
                }
                sum
            }
        }
    }
}

/// The most cells in all, over the point and the variables of integration, and the most for one.
const ALL_CELLS: usize = 1 << 18;
pub(super) const MOST_CELLS: usize = 256;

/// Ever finer numbers of cells for each variable, under integrals this deep.
pub(super) fn resolutions(first: usize, depth: u32) -> impl Iterator<Item = usize> {
    let is_affordable =
        move |count: usize| count <= MOST_CELLS && count.pow(depth + 1) <= ALL_CELLS;
    std::iter::successors(Some(first), move |count| Some(count * 4).filter(|&it| is_affordable(it)))
}
