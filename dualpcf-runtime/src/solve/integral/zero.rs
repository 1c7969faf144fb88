//! The zero of a switch as a limit of two panels, where the integrand may be singular.

use super::inversion::Inversion;
use super::{Integrand, Limit, Panel, ends};
use crate::graph::{Id, Traits, Vars};
use crate::number::{HARDWARE, Interval};
use crate::quadrature::Reports;
use crate::solve::evaluator::{Region, Solver};
use crate::solve::local;

/// This many bits beyond a zero's own width, rounding no longer hides the sign of its switch.
const ROOM_BITS: i32 = 6;

/// The most precision for a graded mesh, whose nodes grow as the square of that.
const MOST_GRADED_BITS: u32 = 256;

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
            limit.node = node.filter(|&node| solver.evaluate(node).status.is_clean());
            // Where the algebra shows that the switch is 0, the limit is like any other.
            let height = limit.node.map(|node| solver.graph.substitute(switch, var, node));
            limit
                .zero_of
                .take_if(|_| height.is_some_and(|it| solver.graph.is_identically_zero(it)));
        }
        let around = &span + span.width().scale2(ROOM_BITS).symmetric();
        let height = self.glance(solver, &around);
        let is_harmless = height.status.is_clean() && height.range.is_bounded();
        Limit { defined_on: is_harmless.then_some(around), ..limit }
    }

    /// The integral up to a little way from each limit that has been proved harmless, and the rest of
    /// the panel. At the limit itself, rounding hides on which side of an edge an operand is. This is
    /// for a mesh that is graded towards the limit, and not for an expansion there.
    pub(super) fn trimmed(
        self,
        solver: &mut Solver,
        panel: &Panel,
        reports: Reports,
    ) -> Option<(Interval, Panel)> {
        let is_harmless = panel.limits().iter().any(|limit| limit.defined_on.is_some());
        if !is_harmless || reports == Reports::All && !self.is_better_graded(solver, panel) {
            return None;
        }
        let (mut sum, mut rest) = (solver.int(0), panel.clone());
        (rest.from.defined_on, rest.to.defined_on) = (None, None);
        for (side, limit) in panel.limits().into_iter().enumerate() {
            let Some(span) = &limit.defined_on else { continue };
            let cut = Limit::within(if side == 0 { span.upper() } else { span.lower() });
            let Some(parts) = rest.split_at(&cut) else { continue };
            let part = self.estimate(solver, &parts[side]);
            if part.status.exists() && part.range.is_bounded() {
                (sum, rest) = (sum + part.range, parts[1 - side].clone());
            }
        }
        Some((sum, rest))
    }

    /// Whether a mesh graded towards the harmless ends of a panel should cost less than their
    /// expansions. Those are quick only for a power of the very switch that is 0 there.
    fn is_better_graded(self, solver: &mut Solver, panel: &Panel) -> bool {
        let precision = solver.precision();
        let is_power = |limit: &Limit| {
            let Some(switch) = limit.zero_of else { return true };
            let bases = [switch, solver.graph.neg(switch)];
            let operands = solver.with_binding(self.var, limit.value().clone(), |solver| {
                local::singular_operands(solver, self.body, Vars::of(self.var))
            });
            operands.iter().all(|operand| bases.contains(operand))
        };
        let are_powers = panel.limits().into_iter().all(is_power);
        !solver.graph.has(self.body, Traits::HEAVY)
            && precision <= if are_powers { HARDWARE } else { MOST_GRADED_BITS }
    }
}
