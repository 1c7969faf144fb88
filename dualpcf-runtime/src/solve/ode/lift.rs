//! Wide parameters as states that stand still. The set then follows how the solution depends on
//! them, where a constant would be taken to vary anew at each step.

use crate::graph::{Id, Node, System, Table, Traits};
use crate::number::Interval;
use crate::solve::evaluator::Solver;

/// The most parameters that become states.
const MOST_LIFTED: usize = 8;

/// The system with a state for each parameter that `is_wide`, whose ranges join `initial`.
pub(super) fn lifted(
    solver: &mut Solver,
    system: &System,
    initial: &mut Vec<Interval>,
    is_wide: impl Fn(&Interval) -> bool,
) -> Option<System> {
    let (time, precision) = (system.time, initial[0].precision());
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
            let range = solver.evaluate(id).range.rounded(precision);
            parameters.extend((range.is_bounded() && is_wide(&range)).then_some((id, range)));
        }
    }
    parameters.first()?;
    let table = solver.graph.pass(ids, |graph, id, table: &Table<Id>| {
        match parameters.iter().position(|(own, _)| *own == id) {
            Some(place) => graph.make(Node::State(time, (system.rates.len() + place) as u32)),
            None => graph.rebuild(id, |_, operand, _| table.image(operand)),
        }
    })?;
    let mut lifted = system.clone();
    lifted.rates.iter_mut().for_each(|rate| *rate = table.image(*rate));
    for (id, range) in parameters {
        lifted.rates.push(Id::ZERO);
        lifted.initial.push(id);
        initial.push(range);
    }
    Some(lifted)
}
