//! The substitution x = end + length/y, which carries an end of a range to y = ∞.
//!
//! Sums of two powers of y are collected on the way. So 1 − x at the end 1 is exactly a multiple of
//! 1/y, and the map (1 − x)/x of a half-line is undone.

use crate::graph::{Graph, Id, Node, Origin, Traits, Var, Vars};
use crate::stack;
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
) -> (Var, Id) {
    let outside = graph.free(end) | graph.free(length);
    let y = (outside | graph.free(body) | Vars::of(var)).unused();
    let mut variable: Binomial = smallvec![(-1, length), (0, end)];
    variable.retain(|(_, coefficient)| *coefficient != Id::ZERO);
    let taken = outside | Vars::of(y);
    let mut shift = Shift { graph, var, y, variable, taken, images: FxHashMap::default() };
    (y, shift.times_power(body, power))
}

#[derive(Clone)]
enum Image {
    Binomial(Binomial),
    Other(Id),
}

struct Shift<'a> {
    graph: &'a mut Graph,
    var: Var,
    y: Var,
    variable: Binomial,
    /// The variables that no binder may capture.
    taken: Vars,
    images: FxHashMap<Id, Image>,
}

impl Shift<'_> {
    fn times_power(&mut self, id: Id, power: i32) -> Id {
        let (rest, factor) = match self.graph.node(id) {
            _ if power == 0 => return self.node(id),
            Node::Mul(c, a) if !self.graph.depends(c, self.var) => {
                let a = stack::deeper(|| self.times_power(a, power));
                return self.graph.mul(c, a);
            }
            Node::Div(a, b, origin)
                if let Some((k, c)) = self.monomial(b)
                    && let Some(power) = power.checked_sub(k) =>
            {
                (a, (power, self.graph.div(Id::ONE, c, origin)))
            }
            _ => (id, (power, Id::ONE)),
        };
        let (rest, factor) = (self.node(rest), self.sum(&[factor]));
        self.graph.mul(rest, factor)
    }

    fn sum(&mut self, terms: &[(i32, Id)]) -> Id {
        let y = self.graph.var(self.y);
        terms.iter().fold(Id::ZERO, |sum, &(k, coefficient)| {
            let power = self.graph.powi(y, k, Origin::DERIVED);
            let term = self.graph.mul(coefficient, power);
            self.graph.add(sum, term)
        })
    }

    fn node(&mut self, id: Id) -> Id {
        match self.image(id) {
            _ if !self.graph.depends(id, self.var) => id,
            Image::Binomial(terms) => self.sum(&terms),
            Image::Other(image) => image,
        }
    }

    fn binomial(&mut self, id: Id) -> Option<Binomial> {
        if let Image::Binomial(terms) = self.image(id) { Some(terms) } else { None }
    }

    fn monomial(&mut self, id: Id) -> Option<(i32, Id)> {
        self.binomial(id).filter(|terms| terms.len() == 1).map(|terms| terms[0])
    }

    fn image(&mut self, id: Id) -> Image {
        if !self.graph.depends(id, self.var) {
            return Image::Binomial(smallvec![(0, id)]);
        } else if let Some(known) = self.images.get(&id) {
            return known.clone();
        }
        let image = stack::deeper(|| match self.collected(id) {
            Some(terms) => Image::Binomial(terms),
            None => Image::Other(self.rebuilt(id)),
        });
        self.images.insert(id, image.clone());
        image
    }

    fn rebuilt(&mut self, mut id: Id) -> Id {
        if let Some(bound) = self.graph.bound(id).filter(|&it| self.taken.has(it) || it == self.var)
        {
            id = self.graph.rename_binder(id, bound, self.taken | Vars::of(self.var));
        }
        let mut operands = SmallVec::<[Id; 4]>::new();
        self.graph.operands(self.graph.node(id), |operand, _| operands.push(operand));
        let images: SmallVec<[(Id, Id); 4]> =
            operands.into_iter().map(|operand| (operand, self.node(operand))).collect();
        let image = |operand| images.iter().find(|(old, _)| *old == operand).map(|&(_, new)| new);
        self.graph.rebuild(id, |_, operand, _| image(operand).unwrap_or(operand))
    }

    fn collected(&mut self, id: Id) -> Option<Binomial> {
        match self.graph.node(id) {
            Node::Var(_) => Some(self.variable.clone()),
            Node::Neg(a) => self.combined(Id::ZERO, a, Graph::sub),
            Node::Add(a, b) => self.combined(a, b, Graph::add),
            Node::Sub(a, b) => self.combined(a, b, Graph::sub),
            Node::Mul(a, b) => {
                let (a, b) = if self.monomial(a).is_some() { (b, a) } else { (a, b) };
                let ((k, c), terms) = (self.monomial(b)?, self.binomial(a)?);
                terms
                    .iter()
                    .map(|&(j, a)| Some((j.checked_add(k)?, self.graph.mul(a, c))))
                    .collect()
            }
            Node::Div(a, b, origin) => {
                let ((k, c), terms) = (self.monomial(b)?, self.binomial(a)?);
                let divide =
                    |&(j, a): &(i32, Id)| Some((j.checked_sub(k)?, self.graph.div(a, c, origin)));
                terms.iter().map(divide).collect()
            }
            Node::Powi(a, n, origin) => {
                let (k, c) = self.monomial(a)?;
                Some(smallvec![(k.checked_mul(n)?, self.graph.powi(c, n, origin))])
            }
            _ => None,
        }
        // An empty sum would drop the domain of what it is multiplied by, and a set may not be
        // taken apart, since each occurrence may pick another member.
        .filter(|terms: &Binomial| {
            let is_set = |&(_, c): &(i32, Id)| self.graph.has(c, Traits::JUMP);
            (1..=2).contains(&terms.len()) && !terms.iter().any(is_set)
        })
    }

    fn combined(
        &mut self,
        a: Id,
        b: Id,
        combine: fn(&mut Graph, Id, Id) -> Id,
    ) -> Option<Binomial> {
        let (mut sum, other) = (self.binomial(a)?, self.binomial(b)?);
        for (k, b) in other {
            match sum.iter_mut().find(|(j, _)| *j == k) {
                Some((_, a)) => *a = combine(self.graph, *a, b),
                None => sum.push((k, combine(self.graph, Id::ZERO, b))),
            }
        }
        sum.retain(|(_, coefficient)| *coefficient != Id::ZERO);
        Some(sum)
    }
}
