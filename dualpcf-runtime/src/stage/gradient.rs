//! `gradient`: a derivative along a test function, which is then transposed.

use super::scope::Range;
use super::store::{Env, Shift, Suspension, Thunk, Value};
use super::task::{Frame, Task};
use super::{Stager, Staging};
use crate::error::{Error, ErrorKind, Place};
use crate::graph::Id;
use crate::graph::adjoint::{Axis, Mapping, Sets, TestFunction};
use crate::term::Type;
use smallvec::SmallVec;
use std::rc::Rc;

/// For each number in a value of this type, whether it is a natural. `None` if it holds a boolean.
fn discreteness(domain: &Type) -> Option<Vec<bool>> {
    match domain {
        Type::Nat => Some(vec![true]),
        Type::Real | Type::Dual => Some(vec![false]),
        Type::Tuple(fields) => {
            Some(fields.iter().map(discreteness).collect::<Option<Vec<_>>>()?.concat())
        }
        Type::Bool | Type::Arrow(..) => None,
    }
}

impl Stager<'_> {
    /// The gradient of a functional at a function on `domain`, which are the `operands`. A third
    /// one is a linear map from such functions to the directions of any other kind of point.
    pub(super) fn gradient(
        &mut self,
        domain: &'static Type,
        place: Option<Place>,
        operands: &[u32],
        env: Env,
    ) -> Staging<Value> {
        let Some(discrete) = discreteness(domain) else {
            let message = "`gradient` needs a function of a number, or of a tuple of numbers";
            return Err(Error::new(ErrorKind::Domain, message).at(place).into());
        };
        let (outer, mut gradient) = (self.context, None);
        let mut transpose = |stager: &mut Self, axes: &[Axis]| {
            stager.scoped(Range::Infinitesimal, |stager, var| {
                // Long sums over weights may stay loops, as they do along one direction.
                if *domain == Type::Nat && operands.len() == 2 {
                    let own = stager.scopes.iter_mut().rev().take(2);
                    own.for_each(|scope| scope.is_directional = true);
                }
                let direction = Value::Mapping(Rc::new(Mapping::direction(domain, axes)));
                let (point, mut direction) =
                    (stager.delay(operands[1], env), stager.store.done(direction));
                if let Some(&map) = operands.get(2) {
                    let map = stager.delay(map, env);
                    direction = stager.store.suspend(Suspension::Apply(map, direction, outer));
                }
                let shift = Shift { point, direction, var, slot: 0, applied: None };
                let shift = stager.store.shift(shift);
                let argument = Frame::Argument(stager.store.suspend(Suspension::Shift(shift)));
                stager.context = outer.differentiating();
                let functional = stager.run(Task::Eval(operands[0], env))?;
                let value = stager.run_real(Task::Resume(argument, functional))?;
                let tangent = stager.solver.graph.derivative_at(value, var, Id::ZERO);
                let sets = Sets::of(&mut stager.solver.graph, value, var);
                gradient =
                    Some(Mapping::gradient(stager.solver, domain, axes, (tangent, &sets), var));
                Ok(tangent)
            })
        };
        let tangent = self.with_axes(&discrete, &mut Vec::new(), &mut transpose);
        self.context = outer;
        // Where recursion has used up all the binders, the tangent is an unknown.
        let unknown = Value::Real(tangent?);
        Ok(gradient.map_or(unknown, |gradient| Value::Mapping(Rc::new(gradient))))
    }

    /// Runs `work` with a new test function for each further axis.
    fn with_axes(
        &mut self,
        discrete: &[bool],
        axes: &mut Vec<Axis>,
        work: &mut dyn FnMut(&mut Self, &[Axis]) -> Staging<Id>,
    ) -> Staging<Id> {
        let Some(&is_discrete) = discrete.get(axes.len()) else { return work(self, axes) };
        self.scoped(Range::Any, |stager, name| {
            axes.push(Axis { test: TestFunction(name), is_discrete });
            stager.with_axes(discrete, axes, work)
        })
    }

    pub(super) fn apply_mapping(&mut self, mapping: &Mapping, argument: Thunk) -> Staging<Value> {
        let (argument, mut point) = (self.run(Task::Force(argument))?, SmallVec::new());
        self.coordinates(mapping.domain, argument, &mut point)?;
        Ok(Value::Real(mapping.at(&mut self.solver.graph, &point)))
    }

    fn coordinates(
        &mut self,
        of: &Type,
        value: Value,
        point: &mut SmallVec<[Id; 2]>,
    ) -> Staging<()> {
        let Type::Tuple(fields) = of else {
            point.push(self.real(value));
            return Ok(());
        };
        (0..).zip(*fields).try_for_each(|(index, kind)| {
            let field = self.run(Task::Resume(Frame::Field(index), value.clone()))?;
            self.coordinates(kind, field, point)
        })
    }
}
