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
use crate::tree::{Id, Program};
use crate::types::Type;
use std::collections::HashSet;

/// What code generation needs to know about a program.
pub(crate) struct Typed {
    pub ty: Type,
    /// By `Id`, the type of each fixed point's pattern, of each built-in at its use, and of the
    /// operands of each operator.
    pub types: Vec<Type>,
    /// The comparisons, inside a recursion, of reals that are certainly integers. Left undecided
    /// at a tie, `n < 2` or `i < n - 1` would miss the base case.
    pub integer_tests: HashSet<Id>,
}

/// Takes a signature for each of the program's imports, and gives one for each of its items.
pub(crate) fn check(
    program: &Program,
    imports: &[Signature],
    errors: &mut Errors,
) -> (Typed, Vec<Signature>) {
    let (shapes, unknown) = shapes::infer(program, imports, errors);
    let typed = typing::check(program, imports, &shapes, errors);
    let signatures = nesting::check(program, imports, &shapes, errors);
    // An unknown type fits everywhere, so a program with one must not compile.
    if let Some(at) =
        unknown.filter(|_| errors.is_empty() && imports.iter().all(|i| i.ty.is_known()))
    {
        errors.report(at, "the type of this cannot be inferred; declare the types of parameters");
    }
    (typed, signatures)
}

fn too_large() -> String {
    format!("this has a type larger than the limit of {} parts", limits::TYPE_PARTS)
}
