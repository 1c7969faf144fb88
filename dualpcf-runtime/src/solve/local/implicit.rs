//! The smooth form of a root or a fixed point.

use super::smooth::{exact_ends, side, smooth};
use super::zeros::{is_monotone, side_at, zero_near};
use crate::error::Premise;
use crate::graph::{Id, Node, Sought, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver, Status, tightened};

/// The equation `body` = `level`, with a range `near` that holds the solution that is meant.
struct Equation<'a> {
    var: Var,
    body: Id,
    level: Id,
    near: Interval,
    region: &'a Region,
}

pub(in crate::solve) fn smooth_zero(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let Node::Zero { sought, var, body, origin, .. } = solver.graph.node(id) else {
        return Err(Obstacle::Rough);
    };
    let level = if sought == Sought::Root { Id::ZERO } else { solver.graph.var(var) };
    let around = |solver: &Solver, zero: Option<Interval>| {
        let near = solver.padded(&zero.filter(Interval::is_bounded).ok_or(Obstacle::Rough)?);
        Ok(Equation { var, body, level, near, region })
    };
    let simple = solver.graph.make(Node::Zero { sought, simple: true, var, body, origin });
    let zero = solver.evaluate(simple).proved_range();
    if zero.is_none() && sought == Sought::Root && region.integrand {
        // The range holds the root if there is one, provided that nothing else is assumed.
        let root = solver.evaluate(id);
        let holds = root.status.is_proved() || root.status == Status::Assumed(Premise::IsZero, id);
        return around(solver, holds.then_some(root.range))?.up_to_an_end(solver);
    }
    let equation = around(solver, zero)?;
    match equation.piece(solver, Facts::default()) {
        Ok(piece) if piece == body => Ok(simple),
        Ok(piece) => equation.solution(solver, piece),
        Err(Obstacle::Switch(switch)) if region.integrand => equation.across_a_kink(solver, switch),
        Err(_) => Err(Obstacle::Rough),
    }
}

impl Equation<'_> {
    /// The smooth form of the body near the solution, where these signs hold.
    fn piece(&self, solver: &mut Solver, facts: Facts) -> Smoothed {
        let mut inside = Region::new(self.region.moving | Vars::of(self.var), facts, false);
        solver.with_binding(self.var, self.near.clone(), |it| smooth(it, self.body, &mut inside))
    }

    fn solution(&self, solver: &mut Solver, piece: Id) -> Smoothed {
        let residual = solver.graph.sub(piece, self.level);
        zero_near(solver, self.var, residual, &self.near)
    }

    /// A root that may reach an end of [0, 1]. A monotone function whose signs differ at the ends
    /// of a bracket has one zero in it.
    fn up_to_an_end(&self, solver: &mut Solver) -> Smoothed {
        let piece = self.piece(solver, Facts::default()).ok();
        let piece = piece.filter(|&piece| is_monotone(solver, self.var, piece, &self.near));
        let (piece, bracket) =
            (piece.ok_or(Obstacle::Rough)?, tightened(&self.near, &solver.unit()));
        let [first, last] = exact_ends(solver, &bracket)?
            .map(|end| side_at(solver, piece, self.var, end, self.region));
        if first? == last? { Err(Obstacle::Rough) } else { self.solution(solver, piece) }
    }

    /// Let a be the one solution in `near` for the piece that holds where the switch is 0 or more.
    /// If the switch is positive at a, that is the one solution of the whole equation. If it is negative there, the
    /// true solution is not a, and so is on the other piece.
    fn across_a_kink(&self, solver: &mut Solver, switch: Id) -> Smoothed {
        let on = |solver: &mut Solver, side| {
            let piece = self.piece(solver, Facts::default().with(switch, side));
            self.solution(solver, piece.map_err(|_| Obstacle::Rough)?)
        };
        let above = on(solver, Side::Above)?;
        let (value, residual) = (solver.evaluate(above), solver.graph.sub(self.body, self.level));
        let is_unique = is_monotone(solver, self.var, residual, &self.near);
        if !is_unique || !value.status.is_proved() || !self.near.contains(&value.range) {
            return Err(Obstacle::Rough);
        }
        let there = solver.graph.substitute(switch, self.var, above);
        match side(solver, there, self.region)? {
            Side::Above => Ok(above),
            Side::Below => on(solver, Side::Below),
            Side::Tie(_) => Err(Obstacle::Rough),
        }
    }
}
