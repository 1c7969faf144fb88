//! The hypothesis of dominated convergence: one integrable bound for all values of the parameters.
//!
//! The range is covered by panels on which the function is bounded, and by ends at which its
//! expansion has a bounded tail. Each bound is one interval value under the present bindings, and
//! so holds for all parameters at once. Nothing is integrated, so nothing can cancel.

use super::limit::{Exact, with_roots_named};
use super::near::{End, Steering, cheaply};
use crate::error::{Premise, Shortfall};
use crate::graph::asymptotic::at_end;
use crate::graph::{Id, Var};
use crate::number::Interval;
use crate::quadrature::SimplePoint;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in};
use crate::solve::integral::{Limit, Panel};

/// The most panels that are tried, and the most singular points inside the range.
const MOST_PANELS: usize = 1 << 12;
const MOST_POINTS: u32 = 16;
/// A singular point is sought in a panel once that is this much shorter than the range.
const LOG2_LOCAL: f64 = -5.0;

/// 0, if `body` is defined and has an integrable bound between the limits, isolated fixed points apart.
pub(in crate::solve) fn dominated(
    solver: &mut Solver,
    var: Var,
    limits: [Id; 2],
    body: Id,
) -> Value {
    let [from, to] = limits.map(|limit| Limit::of(solver, limit));
    let span = from.value().hull(to.value());
    let mut cover = Cover { solver, var, body, scale: span.log2_width(), panels: 0, points: 0 };
    let holds = span.is_bounded() && (cover.is_bounded(&span) || cover.between(from, to, &span));
    let cause = solver.graph.stopped().unwrap_or(Shortfall::NotDifferentiable);
    Value {
        range: solver.int(0),
        status: if holds { Status::Sure } else { Status::Doubtful(cause) },
    }
}

/// A derivative is taken from inside a closed domain, so its edge may be in reach.
fn is_defined(status: Status) -> bool {
    status.is_clean() || matches!(status, Status::Assumed(Premise::OnEdge, _))
}

struct Cover<'s> {
    solver: &'s mut Solver,
    var: Var,
    body: Id,
    scale: f64,
    panels: usize,
    points: u32,
}

impl Cover<'_> {
    fn is_bounded(&mut self, span: &Interval) -> bool {
        let holds = |value: &Value| is_defined(value.status) && value.range.is_bounded();
        holds(&self.solver.with_binding(self.var, span.clone(), |it| cheaply(it, self.body, holds)))
    }

    fn between(&mut self, from: Limit, to: Limit, span: &Interval) -> bool {
        let panel = if from.value().lt(to.value()) {
            Panel::new(from, to)
        } else if to.value().lt(from.value()) {
            Panel::new(to, from)
        } else {
            Panel::new(Limit::within(span.lower()), Limit::within(span.upper()))
        };
        self.covers(&panel)
    }

    fn covers(&mut self, panel: &Panel) -> bool {
        let span = panel.span();
        let [Some(from), Some(to)] = [0, 1].map(|side| self.past_end(panel, side)) else {
            return false;
        };
        let mut pending = vec![from.lower().hull(&to.upper())];
        while let Some(part) = pending.pop() {
            self.panels += 1;
            if self.panels > MOST_PANELS || self.solver.graph.stopped().is_some() {
                return false;
            } else if self.is_bounded(&part) {
                continue;
            } else if part.log2_width() < span.log2_width() + LOG2_LOCAL
                && let Some(parts) = self.at_singular_point(panel, &part)
            {
                return parts.iter().all(|part| self.covers(part));
            }
            match self.solver.halves(&part, self.scale) {
                Some(halves) if self.is_bounded(&point_in(&part, OFF_CENTRE)) => {
                    pending.extend(halves)
                }
                _ => return false,
            }
        }
        true
    }

    fn at_singular_point(&mut self, panel: &Panel, part: &Interval) -> Option<[Panel; 2]> {
        let point = SimplePoint::within(part).find_map(|point| {
            let point = Limit::at_point(self.solver, point);
            (!self.is_bounded(point.value())).then_some(point)
        })?;
        self.points += 1;
        panel.split_at(&point).filter(|_| self.points <= MOST_POINTS)
    }

    /// A point up to which the bound holds from a limit: the limit itself, unless that is singular.
    fn past_end(&mut self, panel: &Panel, side: usize) -> Option<Interval> {
        let [limit, other] = [side, 1 - side].map(|side| panel.limits()[side]);
        if self.is_bounded(limit.value()) {
            return Some(limit.value().clone());
        }
        let Exact { node: origin, zeros } = limit.exactly(self.solver, self.var)?;
        let far = other.exactly(self.solver, self.var)?.node;
        let body = with_roots_named(self.solver, self.body, Some(self.var));
        let graph = &mut self.solver.graph;
        let length = graph.sub(far, origin);
        let length = graph.scale(1, 2, length);
        let (y, source) = at_end(graph, self.var, body.node, [origin, length], -2);
        let mut end = End::new(Steering(self.solver), y);
        zeros.into_iter().for_each(|zero| end.knowing_zero(zero));
        let term = end.factored_term(source)?;
        let level = end.decay(&term)?;
        // Up to the cut-off the unit is bounded and the monomial continuous.
        let (start, status) = end.start_of(term.unit, 0)?;
        let (_, tail) = end.tail(&term, level, 1.0, f64::INFINITY)?;
        let [origin, length] = [origin, length].map(|id| self.solver.evaluate(id).range);
        [body.status, status, tail.status]
            .into_iter()
            .all(is_defined)
            .then(|| origin + length.scale2(-start as i32))
    }
}
