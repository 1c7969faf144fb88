//! Cutting the range where the integrand has a kink or a step.

use super::crossing::Crossing;
use super::{Integrand, Limit, Panel, ends};
use crate::error::Shortfall;
use crate::graph::{Graph, Id, Traits, Vars};
use crate::number::{HARDWARE, Interval};
use crate::quadrature::{Course, Stretch};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver, Status, Value};
use crate::solve::local;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Once time has run out, at most this many panels are still dealt with.
const PANELS_IN_OVERTIME: usize = 2;

/// Signs are first sought on hardware on a panel that is longer than this, relative to its position.
const LOG2_COARSE: f64 = -20.0;

/// A panel this much shorter than the range is taken to have no obstacle but the one at its limit.
const LOG2_SHORT: f64 = -10.0;

/// A panel with no smooth form, enclosed by the integrand's range.
struct Rough {
    panel: Panel,
    estimate: Value,
    /// log₂ of the estimate's width, or +∞ if halving may settle whether the integrand exists.
    error: f64,
}

impl Ord for Rough {
    /// The worst first, and of equals the shortest, so that a pole is found at once.
    fn cmp(&self, other: &Self) -> Ordering {
        let length = |rough: &Self| rough.panel.span().log2_width();
        self.error.total_cmp(&other.error).then_with(|| length(other).total_cmp(&length(self)))
    }
}

crate::order::compared_by_ord!(Rough);

/// The panels of one integral.
struct Mesh<'s> {
    solver: &'s mut Solver,
    integrand: Integrand,
    fresh: Vec<Panel>,
    smooth: Vec<(Panel, Id)>,
    rough: BinaryHeap<Rough>,
    /// The sum over the panels that are finished.
    sum: Value,
}

impl Integrand {
    /// The integral over a panel, kinks and all.
    pub(super) fn over(self, solver: &mut Solver, whole: Panel) -> Value {
        if !solver.graph.has(self.body, Traits::PIECEWISE | Traits::JUMP) {
            return self.piece(solver, &whole);
        }
        let ((mut sum, pieces), tolerance) = (self.pieces(solver, whole), solver.tolerance());
        let taken = if sum.range.log2_width() > tolerance - 4.0 { 1.0 } else { 0.125 };
        let share = tolerance - (pieces.len() as f64).log2() - taken;
        for (left, (panel, body)) in (1..=pieces.len()).rev().zip(pieces) {
            if let Err(why) = has_time_for(solver, left) {
                return solver.doubtful(why);
            }
            sum = sum
                .plus(&solver.with_tolerance(share, |it| self.with_body(body).piece(it, &panel)));
        }
        sum
    }

    /// The panels on which the integrand has a smooth form, after the integral over all the rest.
    pub(super) fn pieces(self, solver: &mut Solver, whole: Panel) -> (Value, Vec<(Panel, Id)>) {
        let (sum, rough) = (Value::sure(solver.int(0)), BinaryHeap::new());
        let mut mesh =
            Mesh { solver, integrand: self, fresh: vec![whole], smooth: Vec::new(), rough, sum };
        let status = mesh.refine().map_or_else(Status::Doubtful, |()| mesh.sum.status);
        if !status.exists() {
            return (solver.unbounded(status), Vec::new());
        }
        let sum = mesh.rough.iter().fold(mesh.sum, |sum, rough| sum.plus(&rough.estimate));
        (sum, merged(&mesh.solver.graph, mesh.smooth))
    }
}

fn has_time_for(solver: &Solver, panels: usize) -> Result<(), Shortfall> {
    (panels > PANELS_IN_OVERTIME).then(|| solver.graph.stopped()).flatten().map_or(Ok(()), Err)
}

