//! Sums of products.

use super::end::End;
use super::end::Toward::{Down, Up};
use super::pair::{greatest, least};
use super::{Ends, Interval, Pair};
use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};

/// The fewest terms that are rounded to nearest. A shorter sum keeps every exact end exact.
const LONG_SUM: usize = 4;

/// Products of these sizes neither underflow nor add up to an overflow.
const ORDINARY: std::ops::Range<f64> = 1e-280..1e280;

impl Interval {
    /// The sum of the products; a hardware zero if there are none.
    pub(crate) fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Self {
        let pairs = pairs.into_iter();
        let mut hardware = HardwareSum::new(pairs.size_hint().0);
        let mut mpfr = None;
        for (a, b) in pairs {
            match (&a.0, &b.0) {
                (Ends::Hardware(x), Ends::Hardware(y)) => hardware.add(x, y),
                _ => a.with_mpfr_ends(b, |x, y| {
                    mpfr.get_or_insert_with(|| MpfrSum::new(x.lo.prec())).add(x, y);
                }),
            }
        }
        match (mpfr, Self::from(hardware.total())) {
            (None, hardware) => hardware,
            (Some(mpfr), hardware) if hardware.is_zero() => mpfr.total.into(),
            (Some(mpfr), hardware) => Self::from(mpfr.total) + hardware,
        }
    }
}

/// A running sum whose ordinary terms are rounded to nearest, with one bound for all their errors.
struct HardwareSum {
    is_long: bool,
    directed: Pair<f64>,
    /// For each end, the sum of the ordinary terms.
    nearest: [f64; 2],
    /// For each end, the sum of the sizes of those terms and of their partial sums.
    sizes: [f64; 2],
}

impl HardwareSum {
    #[inline]
    fn new(terms: usize) -> Self {
        let is_long = terms >= LONG_SUM;
        Self { is_long, directed: Pair::point(0.0), nearest: [0.0; 2], sizes: [0.0; 2] }
    }

    #[inline(always)]
    fn add(&mut self, x: &Pair<f64>, y: &Pair<f64>) {
        // Rounding is monotone, so the least rounded product is the least product, rounded.
        let [a, b, c, d] = [x.lo * y.lo, x.hi * y.hi, x.lo * y.hi, x.hi * y.lo];
        let ends = [least(least(a, c), least(b, d)), greatest(greatest(a, c), greatest(b, d))];
        // An infinite end makes a or b infinite or NaN, and fails the test.
        let ordinary = (a.abs() + b.abs() + c.abs() + d.abs() < ORDINARY.end)
            & (least(ends[0].abs(), ends[1].abs()) > ORDINARY.start);
        if self.is_long && ordinary && ends[0] != ends[1] {
            for (side, end) in ends.into_iter().enumerate() {
                self.nearest[side] += end;
                self.sizes[side] += end.abs() + self.nearest[side].abs();
            }
        } else if (x.lo != 0.0 || x.hi != 0.0) && (y.lo != 0.0 || y.hi != 0.0) {
            self.directed = self.directed.add(&x.mul(y));
        }
    }

    #[inline]
    fn total(&self) -> Pair<f64> {
        if self.sizes[0] == 0.0 {
            return self.directed;
        }
        // Each rounding errs by at most 2^-53 of its result. The extra thousandth covers the
        // roundings in `sizes` for up to 2^40 terms.
        let [below, above] = self.sizes.map(|size| size * (0.5005 * f64::EPSILON));
        let lo = self.nearest[0].sub(&below, Down);
        self.directed.add(&Pair { lo, hi: End::add(&self.nearest[1], &above, Up) })
    }
}

/// A running sum of products that reuses its storage.
struct MpfrSum {
    total: Pair<Float>,
    product: Float,
}

impl MpfrSum {
    fn new(precision: u32) -> Self {
        Self { total: Pair::point(Float::new(precision)), product: Float::new(precision) }
    }

    /// Adds the product of two pairs of one precision.
    fn add(&mut self, x: &Pair<Float>, y: &Pair<Float>) {
        let Self { total, product } = self;
        match x.extreme_factors(y) {
            Some([lo, hi]) if x.lo.prec() <= product.prec() => {
                for (sum, (a, b), round) in
                    [(&mut total.lo, lo, Round::Down), (&mut total.hi, hi, Round::Up)]
                {
                    if !a.is_zero() && !b.is_zero() {
                        product.assign_round(a * b, round);
                        sum.add_assign_round(&*product, round);
                    }
                }
            }
            _ => {
                *total = total.add(&x.mul(y));
                product.set_prec(total.lo.prec());
            }
        }
    }
}
