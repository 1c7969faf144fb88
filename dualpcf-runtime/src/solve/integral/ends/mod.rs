//! Singular and infinite ends, by one method. An infinite end was staged as a singular one.
//!
//! The end is carried to y = ∞, where the integrand is a monomial of the exp-log scale times a unit
//! (`graph::asymptotic`). One interval evaluation on [Y, ∞) then proves it defined there and bounds
//! its tail. The monomial also tells in which variable the rest is cheap to integrate.

mod corner;
mod dominated;
mod inner;
mod limit;
mod near;
mod oscillating;
mod outer;

pub(in crate::solve) use dominated::dominated;
pub(super) use limit::zero_within;
pub(in crate::solve) use near::NearZero;

use super::{Integrand, Limit, Panel};
use crate::graph::{Graph, Id, Node, Traits};
use crate::quadrature::{self, Reports, SimplePoint};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::stack;

/// How often a range may be taken apart at singular points, one inside another.
const DEEPEST: u32 = 20;

/// Whether the integrand is a smooth form, or may still have kinks.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Smooth,
    Piecewise,
    /// A smooth form whose inner integrals have had their ends rewritten.
    Rewritten,
}

/// Whether an attempt has the last word. One that fails proves nothing of the integral.
fn is_decisive(sum: &Value) -> bool {
    sum.status.is_proved_or_assumed() && sum.range.is_bounded()
        || matches!(sum.status, Status::Undefined(_))
}

/// Whether the node is a sum of checks, or the size of one.
pub(super) fn is_condition(graph: &Graph, mut id: Id) -> bool {
    loop {
        match graph.node(id) {
            Node::Regular(_) | Node::Nearby { .. } | Node::Dominated { .. } => return true,
            Node::Add(_, a) | Node::Mul(_, a) | Node::Meet(a, _) | Node::Abs(a) => id = a,
            _ => return false,
        }
    }
}

impl Integrand {
    fn deeper(self, solver: &Solver) -> Option<Self> {
        let goes_on = self.depth < DEEPEST && solver.graph.stopped().is_none();
        goes_on.then_some(Self { depth: self.depth + 1, ..self })
    }

    fn in_form(self, solver: &mut Solver, panel: Panel, form: Form) -> Value {
        stack::deeper(|| match form {
            Form::Smooth => self.piece(solver, &panel),
            Form::Piecewise => self.over(solver, panel),
            Form::Rewritten => self.reporting(solver, &panel, Reports::Points),
        })
    }

    /// At which limits an operation may be singular.
    pub(super) fn singular_limits(self, solver: &mut Solver, panel: &Panel) -> [bool; 2] {
        panel.limits().map(|limit| self.may_be_singular(solver, &quadrature::padded(limit.value())))
    }

    /// The integral of a piecewise integrand that may be undefined at a limit.
    pub(super) fn at_singular_limits(self, solver: &mut Solver, panel: &Panel) -> Option<Value> {
        // A spike or a condition counts at a single point too, and so at the end itself.
        let graph = &solver.graph;
        if !graph.has(self.body, Traits::PARTIAL)
            || graph.has(self.body, Traits::SPIKE)
            || is_condition(graph, self.body)
        {
            return None;
        }
        let mut choices = self.partial_nodes(solver);
        choices.retain(|&id| solver.graph.chooses_a_piece(id));
        // A bounded integrand whose choices are clear at a limit is better cut at its kinks first.
        let ends = panel.limits().map(|limit| {
            let around = quadrature::padded(limit.value());
            self.may_be_singular(solver, &around) && {
                let mut at = |id| near::glance(solver, id, self.var, &around);
                let Value { range, status } = at(self.body);
                let is_clear =
                    range.is_bounded() && choices.iter().all(|&id| at(id).status.is_proved());
                !status.is_proved() && !is_clear
            }
        });
        if ends[0]
            && let Some(sum) = self.by_rays(solver, panel)
        {
            return Some(sum);
        }
        let named = (ends != [false; 2])
            .then(|| limit::with_roots_named(solver, self.body, Some(self.var)))?;
        let sum = self.with_body(named.node).between_ends(solver, panel, ends, Form::Piecewise)?;
        Some(sum.and(named.status))
    }

    /// The integral of a smooth form that may be singular at these limits, or in an inner integral.
    pub(super) fn with_singular_ends(
        self,
        solver: &mut Solver,
        panel: &Panel,
        ends: [bool; 2],
    ) -> Value {
        let has_inner = solver.graph.has(self.body, Traits::HEAVY);
        let sum = match has_inner {
            true => self.with_inner_ends(solver, panel, ends),
            false => self.between_ends(solver, panel, ends, Form::Smooth),
        };
        sum.unwrap_or_else(|| self.reporting(solver, panel, Reports::Points))
    }

    fn between_ends(
        self,
        solver: &mut Solver,
        panel: &Panel,
        ends: [bool; 2],
        form: Form,
    ) -> Option<Value> {
        let this = self.deeper(solver)?;
        match ends {
            [false, false] => None,
            [true, true] => {
                let halves = panel.halves(solver, self.scale)?;
                solver.with_tolerance(solver.tolerance() - 1.0, |solver| {
                    let sums = [0, 1].map(|side| this.with_end(solver, &halves[side], side, form));
                    if sums.iter().all(Option::is_none) {
                        return None;
                    }
                    let each = sums.into_iter().zip(halves).map(|(sum, half)| {
                        // As a smooth form, its end would be tried again.
                        let form = if form == Form::Smooth { Form::Rewritten } else { form };
                        sum.unwrap_or_else(|| this.in_form(solver, half, form))
                    });
                    each.reduce(|a, b| a.plus(&b))
                })
            }
            [_, is_last] => this.with_end(solver, panel, usize::from(is_last), form),
        }
    }

    /// A singular point inside the panel is an end of the parts on either side of it.
    pub(super) fn cut_at(self, solver: &mut Solver, panel: &Panel, point: SimplePoint) -> Value {
        let parts = panel.split_at(&Limit::at_point(solver, point));
        let Some((this, [left, right])) = self.deeper(solver).zip(parts) else {
            return self.reporting(solver, panel, Reports::Nothing);
        };
        solver.with_tolerance(solver.tolerance() - 1.0, |solver| {
            let left = this.in_form(solver, left, Form::Smooth);
            // Where there is no bound, an error would still say more.
            let tolerance =
                if left.range.is_bounded() { solver.tolerance() } else { f64::INFINITY };
            left.plus(&solver.with_tolerance(tolerance, |it| this.in_form(it, right, Form::Smooth)))
        })
    }
}
