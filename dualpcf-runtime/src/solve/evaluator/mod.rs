//! Evaluation of a graph under bindings of its variables: all that the algorithms may touch.

mod blame;
mod domain;
mod edge;
mod premises;
mod region;
mod scale;
mod setting;
mod spans;
mod step;
mod ties;
mod value;

pub(super) use domain::EDGE_SPLITS;
pub(super) use region::{Facts, Motion, Obstacle, Region, Side, Smoothed};
pub(super) use setting::Setting;
pub(super) use spans::{OFF_CENTRE, point_in, tightened, typical};
pub(crate) use value::{Status, Value};

use crate::error::Shortfall;
use crate::graph::{Graph, Id, Var, Vars};
use crate::number::{HARDWARE, Interval, Series};
use std::any::Any;

/// The most that a search on hardware numbers does before one at the working precision.
const ON_HARDWARE: Effort = Effort { precision: HARDWARE, tolerance: -36.0, splits: 1 << 9 };

/// How hard one round of evaluation tries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    /// Bits in each number.
    pub(crate) precision: u32,
    /// log₂ of the width that a binder's value should have.
    pub(crate) tolerance: f64,
    /// How often one binder may split its range where no fast method applies.
    pub(crate) splits: usize,
}

/// What a round met that tells how to go on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// A recursion that was cut short.
    pub(crate) cut: bool,
    /// An integral equation that collocation did not solve, and that unfolding may bound.
    pub(crate) unsolved_equation: bool,
    /// A binder that used all its splits.
    pub(crate) out_of_splits: bool,
    /// A comparison or domain test, outside all binders, that failed on operands wider than the
    /// tolerance: it is lost precision rather than a tie.
    pub(crate) loose_tie: bool,
    /// Why a value that exists may be wide.
    pub(crate) cause: Option<Shortfall>,
}

#[derive(Clone)]
struct Binding {
    range: Interval,
    /// Later bindings have greater stamps, and end first.
    stamp: u64,
}

/// A binding that a newer one of the same variable hides.
pub(crate) struct Hidden(Var, Binding);

#[derive(Clone)]
struct Remembered {
    /// The newest binding among the node's variables. It fixes all the older ones too.
    stamp: u64,
    tolerance: f32,
    value: Value,
}

/// What is done with a binder. The algorithms call the evaluator, and it knows them only by this.
pub(super) struct Algorithms {
    /// Its value, once its operands outside the binding have theirs.
    pub(super) enclose: fn(&mut Solver, Id) -> Value,
    /// A node without kinks, tests or searches that equals it on a region.
    pub(super) smooth: fn(&mut Solver, Id, &mut Region) -> Smoothed,
    /// Its Taylor series, given that of its operand outside the binding.
    pub(super) series: fn(&mut Solver, Id, &Series, &Motion) -> Option<Series>,
}

/// What an algorithm keeps from one call to the next.
trait Cache: Any + Send + Sync {
    fn copy(&self) -> Box<dyn Cache>;
}

impl<T: Any + Send + Sync + Clone> Cache for T {
    fn copy(&self) -> Box<dyn Cache> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Cache> {
    fn clone(&self) -> Self {
        (**self).copy()
    }
}

/// A graph, ranges for its variables, and the values found under them.
#[derive(Clone)]
pub(crate) struct Solver {
    pub(crate) graph: Graph,
    pub(crate) hints: Hints,
    effort: Effort,
    /// log₂ of the width now wanted; +∞ asks only whether the value exists.
    tolerance: f64,
    bindings: Vec<Binding>,
    stamps: u64,
    remembered: Vec<Option<Remembered>>,
    /// The same for [`Self::on_hardware`].
    remembered_on_hardware: Vec<Option<Remembered>>,
    pending: Vec<Id>,
    ties: Vec<value::Tie>,
    open_binders: u32,
    /// How many of those are still waiting for their constants: see `premises.rs`.
    waiting_binders: u32,
    /// The work of all evaluations since [`Self::overrun`] last looked, and whether it was late then.
    work: u64,
    is_late: bool,
    /// The states of differential equations that are bound, innermost last.
    states: Vec<(Var, Vec<Interval>)>,
    caches: Vec<Box<dyn Cache>>,
    algorithms: &'static Algorithms,
}

impl Solver {
    pub(super) fn with_algorithms(
        graph: Graph,
        effort: Effort,
        algorithms: &'static Algorithms,
    ) -> Self {
        Self {
            graph,
            hints: Hints::default(),
            effort,
            tolerance: effort.tolerance,
            bindings: Vec::new(),
            stamps: 0,
            remembered: Vec::new(),
            remembered_on_hardware: Vec::new(),
            pending: Vec::with_capacity(32),
            ties: Vec::new(),
            open_binders: 0,
            waiting_binders: 0,
            work: 0,
            is_late: false,
            states: Vec::new(),
            caches: Vec::new(),
            algorithms,
        }
    }

    /// Starts a round. Values found with the same effort are kept.
    pub(crate) fn set_effort(&mut self, effort: Effort) {
        if effort != self.effort {
            self.forget();
        }
        (self.effort, self.tolerance) = (effort, effort.tolerance);
    }

