//! A solution whose rates switch at a time that moves, as one that starts again there. Its
//! derivatives then have the jump's term, by the rule for a moving start.

use crate::graph::{Event, Id, Node, System, Traits};
use crate::solve::evaluator::{Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local::{self};

impl Solver {
    /// The smooth form of a solution. Where its rates stay piecewise, its series says whether it
    /// is smooth.
    pub(in crate::solve) fn smooth_solution(
        &mut self,
        index: u32,
        state: u32,
        time: Id,
        region: &mut Region,
    ) -> Smoothed {
        let (system, time) = (self.graph.system(index), local::smooth(self, time, region)?);
        if self.graph.system_has(index, Traits::HULL) {
            return Err(Obstacle::Rough);
        }
        let Some(event) = self.graph.moving_event(&system, region.moving) else {
            return Ok(self.graph.make(Node::Solution { system: index, state, time }));
        };
        // Slopes on either side of a moving jump do not join up.
        if system.rates.iter().any(|&rate| self.graph.has(rate, Traits::SPIKE)) {
            return Err(Obstacle::Rough);
        }
        let system = self.past_event(&system, event, time, region)?;
        let system = self.graph.add_system(system);
        let solution = self.graph.make(Node::Solution { system, state, time });
        local::smooth(self, solution, region)
    }

    /// A system without the event, whose solution at `time` is the same.
    fn past_event(
        &mut self,
        system: &System,
        event: Event,
        time: Id,
        region: &mut Region,
    ) -> Result<System, Obstacle> {
        let rises = self.order(Id::ZERO, event.slope, region)?.ok_or(Obstacle::Rough)?;
        let turn = local::smooth(self, event.time, region)?;
        let (first, second) =
            (self.order(system.start, turn, region)?, self.order(turn, time, region)?);
        let mut on_side = |later: bool| {
            let rates = self.graph.rates_where(system, event.switch, later == rises);
            rates.map(|rates| System { rates, ..system.clone() }).ok_or(Obstacle::Rough)
        };
        match (first, second) {
            (Some(forwards), Some(second)) if forwards == second => {
                let (before, after) = (on_side(!forwards)?, on_side(forwards)?);
                let before = self.graph.add_system(before);
                let reached = (0..after.rates.len() as u32).map(|state| {
                    let value =
                        self.graph.make(Node::Solution { system: before, state, time: turn });
                    local::smooth(self, value, region)
                });
                Ok(System { start: turn, initial: reached.collect::<Result<_, _>>()?, ..after })
            }
            (Some(is_ahead), _) => on_side(!is_ahead),
            (None, second) => on_side(second.unwrap_or(true)),
        }
    }

    /// Whether `a` is less than `b` on the region; `None` if they are the same by their very form.
    fn order(&mut self, a: Id, b: Id, region: &mut Region) -> Result<Option<bool>, Obstacle> {
        let (a, b) = (local::smooth(self, a, region)?, local::smooth(self, b, region)?);
        if self.graph.has(a, Traits::JUMP) || self.graph.has(b, Traits::JUMP) {
            return Err(Obstacle::Rough);
        } else if a == b {
            return Ok(None);
        }
        let difference = self.graph.sub(b, a);
        match local::side(self, difference, region) {
            Ok(Side::Tie(_)) => Err(Obstacle::Rough),
            Ok(side) => Ok(Some(matches!(side, Side::Above))),
            Err(_) if !self.graph.free(difference).meets(region.moving) => Err(Obstacle::Rough),
            Err(obstacle) => Err(obstacle),
        }
    }
}
