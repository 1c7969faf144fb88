//! What gradients need of the solver: signs while a tangent is transposed, and shared work while
//! the entries are enclosed.

use super::evaluator::Solver;
use super::integral::integrate_family;
use crate::graph::adjoint::{LEAST_FAMILY, Signs};
use crate::graph::{Graph, Id, Node, Traits, Var};
use std::collections::{BTreeMap, BTreeSet};

impl Signs for Solver {
    fn graph(&mut self) -> &mut Graph {
        &mut self.graph
    }

    fn is_positive(&mut self, id: Id) -> Option<bool> {
        self.graph.free(id).is_empty().then_some(())?;
        [f64::INFINITY, self.tolerance()].into_iter().find_map(|tolerance| {
            let value = self.with_tolerance(tolerance, |solver| solver.evaluate(id));
            let is_signed = value.status.is_proved() && !value.range.contains_zero();
            is_signed.then(|| value.range.is_positive())
        })
    }
}

/// Finds together the integrals in `roots` that have the same limits, ahead of their evaluation.
pub(crate) fn share_work(solver: &mut Solver, roots: &[Id]) {
    if roots.len() < LEAST_FAMILY || solver.tolerance() == f64::INFINITY {
        return;
    }
    // A check needs no digits, and a meet seldom looks at its second operand.
    let mut families = BTreeMap::<_, (Vec<Id>, Vec<Id>)>::new();
    let mut needed: BTreeSet<Id> = roots.iter().copied().collect();
    while let Some(id) = needed.pop_last() {
        match solver.graph.node(id) {
            _ if !solver.graph.has(id, Traits::HEAVY) => {}
            Node::Integral { var, from, to, body } => {
                let (integrals, bodies) = families.entry((from, to, var.0)).or_default();
                integrals.push(id);
                bodies.push(body);
            }
            Node::Guard { value: first, .. } | Node::Meet(first, _) => needed.extend([first]),
            node => solver.graph.operands(node, |operand, binder| {
                needed.extend(binder.is_none().then_some(operand));
            }),
        }
    }
    for ((from, to, var), (integrals, bodies)) in families {
        if integrals.len() >= LEAST_FAMILY
            && let Some(values) = integrate_family(solver, Var(var), [from, to], &bodies)
        {
            integrals.into_iter().zip(values).for_each(|(id, value)| solver.preset(id, value));
        }
    }
}
