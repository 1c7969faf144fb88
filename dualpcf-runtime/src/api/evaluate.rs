//! Running the engine on one term, or on several that share a timeout.

use super::ground::{Leaf, Outcome};
use super::{Enclosure, Ground, Real, Request, Seal, Term, Type};
use crate::error::{Error, ErrorKind, Shortfall};
use crate::number::with_default_settings;
use crate::refine::{self, Engine};
use crate::term::Untyped;
use std::time::{Duration, Instant};

impl<T: Type> Term<T> {
    /// Evaluates the term, raising the precision until the goal is met.
    ///
    /// A real's enclosure contains the true value even where the goal is not met;
    /// [`Enclosure::shortfall`] then says why. The fields of a tuple share one timeout.
    ///
    /// # Errors
    /// If the term certainly has no value, holds an unusable Rust value or passes a limit, or if a
    /// natural or a boolean cannot be found in time or is not [certain](Enclosure::is_certain). See [`ErrorKind`].
    // With `T::Value` in the signature, rustc would not show `Ground`'s message for a function.
    pub fn eval<V>(&self, goal: impl Into<Request>) -> Result<V, Error>
    where
        T: Ground<Value = V>,
    {
        let mut leaves = smallvec::SmallVec::<[Leaf; 1]>::new();
        T::split(self.untyped.clone(), &mut |leaf| leaves.push(leaf), Seal);
        let request = goal.into();
        Ok(match &leaves[..] {
            [only] => {
                T::assemble(&mut [within(request.goal.timeout, only, &request)?].into_iter(), Seal)
            }
            leaves => T::assemble(&mut share_time(leaves, &request)?.into_iter(), Seal),
        })
    }
}

/// Encloses real terms, under one timeout.
pub(super) fn enclose_all(terms: Vec<Untyped>, request: &Request) -> Result<Vec<Enclosure>, Error> {
    let leaves: Vec<_> = terms.into_iter().map(Leaf::Number).collect();
    let mut outcomes = share_time(&leaves, request)?.into_iter();
    Ok(leaves.iter().map(|_| Real::assemble(&mut outcomes, Seal)).collect())
}

fn within(time: Duration, leaf: &Leaf, request: &Request) -> Result<Outcome<Enclosure>, Error> {
    let (Leaf::Boolean(term) | Leaf::Natural(term) | Leaf::Number(term)) = leaf;
    request.admit(term)?;
    let (clock, accuracy) = (request.clock(time), request.goal.accuracy);
    with_default_settings(|| match (leaf, term.assumption()) {
        (Leaf::Number(_), assumption) => {
            let answer = Engine::new(term, 0).enclose(&[], accuracy, &clock)?;
            Ok(Outcome::Number(Enclosure::new(answer, accuracy).assuming(assumption)))
        }
        (_, Some(assumption)) => Err(assumption.refusal()),
        (Leaf::Boolean(_), None) => refine::boolean(term, &clock).map(Outcome::Boolean),
        (Leaf::Natural(_), None) => refine::natural(term, &clock).map(Outcome::Natural),
    })
}

/// Gives each leaf an equal share of the time that is left. Those that ran out then try again with
/// what the others did not use, if that is more than they had.
fn share_time(leaves: &[Leaf], request: &Request) -> Result<Vec<Outcome<Enclosure>>, Error> {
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
                new.narrow_to(old)?;
            }
            results[index] = result;
        }
    }
    results.into_iter().collect()
}

fn ran_out(result: &Result<Outcome<Enclosure>, Error>) -> bool {
    match result {
        Ok(Outcome::Number(enclosure)) => enclosure.shortfall == Some(Shortfall::Timeout),
        Ok(_) => false,
        Err(error) => error.kind() == ErrorKind::Timeout,
    }
}
