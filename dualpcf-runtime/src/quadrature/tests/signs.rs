//! Stretches against known zeros, and against samples of random functions.

use super::antiderivatives::function;
use super::parse;
use crate::clock::Clock;
use crate::number::Interval;
use crate::number::testing::{Random, cases};
use crate::quadrature::range::range_of;
use crate::quadrature::{Course, Switch};
use std::time::Duration;

/// The precision of reference values.
const LONG: u32 = 999;

/// Each stretch between two limits, as a span and a course.
fn stretches(
    [value, slope]: [&str; 2],
    limits: [&str; 2],
    precision: u32,
) -> Option<Vec<(Interval, Course)>> {
    let tape = &parse::tape(&format!("({value}) + ({slope})"), precision);
    let [mut from, to] = limits.map(|limit| parse::constant(limit, precision).value);
    let switch =
        Switch { tape, precision, most_zeros: 1000, clock: &Clock::new(Duration::MAX, None) };
    let stretches = switch.stretches(&from, &to)?.into_iter().map(|stretch| {
        let end = stretch.end.unwrap_or(to.clone());
        assert!(from.le(&end) || from.meets(&end), "{value} is cut out of order");
        (std::mem::replace(&mut from, end.clone()).hull(&end), stretch.course)
    });
    Some(stretches.collect())
}

/// The courses as text: a sign, `0` or `?` for each stretch.
fn pattern(stretches: &[(Interval, Course)]) -> String {
    let symbol = |(_, course): &(Interval, Course)| match course {
        Course::Signed { positive: true } => '+',
        Course::Signed { positive: false } => '-',
        Course::Zero => '0',
        Course::Unclear => '?',
    };
    stretches.iter().map(symbol).collect()
}

#[test]
fn simple_zeros_are_found_to_the_precision() {
    for precision in [53, 128, 384, 960] {
        let found = stretches(["sin(x^2)", "2 * x * cos(x^2)"], ["0", "10"], precision).unwrap();
        assert_eq!(pattern(&found), "+0-0".repeat(15) + "+0-");
        let zeros = found.iter().filter(|(_, course)| *course == Course::Zero);
        for ((span, _), k) in zeros.zip(1..) {
            assert!(span.contains(&parse::constant(&format!("sqrt({k} * pi)"), 2000).value));
            assert!(span.log2_width() < 10.0 - f64::from(precision), "{span:?}");
        }
    }
}

#[test]
fn zeros_at_limits_and_at_midpoints_and_of_higher_order() {
    for (function, limits, expected) in [
        (["x - x^2", "1 - 2 * x"], ["0", "1"], "+"),
        (["sin(pi * x)", "pi * cos(pi * x)"], ["0", "1"], "+0"),
        (["x^2 - 1/9", "2 * x"], ["1/3", "1"], "0+"),
        (["x^2 - 1/4", "2 * x"], ["-1", "1"], "+0-0+"),
        (["-(x - 1/3)^2", "2/3 - 2 * x"], ["0", "1"], "-"),
        (["x^3", "3 * x^2"], ["-1", "1"], "-?+"),
        (["x^2 - 0.6 * x + 0.09", "2 * x - 0.6"], ["0", "1"], "+?+"),
        (["sqrt(x) - 1/2", "1/(2 * sqrt(x))"], ["0", "1"], "?-0+"),
        (["sin(x)^2 + cos(x)^2 - 1", "0 * x"], ["0", "1"], "?"),
    ] {
        for precision in [53, 192] {
            let found = pattern(&stretches(function, limits, precision).unwrap());
            // How often the search gives up about one point does not matter.
            let found = found.replace("?+?", "?").replace("??", "?");
            assert_eq!(found, expected, "{function:?} at {precision} bits");
        }
    }
    assert!(stretches(["sin(x)", "cos(x)"], ["0", "4000"], 53).is_none());
}

#[test]
fn random_functions_have_the_signs_that_are_found() {
    let (mut random, clock, mut zeros) = (Random(2), Clock::new(Duration::MAX, None), 0);
    for _ in 0..cases(300) {
        let (value, slope) = function(&mut random, 2);
        let value = format!("{value} - {}/8", random.below(16));
        let precision = [53, 128, 256][random.below(3) as usize];
        let tape = parse::tape(&value, LONG);
        for (span, course) in stretches([&value, &slope], ["0", "1"], precision).unwrap_or_default()
        {
            zeros += usize::from(course == Course::Zero);
            let Course::Signed { positive } = course else { continue };
            let span = span.rounded(LONG);
            for x in (0..=8).map(|k| span.lower() + span.width().mul_int(k).div_int(8)) {
                let height = range_of(&tape, &x, LONG, &clock).unwrap().value;
                let is_wrong = if positive { height.is_negative() } else { height.is_positive() };
                assert!(!is_wrong, "{value} at {x:?}");
            }
        }
    }
    assert!(zeros > cases(50), "only {zeros} zeros were found");
}
