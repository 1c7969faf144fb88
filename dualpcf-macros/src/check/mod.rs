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

pub(crate) use typing::Typed;

use crate::errors::Errors;
use crate::signature::Signature;
use crate::tree::Program;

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
