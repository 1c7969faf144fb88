//! The words for each type error. They are chosen last, when every level is known.

use super::derivative::Obstacle;
use super::levels::{Bound, Solution};
use crate::builtins::{Action, Builtin, Typing};
use crate::errors::Extent;
use crate::tree::{Expr, Kind, Operator};
use crate::types::{Level, Type};
use std::fmt::Display;

/// Why an expression is expected to have some type.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Declared,
    /// It is this argument, from 0, of a function, which may be a built-in.
    Argument(Option<&'static Builtin>, usize),
    Operand(&'static str),
    Condition,
    /// It is a branch after the first.
    Branch,
}

pub(super) enum Fault {
    Mismatch(Type<Bound>, Reason),
    /// The pattern's declared type does not accept what it is given.
    Parameter(Type<Bound>, Reason),
    Comparison(Operator),
    NotFunction,
    /// The function, which may be a built-in, has had this many arguments and takes no more.
    Surplus(Option<&'static Builtin>, usize),
    NoField(usize),
    /// A pattern has this many fields.
    Fields(usize),
    NotDifferentiable(Obstacle),
    /// The function under `gradient` takes something other than numbers.
    GradientIndex,
    /// A gradient by the entries of an array is wanted at a real.
    GradientPoint,
    /// The state of an `ode` holds something other than numbers.
    OdeState,
}

pub(super) struct Complaint<'t> {
    pub at: Extent,
    /// The offender, if it is a name.
    pub name: Option<&'t str>,
    /// Whether it is a splice; for a comparison, whether one is an operand.
    pub is_spliced: bool,
    pub found: Type<Bound>,
    pub fault: Fault,
}

/// The level found and the level allowed, for a fault in which the shapes agree.
type Excess = Option<(Level, Level)>;

const DUAL_TEST: &str = "a `dual` cannot be tested, since a branch on it would have no derivative; \
                         use `min`, `max`, `abs` or `pr` for a kink, or `step` for a jump";

impl<'t> Complaint<'t> {
    pub fn new(at: Extent, found: &Type<Bound>, fault: Fault) -> Self {
        Self { at, name: None, is_spliced: false, found: found.clone(), fault }
    }

    pub fn about(expr: &'t Expr, found: &Type<Bound>, fault: Fault) -> Self {
        Self {
            name: expr.name().map(|name| name.text.as_str()),
            is_spliced: matches!(expr.kind, Kind::Splice(_)),
            ..Self::new(expr.at, found, fault)
        }
    }

    pub fn message(&self, solution: &Solution, excess: Excess) -> String {
        let found = solution.describe(&self.found);
        let subject = self.name.map_or("this".into(), |name| format!("`{name}`"));
        let is_plain_splice = self.is_spliced && matches!(found, Type::Number(Level::Real));
        let declare = |ty: &dyn Display| {
            format!("a splice is a `real` unless it has a type, as in `#(value: {ty})`")
        };
        match &self.fault {
            Fault::Mismatch(expected, _) if is_plain_splice => {
                declare(&solution.describe(expected))
            }
            Fault::NotFunction if is_plain_splice => {
                format!("{}; to multiply, write `*`", declare(&"real -> real"))
            }
            Fault::NotDifferentiable(Obstacle::NoParameter) if self.is_spliced => {
                declare(&"dual -> dual")
            }
            Fault::Mismatch(_, Reason::Argument(Some(builtin), _))
                if excess.is_some() && matches!(builtin.action, Action::Positive) =>
            {
                DUAL_TEST.into()
            }
            Fault::Mismatch(_, Reason::Argument(Some(builtin), _))
                if excess.is_some() && builtin.names == ["floor"] =>
            {
                "`floor` takes no `dual`; for a jump that is to be differentiated, use `step`".into()
            }
            Fault::Mismatch(expected, reason) => {
                let expected = solution.describe(expected);
                let help = match reason {
                    Reason::Argument(builtin, _) if excess.is_none() => {
                        usage(*builtin).filter(|_| is_misplaced(&found, &expected))
                    }
                    _ => None,
                }
                .unwrap_or_else(|| help(&found, &expected, *reason, excess).into());
                format!("{}{help}", mismatch(&subject, &found, &expected, *reason))
            }
            Fault::Parameter(given, reason) => {
                let given = solution.describe(given);
                let help = match (excess, derivative_operand(*reason), reason) {
                    (Some(_), Some(0), _) => help(&given, &found, *reason, excess),
                    (Some((Level::Dual, _)), Some(_), _) => {
                        "; the differentiated function may call this one on a `dual`"
                    }
                    (Some(_), _, Reason::Argument(Some(Builtin { typing: Typing::Gradient, .. }), 0)) => {
                        "; declare `dual` whatever is differentiated"
                    }
                    (Some((Level::Dual, _)), _, Reason::Argument(Some(_), 2)) => {
                        "; if a limit is `dual`, so is the variable"
                    }
                    _ => "",
                };
                format!("this parameter is declared `{found}`, but is given `{given}`{help}")
            }
            Fault::Comparison(operator)
                if self.is_spliced && excess == Some((Level::Real, Level::Nat)) =>
            {
                format!("`{}` compares only naturals; {}", operator.spelling(), declare(&"nat"))
            }
            Fault::Comparison(operator) => comparison(*operator, excess),
            Fault::NotFunction if self.name.is_some_and(is_builtin_function) => {
                format!(
                    "{subject} is {} here, because a definition hides the built-in; rename that",
                    a(&found)
                )
            }
            Fault::NotFunction => {
                let help =
                    if let Type::Number(_) = found { "; to multiply, write `*`" } else { "" };
                format!("{subject} is {}, not a function{help}", a(&found))
            }
            Fault::Surplus(builtin, count) => format!(
                "too many arguments: the function has type `{found}` here, and takes {count}{}",
                usage(*builtin).unwrap_or_default()
            ),
            Fault::NoField(position) => match &found {
                Type::Tuple(_) => format!("`{found}` has no field {position}; fields count from 0"),
                _ => format!("{subject} is not known to be a tuple; only tuples have fields"),
            },
            Fault::Fields(count) => {
                format!("this pattern takes a tuple of {count} fields, but is given `{found}`")
            }
            Fault::GradientIndex => {
                "`gradient` varies a function of one number, or of one tuple of numbers".into()
            }
            Fault::GradientPoint => format!(
                "{subject} calls its function on naturals only, so its gradient takes a `nat` too; \
                 for a function of a real, declare the parameter `real -> dual`"
            ),
            Fault::OdeState => {
                "the state of an `ode` is a number or a tuple of numbers; write `ode(|t, y| …, t0, y0)`"
                    .into()
            }
            Fault::NotDifferentiable(obstacle) => {
                let rule = match obstacle {
                    Obstacle::NoParameter => {
                        "it is no function; write one first, as in `L(|x| x * x, 3, 1)`"
                    }
                    Obstacle::Result => "its result must be one number",
                    Obstacle::Boolean => "a `bool` cannot vary; apply the function to it first",
                    Obstacle::Order => {
                        "it is above second order; its parameters may be functions of numbers, \
                         but not functions of functions"
                    }
                };
                format!("{subject} cannot be differentiated: {rule}")
            }
        }
    }
}

fn is_builtin_function(name: &str) -> bool {
    Builtin::named(name).is_some_and(|builtin| !matches!(builtin.typing, Typing::Plain([], _)))
}

fn a(ty: &Type) -> String {
    match ty {
        Type::Arrow(..) => format!("a function `{ty}`"),
        Type::Tuple(_) => format!("a tuple `{ty}`"),
        _ => format!("a `{ty}`"),
    }
}

fn mismatch(subject: &str, found: &Type, expected: &Type, reason: Reason) -> String {
    let found = a(found);
    let wanted = match expected {
        Type::Number(_) if matches!(reason, Reason::Operand(_)) => "a number".into(),
        _ => a(expected),
    };
    match reason {
        Reason::Branch => format!("the first branch is {wanted}, but {subject} is {found}"),
        Reason::Condition => format!("a condition is a `bool`, but {subject} is {found}"),
        Reason::Operand(operator) => {
            format!("`{operator}` takes {wanted}, but {subject} is {found}")
        }
        Reason::Declared | Reason::Argument(..) => {
            format!("expected {wanted}, but {subject} is {found}")
        }
    }
}

/// Whether an argument is of another kind altogether, and so likely in the wrong position.
fn is_misplaced(found: &Type, expected: &Type) -> bool {
    std::mem::discriminant(found) != std::mem::discriminant(expected)
        && !matches!(found, Type::Bool)
        || found.uncurried().0.len() < expected.uncurried().0.len() && found.has_arrow()
}

fn usage(builtin: Option<&Builtin>) -> Option<String> {
    Some(format!("; {}", builtin?.usage()?))
}

/// Which operand of `L` or `D` this is, if any; 0 is the function.
fn derivative_operand(reason: Reason) -> Option<usize> {
    match reason {
        Reason::Argument(Some(Builtin { typing: Typing::Derivative(_), .. }), index) => Some(index),
        _ => None,
    }
}

/// The way out, if there is one.
fn help(found: &Type, expected: &Type, reason: Reason, excess: Excess) -> &'static str {
    match (excess, derivative_operand(reason), found, expected) {
        (Some((_, Level::Nat)), Some(0), ..) => {
            "; every parameter is differentiated, so apply the function to its naturals first"
        }
        (Some(_), Some(0), ..) => "; declare `dual` whatever is differentiated",
        (Some((Level::Dual, _)), Some(_), Type::Number(_), Type::Number(_)) => {
            "; `L` takes real points and directions, and `D` takes dual ones"
        }
        (Some((Level::Dual, Level::Real)), ..) => {
            "; nothing converts a `dual` to a `real`, which would lose its derivative"
        }
        (Some((_, Level::Nat)), _, Type::Number(_), _) => {
            "; only whole literals, `+`, `-`, `*` and `^` keep a number natural"
        }
        (None, _, Type::Arrow(..), Type::Number(_)) if matches!(reason, Reason::Operand("-")) => {
            "; is an argument missing? A negative one needs brackets, as in `f(-1)`"
        }
        (None, _, Type::Arrow(..), Type::Number(_) | Type::Bool) => "; is an argument missing?",
        (None, _, Type::Number(_), Type::Arrow(..)) => "; a function is written `|x| …`",
        (None, _, Type::Number(_), Type::Tuple(_)) if matches!(reason, Reason::Argument(..)) => {
            "; a tuple argument has its own brackets, as in `f((x, y))`"
        }
        (None, _, Type::Number(_), Type::Bool) => "; compare it, as in `0 < x`",
        _ => "",
    }
}

fn comparison(operator: Operator, excess: Excess) -> String {
    let spelling = operator.spelling();
    let help = match operator {
        _ if matches!(excess, Some((Level::Dual, _))) => return DUAL_TEST.into(),
        Operator::AtMost => "use `<`",
        Operator::AtLeast => "use `>`",
        _ => "test closeness, as in `abs(x - y) < 1e-9`",
    };
    format!(
        "`{spelling}` compares only naturals, since equality of reals cannot be decided; {help}"
    )
}
