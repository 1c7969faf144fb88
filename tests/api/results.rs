//! Goals, and results out.

use crate::{GOAL, PATIENCE, assert_encloses, assert_fails, exactly};
use dualpcf::rug::Float;
use dualpcf::{Arrow, Cancel, Enclosure, Error, ErrorKind, Goal, Prepared, Real, Shortfall, Term};
use dualpcf::{Refinements, dual_pcf};
use std::time::Duration;

/// No method finishes this.
fn endless() -> Term<Real> {
    dual_pcf! { int(|t| sin(1e30 * t^2 + exp(t))) }
}

#[test]
fn everything_crosses_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    fn sent<T: Send + 'static>() {}
    shared::<(Term<Real>, Enclosure, Error, Goal, Cancel, Prepared<Arrow<Real, Real>>)>();
    sent::<Refinements>();
    let boxed: Box<dyn std::error::Error + Send + Sync> =
        Term::<Real>::new(f64::NAN).eval(GOAL).unwrap_err().into();
    assert!(boxed.to_string().contains("NaN"));
}

#[test]
fn each_ground_type_has_its_result() {
    let program = dual_pcf! { (2^64, (1 < 2, in_delta(1/3)), 0.5) };
    let (natural, (boolean, dual), real) = program.eval(GOAL).unwrap();
    assert_eq!((natural, boolean), ((1_u128 << 64).into(), true));
    assert_encloses(&dual, "1/3");
    assert_encloses(&real, "1/2");
}

#[test]
fn a_narrow_enclosure_is_a_number() {
    let third = dual_pcf! { 1/3 }.eval(GOAL).unwrap();
    assert!(third.contains(exactly("1/3")) && !third.contains(1.0 / 3.0));
    assert!(!third.contains(f64::NAN) && third.contains(third.midpoint().unwrap()));
    assert!(third.width() > 0 && third.width() <= 1e-30);
    // The nearest f64 is below 1/3.
    assert_eq!(third.to_f64_bounds(), (1.0 / 3.0, (1.0_f64 / 3.0).next_up()));
    assert_eq!(third.to_f64(), Some(1.0 / 3.0));
    assert_eq!(format!("{third:.4}"), "0.3333 ± 1e-4");
}

#[test]
fn a_set_is_not_a_number() {
    let set = dual_pcf! { L(|x: dual| max(x, 3 * x), 0, 1) }.eval(GOAL).unwrap();
    assert_eq!((set.to_f64(), set.shortfall()), (None, Some(Shortfall::Stalled)));
    assert_eq!([set.lo(), set.hi(), set.width(), set.midpoint().unwrap()], [1, 3, 2, 2]);
}

#[test]
fn numbers_beyond_f64() {
    // e^(10^8) = 1.5499767466…e43429448, by mpmath.
    let huge = dual_pcf! { exp(1e8) }.eval(Goal::significant(10)).unwrap();
    assert_eq!(format!("{huge:.4}"), "1.5500e43429448 ± 1e43429444");
    assert_eq!((huge.to_f64(), huge.to_f64_bounds()), (None, (f64::MAX, f64::INFINITY)));
    assert!(huge.contains(Float::with_val(500, 1e8).exp()));
    let tiny = dual_pcf! { exp(-1e8) }.eval(Goal::significant(10)).unwrap();
    assert_eq!(tiny.to_f64_bounds(), (0.0, 0.0_f64.next_up()));
    assert!(dual_pcf! { 1 + #tiny }.eval(GOAL).unwrap().hi() > 1);
}

#[test]
fn too_many_digits_are_refused() {
    let goal = Goal::significant(u32::MAX);
    assert_fails(dual_pcf! { pi }.eval(goal), ErrorKind::Limit, "100000");
    let results: Vec<_> = dual_pcf! { pi }.refinements(goal).collect();
    assert!(matches!(results[..], [Err(_)]));
}

#[test]
fn refinements_are_nested_and_end_at_the_goal() {
    let area = dual_pcf! { int(|t| 1 / (1 + t)^2 + sin(2 * pi * t)) };
    let steps: Vec<_> =
        area.refinements(Goal::decimals(150).timeout(PATIENCE)).map(Result::unwrap).collect();
    let (last, earlier) = steps.split_last().unwrap();
    assert!(earlier.len() >= 3);
    assert!(earlier.iter().all(|step| step.shortfall() == Some(Shortfall::Unfinished)));
    assert!(steps.windows(2).all(|pair| pair[0].contains(&pair[1])));
    assert_encloses(last, "1/2");
    assert!(last.width() <= 1e-150);
}

#[test]
fn refinements_go_on_past_a_near_tie() {
    let slope = dual_pcf! { L(|x: dual| max(x, exp(1e-120) - 1), 0, 1) };
    assert_encloses(&slope.refinements(Goal::decimals(100)).last().unwrap().unwrap(), "0");
}

#[test]
fn a_slow_field_leaves_time_for_the_next() {
    let pair = dual_pcf! { (#(endless()), int(|t| 3 * t^2)) };
    // A busy machine may need longer, but no timeout helps if the first field takes all of it.
    let timeouts = [1, 4, 16].map(Duration::from_secs);
    let mut attempts = timeouts.iter().map(|&timeout| pair.eval(GOAL.timeout(timeout)).unwrap());
    let (slow, quick) = attempts.find(|(_, quick)| quick.is_accurate()).unwrap();
    assert!(!slow.is_accurate());
    assert_encloses(&quick, "1");
}

#[test]
fn another_thread_cancels() {
    let cancel = Cancel::new();
    let request = GOAL.timeout(Duration::MAX).cancel_on(&cancel);
    let worker = std::thread::spawn(move || endless().eval(request));
    cancel.cancel();
    assert_eq!(worker.join().unwrap().unwrap().shortfall(), Some(Shortfall::Cancelled));
}
