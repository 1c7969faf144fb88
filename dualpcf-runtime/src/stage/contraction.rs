//! Calls that are cut short while they are being differentiated, or searched as a series.
//!
//! A clamp bounds such a call's value, but not its slope. So the definition is unfolded once more
//! with variables for its arguments, and gives equations from which both are bounded by induction.

use super::call::numbers;
use super::dependence::Source;
use super::equations::{Call, Callee, Induction};
use super::scope::Range;
use super::store::{Suspension, Thunk, Value};
use super::task::Task;
use super::{Stager, Staging};
use crate::graph::{Gap, Id, Recursion, Var};
use crate::limits;
use crate::term::Type;

/// The most functions in one recursion.
const FUNCTIONS: usize = 16;

fn key(call: &Call) -> Callee {
    let functions = call.arguments.iter().filter(|(_, kind)| matches!(kind, Type::Arrow(..)));
    (call.fields().collect(), functions.map(|&(thunk, _)| thunk).collect())
}

/// The arguments of a call that are numbers or booleans.
fn ground(call: &mut Call) -> impl Iterator<Item = &mut (Thunk, &'static Type)> {
    call.arguments.iter_mut().filter(|(_, kind)| !matches!(kind, Type::Arrow(..)))
}

impl Stager<'_> {
    /// The value of a call that is not unfolded.
    pub(super) fn cut(&mut self, spine: u32) -> Staging<Task> {
        self.cuts = self.cuts.saturating_add(1);
        let unknown = self.unknown(spine, Gap::Cut);
        let moves_with = |counts: fn(Range) -> bool| {
            let vars = self.open_vars(|_, range| counts(range));
            matches!(unknown, Value::Real(id) if self.solver.graph.free(id).meets(vars))
        };
        let is_perturbed = moves_with(|range| range == Range::Infinitesimal);
        let is_searched = moves_with(|range| matches!(range, Range::Between(..) | Range::Knot));
        let moves = is_perturbed || is_searched && self.probes.is_empty();
        // A call beyond the greatest depth is within such an unfolding.
        let may_unfold = self.context.depth() == self.fuel.depth
            && self.scopes.len() + 1 < limits::BINDERS
            && numbers(self.spines[spine as usize].kind).is_some();
        if moves && may_unfold && self.speculating {
            return Err(super::Stop::Impatient);
        }
        let tail = if moves && may_unfold { self.tail(spine, is_perturbed)? } else { None };
        Ok(tail.unwrap_or(Task::Return(unknown)))
    }

    /// The call as the solution of equations, if its recursion suits them.
    fn tail(&mut self, spine: u32, is_perturbed: bool) -> Staging<Option<Task>> {
        let (mut call, instance) =
            (self.call(spine)?, self.spines[spine as usize].instance as usize);
        let (mut arguments, mut naturals) = (Vec::new(), Vec::new());
        for &mut (thunk, kind) in ground(&mut call) {
            self.speculate(thunk);
            let Suspension::Done(value) = self.store.get(thunk).clone() else { return Ok(None) };
            naturals.extend(matches!(kind, Type::Nat).then_some(arguments.len()));
            arguments.push(self.real(value));
        }
        let count = numbers(call.result).unwrap_or(0);
        let Some(mut induction) = self.induction(instance, &call, arguments.len(), count)? else {
            return Ok(None);
        };
        let functions = induction.functions.iter().flat_map(|((_, functions), ..)| functions);
        let passed = functions.flat_map(|&thunk| self.named(Source::Thunk(thunk)).iter()).collect();
        let graph = &mut self.solver.graph;
        // The functions that are passed are arguments too, which a body may ignore.
        for body in &mut induction.recursion.bodies {
            let ignored = graph.ignored_by(*body, passed);
            let zero = graph.moving_zero(ignored);
            *body = graph.add(*body, zero);
        }
        let recursion = &induction.recursion;
        for (place, &passed) in recursion.calls.iter().flat_map(|(_, all)| all.iter().enumerate()) {
            let prefers_unfolding = if naturals.contains(&place) {
                // A natural that falls is on its way to a base case.
                let next = graph.with_states(passed, recursion.var, &arguments);
                let step = graph.sub(next, arguments[place]);
                graph.depends(passed, recursion.var)
                    && graph.sign(step).is_some_and(|it| it.is_lt())
            } else {
                // Arguments that spread multiply the kinks or waves, which unfolding bounds better.
                !is_perturbed
                    && !graph
                        .partials(passed, recursion.var)
                        .into_iter()
                        .all(|(_, rate)| graph.exact(rate).is_some_and(|it| it.abs() <= 1))
            };
            if prefers_unfolding {
                return Ok(None);
            }
        }
        let origin = graph.origin(self.instances[instance].place);
        let tails = recursion.tails(graph, &arguments, origin);
        Ok(tails.map(|tails| self.shaped(call.result, &tails[..count])))
    }

    /// Unfolds the call, which has `count` numbers in its result, and each function that it leads to.
    fn induction(
        &mut self,
        instance: usize,
        call: &Call,
        arity: usize,
        count: usize,
    ) -> Staging<Option<Box<Induction>>> {
        let (var, context, tested_depth) = (self.open(Range::Any), self.context, self.tested_depth);
        let stand_in = self.stand_in(instance) as usize;
        self.instances[stand_in].induction = Some(Box::new(Induction {
            recursion: Recursion { var, arity, bodies: Vec::new(), calls: Vec::new() },
            functions: vec![(key(call), call.clone(), 0)],
            count,
            first_thunk: self.store.done(Value::Bool(false)),
            has_failed: false,
        }));
        self.context = context.deeper();
        let bodies = self.unfold_functions(stand_in, var);
        (self.context, self.tested_depth) = (context, tested_depth);
        self.close();
        let mut induction = self.instances[stand_in].induction.take().expect("it was just set");
        induction.recursion.bodies = bodies?;
        Ok(Some(induction).filter(|it| !it.has_failed))
    }

    fn unfold_functions(&mut self, stand_in: usize, var: Var) -> Staging<Vec<Id>> {
        let (mut bodies, mut unfolded) = (Vec::new(), 0);
        while let Some(induction) = &self.instances[stand_in].induction
            && !induction.has_failed
            && let Some((_, mut call, _)) = induction.functions.get(unfolded).cloned()
        {
            unfolded += 1;
            for (index, (thunk, _)) in ground(&mut call).enumerate() {
                *thunk = self.store.done(Value::Real(self.solver.graph.state(var, index)));
            }
            let definition = self.unfolded_once(stand_in)?;
            bodies.extend(self.make_call(&call, definition)?);
        }
        Ok(bodies)
    }

    /// The states that stand for a call that the unfolding makes.
    pub(super) fn inductive_call(&mut self, spine: u32) -> Staging<Task> {
        let mut call = self.call(spine)?;
        let mut arguments = Vec::new();
        for &mut (thunk, _) in ground(&mut call) {
            arguments.push(self.run_real(Task::Force(thunk))?);
        }
        let has_set = arguments.iter().any(|&argument| self.is_set(argument));
        let (key, result, graph) = (key(&call), call.result, &mut self.solver.graph);
        let instance = self.spines[spine as usize].instance as usize;
        let induction = self.instances[instance].induction.as_mut().expect("it is being unfolded");
        let Recursion { var, arity, ref mut calls, .. } = induction.recursion;
        let is_explicit = arguments.len() == arity
            && arguments.iter().all(|&id| graph.free(id).level() <= var.0 + 1)
            && graph.states_in(&arguments, var).iter().all(|&state| state < arity)
            && key.1.iter().all(|thunk| thunk.0 < induction.first_thunk.0);
        let Some(count) = numbers(result).filter(|_| is_explicit && induction.count < FUNCTIONS)
        else {
            induction.has_failed = true;
            return Ok(Task::Return(self.gap_everywhere(Gap::Cut)));
        };
        let known =
            induction.functions.iter().find(|(own, ..)| *own == key).map(|&(.., first)| first);
        let first = known.unwrap_or(induction.count);
        if known.is_none() {
            induction.functions.push((key, call, first));
            induction.count += count;
        }
        let state = |function| {
            let call = (function, arguments.clone());
            let place =
                calls.iter().position(|own| *own == call && !has_set).unwrap_or_else(|| {
                    calls.push(call);
                    calls.len() - 1
                });
            graph.state(var, arity + place)
        };
        let states: Vec<Id> = (first..first + count).map(state).collect();
        Ok(self.shaped(result, &states))
    }
}
