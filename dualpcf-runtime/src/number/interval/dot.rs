//! Sums of products.

use super::{Ends, Interval, Pair};
use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};

impl Interval {
    /// The sum of the products; a hardware zero if there are none.
    pub(crate) fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Self {
        let (mut hardware, mut mpfr) = (Pair::point(0.0), None);
        for (a, b) in pairs {
            match (&a.0, &b.0) {
                (Ends::Hardware(x), Ends::Hardware(y)) => hardware = hardware.add(&x.mul(y)),
                _ => a.with_mpfr_ends(b, |x, y| {
                    mpfr.get_or_insert_with(|| MpfrSum::new(x.lo.prec())).add(x, y);
                }),
            }
        }
        match (mpfr, Self::from(hardware)) {
            (None, hardware) => hardware,
            (Some(mpfr), hardware) if hardware.is_zero() => mpfr.total.into(),
            (Some(mpfr), hardware) => Self::from(mpfr.total) + hardware,
        }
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
