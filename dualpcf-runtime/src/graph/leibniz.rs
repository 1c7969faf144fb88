//! Leibniz's rule: when a derivative may be taken under an integral.
//!
//! An integrable tangent is not enough: ln(t² + p²) has the tangent 0 at p = 0, while its integral
//! has a kink there. It is enough that, on a neighbourhood of the parameter,
//!
//! 1. the integrand is absolutely continuous in the parameter for almost every t, and
//! 2. its tangents are uniformly integrable.
//!
//! By Fubini's theorem the integral is then the primitive of the integrals of the tangents, and by
//! Vitali's theorem those converge as the parameter does.
//!
//! That is along one line. With several real arguments the chain rule also needs the integral to be
//! continuous across the lines, which it is if the integrands are uniformly integrable too.
//!
//! `solve/integral/ends/dominated.rs` proves both by evaluation. This file builds that check, unless
//! the integrand's form leaves no need for it.

use super::nearby::{Certificate, Hypothesis};
use super::tame::Form;
use super::{ARGUMENT_SLOT, Graph, Id, Node, Origin, Traits, Var};
use crate::number::Elementary::{Ln, Sqrt};
use crate::number::Interval;

const DERIVED: Origin = Origin::DERIVED;

/// How far down a radicand is looked into for squares.
const DEPTH: u32 = 6;

/// The two conditions above, for one integral whose integrand moves.
#[derive(Clone, Copy)]
pub(super) struct UniformlyIntegrable<'a> {
    pub(super) var: Var,
    pub(super) limits: [Id; 2],
    pub(super) body: Id,
    /// The tangent of the integrand.
    pub(super) rate: Id,
    /// The tangent of any node in it that moves.
    pub(super) tangent: &'a dyn Fn(Id) -> Option<Id>,
}

impl Graph {
    /// (∫ f)′ = ∫ f′ between fixed limits, with ∂∫ ⊆ ∫∂ for sets (Clarke 2.7.2).
    pub(super) fn leibniz_rule(&mut self, proof: Certificate<UniformlyIntegrable>) -> Option<Id> {
        let is_by_form = proof.is_by_form();
        proof.conclude(self, |graph, UniformlyIntegrable { var, limits, body, rate, .. }| {
            let rate = if is_by_form { rate } else { graph.without_inner_checks(rate, body) };
            Some(graph.integral(var, limits[0], limits[1], rate))
        })
    }

    /// A rate without the checks of the inner binders of `body`, which the outer check has made
    /// wherever they are needed. They would fail at a singular end itself.
    fn without_inner_checks(&mut self, rate: Id, body: Id) -> Id {
        // The parts of `body` come before it. Of two forms, only one need have passed its check.
        let enter = |graph: &Self, id, binder: Option<Var>| {
            let is_meet = matches!(graph.node(id), Node::Meet(..));
            binder.is_none() && id > body && graph.has(id, Traits::HEAVY) && !is_meet
        };
        let unguarded = self.rewrite(rate, enter, |graph, _, id| match graph.node(id) {
            Node::Guard { check, value } if matches!(graph.node(check), Node::Nearby { .. }) => {
                value
            }
            _ => id,
        });
        unguarded.unwrap_or(rate)
    }

    /// A check of the two conditions for `function`, whose tangent is `rate`. `motion` depends on
    /// the variables that move.
    pub(super) fn dominated(
        &mut self,
        var: Var,
        [from, to]: [Id; 2],
        [motion, function, rate]: [Id; 3],
    ) -> Id {
        let body = self.list(&[motion, function, rate]);
        self.make(Node::Dominated { var, from, to, body })
    }
}

