//! The hypothesis of Leibniz's rule (`graph/leibniz.rs`): a function is absolutely continuous in its
//! parameters for almost every t, and its rates are uniformly integrable.
//!
//! The range is covered by parts, on each of which one of three arguments applies:
//!
//! - **Lipschitz.** The function is defined and its rate is bounded.
//! - **Dominated.** Beside a limit or a fixed point, the same holds of the unit of their expansion,
//!   and the monomial is integrable.
//! - **At a simple zero.** If u(t) has a slope between two positive bounds, and |rate| ≤ h(u), then
//!   ∫ |rate| dt over a set E is at most a constant times ∫ h(w) dw over u(E). So an integrable h will
//!   do, wherever the zero of u moves. The second argument gives h, with w in place of u.
//!
//! Each bound is one interval value under the present bindings, and so holds for all parameters at
//! once. Nothing is integrated, so nothing can cancel.

use super::limit::{Exact, with_roots_named};
use super::near::{End, Steering, cheaply};
use crate::error::{Premise, Shortfall};
use crate::graph::asymptotic::at_end;
use crate::graph::{Id, Node, Origin, Table, Traits, Var, Vars};
use crate::number::{Domain, Elementary, Interval};
use crate::quadrature::SimplePoint;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in};
use crate::solve::integral::{Limit, Panel};
use crate::solve::local;

/// The most bounds that are tried, and the most fixed singular points inside the range.
const MOST_BOUNDS: usize = 1 << 12;
const MOST_POINTS: u32 = 16;
/// A singular point is sought in a part after this many bisections.
const DEPTHS: [i32; 4] = [5, 10, 20, 40];
/// How far down an operand is looked into for what vanishes, and a rate for its terms.
const LEVELS: u32 = 6;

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
            let (moving, scale) = (solver.graph.free(motion), span.log2_width());
            Cover { solver, var, moving, function, rate, scale, bounds: 0, points: 0 }.between(from, to)
        });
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
    moving: Vars,
    function: Id,
    rate: Id,
    /// log₂ of the length of the range.
    scale: f64,
    bounds: usize,
    points: u32,
}

/// Some operation is singular where `inner` is at `level`.
#[derive(Clone, Copy)]
struct Singularity {
    inner: Id,
    level: f64,
}

