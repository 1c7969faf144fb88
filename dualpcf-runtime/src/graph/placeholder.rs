//! Functions of time that stand for recursive calls while their equations are being found.

use super::{Gap, Graph, Id, Node, System, Var, Vars};

/// The solution of a system of which nothing is known, so that it needs no rules of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Placeholder(u32);

impl Placeholder {
    pub(crate) fn at(self, graph: &mut Graph, time: Id) -> Id {
        graph.make(Node::Solution { system: self.0, state: 0, time })
    }
}

impl Graph {
    /// A placeholder that differs from every other, for a function that may depend on `vars`.
    pub(crate) fn placeholder(&mut self, vars: Vars) -> Placeholder {
        let unknown = self.unknown(Gap::NoSlope, vars);
        // No scope reaches this variable.
        let (initial, rates) = (vec![unknown], vec![unknown]);
        let system = self.add_system(System { time: Var(127), start: unknown, initial, rates });
        self.placeholders.push(system);
        Placeholder(system)
    }

    /// The placeholder that the node is, and its time.
    pub(super) fn as_placeholder(&self, node: Node) -> Option<(Placeholder, Id)> {
        let Node::Solution { system, time, .. } = node else { return None };
        self.placeholders.binary_search(&system).ok().map(|_| (Placeholder(system), time))
    }

    pub(crate) fn has_placeholder(&self, id: Id) -> bool {
        self.entries[id.index()].has_placeholder
    }
}
