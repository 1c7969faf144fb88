//! What the tests of vector code share.

use super::dispatch::PORTABLE_ONLY;

/// Runs `test` on the fastest vectors that the processor has, then on the portable ones.
pub(crate) fn on_each_instruction_set(test: impl Fn()) {
    for portable in [false, true] {
        PORTABLE_ONLY.set(portable);
        test();
    }
    PORTABLE_ONLY.set(false);
}

/// A number between 2^`least` and 2^`most` in size, of either sign.
pub(crate) fn scattered(random: &mut fastrand::Rng, least: i32, most: i32) -> f64 {
    let size = (1.0 + random.f64()) * f64::from(random.i32(least..most)).exp2();
    if random.bool() { size } else { -size }
}
