//! Recursions in Picard's form, which are initial value problems.

mod as_functions;
mod derivatives;
mod domains;
mod kinks;
mod sets;
mod singular_starts;
mod spellings;
mod systems;

use crate::expect::goal;
use dualpcf::{Real, Term};

/// Checks that the answer holds all of [lo, hi], however much more it holds.
#[track_caller]
fn check_holds(term: Term<Real>, lo: f64, hi: f64) {
    let answer = term.eval(goal(6)).unwrap();
    assert!(answer.lo() <= lo && answer.hi() >= hi, "{answer}");
}
