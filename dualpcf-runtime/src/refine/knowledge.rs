//! What the rounds so far have shown of a value.

use super::Accuracy;
use crate::error::{Assumption, Error, ErrorKind, Place, Premise, Shortfall};
use crate::number::Interval;

/// The intersection of the rounds that assume nothing, if there are any, and else of the others.
/// So a false assumption cannot narrow a certain answer.
#[derive(Clone, Default)]
pub(super) struct Knowledge {
    /// `None` until a round has found a value.
    pub(super) range: Option<Interval>,
    assumption: Option<Assumption>,
    /// Where the last round that fell short lost its accuracy.
    pub(super) culprit: Option<Place>,
    /// Why no further round is of use, once that is so.
    pub(super) shortfall: Option<Shortfall>,
}

impl Knowledge {
    pub(super) fn is_bounded(&self) -> bool {
        self.range.as_ref().is_some_and(Interval::is_bounded)
    }

    /// Whether the value is proved to exist, and is known to this accuracy.
    pub(super) fn meets(&self, accuracy: Accuracy) -> bool {
        self.assumption.is_none() && self.range.as_ref().is_some_and(|range| accuracy.is_met(range))
    }

    pub(super) fn assumption(&self) -> Option<Assumption> {
        let unknown = Assumption { premise: Premise::HasValue, place: self.culprit };
        if self.range.is_some() { self.assumption } else { Some(unknown) }
    }

    /// Takes in the range of one more round.
    pub(super) fn learn(
        &mut self,
        range: Interval,
        assumption: Option<Assumption>,
    ) -> Result<(), Error> {
        let known = match (&self.range, self.assumption, assumption) {
            (Some(_), None, Some(_)) => return Ok(()),
            (Some(known), None, None) | (Some(known), Some(_), Some(_)) => known,
            _ => {
                (self.range, self.assumption) = (Some(range), assumption);
                return Ok(());
            }
        };
        self.assumption = assumption;
        self.range = Some(known.intersect(&range).ok_or_else(|| match self.assumption {
            Some(Assumption { premise, place }) => {
                let message = format!("there is no value, since it is not true that {premise}");
                Error::new(ErrorKind::Domain, message).at(place)
            }
            None => Error::disjoint(),
        })?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGE: Option<Assumption> = Some(Assumption { premise: Premise::OnEdge, place: None });

    fn after(rounds: [(f64, Option<Assumption>); 2]) -> Result<Knowledge, ErrorKind> {
        let mut known = Knowledge::default();
        for (from, assumption) in rounds {
            let range = Interval::hardware(from, from + 1.0);
            known.learn(range, assumption).map_err(|error| error.kind())?;
        }
        Ok(known)
    }

    #[test]
    fn one_proof_of_existence_is_enough() {
        assert_eq!(after([(0.0, EDGE), (0.5, EDGE)]).unwrap().assumption(), EDGE);
        assert_eq!(after([(0.0, None), (0.5, EDGE)]).unwrap().assumption(), None);
        assert_eq!(after([(0.0, EDGE), (0.5, None)]).unwrap().assumption(), None);
    }

    #[test]
    fn an_assumption_does_not_narrow_a_proof() {
        for rounds in [[(0.5, EDGE), (0.0, None)], [(0.0, None), (0.5, EDGE)]] {
            assert_eq!(after(rounds).unwrap().range.unwrap().to_f64s(), (0.0, 1.0));
        }
    }

    #[test]
    fn disjoint_rounds_are_an_error() {
        assert_eq!(after([(0.0, None), (2.0, None)]).err(), Some(ErrorKind::Internal));

        assert_eq!(after([(0.0, EDGE), (2.0, EDGE)]).err(), Some(ErrorKind::Domain));
    }
}
