//! A full call of a recursive definition, taken apart so that it can be made again at another time.

use super::equations::{Call, Step};
use super::spine::Use;
use super::store::{Suspension, Thunk, Value};
use super::task::{Frame, Task};
use super::{Stager, Staging};
use crate::graph::Id;
use crate::term::Type;

/// How many numbers a value of this type holds, if it holds nothing else.
pub(super) fn numbers(kind: &Type) -> Option<usize> {
    match kind {
        Type::Real | Type::Dual => Some(1),
        Type::Tuple(fields) => fields.iter().map(numbers).sum(),
        _ => None,
    }
}

impl Stager<'_> {
    pub(super) fn call(&mut self, spine: u32) -> Staging<Call> {
        let mut link = &self.spines[spine as usize];
        let mut call = Call { steps: Vec::new(), arguments: Vec::new(), result: link.kind };
        let mut whole = Vec::new();
        loop {
            let parent = &self.spines[link.parent as usize];
            match (link.last, parent.kind) {
                (Use::Argument(thunk), &Type::Arrow(kind, _)) => {
                    call.steps.push(Step::Argument(kind));
                    whole.push((thunk, kind));
                }
                (Use::Field(field), _) => call.steps.push(Step::Field(field)),
                _ => break,
            }
            link = parent;
        }
        call.steps.reverse();
        while let Some((thunk, kind)) = whole.pop() {
            let Type::Tuple(kinds) = kind else {
                call.arguments.push((thunk, kind));
                continue;
            };
            let tuple = self.run(Task::Force(thunk))?;
            for (index, kind) in kinds.iter().enumerate().rev() {
                let field = match tuple {
                    Value::Tuple(first) => self.store.fields[first as usize + index],
                    _ => self.store.suspend(Suspension::Field(thunk, index as u32, self.context)),
                };
                whole.push((field, kind));
            }
        }
        Ok(call)
    }

    /// Makes the call on `definition`, and gives the numbers in its result.
    pub(super) fn make_call(&mut self, call: &Call, mut definition: Value) -> Staging<Vec<Id>> {
        let mut arguments = call.arguments.iter().map(|&(thunk, _)| thunk);
        for &step in &call.steps {
            let frame = match step {
                Step::Field(field) => Frame::Field(field),
                Step::Argument(kind) => Frame::Argument(self.assemble(kind, &mut arguments)),
            };
            definition = self.run(Task::Resume(frame, definition))?;
        }
        let mut ids = Vec::new();
        self.flatten(call.result, definition, &mut ids)?;
        Ok(ids)
    }

    fn flatten(&mut self, kind: &Type, value: Value, ids: &mut Vec<Id>) -> Staging<()> {
        let Type::Tuple(fields) = kind else {
            ids.push(self.real(value));
            return Ok(());
        };
        (0..).zip(*fields).try_for_each(|(index, kind)| {
            let field = self.run(Task::Resume(Frame::Field(index), value.clone()))?;
            self.flatten(kind, field, ids)
        })
    }

    /// The value of this type that holds these numbers.
    pub(super) fn shaped(&mut self, kind: &Type, ids: &[Id]) -> Task {
        let parts: Vec<Thunk> = ids.iter().map(|&id| self.store.done(Value::Real(id))).collect();
        Task::Force(self.assemble(kind, &mut parts.into_iter()))
    }

    fn assemble(&mut self, kind: &Type, parts: &mut dyn Iterator<Item = Thunk>) -> Thunk {
        let Type::Tuple(kinds) = kind else {
            return parts.next().expect("there is a part for each field");
        };
        let fields: Vec<Thunk> = kinds.iter().map(|kind| self.assemble(kind, parts)).collect();
        let tuple = self.store.tuple(&fields);
        self.store.done(tuple)
    }
}
