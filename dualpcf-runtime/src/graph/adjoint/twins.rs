//! Sets that are different near the point of a gradient, and one node at it.
//!
//! The uses of one kink take the same member of its set S, so their weights may be added up. Two
//! kinks that only agree at the point may each take another, and u·S + v·S is then not (u + v)·S.

use crate::graph::{Graph, Id, Node, Seam, Traits, Var};
use rustc_hash::FxHashMap;

/// The sets in a tangent.
pub(crate) struct Sets {
    originals: Vec<Id>,
    /// The perturbation.
    var: Var,
    /// A list of what each becomes at the point, followed by what its two branches become.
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

/// Whether a node is a set wherever it is, once the tests that can be have been decided.
fn is_tie(graph: &Graph, id: Id) -> bool {
    match graph.node(id) {
        Node::Select { seam: Seam::Jump, switch, .. } => graph.free(switch).is_empty(),
        node => matches!(node, Node::Hull(..)),
    }
}

/// Whether a place rests on a tie. Each use of it may then be somewhere else.
pub(super) fn holds_tie(graph: &mut Graph, place: Id) -> bool {
    let parts = graph.reach(&[place], |graph, id, _| graph.has(id, Traits::JUMP));
    parts.into_iter().any(|id| is_tie(graph, id))
}

impl Sets {
    /// Those in the derivative of `value` by the perturbation `var`.
    pub(crate) fn of(graph: &mut Graph, value: Id, var: Var) -> Self {
        let is_smooth = !graph.has(value, Traits::PIECEWISE | Traits::JUMP);
        let slope = if is_smooth { Id::ZERO } else { graph.slope(value, var) };
        let mut originals = graph.reach(&[slope], |graph, id, _| graph.has(id, Traits::JUMP));
        originals.retain(|&id| name(graph, id).is_some());
        let with_branches = |&id: &Id| match graph.node(id) {
            Node::Select { above, below, .. } => [id, above, below],
            _ => [id, Id::ZERO, Id::ZERO],
        };
        let list: Vec<Id> = originals.iter().flat_map(with_branches).collect();
        let list = graph.list(&list);
        Self { originals, var, images: graph.substitute(list, var, Id::ZERO) }
    }

    /// Whether two of them are one in this list of their `images`.
    pub(super) fn have_twins(&self, graph: &Graph, images: Id) -> bool {
        let (images, mut first) = (graph.items(images), FxHashMap::default());
        let mut is_twin = |(&original, images): (&Id, &[Id])| {
            // A test that is decided at the point is no set of its own.
            let own = name(graph, images[0]).filter(|_| !images[1..].contains(&images[0]));
            // A tie that was there before the perturbation may be several already.
            let is_old_tie = !graph.depends(original, self.var) && is_tie(graph, images[0]);
            is_old_tie
                || own.is_some_and(|own| {
                    name(graph, *first.entry(own).or_insert(original)) != name(graph, original)
                })
        };
        images.len() != 3 * self.originals.len()
            || self.originals.iter().zip(images.chunks(3)).any(&mut is_twin)
    }
}
