//! Enclosing the nodes of a graph at one precision and tolerance. This file says which algorithm
//! serves which binder.

mod evaluator;

mod local;

mod adjoint;
mod extremum;
mod fixed_point;
mod integral;
mod integral_equation;
mod ode;
mod root;
mod sum;

pub(crate) use adjoint::share_work;
pub(crate) use evaluator::{Effort, Hidden, Hints, Solver, Status, Value};

use crate::graph::{Graph, Id, Node, Sought, Unknowns};
use crate::number::Series;
use evaluator::{Algorithms, Motion, Obstacle, Region, Smoothed};

/// A solver for `graph`, with every algorithm.
pub(crate) fn solver(graph: Graph, effort: Effort) -> Solver {
    Solver::with_algorithms(graph, effort, &Algorithms { enclose, smooth, series })
}

fn enclose(solver: &mut Solver, id: Id) -> Value {
    match solver.graph.node(id) {
        Node::Integral { .. } if let Some(sum) = integral::reordered(solver, id) => {
            solver.evaluate(sum)
        }
        Node::Integral { var, from, to, body } => integral::integral(solver, var, [from, to], body),
        Node::Dominated { var, from, to, body } => {
            integral::dominated(solver, var, [from, to], body)
        }
        Node::Series { is_product, var, from, to, body } => {
            sum::Series { is_product, var, body }.between(solver, from, to)
        }
        Node::Sup { var, body } => extremum::supremum(solver, var, body),
        Node::AtMax { var, body, what, is_rate } => {
            extremum::at_maximisers(solver, var, body, what, is_rate)
        }
        Node::Zero { sought: Sought::Root, simple, var, body, .. } => {
            root::root(solver, id, simple, var, body)
        }
        Node::Zero { simple, var, body, .. } => {
            fixed_point::fixed_point(solver, id, simple, var, body)
        }
        Node::Recursive { unknowns, .. } => match unknowns {
            Unknowns::Reals | Unknowns::SimpleReals => fixed_point::unknown(solver, id),
            Unknowns::Functions => integral_equation::value(solver, id),
            Unknowns::Tails | Unknowns::TailSlopes => fixed_point::tail(solver, id),
        },
        Node::Solution { system, state, time } => ode::solution(solver, system, state, time),
        Node::Nearby { var, body, at } => local::nearby(solver, var, body, at),
        _ => integral::opaque_slope(solver, id),
    }
}

fn smooth(solver: &mut Solver, id: Id, region: &mut Region) -> Smoothed {
    match solver.graph.node(id) {
        Node::Integral { var, from, to, body } => {
            integral::smooth_integral(solver, var, [from, to], body, region)
        }
        Node::Sup { var, body } => extremum::smooth_at_maximiser(solver, var, body, body, region),
        Node::AtMax { var, body, what, .. } => {
            extremum::smooth_at_maximiser(solver, var, body, what, region)
        }
        Node::Zero { .. } => local::smooth_zero(solver, id, region),
        Node::Recursive { unknowns, .. } => match unknowns {
            Unknowns::Reals | Unknowns::SimpleReals => {
                fixed_point::smooth_unknown(solver, id, region)
            }
            Unknowns::Functions => integral_equation::smooth(solver, id, region),
            Unknowns::Tails | Unknowns::TailSlopes => fixed_point::smooth_tail(solver, id, region),
        },
        Node::Slope { var, body, at } => local::smooth_slope(solver, var, body, at, region),
        Node::Solution { system, state, time } => {
            ode::smooth_solution(solver, system, state, time, region)
        }
        _ => Err(Obstacle::Rough),
    }
}

fn series(solver: &mut Solver, id: Id, time: &Series, motion: &Motion) -> Option<Series> {
    let Node::Solution { system, state, .. } = solver.graph.node(id) else {
        return fixed_point::series(solver, id, time, motion);
    };
    ode::solution_series(solver, system, state, time, motion)
}

#[test]
fn short_evaluations_go_on_past_the_deadline_but_not_for_ever() {
    use crate::{clock::Clock, error::Shortfall, graph::Var, number::HARDWARE};
    let mut graph = Graph::new(Clock::new(std::time::Duration::ZERO, None));
    let x = graph.var(Var(0));
    let sum = (0..100).fold(x, |sum, _| graph.add(sum, Id::ONE));
    let mut solver = solver(graph, Effort { precision: HARDWARE, tolerance: 0.0, splits: 1 });
    let unit = solver.unit();
    let statuses =
        Vec::from_iter((0..10_000).map(|_| solver.evaluate_on(sum, Var(0), &unit).status));
    assert_eq!(statuses[1000], Status::Sure);
    assert_eq!(statuses[9999], Status::Doubtful(Shortfall::Timeout));
}
