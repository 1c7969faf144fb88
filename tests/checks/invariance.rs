//! Changes of spelling that must change neither a value nor a derivative.

use crate::campaign::Campaign;
use crate::grammar::Class::{Kinked, Smooth};
use crate::identities::{sides, sides_agree};
use crate::trial::{Trial, require, require_overlap};
use dualpcf::Shortfall;

/// Each template is a function of an identity `w`, which it uses where two features meet.
#[test]
#[rustfmt::skip]
fn a_subterm_may_be_wrapped_in_an_identity() {
    macro_rules! wrapped {
        ($($body:literal),* $(,)?) => {
            &[$(concat!("let at = |w: dual -> dual| ", $body, "; (at($identity), at(|v: dual| v))")),*]
        };
    }
    let templates = wrapped![
        "$dual[sin(w($dual)): dual]",
        "D(|p: dual| $dual[p: dual; sin(w($dual)): dual; sin(w(p)): dual], $const, 1)",
        "D(|p: dual| $over(|x: real| $dual[x: real; p: dual] + sin(w(x * p))), $const, 1)",
        "D(|p: dual| { let rec y: real -> dual = |x: real| p + \
         int_on(0, x, |t: real| { let v = y(t); $const * t - v + tanh(w(v)) }); y($unit) }, $const, 1)",
        "{ let rec y: real -> dual = |x: real| $const + \
         int_on(0, x, |t: real| sin($dual[t: real; y(t): dual] + w(y(t)))); y($unit) }",
        "D(|p: dual| root(p - 4, p + 4, |x: real| 2 * x - tanh(w(x - $const * p))), $unit, 1)",
        "argmax(|p: real| { let rec y: real -> dual = |x: real| p + \
         int_on(0, x, |t: real| { let v = y(t); -v + tanh(w(v)) }); y(1) - $unit * p - p^2 })",
        "D(|p: dual| Y(|u: dual| $dual[p: dual] + sin(w(u)) / 2), $const, 1)",
    ];
    Campaign { share: 80, templates, classes: &[Smooth, Kinked], size: 4, binders: 0, check: sides_agree }.run();
}

/// The first side is the second with a part scaled by `k`, and must be as accurate.
#[test]
#[rustfmt::skip]
fn a_part_may_be_scaled() {
    let check = |trial: &mut Trial| {
        let decimals = trial.random.pick(&[8, 20]);
        let (scaled, plain) = sides(trial, |_| decimals)?;
        require_overlap(&scaled, &plain, "scaling keeps the value")?;
        let is_lost = plain.is_accurate() && !scaled.is_accurate() && !scaled.fell_short(Shortfall::Timeout);
        require(!is_lost, "scaling keeps the accuracy", || format!("{scaled}\n{plain}"))?;
        Ok(scaled.is_accurate())
    };
    macro_rules! scaled {
        ($($body:literal),* $(,)?) => {
            &[$(concat!("let f = $function; let at = |k: real| ", $body, "; (at($magnitude), at(1))")),*]
        };
    }
    let templates = scaled![
        "int(|x: real| k * f(x)) / k",
        "sup(|x: real| k * (sin(f(x)) / 4 + x)) / k",
        "int(|x: real| k * f(x)) / int(|x: real| k * (2 + sin(f(x))))",
        "ln(int(|x: real| k * (2 + sin(f(x))))) - ln(k)",
        "int(|x: real| x * k / int(|t: real| k * (2 + sin(f(t)))))",
        "int(|x: real| int(|t: real| k * cos(x * sin(f(t)))) / k)",
        "int(|x: real| int(|t: real| k * f(x * t)) / int(|t: real| k * (2 + sin(x * t))))",
        "root(0, 2, |x: real| int_on(0, x, |t: real| k * (2 + sin(f(t)))) - k)",
        "root(-2, 2, |x: real| k * (x - $unit) * (2 + sin(f(x))))",
        "D(|p: dual| ln(int(|x: real| k * exp(p * sin(f(x))))), $const, 1)",
        "{ let rec y: real -> dual = |x: real| k + int_on(0, x, |t: real| sin(f(t)) * y(t)); y(1) / k }",
    ];
    Campaign { share: 30, templates, classes: &[Smooth], size: 4, binders: 0, check }.run();
}

/// At p = 0 a vanishing factor hides the pole of an inner integral. The slack covers the
/// terms of higher order in the quotient.
#[test]
#[rustfmt::skip]
fn slopes_agree_with_quotients_where_a_factor_vanishes() {
    let templates = &[
        "let n = 2 + $count; let f = |p: dual| int(|t: real| pr(int(|s: real| n * p^n / (t + s)^(n + 1)))); \
         ((f(2^-10) - f(0)) * 2^10 + #(-0.1..=0.1), L(f, 0, 1))",
        "let n = 2 + $count; let f = |p: dual| int(|t: real| atan(int(|s: real| n * p^n / (t + s)^(n + 1)))); \
         ((f(2^-10) - f(0)) * 2^10 + #(-0.1..=0.1), L(f, 0, 1))",
        "let f = |p: dual| int(|t: real| p * sin($dual[t: real; p: dual]) * int(|s: real| 1 / sqrt(1 + t + s))); \
         ((f(1e-12) - f(0)) * 1e12 + #(-1e-4..=1e-4), L(f, 0, 1))",
        "let f = |p: dual| $over(|t: real| p * t + int(|s: real| p^2 * sin($dual[s: real; t: real]) / sqrt(s))); \
         ((f(1e-12) - f(0)) * 1e12 + #(-1e-4..=1e-4), L(f, 0, 1))",
    ];
    Campaign { share: 10, templates, classes: &[Smooth], size: 3, binders: 0, check: sides_agree }.run();
}
