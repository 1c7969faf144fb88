//! Tests. One that staging cannot decide stays in the graph, with both branches.

use super::scope::Range;
use super::store::{Env, Value};
use super::task::{Frame, Task};
use super::{Stager, Staging};
use crate::graph::{Gap, Id, Node, Seam, Traits};
use crate::limits;

impl Stager<'_> {
    pub(super) fn branch(
        &mut self,
        test: Value,
        then: u32,
        otherwise: u32,
        env: Env,
    ) -> Staging<Task> {
        self.tested_depth = self.tested_depth.max(self.context.depth());
        let take = |truth| Task::Eval(if truth { then } else { otherwise }, env);
        let switch = match test {
            Value::Bool(truth) => return Ok(take(truth)),
            test => self.real(test),
        };
        if let Node::Unknown(..) | Node::Failure(_) = self.solver.graph.node(switch) {
            return Ok(Task::Return(self.void(switch)));
        } else if let Some(truth) = self.decide(switch) {
            return Ok(take(truth));
        } else if self.is_loose(switch) {
            (self.cuts, self.imprecise) = (self.cuts.saturating_add(1), true);
            return Ok(Task::Return(self.gap_everywhere(Gap::Cut)));
        }
        let (above, below) = (self.run(take(true))?, self.run(take(false))?);
        Ok(Task::Return(self.merge(switch, above, below)))
    }

    /// Whether a switch is positive, if that is the same all over the open binders' ranges.
    fn decide(&mut self, switch: Id) -> Option<bool> {
        if let Some(sign) = self.solver.graph.sign(switch) {
            return sign.is_ne().then_some(sign.is_gt());
        } else if self.context.depth() == 0 {
            // Outside a recursion nothing hangs on it: the solver will take one branch only.
            return None;
        }
        // A sign at the point of a derivative holds nearby only if the switch is continuous.
        let perturbations = self.open_vars(|_, range| range == Range::Infinitesimal);
        if perturbations.iter().any(|var| self.solver.graph.continuous(switch, var) != switch) {
            return None;
        }
        self.bind_scopes();
        let value = self.solver.with_tolerance(f64::INFINITY, |solver| solver.evaluate(switch));
        let is_closed = self.solver.graph.free(switch).is_empty();
        let value = if value.range.contains_zero() && is_closed {
            self.solver.evaluate(switch)
        } else {
            value
        };
        (value.status.is_proved() && !value.range.contains_zero())
            .then(|| value.range.is_positive())
    }

    /// Whether a test in a recursion is undecided through rounding alone. Taking both branches
    /// of every such test would be exponential, and more precision decides them.
    fn is_loose(&mut self, switch: Id) -> bool {
        let graph = &self.solver.graph;
        self.context.depth() > 0
            && graph.free(switch).is_empty()
            && !graph.has(switch, Traits::GIVEN | Traits::UNKNOWN | Traits::JUMP | Traits::HEAVY)
            && self.solver.precision() < limits::LOOSE_TIE_PRECISION
            && self
                .solver
                .evaluate(switch)
                .proved_range()
                .is_some_and(|range| range.log2_width() > -16.0)
    }

    pub(super) fn merge(&mut self, switch: Id, above: Value, below: Value) -> Value {
        if !above.is_ground() || !below.is_ground() {
            self.store.choices.push((switch, above, below));
            return Value::Choice(self.store.choices.len() as u32 - 1);
        }
        let (above, below) = (self.real(above), self.real(below));
        self.solver.graph.work_on(switch);
        Value::Real(self.solver.graph.select(Seam::Jump, switch, above, below))
    }

    /// Applies a choice of functions, or takes a field of a choice of tuples.
    pub(super) fn distribute(&mut self, choice: u32, frame: Frame) -> Staging<Task> {
        let (switch, above, below) = self.store.choices[choice as usize].clone();
        let above = self.run(Task::Resume(frame.clone(), above))?;
        let below = self.run(Task::Resume(frame, below))?;
        Ok(Task::Return(self.merge(switch, above, below)))
    }
}
