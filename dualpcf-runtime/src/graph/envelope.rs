//! The least and the greatest member of a set-valued node, as ordinary nodes.

use super::{Graph, Id, Node, Origin, Table, Traits};

type Bounds = Option<(Id, Id)>;

impl Graph {
    /// Nodes without hulls that bound `root` from below and above, by the formulas of interval
    /// arithmetic. Tangents are linear in their hulls, so little beyond arithmetic is covered.
    pub(crate) fn envelope(&mut self, root: Id) -> Bounds {
        let ids = self.reach(&[root], |graph, id, _| graph.has(id, Traits::HULL));
        let table = self.pass(ids, Self::bounds)?;
        table.get(root).copied().flatten()
    }

    fn bounds(&mut self, id: Id, table: &Table<Bounds>) -> Bounds {
        let of = |id| table.get(id).copied().unwrap_or(Some((id, id)));
        let is_single = |id| table.get(id).is_none();
        Some(match self.node(id) {
            Node::Hull(a, b) => {
                let ((a_lo, a_hi), (b_lo, b_hi)) = (of(a)?, of(b)?);
                (self.min(a_lo, b_lo), self.max(a_hi, b_hi))
            }
            Node::Neg(a) => (self.neg(of(a)?.1), self.neg(of(a)?.0)),
            Node::Add(a, b) => (self.add(of(a)?.0, of(b)?.0), self.add(of(a)?.1, of(b)?.1)),
            Node::Sub(a, b) => (self.sub(of(a)?.0, of(b)?.1), self.sub(of(a)?.1, of(b)?.0)),
            Node::Mul(a, b) => {
                let ((a_lo, a_hi), (b_lo, b_hi)) = (of(a)?, of(b)?);
                let corners = [(a_lo, b_lo), (a_hi, b_hi), (a_lo, b_hi), (a_hi, b_lo)];
                let corners = corners.map(|(a, b)| self.mul(a, b));
                self.extremes(if is_single(a) || is_single(b) { &corners[..2] } else { &corners })
            }
            Node::Div(a, b, origin) if is_single(b) => {
                let ends = [self.div(of(a)?.0, b, origin), self.div(of(a)?.1, b, origin)];
                self.extremes(&ends)
            }
            Node::Powi(a, n, _) if n > 0 => {
                let (mut lo, mut hi) = of(a)?;
                if n % 2 == 0 {
                    let (minus_lo, minus_hi) = (self.neg(lo), self.neg(hi));
                    let gap = self.max(lo, minus_hi);
                    (lo, hi) = (self.max(gap, Id::ZERO), self.max(minus_lo, hi));
                }
                (self.powi(lo, n, Origin::DERIVED), self.powi(hi, n, Origin::DERIVED))
            }
            Node::Guard { check, value } if is_single(check) => {
                (self.guard(check, of(value)?.0), self.guard(check, of(value)?.1))
            }
            Node::Integral { var, from, to, body } if is_single(from) && is_single(to) => {
                let ends =
                    [of(body)?.0, of(body)?.1].map(|body| self.integral(var, from, to, body));
                let length = self.sub(to, from);
                match self.sign(length) {
                    Some(sign) if sign.is_ge() => (ends[0], ends[1]),
                    _ => self.extremes(&ends),
                }
            }
            _ => return None,
        })
    }

    fn extremes(&mut self, values: &[Id]) -> (Id, Id) {
        let widen = |(lo, hi), &value| (self.min(lo, value), self.max(hi, value));
        values[1..].iter().fold((values[0], values[0]), widen)
    }
}
