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

#[derive(Clone)]
pub(super) struct Run {
    pub(super) arguments: Vec<Number>,
    pub(super) accuracy: Accuracy,
    pub(super) clock: Clock,
    pub(super) schedule: Schedule,
    /// The depth that the term was last staged to.
    pub(super) unfolded: Option<u32>,
    pub(super) best: Knowledge,
}

impl Run {
    /// What the round just ended has achieved, given the best enclosure before it.
    pub(super) fn summary(
        &self,
        program: &Program,
        earlier: Option<Interval>,
        status: Status,
    ) -> Round {
        let (graph, root, best) =
            (&program.solver.graph, program.staged.root, self.best.range.as_ref());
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
            heavy: program.is_heavy(),
            searches: graph.has(root, Traits::SEARCH),
            sets: has_wide_argument
                || graph.has(root, Traits::GIVEN | Traits::HULL | Traits::UNKNOWN),
            operations: program.operations,
        }
    }
}
