//! A function with kinks or jumps on a box, as smooth pieces that each hold under constraints.

use crate::graph::{Graph, Id, Node, Seam, Table, Traits, Vars};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Solver};
use crate::solve::local;

/// A function that has its greatest value at a tie on one of its pieces.
///
/// At a jump it is a set, and each use of a set may take another member. But an operation that is
/// monotone in each operand has its extremes where theirs are, and those can be had together if no
/// switch is beneath two of them. A convex operation at the top has its maximum at an extreme.
///
/// A derivative that keeps its kinks counts as one jump: the Clarke derivative lies in the hull of
/// the derivatives of the pieces that meet at the point (Clarke 2.5.1).
pub(in crate::solve::extremum) struct Piecewise {
    /// Functions whose maximum it is.
    branches: Vec<Id>,
    /// The switches of its jumps.
    jumps: Vec<Id>,
    /// The variables of those derivatives, which are 0.
    perturbations: Vars,
}

impl Piecewise {
    pub(in crate::solve::extremum) fn new(graph: &mut Graph, vars: Vars, body: Id) -> Option<Self> {
        if !graph.has(body, Traits::PIECEWISE) || graph.has(body, Traits::HEAVY) {
            return None;
        }
        let root = match graph.node(body) {
            Node::Abs(a) | Node::Powi(a, 2, _) => a,
            _ => body,
        };
        let ids = graph.reach(&[root], |graph, id, _| graph.has(id, Traits::JUMP));
        let table = graph.pass(ids, |graph, id, table| switches(graph, id, table))?;
        let mut jumps = table.get(root).cloned().unwrap_or(Some(Vec::new()))?;
        jumps.retain(|&jump| graph.kept_function(jump).is_none());
        let (body, perturbations) = graph.with_kinks_apart(body, vars)?;
        let branches = match graph.node(body) {
            Node::Abs(a) => vec![a, graph.neg(a)],
            _ => vec![body],
        };
        Some(Self { branches, jumps, perturbations })
    }

    /// Whether its pieces say more than any evaluation of the whole.
    pub(in crate::solve::extremum) fn keeps_kinks(&self) -> bool {
        !self.perturbations.is_empty()
    }

    /// The pieces under the present bindings, each followed by nodes that are 0 or more where it
    /// holds; `None` if one would need more than `most` of those.
    pub(super) fn pieces(
        &self,
        solver: &mut Solver,
        moving: Vars,
        most: usize,
    ) -> Option<Vec<Vec<Id>>> {
        let start = |&branch| (branch, Facts::default(), Vec::new());
        let (mut pieces, mut pending) =
            (Vec::new(), Vec::from_iter(self.branches.iter().map(start)));
        while let Some((branch, facts, constraints)) = pending.pop() {
            let mut region = Region::new(moving, facts.clone(), false);
            match local::smooth(solver, branch, &mut region) {
                Ok(piece) if self.has_separate_jumps(solver, &mut region) => {
                    let at_zero = |id| {
                        let perturbations = self.perturbations.iter();
                        perturbations.fold(id, |id, var| solver.graph.substitute(id, var, Id::ZERO))
                    };
                    pieces.push([piece].into_iter().chain(constraints).map(at_zero).collect());
                }
                Err(Obstacle::Switch(switch))
                    if constraints.len() < most && solver.graph.free(switch).meets(moving) =>
                {
                    for (side, constraint) in
                        [(Side::Above, switch), (Side::Below, solver.graph.neg(switch))]
                    {
                        let constraints = [&constraints[..], &[constraint]].concat();
                        pending.push((branch, facts.with(switch, side), constraints));
                    }
                }
                _ => return None,
            }
        }
        Some(pieces)
    }

    /// Whether no two jumps have come to share a switch on a piece, which would tie their sides.
    fn has_separate_jumps(&self, solver: &mut Solver, region: &mut Region) -> bool {
        let smooth = |&jump: &Id| local::smooth(solver, jump, region).ok();
        let mut switches: Vec<_> = self.jumps.iter().filter_map(smooth).collect();
        switches.retain(|&switch| region.facts.side(switch).is_some());
        switches.sort_unstable();
        switches.windows(2).all(|pair| pair[0] != pair[1])
    }
}

/// The switches of the jumps beneath a node, if its extremes at a tie are those of its pieces.
fn switches(graph: &Graph, id: Id, table: &Table<Option<Vec<Id>>>) -> Option<Vec<Id>> {
    let of = |id| table.get(id).cloned().unwrap_or(Some(Vec::new()));
    let apart =
        |a: Vec<Id>, b: Vec<Id>| a.iter().all(|it| !b.contains(it)).then(|| [a, b].concat());
    match graph.node(id) {
        _ if graph.kept_function(id).is_some() => Some(vec![id]),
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
