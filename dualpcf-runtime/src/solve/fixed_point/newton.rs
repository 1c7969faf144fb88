//! An approximate fixed point of a system.

use super::map::Map;
use super::matrix::{Inverse, log2_norm};
use crate::graph::Traits;
use crate::number::Interval;
use crate::solve::evaluator::Solver;

/// The most steps that gain few digits, beyond one for each unknown.
const SLOW_STEPS: usize = 64;

/// A step that gains this many bits shows that the Jacobian need not be renewed.
const FAST: f64 = 20.0;

/// How often a step is halved in search of a smaller residual.
const HALVINGS: i32 = 32;

/// The best point that Newton's method finds from `x`.
pub(super) fn approximate(solver: &mut Solver, map: &Map, mut x: Vec<Interval>) -> Vec<Interval> {
    let precision = solver.precision();
    // At kinks full steps are policy iteration, which converges although the residual may rise.
    let has_kinks = solver.graph.has(map.list, Traits::PIECEWISE);
    let full_steps = if has_kinks { map.len() + 4 } else { 0 };
    let Some(mut residual) = map.residual(solver, &x) else { return x };
    let least = size(&residual) - 2.0 * f64::from(precision);
    let (mut inverse, mut slow_steps) = (None, 0);
    while slow_steps < SLOW_STEPS + 2 * map.len() && solver.graph.stopped().is_none() {
        let norm = size(&residual);
        if norm <= residual.iter().map(Interval::log2_width).fold(least, f64::max) {
            break;
        }
        let is_fresh = inverse.is_none();
        inverse = inverse.or_else(|| {
            let jacobian = map.jacobian(solver, &x)?;
            Inverse::new(&jacobian, precision, &solver.graph.clock)
        });
        let Some(step) = inverse.as_ref().and_then(|it| it.apply(&residual)) else { break };
        if log2_norm(&step) < log2_norm(&x) + 2.0 - f64::from(precision) {
            break;
        }
        let limit = if slow_steps < full_steps { f64::INFINITY } else { norm };
        let damped = (0..HALVINGS).find_map(|halvings| {
            let moved =
                |(x, step): (&Interval, &Interval)| (x - &step.scale2(-halvings)).midpoint();
            let next: Vec<_> = x.iter().zip(&step).map(moved).collect();
            map.residual(solver, &next).filter(|it| size(it) < limit).map(|it| (next, it))
        });
        match damped {
            Some(next) => (x, residual) = next,
            None if is_fresh => break,
            None => {}
        }
        if size(&residual) > norm - FAST {
            (inverse, slow_steps) = (None, slow_steps + 1);
        }
    }
    x
}

/// log₂ of the norm of a residual's midpoint.
fn size(residual: &[Interval]) -> f64 {
    log2_norm(&residual.iter().map(Interval::midpoint).collect::<Vec<_>>())
}
