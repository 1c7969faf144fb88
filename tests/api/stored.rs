//! The stored form of an enclosure.

use crate::GOAL;
use dualpcf::{Enclosure, Goal, Shortfall, dual_pcf};
use serde_json::{Value, from_str, from_value, json, to_string, to_value};

/// Version 1. Never change these: files like them exist.
const NARROW: &str = r#"{"version":1,"lo":"0x18000000000000p-53","hi":"0x18000000000001p-53","goal":"significant","digits":15,"status":"accurate"}"#;
const RAY: &str =
    r#"{"version":1,"lo":"-0x3p-2","hi":"inf","goal":"decimals","digits":30,"status":"timeout"}"#;

#[test]
fn version_one_is_read_and_written() {
    let narrow: Enclosure = from_str(NARROW).unwrap();
    assert_eq!(narrow.to_f64_bounds(), (0.75, 0.75_f64.next_up()));
    assert!(narrow.is_accurate());
    assert_eq!(to_string(&narrow).unwrap(), NARROW);
    let ray: Enclosure = from_str(RAY).unwrap();
    assert_eq!(ray.to_f64_bounds(), (-0.75, f64::INFINITY));
    assert_eq!((ray.shortfall(), ray.midpoint()), (Some(Shortfall::Timeout), None));
}

fn with(field: &str, value: Value) -> Result<Enclosure, serde_json::Error> {
    let mut stored: Value = from_str(RAY).unwrap();
    stored[field] = value;
    from_value(stored)
}

#[test]
fn every_status_of_version_one_survives() {
    let names = "stalled not_differentiable singular recursion blow_up out_of_range timeout \
                 cancelled unfinished";
    for name in names.split(' ') {
        assert_eq!(to_value(with("status", json!(name)).unwrap()).unwrap()["status"], name);
    }
}

#[test]
fn a_round_trip_is_exact() {
    for enclosure in [
        dual_pcf! { -pi }.eval(Goal::decimals(500)).unwrap(),
        dual_pcf! { exp(-1e8) }.eval(Goal::significant(20)).unwrap(),
        dual_pcf! { L(|x: dual| max(x, 0), 0, 1) }.eval(GOAL).unwrap(),
        with("lo", json!("-0x1p-1073741824")).unwrap(),
    ] {
        assert_eq!(from_str::<Enclosure>(&to_string(&enclosure).unwrap()).unwrap(), enclosure);
    }
}

#[test]
fn nonsense_is_refused() {
    for (field, value, words) in [
        ("version", json!(2), "version 2"),
        ("hi", json!("-0x1p0"), "no real"),
        ("lo", json!("inf"), "no real"),
        ("lo", json!("NaN"), "`lo`"),
        ("lo", json!("0x-1p0"), "`lo`"),
        ("lo", json!("0x1p-2000000000"), "`lo`"),
        ("hi", json!("0x1p2000000000"), "`hi`"),
        ("goal", json!("bits"), "unknown goal"),
        ("digits", json!(u32::MAX), "limit"),
        ("status", json!("fine"), "unknown status"),
        ("status", json!("accurate"), "wider than its goal"),
    ] {
        let error = with(field, value).unwrap_err().to_string();
        assert!(error.contains(words), "`{words}` is not in: {error}");
    }
    assert!(from_str::<Enclosure>(&NARROW.replace(":15,", ":16,")).is_err());
}
