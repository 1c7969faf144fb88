//! Taylor series of a solution, as its time and its parameters move.

use super::expansion::{Expansion, Flow};
use super::field::Field;
use super::solution::Solution;
use super::transport::transported;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Motion, Solver};

/// The series of a component when the time moves as `time`, if it is proved smooth there.
pub(in crate::solve) fn solution_series(
    solver: &mut Solver,
    index: u32,
    state: u32,
    time: &Series,
    motion: &Motion,
) -> Option<Series> {
    let (state, times, len) = (state as usize, time.coefficient(0), time.len());
    let states = Solution::new(solver, index).states_on(&times)?;
    let moving = motion.iter().map(|(var, _)| *var).collect();
    if solver.graph.system_free(index).meets(moving) {
        let sets = transported(solver, index, motion, time)?;
        let boxes = std::iter::once(&states).chain(sets.iter().map(|set| &set.hull));
        return Some(Series::new(boxes.map(|all| all[state].clone()).collect(), len));
    }
    let field = Field::on(solver, &solver.graph.system(index), &times, &states)?;
    // The time is expanded at its own speed, which keeps the coefficients within range.
    let speed = Some(time.coefficient(1).log2_magnitude()).filter(|speed| speed.is_finite());
    let (scale, precision) = (speed.map_or(0, |speed| speed as i32), times.precision());
    let stride = Interval::pow2(scale.into(), precision);
    let flow = Flow { field: &field, time: &times, stride: &stride, len: len + 1 };
    let mut expansion = Expansion::<Interval>::default();
    expansion.start(solver, flow, precision, states.chunks(1))?;
    expansion.flow_to(solver, &field, len.max(3) - 1)?;
    let inner = time.scale(&Interval::pow2((-scale).into(), precision));
    let outer = Series::new(std::mem::take(&mut expansion.jets[state]), len);
    expansion.is_bounded(&field).then(|| outer.compose(&inner))
}
