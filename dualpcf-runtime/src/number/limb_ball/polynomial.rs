//! Power series of a small fraction, each term to no more limbs than it needs.

use super::Fixed;

/// The most limbs that `Polynomial` evaluates, and for which its error bound holds.
const MOST_LIMBS: usize = 8;

/// The part of s (c₀ ± c₁ s + c₂ s² ± …) that matters, where 1/2 ≥ c₀ ≥ c₁ ≥ … ≥ 0.
pub(super) struct Polynomial<const N: usize> {
    /// `stages[l - 1]` works on l limbs.
    stages: [Stage<N>; N],
}

/// Steps of Horner's rule on coefficients that are scaled by one power of 2, so that no limb is
/// spent on their leading zeros.
struct Stage<const N: usize> {
    /// At most 1/2 each, highest degree first.
    coefficients: Vec<Fixed<N>>,
    /// By how many bits, fewer than 64, the scale is above that of the next stage.
    scaled_by: u32,
}

impl<const N: usize> Polynomial<N> {
    /// The series for s ≤ 2^-`small`, with `small` ≥ 15, to within a unit of 2^`spare` ulps. Each
    /// coefficient is within 1.01 ulps, and none is above the one before.
    pub(super) fn new(
        small: u32,
        spare: u32,
        coefficients: impl Iterator<Item = Fixed<N>>,
    ) -> Self {
        const { assert!(N <= MOST_LIMBS) };
        let mut stages = [const { Stage { coefficients: Vec::new(), scaled_by: 0 } }; N];
        let (mut limbs, mut scale) = (N, 0);
        for (coefficient, degree) in coefficients.zip(1..) {
            let (weight, (mantissa, zeros)) = (small * degree + spare, coefficient.normalized());
            // This term is at most 1/8 unit, and all that follow add less than 2^-14 of that.
            if weight + zeros >= Fixed::<N>::BITS + 3 {
                break;
            }
            // A step on l limbs errs by less than l + 2 of their ulps, which s^degree and the scale
            // make 1/128 of as many units. The other steps of a stage, the shifts between stages
            // and the coefficients' own errors add far less: l = 1, …, 8 come to under 1/2 unit.
            let rise = zeros.saturating_sub(scale + 1).min(63);
            if limbs > 1 && degree > 1 && weight + scale + rise >= 64 * (N + 1 - limbs) as u32 + 7 {
                (limbs, scale) = (limbs - 1, scale + rise);
                stages[limbs - 1].scaled_by = rise;
            }
            stages[limbs - 1].coefficients.insert(0, mantissa.shr(zeros - scale).main);
        }
        Self { stages }
    }

    /// The sum, with alternating signs or without, within N + 2^`spare` ulps.
    #[inline(never)]
    pub(super) fn at<const ALTERNATING: bool>(&self, s: &Fixed<N>) -> Fixed<N> {
        let mut sum = Fixed::ZERO;
        macro_rules! stages {
            ($($limbs:literal)*) => {$(
                if const { $limbs <= N } {
                    sum = self.stage::<$limbs, ALTERNATING>(sum.resized(), s.resized()).resized();
                }
            )*};
        }
        stages!(1 2 3 4 5 6 7 8);
        s.mul(&sum)
    }

    /// No difference is negative, as `sum` is at most the previous coefficient.
    #[inline(always)]
    fn stage<const L: usize, const ALTERNATING: bool>(
        &self,
        mut sum: Fixed<L>,
        s: Fixed<L>,
    ) -> Fixed<L> {
        if L > 1 {
            sum = sum.shr_small(self.stages[L.saturating_sub(2)].scaled_by, 0);
        }
        for coefficient in &self.stages[L - 1].coefficients {
            let (coefficient, rest) = (coefficient.resized::<L>(), s.mul(&sum));
            sum = if ALTERNATING { coefficient.sub(&rest) } else { coefficient.add(&rest) };
        }
        sum
    }
}
