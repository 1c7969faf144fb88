//! Sets that are different near the point of a gradient, and one node at it.
//!
//! The uses of one kink take the same member of its set S, so their weights may be added up. Two
//! kinks that only agree at the point may each take another, and u·S + v·S is then not (u + v)·S.

use crate::graph::{Graph, Id, Node, Sought, Traits, Var, Vars};
use rustc_hash::FxHashMap;

/// The sets in a tangent.
pub(crate) struct Sets {
    originals: Vec<Id>,
    /// Those that were there before the perturbation. Each may be several already.
    old: Vec<Id>,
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

/// Whether an operation may give a set for operands that are not. A test is one wherever its switch
/// is 0, and its form does not tell how often that is.
fn makes_sets(node: Node) -> bool {
    Traits::of(node).any(Traits::JUMP)
        && !matches!(node, Node::Floor(_) | Node::Zero { sought: Sought::Root, .. })
}

/// Whether each use of a node may have another value.
pub(super) fn may_be_set(graph: &mut Graph, id: Id) -> bool {
    let parts = graph.reach(&[id], |graph, id, _| graph.has(id, Traits::JUMP));
    parts.into_iter().any(|id| makes_sets(graph.node(id)))
}

impl Sets {
    /// Those in the derivative of `value` by the perturbation `var`.
    pub(crate) fn of(graph: &mut Graph, value: Id, var: Var) -> Self {
        let is_smooth = !graph.has(value, Traits::PIECEWISE | Traits::JUMP);
        let slope = if is_smooth { Id::ZERO } else { graph.slope(value, var) };
        let mut originals = graph.reach(&[slope], |graph, id, _| graph.has(id, Traits::JUMP));
        originals.retain(|&id| name(graph, id).is_some());
        // A test along a solution belongs to the system, unless it is used outside one too.
        let is_solution = |graph: &Graph, id| matches!(graph.node(id), Node::Solution { .. });
        let outside =
            graph.reach(&[slope], |it, id, _| it.has(id, Traits::JUMP) && !is_solution(it, id));
        let solutions = originals.iter().filter(|&&id| is_solution(graph, id));
        let times: Vars = solutions.filter_map(|&id| graph.bound(id)).collect();
        let is_old = |&id: &Id| match graph.node(id) {
            Node::Select { switch, .. } if graph.free(switch).meets(times) => {
                !graph.depends(id, var) && outside.binary_search(&id).is_ok()
            }
            node => !graph.depends(id, var) && makes_sets(node),
        };
        let old = originals.iter().copied().filter(is_old).collect();
        let with_branches = |&id: &Id| match graph.node(id) {
            Node::Select { above, below, .. } => [id, above, below],
            _ => [id, Id::ZERO, Id::ZERO],
        };
        let list: Vec<Id> = originals.iter().flat_map(with_branches).collect();
        let list = graph.list(&list);
        Self { originals, old, images: graph.substitute(list, var, Id::ZERO) }
    }

    /// Whether two of them are one in this list of their `images`.
    pub(super) fn have_twins(&self, graph: &Graph, images: Id) -> bool {
        let (images, mut first) = (graph.items(images), FxHashMap::default());
        let mut is_twin = |(&original, images): (&Id, &[Id])| {
            // A test that is decided at the point is no set of its own.
            let own = name(graph, images[0]).filter(|_| !images[1..].contains(&images[0]));
            own.is_some_and(|own| {
                self.old.binary_search(&original).is_ok()
                    || name(graph, *first.entry(own).or_insert(original)) != name(graph, original)
            })
        };
        images.len() != 3 * self.originals.len()
            || self.originals.iter().zip(images.chunks(3)).any(&mut is_twin)
    }
}
