//! Integrals over two half-lines, taken along rays.
//!
//! Where g converges absolutely on the quadrant, Fubini's theorem gives
//! ∫∫ g = ∫ r ∫ g(r, rv) dv dr + ∫ r ∫ g(rv, r) dv dr, with v in [0, 1]. Only r is then infinite.

use super::DERIVED;
use crate::graph::nearby::Hypothesis;
use crate::graph::{Graph, Id, Node, Seam, Traits, Var, Vars};

/// The most inner integrals that an integrand may be a sum of.
const MOST_TERMS: usize = 8;

/// An integral along rays, with the hypothesis that it converges absolutely.
#[derive(Clone, Copy)]
pub(crate) struct Rays {
    pub(in crate::graph) sum: Id,
    convergence: Id,
}

impl Rays {
    /// The integral, under bindings that do not move.
    pub(crate) fn at_a_point(self, graph: &mut Graph) -> Id {
        graph.guard(self.convergence, self.sum)
    }
}

impl Hypothesis for Rays {
    fn check(&self, _: &mut Graph, _: Var) -> Id {
        self.convergence
    }
}

impl Graph {
    /// The h of an integrand h/s². Over [0, 1], that is ∫ h dx along the half-line x = (1 − s)/s.
    pub(crate) fn on_half_line(&self, var: Var, limits: [Id; 2], body: Id) -> Option<Id> {
        let Node::Div(height, square, _) = self.node(body) else { return None };
        let Node::Powi(s, 2, _) = self.node(square) else { return None };
        (limits == [Id::ZERO, Id::ONE] && self.node(s) == Node::Var(var)).then_some(height)
    }

    /// The integral of `height` along a half-line, if it is a sum of integrals along others.
    pub(crate) fn rays(&mut self, x: Var, height: Id) -> Option<Rays> {
        let mut rays = Rays { sum: Id::ZERO, convergence: Id::ZERO };
        for (factor, inner) in self.inner_integrals(x, height)? {
            let taken = self.free(height) | Vars::of(x);
            let inner = self.rename_binder(inner, self.bound(inner)?, taken);
            let Node::Integral { var: z, from, to, body } = self.node(inner) else { return None };
            let inner = self.on_half_line(z, [from, to], body)?;
            let product = self.mul(factor, inner);
            let g = [x, z].into_iter().try_fold(product, |g, var| self.in_distance(g, var))?;
            for [far, near] in [[x, z], [z, x]] {
                self.add_sector(&mut rays, g, far, near);
            }
        }
        Some(rays)
    }

    /// Adds the part where `near` ≤ `far`. These two then name r and v.
    fn add_sector(&mut self, rays: &mut Rays, g: Id, far: Var, near: Var) {
        let (r, v) = (self.var(far), self.var(near));
        let (place, inverse) = (self.mul(r, v), self.div(Id::ONE, r, DERIVED));
        let g = self.beside_diagonal(g, r, v);
        let g = self.substitute(g, near, place);
        let [[inside, outside], sizes] = [g, self.abs(g)].map(|g| {
            let mean = self.integral(near, Id::ZERO, Id::ONE, g);
            // Beyond r = 1 the variable is 1/r, which keeps rv a monomial at the end.
            let (distant, cube) = (self.substitute(mean, far, inverse), self.powi(r, 3, DERIVED));
            [self.mul(r, mean), self.div(distant, cube, DERIVED)]
        });
        for (body, size) in [inside, outside].into_iter().zip(sizes) {
            let part = self.integral(far, Id::ZERO, Id::ONE, body);
            let converges = self.dominated(far, [Id::ZERO, Id::ONE], [Id::ZERO, Id::ZERO, size]);
            rays.sum = self.add(rays.sum, part);
            rays.convergence = self.add(rays.convergence, converges);
        }
    }

    /// `root` where `far` > `near`, without its kinks on the diagonal. A sector has that for an edge,
    /// along which no sign could be proved.
    fn beside_diagonal(&mut self, root: Id, far: Id, near: Id) -> Id {
        let gap = self.sub(far, near);
        let is_piecewise = |graph: &Self, id, binder: Option<_>| {
            binder.is_none() && graph.has(id, Traits::PIECEWISE)
        };
        let image = self.rewrite(root, is_piecewise, |graph, _, id| {
            let Some((Seam::Kink | Seam::Jump, switch, above, below)) =
                graph.pieces(graph.node(id))
            else {
                return id;
            };
            let tests = [(graph.sub(switch, gap), above), (graph.add(switch, gap), below)];
            let piece = tests.into_iter().find(|&(excess, _)| graph.is_identically_zero(excess));
            piece.map_or(id, |(_, piece)| graph.guard(switch, piece))
        });
        image.unwrap_or(root)
    }

    /// `root`, with `var` standing for the distance (1 − s)/s in place of s.
    fn in_distance(&mut self, root: Id, var: Var) -> Option<Id> {
        let s = self.var(var);
        let (rest, sum) = (self.sub(Id::ONE, s), self.add(Id::ONE, s));
        self.rewrite_dependents(root, var, |graph, old, new| match graph.node(old) {
            Node::Var(_) => graph.div(Id::ONE, sum, DERIVED),
            Node::Div(a, b, _) if [a, b] == [rest, s] => s,
            _ => new,
        })
    }

    /// An integrand as a sum of factors times inner integrals that depend on `var`, if it is one.
    pub(crate) fn inner_integrals(&mut self, var: Var, body: Id) -> Option<Vec<(Id, Id)>> {
        let is_plain = |graph: &Self, id| !graph.has(id, Traits::HEAVY) || !graph.depends(id, var);
        let terms = self.linear_terms(body, is_plain);
        let is_inner = |id| matches!(self.node(id), Node::Integral { .. }) && !is_plain(self, id);
        (terms.len() <= MOST_TERMS && terms.iter().all(|&(_, id)| is_inner(id))).then_some(terms)
    }
}
