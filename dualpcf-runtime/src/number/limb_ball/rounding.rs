//! Functions of MPFR numbers and of thin intervals, by way of a slightly longer ball.

use super::{Fixed, LimbBall};
use crate::number::Elementary;
use crate::number::ball::{self, Ball};
use crate::number::interval::Pair;
use rug::Float;
use rug::float::Round;

/// Bits that a ball has beyond the result, so that it rarely straddles a rounding boundary.
const GUARD_BITS: u32 = 12;

/// The highest precision that is served.
pub(crate) const MOST_BITS: u32 = LimbBall::<8>::BITS - GUARD_BITS;

/// What to compute.
#[derive(Clone, Copy)]
pub(crate) enum Request {
    Function(Elementary),
    /// The power p/q.
    Power(i32, u32),
    /// The sine, and the cosine as a second result.
    SinCos,
}

type Enclosure = Option<Pair<Float>>;

/// Encloses each result on [lo, hi], at their precision, if that is quickly done. For a point the
/// ends are the correctly rounded ones. Otherwise at most the last quarter of the bits may differ,
/// so that a loose bound on the slope only magnifies rounding errors.
pub(crate) fn enclose(lo: &Float, hi: &Float, request: Request) -> [Enclosure; 2] {
    match (lo.prec() + GUARD_BITS).div_ceil(64) {
        ..=2 => LimbBall::<2>::answer(lo, hi, request),
        3 => LimbBall::<3>::answer(lo, hi, request),
        4 => LimbBall::<4>::answer(lo, hi, request),
        5 | 6 => LimbBall::<6>::answer(lo, hi, request),
        7 | 8 => LimbBall::<8>::answer(lo, hi, request),
        _ => [None, None],
    }
}

impl<const N: usize> LimbBall<N> {
    fn answer(lo: &Float, hi: &Float, request: Request) -> [Enclosure; 2] {
        let (ball, precision) = (Self::from_ends(lo, hi), lo.prec());
        if ball.radius > super::pow2((Self::BITS - precision * 3 / 4) as i32) {
            return [None, None];
        }
        let mut results = [Self::ENTIRE; 2];
        match request {
            Request::Function(function) => ball::apply(function, &mut results, &[ball]),
            Request::Power(p, q) => results[0] = ball.powq(p, q),
            Request::SinCos => results = ball.sin_cos().into(),
        }
        // A result that is swamped by its own radius, as near a zero, is left to a slower way.
        results.map(|result| match result.relative_radius() {
            Some(_) if ball.radius == 0.0 => result.to_neighbours(precision),
            Some(_) => result.to_ends(precision),
            None => None,
        })
    }

    /// The consecutive numbers of `precision` < `BITS` bits that the ball is strictly between.
    fn to_neighbours(self, precision: u32) -> Enclosure {
        let mut reach = Fixed::ZERO;
        reach.0[0] = (self.radius as u64).checked_add(2)?;
        // A wrap past 1 changes the leading bits too.
        let leading = |x: Fixed<N>| x.shr(Self::BITS - precision).main;
        if leading(self.mantissa.sub(&reach)) != leading(self.mantissa.add(&reach)) {
            return None;
        }
        let (lo, _) = self.mantissa.with_float(self.negative, self.exponent, |middle| {
            Float::with_val_round(precision, middle, Round::Down)
        });
        let mut hi = lo.clone();
        hi.next_up();
        Some(Pair { lo, hi })
    }
}
