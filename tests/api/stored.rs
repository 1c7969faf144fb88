//! The stored form of an enclosure.

use crate::GOAL;
use dualpcf::{Enclosure, Goal, Premise, Shortfall, dual_pcf};
use serde_json::{Value, from_str, from_value, json, to_string, to_value};

/// Version 1. Never change these: files like them exist.
const NARROW: &str = r#"{"version":1,"lo":"0x18000000000000p-53","hi":"0x18000000000001p-53","goal":"significant","digits":15,"status":"accurate"}"#;
const RAY: &str =
    r#"{"version":1,"lo":"-0x3p-2","hi":"inf","goal":"decimals","digits":30,"status":"timeout"}"#;

const PACKED_RAY: &[u8] = b"\x01\x07-0x3p-2\x03inf\x08decimals\x1e\x07timeout";

/// Version 2, likewise.
const ASSUMED: &str = r#"{"version":2,"lo":"0x18000000000000p-53","hi":"inf","goal":"decimals","digits":30,"status":"timeout","status_at":"C:/a.rs:7:9","certainty":"is_zero","assumed_at":"b.rs:1:2"}"#;
const PACKED_ZERO: &[u8] = b"\x02\x050x0p0\x050x0p0\x08decimals\x1e\x08accurate\x00\x07certain\x00";

#[test]
fn version_two_is_read_and_written() {
    let assumed: Enclosure = from_str(ASSUMED).unwrap();
    let (place, assumption) = (assumed.place().unwrap(), assumed.assumption().unwrap());
    assert_eq!((place.file(), place.line(), place.column()), ("C:/a.rs", 7, 9));
    assert_eq!(assumption.premise(), Premise::IsZero);
    assert_eq!(assumption.place().unwrap().to_string(), "b.rs:1:2");
    assert_eq!(to_string(&assumed).unwrap(), ASSUMED);
    for name in "certain on_edge is_zero in_domain has_value not_recorded".split(' ') {
        let stored: Enclosure = from_str(&ASSUMED.replace("is_zero", name)).unwrap();
        assert_eq!(stored.is_certain(), name == "certain");
        assert_eq!(to_value(stored).unwrap()["certainty"], name);
    }
}

#[test]
fn a_format_without_names_finds_the_end_of_each_version() {
    let bytes = [PACKED_RAY, PACKED_ZERO, PACKED_RAY, b"\x2a"].concat();
    let (ray, zero, again, last): (Enclosure, Enclosure, Enclosure, u8) =
        postcard::from_bytes(&bytes).unwrap();
    assert_eq!((&ray, again, last), (&from_str(RAY).unwrap(), ray.clone(), 42));
    assert_eq!(zero, dual_pcf! { 0.0 }.eval(GOAL).unwrap());
    assert_eq!(postcard::to_allocvec(&zero).unwrap(), PACKED_ZERO);
    assert!(postcard::from_bytes::<Enclosure>(&PACKED_ZERO[..PACKED_ZERO.len() - 1]).is_err());
}

#[test]
fn version_one_is_read_whole() {
    let narrow: Enclosure = from_str(NARROW).unwrap();
    assert_eq!(narrow.to_f64_bounds(), (0.75, 0.75_f64.next_up()));
    assert!(narrow.is_accurate());
    assert!(narrow.to_string().ends_with("1e-15 (certainty not recorded)"), "{narrow}");
    let saved_again: Enclosure = from_str(&to_string(&narrow).unwrap()).unwrap();
    assert_eq!(saved_again, narrow);
    assert_eq!(saved_again.assumption().unwrap().premise(), Premise::NotRecorded);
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
        ("version", json!(3), "version 3"),
        ("version", json!(2), "unknown certainty"),
        ("status_at", json!("main.rs:7"), "place"),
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
