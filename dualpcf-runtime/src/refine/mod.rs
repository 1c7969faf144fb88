//! The loop that owns precision, tolerance, depth of unfolding and the deadline.

mod accuracy;
mod detached;
mod discrete;
mod inputs;
mod knowledge;
mod program;
mod round;
mod run;
mod schedule;
mod unfolding;

pub(crate) use accuracy::Accuracy;
pub(crate) use discrete::{boolean, natural};

use crate::clock::Clock;
use crate::error::{Assumption, Error, ErrorKind, Place, Shortfall};
use crate::graph::{Graph, Traits};
use crate::number::{HARDWARE, Interval, with_default_settings};
use crate::solve;
use crate::stage::{Arguments, Refusal, Staged, stage};
use crate::term::{Number, Untyped};
use knowledge::Knowledge;
use program::Program;
use round::Flow;
use rug::Float;
use run::Run;
use schedule::Schedule;
use std::ops::ControlFlow::{Break, Continue};

/// Above this precision one MPFR call, which nothing can interrupt, may outlast a timeout's slack.
/// The gamma function and `erfc` are the slowest.
const SLOW_CALLS: u32 = 1 << 11;

/// Above this precision one step of a solver may.
const SLOW_SOLVERS: u32 = 1 << 9;

/// A kept graph is staged anew once its solvers have added this many nodes to it.
const MOST_ADDED_NODES: usize = 1 << 18;

/// Bounds on a real; they may be infinite, and are never NaN.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) lo: Float,
    pub(crate) hi: Float,
    /// `None` exactly when the accuracy was met.
    pub(crate) shortfall: Option<Shortfall>,
    /// Where the shortfall arose.
    pub(crate) place: Option<Place>,
    /// `None` exactly when the value is proved to exist.
    pub(crate) assumption: Option<Assumption>,
}

/// Evaluates a real-valued term of some real parameters, keeping what one call can use of another.
#[derive(Clone)]
pub(crate) struct Engine {
    term: Untyped,
    /// How many parameters stay variables of the graph. That is none where the unfolding of a
    /// recursion turns out to depend on them; the term is then staged for each call.
    variables: usize,
    arity: usize,
    /// How many results there are, if the term is a function of a natural.
    entries: Option<usize>,
    program: Option<Box<Program>>,
}

impl Engine {
    /// An engine for `term`, which takes `arity` reals one after another.
    pub(crate) fn new(term: &Untyped, arity: usize) -> Self {
        Self { term: term.clone(), variables: arity, arity, entries: None, program: None }
    }

    /// Encloses the term's value at `arguments`.
    pub(crate) fn enclose(
        &mut self,
        arguments: &[Number],
        accuracy: Accuracy,
        clock: &Clock,
    ) -> Result<Answer, Error> {
        Ok(self.answers(arguments, accuracy, clock)?.remove(0))
    }

    /// Encloses a function of a natural at each one below `count`. They share all the work that they can.
    pub(crate) fn enclose_entries(
        term: &Untyped,
        count: usize,
        accuracy: Accuracy,
        clock: &Clock,
    ) -> Result<Vec<Answer>, Error> {
        Self { entries: Some(count), ..Self::new(term, 0) }.answers(&[], accuracy, clock)
    }

    fn answers(
        &mut self,
        arguments: &[Number],
        goal: Accuracy,
        clock: &Clock,
    ) -> Result<Vec<Answer>, Error> {
        if let Some(error) = self.term.invalid() {
            return Err(error.clone());
        }
        let is_stale = |program: &mut Box<Program>| {
            program.staged.cut
                || self.variables != self.arity
                || program.solver.graph.len() > program.operations + MOST_ADDED_NODES
        };
        self.program.take_if(is_stale);
        with_default_settings(|| {
            let mut run = Run::new(arguments, self.entries.unwrap_or(1), goal, clock);
            let stopped = loop {
                if let Break(outcome) = self.round(&mut run) {
                    break outcome?;
                }
            };
            let answer = |known: Knowledge| {
                let assumption = known.assumption();
                let range = known.range.unwrap_or_else(|| Interval::entire(HARDWARE));
                let shortfall = known.shortfall.or(stopped).filter(|_| !goal.is_met(&range));
                let (lo, hi) = range.to_floats();
                Answer { lo, hi, shortfall, place: shortfall.and(known.culprit), assumption }
            };
            Ok(run.results.into_iter().map(answer).collect())
        })
    }

