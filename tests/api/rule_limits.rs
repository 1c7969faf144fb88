//! `at_cost` refuses what it cannot do, by name, and on a small stack.

use crate::{assert_fails, on_small_stack};
use dualpcf::{ErrorKind::Limit, Real, Term, dual_pcf};

#[test]
fn too_many_cells() {
    assert_fails(dual_pcf! { int(|x| x) }.at_cost(40), Limit, "steps");
    assert_fails(dual_pcf! { sup(|x| x) }.at_cost(u32::MAX), Limit, "steps");
}

#[test]
fn endless_recursion() {
    on_small_stack(|| {
        assert_fails(dual_pcf! { Y(|n: nat| succ(n)) }.at_cost(0), Limit, "nested reductions");
        assert_fails(dual_pcf! { Y(|x: real| x) }.at_cost(u32::MAX), Limit, "nested reductions");
    });
}

#[test]
fn huge_numbers() {
    assert_fails(dual_pcf! { 9^9^9 }.at_cost(0), Limit, "bits");
    let orbit = dual_pcf! {
        let rec orbit: nat -> real -> real =
            |n, x| if n == 0 { x } else { orbit(n - 1, 3.9 * x * (1 - x)) };
        orbit(200, 0.25)
    };
    assert_fails(orbit.at_cost(300), Limit, "bits");
    assert!(!dual_pcf! { exp(1e15) }.at_cost(0).unwrap().is_bounded());
    assert!(dual_pcf! { exp(-1e15) }.at_cost(u32::MAX).unwrap().contains(0));
}

#[test]
fn too_many_derivatives() {
    let tower = dual_pcf! {
        let rec nth: nat -> dual -> dual = |n, x| if n == 0 { x } else { D(nth(n - 1), x, 1) };
        nth(40, 1)
    };
    assert_fails(tower.at_cost(100), Limit, "nested derivatives");
}

#[test]
fn deep_and_shared_terms() {
    on_small_stack(|| {
        let count = dual_pcf! {
            let rec count: nat -> nat = |n| if n == 0 { 0 } else { 1 + count(n - 1) };
            count(20000)
        };
        assert_eq!(count.at_cost(0).unwrap(), 20_000);
        let doubled = (0..100).fold(Term::<Real>::new(1), |x, _| dual_pcf! { #x + #x });
        assert!(doubled.at_cost(0).unwrap().contains(1_u128 << 100));
    });
}
