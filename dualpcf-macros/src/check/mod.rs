//! Type checking, in three passes over the tree.
//!
//! 1. `shapes` works out which unannotated parameters are numbers, functions or tuples.
//! 2. `typing` checks every use, and `levels` decides which numbers are `nat`, `real` or `dual`.
//! 3. `nesting` follows each `L` to every place that it can reach.

mod complaint;
mod contents;
mod derivative;
mod flow;
mod levels;
mod nesting;
mod shapes;
mod typing;
mod unify;

use crate::errors::Errors;
use crate::limits;
use crate::signature::Signature;
use crate::tree::Program;
use crate::types::Type;

/// What code generation needs to know about a program.
pub(crate) struct Checked {
    pub ty: Type,
    /// By `Id`, the type of each fixed point's pattern, of each built-in at its use, and of the
    /// operands of each operator.
    pub types: Vec<Type>,
    /// For each item, what its importers check against.
    pub signatures: Vec<Signature>,
}

/// `imports` holds a signature for each of the program's imports.
pub(crate) fn check(program: &Program, imports: &[Signature], errors: &mut Errors) -> Checked {
    let shapes = shapes::infer(program, imports, errors);
    let (ty, types) = typing::check(program, imports, &shapes, errors);
    let signatures = nesting::check(program, imports, &shapes, errors);
    Checked { ty, types, signatures }
}

fn too_large() -> String {
    format!("this has a type larger than the limit of {} parts", limits::TYPE_PARTS)
}
