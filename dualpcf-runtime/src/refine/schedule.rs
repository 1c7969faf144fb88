//! How much harder each round tries than the last, and when to give up.

use crate::error::Shortfall;
use crate::limits;
use crate::number::HARDWARE;
use crate::solve::{Effort, Hints, Status};
use crate::stage::Fuel;

/// Goals of up to this many bits are tried on hardware numbers first.
const HARDWARE_GOAL: f64 = 46.0;

/// Goals of more bits than this get a quick first round, to have something if time runs out.
const PREVIEWED_GOAL: f64 = 1000.0;

/// A tie stands once this many bits beyond the goal have not separated it.
const TIE_BITS: f64 = 256.0;

/// Operands that rounding has left wide are not taken for a tie below this precision.
const LOOSE_TIE_PRECISION: u32 = 1 << 16;

const FIRST_SPLITS: usize = 1 << 12;
const MOST_SPLITS: usize = 1 << 18;

/// What a round achieved.
pub(super) struct Round {
    /// log₂ of the width to aim for, and of the width reached.
    pub(super) target: f64,
    pub(super) width: f64,
    /// log₂ of the size of the value.
    pub(super) size: f64,
    /// Whether the enclosure narrowed to half its width, and whether by as much as the target.
    pub(super) halved: bool,
    pub(super) moved: bool,
    pub(super) status: Status,
    pub(super) hints: Hints,
    /// Whether the graph has binders, and whether it has anything that may be a set.
    pub(super) heavy: bool,
    pub(super) sets: bool,
    pub(super) operations: usize,
}

pub(super) struct Schedule {
    pub(super) effort: Effort,
    pub(super) fuel: Fuel,
    goal_bits: f64,
    rounds: u32,
    /// The depth and the steps of the last staging that was completed.
    completed: (u32, u64),
    /// Rounds in a row in which a deeper unfolding narrowed nothing.
    idle_unfoldings: u32,
}

/// The precision that holds `bits`, with room for rounding errors, in whole limbs.
fn precision_for(bits: f64) -> u32 {
    if bits <= HARDWARE_GOAL {
        HARDWARE
    } else {
        ((bits + 20.0).min(1e9) as u32).next_multiple_of(64)
    }
}

impl Schedule {
    pub(super) fn new(goal_bits: f64) -> Self {
        let bits = if goal_bits > PREVIEWED_GOAL { 20.0 } else { goal_bits };
        let effort =
            Effort { precision: precision_for(bits), tolerance: -bits - 1.0, splits: FIRST_SPLITS };
        Self {
            effort,
            fuel: Fuel { depth: 24, steps: 1 << 17 },
            goal_bits,
            rounds: 0,
            completed: (0, 0),
            idle_unfoldings: 0,
        }
    }

    /// Unfolds less, after a staging that took too many steps. If it cannot, it allows more steps.
    pub(super) fn retreat(&mut self) {
        let depth = self.completed.0 + (self.fuel.depth - self.completed.0) / 2;
        if depth > self.completed.0 {
            self.fuel.depth = depth;
        } else {
            self.fuel.steps = self.fuel.steps.saturating_mul(4);
        }
    }

    /// Unfolds further, after a staging of `steps` steps whose cuts mattered. The depth grows by
    /// as much as should multiply the work by a constant, be that linear or exponential in it.
    fn deepen(&mut self, steps: u64, round: &Round) {
        let (depth, (last_depth, last_steps)) = (self.fuel.depth, self.completed);
        let factor: f64 = if round.width.is_finite() { 3.0 } else { 8.0 };
        let growth = (steps.max(2) as f64 / last_steps.max(1) as f64).ln().max(1e-9);
        let is_polynomial = growth < 2.1 * (f64::from(depth) / f64::from(last_depth.max(1))).ln();
        let step = if is_polynomial || last_depth == 0 {
            f64::from(depth) * (factor - 1.0)
        } else {
            f64::from(depth - last_depth) * factor.ln() / growth
        };
        self.completed = (depth, steps);
        self.fuel.depth =
            depth.saturating_add((step as u32).clamp(1, 7 * depth)).min(limits::DEPTH);
        self.fuel.steps = self.fuel.steps.max(steps.saturating_mul(70));
    }

