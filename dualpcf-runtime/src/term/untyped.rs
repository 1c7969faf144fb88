//! A closed term whose type has been checked and forgotten.

use super::Code;
use crate::error::{Assumption, Error, ErrorKind, Place};
use rug::{Integer, Rational};
use std::fmt::Display;
use std::sync::Arc;

/// A real given from Rust.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Exact(Rational),
    /// One unknown real between two bounds; an answer covers every choice of it.
    Between(Rational, Rational),
}

/// A slice given from Rust, as a function of a natural.
pub(crate) struct Array {
    pub(crate) entries: Entries,
    /// Where it is spliced in.
    place: Option<Place>,
}

pub(crate) enum Entries {
    /// Finite floats, which as terms would take twenty times the memory.
    Floats(Arc<[f64]>),
    Terms(Vec<Untyped>),
}

impl Array {
    pub(crate) fn new(entries: Entries) -> Self {
        Self { entries, place: None }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.entries {
            Entries::Floats(floats) => floats.len(),
            Entries::Terms(terms) => terms.len(),
        }
    }

    pub(crate) fn past_the_end(&self, index: impl Display) -> Error {
        let message = format!("index {index} is past the end of an array of length {}", self.len());
        Error::new(ErrorKind::Domain, message).at(self.place)
    }
}

/// What a term is made of.
pub(crate) enum Form {
    /// A program and the terms that its `Capture`s name.
    Program(&'static Code, Vec<Untyped>),
    Bool(bool),
    Natural(Integer),
    Real(Number),
    /// The function with these coefficients, the constant first.
    Polynomial(Vec<Number>),
    /// The function through these points: linear between them and constant beyond.
    /// There is at least one, and the abscissas increase strictly.
    Samples(Vec<(Rational, Number)>),
    Array(Array),
    /// Unusable input. A term that holds any evaluates to this error.
    Invalid(Error),
}

impl Form {
    /// The terms that it holds.
    pub(crate) fn parts(&self) -> &[Untyped] {
        match self {
            Self::Program(_, parts) | Self::Array(Array { entries: Entries::Terms(parts), .. }) => {
                parts
            }
            _ => &[],
        }
    }

    fn take_parts(&mut self) -> Vec<Untyped> {
        match self {
            Self::Program(_, parts) | Self::Array(Array { entries: Entries::Terms(parts), .. }) => {
                std::mem::take(parts)
            }
            _ => Vec::new(),
        }
    }
}

struct Shared {
    form: Form,
    has_l: bool,
    invalid: Option<Error>,
    assumption: Option<Assumption>,
    text: Option<&'static str>,
}

/// A closed, well-typed term; cheap to clone.
#[derive(Clone)]
pub struct Untyped(Arc<Shared>);

impl Untyped {
    /// The program `code` with its captures filled in.
    pub fn program(code: &'static Code, captures: Vec<Untyped>) -> Self {
        Self::new(Form::Program(code, captures))
    }

    pub(crate) fn new(form: Form) -> Self {
        let assumption = form.parts().iter().find_map(Self::assumption);
        Self::assuming(form, assumption)
    }

    /// A term of data that was read from enclosures, which may not be certain.
    pub(crate) fn assuming(form: Form, assumption: Option<Assumption>) -> Self {
        let has_l = matches!(form, Form::Program(Code { has_l: true, .. }, _))
            || form.parts().iter().any(Self::has_l);
        let invalid = match &form {
            Form::Invalid(error) => Some(error.clone()),
            _ => form.parts().iter().find_map(Self::invalid).cloned(),
        };
        Self(Arc::new(Shared { form, has_l, invalid, assumption, text: None }))
    }

    /// Tells a program that has just been made how it is written.
    pub fn written(mut self, text: &'static str) -> Self {
        if let Some(shared) = Arc::get_mut(&mut self.0) {
            shared.text = Some(text);
        }
        self
    }

    pub(super) fn text(&self) -> Option<&'static str> {
        self.0.text
    }

    /// Tells an array that has just been made where it is spliced in, for its errors.
    pub fn spliced_at(mut self, file: &'static str, line: u32, column: u32) -> Self {
        self.set_place(Place { file, line, column });
        self
    }

    fn set_place(&mut self, place: Place) {
        if let Some(Shared { form: Form::Array(array), .. }) = Arc::get_mut(&mut self.0) {
            array.place = Some(place);
            if let Entries::Terms(rows) = &mut array.entries {
                rows.iter_mut().for_each(|row| row.set_place(place));
            }
        }
    }

    pub(crate) fn form(&self) -> &Form {
        &self.0.form
    }

    /// Whether `L` occurs in the term or in anything it captures.
    pub(crate) fn has_l(&self) -> bool {
        self.0.has_l
    }

    /// The first unusable input in the term.
    pub(crate) fn invalid(&self) -> Option<&Error> {
        self.0.invalid.as_ref()
    }

    /// What the first enclosure in the term that is not certain takes for granted.
    pub(crate) fn assumption(&self) -> Option<Assumption> {
        self.0.assumption
    }

    /// Equal for clones of one term, for as long as any of them lives.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl Drop for Shared {
    /// Unlinks captures in a loop: a chain of them may be longer than the stack is deep.
    fn drop(&mut self) {
        let mut pending = self.form.take_parts();
        while let Some(Untyped(shared)) = pending.pop() {
            if let Some(mut last) = Arc::into_inner(shared) {
                pending.extend(last.form.take_parts());
            }
        }
    }
}
