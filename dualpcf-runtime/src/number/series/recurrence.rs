//! Taylor coefficients of products, quotients and powers, one at a time.
//!
//! An operand is the slice of its coefficients, which is not empty; those past its end are zero.
//! To get coefficient k, pass operands that are right up to index k.

use super::Scalar;

/// Σ aⱼ bₖ₋ⱼ over the j ≥ `first` for which both are present.
#[inline(always)]
pub(crate) fn convolution<N: Scalar>(a: &[N], b: &[N], first: usize, k: usize) -> N {
    if let ([factor], other) | (other, [factor]) = (a, b)
        && first == 0
        && let Some(term) = other.get(k)
    {
        return factor.times(term);
    }
    let end = a.len().min(k + 1);
    let first = first.max((k + 1).saturating_sub(b.len())).min(end);
    let (a, b) = (&a[first..end], b.get(k + 1 - end..k + 1 - first).unwrap_or_default());
    N::dot(a.iter().zip(b.iter().rev()))
}

/// Coefficient k of ab.
#[inline]
pub(crate) fn product<N: Scalar>(a: &[N], b: &[N], k: usize) -> N {
    if k == 0 { a[0].times_exactly(&b[0]) } else { convolution(a, b, 0, k) }
}

/// Coefficient k ≥ 1 of a².
#[inline]
pub(super) fn square<N: Scalar>(a: &[N], k: usize) -> N {
    let half = convolution(&a[..a.len().min(k.div_ceil(2))], a, 0, k);
    match a.get(k / 2) {
        Some(middle) if k.is_multiple_of(2) => half.plus(&half).plus(&middle.squared()),
        _ => half.plus(&half),
    }
}

/// The next coefficient of a/b, after those in `known`.
#[inline]
pub(crate) fn quotient<N: Scalar>(a: &[N], b: &[N], known: &[N]) -> N {
    match known.len() {
        0 => a[0].over(&b[0]),
        k => less(a.get(k), convolution(b, known, 1, k)).over(&b[0]),
    }
}

fn less<N: Scalar>(a: Option<&N>, b: N) -> N {
    a.map_or_else(|| b.negated(), |a| a.minus(&b))
}

/// The next coefficient of y = a^(p/q), after the first. It is unbounded if a₀ may be 0.
pub(super) fn power<N: Scalar>(a: &[N], known: &[N], p: i32, q: u32, scratch: &mut Vec<N>) -> N {
    // y² = a takes half the products, unless a is short.
    if (p, q) == (1, 2) && a.len() > 3 {
        let k = known.len();
        return less(a.get(k), square(known, k)).over(&known[0].plus(&known[0]));
    }
    // q a y′ = p y a′, and so q k a₀ yₖ = Σ (p j − q (k − j)) aⱼ yₖ₋ⱼ over j ≥ 1.
    let (p, q, k) = (i64::from(p), i64::from(q), known.len() as i64);
    scratch.clear();
    scratch.extend((1..=k).zip(&a[1..]).map(|(j, a)| a.times_int(p * j - q * (k - j))));
    N::dot(scratch.iter().zip(known.iter().rev())).over(&a[0].times_int(q * k))
}
