//! Running the engine on one term, or on several that share a timeout.

use super::{Enclosure, Request};
use crate::error::{Error, ErrorKind, Shortfall};
use crate::refine::{self, Engine};
use crate::term::Untyped;
use rug::Integer;
use std::time::{Duration, Instant};

/// A term whose type has no parts.
pub enum Leaf {
    Boolean(Untyped),
    Natural(Untyped),
    Number(Untyped),
}

/// The value of a [`Leaf`].
pub enum Outcome {
    Boolean(bool),
    Natural(Integer),
    Number(Enclosure),
}

pub(super) fn one(leaf: &Leaf, request: &Request) -> Result<Outcome, Error> {
    within(request.goal.timeout, leaf, request)
}

fn within(time: Duration, leaf: &Leaf, request: &Request) -> Result<Outcome, Error> {
    let (Leaf::Boolean(term) | Leaf::Natural(term) | Leaf::Number(term)) = leaf;
    request.admit(term)?;
    let (clock, accuracy) = (request.clock(time), request.goal.accuracy);
    Ok(match leaf {
        Leaf::Boolean(_) => Outcome::Boolean(refine::boolean(term, &clock)?),
        Leaf::Natural(_) => Outcome::Natural(refine::natural(term, &clock)?),
        Leaf::Number(_) => {
            let answer = Engine::new(term, 0).enclose(&[], accuracy, &clock)?;
            Outcome::Number(Enclosure::new(answer, accuracy))
        }
    })
}

/// Gives each leaf an equal share of the time that is left. Those that ran out then try again with
/// what the others did not use, if that is more than they had.
pub(super) fn all(leaves: &[Leaf], request: &Request) -> Result<Vec<Outcome>, Error> {
    let start = Instant::now();
    let share = |waiting: usize| {
        let left = request.goal.timeout.saturating_sub(start.elapsed());
        left / u32::try_from(waiting).unwrap_or(u32::MAX)
    };
    let (mut results, mut late) = (Vec::with_capacity(leaves.len()), Vec::new());
    for (index, leaf) in leaves.iter().enumerate() {
        let time = share(leaves.len() - index);
        let result = within(time, leaf, request);
        if ran_out(&result) {
            late.push((index, time));
            results.push(result);
        } else {
            results.push(Ok(result?));
        }
    }
    for (retried, &(index, first_time)) in late.iter().enumerate() {
        let time = share(late.len() - retried);
        if time > first_time {
            let mut result = within(time, &leaves[index], request);
            if let (Ok(Outcome::Number(new)), Ok(Outcome::Number(old))) =
                (&mut result, &results[index])
            {
                new.narrow_to(old);
            }
            results[index] = result;
        }
    }
    results.into_iter().collect()
}

fn ran_out(result: &Result<Outcome, Error>) -> bool {
    match result {
        Ok(Outcome::Number(enclosure)) => enclosure.shortfall == Some(Shortfall::Timeout),
        Ok(_) => false,
        Err(error) => error.kind() == ErrorKind::Timeout,
    }
}
