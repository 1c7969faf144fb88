//! Double integrals across a curve that turns and has no formula.
//!
//! Where the curve runs along the inner variable, the inner integral has a singularity in the outer
//! one. So the rectangle is cut into boxes, each integrated first in a direction that crosses the
//! curve. Fubini's theorem allows either order, since the integrand is bounded.

use crate::graph::{Id, Node, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Facts, OFF_CENTRE, Obstacle, Region, Solver, point_in};
use crate::solve::integral::inversion::Inversion;
use crate::solve::local::{self, Quadratic};

/// The most cuts of one rectangle. No number is enough where the curve crosses itself.
const CUTS: u32 = 256;

/// One side of a box.
#[derive(Clone)]
struct Edge {
    var: Var,
    limits: [Id; 2],
    span: Interval,
}

struct Boxes<'a> {
    solver: &'a mut Solver,
    body: Id,
    switch: Id,
    cuts: u32,
}

/// A sum of integrals that equals the integral `id`, if that is of this kind.
pub(in crate::solve) fn reordered(solver: &mut Solver, id: Id) -> Option<Id> {
    reordered_unless(solver, id, |inversion, switch| {
        !matches!(inversion.zero(switch), Err(Obstacle::Rough))
    })
}

/// The same, for a derivative. Only the turns of conics have a form that Leibniz's rule can take.
pub(super) fn reordered_for_slope(solver: &mut Solver, id: Id) -> Option<Id> {
    reordered_unless(solver, id, |it, switch| {
        Quadratic::of(&mut it.solver.graph, switch, it.var).is_some()
    })
}

fn reordered_unless(
    solver: &mut Solver,
    id: Id,
    has_formula: fn(&mut Inversion, Id) -> bool,
) -> Option<Id> {
    let Node::Integral { var: x, from: left, to: right, body: inner } = solver.graph.node(id)
    else {
        return None;
    };
    let Node::Integral { var: y, from: bottom, to: top, body } = solver.graph.node(inner) else {
        return None;
    };
    let graph = &solver.graph;
    let plane = Vars::of(x) | Vars::of(y);
    let is_rectangle = [left, right, bottom, top]
        .iter()
        .all(|&limit| !graph.free(limit).meets(plane) && !graph.has(limit, Traits::JUMP));
    let is_piecewise =
        graph.has(body, Traits::PIECEWISE) && !graph.has(body, Traits::SPIKE | Traits::HEAVY);
    if !is_rectangle || !is_piecewise || !solver.tolerance().is_finite() {
        return None;
    }
    let edges = [edge(solver, x, [left, right])?, edge(solver, y, [bottom, top])?];
    let (switch, is_explicit_in_x) = on_box(solver, &edges, |solver| {
        let mut region = Region { integrated: plane, ..Region::new(plane, Facts::default(), true) };
        let Err(Obstacle::Switch(switch)) = local::smooth(solver, body, &mut region) else {
            return None;
        };
        let has_formula = |solver: &mut Solver, var| {
            has_formula(&mut Inversion { solver, var, region: &region }, switch)
        };
        let is_curved = solver.graph.depends(switch, x) && solver.graph.depends(switch, y);
        let height = (is_curved && !has_formula(solver, y)).then(|| solver.evaluate(body))?;
        let is_bounded = height.status.is_proved() && height.range.is_bounded();
        is_bounded.then(|| (switch, has_formula(solver, x)))
    })?;
    let mut boxes = Boxes { solver, body, switch, cuts: 0 };
    match boxes.rises(&edges) {
        [_, Some(_)] => None,
        _ if is_explicit_in_x => Some(boxes.iterated([&edges[1], &edges[0]])),
        _ => boxes.integral(edges).filter(|&sum| sum != id),
    }
}

fn edge(solver: &mut Solver, var: Var, limits: [Id; 2]) -> Option<Edge> {
    let [from, to] = limits.map(|limit| solver.evaluate(limit).proved_range());
    let (from, to) = from.zip(to)?;
    let span = from.hull(&to);
    let is_thin = from.log2_width().max(to.log2_width()) < span.log2_width() - 30.0;
    (from.lt(&to) && span.is_bounded() && is_thin).then_some(Edge { var, limits, span })
}

fn on_box<T>(solver: &mut Solver, [x, y]: &[Edge; 2], work: impl FnOnce(&mut Solver) -> T) -> T {
    solver.with_binding(x.var, x.span.clone(), |solver| {
        solver.with_binding(y.var, y.span.clone(), work)
    })
}

impl Boxes<'_> {
    /// log₂ of the least change of the switch along each edge, where it is monotone.
    fn rises(&mut self, edges: &[Edge; 2]) -> [Option<f64>; 2] {
        let slopes =
            edges.each_ref().map(|edge| (self.solver.graph.slope(self.switch, edge.var), edge));
        on_box(self.solver, edges, |solver| {
            slopes.map(|(slope, edge)| {
                let slope =
                    solver.evaluate(slope).proved_range().filter(|it| !it.contains_zero())?;
                Some(slope.log2_mignitude() + edge.span.log2_width())
            })
        })
    }

    fn integral(&mut self, edges: [Edge; 2]) -> Option<Id> {
        let height = on_box(self.solver, &edges, |solver| solver.evaluate(self.switch));
        let order = match self.rises(&edges) {
            [None, None] if height.range.contains_zero() => return self.by_halves(edges),
            [along_x, along_y] if along_x > along_y => [&edges[1], &edges[0]],
            _ => edges.each_ref(),
        };
        Some(self.iterated(order))
    }

    fn iterated(&mut self, [outer, inner]: [&Edge; 2]) -> Id {
        let graph = &mut self.solver.graph;
        let line = graph.integral(inner.var, inner.limits[0], inner.limits[1], self.body);
        graph.integral(outer.var, outer.limits[0], outer.limits[1], line)
    }

    fn by_halves(&mut self, edges: [Edge; 2]) -> Option<Id> {
        let longer = usize::from(edges[0].span.log2_width() < edges[1].span.log2_width());
        let Edge { var, limits: [from, to], span } = edges[longer].clone();
        self.cuts += 1;
        let middle = point_in(&span, OFF_CENTRE).to_rational().filter(|_| self.cuts <= CUTS)?;
        let middle = self.solver.graph.constant(middle);
        [[from, middle], [middle, to]].into_iter().try_fold(Id::ZERO, |sum, limits| {
            let mut half = edges.clone();
            half[longer] = edge(self.solver, var, limits)?;
            let part = self.integral(half)?;
            Some(self.solver.graph.add(sum, part))
        })
    }
}
