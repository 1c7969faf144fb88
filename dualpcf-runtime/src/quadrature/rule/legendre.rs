//! A Legendre polynomial of even degree n = 2m, as Pₙ(x) = Q(y) with y = x², in fixed point.

use crate::number::Interval;
use rug::{Assign, Float, Integer};

/// Q, ready to be evaluated in units of 2^-bits.
pub(super) struct Legendre {
    n: u32,
    bits: u32,
    /// From the highest power down.
    coefficients: Vec<Integer>,
    value: Integer,
    slope: Integer,
    product: Integer,
}

/// The numbers within `error` of `value`, in units of 2^-scale.
pub(super) fn fixed_point(value: &Integer, error: u64, scale: u32) -> Interval {
    // With so many bits both ends are exact.
    let precision = value.significant_bits().max(64) + 1;
    let centre = Float::with_val(precision, value);
    Interval::from_floats((centre.clone() - error) >> scale, (centre + error) >> scale)
}

impl Legendre {
    /// In 2ⁿ Q the coefficient of y^(m - k) is (-1)ᵏ C(n, k) C(2n - 2k, n), an integer.
    pub(super) fn new(n: u32, bits: u32) -> Self {
        let bits = bits.max(n);
        let mut coefficients = vec![Integer::from(Integer::binomial_u(2 * n, n)) << (bits - n)];
        for k in 0..u64::from(n / 2) {
            let n = u64::from(n);
            let next = Integer::from(&coefficients[k as usize] * ((n - 2 * k) * (n - 2 * k - 1)));
            coefficients.push(-next / (2 * (k + 1) * (2 * n - 2 * k - 1)));
        }
        let [value, slope, product] = Default::default();
        Self { n, bits, coefficients, value, slope, product }
    }

    fn evaluate(&mut self, y: &Integer, scale: u32) {
        let Self { coefficients, value, slope, product, .. } = self;
        value.assign(0);
        slope.assign(0);
        for coefficient in coefficients.iter() {
            product.assign(&*slope * y);
            slope.assign(&*product >> scale);
            *slope += &*value;
            product.assign(&*value * y);
            value.assign(&*product >> scale);
            *value += coefficient;
        }
    }

    /// Q and Q′ at y/2^scale, in [0, 1]. Each truncation errs by less than a unit and is never
    /// magnified, so the value errs by at most m units and the slope by at most m + m².
    pub(super) fn enclose(&mut self, y: &Integer, scale: u32) -> (Interval, Interval) {
        self.evaluate(y, scale);
        let m = u64::from(self.n / 2);
        (fixed_point(&self.value, m, self.bits), fixed_point(&self.slope, m + m * m, self.bits))
    }

    /// A step of third order from y/2^scale towards a zero, in units of 2^-finer. It needs no proof.
    pub(super) fn improved(&mut self, y: &Integer, scale: u32, finer: u32) -> Integer {
        self.evaluate(y, scale);
        let float = |x: &Integer| Float::with_val(finer - scale + 32, x);
        let (from, n) = (float(y) >> scale, u64::from(self.n));
        let newton = -float(&self.value) / float(&self.slope);
        // Q″/2Q′, by Legendre's equation.
        let bend = (from.clone() * 6u32 - 2u32 + newton.clone() * (n * (n + 1)))
            / ((1u32 - from.clone()) * from * 8u32);
        let step = ((1u32 - bend * &newton) * newton) << finer;
        Integer::from(y << (finer - scale)) + step.to_integer().unwrap_or_default()
    }
}
