//! Integrals: cutting the range where the integrand has a kink or a step.

mod crossing;
mod piece;
mod smooth;

pub(super) use smooth::{reordered, smooth_integral};

use crate::error::Shortfall;
use crate::graph::{Id, Traits, Var, Vars};
use crate::number::{HARDWARE, Interval};
use crate::quadrature::{Constant, Course, Stretch};
use crate::solve::evaluator::{
    EDGE_SPLITS, Facts, Obstacle, Region, Side, Smoothed, Solver, Status, Value,
};
use crate::solve::local::{self};
use crossing::Crossing;
use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

/// A pole may be ignored on a panel this much shorter than the range, if the integrand is bounded.
const LOG2_NEGLIGIBLE: f64 = -40.0;

/// Once time has run out, at most this many panels are still dealt with.
const PANELS_IN_OVERTIME: usize = 2;

/// Signs are first sought on hardware on a panel that is longer than this, relative to its position.
const LOG2_COARSE: f64 = -20.0;

/// Part of the range, with the signs known on it.
#[derive(Clone)]
pub(super) struct Panel {
    pub(super) from: Constant,
    pub(super) to: Constant,
    facts: Facts,
    /// A switch whose zeros could not be isolated here on hardware.
    unclear: Option<Id>,
}

impl Panel {
    pub(super) fn span(&self) -> Interval {
        self.from.value.hull(&self.to.value)
    }

    pub(super) fn length(&self) -> Interval {
        let length = &self.to.value - &self.from.value;
        length.max(&Interval::zero(length.precision()))
    }

    fn part(&self, from: &Constant, to: &Constant) -> Self {
        Self { from: from.clone(), to: to.clone(), facts: self.facts.clone(), ..*self }
    }

    fn knowing(self, switch: Id, side: Side) -> Self {
        Self { facts: self.facts.with(switch, side), ..self }
    }
}

fn point(value: Interval) -> Constant {
    Constant { exact: value.to_rational(), value }
}

/// A panel with no smooth form, enclosed by the integrand's range.
struct Rough {
    panel: Panel,
    estimate: Value,
    /// log₂ of the estimate's width, or +∞ if the integrand may not exist.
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

/// An integrand, and log₂ of the length of its whole range.
#[derive(Clone, Copy)]
pub(super) struct Integrand {
    pub(super) var: Var,
    pub(super) body: Id,
    pub(super) scale: f64,
}

/// The panels of one integral.
struct Mesh {
    fresh: Vec<Panel>,
    smooth: Vec<(Panel, Id)>,
    rough: BinaryHeap<Rough>,
    /// The sum over the panels that are finished.
    sum: Value,
}

impl Solver {
    pub(super) fn integral(&mut self, var: Var, from: Id, to: Id, body: Id) -> Value {
        let (start, end) = (self.evaluate(from), self.evaluate(to));
        let status = start.status.and(end.status);
        let (start, end) = (start.range, end.range);
        let span = start.hull(&end);
        let integrand = Integrand { var, body, scale: span.log2_width() };
        if !span.is_bounded() {
            return self.unbounded(
                status.and(Status::Doubtful(self.hints.cause.unwrap_or(Shortfall::OutOfRange))),
            );
        }
        let ordered = start.lt(&end) || end.lt(&start);
        if !ordered || self.tolerance() == f64::INFINITY {
            // ∫ₐᵇ f ∈ (b − a)·f([a, b]).
            let height = self.evaluate_on(body, var, &span);
            if !ordered || height.status.is_clean() && height.range.is_bounded() {
                let certain =
                    if span.is_point() { Status::Sure } else { height.status.uncertain() };
                return Value {
                    range: (&end - &start) * height.range,
                    status: status.and(certain),
                };
            }
        }
        let forwards = start.lt(&end);
        let (start, end) = (
            Constant { value: start, exact: self.graph.exact(from) },
            Constant { value: end, exact: self.graph.exact(to) },
        );
        let (mut from, mut to) = if forwards { (start, end) } else { (end, start) };
        let mut margins = Value { range: self.int(0), status };
        for (limit, inner) in
            [(&mut from, Interval::upper as fn(&Interval) -> Interval), (&mut to, Interval::lower)]
        {
            if limit.value.log2_width()
                > (integrand.scale - 24.0).min(limit.value.log2_magnitude() - 40.0)
                && limit.exact.is_none()
            {
                // A wide limit is replaced by its inner end; what lies beyond adds [0, width]·f.
                let height = self.loosely(integrand, &limit.value, |solver| solver.evaluate(body));
                let reach = limit.value.width().hull(&self.int(0));
                margins = margins.plus(&Value {
                    range: reach * height.range,
                    status: height.status.uncertain(),
                });
                *limit = point(inner(&limit.value));
            }
        }
        let Value { range, status } =
            margins.plus(&self.integral_over(
                integrand,
                Panel { from, to, facts: Facts::default(), unclear: None },
            ));
        Value { range: if forwards { range } else { -range }, status }
    }

