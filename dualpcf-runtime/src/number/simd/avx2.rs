//! Vectors in the 256-bit registers of x86-64.

use super::vector::{Vector, WIDTH, operators};
use std::arch::x86_64::*;
use std::mem::transmute;

/// Its functions need AVX2 and FMA. Only `with_vectors!` may name it, after it has detected them.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(__m256d);

macro_rules! available {
    ($instructions:expr) => {
        // SAFETY: these need only AVX2 and FMA, and `with_vectors!`, the one way to reach `Avx2`,
        // has detected both.
        unsafe { $instructions }
    };
}

operators! { Avx2, |a, b|
    Add add: Self(available!(_mm256_add_pd(a.0, b.0))),
    Sub sub: Self(available!(_mm256_sub_pd(a.0, b.0))),
    Mul mul: Self(available!(_mm256_mul_pd(a.0, b.0))),
    Div div: Self(available!(_mm256_div_pd(a.0, b.0))),
    BitAnd bitand: Self(available!(_mm256_and_pd(a.0, b.0))),
    BitOr bitor: Self(available!(_mm256_or_pd(a.0, b.0))),
    BitXor bitxor: Self(available!(_mm256_xor_pd(a.0, b.0))),
}

impl Vector for Avx2 {
    #[inline(always)]
    fn compiled<T>(work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        available!(run(work))
    }

    #[inline(always)]
    fn new(lanes: [f64; WIDTH]) -> Self {
        // SAFETY: both types are four `f64`, and any bits are valid in either.
        Self(unsafe { transmute::<[f64; WIDTH], __m256d>(lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> [f64; WIDTH] {
        // SAFETY: as in `new`.
        unsafe { transmute::<__m256d, [f64; WIDTH]>(self.0) }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(available!(_mm256_fmadd_pd(self.0, factor.0, term.0)))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(available!(_mm256_sqrt_pd(self.0)))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(available!(_mm256_min_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(available!(_mm256_max_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self {
        Self(available!(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn le(self, other: Self) -> Self {
        Self(available!(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        Self(available!(_mm256_blendv_pd(otherwise.0, then.0, self.0)))
    }

    #[inline(always)]
    fn all(self) -> bool {
        available!(_mm256_movemask_pd(self.0)) == 0b1111
    }

    #[inline(always)]
    fn shift_bits_left(self, count: i32) -> Self {
        Self(available!({
            let bits = _mm256_castpd_si256(self.0);
            _mm256_castsi256_pd(_mm256_sll_epi64(bits, _mm_cvtsi32_si128(count)))
        }))
    }

    #[inline(always)]
    fn shift_bits_right(self, count: i32) -> Self {
        Self(available!({
            let bits = _mm256_castpd_si256(self.0);
            _mm256_castsi256_pd(_mm256_srl_epi64(bits, _mm_cvtsi32_si128(count)))
        }))
    }
}
