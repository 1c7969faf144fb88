//! The transpose of a long sum, which is a loop rather than a tree of additions.
//!
//! A sum over the weights, Σᵢ c(i)·k(i), stays one term: the density c on a run of naturals. A sum
//! over data is written out, so that its residuals are found once for all the entries.

use super::measure::{Atom, Measure};
use super::support::{End, Support};
use crate::graph::{Graph, Id, Node, Var};

/// A sum over the naturals `from` ≤ `var` < `to`, which are constants.
#[derive(Clone, Copy)]
pub(super) struct LongSum {
    pub(super) var: Var,
    pub(super) from: Id,
    pub(super) to: Id,
}

impl LongSum {
    /// The sum of the measure of a term, unless a mass moves other than with the index itself.
    pub(super) fn of_measure(self, graph: &mut Graph, term: Measure, x: Var) -> Option<Measure> {
        let Self { var, from, to } = self;
        let (index, position) = (graph.var(var), graph.var(x));
        let (mut measure, mut atoms, mut weights) = (Measure::zero(), Vec::new(), Vec::new());
        for (atom, weight) in term.terms() {
            match atom {
                Atom::Mass { order, at } if at == index => {
                    let support = Support([from, to].map(End::At));
                    let density = graph.substitute(weight, var, position);
                    measure.add(graph, Atom::Density { order, support }, density);
                }
                Atom::Mass { at, .. } if graph.depends(at, var) => return None,
                _ => {
                    atoms.push(atom);
                    weights.push(weight);
                }
            }
        }
        if !atoms.is_empty() {
            let totals = self.written_out(graph, &weights)?;
            atoms.into_iter().zip(totals).for_each(|(atom, total)| measure.add(graph, atom, total));
        }
        if term.condition != Id::ZERO {
            let body = term.condition;
            let condition = graph.make(Node::Series { is_product: false, var, from, to, body });
            measure.require(graph, condition);
        }
        Some(measure)
    }

    /// The sum of each of `terms`, as a chain of additions.
    pub(super) fn written_out(self, graph: &mut Graph, terms: &[Id]) -> Option<Vec<Id>> {
        let [from, to] = [self.from, self.to].map(|limit| graph.exact(limit)?.numer().to_i64());
        // As one list, what the terms share is rewritten once for each index.
        let (list, mut totals) = (graph.list(terms), vec![Id::ZERO; terms.len()]);
        for index in from?..to? {
            graph.stopped().is_none().then_some(())?;
            let index = graph.integer(index);
            let mut rest = graph.substitute(list, self.var, index);
            for total in &mut totals {
                let Node::List(term, others) = graph.node(rest) else { return None };
                (*total, rest) = (graph.add(*total, term), others);
            }
        }
        Some(totals)
    }
}

/// The value at a constant `index` of a density on a run of naturals.
pub(super) fn entry(graph: &mut Graph, run: Support, x: Var, density: Id, index: Id) -> Id {
    let [from, to] = run.0.map(|end| end.finite().and_then(|end| graph.exact(end)));
    if !(from..to).contains(&graph.exact(index)) {
        return Id::ZERO;
    } else if !graph.free(density).without(x).is_empty() {
        return graph.substitute(density, x, index);
    }
    // A sum of one term binds the index, and so all entries share one graph.
    let to = graph.add(index, Id::ONE);
    graph.make(Node::Series { is_product: false, var: x, from: index, to, body: density })
}
