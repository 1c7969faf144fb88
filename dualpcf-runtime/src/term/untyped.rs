//! A closed term whose type has been checked and forgotten.

use super::Code;
use crate::error::Error;
use rug::{Integer, Rational};
use std::sync::Arc;

/// A real given from Rust.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Exact(Rational),
    /// One unknown real between two bounds; an answer covers every choice of it.
    Between(Rational, Rational),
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
    /// Unusable input. A term that holds any evaluates to this error.
    Invalid(Error),
}

struct Shared {
    form: Form,
    has_l: bool,
    invalid: Option<Error>,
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
        let (has_l, invalid) = match &form {
            Form::Program(code, captures) => (
                code.has_l || captures.iter().any(Self::has_l),
                captures.iter().find_map(Self::invalid).cloned(),
            ),
            Form::Invalid(error) => (false, Some(error.clone())),
            _ => (false, None),
        };
        Self(Arc::new(Shared { form, has_l, invalid }))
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

    /// Equal for clones of one term, for as long as any of them lives.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl Drop for Shared {
    /// Unlinks captures in a loop: a chain of them may be longer than the stack is deep.
    fn drop(&mut self) {
        let Form::Program(_, captures) = &mut self.form else { return };
        let mut pending = std::mem::take(captures);
        while let Some(Untyped(shared)) = pending.pop() {
            if let Some(mut last) = Arc::into_inner(shared)
                && let Form::Program(_, captures) = &mut last.form
            {
                pending.append(captures);
            }
        }
    }
}
