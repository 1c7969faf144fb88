//! Cutting, joining and widening the ranges that searches work on.

use super::Solver;
use crate::number::Interval;

/// A fraction of a span at which nothing special is likely to be.
pub(in crate::solve) const OFF_CENTRE: f64 = 0.427_050_983_125;

/// A point well inside a range that may be unbounded.
pub(in crate::solve) fn typical(range: &Interval) -> Interval {
    let one = Interval::int(1, range.precision());
    match (range.lower().is_bounded(), range.upper().is_bounded()) {
        (true, false) => (range.lower() + one).midpoint(),
        (false, true) => (range.upper() - one).midpoint(),
        _ => range.midpoint(),
    }
}

/// The part of `range` that `bound` allows too. Both must enclose the same thing.
pub(in crate::solve) fn tightened(range: &Interval, bound: &Interval) -> Interval {
    range.intersect(bound).unwrap_or_else(|| range.clone())
}

/// The point of a bounded `span` that lies about this fraction of the way through it.
pub(in crate::solve) fn point_in(span: &Interval, fraction: f64) -> Interval {
    let point = span.lower() + span.width() * Interval::hardware(fraction, fraction);
    tightened(span, &point).midpoint()
}

impl Solver {
    /// The two halves of a bounded range, unless the precision leaves nothing between its ends.
    /// `scale` is log₂ of the width that the search began with.
    pub(in crate::solve) fn halves(&self, range: &Interval, scale: f64) -> Option<[Interval; 2]> {
        let (lower, middle, upper) = (range.lower(), range.midpoint(), range.upper());
        let resolved = range.log2_width() > scale - f64::from(self.precision()) - 8.0;
        (resolved && lower.lt(&middle) && middle.lt(&upper))
            .then(|| [lower.hull(&middle), middle.hull(&upper)])
    }

    /// The spans in order, with those that nearly touch joined.
    pub(in crate::solve) fn clusters(
        &self,
        spans: impl Iterator<Item = Interval>,
    ) -> Vec<Interval> {
        let mut spans: Vec<_> = spans.collect();
        spans.sort_by(Interval::cmp_lower);
        spans.dedup_by(|next, last| {
            let touches = self.padded(next).meets(&self.padded(last));
            if touches {
                *last = last.hull(next);
            }
            touches
        });
        spans
    }

    /// A bounded range with some room on both sides.
    pub(in crate::solve) fn padded(&self, range: &Interval) -> Interval {
        let least = (range.log2_magnitude().max(0.0) - f64::from(self.precision() / 2)) as i64;
        let room = range.width().scale2(-2).max(&Interval::pow2(least, self.precision()));
        range + &room.symmetric()
    }
}
