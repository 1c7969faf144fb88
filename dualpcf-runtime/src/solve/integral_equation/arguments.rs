//! Where equations call their functions, and so on what domain they must be solved.

use super::operator::{Operator, Term};
use crate::graph::{Graph, Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use crate::solve::local::exact_ends;

/// How often a domain is widened to hold the arguments that its points lead to.
const WIDENINGS: u32 = 4;

/// A point outside the limits of integration is rounded outwards to this many bits, so that one
/// solution serves the points near it.
const BITS: i32 = 6;

/// A variable of integration and its limits.
type Scope = (Var, Id, Id);

/// An end of the range of a call's argument, given the point.
#[derive(PartialEq)]
struct End {
    function: usize,
    value: Id,
    /// The variables that it is not affine in, outermost first.
    scopes: Vec<Scope>,
    /// Whether it stays as the point moves.
    is_fixed: bool,
}

pub(super) struct Arguments {
    x: Var,
    unknowns: usize,
    ends: Vec<End>,
    /// Whether some unknown is called at a single argument that moves with the point.
    has_single_argument: bool,
}

/// Nodes whose hull holds `id` as the variables of `scopes` run between their limits, each with the
/// scopes that it still has. What is affine in a variable has its ends at the limits.
fn ends_of<'a>(graph: &mut Graph, id: Id, scopes: &'a [Scope]) -> Vec<(Id, &'a [Scope])> {
    let Some((&(var, from, to), outer)) = scopes.split_last() else { return vec![(id, scopes)] };
    let slope = graph.slope(id, var);
    if graph.depends(slope, var) {
        return vec![(id, scopes)];
    }
    let ends = [from, to].map(|limit| graph.substitute(id, var, limit));
    ends.into_iter().flat_map(|end| ends_of(graph, end, outer)).collect()
}

/// The range of `id` as the variables of `scopes` run between their limits.
fn range_under(solver: &mut Solver, scopes: &[Scope], id: Id) -> Interval {
    let Some((&(var, from, to), inner)) = scopes.split_first() else {
        return solver.evaluate(id).range;
    };
    let span = solver.evaluate(from).range.hull(&solver.evaluate(to).range);
    solver.with_binding(var, span, |solver| range_under(solver, inner, id))
}

impl Arguments {
    pub(super) fn new(graph: &mut Graph, x: Var, operators: &[Operator]) -> Self {
        let mut arguments =
            Self { x, unknowns: operators.len(), ends: Vec::new(), has_single_argument: false };
        operators.iter().for_each(|operator| arguments.collect(graph, operator, &[]));
        arguments
    }

    fn collect(&mut self, graph: &mut Graph, operator: &Operator, scopes: &[Scope]) {
        for term in &operator.terms {
            match *term {
                Term::Call { function, at } => self.add(graph, function, at, scopes),
                Term::Integral { from, to, ref integrand } => {
                    self.collect(graph, integrand, &[scopes, &[(integrand.var, from, to)]].concat())
                }
            }
        }
    }

    fn add(&mut self, graph: &mut Graph, function: usize, at: Id, scopes: &[Scope]) {
        let ends = ends_of(graph, at, scopes);
        let rates: Vec<Id> = ends.iter().map(|&(value, _)| graph.slope(value, self.x)).collect();
        self.has_single_argument |= function < self.unknowns
            && rates.iter().all(|&rate| rate == rates[0] && rate != Id::ZERO);
        for (value, scopes) in ends {
            let limits = scopes.iter().flat_map(|&(_, from, to)| [from, to]);
            let is_fixed = !limits.chain([value]).any(|id| graph.depends(id, self.x));
            let end = End { function, value, scopes: scopes.to_vec(), is_fixed };
            if !self.ends.contains(&end) {
                self.ends.push(end);
            }
        }
    }

    fn of_unknowns(&self) -> impl Iterator<Item = &End> {
        self.ends.iter().filter(|end| end.function < self.unknowns)
    }

    /// The range of the ends that `counts` accepts, as the point runs through a bounded `span`.
    fn range(
        &self,
        solver: &mut Solver,
        span: &Interval,
        counts: impl Fn(&End) -> bool,
    ) -> Option<Interval> {
        let ([lo, hi], mut ranges) = (exact_ends(solver, span).ok()?, Vec::new());
        for end in self.ends.iter().filter(|end| counts(end)) {
            let scopes = [&[(self.x, lo, hi)], &end.scopes[..]].concat();
            for (value, scopes) in ends_of(&mut solver.graph, end.value, &scopes) {
                ranges.push(range_under(solver, scopes, value));
            }
        }
        ranges.into_iter().reduce(|a, b| a.hull(&b))
    }

    /// The range of the arguments of one function.
    pub(super) fn of(
        &self,
        solver: &mut Solver,
        function: usize,
        span: &Interval,
    ) -> Option<Interval> {
        self.range(solver, span, |end| end.function == function)
    }

    /// The range of the ends that do not move with the point. An explicit formula takes the domain
    /// of the functions in it.
    fn core(&self, solver: &mut Solver) -> Option<Interval> {
        let is_explicit = self.of_unknowns().next().is_none();
        let counts = |end: &End| end.is_fixed && (is_explicit || end.function < self.unknowns);
        self.range(solver, &solver.int(0), counts)
    }

    /// The range of all arguments, if it is the same at every point, as in Fredholm's equation.
    pub(super) fn fixed_domain(&self, solver: &mut Solver) -> Option<Interval> {
        self.of_unknowns().all(|end| end.is_fixed).then_some(())?;
        self.core(solver).filter(|span| span.is_bounded() && !span.is_point())
    }

    /// The a for which each call is at a, or is spread by integrals over some of the way from a to
    /// the point, as in Volterra's equation or one with a proportional delay.
    pub(super) fn start(&self, graph: &mut Graph) -> Option<Id> {
        let start = self.of_unknowns().find(|end| end.is_fixed)?.value;
        // Such an end is a + c·(x − a), with c in [0, 1].
        let is_causal = |end: &End| {
            let rate = graph.slope(end.value, self.x);
            end.scopes.is_empty()
                && graph.exact(rate).is_some_and(|rate| (0..=1).contains(&rate))
                && graph.substitute(end.value, self.x, start) == start
        };
        (!self.has_single_argument && self.of_unknowns().all(is_causal)).then_some(start)
    }

    /// A range that holds `wanted`, and every argument that its own points lead to.
    pub(super) fn domain(&self, solver: &mut Solver, wanted: &Interval) -> Option<Interval> {
        let precision = solver.precision();
        let core = self.core(solver).unwrap_or_else(|| wanted.midpoint());
        let mut span = core.hull(wanted).rounded(precision);
        if !span.is_bounded() {
            return None;
        }
        let scale = if span.is_point() { -f64::from(BITS) } else { span.log2_width() };
        let unit = scale.floor() as i32 - BITS;
        let (lo, hi) = span.scale2(-unit).to_floats();
        let rounded = Interval::from_floats(lo.floor(), hi.ceil()).scale2(unit);
        if span.is_point() {
            span = span.hull(&(&span + &Interval::pow2(unit.into(), precision)));
        }
        if wanted.cmp_lower(&core).is_lt() {
            span = span.hull(&rounded.lower());
        }
        if wanted.cmp_upper(&core).is_gt() {
            span = span.hull(&rounded.upper());
        }
        for _ in 0..WIDENINGS {
            match self.range(solver, &span, |end| end.function < self.unknowns) {
                Some(reached) if !span.contains(&reached) => span = span.hull(&reached),
                _ => return Some(span).filter(Interval::is_bounded),
            }
        }
        None
    }
}
