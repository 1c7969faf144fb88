//! The types of `L` and `D`, which depend on the function they are given.

use super::levels::{Bound, Levels};
use crate::types::{Level, Role, Shape, Type};

/// Why a function cannot be differentiated.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    NoParameter,
    Result,
    Boolean,
    Order,
}

/// The type of the derivative, with numbers of this level, that takes a `function`.
pub(super) fn typed(
    function: &Shape,
    level: Level,
    levels: &mut Levels,
) -> Result<Type<Bound>, Obstacle> {
    let (parameters, result) = function.uncurried();
    match result {
        // The number of parameters is lost with the result.
        Type::Unknown => return Ok(Type::Unknown),
        _ if parameters.is_empty() => return Err(Obstacle::NoParameter),
        Type::Number(()) => parameters.iter().try_for_each(|parameter| check_point(parameter))?,
        _ => return Err(Obstacle::Result),
    }
    // The function is given perturbed numbers, and may call a function-typed point on anything.
    let mut perturb = |&(): &(), role| match role {
        Role::Result => Bound::Fixed(Level::Dual),
        Role::Input | Role::Output => levels.at_least(Level::Nat),
    };
    let perturbed: Vec<_> = parameters.iter().map(|shape| shape.map(&mut perturb)).collect();
    let points = perturbed.iter().map(|parameter| point(parameter, level));
    let function = Type::function(perturbed.clone(), Type::Number(Bound::Fixed(Level::Dual)));
    let operands = [function].into_iter().chain(points.clone()).chain(points).collect();
    Ok(Type::function(operands, Type::Number(Bound::Fixed(level))))
}

/// A point is a number, a tuple of points, or a function from ground types to a point.
fn check_point(shape: &Shape) -> Result<(), Obstacle> {
    match shape {
        Type::Number(()) | Type::Unknown => Ok(()),
        Type::Bool => Err(Obstacle::Boolean),
        Type::Tuple(fields) => fields.iter().try_for_each(check_point),
        Type::Arrow(parameter, _) if parameter.has_arrow() => Err(Obstacle::Order),
        Type::Arrow(_, result) => check_point(result),
    }
}

/// The type of the point, and of the direction, for a parameter. A function may give duals.
fn point(parameter: &Type<Bound>, level: Level) -> Type<Bound> {
    match parameter {
        Type::Number(_) => Type::Number(Bound::Fixed(level)),
        Type::Tuple(fields) => {
            Type::Tuple(fields.iter().map(|field| point(field, level)).collect())
        }
        function => function.clone(),
    }
}
