//! How much harder each round tries than the last, and when to give up.

use super::unfolding::Unfolding;
use crate::error::Shortfall;
use crate::limits;
use crate::number::HARDWARE;
use crate::solve::{Effort, Hints, Status};
use crate::stage::Staged;

/// Goals of up to this many bits are tried on hardware numbers first.
const HARDWARE_GOAL: f64 = 46.0;

/// Bits of precision beyond the goal, for rounding errors.
const GUARD_BITS: f64 = 20.0;

/// Goals of more bits than this get a quick first round, to have something if time runs out.
const PREVIEWED_GOAL: f64 = 1000.0;

/// The ratio between the bits of the rounds that lead up to a far greater goal.
const STRIDE: f64 = 8.0;

/// A tie stands once this many bits beyond the goal have not separated it.
const TIE_BITS: f64 = 256.0;

const FIRST_SPLITS: usize = 1 << 12;
const MOST_SPLITS: usize = 1 << 18;

/// What a round achieved. Widths and sizes are given by their log₂.
pub(super) struct Round {
    pub(super) target: f64,
    pub(super) width: f64,
    pub(super) size: f64,
    /// Whether the enclosure narrowed to half its width, and whether by as much as the target.
    pub(super) halved: bool,
    pub(super) moved: bool,
    pub(super) status: Status,
    pub(super) hints: Hints,
    pub(super) staged: Staged,
    /// Whether the graph has binders, whether extrema, and whether anything wide by nature.
    pub(super) heavy: bool,
    pub(super) searches: bool,
    pub(super) sets: bool,
    pub(super) operations: usize,
}

impl Round {
    pub(super) fn shortfall(&self) -> Shortfall {
        let overflowed = self.width.is_infinite() && !self.sets;
        match self.status {
            Status::Doubtful(why) => why,
            _ if self.hints.out_of_splits => Shortfall::OutOfRange,
            _ => self.hints.cause.unwrap_or(if overflowed {
                Shortfall::OutOfRange
            } else if self.sets || self.status != Status::Sure {
                Shortfall::Stalled
            } else {
                Shortfall::Overestimate
            }),
        }
    }

    /// Whether only rounding keeps the enclosure wide, so that enough precision must narrow it.
    fn lacks_precision(&self, precision: u32) -> bool {
        let is_loose = self.hints.loose_tie && precision < limits::LOOSE_TIE_PRECISION;
        !self.sets && !self.heavy && (self.status == Status::Sure || is_loose)
    }
}

#[derive(Clone)]
pub(super) struct Schedule {
    pub(super) effort: Effort,
    pub(super) unfolding: Unfolding,
    goal_bits: f64,
    rounds: u32,
    /// How many bits finer the present round is than the last.
    step: f64,
}

/// The precision for a result of `bits`, in whole limbs.
fn precision_for(bits: f64) -> u32 {
    if bits <= HARDWARE_GOAL {
        HARDWARE
    } else {
        ((bits + GUARD_BITS).min(1e9) as u32).next_multiple_of(64)
    }
}

/// Efforts that are quick, and then less so, for when a round has run out of time with nothing.
pub(super) fn coarse_efforts() -> impl Iterator<Item = Effort> {
    let glance = Effort { precision: HARDWARE, tolerance: f64::INFINITY, splits: 1 };
    let finer = move |step: i32| Effort {
        tolerance: -4.0 * f64::from(step),
        splits: 2_usize << step,
        ..glance
    };
    std::iter::once(glance).chain((0..10).map(finer))
}

impl Schedule {
    pub(super) fn new(goal_bits: f64) -> Self {
        let bits = if goal_bits > PREVIEWED_GOAL { 20.0 } else { goal_bits };
        let effort =
            Effort { precision: precision_for(bits), tolerance: -bits - 1.0, splits: FIRST_SPLITS };
        Self { effort, unfolding: Unfolding::new(), goal_bits, rounds: 0, step: 0.0 }
    }

    /// Starts on another goal, from the depth of unfolding that has been reached.
    pub(super) fn restart(&mut self, goal_bits: f64) {
        *self = Self { unfolding: self.unfolding.clone(), ..Self::new(goal_bits) };
    }

    /// A plan that does all that either does.
    pub(super) fn join(self, other: Self) -> Self {
        let effort = Effort {
            precision: self.effort.precision.max(other.effort.precision),
            tolerance: self.effort.tolerance.min(other.effort.tolerance),
            splits: self.effort.splits.max(other.effort.splits),
        };
        let step = self.step.max(other.step);
        let is_deeper = self.unfolding.fuel.depth >= other.unfolding.fuel.depth;
        Self { effort, step, ..if is_deeper { self } else { other } }
    }

