//! A Legendre polynomial of even degree n = 2m, as Pₙ(x) = Q(y) with y = x², in fixed point.
//!
//! Horner's rule is cheap at a point of one word, and Legendre's equation turns its two results
//! into a short Taylor series there. Only that series is evaluated at long points.

use rug::integer::Order;
use rug::{Assign, Integer};

/// A centre is a multiple of 2^-WORD.
pub(super) const WORD: u32 = 64;

/// The least distance of a centre from 0 and from 1, in those multiples.
const LEAST_MARGIN: u64 = 1 << 8;

/// Q, in units of 2^-bits.
pub(super) struct Legendre {
    n: u32,
    pub(super) bits: u32,
    /// From the highest power down, each as `words` words in two's complement.
    coefficients: Vec<u64>,
    words: usize,
}

/// Q((centre + u)/2^WORD) = Σ aₖ uᵏ, for |u| ≤ 1.
pub(super) struct Expansion {
    terms: Vec<Integer>,
    /// Bounds the error of a value and of a slope in u that `evaluate` gives with every bit.
    pub(super) error: u64,
}

/// One step of Horner's rule for a value and a slope at factor/2^WORD, rounded down, in two's
/// complement. This one pass is several times as fast as GMP's two products, shifts and sums.
fn horner_step(value: &mut [u64], slope: &mut [u64], factor: u64, term: &[u64]) {
    let last = value.len() - 1;
    let (slope, term) = (&mut slope[..=last], &term[..=last]);
    let signs =
        [value[last], slope[last]].map(|top| (top.cast_signed() >> (WORD - 1)).cast_unsigned());
    let mut carries = [value[0], slope[0]].map(|low| low.carrying_mul(factor, 0).1);
    for i in 0..last {
        (slope[i], carries[1]) = slope[i + 1].carrying_mul_add(factor, value[i], carries[1]);
        (value[i], carries[0]) = value[i + 1].carrying_mul_add(factor, term[i], carries[0]);
    }
    (slope[last], _) = signs[1].carrying_mul_add(factor, value[last], carries[1]);
    (value[last], _) = signs[0].carrying_mul_add(factor, term[last], carries[0]);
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
        // On [0, 1], no step of Horner's rule exceeds m + 1 times the sum of their sizes.
        let largest = coefficients.iter().map(Integer::significant_bits).max().unwrap_or(0);
        let words = (largest + 2 * (n.ilog2() + 1) + 1).div_ceil(WORD) as usize;
        let mut all = vec![0; words * coefficients.len()];
        for (coefficient, row) in coefficients.into_iter().zip(all.chunks_mut(words)) {
            coefficient.keep_bits(words as u32 * WORD).write_digits(row, Order::Lsf);
        }
        Self { n, bits, coefficients: all, words }
    }

    /// a₀ and a₁. Each truncation errs by less than a unit and is never magnified, so Q errs by at
    /// most m units and Q′ by at most m + m², which leaves a₁ within 2.
    fn first_terms(&self, centre: u64) -> [Integer; 2] {
        let [mut value, mut slope] = [(); 2].map(|()| vec![0; self.words]);
        for coefficient in self.coefficients.chunks(self.words) {
            horner_step(&mut value, &mut slope, centre, coefficient);
        }
        let [value, slope] = [value, slope].map(|words| {
            Integer::from_digits(&words, Order::Lsf).keep_signed_bits(words.len() as u32 * WORD)
        });
        [value, slope >> WORD]
    }

    /// With Y the centre and W = 2^WORD, Legendre's equation 4y(1 - y) Q″ + (2 - 6y) Q′ +
    /// n(n + 1) Q = 0 becomes
    ///
    /// 4(k + 1)(k + 2) Y(W - Y) aₖ₊₂ = (k + 1)((8k + 6) Y - (4k + 2) W) aₖ₊₁ - (n(n + 1) - 2k(2k + 1)) aₖ.
    ///
    /// Within the margins this weighs aₖ₊₁ by under 2⁻⁷ and aₖ by under 2⁻³⁰. So every later term is
    /// within 2 units, and once two in a row come out as 0 the rest add up to less than one.
    pub(super) fn about(&self, centre: u64) -> Option<Expansion> {
        let (n, m) = (i64::from(self.n), u64::from(self.n / 2));
        if centre.min(centre.wrapping_neg()) < LEAST_MARGIN || n >= 1 << 20 {
            return None;
        }
        let span = Integer::from(u128::from(centre) * u128::from(centre.wrapping_neg()));
        let mut terms = Vec::from(self.first_terms(centre));
        let [mut factor, mut sum] = [(); 2].map(|()| Integer::new());
        for k in 0..n / 2 - 1 {
            let [.., before, last] = &terms[..] else { break };
            if before.is_zero() && last.is_zero() {
                break;
            }
            let near = i128::from(8 * k + 6) * i128::from(centre) - (i128::from(4 * k + 2) << WORD);
            factor.assign(near * i128::from(k + 1));
            sum.assign(last * &factor);
            sum -= before * (n * (n + 1) - 2 * k * (2 * k + 1));
            factor.assign(&span * (4 * (k + 1) * (k + 2)));
            terms.push(Integer::from(&sum / &factor));
        }
        // A step of `evaluate` adds at most 4 units to the value, and the value's error and 2 more
        // to the slope.
        let error = m + 4 * (terms.len() as u64 + 2).pow(2);
        Some(Expansion { terms, error })
    }
}

impl Expansion {
    /// The value and the slope in u at `u`/2^scale, which is at most 1 in size, without their last
    /// `dropped` bits.
    pub(super) fn evaluate(&self, u: &Integer, scale: u32, dropped: u32) -> [Integer; 2] {
        let [mut value, mut slope, mut short, mut product] = [(); 4].map(|()| Integer::new());
        for term in self.terms.iter().rev().skip_while(|term| term.significant_bits() <= dropped) {
            // Bits of u beyond those of the other factor change a product by less than a unit.
            let kept = scale.min(value.significant_bits().max(slope.significant_bits()));
            short.assign(u >> (scale - kept));
            product.assign(&slope * &short);
            slope.assign(&product >> kept);
            slope += &value;
            product.assign(&value * &short);
            value.assign(&product >> kept);
            product.assign(term >> dropped);
            value += &product;
        }
        [value, slope]
    }
}
