//! How far the pieces that a field has taken hold along a step, and getting past where they end.
//!
//! Up to the first zero of a switch, the field's solution u is the true one. Over a window after
//! that, every true solution is u + d for a drift d, whose rate is bounded by the mean value
//! theorem along the line from u and the pieces taken to u + d and the true operations.

use super::field::{Excess, Switch};
use super::front::Front;
use super::jets::{Jets, Moment};
use super::polynomial;
use super::rough::{grown, spanning};
use super::tube::Tube;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Solver, tightened};

/// How often a bound on the drift is enlarged before the window is shortened instead.
const ENLARGEMENTS: usize = 6;

/// How often the window is halved before the step stops short of it.
const HALVINGS: usize = 12;

/// The true solutions' departure from the field's, at `rates` from τ = `from` on.
pub(super) struct Drift {
    from: Interval,
    rates: Vec<Interval>,
}

impl Drift {
    pub(super) fn at(&self, state: usize, tau: &Interval) -> Interval {
        (tau - &self.from).max(&Interval::zero(tau.precision())) * &self.rates[state]
    }

    /// Where it begins, and its range up to `tau`.
    pub(super) fn throughout(self, tau: &Interval) -> (Interval, Vec<Interval>) {
        let ranges = (0..self.rates.len()).map(|state| spanning(&self.at(state, tau))).collect();
        (self.from, ranges)
    }
}

/// The part of a tube that a step takes.
pub(super) struct Passage {
    pub(super) until: Interval,
    pub(super) drift: Option<Drift>,
    /// Whether the drift is far more than the step's tolerance.
    pub(super) is_rough: bool,
}

impl Switch {
    /// The switch, with the sign that makes it positive where the piece taken holds.
    fn oriented(self, value: Interval) -> Interval {
        if self.positive { value } else { -value }
    }
}

impl Solver {
    /// `fine` is the tube's moment at full precision, and `bits` the step's accuracy.
    pub(super) fn passage(
        &mut self,
        front: &Front,
        tube: &Tube<'_>,
        fine: Moment<'_>,
        bits: f64,
    ) -> Option<Passage> {
        let reach = tube.reach.rounded(fine.precision);
        let switches = self.doubtful_switches(tube, fine)?;
        let (mut from, mut first, clock) = (reach.clone(), None, &self.graph.clock);
        for (index, (branch, switch)) in tube.field.branches.iter().zip(&switches).enumerate() {
            let end = match (branch.switch, switch) {
                (None, _) => Some(Interval::zero(fine.precision)),
                (_, Some(switch)) if from.is_positive() => {
                    polynomial::positive_until(switch, &from, clock)
                }
                _ => None,
            };
            if let Some(end) = end {
                (from, first) = (end, Some(index));
            }
        }
        let short = Passage { until: from.clone(), drift: None, is_rough: false };
        let Some(first) = first else { return Some(short) };

        // A switch may need a higher order than the states. From nearer its zero it does not.
        if switches[first].as_ref().is_some_and(|switch| polynomial::is_truncated_at(switch, &from))
            && front.end(&from.scale2(-4)).is_some()
        {
            return Some(short);
        }

        let reached = (&front.elapsed + &from.scale2(front.pace)).log2_magnitude();
        let least = (reached - f64::from(front.pace)).max(-8.0) + 3.0 - f64::from(fine.precision);
        let most = (&reach - &from).lower();
        // Overshooting a kink costs only the square of the distance.
        let has_jumps = (tube.field.branches.iter().zip(&switches))
            .any(|(branch, switch)| switch.is_some() && !matches!(branch.excess, Excess::Kink(_)));
        let margin = if has_jumps || bits < 40.0 { 0.0 } else { 6.0 };
        let to_clear = |switch: &Series, from: &Interval| {
            polynomial::time_to_clear(switch, from, margin, least, &(&reach - from).lower())
        };
        let mut length = switches[first].as_ref().map_or(most, |switch| to_clear(switch, &from));
        // A long tie of one switch must not blur the place where another changes sign.
        for switch in switches.iter().flatten() {
            if length.log2_magnitude() > -16.0
                && let Some(end) =
                    polynomial::positive_until(switch, &(&from + &length).lower(), clock)
            {
                let (before, across) = ((&end - &from).lower(), to_clear(switch, &end));
                // A box that touched the zero would have both its sides throughout the window.
                let gap = before.scale2(-4);
                let reach = if across.lt(&gap) { before - gap } else { before + across };
                length = length.min(&reach.upper());
            }
        }
        for _ in 0..HALVINGS {
            let until = (&from + &length).upper().min(&reach);
            if let Some(rates) = self.drift(tube, &switches, &from.hull(&until)) {
                let drift = Drift { from: from.clone(), rates };
                let is_rough = tube.tolerances.iter().enumerate().any(|(state, tolerance)| {
                    drift.at(state, &until).log2_width() > tolerance + (bits / 2.0).min(40.0)
                });
                if !is_rough
                    || length.log2_magnitude() + f64::from(front.pace) < front.rough_stride() + 2.0
                {
                    return Some(Passage { until, drift: Some(drift), is_rough });
                }
            }
            length = length.scale2(-1);
        }
        Some(short)
    }

