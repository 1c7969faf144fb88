//! `at_cost` beyond the paper's constants. Decimals are from mpmath.

use crate::{GOAL, assert_fails, exactly};
use dualpcf::rug::Rational;
use dualpcf::{Curve, ErrorKind, Real, Term, dual_pcf};

/// Up to cost 10 the results are nested and hold `value`, and the last is narrower than `width`.
#[track_caller]
fn assert_converges(term: Term<Real>, value: &str, width: f64) {
    let (value, rounding) = (exactly(value), exactly("0.000000000000000000000001"));
    let mut outer = term.at_cost(0).unwrap();
    for cost in 1..=10 {
        let inner = term.at_cost(cost).unwrap();
        let ends = inner.lo().zip(inner.hi());
        let nested = ends.map_or(!outer.is_bounded(), |(lo, hi)| outer.contains(lo..=hi));
        assert!(nested, "{inner} is not inside {outer} at cost {cost}");
        outer = inner;
    }
    let (lo, hi) = outer.lo().zip(outer.hi()).expect("bounded at cost 10");
    let found = (lo.to_f64(), hi.to_f64());
    assert!(lo.clone() - &rounding <= value && value <= rounding + hi, "{found:?} is wrong");
    assert!(Rational::from(hi - lo) <= width, "{found:?} is too wide");
}

#[track_caller]
fn assert_unbounded(term: Term<Real>) {
    for cost in 0..6 {
        assert!(!term.at_cost(cost).unwrap().is_bounded(), "bounded at cost {cost}");
    }
}

