//! Sums and products that are too long to write out. Their function is staged once, at a variable
//! index, and the solver runs through the terms in constant memory.
//!
//! Integrals, searches, equations and functional derivatives need to see each term, so a series
//! that moves with any of them is written out however long it is.

use super::Range;
use super::series::Series;
use crate::graph::{Id, Node, Traits, Vars};

use crate::stage::{Stager, Staging, Stop};
use crate::term::Op;
use std::ops;

/// A series is written out if that takes no more steps than this. Its terms then fold exactly.
const WRITTEN_STEPS: u64 = 1 << 14;

/// A series of at most this many terms is always written out.
const FEW_TERMS: u64 = 16;

/// The steps that staging a term at a variable index may take. A recursion on the index never
/// finds its base case, and uses them up.
const TRIAL_STEPS: u64 = 1 << 12;

impl Stager<'_> {
    /// Whether a natural is known once the indices of the open series are.
    pub(in crate::stage) fn is_running_index(&self, natural: Id) -> bool {
        let free = self.solver.graph.free(natural);
        !free.is_empty() && (free | self.indices()) == self.indices()
    }

    pub(super) fn indices(&self) -> Vars {
        self.open_vars(|_, range| range == Range::Index)
    }

    /// The series as one node, if it is long and can be one. `known` holds its indices, unless the
    /// limits are not literal.
    pub(super) fn long_series(
        &mut self,
        series: &Series,
        limits: [Id; 2],
        known: Option<ops::Range<u64>>,
    ) -> Staging<Option<Id>> {
        let is_inner = !self.indices().is_empty();
        let is_on_naturals = matches!(series.join, Op::NatAdd | Op::NatMul);
        match known {
            Some(indices) if is_on_naturals || indices.end - indices.start <= FEW_TERMS => Ok(None),
            None if !limits.iter().any(|&limit| self.is_running_index(limit)) => Ok(None),
            // An inner series shares the fate of the outer one.
            _ if is_inner => self.at_variable_index(series, limits).map(Some),
            Some(indices) if !self.speculating => {
                // The first term forces what all of them share, and the last shows what one costs.
                self.term_at(series, indices.start)?;
                let (before, last) = (self.steps, self.term_at(series, indices.end - 1)?);
                let steps = (self.steps - before).saturating_mul(indices.end - indices.start);
                let last = self.real(last);
                if steps <= WRITTEN_STEPS || !self.may_repeat(series, last) {
                    return Ok(None);
                }
                self.trial(|stager| stager.at_variable_index(series, limits))
            }
            _ => Ok(None),
        }
    }

    /// The result of `work`, unless it is impatient or takes too many steps.
    fn trial(&mut self, work: impl FnOnce(&mut Self) -> Staging<Id>) -> Staging<Option<Id>> {
        let next_look = std::mem::replace(&mut self.next_look, self.steps + TRIAL_STEPS);
        let cuts = (self.cuts, self.cut_varies, self.imprecise);
        self.speculating = true;
        let outcome = work(self);
        (self.speculating, self.next_look) = (false, next_look);
        match outcome {
            // Calls that were cut in vain must not make the schedule unfold deeper.
            Err(Stop::Impatient) => {
                (self.cuts, self.cut_varies, self.imprecise) = cuts;
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    fn at_variable_index(&mut self, series: &Series, [from, to]: [Id; 2]) -> Staging<Id> {
        self.scoped(Range::Index, |stager, var| {
            let index = stager.solver.graph.var(var);
            let term = stager.apply_to(series.function.clone(), index)?;
            let (body, is_product) =
                (stager.real(term), matches!(series.join, Op::Mul | Op::NatMul));
            if [from, to, body].iter().any(|&part| !stager.may_repeat(series, part)) {
                return Err(Stop::Impatient);
            }
            stager.solver.graph.work_at(series.place);
            Ok(stager.solver.graph.make(Node::Series { is_product, var, from, to, body }))
        })
    }

    /// Whether a node may be part of a series that is not written out.
    fn may_repeat(&mut self, series: &Series, id: Id) -> bool {
        let graph = &self.solver.graph;
        // Only the plain rules of differentiation reach into a sum.
        let is_plain = series.join == Op::Add && !graph.has(id, Traits::HEAVY);
        let moving = self.open_vars(|index, _| is_plain && self.scopes[index].is_directional);
        let allowed = moving | self.indices();
        (graph.free(id) | allowed) == allowed
            && !graph.has(id, Traits::UNKNOWN)
            && !self.has_power_of_zero(id, moving)
    }

    /// Whether a base that is `moving` may be 0 under a real exponent, or stops moving under a root
    /// at the index 0. The slope of xⁱ or √(i·x) has no value there, but the term written out has one.
    fn has_power_of_zero(&mut self, root: Id, moving: Vars) -> bool {
        let ids = self.solver.graph.reach(&[root], |graph, id, _| graph.free(id).meets(moving));
        ids.into_iter().any(|id| match self.solver.graph.node(id) {
            Node::Pow(base, ..) if self.solver.graph.free(base).meets(moving) => {
                self.bind_scopes();
                self.solver.evaluate(base).range.contains_zero()
            }
            Node::Powq(base, ..) => self.stops_at_index_zero(base, moving),
            Node::Elementary(function, base, _) if function.facts().domain.has_closed_edge() => {
                self.stops_at_index_zero(base, moving)
            }
            _ => false,
        })
    }

    fn stops_at_index_zero(&mut self, id: Id, moving: Vars) -> bool {
        let (indices, graph) = (self.indices(), &mut self.solver.graph);
        indices.iter().any(|index| {
            let first = graph.substitute(id, index, Id::ZERO);
            !graph.free(first).meets(moving)
        })
    }
}
