//! Every size past which the macro refuses a program.

/// The deepest nesting of brackets, parameters, branches, signs and powers.
pub(crate) const NESTING: usize = 256;

/// The largest size of a literal's exponent.
pub(crate) const EXPONENT: u32 = 100_000;

/// The most ground types, arrows and tuples in one type.
pub(crate) const TYPE_PARTS: usize = 1024;

/// The most fields in a tuple that Rust sees.
pub(crate) const RUST_TUPLE: usize = 12;

/// The most characters of a program that a term keeps, for `Debug`.
pub(crate) const SHOWN: usize = 200;

/// The most imports in one invocation: each takes a step of rustc's recursion limit, 128.
pub(crate) const IMPORTS: usize = 100;

pub(crate) fn too_large() -> String {
    format!("this has a type larger than the limit of {} parts", TYPE_PARTS)
}
