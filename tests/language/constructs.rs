use crate::check;
use dualpcf::{ErrorKind, Goal, dual_pcf};

#[test]
fn operators_have_their_precedence() {
    check(dual_pcf! { 10 - 3 - 2 }, "5");
    check(dual_pcf! { 12 / 3 / 2 * 5 }, "10");
    check(dual_pcf! { -2^2 + 2^-1^2 }, "-7/2");
    check(dual_pcf! { 2 * -3 - -1 }, "-5");
    check(dual_pcf! { abs 2 ^ 3 - max 1 2 * 3 }, "2");
    check(dual_pcf! { 1 + if true { 2 } else { 3 } * 0.5 }, "2");
    check(dual_pcf! { 1 + if true then 2 else 3 * 0.5 }, "3");
    check(dual_pcf! { if true || false && false { 1.0 } else { 0.0 } }, "1");
}

#[test]
fn literals_are_exact() {
    check(dual_pcf! { 0.125 + 1_0.5e-1 + 2. + 1.e2 + 5.e-1 + 0x10 }, "4787/40");
    check(dual_pcf! { 1e-30 * 1e30 }, "1");
    check(dual_pcf! { 123456789012345678901234567891 - 123456789012345678901234567890.5 }, "1/2");
}

#[test]
fn naturals_compare_in_every_way() {
    let table =
        dual_pcf! { |a: nat, b: nat| (a < b, a <= b, a == b, a != b, a >= b, a > b, !is_zero a) };
    for (a, b) in [(0, 1), (1, 1), (2, 1)] {
        let found = table.apply(a).apply(b).eval(Goal::decimals(0)).unwrap();
        assert_eq!(found, (a < b, a <= b, a == b, a != b, a >= b, a > b, a != 0));
    }
}

#[test]
fn logic_stops_as_soon_as_it_can() {
    let answers = dual_pcf! { let never = is_zero (0 - 1); (false && never, true || never) };
    assert_eq!(answers.eval(Goal::decimals(0)).unwrap(), (false, true));
}

#[test]
fn names_are_lexically_scoped() {
    check(dual_pcf! { let x = 1.0; let f = |y| x - y; let x = 10; f(x) }, "-9");
    check(dual_pcf! { let x = 2.0; { let x = x * x; let y = x; y } + x }, "6");
    check(dual_pcf! { let max = |a, b| a - b; let pi = 3; max pi 1 }, "2");
    check(
        dual_pcf! { let ((a, _), (b, c)) = ((1, 2), (4, 8)); (|(x, y)| x / y)((a, b)) - c },
        "-31/4",
    );
    check(dual_pcf! { let p = (1, (2, 3)); let f = |x, y| x - y; f p.1.1 p.0 }, "2");
}

#[test]
fn built_ins_are_values() {
    check(dual_pcf! { let x = 5; let clamp = min(x); clamp(7) - clamp(2) }, "3");
    check(dual_pcf! { let over = int_on(1); over(3, |t| t) }, "4");
    check(dual_pcf! { let apply = |op, a, b| op(a, b); apply((-), 1, 3) / apply((/), 1, 4) }, "-8");
    check(dual_pcf! { let twice = |f, x| f(f(x)); in_pi(twice(succ, 2)) }, "4");
    check(dual_pcf! { let d = L(|x, y| x * x * y); d(3, 5, 1, 0) }, "30");
    check(dual_pcf! { L(int, abs, |t| t) }, "1/2");
    check(
        dual_pcf! { let fix = Y; in_pi(fix(|f, n| if n == 0 { 1 } else { 2 * f(pred n) }, 5)) },
        "32",
    );
}

#[test]
fn one_definition_serves_reals_and_duals() {
    check(
        dual_pcf! { let f = |x| x * x - 2; let step = |x| x - f(x) / L(f, x, 1); step(step(1)) },
        "17/12",
    );
    check(
        dual_pcf! {
            let rec power = |n, x| if n == 0 { 1 } else { x * power(n - 1, x) };
            if power(2, 0.5) < 1 { L(power(3), 2, 1) } else { 0 }
        },
        "12",
    );
}

#[test]
fn tuples_are_points_and_directions() {
    check(dual_pcf! { L(|(x, f)| x * f(x), (2, |t| t * t), (1, |t| t)) }, "16");
    check(dual_pcf! { L(|p| p(1).0 * p(2).1, |t| (t, 3), |t| (1, t)) }, "5");
}

#[test]
fn a_recursion_decides_tests_of_integers() {
    check(
        dual_pcf! { let rec fib = |n| if n < 2 { n } else { fib(n - 1) + fib(n - 2) }; fib(10) },
        "55",
    );
    check(
        dual_pcf! { let rec down = |n| if n > 0 { down(n - 3) } else { n }; down(9) + down(10) },
        "-2",
    );
    check(
        dual_pcf! {
            let rec sum: nat -> nat -> real = |i, n| if i < n - 1 { i + sum(i + 1, n) } else { 0 };
            sum(0, 5)
        },
        "6",
    );
    // A negative power is no integer, so its test must not be shifted.
    check(dual_pcf! { let rec f = |n| if 0 < 4 ^ (n - 1) { 1.0 } else { f(n) }; f(0) }, "1");
}

#[test]
fn items_may_be_local_to_an_expression() {
    let parity = dual_pcf! {
        fn even(n: nat) -> bool { n == 0 || odd(n - 1) }
        fn odd(n: nat) -> bool { n != 0 && even(n - 1) }
        (even 7, odd 7)
    };
    assert_eq!(parity.eval(Goal::decimals(0)).unwrap(), (false, true));
}

#[test]
fn an_error_names_its_place() {
    let (term, line) = (dual_pcf! { 1 + ln(-1) }, line!());
    let error = term.eval(Goal::decimals(5)).unwrap_err();
    let place = error.place().unwrap();
    assert_eq!(error.kind(), ErrorKind::Domain);
    assert_eq!((place.file(), place.line(), place.column()), (file!(), line, 41));
}
