//! An integral over [0, 1] that became a state, at the start of its stretch.
//!
//! (x − a)·∫₀¹ f(a + t·(x − a)) dt is ∫ₐˣ f if x ≠ a. At x = a the second is empty, but the first
//! needs f(a). In a rate that one time does not count. In a result it does.

use crate::graph::{Graph, Id, Node, Origin, System, Traits};

/// A state that stands for an integral over [0, 1].
pub(super) struct Stretched {
    pub(super) place: u32,
    /// The place of the state whose rate is f.
    pub(super) integrand: u32,
    /// x − a.
    pub(super) length: Id,
    /// Whether the program divides by the length, though f does not.
    pub(super) has_cancelled: bool,
}

impl Graph {
    /// `root`, as an assumption at the start unless the integrands that it rests on have a value there.
    pub(super) fn guard_stretched(&mut self, system: &System, all: &[Stretched], root: Id) -> Id {
        let (mut unseen, mut needed) = (Vec::from_iter(all), Vec::new());
        let integrand = |it: &&Stretched| system.rates[it.integrand as usize];
        let mut pending = vec![root];
        while !pending.is_empty() && !unseen.is_empty() {
            let (states, known) = (self.states_in(&pending, system.time), needed.len());
            needed.extend(unseen.extract_if(.., |it| states.contains(&(it.place as usize))));
            pending = needed[known..].iter().map(integrand).collect();
        }
        let partial = needed.iter().map(integrand).filter(|&id| self.has(id, Traits::PARTIAL));
        let partial: Vec<Id> = partial.collect();
        let defined = self.defined_at_start(system, &partial);
        let has_cancelled = needed.iter().any(|it| it.has_cancelled);
        if defined == Id::ZERO && !has_cancelled {
            return root;
        }
        let mut lengths: Vec<Id> = needed.iter().map(|it| it.length).collect();
        lengths.dedup();
        lengths.into_iter().fold(root, |root, length| {
            let reciprocal = self.div(Id::ONE, length, Origin::DERIVED);
            let (off_start, unproved) =
                (self.guard(reciprocal, Id::ZERO), self.make(Node::Unproved));
            let otherwise = self.make(Node::Meet(off_start, unproved));
            let check =
                if has_cancelled { otherwise } else { self.make(Node::Meet(defined, otherwise)) };
            self.guard(check, root)
        })
    }

    /// The length in a check that is made above, which passes wherever that length is not 0.
    pub(super) fn checked_length(&self, check: Id) -> Option<Id> {
        let Node::Meet(first, second) = self.node(check) else { return None };
        if let Node::Guard { check, value: Id::ZERO } = self.node(first)
            && let Node::Div(Id::ONE, length, Origin::DERIVED) = self.node(check)
            && self.node(second) == Node::Unproved
        {
            return Some(length);
        }
        self.checked_length(second)
    }
}
