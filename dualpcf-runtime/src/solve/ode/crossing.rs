//! How far the pieces that a field has taken hold along a step, and getting past where they end.
//!
//! Up to the first zero of a switch, the field's solution u is the true one. Over a window after
//! that, every true solution is u + d for a drift d, whose rate is bounded by the mean value
//! theorem along the line from u and the pieces taken to u + d and the true operations.

use super::confinement::confined;
use super::control::Tolerances;
use super::expansion::{Expansion, Flow, keeps_going};
use super::field::{Branch, Excess, Switch};
use super::front::Front;
use super::polynomial::{self, spanning};
use super::segment::Drift;
use crate::number::series::Slot;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, Status, tightened};

/// How often the window is halved before the step stops short of it.
const HALVINGS: usize = 12;

/// The part of a step that is taken.
pub(super) struct Passage {
    pub(super) until: Interval,
    pub(super) drift: Option<Drift>,
    /// It is a tie if the drift is far more than the step's tolerance.
    pub(super) status: Status,
}

impl Passage {
    /// One along which the pieces taken hold.
    fn clear(until: Interval) -> Self {
        Self { until, drift: None, status: Status::Sure }
    }
}

/// A step of a field, which may have branches.
pub(super) struct Crossing<'a> {
    pub(super) flow: Flow<'a>,
    /// The field's solutions: their Taylor coefficients, and last a remainder.
    pub(super) polynomials: &'a [Series],
    pub(super) tolerances: &'a Tolerances,
    /// A coefficient of a slot, over a box that holds those solutions.
    pub(super) bound: &'a dyn Fn(Slot, usize) -> Interval,
}

/// For each branch whose switch may vanish in the step, something that encloses it, oriented.
type Heights<T> = [Option<T>];

