//! One round of evaluation of a staged term.

use super::knowledge::Knowledge;
use super::{inputs, schedule};
use crate::clock::Clock;
use crate::error::{Assumption, Error};
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::{self, Effort, Solver, Status, Value};
use crate::stage::Staged;
use crate::term::Number;

/// A staged term, and the solver that holds its graph.
#[derive(Clone)]
pub(super) struct Program {
    pub(super) solver: Solver,
    pub(super) roots: Vec<Id>,
    pub(super) staged: Staged,
    pub(super) operations: usize,
}

impl Program {
    /// Whether it has a binder.
    pub(super) fn is_heavy(&self) -> bool {
        self.roots.iter().any(|&root| self.solver.graph.has(root, Traits::HEAVY))
    }

    /// Narrows the results of which little is known by ever finer rounds from a very coarse one, for
    /// as long as time allows.
    pub(super) fn salvage(
        &mut self,
        arguments: &[Number],
        clock: &Clock,
        results: &mut [Knowledge],
    ) -> Result<(), Error> {
        for effort in schedule::coarse_efforts() {
            for (index, known) in results.iter_mut().enumerate() {
                let is_wide = known
                    .range
                    .as_ref()
                    .is_none_or(|range| range.log2_width() > effort.tolerance.min(0.0));
                if (is_wide || known.assumption().is_some()) && clock.stopped().is_none() {
                    self.narrow(index, arguments, effort, clock, known)?;
                }
            }
        }
        Ok(())
    }

    /// Does the work that these results have in common, ahead of a round.
    pub(super) fn share_work(
        &mut self,
        open: &[usize],
        arguments: &[Number],
        effort: Effort,
        clock: &Clock,
    ) {
        if open.len() > 1 {
            let roots: Vec<Id> = open.iter().map(|&index| self.roots[index]).collect();
            self.round(arguments, effort, clock, |solver| solve::share_work(solver, &roots));
        }
    }

    /// Narrows what is known of one result by one round, and gives that round's status.
    pub(super) fn narrow(
        &mut self,
        index: usize,
        arguments: &[Number],
        effort: Effort,
        clock: &Clock,
        best: &mut Knowledge,
    ) -> Result<Status, Error> {
        let root = self.roots[index];
        self.solver.take_ties();
        let (Value { range, status }, culprit) = self.round(arguments, effort, clock, |solver| {
            let value = solver.evaluate(root);
            let falls_short =
                !value.status.is_proved_or_assumed() || value.range.log2_width() > effort.tolerance;
            (value, if falls_short { solver.culprit(root) } else { root })
        });
        let graph = &self.solver.graph;
        best.culprit = graph.place_of(culprit).or(best.culprit);
        // A call that was cut short has the whole line for its range, and may have no value.
        let is_cut = !range.is_bounded() && graph.has(root, Traits::UNKNOWN);
        if let Status::Undefined(id) = status {
            return Err(self.solver.error(id));
        } else if let Status::Assumed(premise, id) = status {
            best.learn(range, Some(Assumption { premise, place: graph.place_of(id) }))?;
        } else if status.is_proved() && !is_cut {
            best.learn(range, None)?;
        }
        Ok(status)
    }

    /// Narrows a result that is wide because an input is, by searching over the inputs.
    pub(super) fn search_inputs(
        &mut self,
        index: usize,
        arguments: &[Number],
        last: Effort,
        clock: &Clock,
        best: &mut Knowledge,
    ) -> Result<(), Error> {
        let Some([highest, lowest, defined]) =
            inputs::extrema(&mut self.solver.graph, self.roots[index], arguments)
        else {
            return Ok(());
        };
        let first = inputs::effort(&Interval::hardware(0.0, 1.0), last);
        if best.assumption().is_some()
            && !self.round(arguments, first, clock, |it| it.evaluate(defined).status.is_proved())
        {
            return Ok(());
        }
        // The first search may show that the range is much narrower than its tolerance was set for.
        let mut aimed_at = None;
        loop {
            // Where the bounds grew past all use, those on parts of the inputs may not.
            let range =
                best.range.as_ref().filter(|it| it.is_bounded() && best.assumption().is_none());
            let width = range.map_or(f64::INFINITY, Interval::log2_width);
            if aimed_at.is_some_and(|before: f64| width >= before - 4.0)
                || width == f64::NEG_INFINITY
            {
                break;
            }
            let effort = range.map_or(first, |range| inputs::effort(range, last));
            aimed_at = Some(width);
            let [above, below] = self.round(arguments, effort, clock, |solver| {
                [highest, lowest]
                    .map(|id| Some(solver.evaluate(id)).filter(|top| top.status.is_proved()))
            });
            if let Some(top) = above {
                best.learn(top.range.below(), None)?;
            }
            if let Some(top) = below {
                best.learn(-top.range.below(), None)?;
            }
            if effort.tolerance < last.tolerance && width.is_finite() {
                break;
            }
        }
        Ok(())
    }

    /// Whether `effort` leaves every tie of the last round as it was.
    pub(super) fn ties_stand(
        &mut self,
        arguments: &[Number],
        effort: Effort,
        target: f64,
        clock: &Clock,
    ) -> bool {
        let ties = self.solver.take_ties();
        self.round(arguments, effort, clock, |solver| {
            ties.iter().all(|tie| solver.stands(tie, target)) && clock.stopped().is_none()
        })
    }

    fn round<T>(
        &mut self,
        arguments: &[Number],
        effort: Effort,
        clock: &Clock,
        work: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        let (solver, precision) = (&mut self.solver, effort.precision);
        solver.graph.clock = clock.clone();
        solver.set_effort(effort);
        let bind = |(index, argument): (usize, &Number)| {
            let range = match argument {
                Number::Exact(value) => Interval::rational(value, precision),
                Number::Between(lo, hi) => Interval::between(lo, hi, precision),
            };
            solver.bind(Var(index as u8), range)
        };
        let bindings: Vec<_> = arguments.iter().enumerate().map(bind).collect();
        let result = work(solver);
        bindings.into_iter().rev().for_each(|binding| solver.unbind(binding));
        result
    }
}
