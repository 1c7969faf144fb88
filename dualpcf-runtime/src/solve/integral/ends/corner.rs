//! Double integrals that are singular at a corner.
//!
//! Duffy's substitution turns the corner into two edges: on the unit square,
//! ∫∫ g = ∫∫ u g(u, uv) + ∫∫ u g(uv, u). Both are then found from bounded integrands, so they
//! converge absolutely, and Fubini's theorem applies.

use super::{Form, is_decisive};
use crate::graph::{Graph, Id, Node, Var, Vars};
use crate::number::Interval;
use crate::quadrature::padded;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in};
use crate::solve::integral::{Integrand, Limit, Panel};

/// The u at which the inner integral of a sector is steered. It decays most slowly far from the corner.
const RADIUS: f64 = 0.921_875;

/// log₂ of the number of integrals that rays make of a half-plane.
const RAY_BITS: f64 = 3.0;

/// The parts of a range, each from a limit that may be singular to one that is not. One that starts
/// at the last limit runs backwards.
pub(super) fn parts(
    graph: &mut Graph,
    [from, to]: [Id; 2],
    is_singular: [bool; 2],
) -> Vec<[Id; 2]> {
    let half = graph.fraction(1, 2);
    let middle = graph.interpolate(from, to, half);
    match is_singular {
        [true, true] => vec![[from, middle], [to, middle]],
        [_, true] => vec![[to, from]],
        _ => vec![[from, to]],
    }
}

impl Integrand {
    /// The integral along rays, if it is over two half-lines that do not separate.
    pub(super) fn by_rays(self, solver: &mut Solver, panel: &Panel) -> Option<Value> {
        let [from, to] = panel.limits().map(|limit| Some(limit.exactly(solver, self.var)?.node));
        let height = solver.graph.on_half_line(self.var, [from?, to?], self.body)?;
        (solver.graph.separated(self.body, self.var) == self.body).then_some(())?;
        let sum = solver.graph.rays(self.var, height)?.at_a_point(&mut solver.graph);
        let sum = solver.with_tolerance(solver.tolerance() - RAY_BITS, |it| it.evaluate(sum));
        (sum.status.is_proved_or_assumed() && sum.range.is_bounded()).then_some(sum)
    }

    /// The integral by Duffy's substitution, if it has a singular corner and that gives it.
    pub(super) fn by_corners(self, solver: &mut Solver, panel: &Panel) -> Option<Value> {
        let (this, x) = (self.deeper(solver)?, self.var);
        let limits = [panel.from.exactly(solver, x)?, panel.to.exactly(solver, x)?];
        if limits.iter().any(|limit| !limit.zeros.is_empty()) {
            return None;
        }
        let limits = limits.map(|limit| limit.node);
        let (mut sectors, mut has_corner) = (Vec::new(), false);
        for (factor, integral) in solver.graph.inner_integrals(x, self.body)? {
            let (w, inner) = self.on_unit_interval(solver, panel, integral, limits)?;
            let mut is_singular = |outer: &Interval, fraction: f64| {
                let [outer, at] = [outer, &Interval::hardware(fraction, fraction)].map(padded);
                let mut along = |var, span, fixed, value: &Interval| {
                    let inner = Self { var, body: inner, ..self };
                    solver.with_binding(fixed, value.clone(), |it| inner.may_be_singular(it, span))
                };
                along(w, &at, x, &outer) || along(x, &outer, w, &at)
            };
            let corners =
                panel.limits().map(|limit| [0.0, 1.0].map(|end| is_singular(limit.value(), end)));
            // A singular edge that meets only regular ones needs no substitution.
            let typical = point_in(&panel.span(), OFF_CENTRE);
            let inner_edges = [0.0, 1.0].map(|end| is_singular(&typical, end));
            let outer_edges = panel.limits().map(|limit| is_singular(limit.value(), OFF_CENTRE));
            let at_limits = self.with_body(factor).singular_limits(solver, panel);
            let corners = [0, 1].map(|side| {
                [0, 1].map(|end| corners[side][end] && inner_edges[end] == outer_edges[side])
            });
            has_corner |= corners != [[false; 2]; 2];
            let graph = &mut solver.graph;
            let body = graph.mul(factor, inner);
            let across = [0, 1]
                .map(|side| corners[side].contains(&true) || outer_edges[side] || at_limits[side]);
            let along = [0, 1].map(|end| corners[0][end] || corners[1][end] || inner_edges[end]);
            let (across, along) =
                (parts(graph, limits, across), parts(graph, [Id::ZERO, Id::ONE], along));
            for (across, along) in across.iter().flat_map(|a| along.iter().map(move |b| (a, b))) {
                let is_reversed = (across[0] != limits[0]) != (along[0] != Id::ZERO);
                let body = if is_reversed { graph.neg(body) } else { body };
                sectors.extend(duffy(graph, body, [(x, *across), (w, *along)]));
            }
        }
        has_corner.then_some(())?;
        let unit = Panel::new(Limit::of(solver, Id::ZERO), Limit::of(solver, Id::ONE));
        let share = solver.tolerance() - (sectors.len() as f64).log2();
        sectors.into_iter().try_fold(Value::sure(solver.int(0)), |sum, (var, body)| {
            let sector = Self { var, body, scale: 0.0, ..this };
            let part = solver.with_tolerance(share, |solver| {
                let body =
                    sector.with_regular_inner_ends(solver, Interval::hardware(RADIUS, RADIUS));
                sector.with_body(body).between_ends(solver, &unit, [true, false], Form::Rewritten)
            })?;
            (is_decisive(&part) && !matches!(part.status, Status::Undefined(_)))
                .then(|| sum.plus(&part))
        })
    }

