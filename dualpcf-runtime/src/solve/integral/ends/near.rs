//! Bounds on an expansion over all of [Y, ∞).

use crate::error::{Premise, Shortfall};
use crate::graph::asymptotic::{Estimator, Expansion, Term};
use crate::graph::{Graph, Id, Traits, Var};
use crate::number::{Elementary, HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status, Value};

/// The tolerance for inner binders, when one range of their integrands has told too little.
pub(super) const ROUGH_TOLERANCE: f64 = -10.0;
/// Tails are bounded on hardware for tolerances above this.
const HARDWARE_TOLERANCE: f64 = -900.0;
/// The greatest log₂ Y from which a unit may first be proved defined.
const FARTHEST_START: i64 = 1 << 9;
/// The greatest log₂ of a cut-off in y itself, and in a logarithm of y.
const FARTHEST_CUT: [f64; 2] = [1000.0, 60.0];
/// A cut-off is found to within 2 to this power as a factor.
const CUT_RESOLUTION: f64 = 0.3;

const UNBOUNDED: Status = Status::Doubtful(Shortfall::Singular);

pub(super) type End<'s> = Expansion<&'s mut Solver>;

impl Estimator for &mut Solver {
    fn graph(&mut self) -> &mut Graph {
        &mut self.graph
    }

    fn estimate(&mut self, id: Id, bindings: &[(Var, Interval)]) -> Interval {
        if self.graph.stopped().is_some() {
            return Interval::entire(HARDWARE);
        }
        let hidden: Vec<_> = bindings.iter().map(|(var, x)| self.bind(*var, x.clone())).collect();
        let is_clear = |value: &Value| value.range.is_bounded() && !value.range.contains_zero();
        let value = cheaply(self, id, is_clear);
        hidden.into_iter().rev().for_each(|binding| self.unbind(binding));
        value.range
    }
}

/// A value on hardware, with each inner integral bounded by one range.
fn at_a_glance(solver: &mut Solver, id: Id) -> Value {
    let rough = |solver: &mut Solver| solver.with_tolerance(f64::INFINITY, |it| it.evaluate(id));
    solver.on_hardware(|solver| Some(rough(solver))).unwrap_or_else(|| rough(solver))
}

/// A value at the working precision, with inner binders solved to a few digits.
fn with_care(solver: &mut Solver, id: Id) -> Value {
    solver.with_tolerance(ROUGH_TOLERANCE, |solver| solver.evaluate(id))
}

/// The value of a unit on a span of y. The conditions of an identity are not the program's, so an
/// inner integral may not assume them.
fn unit_on(solver: &mut Solver, evaluate: Evaluation, unit: Id, y: Var, span: Interval) -> Value {
    let value = solver.with_binding(y, span, |solver| evaluate(solver, unit));
    let Status::Assumed(premise, _) = value.status else { return value };
    // One assumption hides any other, so it is not known to be about the program's own node.
    let graph = &mut solver.graph;
    let may_hide = graph.dependents(&[unit], y).into_iter().any(|id| {
        graph.bound(id).is_some()
            && (premise == Premise::InDomain || graph.has(id, Traits::PIECEWISE))
    });
    if may_hide { value.and(UNBOUNDED) } else { value }
}

/// ∫ b dv/v² over [V, ∞) is in b([V, ∞))/V, and the integrand is defined wherever the bound b is.
fn beyond(solver: &mut Solver, evaluate: Evaluation, bound: Id, v: Var, cut: &Interval) -> Value {
    let value = unit_on(solver, evaluate, bound, v, cut.above());
    Value { range: value.range / cut, ..value }
}

pub(super) fn cheaply(solver: &mut Solver, id: Id, is_enough: impl Fn(&Value) -> bool) -> Value {
    let value = at_a_glance(solver, id);
    let can_improve = solver.precision() > HARDWARE || solver.graph.has(id, Traits::HEAVY);
    if is_enough(&value) || !can_improve { value } else { with_care(solver, id) }
}

