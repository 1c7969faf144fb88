//! What an evaluation of an integrand over real intervals is asked, and what it finds.

use super::point::SimplePoint;
use super::tape::Slot;
use crate::number::Interval;

/// Why an evaluation gave no enclosure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    /// This step is certainly outside its domain.
    Outside(Slot),
    /// An inner integral may diverge, or a point is a pole, so that what follows has no meaning.
    Divergent,
    /// The bounds on an inner integral are too crude to keep it from a singularity.
    Blurred,
    /// The integrand may be singular at this point inside the range, and is not beside it.
    SingularAt(SimplePoint),
    Stopped,
}

/// What could not be ruled out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Doubts {
    /// An operand may be beyond the edge of its domain.
    pub(super) edge: bool,
    /// An operand may be at a point that its domain leaves out.
    pub(super) pole: bool,
    /// An operand may be at a point where its operation is not analytic.
    pub(super) singularity: bool,
    /// Such an operand holds an inner integral, of which only a crude bound is at hand.
    pub(super) blur: bool,
}

impl Doubts {
    /// Whether a step may be undefined somewhere.
    pub(super) fn domain(self) -> bool {
        self.edge || self.pole
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self {
            edge: self.edge | other.edge,
            pole: self.pole | other.pole,
            singularity: self.singularity | other.singularity,
            blur: self.blur | other.blur,
        }
    }
}

/// The values of an integrand wherever it is defined.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) value: Interval,
    pub(super) doubts: Doubts,
}

impl Range {
    /// Whether the integrand is proved bounded, and inside every closed domain.
    pub(super) fn is_firm(&self) -> bool {
        self.value.is_bounded() && !self.doubts.edge
    }

    /// Whether it is proved analytic too.
    pub(super) fn is_regular(&self) -> bool {
        self.is_firm() && !self.doubts.singularity
    }
}

/// How much of its variables an evaluation covers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// A stretch of positive length.
    Stretch,
    /// One point, at which a pole is no error.
    Point,
    /// One point, also of every inner variable. The value is for steering only.
    Sample,
}
