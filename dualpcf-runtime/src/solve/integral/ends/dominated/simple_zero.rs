//! Uniform integrability at a simple zero, which may move: the third argument of the parent module.

use super::{Convergence, Cover, dominated_from, is_bounded_on};
use crate::graph::{Id, Node, Origin, Vars};
use crate::number::{Domain, Elementary, Interval};
use crate::solve::integral::Limit;
use crate::solve::integral::ends::near::{ROUGH_TOLERANCE, glance};
use crate::solve::local;

/// How far down an operand is looked into for what vanishes.
const LEVELS: u32 = 6;

/// Some operation is singular where `inner` is at `level`.
#[derive(Clone, Copy)]
struct Singularity {
    inner: Id,
    level: f64,
}

impl Cover<'_> {
    /// Whether the third argument applies on a part.
    pub(super) fn has_simple_zero(&mut self, part: &Interval) -> bool {
        let (var, found) = (self.var, self.singularities(part));
        let is_dominated = |this: &mut Self, id, is_continuous| {
            found.iter().any(|&it| this.is_dominated_in(it, id, part, is_continuous))
        };
        if found.is_empty() || !is_bounded_on(self.solver, self.function, var, part) {
            return is_dominated(self, self.body, false);
        } else if is_dominated(self, self.rate, true) {
            return true;
        }
        // Each term of the rate of a continuous function may have a zero of its own.
        let mut unbounded = local::partial_nodes(self.solver, self.rate, Vars::of(var));
        unbounded.retain(|&id| found.len() > 1 && !is_bounded_on(self.solver, id, var, part));
        let terms = self.solver.graph.linear_terms(self.rate, |_, id| !unbounded.contains(&id));
        terms.len() > 1
            && terms.into_iter().all(|(factor, term)| {
                let term = self.solver.graph.mul(factor, term);
                is_bounded_on(self.solver, term, var, part) || is_dominated(self, term, true)
            })
    }

    /// The nodes that cross a singular level of an operation on a part, with a slope other than 0.
    fn singularities(&mut self, part: &Interval) -> Vec<Singularity> {
        let (var, mut pending) = (self.var, Vec::new());
        for operation in local::partial_nodes(self.solver, self.body, Vars::of(var)) {
            let (inner, levels) = match self.solver.graph.node(operation) {
                _ if let Some(a) = self.solver.graph.singular_at_zero(operation) => {
                    (a, [0.0, f64::INFINITY])
                }
                Node::Elementary(function, a, _)
                    if let Domain::Closed(lo, hi) | Domain::Open(lo, hi) =
                        function.facts().domain =>
                {
                    (a, [lo, hi])
                }
                _ => continue,
            };
            let levels = levels.into_iter().filter(|level| level.is_finite());
            pending.extend(levels.map(|level| (Singularity { inner, level }, LEVELS)));
        }
        let mut found: Vec<Singularity> = Vec::new();
        pending.reverse();
        while let Some((it @ Singularity { inner, level }, levels)) = pending.pop() {
            let meets = |range: Interval| range.meets(&Interval::hardware(level, level));
            if levels == 0
                || found.iter().any(|known| known.inner == inner && known.level == level)
                || !self.solver.graph.depends(inner, var)
                || !meets(glance(self.solver, inner, var, part).range)
            {
                continue;
            } else if let Some(range) = self.monotone_range(inner, part) {
                found.extend(meets(range).then_some(it));
                continue;
            }
            let operands = match self.solver.graph.node(inner) {
                Node::Max(a, b) | Node::Min(a, b) => [a, b],
                Node::Select { above, below, .. } => [above, below],
                Node::Mul(a, b) | Node::Div(a, b, _) => [a, b],
                Node::Neg(a) | Node::Abs(a) | Node::Powi(a, ..) | Node::Powq(a, ..) => [a, Id::ONE],
                Node::Elementary(Elementary::Sqrt, a, _) => [a, Id::ONE],
                _ => continue,
            };
            pending.extend(operands.map(|inner| (Singularity { inner, level }, levels - 1)));
        }
        found
    }

    /// The range of a node on a part, if its slope there is bounded and is not 0.
    fn monotone_range(&mut self, id: Id, part: &Interval) -> Option<Interval> {
        let var = self.var;
        self.solver.with_tolerance(ROUGH_TOLERANCE, |solver| {
            let slope = local::slope_on(solver, var, id, part)?;
            let [first, last] =
                [part.lower(), part.upper()].map(|end| solver.evaluate_on(id, var, &end).range);
            (slope.is_bounded() && !slope.contains_zero()).then(|| first.hull(&last))
        })
    }

    /// The one side of a singular level on which the function has values, if that is the edge of a
    /// domain: 0 below it and 1 above. A closed edge counts only if the zero `may_pass`.
    fn side_of_edge(&mut self, at: Singularity, part: &Interval, may_pass: bool) -> Option<usize> {
        // The operations that the function needs at every point.
        let needed = self.solver.graph.reach(&[self.function], |graph, id, binder| {
            let may_skip = matches!(
                graph.node(id),
                Node::Select { .. } | Node::Hull(..) | Node::Meet(..) | Node::Guard { .. }
            );
            binder.is_none() && id >= at.inner && !may_skip
        });
        needed.into_iter().find_map(|id| {
            let (lo, hi) = match self.solver.graph.node(id) {
                Node::Powq(a, ..) if a == at.inner && may_pass => (0.0, f64::INFINITY),
                // A whole exponent takes a negative base.
                Node::Pow(a, b, _) if a == at.inner && may_pass => {
                    let (least, most) = glance(self.solver, b, self.var, part).range.to_f64s();
                    (least.ceil() > most).then_some((0.0, f64::INFINITY))?
                }
                Node::Elementary(function, a, origin) if a == at.inner => {
                    match function.facts().domain {
                        Domain::Closed(lo, hi) if may_pass => (lo, hi),
                        Domain::Open(lo, hi) if origin != Origin::DERIVED => (lo, hi),
                        _ => return None,
                    }
                }
                _ => return None,
            };
            [hi, lo].iter().position(|&edge| edge == at.level)
        })
    }

    /// Whether `body` has an integrable bound on a part, as a function of the node that is singular.
    ///
    /// The function must not jump as the zero passes, which atan(1/u) does. It cannot if it is
    /// continuous, if the zero stays in place, or if the domain has an open edge there. At an edge the
    /// zero is at a limit. What a closed one holds beyond it has a length O(δp), and so adds o(δp) to
    /// the integral of a continuous function.
    fn is_dominated_in(
        &mut self,
        singularity @ Singularity { inner, level: at }: Singularity,
        body: Id,
        part: &Interval,
        is_continuous: bool,
    ) -> bool {
        let (var, level) = (self.var, Interval::hardware(at, at));
        let Some(range) = self.monotone_range(inner, part) else { return false };
        let reach = (range - &level).magnitude().scale2(1);
        let may_pass = is_continuous || !self.solver.graph.free(inner).meets(self.moving);
        let ends = [(&level - &reach).lower(), (&level + &reach).upper()];
        let ends = match self.side_of_edge(singularity, part, may_pass) {
            Some(side) => &ends[side..=side],
            None if may_pass => &ends,
            None => return false,
        };
        let graph = &mut self.solver.graph;
        let w = (graph.free(body) | graph.free(self.function) | Vars::of(var)).unused();
        let Some(rate) = graph.abstracted(body, inner, w) else { return false };
        self.solver.with_binding(var, part.clone(), |solver| {
            ends.iter().all(|end| {
                let [from, to] = [&level, end].map(|it| Limit::within(it.clone()));
                dominated_from(solver, w, rate, [&from, &to], Convergence::Absolute)
                    .is_some_and(|near| is_bounded_on(solver, rate, w, &near.hull(end)))
            })
        })
    }
}
