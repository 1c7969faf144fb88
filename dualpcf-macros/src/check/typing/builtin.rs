//! The type of a built-in at one use.

use super::{Checker, Ty};
use crate::builtins::{Builtin, Form, Typing};
use crate::check::complaint::{Complaint, Fault};
use crate::check::derivative;
use crate::check::levels::Bound;
use crate::tree::Expr;
use crate::types::{Level, Shape, Type};

impl<'t> Checker<'t> {
    /// `blamed` is at fault if the built-in has no type of this shape.
    pub(super) fn builtin(&mut self, builtin: &Builtin, shape: &Shape, blamed: &'t Expr) -> Ty {
        let typed = match (&builtin.typing, &shape.uncurried().0[..]) {
            (Typing::Plain(parameters, result), _) => Ok(self.plain(parameters, result)),
            (Typing::Fix, [Type::Arrow(point, _), ..]) => {
                let point = self.levels.open(point);
                Ok(Type::arrow(Type::arrow(point.clone(), point.clone()), point))
            }
            (Typing::Derivative(level), [function, ..]) => {
                derivative::typed(function, *level, &mut self.levels)
                    .map_err(Fault::NotDifferentiable)
            }
            (Typing::Gradient, [_, _, index, ..]) => self.gradient(index, blamed),
            (Typing::Ode, [_, _, state, ..]) => self.ode(state),
            _ => Ok(Type::Unknown),
        };
        typed.unwrap_or_else(|fault| self.complain(Complaint::about(blamed, &Type::Unknown, fault)))
    }

    fn plain(&mut self, parameters: &[Form], result: &Form) -> Ty {
        let a = match result {
            Form::Total => self.levels.difference(),
            _ => self.levels.at_least(Level::Real),
        };
        let b = self.levels.above(a);
        result.after(parameters, &|form| match form {
            Form::Is(level) => Bound::Fixed(*level),
            Form::B => b,
            _ => a,
        })
    }

    /// The function at which a gradient is taken is called on the functional's own arguments, and
    /// on the point at which the gradient is wanted.
    fn gradient(&mut self, index: &Shape, blamed: &'t Expr) -> Result<Ty, Fault> {
        if !index.has_only_numbers() {
            return Err(Fault::GradientIndex);
        }
        let fractional = self.note(Complaint::about(blamed, &Type::Unknown, Fault::GradientPoint));
        let [asked, point, either] = [(); 3].map(|()| self.levels.open(index));
        asked.pass_to(&point, &mut |&asked, &point| self.levels.index(asked, point, fractional));
        for argument in [&asked, &point] {
            argument.pass_to(&either, &mut |&from, &to| self.levels.convert(from, to, fractional));
        }
        let to_dual = |parameter| Type::arrow(parameter, Type::Number(Bound::Fixed(Level::Dual)));
        Ok(Type::function(vec![to_dual(to_dual(asked)), to_dual(either)], to_dual(point)))
    }

    /// As in Picard's form, the state is dual if the time is.
    fn ode(&mut self, state: &Shape) -> Result<Ty, Fault> {
        if !state.has_only_numbers() {
            return Err(Fault::OdeState);
        }
        let time = self.levels.at_least(Level::Real);
        let (state, time) = (state.map(|_, _| self.levels.above(time)), Type::Number(time));
        let field = Type::function(vec![time.clone(), state.clone()], state.clone());
        Ok(Type::function(vec![field, time.clone(), state.clone(), time], state))
    }
}