    /// Drops every value found so far, and the hints that came with them.
    pub(crate) fn forget(&mut self) {
        self.remembered.clear();
        self.remembered_on_hardware.clear();
        self.ties.clear();
        self.hints = Hints::default();
    }

    pub(crate) fn precision(&self) -> u32 {
        self.effort.precision
    }

    pub(super) fn effort(&self) -> Effort {
        self.effort
    }

    /// log₂ of the width now wanted; +∞ asks only whether the value exists.
    #[inline]
    pub(super) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub(super) fn algorithms(&self) -> &'static Algorithms {
        self.algorithms
    }

    /// An algorithm's own store. It lasts as long as the graph, through changes of effort.
    pub(super) fn cache<T: Any + Send + Sync + Clone + Default>(&mut self) -> &mut T {
        let known = self.caches.iter().position(|cache| (&**cache as &dyn Any).is::<T>());
        let index = known.unwrap_or_else(|| {
            self.caches.push(Box::<T>::default());
            self.caches.len() - 1
        });
        (&mut *self.caches[index] as &mut dyn Any).downcast_mut().expect("it was found by its type")
    }

    /// Runs `work` with a system's time `var` and its state bound.
    pub(super) fn at_state<T>(
        &mut self,
        var: Var,
        time: &Interval,
        states: &[Interval],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.states.push((var, states.to_vec()));
        let result = self.with_binding(var, time.rounded(self.precision()), work);
        self.states.pop();
        result
    }

    /// The bound state of the system whose time is `var`.
    pub(super) fn states(&self, var: Var) -> &[Interval] {
        self.states.iter().rfind(|(own, _)| *own == var).map_or(&[], |(_, states)| states)
    }

    /// Gives `var` a range, until [`Self::unbind`]. Bindings must end in reverse order.
    pub(crate) fn bind(&mut self, var: Var, range: Interval) -> Hidden {
        let index = usize::from(var.0);
        if self.bindings.len() <= index {
            let unbound = Binding { range: Interval::entire(self.precision()), stamp: 0 };
            self.bindings.resize(index + 1, unbound);
        }
        self.stamps += 1;
        let binding = Binding { range, stamp: self.stamps };
        Hidden(var, std::mem::replace(&mut self.bindings[index], binding))
    }

    pub(crate) fn unbind(&mut self, Hidden(var, binding): Hidden) {
        self.bindings[usize::from(var.0)] = binding;
    }

    pub(super) fn with_binding<T>(
        &mut self,
        var: Var,
        range: Interval,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let hidden = self.bind(var, range);
        let result = work(self);
        self.unbind(hidden);
        result
    }

    pub(crate) fn with_tolerance<T>(
        &mut self,
        tolerance: f64,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.tolerance, tolerance);
        let result = work(self);
        self.tolerance = outer;
        result
    }

    /// Runs `work` on hardware numbers, if those are not in use already. Ruling out most of a range
    /// takes few digits, and is many times faster there.
    pub(super) fn on_hardware<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.precision() == HARDWARE {
            return None;
        }
        let (effort, hints) = (std::mem::replace(&mut self.effort, ON_HARDWARE), self.hints);
        std::mem::swap(&mut self.remembered, &mut self.remembered_on_hardware);
        let found = self.with_tolerance(self.tolerance.max(ON_HARDWARE.tolerance), work);
        std::mem::swap(&mut self.remembered, &mut self.remembered_on_hardware);
        (self.effort, self.hints) = (effort, hints);
        found
    }

    /// Runs `work` on hardware numbers, whether or not those are in use already.
    pub(super) fn always_on_hardware<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.precision() == HARDWARE { work(self) } else { self.on_hardware(work) }
    }

    /// The value of `id` as `var` runs through `range`.
    pub(super) fn evaluate_on(&mut self, id: Id, var: Var, range: &Interval) -> Value {
        self.with_binding(var, range.clone(), |solver| solver.evaluate(id))
    }

    #[inline]
    fn stamp(&self, vars: Vars) -> u64 {
        let stamp =
            |var: Var| self.bindings.get(usize::from(var.0)).map_or(0, |binding| binding.stamp);
        vars.iter().map(stamp).max().unwrap_or(0)
    }

    pub(super) fn int(&self, value: i64) -> Interval {
        Interval::int(value, self.precision())
    }

    pub(super) fn unit(&self) -> Interval {
        self.int(0).hull(&self.int(1))
    }

    pub(super) fn unbounded(&self, status: Status) -> Value {
        Value { range: Interval::entire(self.precision()), status }
    }

    pub(super) fn doubtful(&self, why: Shortfall) -> Value {
        self.unbounded(Status::Doubtful(why))
    }

    /// Whether a binder that has split its range this often must give up.
    pub(super) fn is_out_of_splits(&mut self, splits: usize) -> bool {
        self.hints.out_of_splits |= splits >= self.effort.splits;
        splits >= self.effort.splits || self.graph.stopped().is_some()
    }
}
