//! The hypothesis of Leibniz's rule (`graph/leibniz.rs`): a function is absolutely continuous in its
//! parameters for almost every t, and its rates are uniformly integrable.
//!
//! The range is covered by parts, on each of which one of three arguments applies:
//!
//! - **Lipschitz.** The function is defined and its rate is bounded.
//! - **Dominated.** Beside a limit or a fixed point, the same holds of the unit of their expansion,
//!   and the monomial is integrable. A wave may do without that if its integral converges uniformly:
//!   the rule then holds up to each cut-off, and passes to the limit.
//! - **At a simple zero.** If u(t) has a slope between two positive bounds, and |rate| ≤ h(u), then
//!   ∫ |rate| dt over a set E is at most a constant times ∫ h(w) dw over u(E). So an integrable h will
//!   do, wherever the zero of u moves. The second argument gives h, with w in place of u.
//!
//! Each bound is one interval value under the present bindings, and so holds for all parameters at
//! once. Nothing is integrated, so nothing can cancel.

mod simple_zero;

use super::limit::{Exact, with_roots_named};
use super::near::{End, cheaply};
use super::oscillating::WaveTails;
use crate::error::{Premise, Shortfall};
use crate::graph::asymptotic::Term;
use crate::graph::{Id, Var, Vars};
use crate::number::Interval;
use crate::quadrature::SimplePoint;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in};
use crate::solve::integral::{Limit, Panel};

/// The most parts that are tried, and the most fixed singular points inside the range.
const MOST_PARTS: usize = 1 << 11;
const MOST_POINTS: u32 = 16;
/// A singular point is sought in a part after this many bisections.
const DEPTHS: [i32; 4] = [5, 10, 20, 40];

/// 0, if the hypothesis is proved. `body` lists a node that depends on the parameters, the function
/// and its rate.
pub(in crate::solve) fn dominated(
    solver: &mut Solver,
    var: Var,
    limits: [Id; 2],
    body: Id,
) -> Value {
    let [from, to] = limits.map(|limit| Limit::of(solver, limit));
    let span = from.value().hull(to.value());
    let holds = span.is_bounded()
        && matches!(solver.graph.items(body)[..], [motion, function, rate] if {
            let (moving, body) = (solver.graph.free(motion), solver.graph.guard(function, rate));
            let scale = span.log2_width();
            Cover { solver, var, moving, function, rate, body, scale, parts: 0, points: 0 }
                .between(from, to)
        });
    let cause = solver.graph.stopped().unwrap_or(Shortfall::NotDifferentiable);
    Value {
        range: solver.int(0),
        status: if holds { Status::Sure } else { Status::Doubtful(cause) },
    }
}

/// A derivative is taken from inside a closed domain, so its edge may be in reach.
fn is_defined(status: Status) -> bool {
    status.is_proved() || matches!(status, Status::Assumed(Premise::OnEdge, _))
}

/// Whether a node is defined and bounded as `var` runs through `span`.
fn is_bounded_on(solver: &mut Solver, id: Id, var: Var, span: &Interval) -> bool {
    let holds = |value: &Value| is_defined(value.status) && value.range.is_bounded();
    solver.graph.stopped().is_none()
        && holds(&solver.with_binding(var, span.clone(), |it| cheaply(it, id, holds)))
}

/// How an integral has to converge at an end.
#[derive(Clone, Copy, PartialEq)]
enum Convergence {
    Absolute,
    /// A wave may cancel.
    Uniform,
}

/// A point between two limits, up to which `body` has an integrable bound from the first.
fn dominated_from(
    solver: &mut Solver,
    var: Var,
    body: Id,
    [limit, other]: [&Limit; 2],
    convergence: Convergence,
) -> Option<Interval> {
    let Exact { node: origin, zeros } = limit.exactly(solver, var)?;
    let (far, body) = (other.exactly(solver, var)?.node, with_roots_named(solver, body, Some(var)));
    let length = solver.graph.sub(far, origin);
    let length = solver.graph.scale(1, 2, length);
    let mut end = End::new(solver, var, body.node, [origin, length], &zeros, -2)?;
    let term = end.factored_term(end.source)?;
    let cut = end.dominated_beyond(&term).or_else(|| {
        (convergence == Convergence::Uniform).then_some(())?;
        let WaveTails { cut, sum, steady } = end.wave_tails(&term, f64::INFINITY)?;
        let steady = end.factored_term(steady).filter(|_| is_defined(sum.status))?;
        Some(end.dominated_beyond(&steady)?.max(cut))
    })?;
    let [origin, length] = [origin, length].map(|id| solver.evaluate(id).range);
    is_defined(body.status).then(|| origin + length / Interval::hardware(cut, cut))
}

