//! The host's settings for MPFR and the processor change no answer, and are left as they were.
//!
//! This is one test in a process of its own, so that tables are first made under those settings.

use dualpcf::rug::float::{exp_max, exp_min};
use dualpcf::rug::{Float, Rational};
use dualpcf::{Enclosure, Goal, dual_pcf};
use gmp_mpfr_sys::mpfr;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Settings {
    exponents: (i32, i32),
    /// The mode bits of MXCSR, which are ignored on other processors.
    modes: u32,
}

const DEFAULT: Settings = Settings { exponents: (1 - (1 << 30), (1 << 30) - 1), modes: 0x1f80 };

impl Settings {
    fn install(self) {
        // SAFETY: no number outside the range is operated on while it holds.
        unsafe {
            assert_eq!(mpfr::set_emin(self.exponents.0.into()), 0);
            assert_eq!(mpfr::set_emax(self.exponents.1.into()), 0);
        }
        #[cfg(target_arch = "x86_64")]
        // SAFETY: this test does no arithmetic of its own until the defaults are back.
        unsafe {
            std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const self.modes);
        }
    }

    fn assert_kept(self) {
        assert_eq!((exp_min(), exp_max()), self.exponents);
        #[cfg(target_arch = "x86_64")]
        {
            let mut bits = 0u32;
            // SAFETY: this writes four bytes to `bits`.
            unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut bits) };
            assert_eq!(bits & 0xffc0, self.modes);
        }
    }

    /// Runs `work` under these settings, also on the threads of a pool.
    fn during<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        let checked = || {
            self.install();
            // SAFETY: this only writes MPFR's flags for this thread.
            unsafe { mpfr::clear_flags() };
            let result = work();
            self.assert_kept();
            // SAFETY: this only reads them.
            assert_eq!(unsafe { mpfr::flags_save() }, 0);
            DEFAULT.install();
            result
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2);
        pool.start_handler(move |_| self.install()).build().unwrap().install(checked)
    }
}

/// Enclosures of 0 by identities, but for the first, and what they print.
fn answers() -> Vec<(Enclosure, String)> {
    let subnormal = f64::from_bits(1);
    let programs = [
        (dual_pcf! { erf(7) }, 100),
        (dual_pcf! { exp(-720) * exp(700) * exp(20) - 1 }, 9),
        (dual_pcf! { #subnormal * 2^1000 * 2^74 - 1 }, 12),
        (dual_pcf! { int(|x| 4 / (1 + x^2)) - pi }, 12),
        (dual_pcf! { int(|x| x * exp(x) + sin(pi * x)) - 1 - 2 / pi }, 400),
        (dual_pcf! { L(|x| D(ln_gamma, x, 1), 1, 1) - pi^2 / 6 }, 400),
        (dual_pcf! { exp(5000) * exp(-5000) - 1 }, 30),
    ];
    let enclosures = programs.iter().map(|(term, decimals)| term.eval(Goal::decimals(*decimals)));
    let by_rules = dual_pcf! { exp(-800) * exp(800) - 1 }.at_cost(20).unwrap().to_string();
    enclosures.map(Result::unwrap).map(|it| (it.clone(), format!("{it} {by_rules}"))).collect()
}

#[test]
fn settings_change_no_answer_and_are_kept() {
    const FLUSH_TO_ZERO: u32 = 0x8000;
    const DENORMALS_ARE_ZERO: u32 = 0x40;
    const ROUNDING: [u32; 3] = [0x2000, 0x4000, 0x6000];
    let modes = |extra| Settings { modes: DEFAULT.modes | extra, ..DEFAULT };
    let all = [
        Settings {
            exponents: (-1073, 1024),
            ..modes(FLUSH_TO_ZERO | DENORMALS_ARE_ZERO | ROUNDING[1])
        },
        Settings { exponents: (-i32::MAX, i32::MAX), ..modes(ROUNDING[0]) },
        modes(ROUNDING[2]),
        // Every exception but an inexact result traps.
        Settings { modes: 0x1000, ..DEFAULT },
    ];
    let results = all.map(|settings| settings.during(answers));
    let erf = Float::with_val(600, 7).erf().to_rational().unwrap();
    let usual = answers();
    for (settings, results) in all.iter().zip(&results) {
        for (index, ((enclosure, text), (_, usual))) in results.iter().zip(&usual).enumerate() {
            let value = if index == 0 { erf.clone() } else { Rational::new() };
            assert!(enclosure.lo() <= value && enclosure.hi() >= value, "{settings:?}: {text}");
            assert!(enclosure.is_accurate(), "{settings:?}: {text}");
            assert_eq!(text, usual, "{settings:?}");
        }
    }

    let huge = || dual_pcf! { exp(1e10) }.eval(Goal::decimals(3)).map(|it| it.is_bounded()).ok();
    assert_eq!(all[1].during(huge), huge());
    // An end that the host's range cannot hold is rounded outward.
    let tiny = all[0].during(|| dual_pcf! { exp(-5000) }.eval(Goal::decimals(3)).unwrap().hi());
    assert!(tiny > 0 && tiny.get_exp() >= Some(-1073));
}
