//! One validated Taylor step of a field, in the scaled time τ ∈ [0, 1].
//!
//! The expansion over the whole set, its remainder and its Jacobian need few digits, and are found
//! in a coarse kind of number. Only the low orders are then found again in a fine kind, through the
//! set's centre. By the mean value theorem, those from z are the centre's plus the Jacobian's times
//! z − centre.

use super::control::{LOW_ORDER, Tolerances, highest_order, reach_of};
use super::crossing::Crossing;
use super::doubleton::Image;
use super::enclosure::Enclosure;
use super::expansion::{Expansion, Flow};
use super::field::Field;
use super::front::Front;
use super::polynomial::Powers;
use super::problem::Problem;
use super::segment::{Drift, Segment};
use super::size::{greatest, least};
use super::variation::Variation;
use crate::number::series::Scalar;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, tightened};

/// log₂ of the least τ that a step may have; below it the stride is shortened.
const LEAST_REACH: f64 = -4.0;

/// log₂ of the width of a step's Jacobian below which it adds nothing that matters to a set, and of
/// the share of that width which its second order may have, where the inputs are uncertain.
const NEARLY_LINEAR: f64 = -20.0;
const OVERESTIMATE: f64 = -2.5;

/// Why an attempt gave no step.
pub(super) enum Setback {
    /// The stride should be shorter by this many bits.
    TooLong(i32),
    /// The coarse kind of number does not have the range or the digits.
    TooCoarse,
    /// The field is not proved analytic on the set.
    Singular,
    /// No progress can be made along the pieces taken.
    Blocked,
}

pub(super) fn within_reach(reach: f64) -> Result<f64, Setback> {
    if reach < LEAST_REACH { Err(Setback::TooLong((-reach).min(1e6) as i32)) } else { Ok(reach) }
}

/// What an attempt at a step is given.
pub(super) struct Attempt<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) problem: &'a Problem,
    pub(super) field: &'a Field,
    /// A point that the step must not pass.
    pub(super) stop: Option<&'a Interval>,
    /// The precision of the coarse kind.
    pub(super) coarse: u32,
}

/// The storage for steps in a coarse and a fine kind of number.
#[derive(Default)]
pub(super) struct Stepper<C, F> {
    centre: Expansion<F>,
    whole: Expansion<C>,
    enclosure: Enclosure<C>,
    variation: Variation<C>,
    powers: Powers<C>,
    excesses: Vec<f64>,
    scratch: Vec<C>,
    images: Vec<Image>,
}

impl<C: Scalar, F: Scalar> Stepper<C, F> {
    /// Advances the front by a step at its present stride.
    pub(super) fn step(
        &mut self,
        attempt: Attempt<'_>,
        front: &mut Front,
    ) -> Result<Segment, Setback> {
        let Attempt { solver, problem, field, stop, coarse } = attempt;
        let (precision, states) = (problem.precision, 0..field.rates.len());
        let (time, stride) = (problem.time(&front.elapsed), problem.stride(front.log2_stride));
        let len = highest_order(precision).min(field.highest_order()) + 1;
        let flow = Flow { field, time: &time, stride: &stride, len };

        let centre = &mut self.centre;
        centre
            .start(solver, flow, precision, front.set.centre.chunks(1))
            .ok_or(Setback::Singular)?;
        centre.flow_to(solver, field, LOW_ORDER).ok_or(Setback::Singular)?;
        let mut tolerances = Tolerances::new(problem, front, states.map(|i| &centre.jets[i][..]));
        if tolerances.coarse > coarse {
            return Err(Setback::TooCoarse);
        }
        tolerances.coarse = coarse;

        let flow = Flow { len: len.min(tolerances.order(tolerances.bits) + 1), ..flow };
        let natural = self.expand_whole(solver, flow, front, &tolerances)?;
        let reach = natural.min(front.reach);
        let reach = self.enclosure.prove(solver, flow, &mut self.whole, &tolerances, reach);
        let reach = reach.ok_or(Setback::TooLong(6))?;
        let mut steady = self.expand_low_orders(solver, field, &tolerances, &reach.tau)?;
        if problem.is_uncertain && self.variation.width(1) > NEARLY_LINEAR {
            // The Jacobian's width is a true one at first order, and then mostly overestimate.
            let tight = self.variation.width(1) - self.variation.width(2) + OVERESTIMATE;
            steady = steady.min(tight.max(natural - 2.0));
        }
        let tau = Interval::hardware(0.0, steady.min(0.0).exp2()).upper().min(&reach.tau);
        let polynomials = self.polynomials(front);

        let bounds = &self.enclosure.expansion.jets;
        let bound = &|slot, k| bounds.coefficient(slot, k).interval(coarse);
        let crossing = Crossing { flow, polynomials: &polynomials, tolerances: &tolerances, bound };
        let passage = crossing.passage(solver, front, &tau).ok_or(Setback::Blocked)?;
        let passed = passage.until.log2_magnitude();
        let end = front.end(&passage.until, stop).ok_or(Setback::Blocked)?;
        let segment = self.finish(solver, front, end, polynomials, passage.drift);
        front.pass(&segment, passage.status);

        let best = reach.best.min(natural.min(steady) + 0.2).min((passed + 2.0).max(-1.0));
        front.log2_stride += best.ceil() as i32;
        front.reach = best - best.ceil();
        Ok(segment)
    }