#[test]
fn elementary_functions_and_two_derivatives() {
    macro_rules! table {
        ($($function:ident $value:literal $first:literal $second:literal)*) => {$(
            let f = dual_pcf! { |x: dual| $function(x) };
            assert_converges(dual_pcf! { $function(0.3) }, $value, 1e-19);
            assert_converges(f.derivative(exactly("0.3"), 1), $first, 1e-19);
            let slope = dual_pcf! { |x: dual| D(#(f: dual -> dual), x, 1) };
            assert_converges(slope.derivative(exactly("0.3"), 1), $second, 1e-19);
        )*};
    }
    table! {
        exp "1.349858807576003103983744" "1.349858807576003103983744" "1.349858807576003103983744"
        ln "-1.203972804325935992622746" "3.333333333333333333333333" "-11.111111111111111111111111"
        sqrt "0.547722557505166113456969" "0.912870929175276855761616" "-1.521451548625461426269360"
        sin "0.295520206661339575105320" "0.955336489125606019642310" "-0.295520206661339575105320"
        cos "0.955336489125606019642310" "-0.295520206661339575105320" "-0.955336489125606019642310"
        tan "0.309336249609623233035303" "1.095688915322547129792427" "0.677872599609425546431164"
        asin "0.304692654015397507972002" "1.048284836721918295772111" "0.345588407710522515089707"
        acos "1.266103672779499111259318" "-1.048284836721918295772111" "-0.345588407710522515089707"
        atan "0.291456794477867091995604" "0.917431192660550458715596" "-0.505007995959936032320511"
        sinh "0.304520293447142618958435" "1.045338514128860485025309" "0.304520293447142618958435"
        cosh "1.045338514128860485025309" "0.304520293447142618958435" "1.045338514128860485025309"
        tanh "0.291312612451590905818221" "0.915136961826629203137361" "-0.533181878201454347720891"
        erf "0.328626759459127427638914" "1.031260909618963050298121" "-0.618756545771377830178872"
    }
}

#[test]
fn waves_reach_their_crests_and_poles() {
    assert_eq!(dual_pcf! { sin(#(1..=2)) }.at_cost(0).unwrap().hi().unwrap(), &1);
    assert_eq!(dual_pcf! { cos(#(3..=4)) }.at_cost(0).unwrap().lo().unwrap(), &-1);
    assert_eq!(dual_pcf! { cosh(#(-1..=2)) }.at_cost(0).unwrap().lo().unwrap(), &1);
    assert_unbounded(dual_pcf! { tan(#(1..=2)) });
    assert_unbounded(dual_pcf! { tan(-pi / 2) });
    assert_converges(dual_pcf! { int_on(0, 2 * pi, |t| sin(t) + cos(3 * t)) }, "0", 0.11);
}

#[test]
fn powers() {
    assert_converges(dual_pcf! { L(|x: dual| x^3 + x^-1, -2, 1) }, "47/4", 0.0);
    assert_converges(dual_pcf! { L(|x: dual| x^0 + x^1 + x^2, 0, 1) }, "1", 0.0);
    assert_converges(dual_pcf! { L(|x: dual| x^x, 1, 1) }, "1", 1e-19);
    assert_converges(dual_pcf! { int(|x| x^(5/3)) }, "3/8", 0.001);
    assert_converges(dual_pcf! { L(|x: dual| x^(5/3), 0, 1) }, "0", 0.0);
    assert_converges(dual_pcf! { (-1.0)^1001 + 1 / 9.0^1000 }, "-1", 1e-19);
}

#[test]
fn an_infinite_slope_is_not_cancelled_by_zero() {
    assert_unbounded(dual_pcf! { L(|x: dual| sqrt(x * x), 0, 1) });
    assert_unbounded(dual_pcf! { L(|x: dual| sqrt(abs(x))^2, 0, 1) });
    assert_converges(dual_pcf! { L(|x: dual| sqrt(max(0, x^2 - 4)), 1, 1) }, "0", 0.0);
}

#[test]
fn domain_errors_have_a_place() {
    let (term, line) = (dual_pcf! { 0 * ln(-1) }, line!());
    assert_eq!(term.at_cost(0).unwrap_err().place().unwrap().line(), line);
    assert_fails(term.at_cost(0), ErrorKind::Domain, "`ln`");
    assert_fails(dual_pcf! { 1 / (0.5 - 0.5) }.at_cost(0), ErrorKind::Domain, "division");
    assert_fails(dual_pcf! { (-2.0)^0.5 }.at_cost(0), ErrorKind::Domain, "power");
    assert_fails(dual_pcf! { let n: nat = 1 - 2; n }.at_cost(0), ErrorKind::Domain, "below zero");
    assert_fails(dual_pcf! { root(0, 1, |x| 1 + x^2) }.at_cost(0), ErrorKind::Domain, "no zero");
}

#[test]
fn limits_may_move_and_come_in_either_order() {
    assert_converges(dual_pcf! { int_on(2, 0, |x| x * x) }, "-8/3", 0.01);
    assert_converges(dual_pcf! { L(|b: dual| int_on(1, b, |x| x * x), 2, 1) }, "4", 0.01);
    assert_converges(dual_pcf! { inf_on(3, -1, |x| (x - 1)^2 + 2) }, "2", 0.01);
    assert_converges(dual_pcf! { L(|b: dual| sup_on(0, b, |x| x * x), 2, 1) }, "4", 0.02);
}

#[test]
fn perturbations_stay_apart() {
    assert_converges(dual_pcf! { L(|x: dual| x * D(|y: dual| x + y, 1, 1), 1, 1) }, "1", 0.0);
    assert_converges(dual_pcf! { L(|x: dual| x * D(|y: dual| x * y, 1, 1), 3, 1) }, "6", 0.0);
    let fourth = dual_pcf! {
        let d = |f: dual -> dual, x: dual| D(f, x, 1);
        L(d(d(d(|x| x^4 + exp(2 * x)))), 0, 1)
    };
    assert_converges(fourth, "40", 0.0);
    let action = dual_pcf! { L(|q: dual -> dual| int(|t| D(q, t, 1)^2), |t| t^2, |t| t^3) };
    assert_converges(action, "3", 0.02);
}

#[test]
fn a_jump_has_no_derivative() {
    assert_unbounded(dual_pcf! { L(|x: dual| D(|y: dual| max(y, 0), x, 1), 0, 1) });
    assert_unbounded(dual_pcf! { L(|c: dual| D(|b: dual| int(|x| max(0, x - b)), c, 1), 0.6, 1) });
    assert_unbounded(dual_pcf! { L(|p: dual| D(|q: dual| sup(|x| q * x - x^2), p, 1), 1, 1) });
}

#[test]
fn the_least_root_and_its_derivatives() {
    assert_converges(dual_pcf! { root(1, 10, |x| sin(x)) }, "3.141592653589793238462643", 0.01);
    // The first cell is ⊥ at every cost, and must not hide the zero at 1/e.
    assert_converges(dual_pcf! { root(0, 1, |x| ln(x) + 1) }, "0.3678794411714423215955238", 0.4);
    // The sign changes at 1/4 by a jump, so the least zero is the later one.
    let after_jump = dual_pcf! { root(0, 1, |x| if x < 0.25 { -1.0 } else { 0.7 - x }) };
    assert_converges(after_jump, "0.7", 0.5);
    let square_root = dual_pcf! { |a: dual| root(0, 3, |x| x * x - a) };
    assert_converges(square_root.derivative(4, 1), "1/4", 0.001);
    let slope = dual_pcf! { |a: dual| D(#(square_root: dual -> dual), a, 1) };
    assert_converges(slope.derivative(4, 1), "-1/32", 0.001);
    assert_unbounded(dual_pcf! { L(|a: dual| root(-1, 1, |x| x * x * x - a), 0, 1) });
}

#[test]
fn maximisers_and_their_derivatives() {
    assert_converges(dual_pcf! { argmax(|x| -(x - 0.3)^2) }, "0.3", 0.01);
    assert_converges(dual_pcf! { L(|p: dual| argmax(|x| p * x - x^2), 1, 1) }, "1/2", 0.0);
    assert_converges(dual_pcf! { L(|p: dual| argmax(|x| p * x), 1, 1) }, "0", 0.0);
    let two = dual_pcf! { argmax(|x| sin(4 * pi * x)) }.at_cost(8).unwrap();
    assert!(two.contains(0.125..=0.625));
    assert_unbounded(dual_pcf! { L(|p: dual| argmax(|x| p * x), 0, 1) });
}

#[test]
fn tuples_are_lazy_and_shared() {
    assert_converges(dual_pcf! { let (a, b) = (1.0, ln(-1)); a }, "1", 0.0);
    let product = dual_pcf! { L(|p: (dual, dual)| { let (x, y) = p; x * y }, (2, 3), (1, 10)) };
    assert_converges(product, "23", 0.0);
    let fibonacci = dual_pcf! {
        let rec pair: nat -> (nat, nat) =
            |n| if n == 0 { (0, 1) } else { let (a, b) = pair(n - 1); (b, a + b) };
        pair(90)
    };
    assert_eq!(fibonacci.at_cost(0).unwrap().0, 2_880_067_194_370_816_120_u64);
}

#[test]
fn samples_have_kinks_and_flat_ends() {
    let tent = Curve::piecewise_linear([0, 1, 3], [0, 2, 1]).unwrap();
    let slope =
        |x: f64| dual_pcf! { L(#(tent: dual -> dual), #x, 1) }.at_cost(0).unwrap().to_string();
    let slopes = ["[0, 0]", "[0, 2]", "[2, 2]", "[-1/2, 2]", "[-1/2, 0]", "[0, 0]"];
    assert_eq!([-1.0, 0.0, 0.5, 1.0, 3.0, 4.0].map(slope), slopes);
    assert_converges(dual_pcf! { int_on(-1, 4, #(tent: real -> real)) }, "5", 0.02);
}

/// At some cost the call is ⊥ of type `real`, and at the next it holds two undecided tests.
#[test]
fn a_real_recursion_keeps_a_slope_of_zero() {
    let slope = dual_pcf! {
        let tie = 0.0 < 0.0;
        let rec f: nat -> real =
            |n| if n > 0 { f(n - 1) } else if tie { if tie { 1.0 } else { 2.0 } } else { 3.0 };
        L(|x: dual| x + f(2), 0, 1)
    };
    assert_converges(slope, "1", 0.0);
}

#[test]
fn sums_arrays_and_partial_derivatives_are_exact() {
    let (weights, rows) = (vec![0.5, 1.5, 2.0], [[1, 2], [3, 4]]);
    let exact = |term: Term<Real>| term.at_cost(0).unwrap().to_string();
    assert_eq!(
        exact(dual_pcf! { sum(1, 4, |i| 1 / i) * product(0, 2, |i| #rows[i][i]) }),
        "[22/3, 22/3]"
    );
    let loss = dual_pcf! { |w: nat -> dual| sum(0, 3, |i| (i + 1) * w(i)^2) };
    for value in [loss.apply(&weights), loss.apply(&weights[..]), loss.apply([0.5, 1.5, 2.0])] {
        assert!(
            value.at_cost(0).unwrap().contains(16.75) && value.eval(GOAL).unwrap().contains(16.75)
        );
    }
    let partial =
        dual_pcf! { gradient(#(loss: (nat -> dual) -> dual), #(weights: nat -> real), 1) };
    assert_eq!(partial.at_cost(0).unwrap().to_string(), "[6, 6]");
    assert_fails(dual_pcf! { #weights[3] }.at_cost(0), ErrorKind::Domain, "past the end");
}

#[test]
fn jumps_have_values_but_no_slopes() {
    assert_converges(dual_pcf! { int_on(0, 3, floor) + int(|t| step(3 * t - 1)) }, "11/3", 0.1);
    assert_converges(dual_pcf! { (atan2(1, -1) - atan2(-pi, 0) + atan2(0, -2)) / pi }, "9/4", 1e-9);
    assert_converges(dual_pcf! { L(|x| atan2(2, x) + step(x - 5), 0, 1) }, "-1/2", 1e-9);
    assert_unbounded(dual_pcf! { L(|k| int(|t| step(t - k)), 0.3, 1) });
    assert_unbounded(dual_pcf! { L(|y| atan2(y, -1), 0, 1) });
}

#[test]
fn places_on_a_range_and_equations() {
    assert_converges(dual_pcf! { argmin_on(4, -4, |x| abs(x - 1)) + argmin(|x| x) }, "1", 0.2);
    assert_converges(dual_pcf! { L(|a| argmax_on(0, 2 * a, |x| x), 1, 1) }, "2", 0.1);
    assert!(dual_pcf! { ode(|t, (x, v)| (v, 2), 0, (0, 0))(1).0 }.at_cost(4).unwrap().contains(1));
}

#[test]
fn what_has_no_rule_is_refused() {
    let tail = dual_pcf! { int_on(1, infinity, |x| x^-2) };
    assert_fails(tail.at_cost(3), ErrorKind::Limit, "no rule for `infinity`");
    assert_fails(dual_pcf! { gradient(int, sin, 0.5) }.at_cost(3), ErrorKind::Limit, "no rule");
}
