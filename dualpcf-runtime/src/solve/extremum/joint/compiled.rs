//! Functions compiled with their derivatives, and their values on a box and at a point.

use super::newton::Quadratic;
use super::relaxation::Linear;
use super::tape::{Decoration, Register, Slot, Tape};
use crate::graph::{Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use crate::solve::extremum::objective::Objective;
use std::ops::Index;

/// A stage of the tape. Each needs those before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Values,
    Gradients,
    Hessian,
}

/// One of the two sets of registers.
#[derive(Clone, Copy)]
pub(super) enum At {
    Cell,
    Point,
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
    registers: [Vec<Register>; 2],
}

impl Index<At> for Compiled {
    type Output = [Register];
    fn index(&self, at: At) -> &[Register] {
        &self.registers[at as usize]
    }
}

impl Compiled {
    /// Compiles `bodies` with their derivatives in `vars`, up to `order`.
    pub(super) fn new(
        solver: &mut Solver,
        objective: &Objective,
        bodies: &[Id],
        vars: &[Var],
        order: Order,
    ) -> Self {
        let (graph, mut slopes, mut bends) = (&mut solver.graph, Vec::new(), Vec::new());
        for &body in bodies {
            slopes.extend(vars.iter().map(|&var| graph.slope(body, var)));
        }
        for row in (0..vars.len()).filter(|_| order == Order::Hessian) {
            bends.extend(vars[..=row].iter().map(|&var| graph.slope(slopes[row], var)));
        }
        let mut tape = Tape::new(solver, objective);
        let [values, slopes, hessian] =
            [bodies, &slopes, &bends].map(|it| tape.add_stage(solver, it));
        let function = |((&body, value), gradient): ((&Id, Slot), &[Slot])| {
            let bits = vars.iter().map(|&var| u32::from(solver.graph.depends(body, var)));
            let support = bits.rfold(0, |higher, bit| higher << 1 | bit);
            Function { value, gradient: gradient.to_vec(), support }
        };
        let functions = bodies.iter().zip(values).zip(slopes.chunks(vars.len())).map(function);
        let registers = [tape.registers(), tape.registers()];
        Self { tape, functions: functions.collect(), hessian, registers }
    }

    /// Sets the variables, and runs the first stage.
    pub(super) fn evaluate<'a>(
        &mut self,
        solver: &mut Solver,
        at: At,
        ranges: impl IntoIterator<Item = &'a Interval>,
    ) {
        for (range, register) in ranges.into_iter().zip(&mut self.registers[at as usize]) {
            register.range = range.clone();
        }
        self.run(solver, at, Order::Values);
    }

    pub(super) fn run(&mut self, solver: &mut Solver, at: At, order: Order) {
        self.tape.run(order as usize, &mut self.registers[at as usize], solver);
    }

    /// The mean value form about the point, if the function is proved Lipschitz on the cell.
    pub(super) fn linear(&self, function: &Function) -> Option<Linear> {
        let bounded = |it: &Register| it.defined().filter(|range| range.is_bounded()).cloned();
        self[At::Cell][function.value].defined()?;
        let gradient = function.gradient.iter().map(|&slot| bounded(&self[At::Cell][slot]));
        let value = bounded(&self[At::Point][function.value])?;
        Some(Linear { value, gradient: gradient.collect::<Option<_>>()? })
    }

    /// Runs the stages for the first function's expansion about the point, if it is twice
    /// differentiable on the cell: its derivatives are single reals there, and bounded.
    pub(super) fn quadratic_on_cell(&mut self, solver: &mut Solver) -> Option<Quadratic> {
        let is_plain = |it: &Register| it.decoration == Decoration::Single && it.range.is_bounded();
        let are_plain = |it: &[Register], slots: &[Slot]| slots.iter().all(|&k| is_plain(&it[k]));
        if self.hessian.is_empty() || !are_plain(&self[At::Cell], &self.functions[0].gradient) {
            return None;
        }
        self.run(solver, At::Cell, Order::Hessian);
        self.run(solver, At::Point, Order::Gradients);
        let is_smooth = are_plain(&self[At::Cell], &self.hessian)
            && are_plain(&self[At::Point], &self.functions[0].gradient);
        is_smooth.then(|| self.quadratic(At::Cell))
    }

    /// The first function's gradient at the point, with its Hessian there or on the cell.
    pub(super) fn quadratic(&self, at: At) -> Quadratic {
        let ranges =
            |slots: &[Slot], at: At| slots.iter().map(|&it| self[at][it].range.clone()).collect();
        let gradient = ranges(&self.functions[0].gradient, At::Point);
        Quadratic { gradient, hessian: ranges(&self.hessian, at) }
    }
}
