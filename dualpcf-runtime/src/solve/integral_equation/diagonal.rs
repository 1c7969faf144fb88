//! Cutting integrals where their kernels have a kink or a step on the diagonal t = x.

use crate::graph::{Id, Node, Table, Var};
use crate::number::Interval;
use crate::solve::evaluator::Solver;

/// The point may pass a limit of integration by this share of the domain, in bits. That is meant
/// for a limit that is known only as a range.
const OVERSHOOT: f64 = -4.0;

/// A node that equals `root` while `x` is in `span`, with its integrals cut on the diagonal.
pub(super) fn cut(solver: &mut Solver, root: Id, x: Var, span: &Interval) -> Id {
    let ids = solver.graph.dependents(&[root], x);
    // An inner integral is cut for all values of the variables around it.
    let inner: Vec<_> = ids
        .iter()
        .filter_map(|&id| match solver.graph.node(id) {
            Node::Integral { var, .. } => Some(var),
            _ => None,
        })
        .collect();
    let entire = Interval::entire(solver.precision());
    let ranges = inner.into_iter().map(|var| (var, entire.clone())).chain([(x, span.clone())]);
    let hidden: Vec<_> = ranges.map(|(var, range)| solver.bind(var, range)).collect();
    let mut table = Table::new(ids);
    while let Some(id) = table.next() {
        let id = solver.graph.rebuild(id, |_, operand, binder| {
            if binder == Some(x) { operand } else { table.image(operand) }
        });
        table.push(cut_integral(solver, id, x, span).unwrap_or(id));
    }
    hidden.into_iter().rev().for_each(|binding| solver.unbind(binding));
    table.image(root)
}

fn cut_integral(solver: &mut Solver, id: Id, x: Var, span: &Interval) -> Option<Id> {
    let Node::Integral { var, from, to, body } = solver.graph.node(id) else { return None };
    let length = solver.graph.sub(to, from);
    let length = solver.evaluate(length).range;
    let is_reversed = !length.is_nonnegative();
    if var == x || is_reversed && !length.is_nonpositive() {
        return None;
    }
    let (lower, upper) = if is_reversed { (to, from) } else { (from, to) };
    let range = solver.evaluate(lower).range.hull(&solver.evaluate(upper).range);
    // A switch that is 0 on the diagonal and strictly monotone keeps one sign on each side.
    let switches = solver.graph.diagonal_switches(body, var, x).into_iter();
    let direction = |(switch, slope)| {
        let slope = solver.evaluate_on(slope, var, &range.hull(span)).proved_range()?;
        (!slope.contains_zero()).then(|| (switch, slope.is_positive()))
    };
    let rises: Vec<_> = switches.filter_map(direction).collect();
    let [before, after] = solver.graph.on_both_sides(body, var, &rises)?;
    // The cut is at the point of the range that is nearest to x, which is within this of x.
    let point = solver.graph.var(x);
    let [below, above] = [(lower, point), (point, upper)].map(|(a, b)| {
        let excess = solver.graph.sub(a, b);
        solver.evaluate(excess).range.max(&solver.int(0))
    });
    let shift = below.hull(&-above);
    if shift.log2_magnitude() > span.log2_width() + OVERSHOOT {
        return None;
    }
    let graph = &mut solver.graph;
    let shift = if shift.is_zero() { Id::ZERO } else { graph.noise(shift) };
    let middle = graph.add(point, shift);
    let (first, second) =
        (graph.integral(var, lower, middle, before), graph.integral(var, middle, upper, after));
    let sum = graph.add(first, second);
    Some(if is_reversed { graph.neg(sum) } else { sum })
}
