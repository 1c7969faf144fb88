//! Built-ins that apply a function to a fresh variable: integrals, extrema, roots and derivatives.

mod long_series;
mod range;
mod series;

use super::scope::{Range, Scope};
use super::store::{Env, Shift, Suspension, Value};
use super::task::{Frame, Task};
use super::{Stager, Staging};
use crate::error::{Error, ErrorKind, Place};
use crate::graph::{Gap, Id, Node, Traits, Var, Vars};
use crate::limits;
use crate::number::Interval;

use crate::term::{Op, Site, Type};

pub(super) fn nested_l(place: Option<Place>) -> Error {
    let message =
        "`L` is used inside a function that is being differentiated; use `D`, which nests";
    Error::new(ErrorKind::NestedDerivative, message).at(place)
}

impl Stager<'_> {
    pub(super) fn open(&mut self, range: Range) -> Var {
        self.scopes_opened += 1;
        self.scopes.push(Scope {
            range,
            serial: self.scopes_opened,
            perturbs_function: false,
            is_directional: false,
            is_searched: false,
            binding: None,
        });
        Var(self.scopes.len() as u8 - 1)
    }

    pub(super) fn close(&mut self) {
        if let Some(hidden) = self.scopes.pop().and_then(|scope| scope.binding) {
            self.solver.unbind(hidden);
        }
    }

    /// Runs `work` under a new binder.
    pub(super) fn scoped(
        &mut self,
        range: Range,
        work: impl FnOnce(&mut Self, Var) -> Staging<Id>,
    ) -> Staging<Id> {
        if self.scopes.len() >= limits::BINDERS {
            if self.context.depth() > 0 {
                let unknown = self.gap_everywhere(Gap::Endless);
                return Ok(self.real(unknown));
            }
            let message = format!(
                "integrals, extrema, roots and derivatives nest past the limit of {}",
                limits::BINDERS
            );
            return Err(Error::new(ErrorKind::Limit, message).into());
        }
        let var = self.open(range);
        let result = work(self, var);
        self.close();
        result
    }

    /// Tells the solver the range of each open variable.
    pub(super) fn bind_scopes(&mut self) {
        let precision = self.solver.precision();
        for index in 0..self.scopes.len() {
            let range = match self.scopes[index] {
                Scope { binding: Some(_), .. } => continue,
                Scope { range: Range::Any | Range::Index | Range::Knot, .. } => {
                    Interval::entire(precision)
                }
                Scope { range: Range::Infinitesimal, .. } => Interval::zero(precision),
                Scope { range: Range::Between(from, to), .. } => {
                    self.solver.evaluate(from).range.hull(&self.solver.evaluate(to).range)
                }
            };
            self.scopes[index].binding = Some(self.solver.bind(Var(index as u8), range));
        }
    }

    /// An unknown that may depend on `vars`.
    pub(super) fn gap(&mut self, gap: Gap, vars: Vars) -> Value {
        self.cut_varies |= gap == Gap::Cut && !vars.is_empty();
        Value::Real(self.solver.graph.unknown(gap, vars))
    }

    pub(super) fn open_vars(&self, counts: impl Fn(usize, Range) -> bool) -> Vars {
        let open =
            self.scopes.iter().enumerate().filter(|(index, scope)| counts(*index, scope.range));
        open.map(|(index, _)| Var(index as u8)).collect()
    }

    pub(super) fn gap_everywhere(&mut self, gap: Gap) -> Value {
        self.gap(gap, self.open_vars(|_, _| true))
    }

    /// The result of using an error or a cut recursion as a test, a function, a tuple or a natural.
    /// What was skipped for it could have depended on any open variable.
    pub(super) fn void(&mut self, failed: Id) -> Value {
        let gap = match self.solver.graph.node(failed) {
            Node::Unknown(gap, _) => return self.gap_everywhere(gap),
            _ if self.solver.graph.has(failed, Traits::UNKNOWN) => self.gap_everywhere(Gap::Cut),
            _ => return Value::Real(failed),
        };
        let gap = self.real(gap);
        Value::Real(self.solver.graph.guard(failed, gap))
    }

    /// The value of a built-in, if it is `infinity` or takes a function.
    pub(super) fn binder(
        &mut self,
        op: Op,
        site: Site,
        operands: &[u32],
        env: Env,
    ) -> Staging<Option<Value>> {
        let place = self.store.unit(env).code.place(site);
        Ok(Some(Value::Real(match op {
            Op::L if self.context.is_differentiating() => return Err(nested_l(place).into()),
            Op::L | Op::D => self.derivative(place, operands, env)?,
            Op::Partials => return self.gradient(&Type::Nat, place, operands, env).map(Some),
            Op::Gradient(domain) => return self.gradient(domain, place, operands, env).map(Some),
            Op::Int | Op::Sup | Op::Inf | Op::Root | Op::Argmax | Op::Argmin => {
                self.over_range(op, place, operands, env)?
            }
            Op::Sum | Op::Product | Op::NatSum | Op::NatProduct => {
                return self.series(op, place, operands, env).map(Some);
            }
            Op::Infinity => self.infinity(place),
            _ => return Ok(None),
        })))
    }

    /// The derivative of ε ↦ F(point + ε·direction) at 0.
    fn derivative(&mut self, place: Option<Place>, operands: &[u32], env: Env) -> Staging<Id> {
        let (points, directions) = operands[1..].split_at(operands.len() / 2);
        let outer = self.context;
        let derivative = self.scoped(Range::Infinitesimal, |stager, var| {
            stager.scopes[usize::from(var.0)].is_directional = true;
            let mut arguments = smallvec::SmallVec::<[_; 4]>::new();
            for (slot, (&point, &direction)) in (0..).zip(points.iter().zip(directions)) {
                let (point, direction) = (stager.delay(point, env), stager.delay(direction, env));
                let shift =
                    stager.store.shift(Shift { point, direction, var, slot, applied: None });
                arguments.push(stager.store.suspend(Suspension::Shift(shift)));
            }
            stager.context = outer.differentiating();
            let mut value = stager.run(Task::Eval(operands[0], env))?;
            for argument in arguments {
                value = stager.run(Task::Resume(Frame::Argument(argument), value))?;
            }
            let value = stager.real(value);
            let of_function = stager.scopes.last().is_some_and(|scope| scope.perturbs_function);
            let graph = &mut stager.solver.graph;
            graph.work_at(place);
            Ok(if of_function {
                graph.derivative_at(value, var, Id::ZERO)
            } else if stager.scopes.iter().rev().nth(1).is_some_and(|scope| scope.is_searched) {
                let derivative = graph.derivative_in_reals(value, var);
                graph.keeping_kinks(derivative, value, var)
            } else {
                graph.derivative_in_reals(value, var)
            })
        });
        self.context = outer;
        Ok(self.finite(Value::Real(derivative?), place))
    }
}
