//! The value of an equation at a point where it needs no value of the unknown functions.
//!
//! Near the start of Volterra's equation those functions must weigh little, whatever they are.
//! That holds if they drop out of the formula at the start, and the formula is continuous there
//! for all values of its terms. Each term that does not drop out by itself is an unknown of its
//! own, so that none cancel: a solution may jump at the start.
//!
//! Only the formulas are asked, since one that is passed over is looked at nowhere else. Limits and
//! arguments are the same for every solution, and [`analytic`](super::analytic) checks them all.

use super::operator::{Operator, Term};
use crate::graph::{Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::Solver;

pub(super) struct Start<'a> {
    /// The equations' variable, and its value at the start.
    pub(super) x: Var,
    pub(super) point: Id,
    /// How many functions are unknown, and the others that are called.
    pub(super) unknowns: usize,
    pub(super) known: &'a [Id],
    /// Whether the value must be the limit of those beside the point.
    pub(super) is_limit: bool,
}

impl Start<'_> {
    /// The operator's value, if it is the same whatever the values of its unknown terms are.
    pub(super) fn value(&self, solver: &mut Solver, operator: &Operator) -> Option<Id> {
        let Operator { var, formula, ref terms, .. } = *operator;
        let anything = Interval::entire(solver.precision());
        solver.at_state(var, &anything, &vec![anything.clone(); terms.len()], |solver| {
            (!self.is_limit || self.is_continuous(solver, formula, var)).then_some(())?;
            let value = |(index, term)| {
                self.term(solver, term).unwrap_or_else(|| solver.graph.state(var, index))
            };
            let values: Vec<Id> = terms.iter().enumerate().map(value).collect();
            let graph = &mut solver.graph;
            let formula = graph.with_states(formula, var, &values);
            let formula = graph.with_variable(formula, self.x, self.point);
            let formula = graph.without_guards(formula, var);
            graph.states_in(&[formula], var).is_empty().then_some(formula)
        })
    }

    /// Whether a formula is continuous at the start, in the point and in the states of `var`.
    fn is_continuous(&self, solver: &mut Solver, formula: Id, var: Var) -> bool {
        [self.x, var].into_iter().all(|moving| {
            let checked = solver.graph.continuous(formula, moving);
            let at_start = solver.graph.with_variable(checked, self.x, self.point);
            checked == formula || solver.evaluate(at_start).status.is_proved()
        })
    }

    fn term(&self, solver: &mut Solver, term: &Term) -> Option<Id> {
        match *term {
            Term::Call { function, at } => {
                let known = self.known[function.checked_sub(self.unknowns)?];
                let (equations, index, _) = solver.graph.recursive(known);
                Some(equations.unknown(&mut solver.graph, index, at))
            }
            Term::Integral { from, to, ref integrand } => {
                let [from, to] =
                    [from, to].map(|it| solver.graph.with_variable(it, self.x, self.point));
                if from == to {
                    return Some(Id::ZERO);
                }
                let body = self.value(solver, integrand)?;
                Some(solver.graph.integral(integrand.var, from, to, body))
            }
        }
    }
}
