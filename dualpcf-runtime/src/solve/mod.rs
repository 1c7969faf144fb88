//! Enclosing the nodes of a graph at one precision and tolerance.

mod crossing;
mod domain;
mod evaluate;
mod extremum;
mod fixed_point;
mod integral;
mod local;
mod maximisers;
mod ode;
mod piece;
mod profile;
mod root;
mod series;
mod smooth;
mod smooth_binders;
mod smooth_maximum;
mod taylor_form;
mod ties;
mod value;

pub(crate) use value::{Status, Value};

use crate::error::Shortfall;
use crate::graph::{Graph, Id, Var, Vars};
use crate::number::{HARDWARE, Interval};

/// The most that a search on hardware numbers does before one at the working precision.
const SCOUTING: Effort = Effort { precision: HARDWARE, tolerance: -36.0, splits: 1 << 9 };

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
    /// The same for [`Self::scout`].
    scouted: Vec<Option<Remembered>>,
    pending: Vec<Id>,
    ties: Vec<ties::Tie>,
    open_binders: u32,
    solutions: ode::Solutions,
}

impl Solver {
    pub(crate) fn new(graph: Graph, effort: Effort) -> Self {
        Self {
            graph,
            hints: Hints::default(),
            effort,
            tolerance: effort.tolerance,
            bindings: Vec::new(),
            stamps: 0,
            remembered: Vec::new(),
            scouted: Vec::new(),
            pending: Vec::with_capacity(32),
            ties: Vec::new(),
            open_binders: 0,
            solutions: ode::Solutions::default(),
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
        self.scouted.clear();
        self.ties.clear();
        self.hints = Hints::default();
    }

    pub(crate) fn precision(&self) -> u32 {
        self.effort.precision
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

    fn with_binding<T>(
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
    fn scout<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.precision() == HARDWARE {
            return None;
        }
        let (effort, hints) = (std::mem::replace(&mut self.effort, SCOUTING), self.hints);
        std::mem::swap(&mut self.remembered, &mut self.scouted);
        let found = self.with_tolerance(self.tolerance.max(SCOUTING.tolerance), work);
        std::mem::swap(&mut self.remembered, &mut self.scouted);
        (self.effort, self.hints) = (effort, hints);
        found
    }

    /// The value of `id` as `var` runs through `range`.
    fn evaluate_on(&mut self, id: Id, var: Var, range: &Interval) -> Value {
        self.with_binding(var, range.clone(), |solver| solver.evaluate(id))
    }

    #[inline]
    fn stamp(&self, vars: Vars) -> u64 {
        let stamp =
            |var: Var| self.bindings.get(usize::from(var.0)).map_or(0, |binding| binding.stamp);
        vars.iter().map(stamp).max().unwrap_or(0)
    }

    fn int(&self, value: i64) -> Interval {
        Interval::int(value, self.precision())
    }

    fn unit(&self) -> Interval {
        self.int(0).hull(&self.int(1))
    }

    fn unbounded(&self, status: Status) -> Value {
        Value { range: Interval::entire(self.precision()), status }
    }

    fn doubtful(&self, why: Shortfall) -> Value {
        self.unbounded(Status::Doubtful(why))
    }

    /// Whether a binder that has split its range this often must give up.
    fn is_spent(&mut self, splits: usize) -> bool {
        self.hints.out_of_splits |= splits >= self.effort.splits;
        splits >= self.effort.splits || self.graph.stopped().is_some()
    }

    /// The two halves of a bounded range, unless the precision leaves nothing between its ends.
    /// `scale` is log₂ of the width that the search began with.
    fn halves(&self, range: &Interval, scale: f64) -> Option<[Interval; 2]> {
        let (lower, middle, upper) = (range.lower(), range.midpoint(), range.upper());
        let resolved = range.log2_width() > scale - f64::from(self.precision()) - 8.0;
        (resolved && lower.lt(&middle) && middle.lt(&upper))
            .then(|| [lower.hull(&middle), middle.hull(&upper)])
    }

    /// The spans in order, with those that nearly touch joined.
    fn clusters(&self, spans: impl Iterator<Item = Interval>) -> Vec<Interval> {
        let mut spans: Vec<_> = spans.collect();
        spans.sort_by(Interval::cmp_lower);
        spans.dedup_by(|next, last| {
            let touches = self.padded(next).meets(&self.padded(last));
            if touches {
                *last = last.hull(next);
            }
            touches
        });
        spans
    }

    /// A bounded range with some room on both sides.
    fn padded(&self, range: &Interval) -> Interval {
        let least = (range.log2_magnitude().max(0.0) - f64::from(self.precision() / 2)) as i64;
        let room = range.width().scale2(-2).max(&Interval::pow2(least, self.precision()));
        range + &room.symmetric()
    }
}
