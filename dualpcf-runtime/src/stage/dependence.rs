//! Which variables of the graph a value can depend on.
//!
//! There is one rule: a value depends on every open variable, unless it is proved not to reach it
//! through the names that it uses. Types are no proof, since the real variable of a search moves
//! with limits that are dual.

use super::Stager;
use super::scope::Range;
use super::spine::Use;
use super::store::{Env, Suspension, Thunk, Value};
use crate::graph::{Gap, Vars};
use crate::term::Expr;
use smallvec::SmallVec;

/// How many expressions and values are looked into, before the rest is taken to reach all it could.
const VISITS: u32 = 1 << 12;

/// Something whose variables are sought.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Thunk(Thunk),
    /// A recursive definition with its arguments.
    Spine(u32),
    /// An expression, beneath this many of its own binders.
    Expr(u32, Env, u32),
}

impl Stager<'_> {
    /// The value of a call that is not unfolded.
    pub(super) fn unknown(&mut self, spine: u32, gap: Gap) -> Value {
        let place = self.instances[self.spines[spine as usize].instance as usize].place;
        self.solver.graph.work_at(place);
        self.gap(gap, self.reachable(Source::Spine(spine)))
    }

    /// The open variables that `source` may depend on. A fixed point that is being set up is
    /// reached through its definition and not through a name, so it always counts.
    pub(super) fn reachable(&self, source: Source) -> Vars {
        self.open_vars(|_, range| range == Range::Knot) | self.named(source)
    }

    /// The open variables that `source` may reach through the names that it uses.
    pub(super) fn named(&self, source: Source) -> Vars {
        let mut found = Vars::default();
        let mut pending = SmallVec::<[Source; 16]>::from_slice(&[source]);
        let (mut seen, mut visits) = (SmallVec::<[Thunk; 16]>::new(), 0);
        while let Some(source) = pending.pop() {
            let level = usize::from(match source {
                Source::Thunk(thunk) => self.level(thunk),
                Source::Spine(spine) => self.spines[spine as usize].level,
                Source::Expr(_, env, _) => self.store.env_level(env),
            });
            let possible = self.open_vars(|index, _| index < level);
            if (found | possible) == found {
                continue;
            } else if let Source::Thunk(thunk) = source {
                if seen.contains(&thunk) {
                    continue;
                }
                seen.push(thunk);
            }
            visits += 1;
            let own = (visits < VISITS).then(|| self.parts(source, &mut |part| pending.push(part)));
            found = found | own.flatten().unwrap_or(possible);
        }
        found
    }

    /// Visits the parts of `source`, and gives its own variables; `None` if it cannot be opened.
    fn parts(&self, source: Source, visit: &mut impl FnMut(Source)) -> Option<Vars> {
        match source {
            Source::Thunk(thunk) => match *self.store.get(thunk) {
                Suspension::Done(Value::Real(id)) => return Some(self.solver.graph.free(id)),
                Suspension::Done(Value::Closure { body, env }) => visit(Source::Expr(body, env, 1)),
                Suspension::Expr(expr, env, _) => visit(Source::Expr(expr, env, 0)),
                Suspension::Done(Value::Recursive(spine)) | Suspension::Call(spine, _) => {
                    visit(Source::Spine(spine))
                }
                _ => return None,
            },
            Source::Spine(spine) => {
                let spine = &self.spines[spine as usize];
                match spine.last {
                    Use::Nothing => {
                        visit(Source::Thunk(self.instances[spine.instance as usize].function))
                    }
                    Use::Field(_) => visit(Source::Spine(spine.parent)),
                    Use::Argument(argument) => {
                        visit(Source::Spine(spine.parent));
                        visit(Source::Thunk(argument));
                    }
                }
            }
            Source::Expr(expr, env, bound) => match self.expr(expr, env) {
                Expr::Var(index) if index >= bound => {
                    visit(Source::Thunk(self.store.lookup(env, index - bound)))
                }
                expr => subexpressions(expr, |part, binds| {
                    visit(Source::Expr(part, env, bound + u32::from(binds)))
                }),
            },
        }
        Some(Vars::default())
    }

    /// A number above every graph variable that the thunk's value can depend on.
    pub(super) fn level(&self, thunk: Thunk) -> u8 {
        match self.store.get(thunk) {
            Suspension::Done(value) => self.value_level(value),
            Suspension::Expr(_, env, _) => self.store.env_level(*env),
            Suspension::Call(spine, _) => self.spines[*spine as usize].level,
            _ => self.scopes.len() as u8,
        }
    }

    pub(super) fn value_level(&self, value: &Value) -> u8 {
        match value {
            Value::Bool(_) | Value::Nat(_) | Value::BigNat(_) | Value::Data(_) => 0,
            Value::Real(id) => self.solver.graph.free(*id).level(),
            Value::Mapping(mapping) => mapping.free.level(),
            Value::Closure { env, .. } => self.store.env_level(*env),
            Value::Recursive(spine) => self.spines[*spine as usize].level,
            Value::Tuple(..) | Value::Choice(_) | Value::Shifted(_) => self.scopes.len() as u8,
        }
    }

    /// A number above the variable of every fixed point that is being set up.
    pub(super) fn knot_level(&self) -> u8 {
        let last = self.scopes.iter().rposition(|scope| scope.range == Range::Knot);
        last.map_or(0, |index| index as u8 + 1)
    }
}

/// Visits the parts of an expression, saying of each whether it is under a new binder.
fn subexpressions(expr: Expr, mut visit: impl FnMut(u32, bool)) {
    match expr {
        Expr::Var(_) | Expr::Capture(_) | Expr::Bool(_) | Expr::Nat(_) | Expr::Real(_) => {}
        Expr::Lambda(body) => visit(body, true),
        Expr::Let(value, body) => {
            visit(value, false);
            visit(body, true);
        }
        Expr::Field(part, _) | Expr::Fix(_, _, part) => visit(part, false),
        Expr::Apply(function, argument) => {
            [function, argument].into_iter().for_each(|part| visit(part, false))
        }
        Expr::If(test, then, otherwise) => {
            [test, then, otherwise].into_iter().for_each(|part| visit(part, false))
        }
        Expr::Tuple(parts) | Expr::Call(_, _, parts) => {
            parts.iter().for_each(|&part| visit(part, false))
        }
    }
}
