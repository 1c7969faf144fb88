//! Integration of explicit analytic expressions.
//!
//! Gauss–Legendre rules on an adaptive mesh, with the error of each bounded on a Bernstein ellipse
//! (Petras 2002; Johansson 2018). Inner integrals get one mesh for a whole outer panel.

mod adaptive;
mod cell;
mod defined;
mod doubt;
mod ellipse;
mod nodes;
mod plan;
mod point;
mod program;
mod range;
mod region;
mod rule;
mod storage;
mod strategy;
mod tape;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use cell::padded;
pub(crate) use doubt::Failure;
pub(crate) use point::SimplePoint;
pub(crate) use rule::gauss_rule;
pub(crate) use strategy::{Reports, integrate, integrate_members, singular_limits};
pub(crate) use tape::{Constant, Slot, Step, Tape};
