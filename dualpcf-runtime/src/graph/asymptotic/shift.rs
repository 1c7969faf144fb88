//! The substitution x = end + length/y, which carries an end of a range to y = ∞.
//!
//! Sums of two powers of y are collected on the way. So 1 − x at the end 1 is exactly a multiple of
//! 1/y, and the map (1 − x)/x of a half-line is undone.

use crate::graph::{Graph, Id, Node, Origin, Traits, Var, Vars};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// At most two terms, each a power of y with its coefficient.
type Binomial = SmallVec<[(i32, Id); 2]>;

/// A new variable y, and yᵖᵒʷᵉʳ times `body` at `var` = `end` + `length`/y.
pub(super) fn at_end(
    graph: &mut Graph,
    var: Var,
    body: Id,
    [end, length]: [Id; 2],
    power: i32,
) -> Option<(Var, Id)> {
    let y = (graph.free(end) | graph.free(length) | graph.free(body) | Vars::of(var)).unused();
    let mut binomials = Binomials { y, known: FxHashMap::default() };
    let place = binomials.sum(graph, &[(-1, length), (0, end)]);
    let body = graph.substitute(body, var, place);
    let body = graph.rewrite_dependents(body, y, |graph, old, new| {
        let Some(terms) = binomials.collected(graph, old) else { return new };
        let sum = binomials.sum(graph, &terms);
        binomials.known.extend([(old, terms.clone()), (sum, terms)]);
        sum
    })?;
    Some((y, binomials.times_power(graph, body, power)))
}

/// The nodes that have been found to be binomials in y.
struct Binomials {
    y: Var,
    known: FxHashMap<Id, Binomial>,
}

impl Binomials {
    fn of(&self, graph: &Graph, id: Id) -> Option<Binomial> {
        if graph.depends(id, self.y) {
            self.known.get(&id).cloned()
        } else {
            Some(smallvec![(0, id)])
        }
    }

    fn monomial(&self, graph: &Graph, id: Id) -> Option<(i32, Id)> {
        self.of(graph, id).filter(|terms| terms.len() == 1).map(|terms| terms[0])
    }

    fn sum(&self, graph: &mut Graph, terms: &[(i32, Id)]) -> Id {
        let y = graph.var(self.y);
        terms.iter().fold(Id::ZERO, |sum, &(k, coefficient)| {
            let power =
                if coefficient == Id::ZERO { Id::ONE } else { graph.powi(y, k, Origin::DERIVED) };
            let term = graph.mul(coefficient, power);
            graph.add(sum, term)
        })
    }

    /// The node times yᵖᵒʷᵉʳ, which cancels against a divisor such as that of a half-line.
    fn times_power(&self, graph: &mut Graph, id: Id, power: i32) -> Id {
        let (outside, id) = match graph.node(id) {
            Node::Mul(c, a) | Node::Mul(a, c) if !graph.depends(c, self.y) => (c, a),
            _ => (Id::ONE, id),
        };
        let (rest, factor) = match graph.node(id) {
            Node::Div(a, b, origin)
                if let Some((k, c)) = self.monomial(graph, b)
                    && let Some(power) = power.checked_sub(k) =>
            {
                (a, (power, graph.div(Id::ONE, c, origin)))
            }
            _ => (id, (power, Id::ONE)),
        };
        let factor = self.sum(graph, &[factor]);
        let product = graph.mul(rest, factor);
        graph.mul(outside, product)
    }

    /// The node as a binomial, from its operands.
    fn collected(&self, graph: &mut Graph, id: Id) -> Option<Binomial> {
        match graph.node(id) {
            Node::Var(_) => Some(smallvec![(1, Id::ONE)]),
            Node::Neg(a) => self.combined(graph, [Id::ZERO, a], Graph::sub),
            Node::Add(a, b) => self.combined(graph, [a, b], Graph::add),
            Node::Sub(a, b) => self.combined(graph, [a, b], Graph::sub),
            Node::Mul(a, b) | Node::Mul(b, a) if let Some((k, c)) = self.monomial(graph, b) => {
                let terms = self.of(graph, a)?.into_iter();
                terms.map(|(j, a)| Some((j.checked_add(k)?, graph.mul(a, c)))).collect()
            }
            Node::Div(a, b, origin) => {
                let ((k, c), terms) = (self.monomial(graph, b)?, self.of(graph, a)?.into_iter());
                terms.map(|(j, a)| Some((j.checked_sub(k)?, graph.div(a, c, origin)))).collect()
            }
            Node::Powi(a, n, origin) => {
                let (k, c) = self.monomial(graph, a)?;
                Some(smallvec![(k.checked_mul(n)?, graph.powi(c, n, origin))])
            }
            _ => None,
        }
        // An empty sum would drop the domain of what it is multiplied by, and a set may not be
        // taken apart, since each occurrence may pick another member.
        .filter(|terms: &Binomial| {
            let is_set = |&(_, c): &(i32, Id)| graph.has(c, Traits::JUMP);
            (1..=2).contains(&terms.len()) && !terms.iter().any(is_set)
        })
    }

    fn combined(
        &self,
        graph: &mut Graph,
        [a, b]: [Id; 2],
        combine: fn(&mut Graph, Id, Id) -> Id,
    ) -> Option<Binomial> {
        let mut sum = self.of(graph, a)?;
        for (k, b) in self.of(graph, b)? {
            match sum.iter_mut().find(|(j, _)| *j == k) {
                Some((_, a)) => *a = combine(graph, *a, b),
                None => sum.push((k, combine(graph, Id::ZERO, b))),
            }
        }
        sum.retain(|(_, coefficient)| *coefficient != Id::ZERO);
        Some(sum)
    }
}
