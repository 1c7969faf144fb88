//! An operator's value and linearisation at some functions, under a rule for its integrals.

use super::chebyshev::Domain;
use super::operator::{Operator, Term, depth};
use crate::error::Shortfall;
use crate::graph::Id;
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Value};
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
    argument: Id,
    pub(super) at: Interval,
    pub(super) factor: Interval,
    /// If set, the term is a mean over this cell of the domain, of the function times a density
    /// that lies in `factor`.
    pub(super) cell: Option<usize>,
}

impl Entry {
    fn times(self, factor: &Interval) -> Self {
        Self { factor: self.factor * factor, ..self }
    }
}

/// A value, and its linearisation if that is wanted.
pub(super) type Image = (Value, Vec<Entry>);

pub(super) struct Walk<'a> {
    rule: Rule<'a>,
    /// The range of each function on a range of arguments.
    functions: &'a mut dyn FnMut(usize, &Interval) -> Interval,
    /// Whether it gives linearisations. That ends at a formula that lacks a slope.
    pub(super) linearises: bool,
    /// The ranges of the switches, if they are wanted.
    pub(super) switches: Option<FxHashMap<Id, Interval>>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        rule: Rule<'a>,
        functions: &'a mut dyn FnMut(usize, &Interval) -> Interval,
        linearises: bool,
    ) -> Self {
        Self { rule, functions, linearises, switches: None }
    }

    /// The operator as its variable runs through `point`.
    pub(super) fn image(
        &mut self,
        solver: &mut Solver,
        operator: &Operator,
        point: &Interval,
    ) -> Image {
        let terms: Vec<Image> = solver.with_binding(operator.var, point.clone(), |solver| {
            operator.terms.iter().map(|term| self.term(solver, term)).collect()
        });
        let states: Vec<_> = terms.iter().map(|(value, _)| value.range.clone()).collect();
        solver.at_state(operator.var, point, &states, |solver| {
            let (mut value, mut all) = (solver.evaluate(operator.formula), Vec::new());
            for ((term, entries), &partial) in terms.into_iter().zip(&operator.partials) {
                value = value.and(term.status);
                if !entries.is_empty() {
                    let slope = solver.evaluate(partial);
                    self.linearises &= slope.status.is_proved();
                    all.extend(entries.into_iter().map(|entry| entry.times(&slope.range)));
                }
            }
            if let Some(ranges) = &mut self.switches {
                for &switch in &operator.switches {
                    let range = solver.evaluate(switch).range;
                    ranges.entry(switch).and_modify(|all| *all = all.hull(&range)).or_insert(range);
                }
            }
            (value, all)
        })
    }

    fn term(&mut self, solver: &mut Solver, term: &Term) -> Image {
        match *term {
            Term::Call { function, at: argument } => {
                let Value { range: at, status } = solver.evaluate(argument);
                let value = Value { range: (self.functions)(function, &at), status };
                let entry = || Entry { function, argument, at, factor: solver.int(1), cell: None };
                (value, Vec::from_iter(self.linearises.then(entry)))
            }
            Term::Integral { .. } if let Some(why) = solver.graph.stopped() => {
                (solver.doubtful(why), Vec::new())
            }
            Term::Integral { from, to, ref integrand } => {
                let (from, to) = (solver.evaluate(from), solver.evaluate(to));
                let (value, entries) = self.integral(solver, integrand, &from.range, &to.range);
                (value.and(from.status).and(to.status), entries)
            }
        }
    }

    fn integral(
        &mut self,
        solver: &mut Solver,
        integrand: &Operator,
        from: &Interval,
        to: &Interval,
    ) -> Image {
        let (mut sum, mut all) = (Value::sure(solver.int(0)), Vec::new());
        let mut add = |(height, entries): Image, weight: Interval| {
            all.extend(entries.into_iter().map(|entry| entry.times(&weight)));
            sum = sum.plus(&Value { range: weight * height.range, ..height });
        };
        match self.rule {
            Rule::Gauss { nodes, weights, error } => {
                let (centre, radius) = ((from + to).scale2(-1), (to - from).scale2(-1));
                for (node, weight) in nodes.iter().zip(weights) {
                    let point = &centre + &(&radius * node);
                    add(self.image(solver, integrand, &point), &radius * weight);
                }
                sum.range = sum.range + error;
            }
            Rule::Cells { domain, count } => {
                let (span, precision) = (from.hull(to), solver.precision());
                if !span.is_bounded() {
                    return (solver.doubtful(Shortfall::OutOfRange), all);
                }
                let t = solver.graph.var(integrand.var);
                let is_aligned =
                    integrand.calls_at(t) && domain.span.rounded(precision).contains(&span);
                let own = if is_aligned { domain.clone() } else { Domain::new(span) };
                let length = own.radius.rounded(precision).mul_int(2).div_int(count as i64);
                for index in 0..count {
                    let cell = own.cell(index, count);
                    // ∫ₐᵇ f = ∫ ([t < b] − [t < a])·f over any range that holds a and b.
                    let is_below = |limit: &Interval| match () {
                        () if cell.le(limit) => solver.int(1),
                        () if limit.le(&cell) => solver.int(0),
                        () => solver.unit(),
                    };
                    let share = is_below(to) - is_below(from);
                    if !share.is_zero() {
                        let mut image = self.image(solver, integrand, &cell);
                        let means = image.1.iter_mut().filter(|it| is_aligned && it.argument == t);
                        means.for_each(|entry| entry.cell = Some(index));
                        add(image, share * &length);
                    }
                }
            }
        }
        (sum, all)
    }
}

/// The most cells in all, over the point and the variables of integration, and the most for one.
const ALL_CELLS: usize = 1 << 18;
pub(super) const MOST_CELLS: usize = 256;

/// Ever finer numbers of cells for each variable, as many as the operators' depth affords.
pub(super) fn resolutions(
    first: usize,
    operators: &[Operator],
) -> impl Iterator<Item = usize> + use<> {
    let depth = depth(operators);
    let is_affordable =
        move |count: usize| count <= MOST_CELLS && count.pow(depth + 1) <= ALL_CELLS;
    std::iter::successors(Some(first), move |count| Some(count * 4).filter(|&it| is_affordable(it)))
}
