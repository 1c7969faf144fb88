//! The settings of a thread that the proofs depend on, and that the host program may have changed.

use gmp_mpfr_sys::mpfr;
use std::hint::black_box;

/// MPFR's default exponent range is ± this.
const MPFR_EXPONENT: mpfr::exp_t = (1 << 30) - 1;

/// Runs `work` with MPFR's default exponent range, and with the processor rounding to nearest,
/// keeping subnormals and trapping nothing. The host's settings and MPFR flags come back after it.
///
/// The settings belong to the thread, and cached tables are shared by all threads. So every way
/// into arithmetic goes through here: each public call, and each task given to another thread.
pub(crate) fn with_default_settings<T>(work: impl FnOnce() -> T) -> T {
    let _host = HostSettings::replace();
    // The compiler takes arithmetic to be independent of the settings, so it might otherwise move
    // some of it past a change.
    black_box(black_box(work)())
}

/// The settings that were found. They are restored when this is dropped, even by a panic.
struct HostSettings {
    exponents: (mpfr::exp_t, mpfr::exp_t),
    flags: mpfr::flags_t,
    /// The processor's control register, unless it was as it should be.
    control: Option<control::Bits>,
}

impl HostSettings {
    fn replace() -> Self {
        // SAFETY: these only read MPFR's state for this thread.
        let (exponents, flags) =
            unsafe { ((mpfr::get_emin(), mpfr::get_emax()), mpfr::flags_save()) };
        set_exponents((-MPFR_EXPONENT, MPFR_EXPONENT));
        let control = Some(control::get()).filter(|bits| bits & control::MODES != control::DEFAULT);
        if let Some(bits) = control {
            control::set(bits & !control::MODES | control::DEFAULT);
        }
        Self { exponents, flags, control }
    }
}

impl Drop for HostSettings {
    fn drop(&mut self) {
        self.control.into_iter().for_each(control::set);
        set_exponents(self.exponents);
        // SAFETY: this only writes MPFR's flags for this thread.
        unsafe { mpfr::flags_restore(self.flags, mpfr::flags_t::MAX) };
    }
}

fn set_exponents((least, greatest): (mpfr::exp_t, mpfr::exp_t)) {
    // SAFETY: the range is MPFR's default or one that it has accepted before. Our numbers are
    // operated on only in the default range, and the host's are checked to be in it on entry.
    unsafe {
        mpfr::set_emin(least);
        mpfr::set_emax(greatest);
    }
}

/// The register MXCSR.
#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"))]
mod control {
    use std::arch::asm;

    pub(super) type Bits = u32;
    /// Denormals-are-zero, the masks of the exceptions, the rounding mode and flush-to-zero.
    pub(super) const MODES: Bits = 0xffc0;
    pub(super) const DEFAULT: Bits = 0x1f80;

    pub(super) fn get() -> Bits {
        let mut bits = 0;
        // SAFETY: this writes four bytes to `bits`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack)) };
        bits
    }

    pub(super) fn set(bits: Bits) {
        // SAFETY: the modes are those that Rust assumes, or those that the host was running with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

/// The register FPCR.
#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub(super) type Bits = u64;
    /// It holds nothing but modes.
    pub(super) const MODES: Bits = !0;
    pub(super) const DEFAULT: Bits = 0;

    pub(super) fn get() -> Bits {
        let bits;
        // SAFETY: this only reads the register.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack)) };
        bits
    }

    pub(super) fn set(bits: Bits) {
        // SAFETY: the modes are those that Rust assumes, or those that the host was running with.
        unsafe { asm!("msr fpcr, {}", in(reg) bits, options(nostack)) };
    }
}

/// On other processors the modes are only checked.
#[cfg(not(any(
    all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"),
    target_arch = "aarch64"
)))]
mod control {
    use std::hint::black_box;

    pub(super) type Bits = u8;
    pub(super) const MODES: Bits = !0;
    pub(super) const DEFAULT: Bits = 0;

    pub(super) fn get() -> Bits {
        let (one, tiny) = black_box((1.0, f64::MIN_POSITIVE));
        let is_default = one + tiny == one - tiny && black_box(tiny / 2.0) * 2.0 == tiny;
        Bits::from(!is_default)
    }

    pub(super) fn set(_: Bits) {
        panic!("dualpcf needs the processor to round to nearest and to keep subnormal numbers");
    }
}
