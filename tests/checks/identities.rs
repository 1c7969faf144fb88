//! Theorems of calculus on random functions. Most templates are a pair with a value in common.
//!
//! An inequality a ≤ b is the pair (max(a − b, 0), 0), and membership is equality with a set.

use crate::campaign::Campaign;
use crate::generate::Random;
use crate::grammar::Class::{self, Kinked, Partial, Rough, Smooth};
use crate::grammar::{EXTREMES, Forms};
use crate::parse;
use crate::trial::{Answer, Fault, Trial, Verdict, require, require_overlap};
use dualpcf::{Dual, Term};

const SIDES_AGREE: &str = "the sides agree";

/// The two sides of a pair, each to the decimals that `decimals` picks.
pub fn sides(
    trial: &mut Trial,
    mut decimals: impl FnMut(&mut Random) -> u32,
) -> Result<(Answer, Answer), Fault> {
    drop(trial.term::<(Dual, Dual)>()?);
    let mut side = |position: usize| {
        let source = format!("{{ {} }}.{position}", trial.source);
        let term: Term<Dual> = parse::term(&source).expect("the pair has parsed");
        let decimals = decimals(&mut trial.random);
        trial.at_decimals(decimals, |goal| term.eval(goal))
    };
    Ok((side(0)?, side(1)?))
}

pub fn sides_agree(trial: &mut Trial) -> Verdict {
    let (left, right) = sides(trial, |random| random.pick(&[3, 6, 10, 12, 12, 20, 20, 30]))?;
    if trial.class < Partial || left.is_defined() && right.is_defined() {
        require_overlap(&left, &right, SIDES_AGREE)?;
    }
    Ok(left.is_narrow() && right.is_narrow())
}

fn check(share: u64, classes: &'static [Class], binders: usize, templates: Forms) {
    Campaign { share, templates, classes, size: 6, binders, check: sides_agree }.run();
}

const LIPSCHITZ: &[Class] = &[Smooth, Kinked, Kinked];
const DEFINED: &[Class] = &[Smooth, Kinked, Kinked, Rough];
const ANY: &[Class] = &[Smooth, Kinked, Kinked, Rough, Rough, Partial];

/// Lebourg's mean value theorem, and its second-order form.
#[test]
#[rustfmt::skip]
fn difference_quotients_lie_in_the_derivative_over_their_segment() {
    check(50, ANY, 1, &[
        "let f = $function; let a = $const; \
         ((f(a + 2^-20) - f(a)) * 2^20, L(f, a + #(0.0..=1.0) / 2^20, 1))",
        "let f = $function; let a = $const; \
         ((f(a + 1e-4) - f(a - 1e-4)) / 2e-4, L(f, a + #(-1e-4..=1.1e-4) * 1.1, 1))",
        "let f = $function; let a = $const; (f(a) - f(a - 1), L(f, a - #(0.0..=1.0), 1))",
        "let f = $function; let a = $const; ((f(a + 1e-5) - 2 * f(a) + f(a - 1e-5)) * 1e10, \
         L(|x: dual| D(f, x, 1), a + 1e-5 * #(-1.0..=1.0), 1))",
        "let f = $function; let a = $const; let d = |h: dual -> dual, x: dual| D(h, x, 1); \
         ((d(d(f), a + 1e-6) - d(d(f), a)) * 1e6, d(d(d(f)), a + 1e-6 * #(0.0..=1.0)))",
        "let c = |u: real -> dual| $over(|t: real| $dual[t: real; u(t): dual]); \
         let p = $function; let d = $function; let along = |s: real, t: real| p(t) + s * d(t); \
         ((c(along(1e-6)) - c(p)) * 1e6, L(c, along(1e-6 * #(0.0..=1.0)), d))",
    ]);
}

