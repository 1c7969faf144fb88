//! Functions with an addition theorem, at half the cost.
//!
//! Where an argument is affine in a variable whose nodes are symmetric, the two halves of its
//! column are u and s - u, and s is the same for every node.

use crate::number::{Batch, Elementary};

/// The least precision at which the theorems save time,
pub(super) const LEAST_PRECISION: u32 = 192;
/// and the least number of nodes.
pub(super) const LEAST_NODES: usize = 6;

/// The first half of a column over `nodes` symmetric nodes, and s.
fn halve<B: Batch>(argument: &B, nodes: usize, [u, s, first, opposite]: [&mut B; 4]) {
    let (half, block) = (argument.len() / 2, argument.len() / nodes);
    u.slice(argument, 0..half);
    first.slice(argument, 0..block);
    opposite.slice(argument, half..half + block);
    s.add(first, opposite);
}

/// exp(s - u) = exp s/exp u.
pub(super) fn exp<B: Batch>(
    result: &mut B,
    argument: &B,
    nodes: usize,
    [u, s, a, b, ..]: &mut [B; 6],
) {
    halve(argument, nodes, [u, s, a, b]);
    result.apply(Elementary::Exp, u);
    a.apply(Elementary::Exp, s);
    s.tile(a, nodes / 2);
    u.div(s, result);
    result.append(u);
}

/// sin(s - u) = sin s cos u - cos s sin u, and cos(s - u) = cos s cos u + sin s sin u. Only the
/// columns that are `wanted` are completed.
pub(super) fn sin_cos<B: Batch>(
    [sin, cos]: [&mut B; 2],
    wanted: [bool; 2],
    argument: &B,
    nodes: usize,
    [u, s, a, b, sin_s, cos_s]: &mut [B; 6],
) {
    halve(argument, nodes, [u, s, a, b]);
    sin.sin_cos(cos, u);
    a.sin_cos(b, s);
    sin_s.tile(a, nodes / 2);
    cos_s.tile(b, nodes / 2);
    if wanted[0] {
        a.mul(sin_s, cos);
        b.mul(cos_s, sin);
        u.sub(a, b);
    }
    if wanted[1] {
        a.mul(cos_s, cos);
        b.mul(sin_s, sin);
        s.add(a, b);
        cos.append(s);
    }
    if wanted[0] {
        sin.append(u);
    }
}
