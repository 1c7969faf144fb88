//! What is known exactly of a limit at which the integrand is singular.

use crate::error::Premise;
use crate::graph::{Graph, Id, Node, Sought, Traits, Var};
use crate::number::{Domain, Interval};
use crate::quadrature::SimplePoint;
use crate::solve::evaluator::{Region, Solver, Status};
use crate::solve::integral::{Integrand, Limit, Panel};
use crate::solve::local;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How far beside a limit the edge of a domain is sought, in bits of the last place.
const SLACKS: [i32; 4] = [2, 6, 14, 26];

/// A limit as a node that is one real, with nodes that are known to be 0.
pub(super) struct Exact {
    pub(super) node: Id,
    pub(super) zeros: SmallVec<[Id; 1]>,
}

/// The edge of a domain, so near a limit that the two cannot be told apart by rounding.
pub(super) struct Edge {
    pub(super) exact: Exact,
    /// Holds both.
    pub(super) around: Interval,
    /// `Sure` if the edge is proved not to be inside the panel.
    pub(super) status: Status,
}

/// A node for one unknown real in a bounded interval.
fn unknown(solver: &mut Solver, range: &Interval) -> Option<Id> {
    Some(solver.graph.given(range.lower().to_rational()?, range.upper().to_rational()?))
}

/// The one zero that `switch` has in `span`.
pub(in crate::solve::integral) fn zero_within(
    solver: &mut Solver,
    var: Var,
    switch: Id,
    span: Interval,
) -> Limit {
    let exact = SimplePoint::within(&span).find_map(|point| {
        let point = Limit::at_point(solver, point);
        let height = solver.graph.substitute(switch, var, point.node?);
        let is_zero = solver.graph.is_identically_zero(height);
        (is_zero && span.contains(point.value())).then_some(point)
    });
    Limit { zero_of: Some(switch), ..exact.unwrap_or_else(|| Limit::within(span)) }
}

impl Limit {
    pub(super) fn at_point(solver: &mut Solver, point: SimplePoint) -> Self {
        let unit = if point.has_pi { solver.graph.make(Node::Pi) } else { Id::ONE };
        let node = solver.graph.scale(point.numerator, point.denominator, unit);
        Self::of(solver, node)
    }

    pub(super) fn exactly(&self, solver: &mut Solver, var: Var) -> Option<Exact> {
        let named = self.node.map(|node| with_roots_named(solver, node, None));
        let is_single = |it: &Named| solver.graph.is_single(it.node);
        let (node, mut zeros) = match (named.filter(is_single), &self.at.exact) {
            (Some(Named { node, zeros, .. }), _) => (node, zeros),
            (None, Some(exact)) => (solver.graph.constant(exact.clone()), SmallVec::new()),
            (None, None) => (unknown(solver, self.value())?, SmallVec::new()),
        };
        zeros.extend(self.zero_of.map(|switch| solver.graph.substitute(switch, var, node)));
        Some(Exact { node, zeros })
    }
}

/// A node in which each root that does not depend on `var` is an unknown real. A least root may
/// jump as parameters move, but for each of their values it is one number, and so may cancel.
pub(super) struct Named {
    pub(super) node: Id,
    /// The function of each root, at that root.
    zeros: SmallVec<[Id; 1]>,
    /// The status of the roots.
    pub(super) status: Status,
}

pub(super) fn with_roots_named(solver: &mut Solver, root: Id, var: Option<Var>) -> Named {
    let enter = |graph: &Graph, id, binder: Option<Var>| {
        binder.is_none() && graph.has(id, Traits::IMPLICIT)
    };
    let (mut names, mut zeros, mut status) = (FxHashMap::default(), SmallVec::new(), Status::Sure);
    for id in solver.graph.reach(&[root], enter) {
        if let Node::Zero { sought: Sought::Root, var: own, body, .. } = solver.graph.node(id)
            && var.is_none_or(|var| !solver.graph.depends(id, var))
            && let value = solver.evaluate_relative(id)
            && is_one_zero(solver, own, body, &value.range)
            && let Some(zero) =
                unknown(solver, &value.range).filter(|_| value.status.is_proved_or_assumed())
        {
            zeros.push(solver.graph.substitute(body, own, zero));
            status = status.and(value.status);
            names.insert(id, zero);
        }
    }
    let node = solver.graph.rewrite(root, enter, |_, old, new| *names.get(&old).unwrap_or(&new));
    Named { node: node.unwrap_or(root), zeros, status }
}

/// Whether a least zero of `body` that lies in `range` is one number. It is if the function has one
/// value at each point of that range, whatever sets it holds elsewhere.
fn is_one_zero(solver: &mut Solver, var: Var, body: Id, range: &Interval) -> bool {
    solver.graph.is_single_valued(body)
        || solver.with_binding(var, range.clone(), |solver| {
            local::smooth(solver, body, &mut Region::strict(var))
                .is_ok_and(|form| solver.graph.is_single_valued(form))
        })
}

impl Integrand {
    /// For each operation whose domain has an edge, how far inside that its operand is.
    fn margins(self, solver: &mut Solver) -> Vec<(Id, Id)> {
        let mut margins = Vec::new();
        for id in self.partial_nodes(solver) {
            let graph = &mut solver.graph;
            match graph.node(id) {
                Node::Powq(a, ..) | Node::Pow(a, ..) => margins.push((id, a)),
                Node::Elementary(function, a, _)
                    if let Domain::Closed(lo, hi) | Domain::Open(lo, hi) =
                        function.facts().domain =>
                {
                    let [lo, hi] =
                        [lo, hi].map(|it| Some(graph.constant(rug::Rational::from_f64(it)?)));
                    margins.extend(lo.map(|lo| (id, graph.sub(a, lo))));
                    margins.extend(hi.map(|hi| (id, graph.sub(hi, a))));
                }
                _ => {}
            }
        }
        margins
    }

    /// A point beside a limit of the panel at which a margin changes sign, and is positive on the
    /// panel's side.
    pub(super) fn edge_beside(
        self,
        solver: &mut Solver,
        panel: &Panel,
        side: usize,
    ) -> Option<Edge> {
        let (at, length, precision) =
            (panel.limits()[side].value(), panel.length(), solver.precision() as i32);
        let scale = at.magnitude() + &length;
        self.margins(solver).into_iter().find_map(|(id, margin)| {
            solver.graph.is_single(margin).then_some(())?;
            let mut on = |x: &Interval| solver.evaluate_on(margin, self.var, x).proved_range();
            let is_inside = on(at).filter(|margin| !margin.is_negative())?.is_nonnegative();
            // A continuous function that changes sign has a zero.
            let (around, edge) = SLACKS.into_iter().find_map(|slack| {
                let around = at + scale.scale2(slack - precision).symmetric();
                let ends = [around.lower(), around.upper()];
                let (outer, inner) = (&ends[side], &ends[1 - side]);
                let edge = if is_inside { outer.hull(at) } else { around.clone() };
                (on(outer)?.is_negative() && on(inner)?.is_positive() && on(&around).is_some())
                    .then_some((around, edge))
            })?;
            let node = unknown(solver, &edge).filter(|_| around.width().scale2(4).lt(&length))?;
            let zeros = SmallVec::from_buf([solver.graph.substitute(margin, self.var, node)]);
            let status =
                if is_inside { Status::Sure } else { Status::Assumed(Premise::OnEdge, id) };
            Some(Edge { exact: Exact { node, zeros }, around, status })
        })
    }
}
