//! Random integrands, made by differentiating, against the fundamental theorem of calculus.

use super::{parse, run_for};
use crate::number::testing::{Random, cases};
use std::time::Duration;

/// A function of `x` and its derivative, as text.
type Pair = (String, String);

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len() as u32) as usize]
}

/// A function that is continuous wherever it is defined on [0, 2], and often singular at 0 or 1.
pub(super) fn function(random: &mut Random, depth: u32) -> Pair {
    const LEAVES: [(&str, &str); 6] = [
        ("x", "1"),
        ("1 - x", "-1"),
        ("7 * x", "7"),
        ("x + 0.01", "1"),
        ("x * pi", "pi"),
        ("x/3", "1/3"),
    ];
    const RULES: [(&str, &str); 21] = [
        ("U + V", "u + v"),
        ("U - V", "u - v"),
        ("U * V", "u * V + U * v"),
        ("U/(1 + V^2)", "u/(1 + V^2) - 2 * U * V * v/(1 + V^2)^2"),
        ("U^3", "3 * U^2 * u"),
        ("sqrt(U)", "u/(2 * sqrt(U))"),
        ("U^(4/3)", "4/3 * U^(1/3) * u"),
        ("U^(2/3)", "2/3 * U^(-1/3) * u"),
        ("U^(pi/4)", "pi/4 * U^(pi/4 - 1) * u"),
        ("exp(U) - 1", "exp(U) * u"),
        ("ln(1 + U)", "u/(1 + U)"),
        ("sin(U)", "cos(U) * u"),
        ("1 - cos(U)", "sin(U) * u"),
        ("atan(U)", "u/(1 + U^2)"),
        ("asin(U)", "u/sqrt(1 - U^2)"),
        ("acos(U)", "-u/sqrt(1 - U^2)"),
        ("tanh(U)", "u/cosh(U)^2"),
        ("cosh(U) - 1", "sinh(U) * u"),
        ("erf(U)", "2/sqrt(pi) * exp(-U^2) * u"),
        ("tan(tanh(U))", "(1 + tan(tanh(U))^2) * (1 - tanh(U)^2) * u"),
        ("U * sin(U)", "int(y, 0, U, 2 * cos(y) - y * sin(y)) * u"),
    ];
    if depth == 0 {
        let (value, slope) = pick(random, &LEAVES);
        return (value.into(), slope.into());
    }
    let second_depth = random.below(depth);
    let (first, second) = (function(random, depth - 1), function(random, second_depth));
    let fill = |rule: &str| {
        let part = |symbol| match symbol {
            'U' => format!("({})", first.0),
            'u' => format!("({})", first.1),
            'V' => format!("({})", second.0),
            'v' => format!("({})", second.1),
            _ => symbol.to_string(),
        };
        rule.chars().map(part).collect()
    };
    let (value, slope) = pick(random, &RULES);
    (fill(value), fill(slope))
}

/// Checks one random integral, and returns whether it was found to the tolerance.
fn check(random: &mut Random, timeout: Duration) -> bool {
    let depth = 1 + random.below(3);
    let (value, slope) = function(random, depth);
    let (from, to) =
        pick(random, &[("0", "1"), ("0", "1/8"), ("1/3", "1"), ("0.1", "0.7"), ("0", "2")]);
    let (tolerance, precision) =
        pick(random, &[(-6.0, 53), (-20.0, 53), (-35.0, 53), (-90.0, 128), (-150.0, 192)]);
    let problem = format!("{from}; {to}; {slope}");
    let Ok(found) = run_for(&problem, tolerance, precision, timeout) else { return false };
    let at = |x| parse::value_at(&value, &parse::constant(x, 999), 999);
    let expected = at(to) - at(from);
    assert!(found.value.meets(&expected), "{problem}: {found:?} misses {expected:?}");
    found.value.log2_width() <= tolerance
}

#[test]
fn random_integrals_contain_their_values() {
    let mut random = Random(1);
    let accurate =
        (0..cases(200)).filter(|_| check(&mut random, Duration::from_millis(300))).count();
    assert!(accurate > cases(100), "only {accurate} were accurate");
}
