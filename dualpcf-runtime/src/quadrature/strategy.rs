//! The order in which the ways to an integral are tried.

use super::adaptive::{Integrator, Outlook, Quadrature};
use super::cell::Cell;
use super::ends::{self, Piece};
use super::program::Program;
use super::range::Halt;
use super::tape::{Constant, Slot, Tape};
use super::terms::{Term, terms};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};
use rug::Rational;

/// The most times that a range is cut at a pole inside it.
const MOST_CUTS: u32 = 16;
/// The greatest denominator of a point at which it is cut.
const CUT_DENOMINATOR: i64 = 1000;

/// Why there is no enclosure of an integral.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    /// This step is certainly outside its domain.
    Outside(Slot),
    /// An inner integral comes so near a singularity that it has to be solved, not only bounded.
    Blurred,
}

/// Encloses the integral of `tape` between thin limits `from` ≤ `to`.
///
/// The width is at most 2^tolerance, unless rounding at `precision`, wide constants, a singularity
/// or the clock prevent that. An infinite tolerance asks for any bounded enclosure.
pub(crate) fn integrate(
    tape: &Tape,
    from: &Constant,
    to: &Constant,
    tolerance: f64,
    precision: u32,
    clock: &Clock,
) -> Result<Quadrature, Failure> {
    let Some(program) = Program::new(tape) else { return Ok(Quadrature::unbounded()) };
    let problem = Problem { program: &program, precision: precision.max(HARDWARE), clock };
    match problem.solve([from, to], tolerance, MOST_CUTS) {
        Ok(quadrature) => Ok(quadrature),
        Err(Halt::Outside(slot)) => Err(Failure::Outside(slot)),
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

impl<'p> Problem<'p> {
    fn integrator(&self, cell: Cell, tolerance: f64) -> Result<Integrator<'p>, Halt> {
        Integrator::new(self.program, cell, tolerance, self.precision, self.clock)
    }

    fn solve(&self, limits: [&Constant; 2], tolerance: f64, cuts: u32) -> Result<Quadrature, Halt> {
        let (tape, cell) = (self.program.tape, Cell::new(&limits[0].value, &limits[1].value));
        let mut integrator = self.integrator(cell.clone(), tolerance)?;
        // One rule may do even when an inner integral is singular, but at a great cost.
        let is_nested = self.program.is_nested();
        if !is_nested && let Some(quadrature) = integrator.at_once()? {
            return Ok(quadrature);
        }
        let pieces = match integrator.begin()? {
            Outlook::MaybeSingular => ends::pieces(tape, limits, self.precision, self.clock),
            Outlook::Regular if !is_nested && let Some(sum) = self.by_terms(&cell, tolerance) => {
                return Ok(sum);
            }
            _ => None,
        };
        let quadrature = match pieces {
            Some(pieces) => {
                // Rewriting drops what cancels, and with it the check of its domain.
                if let Err(outside @ Halt::Outside(_)) = integrator.check_domain() {
                    return Err(outside);
                }
                let share = tolerance - (pieces.len() as f64).log2();
                pieces
                    .iter()
                    .try_fold(Quadrature::regular(Interval::zero(HARDWARE)), |sum, piece| {
                        Ok(sum.plus(self.piece(piece, share)?))
                    })?
            }
            None => integrator.by_bisection()?,
        };
        if quadrature.value.is_bounded() {
            return Ok(quadrature);
        } else if self.clock.stopped().is_some() {
            return integrator.by_bisection();
        }
        let Some(cut) = quadrature
            .pole
            .as_ref()
            .filter(|_| cuts > 0)
            .and_then(|pole| self.cut_at(pole, limits))
        else {
            return Ok(quadrature);
        };
        let left = self.solve([limits[0], &cut], tolerance - 1.0, cuts / 2)?;
        if !left.value.is_bounded() {
            return Ok(left);
        }
        Ok(left.plus(self.solve([&cut, limits[1]], tolerance - 1.0, cuts - 1)?))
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
        Problem { program: &Program::new(tape)?, ..*self }.plainly(cell, tolerance).ok()
    }

    /// A simple fraction at a pole inside the range. As an end it may prove harmless.
    fn cut_at(&self, pole: &Interval, [from, to]: [&Constant; 2]) -> Option<Constant> {
        let position = pole.approx();
        let (numerator, denominator) = (1..=CUT_DENOMINATOR).find_map(|denominator| {
            let scaled = position * denominator as f64;
            let is_close = (scaled - scaled.round()).abs() < 1e-12 * (1.0 + scaled.abs());
            is_close.then_some((scaled.round() as i64, denominator))
        })?;
        let exact = Rational::from((numerator, denominator));
        let value = Interval::rational(&exact, self.precision);
        (from.value.lt(&value) && value.lt(&to.value))
            .then_some(Constant { value, exact: Some(exact) })
    }

    /// A rewritten form that fails proves nothing, so the original has the last word.
    fn piece(&self, piece: &Piece, tolerance: f64) -> Result<Quadrature, Halt> {
        match self.of_tape(&piece.tape, &piece.cell, tolerance - 0.5) {
            Some(Quadrature { value, singular: false, unproved: None, .. })
                if value.is_bounded() && piece.sliver.is_bounded() =>
            {
                Ok(Quadrature::regular(value + &piece.sliver))
            }
            _ => self.plainly(&piece.original, tolerance),
        }
    }

    fn plainly(&self, cell: &Cell, tolerance: f64) -> Result<Quadrature, Halt> {
        let mut integrator = self.integrator(cell.clone(), tolerance)?;
        if let Some(quadrature) = integrator.at_once()? {
            return Ok(quadrature);
        }
        integrator.begin()?;
        integrator.by_bisection()
    }
}
