//! The Rust surface, and the paper's rules.

mod calling;
mod certainty;
mod enclosures;
mod examples;
mod extended_rules;
mod manual;
mod paper_rules;
mod results;
mod rule_limits;
#[cfg(feature = "serde")]
mod stored;
mod values;

use dualpcf::rug::Rational;
use dualpcf::{Enclosure, Error, ErrorKind, Goal, Real, Term};
use std::fmt::Debug;
use std::time::Duration;

/// No test may run out of time because the machine is busy.
const PATIENCE: Duration = Duration::from_secs(600);
const GOAL: Goal = Goal::decimals(30).timeout(PATIENCE);

/// A fraction such as `-1/3`, or a decimal such as `0.25`.
fn exactly(text: &str) -> Rational {
    match text.split_once('.') {
        None => text.parse().unwrap(),
        Some((whole, decimals)) => {
            format!("{whole}{decimals}/1{}", "0".repeat(decimals.len())).parse().unwrap()
        }
    }
}

#[track_caller]
fn assert_encloses(enclosure: &Enclosure, value: &str) {
    assert!(enclosure.is_accurate(), "{enclosure:#}");
    assert!(enclosure.contains(exactly(value)), "{enclosure} misses {value}");
}

/// Both evaluators find `value`.
#[track_caller]
fn assert_value(term: Term<Real>, value: &str) {
    let bounds = term.at_cost(4).unwrap();
    assert!(bounds.is_bounded() && bounds.contains(exactly(value)), "{bounds} misses {value}");
    assert_encloses(&term.eval(GOAL).unwrap(), value);
}

#[track_caller]
fn assert_fails(result: Result<impl Debug, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "`{words}` is not in: {error}");
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}