    /// Expands the solutions from the whole set up to the order that suits them, and gives log₂ of
    /// the τ that this order reaches.
    fn expand_whole(
        &mut self,
        solver: &mut Solver,
        flow: Flow<'_>,
        front: &Front,
        tolerances: &Tolerances,
    ) -> Result<f64, Setback> {
        let (whole, field, hull) = (&mut self.whole, flow.field, front.set.hull.chunks(1));
        whole.start(solver, flow, tolerances.coarse, hull).ok_or(Setback::Singular)?;
        self.excesses.clear();
        let mut bits = f64::NEG_INFINITY;
        while whole.orders < tolerances.order(bits).min(flow.len - 1) {
            let k = whole.orders + 1;
            let setback = if k <= 2 { Setback::Singular } else { Setback::TooLong(8) };
            whole.flow_to(solver, field, k).ok_or(setback)?;
            let excess =
                tolerances.excess((0..field.rates.len()).map(|state| &whole.jets[state][k]));
            self.excesses.push(excess);
            if k > 1 {
                bits = greatest([bits, excess]);
            }
        }
        within_reach(tolerances.reach(&self.excesses))
    }

    /// Expands the centre and the Jacobian through the orders that are too wide over the whole set,
    /// and gives log₂ of the τ up to which the Jacobian's terms do not cancel. They would widen the
    /// set by their whole size.
    fn expand_low_orders(
        &mut self,
        solver: &Solver,
        field: &Field,
        tolerances: &Tolerances,
        tau: &Interval,
    ) -> Result<f64, Setback> {
        let (states, reach) = (0..field.rates.len(), tau.log2_magnitude());
        let wide = |i| tolerances.wide_orders(i, &self.whole.jets[i][..self.whole.orders], reach);
        let count = states.clone().map(wide).fold(LOW_ORDER + 1, usize::max);
        self.centre.flow_to(solver, field, count - 1).ok_or(Setback::TooLong(12))?;
        self.variation.expand(solver, field, &mut self.whole, count).ok_or(Setback::TooLong(8))?;
        let diagonal = states.flat_map(|i| self.variation.entry(i, i).iter().enumerate().skip(1));
        within_reach(least(diagonal.map(|(k, term)| reach_of(term, k, tolerances.cancellation()))))
    }

    /// The Taylor coefficients of every solution from the front's set, and last a remainder.
    fn polynomials(&mut self, front: &Front) -> Vec<Series> {
        let (coarse, fine) = (self.whole.jets.precision(), self.centre.jets.precision());
        self.scratch.clear();
        self.scratch.extend(front.set.offsets.iter().map(|offset| C::of(offset, coarse)));
        let coefficient = |state: usize, k: usize| {
            let whole = self.whole.jets[state][k].interval(coarse);
            let Some(centre) = self.centre.jets[state].get(k) else { return whole };
            let slopes = self.scratch.iter().enumerate().filter_map(|(initial, offset)| {
                Some((self.variation.entry(state, initial).get(k)?, offset))
            });
            let mean_value = centre.plus(&F::of(&C::dot(slopes).interval(coarse), fine));
            if mean_value.log2_width() < whole.log2_width() - 2.0 {
                mean_value.interval(fine)
            } else {
                tightened(&mean_value.interval(fine), &whole)
            }
        };
        let len = self.whole.orders + 1;
        let polynomial =
            |state| Series::new((0..len).map(|k| coefficient(state, k)).collect(), len);
        (0..front.set.hull.len()).map(polynomial).collect()
    }

    /// Moves the front's set to the `end` of the step, which is a time and its τ.
    fn finish(
        &mut self,
        solver: &Solver,
        front: &mut Front,
        (to, tau): (Interval, Interval),
        polynomials: Vec<Series>,
        drift: Option<Drift>,
    ) -> Segment {
        let (coarse, fine) = (self.whole.jets.precision(), self.centre.jets.precision());
        let (fine_tau, mut ranges) = (F::of(&tau, fine), Vec::with_capacity(polynomials.len()));
        self.powers.set(&tau, self.whole.orders, coarse);
        self.images.clear();
        for (state, polynomial) in polynomials.iter().enumerate() {
            // The high orders hold for the whole set, and are not part of the mean value form.
            let (low, whole) = (&self.centre.jets[state], &self.whole.jets[state]);
            let mut rest = self.powers.tail(whole, low.len()).interval(coarse);
            self.scratch.clear();
            self.scratch.extend(polynomial.terms().iter().map(|term| C::of(term, coarse)));
            let mut bound = self.powers.value(&self.scratch);
            let mut range = &polynomial.terms()[0] + &self.powers.change(&self.scratch);
            if let Some(drift) = &drift {
                let last = drift.at(state, &tau);
                (range, rest, bound) = (range.hull(&(&range + &last)), rest + &last, bound + &last);
            }
            let horner = |sum: F, term: &F| sum.times(&fine_tau).plus(term);
            let image = low[..low.len() - 1].iter().rfold(low[low.len() - 1].clone(), horner);
            let centre = image.plus(&F::of(&rest, fine)).centre(fine);
            let error = image.minus(&F::of(&centre, fine)).interval(coarse) + rest;
            self.images.push(Image { centre, error, bound });
            ranges.push(range);
        }
        let slope = |state, initial| self.powers.value(self.variation.entry(state, initial));
        front.set.advance(&self.images, slope, &solver.graph.clock);
        let (from, log2_stride) = (front.elapsed.clone(), front.log2_stride);
        Segment { from, to, log2_stride, polynomials, drift, ranges }
    }
}
