//! The loop that owns precision, tolerance, depth of unfolding and the deadline.

mod accuracy;
mod discrete;
mod program;
mod schedule;
mod unfolding;

pub(crate) use accuracy::Accuracy;
pub(crate) use discrete::{boolean, natural};

use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Shortfall};
use crate::graph::{Graph, Traits};
use crate::number::{HARDWARE, Interval};
use crate::solve::{Solver, Status, Value};
use crate::stage::{Arguments, Refusal, Staged, stage};
use crate::term::{Number, Untyped};
use program::{Program, narrow};
use rug::Float;
use schedule::{Round, Schedule};

/// A kept graph is staged anew once its solvers have added this many nodes to it.
const LITTER: usize = 1 << 18;

/// Bounds on a real; they may be infinite, and are never NaN.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) lo: Float,
    pub(crate) hi: Float,
    /// `None` exactly when the accuracy was met.
    pub(crate) shortfall: Option<Shortfall>,
}

/// Evaluates a real-valued term of some real parameters, keeping what one call can use of another.
#[derive(Clone)]
pub(crate) struct Engine {
    term: Untyped,
    /// How many parameters stay variables of the graph. That is none where the unfolding of a
    /// recursion turns out to depend on them; the term is then staged for each call.
    variables: usize,
    arity: usize,
    program: Option<Box<Program>>,
}

impl Engine {
    /// An engine for `term`, which takes `arity` reals one after another.
    pub(crate) fn new(term: &Untyped, arity: usize) -> Self {
        Self { term: term.clone(), variables: arity, arity, program: None }
    }

    /// Encloses the term's value at `arguments`.
    pub(crate) fn enclose(
        &mut self,
        arguments: &[Number],
        accuracy: Accuracy,
        clock: &Clock,
    ) -> Result<Answer, Error> {
        if let Some(error) = self.term.invalid() {
            return Err(error.clone());
        }
        let is_spent = |program: &mut Box<Program>| {
            program.staged.cut
                || self.variables != self.arity
                || program.solver.graph.len() > program.operations + LITTER
        };
        self.program.take_if(is_spent);
        let mut best = None;
        let shortfall = self.refine(arguments, accuracy, clock, &mut best)?;
        let range = best.unwrap_or_else(|| Interval::entire(HARDWARE));
        let shortfall = shortfall.filter(|_| !accuracy.is_met(&range));
        let (lo, hi) = range.to_floats();
        Ok(Answer { lo, hi, shortfall })
    }

    /// Narrows `best` until it is accurate, or says why it is not.
    fn refine(
        &mut self,
        arguments: &[Number],
        accuracy: Accuracy,
        clock: &Clock,
        best: &mut Option<Interval>,
    ) -> Result<Option<Shortfall>, Error> {
        let mut schedule = Schedule::new(accuracy.bits());
        let mut unfolded = None;
        loop {
            if self.program.as_ref().is_none_or(|program| {
                program.staged.imprecise
                    || program.staged.cut && unfolded != Some(schedule.unfolding.fuel.depth)
            }) {
                match self.stage(arguments, &mut schedule, clock) {
                    Ok(()) => unfolded = Some(schedule.unfolding.fuel.depth),
                    Err(Refusal::Stopped(why)) => return Ok(Some(why)),
                    Err(Refusal::Error(error))
                        if error.kind() != ErrorKind::Limit
                            || !best.as_ref().is_some_and(Interval::is_bounded) =>
                    {
                        return Err(*error);
                    }
                    Err(_) => return Ok(Some(Shortfall::Recursion)),
                }
            }
            let Some(program) = &mut self.program else { continue };
            let Value { range, status } =
                program.evaluate(&arguments[..self.variables], schedule.effort, clock);
            if let Status::Undefined(id) = status {
                return Err(program.solver.error(id));
            }
            let before = best.as_ref().map_or(f64::INFINITY, Interval::log2_width);
            let earlier = best.clone();
            if status.exists() {
                narrow(best, range);
            }
            // An argument that was taken to be on the edge of its domain may yet prove to be outside.
            if status.is_clean() && best.as_ref().is_some_and(|best| accuracy.is_met(best)) {
                return Ok(None);
            } else if let Some(why) = program.solver.graph.stopped() {
                if !status.exists() || !best.as_ref().is_some_and(Interval::is_bounded) {
                    program.salvage(&arguments[..self.variables], &clock.with_overtime(), best);
                }
                program.solver.forget();
                return Ok(Some(why));
            }
            let (graph, root) = (&program.solver.graph, program.staged.root);
            let target = accuracy.target(best.as_ref());
            let width = best.as_ref().map_or(f64::INFINITY, Interval::log2_width);
            let gain = earlier
                .zip(best.as_ref())
                .filter(|(earlier, _)| earlier.is_bounded())
                .map(|(earlier, best)| earlier.width() - best.width());
            let has_wide_argument =
                arguments.iter().any(|argument| matches!(argument, Number::Between(..)));
            let round = Round {
                target,
                width,
                size: best
                    .as_ref()
                    .filter(|best| !best.contains_zero())
                    .map_or(0.0, Interval::log2_mignitude),
                halved: width < before - 1.0,
                moved: gain.is_none_or(|gain| gain.log2_mignitude() > target + schedule.slack()),
                status,
                hints: program.solver.hints,
                staged: program.staged,
                heavy: graph.has(root, Traits::HEAVY),
                sets: has_wide_argument
                    || graph.has(root, Traits::GIVEN | Traits::HULL | Traits::UNKNOWN),
                operations: program.operations,
            };
            if let Err(why) = schedule.advance(&round) {
                return Ok(Some(why));
            } else if schedule.only_tests_ties(&round)
                && program.ties_stand(&arguments[..self.variables], schedule.effort, target, clock)
            {
                return Ok(Some(round.shortfall()));
            }
        }
    }

    /// Stages the term as deeply as the schedule allows.
    fn stage(
        &mut self,
        arguments: &[Number],
        schedule: &mut Schedule,
        clock: &Clock,
    ) -> Result<(), Refusal> {
        self.program = None;
        loop {
            let mut solver = Solver::new(Graph::new(clock.clone()), schedule.effort);
            let symbolic = self.variables > 0;
            let arguments = if symbolic {
                Arguments::Variables(self.variables)
            } else {
                Arguments::Numbers(arguments)
            };
            match stage(&mut solver, &self.term, arguments, schedule.unfolding.fuel) {
                Ok(Staged { cut: true, .. }) | Err(Refusal::TooMuchWork) if symbolic => {
                    self.variables = 0
                }
                Err(Refusal::TooMuchWork) => schedule.unfolding.retreat(),
                Err(refusal) => return Err(refusal),
                Ok(staged) => {
                    // A graph made in haste is sound, but may have holes where a pass was cut short.
                    let staged =
                        Staged { cut: staged.cut || solver.graph.stopped().is_some(), ..staged };
                    solver.hints = Default::default();
                    self.program =
                        Some(Box::new(Program { operations: solver.graph.len(), solver, staged }));
                    return Ok(());
                }
            }
        }
    }
}
