//! What the file of a function needs.

pub(super) use super::definition::Monotonicity::{Decreasing, Increasing};
pub(super) use super::definition::{Approach, Facts, Function, Parity, Rounded};
pub(super) use super::domain::{Domain, Position};
pub(super) use super::formula::Formula;
pub(super) use crate::number::complex::{Complex, Real, Region, misses_cut};
pub(super) use crate::number::interval::Toward::{Down, Up};
pub(super) use crate::number::interval::{End, Pair, enclosed};
pub(super) use crate::number::{Elementary, Interval};
pub(super) use rug::Float;

pub(super) const INFINITY: f64 = f64::INFINITY;