pub(super) fn glance(solver: &mut Solver, id: Id, var: Var, span: &Interval) -> Value {
    solver.with_binding(var, span.clone(), |solver| at_a_glance(solver, id))
}

/// The ways to evaluate a unit, each with what it must show, from the cheapest and best.
fn attempts(solver: &Solver, id: Id) -> impl Iterator<Item = (Evaluation, Acceptance)> + use<> {
    let can_improve = solver.precision() > HARDWARE || solver.graph.has(id, Traits::HEAVY);
    let evaluations =
        [at_a_glance as Evaluation, with_care].into_iter().take(1 + usize::from(can_improve));
    [Status::is_proved as Acceptance, Status::is_proved_or_assumed]
        .into_iter()
        .flat_map(move |accepts| evaluations.clone().map(move |evaluate| (evaluate, accepts)))
}

type Evaluation = fn(&mut Solver, Id) -> Value;
type Acceptance = fn(Status) -> bool;

impl End<'_> {
    pub(super) fn solver(&mut self) -> &mut Solver {
        self.estimator
    }

    /// The source as a term, and the q for which y = s⁻ᑫ makes it analytic at s = 0, if one does.
    /// What cancels in it is then better left alone.
    pub(super) fn integrand(&mut self) -> Option<(Term, Option<u32>)> {
        let mut term = self.term(self.source)?;
        if self.smoothing_power(&term).is_none() {
            term = self.factored(term)?;
        }
        let q = self.smoothing_power(&term);
        Some((term, q))
    }

    /// An h ≥ `least` such that the unit is defined and bounded for y ≥ 2ʰ, and its status there.
    pub(super) fn start_of(&mut self, unit: Id, least: i64) -> Option<(i64, Status)> {
        let (y, unit) = (self.y, self.for_bounds(unit, 0)?);
        // A rule needs the bounds on a mean slope to hold a little beyond its panel.
        let margin = if self.has_quotients() { 0.75 } else { 1.0 };
        let solver = self.solver();
        for (evaluate, accepts) in attempts(solver, unit) {
            let mut status_from = |h: i64| {
                let from = Interval::hardware(margin, f64::INFINITY).scale2(h as i32);
                let value = unit_on(solver, evaluate, unit, y, from);
                if value.range.is_bounded() { value.status } else { value.status.and(UNBOUNDED) }
            };
            let (nearest, farthest) = match status_from(least) {
                status if accepts(status) => return Some((least, status)),
                _ => (least + 1, status_from(FARTHEST_START)),
            };
            if accepts(farthest) {
                let steps = std::iter::successors(Some(nearest), |h| Some(h + 1 + h / 2));
                let mut found =
                    steps.take_while(|&h| h < FARTHEST_START).map(|h| (h, status_from(h)));
                return found
                    .find(|&(_, status)| accepts(status))
                    .or(Some((FARTHEST_START, farthest)));
            } else if let Status::Undefined(_) = farthest {
                return None;
            }
        }
        None
    }

    /// A node b in the variable v = yₖ with ∫ `term` dy = ∫ b dv/v², which tends to 0.
    pub(super) fn tail_bound(&mut self, term: &Term, k: usize) -> Option<Id> {
        let weighted = self.weighted(term, k, 2);
        let bound = self.value(&weighted)?;
        self.for_bounds(bound, k)
    }

    /// The integral from any point past `y` to ∞, by a [`Self::tail_bound`] in yₖ.
    pub(super) fn mass_past(&mut self, bound: Id, k: usize, y: &Interval) -> Value {
        let tail = beyond(self.estimator, with_care, bound, self.y, &scale(y, k).lower());
        Value { range: tail.range.hull(&Interval::hardware(0.0, 0.0)), ..tail }
    }

    /// A cut-off V ≥ `least` in yₖ, and the integral beyond it, to the tolerance if that is in reach.
    pub(super) fn tail(
        &mut self,
        term: &Term,
        k: usize,
        least: f64,
        tolerance: f64,
    ) -> Option<(f64, Value)> {
        let (bound, y) = (self.tail_bound(term, k)?, self.y);
        let solver = self.solver();
        // A bound with inner integrals is costly, above all where it fails.
        let is_worth_narrowing = tolerance.is_finite() && !solver.graph.has(bound, Traits::HEAVY);
        let skipped = usize::from(tolerance < HARDWARE_TOLERANCE && solver.precision() > HARDWARE);
        let (mut best, mut is_undefined) = (None, false);
        for (evaluate, accepts) in attempts(solver, bound).skip(skipped) {
            let mut tail_at = |log2_cut: f64| {
                solver.graph.stopped().is_none().then_some(())?;
                let cut = short(log2_cut.exp2());
                let tail = beyond(solver, evaluate, bound, y, &Interval::hardware(cut, cut));
                is_undefined |= matches!(tail.status, Status::Undefined(_));
                (accepts(tail.status) && tail.range.is_bounded()).then_some((cut, tail))
            };
            let is_narrow = |(_, tail): &(f64, Value)| tail.range.log2_width() <= tolerance;
            let mut near = least.max(1.0).log2();
            let (mut far, mut has_bound) = (near + 2.0, false);
            while far < FARTHEST_CUT[k.min(1)] {
                match tail_at(far) {
                    Some(mut found) if is_narrow(&found) => {
                        while far - near > CUT_RESOLUTION && is_worth_narrowing {
                            let middle = 0.5 * (near + far);
                            match tail_at(middle).filter(is_narrow) {
                                Some(nearer) => (far, found) = (middle, nearer),
                                None => near = middle,
                            }
                        }
                        return Some(found);
                    }
                    // A cut-off that does not halve the tail is not worth its longer range.
                    Some(found) => {
                        let width = |it: &(f64, Value)| it.1.range.log2_width();
                        if best.as_ref().is_none_or(|best| width(&found) < width(best) - 1.0) {
                            best = Some(found);
                        }
                    }
                    // Where the farthest cut-off has no bound, no other has.
                    None if !has_bound && tail_at(0.5 * FARTHEST_CUT[k.min(1)]).is_none() => break,
                    None => has_bound = true,
                }
                (near, far) = (far, far + (0.25 * far).max(2.0));
            }
            if is_undefined {
                return None;
            }
        }
        best
    }
}

