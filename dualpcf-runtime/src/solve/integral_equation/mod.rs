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
use model::{Equations, Failure, Model};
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
    equations: FxHashMap<(Var, Id), Option<Arc<Equations>>>,
    outcomes: FxHashMap<(Var, Id), Vec<Outcome>>,
}

/// One of the functions that some equations define.
struct Function {
    key: (Var, Id),
    index: usize,
    equations: Arc<Equations>,
    is_derivative: bool,
}

impl Function {
    /// The function that an unknown is, and its argument.
    fn of(solver: &mut Solver, id: Id) -> Result<(Self, Id), Failure> {
        let (own, index, at) = solver.graph.recursive(id);
        let (key @ (var, list), is_derivative) =
            ((own.var, own.list), own.origin == Origin::DERIVED);
        let known = solver.cache::<Known>().equations.get(&key).cloned();
        let equations =
            known.unwrap_or_else(|| Equations::new(&mut solver.graph, var, list).map(Arc::new));
        if solver.graph.stopped().is_none() {
            solver.cache::<Known>().equations.insert(key, equations.clone());
        }
        Ok((Self { key, index, equations: equations.ok_or(Failure::UNSUITED)?, is_derivative }, at))
    }

    /// The domain beyond which the function is just its equation's value. A derivative has none,
    /// since its equation holds only where that is proved analytic.
    fn fixed_domain(&self, solver: &mut Solver) -> Option<Interval> {
        (!self.is_derivative).then(|| self.equations.arguments.fixed_domain(solver))?
    }

    /// A model on a domain that holds `wanted`.
    fn model(&self, solver: &mut Solver, wanted: &Interval) -> Result<Arc<Model>, Failure> {
        let finest = solver.effort().tolerance.min(-TOLERANCE_STEP);
        let excess = ((finest - solver.tolerance()) / TOLERANCE_STEP - 0.5).ceil().max(0.0);
        let tolerance = finest - GUARD_BITS - excess * TOLERANCE_STEP;
        solver.with_tolerance(tolerance, |solver| {
            let setting = Setting::of(solver, solver.graph.free(self.key.1).without(self.key.0));
            let find = |solver: &mut Solver, suits: &dyn Fn(&Outcome) -> bool| {
                let mut outcomes = solver.cache::<Known>().outcomes.get(&self.key)?.iter().rev();
                let serves = |(own, _, outcome): &Outcome| match outcome {
                    Err(Failure { is_final: true, .. }) => own.has_parameters_of(&setting),
                    _ => own.serves(&setting),
                };
                Some(outcomes.find(|it| serves(it) && suits(it))?.2.clone())
            };
            if let Some(model) = find(solver, &|(_, span, it)| it.is_ok() && span.contains(wanted))
            {
                return model;
            }
            let span = self.equations.arguments.domain(solver, wanted).ok_or(Failure::UNSUITED)?;
            if let Some(failure) = find(solver, &|(_, own, _)| own.same(&span)) {
                return failure;
            }
            let outcome = self.solve(solver, &span).map(Arc::new);
            if solver.graph.stopped().is_none() {
                let outcomes = solver.cache::<Known>().outcomes.entry(self.key).or_default();
                outcomes.drain(..outcomes.len().saturating_sub(KEPT - 1));
                outcomes.push((setting, span, outcome.clone()));
            }
            outcome
        })
    }

    fn solve(&self, solver: &mut Solver, span: &Interval) -> Result<Model, Failure> {
        let (equations, mut known) = (&self.equations, Vec::new());
        for (place, &id) in (equations.len()..).zip(&equations.known) {
            let wanted = equations.arguments.of(solver, place, span).ok_or(Failure::UNSUITED)?;
            let (function, _) = Self::of(solver, id)?;
            // Its model is made for the tolerance of this round, and so is shared.
            let model = solver.with_tolerance(solver.tolerance() + GUARD_BITS, |solver| {
                crate::stack::deeper(|| function.model(solver, &wanted))
            })?;
            known.push(model[function.index].clone());
        }
        equations.solve(solver, span, &known)
    }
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

/// Whether a function is taken at a point where its equations need no other value.
fn is_initial(solver: &mut Solver, id: Id) -> bool {
    Function::of(solver, id)
        .is_ok_and(|(it, at)| it.equations.initial_values(solver, at, false).is_some())
}

/// The value of a function that solves an integral equation.
pub(super) fn value(solver: &mut Solver, id: Id) -> Value {
    let value = Function::of(solver, id).and_then(|(function, at)| {
        let Value { range: at, status } = solver.evaluate(at);
        if !status.exists() {
            return Ok(solver.unbounded(status));
        } else if let Some(domain) = function.fixed_domain(solver)
            && !domain.contains(&at)
        {
            function.model(solver, &domain)?;
            let value = extended(solver, id, &domain).ok_or(Failure::UNSUITED)?;
            return Ok(solver.evaluate(value).and(status));
        }
        let model = function.model(solver, &at)?;
        let (polynomial, error) = &model[function.index];
        Ok(Value { range: polynomial.range(&at) + error.symmetric(), status })
    });
    value.unwrap_or_else(|Failure { why, may_unfold, .. }| {
        solver.hints.unsolved_equation |= may_unfold || is_initial(solver, id);
        solver.doubtful(solver.graph.stopped().unwrap_or(why))
    })
}

/// Under an integral the function is a polynomial and some noise.
pub(super) fn smooth(solver: &mut Solver, id: Id, region: &mut Region) -> Smoothed {
    let (function, at) = Function::of(solver, id).map_err(|_| Obstacle::Rough)?;
    let at = local::smooth(solver, at, region)?;
    if !region.integrand {
        return Ok(solver.graph.rebuild(id, |_, own, binder| binder.map_or(at, |_| own)));
    } else if solver.graph.free(function.key.1).without(function.key.0).meets(region.moving) {
        return Err(Obstacle::Rough);
    }
    let mut span = solver.evaluate(at).existing().ok_or(Obstacle::Rough)?;
    if let Some(domain) = function.fixed_domain(solver) {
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
    let model = function.model(solver, &span).map_err(|_| Obstacle::Rough)?;
    powers::node(&mut solver.graph, &model[function.index], at, &span).ok_or(Obstacle::Rough)
}