    /// Plans the next round, or says why there is no use in one.
    pub(super) fn advance(&mut self, round: &Round) -> Result<(), Shortfall> {
        self.rounds += 1;
        let (tolerance, mut spared) = (self.effort.tolerance, 0.0);
        if tolerance > round.target && round.width < tolerance + 8.0 {
            // The round did what it was asked, but was asked too little.
            spared = self.spared(tolerance - round.target);
            self.effort.tolerance = round.target - 2.0 + spared;
        } else if round.staged.imprecise && round.hints.cut {
            self.add_precision(self.effort.precision.into());
        } else if round.staged.cut && round.hints.cut && round.width > round.target - TIE_BITS {
            self.deepen(round)?;
        } else if round.hints.out_of_splits
            && self.effort.splits < MOST_SPLITS
            && (round.halved || self.rounds < 3)
        {
            self.effort.splits *= 4;
        } else {
            let gain = self.gain(round)?;
            self.add_precision(gain);
            self.effort.tolerance = tolerance.min(round.target) - gain;
        }
        let bits = (round.size.clamp(0.0, 1e9) - round.target).max(self.goal_bits);
        let needed = precision_for(bits - spared);
        let precision = self.effort.precision.max(needed);
        (self.effort.precision, self.step) = (precision, tolerance - self.effort.tolerance);
        let fits = precision <= limits::PRECISION
            && u64::from(precision) * round.operations as u64 <= limits::WORKING_BITS;
        if fits { Ok(()) } else { Err(Shortfall::OutOfRange) }
    }

    /// Unfolds further, and tries harder too where the cuts may not be all that is in the way.
    fn deepen(&mut self, round: &Round) -> Result<(), Shortfall> {
        let (deficit, rounding) = (round.width - round.target, -f64::from(self.effort.precision));
        self.unfolding.deepen(round.staged, deficit, round.halved)?;
        self.effort.tolerance = self.effort.tolerance.min(round.target - 4.0);
        if !round.width.is_finite() {
            return Ok(());
        } else if !round.halved || deficit < 8.0 {
            self.effort.tolerance -= 3.0;
        }
        let lacks_slopes = round.searches && round.staged.cut_varies;
        if lacks_slopes && deficit > 0.0 && round.width < rounding / 2.0 + 12.0 {
            // Without slopes a maximiser is found only to the square root of the rounding unit.
            self.add_precision((rounding - 2.0 * round.target + GUARD_BITS).max(0.0));
        } else if !round.halved || deficit < 8.0 && round.width < rounding + GUARD_BITS + 16.0 {
            self.add_precision(32.0);
        }
        Ok(())
    }

    /// How many bits more than the target a round may gain, and yet have left less to gain.
    pub(super) fn slack(&self) -> f64 {
        self.step.min(32.0) / 4.0
    }

    /// Whether the round now planned is the last, and only there to test the ties of `round`.
    pub(super) fn only_tests_ties(&self, round: &Round) -> bool {
        let is_last = self.untried(round) <= 0.0;
        is_last && round.heavy && round.status == Status::Tied && !round.moved && !round.hints.cut
    }

    /// By how many bits the next round stops short of the goal, when the last did by `gap`. A long
    /// way is gone in strides, each far cheaper than the next, to have more if time runs out.
    fn spared(&self, gap: f64) -> f64 {
        let strides =
            std::iter::successors(Some(self.goal_bits / STRIDE), |bits| Some(bits / STRIDE));
        let gaps =
            strides.take_while(|&bits| bits > PREVIEWED_GOAL).map(|bits| self.goal_bits - bits);
        gaps.filter(|&next| next < gap - 8.0).fold(0.0, f64::max)
    }

    /// How many bits are left to try before a tie stands.
    fn untried(&self, round: &Round) -> f64 {
        (TIE_BITS - (round.target - self.effort.tolerance)).round()
    }

    fn add_precision(&mut self, bits: f64) {
        let held = if self.effort.precision == HARDWARE {
            HARDWARE_GOAL
        } else {
            f64::from(self.effort.precision) - GUARD_BITS
        };
        self.effort.precision = precision_for(held + bits);
    }

    /// How many bits of both precision and tolerance to add.
    fn gain(&self, round: &Round) -> Result<f64, Shortfall> {
        let precision = self.effort.precision;
        let untried = self.untried(round);
        let deficit = round.width - round.target;
        if deficit > 0.0 && (self.rounds == 1 || round.halved) {
            // Errors scale with the tolerance and the rounding unit, so the deficit says how far
            // to go. But where there is a tie, it may be the width of a set.
            let most = match () {
                () if deficit.is_infinite() => precision,
                () if self.rounds == 1 && (round.sets || round.status != Status::Sure) => 32,
                () => 8 * precision.max(1 << 10),
            };
            return Ok(deficit.min(most.into()) + 4.0 * f64::from(self.rounds));
        }
        let has_no_tie =
            round.status == Status::Sure && round.sets && round.width.is_finite() && !round.moved;
        if has_no_tie || round.hints.out_of_splits {
            Err(round.shortfall())
        } else if untried > 0.0 {
            Ok(untried)
        } else if deficit > 0.0 && round.lacks_precision(precision) {
            Ok(precision.into())
        } else {
            Err(round.shortfall())
        }
    }
}
