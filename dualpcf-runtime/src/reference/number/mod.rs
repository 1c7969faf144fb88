//! The paper's rational intervals and dual numbers, with any number of perturbations.

mod calculus;
mod gamma;
mod interval;
mod jet;
mod rounded;

use super::budget::Budget;
pub(super) use interval::Interval;
pub(super) use jet::{EPSILON, Jet, Tags};
pub(super) use rounded::is_outside_domain;

/// The operations on numbers, at one cost. Each is total, giving ⊥ outside its domain, and gives a
/// narrower result for narrower operands or a higher cost.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a> {
    pub(super) budget: &'a Budget,
    pub(super) cost: u32,
    /// Whether 0 × ⊥ is 0, as in the paper. With a root or a jump in the program, ⊥ may stand for
    /// an infinite slope, and the product has to be ⊥.
    pub(super) zero_absorbs: bool,
}
