//! The order in which the ways to an integral are tried.

use super::adaptive::{Integrator, Outlook, Quadrature};
use super::cell::{Cell, padded};
use super::doubt::Halt;
use super::point::SimplePoint;
use super::program::Program;
use super::tape::{Constant, Slot, Tape};
use super::terms::{Term, terms};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};

/// Which singularities are left to the caller, who may know a better form of the integrand. The
/// mesh is graded towards any other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reports {
    Nothing,
    /// Those at simple points inside the range.
    Points,
    /// Those at the limits and in inner integrals too.
    All,
    /// Nothing is done but to say which limits may be singular.
    OnlyLimits,
}

/// Why there is no enclosure of an integral.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    /// This step is certainly outside its domain.
    Outside(Slot),
    /// An inner integral comes so near a singularity that it has to be solved, not only bounded.
    Blurred,
    /// The integrand may be singular at these limits, or else in an inner integral.
    Singular([bool; 2]),
    SingularAt(SimplePoint),
}

/// Encloses the integral of `tape` between thin limits, which are in order.
///
/// The width is at most 2^tolerance, unless rounding at `precision`, wide constants, a singularity
/// or the clock prevent that. An infinite tolerance asks for any bounded enclosure.
pub(crate) fn integrate(
    tape: &Tape,
    [from, to]: [&Constant; 2],
    reports: Reports,
    tolerance: f64,
    precision: u32,
    clock: &Clock,
) -> Result<Quadrature, Failure> {
    let Some(program) = Program::new(tape) else { return Ok(Quadrature::unbounded()) };
    let problem = Problem { program: &program, precision: precision.max(HARDWARE), clock };
    match problem.solve(&Cell::new(&from.value, &to.value), reports, tolerance) {
        Ok(outcome) => outcome.map_err(Failure::Singular),
        Err(Halt::Outside(slot)) => Err(Failure::Outside(slot)),
        Err(Halt::SingularAt(point)) => Err(Failure::SingularAt(point)),
        Err(Halt::Blurred) => Err(Failure::Blurred),
        Err(Halt::Divergent | Halt::Stopped) => Ok(Quadrature::unbounded()),
    }
}

#[derive(Clone, Copy)]
struct Problem<'p> {
    program: &'p Program<'p>,
    precision: u32,
    clock: &'p Clock,
}

impl Problem<'_> {
    fn solve(
        &self,
        cell: &Cell,
        reports: Reports,
        tolerance: f64,
    ) -> Result<Result<Quadrature, [bool; 2]>, Halt> {
        let mut integrator =
            Integrator::new(self.program, cell.clone(), tolerance, self.precision, self.clock)?;
        let singular_limits = |integrator: &mut Integrator| {
            [&cell.from, &cell.to].map(|limit| integrator.may_be_singular_at(&padded(limit)))
        };
        if reports == Reports::OnlyLimits {
            return Ok(Err(singular_limits(&mut integrator)));
        }
        // One rule may do even when an inner integral is singular, but at a great cost.
        let is_nested = self.program.is_nested();
        if (!is_nested || reports != Reports::All)
            && let Some(quadrature) = integrator.at_once()?
        {
            return Ok(Ok(quadrature));
        }
        match integrator.begin()? {
            Outlook::MaybeSingular if reports == Reports::All => {
                let limits = singular_limits(&mut integrator);
                if is_nested || limits != [false; 2] {
                    return Ok(Err(limits));
                }
            }
            Outlook::Regular
                if reports == Reports::All
                    && !is_nested
                    && let Some(sum) = self.by_terms(cell, tolerance) =>
            {
                return Ok(Ok(sum));
            }
            _ => {}
        }
        integrator.by_bisection(reports != Reports::Nothing).map(Ok)
    }

    fn by_terms(&self, cell: &Cell, tolerance: f64) -> Option<Quadrature> {
        let terms = terms(self.program.tape)?;
        let share = tolerance - (terms.len() as f64).log2();
        let mut sum = Interval::zero(self.precision + 32);
        for Term { factor, tape } in &terms {
            let term = self.of_tape(tape, cell, share - factor.log2_magnitude().min(f64::MAX))?;
            sum = sum + term.unproved.is_none().then_some(term.value)? * factor;
        }
        sum.is_bounded().then(|| Quadrature::regular(sum.rounded(self.precision)))
    }

    fn of_tape(&self, tape: &Tape, cell: &Cell, tolerance: f64) -> Option<Quadrature> {
        let problem = Problem { program: &Program::new(tape)?, ..*self };
        problem.solve(cell, Reports::Nothing, tolerance).ok()?.ok()
    }
}
