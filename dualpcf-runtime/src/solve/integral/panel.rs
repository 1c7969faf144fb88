//! Parts of a range of integration, and their limits.

use crate::graph::Id;
use crate::number::Interval;
use crate::quadrature::Constant;
use crate::solve::evaluator::{Facts, Side, Solver};

/// One end of a panel. What is known of it exactly matters where the integrand is singular there.
#[derive(Clone)]
pub(super) struct Limit {
    pub(super) at: Constant,
    /// A node whose value it is.
    pub(super) node: Option<Id>,
    /// A function of the variable of integration that is 0 there.
    pub(super) zero_of: Option<Id>,
    /// A short span around it, on which the integrand is proved defined and bounded.
    pub(super) defined_on: Option<Interval>,
}

impl Limit {
    pub(super) fn new(at: Constant) -> Self {
        Self { at, node: None, zero_of: None, defined_on: None }
    }

    /// Some real in a thin interval.
    pub(super) fn within(value: Interval) -> Self {
        Self::new(Constant { exact: value.to_rational(), value })
    }

    /// The value of a node that is known to have one.
    pub(super) fn of(solver: &mut Solver, id: Id) -> Self {
        let at = Constant { value: solver.evaluate(id).range, exact: solver.graph.exact(id) };
        Self { node: Some(id), ..Self::new(at) }
    }

    pub(super) fn value(&self) -> &Interval {
        &self.at.value
    }
}

/// Part of the range, with the signs known on it.
#[derive(Clone)]
pub(super) struct Panel {
    pub(super) from: Limit,
    pub(super) to: Limit,
    pub(super) facts: Facts,
}

impl Panel {
    /// The limits must be in order.
    pub(super) fn new(from: Limit, to: Limit) -> Self {
        Self { from, to, facts: Facts::default() }
    }

    pub(super) fn limits(&self) -> [&Limit; 2] {
        [&self.from, &self.to]
    }

    pub(super) fn ends(&self) -> [&Interval; 2] {
        self.limits().map(Limit::value)
    }

    pub(super) fn span(&self) -> Interval {
        self.from.value().hull(self.to.value())
    }

    pub(super) fn length(&self) -> Interval {
        let length = self.to.value() - self.from.value();
        length.max(&Interval::zero(length.precision()))
    }

    pub(super) fn part(&self, from: &Limit, to: &Limit) -> Self {
        Self { from: from.clone(), to: to.clone(), facts: self.facts.clone() }
    }

    pub(super) fn knowing(self, switch: Id, side: Side) -> Self {
        Self { facts: self.facts.with(switch, side), ..self }
    }

    /// The parts before and after a point, if that is strictly inside.
    pub(super) fn split_at(&self, point: &Limit) -> Option<[Self; 2]> {
        let is_inside = self.from.value().lt(point.value()) && point.value().lt(self.to.value());
        is_inside.then(|| [self.part(&self.from, point), self.part(point, &self.to)])
    }

    /// The halves, unless the precision does not resolve them in a range of length 2^`scale`.
    pub(super) fn halves(&self, solver: &Solver, scale: f64) -> Option<[Self; 2]> {
        let [left, _] = solver.halves(&self.span(), scale)?;
        self.split_at(&Limit::within(left.upper()))
    }
}
