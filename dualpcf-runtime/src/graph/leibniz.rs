//! When a derivative may be taken under an integral whose integrand is singular somewhere.
//!
//! An integrable tangent is not enough: ln(t² + p²) has the tangent 0 at p = 0, while its integral
//! has a kink there. By Vitali's theorem it is enough that the tangents at nearby parameters are
//! uniformly integrable. There are two proofs of that.
//!
//! The first is dominated convergence: the solver finds one integrable bound for them all. It serves
//! wherever the singularities stay in place, at the ends of the range above all.
//!
//! The second is for singularities that move. The integrand is a polynomial in factors of these kinds:
//!
//! - A moving factor that is Lipschitz.
//! - A fixed weight, where the products of the weights are integrable.
//! - A root of u, or one logarithm of u, where u has simple zeros only and no weight is singular at them.
//!   Its singularity is then carried along by the zero, and keeps its strength.

use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Origin, Table, Traits, Var};
use crate::number::Domain;
use crate::number::Elementary::{Ln, Sqrt};
use crate::stack;
use std::cmp::Ordering;

const DERIVED: Origin = Origin::DERIVED;

/// How far down an argument is looked into, for its sign or for the factors that can vanish.
const DEPTH: u32 = 6;

/// The conditions for one integrand, each a node that is 0 and exists where it holds.
struct Conditions<'a> {
    graph: &'a mut Graph,
    var: Var,
    /// The variable that the derivative is taken in.
    parameter: Var,
    /// The tangent of a node, if it moves.
    tangent: &'a dyn Fn(Id) -> Option<Id>,
    /// The nodes that move, outside inner binders.
    moving: &'a [Id],
    /// A bound on the products of weights, up to a constant.
    weights: Id,
}

impl Graph {
    /// A node that exists only where Leibniz's rule is proved for `integral`.
    pub(super) fn leibniz_check(
        &mut self,
        integral: Id,
        parameter: Var,
        tangent: &dyn Fn(Id) -> Option<Id>,
    ) -> Id {
        let Node::Integral { var, from, to, body } = self.node(integral) else { return Id::ZERO };
        let rate = tangent(body).unwrap_or(Id::ZERO);
        if !self.has(body, Traits::PARTIAL) {
            return Id::ZERO;
        }
        let moving = self.reach(&[body], |_, id, binder| binder.is_none() && tangent(id).is_some());
        // A neighbourhood of the parameter is none of the state of an equation, nor of a test function.
        let inside = self.reach(&[body], |_, id, _| tangent(id).is_some());
        let has =
            |graph: &Self, kind: fn(Node) -> bool| inside.iter().any(|&id| kind(graph.node(id)));
        let has_state = has(self, |node| matches!(node, Node::State(..)));
        let is_compact = self.moves_by_test_function(&inside, parameter, var);
        if !has_state
            && !self.depends(rate, parameter)
            && !self.has(body, Traits::PIECEWISE | Traits::JUMP)
        {
            // The integrand is affine in the parameter, so the rule is the integral's linearity.
            return Id::ZERO;
        }

        let weights = self.weights(body, &moving, tangent);
        let mut conditions =
            Conditions { graph: self, var, parameter, tangent, moving: &moving, weights };
        let pointwise = conditions.pointwise();
        // A test function vanishes near the ends, and so an analytic factor stays as it is there.
        let needs_weights = !is_compact || moving.iter().any(|&id| !self.is_analytic(id));
        let [first, second] =
            [pointwise, if needs_weights { weights } else { Id::ZERO }].map(|body| {
                let integral = self.integral(var, from, to, body);
                self.make(Node::Regular(integral))
            });
        let by_factors = self.add(first, second);
        if by_factors == Id::ZERO || has_state {
            return by_factors;
        }
        let dominated = self.dominated(integral, rate, parameter, tangent);
        let [first, second] =
            if weights == Id::ONE { [by_factors, dominated] } else { [dominated, by_factors] };
        self.make(Node::Meet(first, second))
    }

