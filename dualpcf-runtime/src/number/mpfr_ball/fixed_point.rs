//! Elementary functions in fixed point, from tables that the nodes of every panel share.
//!
//! The leading digits of an argument, in base 256, choose entries of tables. Addition theorems join
//! those with a short series in the rest. Numbers are integers in units of 2^-bits.
//!
//! A truncation errs by less than a unit. An entry is made by at most 403 products or rotations with
//! a factor near 1, and is within 2¹² units. So is a series, which has under 2⁸ steps that add at
//! most 8 each. No result has more than seven such factors, their product is below 3, and a divisor
//! is about as large as what it divides or larger. So every result is within 2^`LOG2_ERROR` units.

use rug::float::Constant;
use rug::{Assign, Float, Integer};
use std::iter::successors;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(super) const LOG2_ERROR: i64 = 20;

/// Bits beyond the precision, which absorb that error.
pub(super) const GUARD_BITS: u32 = 32;

/// Past this precision MPFR's own methods are as fast.
const MOST_BITS: u32 = 6144;

/// Further bits in ln 2 and π/2, which absorb the error of a multiple. Arguments are below 2²⁴.
const REDUCTION_BITS: u32 = 32;

/// The digits that are looked up. A digit costs one product for an exponential, and three for an
/// angle. A logarithm finds its digits in hardware, which has no more than six.
const EXP_DIGITS: u32 = 6;
const ANGLE_DIGITS: u32 = 3;

/// Tables are kept for this many precisions.
const KEPT: usize = 8;

/// The cosine and the sine of an angle.
type Rotation = (Integer, Integer);

/// Everything that is tabulated for one precision. Each group is made on first use.
pub(super) struct Tables {
    bits: u32,
    exponential: OnceLock<Group<Integer>>,
    circular: OnceLock<Group<Rotation>>,
}

struct Group<T> {
    /// ln 2 or π/2, with `REDUCTION_BITS` more.
    period: Integer,
    /// For each place of a digit, the function's value at each multiple of that place.
    places: Vec<Vec<T>>,
    /// sinh or sin.
    sine: OddSeries,
    /// atanh or atan.
    inverse_tangent: OddSeries,
}

impl<T> Group<T> {
    /// The entries for the digits of `index`, unless that is beyond the period.
    fn entries(&self, index: u64) -> Option<impl Iterator<Item = &T>> {
        let (first, rest) = self.places.split_first()?;
        let first = first.get(usize::try_from(index >> (8 * rest.len())).ok()?)?;
        let digits = rest.iter().rev().zip(index.to_le_bytes());
        Some(digits.map(|(values, digit)| &values[usize::from(digit)]).chain([first]))
    }

    /// Splits x as n periods, and a remainder in [0, period) that is within 3 units.
    fn reduce(&self, x: &Float, bits: u32) -> Option<(i32, Integer)> {
        let (n, remainder): (Integer, Integer) =
            fixed(x, bits + REDUCTION_BITS)?.div_rem_euc_ref(&self.period).into();
        Some((n.to_i32()?, remainder >> REDUCTION_BITS))
    }
}

/// The sum of cₖ s (±s²)ᵏ for a small s, where c₀ = 1 and the cₖ fall.
struct OddSeries {
    /// s² is below 2^-gain.
    gain: u32,
    alternates: bool,
    /// The numerator and the denominator of cₖ/cₖ₋₁.
    ratio: fn(u32) -> (u32, u32),
    /// The terms after so many add up to less than 2 units.
    terms: u32,
}

impl OddSeries {
    fn new(bits: u32, digits: u32, alternates: bool, ratio: fn(u32) -> (u32, u32)) -> Self {
        let (gain, mut terms, mut gained) = (16 * digits, 0, 0);
        while gained < bits {
            terms += 1;
            let (p, q) = ratio(terms);
            gained += gain + (q / p).ilog2();
        }
        Self { gain, alternates, ratio, terms }
    }

