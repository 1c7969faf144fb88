//! What an evaluation of an integrand over real intervals is asked, and what it finds.

use super::point::SimplePoint;
use super::tape::Slot;
use crate::number::{Interval, Position};
use smallvec::SmallVec;

/// Why there is no enclosure of an integral.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    /// This step is certainly outside its domain.
    Outside(Slot),
    /// An inner integral comes so near a singularity that it has to be solved, not only bounded.
    Blurred,
    /// The integrand may be singular at these limits, or else in an inner integral.
    Singular([bool; 2]),
    /// The integrand may be singular at this point inside the range, and is not beside it.
    SingularAt(SimplePoint),
}

/// Why an evaluation gave no enclosure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Failed(Failure),
    /// An inner integral may diverge, or a point is a pole, so that what follows has no meaning.
    Divergent,
    Stopped,
}

/// A step that was not proved analytic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Doubt {
    pub(super) slot: Slot,
    /// Where its operand lies with respect to its domain.
    pub(super) position: Position,
    /// That operand holds an inner integral, of which only a crude bound is at hand.
    pub(super) is_blurred: bool,
}

/// The values of an integrand wherever it is defined. If they are bounded, every step was looked at.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) value: Interval,
    pub(super) doubts: SmallVec<[Doubt; 2]>,
}

impl Range {
    pub(super) fn may_be_singular(&self) -> bool {
        !self.doubts.is_empty()
    }

    pub(super) fn is_blurred(&self) -> bool {
        self.doubts.iter().any(|doubt| doubt.is_blurred)
    }

    /// A step that may be undefined somewhere.
    pub(super) fn suspect(&self) -> Option<Slot> {
        self.doubts.iter().find(|doubt| !doubt.position.is_inside()).map(|doubt| doubt.slot)
    }

    pub(super) fn may_meet_pole(&self) -> bool {
        self.doubts.iter().any(|it| matches!(it.position, Position::OnPole | Position::AtPole))
    }

    pub(super) fn may_cross_edge(&self) -> bool {
        self.doubts.iter().any(|it| matches!(it.position, Position::OverEdge | Position::OverPole))
    }

    /// Whether the integrand is proved bounded, and inside every closed domain.
    pub(super) fn is_firm(&self) -> bool {
        self.value.is_bounded() && !self.may_cross_edge()
    }

    /// Whether it is proved analytic too.
    pub(super) fn is_regular(&self) -> bool {
        self.value.is_bounded() && !self.may_be_singular()
    }
}

/// How much of its variables an evaluation covers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// A stretch of positive length.
    Stretch,
    /// One point, at which a pole is no error.
    Point,
    /// One point, also of every inner variable. What depends on an inner integral only steers.
    Sample,
}
