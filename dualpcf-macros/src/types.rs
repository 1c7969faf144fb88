//! The types of Dual PCF, generic in what a stage knows about each number in them.

use crate::limits;
use std::fmt::{self, Display};
use std::rc::Rc;

/// A kind of number. Each converts to those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Nat,
    Real,
    Dual,
}

#[derive(Clone, Debug)]
pub(crate) enum Type<N = Level> {
    Bool,
    Number(N),
    Arrow(Rc<Type<N>>, Rc<Type<N>>),
    Tuple(Rc<[Type<N>]>),
    /// The type of a mistake. It fits everywhere, so that one mistake gives one error.
    Unknown,
}

/// A type that does not tell one kind of number from another.
pub(crate) type Shape = Type<()>;

/// Which way a number passes between a value and the code that uses it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is the value, or what the value gives once it has all its arguments.
    Result,
    /// The user supplies it.
    Input,
    /// The value hands it to a function that the user supplies.
    Output,
}

impl<N> Type<N> {
    pub fn arrow(parameter: Self, result: Self) -> Self {
        Self::Arrow(Rc::new(parameter), Rc::new(result))
    }

    pub fn function(parameters: Vec<Self>, result: Self) -> Self {
        parameters.into_iter().rfold(result, |result, parameter| Self::arrow(parameter, result))
    }

    /// All the parameters, and the result, which is no function.
    pub fn uncurried(&self) -> (Vec<&Self>, &Self) {
        let (mut parameters, mut rest) = (Vec::new(), self);
        while let Self::Arrow(parameter, result) = rest {
            parameters.push(&**parameter);
            rest = result;
        }
        (parameters, rest)
    }

    /// A function's first parameter; unknown for any other type.
    pub fn parameter(&self) -> &Self {
        if let Self::Arrow(parameter, _) = self { parameter } else { &Self::Unknown }
    }

    pub fn field(&self, position: usize) -> Option<&Self> {
        if let Self::Tuple(fields) = self { fields.get(position) } else { None }
    }

    /// Replaces each number, from left to right.
    pub fn map<M>(&self, mut replace: impl FnMut(&N, Role) -> M) -> Type<M> {
        self.map_as(Role::Result, &mut replace)
    }

    fn map_as<M>(&self, role: Role, replace: &mut impl FnMut(&N, Role) -> M) -> Type<M> {
        match self {
            Self::Bool => Type::Bool,
            Self::Unknown => Type::Unknown,
            Self::Number(number) => Type::Number(replace(number, role)),
            Self::Tuple(fields) => {
                Type::Tuple(fields.iter().map(|field| field.map_as(role, replace)).collect())
            }
            Self::Arrow(parameter, result) => {
                let opposite = if role == Role::Input { Role::Output } else { Role::Input };
                Type::arrow(parameter.map_as(opposite, replace), result.map_as(role, replace))
            }
        }
    }

    /// Visits each number in the order of [`Self::map`].
    pub fn each(&self, visit: impl FnMut(&N, Role)) {
        self.map(visit);
    }

    /// Whether `test` holds for the type or any part of it.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Arrow(parameter, result) => parameter.any(test) || result.any(test),
                Self::Tuple(fields) => fields.iter().any(|field| field.any(test)),
                _ => false,
            }
    }

    pub fn is_known(&self) -> bool {
        !self.any(&mut |part| matches!(part, Self::Unknown))
    }

    pub fn has_arrow(&self) -> bool {
        self.any(&mut |part| matches!(part, Self::Arrow(..)))
    }

    /// Whether it is a number, or a tuple of such types.
    pub fn has_only_numbers(&self) -> bool {
        !self.any(&mut |part| matches!(part, Self::Arrow(..) | Self::Bool))
    }

    pub fn is_too_large(&self) -> bool {
        let mut parts = 0;
        self.any(&mut |_| {
            parts += 1;
            parts > limits::TYPE_PARTS
        })
    }

    /// Calls `pass(from, to)` for each number that moves when a value of this type is used at
    /// type `expected`. Returns whether the two have the same shape.
    pub fn pass_to(&self, expected: &Self, pass: &mut impl FnMut(&N, &N)) -> bool {
        match (self, expected) {
            (Self::Unknown, _) | (_, Self::Unknown) | (Self::Bool, Self::Bool) => true,
            (Self::Number(from), Self::Number(to)) => {
                pass(from, to);
                true
            }
            (Self::Arrow(parameter, result), Self::Arrow(argument, wanted)) => {
                argument.pass_to(parameter, pass) && result.pass_to(wanted, pass)
            }
            (Self::Tuple(fields), Self::Tuple(wanted)) => {
                fields.len() == wanted.len()
                    && fields.iter().zip(&**wanted).all(|(field, to)| field.pass_to(to, pass))
            }
            _ => false,
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Number(Level::Nat) => f.write_str("nat"),
            Self::Number(Level::Real) => f.write_str("real"),
            Self::Number(Level::Dual) => f.write_str("dual"),
            Self::Unknown => f.write_str("_"),
            Self::Arrow(parameter, result) => match **parameter {
                Self::Arrow(..) => write!(f, "({parameter}) -> {result}"),
                _ => write!(f, "{parameter} -> {result}"),
            },
            Self::Tuple(fields) => {
                let fields: Vec<_> = fields.iter().map(Self::to_string).collect();
                write!(f, "({})", fields.join(", "))
            }
        }
    }
}
