//! Functions that jump. Where one may, it has no slope.

use super::number::{Arithmetic, Interval, Jet};
use crate::number::Elementary;

pub(super) fn step(x: &Jet) -> Jet {
    match x.standard().sign() {
        Some(is_positive) => Jet::point(u8::from(is_positive)),
        None => Jet::bottom(x.tags()).with_standard(Interval::new(0, 1)),
    }
}

pub(super) fn floor(x: &Jet) -> Jet {
    let Some((lo, hi)) = x.standard().ends() else { return Jet::bottom(x.tags()) };
    let tags = if x.standard().holds_integer() { x.tags() } else { 0 };
    Jet::bottom(tags).with_standard(Interval::new(lo.clone().floor(), hi.clone().floor()))
}

/// The angle of (x, y). Each half-plane has a formula, and all that apply are intersected, so
/// that narrower operands give a narrower result.
pub(super) fn atan2(y: &Jet, x: &Jet, arithmetic: Arithmetic) -> Jet {
    let pi = Jet::Plain(arithmetic.pi());
    let atan = |rise, run| arithmetic.elementary(Elementary::Atan, &arithmetic.div(rise, run));
    let (right, up) = (x.standard().sign(), y.standard().sign());
    let side = if up == Some(false) { -1 } else { 1 };
    let mut angles = Vec::new();
    if up.is_some() {
        angles.push(arithmetic.sub(&arithmetic.scale(&pi, (side, 2)), &atan(x, y)));
    }
    let tags = x.tags() | y.tags();
    match right {
        Some(true) => angles.push(atan(y, x)),
        Some(false) if up.is_some() || y.tags() == 0 && y.standard().is_zero() => {
            angles.push(arithmetic.add(&arithmetic.scale(&pi, side), &atan(y, x)));
        }
        None if up.is_none() => return Jet::bottom(tags),
        _ => {}
    }
    let circle = arithmetic.hull(arithmetic.neg(&pi).standard(), pi.standard());
    let narrow = |known: Jet, angle: Jet| {
        Jet::build(tags, &|subset| meet(known.coefficient(subset), angle.coefficient(subset)))
    };
    angles.into_iter().fold(Jet::bottom(tags).with_standard(circle), narrow)
}

/// The common part of two enclosures of one number.
fn meet(a: Interval, b: Interval) -> Interval {
    match (a.ends(), b.ends()) {
        (Some(_), Some((lo, hi))) => a.clamp(lo, hi),
        (Some(_), None) => a,
        (None, _) => b,
    }
}
