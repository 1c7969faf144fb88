//! What a transposition asks of a solver.

use crate::graph::{Graph, Id};

/// A graph, and a way to evaluate it.
pub(crate) trait Signs {
    fn graph(&mut self) -> &mut Graph;

    /// Whether a node is positive, if it has no variables and is proved to exist and not to be 0.
    fn is_positive(&mut self, id: Id) -> Option<bool>;
}
