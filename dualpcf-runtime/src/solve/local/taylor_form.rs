//! Taylor forms, for functions whose terms cancel. Without them a zero or maximum of high order,
//! or the error of a good approximation, would need exponentially many ranges.

use super::profile::{Profile, Survey};
use super::series::series;
use super::smooth::smooth;
use crate::graph::{Id, Node, Traits, Var, Vars};
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Solver, tightened};

/// The most switches that are looked into for one span.
const SWITCHES: u32 = 4;

/// What a function and its derivative take on a span.
struct Ranges {
    value: Interval,
    slope: Interval,
}

/// Tightens a survey, if its slope is mostly overestimate.
pub(in crate::solve) fn sharpen(
    solver: &mut Solver,
    profile: Profile,
    span: &Interval,
    survey: &mut Survey,
) {
    let Some(slope) = survey.slope.clone().filter(|slope| slope.contains_zero()) else {
        return;
    };
    if solver.graph.has(profile.body, Traits::SEARCH)
        || survey.excess() <= solver.tolerance() && survey.is_blurred()
    {
        return;
    }
    // A solution's series in a parameter has few digits, and costs more than halving the span.
    let moving = solver.graph.dependents(&[profile.body], profile.var);
    let has_moving_system = |id| match solver.graph.node(id) {
        Node::Solution { system, .. } => solver.graph.system_free(system).has(profile.var),
        _ => false,
    };
    if moving.into_iter().any(has_moving_system) {
        return;
    }
    let overestimated = [span.midpoint(), span.lower()].iter().all(|point| {
        profile
            .slope_across(solver, point)
            .is_some_and(|at| at.log2_magnitude() < slope.log2_width() - 4.0)
    });
    let (mut switches, blur) = (SWITCHES, survey.middle.range.log2_width());
    if overestimated
        && let Some(ranges) =
            piecewise_form(solver, profile, span, Facts::default(), &mut switches, blur)
    {
        survey.value.range = tightened(&survey.value.range, &ranges.value);
        survey.slope = Some(tightened(&slope, &ranges.slope));
    }
}

/// The ranges of a Lipschitz function where `facts` hold. Its Clarke derivative lies in the
/// hull of the derivatives of the pieces that it may take.
fn piecewise_form(
    solver: &mut Solver,
    profile: Profile,
    span: &Interval,
    facts: Facts,
    switches: &mut u32,
    blur: f64,
) -> Option<Ranges> {
    let mut region = Region::new(Vars::of(profile.var), facts.clone(), false);
    let switch = match profile.across(solver, span, |it| smooth(it, profile.body, &mut region)) {
        Ok(smooth) => return best_form(solver, smooth, profile.var, span, blur),
        Err(Obstacle::Switch(switch)) => switch,
        Err(Obstacle::Rough) => return None,
    };
    *switches = switches.checked_sub(1)?;
    let range = best_form(solver, switch, profile.var, span, blur)?.value;
    let may_jump = solver.graph.has(profile.body, Traits::JUMP);
    let mut piece =
        |side| piecewise_form(solver, profile, span, facts.with(switch, side), switches, blur);
    if !range.contains_zero() {
        return piece(Side::of(range.is_positive()));
    } else if may_jump {
        // At a jump the value is anything between the sides, and a function of that need not be.
        return None;
    }
    let (above, below) = (piece(Side::Above)?, piece(Side::Below)?);
    Some(Ranges { value: above.value.hull(&below.value), slope: above.slope.hull(&below.slope) })
}

/// Doubles the order for as long as that pays, and the log₂ width of the value is above `blur`.
fn best_form(
    solver: &mut Solver,
    body: Id,
    var: Var,
    span: &Interval,
    blur: f64,
) -> Option<Ranges> {
    let mut best = taylor_form(solver, body, var, span, 4, f64::INFINITY)?;
    let mut order = 8;
    while order <= solver.precision() as usize
        && best.slope.contains_zero()
        && best.value.log2_width() > blur + 1.0
        && solver.graph.stopped().is_none()
    {
        // An order costs its square, so a high one has to gain more than halving the span would.
        let useful = best.slope.log2_width() - if order < 32 { 1.0 } else { order as f64 / 2.0 };
        let Some(next) = taylor_form(solver, body, var, span, order, useful) else { break };
        best.value = tightened(&best.value, &next.value);
        best.slope = tightened(&best.slope, &next.slope);
        if next.slope.log2_width() >= useful {
            break;
        }
        order *= 2;
    }
    Some(best)
}

/// The ranges of a smooth function and of its derivative, by Taylor's theorem with Lagrange's
/// remainder: all coefficients at the midpoint but the last, which is over the whole span.
/// There are none if the remainder alone makes the derivative's log₂ width more than `useful`.
fn taylor_form(
    solver: &mut Solver,
    body: Id,
    var: Var,
    span: &Interval,
    order: usize,
    useful: f64,
) -> Option<Ranges> {
    let (centre, one) = (span.midpoint(), solver.int(1));
    let offset = span - &centre;
    let mut remainder = |precision| {
        let input = Series::line(span.rounded(precision), one.rounded(precision), order + 1);
        let last = series(solver, body, var, input).coefficient(order).rounded(one.precision());
        let size = last.log2_magnitude() + (order - 1) as f64 * offset.log2_magnitude();
        (last.is_bounded() && (size < useful || order <= 8)).then_some(last)
    };
    // Over a wide span the last coefficient has few digits at any precision.
    let last = remainder(if span.log2_width() > -8.0 { HARDWARE } else { one.precision() })?;
    let central = series(solver, body, var, Series::line(centre, one, order));
    let coefficients = (0..order).map(|k| central.coefficient(k)).chain([last]).collect();
    let polynomial = Series::new(coefficients, order + 1);
    Some(Ranges {
        value: polynomial.horner(&offset),
        slope: polynomial.derivative().horner(&offset),
    })
}
