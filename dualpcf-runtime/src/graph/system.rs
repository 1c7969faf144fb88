//! Initial value problems.

use super::{Id, Var};

/// The problem z′ = `rates`, z(`start`) = `initial`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct System {
    /// In `rates`, this variable is the time and [`Node::State`] of it is the state.
    pub(crate) time: Var,
    pub(crate) start: Id,
    pub(crate) initial: Vec<Id>,
    pub(crate) rates: Vec<Id>,
}

impl System {
    /// How many states the two have in common, if one begins with all of the other.
    pub(super) fn shared_states(&self, other: &Self) -> Option<usize> {
        let count = self.rates.len().min(other.rates.len());
        let agree = (self.time, self.start) == (other.time, other.start)
            && self.initial[..count] == other.initial[..count]
            && self.rates[..count] == other.rates[..count];
        agree.then_some(count)
    }

    /// Visits the operands, each with the variable that the system binds over it.
    pub(super) fn operands(&self, mut visit: impl FnMut(Id, Option<Var>)) {
        self.visit_operands(&mut visit);
    }

    /// One copy of the code serves every kind of visit.
    #[inline(never)]
    fn visit_operands(&self, visit: &mut dyn FnMut(Id, Option<Var>)) {
        visit(self.start, None);
        self.initial.iter().for_each(|&value| visit(value, None));
        self.rates.iter().for_each(|&rate| visit(rate, Some(self.time)));
    }
}
