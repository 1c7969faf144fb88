//! The `dual_pcf!` macro. Use it through the `dualpcf` crate.
