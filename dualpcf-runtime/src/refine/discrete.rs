//! Naturals and booleans, read off an enclosure.

use super::{Accuracy, Engine};
use crate::clock::Clock;
use crate::error::{Error, ErrorKind, Shortfall};
use crate::term::{Code, Expr, Literal, Untyped};
use rug::Integer;

/// The value of a term of type `nat`.
pub(crate) fn natural(term: &Untyped, clock: &Clock) -> Result<Integer, Error> {
    let mut engine = Engine::new(term, 0);
    // One significant digit is cheap however large the number is, and mostly it is then a constant.
    let mut answer = engine.enclose(&[], Accuracy::Significant(1), clock)?;
    if let Some(exact) =
        engine.program.as_ref().and_then(|program| program.solver.graph.exact(program.roots[0]))
    {
        return Ok(exact.into_numer_denom().0);
    } else if answer.shortfall.is_none() {
        answer = engine.enclose(&[], Accuracy::Decimals(1), clock)?;
    }
    let (kind, message) = match answer.shortfall {
        _ if answer.lo.is_finite() && answer.lo.clone().ceil() == answer.hi.clone().floor() => {
            // A natural has no way to say that it is not certain.
            let whole = answer.lo.ceil().to_integer().unwrap_or_default();
            return answer.assumption.map_or(Ok(whole), |assumption| Err(assumption.refusal()));
        }
        Some(Shortfall::Timeout) => {
            (ErrorKind::Timeout, "time ran out before the value was known".into())
        }
        Some(Shortfall::Cancelled) => {
            (ErrorKind::Cancelled, "cancelled before the value was known".into())
        }
        Some(Shortfall::Recursion) => (
            ErrorKind::Limit,
            format!(
                "a recursion does not end within the limit of {} nested calls",
                crate::limits::DEPTH
            ),
        ),
        _ => (
            ErrorKind::Undecided,
            "the value rests on a test between reals that cannot be told apart".into(),
        ),
    };
    Err(Error::new(kind, message).at(answer.place))
}

/// The value of a term of type `bool`.
pub(crate) fn boolean(term: &Untyped, clock: &Clock) -> Result<bool, Error> {
    static AS_NATURAL: Code = Code {
        exprs: &[
            Expr::Capture(0),
            Expr::Nat(Literal::Small(1, 1)),
            Expr::Nat(Literal::Small(0, 1)),
            Expr::If(0, 1, 2),
        ],
        file: "",
        has_l: false,
    };
    Ok(natural(&Untyped::program(&AS_NATURAL, vec![term.clone()]), clock)? == 1)
}
