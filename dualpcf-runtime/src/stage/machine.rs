//! A call-by-need machine whose stack is on the heap.

use super::store::{Context, Env, Shift, Suspension, Thunk, Value};
use super::task::{Frame, Task};
use super::{Refusal, STEPS_PER_LOOK, Stager, Staging, Stop};
use crate::error::{Error, ErrorKind};
use crate::graph::{ARGUMENT_SLOT, Gap, Id, Node};
use crate::term::Expr;
use crate::{limits, stack};
use smallvec::SmallVec;

/// The most machines running inside one another, for binders and undecided tests.
const NESTING: u32 = 1 << 15;

/// How deep an argument may be for it to be computed at once instead of suspended.
const EAGER_DEPTH: u32 = 5;

/// How many steps an argument of a recursive call is given to show its value early.
const SPECULATION: u64 = 96;

impl Stager<'_> {
    pub(super) fn extend(&mut self, parent: Env, thunk: Thunk) -> Env {
        self.store.extend(parent, thunk, self.level(thunk))
    }

    /// Runs a task to its value.
    pub(super) fn run(&mut self, task: Task) -> Staging<Value> {
        if self.nesting >= NESTING {
            return Ok(self.gap_everywhere(Gap::Endless));
        }
        let context = self.context;
        self.nesting += 1;
        let value = stack::deeper(|| self.run_above(self.frames.len(), task));
        (self.nesting, self.context) = (self.nesting - 1, context);
        value
    }

    fn run_above(&mut self, base: usize, mut task: Task) -> Staging<Value> {
        loop {
            self.steps += 1;
            let next = match task {
                _ if self.steps >= self.next_look => self.look().map(|()| task),
                Task::Eval(expr, env) => self.eval(expr, env),
                Task::Force(thunk) => Ok(self.force(thunk)),
                Task::Resume(frame, value) => self.resume(frame, value),
                Task::Call(spine) => self.reach(spine),
                Task::Unfold(spine) => Ok(self.unfold(spine)),
                Task::Return(value) => {
                    match (self.frames.len() > base).then(|| self.frames.pop()).flatten() {
                        Some((frame, context)) => {
                            self.context = context;
                            self.resume(frame, value)
                        }
                        None => return Ok(value),
                    }
                }
            };
            task = match next {
                Ok(task) => task,
                Err(stop) => self.unwind(base, stop)?,
            };
        }
    }

    fn look(&mut self) -> Staging<()> {
        if self.speculating {
            return Err(Stop::Impatient);
        }
        self.next_look = self.steps + STEPS_PER_LOOK;
        self.check_limits()
    }

    /// Forces a thunk if that takes few steps. Failing leaves it as it was, so the meaning is kept.
    pub(super) fn speculate(&mut self, thunk: Thunk) {
        if !self.speculating && !matches!(self.store.get(thunk), Suspension::Done(_)) {
            let next_look = std::mem::replace(&mut self.next_look, self.steps + SPECULATION);
            self.speculating = true;
            // Whatever stopped it will do so again if the value is ever needed.
            let _ = self.run(Task::Force(thunk));
            (self.speculating, self.next_look) = (false, next_look);
        }
    }

    pub(super) fn check_limits(&self) -> Staging<()> {
        let refuse = |what| Err(Error::new(ErrorKind::Limit, what).into());
        if let Some(why) = self.solver.graph.stopped() {
            Err(Stop::Refused(Refusal::Stopped(why)))
        } else if self.cuts > 0 && self.steps > self.fuel.steps {
            Err(Stop::Refused(Refusal::TooMuchWork))
        } else if self.store.cells() + self.frames.len() + 2 * self.spines.len() > limits::CELLS {
            refuse(format!(
                "the program passes the memory limit of {} suspended computations",
                limits::CELLS
            ))
        } else if self.store.natural_bits > limits::ALL_NATURAL_BITS {
            refuse(format!(
                "the program's naturals pass the memory limit of {} bits in all",
                limits::ALL_NATURAL_BITS
            ))
        } else {
            Ok(())
        }
    }

    /// Abandons frames down to `base`, or to the call that `stop` is meant for.
    fn unwind(&mut self, base: usize, mut stop: Stop) -> Staging<Task> {
        while self.frames.len() > base {
            if let Some((Frame::Call { spine, .. }, context)) = self.frames.pop() {
                self.abandon(spine);
                if matches!(stop, Stop::Circular(wanted) if wanted == spine) {
                    self.context = context;
                    match self.solve_circular(spine) {
                        Ok(value) => return Ok(Task::Return(value)),
                        Err(other) => stop = other,
                    }
                }
            }
        }
        Err(stop)
    }

    pub(super) fn wait(&mut self, frame: Frame, task: Task) -> Task {
        self.frames.push((frame, self.context));
        task
    }

    pub(super) fn expr(&self, expr: u32, env: Env) -> Expr {
        self.store.unit(env).code.exprs[expr as usize]
    }

    fn eval(&mut self, expr: u32, env: Env) -> Staging<Task> {
        Ok(match self.expr(expr, env) {
            Expr::Var(index) => self.force(self.store.lookup(env, index)),
            Expr::Capture(index) => Task::Force(self.capture(env, index)?),
            Expr::Bool(truth) => Task::Return(Value::Bool(truth)),
            Expr::Nat(literal) => Task::Return(Value::natural_literal(literal)),
            Expr::Real(literal) => Task::Return(self.real_literal(literal)),
            Expr::Lambda(body) => Task::Return(Value::Closure { body, env }),
            Expr::Apply(function, argument) => {
                let argument = self.delay(argument, env);
                self.wait(Frame::Argument(argument), Task::Eval(function, env))
            }
            Expr::Let(value, body) => {
                let value = self.delay(value, env);
                Task::Eval(body, self.extend(env, value))
            }
            Expr::If(test, then, otherwise) => {
                self.wait(Frame::Branch { then, otherwise, env }, Task::Eval(test, env))
            }
            Expr::Tuple(fields) => {
                let fields: SmallVec<[Thunk; 4]> =
                    fields.iter().map(|&field| self.delay(field, env)).collect();
                Task::Return(self.store.tuple(&fields))
            }
            Expr::Field(tuple, index) => self.wait(Frame::Field(index), Task::Eval(tuple, env)),
            Expr::Fix(kind, site, function) => {
                let (function, place) =
                    (self.delay(function, env), self.store.unit(env).code.place(site));
                self.instantiate(kind, function, place)?
            }
            Expr::Call(op, site, operands) => match self.binder(op, site, operands, env)? {
                Some(value) => Task::Return(value),
                None if let [first, ..] = operands => {
                    self.wait(Frame::First { call: expr, env }, Task::Eval(*first, env))
                }
                None => Task::Return(Value::Real(self.solver.graph.make(Node::Pi))),
            },
        })
    }

    /// A thunk for an expression.
    pub(super) fn delay(&mut self, expr: u32, env: Env) -> Thunk {
        if let Expr::Var(index) = self.expr(expr, env) {
            return self.store.lookup(env, index);
        }
        let suspension = self
            .eager(expr, env, EAGER_DEPTH)
            .map_or(Suspension::Expr(expr, env, self.context), Suspension::Done);
        self.store.suspend(suspension)
    }

    /// The value of a little arithmetic on known values. It cannot diverge and its errors are
    /// values, so computing it early changes nothing, except that equal calls can be recognised.
    fn eager(&mut self, expr: u32, env: Env, depth: u32) -> Option<Value> {
        match self.expr(expr, env) {
            Expr::Var(index) => match self.store.get(self.store.lookup(env, index)) {
                Suspension::Done(Value::BigNat(_)) => None,
                Suspension::Done(value) => Some(value.clone()),
                _ => None,
            },
            Expr::Bool(truth) => Some(Value::Bool(truth)),
            Expr::Nat(literal) => Some(Value::natural_literal(literal)),
            Expr::Real(literal) => Some(self.real_literal(literal)),
            Expr::Lambda(body) => Some(Value::Closure { body, env }),
            Expr::Call(op, _, operands @ ([_] | [_, _]))
                if depth > 0 && super::builtin::is_quick(op) =>
            {
                let first = self.eager(operands[0], env, depth - 1)?;
                let second = match operands.get(1) {
                    Some(&second) => self.eager(second, env, depth - 1)?,
                    None => first.clone(),
                };
                Some(self.arithmetic(expr, env, first, second))
            }
            _ => None,
        }
    }

    fn force(&mut self, thunk: Thunk) -> Task {
        let suspension = self.store.get(thunk).clone();
        if !matches!(suspension, Suspension::Done(_)) {
            self.frames.push((Frame::Update(thunk), self.context));
        }
        if let Suspension::Expr(.., context)
        | Suspension::Apply(.., context)
        | Suspension::Field(.., context)
        | Suspension::Call(_, context) = suspension
        {
            self.context = context;
        }
        match suspension {
            Suspension::Done(value) => Task::Return(value),
            Suspension::Expr(expr, env, _) => Task::Eval(expr, env),
            Suspension::Apply(function, argument, _) => {
                self.wait(Frame::Argument(argument), Task::Force(function))
            }
            Suspension::Field(tuple, index, _) => {
                self.wait(Frame::Field(index), Task::Force(tuple))
            }
            Suspension::Call(spine, _) => Task::Call(spine),
            Suspension::Shift(shift) => {
                self.wait(Frame::Point(shift), Task::Force(self.store.shifts[shift as usize].point))
            }
        }
    }

    fn resume(&mut self, frame: Frame, value: Value) -> Staging<Task> {
        Ok(match (frame, value) {
            (Frame::Update(thunk), value) => {
                self.note_forced(thunk);
                self.store.set(thunk, Suspension::Done(value.clone()));
                Task::Return(value)
            }
            (Frame::Call { spine, cuts }, value) => Task::Return(self.finish(spine, cuts, value)),
            (frame @ (Frame::Argument(_) | Frame::Field(_)), Value::Choice(choice)) => {
                self.distribute(choice, frame)?
            }
            (Frame::Argument(argument), Value::Closure { body, env }) => {
                Task::Eval(body, self.extend(env, argument))
            }
            (Frame::Argument(argument), Value::Recursive(spine)) => {
                self.pass_argument(spine, argument)?
            }
            (Frame::Argument(argument), Value::Mapping(mapping)) => {
                Task::Return(self.apply_mapping(&mapping, argument)?)
            }
            (Frame::Argument(argument), Value::Data(unit)) => {
                Task::Return(self.apply_data(unit, argument)?)
            }
            (Frame::Argument(argument), Value::Shifted(shift)) => {
                self.scopes[usize::from(self.store.shifts[shift as usize].var.0)]
                    .perturbs_function = true;
                self.shift_parts(shift, |part, context| Suspension::Apply(part, argument, context))
            }
            (Frame::Field(index), Value::Tuple(first)) => {
                Task::Force(self.store.fields[(first + index) as usize])
            }
            (Frame::Field(index), Value::Recursive(spine)) => self.take_field(spine, index)?,
            (Frame::Field(index), Value::Shifted(shift)) => {
                self.shift_parts(shift, |part, context| Suspension::Field(part, index, context))
            }
            // What is neither a function nor a tuple here is an error or a cut recursion.
            (Frame::Argument(_) | Frame::Field(_), failed) => {
                let failed = self.real(failed);
                Task::Return(self.void(failed))
            }
            (Frame::Branch { then, otherwise, env }, test) => {
                self.branch(test, then, otherwise, env)?
            }
            (Frame::First { call, env }, first) => match self.expr(call, env) {
                Expr::Call(_, _, &[_, second]) => {
                    self.wait(Frame::Second { call, env, first }, Task::Eval(second, env))
                }
                _ => Task::Return(self.arithmetic(call, env, first.clone(), first)),
            },
            (Frame::Second { call, env, first }, second) => {
                if matches!((&first, &second), (Value::BigNat(_), _) | (_, Value::BigNat(_))) {
                    self.check_limits()?;
                }
                Task::Return(self.arithmetic(call, env, first, second))
            }
            (Frame::Point(shift), point @ (Value::Nat(_) | Value::BigNat(_) | Value::Real(_))) => {
                let point = self.real(point);
                self.wait(
                    Frame::Direction { shift, point },
                    Task::Force(self.store.shifts[shift as usize].direction),
                )
            }
            (Frame::Point(shift), _) => Task::Return(Value::Shifted(shift)),
            (Frame::Direction { shift, point }, direction) if direction.is_ground() => {
                let direction = self.real(direction);
                Task::Return(Value::Real(self.perturbed(shift, point, direction)))
            }
            (Frame::Direction { point: failed, .. }, _) => Task::Return(self.void(failed)),
        })
    }

    /// The node for a perturbed number.
    ///
    /// A function near the point may differ between two arguments, even where the point and the
    /// direction do not. Such an argument a is kept by the direction d + ε·a, which is d at ε = 0.
    fn perturbed(&mut self, shift: u32, point: Id, mut direction: Id) -> Id {
        let Shift { var, slot, mut applied, .. } = self.store.shifts[shift as usize];
        while let Some((earlier, argument)) = applied {
            applied = self.store.shifts[earlier as usize].applied;
            self.speculate(argument);
            let argument = match self.store.get(argument) {
                Suspension::Done(value) if value.is_ground() => self.real(value.clone()),
                _ => {
                    let level = usize::from(self.level(argument));
                    let vars = self.open_vars(|index, _| index < level);
                    self.solver.graph.dependence(vars)
                }
            };
            let tie =
                Node::Perturbed { var, slot: ARGUMENT_SLOT, point: direction, direction: argument };
            direction = self.solver.graph.make(tie);
        }
        self.solver.graph.make(Node::Perturbed { var, slot, point, direction })
    }

    /// Applies a perturbed function, or takes a field of a perturbed tuple, in both its parts.
    fn shift_parts(
        &mut self,
        shift: u32,
        eliminate: impl Fn(Thunk, Context) -> Suspension,
    ) -> Task {
        let whole = self.store.shifts[shift as usize];
        let [point, direction] =
            [whole.point, whole.direction].map(|part| eliminate(part, self.context));
        let (slot, applied) = match point {
            Suspension::Field(_, index, _) => {
                (self.store.field_slot(whole.slot, index), whole.applied)
            }
            Suspension::Apply(_, argument, _) => (whole.slot, Some((shift, argument))),
            _ => (whole.slot, whole.applied),
        };
        let (point, direction) = (self.store.suspend(point), self.store.suspend(direction));
        let shift = self.store.shift(Shift { point, direction, slot, applied, ..whole });
        self.wait(Frame::Point(shift), Task::Force(point))
    }

    /// A function's value at a node.
    pub(super) fn apply_to(&mut self, function: Value, argument: Id) -> Staging<Value> {
        let argument = self.store.done(Value::Real(argument));
        self.run(Task::Resume(Frame::Argument(argument), function))
    }

    /// The node for a task whose value is a number.
    pub(super) fn run_real(&mut self, task: Task) -> Staging<Id> {
        let value = self.run(task)?;
        Ok(self.real(value))
    }
}
