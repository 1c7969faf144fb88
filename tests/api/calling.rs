//! Applying, differentiating and preparing terms from Rust.

use crate::{GOAL, assert_encloses, assert_fails, assert_value};
use dualpcf::ErrorKind::{Domain, Input, NestedDerivative};
use dualpcf::{Curve, dual_pcf};

#[test]
fn arguments_convert() {
    let sample = dual_pcf! { |f: nat -> real, n: nat| f(n) };
    assert_value(sample.apply(dual_pcf! { |x: real| x / 2 }).apply(3), "3/2");
}

#[test]
fn derivatives_by_numbers_functions_and_tuples() {
    assert_value(dual_pcf! { |x: dual| x^3 }.derivative(2, 0.5), "6");
    let mixed = dual_pcf! { |f: real -> dual, s: dual, t: dual| s * int(f) + t^2 };
    let (line, one) = (Curve::polynomial([0, 1]).unwrap(), dual_pcf! { |t: real| 1 });
    // 10 ∫t + 3 ∫1 + 2·5·100
    assert_value(mixed.derivative((line, 3, 5), (one, 10, 100)), "1008");
    let paired = dual_pcf! { |p: (dual, dual)| { let (x, y) = p; x * y } };
    assert_value(paired.derivative((2, 3), (1, 10)), "23");
}

#[test]
fn a_gradient_keeps_its_order() {
    let product = dual_pcf! { |x: dual, y: dual| x * y^2 };
    let gradient = product.gradient((2, 3), [(1, 0), (0, 1)], GOAL).unwrap();
    assert_encloses(&gradient[0], "9");
    assert_encloses(&gradient[1], "12");
    assert_eq!(product.gradient((2, 3), [(0, 0); 0], GOAL).unwrap(), []);
}

#[test]
fn a_nested_l_is_never_a_number() {
    let slope = dual_pcf! { |t: real| L(|x: dual| x * x, t, 1) };
    let (mean, scaled) = (
        dual_pcf! { |f: real -> dual| int(f) },
        dual_pcf! { |f: real -> dual, s: dual| s * int(f) },
    );
    let one = Curve::polynomial([1]).unwrap();
    for nested in [
        mean.derivative(&slope, &one),
        mean.derivative(&one, &slope),
        scaled.derivative((&slope, 1), (&one, 1)),
        scaled.apply(&slope).derivative(1, 1),
        dual_pcf! { L(|s: dual| s * #(slope: real -> real)(1), 1, 1) },
    ] {
        assert_fails(nested.eval(GOAL), NestedDerivative, "`D`");
        assert_fails(nested.at_cost(1), NestedDerivative, "`D`");
    }
    assert_value(scaled.derivative((&one, slope.apply(3)), (&one, 0)), "6");
}

#[test]
fn a_prepared_function_serves_many_points() {
    let area = dual_pcf! { |a: real, b: real| int_on(a, b, |t| 1 / t^2) }.prepare();
    assert_encloses(&area.eval((1, 2.0), GOAL).unwrap(), "1/2");
    assert_fails(area.eval((1, f64::NAN), GOAL), Input, "NaN");
    assert!(area.eval((1, 2..=4), GOAL).unwrap().contains(0.5..=0.75));
    std::thread::scope(|scope| {
        for b in 3..6 {
            let (area, value) = (&area, format!("{}/{b}", b - 1));
            scope.spawn(move || assert_encloses(&area.eval((1, b), GOAL).unwrap(), &value));
        }
    });
}

#[test]
fn a_prepared_function_outlives_an_error() {
    let root = dual_pcf! { |x: real| sqrt(x) }.prepare();
    assert_fails(root.eval(-1, GOAL), Domain, "calling.rs");
    assert_encloses(&root.clone().eval(9, GOAL).unwrap(), "3");
}

#[cfg(feature = "rayon")]
#[test]
fn parallel_results_keep_their_order() {
    let root = dual_pcf! { |x: real| sqrt(x) }.prepare();
    let roots = root.par_eval((0..100).map(|n| n * n), GOAL);
    assert_eq!(roots.len(), 100);
    for (n, root) in roots.into_iter().enumerate() {
        assert_encloses(&root.unwrap(), &n.to_string());
    }
}
