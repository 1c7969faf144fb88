//! One validated Taylor step of a field, in the scaled time τ ∈ [0, 1].
//!
//! The polynomial through the set's centre is found at full precision. Its dependence on the
//! initial state and its remainder need few digits, and are found on hardware where that will do.

use super::field::Field;
use super::front::{Course, Front, Piece, greatest};
use super::jets::{Jets, Moment};
use super::polynomial;
use super::set::Matrix;
use crate::number::series::recurrence;
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::Solver;
use crate::solve::profile::tightened;

/// The order at which the size of the solution is judged, and the least order of a step.
const LOW_ORDER: usize = 3;

/// Orders per bit. The step is then about e⁻² of the radius of convergence, which costs least.
const ORDERS_PER_BIT: f64 = 0.35;

/// log₂ of the least tolerance on hardware, which leaves room above underflow.
const HARDWARE_TOLERANCE: f64 = -960.0;

/// The most bits that cancellation in one step may cost.
const CANCELLED_BITS: f64 = 8.0;

/// Why an attempt gave no step.
enum Setback {
    /// The pace should fall by this much.
    Pace(i32),
    Order(usize),
    /// The field is not proved analytic on the set.
    Singular,
}

/// A field's solutions from the front's set, for τ up to `reach`.
pub(super) struct Tube<'f> {
    pub(super) field: &'f Field,
    pub(super) moment: Moment<'f>,
    pub(super) reach: Interval,
    /// The Taylor coefficients of every solution, and last those of the remainder.
    pub(super) polynomials: Vec<Series>,
    /// The expansion over a box that holds the solutions throughout.
    pub(super) bounds: Jets<'f>,
    /// log₂ of the error that this step may add to each state.
    pub(super) tolerances: Vec<f64>,
}

/// The error allowed in each state, from the first coefficients of each: rounding's share, or a
/// part of the width that it has anyway. The parts have a slowly growing sum over the steps.
pub(super) fn tolerances(front: &Front, terms: &[Vec<Interval>]) -> Vec<f64> {
    let size = |terms: &Vec<Interval>| greatest(terms.iter().map(Interval::log2_magnitude));
    let overall = Some(greatest(terms.iter().map(size))).filter(|size| size.is_finite());
    let floor = overall.map_or(0.0, |size| size.min(0.0));
    let share = 6.0 + (front.steps as f64 + 1.0).log2();
    let precision = front.elapsed.precision();
    let least = if precision == HARDWARE { HARDWARE_TOLERANCE } else { f64::MIN };
    let tolerance = |(terms, hull): (&Vec<Interval>, &Interval)| {
        let width = greatest(terms.iter().chain([hull]).map(Interval::log2_width));
        (size(terms).max(floor) - f64::from(precision)).max(width - share).max(least)
    };
    terms.iter().zip(&front.set.hull).map(tolerance).collect()
}

/// log₂ of the τ at which coefficient `k` contributes 2^`size`.
fn reach_of(coefficient: &Interval, k: usize, size: f64) -> f64 {
    (size - coefficient.log2_magnitude()) / k as f64
}

/// The precision for what needs few digits.
fn coarse_precision(front: &Front, time: &Interval, tolerances: &[f64]) -> u32 {
    let precision = front.elapsed.precision();
    let depth = time.log2_magnitude().max(front.peak.0.into()) - f64::from(front.pace);
    let fits = |tolerance: &f64| (-800.0..200.0 - f64::from(precision)).contains(tolerance);
    if depth > 24.0 {
        // Something is near, perhaps a singularity that rounding would reach.
        precision.min(64 + 3 * depth as u32)
    } else if precision <= 640 && tolerances.iter().all(fits) {
        HARDWARE
    } else {
        precision.min(64)
    }
}

