//! The IEEE 1788 test vectors of ITF1788, for every kind of number.
//!
//! They are read from the directory that `DUALPCF_ITF1788` names. An expected interval is the
//! tightest in `f64`, so a result rounded outward to `f64` must contain it.

use super::{Balls, Batch, Elementary, HARDWARE, Interval};
use rug::Float;

/// One line of the file: `operation operands = expected;`.
#[derive(Debug)]
struct Vector {
    operation: String,
    operands: Vec<Interval>,
    /// The last operand of `pown`.
    exponent: i32,
    /// `None` is the empty set.
    expected: Option<Interval>,
}

fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((digits, exponent)) = text.split_once('p') else {
        return text.parse().unwrap();
    };
    let digits = Float::parse_radix(digits.replace("0x", ""), 16).unwrap();
    (Float::with_val(64, digits) << exponent.parse::<i32>().unwrap()).to_f64()
}

/// The intervals in brackets, in order.
fn intervals(text: &str) -> impl Iterator<Item = Option<Interval>> {
    text.split('[').skip(1).map(|rest| match rest.split_once(']').unwrap().0.trim() {
        "empty" => None,
        "entire" => Some(Interval::entire(HARDWARE)),
        ends => ends.split_once(',').map(|(lo, hi)| Interval::hardware(number(lo), number(hi))),
    })
}

/// The vectors without decorations or empty operands.
fn vectors() -> Vec<Vector> {
    let directory = std::env::var("DUALPCF_ITF1788").expect("DUALPCF_ITF1788 names a directory");
    let text = std::fs::read_to_string(format!("{directory}/libieeep1788_tests_elem.itl")).unwrap();
    let parse = |line: &str| {
        let (call, expected) = line.trim().split_once('=')?;
        Some(Vector {
            operation: call.split_once(' ')?.0.to_owned(),
            operands: intervals(call).collect::<Option<_>>()?,
            exponent: call.rsplit_once(']')?.1.trim().parse().unwrap_or(0),
            expected: intervals(expected).next()?,
        })
    };
    text.lines()
        .filter(|line| !line.contains("]_") && !line.contains("nai"))
        .filter_map(parse)
        .collect()
}

impl Vector {
    fn function(&self) -> Option<Elementary> {
        let name = if self.operation == "log" { "ln" } else { &self.operation };
        super::testing::FUNCTIONS.into_iter().find(|f| format!("{f:?}").eq_ignore_ascii_case(name))
    }

    fn on_intervals(&self, precision: u32) -> Option<Interval> {
        let operands: Vec<_> = self.operands.iter().map(|x| x.rounded(precision)).collect();
        Some(match (self.operation.as_str(), operands.as_slice()) {
            ("neg", [a]) => -a,
            ("add", [a, b]) => a + b,
            ("sub", [a, b]) => a - b,
            ("mul", [a, b]) => a * b,
            ("div", [a, b]) => a / b,
            ("recip", [a]) => a.recip(),
            ("sqr", [a]) => a.square(),
            ("abs", [a]) => a.abs(),
            ("min", [a, b]) => a.min(b),
            ("max", [a, b]) => a.max(b),
            ("pown", [a]) => a.powi(self.exponent),
            ("pow", [a, b]) => a.pow(b),
            (_, operands) => operands[0].apply(self.function()?),
        })
    }

    fn on_batches(&self, precision: u32) -> Option<Interval> {
        let mut operands = vec![Balls::default(); self.operands.len()];
        for (column, operand) in operands.iter_mut().zip(&self.operands) {
            column.set(std::slice::from_ref(operand), precision);
        }
        let mut result = Balls::default();
        match (self.operation.as_str(), operands.as_slice()) {
            ("neg", [a]) => result.neg(a),
            ("add", [a, b]) => result.add(a, b),
            ("sub", [a, b]) => result.sub(a, b),
            ("mul", [a, b]) => result.mul(a, b),
            ("div", [a, b]) => result.div(a, b),
            ("sqr", [a]) => result.square(a),
            (_, operands) => result.apply(self.function()?, &operands[0]),
        }
        Some(result.get(0))
    }

    /// Here 0^0 is 1, while the standard leaves it out of the domain.
    fn is_zero_to_the_zero(&self) -> bool {
        self.operation == "pow"
            && self.operands[0].to_f64s().1 == 0.0
            && self.operands[1].contains_zero()
    }

    /// By how many `f64` values the looser end of `result` misses the expected one, which it
    /// must contain.
    fn excess(&self, result: &Interval) -> u64 {
        let Some(expected) = &self.expected else {
            return if result.is_bounded() { u64::MAX } else { 0 };
        };
        assert!(result.rounded(HARDWARE).contains(expected), "{self:?} gave {result:?}");
        let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
        let ((lo, hi), (least, most)) = (result.to_f64s(), expected.to_f64s());
        rank(lo).abs_diff(rank(least)).max(rank(hi).abs_diff(rank(most)))
    }
}

#[test]
#[ignore = "needs the ITF1788 vectors"]
fn intervals_conform() {
    let mut count = 0;
    for vector in vectors().iter().filter(|vector| !vector.is_zero_to_the_zero()) {
        for precision in [HARDWARE, 64, 200, 600] {
            let Some(result) = vector.on_intervals(precision) else { continue };
            let ulps = match vector.operation.as_str() {
                "pown" | "pow" if precision == HARDWARE => 16,
                _ if precision == HARDWARE || vector.operation == "pow" => 1,
                _ => 0,
            };
            assert!(vector.excess(&result) <= ulps, "{vector:?} gave {result:?}");
            count += 1;
        }
    }
    assert!(count > 8000, "only {count} results");
}

/// Balls contain every expected interval. For operands of moderate size that are at most a few
/// `f64` values wide, they are within `ulps` of it at the scale of 1 or of the result.
fn batches_conform(precision: u32, ulps: f64) {
    let (mut count, mut narrow_count) = (0, 0);
    for vector in vectors() {
        let Some(result) = vector.on_batches(precision) else { continue };
        let exact = vector.excess(&result) == 0;
        count += 1;
        let narrow = |x: &Interval| {
            x.log2_width() < x.log2_mignitude() - 48.0 && x.log2_mignitude().abs() < 8.0
        };
        let Some(expected) = vector.expected.as_ref().filter(|x| x.log2_magnitude() < 40.0) else {
            assert!(exact || vector.expected.is_some(), "{vector:?} gave {result:?}");
            continue;
        };
        // A ball that touches a closed edge of the domain may be infinite.
        let has_edge = matches!(&*vector.operation, "asin" | "acos" | "acosh");
        if vector.operands.iter().all(narrow) && !has_edge {
            let ulp = f64::EPSILON * expected.magnitude().approx().max(1.0);
            let excess = (result.width() - expected.width()).to_f64s().1;
            assert!(excess <= ulps * ulp, "{vector:?} gave {result:?}");
            narrow_count += 1;
        }
    }
    assert!(count > 700 && narrow_count > 30, "only {count} and {narrow_count} results");
}

#[test]
#[ignore = "needs the ITF1788 vectors"]
fn balls_conform() {
    for precision in [128, 192, 256, 384, 512, 640] {
        batches_conform(precision, 2.0);
    }
    batches_conform(HARDWARE, 32.0);
}