    fn round(&mut self, run: &mut Run) -> Flow {
        let precision = run.schedule.effort.precision;
        if precision > SLOW_CALLS {
            return self.detached(run, |engine, run| {
                engine.unfold(run)?;
                engine.solve(run)
            });
        }
        self.unfold(run)?;
        if precision > SLOW_SOLVERS && self.program.as_ref().is_some_and(|it| it.is_heavy()) {
            self.detached(run, Self::solve)
        } else {
            self.solve(run)
        }
    }

    /// Does `work` so that it can be left behind, if time runs out between two looks at the clock.
    fn detached(&mut self, run: &mut Run, work: fn(&mut Self, &mut Run) -> Flow) -> Flow {
        let mut engine = Self { program: self.program.take(), term: self.term.clone(), ..*self };
        let mut copy = run.clone();
        let work = move || (with_default_settings(|| work(&mut engine, &mut copy)), engine, copy);
        match detached::run(&run.clock.with_overtime(), work) {
            Ok(finished) => {
                let flow;
                (flow, *self, *run) = finished;
                flow
            }
            Err(why) => Break(Ok(Some(why))),
        }
    }

    /// Narrows each open result once, and plans the next round if there is to be one.
    fn solve(&mut self, run: &mut Run) -> Flow {
        let Some(program) = &mut self.program else { return Continue(()) };
        round::advance(program, run, self.variables).unwrap_or_else(|error| Break(Err(error)))
    }

    /// Stages the term, unless the graph at hand is as deep and as precise as the round wants.
    fn unfold(&mut self, run: &mut Run) -> Flow {
        let is_deep = run.unfolded == Some(run.schedule.unfolding.fuel.depth);
        if let Some(program) = &self.program
            && !program.staged.imprecise
            && (!program.staged.cut || is_deep)
        {
            return Continue(());
        }
        match self.stage(&run.arguments, &mut run.schedule, &run.clock) {
            Ok(()) => {
                run.unfolded = Some(run.schedule.unfolding.fuel.depth);
                Continue(())
            }
            Err(Refusal::Stopped(why)) => Break(Ok(Some(why))),
            Err(Refusal::Error(error))
                if error.kind() != ErrorKind::Limit
                    || !run.results.iter().all(Knowledge::is_bounded) =>
            {
                Break(Err(*error))
            }
            Err(_) => Break(Ok(Some(Shortfall::Recursion))),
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
            let mut solver = solve::solver(Graph::new(clock.clone()), schedule.effort);
            let symbolic = self.variables > 0;
            let arguments = if symbolic {
                Arguments::Variables(self.variables)
            } else {
                self.entries.map_or(Arguments::Numbers(arguments), Arguments::Indices)
            };
            match stage(&mut solver, &self.term, arguments, schedule.unfolding.fuel) {
                Ok((_, Staged { cut: true, .. })) | Err(Refusal::TooMuchWork)
                    if symbolic && clock.stopped().is_none() =>
                {
                    self.variables = 0
                }
                Err(Refusal::TooMuchWork) => schedule.unfolding.retreat(),
                Err(refusal) => return Err(refusal),
                Ok((roots, Staged { cut: true, cut_varies: true, tests: false, .. }))
                    if roots.iter().any(|&root| solver.graph.has(root, Traits::HEAVY))
                        && schedule.unfolding.is_untried() =>
                {
                    schedule.unfolding.start_shallow()
                }
                Ok((roots, staged)) => {
                    // A graph made in haste is sound, but may have holes where a pass was cut short.
                    let staged =
                        Staged { cut: staged.cut || solver.graph.stopped().is_some(), ..staged };
                    solver.hints = Default::default();
                    self.program = Some(Box::new(Program {
                        operations: solver.graph.len(),
                        solver,
                        roots,
                        staged,
                    }));
                    return Ok(());
                }
            }
        }
    }
}