impl Crossing<'_> {
    /// How far the step can go, up to τ = `reach`.
    pub(super) fn passage(
        &self,
        solver: &mut Solver,
        front: &Front,
        reach: &Interval,
    ) -> Option<Passage> {
        let precision = front.elapsed.precision();
        let (reach, switches) =
            (reach.rounded(precision), self.doubtful_switches(solver, precision)?);
        let (mut from, mut first) = (reach.clone(), None);
        for (index, (branch, switch)) in self.flow.field.branches.iter().zip(&switches).enumerate()
        {
            let end = match (branch.switch, switch) {
                (None, _) => Some(Interval::zero(precision)),
                (_, Some(switch)) if from.is_positive() => {
                    polynomial::positive_until(switch, &from, &solver.graph.clock)
                }
                _ => None,
            };
            if let Some(end) = end {
                (from, first) = (end, Some(index));
            }
        }
        let Some(first) = first else { return Some(Passage::clear(from)) };
        // A switch may need a higher order than the states. From nearer its zero it does not.
        if switches[first].as_ref().is_some_and(|switch| polynomial::is_truncated_at(switch, &from))
            && front.end(&from.scale2(-4), None).is_some()
        {
            return Some(Passage::clear(from));
        }
        let mut length = self.window(solver, front, &switches, first, &from, &reach);
        for _ in 0..HALVINGS {
            let until = (&from + &length).upper().min(&reach);
            if let Some(rates) = self.drift(solver, &switches, &from.hull(&until)) {
                let drift = Drift { from: from.clone(), rates };
                let slack = (self.tolerances.bits / 2.0).min(40.0);
                let is_tie = (self.tolerances.states.iter().enumerate())
                    .any(|(state, own)| drift.at(state, &until).log2_width() > own + slack);
                let span = length.log2_magnitude() + f64::from(front.log2_stride);
                if !is_tie || span < front.first_order_stride() + 2.0 {
                    let status = if is_tie { Status::Tied } else { Status::Sure };
                    return Some(Passage { until, drift: Some(drift), status });
                }
            }
            length = length.scale2(-1);
        }
        Some(Passage::clear(from))
    }

    /// How long a window from τ = `from` takes to get past the zero of the `first` switch. It only
    /// steers.
    fn window(
        &self,
        solver: &Solver,
        front: &Front,
        switches: &Heights<Series>,
        first: usize,
        from: &Interval,
        reach: &Interval,
    ) -> Interval {
        let reached = (&front.elapsed + &from.scale2(front.log2_stride)).log2_magnitude();
        let least =
            (reached - f64::from(front.log2_stride)).max(-8.0) + 3.0 - f64::from(from.precision());
        let to_clear = |switch: &Series, from: &Interval| {
            polynomial::time_to_clear(switch, from, least as i64, &(reach - from).lower())
        };
        let most = (reach - from).lower();
        let mut length = switches[first].as_ref().map_or(most, |switch| to_clear(switch, from));
        // A long tie of one switch must not blur the place where another changes sign.
        for switch in switches.iter().flatten() {
            if length.log2_magnitude() > -16.0
                && let until = (from + &length).lower()
                && let Some(end) = polynomial::positive_until(switch, &until, &solver.graph.clock)
            {
                let (before, across) = ((&end - from).lower(), to_clear(switch, &end));
                // A box that touched the zero would have both its sides throughout the window.
                let gap = before.scale2(-4);
                let reach = if across.lt(&gap) { before - gap } else { before + across };
                length = length.min(&reach.upper());
            }
        }
        length
    }

    /// The switches along the field's solutions.
    fn doubtful_switches(
        &self,
        solver: &mut Solver,
        precision: u32,
    ) -> Option<Vec<Option<Series>>> {
        let Self { flow: Flow { field, .. }, polynomials, bound, .. } = *self;
        let is_doubtful = |switch: &Switch| !switch.oriented(bound(switch.slot, 0)).is_positive();
        let doubtful = |branch: &Branch| branch.switch.filter(is_doubtful);
        let Some(last) = field.branches.iter().rfind(|branch| doubtful(branch).is_some()) else {
            return Some(vec![None; field.branches.len()]);
        };
        let (order, mut along) = (polynomials[0].len() - 1, Expansion::<Interval>::default());
        let terms = polynomials.iter().map(|polynomial| &polynomial.terms()[..order]);
        along.start(solver, self.flow, precision, terms)?;
        for k in 0..order {
            keeps_going(solver, k * last.slot)?;
            // A branch's input comes after all that its switch needs, even for its slopes.
            along.jets.extend(&field.tape, 0..last.slot, k);
        }
        let enclose = |switch: Switch| {
            let terms = (0..order).map(|k| along.jets.coefficient(switch.slot, k));
            let terms = terms.chain([bound(switch.slot, order)]);
            let mut terms: Vec<_> = terms.map(|term| switch.oriented(term)).collect();
            while terms.pop_if(|term| term.is_zero()).is_some() {}
            Series::new(terms, order + 1)
        };
        let switches: Vec<_> = field.branches.iter().map(|it| doubtful(it).map(enclose)).collect();
        switches.iter().flatten().all(Series::is_bounded).then_some(switches)
    }

    /// Bounds the rate of the drift over `window`, at whose start it is 0.
    fn drift(
        &self,
        solver: &mut Solver,
        switches: &Heights<Series>,
        window: &Interval,
    ) -> Option<Vec<Interval>> {
        let along = |series: &Series| polynomial::range(series, window);
        let states: Vec<_> = self.polynomials.iter().map(along).collect();
        let heights: Vec<_> = switches.iter().map(|switch| switch.as_ref().map(along)).collect();
        let times = self.flow.time + &(self.flow.stride * window);
        let rates_on = |drifts: &[Interval]| {
            let near: Vec<_> = states.iter().zip(drifts).map(|(state, d)| state + d).collect();
            let rates = |it: &mut Solver| self.drift_rates(it, &heights, &times, &near, drifts);
            solver.at_state(self.flow.field.time, &times, &near, rates).ok_or(())
        };
        let guess = vec![Interval::zero(window.precision()); states.len()];
        confined(&spanning(&window.width()), &guess, &self.tolerances.states, (), rates_on).ok()
    }

    /// The rates of drifts in `drifts`, when the true states are in `near`, which are bound.
    fn drift_rates(
        &self,
        solver: &mut Solver,
        heights: &Heights<Interval>,
        times: &Interval,
        near: &[Interval],
        drifts: &[Interval],
    ) -> Option<Vec<Interval>> {
        let (field, mut along) = (self.flow.field, Expansion::<Interval>::default());
        field.is_defined_on(solver, times, near).then_some(())?;
        let flow = Flow { time: times, len: 1, ..self.flow };
        along.start(solver, flow, times.precision(), near.chunks(1))?;
        // The time stands still along the line.
        field.inputs.iter().for_each(|(slot, _)| along.jets[*slot].truncate(1));
        drifts.iter().enumerate().for_each(|(state, drift)| along.jets[state].push(drift.clone()));
        // The first order covers the whole line. A spike is judged at the second, which is sharper.
        for k in 0..2 {
            let mut done = 0;
            for (branch, on_solution) in field.branches.iter().zip(heights) {
                along.jets.extend(&field.tape, done..branch.slot, k);
                done = branch.slot;
                let height = branch.switch.map(|switch| {
                    let at = |k| switch.oriented(along.jets.coefficient(switch.slot, k));
                    let in_step = || switch.oriented((self.bound)(switch.slot, 0));
                    let moved = || on_solution.clone().unwrap_or_else(in_step) + at(1);
                    if k == 0 { at(0) } else { tightened(&at(0), &moved()) }
                });
                let holds = height.as_ref().is_some_and(Interval::is_positive);
                if !holds && (k > 0 || !matches!(branch.excess, Excess::Spike)) {
                    let excess = excess(solver, branch.excess, height)?;
                    along.jets[branch.slot].truncate(k);
                    along.jets[branch.slot].push(excess);
                }
            }
            along.jets.extend(&field.tape, done..field.core, k);
            along.orders += 1;
        }
        let rate = |&rate: &Slot| along.jets.coefficient(rate, 1) * self.flow.stride;
        along.is_bounded(field).then(|| field.rates.iter().map(rate).collect())
    }
}

/// The range of a branch's excess, given that of its oriented switch.
fn excess(solver: &mut Solver, excess: Excess, height: Option<Interval>) -> Option<Interval> {
    match excess {
        Excess::Kink(factor) => Some(spanning(&-height?.lower()).mul_int(factor)),
        Excess::Gap { other, taken } => {
            let [other, taken] = [other, taken].map(|id| solver.evaluate(id).proved_range());
            Some(spanning(&(other? - taken?)))
        }
        Excess::Spike => None,
    }
}