impl Hypothesis for UniformlyIntegrable<'_> {
    fn check(&self, graph: &mut Graph, parameter: Var) -> Id {
        // The caller does not use the rule across a jump that moves.
        if graph.has(self.rate, Traits::SPIKE) {
            return Id::ZERO;
        }
        let has_cut = graph.magnifies_a_cut(self.body, parameter);
        if !has_cut && self.partial_nodes(graph).into_iter().all(|id| self.is_lipschitz(graph, id))
        {
            return Id::ZERO;
        }
        let moving = graph.reach(&[self.body], |_, id, _| self.moves(id));
        // For an integrand that is affine in all that moves, the rule is the integral's linearity.
        if moving.iter().all(|&id| self.is_affine(graph, id))
            && !graph.depends(self.rate, parameter)
            && !graph.has(self.body, Traits::PIECEWISE | Traits::JUMP)
        {
            return Id::ZERO;
        }

        let is_state = |&id: &Id| matches!(graph.node(id), Node::State(..));
        let states: Vec<Id> = moving.iter().copied().filter(is_state).collect();
        let position = graph.var(parameter);
        let motion = states.into_iter().fold(position, |sum, state| graph.add(sum, state));
        let function = graph.continuous_where_unchosen(self.body, parameter);
        let mut check = graph.dominated(self.var, self.limits, [motion, function, self.rate]);
        if let Some(rate) = self.with_norms_bounded(graph, &moving) {
            let second = graph.dominated(self.var, self.limits, [motion, function, rate]);
            check = graph.make(Node::Meet(check, second));
        }
        // Without a pole the integrand is bounded.
        if (has_cut || graph.has(function, Traits::POLE))
            && !graph.reals_off_line(check, parameter).is_empty()
        {
            let is_continuous =
                graph.dominated(self.var, self.limits, [motion, function, function]);
            check = graph.guard(is_continuous, check);
        }
        match self.analytic_factors(graph, &moving, parameter).filter(|_| !has_cut) {
            Some(Id::ZERO) => Id::ZERO,
            Some(factors) => graph.make(Node::Meet(factors, check)),
            None => check,
        }
    }
}

