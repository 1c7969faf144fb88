//! Splitting a node into a part that has slopes, and a bound on the rest.

use super::{Graph, Id, Node, Split, Traits};
use crate::number::{HARDWARE, Interval};

impl Graph {
    /// Holds each noise in `root` at its midpoint.
    pub(crate) fn split_off_noise(&mut self, root: Id) -> Option<Split> {
        let is_noisy = |graph: &Self, id, _| graph.has(id, Traits::NOISE);
        let steady = self.rewrite(root, is_noisy, |graph, _, id| {
            let Node::Noise(index) = graph.node(id) else { return id };
            graph.noise_range(index).midpoint().to_rational().map_or(id, |it| graph.constant(it))
        });
        let steady = steady.filter(|&id| !self.has(id, Traits::NOISE))?;
        Some(Split { steady, deviation: self.deviation(root) })
    }

    /// The same for the calls that were cut short, if `root` is explicit and clamps them all.
    pub(crate) fn split_off_cuts(&mut self, root: Id) -> Option<Split> {
        if !self.has(root, Traits::UNKNOWN) {
            return None;
        } else if let Some(&known) = self.splits.get(&root) {
            return known;
        }
        let is_cut = |graph: &Self, id, _| graph.has(id, Traits::UNKNOWN);
        let noisy = self.rewrite(root, is_cut, |graph, _, id| {
            let range = graph.clamp(id).filter(|_| graph.has(id, Traits::UNKNOWN));
            range.map_or(id, |range| graph.noise(range))
        });
        let noisy = noisy.filter(|&id| !self.has(id, Traits::UNKNOWN | Traits::HEAVY));
        let split = noisy.and_then(|noisy| self.split_off_noise(noisy));
        if !self.is_hurried() {
            self.splits.insert(root, split);
        }
        split
    }

    /// A range that holds the node whatever its operands are.
    pub(super) fn clamp(&self, id: Id) -> Option<Interval> {
        // The constant operand of an extremum, and the other one.
        let parts = |a: Id, b: Id| {
            let bound = |id| Some(Interval::rational(&self.exact(id)?, HARDWARE));
            bound(a).map(|bound| (bound, b)).or_else(|| Some((bound(b)?, a)))
        };
        let outer = self.node(id);
        let (first, inner) = match outer {
            Node::Elementary(function, ..) if function.facts().domain.is_line() => {
                let (least, greatest) = function.facts().bounds;
                return Some(Interval::hardware(least, greatest)).filter(Interval::is_bounded);
            }
            Node::Max(a, b) | Node::Min(a, b) => parts(a, b)?,
            _ => return None,
        };
        // max(c, min(d, u)) and min(c, max(d, u)) lie between c and d.
        match (outer, self.node(inner)) {
            (Node::Max(..), Node::Min(a, b)) | (Node::Min(..), Node::Max(a, b)) => {
                Some(first.hull(&parts(a, b)?.0)).filter(Interval::is_bounded)
            }
            _ => None,
        }
    }
}
