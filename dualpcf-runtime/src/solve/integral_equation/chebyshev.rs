//! Polynomials Σ cₖ·Tₖ(u), where u runs over [−1, 1] as x runs over a domain.

use crate::number::{Complex, Elementary, HARDWARE, Interval, Region};
use crate::solve::evaluator::tightened;
use rug::{Assign, Float};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// Bounds that are computed in `f64` from at most 2²⁰ terms of one sign are raised by this factor,
/// and by the next for underflow.
pub(super) const RAISE: f64 = 1.0 + 1.0 / (1u64 << 30) as f64;
pub(super) const TINY: f64 = 1e-290;

pub(super) fn upper(x: &Interval) -> f64 {
    x.abs().to_f64s().1
}

pub(super) fn within(radius: f64) -> Interval {
    if radius.is_finite() {
        Interval::hardware(-radius, radius)
    } else {
        Interval::entire(HARDWARE)
    }
}

/// A range with exact ends, as the image of [−1, 1].
#[derive(Clone)]
pub(super) struct Domain {
    pub(super) span: Interval,
    pub(super) centre: Interval,
    pub(super) radius: Interval,
}

impl Domain {
    pub(super) fn new(span: Interval) -> Self {
        let (lower, upper) = (span.lower(), span.upper());
        Self { centre: (&lower + &upper).scale2(-1), radius: (upper - lower).scale2(-1), span }
    }

    fn point(&self, u: &Interval) -> Interval {
        self.centre.rounded(u.precision()) + self.radius.rounded(u.precision()) * u
    }

    pub(super) fn coordinate(&self, x: &Interval) -> Interval {
        (x - &self.centre.rounded(x.precision())) / self.radius.rounded(x.precision())
    }

    /// Cell `index` of `count` equal ones, in hardware numbers.
    pub(super) fn cell(&self, index: usize, count: usize) -> Interval {
        let end = |k| Interval::int(2 * k as i64 - count as i64, HARDWARE).div_int(count as i64);
        tightened(&self.point(&end(index).hull(&end(index + 1))), &self.span.rounded(HARDWARE))
    }

    /// The cells that meet the part of `at` that is in the domain.
    pub(super) fn cells_at(&self, at: &Interval, count: usize) -> RangeInclusive<usize> {
        let place = (self.coordinate(at) + Interval::int(1, HARDWARE)).mul_int(count as i64);
        let (lo, hi) = place.scale2(-1).to_f64s();
        let first = (lo as usize).min(count - 1);
        first..=((hi.ceil() - 1.0) as usize).clamp(first, count - 1)
    }

    /// The Chebyshev point where u = cos(`index`·π/`degree`).
    pub(super) fn node(&self, index: usize, degree: usize, precision: u32) -> Interval {
        let angle = Interval::pi(precision).mul_int(index as i64).div_int(degree as i64);
        self.point(&angle.apply(Elementary::Cos))
    }
}

/// A polynomial, and a bound on its distance from the function that it stands for.
pub(super) type Approximation = (Polynomial, Interval);

#[derive(Clone)]
pub(super) struct Polynomial {
    pub(super) domain: Domain,
    /// They are points.
    pub(super) coefficients: Vec<Interval>,
    doubles: Vec<f64>,
    /// Upper bounds on the sizes of the coefficients.
    sizes: Vec<f64>,
    /// Σ |cₖ|·(k + 2)².
    weight: Interval,
    /// The coefficients in powers on the whole domain, once they are needed.
    pub(super) powers: OnceLock<Option<Vec<Interval>>>,
}

impl Polynomial {
    pub(super) fn new(domain: Domain, coefficients: Vec<Interval>) -> Self {
        let terms = (2..).zip(&coefficients).map(|(k, c)| c.abs().mul_int(k * k));
        Self {
            doubles: coefficients.iter().map(Interval::approx).collect(),
            sizes: coefficients.iter().map(upper).collect(),
            weight: terms.fold(Interval::zero(HARDWARE), |sum, term| sum + term).upper(),
            powers: OnceLock::new(),
            domain,
            coefficients,
        }
    }

    /// Its range on `x`, in the precision of `x`.
    pub(super) fn range(&self, x: &Interval) -> Interval {
        let u = self.domain.coordinate(x);
        let (centre, (_, slope)) = (centre_of(&u), self.bounds(ellipse_through(upper(&u), 0.0)));
        self.clenshaw(&centre) + within(slope) * (u - centre)
    }

