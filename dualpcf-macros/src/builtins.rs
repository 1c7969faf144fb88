//! The table of built-in names.

use crate::types::{Level, Type};
use Action::{Call, Cast, Constant, Elementary, Fix, IsZero, Positive, Series, Successor};
use Form::{A, B, Bool, Function, Is, Total};
use Typing::Plain;

pub(crate) struct Builtin {
    pub names: &'static [&'static str],
    pub typing: Typing,
    pub action: Action,
}

pub(crate) enum Typing {
    /// The parameters and the result.
    Plain(&'static [Form], Form),
    /// `(T -> T) -> T` at any type.
    Fix,
    /// A function, its points and its directions. The numbers among those, and the result, have
    /// this level.
    Derivative(Level),
    /// `((X -> dual) -> dual) -> (X -> dual) -> X -> dual`, for a number or a tuple `X`.
    Gradient,
    /// `(T -> S -> S) -> T -> S -> T -> S`, for a time `T` and a number or a tuple `S`.
    Ode,
}

/// A type in the table. At each use `A` and `B` are `real` or `dual`, and `B` is dual if `A` is.
pub(crate) enum Form {
    Bool,
    Is(Level),
    A,
    B,
    /// Like the result of `-`, a `nat` where one is needed and otherwise `real` or `dual`.
    Total,
    Function(&'static Form, &'static Form),
}

impl Form {
    /// The function from `parameters` to this form, with `number` giving each number in it.
    pub fn after<N>(&self, parameters: &[Self], number: &impl Fn(&Self) -> N) -> Type<N> {
        let result = match self {
            Bool => Type::Bool,
            Function(from, to) => to.after(std::slice::from_ref(from), number),
            Is(_) | A | B | Total => Type::Number(number(self)),
        };
        Type::function(parameters.iter().map(|form| form.after(&[], number)).collect(), result)
    }
}

/// What a built-in becomes once it has all its operands.
pub(crate) enum Action {
    /// The runtime's `Op` of this name.
    Call(&'static str),
    /// The runtime's `Elementary` of this name.
    Elementary(&'static str),
    /// The runtime's `Op` of this name, or its twin on naturals.
    Series(&'static str),
    Constant(bool),
    Cast,
    Successor,
    IsZero,
    Positive,
    Fix,
    Gradient,
    Ode,
}

const NAT: Form = Is(Level::Nat);
const REAL: Form = Is(Level::Real);
const UNARY: Typing = Plain(&[A], A);
const BINARY: Typing = Plain(&[A, A], A);
const OVER_UNIT: Typing = Plain(&[Function(&REAL, &A)], A);
const OVER_RANGE: Typing = Plain(&[A, A, Function(&A, &B)], B);
const OVER_INDICES: Typing = Plain(&[NAT, NAT, Function(&NAT, &Total)], Total);

const fn row(names: &'static [&'static str], typing: Typing, action: Action) -> Builtin {
    Builtin { names, typing, action }
}

/// The name under which the parser looks up the zero test.
pub(crate) const ZERO_TEST: &str = "(0 <)";

pub(crate) static BUILTINS: &[Builtin] = &[
    row(&["true", "tt"], Plain(&[], Bool), Constant(true)),
    row(&["false", "ff"], Plain(&[], Bool), Constant(false)),
    row(&["succ"], Plain(&[NAT], NAT), Successor),
    row(&["pred"], Plain(&[NAT], NAT), Call("Pred")),
    row(&["is_zero"], Plain(&[NAT], Bool), IsZero),
    row(&[ZERO_TEST], Plain(&[REAL], Bool), Positive),
    row(&["in_pi", "in_π"], Plain(&[NAT], REAL), Cast),
    row(&["in_delta", "in_δ"], Plain(&[REAL], Is(Level::Dual)), Cast),
    row(&["Y"], Typing::Fix, Fix),
    row(&["pi", "π"], Plain(&[], REAL), Call("Pi")),
    row(&["infinity"], Plain(&[], REAL), Call("Infinity")),
    row(&["min"], BINARY, Call("Min")),
    row(&["max"], BINARY, Call("Max")),
    row(&["abs"], UNARY, Call("Abs")),
    row(&["pr"], UNARY, Call("Pr")),
    row(&["step"], UNARY, Call("Step")),
    row(&["floor"], Plain(&[REAL], REAL), Call("Floor")),
    row(&["exp"], UNARY, Elementary("Exp")),
    row(&["ln"], UNARY, Elementary("Ln")),
    row(&["sqrt"], UNARY, Elementary("Sqrt")),
    row(&["sin"], UNARY, Elementary("Sin")),
    row(&["cos"], UNARY, Elementary("Cos")),
    row(&["tan"], UNARY, Elementary("Tan")),
    row(&["asin"], UNARY, Elementary("Asin")),
    row(&["acos"], UNARY, Elementary("Acos")),
    row(&["atan"], UNARY, Elementary("Atan")),
    row(&["atan2"], BINARY, Call("Atan2")),
    row(&["sinh"], UNARY, Elementary("Sinh")),
    row(&["cosh"], UNARY, Elementary("Cosh")),
    row(&["tanh"], UNARY, Elementary("Tanh")),
    row(&["asinh"], UNARY, Elementary("Asinh")),
    row(&["acosh"], UNARY, Elementary("Acosh")),
    row(&["atanh"], UNARY, Elementary("Atanh")),
    row(&["erf"], UNARY, Elementary("Erf")),
    row(&["erfc"], UNARY, Elementary("Erfc")),
    row(&["gamma"], UNARY, Elementary("Gamma")),
    row(&["ln_gamma"], UNARY, Elementary("LnGamma")),
    row(&["sum"], OVER_INDICES, Series("Sum")),
    row(&["product"], OVER_INDICES, Series("Product")),
    row(&["int"], OVER_UNIT, Call("Int")),
    row(&["sup"], OVER_UNIT, Call("Sup")),
    row(&["inf"], OVER_UNIT, Call("Inf")),
    row(&["argmax"], OVER_UNIT, Call("Argmax")),
    row(&["argmin"], OVER_UNIT, Call("Argmin")),
    row(&["int_on"], OVER_RANGE, Call("Int")),
    row(&["sup_on"], OVER_RANGE, Call("Sup")),
    row(&["inf_on"], OVER_RANGE, Call("Inf")),
    row(&["argmax_on"], OVER_RANGE, Call("Argmax")),
    row(&["argmin_on"], OVER_RANGE, Call("Argmin")),
    row(&["ode"], Typing::Ode, Action::Ode),
    row(&["root"], Plain(&[A, A, Function(&REAL, &A)], A), Call("Root")),
    row(&["L"], Typing::Derivative(Level::Real), Call("L")),
    row(&["D"], Typing::Derivative(Level::Dual), Call("D")),
    row(&["gradient"], Typing::Gradient, Action::Gradient),
];

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Self> {
        BUILTINS.iter().find(|builtin| builtin.names.contains(&name))
    }

    /// How to call it, if it takes a function: the order of such operands is easy to forget.
    pub fn usage(&self) -> Option<String> {
        let name = self.names[0];
        Some(match self.typing {
            Plain([Function(..)], _) if Self::named(&format!("{name}_on")).is_some() => {
                format!("write `{name}(|x| …)` over [0, 1], or `{name}_on(a, b, |x| …)`")
            }
            Plain([Function(..)], _) | Typing::Fix => format!("write `{name}(|x| …)`"),
            Plain([_, _, Function(_, Total)], _) => format!("write `{name}(a, b, |i| …)`"),
            Plain([_, _, Function(..)], _) => format!("write `{name}(a, b, |x| …)`"),
            Plain(..) => return None,
            Typing::Ode => "write `ode(|t, y| …, t0, y0)`, which is a function of the time".into(),
            Typing::Gradient => {
                "write `gradient(|f| …, f0)`, which is a function of an index or a point".into()
            }
            Typing::Derivative(_) => format!(
                "`{name}` takes a function, a point for each of its parameters, then a direction for each"
            ),
        })
    }

    /// Whether its first two operands are the limits of a range.
    pub fn takes_limits(&self) -> bool {
        matches!(self.typing, Plain([A, A, Function(..)], _))
    }

    /// Whether this is `L`, the derivative that forgets perturbations and so cannot be nested.
    pub fn is_l(&self) -> bool {
        matches!(self.typing, Typing::Derivative(Level::Real))
    }
}
