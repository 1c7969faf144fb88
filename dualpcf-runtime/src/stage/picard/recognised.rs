//! Solutions that have been recognised, and the later calls that they answer.

use crate::graph::{Id, Var};
use crate::stage::equations::{Call, Key, Probe, Recognised};
use crate::stage::store::Thunk;
use crate::stage::task::Task;
use crate::stage::{Stager, Staging};
use crate::term::Type;

/// The most sets of equations that are remembered for one instance.
const REMEMBERED: usize = 8;

/// A variable for the time, and the numbers in a call's result as functions of it.
pub(super) type Results = (Var, Vec<Id>);

impl Stager<'_> {
    /// The call's result, if it was among equations that still hold.
    pub(super) fn recall(
        &mut self,
        instance: usize,
        call: &Call,
        at: usize,
    ) -> Staging<Option<Results>> {
        let suits = |known: &&Recognised| known.position == at;
        if !self.instances[instance].record.recognised.iter().any(|known| suits(&known)) {
            return Ok(None);
        }
        let keys = self.keys(call, at)?;
        let known = self.instances[instance].record.recognised.iter().rev().filter(suits);
        let mut current = known.filter(|known| self.serial(known.level) == Some(known.serial));
        Ok(current.find_map(|known| Some((known.time, known.results.get(&keys)?.clone()))))
    }

    /// The keys of a call whose time is at `position`.
    pub(super) fn keys(&mut self, call: &Call, position: usize) -> Staging<Vec<Key>> {
        let mut keys: Vec<Key> = call.fields().map(Key::Field).collect();
        for (index, &(thunk, kind)) in call.arguments.iter().enumerate() {
            keys.push(match kind {
                _ if index == position => Key::Time,
                Type::Arrow(..) => Key::Function(thunk.0),
                _ => match self.run_real(Task::Force(thunk))? {
                    id if self.is_set(id) => Key::Function(thunk.0),
                    id => Key::Number(id),
                },
            });
        }
        Ok(keys)
    }

    /// A number above every variable that an argument with this key can depend on.
    pub(super) fn key_level(&self, key: Key, probe: &Probe) -> u8 {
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

    /// Keeps the last of `solved` as the results of the probe's calls, and gives back the others.
    pub(super) fn remember(
        &mut self,
        instance: usize,
        probe: Probe,
        mut solved: Vec<Id>,
    ) -> Results {
        let Probe { position, time, .. } = probe;
        let own = self.spines[self.instances[instance].root as usize].level.max(self.knot_level());
        let parameters = solved.iter().map(|&id| self.solver.graph.free(id).without(time).level());
        let keys = probe.calls.iter().flat_map(|(keys, ..)| keys);
        let arguments = keys.map(|&key| self.key_level(key, &probe));
        let level = parameters.chain(arguments).fold(own, u8::max).min(time.0);
        let result =
            |(keys, _, own): (_, _, Vec<_>)| (keys, solved.split_off(solved.len() - own.len()));
        let results = probe.calls.into_iter().rev().map(result).collect();
        let mut known = std::mem::take(&mut self.instances[instance].record.recognised);
        known.retain(|old| self.serial(old.level) == Some(old.serial));
        known.drain(..known.len().saturating_sub(REMEMBERED - 1));
        if let Some(serial) = self.serial(level) {
            known.push(Recognised { position, time, results, level, serial });
        }
        self.instances[instance].record.recognised = known;
        (time, solved)
    }

    /// The result of a call at its own time.
    pub(super) fn along(
        &mut self,
        instance: usize,
        (var, mut ids): Results,
        call: &Call,
        position: usize,
    ) -> Staging<Task> {
        let time = self.run_real(Task::Force(call.arguments[position].0))?;
        let graph = &mut self.solver.graph;
        graph.work_at(self.instances[instance].place);
        ids.iter_mut().for_each(|id| *id = graph.substitute(*id, var, time));
        Ok(self.shaped(call.result, &ids))
    }
}
