//! The smooth form of a floor: the integer that it equals on a region.

use crate::graph::{Graph, Id, Node};
use crate::solve::evaluator::{Facts, Obstacle, Side, Solver};
use rug::Integer;

/// The floor of a smooth `a`, unless `a` is tied with an integer. Where it may pass integers, the
/// switch in the way is its distance from the middle one.
pub(super) fn level(solver: &mut Solver, a: Id, facts: &Facts) -> Result<Option<Id>, Obstacle> {
    let (lo, hi) = solver.evaluate(a).proved_range().ok_or(Obstacle::Rough)?.to_floats();
    // Beyond this size the working precision cannot tell one integer from the next.
    let is_resolved = |end: &rug::Float| end.get_exp().is_none_or(|bits| bits < end.prec() as i32);
    if !is_resolved(&lo) || !is_resolved(&hi) {
        return Err(Obstacle::Rough);
    }
    // least < a < greatest + 1, so that the floor is the same on a neighbourhood if the two agree.
    let ends = lo.ceil().to_integer().zip(hi.floor().to_integer());
    let (mut least, mut greatest) = ends.map(|(lo, hi)| (lo - 1u32, hi)).ok_or(Obstacle::Rough)?;
    for (switch, side) in facts.iter() {
        match (threshold(&solver.graph, a, switch), side) {
            (None, _) => {}
            (Some(k), Side::Above) => least = least.max(k),
            (Some(k), Side::Below) => greatest = greatest.min(k - 1u32),
            (Some(_), Side::Tie(_)) => return Ok(None),
        }
    }
    if least < greatest {
        let middle = solver.graph.constant(((least + greatest + 1u32) >> 1u32).into());
        return Err(Obstacle::Switch(solver.graph.sub(a, middle)));
    }
    Ok(Some(solver.graph.constant(least.into())))
}

/// The integer k, if `switch` is `a` − k.
fn threshold(graph: &Graph, a: Id, switch: Id) -> Option<Integer> {
    match graph.node(switch) {
        _ if switch == a => Some(Integer::new()),
        Node::Sub(own, k) if own == a => {
            graph.exact(k).filter(|k| k.is_integer()).map(|k| k.into_numer_denom().0)
        }
        _ => None,
    }
}
