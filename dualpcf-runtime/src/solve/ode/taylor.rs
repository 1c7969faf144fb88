//! One validated Taylor step of a field, in the scaled time τ ∈ [0, 1].
//!
//! The expansion over the whole set, and its remainder, need few digits, and are found on hardware
//! where that will do. Only the low orders are then found again, through the set's centre at full
//! precision, with their dependence on the initial state.

use super::field::Field;
use super::front::{Course, Front, Piece};
use super::jets::{Jets, Moment};
use super::passage::Passage;
use super::polynomial;
use super::set::Matrix;
use super::steering::{Allowance, LOW_ORDER, greatest, least, most_orders, reach_of};
use super::tube::Tube;
use crate::number::series::recurrence;
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::evaluator::{Solver, tightened};

/// log₂ of the least τ that a step may have; below it the pace is lowered.
const LEAST_REACH: f64 = -4.0;

/// Why an attempt gave no step.
enum Setback {
    /// The pace should fall by this much.
    Pace(i32),
    /// The field is not proved analytic on the set.
    Singular,
    /// No progress can be made along the pieces taken.
    Blocked,
}

fn within_reach(reach: f64) -> Result<f64, Setback> {
    if reach < LEAST_REACH { Err(Setback::Pace((-reach).min(1e6) as i32)) } else { Ok(reach) }
}

