//! Cutting the range where the integrand has a kink or a step.

use super::bisection::{Bisection, Rough};
use super::signs::Course;
use super::smooth::beneath;
use super::{Integrand, Panel, ends};
use crate::error::Shortfall;
use crate::graph::{Id, Traits, Vars};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver, Status, Value};
use crate::solve::local;

/// Once time has run out, at most this many panels are still dealt with.
const PANELS_IN_OVERTIME: usize = 2;

/// Signs are first sought on hardware on a panel that is longer than this, relative to its position.
const LOG2_COARSE: f64 = -20.0;

/// A panel this much shorter than the range is taken to have no obstacle but the one at its limit.
const LOG2_SHORT: f64 = -10.0;

/// The panel around a zero is bounded on hardware, if that is this many bits below the tolerance.
const NEGLIGIBLE_BITS: f64 = 16.0;

/// The panels of one integral.
struct Mesh<'s> {
    solver: &'s mut Solver,
    integrand: Integrand,
    fresh: Vec<Panel>,
    smooth: Vec<(Panel, Id)>,
    /// The panels that have no smooth form.
    rest: Bisection,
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

    /// The smooth form of the integrand on a panel. The signs that decide it seldom need more
    /// than hardware precision, so that is tried first.
    fn smooth_on(self, solver: &mut Solver, panel: &Panel) -> Smoothed {
        if solver.graph.stopped().is_some() {
            return Err(Obstacle::Rough);
        }
        let (Self { var, body, .. }, span) = (self, panel.span());
        let is_plain = !solver.graph.has(body, Traits::HEAVY | Traits::SPIKE)
            && span.log2_width() > span.log2_magnitude().max(0.0) + LOG2_COARSE;
        let smooth = |solver: &mut Solver| {
            let outside = Region::new(Vars::default(), Facts::default(), true);
            let mut region = beneath(&solver.graph, &outside, var, body, panel.facts.clone());
            self.across(solver, &span, |solver| local::smooth(solver, body, &mut region))
        };
        // A set may be a tie that more precision would break.
        let on_hardware = |solver: &mut Solver| match smooth(solver) {
            found @ (Ok(id) | Err(Obstacle::Switch(id))) => {
                (!solver.graph.has(id, Traits::JUMP)).then_some(found)
            }
            Err(Obstacle::Rough) => None,
        };
        let found = is_plain.then(|| solver.on_hardware(on_hardware)).flatten();
        found.unwrap_or_else(|| smooth(solver))
    }

    /// The panels on which the integrand has a smooth form, after the integral over all the rest.
    pub(super) fn pieces(self, solver: &mut Solver, whole: Panel) -> (Value, Vec<(Panel, Id)>) {
        let rest = Bisection::new(solver, self);
        let mut mesh = Mesh { solver, integrand: self, fresh: vec![whole], smooth: vec![], rest };
        if let Err(why) = mesh.refine() {
            return (solver.doubtful(why), Vec::new());
        } else if !mesh.rest.sum.status.is_proved_or_assumed() {
            mesh.smooth.clear();
        }
        (mesh.rest.total(mesh.solver), mesh.smooth)
    }
}

fn has_time_for(solver: &Solver, panels: usize) -> Result<(), Shortfall> {
    (panels > PANELS_IN_OVERTIME).then(|| solver.graph.stopped()).flatten().map_or(Ok(()), Err)
}

impl Mesh<'_> {
    /// Files every panel, and halves the rough ones until they are narrow enough.
    fn refine(&mut self) -> Result<(), Shortfall> {
        let tolerance = self.solver.tolerance();
        while self.rest.sum.status.is_proved_or_assumed() {
            has_time_for(self.solver, self.fresh.len() + self.smooth.len())?;
            if let Some(panel) = self.fresh.pop() {
                self.classify(panel);
                continue;
            }
            match self.rest.worst(self.solver, tolerance) {
                Some(worst) if self.is_hopeless(&worst) => self.rest.add(&worst.estimate),
                Some(worst) => self.fresh = self.rest.halves(self.solver, &worst),
                None => break,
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
        !estimate.status.is_proved_or_assumed()
            && (lacks_inner_slope || ends::is_condition(&self.solver.graph, body))
            && panel.ends().into_iter().any(|end| {
                let status = |solver: &mut Solver| solver.existence(body);
                !self.solver.with_binding(var, end.clone(), status).is_proved_or_assumed()
            })
    }

    /// Files a panel as smooth or rough, or cuts it at the zeros of a switch.
    fn classify(&mut self, panel: Panel) {
        // A spike is at one point, which cutting there would lose.
        let is_spiked = self.solver.graph.has(self.integrand.body, Traits::SPIKE);
        match self.integrand.smooth_on(self.solver, &panel) {
            Ok(smooth) => self.smooth.push((panel, smooth)),
            Err(Obstacle::Switch(switch)) if !is_spiked && panel.facts.side(switch).is_none() => {
                self.cut(&panel, switch);
            }
            Err(_) => self.rest.push(self.solver, panel),
        }
    }

    /// Replaces a panel by the stretches of a switch on it.
    fn cut(&mut self, panel: &Panel, switch: Id) {
        let mut stretches = self.integrand.with_body(switch).signs(self.solver, panel);
        let mut follows = None;
        while let Some((course, part)) = stretches.pop() {
            let next = follows.replace(course.clone());
            match course {
                _ if self.solver.graph.stopped().is_some() => self.fresh.push(part),
                Course::On(side) => self.fresh.push(part.knowing(switch, side)),
                Course::Unclear => self.rest.push(self.solver, part),
                Course::Zero => {
                    // Between opposite signs there is exactly one zero.
                    let is_crossing = matches!(
                        (stretches.last(), next),
                        (Some((Course::On(Side::Above), _)), Some(Course::On(Side::Below)))
                            | (Some((Course::On(Side::Below), _)), Some(Course::On(Side::Above)))
                    );
                    if let Some(sum) = self.around_zero(&part, is_crossing) {
                        self.rest.add(&sum);
                    } else if let Some(((_, before), after)) =
                        stretches.last_mut().zip(self.fresh.last_mut())
                    {
                        before.to = self.integrand.at_zero(self.solver, switch, &part);
                        after.from = before.to.clone();
                    }
                }
            }
        }
    }

    /// The integral over the short panel that holds a zero of a switch. There is none if the
    /// neighbours `may_meet` at the zero instead, and should, since it may be a singular end of theirs.
    fn around_zero(&mut self, panel: &Panel, may_meet: bool) -> Option<Value> {
        let (solver, integrand) = (&mut *self.solver, self.integrand);
        let span = panel.span();
        let is_light = !solver.graph.has(integrand.body, Traits::HEAVY);
        let is_thin = span.log2_width() < integrand.scale + super::LOG2_THIN.1;
        // Beside the turn of a curve, an inner integral is like a square root.
        let may_turn = !is_light && !ends::is_condition(&solver.graph, integrand.body);
        if may_meet && is_thin && (may_turn || integrand.may_be_singular(solver, &span)) {
            return None;
        }
        let tolerance = solver.tolerance() - NEGLIGIBLE_BITS;
        let on_hardware = |solver: &mut Solver| {
            let sum = integrand.estimate(solver, panel);
            (sum.status.is_proved() && sum.range.log2_width() < tolerance).then_some(sum)
        };
        let sum = is_light.then(|| solver.on_hardware(on_hardware)).flatten();
        let sum = sum.unwrap_or_else(|| integrand.final_estimate(solver, panel));
        (!may_meet || sum.status.is_proved_or_assumed() && sum.range.is_bounded()).then_some(sum)
    }
}
