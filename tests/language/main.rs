//! What each construct of the language means, and what each mistake is told.

#![allow(confusable_idents, mixed_script_confusables)]

mod constructs;
mod items;
mod splices;

use dualpcf::rug::Rational;
use dualpcf::{Goal, Real, Term};

/// Checks a term against a fraction.
#[track_caller]
fn check(term: Term<Real>, fraction: &str) {
    let answer = term.eval(Goal::decimals(20)).unwrap();
    let value: Rational = fraction.parse().unwrap();
    assert!(answer.is_accurate() && answer.contains(value), "{answer} is not {fraction}");
}

/// One snapshot holds every message of a stage. `TRYBUILD=overwrite` renews them.
#[test]
fn mistakes_match_their_snapshots() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