    /// Runs `work` with the variable on `span`, and inner binders solved no finer than that warrants.
    fn loosely<T>(
        &mut self,
        integrand: Integrand,
        span: &Interval,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let fraction = span.log2_width() - integrand.scale;
        let tolerance = (self.tolerance() - integrand.scale - 4.0).max(fraction - 8.0);
        self.with_tolerance(tolerance, |solver| {
            solver.with_binding(integrand.var, span.clone(), work)
        })
    }

    pub(super) fn integral_over(&mut self, integrand: Integrand, whole: Panel) -> Value {
        if !self.graph.has(integrand.body, Traits::PIECEWISE | Traits::JUMP) {
            return self.piece(integrand, &whole);
        }
        let mut mesh = Mesh {
            fresh: vec![whole],
            smooth: Vec::new(),
            rough: BinaryHeap::new(),
            sum: Value::sure(self.int(0)),
        };
        let mut splits = 0;
        while mesh.sum.status.exists() {
            if let Some(why) = self.too_late_for(mesh.fresh.len() + mesh.smooth.len()) {
                return self.doubtful(why);
            } else if let Some(panel) = mesh.fresh.pop() {
                self.classify(integrand, panel, &mut mesh);
                continue;
            }
            let share = self.tolerance() - 3.0 - (mesh.rough.len() as f64).log2();
            let urgent = mesh
                .rough
                .peek()
                .is_some_and(|worst| worst.error == f64::INFINITY || worst.error > share);
            let Some(worst) =
                (urgent && !self.is_out_of_splits(splits)).then(|| mesh.rough.pop()).flatten()
            else {
                break;
            };
            splits += 1;
            match self
                .halve(integrand, &worst.panel)
                .filter(|_| !matches!(worst.estimate.status, Status::Undefined(_)))
            {
                Some(halves) => mesh.fresh.extend(halves),
                None => mesh.sum = mesh.sum.plus(&worst.estimate),
            }
        }
        if !mesh.sum.status.exists() {
            return self.unbounded(mesh.sum.status);
        }
        let mut sum = mesh.rough.iter().fold(mesh.sum, |sum, rough| sum.plus(&rough.estimate));
        let pieces = merged(mesh.smooth);
        let share = self.tolerance()
            - (pieces.len() as f64).log2()
            - if sum.range.log2_width() > self.tolerance() - 4.0 { 1.0 } else { 0.125 };
        for (left, (panel, body)) in (1..=pieces.len()).rev().zip(pieces) {
            if let Some(why) = self.too_late_for(left) {
                return self.doubtful(why);
            }
            sum = sum.plus(&self.with_tolerance(share, |solver| {
                solver.piece(Integrand { body, ..integrand }, &panel)
            }));
        }
        sum
    }

    fn too_late_for(&self, panels: usize) -> Option<Shortfall> {
        (panels > PANELS_IN_OVERTIME).then(|| self.graph.stopped())?
    }

