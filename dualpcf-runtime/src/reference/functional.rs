//! The rules for integrals, extrema and derivatives.

use super::budget::DERIVATIVES;
use super::cells::{Function, Span, cells};
use super::machine::{At, Machine, ill_typed};
use super::number::{EPSILON, Jet, Tags};
use super::search;
use super::value::{Context, Delayed, Scope, Thunk, Value};
use crate::error::{Error, ErrorKind};
use crate::term::Op;

/// Halves [0, 1] down to single cells, and joins the results for the halves.
fn bisect(
    (first, end): (u32, u32),
    on_cell: &impl Fn(u32) -> Result<Jet, Error>,
    join: &impl Fn(&Jet, &Jet) -> Jet,
) -> Result<Jet, Error> {
    let middle = first.midpoint(end);
    if middle == first {
        return on_cell(first);
    }
    Ok(join(&bisect((first, middle), on_cell, join)?, &bisect((middle, end), on_cell, join)?))
}

impl<'a> Machine<'a> {
    /// A built-in that takes a function, over [0, 1] or between `limits`.
    pub(super) fn functional(
        &self,
        op: Op,
        function: &Value<'a>,
        limits: &[Jet],
        at: At,
    ) -> Result<Jet, Error> {
        let function = Function { machine: self, value: function, context: at.context };
        let (arithmetic, count) = (self.arithmetic(at.cost), self.budget.cells(at.cost)?);
        let span = match (op, limits) {
            (Op::Root, [a, b]) => return search::root(function, [a, b], count, arithmetic),
            (_, [from, to]) => Some(Span::new(from, to, arithmetic)),
            _ => None,
        };
        let at = |t: Jet| span.as_ref().map_or(t.clone(), |span| span.at(&t, arithmetic));
        if matches!(op, Op::Argmax | Op::Argmin) {
            let height = |function: Function<'_, 'a>, t| {
                let value = function.at(at(t))?;
                Ok(if op == Op::Argmin { arithmetic.neg(&value) } else { value })
            };
            return search::argmax(function, &height, count, arithmetic).map(at);
        }
        // ⟨int, (0, n)⟩ f → ⟨f, n⟩ [0, 1], where the halvings have made of [0, 1] one cell.
        let on_cell = |index| function.at(at(cells(index, index + 1, count)));
        let extremum = match op {
            Op::Int => {
                let mean = |a: &Jet, b: &Jet| arithmetic.scale(&arithmetic.add(a, b), (1, 2));
                let mean = bisect((0, count), &on_cell, &mean)?;
                return Ok(span.map_or(mean.clone(), |span| arithmetic.mul(&span.1, &mean)));
            }
            Op::Sup => bisect((0, count), &on_cell, &|a, b| arithmetic.max(a, b))?,
            Op::Inf => bisect((0, count), &on_cell, &|a, b| arithmetic.min(a, b))?,
            _ => return Err(ill_typed()),
        };
        // The maximiser moves, even inside one cell, so higher derivatives are not those of f.
        Ok(arithmetic.tie(&extremum, &extremum, extremum.standard()))
    }

    /// A perturbation above all those that are open.
    pub(super) fn fresh_tag(&self, context: Context) -> Result<Tags, Error> {
        let depth = (context.open | EPSILON).ilog2() + 1;
        self.budget.allows(depth.into(), DERIVATIVES);
        self.budget.check().map(|()| 1 << depth)
    }

    /// ⟨L, n⟩ f e e′ → In ⟨f (e + ε e′), n⟩. `D` is the same with a perturbation of its own.
    /// Each line is a point and a direction.
    pub(super) fn derivative(
        &self,
        op: Op,
        function: u32,
        lines: impl IntoIterator<Item = (Thunk<'a>, Thunk<'a>)>,
        scope: &Scope<'a>,
        at: At,
    ) -> Result<Jet, Error> {
        let tag = match op {
            Op::L if at.context.differentiating => {
                let message = "`L` does not nest, and was reached inside a function that is being \
                               differentiated; write the inner derivative with `D`";
                return Err(Error::new(ErrorKind::NestedDerivative, message));
            }
            Op::L => EPSILON,
            _ => self.fresh_tag(at.context)?,
        };
        let context = Context { open: at.context.open | tag, differentiating: true, ..at.context };
        let mut value = self.reduce(function, scope, At { context, ..at })?;
        for (point, direction) in lines {
            let argument = Delayed::Perturbed(tag, point, direction);
            value = self.apply(&value, self.thunk(argument, context), context)?;
        }
        Ok(self.number(value)?.slope(tag))
    }
}
