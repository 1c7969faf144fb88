//! `Y` at every type.
//!
//! A recursive definition collects its arguments into a spine, and is unfolded once it has them
//! all. Equal spines are one, so a repeated call is shared, and a call that needs its own value
//! is noticed and becomes a fixed point on the reals.

use super::children::{Firstborn, Key};
use super::equations::Record;
use super::spine::{Instance, Progress, Spine, Use};
use super::store::{Suspension, Thunk, Value};
use super::task::{Frame, Task};
use super::{Stager, Staging, Stop};
use crate::error::Place;
use crate::graph::{Gap, Id, Traits};
use crate::solve::Status;
use crate::term::Type;

impl Stager<'_> {
    pub(super) fn instantiate(
        &mut self,
        kind: &'static Type,
        function: Thunk,
        place: Option<Place>,
    ) -> Staging<Task> {
        let root = self.add_instance(kind, function, place, self.level(function));
        self.reach(root)
    }

    /// A second instance of the same definition, of which nothing outlives the open scopes.
    pub(super) fn stand_in(&mut self, instance: usize) -> u32 {
        let Instance { function, place, root, .. } = self.instances[instance];
        let (kind, level) = (self.spines[root as usize].kind, self.scopes.len() as u8);
        self.add_instance(kind, function, place, level);
        self.instances.len() as u32 - 1
    }

    /// Gives the new instance's root.
    fn add_instance(
        &mut self,
        kind: &'static Type,
        function: Thunk,
        place: Option<Place>,
        level: u8,
    ) -> u32 {
        let (instance, root) = (self.instances.len() as u32, self.spines.len() as u32);
        let itself = self.store.done(Value::Recursive(root));
        let record = Record::default();
        self.instances.push(Instance { function, place, root, itself, record, induction: None });
        self.spines.push(Spine {
            instance,
            parent: root,
            last: Use::Nothing,
            kind,
            level,
            applied: false,
            firstborn: Firstborn::default(),
            progress: Progress::Fresh,
        });
        root
    }

    pub(super) fn pass_argument(&mut self, spine: u32, mut argument: Thunk) -> Staging<Task> {
        let Type::Arrow(parameter, result) = *self.spines[spine as usize].kind else {
            unreachable!("only functions are applied")
        };
        if !matches!(parameter, Type::Arrow(..) | Type::Tuple(_)) {
            self.speculate(argument);
        }
        let (kind, number) = match self.store.get(argument).clone() {
            Suspension::Done(Value::Nat(n)) => (0, n),
            Suspension::Done(Value::Bool(truth)) => (0, truth.into()),
            Suspension::Done(Value::Real(id)) if !self.is_set(id) => {
                if !self.systems.is_empty() {
                    // The thunk itself may be reset when the system is closed.
                    argument = self.store.done(Value::Real(id));
                }
                (1, id.index() as u64)
            }
            _ => (2, argument.0.into()),
        };
        let key = Key { kind, number };
        let longer = self.lengthen(spine, key, Use::Argument(argument), result);
        self.reach(longer)
    }

    /// Whether a number may be a set. Two arguments that are one set need not be one member of it.
    pub(super) fn is_set(&mut self, id: Id) -> bool {
        let graph = &self.solver.graph;
        graph.has(id, Traits::HULL)
            || graph.has(id, Traits::JUMP)
                && graph.free(id).is_empty()
                && self.solver.with_tolerance(f64::INFINITY, |it| it.evaluate(id).status)
                    != Status::Sure
    }

    pub(super) fn take_field(&mut self, spine: u32, index: u32) -> Staging<Task> {
        let Type::Tuple(fields) = *self.spines[spine as usize].kind else {
            unreachable!("only tuples have fields")
        };
        let key = Key { kind: 0, number: index.into() };
        let longer = self.lengthen(spine, key, Use::Field(index), &fields[index as usize]);
        self.reach(longer)
    }

    fn lengthen(&mut self, parent: u32, key: Key, last: Use, kind: &'static Type) -> u32 {
        let fresh = self.spines.len() as u32;
        let spine =
            self.children.find(parent, &mut self.spines[parent as usize].firstborn, key, fresh);
        if spine == fresh {
            let Spine { instance, mut level, mut applied, .. } = self.spines[parent as usize];
            if let Use::Argument(argument) = last {
                (level, applied) = (level.max(self.level(argument)), true);
            }
            self.spines.push(Spine {
                instance,
                parent,
                last,
                kind,
                level,
                applied,
                firstborn: Firstborn::default(),
                progress: Progress::Fresh,
            });
        }
        spine
    }

    /// The value of a spine: itself while it waits for more, and else the call's result.
    pub(super) fn reach(&mut self, spine: u32) -> Staging<Task> {
        let Spine { kind, applied, ref progress, .. } = self.spines[spine as usize];
        // A tuple of definitions is called field by field. A function's tuple result is made
        // whole, so that its fields share their work.
        if matches!(kind, Type::Arrow(..)) || matches!(kind, Type::Tuple(_)) && !applied {
            return Ok(Task::Return(Value::Recursive(spine)));
        }
        let is_number = matches!(kind, Type::Real | Type::Dual);
        match *progress {
            Progress::Unknown(id) => return Ok(Task::Return(Value::Real(id))),
            Progress::Done { ref value, depth, level, serial }
                if depth <= self.context.depth() && self.serial(level) == Some(serial) =>
            {
                self.cuts += u32::from(depth > 0 && self.cuts < u32::MAX);
                return Ok(Task::Return(value.clone()));
            }
            // An argument that is only tried early does not make its call circular.
            Progress::Running if self.speculating => return Err(Stop::Impatient),
            Progress::Running if matches!(kind, Type::Bool | Type::Nat) => {
                // It may be in a branch that is not taken, so the calls between are as good as cut.
                self.cuts = self.cuts.saturating_add(1);
                return Ok(Task::Return(self.unknown(spine, Gap::Endless)));
            }
            Progress::Running if is_number => {
                return match self.is_unknown(spine) {
                    true => Ok(Task::Return(Value::Real(self.add_unknown(spine)))),
                    false => Err(Stop::Circular(spine)),
                };
            }
            _ => {}
        }
        if self.instances[self.spines[spine as usize].instance as usize].induction.is_some() {
            return if self.speculating {
                Err(Stop::Impatient)
            } else {
                self.inductive_call(spine)
            };
        } else if let Some(solved) = self.solve_call(spine)? {
            return Ok(solved);
        } else if self.context.depth() >= self.fuel.depth {
            return self.cut(spine);
        } else if is_number && self.is_unknown(spine) {
            return match self.speculating {
                true => Err(Stop::Impatient),
                false => Ok(Task::Return(Value::Real(self.add_unknown(spine)))),
            };
        }
        self.spines[spine as usize].progress = Progress::Running;
        self.frames.push((Frame::Call { spine, cuts: self.cuts }, self.context));
        Ok(self.unfold(spine))
    }

    /// f (Y f), with everything in the spine done to it.
    pub(super) fn unfold(&mut self, spine: u32) -> Task {
        self.context = self.context.deeper();
        let mut link = &self.spines[spine as usize];
        let instance = link.instance as usize;
        loop {
            let frame = match link.last {
                Use::Nothing => break,
                Use::Argument(argument) => Frame::Argument(argument),
                Use::Field(index) => Frame::Field(index),
            };
            self.frames.push((frame, self.context));
            link = &self.spines[link.parent as usize];
        }
        let itself = self.own_argument(instance);
        self.wait(Frame::Argument(itself), Task::Force(self.instances[instance].function))
    }

    /// The `Y f` that `f` is given.
    fn own_argument(&mut self, instance: usize) -> Thunk {
        let Instance { root, itself, .. } = self.instances[instance];
        match self.spines[root as usize].kind {
            Type::Arrow(..) | Type::Tuple(_) => itself,
            _ => self.store.suspend(Suspension::Call(root, self.context)),
        }
    }

    /// The value of f (Y f).
    pub(super) fn unfolded_once(&mut self, instance: usize) -> Staging<Value> {
        let function = self.run(Task::Force(self.instances[instance].function))?;
        let itself = self.own_argument(instance);
        self.run(Task::Resume(Frame::Argument(itself), function))
    }

    /// The serial of the last of the first `level` scopes, if that many are open.
    pub(super) fn serial(&self, level: u8) -> Option<u32> {
        level
            .checked_sub(1)
            .map_or(Some(0), |last| Some(self.scopes.get(usize::from(last))?.serial))
    }

    /// Records the result of a call; `cuts` is how many calls had been cut when it began.
    pub(super) fn finish(&mut self, spine: u32, cuts: u32, value: Value) -> Value {
        let knots = self.knot_level();
        let level = self.spines[spine as usize].level.max(self.value_level(&value)).max(knots);
        let depth = if self.cuts == cuts { 0 } else { self.context.depth() };
        // A kept tuple could hold a field that needs itself, and big naturals fill memory.
        let keeps = value.is_ground()
            && (!matches!(value, Value::BigNat(_)) || self.store.natural_bits < 1 << 28);
        self.spines[spine as usize].progress = match self.serial(level).filter(|_| keeps) {
            Some(serial) => {
                self.store.count(&value);
                Progress::Done { value: value.clone(), depth, level, serial }
            }
            None => Progress::Fresh,
        };
        value
    }

    pub(super) fn abandon(&mut self, spine: u32) {
        self.spines[spine as usize].progress = Progress::Fresh;
    }
}
