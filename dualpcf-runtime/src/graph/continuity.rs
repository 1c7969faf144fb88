//! Continuity of what a derivative does not look at.
//!
//! The rules for `max`, a supremum and a root pass over the parts that are not chosen, and others take
//! a node at one moving place: a limit, a maximiser or a time. That is right if those nodes are
//! continuous. All operations are, or are enclosed as a set, except the fragile ones: a floor or a least
//! root can jump, so can an integral or a search across a pole, a solution that starts at one, a
//! power whose exponent moves, a perturbation whose direction has a pole, and 0 times a cut call.
//! `tame.rs` has the poles that evaluation does not see.

use super::{Gap, Graph, Id, Node, Origin, Sought, Traits, Var};
use crate::number::Elementary;

/// How many terms and factors of a divisor are looked at for its sign.
const SIGN_STEPS: u32 = 64;

impl Graph {
    /// `root`, but with a value only where all that is not chosen is continuous in `var`.
    pub(super) fn continuous_where_unchosen(&mut self, root: Id, var: Var) -> Id {
        if !self.has(root, Traits::PIECEWISE | Traits::IMPLICIT) {
            return root;
        }
        let mut passed_over = Vec::new();
        let mut choosers = self.reach(&[root], may_hold_fragile(var));
        choosers.retain(|&id| self.chooses(id));
        for id in choosers {
            self.operands(self.node(id), |operand, _| passed_over.push(operand));
            passed_over.extend(self.may_pass_a_pole(id, var).then_some(id));
        }
        self.guard_fragile(root, &passed_over, var)
    }

    /// `root`, but with a value only where it is continuous in `var`.
    pub(crate) fn continuous(&mut self, root: Id, var: Var) -> Id {
        self.guard_fragile(root, &[root], var)
    }

    /// A node that exists only where a power is continuous in its exponent. It is not at 0⁰, nor
    /// at a negative base, which takes whole exponents only.
    pub(super) fn power_is_continuous(&mut self, base: Id, exponent: Id) -> Id {
        let [a, b] = [base, exponent].map(|id| self.abs(id));
        let (size, root) =
            (self.add(a, b), self.elementary(Elementary::Sqrt, base, Origin::DERIVED));
        let quotient = self.div(root, size, Origin::DERIVED);
        self.make(Node::Regular(quotient))
    }

    /// A node that exists only where `body` has no pole at any point of the range, even if that is
    /// a single point.
    pub(super) fn regular_on(&mut self, var: Var, [from, to]: [Id; 2], body: Id) -> Id {
        let pointwise = self.make(Node::Regular(body));
        let integral = self.on_unit_interval(var, [from, to], pointwise);
        self.make(Node::Regular(integral))
    }

    /// The operand at whose zero an operation is singular. It is analytic where that is positive.
    pub(crate) fn singular_at_zero(&self, id: Id) -> Option<Id> {
        match self.node(id) {
            Node::Div(_, a, _) | Node::Powi(a, ..0, _) | Node::Powq(a, ..) | Node::Pow(a, ..) => {
                Some(a)
            }
            Node::Elementary(Elementary::Sqrt | Elementary::Ln, a, _) => Some(a),
            _ => None,
        }
    }

    /// Whether a node is positive, if by its form it is not negative.
    pub(super) fn sign_by_form(&self, id: Id) -> Option<bool> {
        self.sign_within(id, &mut { SIGN_STEPS })
    }

    fn sign_within(&self, id: Id, steps: &mut u32) -> Option<bool> {
        *steps = steps.checked_sub(1)?;
        match self.node(id) {
            Node::Add(a, b) => Some(self.sign_within(a, steps)? | self.sign_within(b, steps)?),
            Node::Mul(a, b) | Node::Div(a, b, _) => {
                Some(self.sign_within(a, steps)? & self.sign_within(b, steps)?)
            }
            Node::Powi(_, n, _) if n % 2 == 0 => Some(false),
            Node::Abs(_) => Some(false),
            Node::Perturbed { point, .. } => self.sign(point)?.is_gt().then_some(true),
            Node::Elementary(Elementary::Sqrt, a, _) | Node::Powq(a, ..) => {
                self.sign_within(a, steps)
            }
            Node::Elementary(function, ..) => function.facts().is_positive.then_some(true),
            _ => self.sign(id).filter(|sign| sign.is_ge()).map(|sign| sign.is_gt()),
        }
    }

    /// `root` with a check of continuity on each fragile node beneath `parts`.
    fn guard_fragile(&mut self, root: Id, parts: &[Id], var: Var) -> Id {
        let mut fragile = self.reach(parts, may_hold_fragile(var));
        fragile.retain(|&id| self.is_fragile(id, var));
        if fragile.is_empty() {
            return root;
        }
        let image = self.rewrite(root, may_hold_fragile(var), |graph, id, value| {
            match graph.node(id) {
                // Nested searches are merged by their form, so the checks stand beside them.
                Node::Sup { .. } | Node::AtMax { .. } if !graph.may_pass_a_pole(id, var) => {
                    graph.guard(value, id)
                }
                Node::Sup { .. } | Node::AtMax { .. } => graph.where_continuous(id, value, var),
                _ if fragile.binary_search(&id).is_ok() => graph.where_continuous(id, value, var),
                _ => value,
            }
        });
        image.unwrap_or_else(|| self.unknown(Gap::NoSlope, self.free(root)))
    }

