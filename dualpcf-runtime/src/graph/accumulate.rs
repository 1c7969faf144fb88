//! An integral along solutions as one more state of theirs. It then costs no quadrature, and gets
//! past their kinks as they do.

use super::{Graph, Id, Node, Seam, Table, Traits, Var, Vars};
use crate::number::Elementary;
use std::cmp::Ordering;

impl Graph {
    /// The integral with its terms that hold solutions as a state, where that is the better way.
    /// The `perturbations` are the variables that stay at 0.
    pub(crate) fn integral_as_state(&mut self, id: Id, perturbations: Vars) -> Option<Id> {
        let Node::Integral { var, from, to, body } = self.node(id) else { return None };
        if self.systems.is_empty() || !self.has(body, Traits::IMPLICIT) || self.has_placeholder(id)
        {
            return None;
        }
        // Two occurrences of a set need not pick the same member.
        if from == to && self.has(from, Traits::JUMP) {
            return None;
        }
        let (rate, explicit) = self.implicit_terms(body, var)?;
        let (start, parameters) = self.solutions_in(rate, var, perturbations)?;
        // The state sets out from the solution's own start, if that is in the range.
        let [before, after] = [(start, from), (to, start)].map(|(a, b)| {
            let difference = self.sub(a, b);
            self.sign(difference).filter(|sign| sign.is_ne())
        });
        let is_inside = start == to || before.is_some() && before == after;
        let start = if is_inside { start } else { from };
        // With a parameter of its own, it would solve their equations again for each value of it.
        if (parameters | self.free(rate) | self.free(start)) != parameters
            || [start, from, to]
                .into_iter()
                .any(|at| self.is_impassable(rate, var, at, at == start))
        {
            return None;
        }
        let [lower, upper] = [from, to].map(|limit| {
            if limit == start { Some(Id::ZERO) } else { self.accumulated(var, start, limit, rate) }
        });
        let (state, rest) = (self.sub(upper?, lower?), self.integral(var, from, to, explicit));
        Some(if explicit == Id::ZERO { state } else { self.add(state, rest) })
    }

    /// Whether the rate's form shows a pole at `limit` that no state gets past, though quadrature may.
    /// A state can leave its start if the divisor that vanishes there is analytic.
    fn is_impassable(&mut self, rate: Id, var: Var, limit: Id, is_start: bool) -> bool {
        self.changing_parts(&[rate], var).into_iter().any(|id| {
            let vanishing = match self.node(id) {
                Node::Div(_, a, _) | Node::Powi(a, ..0, _)
                    if !is_start || self.has(a, Traits::PARTIAL) =>
                {
                    a
                }
                Node::Powq(a, ..0, ..) | Node::Elementary(Elementary::Ln, a, _) => a,
                Node::Pow(a, exponent, _) if !self.sign(exponent).is_some_and(Ordering::is_gt) => a,
                _ => return false,
            };
            self.substitute(vanishing, var, limit) == Id::ZERO
        })
    }

    /// The node as the sum of its terms that may hold a solution, and of the others. Quadrature is
    /// better at those: it allows poles, and finds the ends of a set.
    fn implicit_terms(&mut self, root: Id, var: Var) -> Option<(Id, Id)> {
        let ids = self.reach(&[root], |graph, id, binder| {
            binder.is_none() && graph.depends(id, var) && graph.has(id, Traits::IMPLICIT)
        });
        let table = self.pass(ids, |graph, id, table: &Table<(Id, Id)>| {
            let of = |id| table.get(id).copied().unwrap_or((Id::ZERO, id));
            match graph.node(id) {
                Node::Neg(a) => (graph.neg(of(a).0), graph.neg(of(a).1)),
                Node::Add(a, b) => (graph.add(of(a).0, of(b).0), graph.add(of(a).1, of(b).1)),
                Node::Sub(a, b) => (graph.sub(of(a).0, of(b).0), graph.sub(of(a).1, of(b).1)),
                Node::Mul(factor, a) if graph.sign(factor).is_some() => {
                    (graph.mul(factor, of(a).0), graph.mul(factor, of(a).1))
                }
                _ => (id, Id::ZERO),
            }
        })?;
        table.get(root).copied()
    }

    /// The start of a solution in an integrand, and the variables that a state may depend on at
    /// no further cost. `None` if there is no solution, or a derivative would need quadrature.
    fn solutions_in(&mut self, body: Id, var: Var, perturbations: Vars) -> Option<(Id, Vars)> {
        let (mut start, mut parameters) = (None, perturbations | Vars::of(var));
        for id in self.changing_parts(&[body], var) {
            match self.node(id) {
                // A state would take equal sets in starts or in inner integrals for one.
                Node::Solution { system, .. }
                    if self.has(self.system(system).start, Traits::JUMP) =>
                {
                    return None;
                }
                Node::Integral { .. } if self.has(id, Traits::JUMP) => return None,
                Node::Solution { system, .. } => {
                    start = Some(self.system(system).start);
                    parameters = parameters | self.system_free(system);
                }
                // Quadrature can differentiate a jump that moves, and so a kink twice.
                Node::Abs(_) | Node::Max(..) | Node::Min(..)
                    if perturbations.iter().count() > 1 =>
                {
                    return None;
                }
                Node::Select { seam: Seam::Jump, switch, .. }
                    if self.free(switch).meets(perturbations) =>
                {
                    return None;
                }
                _ => {}
            }
        }
        Some((start?, parameters))
    }
}
