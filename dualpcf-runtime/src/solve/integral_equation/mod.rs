//! Integral equations y = G[y] that are not initial value problems.
//!
//! Collocation gives polynomials p. Bounds in the complex plane bound p − G[p] to many digits, and
//! bounds on G′ over cells, which need few, turn that into a bound on y − p.

mod analytic;
mod arguments;
mod chebyshev;
mod collocation;
mod diagonal;
mod linearisation;
mod model;
mod operator;
mod powers;
mod stability;
mod start;
mod walk;

use crate::graph::{Id, Origin, Var};
use crate::number::Interval;
use crate::solve::evaluator::{
    Obstacle, Region, Setting, Side, Smoothed, Solver, Value, tightened,
};
use crate::solve::local;
use model::{Failure, Model, Problem};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Residuals are sought this many bits below the tolerance, in steps of the next, so that one
/// solution serves nearly equal demands.
const GUARD_BITS: f64 = 8.0;
const TOLERANCE_STEP: f64 = 12.0;

/// How many outcomes are kept for one set of equations.
const KEPT: usize = 8;

/// A model on a domain, or why there is none.
type Outcome = (Setting, Interval, Result<Arc<Model>, Failure>);

/// Each set of equations, and its latest outcomes.
#[derive(Clone, Default)]
struct Known {
    problems: FxHashMap<(Var, Id), Option<Arc<Problem>>>,
    outcomes: FxHashMap<(Var, Id), Vec<Outcome>>,
}

/// The equations of the unknown function `id`.
fn problem(solver: &mut Solver, id: Id) -> Result<Arc<Problem>, Failure> {
    let (equations, ..) = solver.graph.recursive(id);
    let key @ (x, list) = (equations.var, equations.list);
    let known = solver.cache::<Known>().problems.get(&key).cloned();
    let problem = known.unwrap_or_else(|| Problem::new(&mut solver.graph, x, list).map(Arc::new));
    if solver.graph.stopped().is_none() {
        solver.cache::<Known>().problems.insert(key, problem.clone());
    }
    problem.ok_or(Failure::UNSUITED)
}

/// A model on a domain that holds `wanted`.
fn model(solver: &mut Solver, problem: &Problem, wanted: &Interval) -> Result<Arc<Model>, Failure> {
    let finest = solver.effort().tolerance.min(-TOLERANCE_STEP);
    let excess = ((finest - solver.tolerance()) / TOLERANCE_STEP - 0.5).ceil().max(0.0);
    let (tolerance, key) = (finest - excess * TOLERANCE_STEP, (problem.x, problem.list));
    let setting = Setting::of(solver, solver.graph.free(problem.list).without(problem.x));
    let setting = Setting { tolerance, ..setting };
    let find = |solver: &mut Solver, suits: &dyn Fn(&Outcome) -> bool| {
        let mut outcomes = solver.cache::<Known>().outcomes.get(&key)?.iter().rev();
        let serves = |(own, _, outcome): &Outcome| match outcome {
            Err(Failure { is_final: true, .. }) => own.has_parameters_of(&setting),
            _ => own.serves(&setting),
        };
        Some(outcomes.find(|it| serves(it) && suits(it))?.2.clone())
    };
    if let Some(model) = find(solver, &|(_, span, it)| it.is_ok() && span.contains(wanted)) {
        return model;
    }
    solver.with_tolerance(tolerance - GUARD_BITS, |solver| {
        let span = problem.arguments.domain(solver, wanted).ok_or(Failure::UNSUITED)?;
        if let Some(failure) = find(solver, &|(_, own, _)| own.same(&span)) {
            return failure;
        }
        let outcome = solve(solver, problem, &span).map(Arc::new);
        if solver.graph.stopped().is_none() {
            let outcomes = solver.cache::<Known>().outcomes.entry(key).or_default();
            outcomes.drain(..outcomes.len().saturating_sub(KEPT - 1));
            outcomes.push((setting.clone(), span, outcome.clone()));
        }
        outcome
    })
}