    /// An inner integral as one over [0, 1], unless a singularity runs along a limit that moves.
    fn on_unit_interval(
        self,
        solver: &mut Solver,
        panel: &Panel,
        id: Id,
        outer: [Id; 2],
    ) -> Option<(Var, Id)> {
        let Node::Integral { var, from, to, body } = solver.graph.node(id) else { return None };
        let is_singular =
            solver.with_binding(self.var, point_in(&panel.span(), OFF_CENTRE), |solver| {
                let limits = Panel::new(Limit::of(solver, from), Limit::of(solver, to));
                Self { var, body, ..self }.singular_limits(solver, &limits) != [false; 2]
            });
        let graph = &mut solver.graph;
        if is_singular && (graph.depends(from, self.var) || graph.depends(to, self.var)) {
            return None;
        }
        let taken = [self.body, body, outer[0], outer[1]].map(|id| graph.free(id));
        let w = taken.into_iter().fold(Vars::of(self.var), |all, vars| all | vars).unused();
        let (body, length) = (graph.stretched(var, [from, to], body, w), graph.sub(to, from));
        Some((w, graph.mul(length, body)))
    }
}

/// The outer variable and integrand of both sectors of a rectangle, whose corner is at its first limits.
fn duffy(graph: &mut Graph, body: Id, sides: [(Var, [Id; 2]); 2]) -> [(Var, Id); 2] {
    let mut taken = graph.free(body) | Vars::of(sides[0].0) | Vars::of(sides[1].0);
    taken = sides[0].1.into_iter().fold(taken, |all, limit| all | graph.free(limit));
    let (u, v) = (taken.unused(), (taken | Vars::of(taken.unused())).unused());
    let (radius, slant) = (graph.var(u), graph.var(v));
    let product = graph.mul(radius, slant);
    [[radius, product], [product, radius]].map(|fractions| {
        let (mut body, mut jacobian) = (body, radius);
        for ((var, [from, to]), fraction) in sides.into_iter().zip(fractions) {
            let (place, length) = (graph.interpolate(from, to, fraction), graph.sub(to, from));
            (body, jacobian) = (graph.substitute(body, var, place), graph.mul(jacobian, length));
        }
        let inner = graph.integral(v, Id::ZERO, Id::ONE, body);
        (u, graph.mul(jacobian, inner))
    })
}