impl Solver {
    /// Advances the front by a step of high order, if one can be proved.
    pub(super) fn taylor_step(
        &mut self,
        course: &Course,
        front: &mut Front,
        field: &Field,
    ) -> Option<Piece> {
        let (pace, mut least_precision) = (front.pace, HARDWARE);
        while f64::from(front.pace) > front.resolution() && self.graph.stopped().is_none() {
            match self.attempt(course, front, field, least_precision) {
                Ok(piece) => return piece,
                Err(Setback::Pace(fall)) => front.pace -= fall,
                Err(Setback::Order(order)) => front.order = order,
                Err(Setback::Singular) if least_precision < course.precision => {
                    least_precision = course.precision;
                }
                Err(Setback::Singular) => break,
            }
        }
        front.pace = pace;
        None
    }

    fn attempt(
        &mut self,
        course: &Course,
        front: &mut Front,
        field: &Field,
        least_precision: u32,
    ) -> Result<Option<Piece>, Setback> {
        let (precision, size) = (course.precision, field.rates.len());
        // The clock is read between orders, and one order of one operation must be quick.
        let most = 2f64.powi(31) / f64::from(precision).powf(1.5);
        let order_for = |bits: f64| (ORDERS_PER_BIT * bits).min(most) as usize + LOW_ORDER + 1;
        let time = course.time(&front.elapsed);
        let stride = course.directed(Interval::pow2(front.pace.into(), precision));
        let len = order_for(precision.into()) + 2;
        let fine = Moment { var: course.system.time, time: &time, stride: &stride, len, precision };
        let centre = self.expansion(field, field.core, fine, &front.set.centre, LOW_ORDER);
        let mut centre = centre.ok_or(Setback::Singular)?;
        let tolerances = tolerances(front, &centre.terms[..size]);
        let digits = |(terms, tolerance): (&Vec<Interval>, &f64)| {
            greatest(terms.iter().map(Interval::log2_magnitude)) - tolerance
        };
        let bits = greatest(centre.terms.iter().zip(&tolerances).map(digits));
        let bits = bits.clamp(8.0, precision.into());
        if f64::from(front.pace) < front.elapsed.log2_magnitude() - bits - 8.0 {
            return Err(Setback::Singular);
        }
        let (order, reach) = loop {
            let order = centre.orders + 1;
            self.flow_to(&mut centre, &stride, order).ok_or(Setback::Pace(12))?;
            let last = centre.terms.iter().zip(&tolerances).flat_map(|(terms, &tolerance)| {
                (order - 1..=order).map(move |k| reach_of(&terms[k], k, tolerance))
            });
            let reach = last.fold(0.0, f64::min);
            if order >= order_for(bits) || order >= front.order && reach == 0.0 {
                break (order, reach);
            }
        };
        if reach < -4.0 {
            return Err(Setback::Pace(-reach as i32));
        }

        let coarse = coarse_precision(front, &time, &tolerances).max(least_precision);
        let coarse_stride = stride.rounded(coarse);
        let moment = Moment { stride: &coarse_stride, len: order + 1, precision: coarse, ..fine };
        let mut whole = self
            .expansion(field, field.ops.len(), moment, &front.set.hull, 2)
            .ok_or(Setback::Singular)?;
        self.flow_to(&mut whole, moment.stride, order).ok_or(Setback::Pace(8))?;
        let slopes = self.slopes(field, &whole, moment.stride, order).ok_or(Setback::Pace(8))?;
        // The set must not be stretched by the truncation, or by cancellation, of its own series.
        let cancelled = ((bits - 12.0) / 4.0).clamp(0.0, CANCELLED_BITS);
        let stretches = (0..size).flat_map(|state| {
            let allowed = move |k| if k + 2 < order { cancelled } else { -6.0 };
            let terms = slopes[state][state].terms().iter().enumerate().skip(1);
            terms.map(move |(k, term)| reach_of(term, k, allowed(k)))
        });
        let reach = stretches.fold(reach, f64::min);
        if reach < -4.0 {
            return Err(Setback::Pace(-reach as i32));
        }

        // The mean value theorem, for each coefficient as a function of the initial state.
        let offsets = front.set.hull.iter().zip(&front.set.centre);
        let offsets: Vec<_> = offsets.map(|(x, centre)| (x - centre).rounded(coarse)).collect();
        let coefficient = |state: usize, k: usize| {
            let row = slopes[state].iter().zip(&offsets);
            let spread = Interval::dot(row.filter_map(|(v, x)| Some((v.terms().get(k)?, x))));
            tightened(&(&centre.terms[state][k] + &spread), &whole.terms[state][k])
        };
        let terms = (0..size).map(|state| (0..order).map(|k| coefficient(state, k)).collect());
        let may_rise = order < order_for(bits);
        let tube = self.tube(field, moment, terms.collect(), reach, tolerances, may_rise);
        let tube = tube.map_err(|setback| match setback {
            Setback::Order(wanted) => Setback::Order(wanted.min(order_for(bits))),
            setback => setback,
        })?;

        let Some(passage) = self.passage(front, &tube, fine, bits) else { return Ok(None) };
        let Some((to, tau)) = front.end(&passage.until) else { return Ok(None) };
        let drifted = |state: usize, value: Interval| match &passage.drift {
            Some(drift) => value + drift.at(state, &tau),
            None => value,
        };
        let image = |state: usize| {
            let mut terms = std::mem::take(&mut centre.terms[state]);
            terms[order] = tube.polynomials[state].coefficient(order);
            drifted(state, Series::new(terms, order + 1).horner(&tau))
        };
        let image: Vec<_> = (0..size).map(image).collect();
        let bound = |state: usize| drifted(state, tube.polynomials[state].horner(&tau));
        let bound: Vec<_> = (0..size).map(bound).collect();
        let coarse_tau = tau.rounded(coarse);
        let row = |row: &Vec<Series>| row.iter().map(|slope| slope.horner(&coarse_tau)).collect();
        let jacobian: Matrix = slopes.iter().map(row).collect();
        let set = front.set.mapped(&image, &jacobian, bound, &self.graph.clock);

        let drift = passage.drift.map(|drift| drift.throughout(&tau));
        let span = coarse_tau.hull(&Interval::zero(coarse));
        let range = |(state, series): (usize, &Series)| {
            let range = polynomial::range(&rounded(series, coarse), &span);
            drift.as_ref().map_or(range.clone(), |(_, drift)| range + &drift[state])
        };
        let ranges = tube.polynomials.iter().enumerate().map(range).collect();
        let (from, pace) = (front.elapsed.clone(), front.pace);
        let piece = Piece { from, to, pace, polynomials: tube.polynomials, drift, ranges };
        front.is_rough |= passage.is_rough;
        front.pass(&piece, set);
        front.pace += ((tau.log2_magnitude() + 1.8).floor() as i32).max(-1);
        front.order = front.order.saturating_sub(1);
        Ok(Some(piece))
    }

