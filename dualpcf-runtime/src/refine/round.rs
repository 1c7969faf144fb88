//! One round over the results that are open, and the plan for the next.

use super::program::Program;
use super::run::Run;
use super::schedule::Schedule;
use crate::error::{Error, Shortfall};
use std::ops::ControlFlow::{self, Break, Continue};

/// Goes on, or ends: with an error, or with why the results that are still open stay so.
pub(super) type Flow = ControlFlow<Result<Option<Shortfall>, Error>>;

/// Narrows each open result once. The first `variables` arguments are variables of the graph.
pub(super) fn advance(
    program: &mut Program,
    run: &mut Run,
    variables: usize,
) -> Result<Flow, Error> {
    let (clock, effort) = (run.round_clock(program), run.schedule.effort);
    let open: smallvec::SmallVec<[usize; 1]> =
        (0..run.results.len()).filter(|&index| run.is_open(index)).collect();
    program.share_work(&open, &run.arguments[..variables], effort, &clock);
    let mut next: Option<Schedule> = None;
    for &index in &open {
        let (arguments, known) = (&run.arguments[..variables], &mut run.results[index]);
        let earlier = known.range.clone();
        let status = program.narrow(index, arguments, effort, &clock, known)?;
        if known.meets(run.accuracy) {
            continue;
        } else if program.solver.graph.stopped().is_some() {
            return interrupted(program, run, variables);
        } else if program.solver.hints.unsolved_equation && !status.is_proved_or_assumed() {
            // The term is staged again, with such equations unfolded.
            (run.schedule.unfolding.fuel.collocates, program.staged.cut, run.unfolded) =
                (false, true, None);
            return Ok(Continue(()));
        }
        let (round, mut plan) =
            (run.summary(program, index, earlier, status), run.schedule.clone());
        // Testing ties changes the effort, and so would cost the other results what they share.
        let verdict = plan.advance(&round).and_then(|()| {
            let has_stalled = open.len() == 1
                && plan.only_tests_ties(&round)
                && program.ties_stand(arguments, plan.effort, round.target, &clock);
            if has_stalled { Err(round.shortfall()) } else { Ok(()) }
        });
        match verdict {
            Ok(()) => next = Some(next.into_iter().fold(plan, Schedule::join)),
            Err(why) => {
                let known = &mut run.results[index];
                known.shortfall = Some(why);
                let may_be_too_wide = known.is_bounded() && known.assumption().is_none()
                    || matches!(why, Shortfall::Overestimate | Shortfall::Singular);
                if round.sets && may_be_too_wide && open.len() == 1 {
                    program.search_inputs(index, arguments, effort, &clock, known)?;
                    if why == Shortfall::Singular && known.assumption().is_none() {
                        // The search has shown that there is no pole.
                        known.shortfall = Some(Shortfall::Stalled);
                    }
                }
            }
        }
    }
    Ok(match next {
        Some(plan) => {
            run.schedule = plan;
            Continue(())
        }
        None if run.raise_goal() => Continue(()),
        None => Break(Ok(None)),
    })
}

/// Goes on with lower goals, or else gets what it can in the overtime.
fn interrupted(program: &mut Program, run: &mut Run, variables: usize) -> Result<Flow, Error> {
    let why = program.solver.graph.stopped();
    // Values found in haste are needlessly wide.
    program.solver.forget();
    if why == Some(Shortfall::Timeout) && run.slow_down() {
        return Ok(Continue(()));
    }
    let salvaged =
        program.salvage(&run.arguments[..variables], &run.clock.with_overtime(), &mut run.results);
    program.solver.forget();
    salvaged.map(|()| Break(Ok(why)))
}
