//! Bounds on rates that hold throughout a step, with no need of smoothness.

use crate::number::Interval;

/// How often a box is enlarged before the step is shortened instead.
const ENLARGEMENTS: usize = 8;

/// A guess at a box around a `change`: each end is moved away from 0, and by a little of 2^`tolerance`.
pub(super) fn inflated(change: &Interval, tolerance: f64) -> Interval {
    let room = Interval::pow2((tolerance as i64).saturating_sub(12), change.precision());
    change * &Interval::hardware(0.0, 1.25) + room.symmetric()
}

/// The rates of a change that is 0 at first, as a time in `span` passes. `rates_on` bounds them while
/// the change is in a box, and `span` holds 0. If no box is found, it gives the `failure`.
///
/// If those rates keep the change strictly inside the box, it has no first time to leave.
pub(super) fn confined<E>(
    span: &Interval,
    guess: &[Interval],
    tolerances: &[f64],
    failure: E,
    mut rates_on: impl FnMut(&[Interval]) -> Result<Vec<Interval>, E>,
) -> Result<Vec<Interval>, E> {
    let mut rates = guess.to_vec();
    for _ in 0..ENLARGEMENTS {
        let inflate = |(rate, &own): (&Interval, &f64)| inflated(&(span * rate), own);
        let room: Vec<_> = rates.iter().zip(tolerances).map(inflate).collect();
        rates = rates_on(&room)?;
        if room.iter().zip(&rates).all(|(room, rate)| room.surrounds(&(span * rate))) {
            return Ok(rates);
        }
    }
    Err(failure)
}
