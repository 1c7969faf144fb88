//! The first zero of a function.

mod fractions;
mod poles;
mod puncture;
mod scan;

pub(super) use poles::has_isolated_poles;
pub(super) use puncture::{Expansions, Puncture, Summit};
pub(super) use scan::{End, scan};

use crate::error::{Premise, Shortfall};
use crate::graph::{Id, Var};
use crate::solve::evaluator::{Solver, Status, Value, tightened};
use crate::solve::local::Profile;

/// The least zero of `body` in [0, 1]. If `simple`, it must move smoothly with the parameters.
pub(super) fn root(solver: &mut Solver, id: Id, simple: bool, var: Var, body: Id) -> Value {
    let unit = solver.unit();
    let profile = Profile::new(solver, var, body, &unit);
    let rough = solver.on_hardware(|solver| {
        let scan = scan(solver, profile, &solver.unit(), End::Left);
        let zero = scan.zero.filter(|_| scan.proved && scan.status.is_proved())?;
        Some((tightened(&unit, &solver.padded(&zero)), zero))
    });
    let (bracket, rough) = rough.unwrap_or_else(|| (unit.clone(), unit.clone()));
    let scan = scan(solver, profile, &bracket, End::Left);
    let Some(zero) = scan.zero.map(|zero| tightened(&zero, &rough)) else {
        return solver.unbounded(scan.status.and(solver.outside(id)));
    };
    if !scan.status.is_proved_or_assumed() {
        return solver.unbounded(scan.status);
    }
    let mut is_isolated = || {
        let near = solver.padded(&zero).intersect(&unit);
        near.is_some_and(|near| profile.isolates(solver, &near))
    };
    let own = match () {
        () if simple && !is_isolated() => Status::Doubtful(Shortfall::NotDifferentiable),
        () if !simple && !scan.proved => Status::Assumed(Premise::IsZero, id),
        () if zero.log2_width() > solver.tolerance() => Status::Tied,
        () => Status::Sure,
    };
    Value { range: zero, status: scan.status.and(own) }
}