    /// Its value at a point of [−1, 1].
    ///
    /// With a rounding error δₖ in step k, Clenshaw's recurrence bₖ = cₖ + 2u·bₖ₊₁ − bₖ₊₂ is exact
    /// for the coefficients cₖ + δₖ, and so errs by at most Σ |δₖ|. As |bₖ| ≤ Σⱼ≥ₖ |cⱼ|·(j − k + 1),
    /// that is below 8·2⁻ᵖ·Σ |cₖ|·(k + 2)² with p ≥ 53 bits and a degree below 2²⁰.
    fn clenshaw(&self, u: &Interval) -> Interval {
        let precision = u.precision();
        let error = self.weight.rounded(precision).symmetric().scale2(3 - precision as i32);
        if precision == HARDWARE {
            let u = u.approx();
            let step = |(b1, b2): (f64, f64), c: &f64| (c + 2.0 * u * b1 - b2, b1);
            let (b1, b2) = self.doubles.iter().skip(1).rev().fold((0.0, 0.0), step);
            let value = self.doubles.first().unwrap_or(&0.0) + u * b1 - b2;
            let value =
                if value.is_finite() { Interval::hardware(value, value) } else { within(value) };
            return value + error + within(TINY);
        }
        let u = u.to_floats().0;
        let [mut b0, mut b1, mut b2] = [(); 3].map(|()| Float::new(precision));
        for (k, c) in self.coefficients.iter().enumerate().rev() {
            b0.assign(&u * &b1);
            b0 <<= u32::from(k > 0);
            b0 -= &b2;
            c.with_floats(|c, _| b0 += c);
            std::mem::swap(&mut b2, &mut b1);
            std::mem::swap(&mut b1, &mut b0);
        }
        Interval::from_floats(b1.clone(), b1) + error
    }

    /// Bounds on |p − c₀| and on |dp/du| in the Bernstein ellipse of this `size` ρ, where
    /// |Tₖ| ≤ ρᵏ and |Tₖ′| ≤ k²·ρᵏ⁻¹.
    fn bounds(&self, size: f64) -> (f64, f64) {
        let terms = self.sizes.iter().enumerate().skip(1).rev();
        let (height, slope) = terms.fold((0.0, 0.0), |(height, slope), (k, c)| {
            ((height + c + TINY) * size, slope * size + (c + TINY) * (k * k) as f64)
        });
        (height * RAISE, slope * RAISE)
    }

    /// Its range on a complex box.
    pub(super) fn on_box(&self, z: &Complex) -> Option<Complex> {
        let (re, im) = z.parts(0)?;
        let (re, im) =
            (self.domain.coordinate(&re), upper(&(im / self.domain.radius.rounded(HARDWARE))));
        let (height, slope) = self.bounds(ellipse_through(upper(&re), im));
        let centre = centre_of(&re);
        let change = (upper(&(re - &centre)) + im) * slope * RAISE;
        let (value, radius) = match self.coefficients.first() {
            Some(mean) if change >= height || change.is_nan() => (mean.rounded(HARDWARE), height),
            _ => (self.clenshaw(&centre), change),
        };
        let disc = within(radius);
        let height = if im == 0.0 { Interval::zero(HARDWARE) } else { disc.clone() };
        Some(Complex::new(|_| (&value + &disc, height.clone())))
    }
}

/// The point of [−1, 1] that is nearest to the middle of `u`.
fn centre_of(u: &Interval) -> Interval {
    let one = Interval::int(1, u.precision());
    u.midpoint().min(&one).max(&-one)
}

/// An upper bound on the size ρ of a Bernstein ellipse that holds ±`re` ± `im`·i. The sum of a
/// point's distances from the foci is ρ + 1/ρ.
fn ellipse_through(re: f64, im: f64) -> f64 {
    let distance = |focus: f64| ((re - focus) * (re - focus) + im * im).sqrt();
    let major = ((distance(1.0) + distance(-1.0)) / 2.0 * (1.0 + 8.0 * f64::EPSILON)).max(1.0);
    (major + ((major - 1.0) * (major + 1.0)).sqrt()) * RAISE
}
