//! Polynomials of degree 2 in a variable: what circles, balls and distances are made of.

use crate::graph::{Graph, Id, Node, Origin, Table, Traits, Var, Vars};
use crate::number::Elementary::{Cos, Sin, Sqrt};
use crate::solve::local;

const DERIVED: Origin = Origin::DERIVED;

/// The first and second derivatives of a polynomial of degree 2 at most.
#[derive(Clone, Copy)]
pub(super) struct Quadratic {
    pub(super) slope: Id,
    pub(super) bend: Id,
}

impl Quadratic {
    pub(super) fn of(graph: &mut Graph, id: Id, var: Var) -> Option<Self> {
        let id = unguarded(graph, id);
        let is_polynomial =
            graph.dependents(&[id], var).into_iter().all(|id| match graph.node(id) {
                Node::Var(_) | Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Mul(..) => true,
                Node::Powi(_, 2, _) | Node::Perturbed { .. } => true,
                Node::Div(_, divisor, _) => !graph.depends(divisor, var),
                _ => false,
            });
        let slope = is_polynomial.then(|| graph.slope(id, var))?;
        let slope = unguarded(graph, slope);
        let bend = graph.slope(slope, var);
        let bend = unguarded(graph, bend);
        (!graph.depends(bend, var)).then_some(Self { slope, bend })
    }

    /// Where the slope is 0, if the bend is not.
    pub(super) fn vertex(self, graph: &mut Graph, var: Var) -> Id {
        linear_zero(graph, self.slope, self.bend, var)
    }
}

/// A node that equals `root` where that is defined. A constant with a guard may seem to vary.
fn unguarded(graph: &mut Graph, root: Id) -> Id {
    let may_be_guarded = |graph: &Graph, id| graph.has(id, Traits::PIECEWISE);
    local::rewritten(graph, root, may_be_guarded, |graph, _, id| match graph.node(id) {
        Node::Guard { value, .. } => value,
        _ => id,
    })
}

/// The zero of a linear function with this slope, which is not 0.
pub(super) fn linear_zero(graph: &mut Graph, line: Id, slope: Id, var: Var) -> Id {
    let offset = graph.substitute(line, var, Id::ZERO);
    if offset == Id::ZERO {
        return offset;
    }
    let quotient = graph.div(offset, slope, DERIVED);
    graph.neg(quotient)
}

/// An integral from the vertex v of a radicand q to its zero z, or back, by the substitution
/// x = v + (z − v) sin θ. Then √q = √q(v) · cos θ, which is not singular at either limit.
pub(super) fn by_sines(graph: &mut Graph, var: Var, limits: [Id; 2], body: Id) -> Option<Id> {
    let outside = graph.free(body) | graph.free(limits[0]) | graph.free(limits[1]);
    let ids = graph.dependents(&[body], var);
    let hides = |id: &Id| graph.bound(*id).is_some_and(|own| outside.has(own));
    if ids.iter().any(hides) || limits.iter().any(|&it| graph.depends(it, var)) {
        return None;
    }
    let roots = ids.iter().filter(|&&id| matches!(graph.node(id), Node::Elementary(Sqrt, ..)));
    let roots: Vec<Id> = roots.copied().collect();
    let (is_forwards, roots) = [true, false].into_iter().find_map(|is_forwards| {
        let ends = if is_forwards { limits } else { [limits[1], limits[0]] };
        let at_vertex = |&root: &Id| Some((root, at_vertex(graph, root, var, ends, outside)?));
        let roots: Vec<_> = roots.iter().filter_map(at_vertex).collect();
        (!roots.is_empty()).then_some((is_forwards, roots))
    })?;
    let [vertex, zero] = if is_forwards { limits } else { [limits[1], limits[0]] };
    let angle = graph.var(var);
    let [sine, cosine] = [Sin, Cos].map(|function| graph.elementary(function, angle, DERIVED));
    let place = graph.interpolate(vertex, zero, sine);
    let table = graph.pass(ids, |graph, id, table: &Table<Id>| {
        match roots.iter().find(|(root, _)| *root == id) {
            Some(&(_, height)) => graph.mul(height, cosine),
            None if id == angle => place,
            None => graph.rebuild(id, |_, operand, _| table.image(operand)),
        }
    })?;
    let (body, pi) = (graph.mul(table.image(body), cosine), graph.make(Node::Pi));
    let (right_angle, length) = (graph.scale(1, 2, pi), graph.sub(limits[1], limits[0]));
    let integral = graph.integral(var, Id::ZERO, right_angle, body);
    Some(graph.mul(length, integral))
}

/// A square root at `vertex`, if its radicand is proved to be a quadratic that turns there and is 0
/// at `zero`, and has no variables but these.
fn at_vertex(
    graph: &mut Graph,
    root: Id,
    var: Var,
    [vertex, zero]: [Id; 2],
    vars: Vars,
) -> Option<Id> {
    let Node::Elementary(_, radicand, _) = graph.node(root) else { return None };
    let is_plain = graph.free(root).iter().all(|own| vars.has(own))
        && !graph.has(root, Traits::HEAVY | Traits::JUMP | Traits::PIECEWISE);
    let Quadratic { slope, .. } = is_plain.then(|| Quadratic::of(graph, radicand, var))??;
    let vanishes = |(id, at)| {
        let there = graph.substitute(id, var, at);
        graph.is_identically_zero(there)
    };
    let is_arc = [(slope, vertex), (radicand, zero)].into_iter().all(vanishes);
    is_arc.then(|| graph.substitute(root, var, vertex))
}
