//! Wide parameters as states that stand still. The set then follows how the solution depends on
//! them, where a constant would be taken to vary anew at each step.

use super::problem::Problem;
use super::size::{HARDWARE_BITS, spread};
use crate::graph::{Id, Node, Table, Traits};
use crate::solve::evaluator::Solver;
use std::sync::Arc;

/// The most parameters that become states.
const MOST_LIFTED: usize = 8;

/// The problem with a state for each wide parameter, if it has any.
pub(super) fn lifted(solver: &mut Solver, problem: &Problem) -> Option<Problem> {
    let (system, time) = (&problem.system, problem.system.time);
    let ids = solver.graph.reach(&system.rates, |graph, id, _| {
        let is_analytic = match graph.node(id) {
            Node::Elementary(function, ..) if function.facts().domain.has_closed_edge() => false,
            Node::Powq(..) | Node::Pow(..) => false,
            _ => !graph.has(id, Traits::PIECEWISE | Traits::JUMP),
        };
        graph.bound(id).is_none() && (is_analytic || graph.depends(id, time))
    });
    let mut parameters = Vec::new();
    for &id in &ids {
        let is_leaf = matches!(solver.graph.node(id), Node::Var(_) | Node::Given(_));
        if is_leaf && !solver.graph.depends(id, time) && parameters.len() < MOST_LIFTED {
            let range = solver.evaluate(id).range.rounded(problem.precision);
            let is_wide = range.is_bounded() && spread(&range) > -HARDWARE_BITS;
            parameters.extend(is_wide.then_some((id, range)));
        }
    }
    parameters.first()?;
    let table = solver.graph.pass(ids, |graph, id, table: &Table<Id>| {
        match parameters.iter().position(|(own, _)| *own == id) {
            Some(place) => graph.make(Node::State(time, (system.rates.len() + place) as u32)),
            None => graph.rebuild(id, |_, operand, _| table.image(operand)),
        }
    })?;
    let mut lifted = problem.clone();
    let system = Arc::make_mut(&mut lifted.system);
    system.rates.iter_mut().for_each(|rate| *rate = table.image(*rate));
    for (id, range) in parameters {
        system.rates.push(Id::ZERO);
        system.initial.push(id);
        lifted.initial.push(range);
    }
    Some(lifted)
}
