//! Turning integral equations into initial value problems.
//!
//! An integral from a fixed start to the time x, of a function of its own variable alone, becomes
//! a state whose rate is the integrand. What is left is an expression in the time and the states.

mod assembly;
mod soften;
mod start;
mod states;

pub(crate) use assembly::{Definitions, EQUATIONS};

use super::{Graph, Id, Var};
use assembly::Assembly;

impl Graph {
    /// `roots`, which are functions of the `time`, along a solution of these `definitions`, and
    /// whether there may be several solutions.
    pub(crate) fn picard(
        &mut self,
        time: Var,
        definitions: &Definitions,
        roots: &[Id],
    ) -> Option<(Vec<Id>, bool)> {
        self.while_assembling(time, |graph| {
            let mut assembly = Assembly::new(graph, time, definitions, None);
            let mut roots: Vec<_> =
                roots.iter().map(|&root| assembly.convert_root(root)).collect::<Option<_>>()?;
            let mut system = assembly.finish()?;
            graph.recentre(&mut system, &mut roots)?;
            let may_branch = graph.distinguish(&mut system);
            graph.soften_branches(&mut system, &roots)?;
            let trace = |root| graph.stopped().is_none().then(|| graph.trace(&system, root));
            Some((roots.into_iter().map(trace).collect::<Option<_>>()?, may_branch))
        })
    }

    /// The integral of `rate` from `start` to `end`, as one more state beside those of the
    /// solutions in it, if that leaves no binder in the rates.
    pub(super) fn accumulated(&mut self, var: Var, start: Id, end: Id, rate: Id) -> Option<Id> {
        let definitions = Definitions::default();
        let mut system = self.while_assembling(var, |graph| {
            let mut assembly = Assembly::new(graph, var, &definitions, Some(start));
            assembly.moment(start, rate, 0);
            assembly.finish()
        })?;
        // Equal integrals need not pick the same member of a set.
        if self.may_stay_tied(system.rates[0], var, start) {
            let mark = self.mark();
            system.initial[0] = self.add(system.initial[0], mark);
        }
        let parts = self.dependents(&system.rates, var);
        parts.iter().all(|&id| self.bound(id).is_none()).then(|| self.state_at(system, 0, end))
    }

    fn while_assembling<T>(&mut self, time: Var, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.assembling.replace(time);
        let result = work(self);
        self.assembling = outer;
        result
    }
}
