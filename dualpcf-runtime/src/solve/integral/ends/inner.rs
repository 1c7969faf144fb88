//! Singular ends of inner integrals. Each is rewritten as an integral of a bounded function, so
//! that one mesh serves for a whole outer panel.

use super::corner::parts;
use super::near::{End, glance};
use super::outer::{MOST_FOR_QUOTIENTS, power_of_two};
use super::{Form, is_decisive};
use crate::graph::asymptotic::{Coordinate, Quotients};
use crate::graph::{Id, Node, Table, Traits, Var, Vars};
use crate::number::Interval;
use crate::quadrature::Reports;
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in};
use crate::solve::integral::{Integrand, Panel};
use crate::stack;

/// With y = s⁻ᑫ, an integrand that no q makes analytic is made to vanish to this order in s, for
/// each 192 bits of precision. A graded mesh then soon ends.
const STEEPNESS: f64 = 12.0;
const MOST_STEEPNESS: f64 = 1e4;
/// By how many bits the tail of an inner integral is below the tolerance.
const TAIL_GUARD: f64 = 32.0;

impl Integrand {
    /// The integral of a smooth form with inner integrals, if taking ends apart gives it.
    pub(super) fn with_inner_ends(
        self,
        solver: &mut Solver,
        panel: &Panel,
        ends: [bool; 2],
    ) -> Option<Value> {
        let body = solver.graph.separated(self.body, self.var);
        if body != self.body {
            let sum =
                self.deeper(solver)?.with_body(body).in_form(solver, panel.clone(), Form::Smooth);
            // A factor may have no value where the range that it has left is empty.
            if !matches!(sum.status, Status::Undefined(_)) {
                return Some(sum);
            }
        } else if let Some(sum) =
            self.by_rays(solver, panel).or_else(|| self.by_corners(solver, panel))
        {
            return Some(sum);
        }
        let body = self.with_regular_inner_ends(solver, point_in(&panel.span(), OFF_CENTRE));
        let outside = self.singular_limits(solver, panel);
        let with_outside = |ends: [bool; 2]| [0, 1].map(|side| ends[side] || outside[side]);
        if body == self.body {
            let ends = with_outside(ends);
            return self.between_ends(solver, panel, ends, Form::Smooth);
        }
        // An error in the rewritten form proves nothing of the original.
        let this = self.with_body(body);
        let ends = with_outside(this.singular_limits_inside(solver, panel));
        let sum = this.between_ends(solver, panel, ends, Form::Rewritten);
        let sum = sum.unwrap_or_else(|| this.reporting(solver, panel, Reports::Points));
        Some(sum).filter(|sum| is_decisive(sum) && !matches!(sum.status, Status::Undefined(_)))
    }

    /// The body, with each singular end of an inner integral rewritten to suit a typical value.
    pub(super) fn with_regular_inner_ends(self, solver: &mut Solver, typical: Interval) -> Id {
        let moving = Vars::of(self.var);
        solver
            .with_binding(self.var, typical, |solver| with_regular_ends(solver, self.body, moving))
    }
}

/// `root` with the singular ends of its integrals rewritten. The variables that are `moving` are
/// bound to typical values, which steer that.
fn with_regular_ends(solver: &mut Solver, root: Id, moving: Vars) -> Id {
    let mut table = Table::new(solver.graph.reach(&[root], |graph, id, binder| {
        let may_change = graph.has(id, Traits::HEAVY) && graph.has(id, Traits::PARTIAL);
        may_change && binder.is_none() && graph.free(id).meets(moving)
    }));
    while let Some(id) = table.next().filter(|_| solver.graph.stopped().is_none()) {
        table.push(match solver.graph.node(id) {
            Node::Integral { var, from, to, body } => {
                let limits = [from, to].map(|limit| table.image(limit));
                stack::deeper(|| regular_integral(solver, var, limits, body, moving))
            }
            _ if solver.graph.bound(id).is_some() => id,
            _ => solver.graph.rebuild(id, |_, operand, _| table.image(operand)),
        });
    }
    table.image(root)
}

fn regular_integral(solver: &mut Solver, var: Var, limits: [Id; 2], body: Id, moving: Vars) -> Id {
    let [start, end] = limits.map(|limit| solver.evaluate(limit).range);
    let (sample, moving) = (point_in(&start.hull(&end), OFF_CENTRE), moving | Vars::of(var));
    let body = solver.with_binding(var, sample, |solver| with_regular_ends(solver, body, moving));
    let is_singular = [&start, &end].map(|at| is_singular_at(solver, var, body, at));
    if is_singular == [false; 2] {
        return solver.graph.integral(var, limits[0], limits[1], body);
    }
    parts(&mut solver.graph, limits, is_singular).into_iter().fold(Id::ZERO, |sum, [end, far]| {
        let part = from_end(solver, var, body, [end, far])
            .unwrap_or_else(|| solver.graph.integral(var, end, far, body));
        if end == limits[0] { solver.graph.add(sum, part) } else { solver.graph.sub(sum, part) }
    })
}

fn is_singular_at(solver: &mut Solver, var: Var, body: Id, at: &Interval) -> bool {
    let around = crate::quadrature::padded(at);
    Integrand { var, body, scale: 0.0, depth: 0 }.may_be_singular(solver, &around)
        || solver.graph.has(body, Traits::HEAVY)
            && !glance(solver, body, var, at).status.is_proved()
}

/// A node for the integral from the singular limit `origin` to `far`.
fn from_end(solver: &mut Solver, var: Var, body: Id, [origin, far]: [Id; 2]) -> Option<Id> {
    let length = solver.graph.sub(far, origin);
    let steepness = STEEPNESS * f64::from(solver.precision().div_ceil(192));
    let mut end = End::new(solver, var, body, [origin, length], &[], -2)?;
    let (term, smoothing) = end.integrand()?;
    let (y, source, decay) = (end.y, end.source, end.decay(&term));
    let q = match (smoothing, decay) {
        (Some(q), _) => q,
        (None, Some(0)) => 1,
        (None, _) => {
            let q = (steepness / end.algebraic_rate(&term)?.min(steepness)).ceil();
            (1.0..MOST_STEEPNESS).contains(&q).then_some(q as u32)?
        }
    };
    let (mut start, _) = end.start_of(term.unit, 0)?;
    let is_exponential = smoothing.is_none() && decay == Some(0);
    if is_exponential {
        // Beyond a cut-off little is left, for the values that steer and for most others.
        let tolerance = end.solver().tolerance().min(0.0) - TAIL_GUARD;
        start = start.max(end.tail(&term, 0, 1.0, tolerance)?.0.log2().ceil() as i64);
    }
    let from = power_of_two(end.solver(), start);
    let quotients = if q <= MOST_FOR_QUOTIENTS { Quotients::All } else { Quotients::Stable };
    let near = end.weighted_for_root(&term, q, from).filter(|&near| !end.is_rough(near))?;
    let near = end.for_quadrature(near, Coordinate::Root { q, from }, quotients, true)?;
    let graph = &mut solver.graph;
    let near = graph.integral(y, Id::ZERO, Id::ONE, near);
    let rest = if start == 0 { Id::ZERO } else { graph.integral(y, Id::ONE, from, source) };
    let sum = graph.add(near, rest);
    Some(graph.mul(length, sum))
}
