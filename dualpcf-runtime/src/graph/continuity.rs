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
    pub(super) fn continuous(&mut self, root: Id, var: Var) -> Id {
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

    /// A check that, for all nearby values of `var`, the points that a search leaves out are well
    /// below its maximum, or have no zero near them before its root. It then works on a compact set.
    /// Without that it may jump: sup p²/(p² + t²) is 0 at p = 0, and 1 beside it.
    pub(super) fn keeps_clear_of_poles(&mut self, search: Id, var: Var) -> Id {
        self.holds_where_found(search, &[], var)
    }

    /// The same, and that each of `checks` passes at the maximisers.
    fn holds_where_found(&mut self, search: Id, checks: &[Id], var: Var) -> Id {
        let place = match self.node(search) {
            _ if !self.may_pass_a_pole(search) => return Id::ZERO,
            Node::Zero { sought, var, body, origin, .. } => {
                Node::Zero { sought, simple: true, var, body, origin }
            }
            Node::Sup { var, body } | Node::AtMax { var, body, .. } => {
                let position = self.var(var);
                let what = checks.iter().fold(position, |what, &check| self.guard(check, what));
                Node::AtMax { var, body, what, is_rate: false }
            }
            _ => return Id::ZERO,
        };
        let place = self.make(place);
        self.nearby(place, var)
    }

    /// Whether a node is a search whose function may have a pole in the search's own variable.
    fn may_pass_a_pole(&mut self, id: Id) -> bool {
        let (Node::Sup { var, body }
        | Node::AtMax { var, body, .. }
        | Node::Zero { sought: Sought::Root, var, body, .. }) = self.node(id)
        else {
            return false;
        };
        // No pole beneath another binder is passed, unless that is a supremum and joins the search.
        let poles = self.reach(&[body], |graph, id, binder| {
            let is_open = graph.bound(id).is_none() || matches!(graph.node(id), Node::Sup { .. });
            is_open && binder != Some(var) && graph.has(id, Traits::POLE) && graph.depends(id, var)
        });
        poles.into_iter().any(|id| match self.node(id) {
            Node::Div(_, a, _)
            | Node::Powi(a, ..0, _)
            | Node::Powq(a, ..0, ..)
            | Node::Pow(a, ..)
            | Node::Elementary(Elementary::Ln, a, _) => {
                self.depends(a, var) && self.sign_by_form(a, &mut { SIGN_STEPS }) != Some(true)
            }
            Node::Elementary(function, a, _) => {
                function.facts().domain.has_pole() && self.depends(a, var)
            }
            _ => false,
        })
    }

    /// Whether a node is positive, if by its form it is not negative.
    fn sign_by_form(&self, id: Id, steps: &mut u32) -> Option<bool> {
        *steps = steps.checked_sub(1)?;
        match self.node(id) {
            Node::Add(a, b) => Some(self.sign_by_form(a, steps)? | self.sign_by_form(b, steps)?),
            Node::Mul(a, b) => Some(self.sign_by_form(a, steps)? & self.sign_by_form(b, steps)?),
            Node::Powi(_, n, _) if n % 2 == 0 => Some(false),
            Node::Abs(_) => Some(false),
            Node::Perturbed { point, .. } => self.sign(point)?.is_gt().then_some(true),
            Node::Elementary(Elementary::Sqrt, a, _) => self.sign_by_form(a, steps),
            Node::Elementary(function, ..) => function.facts().is_positive.then_some(true),
            _ => self.sign(id).filter(|sign| sign.is_ge()).map(|sign| sign.is_gt()),
        }
    }

    /// The nodes beneath `roots` that move and may hold a fragile one.
    fn maybe_fragile(&mut self, roots: &[Id], var: Var) -> Vec<Id> {
        self.reach(roots, |graph, id, binder| {
            let may_search_a_pole = graph.has(id, Traits::IMPLICIT) && graph.has(id, Traits::POLE);
            binder != Some(var)
                && (graph.has(id, Traits::FRAGILE) || may_search_a_pole)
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
                    graph.holds_where_found(id, &checks, var)
                }
                Node::Solution { system, .. } => {
                    let system = graph.system(system);
                    let (regular, slope) =
                        (graph.defined_at_start(&system, &system.rates), graph.slope(id, var));
                    let has_slope = graph.guard(slope, Id::ZERO);
                    graph.make(Node::Meet(regular, has_slope))
                }
                Node::Zero { .. } if graph.may_pass_a_pole(id) => {
                    graph.keeps_clear_of_poles(id, var)
                }
                _ => {
                    let slope = graph.slope(id, var);
                    graph.make(Node::Regular(slope))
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
            Node::Integral { .. } => false,
            _ => self.bound(id).is_some(),
        }
    }
}