    /// By Smith's rectangular splitting: one long product for each block of terms, and each block
    /// with no more bits than matter. `None` unless s is small.
    fn at(&self, s: &Integer, bits: u32) -> Option<Integer> {
        if s.significant_bits() > bits - self.gain / 2 {
            return None;
        }
        let (block, square) = (self.terms.isqrt(), Integer::from(s.square_ref()) >> bits);
        let mut powers = Vec::with_capacity(block as usize + 1);
        powers.extend([one(bits), if self.alternates { -square } else { square }]);
        for j in 2..=block as usize {
            powers.push(Integer::from(&powers[j / 2] * &powers[j - j / 2]) >> bits);
        }
        let [mut sum, mut short, mut product] = [(); 3].map(|()| scratch(bits));
        // The sum is kept times `divisor`, so that one division serves for several terms.
        let mut divisor = 1_u64;
        for k in (0..self.terms).rev() {
            let dropped = (k - k % block) * self.gain;
            short.assign(&powers[(k % block) as usize] >> dropped);
            sum += &short * divisor;
            if k > 0 {
                let (p, q) = (self.ratio)(k);
                if divisor.checked_mul(q.into()).is_none() {
                    sum /= std::mem::replace(&mut divisor, 1);
                }
                divisor *= u64::from(q);
                if p > 1 {
                    sum *= p;
                }
                if k.is_multiple_of(block) {
                    short.assign(&powers[block as usize] >> (dropped - block * self.gain));
                    product.assign(&sum * &short);
                    sum.assign(&product >> (bits - dropped));
                }
            }
        }
        sum /= divisor;
        product.assign(&sum * s);
        Some(product >> bits)
    }
}

/// Room for a product.
fn scratch(bits: u32) -> Integer {
    Integer::with_capacity(2 * bits as usize + 192)
}

fn one(bits: u32) -> Integer {
    Integer::from(Integer::ONE << bits)
}

/// Less than a unit below x.
fn fixed(x: &Float, bits: u32) -> Option<Integer> {
    let (mantissa, exponent) = x.to_integer_exp()?;
    Some(mantissa << exponent.saturating_add(bits as i32).max(-(x.prec() as i32)))
}

impl Tables {
    /// The tables for results of this precision, if tables pay there.
    pub(super) fn shared(precision: u32) -> Option<Arc<Self>> {
        static RECENT: Mutex<Vec<Arc<Tables>>> = Mutex::new(Vec::new());
        let bits = (precision <= MOST_BITS).then_some(precision + GUARD_BITS)?;
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(tables) = recent.iter().find(|tables| tables.bits == bits) {
            return Some(tables.clone());
        }
        recent.truncate(KEPT - 1);
        let tables = Self { bits, exponential: OnceLock::new(), circular: OnceLock::new() };
        recent.insert(0, Arc::new(tables));
        Some(recent[0].clone())
    }

