//! A linear function of a test function k, as a weighted sum of simple ones.

use super::support::Support;
use super::twins::may_be_set;
use crate::graph::{Gap, Graph, Id, Node, Origin, Vars};
use std::collections::BTreeMap;

/// The most uses of one atom that are kept apart. A recurrence may double them at each step.
const COPIES: u32 = 64;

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
    /// An atom whose place may be a set has a numbered copy for each use, since each may be
    /// somewhere else: two searches need not pick the same one of several maximisers.
    weights: BTreeMap<(Atom, u32), Id>,
    /// Its value is 0.
    pub(super) condition: Id,
}

impl Measure {
    pub(super) fn zero() -> Self {
        Self { weights: BTreeMap::new(), condition: Id::ZERO }
    }

    pub(super) fn terms(&self) -> impl ExactSizeIterator<Item = (Atom, Id)> {
        self.weights.iter().map(|(&(atom, _), &weight)| (atom, weight))
    }

    pub(super) fn add(&mut self, graph: &mut Graph, atom: Atom, weight: Id) {
        let mut is_set = |place| may_be_set(graph, place);
        let wanders = match atom {
            Atom::Mass { at, .. } => is_set(at),
            Atom::Density { support, .. } => support.finite_ends().any(is_set),
            Atom::Deferred(_) => false,
        };
        match (0..COPIES).find(|&copy| !wanders || !self.weights.contains_key(&(atom, copy))) {
            Some(copy) => accumulate(graph, &mut self.weights, (atom, copy), weight),
            None => self.condition = graph.unknown(Gap::NoSlope, Vars::default()),
        }
    }

    /// Makes it a condition that `check` is defined.
    pub(super) fn require(&mut self, graph: &mut Graph, check: Id) {
        let condition = graph.guard(check, Id::ZERO);
        self.condition = graph.add(self.condition, condition);
    }

    /// The measure in which each weight, and the condition, is `join` of those of the two.
    pub(super) fn joined(&self, other: &Self, mut join: impl FnMut(Id, Id) -> Id) -> Self {
        let mut pairs: BTreeMap<_, [Id; 2]> = BTreeMap::new();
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
