//! The smooth form of an integral whose kinks move with an outer variable: a sum of integrals
//! between the zeros of its switches.

mod fubini;

pub(in crate::solve) use fubini::reordered;

use super::inversion::Inversion;
use super::sines::by_sines;
use crate::graph::{Graph, Id, Node, Seam, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{
    Facts, OFF_CENTRE, Obstacle, Region, Side, Smoothed, Solver, Value, point_in, tightened,
};
use crate::solve::local;

/// How often one inner integral's range may be cut.
const CUTS: u32 = 160;

/// An inner integral while it is being cut into smooth pieces.
struct Cutting<'a> {
    solver: &'a mut Solver,
    var: Var,
    body: Id,
    region: &'a mut Region,
    cuts: u32,
    /// Whether the form may have a kink where a zero passes a limit.
    allows_kinks: bool,
}

/// A part of the range.
#[derive(Clone)]
struct Part {
    limits: [Id; 2],
    /// Where each limit lies, as the outer variables move.
    ranges: [Interval; 2],
    facts: Facts,
}

impl Part {
    fn span(&self) -> Interval {
        self.ranges[0].hull(&self.ranges[1])
    }

    /// The parts before and after a point that lies in `range`.
    fn split(&self, point: Id, range: Interval, [before, after]: [Facts; 2]) -> [Self; 2] {
        let ([from, to], [start, end]) = (self.limits, self.ranges.clone());
        [
            Self { limits: [from, point], ranges: [start, range.clone()], facts: before },
            Self { limits: [point, to], ranges: [range, end], facts: after },
        ]
    }
}

/// The region for the `body` of an integral over `var`. A spike is at one point, so in an integrand
/// that has one no value of any variable may be passed over.
pub(super) fn beneath(graph: &Graph, outside: &Region, var: Var, body: Id, facts: Facts) -> Region {
    let region = outside.inside(var, facts);
    match region.integrand && graph.has(body, Traits::SPIKE) {
        true => Region { integrated: Vars::default(), ..region },
        false => region,
    }
}

pub(in crate::solve) fn smooth_integral(
    solver: &mut Solver,
    var: Var,
    [from, to]: [Id; 2],
    body: Id,
    region: &mut Region,
) -> Smoothed {
    let id = solver.graph.integral(var, from, to, body);
    if let Some(sum) =
        (!region.integrand).then(|| fubini::reordered_for_slope(solver, id)).flatten()
    {
        return local::smooth(solver, sum, region);
    }
    Cutting { solver, var, body, region, cuts: 0, allows_kinks: false }.whole([from, to])
}

/// The value of a [`Node::Slope`]. If a zero of a switch is just passing a limit of an integral, as a
/// line does at a corner of a square, it is the hull of the slopes on either side.
pub(in crate::solve) fn opaque_slope(solver: &mut Solver, id: Id) -> Value {
    let smooth = local::opaque_slope(solver, id);
    if !smooth.status.is_proved_or_assumed()
        && let Node::Slope { var: parameter, body, at } = solver.graph.node(id)
        && let Node::Integral { var, from, to, body } = solver.graph.node(body)
        && var != parameter
        && let Some(point) = solver.evaluate(at).proved_range()
        && let Ok(form) = solver.with_binding(parameter, point, |solver| {
            let region = &mut Region::strict(parameter);
            Cutting { solver, var, body, region, cuts: 0, allows_kinks: true }.whole([from, to])
        })
        && let Some(slope) = local::slope_of_form(solver, form, parameter, at)
    {
        return solver.evaluate(slope);
    }
    smooth
}