    fn is_fragile(&mut self, id: Id, var: Var) -> bool {
        match self.node(id) {
            Node::Zero { sought: Sought::Root, simple: false, .. } | Node::Floor(_) => true,
            Node::Mul(a, b) => {
                self.depends(a, var)
                    && self.depends(b, var)
                    && (self.has_open_cut(a) || self.has_open_cut(b))
            }
            Node::Integral { from, to, body, .. } => {
                self.has(body, Traits::POLE)
                    || self.hides_a_pole(body, var)
                    || self.has_open_cut(body) && (self.free(from) | self.free(to)).has(var)
            }
            Node::Solution { .. } if self.has_open_cut(id) => true,
            Node::Perturbed { .. } => {
                self.untame_direction(id, var).is_some_and(|it| self.depends(it, var))
            }
            // A derivative may jump where its rule stops holding.
            Node::Guard { check, .. } => self.certified_nearby(check, var).is_some(),
            Node::Solution { system, .. } => {
                self.system_free(system).has(var)
                    && (self.system_has(system, Traits::POLE) || self.hides_a_pole(id, var))
            }
            Node::Pow(_, exponent, _) => self.depends(exponent, var),
            _ => self.may_pass_a_pole(id, var),
        }
    }

    /// A fragile node, with a value only where it is continuous. `value` is the same node with
    /// checks on its operands.
    fn where_continuous(&mut self, id: Id, value: Id, var: Var) -> Id {
        let has_slope = |graph: &mut Self| {
            let slope = graph.slope(id, var);
            graph.make(Node::Regular(slope))
        };
        let check = match self.node(id) {
            Node::Guard { check, .. } => self.certified_nearby(check, var).unwrap_or(check),
            Node::Pow(base, exponent, _) => {
                let base = self.bounded_if_cut(base);
                self.power_is_continuous(base, exponent)
            }
            Node::Mul(a, b) => {
                let checks = [(a, b), (b, a)]
                    .map(|(factor, cut)| self.unless_zero_times_unbounded(factor, cut));
                let either = Node::Meet(self.add(checks[0], checks[1]), has_slope(self));
                self.make(either)
            }
            // s·k tends to 0 with s if k is bounded nearby.
            Node::Perturbed { .. } if let Some(direction) = self.untame_direction(value, var) => {
                let is_bounded = self.where_bounded(direction, Id::ZERO);
                self.make(Node::Regular(is_bounded))
            }
            // No slope in the time shows what it does as the state moves.
            _ if !self.states_in(&[id], var).is_empty() => {
                self.unknown(Gap::NoSlope, self.free(id))
            }
            // Checks may fail beside a pole. What is beaten for all nearby values needs none.
            node @ (Node::Sup { .. } | Node::AtMax { .. }) => {
                let mut checks = Vec::new();
                self.operands(self.node(value), |operand, _| checks.push(operand));
                self.operands(node, |old, _| checks.retain(|&new| new != old));
                return self.where_compact(id, checks, var, id);
            }
            Node::Zero { .. } if self.may_pass_a_pole(id, var) => {
                return self.where_compact(id, Vec::new(), var, value);
            }
            Node::Solution { system, .. }
                if !self.hides_a_pole(id, var) && !self.has_open_cut(id) =>
            {
                let system = self.system(system);
                let either =
                    Node::Meet(self.defined_at_start(&system, &system.rates), has_slope(self));
                self.make(either)
            }
            // Without a pole it is continuous by bounded convergence.
            Node::Integral { var: own, from, to, body } => {
                let body = self.with_poles_shown(body, var);
                let body = self.bounded_if_cut(body);
                let either = Node::Meet(self.regular_on(own, [from, to], body), has_slope(self));
                self.make(either)
            }
            _ => has_slope(self),
        };
        self.guard(check, value)
    }

    /// A check that a product's enclosure at the point holds nearby, as it does unless it comes from 0
    /// times a cut call that has no bound.
    fn unless_zero_times_unbounded(&mut self, factor: Id, cut: Id) -> Id {
        if !self.has_open_cut(cut) {
            return Id::ZERO;
        }
        let checks =
            [self.where_bounded(cut, Id::ZERO), self.div(Id::ONE, factor, Origin::DERIVED)];
        let [is_bounded, is_not_zero] = checks.map(|check| self.make(Node::Regular(check)));
        self.make(Node::Meet(is_bounded, is_not_zero))
    }

    /// Whether the node itself has a kink or a jump, or is a binder with one inside.
    pub(crate) fn chooses_a_piece(&self, id: Id) -> bool {
        let rough = Traits::PIECEWISE | Traits::JUMP;
        Traits::of(self.node(id)).any(rough) || self.bound(id).is_some() && self.has(id, rough)
    }

    /// Whether the node's tangent may leave out some of its operands, or some values of one.
    fn chooses(&self, id: Id) -> bool {
        match self.node(id) {
            Node::Max(..) | Node::Min(..) | Node::Select { .. } => true,
            Node::Integral { .. } | Node::Nearby { .. } | Node::Dominated { .. } => false,
            _ => self.bound(id).is_some(),
        }
    }
}

/// Leads to the nodes that move with `var` and may hold a fragile one.
fn may_hold_fragile(var: Var) -> impl Fn(&Graph, Id, Option<Var>) -> bool {
    move |graph, id, binder| {
        let may_hold = graph.has(id, Traits::FRAGILE | Traits::UNKNOWN)
            || graph.may_fail_nearby(id)
            || graph.has(id, Traits::PERTURBED) && graph.may_be_unbounded(id);
        may_hold && binder != Some(var) && graph.depends(id, var)
    }
}
