//! The integral over a panel from the integrand's range alone, and what that shows of its domain.

use crate::error::{Premise, Shortfall};
use crate::graph::{Graph, Id, Node, Traits, Vars};
use crate::number::{Interval, Position};
use crate::solve::evaluator::{EDGE_SPLITS, Side, Solver, Status, Value};
use crate::solve::integral::bisection::Bisection;
use crate::solve::integral::{Integrand, Panel};
use crate::solve::local::{self, position};

/// A pole is passed over on a panel this much shorter than the range, if the integrand is bounded.
const LOG2_NEGLIGIBLE: f64 = -40.0;

impl Integrand {
    /// The integrand's range times the panel's length.
    pub(in crate::solve::integral) fn estimate(self, solver: &mut Solver, panel: &Panel) -> Value {
        let span = panel.span();
        let Value { range, mut status } = self.across(solver, &span, |it| it.evaluate(self.body));
        if status.is_assumed() && panel.facts.iter().next().is_some() {
            let body = self.with_signs(solver, panel);
            let signed = self.across(solver, &span, |it| it.evaluate(body)).status;
            status = if signed.is_proved() { signed } else { status };
        }
        if status == Status::Doubtful(Shortfall::Singular)
            && range.is_bounded()
            && span.log2_width() < self.scale + LOG2_NEGLIGIBLE
        {
            status = self.beside_poles(solver, &span);
        }
        Value { range: panel.length() * range, status }
    }

    /// The integrand on a span, with any bounds on its inner binders.
    pub(in crate::solve::integral) fn glance(self, solver: &mut Solver, span: &Interval) -> Value {
        solver.with_tolerance(f64::INFINITY, |it| it.evaluate_on(self.body, self.var, span))
    }

    /// The body, with each switch whose sign is known on the panel written so that its range shows it.
    fn with_signs(self, solver: &mut Solver, panel: &Panel) -> Id {
        let moves =
            |it: &Graph, id, binder: Option<_>| binder.is_none() && it.depends(id, self.var);
        let body =
            solver.graph.rewrite(self.body, moves, |graph, id, image| match panel.facts.side(id) {
                Some(Side::Above) => graph.abs(image),
                Some(Side::Below) => {
                    let size = graph.abs(image);
                    graph.neg(size)
                }
                _ => image,
            });
        body.unwrap_or(self.body)
    }

    /// As [`Self::estimate`], for a panel that is split only to settle whether the integrand exists.
    pub(in crate::solve::integral) fn final_estimate(
        self,
        solver: &mut Solver,
        panel: &Panel,
    ) -> Value {
        let whole = self.estimate(solver, panel);
        if !whole.status.is_assumed() {
            return whole;
        }
        let mut parts = Bisection::new(solver, self);
        parts.push(solver, panel.clone());
        while parts.splits < EDGE_SPLITS
            && let Some(worst) = parts.worst(solver, f64::INFINITY)
        {
            parts.split(solver, &worst);
        }
        match parts.total(solver).status {
            undefined @ Status::Undefined(_) => solver.unbounded(undefined),
            clean if clean.is_proved() => Value { status: Status::Tied, ..whole },
            _ => whole,
        }
    }

    /// The operations with a domain that depend on the variable, outside inner binders.
    pub(in crate::solve::integral) fn partial_nodes(self, solver: &mut Solver) -> Vec<Id> {
        local::partial_nodes(solver, self.body, Vars::of(self.var))
    }

    /// Whether an operation may fail to be analytic within a hardware rounding of `span`.
    pub(in crate::solve::integral) fn may_be_singular(
        self,
        solver: &mut Solver,
        span: &Interval,
    ) -> bool {
        let is_singular = |solver: &mut Solver| {
            !solver
                .with_binding(self.var, span.clone(), |it| {
                    local::singular_operands(it, self.body, Vars::of(self.var))
                })
                .is_empty()
        };
        solver.graph.has(self.body, Traits::PARTIAL)
            && solver.on_hardware(|it| Some(is_singular(it))).unwrap_or_else(|| is_singular(solver))
    }

    /// The status on a span where the integrand is bounded but may have poles: `Sure` if those are
    /// proved to be isolated, and else an assumption.
    fn beside_poles(self, solver: &mut Solver, span: &Interval) -> Status {
        let ids = self.partial_nodes(solver);
        let around = solver.padded(span);
        let unproved = ids.into_iter().find(|&id| {
            let (status, position) =
                self.across(solver, span, |it| (it.evaluate(id).status, position(it, id)));
            match position {
                _ if status.is_proved() => false,
                Some((operand, Position::OnPole)) => {
                    !self.has_isolated_poles(solver, id, operand, &around)
                }
                Some((_, position)) => !position.is_inside(),
                None => solver.graph.bound(id).is_some(),
            }
        });
        let mut constants = Status::Sure;
        for id in solver.graph.reach(&[self.body], |_, _, binder| binder.is_none()) {
            if !solver.graph.depends(id, self.var) && solver.graph.has(id, Traits::PARTIAL) {
                constants = constants.and(solver.evaluate(id).status.uncertain());
            }
        }
        constants.and(unproved.map_or(Status::Sure, |id| Status::Assumed(Premise::InDomain, id)))
    }

    /// An analytic operand that misses the poles at one point of a span meets them finitely often.
    fn has_isolated_poles(self, solver: &mut Solver, id: Id, operand: Id, span: &Interval) -> bool {
        let core = if let Node::Abs(core) = solver.graph.node(operand) { core } else { operand };
        let is_analytic = !solver.graph.has(core, Traits::PIECEWISE | Traits::JUMP)
            && solver.evaluate_on(core, self.var, span).status.is_proved()
            && !self.with_body(core).may_be_singular(solver, span)
            && local::slope_on(solver, self.var, core, span).is_some();
        is_analytic
            && solver.with_binding(self.var, span.lower(), |solver| {
                position(solver, id).is_some_and(|(_, position)| position.is_inside())
            })
    }
}
