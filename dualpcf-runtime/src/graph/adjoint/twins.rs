//! When the weights of a node's uses may be added up.
//!
//! Two uses of a set S may each take another member, and u·S + v·S is then not (u + v)·S. They take
//! the same one if S is the slope at one kink of the functional, since it is then one number at
//! almost every nearby point. Any other set may be *twins*: two sets that are one node. So may two
//! kinks that differ near the point of the gradient, and agree at it.

use crate::graph::{Graph, Id, Node, Sought, Table, Traits, Var, Vars};
use rustc_hash::FxHashMap;

/// The operations in a tangent that may jump or give a set.
pub(crate) struct Sets {
    /// What each is known by while the perturbation is not 0; `None` if it may be twins even then.
    names: Vec<Option<Name>>,
    /// A list of what each becomes at the point, followed by what its two branches become.
    pub(super) images: Id,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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

/// The operations beneath a node that may give it another value at each use.
pub(super) fn sets_in(graph: &mut Graph, id: Id) -> Vec<Id> {
    let mut parts = graph.reach(&[id], |graph, id, _| graph.has(id, Traits::JUMP));
    parts.retain(|&id| makes_sets(graph.node(id)));
    parts
}

pub(super) fn may_be_set(graph: &mut Graph, id: Id) -> bool {
    graph.has(id, Traits::JUMP) && !sets_in(graph, id).is_empty()
}

/// Whether the value of each node beneath `roots` moves with `var`, and not merely a check in it.
fn moving_values(graph: &mut Graph, roots: &[Id], var: Var) -> Option<Table<bool>> {
    let ids = graph.dependents(roots, var);
    graph.pass(ids, |graph, id, table: &Table<bool>| {
        let moves = |id| table.get(id) == Some(&true);
        match graph.node(id) {
            Node::Perturbed { var: own, .. } if own == var => true,
            Node::Perturbed { point: value, .. } | Node::Guard { value, .. } => moves(value),
            Node::Regular(_) | Node::Nearby { .. } | Node::Dominated { .. } => false,
            node => {
                let mut any = node == Node::Var(var);
                graph
                    .operands(node, |operand, binder| any |= binder != Some(var) && moves(operand));
                any
            }
        }
    })
}

impl Sets {
    /// Those in the derivative of `value` by the perturbation `var`.
    pub(crate) fn of(graph: &mut Graph, value: Id, var: Var) -> Self {
        let is_smooth = !graph.has(value, Traits::PIECEWISE | Traits::JUMP);
        let slope = if is_smooth { Id::ZERO } else { graph.slope(value, var) };
        let is_solution = |graph: &Graph, id| matches!(graph.node(id), Node::Solution { .. });
        let mut sets = graph.reach(&[slope], |graph, id, _| graph.has(id, Traits::JUMP));
        let time_of = |&id: &Id| match graph.node(id) {
            Node::Solution { time, .. } => Some(time),
            _ => None,
        };
        let roots = Vec::from_iter(sets.iter().filter_map(time_of).chain([slope]));
        let outside_systems =
            graph.reach(&roots, |it, id, _| it.has(id, Traits::JUMP) && !is_solution(it, id));
        sets.retain(|&id| name(graph, id).is_some());
        let moving = moving_values(graph, &sets, var);
        let moves = |id| moving.as_ref().and_then(|table| table.get(id)) == Some(&true);
        let solutions = sets.iter().filter(|&&id| is_solution(graph, id));
        let times: Vars = solutions.filter_map(|&id| graph.bound(id)).collect();
        // What the perturbation decides is the slope at a kink, or else has no derivative where it
        // is a set. A test along a solution is part of its system, which has a name of its own.
        let is_one = |id| match graph.node(id) {
            Node::Select { switch, .. } => {
                moves(switch)
                    || graph.free(switch).meets(times)
                        && outside_systems.binary_search(&id).is_err()
            }
            Node::AtMax { body, .. } => moves(body),
            Node::Zero { .. } | Node::Recursive { .. } if moves(id) => true,
            node => !makes_sets(node),
        };
        let names = sets.iter().map(|&id| name(graph, id).filter(|_| is_one(id))).collect();
        let with_branches = |&id: &Id| match graph.node(id) {
            Node::Select { above, below, .. } => [id, above, below],
            _ => [id, Id::ZERO, Id::ZERO],
        };
        let list = Vec::from_iter(sets.iter().flat_map(with_branches));
        let list = graph.list(&list);
        Self { names, images: graph.substitute(list, var, Id::ZERO) }
    }

    /// Whether there may be twins, given this list of their `images` with the tests decided.
    pub(super) fn have_twins(&self, graph: &Graph, images: Id) -> bool {
        let (images, mut first) = (graph.items(images), FxHashMap::default());
        let is_twin = |(&before, images): (&Option<Name>, &[Id])| {
            // A test that is decided at the point is no set of its own.
            let after = name(graph, images[0]).filter(|_| !images[1..].contains(&images[0]));
            after.is_some_and(|after| {
                before.is_none_or(|before| *first.entry(after).or_insert(before) != before)
            })
        };
        images.len() != 3 * self.names.len() || self.names.iter().zip(images.chunks(3)).any(is_twin)
    }
}
