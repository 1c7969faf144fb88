//! Branch and prune with Krawczyk's operator, for a small system that may have several fixed points.

use super::map::Map;
use super::matrix::{log2_norm, preconditioned, times};
use super::solutions::{Cell, intersection, log2_diameter};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status};
use std::collections::VecDeque;

/// How many boxes one search examines.
const BOXES: usize = 1 << 12;

/// Boxes that hold every fixed point in the bounded `cells`.
pub(super) fn prune(solver: &mut Solver, map: &Map, cells: Vec<Cell>) -> Vec<Cell> {
    let precision = solver.precision();
    let rounded = |cell: Cell| cell.iter().map(|side| side.rounded(precision)).collect();
    let mut pending: VecDeque<Cell> = cells.into_iter().map(rounded).collect();
    let (mut kept, mut examined) = (Vec::new(), 0);
    while examined < BOXES
        && solver.graph.stopped().is_none()
        && let Some(cell) = pending.pop_front()
    {
        examined += 1;
        let Some((next, blur)) = contracted(solver, map, &cell) else { continue };
        let (before, diameter) = (log2_diameter(&cell), log2_diameter(&next));
        let rounding = log2_norm(&next).max(0.0) + 4.0 - f64::from(precision);
        let widest = next.iter().position(|side| side.log2_width() == diameter).unwrap_or(0);
        if diameter <= rounding.max(blur + 2.0) {
            kept.push(next);
        } else if diameter < before - 1.0 {
            pending.push_front(next);
        } else if let Some(halves) = solver.halves(&next[widest], 0.0) {
            pending.extend(halves.map(|half| {
                let mut part = next.clone();
                part[widest] = half;
                part
            }));
        } else {
            kept.push(next);
        }
    }
    kept.extend(pending);
    kept
}

/// The part of a box that may hold fixed points, and log₂ of a width that no box gets below.
fn contracted(solver: &mut Solver, map: &Map, cell: &[Interval]) -> Option<(Cell, f64)> {
    let image = map.image(solver, cell).into_iter();
    let image = image.map(|it| (!matches!(it.status, Status::Undefined(_))).then_some(it.range));
    let cell = intersection(cell, &image.collect::<Option<Cell>>()?)?;
    match krawczyk(solver, map, &cell) {
        Some((image, blur)) => Some((intersection(&cell, &image)?, blur)),
        None => Some((cell, f64::NEG_INFINITY)),
    }
}

/// By the mean value theorem a zero of F in X lies in m − C·F(m) + (I − C·∂F(X))·(X − m).
fn krawczyk(solver: &mut Solver, map: &Map, cell: &[Interval]) -> Option<(Cell, f64)> {
    let centre: Cell = cell.iter().map(Interval::midpoint).collect();
    let (jacobian, residual) = (map.jacobian(solver, cell)?, map.residual(solver, &centre)?);
    let (inverse, mut excess) = preconditioned(&jacobian, solver.precision(), &solver.graph.clock)?;
    let offsets: Cell = cell.iter().zip(&centre).map(|(side, centre)| side - centre).collect();
    let (mut image, mut blur) = (Vec::new(), f64::NEG_INFINITY);
    for (index, (row, excess)) in inverse.iter().zip(&mut excess).enumerate() {
        excess[index].1 = &excess[index].1 - &solver.int(1);
        let step = times(row, &residual);
        blur = blur.max(step.log2_width());
        image.push(&centre[index] - &step - times(excess, &offsets));
    }
    // Where the Jacobian is nearly singular, a wide step says nothing of the fixed points.
    let is_near = log2_diameter(&image) < log2_diameter(cell).max(blur) + 1.0
        && excess.iter().flatten().all(|(_, entry)| entry.log2_magnitude() < -1.0);
    Some((image, if is_near { blur } else { f64::NEG_INFINITY }))
}