    /// The derivative of each state's polynomial in each initial state, from V′ = (∂f/∂z)·V.
    fn slopes(
        &self,
        field: &Field,
        jets: &Jets<'_>,
        stride: &Interval,
        order: usize,
    ) -> Option<Vec<Vec<Series>>> {
        let (size, zero) = (field.rates.len(), Interval::zero(stride.precision()));
        let mut rows = vec![Vec::with_capacity(size); size];
        for initial in 0..size {
            // A state that has not been reached yet has no coefficients.
            let mut column = vec![Vec::new(); size];
            column[initial].push(Interval::int(1, stride.precision()));
            let mut sums: Vec<Option<Interval>> = vec![None; size];
            for k in 0..order - 1 {
                self.keeps_going(k * field.jacobian.len())?;
                for &(rate, state, slot) in &field.jacobian {
                    if !column[state].is_empty() {
                        let term = recurrence::product(&jets.terms[slot], &column[state], k);
                        sums[rate] =
                            Some(sums[rate].as_ref().map_or(term.clone(), |sum| sum + &term));
                    }
                }
                for (terms, sum) in column.iter_mut().zip(&mut sums) {
                    if let Some(sum) = sum.take() {
                        terms.resize(k + 1, zero.clone());
                        terms.push((sum * stride).div_int(k as i64 + 1));
                    }
                }
            }
            for (row, terms) in rows.iter_mut().zip(column) {
                row.push(Some(Series::new(terms, order)).filter(Series::is_bounded)?);
            }
        }
        Some(rows)
    }