    /// Whether some of the `moving` nodes are perturbed, and each along a test function whose
    /// argument runs with `var`. One at a fixed point, as a weight is, moves the whole integrand.
    fn moves_by_test_function(&mut self, moving: &[Id], parameter: Var, var: Var) -> bool {
        let direction = |&id: &Id| match self.node(id) {
            Node::Perturbed { var, slot, direction, .. } if var == parameter => {
                (slot != ARGUMENT_SLOT).then_some(direction)
            }
            _ => None,
        };
        let directions: Vec<Id> = moving.iter().filter_map(direction).collect();
        let runs = |graph: &Self, id| {
            matches!(graph.node(id), Node::TestFunction { at, .. }
                if graph.depends(at, var) && !graph.has(at, Traits::JUMP))
        };
        // A test function under another perturbation is not this one's direction.
        let is_own = |graph: &Self, id, _| !matches!(graph.node(id), Node::Perturbed { var, .. } if var != parameter);
        !directions.is_empty()
            && directions.into_iter().all(|direction| {
                self.reach(&[direction], is_own).into_iter().any(|id| runs(self, id))
            })
    }

    /// A node that exists only where the integrand is defined at all nearby parameters, and its
    /// tangent `rate` has one integrable bound there.
    fn dominated(
        &mut self,
        integral: Id,
        rate: Id,
        parameter: Var,
        tangent: &dyn Fn(Id) -> Option<Id>,
    ) -> Id {
        let Node::Integral { var, from, to, body } = self.node(integral) else { return Id::ZERO };
        let body = self.continuous_where_unchosen(body, parameter);
        let body = self.guard(body, rate);
        let mut check = self.make(Node::Dominated { var, from, to, body });
        // A singular end has to stay in place.
        for limit in [from, to].into_iter().filter(|&limit| tangent(limit).is_some()) {
            let height = self.substitute_derived(body, var, limit);
            let is_regular = self.make(Node::Regular(height));
            check = self.add(check, is_regular);
        }
        let (body, at) = (self.along_line(check, parameter), self.var(parameter));
        self.make(Node::Nearby { var: parameter, body, at })
    }

    /// Whether the node's own operation is analytic wherever it is defined and bounded.
    fn is_analytic(&self, id: Id) -> bool {
        match self.node(id) {
            Node::Abs(_) | Node::Max(..) | Node::Min(..) | Node::Select { .. } => false,
            Node::Hull(..) | Node::Floor(_) => false,
            Node::Elementary(Sqrt, a, _) | Node::Powq(a, ..) | Node::Pow(a, ..) => {
                self.is_plainly_positive(a)
            }
            Node::Elementary(function, ..) => !function.facts().domain.has_closed_edge(),
            _ => self.bound(id).is_none() || !self.has(id, Traits::PIECEWISE | Traits::PARTIAL),
        }
    }

    /// A bound on 1 and on the size of a node, up to a constant.
    fn size(&mut self, id: Id) -> Id {
        if !self.has(id, Traits::POLE) {
            return Id::ONE;
        } else if self.plain_sign(id, DEPTH).is_some() {
            return self.add(Id::ONE, id);
        }
        let square = self.powi(id, 2, DERIVED);
        let radicand = self.add(Id::ONE, square);
        self.elementary(Sqrt, radicand, DERIVED)
    }

