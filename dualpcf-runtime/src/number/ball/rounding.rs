//! Correctly rounded functions of MPFR numbers, whenever a ball settles the rounding.

use super::{Ball, Elementary, Fixed, Tables};
use rug::integer::Order;
use rug::{Float, Integer};

/// Bits that a ball has beyond the result, so that it rarely straddles a rounding boundary.
const GUARD_BITS: u32 = 12;

/// The highest precision that is served.
pub(crate) const MOST_BITS: u32 = Ball::<8>::BITS - GUARD_BITS;

/// What to compute.
#[derive(Clone, Copy)]
pub(crate) enum Request {
    Function(Elementary),
    /// The root of this degree.
    Root(u32),
    /// The sine, and the cosine as a second result.
    SinCos,
}

type Neighbours = Option<(Float, Float)>;

/// For each result, the consecutive numbers of the precision of `x` that it lies strictly between,
/// if that is quickly proved.
pub(crate) fn neighbours(x: &Float, request: Request) -> [Neighbours; 2] {
    match (x.prec() + GUARD_BITS).div_ceil(64) {
        ..=2 => Ball::<2>::answer(x, request),
        3 => Ball::<3>::answer(x, request),
        4 => Ball::<4>::answer(x, request),
        5 | 6 => Ball::<6>::answer(x, request),
        7 | 8 => Ball::<8>::answer(x, request),
        _ => [None, None],
    }
}

impl<const N: usize> Ball<N> {
    fn answer(x: &Float, request: Request) -> [Neighbours; 2] {
        let (ball, tables) = (Self::from_float(x), Tables::shared());
        let results = match request {
            Request::Function(function) => [ball.apply(function, tables), None],
            Request::Root(degree) => [ball.powq(1, degree, tables), None],
            Request::SinCos => ball.sin_cos(tables).unzip().into(),
        };
        results.map(|result| result?.to_neighbours(x.prec()))
    }

    /// The two neighbouring numbers of `precision` bits between which the ball lies strictly, if
    /// there are such. The precision is less than `BITS`.
    fn to_neighbours(self, precision: u32) -> Option<(Float, Float)> {
        if !(self.radius < 1e15 && self.mantissa.top() != 0) {
            return None;
        }
        let mut reach = Fixed::ZERO;
        reach.0[0] = self.radius as u64 + 2;
        let leading = |x: Fixed<N>| x.shr(Self::BITS - precision).main;
        // A wrap past 1 changes the leading bits too.
        let digits = leading(self.mantissa.sub(&reach));
        if digits != leading(self.mantissa.add(&reach)) {
            return None;
        }
        let digits = Integer::from_digits(&digits.0, Order::Lsf);
        let inner = Float::with_val(precision, digits) << (self.exponent - precision as i32);
        let mut outer = inner.clone();
        outer.next_up();
        Some(if self.negative { (-outer, -inner) } else { (inner, outer) })
    }
}
