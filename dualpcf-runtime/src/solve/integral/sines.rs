//! The square root of a quadratic under an integral, as in the volume of a ball.

use crate::graph::{Graph, Id, Node, Origin, Traits, Var, Vars};
use crate::number::Elementary::{Cos, Sin, Sqrt};
use crate::solve::local::Quadratic;

const DERIVED: Origin = Origin::DERIVED;

/// An integral from the vertex v of a radicand q to its zero z, or back, by the substitution
/// x = v + (z − v) sin θ. Then √q = √q(v) · cos θ, which is not singular at either limit.
pub(super) fn by_sines(graph: &mut Graph, var: Var, limits: [Id; 2], body: Id) -> Option<Id> {
    let outside = graph.free(body) | graph.free(limits[0]) | graph.free(limits[1]);
    let ids = graph.dependents(&[body], var);
    let hides = |id: &Id| graph.bound(*id).is_some_and(|own| outside.has(own));
    // Over an empty range the integrand need not be defined, and after the substitution it would.
    if limits[0] == limits[1]
        || ids.iter().any(hides)
        || limits.iter().any(|&it| graph.depends(it, var))
    {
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
    let moves = |graph: &Graph, id, _| graph.depends(id, var);
    let body = graph.rewrite(body, moves, |graph, id, image| {
        match roots.iter().find(|(root, _)| *root == id) {
            Some(&(_, height)) => graph.mul(height, cosine),
            None if id == angle => place,
            None => image,
        }
    })?;
    let (body, pi) = (graph.mul(body, cosine), graph.make(Node::Pi));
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