    /// The integrand with each weight replaced by its size, and every other factor by 1.
    fn weights(&mut self, body: Id, moving: &[Id], tangent: &dyn Fn(Id) -> Option<Id>) -> Id {
        let ids = moving.iter().copied().filter(|&id| self.has(id, Traits::POLE)).collect();
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let of =
                |graph: &mut Self, id| table.get(id).copied().unwrap_or_else(|| graph.size(id));
            let (a, b, is_sum) = match graph.node(id) {
                Node::Neg(a) | Node::Guard { value: a, .. } => return of(graph, a),
                Node::Powi(a, n, _) if n > 0 => {
                    let base = of(graph, a);
                    return graph.powi(base, n, DERIVED);
                }
                Node::Add(a, b) | Node::Sub(a, b) => (a, b, true),
                Node::Perturbed { point, direction, .. } => (point, direction, true),
                Node::Mul(a, b) => (a, b, false),
                Node::Div(a, b, _) if graph.is_plainly_positive(b) => return of(graph, a),
                Node::Div(a, b, origin) => (a, graph.div(Id::ONE, b, origin), false),
                Node::Integral { .. }
                | Node::Powi(..)
                | Node::Powq(..)
                | Node::Elementary(Sqrt, ..) => {
                    return graph.size(id);
                }
                // For a bounded a and exponents within δ of b, aᵇ·ln a is at most a constant times 1 + aᵇ⁻²ᵟ.
                Node::Pow(a, b, origin) if tangent(a).is_none() => {
                    let margin = graph.fraction(1, 64);
                    let lowered = graph.sub(b, margin);
                    let power = graph.pow(a, lowered, origin);
                    return graph.add(Id::ONE, power);
                }
                _ => return Id::ONE,
            };
            let (a, b) = (of(graph, a), of(graph, b));
            // Both are at least 1, so where one is 1 the other bounds the sum.
            if is_sum && a != Id::ONE && b != Id::ONE { graph.add(a, b) } else { graph.mul(a, b) }
        });
        match table {
            Some(table) => table.get(body).copied().unwrap_or(Id::ONE),
            None => self.unknown(Gap::NoSlope, self.free(body)),
        }
    }

    /// Whether the node's form shows it to be bounded, and bounded away from 0.
    fn is_plainly_positive(&self, id: Id) -> bool {
        !self.has(id, Traits::POLE) && self.plain_sign(id, DEPTH) == Some(Ordering::Greater)
    }

    /// The least sign that the node's form allows, unless that is negative.
    fn plain_sign(&self, id: Id, depth: u32) -> Option<Ordering> {
        let of = |id| self.plain_sign(id, depth.checked_sub(1)?);
        match self.node(id) {
            Node::Elementary(function, ..) if function.facts().is_positive => {
                Some(Ordering::Greater)
            }
            Node::Powi(_, n, _) if n % 2 == 0 => Some(Ordering::Equal),
            Node::Elementary(Sqrt, a, _) | Node::Powq(a, ..) => of(a).or(Some(Ordering::Equal)),
            Node::Perturbed { point, .. } => of(point).filter(|sign| sign.is_gt()),
            Node::Add(a, b) => Some(of(a)?.max(of(b)?)),
            Node::Mul(a, b) | Node::Div(a, b, _) => Some(of(a)?.min(of(b)?)),
            _ => self.sign(id).filter(|sign| sign.is_gt()),
        }
    }
}

