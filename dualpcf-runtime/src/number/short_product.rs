//! The leading part of a product of long integers, at half the cost of all of it.

use gmp_mpfr_sys::gmp::limb_t;
use rug::integer::Order;
use rug::ops::NegAssign;
use rug::{Assign, Integer};

/// A short product errs by less than this.
pub(crate) const SHORT_PRODUCT_ERROR: u64 = 1 << 8;

/// The most limbs in a factor. Past this, GMP's subquadratic full product is as fast.
const MOST_LIMBS: usize = 160;

/// The limbs of one factor that go through the other together.
const BLOCK: usize = 4;

/// Sets `result` to about ab/2^shift, for a `shift` that is a multiple of 64.
///
/// Partial products are summed from the column just below the result. Those further down add up to
/// less than one unit for each limb of the shorter factor.
pub(crate) fn short_product(result: &mut Integer, a: &Integer, b: &Integer, shift: u32) {
    assert!(shift.is_multiple_of(64));
    let (x, y) = (a.as_limbs(), b.as_limbs());
    let (x, y) = if x.len() <= y.len() { (x, y) } else { (y, x) };
    let first = (shift / limb_t::BITS).checked_sub(1).map(|first| first as usize);
    let Some(first) = first.filter(|&first| first < x.len() + y.len() && y.len() <= MOST_LIMBS)
    else {
        result.assign(a * b);
        *result >>= shift;
        return;
    };
    // Column c of the product is `sum[c - first]`. Zeros surround y, so that every window is full.
    let columns = x.len() + y.len() - first;
    let (mut on_stack, mut on_heap) = ([0; 64], Vec::new());
    let room = columns + y.len() + 3 * BLOCK;
    let storage = on_stack.get_mut(..room).unwrap_or_else(|| {
        on_heap.resize(room, 0);
        &mut on_heap
    });
    let (sum, padded) = storage.split_at_mut(columns + BLOCK);
    padded[BLOCK - 1..][..y.len()].copy_from_slice(y);
    for (start, limbs) in (0..).step_by(BLOCK).zip(x.chunks(BLOCK)) {
        let block = std::array::from_fn(|i| limbs.get(i).map_or(0, |&limb| limb));
        let skipped = first.saturating_sub(start);
        if let Some(windows) = padded[..y.len() + 2 * BLOCK - 1].get(skipped..) {
            add_block(&mut sum[start + skipped - first..], block, windows);
        }
    }
    result.assign_digits(&sum[1..columns], Order::Lsf);
    if a.is_negative() != b.is_negative() {
        result.neg_assign();
    }
}

/// Adds to each limb of `sum` the column that `block` makes with the next window of `y`, and
/// carries. The last window is zero and meets a zero of `sum`, so no carry is left over.
#[inline]
fn add_block(sum: &mut [limb_t], block: [limb_t; BLOCK], y: &[limb_t]) {
    let mut carries = [0; BLOCK];
    for (limb, window) in sum.iter_mut().zip(y.windows(BLOCK)) {
        let mut column = *limb;
        for i in 0..BLOCK {
            (column, carries[i]) =
                block[i].carrying_mul_add(window[BLOCK - 1 - i], carries[i], column);
        }
        *limb = column;
    }
}

#[test]
fn short_products_are_near_full_ones() {
    let mut random = super::testing::Random(1);
    let mut result = Integer::new();
    for _ in 0..500 {
        let [a, b] = [(); 2].map(|()| {
            let most = 64 << random.below(9);
            let bits = 1 + random.below(most);
            (random.fraction(bits) << bits).to_integer().unwrap()
        });
        let shift = 64 * random.below((a.significant_bits() + b.significant_bits()) / 64 + 3);
        short_product(&mut result, &a, &b, shift);
        assert!((((a * b) >> shift) - &result).abs() < SHORT_PRODUCT_ERROR - 1);
    }
}
