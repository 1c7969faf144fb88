//! What one reduction may use. It is counted, not timed, so a refusal is the same everywhere.

use crate::error::{Error, ErrorKind};
use crate::limits::at_cost as limits;
use std::cell::Cell;

/// A limit, by its size and what it counts.
pub(super) type Limit = (u64, &'static str);

pub(super) const BITS: Limit = (limits::BITS, "bits in an exact number");
pub(super) const DERIVATIVES: Limit = (limits::DERIVATIVES, "nested derivatives");
const STEPS: Limit = (limits::STEPS, "steps");
const DEPTH: Limit = (limits::DEPTH, "nested reductions");
const MEMORY: Limit = (limits::MEMORY, "bytes of memory");

/// Passing a limit is latched, so that arithmetic need not fail: the next [`check`](Self::check)
/// does.
#[derive(Default)]
pub(super) struct Budget {
    steps: Cell<u64>,
    depth: Cell<u64>,
    memory: Cell<u64>,
    passed: Cell<Option<Limit>>,
    cost_readings: Cell<u64>,
}

impl Budget {
    pub(super) fn check(&self) -> Result<(), Error> {
        self.passed.get().map_or(Ok(()), |(size, unit)| {
            let message = format!("`at_cost` would pass its limit of {size} {unit}");
            Err(Error::new(ErrorKind::Limit, message))
        })
    }

    /// Whether `amount` is within `limit`, and no other limit has been passed.
    pub(super) fn allows(&self, amount: u64, limit: Limit) -> bool {
        if amount > limit.0 && self.passed.get().is_none() {
            self.passed.set(Some(limit));
        }
        self.passed.get().is_none()
    }

    fn add(&self, counter: &Cell<u64>, amount: u64, limit: Limit) {
        counter.set(counter.get().saturating_add(amount));
        self.allows(counter.get(), limit);
    }

    pub(super) fn spend(&self, steps: u64) {
        self.add(&self.steps, steps, STEPS);
    }

    /// Pays for one operation on a number of this size.
    pub(super) fn spend_on_bits(&self, bits: u64) {
        let words = bits / 64;
        self.spend(2 + words * words.isqrt());
    }

    /// Pays ahead for the 2^`cost` cells of [0, 1], so that a hopeless cost is refused at once.
    pub(super) fn cells(&self, cost: u32) -> Result<u32, Error> {
        self.read_cost();
        self.spend(8 << cost.min(32));
        self.check().map(|()| 1 << cost)
    }

    pub(super) fn hold(&self, bytes: u64) {
        self.add(&self.memory, bytes, MEMORY);
    }

    pub(super) fn release(&self, bytes: u64) {
        self.memory.set(self.memory.get() - bytes);
    }

    /// Runs one reduction inside another.
    pub(super) fn nested<T>(&self, reduce: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        self.spend(1);
        self.add(&self.depth, 1, DEPTH);
        let result = self.check().and_then(|()| with_stack(reduce));
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// Notes that a rule has looked at the cost.
    pub(super) fn read_cost(&self) {
        self.cost_readings.set(self.cost_readings.get() + 1);
    }

    /// A reduction that leaves this unchanged has the same result at every cost.
    pub(super) fn cost_readings(&self) -> u64 {
        self.cost_readings.get()
    }
}

/// Runs `work` with enough stack for GMP's temporaries and for the walk over a jet or the cells.
pub(super) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 16 << 20, work)
}
