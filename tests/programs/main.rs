//! Programs with known answers. Each value is a closed form, or comes from mpmath at 60 digits.

#![allow(confusable_idents, mixed_script_confusables)]

#[macro_use]
mod expect;

mod arithmetic;
mod builtins;
mod differential_equations;
mod extrema;
mod gradients;
mod gradients_from_rust;
mod improper;
mod integrals;
mod limits;
mod nested;
mod proved;
mod recursion;
mod singular_slopes;
mod traps;
