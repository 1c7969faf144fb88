//! Functions compiled with their derivatives, and their values on a box and at a point.

use super::relaxation::Linear;
use super::tape::{Register, Slot, Tape};
use crate::graph::Id;
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use crate::solve::extremum::objective::Objective;

/// A stage of the tape. Each needs those before it.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Values,
    Gradients,
    Hessian,
}

#[derive(Clone)]
pub(super) struct Function {
    pub(super) value: Slot,
    pub(super) gradient: Vec<Slot>,
    /// A bit for each variable that it depends on.
    pub(super) support: u32,
}

#[derive(Clone)]
pub(super) struct Compiled {
    pub(super) tape: Tape,
    pub(super) functions: Vec<Function>,
    /// That of the first function, by rows of the lower triangle; empty if it was not asked for.
    pub(super) hessian: Vec<Slot>,
    /// Where each stage starts, and the last ends.
    pub(super) stages: [usize; 4],
}

impl Compiled {
    /// Compiles `bodies` with their derivatives in the first `count` variables, up to `order`.
    pub(super) fn new(
        solver: &mut Solver,
        objective: &Objective,
        bodies: &[Id],
        count: usize,
        order: Order,
    ) -> Self {
        let (mut tape, vars) = (Tape::new(solver, objective), &objective.vars[..count]);
        let mut stages = [0; 4];
        let values: Vec<_> = bodies.iter().map(|&body| tape.compile(solver, body)).collect();
        stages[1] = tape.steps.len();
        let mut functions = Vec::new();
        for (&body, value) in bodies.iter().zip(values) {
            let mut function = Function { value, gradient: Vec::new(), support: 0 };
            for (axis, &var) in vars.iter().enumerate() {
                let slope = solver.graph.slope(body, var);
                function.gradient.push(tape.compile(solver, slope));
                function.support |= u32::from(solver.graph.depends(body, var)) << axis;
            }
            functions.push(function);
        }
        stages[2] = tape.steps.len();
        let mut hessian = Vec::new();
        for row in (0..count).filter(|_| matches!(order, Order::Hessian)) {
            let slope = solver.graph.slope(bodies[0], vars[row]);
            for &var in &vars[..=row] {
                let bend = solver.graph.slope(slope, var);
                hessian.push(tape.compile(solver, bend));
            }
        }
        stages[3] = tape.steps.len();
        Self { tape, functions, hessian, stages }
    }

    pub(super) fn registers(&self) -> Vec<Register> {
        self.tape.initial.clone()
    }

    /// Sets the variables, and runs the first stage.
    pub(super) fn evaluate<'a>(
        &self,
        registers: &mut [Register],
        cell: impl IntoIterator<Item = &'a Interval>,
        solver: Option<&mut Solver>,
    ) {
        for (range, register) in cell.into_iter().zip(&mut *registers) {
            register.range = range.clone();
        }
        self.differentiate(registers, Order::Values, solver);
    }

    /// Runs a further stage.
    pub(super) fn differentiate(
        &self,
        registers: &mut [Register],
        order: Order,
        solver: Option<&mut Solver>,
    ) {
        let stage = order as usize;
        self.tape.forward(self.stages[stage]..self.stages[stage + 1], registers, solver);
    }
}

impl Function {
    /// The gradient on a box, if the function is proved Lipschitz there.
    pub(super) fn gradient_in(&self, on_cell: &[Register]) -> Option<Vec<Interval>> {
        on_cell[self.value].defined()?;
        self.gradient.iter().map(|&slot| on_cell[slot].defined().cloned()).collect()
    }

    /// The mean value form about a point of a box, if it is bounded.
    pub(super) fn linear(&self, on_cell: &[Register], at_point: &[Register]) -> Option<Linear> {
        let (value, gradient) = (at_point[self.value].defined()?, self.gradient_in(on_cell)?);
        let is_bounded = value.is_bounded() && gradient.iter().all(Interval::is_bounded);
        is_bounded.then(|| Linear { value: value.clone(), gradient })
    }
}
