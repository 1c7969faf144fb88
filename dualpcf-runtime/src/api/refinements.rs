//! Ever tighter enclosures on the way to a goal.

use super::{Enclosure, Request, Scalar, Term, Type};
use crate::clock::Clock;
use crate::error::{Assumption, Error, Shortfall};

use crate::refine::{Accuracy, Engine};
use std::fmt;
use std::iter::FusedIterator;

/// Enclosures of one value, each inside the one before; see [`Term::refinements`].
#[must_use = "an iterator does nothing until it is advanced"]
pub struct Refinements {
    /// `None` once the last item has been given.
    engine: Option<Result<Engine, Error>>,
    clock: Clock,
    goal: Accuracy,
    /// What the enclosures that the term holds take for granted.
    assumption: Option<Assumption>,
    /// The digits to ask for next.
    digits: u32,
    latest: Option<Enclosure>,
}

impl<T: Type> Term<T> {
    /// Ever tighter enclosures on the way to the goal, so that long work can show progress.
    ///
    /// The digits about double from one to the next. The last item is the result, as from
    /// [`eval`](Self::eval); those before it have the shortfall [`Shortfall::Unfinished`]. The
    /// timeout is for all of them, and runs from this call.
    ///
    /// An item that is not [certain](Enclosure::is_certain) may rest on an assumption that more
    /// digits disprove. The next is then not inside it, or is an error.
    pub fn refinements(&self, goal: impl Into<Request>) -> Refinements
    where
        T: Scalar,
    {
        let request = goal.into();
        Refinements {
            clock: request.clock(request.goal.timeout),
            engine: Some(request.admit(&self.untyped).map(|()| Engine::new(&self.untyped, 0))),
            goal: request.goal.accuracy,
            digits: request.goal.accuracy.digits().min(1),
            assumption: self.untyped.assumption(),
            latest: None,
        }
    }
}

impl Refinements {
    fn step(&mut self, engine: &mut Engine) -> Result<Enclosure, Error> {
        let (digits, wanted) = (self.digits, self.goal.digits());
        let answer = engine.enclose(&[], self.goal.with_digits(digits), &self.clock)?;
        let mut enclosure = Enclosure::new(answer, self.goal).assuming(self.assumption);
        if let Some(latest) = &self.latest {
            enclosure.narrow_to(latest)?;
        }
        // A tie that few digits cannot separate may yield to the full goal, so go straight there.
        self.digits = if enclosure.is_accurate() { wanted.min(2 * digits) } else { wanted };
        let stopped =
            matches!(enclosure.shortfall, Some(Shortfall::Timeout | Shortfall::Cancelled));
        if digits < wanted && !stopped && (enclosure.lo != enclosure.hi || !enclosure.is_certain())
        {
            (enclosure.shortfall, enclosure.place) = (Some(Shortfall::Unfinished), None);
        }
        Ok(enclosure)
    }
}

impl Iterator for Refinements {
    type Item = Result<Enclosure, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.engine.take()?.and_then(|mut engine| {
            loop {
                let enclosure = self.step(&mut engine)?;
                if enclosure.shortfall != Some(Shortfall::Unfinished) {
                    return Ok(enclosure);
                }
                if self.latest.as_ref() != Some(&enclosure) {
                    self.latest = Some(enclosure.clone());
                    self.engine = Some(Ok(engine));
                    return Ok(enclosure);
                }
            }
        }))
    }
}

impl FusedIterator for Refinements {}

impl fmt::Debug for Refinements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refinements").field("latest", &self.latest).finish_non_exhaustive()
    }
}
