//! A solution that crosses switches in its state, as a chain of smooth ones.
//!
//! Each starts where a switch along the one before has its first zero. If the switch passes through
//! 0 with a slope, the same way on both sides, then the crossing is the only way on, and by the
//! implicit function theorem the chain holds for nearby parameters too. Its derivatives have the
//! jumps' terms, by the rule for a moving start.

use crate::graph::{Id, Node, Seam, System, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Obstacle, Solver};
use crate::solve::local;

/// The most spans that are tried in search of one zero, and the most times in a row that one is halved.
const SPANS: usize = 1 << 12;
const HALVINGS: u32 = 24;

/// A switch, and whether it is positive.
pub(super) type Sign = (Id, bool);

/// A system in which the switches that move keep the signs that they have at its start.
pub(super) struct Mode {
    pub(super) system: System,
    signs: Vec<Sign>,
    /// The switch that is 0 at the start, and the sign that it takes from there.
    entered: Option<Sign>,
}

impl Mode {
    /// The mode at the start of `system`, if each switch but the one `entered` has a sign there.
    pub(super) fn new(
        solver: &mut Solver,
        system: System,
        moving: Vars,
        entered: Option<Sign>,
    ) -> Option<Self> {
        let values = system
            .initial
            .iter()
            .chain([&system.start])
            .map(|&id| solver.evaluate(id).proved_range());
        let mut initial: Vec<_> = values.collect::<Option<_>>()?;
        let (start, time, moving) = (initial.pop()?, system.time, moving.without(system.time));
        let mut mode = Self { system, signs: Vec::new(), entered };
        // From the outside in, so that no switch of a piece that is not taken counts. But a switch
        // has a sign only once those in it have.
        while let Some(mut next) =
            solver.graph.moving_switches(&mode.system.rates, time, moving).pop()
        {
            while let Some(inner) = solver.graph.moving_switches(&[next.1], time, moving).pop() {
                next = inner;
            }
            let (Seam::Kink | Seam::Jump, switch) = next else { return None };
            let is_positive =
                solver.at_state(time, &start, &initial, |it| mode.sign(it, switch))?;
            let chosen = solver.graph.system_where(&mode.system, switch, is_positive);
            mode.system = chosen.filter(|chosen| *chosen != mode.system)?;
        }
        Some(mode)
    }

    /// Whether the switch is positive just after the bound time and state.
    fn sign(&mut self, solver: &mut Solver, switch: Id) -> Option<bool> {
        // A switch and its negative are crossed together, and so must be one.
        let opposite = match solver.graph.node(switch) {
            Node::Neg(a) => Some(a),
            Node::Sub(a, b) if a > b => Some(solver.graph.sub(b, a)),
            _ => None,
        };
        let switch = opposite.unwrap_or(switch);
        let is_positive = match self.entered {
            Some((own, is_positive)) if own == switch => is_positive,
            _ => solver
                .evaluate(switch)
                .proved_range()
                .filter(|it| !it.contains_zero())?
                .is_positive(),
        };
        if !self.signs.contains(&(switch, is_positive)) {
            self.signs.push((switch, is_positive));
        }
        Some(is_positive != opposite.is_some())
    }

    /// How long after the start the first switch changes sign, and to which, if that may be before
    /// `horizon` has elapsed. When `var` has elapsed, the time is `time`.
    pub(super) fn exit(
        &self,
        solver: &mut Solver,
        var: Var,
        time: Id,
        horizon: &Interval,
    ) -> Result<Option<(Id, Sign)>, Obstacle> {
        let system = solver.graph.add_system(self.system.clone());
        let mut first: Option<(Interval, (Id, Sign))> = None;
        for &(switch, is_positive) in &self.signs {
            let height = if is_positive { switch } else { solver.graph.neg(switch) };
            let height = solver.graph.along(system, height, time);
            let horizon = first.as_ref().map_or(horizon, |(range, _)| range).upper();
            let starts_at_zero = self.entered.is_some_and(|(own, _)| own == switch);
            let Some(bracket) = first_zero(solver, var, height, &horizon, starts_at_zero)? else {
                continue;
            };
            let elapsed = local::zero_near(solver, var, height, &bracket)?;
            let range = solver.evaluate(elapsed).proved_range().ok_or(Obstacle::Rough)?;
            match &first {
                Some((earlier, _)) if earlier.lt(&range) => {}
                Some((later, _)) if !range.lt(later) => return Err(Obstacle::Rough),
                _ => first = Some((range, (elapsed, (switch, !is_positive)))),
            }
        }
        Ok(first.map(|(_, exit)| exit))
    }
}

/// A span on which `height` falls through its first zero after 0, or none if it stays positive up to
/// the point `horizon`. At 0 it is positive, unless it `starts_at_zero`.
fn first_zero(
    solver: &mut Solver,
    var: Var,
    height: Id,
    horizon: &Interval,
    starts_at_zero: bool,
) -> Result<Option<Interval>, Obstacle> {
    // It is positive on (0, `clear`], and falls from there to `at`.
    let (mut clear, mut at) = (solver.int(0), solver.int(0));
    let (mut stride, mut halvings) = (horizon.scale2(-3), 0);
    for _ in 0..SPANS {
        if horizon.le(&clear) {
            return Ok(None);
        } else if halvings > HALVINGS || solver.graph.stopped().is_some() {
            break;
        }
        let (end, is_falling) = ((&at + &stride).upper(), clear.lt(&at));
        let end = if is_falling { end } else { end.min(horizon) };
        let (span, is_on_zero) = (at.hull(&end), starts_at_zero && at.is_zero());
        let on = |solver: &mut Solver, span: &Interval| {
            let value = solver.evaluate_on(height, var, span);
            value.status.is_proved().then_some(value.range)
        };
        let range = on(solver, &span);
        let is_positive = range.as_ref().is_some_and(Interval::is_positive);
        let slope = range
            .filter(|_| !is_positive)
            .and_then(|_| local::slope_on(solver, var, height, &span));
        match slope {
            _ if is_positive => clear = end.clone(),
            Some(slope) if slope.is_positive() && !is_falling => clear = end.clone(),
            Some(slope) if slope.is_negative() && !is_on_zero => match on(solver, &end) {
                Some(last) if last.is_negative() => return Ok(Some(clear.hull(&end))),
                Some(last) if last.is_positive() => clear = end.clone(),
                _ => {}
            },
            _ => {
                (stride, halvings) = (stride.scale2(-1), halvings + 1);
                continue;
            }
        }
        (at, stride, halvings) = (end, stride.scale2(1), halvings.saturating_sub(1));
    }
    Err(Obstacle::Rough)
}
