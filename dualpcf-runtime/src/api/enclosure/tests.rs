use super::*;
use crate::error::{ErrorKind, Premise};

fn certain(lo: f64, hi: f64) -> Enclosure {
    Enclosure::between(lo, hi, Accuracy::Decimals(0))
}

fn assumed(lo: f64, hi: f64) -> Enclosure {
    certain(lo, hi).assuming(Some(Assumption { premise: Premise::IsZero, place: None }))
}

fn narrowed(mut later: Enclosure, earlier: Enclosure) -> ((f64, f64), bool) {
    later.narrow_to(&earlier).unwrap();
    (later.to_f64_bounds(), later.is_certain())
}

#[test]
fn disjoint_proofs_ask_to_be_reported() {
    let error = certain(0.0, 1.0).narrow_to(&certain(2.0, 3.0)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Internal);
    assert_eq!(narrowed(certain(0.0, 1.0), certain(0.5, 1.5)), ((0.5, 1.0), true));
}

#[test]
fn an_assumption_never_narrows_a_proof() {
    assert_eq!(narrowed(certain(0.0, 1.0), assumed(0.5, 0.5)), ((0.0, 1.0), true));
    assert_eq!(narrowed(certain(0.0, 1.0), assumed(2.0, 2.0)), ((0.0, 1.0), true));
    assert_eq!(narrowed(assumed(2.0, 2.0), certain(0.0, 1.0)), ((0.0, 1.0), true));
    assert_eq!(narrowed(assumed(0.5, 1.5), certain(0.0, 1.0)), ((0.5, 1.0), false));
    let nothing = assumed(f64::NEG_INFINITY, f64::INFINITY);
    assert_eq!(narrowed(nothing, certain(0.0, 1.0)), ((0.0, 1.0), true));
}