/// The low orders of the step from z, which lie in `centre` + `slopes`·(z − the set's centre) by
/// the mean value theorem.
struct MeanValueForm {
    centre: Vec<Vec<Interval>>,
    slopes: Vec<Vec<Series>>,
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
                Ok(piece) => return Some(piece),
                Err(Setback::Pace(fall)) => (front.pace, front.reach) = (front.pace - fall, 0.0),
                Err(Setback::Singular) if least_precision < course.precision => {
                    least_precision = course.precision;
                }
                Err(Setback::Singular | Setback::Blocked) => break,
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
    ) -> Result<Piece, Setback> {
        let (precision, size) = (course.precision, field.rates.len());
        let time = course.time(&front.elapsed);
        let stride = course.directed(Interval::pow2(front.pace.into(), precision));
        let len = most_orders(precision) + LOW_ORDER + 2;
        let fine = Moment { var: course.system.time, time: &time, stride: &stride, len, precision };
        let centre = self.expansion(field, field.core, fine, &front.set.centre, LOW_ORDER);
        let mut centre = centre.ok_or(Setback::Singular)?;
        let mut allowance = Allowance::new(front, &time, &centre.terms[..size]);
        allowance.coarse = allowance.coarse.max(least_precision);
        // Steps that shrink further would only creep up to where the set touches a singularity.
        let creeps = f64::from(front.pace) < front.elapsed.log2_magnitude() - allowance.bits - 8.0;
        if creeps && (front.fall < 8 || allowance.bits <= 8.0) {
            return Err(Setback::Singular);
        }

        let coarse_stride = stride.rounded(allowance.coarse);
        let len = allowance.order(allowance.bits) + 1;
        let moment = Moment { stride: &coarse_stride, len, precision: allowance.coarse, ..fine };
        let mut whole = self.whole_expansion(field, moment, front, &allowance)?;
        let order = whole.orders;
        let natural_reach = within_reach(allowance.reach(&whole.terms, order))?;
        let truncated = |terms: &Vec<Interval>| Series::new(terms.clone(), order);
        let polynomials: Vec<_> = whole.terms[..size].iter().map(truncated).collect();
        let reach = natural_reach.min(front.reach);
        let tube = self.tube(field, moment, &polynomials, reach, &allowance.tolerances);
        let mut tube = tube.ok_or(Setback::Pace(6))?;

        let low = allowance.wide_orders(&whole.terms, order, tube.reach.log2_magnitude());
        self.flow_to(&mut centre, &stride, low - 1).ok_or(Setback::Pace(12))?;
        let slopes = self.slopes(field, &mut whole, moment.stride, low).ok_or(Setback::Pace(8))?;
        // Terms that cancel would widen the set by their whole size.
        let own =
            (0..size).flat_map(|state| slopes[state][state].terms().iter().enumerate().skip(1));
        let steady = least(own.map(|(k, term)| reach_of(term, k, allowance.cancellation())));
        if within_reach(steady)? < 0.0 {
            tube.reach = tube.reach.min(&Interval::hardware(steady.exp2(), steady.exp2()));
        }
        let form = MeanValueForm { centre: centre.terms, slopes };
        form.sharpen(&mut tube.polynomials, front);

        let passage = self.passage(front, &tube, fine, allowance.bits).ok_or(Setback::Blocked)?;
        let passed = passage.until.log2_magnitude();
        let best_reach =
            tube.best_reach.min(natural_reach.min(steady) + 0.2).min((passed + 2.0).max(-1.0));
        let piece = self.pass(front, tube, &form, passage).ok_or(Setback::Blocked)?;
        front.pace += best_reach.ceil() as i32;
        front.reach = best_reach - best_reach.ceil();
        Ok(piece)
    }

    /// The expansion of the solutions from the whole set, up to the order that suits them.
    fn whole_expansion<'f>(
        &mut self,
        field: &'f Field,
        moment: Moment<'_>,
        front: &Front,
        allowance: &Allowance,
    ) -> Result<Jets<'f>, Setback> {
        let whole = self.expansion(field, field.ops.len(), moment, &front.set.hull, 2);
        let mut whole = whole.ok_or(Setback::Singular)?;
        let mut bits = f64::NEG_INFINITY;
        loop {
            bits = greatest([bits, allowance.excess(&whole.terms, whole.orders)]);
            if whole.orders >= allowance.order(bits) {
                return Ok(whole);
            }
            let order = whole.orders + 1;
            self.flow_to(&mut whole, moment.stride, order).ok_or(Setback::Pace(8))?;
        }
    }

    /// The derivative of each state's first `count` coefficients in each initial state, from
    /// V′ = (∂f/∂z)·V.
    fn slopes(
        &self,
        field: &Field,
        jets: &mut Jets<'_>,
        stride: &Interval,
        count: usize,
    ) -> Option<Vec<Vec<Series>>> {
        for k in 0..count - 1 {
            self.keeps_going(k * field.ops.len())?;
            jets.extend_jacobian(k)?;
        }
        let (size, zero) = (field.rates.len(), Interval::zero(stride.precision()));
        let mut rows = vec![Vec::with_capacity(size); size];
        for initial in 0..size {
            // A state that has not been reached yet has no coefficients.
            let mut column = vec![Vec::new(); size];
            column[initial].push(Interval::int(1, stride.precision()));
            let mut sums: Vec<Option<Interval>> = vec![None; size];
            for k in 0..count - 1 {
                self.keeps_going(k * field.jacobian.len())?;
                for &(rate, state, slot) in &field.jacobian {
                    if !column[state].is_empty() {
                        let term = recurrence::product(&jets.terms[slot], &column[state], k);
                        sums[rate] = Some(sums[rate].take().map_or(term.clone(), |sum| sum + term));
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
                row.push(Some(Series::new(terms, count)).filter(Series::is_bounded)?);
            }
        }
        Some(rows)
    }

    /// Moves the front to the end of the passage, unless that is where it is.
    fn pass(
        &self,
        front: &mut Front,
        tube: Tube<'_>,
        form: &MeanValueForm,
        passage: Passage,
    ) -> Option<Piece> {
        let (to, tau) = front.end(&passage.until)?;
        let (coarse, low) = (tube.moment.precision, form.slopes[0][0].len());
        let coarse_tau = tau.rounded(coarse);
        let (mut image, mut bound) = (Vec::new(), Vec::new());
        for (state, (polynomial, centre)) in tube.polynomials.iter().zip(&form.centre).enumerate() {
            // The high orders hold for the whole set, and are not part of the mean value form.
            let (own, high) = polynomial.terms().split_at(low);
            let tail = polynomial::horner(high, Interval::zero(coarse), &coarse_tau);
            let drift = passage
                .drift
                .as_ref()
                .map_or(Interval::zero(coarse), |drift| drift.at(state, &tau));
            image.push(polynomial::horner(&centre[..low], tail.clone(), &tau) + &drift);
            bound.push(polynomial::horner(own, tail, &tau) + drift);
        }
        let row = |row: &Vec<Series>| row.iter().map(|slope| slope.horner(&coarse_tau)).collect();
        let jacobian: Matrix = form.slopes.iter().map(row).collect();
        let set = front.set.mapped(&image, &jacobian, bound, &self.graph.clock);

        let drift = passage.drift.map(|drift| drift.throughout(&tau));
        let span = coarse_tau.hull(&Interval::zero(coarse));
        let range = |(state, series): (usize, &Series)| {
            let range = polynomial::range(&polynomial::rounded(series, coarse), &span);
            drift.as_ref().map_or(range.clone(), |(_, drift)| range + &drift[state])
        };
        let ranges = tube.polynomials.iter().enumerate().map(range).collect();
        let (from, pace) = (front.elapsed.clone(), front.pace);
        let piece = Piece { from, to, pace, polynomials: tube.polynomials, drift, ranges };
        front.is_rough |= passage.is_rough;
        front.pass(&piece, set);
        Some(piece)
    }
}

impl MeanValueForm {
    /// Narrows the low orders of the polynomials that hold for the front's set.
    fn sharpen(&self, polynomials: &mut [Series], front: &Front) {
        let offsets = front.set.offsets(polynomials[0].coefficient(0).precision());
        for ((polynomial, centre), slopes) in
            polynomials.iter_mut().zip(&self.centre).zip(&self.slopes)
        {
            let mut terms = polynomial.terms().to_vec();
            for (k, term) in terms.iter_mut().enumerate().take(slopes[0].len()) {
                let pairs = slopes.iter().zip(&offsets);
                let spread = Interval::dot(pairs.filter_map(|(v, x)| Some((v.terms().get(k)?, x))));
                *term = tightened(&(&centre[k] + &spread), term);
            }
            *polynomial = Series::new(terms, polynomial.len());
        }
    }
}
