//! The greatest integer that is at most a real.

use super::{Graph, Id, Node, Origin, Seam};
use crate::number::Elementary;

impl Graph {
    pub(crate) fn floor(&mut self, a: Id) -> Id {
        match self.exact(a) {
            Some(value) => self.constant(value.floor()),
            None if matches!(self.node(a), Node::Floor(_)) => a,
            None => self.intern(Node::Floor(a)),
        }
    }

    /// The slope of the floor of a moving `a`: 0, but none at an integer, where sin(πa) = 0.
    pub(super) fn floor_slope(&mut self, a: Id) -> Id {
        let pi = self.make(Node::Pi);
        let angle = self.mul(pi, a);
        let switch = self.elementary(Elementary::Sin, angle, Origin::DERIVED);
        self.select(Seam::Spike, switch, Id::ZERO, Id::ZERO)
    }
}
