//! Integrals: cutting the range where the integrand has a kink or a step.

use super::crossing::Crossing;
use super::smooth::{Facts, Obstacle, Region, Side};
use super::{Solver, Status, Value};
use crate::error::Shortfall;
use crate::graph::{Id, Traits, Var, Vars};
use crate::number::Interval;
use crate::quadrature::Constant;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A pole may be ignored on a panel this much shorter than the range, if the integrand is bounded.
const LOG2_NEGLIGIBLE: f64 = -40.0;

/// Part of the range, with the signs known on it.
#[derive(Clone)]
pub(super) struct Panel {
    pub(super) from: Constant,
    pub(super) to: Constant,
    facts: Facts,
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
        Self { from: from.clone(), to: to.clone(), facts: self.facts.clone() }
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
    /// log₂ of the estimate's width, or +∞ if it may not exist.
    error: f64,
}

impl Ord for Rough {
    /// The worst first, and of equals the shortest, so that a pole is found at once.
    fn cmp(&self, other: &Self) -> Ordering {
        let length = |rough: &Self| rough.panel.span().log2_width();
        self.error.total_cmp(&other.error).then_with(|| length(other).total_cmp(&length(self)))
    }
}

impl PartialOrd for Rough {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rough {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rough {}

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
        if !ordered || self.tolerance == f64::INFINITY {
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
        let Value { range, status } = margins
            .plus(&self.integral_over(integrand, Panel { from, to, facts: Facts::default() }));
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
        let tolerance = (self.tolerance - integrand.scale - 4.0).max(fraction - 8.0);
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
            if let Some(panel) = mesh.fresh.pop() {
                self.classify(integrand, panel, &mut mesh);
                continue;
            }
            let share = self.tolerance - 3.0 - (mesh.rough.len() as f64).log2();
            let urgent = mesh
                .rough
                .peek()
                .is_some_and(|worst| worst.error == f64::INFINITY || worst.error > share);
            let Some(worst) =
                (urgent && !self.is_spent(splits)).then(|| mesh.rough.pop()).flatten()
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
        let share = self.tolerance
            - (pieces.len() as f64).log2()
            - if sum.range.log2_width() > self.tolerance - 4.0 { 1.0 } else { 0.125 };
        for (panel, body) in pieces {
            sum = sum.plus(&self.with_tolerance(share, |solver| {
                solver.piece(Integrand { body, ..integrand }, &panel)
            }));
        }
        sum
    }

    pub(super) fn halve(&self, integrand: Integrand, panel: &Panel) -> Option<[Panel; 2]> {
        let [left, _] = self.halves(&panel.span(), integrand.scale)?;
        let middle = point(left.upper());
        let between = panel.from.value.lt(&middle.value) && middle.value.lt(&panel.to.value);
        between.then(|| [panel.part(&middle, &panel.to), panel.part(&panel.from, &middle)])
    }

    /// Files a panel as smooth or rough, or cuts it at the zero of a switch.
    fn classify(&mut self, integrand: Integrand, panel: Panel, mesh: &mut Mesh) {
        let Integrand { var, body, .. } = integrand;
        let mut region = Region::new(Vars::of(var), panel.facts.clone(), true);
        let smooth = match self.graph.stopped() {
            Some(_) => Err(Obstacle::Rough),
            None => {
                self.loosely(integrand, &panel.span(), |solver| solver.smooth(body, &mut region))
            }
        };
        // A spike is at one point, which cutting there would lose.
        let spiked = self.graph.has(body, Traits::SPIKE);
        let (switch, crossing) = match smooth {
            Ok(smooth) => return mesh.smooth.push((panel, smooth)),
            Err(Obstacle::Switch(switch)) if !spiked && panel.facts.side(switch).is_none() => {
                (switch, self.crossing(switch, var, &panel.from, &panel.to))
            }
            Err(_) => (body, Crossing::Unclear),
        };
        match crossing {
            Crossing::None(side) => mesh.fresh.push(panel.knowing(switch, side)),
            Crossing::Once { zero, rising } => {
                let (mut before, mut after) = (Some(zero.clone()), Some(zero.clone()));
                if zero.exact.is_none() {
                    let (lo, hi) = (zero.value.lower(), zero.value.upper());
                    before = panel.from.value.lt(&lo).then(|| point(lo));
                    after = hi.lt(&panel.to.value).then(|| point(hi));
                    let sliver = panel.part(
                        before.as_ref().unwrap_or(&panel.from),
                        after.as_ref().unwrap_or(&panel.to),
                    );
                    mesh.sum = mesh.sum.plus(&self.estimate(integrand, &sliver));
                }
                mesh.fresh
                    .extend(after.map(|from| {
                        panel.part(&from, &panel.to).knowing(switch, Side::of(rising))
                    }));
                mesh.fresh.extend(
                    before
                        .map(|to| panel.part(&panel.from, &to).knowing(switch, Side::of(!rising))),
                );
            }
            Crossing::Unclear => {
                let estimate = self.estimate(integrand, &panel);
                let error = if estimate.status.exists() {
                    estimate.range.log2_width()
                } else {
                    f64::INFINITY
                };
                mesh.rough.push(Rough { panel, estimate, error });
            }
        }
    }

    /// The integrand's range times the panel's length.
    pub(super) fn estimate(&mut self, integrand: Integrand, panel: &Panel) -> Value {
        let span = panel.span();
        let height = self.loosely(integrand, &span, |solver| solver.evaluate(integrand.body));
        let negligible =
            height.range.is_bounded() && span.log2_width() < integrand.scale + LOG2_NEGLIGIBLE;
        let status = match height.status {
            Status::Doubtful(Shortfall::Singular) if negligible => Status::Sure,
            Status::Edge => Status::Tied,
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
        }
        joins
    });
    pieces
}
