//! What a node does on a small region: its range and slope, its smooth form, its Taylor series.

mod analytic;
mod floor;
mod implicit;
mod nearby;
mod profile;
mod quadratic;
mod series;
mod slope;
mod smooth;
mod taylor_form;
mod zeros;

pub(super) use analytic::{partial_nodes, position, singular_operands, vanishes_on_null_set};
pub(super) use implicit::smooth_zero;
pub(super) use nearby::nearby;
pub(super) use profile::{Profile, Survey};
pub(super) use quadratic::{Quadratic, as_square, linear_zero};
pub(super) use series::{Recorder, moving_series, series};
pub(super) use slope::{opaque_slope, slope_of_form, smooth_slope};
pub(super) use smooth::{exact_ends, keep_guard, side, smooth};
pub(super) use taylor_form::sharpen;
pub(super) use zeros::{is_monotone, side_at, slope_on, zero_near};
