//! Fractions of N limbs. An ulp is 2^(-64 N).

/// A multiple of an ulp in [0, 1), least significant limb first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fixed<const N: usize>(pub(super) [u64; N]);

/// A fraction with one more limb below its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Guarded<const N: usize> {
    pub(super) main: Fixed<N>,
    pub(super) guard: u64,
}

/// The upper limb of the pair, after a shift to the left by `bits` < 64.
#[inline(always)]
fn funnel_left(high: u64, low: u64, bits: u32) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) << (bits % 64) >> 64) as u64
}

/// The lower limb of the pair, after a shift to the right by `bits` < 64.
#[inline(always)]
fn funnel_right(high: u64, low: u64, bits: u32) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (bits % 64)) as u64
}

impl<const N: usize> Fixed<N> {
    pub(super) const BITS: u32 = 64 * N as u32;
    pub(super) const ZERO: Self = Self([0; N]);
    /// An ulp less than 1.
    pub(super) const MAX: Self = Self([u64::MAX; N]);

    /// `top` / 2^64.
    #[inline(always)]
    pub(super) fn from_top(top: u64) -> Self {
        Self::ZERO.with_top(top)
    }

    #[inline(always)]
    pub(super) fn top(&self) -> u64 {
        self.0[N - 1]
    }

    #[inline(always)]
    pub(super) fn with_top(mut self, top: u64) -> Self {
        self.0[N - 1] = top;
        self
    }

    /// The value rounded down to a multiple of 2^-53.
    #[inline(always)]
    pub(super) fn to_f64(self) -> f64 {
        (self.top() >> 11) as i64 as f64 * (f64::EPSILON / 2.0)
    }

    /// The sum modulo 1, and the carry.
    #[inline(always)]
    pub(super) fn carrying_add(mut self, other: &Self, mut carry: bool) -> (Self, bool) {
        for i in 0..N {
            (self.0[i], carry) = self.0[i].carrying_add(other.0[i], carry);
        }
        (self, carry)
    }

    /// The difference modulo 1, and the borrow.
    #[inline(always)]
    pub(super) fn borrowing_sub(mut self, other: &Self, mut borrow: bool) -> (Self, bool) {
        for i in 0..N {
            (self.0[i], borrow) = self.0[i].borrowing_sub(other.0[i], borrow);
        }
        (self, borrow)
    }

    /// The sum modulo 1.
    #[inline(always)]
    pub(super) fn add(self, other: &Self) -> Self {
        self.carrying_add(other, false).0
    }

    /// The difference modulo 1.
    #[inline(always)]
    pub(super) fn sub(self, other: &Self) -> Self {
        self.borrowing_sub(other, false).0
    }

    /// The negative modulo 1.
    #[inline(always)]
    pub(super) fn neg(&self) -> Self {
        Self::ZERO.sub(self)
    }

    /// The absolute difference, and whether `other` is the greater.
    #[inline(always)]
    pub(super) fn distance(self, other: &Self) -> (Self, bool) {
        let (difference, borrow) = self.borrowing_sub(other, false);
        (if borrow { difference.neg() } else { difference }, borrow)
    }

    /// The product, too small by less than N ulps: each of N - 1 limbs of `self` skips partial
    /// products worth less than an ulp, and the sum of the rest is cut to N limbs.
    #[inline(always)]
    pub(super) fn mul(&self, other: &Self) -> Self {
        let (mut result, mut guard) = ([0; N], 0);
        for i in 0..N {
            let mut carry;
            (guard, carry) = self.0[i].carrying_mul(other.0[N - 1 - i], guard);
            #[expect(clippy::needless_range_loop, reason = "iterators make roots a third slower")]
            for j in 0..i {
                (result[j], carry) =
                    self.0[i].carrying_mul_add(other.0[N - i + j], result[j], carry);
            }
            result[i] = carry;
        }
        Self(result)
    }

    /// The leading limbs, or these followed by zeros.
    #[inline(always)]
    pub(super) fn resized<const M: usize>(&self) -> Fixed<M> {
        let mut result = [0; M];
        for i in 1..=M.min(N) {
            result[M - i] = self.0[N - i];
        }
        Fixed(result)
    }

    /// The product with 2^bits modulo 1 for `bits` < 64, where `below` is the next limb down.
    #[inline(always)]
    pub(super) fn shl_small(mut self, bits: u32, mut below: u64) -> Self {
        for i in 0..N {
            (self.0[i], below) = (funnel_left(self.0[i], below, bits), self.0[i]);
        }
        self
    }

    /// (`above` + self) / 2^bits modulo 1, rounded down, for `bits` < 64.
    #[inline(always)]
    pub(super) fn shr_small(mut self, bits: u32, mut above: u64) -> Self {
        for i in (0..N).rev() {
            (self.0[i], above) = (funnel_right(above, self.0[i], bits), self.0[i]);
        }
        self
    }

    /// The quotient by 2^bits, rounded down.
    #[inline(always)]
    pub(super) fn shr(mut self, bits: u32) -> Guarded<N> {
        let mut guard = 0;
        for _ in 0..(bits / 64).min(N as u32 + 1) {
            guard = self.0[0];
            for i in 1..N {
                self.0[i - 1] = self.0[i];
            }
            self.0[N - 1] = 0;
        }
        Guarded { main: self.shr_small(bits, 0), guard: funnel_right(self.0[0], guard, bits) }
    }

    /// Shifts left until the leading bit is set, and says how far. Zero is shifted by `BITS`.
    #[inline(always)]
    pub(super) fn normalized(mut self) -> (Self, u32) {
        let mut shift = 0;
        while self.top() == 0 {
            shift += 64;
            if shift == Self::BITS {
                return (self, shift);
            }
            for i in (1..N).rev() {
                self.0[i] = self.0[i - 1];
            }
            self.0[0] = 0;
        }
        let bits = self.top().leading_zeros();
        (self.shl_small(bits, 0), shift + bits)
    }
}

impl<const N: usize> Guarded<N> {
    /// The exact product with an integer: its whole part and its fraction.
    #[inline(always)]
    pub(super) fn mul_int(mut self, factor: u64) -> (u64, Self) {
        let mut carry;
        (self.guard, carry) = self.guard.carrying_mul(factor, 0);
        for i in 0..N {
            (self.main.0[i], carry) = self.main.0[i].carrying_mul(factor, carry);
        }
        (carry, self)
    }

    /// The product with `top` / 2^64, rounded down.
    #[inline(always)]
    pub(super) fn mul_top(self, top: u64) -> Self {
        let (whole, Self { mut main, .. }) = self.mul_int(top);
        let guard = main.0[0];
        for i in 1..N {
            main.0[i - 1] = main.0[i];
        }
        Self { main: main.with_top(whole), guard }
    }
}

impl<const N: usize> From<Fixed<N>> for Guarded<N> {
    #[inline(always)]
    fn from(main: Fixed<N>) -> Self {
        Self { main, guard: 0 }
    }
}