/// The Clarke set holds both one-sided derivatives. The slack covers the error of the quotient.
#[test]
#[rustfmt::skip]
fn derivatives_at_ties_hold_both_sides() {
    check(50, &[Kinked], 1, &[
        "let f = $function; let a = $const; let h = 1e-24 * (-1)^$count; \
         ((f(a + h) - f(a)) / h * (1 + #(-1e-9..=1e-9)) + #(-1e-4..=1e-4), L(f, a, 1))",
        "let f = |x: dual| $dual[x: dual; abs(x): dual; max(x, 0): dual; min(x, x * $const): dual]; \
         let h = 1e-24 * (-1)^$count; ((f(h) - f(0)) / h + #(-1e-4..=1e-4), L(f, 0, 1))",
        "let f = |p: dual| $over(|t: real| $dual[t: real; p * t: dual; abs(p * (t - $unit)): dual; \
         max(p, t - $unit): dual; min(p * t, p * $const): dual]); \
         let h = 1e-24 * (-1)^$count; ((f(h) - f(0)) / h + #(-1e-4..=1e-4), L(f, 0, 1))",
        "let f = |p: dual| $over(|t: real| $dual[t: real; p * t: dual; abs(t - p - $unit): dual]); \
         let h = 1e-14 * (-1)^$count; ((f(2 * h) - 2 * f(h) + f(0)) / h^2 \
         * (1 + #(-1e-9..=1e-9)) + #(-1e-3..=1e-3), L(|p: dual| D(f, p, 1), 0, 1))",
        "let a = $unit; let g = |t: real| $real[t: real; max(0, t - a): real; abs(t - a): real]; \
         let d = |t: real| $real[t: real; t - a: real; a - t: real]; let h = 1e-24 * (-1)^$count; \
         let c = |u: real -> dual| $over(|t: real| max(u(t), g(t)) * $real[t: real; t - a: real]); \
         ((c(|t: real| g(t) + h * d(t)) - c(g)) / h + #(-1e-4..=1e-4), L(c, g, d))",
        "let f = $function; let g = $function; let a = $const; let h = 1e-24 * (-1)^$count; \
         let tied = |x: dual| max(f(x) - f(a), g(x) - g(a)); \
         (min(abs(tied(a + h) / h - L(tied, a, 1)), 1e-4), 1e-4 * #(0.0..=0.5))",
        "let f = $function; let h = 1e-24 * (-1)^$count; \
         let top = |p: dual| sup(|x: real| p * f(x) - (x * (x - 1) * (x - $unit))^2); \
         (min(abs(top(h) / h - L(top, 0, 1)), 1e-4), 1e-4 * #(0.0..=0.5))",
        "let f = $function; let a = $const; let area = |c: dual| $over(|t: real| abs(f(t) - c)); \
         ((area(a + 1e-14) - 2 * area(a) + area(a - 1e-14)) * 1e28 + #(-1e-3..=1e-3), \
         L(|c: dual| D(area, c, 1), a, 1))",
    ]);
}

/// A singular integrand can hide a kink, or an infinite slope, at a single point.
#[test]
#[rustfmt::skip]
fn derivatives_of_singular_integrals_hold_both_sides() {
    let check = |trial: &mut Trial| {
        // A quotient says nothing of the derivative if the function changes within one step.
        if EXTREMES.iter().chain(&["1e-30 + "]).any(|it| trial.source.contains(it)) {
            return Ok(false);
        }
        // It may also converge slowly, so a disagreement has to stand at a far shorter step.
        match sides_agree(trial) {
            Err(fault) if fault.rule == SIDES_AGREE => {
                let source = &trial.source.replace("h = 1e-30", "h = 1e-90");
                sides_agree(&mut Trial { source, random: Random(0), notes: Vec::new(), ..*trial })
            }
            verdict => verdict,
        }
    };
    let templates = &[
        "let f = |p: dual| int(|x: real| $dual[p^2: dual; $vanishing + p^2: dual; \
         ($vanishing^2 + p^2)^$fraction: dual; ln($vanishing + p^2): dual; p * $vanishing^$exponent: dual; \
         max(0, p - $vanishing): dual; sqrt(abs($vanishing - p)): dual]); let h = 1e-30 * (-1)^$count; \
         ((f(h) - f(0)) / h + #(-4e-3..=4e-3), L(f, 0, 1))",
    ];
    Campaign { share: 10, templates, classes: &[Partial], size: 6, binders: 0, check }.run();
}

/// A function that is undefined on a hundredth of its range has no integral and no extremum.
#[test]
#[rustfmt::skip]
fn undefined_stretches_are_found() {
    let check = |trial: &mut Trial| {
        
        trial.class = Partial;
        let (term, decimals) = (trial.term::<Dual>()?, trial.random.pick(&[3, 12, 30]));
        let answer = trial.at_decimals(decimals, |goal| term.eval(goal))?;
        require(!answer.is_defined(), "an undefined stretch is not passed over", || answer.to_string())?;
        Ok(answer.is_undefined())
    };
    let templates = &[
        "$over(|x: real| max($dual[x: real], sqrt(x - 0.01)) + $dual[x: real])",
        "$over(|x: real| abs($dual[x: real] - (0.99 - x)^1.5))",
        "$over(|x: real| $dual[x: real] * asin(1.0001 - (x - $unit)^2 / 4))",
        "$over(|x: real| pr($dual[x: real] + ln((x - $unit)^2 - 1e-4)))",
        "L(|p: dual| $over(|x: real| min($dual[x: real; p: dual], sqrt(x - 0.01))), $const, 1)",
    ];
    Campaign { share: 20, templates, classes: ANY, size: 6, binders: 1, check }.run();
}

