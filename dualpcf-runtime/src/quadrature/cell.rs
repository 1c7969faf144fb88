//! A stretch of the range of integration.

use crate::number::{HARDWARE, Interval, pow2};

/// Hardware bounds resolve a cell whose length is above 2 to this power times its position,
const FINEST_RELATIVE: f64 = -36.0;
/// and above 2 to this power.
pub(super) const FINEST_ABSOLUTE: f64 = -800.0;

/// Where in its range a variable is sampled: at no likely special point.
pub(super) const SAMPLE: f64 = 0.410_156_25;

/// The reals between two ends, each known to lie in a thin interval.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) from: Interval,
    pub(super) to: Interval,
}

/// An interval on hardware, with some room for a zero that cannot be told from one of its ends.
pub(crate) fn padded(x: &Interval) -> Interval {
    const ROOM: f64 = pow2(-46);
    x.rounded(HARDWARE) * Interval::hardware(1.0 - ROOM, 1.0 + ROOM)
}

/// A thin part of a bounded `span`, where nothing special is likely to be.
pub(super) fn sample_of(span: &Interval) -> Interval {
    let point = span.lower() + span.width() * Interval::hardware(SAMPLE, SAMPLE);
    point.intersect(span).unwrap_or_else(|| span.lower())
}

/// The same interval on hardware, if that loses nothing.
fn lightened(x: &Interval) -> Interval {
    let light = x.rounded(HARDWARE);
    if light.is_point() { light } else { x.clone() }
}

impl Cell {
    pub(super) fn new([from, to]: [&Interval; 2]) -> Self {
        Self { from: lightened(from), to: lightened(to) }
    }

    pub(super) fn unit() -> Self {
        Self { from: Interval::zero(HARDWARE), to: Interval::int(1, HARDWARE) }
    }

    pub(super) fn range(&self, precision: u32) -> Interval {
        self.from.hull(&self.to).rounded(precision)
    }

    pub(super) fn length(&self, precision: u32) -> Interval {
        self.to.rounded(precision) - self.from.rounded(precision)
    }

    pub(super) fn centre_and_radius(&self, precision: u32) -> (Interval, Interval) {
        let from = self.from.rounded(precision).scale2(-1);
        let to = self.to.rounded(precision).scale2(-1);
        (&to + &from, to - from)
    }

    pub(super) fn log2_length(&self) -> f64 {
        self.from.hull(&self.to).log2_width()
    }

    pub(super) fn suits_hardware(&self) -> bool {
        let range = self.from.hull(&self.to);
        let (length, position) = (range.log2_width(), range.log2_magnitude());
        length > FINEST_ABSOLUTE.max(position + FINEST_RELATIVE) && position < -FINEST_ABSOLUTE
    }

    /// A point near the middle; it may not be strictly inside a cell that is too fine.
    pub(super) fn middle(&self, precision: u32) -> Interval {
        let precision = if self.suits_hardware() { HARDWARE } else { precision };
        self.range(precision).midpoint()
    }

    /// The halves, if `precision` has a point strictly inside.
    pub(super) fn halves(&self, precision: u32) -> Option<[Self; 2]> {
        let middle = self.middle(precision);
        (self.from.lt(&middle) && middle.lt(&self.to)).then(|| {
            let left = Self { from: self.from.clone(), to: middle.clone() };
            [left, Self { from: middle, to: self.to.clone() }]
        })
    }
}