impl Cutting<'_> {
    fn whole(&mut self, [from, to]: [Id; 2]) -> Smoothed {
        let (solver, region) = (&mut *self.solver, &mut *self.region);
        let limits = [local::smooth(solver, from, region)?, local::smooth(solver, to, region)?];
        let [start, end] =
            limits.map(|limit| solver.evaluate(limit).proved_range().filter(Interval::is_bounded));
        let ranges: [Interval; 2] = start.zip(end).ok_or(Obstacle::Rough)?.into();
        // Over an empty range the integrand need not be defined.
        let graph = &mut self.solver.graph;
        let is_empty = self.region.integrand
            && graph.has(self.body, Traits::PARTIAL)
            && ranges[0].intersect(&ranges[1]).is_some()
            && {
                let length = graph.sub(limits[1], limits[0]);
                graph.is_identically_zero(length)
            };
        let part = Part { limits, ranges, facts: self.region.facts.clone() };
        let sum = if is_empty { Id::ZERO } else { self.integral(part)? };
        // A part on which the integrand is 0 is dropped, limits and all.
        let guarded = |sum, limit| local::keep_guard(self.solver, limit, sum, self.region);
        limits.into_iter().try_fold(sum, guarded)
    }

    fn integral(&mut self, part: Part) -> Smoothed {
        let (var, body, [from, to]) = (self.var, self.body, part.limits);
        let mut inside = beneath(&self.solver.graph, self.region, var, body, part.facts.clone());
        let obstacle = match self
            .solver
            .with_binding(var, part.span(), |solver| local::smooth(solver, body, &mut inside))
        {
            Ok(Id::ZERO) => return Ok(Id::ZERO),
            Ok(local) => {
                let graph = &mut self.solver.graph;
                let regular = by_sines(graph, var, part.limits, local);
                return Ok(regular.unwrap_or_else(|| graph.integral(var, from, to, local)));
            }
            Err(obstacle) => obstacle,
        };
        self.cuts += 1;
        match obstacle {
            Obstacle::Switch(switch) if !self.solver.graph.depends(switch, var) => Err(obstacle),
            _ if self.cuts > CUTS || self.solver.graph.stopped().is_some() => Err(Obstacle::Rough),
            // A spike is at one point, which cutting there would lose.
            Obstacle::Switch(switch) if !self.solver.graph.has(body, Traits::SPIKE) => {
                self.by_signs(part, switch, &inside)
            }
            _ => self.by_halves(part),
        }
    }

    fn sum(&mut self, [before, after]: [Part; 2]) -> Smoothed {
        let (before, after) = (self.integral(before)?, self.integral(after)?);
        Ok(self.solver.graph.add(before, after))
    }

    /// Cuts where the switch changes sign, or first where it turns.
    fn by_signs(&mut self, part: Part, switch: Id, inside: &Region) -> Smoothed {
        if part.facts.side(switch).is_some() {
            return self.by_halves(part);
        }
        let (var, span) = (self.var, part.span());
        let formula = self.solver.with_binding(var, span.clone(), |solver| {
            Inversion { solver, var, region: inside }.zero(switch)
        });
        match formula {
            Ok(zero) => self.at_zero(part, switch, Some(zero)),
            _ if local::is_monotone(self.solver, var, switch, &span) => {
                self.at_zero(part, switch, None)
            }
            Err(Obstacle::Switch(turn)) if self.solver.graph.depends(turn, var) => {
                match self.by_signs(part.clone(), turn, inside) {
                    // A zero or a limit may fall on the turn, though nothing happens there.
                    Err(tie @ Obstacle::Switch(id)) if self.is_at_one_point(id) => {
                        self.by_halves(part).map_err(|_| tie)
                    }
                    sum => sum,
                }
            }
            Err(Obstacle::Switch(factor)) if self.region.integrand => Err(Obstacle::Switch(factor)),
            Err(_) => self.by_halves(part),
        }
    }

    /// Whether a switch is in the way of a derivative, and no outer integral can be cut to mend that.
    fn is_at_one_point(&self, switch: Id) -> bool {
        !self.region.integrand && !self.solver.graph.free(switch).meets(self.region.integrated)
    }

    /// A strictly monotone switch keeps the sign that it has at both ends, or has one zero.
    fn at_zero(&mut self, part: Part, switch: Id, formula: Option<Id>) -> Smoothed {
        let sides =
            part.limits.map(|at| local::side_at(self.solver, switch, self.var, at, self.region));
        self.with_sides(part, switch, formula, sides)
    }

    /// Where the switch is 0 at a limit, the forms for both of its signs there are valid. So the
    /// integral is continuous across that, and has at worst a kink.
    fn with_sides(
        &mut self,
        part: Part,
        switch: Id,
        formula: Option<Id>,
        sides: [Result<Option<bool>, Obstacle>; 2],
    ) -> Smoothed {
        // With both ends in doubt, the switch may be 0 throughout.
        if let [Err(Obstacle::Switch(there)), Ok(Some(_))]
        | [Ok(Some(_)), Err(Obstacle::Switch(there))] = sides
            && self.allows_kinks
        {
            let [above, below] = [true, false].map(|is_positive| {
                let sides = sides.map(|side| side.or(Ok(Some(is_positive))));
                self.with_sides(part.clone(), switch, formula, sides)
            });
            return Ok(self.solver.graph.select(Seam::Kink, there, above?, below?));
        }
        let (var, span, first, last) = (self.var, part.span(), sides[0]?, sides[1]?);
        let (first, last) = first.or(last).zip(last.or(first)).ok_or(Obstacle::Rough)?;
        let knowing = |positive| part.facts.with(switch, Side::of(positive));
        if first == last {
            return self.integral(Part { facts: knowing(first), ..part });
        }
        let zero = formula.map_or_else(|| local::zero_near(self.solver, var, switch, &span), Ok)?;
        let range = self
            .solver
            .evaluate(zero)
            .proved_range()
            .map_or(span.clone(), |range| tightened(&span, &range));
        self.sum(part.split(zero, range, [first, last].map(knowing)))
    }

    fn by_halves(&mut self, part: Part) -> Smoothed {
        let (span, [start, end]) = (part.span(), &part.ranges);
        // A form for one point fails if a zero falls on the cut, and zeros like round numbers.
        let middle =
            if self.region.integrand { span.midpoint() } else { point_in(&span, OFF_CENTRE) };
        let between = start.lt(&middle) && middle.lt(end) || end.lt(&middle) && middle.lt(start);
        let resolved = span.log2_width() > 4.0 - f64::from(self.solver.precision());
        let exact = middle.to_rational().filter(|_| between && resolved).ok_or(Obstacle::Rough)?;
        let point = self.solver.graph.constant(exact);
        self.sum(part.split(point, middle, [part.facts.clone(), part.facts.clone()]))
    }
}