struct Cover<'s> {
    solver: &'s mut Solver,
    var: Var,
    moving: Vars,
    function: Id,
    rate: Id,
    /// The rate, with a value only where the function has one.
    body: Id,
    /// log₂ of the length of the range.
    scale: f64,
    parts: usize,
    points: u32,
}

impl End<'_> {
    /// A y beyond which a term is defined and has an integrable bound.
    fn dominated_beyond(&mut self, term: &Term) -> Option<f64> {
        let level = self.decay(term)?;
        // Up to the cut-off the unit is bounded and the monomial continuous.
        let (start, status) = self.start_of(term.unit, 0)?;
        let (_, tail) = self.tail(term, level, 1.0, f64::INFINITY)?;
        (is_defined(status) && is_defined(tail.status)).then(|| (start as f64).exp2())
    }
}

impl Cover<'_> {
    fn is_lipschitz(&mut self, span: &Interval) -> bool {
        is_bounded_on(self.solver, self.body, self.var, span)
    }

    fn between(&mut self, from: Limit, to: Limit) -> bool {
        let span = from.value().hull(to.value());
        self.is_lipschitz(&span)
            || self.covers(&if from.value().lt(to.value()) {
                Panel::new(from, to)
            } else if to.value().lt(from.value()) {
                Panel::new(to, from)
            } else {
                Panel::new(Limit::within(span.lower()), Limit::within(span.upper()))
            })
    }

    fn covers(&mut self, panel: &Panel) -> bool {
        let Some(from) = self.past_limit(panel, 0) else { return false };
        let Some(to) = self.past_limit(panel, 1) else { return false };
        let mut pending = vec![(from.lower().hull(&to.upper()), 0)];
        while let Some((part, depth)) = pending.pop() {
            let is_local = DEPTHS.contains(&depth);
            self.parts += 1;
            if self.is_lipschitz(&part) || is_local && self.has_simple_zero(&part) {
                continue;
            } else if is_local && let Some(parts) = self.at_fixed_point(panel, &part) {
                return parts.iter().all(|part| self.covers(part));
            }
            match self.solver.halves(&part, self.scale).filter(|_| self.parts < MOST_PARTS) {
                Some(halves) if self.is_lipschitz(&point_in(&part, OFF_CENTRE)) => {
                    pending.extend(halves.map(|half| (half, depth + 1)));
                }
                _ => return false,
            }
        }
        true
    }

    fn at_fixed_point(&mut self, panel: &Panel, part: &Interval) -> Option<[Panel; 2]> {
        let point = SimplePoint::within(part).find_map(|point| {
            let point = Limit::at_point(self.solver, point);
            (!self.is_lipschitz(point.value())).then_some(point)
        })?;
        self.points += 1;
        panel.split_at(&point).filter(|_| self.points <= MOST_POINTS)
    }

    /// A point up to which the hypothesis holds from a limit. Unless that is singular, it is the limit.
    fn past_limit(&mut self, panel: &Panel, side: usize) -> Option<Interval> {
        let [limit, other] = [side, 1 - side].map(|side| panel.limits()[side]);
        let (at, length) = (limit.value(), other.value() - limit.value());
        let points @ [.., nearest] = &DEPTHS.map(|depth| at + length.scale2(-depth));
        // It may be singular and still have a value, as 0⁰ does.
        if self.is_lipschitz(&nearest.hull(at)) {
            return Some(at.clone());
        }
        dominated_from(self.solver, self.var, self.body, [limit, other], Convergence::Uniform)
            .or_else(|| points.iter().find(|it| self.has_simple_zero(&it.hull(at))).cloned())
    }
}
