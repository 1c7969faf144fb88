//! Other ways to write a sum or an inner integral.

use super::DERIVED;
use crate::graph::{Graph, Id, Node, Table, Traits, Var};
use crate::number::Elementary;

/// What is left of a sum past this many terms stays whole.
const MOST_TERMS: usize = 256;

impl Graph {
    /// `root` as Σ cᵢaᵢ, where the cᵢ are made of nodes that `is_factor` accepts. Such a node is not
    /// taken apart.
    pub(crate) fn linear_terms(
        &mut self,
        root: Id,
        is_factor: impl Fn(&Self, Id) -> bool,
    ) -> Vec<(Id, Id)> {
        let (mut terms, mut pending) = (Vec::new(), vec![(Id::ONE, root)]);
        while let Some((factor, id)) = pending.pop() {
            let is_whole = terms.len() + pending.len() >= MOST_TERMS || is_factor(self, id);
            match self.node(id) {
                _ if is_whole => terms.push((factor, id)),
                Node::Neg(a) => pending.push((self.neg(factor), a)),
                Node::Add(a, b) => pending.extend([(factor, a), (factor, b)]),
                Node::Sub(a, b) => pending.extend([(factor, a), (self.neg(factor), b)]),
                Node::Mul(c, a) | Node::Mul(a, c) if is_factor(self, c) => {
                    pending.push((self.mul(factor, c), a));
                }
                Node::Div(a, c, origin) if is_factor(self, c) => {
                    pending.push((self.div(factor, c, origin), a));
                }
                _ => terms.push((factor, id)),
            }
        }
        terms
    }

    /// An integral as its length times an integral over [0, 1].
    pub(crate) fn on_unit_interval(&mut self, var: Var, [from, to]: [Id; 2], body: Id) -> Id {
        let fraction = (self.free(from) | self.free(to) | self.free(body)).unused();
        let (body, length) = (self.stretched(var, [from, to], body, fraction), self.sub(to, from));
        let mean = self.integral(fraction, Id::ZERO, Id::ONE, body);
        self.mul(length, mean)
    }

    /// `body` where `var` is this `fraction` of the way between two limits.
    pub(crate) fn stretched(&mut self, var: Var, limits: [Id; 2], body: Id, fraction: Var) -> Id {
        let fraction = self.var(fraction);
        let place = self.interpolate(limits[0], limits[1], fraction);
        self.substitute(body, var, place)
    }

    /// `root`, with `outer` taken out of each inner integral that has it only in a factor.
    pub(crate) fn separated(&mut self, root: Id, outer: Var) -> Id {
        let enter = |graph: &Self, id, binder| {
            binder != Some(outer) && graph.has(id, Traits::HEAVY) && graph.depends(id, outer)
        };
        let image = self.rewrite(root, enter, |graph, _, id| match graph.node(id) {
            Node::Integral { var, from, to, body }
                if var != outer
                    && let Some([moving, rest]) = graph.factors(body, outer)
                    && !graph.depends(moving, var)
                    && !graph.has(moving, Traits::JUMP) =>
            {
                let integral = graph.integral(var, from, to, rest);
                graph.mul(moving, integral)
            }
            _ => id,
        });
        image.unwrap_or(root)
    }

    /// `root` as the product of a node that may depend on `var`, and one that does not.
    fn factors(&mut self, root: Id, var: Var) -> Option<[Id; 2]> {
        let factors = |table: &Table<[Id; 2]>, id| table.get(id).copied().unwrap_or([Id::ONE, id]);
        let ids =
            self.reach(&[root], |graph, id, binder| binder.is_none() && graph.depends(id, var));
        let table = self.pass(ids, |graph, id, table| {
            let of = |id| factors(table, id);
            match graph.node(id) {
                Node::Neg(a) => [of(a)[0], graph.neg(of(a)[1])],
                Node::Add(a, b) if of(a)[0] == of(b)[0] => {
                    [of(a)[0], graph.add(of(a)[1], of(b)[1])]
                }
                Node::Mul(a, b) => [0, 1].map(|i| graph.mul(of(a)[i], of(b)[i])),
                Node::Div(a, b, origin) => [0, 1].map(|i| graph.div(of(a)[i], of(b)[i], origin)),
                Node::Powi(a, n, origin) => of(a).map(|factor| graph.powi(factor, n, origin)),
                Node::Elementary(Elementary::Exp, a, _) => {
                    let mut sums = [Id::ZERO; 2];
                    for (c, term) in graph.linear_terms(a, |graph, id| !graph.depends(id, var)) {
                        let (i, term) =
                            (usize::from(!graph.depends(term, var)), graph.mul(c, term));
                        sums[i] = graph.add(sums[i], term);
                    }
                    sums.map(|sum| graph.elementary(Elementary::Exp, sum, DERIVED))
                }
                _ => [id, Id::ONE],
            }
        })?;
        Some(factors(&table, root))
    }
}