    pub(super) fn halve(&self, integrand: Integrand, panel: &Panel) -> Option<[Panel; 2]> {
        let [left, _] = self.halves(&panel.span(), integrand.scale)?;
        let middle = point(left.upper());
        let between = panel.from.value.lt(&middle.value) && middle.value.lt(&panel.to.value);
        between.then(|| [panel.part(&middle, &panel.to), panel.part(&panel.from, &middle)])
    }

    /// The smooth form of the integrand on a panel. The signs that decide it seldom need more
    /// than hardware precision, so that is tried first.
    fn smooth_on(&mut self, integrand: Integrand, panel: &Panel) -> Smoothed {
        if self.graph.stopped().is_some() {
            return Err(Obstacle::Rough);
        }
        let (Integrand { var, body, .. }, span) = (integrand, panel.span());
        let is_plain = !self.graph.has(body, Traits::HEAVY | Traits::SPIKE)
            && span.precision() > HARDWARE
            && span.log2_width() > span.log2_magnitude().max(0.0) + LOG2_COARSE;
        let mut smooth = |span: &Interval| {
            let mut region = Region::new(Vars::of(var), panel.facts.clone(), true);
            self.loosely(integrand, span, |solver| local::smooth(solver, body, &mut region))
        };
        match is_plain.then(|| smooth(&span.rounded(HARDWARE))) {
            None | Some(Err(Obstacle::Rough)) => smooth(&span),
            Some(found) => found,
        }
    }

    /// Files a panel as smooth or rough, or cuts it at the zeros of a switch.
    fn classify(&mut self, integrand: Integrand, mut panel: Panel, mesh: &mut Mesh) {
        let Integrand { var, body, .. } = integrand;
        // A spike is at one point, which cutting there would lose.
        let spiked = self.graph.has(body, Traits::SPIKE);
        let (switch, crossing) = match self.smooth_on(integrand, &panel) {
            Ok(smooth) => return mesh.smooth.push((panel, smooth)),
            Err(Obstacle::Switch(switch)) if !spiked && panel.facts.side(switch).is_none() => {
                if panel.unclear != Some(switch) {
                    let whole = || vec![Stretch { course: Course::Unclear, end: None }];
                    let stretches = self.stretches(switch, var, &panel).unwrap_or_else(whole);
                    if stretches.len() > 1 || stretches[0].course != Course::Unclear {
                        return self.cut(integrand, &panel, switch, &stretches, mesh);
                    }
                    panel.unclear = Some(switch);
                }
                (switch, self.crossing(switch, var, &panel.from, &panel.to))
            }
            Err(_) => (body, Crossing::Unclear),
        };
        match crossing {
            Crossing::None(side) => mesh.fresh.push(panel.knowing(switch, side)),
            Crossing::Once { zero, rising } if zero.exact.is_some() => mesh.fresh.extend([
                panel.part(&zero, &panel.to).knowing(switch, Side::of(rising)),
                panel.part(&panel.from, &zero).knowing(switch, Side::of(!rising)),
            ]),
            Crossing::Once { zero, rising } => {
                let stretches =
                    Stretch::about(&zero.value, rising, &panel.from.value, &panel.to.value);
                self.cut(integrand, &panel, switch, &stretches, mesh);
            }
            Crossing::Unclear => {
                let estimate = self.estimate(integrand, &panel);
                let error = if estimate.status.is_clean() {
                    estimate.range.log2_width()
                } else {
                    f64::INFINITY
                };
                mesh.rough.push(Rough { panel, estimate, error });
            }
        }
    }

