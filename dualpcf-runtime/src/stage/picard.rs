//! Recursive functions that call themselves under an integral.
//!
//! Such a function is unfolded once at a variable time, with placeholders for its own calls, and
//! then each call that it makes is unfolded likewise. If the equations that result are an initial
//! value problem, its solution stands for the function. So does that of other integral equations;
//! what is neither is unfolded like any other recursion.

mod recognised;

use super::call::numbers;
use super::dependence::Source;
use super::equations::{Call, Key, Probe};
use super::scope::Range;
use super::store::{Thunk, Value};
use super::task::Task;
use super::{Stager, Staging, Stop};
use crate::graph::{Definitions, EQUATIONS, Gap, Id, Var, Vars};
use crate::limits;
use recognised::Results;

/// An instance is left alone after this many calls that were not recognised.
const FAILURES: u32 = 2;

/// The most probes inside one another.
const PROBES: usize = 8;

/// A recursion that ends within this many calls is left to quadrature, which allows singularities.
const SHALLOW: usize = 2;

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
                return self.along(instance, results, &call, position).map(Some);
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
                return self.along(instance, results, &call, position).map(Some);
            }
        }
        self.instances[instance].record.failures += 1;
        Ok(None)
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
    fn probe(&mut self, instance: usize, call: &Call, position: usize) -> Staging<Option<Results>> {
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
        let (Some(probe), (roots, definitions)) = (probe, equations?) else { return Ok(None) };
        if probe.has_failed || !probe.is_circular && probe.calls.len() <= SHALLOW {
            return Ok(None);
        }
        let solved = self.solved(instance, &probe, &roots, definitions);
        Ok(solved.map(|solved| self.remember(instance, probe, solved)))
    }

    /// The variables of the probe's arguments, other than the time.
    fn other_variables(&self, probe: &Probe) -> Vars {
        let variables = |key: &Key| match *key {
            Key::Time | Key::Field(_) => Vars::default(),
            Key::Number(id) => self.solver.graph.free(id),
            Key::Function(thunk) => self.reachable(Source::Thunk(Thunk(thunk))),
        };
        let keys = probe.calls.iter().flat_map(|(keys, ..)| keys);
        keys.flat_map(|key| variables(key).iter()).filter(|var| var.0 < probe.time.0).collect()
    }

    /// `roots`, and then the results of the probe's calls, as functions of the time.
    fn solved(
        &mut self,
        instance: usize,
        probe: &Probe,
        roots: &[Id],
        mut definitions: Definitions,
    ) -> Option<Vec<Id>> {
        let (time, arguments) = (probe.time, self.other_variables(probe));
        let (graph, place) = (&mut self.solver.graph, self.instances[instance].place);
        let own: Vec<_> = probe.calls.iter().flat_map(|(.., own)| own).copied().collect();
        let results = own.iter().map(|own| definitions[own]);
        let mut roots: Vec<_> = roots.iter().copied().chain(results).collect();
        graph.work_at(place);
        match graph.picard(time, &definitions, &roots) {
            // Of several solutions, a function may pick another at each argument. Once the
            // equations move with the arguments, a slope in them needs the solution to be unique.
            Some((_, true)) if probe.is_circular && !arguments.is_empty() => {
                let zero = graph.moving_zero(arguments);
                definitions
                    .values_mut()
                    .chain(&mut roots)
                    .for_each(|id| *id = graph.add(*id, zero));
                Some(graph.picard(time, &definitions, &roots)?.0)
            }
            Some((solved, _)) => Some(solved),
            None if probe.is_circular => {
                let equations: Vec<_> = own.iter().map(|own| (*own, definitions[own])).collect();
                let (origin, collocates) = (graph.origin(place), self.fuel.collocates);
                graph.integral_equations(time, &equations, &roots, arguments, origin, collocates)
            }
            None => None,
        }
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
        let definition = self.unfolded_once(stand_in as usize)?;
        self.make_call(&call, definition)
    }
}
