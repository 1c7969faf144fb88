//! Functions with an addition theorem, at half the cost.
//!
//! Where an argument is affine in a variable whose nodes are symmetric, the two halves of its
//! column are u and s - u, and s is the same for every node.

use crate::number::Elementary::{self, Cos, Cosh, Exp, Sin};
use crate::number::{Batch, Interval};
use std::mem::swap;

/// The least precision at which the theorems save time,
pub(super) const LEAST_PRECISION: u32 = 192;
/// and the least number of nodes.
const LEAST_NODES: usize = 6;

pub(super) fn serves(function: Elementary, nodes: usize) -> bool {
    matches!(function, Exp | Cosh | Sin | Cos) && nodes >= LEAST_NODES
}

/// A function that [`serves`] accepts, of such an `argument` over so many `nodes`.
pub(super) fn apply<B: Batch>(
    function: Elementary,
    result: &mut B,
    argument: &B,
    nodes: usize,
    precision: u32,
    [u, s, a, b, sin_u, cos_u]: &mut [B; 6],
) {
    let (half, block) = (argument.len() / 2, argument.len() / nodes);
    u.slice(argument, 0..half);
    a.slice(argument, 0..block);
    b.slice(argument, half..half + block);
    s.add(a, b);
    if let Sin | Cos = function {
        // sin(s - u) = sin s cos u - cos s sin u, and cos(s - u) = cos s cos u + sin s sin u.
        sin_u.sin_cos(cos_u, u);
        if function == Sin {
            a.sin_cos(b, s)
        } else {
            b.sin_cos(a, s)
        }
        s.tile(a, nodes / 2);
        a.mul(s, cos_u);
        s.tile(b, nodes / 2);
        b.mul(s, sin_u);
        if function == Sin {
            u.sub(a, b)
        } else {
            u.add(a, b)
        }
        swap(result, if function == Sin { sin_u } else { cos_u });
    } else {
        // exp(s - u) = exp s/exp u.
        result.apply(Exp, u);
        a.apply(Exp, s);
        s.tile(a, nodes / 2);
        u.div(s, result);
    }
    result.append(u);
    if function == Cosh {
        // cosh a = e/2 + (1/2)/e, where e = exp a.
        s.set(&[Interval::hardware(0.5, 0.5)], precision);
        a.mul(s, result);
        b.div(s, result);
        result.add(a, b);
    }
}
