//! `ode`, spelt out in Picard's form:
//!
//! ```text
//! |f, t0, y0| Y(|y| |x| y0 + int_on(t0, x, |t| f(t, y(t))))
//! ```
//!
//! A tuple has such a sum in each field. So the two spellings mean the same by construction.

use super::table::{Row, Table};
use crate::types::Type;
use proc_macro2::Span;

/// The function that `ode` is at the type `ty`.
pub(super) fn picard_form(table: &mut Table, ty: &Type, span: Span) -> Row {
    let (parameters, state) = ty.uncurried();
    let time = parameters.last().map_or(Type::Unknown, |&time| time.clone());
    let value = solution(table, state, &[], span);
    let operator = table.lambdas(2, value);
    let solution = table.fix(&Type::arrow(time, state.clone()), span, operator);
    table.lambdas(3, solution)
}

/// The part of y(x) at the fields `path`, which has the type `part`.
fn solution(table: &mut Table, part: &Type, path: &[usize], span: Span) -> Row {
    if let Type::Tuple(fields) = part {
        let field = |(position, ty)| solution(table, ty, &[path, &[position]].concat(), span);
        let fields: Vec<_> = fields.iter().enumerate().map(field).collect();
        return table.tuple(&fields);
    }
    // Variables count from the innermost: t, x, y, y0, t0, f.
    let [t, y, f] = [0, 2, 5].map(|index| table.variable(index));
    let state = table.apply(y, &[t]);
    let rates = table.apply(f, &[t, state]);
    let rate = table.fields(rates, path);
    let integrand = table.lambdas(1, rate);
    // Outside the integrand there is no t.
    let [x, y0, t0] = [0, 2, 3].map(|index| table.variable(index));
    let (initial, change) = (table.fields(y0, path), table.call("Int", span, &[t0, x, integrand]));
    table.call("Add", span, &[initial, change])
}
