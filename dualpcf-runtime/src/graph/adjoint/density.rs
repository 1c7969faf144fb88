//! The functional derivative that a measure stands for.

use super::measure::{Atom, Measure, nonzero};
use super::support::{End, Support};
use crate::graph::{Gap, Graph, Id, Node, Seam, Traits, Var, Vars};
use rug::Rational;

/// A density between two ends that are rational or infinite, the lesser first.
struct Stretch {
    from: End<Rational>,
    to: End<Rational>,
    height: Id,
}

/// The density of `measure` as a function of `x`. It has no value at a point mass.
pub(super) fn density(graph: &mut Graph, mut measure: Measure, x: Var) -> Id {
    let (mut sum, mut stretches, mut masses) = (Id::ZERO, Vec::new(), Vec::new());
    for (atom, mut height) in measure.terms() {
        let (order, support) = match atom {
            _ if height == Id::ZERO => continue,
            Atom::Mass { at, .. } => {
                masses.push(at);
                continue;
            }
            Atom::Density { order, support } => (order, support),
            Atom::Deferred(_) => unreachable!("only the scope of an integral defers"),
        };
        for _ in 0..order {
            let ends = support.finite_ends();
            masses.extend(ends.filter(|&end| graph.substitute(height, x, end) != Id::ZERO));
            height = by_parts(graph, height, x);
        }
        if let Some(stretch) = Stretch::new(graph, support, height) {
            stretches.push(stretch);
        } else {
            let term = support.restrict(graph, x, height);
            sum = graph.add(sum, term);
        }
    }
    for at in masses {
        let check = away_from(graph, at, x);
        measure.require(graph, check);
    }
    let mut breaks: Vec<_> = stretches.iter().flat_map(|it| [&it.from, &it.to]).collect();
    breaks.retain(|end| matches!(end, End::At(_)));
    breaks.sort();
    breaks.dedup();
    let pieces = piecewise(graph, x, &breaks, stretches.iter().collect());
    let sum = graph.add(sum, pieces);
    graph.guard(measure.condition, sum)
}

/// ∫ h·k′ = −∫ h′·k between the ends, if h is Lipschitz. A pole may hide a jump, as in x/|x|.
fn by_parts(graph: &mut Graph, height: Id, x: Var) -> Id {
    let (here, check) = (graph.var(x), graph.make(Node::Regular(height)));
    let height = with_moving_ties(graph, height, x);
    let slope = graph.derivative_at(height, x, here);
    let opposite = graph.neg(slope);
    graph.guard(check, opposite)
}

/// `height`, with no slope in `x` where it rests on a tie. A tie under an integral may fall either
/// way at each point, though nothing in it moves: ∫ |k′| is not ±∫ k′.
pub(super) fn with_moving_ties(graph: &mut Graph, height: Id, x: Var) -> Id {
    let may_jump = |graph: &Graph, id, _| graph.has(id, Traits::JUMP);
    let ids = graph.reach(&[height], may_jump);
    // Substitution brings x in, so that no binder captures it.
    let taken: Vars = ids.iter().filter_map(|&id| graph.bound(id)).chain([x]).collect();
    let stand_in = (taken | graph.free(height)).unused();
    let moved = graph.rewrite(height, may_jump, |graph, _, rebuilt| {
        let mut node = graph.node(rebuilt);
        match &mut node {
            Node::Hull(..) => graph.unknown(Gap::NoSlope, Vars::of(stand_in)),
            Node::Select { seam: Seam::Jump, switch: decider, .. }
            | Node::AtMax { body: decider, .. } => {
                let zero = graph.moving_zero(Vars::of(stand_in));
                *decider = graph.add(*decider, zero);
                graph.make(node)
            }
            _ => rebuilt,
        }
    });
    let Some(moved) = moved else { return graph.unknown(Gap::NoSlope, Vars::of(x)) };
    let here = graph.var(x);
    graph.substitute(moved, stand_in, here)
}

/// A node that exists only where x is not `at`. It may lie between two maximisers.
fn away_from(graph: &mut Graph, at: Id, x: Var) -> Id {
    if let Node::AtMax { var, body, what, .. } = graph.node(at)
        && var != x
    {
        let what = away_from(graph, what, x);
        return graph.make(Node::AtMax { var, body, what, is_rate: false });
    }
    let x = graph.var(x);
    let distance = graph.sub(x, at);
    nonzero(graph, distance)
}

impl Stretch {
    fn new(graph: &mut Graph, support: Support, height: Id) -> Option<Self> {
        let [from, to] = support.0.map(|end| match end {
            End::MinusInfinity => Some(End::MinusInfinity),
            End::At(end) => graph.exact(end).map(End::At),
            End::PlusInfinity => Some(End::PlusInfinity),
        });
        let (from, to) = (from?, to?);
        Some(if from <= to {
            Self { from, to, height }
        } else {
            Self { from: to, to: from, height: graph.neg(height) }
        })
    }
}

/// The sum of the stretches, as a balanced tree of tests at `breaks`. At a break it is the hull of
/// the sums on either side, which is narrower than the sum of a hull for each stretch.
///
/// Each stretch meets the part of the line in question, and has any end inside it among `breaks`.
fn piecewise(graph: &mut Graph, x: Var, breaks: &[&End<Rational>], stretches: Vec<&Stretch>) -> Id {
    let is_cut =
        |it: &&Stretch| [&it.from, &it.to].iter().any(|end| breaks.binary_search(end).is_ok());
    let (cut, whole): (Vec<_>, Vec<_>) = stretches.into_iter().partition(is_cut);
    let sum = whole.iter().fold(Id::ZERO, |sum, stretch| graph.add(sum, stretch.height));
    if cut.is_empty() {
        return sum;
    }
    let (lower, upper) = breaks.split_at(breaks.len() / 2);
    let middle = upper[0];
    let above = cut.iter().copied().filter(|stretch| stretch.to > *middle).collect();
    let below = cut.iter().copied().filter(|stretch| stretch.from < *middle).collect();
    let (above, below) =
        (piecewise(graph, x, &upper[1..], above), piecewise(graph, x, lower, below));
    let End::At(middle) = middle else { unreachable!("breaks are finite") };
    let (x, middle) = (graph.var(x), graph.constant(middle.clone()));
    let switch = graph.sub(x, middle);
    let pieces = graph.select(Seam::Jump, switch, above, below);
    graph.add(sum, pieces)
}