    /// Replaces a panel by the stretches of a switch on it.
    fn cut(
        &mut self,
        integrand: Integrand,
        panel: &Panel,
        switch: Id,
        stretches: &[Stretch],
        mesh: &mut Mesh,
    ) {
        let (first, mut from) = (mesh.fresh.len(), panel.from.clone());
        for (index, Stretch { course, end }) in stretches.iter().enumerate() {
            let to = end.clone().map_or_else(|| panel.to.clone(), point);
            let part = Panel {
                from: std::mem::replace(&mut from, to.clone()),
                to,
                facts: panel.facts.clone(),
                ..*panel
            };
            match *course {
                Course::Signed { positive } => {
                    mesh.fresh.push(part.knowing(switch, Side::of(positive)))
                }
                Course::Unclear => mesh.fresh.push(Panel { unclear: Some(switch), ..part }),
                Course::Zero if self.graph.stopped().is_some() => mesh.fresh.push(part),
                Course::Zero => {
                    let sliver = self.sliver(integrand, &part);
                    if !(sliver.status.exists() && sliver.range.is_bounded())
                        && Stretch::holds_one_zero(stretches, index)
                        && let Some(before) = mesh.fresh.last_mut()
                    {
                        // The neighbours meet at the zero, where each may have an improper end.
                        from = point(part.span());
                        before.to = from.clone();
                    } else {
                        mesh.sum = mesh.sum.plus(&sliver);
                    }
                }
            }
        }
        mesh.fresh[first..].reverse();
    }

    /// As [`Self::estimate`], for a panel so short that a rough height mostly does.
    fn sliver(&mut self, integrand: Integrand, panel: &Panel) -> Value {
        if self.precision() > HARDWARE && !self.graph.has(integrand.body, Traits::HEAVY) {
            let span = panel.span().rounded(HARDWARE);
            let height = self.evaluate_on(integrand.body, integrand.var, &span);
            let range = panel.length() * height.range;
            if height.status.is_clean() && range.log2_width() < self.tolerance() - 16.0 {
                return Value { range, ..height };
            }
        }
        self.final_estimate(integrand, panel)
    }

    /// As [`Self::estimate`], for a panel that is not going to be split. It is still searched for a
    /// stretch on which the integrand is undefined.
    pub(super) fn final_estimate(&mut self, integrand: Integrand, panel: &Panel) -> Value {
        let whole = self.estimate(integrand, panel);
        let mut suspects = VecDeque::from_iter(whole.status.is_assumed().then(|| panel.clone()));
        for _ in 0..EDGE_SPLITS {
            let Some(suspect) = suspects.pop_front().filter(|_| self.graph.stopped().is_none())
            else {
                break;
            };
            for half in self.halve(integrand, &suspect).into_iter().flatten() {
                match self.estimate(integrand, &half).status {
                    undefined @ Status::Undefined(_) => return self.unbounded(undefined),
                    Status::Assumed(..) => suspects.push_back(half),
                    _ => {}
                }
            }
        }
        whole
    }

    /// The integrand's range times the panel's length. The status is [`Status::Assumed`] only where
    /// a shorter panel may show an argument to be outside its domain.
    pub(super) fn estimate(&mut self, integrand: Integrand, panel: &Panel) -> Value {
        let span = panel.span();
        let height = self.loosely(integrand, &span, |solver| solver.evaluate(integrand.body));
        let negligible =
            height.range.is_bounded() && span.log2_width() < integrand.scale + LOG2_NEGLIGIBLE;
        let status = match height.status {
            Status::Doubtful(Shortfall::Singular) if negligible => Status::Sure,
            status @ Status::Assumed(..)
                if !self.may_leave_domain(integrand.var, integrand.body, &span, status) =>
            {
                Status::Tied
            }
            status => status,
        };
        Value { range: panel.length() * height.range, status }
    }
}

/// The pieces in order, with neighbours that have the same integrand joined.
fn merged(mut pieces: Vec<(Panel, Id)>) -> Vec<(Panel, Id)> {
    pieces.sort_by(|(a, _), (b, _)| a.from.value.cmp_lower(&b.from.value));
    pieces.dedup_by(|(next, next_body), (last, body)| {
        let joins =
            body == next_body && last.to.exact.is_some() && last.to.exact == next.from.exact;
        if joins {
            std::mem::swap(&mut last.to, &mut next.to);
            // What was known of one part need not hold on the other.
            (last.facts, last.unclear) = (Facts::default(), None);
        }
        joins
    });
    pieces
}
