//! What a program is expected to give. Each macro makes one test.

use dualpcf::rug::{Float, Rational, ops::Pow};
use dualpcf::{Enclosure, Error, ErrorKind, Goal, Shortfall};
use std::time::Duration;

/// Long enough for an unoptimised build on a busy machine.
pub fn goal(decimals: u32) -> Goal {
    Goal::decimals(decimals).timeout(Duration::from_secs(60))
}

fn tenth_power(exponent: u32) -> Rational {
    Rational::from((1, 10)).pow(exponent)
}

/// A fraction, exactly, or a decimal, give or take one in its last place.
fn bounds(text: &str) -> (Rational, Rational) {
    let Some((whole, fraction)) = text.split_once('.') else {
        return (text.parse().unwrap(), text.parse().unwrap());
    };
    let unit = tenth_power(fraction.len() as u32);
    let value = format!("{whole}{fraction}").parse::<Rational>().unwrap() * &unit;
    (value.clone() - &unit, value + unit)
}

/// Checks that the answer holds all of [lo, hi] and exceeds it by at most the goal.
#[track_caller]
pub fn check(answer: Result<Enclosure, Error>, decimals: u32, lo: &str, hi: &str) {
    let answer = answer.unwrap();
    let ((lo_down, lo_up), (hi_down, hi_up), slack) =
        (bounds(lo), bounds(hi), tenth_power(decimals));
    let shown =
        format!("[{}, {}], {:?}", show(&answer.lo()), show(&answer.hi()), answer.shortfall());
    assert!(answer.lo() <= lo_up && answer.hi() >= hi_down, "unsound: {shown}");
    assert!(answer.lo() >= lo_down - &slack && answer.hi() <= hi_up + slack, "too wide: {shown}");
    assert_eq!(answer.is_accurate(), lo == hi, "{shown}");
    assert_ne!(answer.shortfall(), Some(Shortfall::Timeout));
    assert!(lo != hi || answer.is_certain(), "{answer}");
}

fn show(bound: &Float) -> String {
    bound.to_string_radix(10, Some(36))
}

#[track_caller]
pub fn check_unbounded(answer: Result<Enclosure, Error>, why: Shortfall) {
    let answer = answer.unwrap();
    assert!(!answer.is_bounded(), "{answer}");
    assert_eq!(answer.shortfall(), Some(why));
}

#[track_caller]
pub fn check_error(answer: Result<Enclosure, Error>, kind: ErrorKind, words: &str) {
    let error = answer.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

/// The program has this value, to this many decimals.
macro_rules! value {
    ($name:ident, $decimals:expr, $value:expr, { $($program:tt)* }) => {
        set!($name, $decimals, $value, $value, { $($program)* });
    };
}

/// The program's answer is this interval.
macro_rules! set {
    ($name:ident, $decimals:expr, $lo:expr, $hi:expr, { $($program:tt)* }) => {
        #[test]
        fn $name() {
            let answer = dualpcf::dual_pcf! { $($program)* }.eval($crate::expect::goal($decimals));
            $crate::expect::check(answer, $decimals, $lo, $hi);
        }
    };
}

/// The program's answer is unbounded, for this reason.
macro_rules! unbounded {
    ($name:ident, $why:ident, { $($program:tt)* }) => {
        #[test]
        fn $name() {
            let answer = dualpcf::dual_pcf! { $($program)* }.eval($crate::expect::goal(12));
            $crate::expect::check_unbounded(answer, dualpcf::Shortfall::$why);
        }
    };
}

/// The program is an error of this kind, with these words in it.
macro_rules! fails {
    ($name:ident, $kind:ident, $words:expr, { $($program:tt)* }) => {
        #[test]
        fn $name() {
            let answer = dualpcf::dual_pcf! { $($program)* }.eval($crate::expect::goal(12));
            $crate::expect::check_error(answer, dualpcf::ErrorKind::$kind, $words);
        }
    };
}
