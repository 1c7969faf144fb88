//! Where equations call their functions, and so on what domain they must be solved.

use super::operator::{Operator, Term};
use crate::graph::{Graph, Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::Solver;

/// How often a domain is widened to hold the arguments that its points lead to.
const WIDENINGS: u32 = 4;

/// A point outside the limits of integration is rounded outwards to this many bits, so that one
/// solution serves the points near it.
const BITS: i32 = 6;

/// A variable of integration and its limits.
type Scope = (Var, Id, Id);

/// An end of the range of a call's argument, given the point.
struct End {
    function: usize,
    value: Id,
    /// The variables that it is not affine in, outermost first.
    scopes: Vec<Scope>,
}

pub(super) struct Arguments {
    x: Var,
    unknowns: usize,
    ends: Vec<End>,
    /// Whether some unknown is called at a single argument that moves with the point.
    has_single_argument: bool,
}

/// The nodes whose hull holds `id` as `var` runs between two limits, if it is affine in `var`.
fn at_limits(graph: &mut Graph, id: Id, (var, from, to): Scope) -> Option<[Id; 2]> {
    let slope = graph.slope(id, var);
    (!graph.depends(slope, var)).then(|| [from, to].map(|limit| graph.substitute(id, var, limit)))
}

/// The ends of the range of a call's argument.
fn ends_of(graph: &mut Graph, function: usize, value: Id, scopes: &[Scope]) -> Vec<End> {
    if let Some((&inner, outer)) = scopes.split_last()
        && let Some(ends) = at_limits(graph, value, inner)
    {
        return ends.into_iter().flat_map(|end| ends_of(graph, function, end, outer)).collect();
    }
    vec![End { function, value, scopes: scopes.to_vec() }]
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
        let ends = ends_of(graph, function, at, scopes);
        let rates: Vec<Id> = ends.iter().map(|end| graph.slope(end.value, self.x)).collect();
        self.has_single_argument |= function < self.unknowns
            && rates.iter().all(|&rate| rate == rates[0] && rate != Id::ZERO);
        for end in ends {
            let is_same = |own: &End| (own.function, own.value) == (function, end.value);
            if !end.scopes.is_empty() || !self.ends.iter().any(is_same) {
                self.ends.push(end);
            }
        }
    }

    fn of_unknowns(&self) -> impl Iterator<Item = &End> {
        self.ends.iter().filter(|end| end.function < self.unknowns)
    }

    fn is_fixed(&self, graph: &Graph, end: &End) -> bool {
        let limits = end.scopes.iter().flat_map(|&(_, from, to)| [from, to]);
        !limits.chain([end.value]).any(|id| graph.depends(id, self.x))
    }

    /// The range of the ends that `counts` accepts, as the point runs through `span`.
    fn range(
        &self,
        solver: &mut Solver,
        span: &Interval,
        counts: impl Fn(&Graph, &End) -> bool,
    ) -> Option<Interval> {
        fn under(solver: &mut Solver, scopes: &[Scope], id: Id) -> Interval {
            let Some((&(var, from, to), inner)) = scopes.split_first() else {
                return solver.evaluate(id).range;
            };
            let span = solver.evaluate(from).range.hull(&solver.evaluate(to).range);
            solver.with_binding(var, span, |solver| under(solver, inner, id))
        }
        let exact = span.lower().to_rational().zip(span.upper().to_rational());
        let limits =
            exact.map(|(lo, hi)| (self.x, solver.graph.constant(lo), solver.graph.constant(hi)));
        let mut all: Option<Interval> = None;
        for end in &self.ends {
            if counts(&solver.graph, end) {
                let affine = limits.filter(|_| end.scopes.is_empty());
                let values =
                    affine.and_then(|limits| at_limits(&mut solver.graph, end.value, limits));
                for value in values.unwrap_or([end.value; 2]) {
                    let range = solver
                        .with_binding(self.x, span.clone(), |it| under(it, &end.scopes, value));
                    all = Some(all.map_or(range.clone(), |all| all.hull(&range)));
                }
            }
        }
        all
    }

    /// The range of the arguments of one function.
    pub(super) fn of(
        &self,
        solver: &mut Solver,
        function: usize,
        span: &Interval,
    ) -> Option<Interval> {
        self.range(solver, span, |_, end| end.function == function)
    }

    /// The range of the ends that do not move with the point. An explicit formula takes the domain
    /// of the functions in it.
    fn core(&self, solver: &mut Solver) -> Option<Interval> {
        let is_explicit = self.of_unknowns().next().is_none();
        self.range(solver, &solver.int(0), |graph, end| {
            (is_explicit || end.function < self.unknowns) && self.is_fixed(graph, end)
        })
    }

    /// The range of all arguments, if it is the same at every point, as in Fredholm's equation.
    pub(super) fn fixed_domain(&self, solver: &mut Solver) -> Option<Interval> {
        let is_fixed = self.of_unknowns().all(|end| self.is_fixed(&solver.graph, end));
        is_fixed.then(|| self.core(solver))?.filter(|span| span.is_bounded() && !span.is_point())
    }

    /// The a for which each call is at a, or is spread by integrals over some of the way from a to
    /// the point, as in Volterra's equation or one with a proportional delay.
    pub(super) fn start(&self, graph: &mut Graph) -> Option<Id> {
        let start = self.of_unknowns().find(|end| self.is_fixed(graph, end))?.value;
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
            match self.range(solver, &span, |_, end| end.function < self.unknowns) {
                Some(reached) if !span.contains(&reached) => span = span.hull(&reached),
                _ => return Some(span).filter(Interval::is_bounded),
            }
        }
        None
    }
}