    /// Plans the next round, or says why there is no use in one. `steps` is the work of staging,
    /// if that cut a recursion short.
    pub(super) fn advance(&mut self, round: &Round, steps: Option<u64>) -> Result<(), Shortfall> {
        self.rounds += 1;
        let Effort { precision, tolerance, splits } = self.effort;
        let needed = precision_for(round.size.max(0.0).min(1e9) - round.target)
            .max(precision_for(self.goal_bits));
        let beyond = round.target - tolerance;
        if beyond < 0.0 && round.width < tolerance + 8.0 {
            // The round did what it was asked, but was asked too little.
            self.effort =
                Effort { precision: precision.max(needed), tolerance: round.target - 2.0, splits };
            return self.check(round);
        }
        if let Some(steps) = steps.filter(|_| round.hints.cut) {
            self.idle_unfoldings =
                if round.halved || !round.width.is_finite() { 0 } else { self.idle_unfoldings + 1 };
            if self.fuel.depth >= limits::DEPTH
                || self.idle_unfoldings > 4 && self.fuel.depth > 1 << 12
            {
                return Err(Shortfall::Recursion);
            }
            self.deepen(steps, round);
            let stuck = round.hints.loose_tie && round.width.is_infinite()
                || !round.halved && round.width.is_finite();
            let precision = if stuck && precision < 512 {
                precision_for(1.5 * f64::from(precision))
            } else {
                precision
            };
            let close = round.width < round.target + 12.0;
            let precision =
                if close { precision.max(precision_for(self.goal_bits + 16.0)) } else { precision };
            self.effort = Effort {
                precision: precision.max(needed),
                tolerance: tolerance.min(round.target - 1.0) - 3.0,
                splits,
            };
            return self.check(round);
        }
        if round.hints.out_of_splits && splits < MOST_SPLITS && (round.halved || self.rounds < 3) {
            self.effort = Effort {
                precision: precision.max(precision_for(self.goal_bits + 16.0)),
                tolerance,
                splits: 4 * splits,
            };
            return self.check(round);
        }
        let stalled = self.rounds > 1 && !round.halved;
        let is_rounding = round.status == Status::Sure && !round.sets && !round.heavy;
        let is_loose =
            round.hints.loose_tie && !round.sets && !round.heavy && precision < LOOSE_TIE_PRECISION;
        let is_plain_set =
            round.status == Status::Sure && round.sets && !round.moved && precision > HARDWARE;
        let is_settled = round.width <= round.target || stalled;
        let why = match round.status {
            Status::Doubtful(why) => why,
            _ if round.hints.out_of_splits => Shortfall::OutOfRange,
            _ => round.hints.cause.unwrap_or(if round.width.is_finite() || round.sets {
                Shortfall::Stalled
            } else {
                Shortfall::OutOfRange
            }),
        };
        if stalled && (is_plain_set && round.width.is_finite() || round.hints.out_of_splits)
            || is_settled && beyond >= TIE_BITS && !is_rounding && !is_loose
        {
            return Err(why);
        }
        // Errors scale with the tolerance and the rounding unit, so the deficit says how far to go.
        let deficit = (round.width - round.target).max(0.0);
        let gain = match () {
            () if is_settled && beyond < TIE_BITS => TIE_BITS - beyond,
            () if stalled || deficit > 1e9 => f64::from(precision),
            () if self.rounds == 1 && round.status != Status::Sure => deficit.min(32.0) + 4.0,
            () => deficit.min(f64::from(8 * precision.max(1 << 10))) + 4.0 * f64::from(self.rounds),
        };
        let bits = if precision == HARDWARE {
            (self.goal_bits + gain).max(64.0)
        } else {
            f64::from(precision) - 20.0 + gain
        };
        self.effort = Effort {
            precision: precision_for(bits).max(needed),
            tolerance: tolerance.min(round.target) - gain,
            splits,
        };
        self.check(round)
    }

    fn check(&self, round: &Round) -> Result<(), Shortfall> {
        let precision = self.effort.precision;
        let fits = precision <= limits::PRECISION
            && u64::from(precision) * round.operations as u64 <= limits::WORKING_BITS;
        if fits { Ok(()) } else { Err(Shortfall::OutOfRange) }
    }
}
