//! The integral of a smooth form over one panel.

mod estimate;
mod record;
mod taylor;

use super::{Integrand, Panel};
use crate::error::{Premise, Shortfall};
use crate::graph::{Graph, Id, Node, Origin, Split, Table, Traits, Vars};
use crate::number::Elementary::Ln;
use crate::quadrature::{self, Failure, Reports};
use crate::solve::evaluator::{Solver, Status, Value, tightened};
use crate::solve::local;
use crate::stack;
pub(super) use record::{Recording, record};

/// A constant factor beyond 2 to plus or minus this power is taken out of the integral, since the
/// bounds of quadrature are many times faster within the range of hardware numbers.
const LOG2_EXTREME: f64 = 512.0;

/// Whether the node holds only where some function is positive, as the forms at an end do.
fn is_rewritten_under_a_condition(graph: &Graph, id: Id) -> bool {
    matches!(graph.node(id), Node::Guard { check, .. }
        if matches!(graph.node(check), Node::Elementary(Ln, _, Origin::DERIVED)))
}

impl Integrand {
    /// The integral of a smooth form, whose operations may still be singular.
    pub(super) fn piece(self, solver: &mut Solver, panel: &Panel) -> Value {
        let Self { var, body, .. } = self;
        if solver.graph.has(body, Traits::HULL)
            && let Some((least, greatest)) = solver.graph.envelope(body)
        {
            // The integral of a set is the interval between the integrals of its ends.
            let [least, greatest] = [least, greatest].map(|body| {
                let whole = |solver: &mut Solver| self.with_body(body).over(solver, panel.clone());
                stack::deeper(|| solver.with_tolerance(solver.tolerance() - 1.0, whole))
            });
            let status = least.status.and(greatest.status).and(Status::Tied);
            return Value { range: least.range.hull(&greatest.range), status };
        } else if solver.graph.has(body, Traits::HULL) {
            let estimate = self.final_estimate(solver, panel);
            let sum = self.without_hulls(solver, panel).and_then(|it| it.with_noise(solver, panel));
            let range = sum.filter(|sum| sum.status.is_proved()).map(|sum| sum.range);
            return Value {
                range: tightened(&estimate.range, range.as_ref().unwrap_or(&estimate.range)),
                ..estimate
            };
        } else if solver.graph.has(body, Traits::NOISE) {
            let sum = self.with_noise(solver, panel);
            return sum.unwrap_or_else(|| self.final_estimate(solver, panel));
        } else if !solver.graph.depends(body, var) {
            let height = solver.evaluate(body);
            return Value { range: panel.length() * height.range, ..height };
        } else if let Some((factor, rest)) = self.extreme_factor(solver) {
            let tolerance = solver.tolerance() - factor.range.log2_magnitude();
            let sum = solver.with_tolerance(tolerance, |it| self.with_body(rest).piece(it, panel));
            return Value {
                range: sum.range * factor.range,
                status: sum.status.and(factor.status),
            };
        }
        self.reporting(solver, panel, Reports::All)
    }

    /// The same, where only these singularities are taken apart.
    pub(super) fn reporting(self, solver: &mut Solver, panel: &Panel, reports: Reports) -> Value {
        if reports != Reports::All
            && let Some((ends, rest)) = self.trimmed(solver, panel)
        {
            return self.reporting(solver, &rest, reports).plus(&Value::sure(ends));
        }
        let sum = match record(solver, self.var, self.body, &[]) {
            Some(recording) => self.by_quadrature(solver, panel, &recording, reports),
            None if reports == Reports::All
                && let ends @ ([true, _] | [_, true]) = self.singular_limits(solver, panel) =>
            {
                Err(Failure::Singular(ends))
            }
            None => return self.by_taylor_bounds(solver, &[self.body], panel).remove(0),
        };
        sum.unwrap_or_else(|failure| match failure {
            Failure::Singular(_) if let Some(sum) = self.through_apex(solver, panel) => sum,
            Failure::Singular(ends) => self.with_singular_ends(solver, panel, ends),
            Failure::SingularAt(point) => self.cut_at(solver, panel, point),
            // A rewritten form has no Taylor series, and its caller has the original to turn to.
            _ if reports == Reports::Nothing => solver.doubtful(Shortfall::Singular),
            _ => self.by_taylor_bounds(solver, &[self.body], panel).remove(0),
        })
    }

    /// At which limits an operation may be singular, inside inner integrals too.
    pub(super) fn singular_limits_inside(self, solver: &mut Solver, panel: &Panel) -> [bool; 2] {
        let Some(Recording { tape, .. }) = record(solver, self.var, self.body, &[]) else {
            return self.singular_limits(solver, panel);
        };
        quadrature::singular_limits(&tape, panel.ends(), solver.precision(), &solver.graph.clock)
            .unwrap_or_default()
    }

