//! Proofs that an argument which reaches the edge of its domain does not cross it.

use super::Solver;
use crate::graph::{Id, Node, Traits};
use crate::number::Domain;

impl Solver {
    /// Whether the argument of an operation with a closed domain is proved to stay inside.
    pub(super) fn stays_inside(&mut self, node: Node) -> bool {
        let (argument, lo, hi) = match node {
            Node::Powq(a, ..) | Node::Pow(a, ..) => (a, 0.0, f64::INFINITY),
            Node::Elementary(function, a, _)
                if let Domain::Closed(lo, hi) = function.facts().domain =>
            {
                (a, lo, hi)
            }
            _ => return false,
        };
        let is_explicit = !self.graph.has(argument, Traits::HEAVY | Traits::JUMP | Traits::UNKNOWN);
        is_explicit
            && [(lo, 1), (hi, -1)].into_iter().all(|(edge, inward)| {
                let Some(edge) = rug::Rational::from_f64(edge) else { return true };
                let edge = self.graph.constant(edge);
                let offset = self.graph.sub(argument, edge);
                let margin = self.graph.scale(inward, 1, offset);
                self.is_nonnegative(margin)
            })
    }

    /// A function that is monotone in a variable is least at one end of that variable's range.
    /// There the algebra of the graph may find it to be exactly 0, which intervals cannot.
    fn is_nonnegative(&mut self, mut margin: Id) -> bool {
        let mut vars = self.graph.free(margin).iter();
        loop {
            let value = self.evaluate_plainly(margin);
            if !value.status.is_proved() || value.range.is_negative() {
                return false;
            } else if value.range.is_nonnegative() {
                return true;
            }
            let Some(var) = vars.next() else { return false };
            let (position, slope) = (self.graph.var(var), self.graph.slope(margin, var));
            let (range, slope) =
                (self.evaluate_plainly(position).range, self.evaluate_plainly(slope));
            let end = match slope.status.is_proved() {
                true if slope.range.is_nonnegative() => range.lower(),
                true if slope.range.is_nonpositive() => range.upper(),
                _ => range,
            };
            if let Some(end) = end.to_rational() {
                let end = self.graph.constant(end);
                margin = self.graph.substitute(margin, var, end);
            }
        }
    }
}
