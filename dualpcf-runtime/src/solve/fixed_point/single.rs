//! All the fixed points of a function on the reals, as the zeros of its residual.

use super::solutions::{PATIENCE, Solutions};
use crate::graph::{Id, Traits, Var};
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::Profile;
use crate::solve::root::{self, End};

/// Encloses every x with `body`(x) = x. If `simple`, there must be just one, with slope ≠ 1.
pub(in crate::solve) fn fixed_point(
    solver: &mut Solver,
    id: Id,
    simple: bool,
    var: Var,
    body: Id,
) -> Value {
    match search(solver, id, var, body) {
        Ok(found) => found.value(solver, id, 0, simple),
        Err(status) => solver.unbounded(status),
    }
}

fn search(solver: &mut Solver, id: Id, var: Var, body: Id) -> Result<Solutions, Status> {
    let x = solver.graph.var(var);
    let residual = solver.graph.sub(body, x);
    let residual = Profile::new(solver, var, residual, &solver.unit());
    let is_simple = |solver: &mut Solver, Solutions { region, .. }: &Solutions| {
        region[0].is_bounded() && residual.isolates(solver, &solver.padded(&region[0]))
    };
    let mut found = Solutions::anywhere(solver, id, 1);
    iterate(solver, residual, body, &mut found)?;
    found.is_simple = is_simple(solver, &found);
    if !found.is_simple && found.region[0].is_bounded() && !solver.graph.has(body, Traits::JUMP) {
        let [left, right] =
            [End::Left, End::Right].map(|end| root::scan(solver, residual, &found.region[0], end));
        if left.status.and(right.status).is_proved_or_assumed() {
            found.exist |= left.proved && left.status.is_proved();
            let (first, last) = left.zero.zip(right.zero).ok_or(found.if_none)?;
            found.narrow(&[first.hull(&last)])?;
        }
        found.is_simple = is_simple(solver, &found);
    }
    found.status = residual.across(solver, &found.region[0], |it| it.evaluate(body)).status;
    Ok(found)
}

/// Narrows the range to its image, until the residual is monotone and Newton's method takes over.
fn iterate(
    solver: &mut Solver,
    residual: Profile,
    body: Id,
    found: &mut Solutions,
) -> Result<(), Status> {
    let least = solver.tolerance() - f64::from(solver.precision());
    let (mut idle, mut reference) = (0, f64::INFINITY);
    while idle < PATIENCE && reference >= least && solver.graph.stopped().is_none() {
        let before = found.region[0].clone();
        let image = residual.across(solver, &before, |solver| solver.evaluate(body));
        found.narrow_to_image(&mut solver.graph, (residual.var, body), vec![image])?;
        let span = &found.region[0];
        if residual.value_across(solver, span).status.is_proved()
            && let Some(slope) = residual.slope_across(solver, span)
            && !slope.contains_zero()
        {
            return found.narrow(&[residual.narrow(solver, span, &slope).ok_or(found.if_none)?]);
        } else if span.same(&before) {
            break;
        }
        let width = span.log2_width();
        (idle, reference) =
            if width < reference - 1.0 { (0, width) } else { (idle + 1, reference) };
    }
    Ok(())
}