impl UniformlyIntegrable<'_> {
    fn moves(&self, id: Id) -> bool {
        (self.tangent)(id).is_some()
    }

    /// Whether a node that moves is affine in the parameter and the perturbed values if its operands
    /// are. A constant rate does not show that: (x − y)² has the rate 0 along the diagonal.
    fn is_affine(&self, graph: &Graph, id: Id) -> bool {
        match graph.node(id) {
            Node::Var(_) | Node::Perturbed { .. } | Node::Series { is_product: false, .. } => true,
            Node::Neg(_) | Node::Add(..) | Node::Sub(..) => true,
            Node::Mul(a, b) => !self.moves(a) || !self.moves(b),
            Node::Div(_, divisor, _) => !self.moves(divisor),
            Node::Integral { from, to, .. } => !self.moves(from) && !self.moves(to),
            _ => false,
        }
    }

    /// The nodes with a domain in or beneath them, but for the constants outside inner binders.
    fn partial_nodes(&self, graph: &mut Graph) -> Vec<Id> {
        let mut nodes = graph.reach(&[self.body], |graph, id, binder| {
            let varies = self.moves(id) || graph.depends(id, self.var);
            binder.is_none() && varies && graph.has(id, Traits::PARTIAL)
        });
        let binders: Vec<Id> =
            nodes.iter().copied().filter(|&id| graph.bound(id).is_some()).collect();
        nodes.extend(graph.reach(&binders, |graph, id, _| graph.has(id, Traits::PARTIAL)));
        nodes
    }

    /// Whether the node's form shows it to be bounded and Lipschitz in the parameter if its operands
    /// are. If all nodes are, the tangent is bounded.
    fn is_lipschitz(&self, graph: &Graph, id: Id) -> bool {
        match graph.form(id) {
            Form::Tame => true,
            Form::Steep => !self.moves(id),
            Form::Solved | Form::Pole | Form::HiddenPole => false,
        }
    }

    /// The rate, with a bound in place of the tangent of each Euclidean norm that may vanish. There
    /// the tangent is 0/0, though the norm is Lipschitz.
    fn with_norms_bounded(&self, graph: &mut Graph, moving: &[Id]) -> Option<Id> {
        let bound = |&id: &Id| match graph.node(id) {
            Node::Elementary(Sqrt, a, _) if graph.sign_by_form(a) == Some(false) => {
                let size = self.steepness_of_root(graph, a, DEPTH)?;
                let direction = graph.noise(Interval::hardware(-1.0, 1.0));
                Some(((self.tangent)(id)?, graph.mul(direction, size)))
            }
            _ => None,
        };
        let bounds: Vec<(Id, Id)> = moving.iter().filter_map(bound).collect();
        let first = bounds.iter().map(|&(tangent, _)| tangent).min()?;
        let enter = |_: &Graph, id, binder: Option<Var>| binder.is_none() && id >= first;
        graph.rewrite(self.rate, enter, |_, id, new| {
            bounds.iter().find(|&&(tangent, _)| tangent == id).map_or(new, |&(_, bound)| bound)
        })
    }

    /// A bound on |(√a)′| for a sum of squares a, by the triangle inequality and the product rule.
    fn steepness_of_root(&self, graph: &mut Graph, a: Id, depth: u32) -> Option<Id> {
        let node = graph.node(a);
        let mut of = |id| self.steepness_of_root(graph, id, depth.checked_sub(1)?);
        match node {
            _ if !self.moves(a) => Some(Id::ZERO),
            Node::Powi(u, n @ 2.., _) if n % 2 == 0 => {
                let power = graph.powi(u, n / 2 - 1, DERIVED);
                let factor = graph.scale((n / 2).into(), 1, power);
                let slope = graph.mul(factor, (self.tangent)(u)?);
                Some(graph.abs(slope))
            }
            Node::Add(a, b) => {
                let (a, b) = (of(a)?, of(b)?);
                Some(graph.add(a, b))
            }
            Node::Mul(a, b) => {
                let [a, b] = [(of(a)?, b), (of(b)?, a)].map(|(steepness, other)| {
                    let root = graph.elementary(Sqrt, other, DERIVED);
                    graph.mul(steepness, root)
                });
                Some(graph.add(a, b))
            }
            _ => None,
        }
    }

    /// Another check, along a test function. That vanishes near all but one point, so the ends of the
    /// range need no bound. At the point itself the integrand must be a polynomial, with coefficients
    /// that do not move, in factors that are analytic: a singular coefficient then shows in the tangent.
    fn analytic_factors(&self, graph: &mut Graph, moving: &[Id], parameter: Var) -> Option<Id> {
        graph.moves_by_test_function(moving, parameter, self.var).then_some(())?;
        let mut analytic = Id::ZERO;
        for id in graph.reach(&[self.body], |_, id, binder| binder.is_none() && self.moves(id)) {
            let condition = match graph.node(id) {
                Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Mul(..) => continue,
                // Only the other check looks at the certificates in the rate.
                Node::Guard { check, .. } if graph.certified_nearby(check, parameter).is_some() => {
                    return None;
                }
                Node::Powi(_, 1.., _) | Node::Perturbed { .. } | Node::Guard { .. } => continue,
                Node::Div(_, a, _) if !self.moves(a) => continue,
                Node::Powq(a, ..) | Node::Pow(a, ..) => {
                    let is_positive = graph.elementary(Ln, a, DERIVED);
                    graph.guard(id, is_positive)
                }
                Node::Div(_, a, _) => graph.div(Id::ONE, a, DERIVED),
                Node::Powi(..) | Node::Elementary(..) => (self.tangent)(id)?,
                // An inner binder reads the test function away from the point.
                _ if graph.bound(id).is_some() => return None,
                _ if graph.has(id, Traits::PIECEWISE | Traits::PARTIAL) => return None,
                _ => continue,
            };
            let is_regular = graph.make(Node::Regular(condition));
            analytic = graph.add(analytic, is_regular);
        }
        let everywhere = graph.integral(self.var, self.limits[0], self.limits[1], analytic);
        Some(graph.make(Node::Regular(everywhere)))
    }
}

impl Graph {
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
}