#[test]
#[rustfmt::skip]
fn integration_undoes_differentiation() {
    check(40, LIPSCHITZ, 1, &[
        "let f = $function; let a = $const; let b = $const; \
         (int_on(a, b, |t: real| D(f, t, 1)), f(b) - f(a))",
        "let f = $function; let b = $const; (L(|x: dual| int_on($const, x, f), b, 1), f(b))",
        "let f = $function; let g = $function; (int(|t: real| f(t) * D(g, t, 1)), \
         f(1) * g(1) - f(0) * g(0) - int(|t: real| D(f, t, 1) * g(t)))",
        "let f = $function; \
         (f(0) + D(f, 0, 1) + int(|t: real| (1 - t) * D(|x: dual| D(f, x, 1), t, 1)), f(1))",
        "let f = |x: dual, t: dual| $dual[x: dual; t: dual]; \
         let area = |x: dual| int_on(0, x, f(x)); let b = $const; \
         (L(area, b, 1), f(b, b) + int_on(0, b, |t: real| D(|x: dual| f(x, t), b, 1)))",
    ]);
}

#[test]
#[rustfmt::skip]
fn integrals_can_be_rearranged() {
    check(40, ANY, 0, &[
        "let f = $function; let a = $const; let b = $const; let c = $const; \
         (int_on(a, b, f) + int_on(b, c, f), int_on(a, c, f))",
        "let f = |x: real| $dual[x: real]; (int(f), int(|u: real| 2 * u * f(1 - u^2)))",
        "let f = $function; let g = $function; \
         (int(|t: real| max(f(t), g(t))) + int(|t: real| min(f(t), g(t))), int(f) + int(g))",
        "let f = $function; let c = $unit; \
         (int(|t: real| if t^2 < c { f(t) } else { 0 }), int_on(0, sqrt(c), f))",
        "let f = |x: real, y: real| $dual[x: real; y: real]; \
         (int(|x: real| int(f(x))), int(|y: real| int(|x: real| f(x, y))))",
        "let f = |x: real, y: real| $dual[x: real; y: real]; \
         (int(|x: real| int_on(0, x, f(x))), int(|y: real| int_on(y, 1, |x: real| f(x, y))))",
        "let f = $function; let p = $fraction; \
         (int(|t: real| t^p * f(t)), int(|u: real| 2 * u^(2 * p + 1) * f(u^2)))",
        "let f = $function; (int_on(-1, 1, |t: real| sqrt(1 - t^2) * f(t)), \
         int_on(0, pi, |u: real| sin(u)^2 * f(cos(u))))",
        "let f = $function; (int(|t: real| f(t) / sqrt(t)), int(|u: real| 2 * f(u^2)))",
    ]);
}

/// An integral whose ends are singular, against one whose ends differ or are cut off.
#[test]
#[rustfmt::skip]
fn singular_ends_can_be_moved_and_cut_off() {
    check(30, &[Partial], 0, &[
        "let f = |x: real| atan($dual[x: real; $vanishing^$exponent: real; ln($vanishing): real]); \
         (int(f), int_on(1e-9, 1 - 1e-9, f) + 1e-9 * #(-3.2..=3.2))",
        "let f = |x: real| $dual[$vanishing: real; $vanishing^$fraction: real] / $vanishing^$fraction; \
         (int(f), int(|u: real| 6 * u * (1 - u) * f(u^2 * (3 - 2 * u))))",
        "let f = |x: real| $vanishing^$exponent * ln($vanishing)^$count * $vanishing + $dual[x: real]; \
         (int(f), int_on(2, 4, |u: real| f(2 - u / 2)) / 2)",
        "let f = |x: real| ($vanishing / $vanishing)^$fraction * sin($dual[x: real]); \
         (int(f), int_on(0, pi / 2, |u: real| cos(u) * f(sin(u))))",
        "let f = |x: dual| x * (1 - x) * $entire($const * $vanishing^$fraction) / (x + x^2)^$fraction; \
         (int(|x: real| D(f, x, 1)), 0)",
    ]);
}

