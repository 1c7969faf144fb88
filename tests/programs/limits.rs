//! Programs that are too large, and are refused or answered quickly.

fails!(huge_natural, Limit, "limit", { in_pi(9 ^ 9 ^ 9 ^ 9) });
unbounded!(overflow, OutOfRange, { exp(exp(100)) });
set!(sine_of_an_overflow, 12, "-1", "1", { sin(exp(exp(100))) });
value!(underflow, 12, "0", { exp(-exp(100)) });

/// The answer under a timeout far shorter than the work.
fn cut_short(term: dualpcf::Term<dualpcf::Real>, decimals: u32) -> dualpcf::Enclosure {
    let timeout = std::time::Duration::from_millis(300);
    let answer = term.eval(dualpcf::Goal::decimals(decimals).timeout(timeout)).unwrap();
    assert!(!answer.is_accurate());
    answer
}

#[test]
fn one_long_call_is_not_waited_for() {
    // 1 − erf(x) < exp(−x²) for x > 0, and that is positive.
    let answer = cut_short(dualpcf::dual_pcf! { erf(400.1) }, 100_000);
    assert!(answer.lo() < 1 && answer.hi() > 0.99);
}

#[test]
fn countless_kinks_are_enclosed() {
    // The integral is within 1e-9 of 2/π.
    let answer = cut_short(dualpcf::dual_pcf! { int(|t| abs(sin(1e10 * t))) }, 12);
    assert!(answer.lo() < 0.6367 && answer.hi() > 0.6365);
}
