//! The order in which the ways to an integral are tried.

use super::adaptive::{Integrator, Probe, Quadrature};
use super::cell::Cell;
use super::doubt::{Failure, Halt};
use super::nodes;
use super::plan::{Planner, share};
use super::program::Program;
use super::range::Ranges;
use super::tape::Tape;
use super::terms::{Term, terms};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};

/// For many integrands at once, a cell this much shorter than the range, in log₂, is taken to be
/// at a singularity.
const LOG2_SHORTEST: f64 = -24.0;

/// Which singularities are left to the caller, who may know a better form of the integrand. The
/// mesh is graded towards any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reports {
    Nothing,
    /// Those at simple points inside the range.
    Points,
    /// Those at the limits and in inner integrals too.
    All,
}

/// Encloses the integral of `tape` between thin limits, which are in order.
///
/// The width is at most 2^tolerance, unless rounding at `precision`, wide constants, a singularity
/// or the clock prevent that. An infinite tolerance asks for any bounded enclosure.
pub(crate) fn integrate(
    tape: &Tape,
    limits: [&Interval; 2],
    reports: Reports,
    tolerance: f64,
    precision: u32,
    clock: &Clock,
) -> Result<Quadrature, Failure> {
    let attempt = || {
        let program = Program::new(tape).ok_or(Halt::Divergent)?;
        let mut probe = Probe::new(&program, Cell::new(limits), precision, clock)?;
        let (is_nested, reports_all) = (program.is_nested(), reports == Reports::All);
        // One rule may do even when an inner integral is singular, but at a great cost.
        if !(is_nested && reports_all)
            && let Some(sum) = probe.at_once(tolerance)?
        {
            return Ok(sum);
        }
        let mut integrator = Integrator::new(probe, tolerance)?;
        if reports_all && let Some(range) = integrator.too_wide_range()? {
            if range.may_be_singular() {
                let limits = integrator.probe.singular_limits();
                if is_nested || limits != [false; 2] {
                    return Err(Halt::Failed(Failure::Singular(limits)));
                }
            } else if !is_nested
                && let Some(sum) = by_terms(tape, limits, tolerance, precision, clock)
            {
                return Ok(Quadrature::new(sum, None));
            }
        }
        integrator.run(reports != Reports::Nothing)
    };
    attempt().or_else(|halt| match halt {
        Halt::Failed(failure) => Err(failure),
        Halt::Divergent | Halt::Stopped => Ok(Quadrature::new(Interval::entire(HARDWARE), None)),
    })
}

fn by_terms(
    tape: &Tape,
    limits: [&Interval; 2],
    tolerance: f64,
    precision: u32,
    clock: &Clock,
) -> Option<Interval> {
    let terms = terms(tape)?;
    let share = tolerance - (terms.len() as f64).log2();
    let mut sum = Interval::zero(precision + 32);
    for Term { factor, tape } in &terms {
        let tolerance = share - factor.log2_magnitude().min(f64::MAX);
        let term = integrate(tape, limits, Reports::Nothing, tolerance, precision, clock).ok()?;
        sum = sum + term.unproved.is_none().then_some(term.value)? * factor;
    }
    sum.is_bounded().then(|| sum.rounded(precision))
}

/// As [`integrate`], for each of the tape's members on one mesh, so that what they share is computed
/// once. The error of a rule holds for all values of the constants, and so for each member.
/// `None` unless the integrand is analytic on the range, has no inner integral, and time allows.
pub(crate) fn integrate_members(
    tape: &Tape,
    limits: [&Interval; 2],
    tolerance: f64,
    precision: u32,
    clock: &Clock,
) -> Option<Vec<Interval>> {
    let program = Program::new(tape).filter(|program| !program.is_nested())?;
    let mut planner = Planner::new(Ranges::new(&program, precision, clock).ok()?);
    planner.ranges.set_precision(HARDWARE);
    let whole = Cell::new(limits);
    let mut totals = vec![Interval::zero(precision); tape.members.len()];
    let (mut pending, mut settled) = (vec![whole.clone()], 0);
    while let Some(cell) = pending.pop() {
        let fraction = cell.log2_length() - whole.log2_length();
        if fraction < LOG2_SHORTEST || !cell.suits_hardware() || clock.stopped().is_some() {
            return None;
        }
        let allowed = tolerance - 1.0 + share(fraction, settled);
        let Some((panel, error)) = planner.panel(&cell, allowed, 0.0).ok()? else {
            pending.extend(cell.halves(precision)?);
            continue;
        };
        let sums = nodes::sums(&planner.ranges, &panel, precision)?;
        totals.iter_mut().zip(sums).for_each(|(total, sum)| *total = &*total + (sum + &error));
        settled += 1;
    }
    totals.iter().all(Interval::is_bounded).then_some(totals)
}

/// At which limits the integrand may be singular, inside inner integrals too.
pub(crate) fn singular_limits(
    tape: &Tape,
    limits: [&Interval; 2],
    precision: u32,
    clock: &Clock,
) -> Option<[bool; 2]> {
    let program = Program::new(tape)?;
    Some(Probe::new(&program, Cell::new(limits), precision, clock).ok()?.singular_limits())
}