/// A number rounded up to a few bits, so that the middles of its panels are exact too.
pub(super) fn short(x: f64) -> f64 {
    const DROPPED: u64 = (1 << 47) - 1;
    f64::from_bits((x.to_bits() + DROPPED) & !DROPPED)
}

/// A function of one variable near 0, where it need not be defined.
#[derive(Clone, Copy)]
pub(in crate::solve) struct NearZero {
    y: Var,
    value: Id,
}

impl NearZero {
    pub(in crate::solve) fn new(solver: &mut Solver, var: Var, body: Id) -> Option<Self> {
        let mut end = End::new(solver, var, body, [Id::ZERO, Id::ONE], &[], 0)?;
        let term = end.factored_term(end.source)?;
        let value = end.value(&term)?;
        Some(Self { y: end.y, value: end.for_bounds(value, 0)? })
    }

    /// The function on (0, `delta`], for 0 < `delta` ≤ 1. A status that is not proved may only mean
    /// that `delta` is too great. The range may be unbounded.
    pub(in crate::solve) fn on(self, solver: &mut Solver, delta: &Interval) -> Value {
        let Value { range, status } =
            solver.evaluate_on(self.value, self.y, &delta.recip().above());
        Value { range, status: status.uncertain() }
    }
}

/// yₖ at `y`.
pub(super) fn scale(y: &Interval, k: usize) -> Interval {
    (0..k).fold(y.clone(), |y, _| y.apply(Elementary::Ln) + Interval::hardware(1.0, 1.0))
}
