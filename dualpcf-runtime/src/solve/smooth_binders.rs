//! Smooth forms of binders whose kinks, maximisers or zeros move with an outer variable.

use super::Solver;
use super::smooth::{Facts, Obstacle, Region, Side, Smoothed};
use crate::graph::{Id, Node, Origin, Sought, Traits, Var, Vars};
use crate::limits;
use crate::number::Interval;

/// How often one inner integral's range may be cut.
const CUTS: u32 = 160;

/// An inner integral while it is being cut into smooth pieces.
struct Cutting<'a> {
    var: Var,
    body: Id,
    region: &'a mut Region,
    cuts: u32,
}

impl Solver {
    pub(super) fn smooth_binder(&mut self, id: Id, region: &mut Region) -> Smoothed {
        let mut node = self.graph.node(id);
        // Facts and switches name variables, so an inner one must not hide an outer one.
        let named = region.moving | self.graph.free(id);
        let named =
            region.facts.iter().fold(named, |all, (switch, _)| all | self.graph.free(switch));
        if let Some(var) = node.binder().copied().filter(|&var| named.has(var)) {
            if usize::from(named.unused().0) > limits::BINDERS {
                return Err(Obstacle::Rough);
            }
            let renamed = self.graph.rename_binder(id, var, named);
            return self.smooth(renamed, region);
        }
        match node {
            Node::Integral { var, from, to, body } => {
                let (from, to) = (self.smooth(from, region)?, self.smooth(to, region)?);
                let facts = region.facts.clone();
                self.smooth_integral(&mut Cutting { var, body, region, cuts: 0 }, from, to, facts)
            }
            Node::Sup { var, body } => self.smooth_at_maximiser(var, body, body, region),
            Node::AtMax { var, body, what } => self.smooth_at_maximiser(var, body, what, region),
            Node::Zero { sought, var, body, origin, .. } => {
                let simple =
                    self.graph.make(Node::Zero { sought, simple: true, var, body, origin });
                let zero = self
                    .evaluate(simple)
                    .existing()
                    .filter(Interval::is_bounded)
                    .ok_or(Obstacle::Rough)?;
                let near = self.padded(&zero);
                let mut inside =
                    Region::new(region.moving | Vars::of(var), Facts::default(), false);
                let local =
                    self.with_binding(var, near.clone(), |solver| solver.smooth(body, &mut inside));
                let local = local.map_err(|_| Obstacle::Rough)?;
                if local == body {
                    return Ok(simple);
                }
                let level = if sought == Sought::Root { Id::ZERO } else { self.graph.var(var) };
                let residual = self.graph.sub(local, level);
                self.zero_near(var, residual, &near)
            }
            Node::Slope { var, body, at } => {
                let at = self.smooth(at, region)?;
                let point = self.evaluate(at).existing().ok_or(Obstacle::Rough)?;
                let mut inside =
                    Region::new(region.moving | Vars::of(var), Facts::default(), false);
                let local = match self
                    .with_binding(var, point, |solver| solver.smooth(body, &mut inside))
                {
                    Err(Obstacle::Switch(switch)) => {
                        return Err(Obstacle::Switch(self.graph.substitute(switch, var, at)));
                    }
                    local => local?,
                };
                let slope = self.graph.slope(local, var);
                let spikes = self.graph.reach(&[slope], |graph, id, _| {
                    graph.has(id, Traits::SPIKE) && graph.depends(id, var)
                });
                if spikes.into_iter().any(|id| matches!(self.graph.node(id), Node::Slope { .. })) {
                    return Err(Obstacle::Rough);
                }
                let slope = self.graph.derivative_at(local, var, at);
                // The rules of differentiation may have added guards.
                self.smooth(slope, region)
            }
            Node::Solution { system, state, time } => {
                self.smooth_solution(system, state, time, region)
            }
            _ => self.smooth(id, region),
        }
    }

