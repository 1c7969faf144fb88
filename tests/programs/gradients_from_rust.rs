//! `grad`, `functional_derivative`, and `gradient` along a list of directions.

use crate::expect::{check, check_error, check_unbounded, goal};
use dualpcf::rug::Rational;
use dualpcf::{Cancel, Curve, Enclosure, Error, ErrorKind, Shortfall, dual_pcf};

/// Checks each entry against a value, or against a set written as `lo..hi`.
#[track_caller]
fn check_all(answers: Result<Vec<Enclosure>, Error>, decimals: u32, expected: &[&str]) {
    let answers = answers.unwrap();
    assert_eq!(answers.len(), expected.len());
    for (answer, expected) in answers.into_iter().zip(expected) {
        assert!(answer.is_certain());
        let (lo, hi) = expected.split_once("..").unwrap_or((expected, expected));
        check(Ok(answer), decimals, lo, hi);
    }
}

#[test]
fn least_squares() {
    let (xs, ys) = ([0, 1, 2], [1, 0, 3]);
    let loss = dual_pcf! {
        |w: nat -> dual| sum(0, 3, |j| (sum(0, 3, |i| w(i) * #xs[j]^i) - #ys[j])^2)
    };
    // The residuals are 0, 3 and 4. The last weight is not read.
    check_all(loss.grad(&[1, 1, 1, 5], goal(30)), 30, &["14", "22", "38", "0"]);
}

#[test]
fn each_entry_has_its_own_set_and_shortfall() {
    let loss = dual_pcf! { |w: nat -> dual| abs(w(0)) + max(w(1), 3 * w(1)) + w(2)^2 + sqrt(w(3)) };
    let mut entries = loss.grad(&[0, 0, 2, 0], goal(20)).unwrap();
    assert!(!entries.pop().unwrap().is_bounded());
    check_all(Ok(entries), 20, &["-1..1", "1..3", "4"]);
}

#[test]
fn through_an_integral_with_kinks() {
    // The sign of t² − t + 2/9 is negative between 1/3 and 2/3.
    let loss = dual_pcf! { |w: nat -> dual| int(|t| abs(sum(0, 4, |i| w(i) * t^i))) };
    let weights = [Rational::from((2, 9)), (-1).into(), 1.into(), 0.into()];
    for decimals in [10, 30] {
        check_all(
            loss.grad(&weights, goal(decimals)),
            decimals,
            &["1/3", "1/6", "13/81", "17/108"],
        );
    }
}

#[test]
fn through_an_integral_that_is_tied_throughout() {
    let loss = dual_pcf! { |w: nat -> dual| int_on(1, 0, |t| abs(sum(0, 3, |i| w(i) * t^i))) };
    check_all(loss.grad(&[0; 3], goal(20)), 20, &["-1..1", "-1/2..1/2", "-1/3..1/3"]);
}

#[test]
fn through_a_singular_integral() {
    let loss = dual_pcf! { |w: nat -> dual| int(|t| sum(0, 3, |i| w(i) * t^i)^2 / sqrt(t)) };
    check_all(loss.grad(&[1, 0, 0], goal(20)), 20, &["4", "4/3", "4/5"]);
}

#[test]
fn through_an_equation() {
    // y(1) = exp(∫u), so the entries are e/(i + 1).
    let loss = dual_pcf! {
        |w: nat -> dual| ode(|t, y| sum(0, 3, |i| w(i) * t^i) * y, 0, 1.0)(1) / exp(1)
    };
    check_all(loss.grad(&[1, 0, 0], goal(20)), 20, &["1", "1/2", "1/3"]);
}

#[test]
fn through_a_search() {
    let loss = dual_pcf! { |w: nat -> dual| sup(|t| sum(0, 4, |i| w(i) * t^i)) };
    check_all(loss.grad(&[0, 2, -3, 0], goal(20)), 20, &["1", "1/3", "1/9", "1/27"]);
    check_all(loss.grad(&[0, -1, 1, 0], goal(20)), 20, &["1", "0..1", "0..1", "0..1"]);
}

#[test]
fn through_a_moving_jump() {
    let loss = dual_pcf! { |w: nat -> dual| int(|t| w(0) * step(t - w(1))) };
    check_all(loss.grad(&[2.0, 0.25], goal(20)), 20, &["3/4", "-2"]);
}

#[test]
fn a_hidden_kink_is_not_missed_whatever_the_weights_combine_to() {
    let loss = dual_pcf! { |w: nat -> dual| int(|t| ln(t^2 + (w(0) - 2 * w(1))^2)) };
    assert!(loss.grad(&[0, 0], goal(6)).unwrap().iter().all(|entry| !entry.is_bounded()));
}

#[test]
fn bad_weights_are_errors() {
    let loss = dual_pcf! { |w: nat -> dual| ln(w(0)) + w(1) };
    let first = |weights: &[f64]| loss.grad(weights, goal(6)).map(|mut all| all.remove(0));
    check_error(first(&[-1.0, 0.0]), ErrorKind::Domain, "ln");
    check_error(first(&[1.0]), ErrorKind::Domain, "past the end");
    check_error(first(&[1.0, f64::NAN]), ErrorKind::Input, "NaN");
}

#[test]
fn a_prepared_functional_derivative() {
    let energy = dual_pcf! { |f: real -> dual| int(|t| f(t)^3) + f(0.5) };
    let density = energy.functional_derivative(Curve::polynomial([0, 1]).unwrap()).prepare();
    check(density.eval(0.25, goal(30)), 30, "3/16", "3/16");
    check(density.eval(1, goal(30)), 30, "0", "3");
    check(density.eval(2, goal(30)), 30, "0", "0");
    check_unbounded(density.eval(0.5, goal(30)), Shortfall::NotDifferentiable);
    assert!(!density.eval(0.4..=0.6, goal(3)).unwrap().is_bounded());
}

fn monomials(count: usize) -> Vec<Curve> {
    let monomial = |n| Curve::polynomial((0..=n).map(|i| u8::from(i == n))).unwrap();
    (0..count).map(monomial).collect()
}

#[test]
fn many_directions_of_a_functional() {
    let energy = dual_pcf! { |f: real -> dual| int(|t| f(t)^2) / 2 + f(2) };
    let slopes = energy.gradient(&monomials(2)[1], monomials(6), goal(20));
    check_all(slopes, 20, &["3/2", "7/3", "17/4", "41/5", "97/6", "225/7"]);
}

#[test]
fn many_directions_of_a_number_and_a_function() {
    let mixed = dual_pcf! { |c: dual, f: real -> dual| abs(c) + int(f) };
    let directions = [0, 0, 1, 0, 2].into_iter().zip(monomials(5));
    let slopes = mixed.gradient((0, &monomials(1)[0]), directions, goal(20));
    check_all(slopes, 20, &["1", "1/2", "-2/3..4/3", "1/4", "-9/5..11/5"]);
}

#[test]
fn many_directions_on_a_ridge() {
    // The supremum is ab/(a + b).
    let top = dual_pcf! { |a: dual, b: dual| sup(|t| min(a * t, b * (1 - t))) };
    let slopes = top.gradient((1, 1), [(1, 0), (0, 1), (1, 1), (4, 0), (2, 6)], goal(20));
    check_all(slopes, 20, &["1/4", "1/4", "1/2", "1", "2"]);
}

#[test]
fn cancelled_directions_are_all_reported() {
    let (cancel, energy) = (Cancel::new(), dual_pcf! { |f: real -> dual| int(|t| sin(f(t))) });
    cancel.cancel();
    let slopes = energy.gradient(&monomials(2)[1], monomials(6), goal(20).cancel_on(&cancel));
    let shortfalls: Vec<_> = slopes.unwrap().iter().map(Enclosure::shortfall).collect();
    assert_eq!(shortfalls, [Some(Shortfall::Cancelled); 6]);
}

/// These sums are long enough to be loops. The expected entries are sums of integers.
#[test]
fn through_long_sums() {
    const WEIGHTS: usize = 40;
    let weights: Vec<f64> = (0..=WEIGHTS).map(|i| (i % 5) as f64 - 2.0).collect();
    let feature = |i: usize, j: usize| (i + j) as f64;
    let residual = |j| (0..WEIGHTS).map(|i| weights[i] * feature(i, j)).sum::<f64>() - j as f64;
    let assert_entries = |entries: Result<Vec<Enclosure>, Error>, wanted: &dyn Fn(usize) -> f64| {
        for (i, entry) in entries.unwrap().iter().enumerate() {
            assert!(entry.is_accurate() && entry.is_certain(), "{i}: {entry:#}");
            assert!(entry.contains(wanted(i)), "{i}: {entry} is not {}", wanted(i));
        }
    };
    let over_data = |term: &dyn Fn(usize) -> f64| (0..100).map(term).sum::<f64>();
    let read = |i: usize| f64::from(i < WEIGHTS);

    let squares = dual_pcf! {
        |w: nat -> dual| w(3) + sum(0, 100, |j| (sum(0, 40, |i| w(i) * (i + j)) - j)^2)
    };
    let wanted =
        |i| f64::from(i == 3) + read(i) * over_data(&|j| 2.0 * residual(j) * feature(i, j));
    assert_entries(squares.grad(&weights, goal(6)), &wanted);

    let kinked = dual_pcf! {
        |w: nat -> dual| sum(0, 100, |j| abs(sum(0, 40, |i| w(i) * (i + j)) - j - 0.5))
    };
    let wanted = |i| read(i) * over_data(&|j| (residual(j) - 0.5).signum() * feature(i, j));
    assert_entries(kinked.grad(&weights, goal(6)), &wanted);

    let shifted =
        dual_pcf! { |w: nat -> dual| sum(0, 100, |j| sum(0, 40, |i| w(i + 1) * (i + j))) };
    let wanted = |i: usize| i.checked_sub(1).map_or(0.0, |i| over_data(&|j| feature(i, j)));
    assert_entries(shifted.grad(&weights, goal(6)), &wanted);

    let triangular = dual_pcf! { |w: nat -> dual| sum(0, 100, |j| sum(0, 40, |n| sum(0, n, w))) };
    let wanted = |i: usize| 100.0 * 39usize.saturating_sub(i) as f64;
    assert_entries(triangular.grad(&weights, goal(6)), &wanted);

    let few = dual_pcf! { |w: nat -> dual| sum(0, 3000, |j| (w(0) + w(1) * j)^2) / 2 };
    let term = |i: usize, j: i32| -f64::from((2 + j) * [1, j][i]);
    let wanted = |i| (0..3000).map(|j| term(i, j)).sum::<f64>();
    assert_entries(few.grad(&weights[..2], goal(3)), &wanted);
    check_error(
        squares.grad(&weights[..30], goal(6)).map(|mut all| all.remove(0)),
        ErrorKind::Domain,
        "past the end",
    );
}

#[test]
fn a_weight_does_not_vanish_at_a_singular_end_as_a_test_function_does() {
    let loss = dual_pcf! { |w: nat -> dual| int(|t| w(0)^2 / t) };
    assert!(!loss.grad(&[0], goal(6)).unwrap()[0].is_certain());
}
