//! Stretches against known zeros, and against samples of random functions.

use super::{Course, Integrand, Limit, Panel, Side};
use crate::clock::Clock;
use crate::graph::{Graph, Id, Node, Origin, Var};
use crate::number::testing::{Random, cases};
use crate::number::{Elementary, Interval};
use crate::solve::{Effort, Solver};
use std::time::Duration;

const X: Var = Var(0);

/// The precision of reference values.
const LONG: u32 = 1100;

fn solver(precision: u32) -> Solver {
    let effort = Effort { precision, tolerance: 12.0 - f64::from(precision), splits: 1000 };
    crate::solve::solver(Graph::new(Clock::new(Duration::MAX, None)), effort)
}

/// The node that a formula in postfix notation stands for.
fn node(graph: &mut Graph, formula: &str) -> Id {
    use Elementary::{Cos, Exp, Sin, Sqrt};
    let mut stack = Vec::new();
    for word in formula.split(' ') {
        let mut pop = || stack.pop().unwrap();
        let functions = [("sin", Sin), ("cos", Cos), ("exp", Exp), ("sqrt", Sqrt)];
        let id = match word {
            "x" => graph.var(X),
            "pi" => graph.make(Node::Pi),
            "+" => graph.add(pop(), pop()),
            "*" => graph.mul(pop(), pop()),
            "-" => {
                let subtracted = pop();
                graph.sub(pop(), subtracted)
            }
            _ => match functions.into_iter().find(|(name, _)| *name == word) {
                Some((_, function)) => graph.elementary(function, pop(), Origin::DERIVED),
                None => graph.constant(word.parse().unwrap()),
            },
        };
        stack.push(id);
    }
    stack[0]
}

/// Each stretch between two limits, as a sign, `0`, `=` for a tie or `?`, with its span.
fn stretches(switch: &str, limits: [&str; 2], precision: u32) -> Vec<(char, Interval)> {
    let solver = &mut solver(precision);
    let [body, from, to] = [switch, limits[0], limits[1]].map(|it| node(&mut solver.graph, it));
    let panel = Panel::new(Limit::of(solver, from), Limit::of(solver, to));
    let stretches = Integrand { var: X, body, scale: 0.0, depth: 0 }.signs(solver, &panel);
    let described = |(course, panel): (Course, Panel)| {
        assert!(!panel.to.value().lt(panel.from.value()), "{switch} is cut out of order");
        let symbol = match course {
            Course::On(Side::Above) => '+',
            Course::On(Side::Below) => '-',
            Course::On(Side::Tie(_)) => '=',
            Course::Zero => '0',
            Course::Unclear => '?',
        };
        // A sign holds from one true limit to the other.
        let between = panel.from.value().upper().hull(&panel.to.value().lower());
        (symbol, if symbol == '0' { panel.span() } else { between })
    };
    stretches.into_iter().map(described).collect()
}

fn pattern(stretches: &[(char, Interval)]) -> String {
    stretches.iter().map(|(symbol, _)| symbol).collect()
}

fn value(formula: &str, x: &Interval) -> Interval {
    let mut solver = solver(LONG);
    let id = node(&mut solver.graph, formula);
    solver.evaluate_on(id, X, x).range
}

#[test]
fn simple_zeros_are_found_to_the_precision() {
    for precision in [53, 128, 384, 960] {
        let found = stretches("x x * sin", ["0", "10"], precision);
        assert_eq!(pattern(&found), "+0-0".repeat(15) + "+0-");
        for ((_, span), k) in found.iter().filter(|(symbol, _)| *symbol == '0').zip(1..) {
            assert!(span.contains(&value(&format!("{k} pi * sqrt"), span)));
            assert!(span.log2_width() < 10.0 - f64::from(precision), "{span:?}");
        }
    }
}

#[test]
fn zeros_at_limits_and_at_midpoints_and_of_higher_order() {
    for (switch, limits, expected) in [
        ("x x x * -", ["0", "1"], "+"),
        ("pi x * sin", ["0", "1"], "+0"),
        ("x x * 1/9 -", ["1/3", "1"], "0+"),
        ("x x * 1/4 -", ["-1", "1"], "+-+"),
        ("0 x 1/3 - x 1/3 - * -", ["0", "1"], "-"),
        ("x x * x *", ["-1", "1"], "-+"),
        ("x x * 3/5 x * - 9/100 +", ["0", "1"], "+?+"),
        ("x sqrt 1/3 -", ["0", "1"], "-0+"),
        ("x sin x sin * x cos x cos * + 1 -", ["0", "1"], "?"),
    ] {
        for precision in [53, 192] {
            // Whether a blur is called a tie does not matter.
            let found = pattern(&stretches(switch, limits, precision));
            let found = found.replace('=', "?").replace("0?0", "?");
            assert_eq!(found, expected, "{switch} at {precision} bits");
        }
    }
    assert!(pattern(&stretches("x sin", ["0", "8000"], 53)).ends_with('?'));
}

fn random_function(random: &mut Random, depth: u32) -> String {
    if depth == 0 {
        return format!("x {}/4 *", 1 + random.below(20));
    }
    let (a, b) = (random_function(random, depth - 1), random_function(random, depth - 1));
    match random.below(6) as usize {
        choice @ 0..3 => format!("{a} {b} {}", ["+", "-", "*"][choice]),
        choice => format!("{a} {}", ["sin", "cos", "exp"][choice - 3]),
    }
}

#[test]
fn random_functions_have_the_signs_that_are_found() {
    let (mut random, mut zeros) = (Random(2), 0);
    for _ in 0..cases(100) {
        let switch = format!("{} {}/8 -", random_function(&mut random, 2), random.below(16));
        let precision = [53, 128, 256][random.below(3) as usize];
        for (symbol, span) in stretches(&switch, ["0", "1"], precision) {
            zeros += usize::from(symbol == '0');
            let span = span.rounded(LONG);
            for x in (0..=8).map(|k| span.lower() + span.width().mul_int(k).div_int(8)) {
                match symbol {
                    '+' => assert!(!value(&switch, &x).is_negative(), "{switch} at {x:?}"),
                    '-' => assert!(!value(&switch, &x).is_positive(), "{switch} at {x:?}"),
                    _ => {}
                }
            }
        }
    }
    assert!(zeros > cases(30), "only {zeros} zeros were found");
}
