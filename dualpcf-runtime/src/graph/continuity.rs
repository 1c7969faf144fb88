//! Continuity of what a derivative does not look at.
//!
//! The rules for `max`, a supremum and a root pass over the parts that are not chosen, and others take
//! a node at one moving place: a limit, a maximiser or a time. That is right if those nodes are
//! continuous. All operations are, or are enclosed as a set, except the fragile ones: a floor or a least
//! root can jump, so can an integral or a search across a pole, a solution that starts at one, and a
//! power whose exponent moves.

use super::{Gap, Graph, Id, Node, Origin, Sought, Table, Traits, Var};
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
        let mut choosers = self.maybe_fragile(&[root], var);
        choosers.retain(|&id| self.chooses(id));
        for id in choosers {
            self.operands(self.node(id), |operand, _| passed_over.push(operand));
            passed_over.extend(self.may_pass_a_pole(id).then_some(id));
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

    /// The nodes beneath `roots` that move and may hold a fragile one.
    fn maybe_fragile(&mut self, roots: &[Id], var: Var) -> Vec<Id> {
        self.reach(roots, |graph, id, binder| {
            let may_pass_a_pole = graph.has(id, Traits::HEAVY) && graph.has(id, Traits::POLE);
            binder != Some(var)
                && (graph.has(id, Traits::FRAGILE) || may_pass_a_pole)
                && graph.depends(id, var)
        })
    }

    /// `root` with a check of continuity on each fragile node beneath `parts`.
    fn guard_fragile(&mut self, root: Id, parts: &[Id], var: Var) -> Id {
        let mut fragile = self.maybe_fragile(parts, var);
        fragile.retain(|&id| match self.node(id) {
            Node::Zero { sought: Sought::Root, simple: false, .. } => true,
            Node::Integral { body, .. } => self.has(body, Traits::POLE),
            Node::Floor(_) => true,
            // A derivative may jump where its rule stops holding.
            Node::Guard { check, .. } => self.certified_nearby(check, var).is_some(),
            Node::Solution { system, .. } => {
                self.system_has(system, Traits::POLE) && self.system_free(system).has(var)
            }
            Node::Pow(_, exponent, _) => self.depends(exponent, var),
            _ => self.may_pass_a_pole(id),
        });
        if fragile.is_empty() {
            return root;
        }
        let ids = self.maybe_fragile(&[root], var);
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let mut value = graph.rebuild(id, |_, operand, _| table.image(operand));
            let is_search = matches!(graph.node(id), Node::Sup { .. } | Node::AtMax { .. });
            let is_punctured = is_search && graph.may_pass_a_pole(id);
            // Nested searches are merged by their form, so the checks stand beside them.
            if is_search {
                value = if is_punctured { id } else { graph.guard(value, id) };
            }
            let check = match graph.node(id) {
                _ if fragile.binary_search(&id).is_err() && !is_punctured => return value,
                Node::Guard { check, .. } => graph.certified_nearby(check, var).unwrap_or(check),
                Node::Pow(base, exponent, _) => graph.power_is_continuous(base, exponent),
                // No slope in the time shows what it does as the state moves.
                _ if !graph.states_in(&[id], var).is_empty() => {
                    graph.unknown(Gap::NoSlope, graph.free(id))
                }

                // Checks may fail beside a pole. What is beaten for all nearby values needs none.
                _ if is_punctured => {
                    let mut checks = Vec::new();
                    graph.operands(graph.node(id), |operand, _| {
                        checks.extend(Some(table.image(operand)).filter(|&image| image != operand));
                    });
                    return graph.where_compact(id, checks, var, value);
                }
                Node::Solution { system, .. } => {
                    let system = graph.system(system);
                    let (regular, slope) =
                        (graph.defined_at_start(&system, &system.rates), graph.slope(id, var));
                    let has_slope = graph.make(Node::Regular(slope));
                    graph.make(Node::Meet(regular, has_slope))
                }
                Node::Zero { .. } if graph.may_pass_a_pole(id) => {
                    return graph.where_compact(id, Vec::new(), var, value);
                }
                node => {
                    let slope = graph.slope(id, var);
                    let has_slope = graph.make(Node::Regular(slope));
                    let Node::Integral { var, from, to, body } = node else {
                        return graph.guard(has_slope, value);
                    };
                    // Without a pole it is continuous by bounded convergence.
                    let is_bounded = graph.regular_on(var, [from, to], body);
                    graph.make(Node::Meet(is_bounded, has_slope))
                }
            };
            graph.guard(check, value)
        });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(root)), |it| it.image(root))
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
