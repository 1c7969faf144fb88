//! Rewriting a node outside its binders.

use crate::graph::{Graph, Id};

/// `root` with `rule` applied to the nodes that `enter` accepts, operands first. The rule gets each
/// node, and the same with its operands rewritten. If work has to stop, `root` stays as it is.
pub(in crate::solve) fn rewritten(
    graph: &mut Graph,
    root: Id,
    enter: impl Fn(&Graph, Id) -> bool,
    rule: impl FnMut(&mut Graph, Id, Id) -> Id,
) -> Id {
    graph
        .rewrite(root, |graph, id, binder| binder.is_none() && enter(graph, id), rule)
        .unwrap_or(root)
}
