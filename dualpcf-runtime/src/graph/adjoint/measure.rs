//! A linear function of a test function k, as a weighted sum of simple ones.

use super::support::Support;
use crate::graph::{Graph, Id, Node, Origin};
use std::collections::BTreeMap;

/// What a weight w multiplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    /// w·k⁽ᵒʳᵈᵉʳ⁾(at).
    Mass { order: u32, at: Id },
    /// ∫ w(x)·k⁽ᵒʳᵈᵉʳ⁾(x) dx over the support. Over naturals it is a sum, which leaves out the upper end.
    Density { order: u32, support: Support },
    /// w times a part of the tangent that is left for an enclosing scope to transpose.
    Deferred(Id),
}

/// A sum of weighted atoms, which holds wherever `condition` is defined.
#[derive(Clone)]
pub(super) struct Measure {
    pub(super) weights: BTreeMap<Atom, Id>,
    /// Its value is 0.
    pub(super) condition: Id,
}

impl Measure {
    pub(super) fn zero() -> Self {
        Self { weights: BTreeMap::new(), condition: Id::ZERO }
    }

    pub(super) fn add(&mut self, graph: &mut Graph, atom: Atom, weight: Id) {
        if let Atom::Mass { at, .. } = atom
            && matches!(graph.node(at), Node::AtMax { .. })
            && let Some(other) = self.weights.get_mut(&atom)
        {
            // Two searches may pick the same one of several maximisers, or each its own.
            let (together, apart) = (graph.add(*other, weight), graph.hull(*other, weight));
            *other = graph.hull(together, apart);
            return;
        }
        accumulate(graph, &mut self.weights, atom, weight);
    }

    /// Makes it a condition that `check` is defined.
    pub(super) fn require(&mut self, graph: &mut Graph, check: Id) {
        let condition = graph.guard(check, Id::ZERO);
        self.condition = graph.add(self.condition, condition);
    }

    /// The measure in which each weight, and the condition, is `join` of those of the two.
    pub(super) fn joined(&self, other: &Self, mut join: impl FnMut(Id, Id) -> Id) -> Self {
        let mut pairs: BTreeMap<Atom, [Id; 2]> = BTreeMap::new();
        for (side, measure) in [self, other].into_iter().enumerate() {
            for (&atom, &weight) in &measure.weights {
                pairs.entry(atom).or_insert([Id::ZERO; 2])[side] = weight;
            }
        }
        let weights = pairs.into_iter().map(|(atom, [a, b])| (atom, join(a, b))).collect();
        Self { weights, condition: join(self.condition, other.condition) }
    }
}

pub(super) fn accumulate<K: Ord>(graph: &mut Graph, sums: &mut BTreeMap<K, Id>, key: K, term: Id) {
    // A term of weight 0 stays, since an enclosing scope may multiply it by an infinite slope.
    let sum = sums.entry(key).or_insert(Id::ZERO);
    *sum = graph.add(*sum, term);
}

/// A node that exists only where `id` is not 0. No integral or search passes over its failure, as
/// it would over a pole.
pub(super) fn nonzero(graph: &mut Graph, id: Id) -> Id {
    let reciprocal = graph.div(Id::ONE, id, Origin::DERIVED);
    graph.make(Node::Regular(reciprocal))
}