impl Conditions<'_> {
    fn moves(&self, id: Id) -> bool {
        (self.tangent)(id).is_some()
    }

    fn all(&mut self, ids: &[Id], mut condition: impl FnMut(&mut Self, Id) -> Id) -> Id {
        ids.iter().fold(Id::ZERO, |all, &id| {
            let one = condition(self, id);
            self.graph.add(all, one)
        })
    }

    fn either(&mut self, first: Id, second: impl FnOnce(&mut Self) -> Id) -> Id {
        match if first == Id::ZERO { first } else { second(self) } {
            Id::ZERO => Id::ZERO,
            second => self.graph.make(Node::Meet(first, second)),
        }
    }

    fn regular(&mut self, id: Id) -> Id {
        let check = self.graph.make(Node::Regular(id));
        self.graph.nearby(check, self.parameter)
    }

    fn bounded(&mut self, id: Id) -> Id {
        if self.graph.has(id, Traits::POLE) { self.regular(id) } else { Id::ZERO }
    }

    /// The node is bounded too.
    fn nonzero(&mut self, id: Id) -> Id {
        if self.graph.is_plainly_positive(id) {
            return Id::ZERO;
        }
        let reciprocal = self.graph.div(Id::ONE, id, DERIVED);
        self.regular(reciprocal)
    }

    /// All that must hold at each point. A direction or a moving exponent can make a node
    /// unbounded nearby though it is not at the point, which only a weight may be.
    fn pointwise(&mut self) -> Id {
        let allowed = self.all(self.moving, Self::allowed);
        let nearby = self.all(self.moving, |this, id| match this.graph.node(id) {
            _ if allowed == Id::ZERO => Id::ZERO,
            Node::Perturbed { direction, .. } => this.bounded(direction),
            Node::Pow(a, b, _) if this.moves(b) => this.graph.power_is_continuous(a, b),
            _ => Id::ZERO,
        });
        self.graph.add(allowed, nearby)
    }

    /// That a moving node is of an allowed kind, if its operands are. Beyond sums and products an
    /// operation is Lipschitz on bounded sets only: atan(p²/t²) hides a kink.
    fn allowed(&mut self, id: Id) -> Id {
        match self.graph.node(id) {
            _ if !self.graph.has(id, Traits::PARTIAL) => Id::ZERO,
            Node::Neg(_)
            | Node::Add(..)
            | Node::Sub(..)
            | Node::Mul(..)
            | Node::Powi(_, 1.., _) => Id::ZERO,
            Node::Perturbed { .. } | Node::Guard { .. } => Id::ZERO,
            // A binder's own check holds at each point, and need not do so uniformly. It is
            // Lipschitz where it and its slope are bounded nearby.
            _ if self.graph.bound(id).is_some() && self.may_be_steep(id) => {
                self.all(&[id, (self.tangent)(id).unwrap_or(id)], Self::regular)
            }
            Node::Div(_, a, _) | Node::Powi(a, ..) | Node::Powq(a, ..0, ..) => self.steady(a),
            Node::Elementary(Sqrt, a, _) if self.is_norm(a, DEPTH) => self.bounded(a),
            Node::Powq(a, p, q, _) if p.unsigned_abs() > q => {
                let is_bounded = self.bounded(a);
                self.either(is_bounded, |this| this.steady(a))
            }
            Node::Elementary(Sqrt, a, _) | Node::Powq(a, ..) => {
                let is_steady = self.steady(a);
                self.either(is_steady, |this| this.simple(a, Id::ZERO))
            }
            Node::Elementary(Ln, a, _) => {
                let is_clear = self.nonzero(a);
                self.either(is_clear, |this| this.lone_zero(id, a))
            }
            Node::Elementary(function, a, _)
                if let Domain::Closed(lo, hi) = function.facts().domain =>
            {
                let edges = [lo, hi].into_iter().filter_map(rug::Rational::from_f64);
                let levels: Vec<_> = edges.map(|edge| self.graph.constant(edge)).collect();
                self.all(&levels, |this, level| {
                    let distance = this.graph.sub(a, level);
                    let is_clear = this.nonzero(distance);
                    this.either(is_clear, |this| this.simple(a, level))
                })
            }
            Node::Pow(a, b, _) if !self.moves(a) => self.all(&[a, b], Self::bounded),
            Node::Pow(a, b, _) => {
                let lowered = self.graph.sub(b, Id::ONE);
                let slope = self.graph.pow(a, lowered, DERIVED);
                let (is_bounded, is_lipschitz) = (self.bounded(id), self.regular(slope));
                let is_tame = self.either(is_lipschitz, |this| this.simple(a, Id::ZERO));
                self.graph.add(is_bounded, is_tame)
            }

            _ => self.bounded(id),
        }
    }

    /// Whether anything in a binder could keep it from being Lipschitz: a pole, a root, or an
    /// implicit function.
    fn may_be_steep(&mut self, id: Id) -> bool {
        let tangent = self.tangent;
        let inside = self
            .graph
            .reach(&[id], |graph, id, _| graph.has(id, Traits::PARTIAL) && tangent(id).is_some());
        self.graph.has(id, Traits::POLE)
            || inside.into_iter().any(|id| match self.graph.node(id) {
                Node::Elementary(function, ..) => function.facts().domain.has_closed_edge(),
                node => matches!(node, Node::Powq(..) | Node::Zero { .. } | Node::Recursive { .. }),
            })
    }

    /// Whether the node is a sum of squares, whose root is Lipschitz.
    fn is_norm(&self, id: Id, depth: u32) -> bool {
        match self.graph.node(id) {
            _ if !self.moves(id) => self.graph.plain_sign(id, DEPTH).is_some(),
            Node::Powi(_, n, _) => n > 0 && n % 2 == 0,
            Node::Add(a, b) | Node::Mul(a, b) if depth > 0 => {
                self.is_norm(a, depth - 1) && self.is_norm(b, depth - 1)
            }
            _ => false,
        }
    }

    /// That no moving factor of the node vanishes, so that its powers are weights times smooth parts.
    fn steady(&mut self, id: Id) -> Id {
        let mut factors = Vec::new();
        self.parts(id, DEPTH, &mut factors, &|node| match node {
            Node::Mul(a, b) | Node::Div(a, b, _) => Some([a, b]),
            Node::Powi(a, ..) | Node::Powq(a, ..) | Node::Elementary(Sqrt, a, _) => {
                Some([a, Id::ONE])
            }
            _ => None,
        });
        self.all(&factors, Self::nonzero)
    }

    /// That the node is bounded, and each piece or factor that brings it to `level` crosses there.
    fn simple(&mut self, id: Id, level: Id) -> Id {
        let mut cores = Vec::new();
        self.parts(id, DEPTH, &mut cores, &|node| match (node, level) {
            (Node::Max(a, b) | Node::Min(a, b), _)
            | (Node::Mul(a, b) | Node::Div(a, b, _), Id::ZERO) => Some([a, b]),
            (Node::Neg(a) | Node::Abs(a) | Node::Powi(a, 1.., _), Id::ZERO) => Some([a, Id::ONE]),
            _ => None,
        });
        let is_bounded = self.all(&[id, self.weights], Self::bounded);
        let crosses = self.all(&cores, |this, core| this.crosses(core, level));
        self.graph.add(is_bounded, crosses)
    }

    /// That the argument of a logarithm is smooth with a simple zero, and no other logarithm is
    /// singular there. Its slope is integrable only by cancellation, which either could spoil.
    fn lone_zero(&mut self, logarithm: Id, argument: Id) -> Id {
        if self.graph.has(argument, Traits::PIECEWISE) {
            return self.nonzero(argument);
        }
        let is_other =
            |&id: &Id| id != logarithm && matches!(self.graph.node(id), Node::Elementary(Ln, ..));
        let others = self.moving.iter().copied().filter(is_other);
        let bounded: Vec<_> = others.chain([argument, self.weights]).collect();
        let (is_bounded, crosses) =
            (self.all(&bounded, Self::bounded), self.crosses(argument, Id::ZERO));
        self.graph.add(is_bounded, crosses)
    }

    /// That the node is not at `level`, or has a slope other than 0.
    fn crosses(&mut self, id: Id, level: Id) -> Id {
        let slope = stack::deeper(|| self.graph.slope(id, self.var));
        let distance = self.graph.sub(id, level);
        let [distance, slope] = [distance, slope].map(|id| self.graph.abs(id));
        let sum = self.graph.add(distance, slope);
        self.nonzero(sum)
    }

    /// The moving nodes that `split` takes `id` apart into.
    fn parts(
        &self,
        id: Id,
        depth: u32,
        parts: &mut Vec<Id>,
        split: &dyn Fn(Node) -> Option<[Id; 2]>,
    ) {
        match split(self.graph.node(id)).filter(|_| depth > 0) {
            _ if !self.moves(id) => {}
            Some(halves) => {
                halves.into_iter().for_each(|half| self.parts(half, depth - 1, parts, split))
            }
            None => parts.push(id),
        }
    }
}
