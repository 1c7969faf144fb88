//! A singular point inside a double integral, such as the apex of a cone.
//!
//! It is sought where a squared distance is least. Both ranges are cut there, which puts it at
//! corners, where `ends` deals with it. The search only steers: a range may be cut anywhere.

use super::quadratic::Quadratic;
use super::{Integrand, Limit, Panel};
use crate::graph::{Id, Node, Table, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Value};
use crate::solve::local;

/// An apex is sought in a range that has been taken apart fewer times than this.
const DEEPEST: u32 = 8;

/// A singular point of an inner integral's body.
struct Apex {
    outer: Limit,
    /// The inner variable there, as a function of the outer one, if that is inside its range.
    inner: Option<Id>,
}

impl Integrand {
    /// The integral of a smooth form, if it has an apex that is not yet at corners.
    pub(super) fn through_apex(self, solver: &mut Solver, panel: &Panel) -> Option<Value> {
        let ids = solver.graph.reach(&[self.body], |graph, id, binder| {
            binder.is_none() && graph.has(id, Traits::HEAVY) && graph.depends(id, self.var)
        });
        let (mut table, mut parts) = (Table::new(ids), None);
        while let Some(id) = table.next() {
            let apex = self.apex(solver, id, panel);
            let mut image = id;
            if let Some(Apex { outer, inner }) = apex {
                // A corner is kept apart from a singular end at the other limit.
                let mut ends = panel.limits().into_iter().zip(self.singular_limits(solver, panel));
                let has_other_end = ends.any(|(limit, is_singular)| {
                    (is_singular || limit.zero_of.is_some()) && !limit.value().meets(outer.value())
                });
                let halves = || panel.halves(solver, self.scale).filter(|_| has_other_end);
                parts = parts.or_else(|| panel.split_at(&outer)).or_else(halves);
                let graph = &mut solver.graph;
                if let (Node::Integral { var, from, to, body }, Some(cut)) = (graph.node(id), inner)
                {
                    let (least, greatest) = (graph.min(from, to), graph.max(from, to));
                    let cut = graph.max(cut, least);
                    let cut = graph.min(cut, greatest);
                    let halves =
                        [[from, cut], [cut, to]].map(|[a, b]| graph.integral(var, a, b, body));
                    image = graph.add(halves[0], halves[1]);
                }
            } else if solver.graph.bound(id).is_none() {
                image = solver.graph.rebuild(id, |_, operand, _| table.image(operand));
            }
            table.push(image);
        }
        let body = table.image(self.body);
        if parts.is_none() && body == self.body || self.depth >= DEEPEST {
            return None;
        }
        let this = Self { body, depth: self.depth + 1, ..self };
        let parts = parts.map_or_else(|| vec![panel.clone()], Vec::from);
        solver.with_tolerance(solver.tolerance() - 1.0, |solver| {
            let sums = parts.into_iter().map(|part| this.over(solver, part));
            sums.reduce(|left, right| left.plus(&right))
        })
    }

    fn apex(self, solver: &mut Solver, integral: Id, panel: &Panel) -> Option<Apex> {
        let Node::Integral { var, from, to, body } = solver.graph.node(integral) else {
            return None;
        };
        if var == self.var || solver.graph.has(body, Traits::HEAVY | Traits::JUMP) {
            return None;
        }
        solver.with_binding(self.var, panel.span(), |solver| {
            let span = solver.evaluate(from).range.hull(&solver.evaluate(to).range);
            let distances = solver
                .with_binding(var, span, |it| local::singular_operands(it, body, Vars::of(var)));
            distances.into_iter().find_map(|distance| {
                let (inner, least) = minimum(solver, distance, var)?;
                let (outer, least) = minimum(solver, least, self.var)?;
                let is_singular = solver.evaluate(least).existing()?.contains_zero();
                let outer = is_singular.then(|| Limit::of(solver, outer))?;
                let is_thin = outer.value().log2_width() < self.scale + super::LOG2_THIN.1;
                let [from, cut, to] = [from, inner, to]
                    .map(|id| solver.evaluate_on(id, self.var, outer.value()).range);
                let is_inside = from.lt(&cut) && cut.lt(&to) || to.lt(&cut) && cut.lt(&from);
                (is_thin && outer.value().meets(&panel.span()))
                    .then(|| Apex { outer, inner: is_inside.then_some(inner) })
            })
        })
    }
}

/// Where a convex quadratic in `var` is least, and its value there.
fn minimum(solver: &mut Solver, id: Id, var: Var) -> Option<(Id, Id)> {
    let quadratic = Quadratic::of(&mut solver.graph, id, var)?;
    solver.evaluate(quadratic.bend).existing().filter(Interval::is_positive)?;
    let vertex = quadratic.vertex(&mut solver.graph, var);
    Some((vertex, solver.graph.substitute(id, var, vertex)))
}