    fn by_quadrature(
        self,
        solver: &mut Solver,
        panel: &Panel,
        recording: &Recording,
        reports: Reports,
    ) -> Result<Value, Failure> {
        if let Status::Undefined(step) = recording.status
            && self.may_be_unused(solver, panel, step)
        {
            return Err(Failure::Blurred);
        } else if !recording.status.is_proved_or_assumed() {
            return Ok(solver.unbounded(recording.status));
        }
        let (tape, limits) = (&recording.tape, panel.ends());
        let (tolerance, precision, clock) =
            (solver.tolerance(), solver.precision(), &solver.graph.clock);
        let sum = match quadrature::integrate(tape, limits, reports, tolerance, precision, clock) {
            Err(Failure::Outside(slot)) => {
                let step = recording.sources[slot as usize];
                return match self.may_be_unused(solver, panel, step) {
                    true => Err(Failure::Blurred),
                    false => Ok(solver.unbounded(solver.outside(step))),
                };
            }
            sum => sum?,
        };
        if !sum.value.is_bounded() && solver.graph.has(self.body, Traits::PARTIAL) {
            let is_singular = sum.singular || sum.unproved.is_some();
            let cause = if is_singular { Shortfall::Singular } else { Shortfall::OutOfRange };
            return Ok(solver.doubtful(solver.graph.stopped().unwrap_or(cause)));
        }
        solver.hints.cause = solver.hints.cause.or(sum.singular.then_some(Shortfall::Singular));
        let assumed = sum.unproved.map(|step| recording.sources[step as usize]);
        // Only the program's own domains may be assumed, and the step that is named may hide others.
        // Nor may a slope's pole be, for some value of a parameter: a search would rule that out.
        let (graph, var) = (&solver.graph, self.var);
        let has_condition = |&id: &Id| {
            let is_slope = graph.node(id).is_derived_pole();
            is_rewritten_under_a_condition(graph, id)
                || is_slope && !graph.free(self.body).without(var).is_empty()
        };
        if assumed.is_some()
            && reports != Reports::Nothing
            && recording.sources.iter().any(has_condition)
        {
            return Ok(solver.doubtful(Shortfall::NotDifferentiable));
        }
        let assumed = assumed.map_or(Status::Sure, |id| Status::Assumed(Premise::InDomain, id));
        Ok(Value { range: sum.value, status: recording.status.and(assumed) })
    }

    /// Whether a step occurs only in inner integrals, of which one may be empty on a stretch. A tape
    /// maps every range onto [0, 1], so only the evaluator can tell that such a step is an error.
    fn may_be_unused(self, solver: &mut Solver, panel: &Panel, step: Id) -> bool {
        let graph = &mut solver.graph;
        if graph.reach(&[self.body], |_, _, binder| binder.is_none()).contains(&step) {
            return false;
        }
        let ids = graph.reach(&[self.body], |graph, id, _| graph.has(id, Traits::HEAVY));
        let inner: Vars = ids.iter().filter_map(|&id| graph.bound(id)).collect();
        ids.into_iter().any(|id| {
            let Node::Integral { from, to, .. } = solver.graph.node(id) else { return false };
            let length = solver.graph.sub(to, from);
            solver.graph.free(length).meets(inner)
                || !solver.with_binding(self.var, panel.span(), |it| {
                    local::vanishes_on_null_set(it, length, Vars::of(self.var))
                })
        })
    }

    /// A huge or tiny constant factor of the integrand, and the rest.
    fn extreme_factor(self, solver: &mut Solver) -> Option<(Value, Id)> {
        let graph = &mut solver.graph;
        let is_constant =
            |id| !graph.depends(id, self.var) && !matches!(graph.node(id), Node::Small(_));
        let (factor, rest) = match graph.node(self.body) {
            Node::Mul(c, rest) if is_constant(c) => (c, rest),
            Node::Mul(rest, c) if is_constant(c) => (c, rest),
            Node::Div(rest, c, origin) if is_constant(c) && origin != Origin::DERIVED => {
                (graph.div(Id::ONE, c, origin), rest)
            }
            _ => return None,
        };
        let factor = solver.evaluate_relative(factor);
        let size = factor.range.log2_magnitude();
        (size.is_finite() && size.abs() > LOG2_EXTREME).then_some((factor, rest))
    }

    /// The integrand with each hull of a and b as a plus a noise between 0 and b − a.
    fn without_hulls(self, solver: &mut Solver, panel: &Panel) -> Option<Self> {
        let ids = solver.graph.reach(&[self.body], |graph, id, binder| {
            binder.is_none() && graph.has(id, Traits::HULL)
        });
        let mut table = Table::new(ids);
        while let Some(id) = table.next() {
            let image = if let Node::Hull(a, b) = solver.graph.node(id) {
                let gap = solver.graph.sub(b, a);
                let gap = self
                    .with_body(gap)
                    .glance(solver, &panel.span())
                    .proved_range()?
                    .hull(&solver.int(0));
                let noise = solver.graph.noise(gap);
                solver.graph.add(table.image(a), noise)
            } else {
                solver.graph.rebuild(id, |_, operand, binder| {
                    binder.map_or(table.image(operand), |_| operand)
                })
            };
            table.push(image);
        }
        Some(self.with_body(table.image(self.body)))
    }

    /// The integral with each noise held at its midpoint, widened by all that the noise can change.
    fn with_noise(self, solver: &mut Solver, panel: &Panel) -> Option<Value> {
        if solver.graph.has(self.body, Traits::HULL) || solver.tolerance() == f64::INFINITY {
            return None;
        }
        let Split { steady, deviation } = solver.graph.split_off_noise(self.body)?;
        let deviation = solver.with_tolerance(f64::INFINITY, |solver| {
            solver.evaluate_on(deviation, self.var, &panel.span())
        });
        let status = deviation.status;
        (status.is_proved_or_assumed() && deviation.range.is_bounded()).then_some(())?;
        let deviation = panel.length() * deviation.range;
        let tolerance = solver.tolerance().max(deviation.log2_width() - 4.0);
        let sum = solver.with_tolerance(tolerance, |it| self.with_body(steady).piece(it, panel));
        let status = sum.status.and(status).and(Status::Tied);
        status.is_proved_or_assumed().then(|| Value { range: sum.range + deviation, status })
    }
}
