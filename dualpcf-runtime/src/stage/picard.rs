//! Recursive functions that call themselves under an integral.
//!
//! Such a function is unfolded once at a variable time, with placeholders for its own calls, and
//! then each call that it makes is unfolded likewise. If the equations that result are an initial
//! value problem, its solution stands for the function. So does that of other integral equations;
//! what is neither is unfolded like any other recursion.

use super::binders::Range;
use super::call::{Call, numbers};
use super::dependence::Source;
use super::machine::{Frame, Task};
use super::recursion::Instance;
use super::store::{Thunk, Value};
use super::{Stager, Staging, Stop};
use crate::error::Place;
use crate::graph::{Definitions, EQUATIONS, Gap, Id, Placeholder, Trace, Var, Vars};
use crate::limits;
use crate::term::Type;
use rustc_hash::FxHashMap;

/// An instance is left alone after this many calls that were not recognised.
const FAILURES: u32 = 2;

/// The most probes inside one another.
const PROBES: usize = 8;

/// The most sets of equations that are remembered for one instance.
const REMEMBERED: usize = 8;

/// A recursion that ends within this many calls is left to quadrature, which allows singularities.
const SHALLOW: usize = 2;

/// What tells one call from another, apart from the time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Time,
    Field(u32),
    Number(Id),
    Function(u32),
}

/// One number in the result of a call, as a function of the time.
#[derive(Clone, Copy)]
enum Solution {
    Trace(Trace),
    Formula { time: Var, expression: Id },
}

/// The solution of a set of equations.
struct Recognised {
    /// The position of the time among a call's arguments.
    position: usize,
    /// The numbers in each call's result.
    results: FxHashMap<Vec<Key>, Vec<Solution>>,
    /// It holds while this many scopes are open, the last of them with this serial.
    level: u8,
    serial: u32,
}

/// What is known of the calls of one instance.
#[derive(Default)]
pub(super) struct Record {
    /// The open scopes and the depth at the last call.
    last_call: Option<(u8, u32)>,
    failures: u32,
    recognised: Vec<Recognised>,
}

/// An unfolding with placeholders.
pub(super) struct Probe {
    /// The instance whose calls are placeholders.
    stand_in: u32,
    position: usize,
    time: Var,
    /// Thunks before this one cannot depend on the time.
    first_thunk: Thunk,
    /// The calls met, each with a placeholder for every number in its result.
    calls: Vec<(Vec<Key>, Call, Vec<Placeholder>)>,
    /// How many of them have been, or are being, unfolded.
    unfolded: usize,
    is_circular: bool,
    has_failed: bool,
}

/// The definitions that have been seen to call themselves under an integral.
pub(super) type Suspects = [Option<Place>];

