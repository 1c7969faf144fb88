//! The derivatives at one point along many directions, under one timeout.
//!
//! They are taken in batches, each by one transposition. A batch is as large as is sure to fit the
//! time that is left, so that at a timeout the earlier ones are finished.

use super::combination;
use crate::api::evaluate::enclose_all;
use crate::api::{Enclosure, Request};
use crate::error::{Error, Shortfall};
use crate::refine::Engine;
use crate::term::Untyped;
use std::time::{Duration, Instant};

/// Fewer directions than this cost less one at a time than by a transposition.
const LEAST_BATCH: usize = 3;

/// A batch may take one part in this many of the time that is left, or its fair share if that is
/// more. It is planned to take half as long.
const PARTS: u32 = 4;

/// A function of one parameter, a point, and the [lifting](combination) for their type.
pub(in crate::api) struct Linearisation {
    pub(in crate::api) function: Untyped,
    pub(in crate::api) point: Untyped,
    pub(in crate::api) lift: Untyped,
}

/// A direction, and the term for the derivative along it alone.
pub(in crate::api) struct Slope {
    pub(in crate::api) direction: Untyped,
    pub(in crate::api) alone: Untyped,
}

/// Encloses a function of a natural at each one below `count`. The results leave out what the
/// enclosures spliced into the term assume.
pub(super) fn entries(
    term: &Untyped,
    count: usize,
    request: &Request,
) -> Result<Vec<Enclosure>, Error> {
    request.admit(term)?;
    let (clock, accuracy) = (request.clock(request.goal.timeout), request.goal.accuracy);
    let answers = Engine::enclose_entries(term, count, accuracy, &clock)?;
    Ok(answers.into_iter().map(|answer| Enclosure::new(answer, accuracy)).collect())
}

fn within(request: &Request, time: Duration) -> Request {
    let mut request = request.clone();
    request.goal.timeout = time;
    request
}

impl Linearisation {
    pub(in crate::api) fn along(
        &self,
        slopes: &[Slope],
        request: &Request,
    ) -> Result<Vec<Enclosure>, Error> {
        let alone = |slopes: &mut dyn Iterator<Item = &Slope>, time| {
            enclose_all(slopes.map(|slope| slope.alone.clone()).collect(), &within(request, time))
        };
        if slopes.len() <= LEAST_BATCH {
            return alone(&mut slopes.iter(), request.goal.timeout);
        }
        slopes.iter().try_for_each(|slope| request.admit(&slope.alone))?;
        let start = Instant::now();
        let time_left = || request.goal.timeout.saturating_sub(start.elapsed());
        let (mut results, mut unfinished) = (Vec::with_capacity(slopes.len()), Vec::new());
        // The seconds that each direction of the last batch took.
        let mut pace = f64::INFINITY;
        while let waiting @ [_, ..] = &slopes[results.len()..] {
            let (left, began) = (time_left(), Instant::now());
            let fitting = ((left / (2 * PARTS)).as_secs_f64() / pace) as usize;
            let size = if left.is_zero() { waiting.len() } else { fitting.min(waiting.len()) };
            let batch = &waiting[..if size < LEAST_BATCH { 1 } else { size }];
            let fair = left / waiting.len().div_ceil(batch.len()).try_into().unwrap_or(u32::MAX);
            let time = fair.max(left / PARTS);
            // An error in a batch may be a limit that only the batch passes.
            let together = (batch.len() > 1).then(|| self.together(batch, &within(request, time)));
            let (found, is_final) = match together {
                Some(Ok(found)) => (found, false),
                _ => (alone(&mut batch.iter(), time)?, true),
            };
            for result in found {
                // A direction can spoil a hypothesis for its whole batch, and a ridge is smoothed
                // out only along one.
                let may_improve = match result.shortfall() {
                    Some(Shortfall::Timeout) => true,
                    Some(Shortfall::Cancelled) => false,
                    shortfall => !is_final && (shortfall.is_some() || !result.is_certain()),
                };
                unfinished.extend(may_improve.then_some(results.len()));
                results.push(result);
            }
            pace = began.elapsed().as_secs_f64() / batch.len() as f64;
        }
        if !time_left().is_zero() {
            let retried = alone(&mut unfinished.iter().map(|&place| &slopes[place]), time_left())?;
            for (place, mut result) in unfinished.into_iter().zip(retried) {
                result.narrow_to(&results[place])?;
                results[place] = result;
            }
        }
        Ok(results)
    }

    fn together(&self, batch: &[Slope], request: &Request) -> Result<Vec<Enclosure>, Error> {
        let directions = batch.iter().map(|slope| slope.direction.clone()).collect();
        let term = combination::slopes(&self.function, &self.point, &self.lift, directions);
        let results = entries(&term, batch.len(), request)?.into_iter().zip(batch);
        Ok(results.map(|(result, slope)| result.assuming(slope.alone.assumption())).collect())
    }
}
