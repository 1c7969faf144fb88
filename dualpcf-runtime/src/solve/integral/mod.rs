//! Integrals. The range is cut at kinks (`mesh`), singular ends are taken apart (`ends`), and what
//! is left goes to quadrature (`piece`).

mod apex;
mod bisection;
mod ends;
mod family;
mod inversion;
mod mesh;
mod panel;
mod piece;
mod signs;
mod sines;
mod smooth;
mod zero;

pub(super) use ends::{NearZero, dominated};
pub(super) use family::integrate_family;
pub(super) use smooth::{opaque_slope, reordered, smooth_integral};

use crate::error::Shortfall;
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::quadrature::Constant;
use crate::solve::evaluator::{Solver, Status, Value};
use panel::{Limit, Panel};

/// A limit is thin if its width is this far below both the range's length and its own size.
const LOG2_THIN: (f64, f64) = (-24.0, -40.0);
/// How finely, relative to its length, the size of a singular integrand on a span is bounded.
const LOG2_MASS: f64 = -4.0;

/// A function to be integrated.
#[derive(Clone, Copy)]
struct Integrand {
    var: Var,
    body: Id,
    /// log₂ of the length of its whole range.
    scale: f64,
    /// How often the range has been taken apart at a singular point on the way here.
    depth: u32,
}

/// The value of an integral node.
pub(super) fn integral(solver: &mut Solver, var: Var, [from, to]: [Id; 2], body: Id) -> Value {
    let (start, end) = (solver.evaluate(from), solver.evaluate(to));
    let status = start.status.and(end.status);
    let (start, end) = (start.range, end.range);
    let span = start.hull(&end);
    let integrand = Integrand { var, body, scale: span.log2_width(), depth: 0 };
    if !span.is_bounded() {
        let cause = solver.hints.cause.unwrap_or(Shortfall::OutOfRange);
        return solver.unbounded(status.and(Status::Doubtful(cause)));
    }
    let is_ordered = start.lt(&end) || end.lt(&start);
    let mut is_bounded = false;
    if !is_ordered || solver.tolerance() == f64::INFINITY {
        let height = solver.evaluate_on(body, var, &span);
        is_bounded = height.range.is_bounded();
        if !is_ordered || height.status.is_proved() && is_bounded {
            return integrand.within(solver, &span, &(&end - &start), height).and(status);
        }
    }
    let is_forwards = start.lt(&end);
    let mut limits = [(start, from), (end, to)].map(|(value, id)| Limit {
        node: Some(id),
        ..Limit::new(Constant { value, exact: solver.graph.exact(id) })
    });
    if !is_forwards {
        limits.reverse();
    }
    let mut sum = Value { range: solver.int(0), status };
    for (limit, inner) in limits.iter_mut().zip([Interval::upper, Interval::lower]) {
        let value = limit.value();
        let thin = (integrand.scale + LOG2_THIN.0).min(value.log2_magnitude() + LOG2_THIN.1);
        if value.log2_width() > thin && limit.at.exact.is_none() {
            // A wide limit is replaced by its inner end, and what lies beyond is bounded.
            let height = integrand.across(solver, value, |solver| solver.evaluate(body));
            let reach = value.width().hull(&solver.int(0));
            sum = sum.plus(&integrand.within(solver, value, &reach, height));
            *limit = Limit::within(inner(value));
        }
    }
    let [from, to] = limits;
    let mut whole = integrand.whole(solver, Panel::new(from, to), is_bounded);
    if !whole.status.is_proved()
        && !whole.range.is_bounded()
        && integrand.is_defined_on(solver, &span)
    {
        whole.status = Status::Tied;
    }
    let Value { range, status } = sum.plus(&whole);
    Value { range: if is_forwards { range } else { -range }, status }
}

impl Integrand {
    fn with_body(self, body: Id) -> Self {
        Self { body, ..self }
    }

    /// Runs `work` with the variable on `span`, and inner binders solved no finer than that warrants.
    fn across<T>(
        self,
        solver: &mut Solver,
        span: &Interval,
        work: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        let fraction = span.log2_width() - self.scale;
        let tolerance = (solver.tolerance() - self.scale - 4.0).max(fraction - 8.0);
        solver.with_tolerance(tolerance, |solver| solver.with_binding(self.var, span.clone(), work))
    }

    /// The integral between two points of `span` that are `length` apart, where the integrand has
    /// this `height`. It is in `length` · `height`, and no greater than ∫ |f| over the span.
    fn within(
        self,
        solver: &mut Solver,
        span: &Interval,
        length: &Interval,
        height: Value,
    ) -> Value {
        let status = if span.is_point() { Status::Sure } else { height.status.uncertain() };
        let range = length * height.range;
        if matches!(status, Status::Doubtful(_)) && self.depth == 0 {
            let size = Self { body: solver.graph.abs(self.body), scale: span.log2_width(), ..self };
            let panel = Panel::new(Limit::within(span.lower()), Limit::within(span.upper()));
            let tolerance = solver.tolerance().max(size.scale + LOG2_MASS);
            let mass =
                solver.with_tolerance(tolerance, |solver| size.at_singular_limits(solver, &panel));
            if let Some(Value { range: mass, status }) =
                mass.filter(|mass| mass.status.is_proved_or_assumed())
            {
                return Value {
                    range: range.intersect(&mass.symmetric()).unwrap_or(range),
                    status,
                };
            }
        }
        Value { range, status }
    }

    /// Whether it is explicit and defined all over `span`. It is then bounded there for each value of
    /// its parameters, and has an integral, though their ranges may leave that without a bound.
    fn is_defined_on(self, solver: &mut Solver, span: &Interval) -> bool {
        !solver.graph.has(self.body, Traits::HEAVY | Traits::UNKNOWN | Traits::NOISE)
            && solver.evaluate_on(self.body, self.var, span).status.is_proved()
    }

    /// No switch has a sign at a limit where it is undefined, so such an end goes first, unless
    /// the integrand is known to be bounded and no more is asked.
    fn whole(self, solver: &mut Solver, panel: Panel, is_bounded: bool) -> Value {
        let has_kinks = solver.graph.has(self.body, Traits::PIECEWISE | Traits::JUMP);
        let plain = is_bounded.then(|| self.over(solver, panel.clone()));
        let sum = plain.clone().filter(|sum| sum.status.is_proved());
        let sum = sum.or_else(|| has_kinks.then(|| self.at_singular_limits(solver, &panel))?);
        sum.or(plain).unwrap_or_else(|| self.over(solver, panel))
    }
}
