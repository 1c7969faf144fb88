//! Taking out of an inner integral the factors that do not depend on its variable.

use super::DERIVED;
use crate::graph::{Graph, Id, Node, Traits, Var};
use crate::number::Elementary;
use crate::stack;
use rustc_hash::FxHashMap;

/// `root`, with each inner integral that depends on `outer` only through such factors freed of it.
pub(crate) fn separated(graph: &mut Graph, root: Id, outer: Var) -> Id {
    let ids = graph.reach(&[root], |graph, id, binder| {
        binder != Some(outer) && graph.has(id, Traits::HEAVY) && graph.depends(id, outer)
    });
    let table =
        graph.pass(ids, |graph, id, table: &crate::graph::Table<Id>| {
            let id = graph.rebuild(id, |_, operand, binder| {
                if binder == Some(outer) { operand } else { table.image(operand) }
            });
            let Node::Integral { var, from, to, body } = graph.node(id) else { return id };
            let mut factors = Factors { graph, outer, known: FxHashMap::default() };
            match factors.of(body, Part::Product).filter(|_| var != outer) {
                Some([moving, rest])
                    if !graph.depends(moving, var) && !graph.has(moving, Traits::JUMP) =>
                {
                    let integral = graph.integral(var, from, to, rest);
                    graph.mul(moving, integral)
                }
                _ => id,
            }
        });
    table.map_or(root, |table| table.image(root))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Product,
    Sum,
}

struct Factors<'a> {
    graph: &'a mut Graph,
    outer: Var,
    known: FxHashMap<(Id, Part), Option<[Id; 2]>>,
}

impl Factors<'_> {
    /// The node as a product or a sum of one that may depend on `outer`, and one that does not.
    fn of(&mut self, id: Id, part: Part) -> Option<[Id; 2]> {
        let neutral = if part == Part::Product { Id::ONE } else { Id::ZERO };
        if !self.graph.depends(id, self.outer) {
            return Some([neutral, id]);
        } else if let Some(&known) = self.known.get(&(id, part)) {
            return known;
        }
        let parts = stack::deeper(|| self.find(id, part)).or(Some([id, neutral]));
        self.known.insert((id, part), parts);
        parts
    }

    fn is_constant(&self, id: Id) -> bool {
        !self.graph.depends(id, self.outer) && !self.graph.has(id, Traits::JUMP)
    }

    fn both(
        &mut self,
        [a, b]: [Id; 2],
        part: Part,
        mut join: impl FnMut(&mut Graph, Id, Id) -> Id,
    ) -> Option<[Id; 2]> {
        let (a, b) = (self.of(a, part)?, self.of(b, part)?);
        Some([0, 1].map(|index| join(self.graph, a[index], b[index])))
    }

    fn find(&mut self, id: Id, part: Part) -> Option<[Id; 2]> {
        match (self.graph.node(id), part) {
            (Node::Mul(a, b), Part::Product) => self.both([a, b], part, Graph::mul),
            (Node::Div(a, b, origin), Part::Product) => {
                self.both([a, b], part, |graph, a, b| graph.div(a, b, origin))
            }
            (Node::Neg(a), Part::Product) => self.of(a, part).map(|[a, b]| [a, self.graph.neg(b)]),
            (Node::Powi(a, n, origin), Part::Product) => {
                Some(self.of(a, part)?.map(|it| self.graph.powi(it, n, origin)))
            }
            (Node::Elementary(Elementary::Exp, a, _), Part::Product) => Some(
                self.of(a, Part::Sum)?
                    .map(|it| self.graph.elementary(Elementary::Exp, it, DERIVED)),
            ),
            (Node::Add(a, b), Part::Product) => {
                let ([common, a], [other, b]) = (self.of(a, part)?, self.of(b, part)?);
                (common == other).then(|| [common, self.graph.add(a, b)])
            }
            (Node::Add(a, b), Part::Sum) => self.both([a, b], part, Graph::add),
            (Node::Sub(a, b), Part::Sum) => self.both([a, b], part, Graph::sub),
            (Node::Neg(a), Part::Sum) => Some(self.of(a, part)?.map(|it| self.graph.neg(it))),
            (Node::Mul(c, a) | Node::Mul(a, c), Part::Sum) if self.is_constant(c) => {
                Some(self.of(a, part)?.map(|it| self.graph.mul(c, it)))
            }
            (Node::Div(a, c, origin), Part::Sum) if self.is_constant(c) => {
                Some(self.of(a, part)?.map(|it| self.graph.div(it, c, origin)))
            }
            _ => None,
        }
    }
}
