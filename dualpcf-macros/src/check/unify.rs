//! Shapes with holes in them, and their unification.

use crate::limits;
use crate::types::{Shape, Type};

/// A shape, by its place in the [`Unifier`].
pub(super) type Slot = usize;

#[derive(Clone)]
pub(super) enum Entry {
    Hole,
    Same(Slot),
    Bool,
    Number,
    Arrow(Slot, Slot),
    Tuple(Vec<Slot>),
    Unknown,
}

/// A walk visited more parts than a type may have. Shared parts count each time, so this also
/// stops the types that double with every `let`.
pub(super) struct TooLarge;

#[derive(Default)]
pub(super) struct Unifier {
    entries: Vec<Entry>,
    fuel: usize,
}

impl Unifier {
    pub fn add(&mut self, entry: Entry) -> Slot {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    pub fn function(&mut self, parameters: &[Slot], result: Slot) -> Slot {
        parameters
            .iter()
            .rfold(result, |result, &parameter| self.add(Entry::Arrow(parameter, result)))
    }

    pub fn add_type<N>(&mut self, ty: &Type<N>) -> Slot {
        let entry = match ty {
            Type::Bool => Entry::Bool,
            Type::Number(_) => Entry::Number,
            Type::Arrow(from, to) => Entry::Arrow(self.add_type(from), self.add_type(to)),
            Type::Tuple(fields) => Entry::Tuple(fields.iter().map(|f| self.add_type(f)).collect()),
            Type::Unknown => Entry::Unknown,
        };
        self.add(entry)
    }

    fn find(&mut self, mut slot: Slot) -> Slot {
        while let Entry::Same(next) = self.entries[slot] {
            if let Entry::Same(further) = self.entries[next] {
                self.entries[slot] = Entry::Same(further);
            }
            slot = next;
        }
        slot
    }

    /// What a slot is known to be; never [`Entry::Same`].
    pub fn get(&mut self, slot: Slot) -> Entry {
        let slot = self.find(slot);
        self.entries[slot].clone()
    }

    /// The parameters known so far, and what follows them.
    pub fn uncurried(&mut self, mut slot: Slot) -> (Vec<Slot>, Slot) {
        let mut parameters = Vec::new();
        while let Entry::Arrow(parameter, result) = self.get(slot) {
            parameters.push(parameter);
            slot = result;
        }
        (parameters, slot)
    }

    fn spend(&mut self) -> Result<(), TooLarge> {
        self.fuel = self.fuel.checked_sub(1).ok_or(TooLarge)?;
        Ok(())
    }

    /// Fills holes to make the two equal, as far as they can be. A clash is left as it is.
    pub fn unify(&mut self, a: Slot, b: Slot) -> Result<(), TooLarge> {
        self.fuel = 2 * limits::TYPE_PARTS;
        self.merge(a, b)
    }

    fn merge(&mut self, a: Slot, b: Slot) -> Result<(), TooLarge> {
        self.spend()?;
        let (a, b) = (self.find(a), self.find(b));
        match (self.get(a), self.get(b)) {
            _ if a == b => Ok(()),
            (Entry::Hole, _) => self.fill(a, b),
            (_, Entry::Hole) => self.fill(b, a),
            (Entry::Unknown, _) => self.parts(b).into_iter().try_for_each(|p| self.merge(a, p)),
            (_, Entry::Unknown) => self.merge(b, a),
            (Entry::Arrow(..), Entry::Arrow(..)) | (Entry::Tuple(_), Entry::Tuple(_)) => {
                let mut pairs = self.parts(a).into_iter().zip(self.parts(b));
                pairs.try_for_each(|(a, b)| self.merge(a, b))
            }
            _ => Ok(()),
        }
    }

    fn parts(&mut self, slot: Slot) -> Vec<Slot> {
        match self.get(slot) {
            Entry::Arrow(parameter, result) => vec![parameter, result],
            Entry::Tuple(fields) => fields,
            _ => Vec::new(),
        }
    }

    /// A hole cannot be filled with a shape that contains it.
    fn fill(&mut self, hole: Slot, shape: Slot) -> Result<(), TooLarge> {
        let mut pending = vec![shape];
        while let Some(part) = pending.pop() {
            self.spend()?;
            if self.find(part) == hole {
                return Ok(());
            }
            pending.extend(self.parts(part));
        }
        self.entries[hole] = Entry::Same(shape);
        Ok(())
    }

    /// The shape in a slot. A hole that nothing has filled is a number.
    pub fn shape(&mut self, slot: Slot) -> Result<Shape, TooLarge> {
        self.fuel = limits::TYPE_PARTS;
        self.read(slot)
    }

    fn read(&mut self, slot: Slot) -> Result<Shape, TooLarge> {
        self.spend()?;
        Ok(match self.get(slot) {
            Entry::Hole | Entry::Same(_) | Entry::Number => Type::Number(()),
            Entry::Bool => Type::Bool,
            Entry::Arrow(parameter, result) => {
                Type::arrow(self.read(parameter)?, self.read(result)?)
            }
            Entry::Tuple(fields) => Type::Tuple(
                fields.into_iter().map(|field| self.read(field)).collect::<Result<_, _>>()?,
            ),
            Entry::Unknown => Type::Unknown,
        })
    }
}
