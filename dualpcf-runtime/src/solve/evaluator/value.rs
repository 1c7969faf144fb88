//! What evaluating a node gives.

use crate::error::{Premise, Shortfall};
use crate::graph::Id;
use crate::number::Interval;

/// How far a value is known to exist, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Status {
    Sure,
    /// It exists, and rests on a comparison that more precision might decide.
    Tied,
    /// It is not proved to exist. The range holds it if this premise about this node is true.
    Assumed(Premise, Id),
    /// It may not exist.
    Doubtful(Shortfall),
    /// This node is outside its domain, wherever the variables are in their ranges.
    Undefined(Id),
}

impl Status {
    pub(super) fn rank(self) -> u8 {
        match self {
            Self::Sure => 0,
            Self::Tied => 1,
            Self::Assumed(..) => 2,
            // A pole at one point does an integral no harm, so any other doubt prevails.
            Self::Doubtful(Shortfall::Singular) => 3,
            Self::Doubtful(_) => 4,
            Self::Undefined(_) => 5,
        }
    }

    /// The worse of the two.
    #[inline]
    pub(crate) fn and(self, other: Self) -> Self {
        if other.rank() > self.rank() { other } else { self }
    }

    pub(crate) fn is_assumed(self) -> bool {
        matches!(self, Self::Assumed(..))
    }

    /// Whether the value exists, or is assumed to. Whoever builds on it must pass the status on.
    pub(crate) fn is_proved_or_assumed(self) -> bool {
        self.is_proved() || self.is_assumed()
    }

    /// Whether the value is proved to exist.
    pub(crate) fn is_proved(self) -> bool {
        self.rank() <= Self::Tied.rank()
    }

    /// The status of a value that may not be the one that is needed.
    pub(crate) fn uncertain(self) -> Self {
        if let Self::Undefined(_) = self { Self::Doubtful(Shortfall::Singular) } else { self }
    }
}

/// A range that holds every value that a node takes, where it has one, as its variables run
/// through their ranges.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub(crate) range: Interval,
    pub(crate) status: Status,
}

impl Value {
    pub(crate) fn sure(range: Interval) -> Self {
        Self { range, status: Status::Sure }
    }

    pub(crate) fn and(self, status: Status) -> Self {
        Self { status: self.status.and(status), ..self }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self { range: &self.range + &other.range, status: self.status.and(other.status) }
    }

    /// Either of two values, of which it is not known which is needed.
    pub(crate) fn or(&self, other: &Self) -> Self {
        match (self.status, other.status) {
            (Status::Undefined(_), Status::Undefined(_)) => self.clone(),
            (failed @ Status::Undefined(_), _) => other.clone().and(failed.uncertain()),
            (_, failed @ Status::Undefined(_)) => self.clone().and(failed.uncertain()),
            (a, b) => Self { range: self.range.hull(&other.range), status: a.and(b) },
        }
    }

    /// Whether this may be 0, and `other` an infinite part of a formula that does not hold, such as
    /// a derivative's at a pole. The true value of their product may then be anything.
    pub(super) fn cancels_unproved(&self, other: &Self) -> bool {
        matches!(other.status, Status::Doubtful(why) if why != Shortfall::Singular)
            && !other.range.is_bounded()
            && self.range.contains_zero()
    }

    /// The range, if the value is proved to exist throughout. An assumption is not enough, since
    /// a bare range has no way to pass it on.
    pub(crate) fn proved_range(self) -> Option<Interval> {
        self.status.is_proved().then_some(self.range)
    }
}

/// A tie outside all binders.
#[derive(Clone)]
pub(crate) enum Tie {
    /// A switch that was not told from 0.
    Switch(Id),
    /// A binder with ties of its own, and the value that it had.
    Within(Id, Value),
}
