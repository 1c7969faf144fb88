//! A function with kinks or jumps on a box, as smooth pieces that each hold under constraints.

use crate::graph::{Graph, Id, Node, Seam, Table, Traits, Vars};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Solver};
use crate::solve::local;

/// Pieces of `body` under the present bindings, each followed by nodes that are 0 or more where it
/// holds; `None` if one would need more than `most` of those.
pub(super) fn pieces(
    solver: &mut Solver,
    moving: Vars,
    body: Id,
    most: usize,
) -> Option<Vec<Vec<Id>>> {
    if let Node::Abs(a) = solver.graph.node(body) {
        // |a| is the greater of a and −a, so neither needs a constraint.
        let [plus, minus] = [a, solver.graph.neg(a)].map(|half| pieces(solver, moving, half, most));
        return Some([plus?, minus?].concat());
    }
    let (mut pieces, mut pending) = (Vec::new(), vec![(Facts::default(), Vec::new())]);
    while let Some((facts, constraints)) = pending.pop() {
        match local::smooth(solver, body, &mut Region::new(moving, facts.clone(), false)) {
            Ok(piece) => pieces.push([&[piece], &constraints[..]].concat()),
            Err(Obstacle::Switch(switch))
                if constraints.len() < most && solver.graph.free(switch).meets(moving) =>
            {
                for (side, constraint) in
                    [(Side::Above, switch), (Side::Below, solver.graph.neg(switch))]
                {
                    pending.push((
                        facts.with(switch, side),
                        [&constraints[..], &[constraint]].concat(),
                    ));
                }
            }
            Err(_) => return None,
        }
    }
    Some(pieces)
}

/// Whether the greatest value that `body` may take at a tie is that of one of its pieces.
///
/// At a jump it is a set, and each use of a set may take another member. But an operation that is
/// monotone in each operand has its extremes where theirs are, and those can be had together if no
/// switch is beneath two of them. A convex operation at the top has its maximum at an extreme.
pub(super) fn peaks_on_pieces(graph: &mut Graph, body: Id) -> bool {
    let root = match graph.node(body) {
        Node::Abs(a) | Node::Powi(a, 2, _) => a,
        _ => body,
    };
    let ids = graph.reach(&[root], |graph, id, _| graph.has(id, Traits::JUMP));
    let table = graph.pass(ids, |graph, id, table| switches(graph.node(id), table));
    table.is_some_and(|table| table.get(root).is_none_or(Option::is_some))
}

/// The switches of the jumps beneath a node, if its extremes at a tie are those of its pieces.
fn switches(node: Node, table: &Table<Option<Vec<Id>>>) -> Option<Vec<Id>> {
    let of = |id| table.get(id).cloned().unwrap_or(Some(Vec::new()));
    let apart =
        |a: Vec<Id>, b: Vec<Id>| a.iter().all(|it| !b.contains(it)).then(|| [a, b].concat());
    match node {
        Node::Neg(a) | Node::Guard { value: a, .. } => of(a),
        Node::Div(a, b, _) if table.get(b).is_none() => of(a),
        Node::Elementary(function, a, _) if function.facts().monotonicity.is_some() => of(a),
        Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) | Node::Max(a, b) | Node::Min(a, b) => {
            apart(of(a)?, of(b)?)
        }
        Node::Select { seam: Seam::Jump, switch, above, below } if table.get(switch).is_none() => {
            let mut branches = [of(above)?, of(below)?].concat();
            branches.sort_unstable();
            branches.dedup();
            apart(branches, vec![switch])
        }
        _ => None,
    }
}
