//! Proved enclosures of derivatives of functions and functionals.

pub use dualpcf_runtime::*;
