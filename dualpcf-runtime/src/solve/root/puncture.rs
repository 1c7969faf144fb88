//! A function around a point at which it is undefined, where its terms may be 0·∞ or ∞ − ∞.

use super::fractions::simplest_in;
use crate::graph::{Graph, Id, Origin, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value, tightened};
use crate::solve::integral::NearZero;
use rustc_hash::FxHashMap;

/// A limit is read at a distance of the rounding unit to this power, since it may be slow to come.
const LIMIT_POWER: i64 = 16;

/// The part of a span on one side of the point.
struct Side {
    /// The function of the distance from the point.
    body: Id,
    near: NearZero,
    length: Interval,
    range: Interval,
}

/// A span on which a function is proved to be defined but at one simple fraction.
pub(in crate::solve) struct Puncture {
    var: Var,
    centre: Interval,
    /// The value at the point, if it has one after all, as 0⁰ does.
    height: Option<Interval>,
    sides: Vec<Side>,
}

/// What a search for the supremum needs to know of a puncture.
pub(in crate::solve) struct Summit {
    /// Holds the supremum on the sides that do not rise all the way from the point.
    pub(in crate::solve) range: Interval,
    /// Whether that is a limit at the point, so that a shorter span would tell no more.
    pub(in crate::solve) is_limit: bool,
    /// Where the function may come nearest to it.
    pub(in crate::solve) place: Interval,
}

/// The expansions that a search has made. They hold under any bindings, but are chosen to suit the
/// present ones.
#[derive(Default)]
pub(in crate::solve) struct Expansions(FxHashMap<(Id, Var), Option<NearZero>>);

impl Expansions {
    fn near_zero(&mut self, solver: &mut Solver, var: Var, body: Id) -> Option<NearZero> {
        *self.0.entry((body, var)).or_insert_with(|| NearZero::new(solver, var, body))
    }
}

impl Puncture {
    pub(in crate::solve) fn new(
        solver: &mut Solver,
        known: &mut Expansions,
        var: Var,
        body: Id,
        span: &Interval,
    ) -> Option<Self> {
        let point = solver.graph.constant(simplest_in(span)?);
        let (centre, distance) = (solver.evaluate(point).range, solver.graph.var(var));
        let beside = tightened(span, &solver.padded(&centre));
        if has_pole_under_a_binder(&mut solver.graph, var, body)
            || solver.evaluate_on(body, var, &beside).status.is_proved_or_assumed()
        {
            return None;
        }
        let there = solver.graph.substitute(body, var, point);
        let height = match solver.evaluate(there) {
            Value { status: Status::Undefined(_), .. } => None,
            Value { range, status } => Some(status.is_proved().then_some(range)?),
        };
        let right = (solver.graph.add(point, distance), span.upper() - &centre);
        let left = (solver.graph.sub(point, distance), &centre - span.lower());
        let mut sides = Vec::new();
        for (place, length) in
            [left, right].into_iter().filter(|(_, length)| !length.is_nonpositive())
        {
            let length = Some(length.upper()).filter(|length| length.le(&solver.int(1)))?;
            let body = solver.graph.substitute(body, var, place);
            let near = known.near_zero(solver, var, body)?;
            sides.push(Side { body, near, range: proved(solver, near, &length)?, length });
        }
        (!sides.is_empty()).then_some(Self { var, centre, height, sides })
    }

    fn ranges(&self) -> impl Iterator<Item = &Interval> {
        self.sides.iter().map(|side| &side.range).chain(&self.height)
    }

    pub(super) fn excludes_zero(&self) -> bool {
        !self.ranges().any(Interval::contains_zero)
    }

    /// Holds every value on the span.
    pub(in crate::solve) fn hull(&self) -> Option<Interval> {
        self.ranges().cloned().reduce(|a, b| a.hull(&b))
    }

    /// Holds the supremum on the span.
    pub(in crate::solve) fn supremum(&self) -> Option<Interval> {
        self.ranges().cloned().reduce(|a, b| a.max(&b))
    }

    /// `None` if the function has no value at the point, and rises on each side all the way from it.
    pub(in crate::solve) fn summit(
        &self,
        solver: &mut Solver,
        known: &mut Expansions,
    ) -> Option<Summit> {
        let place = self.centre.clone();
        let at_point = self.height.clone().map(|range| Summit { range, is_limit: true, place });
        let sides = self.sides.iter().filter_map(|side| self.summit_of(side, solver, known));
        sides.chain(at_point).reduce(|a, b| Summit {
            range: a.range.max(&b.range),
            is_limit: a.is_limit && b.is_limit,
            place: a.place.hull(&b.place),
        })
    }

    /// `None` if the function rises all the way from the point.
    fn summit_of(
        &self,
        side: &Side,
        solver: &mut Solver,
        known: &mut Expansions,
    ) -> Option<Summit> {
        let (Side { body, near, length, range }, var) = (side, self.var);
        let slope = solver.graph.slope(*body, var);
        // A slope that tends to 0 is still not 0 where its reciprocal is defined.
        let reciprocal = solver.graph.div(Id::ONE, slope, Origin::DERIVED);
        let mut on_side =
            |id| known.near_zero(solver, var, id).and_then(|it| proved(solver, it, length));
        let slope = on_side(slope).filter(|it| it.is_nonnegative() || it.is_nonpositive());
        let is_strict =
            slope.as_ref().is_some_and(|it| !it.contains_zero() || on_side(reciprocal).is_some());
        let falls = slope.as_ref().is_some_and(Interval::is_nonpositive);
        if is_strict && !falls {
            return None;
        }
        let exponent = -LIMIT_POWER * i64::from(solver.precision());
        let least = Interval::pow2(exponent, solver.precision()).min(length);
        let is_unbounded = |range: &Interval| !range.below().upper().is_bounded();
        let limit = (falls || is_unbounded(range)).then(|| proved(solver, *near, &least)).flatten();
        let (range, is_limit, reach) = match limit {
            // A function that falls has its supremum on any shorter side as well.
            Some(limit) if falls => {
                (tightened(&limit, range), true, if is_strict { &least } else { length })
            }
            limit => (range.clone(), limit.as_ref().is_some_and(is_unbounded), length),
        };
        Some(Summit { range, is_limit, place: &self.centre + reach.symmetric() })
    }
}

fn proved(solver: &mut Solver, near: NearZero, length: &Interval) -> Option<Interval> {
    Some(near.on(solver, length)).filter(|value| value.status.is_proved()).map(|value| value.range)
}

/// The rules for derivatives do not look for such a pole, so it must not be passed over.
fn has_pole_under_a_binder(graph: &mut Graph, var: Var, body: Id) -> bool {
    let may_lead_to_one = |graph: &Graph, id, _| {
        graph.has(id, Traits::HEAVY) && graph.has(id, Traits::POLE) && graph.depends(id, var)
    };
    graph.reach(&[body], may_lead_to_one).into_iter().any(|id| graph.bound(id).is_some())
}
