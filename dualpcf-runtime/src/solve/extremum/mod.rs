//! Suprema and their maximisers.
//!
//! `nest` merges nested searches, `plan` chooses how to run them, `domain` proves the function
//! defined, and `search` is the one branch and bound. It bounds its boxes by `line` in one variable
//! and by `joint` in several. Derivatives come from `maximisers` and `multipliers`.

mod domain;
mod entry;
mod joint;
mod line;
mod localised;
mod maximisers;
mod multipliers;
mod nest;
mod objective;
mod plan;
mod search;
mod separable;
mod smooth;

pub(super) use entry::{at_maximisers, supremum};
pub(super) use smooth::smooth_at_maximiser;
