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
const HALVINGS: i32 = 12;

/// How many plain iterations follow where Newton's method is stuck, and how often.
const RELAXATIONS: usize = 32;
const RESTARTS: u32 = 4;

/// The best point that Newton's method finds from `x`.
pub(super) fn approximate(solver: &mut Solver, map: &Map, mut x: Vec<Interval>) -> Vec<Interval> {
    let precision = solver.precision();
    // At kinks full steps are policy iteration, which converges although the residual may rise.
    let has_kinks = solver.graph.has(map.list, Traits::PIECEWISE);
    let full_steps = if has_kinks { map.len() + 4 } else { 0 };
    let Some(mut residual) = map.residual(solver, &x) else { return x };
    let least = size(&residual) - 2.0 * f64::from(precision);
    let (mut inverse, mut slow_steps, mut restarts) = (None, 0, 0);
    while slow_steps < SLOW_STEPS + 2 * map.len() && solver.graph.stopped().is_none() {
        let norm = size(&residual);
        if norm <= residual.iter().map(Interval::log2_width).fold(least, f64::max) {
            break;
        }
        inverse = inverse.or_else(|| {
            let jacobian = map.jacobian(solver, &x)?;
            Inverse::new(&jacobian, precision, &solver.graph.clock)
        });
        let step = inverse.as_ref().and_then(|inverse| inverse.apply(&residual));
        let rounding = log2_norm(&x) + 2.0 - f64::from(precision);
        if step.as_ref().is_some_and(|step| log2_norm(step) < rounding) {
            break;
        }
        let limit = if slow_steps < full_steps { f64::INFINITY } else { norm };
        let next = step.and_then(|step| damped(solver, map, &x, &step, limit)).or_else(|| {
            restarts += 1;
            (restarts <= RESTARTS).then(|| relaxed(solver, map, x.clone()))?
        });
        let Some(next) = next else { break };
        (x, residual) = next;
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

/// A point and its residual.
type Iterate = (Vec<Interval>, Vec<Interval>);

fn moved(x: &[Interval], step: &[Interval], halvings: i32) -> Vec<Interval> {
    x.iter().zip(step).map(|(x, step)| (x - &step.scale2(-halvings)).midpoint()).collect()
}

fn damped(
    solver: &mut Solver,
    map: &Map,
    x: &[Interval],
    step: &[Interval],
    limit: f64,
) -> Option<Iterate> {
    (0..HALVINGS).find_map(|halvings| {
        let next = moved(x, step, halvings);
        let residual = map.residual(solver, &next).filter(|residual| size(residual) < limit)?;
        Some((next, residual))
    })
}

/// The Krasnosel'skii iteration x ← (x + G(x))/2.
fn relaxed(solver: &mut Solver, map: &Map, mut x: Vec<Interval>) -> Option<Iterate> {
    for _ in 0..RELAXATIONS {
        x = moved(&x, &map.residual(solver, &x)?, 1);
    }
    let residual = map.residual(solver, &x)?;
    Some((x, residual))
}
