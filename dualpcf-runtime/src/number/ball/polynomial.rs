//! Power series of a small fraction, each term to no more limbs than it needs.

use super::Fixed;

/// The most limbs that `Polynomial` evaluates, and for which its error bound holds.
const MOST_LIMBS: usize = 8;

/// The part of s (c₀ ± c₁ s + c₂ s² ± …) that matters, where 2/3 ≥ c₀ ≥ c₁ ≥ … ≥ 0.
pub(super) struct Polynomial<const N: usize> {
    /// `stages[l - 1]` has the coefficients that need l limbs, highest degree first.
    stages: [Vec<Fixed<N>>; N],
}

impl<const N: usize> Polynomial<N> {
    /// The series for s ≤ 2^-`small`, with `small` ≥ 15, to within 2^`spare` ulps. Each
    /// coefficient is within 1.01 ulps, and none is above the one before.
    pub(super) fn new(
        small: u32,
        spare: u32,
        coefficients: impl Iterator<Item = Fixed<N>>,
    ) -> Self {
        const { assert!(N <= MOST_LIMBS) };
        let mut stages = [const { Vec::new() }; N];
        for (coefficient, degree) in coefficients.zip(1..) {
            let weight = small * degree + spare;
            // This term is at most 1/8 unit, and all that follow add less than 2^-14 of that.
            if weight + coefficient.normalized().1 >= Fixed::<N>::BITS + 3 {
                break;
            }
            // A step on l limbs errs by less than l + 2.02 of their ulps, weighted by s^degree to
            // 1/64 of as many units. A stage's other steps add 2^-14 of that. For l = 1, …, 8 it
            // comes to less than 0.82 units.
            let limbs = N.saturating_sub((weight as usize - 6) / 64).max(1);
            stages[limbs - 1].insert(0, coefficient);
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

    /// Horner's rule. No difference is negative, as `sum` is at most the previous coefficient.
    #[inline(always)]
    fn stage<const L: usize, const ALTERNATING: bool>(
        &self,
        mut sum: Fixed<L>,
        s: Fixed<L>,
    ) -> Fixed<L> {
        for coefficient in &self.stages[L - 1] {
            let (coefficient, rest) = (coefficient.resized::<L>(), s.mul(&sum));
            sum = if ALTERNATING { coefficient.sub(&rest) } else { coefficient.add(&rest) };
        }
        sum
    }
}