    /// For each branch whose switch may vanish in the tube, a polynomial that encloses it.
    fn doubtful_switches(
        &mut self,
        tube: &Tube<'_>,
        fine: Moment<'_>,
    ) -> Option<Vec<Option<Series>>> {
        let Tube { field, polynomials, bounds, .. } = tube;
        let is_doubtful =
            |switch: &Switch| !switch.oriented(bounds.coefficient(switch.slot, 0)).is_positive();
        let switches: Vec<_> =
            field.branches.iter().map(|branch| branch.switch.filter(is_doubtful)).collect();
        let Some(last) = switches.iter().flatten().map(|switch| switch.slot).max() else {
            return Some(vec![None; switches.len()]);
        };
        let order = polynomials[0].len() - 1;
        let states = |state: usize| polynomials[state].terms()[..order].to_vec();
        let mut jets = self.jets(field, last + 1, Moment { len: order, ..fine }, states)?;
        for k in 0..order {
            self.keeps_going(k * last)?;
            jets.extend()?;
        }
        let enclose = |switch: Switch| {
            let terms = (0..order).map(|k| jets.coefficient(switch.slot, k));
            let terms = terms.chain([bounds.coefficient(switch.slot, order)]);
            let mut terms: Vec<_> = terms.map(|term| switch.oriented(term)).collect();
            while terms.pop_if(|term| term.is_zero()).is_some() {}
            Series::new(terms, order + 1)
        };
        Some(switches.into_iter().map(|switch| switch.map(enclose)).collect())
    }

    /// Bounds the rate of the drift over `window`, at whose start it is 0. A drift whose rate
    /// keeps it strictly inside a box, while it is in that box, never leaves it.
    fn drift(
        &mut self,
        tube: &Tube<'_>,
        switches: &[Option<Series>],
        window: &Interval,
    ) -> Option<Vec<Interval>> {
        let along = |series: &Series| polynomial::range(series, window);
        let states: Vec<_> = tube.polynomials.iter().map(along).collect();
        let switches: Vec<_> = switches.iter().map(|switch| switch.as_ref().map(along)).collect();
        let times = tube.moment.time + &(tube.moment.stride * window);
        let length = spanning(&window.width());
        let mut drifts = vec![Interval::zero(window.precision()); states.len()];
        for _ in 0..ENLARGEMENTS {
            let boxes: Vec<_> =
                drifts.iter().zip(tube.tolerances).map(|(d, &t)| grown(d, t)).collect();
            let near: Vec<_> =
                states.iter().zip(&boxes).map(|(state, drift)| state + drift).collect();
            let rates = self.at_state(tube.moment.var, &times, &near, |solver| {
                solver.drift_rates(tube, &switches, &times, &near, &boxes)
            })?;
            drifts = rates.iter().map(|rate| &length * rate).collect();
            if boxes.iter().zip(&drifts).all(|(outer, inner)| outer.surrounds(inner)) {
                return Some(rates);
            }
        }
        None
    }

    /// The rates of drifts in `drifts`, when the true states are in `near`, which are bound.
    fn drift_rates(
        &mut self,
        tube: &Tube<'_>,
        switches: &[Option<Interval>],
        times: &Interval,
        near: &[Interval],
        drifts: &[Interval],
    ) -> Option<Vec<Interval>> {
        let field = tube.field;
        if !self.passes_checks(field) {
            return None;
        }
        let moment = Moment { time: times, len: 1, precision: times.precision(), ..tube.moment };
        let states = |state: usize| vec![near[state].clone(), drifts[state].clone()];
        let mut jets = self.jets(field, field.core, moment, states)?;
        // An excess, given a range of its oriented switch.
        let mut excess = |index: usize, height: Option<Interval>| {
            Some(match (field.branches[index].excess, height) {
                (_, Some(height)) if height.is_positive() => None,
                (Excess::Kink(factor), Some(height)) => {
                    Some(spanning(&-height.lower()).mul_int(factor))
                }
                (Excess::Gap { other, taken }, _) => Some(spanning(
                    &(self.evaluate(other).existing()? - self.evaluate(taken).existing()?),
                )),
                _ => return None,
            })
        };
        let in_box = |index: usize, jets: &Jets<'_>| {
            let switch = field.branches[index].switch?;
            Some(switch.oriented(jets.coefficient(switch.slot, 0)))
        };
        // The first order covers the whole line. A spike is judged at the second, which is sharper.
        jets.extend_with(|index, jets| match field.branches[index].excess {
            Excess::Spike => Some(None),
            _ => excess(index, in_box(index, jets)),
        })?;
        jets.extend_with(|index, jets| {
            let height =
                field.branches[index].switch.zip(in_box(index, jets)).map(|(switch, height)| {
                    let on_tube = switches[index].clone();
                    let on_tube = on_tube.unwrap_or_else(|| {
                        switch.oriented(tube.bounds.coefficient(switch.slot, 0))
                    });
                    tightened(
                        &height,
                        &(on_tube + switch.oriented(jets.coefficient(switch.slot, 1))),
                    )
                });
            excess(index, height)
        })?;
        Some(
            field
                .rates
                .iter()
                .map(|&rate| jets.coefficient(rate, 1) * tube.moment.stride)
                .collect(),
        )
    }
}
