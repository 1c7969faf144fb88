//! Gradients of random programs, against their derivatives along one direction.
//!
//! Each template has a `let`, which keeps the generator from putting an `L` inside it.

use crate::campaign::Campaign;
use crate::grammar::Class::{Kinked, Partial, Rough, Smooth};
use crate::parse;
use crate::trial::{Answer, Fault, Trial, Verdict, require_overlap};
use dualpcf::{Arrow, Dual, Enclosure, Error, Goal, Nat, Term, dual_pcf};

type Function = Arrow<Dual, Dual>;

/// A field of the tuple that the program is.
fn field<T>(trial: &Trial, position: usize) -> Term<T> {
    parse::term(&format!("{{ {} }}.{position}", trial.source)).expect("the tuple has parsed")
}

/// Checks that two ways to one derivative agree.
fn agree(
    trial: &mut Trial,
    rule: &'static str,
    ways: [&dyn Fn(Goal) -> Result<Enclosure, Error>; 2],
) -> Verdict {
    let decimals = trial.random.pick(&[3, 6, 10, 10, 20]);
    let answers: Result<Vec<Answer>, Fault> =
        ways.into_iter().map(|way| trial.at_decimals(decimals, way)).collect();
    let answers = answers?;
    if trial.class < Partial || answers.iter().all(Answer::is_defined) {
        require_overlap(&answers[0], &answers[1], rule)?;
    }
    Ok(answers.iter().all(Answer::is_narrow))
}

/// The program is a functional, a point, and a function that is cut off to give the direction.
#[test]
#[rustfmt::skip]
fn a_functional_derivative_integrates_to_the_derivative() {
    let check = |trial: &mut Trial| {
        drop(trial.term::<Dual>()?);
        let functional: Term<Arrow<Function, Dual>> = field(trial, 0);
        let [point, shape]: [Term<Function>; 2] = [1, 2].map(|position| field(trial, position));
        // It has two derivatives, and leaves out the point masses at the ends of [0, 1].
        let direction = dual_pcf! {
            |x: dual| max(0, (8 * x - 1) * (7 - 8 * x) / 9)^3 * #(shape: dual -> dual)(x)
        };
        let density = functional.functional_derivative(&point);
        let pairing = dual_pcf! {
            int_on(1 / 8, 7 / 8, |x| #(density: real -> dual)(x) * #(direction: real -> dual)(x))
        };
        let slope = functional.derivative(&point, &direction);
        let ways = [&|goal| pairing.eval(goal), &|goal| slope.eval(goal)] as [&dyn Fn(_) -> _; 2];
        agree(trial, "a density integrates to the derivative", ways)
    };
    let templates = &[
        "let cost = |u: real -> dual| int(|t: real| $dual[t: real; u(t): dual]); \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| { let m = int(|t: real| u(t) * $real[t: real]); \
         int(|t: real| $dual[t: real; u(t): dual; m: dual]) * $dual[m: dual; u(1): dual] }; \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| int(|t: real| $dual[u(t): dual; u(1 - t): dual; u(t^2): dual; \
         u(t * $const): dual; u(abs(t - $unit)): dual; u(4 * t * (1 - t)): dual; \
         u(t / (1 + t)): dual; u(t + t^3): dual]); \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| int(|t: real| $dual[t: real; u(t): dual; int_on(0, t, u): dual; \
         int_on(t, $unit, |s: real| u(s) * cos(s - t)): dual]); \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| int(|s: real| int(|t: real| u(s) * $dual[s: real; t: real; u(t): dual])); \
         (cost, $function, $function)",
        "let cost = |u: dual -> dual| int(|t: real| $dual[t: real; u(t): dual; D(u, t, 1): dual; \
         D(|s: dual| D(u, s, 1), t, 1): dual]); \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| sup(|s: real| s * int(|t: real| $dual[s: real; t: real; u(t): dual]) - s^2); \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| root(-2, 2, |s: real| s + sin(int(|t: real| $dual[t: real; u(t): dual]))); \
         (cost, $function, $function)",
        "let cost = |u: real -> dual| { let rec y: real -> dual = |x: real| $const + \
         int_on(0, x, |t: real| u(t) + sin($dual[t: real; u(t): dual; y(t): dual])); \
         y(1) * y($unit) + int(|t: real| y(t)^2) }; \
         (cost, $function, $function)",
    ];
    let classes = &[Smooth, Smooth, Kinked];
    Campaign { share: 30, templates, classes, size: 6, binders: 0, check }.run();
}

#[test]
#[rustfmt::skip]
fn each_entry_of_grad_is_the_derivative_along_its_unit_vector() {
    let check = |trial: &mut Trial| {
        let loss: Term<Arrow<Arrow<Nat, Dual>, Dual>> = trial.term()?;
        // So few values make ties common.
        let weights = [(); 4].map(|()| trial.random.pick(&[0.0, 1.0, -1.0, 0.5, 0.3]));
        let index = trial.random.below(weights.len());
        let slope = loss.derivative(weights, [0, 1, 2, 3].map(|own| u8::from(own == index)));
        let entry = |goal| Ok(loss.grad(&weights, goal)?.swap_remove(index));
        agree(trial, "an entry is a derivative", [&entry, &|goal| slope.eval(goal)])
    };
    let templates = &[
        "let loss = |w: nat -> dual| $dual[w(0): dual; w(1): dual; w(2): dual; w(3): dual]; loss",
        "let loss = |w: nat -> dual| { let a = $dual[w(0): dual; w(1): dual; w(2) - w(3): dual]; \
         $dual[a: dual; w(0): dual; a * w(3): dual] }; loss",
        "let loss = |w: nat -> dual| $over(|t: real| { let p = w(0) + w(1) * t + w(2) * t^2 + w(3) * sin(3 * t); \
         p * $dual[t: real; p: dual; w(1): dual] }); loss",
        "let loss = |w: nat -> dual| int_on(w(0), $const, |t: dual| $dual[t: dual; w(1) + w(2) * t + w(3) * t^2: dual]); loss",
        "let loss = |w: nat -> dual| { let rec y: real -> dual = |x: real| w(0) + int_on(0, x, |t: real| \
         w(1) + w(2) * t + sin($dual[t: real; w(3): dual; y(t): dual])); y(1) * y($const) }; loss",
    ];
    let classes = &[Smooth, Kinked, Kinked, Rough, Partial];
    Campaign { share: 60, templates, classes, size: 6, binders: 1, check }.run();
}
