//! Several boxes per instruction.

use super::simd_interval::SimdInterval;
use super::{Complex, Region};
use crate::number::simd::dispatch::with_vectors;
use crate::number::simd::vector::{Portable, Vector, WIDTH};
use crate::number::{Elementary, Interval};

/// A few boxes in hardware precision, which cannot tell a size below 10⁻²⁷⁰ from 0.
#[derive(Clone, Debug)]
pub(crate) struct Boxes(Complex<SimdInterval<Portable>>);

impl<V: Vector> Complex<SimdInterval<V>> {
    #[inline(always)]
    fn cast<W: Vector>(&self) -> Complex<SimdInterval<W>> {
        let (re, im, modulus) = (self.re.cast(), self.im.cast(), self.modulus.cast());
        Complex { re, im, modulus, analytic: W::new(self.analytic.lanes()) }
    }
}

/// Defines methods that run those of [`Complex`] on the fastest vectors. The operands that are
/// boxes come before the semicolon.
macro_rules! on_vectors {
    ($(fn $name:ident($($boxes:ident)?; $($plain:ident: $type:ty),*);)*) => {$(
        fn $name(&self $(, $boxes: &Self)? $(, $plain: $type)*) -> Self {
            with_vectors!(|V| {
                let value = self.0.cast::<V>().$name($(&$boxes.0.cast())? $($plain),*);
                Self(value.cast())
            })
        }
    )*};
}

impl Region for Boxes {
    const BOXES: usize = WIDTH;

    fn new(sides: impl FnMut(usize) -> (Interval, Interval)) -> Self {
        with_vectors!(|V| Self(Complex::<SimdInterval<V>>::new(sides).cast()))
    }

    fn constant(value: &Interval) -> Self {
        with_vectors!(|V| Self(Complex::<SimdInterval<V>>::constant(value).cast()))
    }

    #[inline]
    fn modulus(&self, index: usize) -> Option<Interval> {
        self.0.modulus(index)
    }

    fn parts(&self, index: usize) -> Option<(Interval, Interval)> {
        self.0.parts(index)
    }

    on_vectors! {
        fn mean(;);
        fn neg(;);
        fn add(other;);
        fn sub(other;);
        fn mul(other;);
        fn div(other;);
        fn scale(; factor: &Interval);
        fn square(;);
        fn powi(; exponent: i32);
        fn powq(; p: i32, q: u32);
        fn pow(exponent;);
        fn apply(; function: Elementary);
    }

    fn sin_cos(&self) -> (Self, Self) {
        with_vectors!(|V| {
            let (sin, cos) = self.0.cast::<V>().sin_cos();
            (Self(sin.cast()), Self(cos.cast()))
        })
    }
}
