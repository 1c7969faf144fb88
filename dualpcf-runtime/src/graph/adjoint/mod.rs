//! Gradients, by transposing a tangent.
//!
//! The tangent of F along an arbitrary test function k is linear in k. Transposing it gives the
//! weight that it puts on each value of k, and no rule of differentiation is stated again: the
//! tangent's guards, which are the hypotheses of its rules, become the gradient's condition.
//!
//! | in the tangent | in the gradient |
//! | --- | --- |
//! | k(p) | a point mass at p |
//! | ∫ w(t)·k(φ(t)) dt | a density, by a change of variable |
//! | ∫ w·k′ | −w′, by parts, and point masses at the ends |
//! | a variational equation | an integral against its adjoint state |

mod density;
mod equation;
mod inverse;
mod mapping;
mod measure;
mod pushforward;
mod signs;
mod sums;
mod support;

mod test_function;
mod transpose;
mod twins;

pub(crate) use mapping::Mapping;
pub(crate) use signs::Signs;
pub(crate) use test_function::{Axis, TestFunction};
pub(crate) use transpose::LEAST_FAMILY;
pub(crate) use twins::Sets;