/// Solves the other equations that these call, and then these.
fn solve(solver: &mut Solver, own: &Problem, span: &Interval) -> Result<Model, Failure> {
    let mut known = Vec::new();
    for (place, &id) in (own.len()..).zip(&own.known) {
        let wanted = own.arguments.of(solver, place, span).ok_or(Failure::UNSUITED)?;
        let other = problem(solver, id)?;
        // Its model is made for the tolerance of this round, and so is shared.
        let model = solver.with_tolerance(solver.tolerance() + GUARD_BITS, |solver| {
            crate::stack::deeper(|| model(solver, &other, &wanted))
        })?;
        known.push(model[solver.graph.recursive(id).1].clone());
    }
    own.solve(solver, span, &known)
}

/// The domain beyond which a function is just its equation's value. A derivative has none, since its
/// equation holds only where that is proved analytic.
fn fixed_domain(solver: &mut Solver, problem: &Problem, id: Id) -> Option<Interval> {
    (solver.graph.node(id).origin() != Some(Origin::DERIVED)).then_some(())?;
    problem.arguments.fixed_domain(solver)
}

/// A function at a point outside its fixed domain is its equation's value there.
fn extended(solver: &mut Solver, id: Id, domain: &Interval) -> Option<Id> {
    let [lo, hi] = local::exact_ends(solver, domain).ok()?;
    // The arguments are inside the domain, although their enclosures may not be.
    Some(solver.graph.by_its_equation(id, |graph, at| {
        let capped = graph.min(at, hi);
        graph.max(capped, lo)
    }))
}

/// The value of a function that solves an integral equation.
pub(super) fn value(solver: &mut Solver, id: Id) -> Value {
    let (_, index, argument) = solver.graph.recursive(id);
    let Value { range: at, status } = solver.evaluate(argument);
    let value = problem(solver, id).and_then(|problem| {
        if !status.is_proved_or_assumed() {
            return Ok(solver.unbounded(status));
        } else if let Some(domain) = fixed_domain(solver, &problem, id)
            && !domain.contains(&at)
        {
            model(solver, &problem, &domain)?;
            let value = extended(solver, id, &domain).ok_or(Failure::UNSUITED)?;
            return Ok(solver.evaluate(value).and(status));
        }
        let (polynomial, error) = &model(solver, &problem, &at)?[index];
        Ok(Value { range: polynomial.range(&at) + error.symmetric(), status })
    });
    value.unwrap_or_else(|Failure { why, may_unfold, .. }| {
        // One unfolding gives the value at a point where the equations need no other.
        solver.hints.unsolved_equation |= may_unfold
            || problem(solver, id)
                .is_ok_and(|it| it.initial_values(solver, argument, false).is_some());
        solver.doubtful(solver.graph.stopped().unwrap_or(why))
    })
}

/// Under an integral the function is a polynomial and some noise.
pub(super) fn smooth(solver: &mut Solver, id: Id, region: &mut Region) -> Smoothed {
    let (equations, index, at) = solver.graph.recursive(id);
    let problem = problem(solver, id).map_err(|_| Obstacle::Rough)?;
    let at = local::smooth(solver, at, region)?;
    if !region.integrand {
        return Ok(equations.unknown(&mut solver.graph, index, at));
    } else if equations.free(&solver.graph).meets(region.moving) {
        return Err(Obstacle::Rough);
    }
    let mut span = solver.evaluate(at).proved_range().ok_or(Obstacle::Rough)?;
    if let Some(domain) = fixed_domain(solver, &problem, id) {
        let [lo, hi] = local::exact_ends(solver, &domain)?;
        for (a, b) in [(lo, at), (at, hi)] {
            let excess = solver.graph.sub(a, b);
            let range = solver.evaluate(excess).range;
            let is_inside = range.is_nonpositive()
                || !range.is_nonnegative()
                    && matches!(local::side(solver, excess, region)?, Side::Below);
            if !is_inside {
                let value = extended(solver, id, &domain).ok_or(Obstacle::Rough)?;
                return local::smooth(solver, value, region);
            }
        }
        span = tightened(&domain, &span);
    }
    let model = model(solver, &problem, &span).map_err(|_| Obstacle::Rough)?;
    powers::node(&mut solver.graph, &model[index], at, &span).ok_or(Obstacle::Rough)
}