#[test]
#[rustfmt::skip]
fn answers_do_not_depend_on_units() {
    check(30, DEFINED, 0, &[
        "let f = |x: real| $dual[x: real]; let a = $offset; let w = $scale; \
         (int(f), int_on(a, a + w, |t: real| f((t - a) / w)) / w)",
        "let f = |x: real| $dual[x: real]; let a = $offset; let w = $scale; \
         (sup(f), sup_on(a, a + w, |t: real| f((t - a) / w)))",
        "let f = |x: real| $dual[x: real]; let w = abs($scale); \
         let over = |g: real -> dual| $over(g); (over(f), over(|t: real| w * f(t)) / w)",
        "let f = $function; let a = $offset; let w = $scale; let s = $unit; \
         ((root(a, a + w, |t: real| ((t - a) / w - s) * (2 + sin(f((t - a) / w)))) - a) / w, s)",
    ]);
}

/// A first unfolding cuts a deep recursion short, and what is made of the cut must still hold.
#[test]
#[rustfmt::skip]
fn answers_do_not_depend_on_the_depth_of_recursion() {
    check(30, DEFINED, 2, &[
        "let at = |depth: nat| { \
         let rec same: nat -> real -> real = |n: nat, x: real| if n == 0 { x } else { same(pred(n), x) }; \
         let rec yes: nat -> bool = |n: nat| n == 0 || yes(pred(n)); \
         $dual[pr(same(depth, $real)): real; pr(if yes(depth) { $real } else { $real }): real] }; \
         (at(40), at(0))",
        "let at = |depth: nat| { let rec pair: nat -> (nat, dual -> dual) = |n: nat| \
         if n == 0 { (2, |x: dual| x) } else { pair(pred(n)) }; \
         let rec two: nat -> nat = |n: nat| if n == 0 { 2 } else { two(pred(n)) }; \
         L(|p: dual| $dual[p: dual; pr(pair(depth).1($dual)): dual; pr(p / (two(depth) + $nat)): dual; \
         if two(depth) < 3 { $dual } else { $dual }: dual], $const, 1) }; (at(40), at(0))",
    ]);
}

#[test]
#[rustfmt::skip]
fn derivatives_obey_their_rules() {
    check(40, &[Smooth, Smooth, Kinked], 1, &[
        "let c = |u: real -> dual| $over(|t: real| $dual[t: real; u(t): dual]); let k = $const; \
         let p = $function; let d = $function; let e = $function; \
         (L(c, p, |t: real| k * d(t) + e(t)), k * L(c, p, d) + L(c, p, e))",
        "let f = $function; let g = $function; let a = $const; \
         (L(|x: dual| f(g(x)), a, 1), D(f, g(a), D(g, a, 1)))",
        "let f = $function; let g = $function; let a = $const; \
         let d = |h: dual -> dual, x: dual| D(h, x, 1); (d(d(|x: dual| f(x) * g(x)), a), \
         d(d(f), a) * g(a) + 2 * d(f, a) * d(g, a) + f(a) * d(d(g), a))",
        "let f = $function; let a = $const; let d = |h: dual -> dual, x: dual| D(h, x, 1); \
         (d(d(|x: dual| sin(f(x))), a), cos(f(a)) * d(d(f), a) - sin(f(a)) * d(f, a)^2)",
        "let f = |x: dual, y: dual| $dual[x: dual; y: dual]; let a = $const; let b = $const; \
         (L(|x: dual| D(f(x), b, 1), a, 1), L(|y: dual| D(|x: dual| f(x, y), a, 1), b, 1))",
    ]);
}

#[test]
#[rustfmt::skip]
fn suprema_are_least_upper_bounds() {
    check(30, DEFINED, 1, &[
        "let f = |x: real| $dual[x: real]; let rec best: nat -> dual = |n: nat| \
         if n == 0 { f(0) } else { max(f(n / 96), best(pred(n))) }; (max(best(96) - sup(f), 0), 0)",
        "let f = $function; (sup(f), f(argmax(f)))",
        "let f = $function; let a = $const; let b = $const; let c = a + (b - a) * $unit; \
         (inf_on(a, b, f), min(inf_on(a, c, f), inf_on(c, b, f)))",
        "let f = $function; let a = $unit; let c = $dual; \
         (sup(|x: real| c - abs(x - a)^(0.5 + $count) * (2 + sin(f(x)))), c)",
        "let f = $function; let a = $unit; \
         (sup(|x: real| max(sin(f(x)), 2 * exp(-1e12 * (x - a)^2))), 2)",
        "let f = |x: real, y: real| $dual[x: real; y: real]; \
         (sup(|x: real| sup(f(x))), sup(|y: real| sup(|x: real| f(x, y))))",
    ]);
}

