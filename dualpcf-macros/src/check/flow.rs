//! A graph along whose edges some property of values spreads, such as being a dual.
//!
//! A definition is summarised by which of its inputs reach which of its outputs. Each use gets a
//! copy of the summary, so that what one caller passes in does not come out at another.

use crate::types::Role;
use std::collections::{HashSet, VecDeque};

pub(super) type Node = usize;

#[derive(Default)]
pub(super) struct Flow {
    nodes: Vec<Edges>,
}

#[derive(Clone, Default)]
struct Edges {
    from: Vec<Node>,
    to: Vec<Node>,
    /// Whether the property starts here.
    is_source: bool,
}

/// A definition's own nodes, as its type shows them from left to right.
pub(super) struct Summary(Vec<Port>);

enum Port {
    Input(Node),
    /// It is reached by these input ports, and by whatever reaches `outside`.
    Output {
        inputs: Vec<usize>,
        outside: Node,
    },
}

impl Flow {
    /// The next node to be made; nodes made later are greater.
    pub fn mark(&self) -> Node {
        self.nodes.len()
    }

    pub fn node(&mut self) -> Node {
        self.nodes.push(Edges::default());
        self.nodes.len() - 1
    }

    pub fn source(&mut self) -> Node {
        self.nodes.push(Edges { is_source: true, ..Edges::default() });
        self.nodes.len() - 1
    }

    /// Makes nodes until there are as many as in `other`.
    pub fn keep_up_with(&mut self, other: &Self) {
        self.nodes.resize(other.nodes.len(), Edges::default());
    }

    pub fn edge(&mut self, from: Node, to: Node) {
        self.nodes[from].to.push(to);
        self.nodes[to].from.push(from);
    }

    pub fn predecessors(&self, node: Node) -> &[Node] {
        &self.nodes[node].from
    }

    /// For each node, the nearest source that reaches it, with `more` counted as sources.
    pub fn downstream(&self, more: &[Node]) -> Vec<Option<Node>> {
        let sources = (0..self.nodes.len()).filter(|&node| self.nodes[node].is_source);
        self.search(sources.chain(more.iter().copied()), |edges| &edges.to)
    }

    /// For each node, whether it reaches one of `sinks`.
    pub fn upstream(&self, sinks: impl IntoIterator<Item = Node>) -> Vec<bool> {
        self.search(sinks, |edges| &edges.from).iter().map(Option::is_some).collect()
    }

    fn search(
        &self,
        starts: impl IntoIterator<Item = Node>,
        next: fn(&Edges) -> &[Node],
    ) -> Vec<Option<Node>> {
        let mut origins = vec![None; self.nodes.len()];
        let mut queue: VecDeque<_> = starts.into_iter().map(|start| (start, start)).collect();
        while let Some((node, origin)) = queue.pop_front() {
            if origins[node].is_none() {
                origins[node] = Some(origin);
                queue.extend(next(&self.nodes[node]).iter().map(|&next| (next, origin)));
            }
        }
        origins
    }

    /// Summarises the definition that made the nodes from `mark` on, and shows `ports`.
    pub fn summarise(&mut self, mark: Node, ports: &[(Node, Role)]) -> Summary {
        let summarise = |&(port, role): &(Node, Role)| {
            if role == Role::Input {
                return Port::Input(port);
            }
            let outside = self.node();
            let (mut seen, mut pending) = (HashSet::from([port]), vec![port]);
            while let Some(node) = pending.pop() {
                if node < mark || self.nodes[node].is_source {
                    self.edge(node, outside);
                } else {
                    pending.extend(self.nodes[node].from.iter().filter(|&&from| seen.insert(from)));
                }
            }
            let reaches =
                |&index: &usize| ports[index].1 == Role::Input && seen.contains(&ports[index].0);
            Port::Output { inputs: (0..ports.len()).filter(reaches).collect(), outside }
        };
        Summary(ports.iter().map(summarise).collect())
    }

    /// New nodes for the ports of one use. Its inputs also flow into the definition itself, so
    /// that any restriction in there, and the code made from it, take every use into account.
    pub fn instantiate(&mut self, summary: &Summary) -> Vec<Node> {
        let copies: Vec<_> = summary.0.iter().map(|_| self.node()).collect();
        for (port, &copy) in summary.0.iter().zip(&copies) {
            match port {
                Port::Input(original) => self.edge(copy, *original),
                Port::Output { inputs, outside } => {
                    inputs.iter().for_each(|&input| self.edge(copies[input], copy));
                    self.edge(*outside, copy);
                }
            }
        }
        copies
    }
}
