//! Calls that need their own values.
//!
//! The first such call opens a scope, whose states are the unknowns of a system. From then on each
//! call of the same definition is one more unknown, and is unfolded in its turn to give its
//! equation. Another definition that needs its own value joins in, unless it uses a newer variable.

use super::dependence::Source;
use super::equations::System;
use super::scope::Range;
use super::spine::{Progress, Use};
use super::store::{Suspension, Thunk, Value};
use super::task::Task;
use super::{Stager, Staging};
use crate::error::{Place, Shortfall};
use crate::graph::{Id, Var, Vars};
use crate::solve::Status;

impl Stager<'_> {
    /// The innermost open system, if the call can be staged in its scope.
    fn system_around(&mut self, spine: u32) -> Option<&mut System> {
        let level = self.spines[spine as usize].level;
        self.systems.last_mut().filter(|system| level <= system.var.0 + 1)
    }

    /// Whether a call whose value is a number is to be an unknown.
    pub(super) fn is_unknown(&mut self, spine: u32) -> bool {
        let instance = self.spines[spine as usize].instance;
        self.system_around(spine).is_some_and(|system| system.instances.contains(&instance))
    }

    /// Makes a call an unknown of the innermost system.
    pub(super) fn add_unknown(&mut self, spine: u32) -> Id {
        let arguments = self.argument_variables(spine);
        let system = self.systems.last_mut().expect("a system is open");
        system.arguments = system.arguments | arguments.without(system.var);
        let (index, call) = (system.unknowns.len(), &mut self.spines[spine as usize]);
        let state = self.solver.graph.state(system.var, index);
        system.instances.insert(call.instance);
        call.progress = Progress::Unknown(state);
        system.unknowns.push(spine);
        system.pending.push((index, self.context));
        state
    }

    /// The value of a call that needs its own value.
    pub(super) fn solve_circular(&mut self, spine: u32) -> Staging<Value> {
        if self.system_around(spine).is_some() {
            return Ok(Value::Real(self.add_unknown(spine)));
        }
        let (cuts, context, mut solved) = (self.cuts, self.context, Vec::new());

        let value = self.scoped(Range::Knot, |stager, var| {
            let first_thunk = stager.store.done(Value::Bool(false));
            let (instances, unknowns, arguments, pending, forced) = Default::default();
            let system =
                System { var, instances, unknowns, arguments, pending, first_thunk, forced };
            stager.systems.push(system);
            stager.add_unknown(spine);
            let equations = stager.system_equations();
            let (calls, arguments) = stager.close_system();
            let place = stager.instances[stager.spines[spine as usize].instance as usize].place;
            let values = stager.fixed_points(var, equations?, arguments, place);
            solved.extend(calls.into_iter().zip(values));
            Ok(solved[0].1)
        });
        self.context = context;
        for (call, value) in solved {
            self.finish(call, cuts, Value::Real(value));
        }
        value.map(Value::Real)
    }

    /// The values of the unknowns. Those that ignore one of their `arguments` must be unique; if one
    /// is seen not to be, they are all made to move with the arguments instead.
    fn fixed_points(
        &mut self,
        var: Var,
        mut equations: Vec<Id>,
        arguments: Vars,
        place: Option<Place>,
    ) -> Vec<Id> {
        let solver = &mut *self.solver;
        solver.graph.work_at(place);
        let origin = solver.graph.origin(place);
        let values = solver.graph.fixed_points(var, &equations, arguments, origin);
        let is_unproved = |&id: &Id| {
            solver.graph.free(id).is_empty()
                && solver.with_tolerance(f64::INFINITY, |it| it.evaluate(id).status)
                    == Status::Doubtful(Shortfall::Recursion)
        };
        if arguments.is_empty() || !values.iter().any(is_unproved) {
            return values;
        }
        let zero = solver.graph.moving_zero(arguments);
        equations.iter_mut().for_each(|equation| *equation = solver.graph.add(*equation, zero));
        solver.graph.fixed_points(var, &equations, arguments, origin)
    }

    /// The variables that the arguments of a call may depend on.
    fn argument_variables(&self, spine: u32) -> Vars {
        let (mut variables, mut link) = (Vars::default(), &self.spines[spine as usize]);
        while link.applied {
            if let Use::Argument(argument) = link.last {
                variables = variables | self.named(Source::Thunk(argument));
            }
            link = &self.spines[link.parent as usize];
        }
        variables
    }

    fn system_equations(&mut self) -> Staging<Vec<Id>> {
        let mut equations = Vec::new();
        while let Some(system) = self.systems.last_mut()
            && let Some((index, context)) = system.pending.pop()
        {
            equations.resize(system.unknowns.len(), Id::ZERO);
            let spine = system.unknowns[index];
            self.context = context;
            equations[index] = self.run_real(Task::Unfold(spine))?;
        }
        Ok(equations)
    }

    /// Takes the unknowns out of all that outlives them, and gives their calls and the
    /// variables in their arguments.
    fn close_system(&mut self) -> (Vec<u32>, Vars) {
        let System { var, unknowns, arguments, forced, first_thunk, .. } =
            self.systems.pop().expect("a system is open");
        for (thunk, before) in forced {
            if !self.is_free_of(thunk, var) {
                self.store.set(thunk, before);
            } else if let Some(outer) =
                self.systems.last_mut().filter(|it| thunk.0 < it.first_thunk.0)
            {
                outer.forced.push((thunk, before));
            }
        }
        // A term from Rust is shared from its first use on, which may have been in here.
        let mut captures = std::mem::take(&mut self.captures);
        captures.retain(|_, thunk| thunk.0 < first_thunk.0 || self.is_free_of(*thunk, var));
        self.captures = captures;
        unknowns.iter().for_each(|&spine| self.abandon(spine));
        (unknowns, arguments)
    }

    /// Whether a thunk has a value that is seen to hold no unknown of the system with this variable.
    fn is_free_of(&self, thunk: Thunk, var: Var) -> bool {
        match self.store.get(thunk) {
            Suspension::Done(Value::Real(id)) => !self.solver.graph.depends(*id, var),
            Suspension::Done(value) => value.is_ground() || matches!(value, Value::Data(_)),
            _ => false,
        }
    }

    /// Notes a thunk that is about to get its value.
    #[inline]
    pub(super) fn note_forced(&mut self, thunk: Thunk) {
        if let Some(system) = self.systems.last_mut().filter(|it| thunk.0 < it.first_thunk.0) {
            system.forced.push((thunk, self.store.get(thunk).clone()));
        }
    }
}
