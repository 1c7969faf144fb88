//! A function of one number, and the cells of a range on which it is evaluated.

use super::machine::Machine;
use super::number::{Arithmetic, Interval, Jet, Tags};
use super::value::{Context, Delayed, Value};
use crate::error::Error;

/// A function of one number, with the derivatives that are open where it is called.
#[derive(Clone, Copy)]
pub(super) struct Function<'m, 'a> {
    pub(super) machine: &'m Machine<'a>,
    pub(super) value: &'m Value<'a>,
    pub(super) context: Context,
}

impl Function<'_, '_> {
    pub(super) fn at(self, x: Jet) -> Result<Jet, Error> {
        let argument = self.machine.thunk(Delayed::Ready(Value::Number(x)), self.context);
        self.machine.number(self.machine.apply(self.value, argument, self.context)?)
    }

    /// The same function, for arguments that carry `tags` although they may be of type `real`.
    pub(super) fn carrying(mut self, tags: Tags) -> Self {
        self.context.open |= tags;
        self.context.in_reals |= tags;
        self
    }

    /// `observe` of this function at `x`, and its derivative by `x`.
    pub(super) fn with_slope(
        self,
        x: &Jet,
        observe: impl FnOnce(Self, Jet) -> Result<Jet, Error>,
    ) -> Result<(Jet, Jet), Error> {
        let tag = self.machine.fresh_tag(self.context)?;
        let moved = self.machine.arithmetic(0).add(x, &Jet::point(1).times(tag));
        let result = observe(self.carrying(tag), moved)?;
        Ok((result.split(tag).0, result.slope(tag)))
    }
}

/// The cells `first` to `end`, `end` left out, when [0, 1] is cut into `count`.
pub(super) fn cells(first: u32, end: u32, count: u32) -> Jet {
    Jet::Plain(Interval::new((first, count), (end, count)))
}

/// The map from [0, 1] onto an interval, by its start and its signed length.
pub(super) struct Span(Jet, pub(super) Jet);

impl Span {
    pub(super) fn new(from: &Jet, to: &Jet, arithmetic: Arithmetic) -> Self {
        Self(from.clone(), arithmetic.sub(to, from))
    }

    pub(super) fn at(&self, t: &Jet, arithmetic: Arithmetic) -> Jet {
        arithmetic.add(&self.0, &arithmetic.mul(&self.1, t))
    }
}
