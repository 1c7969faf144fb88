//! The zero of a switch as a limit of two panels, where the integrand may be singular.

use super::inversion::Inversion;
use super::{Integrand, Limit, Panel, ends};
use crate::graph::{Id, Traits};
use crate::number::Interval;
use crate::solve::evaluator::{Region, Solver};

/// This many bits beyond a zero's own width, rounding no longer hides the sign of its switch.
const ROOM_BITS: i32 = 6;

impl Integrand {
    /// The one zero that `switch` has in a short panel, as a limit.
    pub(super) fn at_zero(self, solver: &mut Solver, switch: Id, panel: &Panel) -> Limit {
        let span = panel.span();
        let mut limit = ends::zero_within(solver, self.var, switch, span.clone());
        if limit.node.is_some() {
            return Limit { zero_of: None, ..limit };
        }
        // A formula shows that other radicands, in the limits of inner integrals, are 0 there too.
        if solver.graph.has(self.body, Traits::HEAVY) {
            let (var, region) = (self.var, &Region::strict(self.var));
            let formula = |solver: &mut Solver| Inversion { solver, var, region }.zero(switch).ok();
            let node = solver.with_binding(var, span.clone(), formula);
            limit.node = node.filter(|&node| solver.evaluate(node).status.is_proved());
            // Where the algebra shows that the switch is 0, the limit is like any other.
            let height = limit.node.map(|node| solver.graph.substitute(switch, var, node));
            limit
                .zero_of
                .take_if(|_| height.is_some_and(|it| solver.graph.is_identically_zero(it)));
        }
        let around = &span + span.width().scale2(ROOM_BITS).symmetric();
        let height = self.glance(solver, &around);
        let is_harmless = height.status.is_proved() && height.range.is_bounded();
        Limit { defined_on: is_harmless.then_some(around), ..limit }
    }

    /// The integral up to a little way from each limit that has been proved harmless, and the rest of
    /// the panel. At the limit itself, rounding hides on which side of an edge an operand is. This is
    /// for a mesh that is graded towards the limit, and not for an expansion there.
    pub(super) fn trimmed(self, solver: &mut Solver, panel: &Panel) -> Option<(Interval, Panel)> {
        panel.limits().iter().any(|limit| limit.defined_on.is_some()).then_some(())?;
        let (mut sum, mut rest) = (solver.int(0), panel.clone());
        (rest.from.defined_on, rest.to.defined_on) = (None, None);
        for (side, limit) in panel.limits().into_iter().enumerate() {
            let Some(span) = &limit.defined_on else { continue };
            let cut = Limit::within(if side == 0 { span.upper() } else { span.lower() });
            let Some(parts) = rest.split_at(&cut) else { continue };
            let part = self.estimate(solver, &parts[side]);
            if part.status.is_proved_or_assumed() && part.range.is_bounded() {
                (sum, rest) = (sum + part.range, parts[1 - side].clone());
            }
        }
        Some((sum, rest))
    }
}
