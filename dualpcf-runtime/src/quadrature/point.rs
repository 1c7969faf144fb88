//! Guesses at the exact place of a singularity.

use crate::number::Interval;

/// The greatest denominator of a simple fraction, and of a simple multiple of π.
const DENOMINATORS: [i64; 2] = [1000, 12];
/// Numerators are exact in hardware numbers up to this size.
const MOST_NUMERATOR: f64 = 1e15;

/// A fraction, perhaps times π.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SimplePoint {
    pub(crate) numerator: i64,
    pub(crate) denominator: i64,
    pub(crate) has_pi: bool,
}

impl SimplePoint {
    /// The simplest fraction, and the simplest multiple of π, that seem to be in a span.
    pub(crate) fn within(span: &Interval) -> impl Iterator<Item = Self> + use<> {
        let (lo, hi) = span.to_f64s();
        [false, true].into_iter().zip(DENOMINATORS).filter_map(move |(has_pi, most)| {
            let unit = if has_pi { std::f64::consts::PI } else { 1.0 };
            (1..=most).find_map(|denominator| {
                let [lo, hi] =
                    [lo.next_down(), hi.next_up()].map(|x| x / unit * denominator as f64);
                (lo.ceil() <= hi && lo.abs() < MOST_NUMERATOR).then(|| Self {
                    numerator: lo.ceil() as i64,
                    denominator,
                    has_pi,
                })
            })
        })
    }

    pub(super) fn value(self, precision: u32) -> Interval {
        let fraction = Interval::int(self.numerator, precision).div_int(self.denominator);
        if self.has_pi { fraction * Interval::pi(precision) } else { fraction }
    }
}