impl Cover<'_> {
    /// The rate, with a value only where the function has one.
    fn body(&mut self) -> Id {
        self.solver.graph.guard(self.function, self.rate)
    }

    fn has_bound(&mut self, id: Id, span: &Interval) -> bool {
        self.bounds += 1;
        let holds = |value: &Value| is_defined(value.status) && value.range.is_bounded();
        self.bounds <= MOST_BOUNDS
            && self.solver.graph.stopped().is_none()
            && holds(&self.solver.with_binding(self.var, span.clone(), |it| cheaply(it, id, holds)))
    }

    fn is_lipschitz(&mut self, span: &Interval) -> bool {
        let body = self.body();
        self.has_bound(body, span)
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
            if self.is_lipschitz(&part) || is_local && self.has_simple_zero(&part) {
                continue;
            } else if is_local && let Some(parts) = self.at_fixed_point(panel, &part) {
                return parts.iter().all(|part| self.covers(part));
            }
            match self.solver.halves(&part, self.scale) {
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

    /// A point up to which the hypothesis holds from a limit: the limit itself, unless that is singular.
    fn past_limit(&mut self, panel: &Panel, side: usize) -> Option<Interval> {
        let [limit, other] = [side, 1 - side].map(|side| panel.limits()[side]);
        if self.is_lipschitz(limit.value()) {
            return Some(limit.value().clone());
        }
        self.dominated_from(limit, other).or_else(|| {
            let length = other.value() - limit.value();
            let points = DEPTHS.map(|depth| limit.value() + length.scale2(-depth));
            points.into_iter().find(|point| self.has_simple_zero(&point.hull(limit.value())))
        })
    }

    /// A point towards `other`, up to which the rate has an integrable bound.
    fn dominated_from(&mut self, limit: &Limit, other: &Limit) -> Option<Interval> {
        let Exact { node: origin, zeros } = limit.exactly(self.solver, self.var)?;
        let (far, body) = (other.exactly(self.solver, self.var)?.node, self.body());
        let body = with_roots_named(self.solver, body, Some(self.var));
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

    /// Whether the third argument applies on a part.
    fn has_simple_zero(&mut self, part: &Interval) -> bool {
        let is_continuous = self.has_bound(self.function, part);
        self.terms_have_simple_zeros(self.rate, part, is_continuous, LEVELS)
    }

    /// Each term of the rate of a continuous function may have a zero of its own.
    fn terms_have_simple_zeros(
        &mut self,
        rate: Id,
        part: &Interval,
        is_continuous: bool,
        levels: u32,
    ) -> bool {
        let body = if is_continuous { rate } else { self.body() };
        let singularities = self.singularities(body, part);
        if singularities.iter().any(|&it| self.is_dominated_in(it, body, part, is_continuous)) {
            return true;
        } else if !is_continuous || levels == 0 || singularities.len() < 2 {
            return false;
        }
        let terms = match self.solver.graph.node(rate) {
            Node::Add(a, b) | Node::Sub(a, b) => vec![a, b],
            Node::Neg(a) => vec![a],
            Node::Mul(a, b) if self.has_bound(a, part) => vec![b],
            Node::Mul(a, b) if self.has_bound(b, part) => vec![a],
            Node::Div(a, b, _)
                if {
                    let reciprocal = self.solver.graph.div(Id::ONE, b, Origin::DERIVED);
                    self.has_bound(reciprocal, part)
                } =>
            {
                vec![a]
            }
            _ => return false,
        };
        terms.into_iter().all(|term| {
            self.has_bound(term, part) || self.terms_have_simple_zeros(term, part, true, levels - 1)
        })
    }

    /// The nodes that cross a singular level of an operation on a part, with a slope other than 0.
    fn singularities(&mut self, body: Id, part: &Interval) -> Vec<Singularity> {
        let (var, mut pending) = (self.var, Vec::new());
        for operation in self.solver.graph.reach(&[body], |graph, id, binder| {
            binder.is_none() && graph.has(id, Traits::PARTIAL) && graph.depends(id, var)
        }) {
            let (inner, levels) = match self.solver.graph.node(operation) {
                Node::Div(_, a, _) | Node::Powi(a, ..0, _) => (a, [0.0, f64::INFINITY]),
                Node::Powq(a, ..) | Node::Pow(a, ..) => (a, [0.0, f64::INFINITY]),
                Node::Elementary(function, a, _)
                    if let Domain::Closed(lo, hi) | Domain::Open(lo, hi) =
                        function.facts().domain =>
                {
                    (a, [lo, hi])
                }
                _ => continue,
            };
            let levels = levels.into_iter().filter(|level| level.is_finite());
            pending.extend(levels.map(|level| (Singularity { inner, level }, LEVELS)));
        }
        let mut found: Vec<Singularity> = Vec::new();
        pending.reverse();
        while let Some((it @ Singularity { inner, level }, levels)) = pending.pop() {
            let meets = |range: Interval| range.meets(&Interval::hardware(level, level));
            if levels == 0
                || found.iter().any(|known| known.inner == inner && known.level == level)
                || !self.solver.graph.depends(inner, var)
                || !meets(super::near::glance(self.solver, inner, var, part).range)
            {
                continue;
            } else if let Some(range) = self.monotone_range(inner, part) {
                found.extend(meets(range).then_some(it));
                continue;
            }
            let operands = match self.solver.graph.node(inner) {
                Node::Max(a, b) | Node::Min(a, b) => [a, b],
                Node::Select { above, below, .. } => [above, below],
                Node::Mul(a, b) | Node::Div(a, b, _) => [a, b],
                Node::Neg(a) | Node::Abs(a) | Node::Powi(a, ..) | Node::Powq(a, ..) => [a, Id::ONE],
                Node::Elementary(Elementary::Sqrt, a, _) => [a, Id::ONE],
                _ => continue,
            };
            pending.extend(operands.map(|inner| (Singularity { inner, level }, levels - 1)));
        }
        found
    }

    /// The range of a node on a part, if its slope there is bounded and is not 0.
    fn monotone_range(&mut self, id: Id, part: &Interval) -> Option<Interval> {
        let var = self.var;
        self.solver.with_tolerance(super::near::ROUGH_TOLERANCE, |solver| {
            let slope = local::slope_on(solver, var, id, part)?;
            let [first, last] =
                [part.lower(), part.upper()].map(|end| solver.evaluate_on(id, var, &end).range);
            (slope.is_bounded() && !slope.contains_zero()).then(|| first.hull(&last))
        })
    }

    /// Whether `body` has an integrable bound on a part, as a function of the node that is singular.
    ///
    /// The function must not jump as the zero passes, which atan(1/u) does. It cannot if it is
    /// continuous, if the zero stays in place, or if it is defined on one side only. The zero is then
    /// at a limit. What an edge holds beyond it has a length O(δp), and so adds o(δp) to the integral.
    fn is_dominated_in(
        &mut self,
        Singularity { inner, level }: Singularity,
        body: Id,
        part: &Interval,
        is_continuous: bool,
    ) -> bool {
        let (var, level) = (self.var, Interval::hardware(level, level));
        let Some(range) = self.monotone_range(inner, part) else { return false };
        let reach = (range - &level).magnitude().scale2(1);
        let graph = &mut self.solver.graph;
        let w = (graph.free(body) | graph.free(self.function) | Vars::of(var)).unused();
        // The operations that the function needs at every point.
        let needed = graph.reach(&[self.function], |graph, id, binder| {
            let chooses =
                matches!(graph.node(id), Node::Select { .. } | Node::Hull(..) | Node::Meet(..));
            binder.is_none() && id >= inner && !chooses
        });
        let edge = needed.into_iter().find(|&id| match graph.node(id) {
            Node::Powq(a, ..) | Node::Pow(a, ..) => a == inner,
            Node::Elementary(function, a, _) => {
                a == inner
                    && matches!(function.facts().domain, Domain::Closed(..) | Domain::Open(..))
            }
            _ => false,
        });
        let roots = [body, edge.unwrap_or(Id::ZERO)];
        let ids = graph.reach(&roots, |_, id, binder| binder.is_none() && id >= inner);
        let Some(table) = graph.pass(ids, |graph, id, table: &Table<Id>| match id == inner {
            true => graph.var(w),
            false if graph.bound(id).is_some() => id,
            false => graph.rebuild(id, |_, operand, _| table.image(operand)),
        }) else {
            return false;
        };
        let [rate, edge] = roots.map(|root| table.image(root));
        let may_pass = is_continuous || !graph.free(inner).meets(self.moving);
        self.solver.with_binding(var, part.clone(), |solver| {
            let mut ends = vec![(&level - &reach).lower(), (&level + &reach).upper()];
            ends.retain(|end| solver.evaluate_on(edge, w, end).status.exists());
            let (moving, scale) = (Vars::default(), reach.log2_magnitude());
            let mut cover = Cover {
                solver,
                var: w,
                moving,
                function: Id::ZERO,
                rate,
                scale,
                bounds: 0,
                points: 0,
            };
            (ends.len() == 1 || ends.len() == 2 && may_pass)
                && ends.into_iter().all(|end| {
                    let near = cover
                        .dominated_from(&Limit::within(level.clone()), &Limit::within(end.clone()));
                    near.is_some_and(|near| cover.is_lipschitz(&near.hull(&end)))
                })
        })
    }
}