impl Mesh<'_> {
    /// Files every panel, and halves the rough ones until they are narrow enough.
    fn refine(&mut self) -> Result<(), Shortfall> {
        let mut splits = 0;
        while self.sum.status.exists() {
            has_time_for(self.solver, self.fresh.len() + self.smooth.len())?;
            if let Some(panel) = self.fresh.pop() {
                self.classify(panel);
                continue;
            }
            let share = self.solver.tolerance() - 3.0 - (self.rough.len() as f64).log2();
            let is_urgent = |worst: &Rough| worst.error == f64::INFINITY || worst.error > share;
            if !self.rough.peek().is_some_and(is_urgent) || self.solver.is_out_of_splits(splits) {
                break;
            }
            let Some(worst) = self.rough.pop() else { break };
            splits += 1;
            match worst.panel.halves(self.solver, self.integrand.scale) {
                Some([left, right]) if !self.is_hopeless(&worst) => {
                    self.fresh.extend([right, left]);
                }
                _ => self.sum = self.sum.plus(&worst.estimate),
            }
        }
        Ok(())
    }

    /// Whether halving is not going to give the panel a value. A condition has to hold at each limit
    /// too, and an inner binder that has no slope at a limit leaves no smooth form up to it.
    fn is_hopeless(&mut self, Rough { panel, estimate, .. }: &Rough) -> bool {
        let Integrand { var, body, scale, .. } = self.integrand;
        let lacks_inner_slope = estimate.status == Status::Doubtful(Shortfall::NotDifferentiable)
            && self.solver.graph.has(body, Traits::HEAVY)
            && panel.span().log2_width() < scale + LOG2_SHORT;
        matches!(estimate.status, Status::Undefined(_))
            || !estimate.status.exists()
                && (lacks_inner_slope || ends::is_condition(&self.solver.graph, body))
                && panel.limits().into_iter().any(|limit| {
                    let status = |solver: &mut Solver| solver.existence(body);
                    !self.solver.with_binding(var, limit.value().clone(), status).exists()
                })
    }

    /// The smooth form of the integrand on a panel. The signs that decide it seldom need more
    /// than hardware precision, so that is tried first.
    fn smooth_on(&mut self, panel: &Panel) -> Smoothed {
        if self.solver.graph.stopped().is_some() {
            return Err(Obstacle::Rough);
        }
        let (integrand @ Integrand { var, body, .. }, span) = (self.integrand, panel.span());
        let is_plain = !self.solver.graph.has(body, Traits::HEAVY | Traits::SPIKE)
            && span.precision() > HARDWARE
            && span.log2_width() > span.log2_magnitude().max(0.0) + LOG2_COARSE;
        let mut smooth = |span: &Interval| {
            let mut region = Region::new(Vars::of(var), panel.facts.clone(), true);
            integrand.across(self.solver, span, |solver| local::smooth(solver, body, &mut region))
        };
        match is_plain.then(|| smooth(&span.rounded(HARDWARE))) {
            None | Some(Err(Obstacle::Rough)) => smooth(&span),
            Some(found) => found,
        }
    }

    /// Files a panel as smooth or rough, or cuts it at the zeros of a switch.
    fn classify(&mut self, mut panel: Panel) {
        let Integrand { var, body, .. } = self.integrand;
        // A spike is at one point, which cutting there would lose.
        let is_spiked = self.solver.graph.has(body, Traits::SPIKE);
        let (switch, crossing) = match self.smooth_on(&panel) {
            Ok(smooth) => return self.smooth.push((panel, smooth)),
            Err(Obstacle::Switch(switch)) if !is_spiked && panel.facts.side(switch).is_none() => {
                if panel.unclear != Some(switch) {
                    let whole = || vec![Stretch { course: Course::Unclear, end: None }];
                    let stretches = self.integrand.with_body(switch).stretches(self.solver, &panel);
                    let stretches = stretches.unwrap_or_else(whole);
                    if stretches.len() > 1 || stretches[0].course != Course::Unclear {
                        return self.cut(&panel, switch, &stretches);
                    }
                    panel.unclear = Some(switch);
                }
                (switch, self.solver.crossing(switch, var, &panel.from.at, &panel.to.at))
            }
            Err(_) => (body, Crossing::Unclear),
        };
        match crossing {
            Crossing::None(side) => self.fresh.push(panel.knowing(switch, side)),
            Crossing::Once { zero, rising } if zero.exact.is_some() => {
                let zero = Limit::new(zero);
                self.fresh.extend([
                    panel.part(&zero, &panel.to).knowing(switch, Side::of(rising)),
                    panel.part(&panel.from, &zero).knowing(switch, Side::of(!rising)),
                ]);
            }
            Crossing::Once { zero, rising } => {
                let (from, to) = (panel.from.value(), panel.to.value());
                self.cut(&panel, switch, &Stretch::about(&zero.value, rising, from, to));
            }
            Crossing::Unclear => {
                let estimate = self.integrand.estimate(self.solver, &panel);
                let error = match self.integrand.is_unsettled(self.solver, &panel, estimate.status)
                {
                    true => f64::INFINITY,
                    false => estimate.range.log2_width(),
                };
                self.rough.push(Rough { panel, estimate, error });
            }
        }
    }

    /// Replaces a panel by the stretches of a switch on it.
    fn cut(&mut self, panel: &Panel, switch: Id, stretches: &[Stretch]) {
        let (first, mut from) = (self.fresh.len(), panel.from.clone());
        for (index, Stretch { course, end }) in stretches.iter().enumerate() {
            let to = end.clone().map_or_else(|| panel.to.clone(), Limit::within);
            let part = panel.part(&std::mem::replace(&mut from, to.clone()), &to);
            match *course {
                Course::Signed { positive } => {
                    self.fresh.push(part.knowing(switch, Side::of(positive)));
                }
                Course::Unclear => self.fresh.push(Panel { unclear: Some(switch), ..part }),
                Course::Zero if self.solver.graph.stopped().is_some() => self.fresh.push(part),
                Course::Zero => {
                    let (sum, is_singular) = self.around_zero(&part);
                    if is_singular
                        && Stretch::holds_one_zero(stretches, index)
                        && let Some(before) = self.fresh.last_mut()
                    {
                        // The neighbours meet at the zero, where each may have a singular end.
                        from =
                            ends::zero_within(self.solver, self.integrand.var, switch, part.span());
                        before.to = from.clone();
                    } else {
                        self.sum = self.sum.plus(&sum);
                    }
                }
            }
        }
        self.fresh[first..].reverse();
    }

    /// The integral over the tiny panel that holds a zero of a switch, and whether an operation
    /// may be singular there.
    fn around_zero(&mut self, panel: &Panel) -> (Value, bool) {
        let (solver, integrand) = (&mut *self.solver, self.integrand);
        let span = panel.span();
        let is_light =
            solver.precision() > HARDWARE && !solver.graph.has(integrand.body, Traits::HEAVY);
        let on_hardware = is_light.then(|| {
            let height = solver.evaluate_on(integrand.body, integrand.var, &span.rounded(HARDWARE));
            Value { range: panel.length() * height.range, ..height }
        });
        let is_enough = |sum: &Value| {
            sum.status.is_clean() && sum.range.log2_width() < solver.tolerance() - 16.0
        };
        let sum = on_hardware.filter(is_enough);
        let sum = sum.unwrap_or_else(|| integrand.final_estimate(solver, panel));
        let is_thin = span.log2_width() < integrand.scale + super::LOG2_THIN.1;
        let is_singular = !sum.status.exists()
            || !sum.range.is_bounded()
            || is_thin && integrand.may_be_singular(solver, &span);
        (sum, is_singular)
    }
}

/// The pieces in order, with neighbours that have the same integrand joined.
fn merged(graph: &Graph, mut pieces: Vec<(Panel, Id)>) -> Vec<(Panel, Id)> {
    pieces.sort_by(|(a, _), (b, _)| a.from.value().cmp_lower(b.from.value()));
    pieces.dedup_by(|(next, next_body), (last, body)| {
        let (end, start) = (&last.to.at.exact, &next.from.at.exact);
        // Only the known signs can keep an inner binder inside a domain up to its zero.
        let needs_signs = graph.has(*body, Traits::HEAVY) && graph.has(*body, Traits::PARTIAL);
        let joins = !needs_signs && body == next_body && end.is_some() && end == start;
        if joins {
            std::mem::swap(&mut last.to, &mut next.to);
            // What was known of one part need not hold on the other.
            (last.facts, last.unclear) = (Facts::default(), None);
        }
        joins
    });
    pieces
}