    /// `point`, turned by each of `rotations` with Gauss's three products, which are exact.
    fn rotate<'a>(
        &self,
        (mut a, mut b): Rotation,
        rotations: impl IntoIterator<Item = &'a Rotation>,
    ) -> Rotation {
        let [mut sum, mut shared, mut product] = [(); 3].map(|()| scratch(self.bits));
        for (c, d) in rotations {
            sum.assign(&a + &b);
            shared.assign(&sum * c);
            sum.assign(d - c);
            product.assign(&sum * &a);
            product += &shared;
            sum.assign(c + d);
            shared -= &sum * &b;
            a.assign(&shared >> self.bits);
            b.assign(&product >> self.bits);
        }
        (a, b)
    }

    /// √(1 ± s²).
    fn cosine(&self, s: &Integer, is_hyperbolic: bool) -> Integer {
        let (one, square) = (one(2 * self.bits), s.square_ref());
        if is_hyperbolic { one + square } else { one - square }.sqrt()
    }

    /// A group in which `first` gives the entry for one unit of a place, and `join` adds arguments.
    fn group<T>(
        &self,
        period: Float,
        (digits, alternates): (u32, bool),
        first: impl Fn(Float) -> T,
        join: impl Fn(&T, &T) -> T,
    ) -> Group<T> {
        let float = |value: u32| Float::with_val(self.bits + 8, value);
        let place = |place: u32| {
            let step = first(float(1) >> (8 * place));
            let count = if place == 1 { (period.to_f64() * 256.0) as usize + 1 } else { 256 };
            successors(Some(first(float(0))), |last| Some(join(last, &step))).take(count).collect()
        };
        Group {
            places: (1..=digits).map(place).collect(),
            period: fixed(&period, self.bits + REDUCTION_BITS).expect("it is finite"),
            sine: OddSeries::new(self.bits, digits, alternates, |k| (1, 2 * k * (2 * k + 1))),
            inverse_tangent: OddSeries::new(self.bits, digits, alternates, |k| {
                (2 * k - 1, 2 * k + 1)
            }),
        }
    }

    fn constant(&self, name: Constant) -> Float {
        Float::with_val(self.bits + REDUCTION_BITS + 8, name)
    }

    fn entry(&self, value: &Float) -> Integer {
        fixed(value, self.bits).expect("it is finite")
    }

    fn exponential(&self) -> &Group<Integer> {
        self.exponential.get_or_init(|| {
            let (ln2, first) = (self.constant(Constant::Log2), |x: Float| self.entry(&x.exp()));
            self.group(ln2, (EXP_DIGITS, false), first, |a, b| Integer::from(a * b) >> self.bits)
        })
    }

    fn circular(&self) -> &Group<Rotation> {
        self.circular.get_or_init(|| {
            let first = |x: Float| {
                let (sin, cos) = x.sin_cos(Float::new(self.bits + 8));
                (self.entry(&cos), self.entry(&sin))
            };
            let half_pi = self.constant(Constant::Pi) >> 1;
            self.group(half_pi, (ANGLE_DIGITS, true), first, |a, b| self.rotate(a.clone(), [b]))
        })
    }

    /// The leading digits of a number that is not negative, and the rest of it.
    fn split(&self, x: Integer, digits: u32) -> Option<(u64, Integer)> {
        let low = self.bits - 8 * digits;
        Some((Integer::from(&x >> low).to_u64()?, x.keep_bits(low)))
    }

    /// `factor` times the exponential of the number with these digits.
    fn times_exp(&self, mut factor: Integer, index: u64) -> Option<Integer> {
        let mut product = scratch(self.bits);
        for entry in self.exponential().entries(index)? {
            product.assign(&factor * entry);
            factor.assign(&product >> self.bits);
        }
        Some(factor)
    }

    /// `point`, turned by the angle with these digits.
    fn turned(&self, point: Rotation, index: u64) -> Option<Rotation> {
        Some(self.rotate(point, self.circular().entries(index)?))
    }

    /// An n and exp(x)/2ⁿ.
    pub(super) fn exp(&self, x: &Float) -> Option<(i32, Integer)> {
        let group = self.exponential();
        let (n, remainder) = group.reduce(x, self.bits)?;
        let (index, rest) = self.split(remainder, EXP_DIGITS)?;
        let sinh = group.sine.at(&rest, self.bits)?;
        Some((n, self.times_exp(self.cosine(&sinh, true) + sinh, index)?))
    }

    /// For x = 2ᵉ m > 0 and z = m exp y near 1, ln x = e ln 2 - y + 2 atanh((z - 1)/(z + 1)).
    pub(super) fn ln(&self, x: &Float) -> Option<Integer> {
        let (group, (rough, exponent)) = (self.exponential(), x.to_f64_exp());
        // Rounding to hardware may have carried into the exponent; m is then just below 1/2.
        let index = (-rough.ln() * f64::from(8 * EXP_DIGITS).exp2()).round() as u64;
        let mantissa = fixed(&x.as_shr(exponent), self.bits)?;
        let z = self.times_exp(mantissa, index)?;
        let ratio = ((&z - one(self.bits)) << self.bits) / (z + one(self.bits));
        let multiple = Integer::from(&group.period * exponent) >> REDUCTION_BITS;
        let y = Integer::from(index) << (self.bits - 8 * EXP_DIGITS);
        Some(multiple - y + (group.inverse_tangent.at(&ratio, self.bits)? << 1))
    }

    pub(super) fn sin_cos(&self, x: &Float) -> Option<(Integer, Integer)> {
        let group = self.circular();
        let (right_angles, remainder) = group.reduce(x, self.bits)?;
        let (index, rest) = self.split(remainder, ANGLE_DIGITS)?;
        let sin = group.sine.at(&rest, self.bits)?;
        let (cos, sin) = self.turned((self.cosine(&sin, false), sin), index)?;
        Some(match right_angles.rem_euclid(4) {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        })
    }

    /// Turning (1, -|x|) by a tabulated angle near atan |x| leaves a small slope, whose arctangent is
    /// the difference of the two. Errors grow with |x|, but so does the divisor.
    pub(super) fn atan(&self, x: &Float) -> Option<Integer> {
        let index = (x.to_f64().abs().atan() * f64::from(8 * ANGLE_DIGITS).exp2()).round() as u64;
        let (run, rise) = self.turned((one(self.bits), -fixed(x, self.bits)?.abs()), index)?;
        let slope = (run > 0).then(|| (rise << self.bits) / run)?;
        let tabulated = Integer::from(index) << (self.bits - 8 * ANGLE_DIGITS);
        let angle = tabulated - self.circular().inverse_tangent.at(&slope, self.bits)?;
        Some(if x.is_sign_negative() { -angle } else { angle })
    }
}