#[test]
#[rustfmt::skip]
fn equations_have_the_solutions_they_were_built_from() {
    check(20, LIPSCHITZ, 0, &[
        "let f = $function; let s = $const; \
         (root(-3, 4, |x: real| (x - s) * (x - s - $unit - 1e-9) * (2 + sin(f(x)))), s)",
        "let f = $function; let g = $function; let a = $const; let s = |p: dual| sin(g(p)); \
         (L(|p: dual| root(-2, 2, |x: real| (x - s(p)) * (2 + sin(f(x)))), a, 1), L(s, a, 1))",
        "let f = $function; let g = $function; let a = $const; let s = |p: dual| 0.5 + sin(g(p)) / 3; \
         (L(|p: dual| argmax(|x: real| -(x - s(p))^2 * (2 + sin(f(x)))), a, 1), L(s, a, 1))",
        "let w = pr(abs($scale * $const)); let a = $unit / 2 + w / 32; let s = $unit; \
         (root(0, 1, |x: real| sinh(2 * x) - sinh(2 * a) + #(0.0..=1.0) * w * s / 16), a)",
        "let f = $function; let s = $const; (Y(|x: dual| s + (sin(f(x)) - sin(f(s))) / 8), s)",
        "let s = $function; let a = $const; let d = |h: dual -> dual, x: dual| D(h, x, 1); \
         (d(d(|p: dual| Y(|x: dual| s(p) + (cos(x) - cos(s(p))) / 2)), a), d(d(s), a))",
        "let r = sin($dual) / 4; let rec tail: nat -> dual = |n: nat| 0.5 + r * pr(tail(n + 1)); \
         (tail(0), 0.5 / (1 - r))",
    ]);
}

/// With s′ = f, the equation y′ = f(t) + g(y) − g(s(t)) has the solution s.
#[test]
#[rustfmt::skip]
fn differential_equations_have_the_solutions_they_were_built_from() {
    check(20, &[Smooth, Smooth, Kinked], 0, &[
        "let s = $function; let g = $function; let a = $const; let b = a + $const / 3; \
         let rec y: real -> dual = |x: real| s(a) + \
         int_on(a, x, |t: real| D(s, t, 1) + sin(g(y(t))) - sin(g(s(t)))); (y(b), s(b))",
        "let f = $function; let b = $unit; let rec y: real -> dual = |x: real| \
         1 + int(|t: real| x * cos(f(t * x)) * y(t * x)); \
         (y(b), exp(int_on(0, b, |t: real| cos(f(t)))))",
        "let f = $function; let b = $const; \
         let y = Y(|y: nat -> real -> dual| |i: nat, x: real| if i == 0 \
         { int_on(0, x, |t: real| sin(f(t)) * y(1, t)) } else \
         { 1 - int_on(0, x, |t: real| sin(f(t)) * y(0, t)) }); \
         (y(0, b), sin(int_on(0, b, |t: real| sin(f(t)))))",
        "let s = |p: dual, t: dual| $dual[p: dual; t: dual]; let a = $const; \
         let end = |p: dual| { let rec y: real -> dual = |x: real| s(p, 0) + \
         int_on(0, x, |t: real| D(s(p), t, 1) + $const * (s(p, t) - y(t))); y(1) }; \
         (L(end, a, 1), L(|p: dual| s(p, 1), a, 1))",
        "let g = $function; let k = $const; let rec y: real -> dual = |x: real| \
         int_on(0, x, |t: real| k * (1 - y(t)^2)); \
         (int(|t: real| g(y(t))) + sup(|t: real| g(y(t))), \
         int(|t: real| g(tanh(k * t))) + sup(|t: real| g(tanh(k * t))))",
        "let m = 1 + $unit; let b = $unit; let c = atan(sqrt(m - 1)); \
         let y = Y(|y: real -> real| |x: real| int(|t: real| x * m * pr((1 + y(t * x)^2) / m))); \
         (y(b), tan(min(b, c)) + m * max(b - c, 0))",
    ]);
}
