//! Kinds of number that enclose a real, and the functions on them.

mod elementary;

pub use elementary::Elementary;
