//! The choice of vector instructions, at run time.

#[cfg(test)]
thread_local! {
    /// Makes this thread use the portable vectors.
    pub(super) static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn has_avx2() -> bool {
    #[cfg(test)]
    if PORTABLE_ONLY.get() {
        return false;
    }
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

/// Evaluates `$body` with `$V` as the fastest `Vector` that this processor supports.
macro_rules! with_vectors {
    (|$V:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if $crate::number::simd::dispatch::has_avx2() {
                type $V = $crate::number::simd::avx2::Avx2;
                break 'chosen $V::compiled(
                    #[inline(always)]
                    || $body,
                );
            }
            type $V = $crate::number::simd::vector::Portable;
            break 'chosen $V::compiled(
                #[inline(always)]
                || $body,
            );
        }
    };
}
pub(in crate::number) use with_vectors;
