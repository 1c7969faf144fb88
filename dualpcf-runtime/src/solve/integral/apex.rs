//! A singular point inside a double integral, such as the apex of a cone.
//!
//! It is sought where a squared distance is least. Both ranges are cut there, which puts it at
//! corners, where `ends` deals with it. The search only steers: a range may be cut anywhere.

use super::{Integrand, Limit, Panel};
use crate::graph::{Graph, Id, Node, Table, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Value};
use crate::solve::local::{self, Quadratic};

/// An apex is sought in a range that has been taken apart fewer times than this.
const DEEPEST: u32 = 8;

/// How far down a sum is taken apart.
const SUM_DEPTH: u32 = 6;

/// A singular point of an inner integral's body.
struct Apex {
    outer: Limit,
    /// The inner variable there, as a function of the outer one, if that is inside its range.
    inner: Option<Id>,
}

impl Integrand {
    /// The integral of a smooth form, if it has an apex that is not yet at corners, or terms that
    /// would keep `ends` from its corners.
    pub(super) fn through_apex(self, solver: &mut Solver, panel: &Panel) -> Option<Value> {
        solver.graph.has(self.body, Traits::HEAVY).then_some(())?;
        let ids = solver.graph.reach(&[self.body], |graph, id, binder| {
            binder.is_none() && graph.has(id, Traits::HEAVY) && graph.depends(id, self.var)
        });
        let (mut table, mut corners) = (Table::new(ids), Vec::new());
        while let Some(id) = table.next() {
            let apexes = self.apexes(solver, id, panel);
            let graph = &mut solver.graph;
            table.push(match (graph.node(id), apexes.iter().find_map(|apex| apex.inner)) {
                (Node::Integral { var, from, to, body }, Some(cut)) => {
                    let (least, greatest) = (graph.min(from, to), graph.max(from, to));
                    let cut = graph.max(cut, least);
                    let cut = graph.min(cut, greatest);
                    let [first, second] =
                        [[from, cut], [cut, to]].map(|[a, b]| graph.integral(var, a, b, body));
                    graph.add(first, second)
                }
                _ if graph.bound(id).is_some() => id,
                _ => graph.rebuild(id, |_, operand, _| table.image(operand)),
            });
            corners.extend(apexes.into_iter().map(|apex| apex.outer));
        }
        let parts = corners.iter().find_map(|corner| panel.split_at(corner)).or_else(|| {
            // A corner is kept apart from a singular end at the other limit.
            let corner = corners.first()?.value();
            let mut ends = panel.limits().into_iter().zip(self.singular_limits(solver, panel));
            let has_other_end = ends.any(|(limit, is_singular)| {
                (is_singular || limit.zero_of.is_some()) && !limit.value().meets(corner)
            });
            panel.halves(solver, self.scale).filter(|_| has_other_end)
        });
        let body = table.image(self.body);
        let terms = match parts {
            _ if self.depth >= DEEPEST => return None,
            Some(parts) => parts.map(|part| (body, part)).to_vec(),
            None if body != self.body => vec![(body, panel.clone())],
            // Duffy's substitution is for the inner integrals alone.
            None => match explicit_and_rest(&mut solver.graph, body, self.var, SUM_DEPTH) {
                [Id::ZERO, _] | [_, Id::ZERO] => return None,
                terms => terms.map(|term| (term, panel.clone())).to_vec(),
            },
        };
        solver.with_tolerance(solver.tolerance() - 1.0, |solver| {
            let part =
                |(body, panel)| Self { body, depth: self.depth + 1, ..self }.over(solver, panel);
            terms.into_iter().map(part).reduce(|left, right| left.plus(&right))
        })
    }

    fn apexes(self, solver: &mut Solver, integral: Id, panel: &Panel) -> Vec<Apex> {
        let Node::Integral { var, from, to, body } = solver.graph.node(integral) else {
            return Vec::new();
        };
        if var == self.var || solver.graph.has(body, Traits::HEAVY | Traits::JUMP) {
            return Vec::new();
        }
        solver.with_binding(self.var, panel.span(), |solver| {
            let span = solver.evaluate(from).range.hull(&solver.evaluate(to).range);
            let distances = solver
                .with_binding(var, span, |it| local::singular_operands(it, body, Vars::of(var)));
            let apex = |distance| {
                let (inner, least) = minimum(solver, distance, var)?;
                let (outer, least) = minimum(solver, least, self.var)?;
                let is_singular = solver.evaluate(least).proved_range()?.contains_zero();
                let outer = is_singular.then(|| Limit::of(solver, outer))?;
                let is_thin = outer.value().log2_width() < self.scale + super::LOG2_THIN.1;
                let [from, cut, to] = [from, inner, to]
                    .map(|id| solver.evaluate_on(id, self.var, outer.value()).range);
                let is_inside = from.lt(&cut) && cut.lt(&to) || to.lt(&cut) && cut.lt(&from);
                (is_thin && outer.value().meets(&panel.span()))
                    .then(|| Apex { outer, inner: is_inside.then_some(inner) })
            };
            distances.into_iter().filter_map(apex).collect()
        })
    }
}

/// Where a convex quadratic in `var` is least, and its value there.
fn minimum(solver: &mut Solver, id: Id, var: Var) -> Option<(Id, Id)> {
    let quadratic = Quadratic::of(&mut solver.graph, id, var)?;
    solver.evaluate(quadratic.bend).proved_range().filter(Interval::is_positive)?;
    let vertex = quadratic.vertex(&mut solver.graph, var);
    Some((vertex, solver.graph.substitute(id, var, vertex)))
}

/// A sum as its terms that have no pole and no inner integral that moves with `var`, and the rest.
fn explicit_and_rest(graph: &mut Graph, id: Id, var: Var, depth: u32) -> [Id; 2] {
    let is_explicit = !graph.has(id, Traits::POLE)
        && graph.dependents(&[id], var).into_iter().all(|id| graph.bound(id).is_none());
    match graph.node(id) {
        _ if is_explicit => [id, Id::ZERO],
        Node::Add(a, b) if depth > 0 => {
            let [a, b] = [a, b].map(|term| explicit_and_rest(graph, term, var, depth - 1));
            [0, 1].map(|kind| graph.add(a[kind], b[kind]))
        }
        Node::Sub(a, b) if depth > 0 => {
            let [a, b] = [a, b].map(|term| explicit_and_rest(graph, term, var, depth - 1));
            [0, 1].map(|kind| graph.sub(a[kind], b[kind]))
        }
        _ => [Id::ZERO, id],
    }
}
