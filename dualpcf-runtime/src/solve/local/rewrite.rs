//! Rewriting a node outside its binders.

use crate::graph::{Graph, Id, Table};

/// `root` with `rule` applied to the nodes that `enter` accepts, operands first. The rule gets each
/// node, and the same with its operands rewritten. If work has to stop, `root` stays as it is.
pub(in crate::solve) fn rewritten(
    graph: &mut Graph,
    root: Id,
    enter: impl Fn(&Graph, Id) -> bool,
    mut rule: impl FnMut(&mut Graph, Id, Id) -> Id,
) -> Id {
    let ids = graph.reach(&[root], |graph, id, binder| binder.is_none() && enter(graph, id));
    let table = graph.pass(ids, |graph, id, table: &Table<Id>| {
        let image = graph
            .rebuild(id, |_, operand, binder| binder.map_or(table.image(operand), |_| operand));
        rule(graph, id, image)
    });
    table.map_or(root, |table| table.image(root))
}