    /// Proves a remainder for the Taylor coefficients `terms`, up to τ = 2^`reach` or less.
    ///
    /// While a solution stays in a box, Lagrange's remainder is a coefficient over that box. If
    /// the polynomial with this remainder lies strictly inside the box, it can never leave.
    fn tube<'f>(
        &mut self,
        field: &'f Field,
        moment: Moment<'f>,
        mut terms: Vec<Vec<Interval>>,
        mut reach: f64,
        tolerances: Vec<f64>,
        may_rise: bool,
    ) -> Result<Tube<'f>, Setback> {
        let (order, precision) = (terms[0].len(), moment.precision);
        let coarse = |terms: &Vec<Interval>| rounded(&Series::new(terms.clone(), order), precision);
        let polynomials: Vec<_> = terms.iter().map(coarse).collect();
        let up_to = |reach: f64| Interval::hardware(0.0, reach.exp2()).rounded(precision);
        while reach > -6.0 {
            let span = up_to(reach);
            let ranges: Vec<_> = polynomials.iter().map(|p| polynomial::range(p, &span)).collect();
            let padded = |(range, tolerance): (&Interval, &f64)| {
                let least =
                    (tolerance + 5.0).max(range.log2_magnitude() + 4.0 - f64::from(precision));
                let room = range.width().scale2(-6) + Interval::pow2(least as i64, precision);
                range + &room.symmetric()
            };
            let boxes: Vec<_> = ranges.iter().zip(&tolerances).map(padded).collect();
            let times = moment.time + &(moment.stride * &span);
            let is_defined = field.checks.is_empty()
                || self.at_state(moment.var, &times, &boxes, |solver| {
                    field.checks.iter().all(|&check| solver.existence(check).is_clean())
                });
            let during = Moment { time: &times, ..moment };
            let bounds = self.expansion(field, field.core, during, &boxes, order + 1);
            let Some(bounds) = bounds.filter(|_| is_defined) else {
                reach -= 1.5;
                continue;
            };
            let remainder = |state: usize| &bounds.terms[state][order];
            let allowed = |state| reach_of(remainder(state), order, tolerances[state] + 1.0);
            let allowed = (0..terms.len()).map(allowed).fold(reach, f64::min);
            if allowed < reach - 0.3 && may_rise {
                return Err(Setback::Order(order + order / 2));
            } else if allowed < reach - 0.6 {
                reach -= ((reach - allowed) / 2.0).min(1.5);
                continue;
            }
            let power = up_to(allowed).powi(order as i32);
            let stays = |state: usize| {
                boxes[state].surrounds(&(&ranges[state] + &(&power * remainder(state))))
            };
            if !(0..terms.len()).all(stays) {
                reach -= 1.0;
                continue;
            }
            let complete = |(state, mut terms): (usize, Vec<Interval>)| {
                terms.push(remainder(state).clone());
                Series::new(terms, order + 1)
            };
            let polynomials =
                std::mem::take(&mut terms).into_iter().enumerate().map(complete).collect();
            return Ok(Tube {
                field,
                moment,
                reach: up_to(allowed).upper(),
                polynomials,
                bounds,
                tolerances,
            });
        }
        Err(Setback::Pace(6))
    }
}

fn rounded(series: &Series, precision: u32) -> Series {
    Series::new(series.terms().iter().map(|term| term.rounded(precision)).collect(), series.len())
}