    /// The integral from `from` to `to`, as a sum of integrals between the zeros of its switches.
    fn smooth_integral(
        &mut self,
        cutting: &mut Cutting<'_>,
        from: Id,
        to: Id,
        facts: Facts,
    ) -> Smoothed {
        let (var, body) = (cutting.var, cutting.body);
        let [start, end] =
            [from, to].map(|limit| self.evaluate(limit).existing().filter(Interval::is_bounded));
        let (start, end) = start.zip(end).ok_or(Obstacle::Rough)?;
        let span = start.hull(&end);
        let mut inside = cutting.region.inside(var, facts.clone());
        let obstacle =
            match self.with_binding(var, span.clone(), |solver| solver.smooth(body, &mut inside)) {
                Ok(local) => return Ok(self.graph.integral(var, from, to, local)),
                Err(Obstacle::Switch(switch)) if !self.graph.depends(switch, var) => {
                    return Err(Obstacle::Switch(switch));
                }
                Err(obstacle) => obstacle,
            };
        cutting.cuts += 1;
        if cutting.cuts > CUTS || self.graph.stopped().is_some() {
            return Err(Obstacle::Rough);
        }
        // A spike is at one point, which cutting there would lose.
        if let Obstacle::Switch(switch) = obstacle
            && !self.graph.has(body, Traits::SPIKE)
            && facts.side(switch).is_none()
            && self.is_monotone(var, switch, &span)
        {
            // A strictly monotone switch keeps the sign that it has at both ends, or has one zero.
            let first = self.side_at(switch, var, from, cutting.region)?;
            let last = self.side_at(switch, var, to, cutting.region)?;
            let (Some(first), Some(last)) = (first.or(last), last.or(first)) else {
                return Err(Obstacle::Rough);
            };
            if first == last {
                return self.smooth_integral(
                    cutting,
                    from,
                    to,
                    facts.with(switch, Side::of(first)),
                );
            }
            let zero = self.zero_near(var, switch, &span)?;
            let before =
                self.smooth_integral(cutting, from, zero, facts.with(switch, Side::of(first)))?;
            let after =
                self.smooth_integral(cutting, zero, to, facts.with(switch, Side::of(last)))?;
            return Ok(self.graph.add(before, after));
        }
        let middle = span.midpoint();
        let between = start.lt(&middle) && middle.lt(&end) || end.lt(&middle) && middle.lt(&start);
        let resolved = span.log2_width() > 4.0 - f64::from(self.precision());
        let middle = middle.to_rational().filter(|_| between && resolved).ok_or(Obstacle::Rough)?;
        let middle = self.graph.constant(middle);
        let before = self.smooth_integral(cutting, from, middle, facts.clone())?;
        let after = self.smooth_integral(cutting, middle, to, facts)?;
        Ok(self.graph.add(before, after))
    }

    pub(super) fn is_monotone(&mut self, var: Var, body: Id, span: &Interval) -> bool {
        self.slope_on(var, body, span).is_some_and(|slope| !slope.contains_zero())
    }

    pub(super) fn slope_on(&mut self, var: Var, body: Id, span: &Interval) -> Option<Interval> {
        if self.graph.has(body, Traits::NOISE | Traits::HULL) {
            return None;
        }
        let slope = self.graph.slope(body, var);
        let guarded = self.graph.guard(body, slope);
        self.evaluate_on(guarded, var, span).existing()
    }

    /// Whether `switch` is positive where `var` is `at`; `None` if it is 0 there by its very form.
    pub(super) fn side_at(
        &mut self,
        switch: Id,
        var: Var,
        at: Id,
        region: &Region,
    ) -> Result<Option<bool>, Obstacle> {
        let there = self.graph.substitute(switch, var, at);
        if there == Id::ZERO {
            return Ok(None);
        }
        match self.side(there, region)? {
            Side::Tie(_) => Err(Obstacle::Rough),
            side => Ok(Some(matches!(side, Side::Above))),
        }
    }

    /// A node for the zero that the smooth `body` is known to have in `span`.
    pub(super) fn zero_near(&mut self, var: Var, body: Id, span: &Interval) -> Smoothed {
        let slope = self.graph.slope(body, var);
        if !self.graph.depends(slope, var) && !self.graph.has(body, Traits::PARTIAL) {
            let offset = self.graph.substitute(body, var, Id::ZERO);
            let quotient = self.graph.div(offset, slope, Origin::DERIVED);
            return Ok(self.graph.neg(quotient));
        }
        // Monotone on a wider bracket, it has no other zero there, and this one is inside.
        let mut bracket = self.padded(span);
        if !self.is_monotone(var, body, &bracket) {
            bracket = span.clone();
            if !self.is_monotone(var, body, &bracket) {
                return Err(Obstacle::Rough);
            }
        }
        let [from, to] = self.exact_ends(&bracket)?;
        let fraction = self.graph.var(var);
        let place = self.graph.interpolate(from, to, fraction);
        let body = self.graph.substitute(body, var, place);
        let zero = self.graph.make(Node::Zero {
            sought: Sought::Root,
            simple: true,
            var,
            body,
            origin: Origin::DERIVED,
        });
        Ok(self.graph.interpolate(from, to, zero))
    }

    pub(super) fn exact_ends(&mut self, span: &Interval) -> Result<[Id; 2], Obstacle> {
        let (lo, hi) =
            span.lower().to_rational().zip(span.upper().to_rational()).ok_or(Obstacle::Rough)?;
        Ok([self.graph.constant(lo), self.graph.constant(hi)])
    }
}
