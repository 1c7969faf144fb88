//! The graph, as what the formula for a function's derivative is written in.

use super::DERIVED;
use crate::graph::{Graph, Id, Node};
use crate::number::{Builder, Elementary};

impl Builder for Graph {
    type Value = Id;

    fn ratio(&mut self, p: i32, q: i32) -> Id {
        self.fraction(p, q)
    }

    fn pi(&mut self) -> Id {
        self.make(Node::Pi)
    }

    fn neg(&mut self, a: Id) -> Id {
        self.neg(a)
    }

    fn add(&mut self, a: Id, b: Id) -> Id {
        self.add(a, b)
    }

    fn sub(&mut self, a: Id, b: Id) -> Id {
        self.sub(a, b)
    }

    fn mul(&mut self, a: Id, b: Id) -> Id {
        self.mul(a, b)
    }

    fn div(&mut self, a: Id, b: Id) -> Id {
        self.div(a, b, DERIVED)
    }

    fn powi(&mut self, a: Id, n: i32) -> Id {
        self.powi(a, n, DERIVED)
    }

    fn apply(&mut self, function: Elementary, a: Id) -> Id {
        self.elementary(function, a, DERIVED)
    }
}
