use super::*;
use Accuracy::{Decimals, Significant};

fn enclosure(lo: f64, hi: f64, accuracy: Accuracy, shortfall: Option<Shortfall>) -> Enclosure {
    Enclosure { shortfall, ..Enclosure::between(lo, hi, accuracy) }
}

fn shown(lo: f64, hi: f64, accuracy: Accuracy) -> String {
    enclosure(lo, hi, accuracy, None).to_string()
}

#[test]
fn exact_values_stand_alone() {
    assert_eq!(shown(0.25, 0.25, Decimals(30)), "0.25");
    assert_eq!(shown(-0.0, 0.0, Decimals(30)), "0");
    assert_eq!(shown(-1200.0, -1200.0, Decimals(100_000)), "-1200");
    assert_eq!(shown(0.0, 0.0, Significant(5)), "0");
}

#[test]
fn narrow_values_are_within_one_unit() {
    assert_eq!(shown(1.23456, 1.23457, Decimals(3)), "1.235 ± 1e-3");
    assert_eq!(shown(-1.23412, -1.23411, Decimals(3)), "-1.234 ± 1e-3");
    assert_eq!(shown(0.99999, 1.00001, Decimals(3)), "1.000 ± 1e-3");
    assert_eq!(shown(-1e-300, 1e-300, Decimals(3)), "0.000 ± 1e-3");
    assert_eq!(shown(0.0007, 0.0008, Decimals(3)), "0.001 ± 1e-3");
    assert_eq!(shown(123456.0, 123457.0, Significant(3)), "1.23e5 ± 1e3");
    assert_eq!(shown(1.2341e-9, 1.2342e-9, Significant(3)), "1.23e-9 ± 1e-11");
}

#[test]
fn wide_values_show_their_ends() {
    let set = enclosure(-1.0, 1.0, Decimals(30), Some(Shortfall::Stalled));
    assert_eq!(format!("{set} {set:.2} {set:.0}"), "[-1, 1] [-1.00, 1.00] [-1, 1]");
    let late = enclosure(0.123456, 0.129999, Decimals(30), Some(Shortfall::Timeout));
    assert_eq!(format!("{late:#}"), "[0.12345, 0.13] (time ran out)");
    assert_eq!(format!("{late:.1}"), "0.1 ± 1e-1");
    let ray = enclosure(0.12345, f64::INFINITY, Decimals(30), Some(Shortfall::Singular));
    assert_eq!(format!("{ray:>14}|{ray:*<14}"), "  [0.123, inf]|[0.123, inf]**");
}

#[test]
fn extreme_exponents_stay_short() {
    // 2^(10^9) = 4.61297600116906939…e301029995, and its inverse is 2.16779796…e-301029996.
    let power = |exponent: i32, accuracy| {
        let x = Float::with_val(53, 1) << exponent;
        Enclosure { lo: x.clone(), hi: x, ..Enclosure::between(0.0, 0.0, accuracy) }
    };
    let huge = power(1_000_000_000, Decimals(30));
    assert_eq!(huge.to_string(), "4.6129760011690694e301029995 ± 1e301029979");
    assert_eq!(format!("{huge:.2}"), "4.61e301029995 ± 1e301029993");
    assert_eq!(power(-1_000_000_000, Decimals(2)).to_string(), "0.00 ± 1e-2");
    let tiny = power(-1_000_000_000, Significant(3));
    assert_eq!(tiny.to_string(), "2.17e-301029996 ± 1e-301029998");
}

#[test]
fn exponents_and_signs_on_request() {
    let narrow = enclosure(1234.56, 1234.57, Decimals(1), None);
    assert_eq!(format!("{narrow:e}"), "1.2346e3 ± 1e-1");
    assert_eq!(format!("{narrow:+.2E}"), "+1.23E3 ± 1E1");
    assert_eq!(format!("{:e}", enclosure(0.25, 0.25, Decimals(30), None)), "2.5e-1");
    let ray = enclosure(-1.0, f64::INFINITY, Decimals(30), Some(Shortfall::Stalled));
    assert_eq!(format!("{ray:+} {ray:.1e}"), "[-1, +inf] [-1.0e0, inf]");
}
