//! Sets that are different near the point of a gradient, and one node at it.
//!
//! The uses of one kink take the same member of its set S, so their weights may be added up. Two
//! kinks that only agree at the point may each take another, and u·S + v·S is then not (u + v)·S.

use crate::graph::{Graph, Id, Node, Traits, Var};
use rustc_hash::FxHashMap;

/// The sets in a tangent.
pub(crate) struct Sets {
    originals: Vec<Id>,
    /// A list of what they become at the point.
    pub(super) images: Id,
}

/// What a set is known by.
#[derive(PartialEq, Eq, Hash)]
enum Name {
    Node(Id),
    /// The solutions of one system share its sets, at whatever times they are taken.
    System(u32),
}

fn name(graph: &Graph, id: Id) -> Option<Name> {
    match graph.node(id) {
        Node::Solution { system, .. } => {
            graph.system_has(system, Traits::JUMP).then_some(Name::System(system))
        }
        node => Traits::of(node).any(Traits::JUMP).then_some(Name::Node(id)),
    }
}

impl Sets {
    /// Those in the derivative of `value` by the perturbation `var`.
    pub(crate) fn of(graph: &mut Graph, value: Id, var: Var) -> Self {
        let is_smooth = !graph.has(value, Traits::PIECEWISE | Traits::JUMP);
        let slope = if is_smooth { Id::ZERO } else { graph.slope(value, var) };
        let mut originals = graph.reach(&[slope], |graph, id, _| graph.has(id, Traits::JUMP));
        originals.retain(|&id| name(graph, id).is_some());
        let list = graph.list(&originals);
        Self { originals, images: graph.substitute(list, var, Id::ZERO) }
    }

    /// Whether two of them are one in this list of their `images`.
    pub(super) fn have_twins(&self, graph: &Graph, images: Id) -> bool {
        let (images, mut first) = (graph.items(images), FxHashMap::default());
        images.len() != self.originals.len()
            || self.originals.iter().zip(images).any(|(&original, image)| {
                name(graph, image).is_some_and(|image| {
                    name(graph, *first.entry(image).or_insert(original)) != name(graph, original)
                })
            })
    }
}
