//! The state of one evaluation, from round to round.

use super::Accuracy;
use super::knowledge::Knowledge;
use super::program::Program;
use super::schedule::{Round, Schedule};
use crate::clock::Clock;
use crate::graph::Traits;
use crate::number::Interval;
use crate::solve::Status;
use crate::term::Number;

/// The solvers have one part in this many of the timeout to reach the goal directly.
const DIRECT_SHARE: u32 = 8;

/// The digits of the first goal that is tried when they do not.
const FIRST_DIGITS: u32 = 3;

/// How the goal is approached. Going there directly is quickest, but gives nothing if time runs
/// out. So slow work starts again, and doubles its digits from one goal to the next.
#[derive(Clone)]
enum Pace {
    Untried,
    Direct(Clock),
    Doubling,
}

#[derive(Clone)]
pub(super) struct Run {
    pub(super) arguments: Vec<Number>,
    pub(super) goal: Accuracy,
    /// The goal, or a lower one on the way to it.
    pub(super) accuracy: Accuracy,
    pub(super) clock: Clock,
    pace: Pace,
    pub(super) schedule: Schedule,
    /// The depth that the term was last staged to.
    pub(super) unfolded: Option<u32>,
    pub(super) results: Vec<Knowledge>,
}

impl Run {
    pub(super) fn new(arguments: &[Number], results: usize, goal: Accuracy, clock: &Clock) -> Self {
        // Of several results, some are finished at a timeout instead.
        let pace = if results == 1 && goal.digits() > FIRST_DIGITS {
            Pace::Untried
        } else {
            Pace::Doubling
        };
        Self {
            arguments: arguments.to_vec(),
            goal,
            accuracy: goal,
            clock: clock.clone(),
            pace,
            schedule: Schedule::new(goal.bits()),
            unfolded: None,
            results: vec![Knowledge::default(); results],
        }
    }

    /// The clock for a round of `program`.
    pub(super) fn round_clock(&mut self, program: &Program) -> Clock {
        if matches!(self.pace, Pace::Untried) && program.is_heavy() {
            self.pace = Pace::Direct(self.clock.for_share(DIRECT_SHARE));
        }
        match &self.pace {
            Pace::Direct(clock) => clock.clone(),
            _ => self.clock.clone(),
        }
    }

    /// Turns to lower goals, if it is only the direct attempt whose time has run out.
    pub(super) fn slow_down(&mut self) -> bool {
        let has_time = matches!(self.pace, Pace::Direct(_)) && self.clock.stopped().is_none();
        if has_time {
            self.pace = Pace::Doubling;
            self.aim_at(FIRST_DIGITS);
        }
        has_time
    }

    /// Turns to the next goal, unless the last is done with. What a lower goal could not settle may
    /// yield to the full one.
    pub(super) fn raise_goal(&mut self) -> bool {
        let is_lower = self.accuracy != self.goal;
        if is_lower {
            let is_met = self.results.iter().all(|known| known.meets(self.accuracy));
            self.aim_at(if is_met { 2 * self.accuracy.digits() } else { self.goal.digits() });
        }
        is_lower
    }

    fn aim_at(&mut self, digits: u32) {
        let is_near = 3 * digits > 2 * self.goal.digits();
        self.accuracy = if is_near { self.goal } else { self.goal.with_digits(digits) };
        self.schedule.restart(self.accuracy.bits());
        self.results.iter_mut().for_each(|known| known.shortfall = None);
    }

    /// Whether another round may improve a result.
    pub(super) fn is_open(&self, index: usize) -> bool {
        let known = &self.results[index];
        known.shortfall.is_none() && !known.meets(self.accuracy)
    }

    /// What the round just ended has achieved, given the best enclosure before it.
    pub(super) fn summary(
        &self,
        program: &Program,
        index: usize,
        earlier: Option<Interval>,
        status: Status,
    ) -> Round {
        let (graph, root, best) =
            (&program.solver.graph, program.roots[index], self.results[index].range.as_ref());
        let target = self.accuracy.target(best);
        let [before, width] =
            [earlier.as_ref(), best].map(|range| range.map_or(f64::INFINITY, Interval::log2_width));
        let gain = (earlier.filter(Interval::is_bounded).zip(best))
            .map(|(earlier, best)| earlier.width() - best.width());
        let has_wide_argument =
            self.arguments.iter().any(|argument| matches!(argument, Number::Between(..)));
        Round {
            target,
            width,
            size: best.filter(|best| !best.contains_zero()).map_or(0.0, Interval::log2_mignitude),
            halved: width < before - 1.0,
            moved: gain.is_none_or(|gain| gain.log2_mignitude() > target + self.schedule.slack()),
            status,
            hints: program.solver.hints,
            staged: program.staged,
            heavy: graph.has(root, Traits::HEAVY),
            searches: graph.has(root, Traits::SEARCH),
            sets: has_wide_argument
                || graph.has(root, Traits::GIVEN | Traits::HULL | Traits::UNKNOWN),
            operations: program.operations,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn slow_work_doubles_its_digits_up_to_the_goal() {
        let clock = Clock::new(Duration::MAX, None);
        let mut run = Run::new(&[], 1, Accuracy::Decimals(30), &clock);
        assert!(!run.slow_down(), "no direct attempt has been made");
        run.pace = Pace::Direct(clock);
        assert!(run.slow_down());
        run.results[0].learn(Interval::int(1, 53), None).unwrap();
        let first = Some(run.accuracy.digits());
        let goals =
            std::iter::successors(first, |_| run.raise_goal().then(|| run.accuracy.digits()));
        assert_eq!(Vec::from_iter(goals), [3, 6, 12, 30]);
    }
}