impl Stager<'_> {
    /// The value of a full call, if it is a placeholder or solves an initial value problem.
    #[inline]
    pub(super) fn solve_call(&mut self, spine: u32) -> Staging<Option<Task>> {
        let instance = self.spines[spine as usize].instance;
        if !self.suspects.contains(&self.instances[instance as usize].place) {
            return self.watch(instance as usize, spine).map(|()| None);
        } else if self.speculating {
            return Err(Stop::Impatient);
        }
        match self.probes.iter().rposition(|probe| probe.stand_in == instance) {
            Some(probe) => self.placeholder(probe, spine).map(Some),
            None => self.recognise(instance as usize, spine),
        }
    }

    /// Stops staging if this call is inside an integral inside the last one.
    #[inline]
    fn watch(&mut self, instance: usize, spine: u32) -> Staging<()> {
        let now = (self.scopes.len() as u8, self.context.depth());
        let is_integral = |range| matches!(range, Range::Between(..));
        if let Some((scopes, depth)) = self.instances[instance].record.last_call
            && scopes < now.0
            && depth < now.1
            && self.scopes[scopes.into()..].iter().any(|scope| is_integral(scope.range))
            && numbers(self.spines[spine as usize].kind).is_some()
            && self.spines[spine as usize].applied
        {
            return Err(Stop::Suspect(self.instances[instance].place));
        }
        self.instances[instance].record.last_call = Some(now);
        Ok(())
    }

    fn recognise(&mut self, instance: usize, spine: u32) -> Staging<Option<Task>> {
        let record = &self.instances[instance].record;
        if numbers(self.spines[spine as usize].kind).is_none()
            || record.failures >= FAILURES && record.recognised.is_empty()
        {
            return Ok(None);
        }
        let call = self.call(spine)?;
        let times = || (0..call.arguments.len()).rev().filter(|&at| call.has_real_at(at));
        for position in times() {
            if let Some(results) = self.recall(instance, &call, position)? {
                return self.along(instance, &results, &call, position).map(Some);
            }
        }
        if self.instances[instance].record.failures >= FAILURES
            || self.probes.len() >= PROBES
            || self.scopes.len() + 2 >= limits::BINDERS
        {
            return Ok(None);
        }
        for position in times() {
            if let Some(results) = self.probe(instance, &call, position)? {
                return self.along(instance, &results, &call, position).map(Some);
            }
        }
        self.instances[instance].record.failures += 1;
        Ok(None)
    }

    /// The call's result, if it was among equations that still hold.
    fn recall(
        &mut self,
        instance: usize,
        call: &Call,
        at: usize,
    ) -> Staging<Option<Vec<Solution>>> {
        let suits = |known: &&Recognised| known.position == at;
        if !self.instances[instance].record.recognised.iter().any(|known| suits(&known)) {
            return Ok(None);
        }
        let keys = self.keys(call, at)?;
        let known = self.instances[instance].record.recognised.iter().rev().filter(suits);
        let mut current = known.filter(|known| self.serial(known.level) == Some(known.serial));
        Ok(current.find_map(|known| known.results.get(&keys).cloned()))
    }

    /// The keys of a call whose time is at `position`.
    fn keys(&mut self, call: &Call, position: usize) -> Staging<Vec<Key>> {
        let mut keys: Vec<Key> = call.fields().map(Key::Field).collect();
        for (index, &(thunk, kind)) in call.arguments.iter().enumerate() {
            keys.push(match kind {
                _ if index == position => Key::Time,
                Type::Arrow(..) => Key::Function(thunk.0),
                _ => Key::Number(self.run_real(Task::Force(thunk))?),
            });
        }
        Ok(keys)
    }

    /// A number above every variable that an argument with this key can depend on.
    fn key_level(&self, key: Key, probe: &Probe) -> u8 {
        match key {
            Key::Time | Key::Field(_) => 0,
            Key::Number(id) if self.solver.graph.has_placeholder(id) => u8::MAX,
            Key::Number(id) => self.solver.graph.free(id).level(),
            Key::Function(thunk) if thunk < probe.first_thunk.0 => {
                self.level(Thunk(thunk)).min(probe.time.0)
            }
            Key::Function(thunk) => self.level(Thunk(thunk)),
        }
    }

    fn placeholder(&mut self, index: usize, spine: u32) -> Staging<Task> {
        let (call, position) = (self.call(spine)?, self.probes[index].position);
        let (keys, probe) = (self.keys(&call, position)?, &self.probes[index]);
        let is_steady = keys.iter().all(|&key| self.key_level(key, probe) <= probe.time.0);
        let Some(count) = numbers(call.result).filter(|_| is_steady && call.has_real_at(position))
        else {
            self.probes[index].has_failed = true;
            return Ok(Task::Return(self.gap_everywhere(Gap::Endless)));
        };
        let (time, result) = (self.run_real(Task::Force(call.arguments[position].0))?, call.result);
        // The function is its definition, with the arguments other than the time.
        let itself = self.instances[self.probes[index].stand_in as usize].itself;
        let others = call.arguments.iter().enumerate().filter(|(at, _)| *at != position);
        let vars = others
            .map(|(_, &(thunk, _))| thunk)
            .chain([itself])
            .fold(Vars::default(), |vars, thunk| vars | self.reachable(Source::Thunk(thunk)));
        let vars = self.open_vars(|own, _| {
            own < usize::from(self.probes[index].time.0) && vars.has(Var(own as u8))
        });
        let (probe, graph) = (&mut self.probes[index], &mut self.solver.graph);
        let place =
            probe.calls.iter().position(|(known, ..)| *known == keys).unwrap_or_else(|| {
                probe.calls.push((
                    keys,
                    call,
                    (0..count).map(|_| graph.placeholder(vars)).collect(),
                ));
                probe.calls.len() - 1
            });
        probe.is_circular |= place < probe.unfolded;
        probe.has_failed |= probe.calls.len() > EQUATIONS;
        let ids: Vec<Id> = probe.calls[place].2.iter().map(|own| own.at(graph, time)).collect();
        Ok(self.shaped(result, &ids))
    }

    /// Tries the argument at `position` as the time, and gives the numbers in the call's result.
    fn probe(
        &mut self,
        instance: usize,
        call: &Call,
        position: usize,
    ) -> Staging<Option<Vec<Solution>>> {
        let (time, context) = (self.open(Range::Any), self.context);
        let probe = Probe {
            stand_in: self.stand_in(instance),
            position,
            time,
            first_thunk: self.store.done(Value::Bool(false)),
            calls: Vec::new(),
            unfolded: 0,
            is_circular: false,
            has_failed: false,
        };
        self.probes.push(probe);
        self.context = context.deeper();
        let equations = self.equations(call);
        self.context = context;
        let probe = self.probes.pop();
        self.close();
        let (Some(probe), (roots, mut definitions)) = (probe, equations?) else { return Ok(None) };
        if probe.has_failed || !probe.is_circular && probe.calls.len() <= SHALLOW {
            return Ok(None);
        }
        let mut solutions = self.solutions(instance, &probe, roots.clone(), &definitions);
        // A node is constant in a variable that it lacks, but a function may pick another solution
        // at each argument. Once the equations move with it, a slope needs the solution to be unique.
        let ignored = self.ignored_variables(&probe, solutions.as_deref().unwrap_or_default());
        if probe.is_circular && !ignored.is_empty() {
            let graph = &mut self.solver.graph;
            let zero = graph.moving_zero(ignored);
            for own in probe.calls.iter().flat_map(|(.., own)| own) {
                definitions.insert(*own, graph.add(definitions[own], zero));
            }
            let roots = roots.into_iter().map(|root| graph.add(root, zero)).collect();
            solutions = self.solutions(instance, &probe, roots, &definitions);
        }
        Ok(solutions.map(|solutions| self.remember(instance, probe, solutions)))
    }

    /// The variables of the probe's arguments, other than the time, that one of `solutions` lacks.
    fn ignored_variables(&mut self, probe: &Probe, solutions: &[Solution]) -> Vars {
        let mut arguments = Vars::default();
        for &key in probe.calls.iter().flat_map(|(keys, ..)| keys) {
            arguments = match key {
                Key::Time | Key::Field(_) => arguments,
                Key::Number(id) => arguments | self.solver.graph.free(id),
                Key::Function(thunk) => arguments | self.reachable(Source::Thunk(Thunk(thunk))),
            };
        }
        let is_lacked = |var| solutions.iter().any(|&own| !self.parameters(own).has(var));
        let is_ignored = |&var: &Var| var.0 < probe.time.0 && is_lacked(var);
        arguments.iter().filter(is_ignored).collect()
    }

    fn parameters(&self, solution: Solution) -> Vars {
        match solution {
            Solution::Trace(trace) => self.solver.graph.system_free(trace.system),
            Solution::Formula { time, expression } => {
                self.solver.graph.free(expression).without(time)
            }
        }
    }

    /// `roots`, and then the results of the probe's calls, as functions of the time.
    fn solutions(
        &mut self,
        instance: usize,
        probe: &Probe,
        mut roots: Vec<Id>,
        definitions: &Definitions,
    ) -> Option<Vec<Solution>> {
        let time = probe.time;
        roots.extend(probe.calls.iter().flat_map(|(.., own)| own).map(|own| definitions[own]));
        self.solver.graph.work_at(self.instances[instance].place);
        let graph = &mut self.solver.graph;
        match graph.picard(time, definitions, &roots) {
            Some(traces) => Some(traces.into_iter().map(Solution::Trace).collect()),
            None if probe.is_circular => {
                let placeholders = probe.calls.iter().flat_map(|(.., own)| own);
                let definitions: Vec<_> =
                    placeholders.map(|own| (*own, definitions[own])).collect();
                let (origin, collocates) =
                    (graph.origin(self.instances[instance].place), self.fuel.collocates);
                let formula = |expression| Solution::Formula { time, expression };
                let solved =
                    graph.integral_equations(time, &definitions, &roots, origin, collocates);
                solved.map(|solved| solved.into_iter().map(formula).collect())
            }
            None => None,
        }
    }

    /// Keeps the last of `solutions` as the results of the probe's calls, and gives back the others.
    fn remember(
        &mut self,
        instance: usize,
        probe: Probe,
        mut solutions: Vec<Solution>,
    ) -> Vec<Solution> {
        let own = self.spines[self.instances[instance].root as usize].level.max(self.knot_level());
        let systems = solutions.iter().map(|&solution| self.parameters(solution).level());
        let own = systems.fold(own, u8::max);
        let keys = probe.calls.iter().flat_map(|(keys, ..)| keys);
        let level =
            keys.map(|&key| self.key_level(key, &probe)).fold(own, u8::max).min(probe.time.0);
        let result = |(keys, _, own): (_, _, Vec<_>)| {
            (keys, solutions.split_off(solutions.len() - own.len()))
        };
        let results = probe.calls.into_iter().rev().map(result).collect();
        let mut known = std::mem::take(&mut self.instances[instance].record.recognised);
        known.retain(|old| self.serial(old.level) == Some(old.serial));
        known.drain(..known.len().saturating_sub(REMEMBERED - 1));
        let position = probe.position;
        known.extend(self.serial(level).map(|serial| Recognised {
            position,
            results,
            level,
            serial,
        }));
        self.instances[instance].record.recognised = known;
        solutions
    }

    /// The numbers in the result of `call`, and what each placeholder that they lead to stands for.
    fn equations(&mut self, call: &Call) -> Staging<(Vec<Id>, Definitions)> {
        let index = self.probes.len() - 1;
        let roots = self.unfold_at_time(index, call.clone())?;
        let mut definitions = Definitions::default();
        while let probe = &mut self.probes[index]
            && !probe.has_failed
            && let Some((_, call, placeholders)) = probe.calls.get(probe.unfolded).cloned()
        {
            probe.unfolded += 1;
            definitions.extend(placeholders.into_iter().zip(self.unfold_at_time(index, call)?));
        }
        Ok((roots, definitions))
    }

    fn unfold_at_time(&mut self, probe: usize, mut call: Call) -> Staging<Vec<Id>> {
        let Probe { stand_in, position, time, .. } = self.probes[probe];
        call.arguments[position].0 = self.store.done(Value::Real(self.solver.graph.var(time)));
        let Instance { function, itself, .. } = self.instances[stand_in as usize];
        let function = self.run(Task::Force(function))?;
        let definition = self.run(Task::Resume(Frame::Argument(itself), function))?;
        self.make_call(&call, definition)
    }

    /// The result of a call at its own time.
    fn along(
        &mut self,
        instance: usize,
        results: &[Solution],
        call: &Call,
        position: usize,
    ) -> Staging<Task> {
        let time = self.run_real(Task::Force(call.arguments[position].0))?;
        let graph = &mut self.solver.graph;
        graph.work_at(self.instances[instance].place);
        let at_time = |solution: &Solution| match *solution {
            Solution::Trace(trace) => graph.along(trace.system, trace.expression, time),
            Solution::Formula { time: var, expression } => graph.substitute(expression, var, time),
        };
        let ids: Vec<Id> = results.iter().map(at_time).collect();
        Ok(self.shaped(call.result, &ids))
    }
}
