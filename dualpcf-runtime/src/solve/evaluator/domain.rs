//! Operations that have a domain, and where an argument lies with respect to it.

use super::spans::{OFF_CENTRE, point_in};
use super::{Solver, Status, Value};
use crate::error::{Error, ErrorKind, Premise, Shortfall};
use crate::graph::{Id, Node, Origin, Sought, Var};
use crate::number::{Interval, Position};

/// A span in which an argument may be over the edge of its domain is searched down to this width,
/// relative to its position, and for this many splits in one search.
const LOG2_EDGE_WIDTH: f64 = -20.0;
pub(in crate::solve) const EDGE_SPLITS: usize = 1 << 9;

/// The range of an operation with a domain, and where its operands lie; a unary one ignores `b`.
fn apply(node: Node, a: &Interval, b: &Interval) -> (Interval, Position) {
    match node {
        Node::Div(..) => (a / b, Position::of_divisor(b)),
        Node::Powi(_, n, _) => (a.powi(n), Position::of_powi(a, n)),
        Node::Powq(_, p, q, _) => (a.powq(p, q), Position::of_powq(a, p)),
        Node::Elementary(function, ..) => (a.apply(function), function.position(a)),
        _ => a.real_power(b),
    }
}

impl Solver {
    /// The value of an operation with a domain; a unary one ignores `b`.
    pub(super) fn partial(&self, id: Id, node: Node, a: &Value, b: &Value) -> Value {
        let (range, position) = apply(node, &a.range, &b.range);
        let inherited = a.status.and(b.status);
        let status = match position {
            Position::AtPole | Position::Outside => {
                return self.unbounded(inherited.and(self.outside(id)));
            }
            Position::Interior | Position::OnEdge => return Value { range, status: inherited },
            Position::OverEdge => Status::Assumed(Premise::OnEdge, id),
            _ if node.origin() == Some(Origin::DERIVED) => {
                // At its pole a slope is infinite, or 0 if it is held on an edge; but 0/0 is anything.
                let status = inherited.and(Status::Doubtful(Shortfall::NotDifferentiable));
                let is_quotient = matches!(node, Node::Div(..));
                return match range.is_bounded() || is_quotient && a.range.contains_zero() {
                    true => self.unbounded(status),
                    false => Value { range: range.hull(&self.int(0)), status },
                };
            }
            Position::OnPole | Position::OverPole => Status::Doubtful(Shortfall::Singular),
        };
        Value { range, status: inherited.and(status) }
    }

    /// Whether a span on which `body` has this status should be split, to tell an argument on the
    /// edge of its domain from one beyond it. That is of no use if one point is as unclear.
    pub(in crate::solve) fn may_leave_domain(
        &mut self,
        var: Var,
        body: Id,
        span: &Interval,
        status: Status,
    ) -> bool {
        status.is_assumed()
            && span.log2_width() > span.log2_magnitude().max(0.0) + LOG2_EDGE_WIDTH
            && self.with_tolerance(f64::INFINITY, |solver| {
                !solver.evaluate_on(body, var, &point_in(span, OFF_CENTRE)).status.is_assumed()
            })
    }

    /// The status of an operation that is certainly outside its domain.
    pub(in crate::solve) fn outside(&self, id: Id) -> Status {
        match self.graph.node(id).origin() {
            Some(Origin::DERIVED) => Status::Doubtful(Shortfall::NotDifferentiable),
            _ => Status::Undefined(id),
        }
    }

    /// The error that [`Status::Undefined`] of this node stands for.
    pub(crate) fn error(&self, id: Id) -> Error {
        let node = self.graph.node(id);
        let message = match node {
            Node::Failure(index) => return self.graph.failure_error(index).clone(),
            Node::Div(..) => "division by zero",
            Node::Powi(..) => "negative power (`^`) of zero",
            Node::Powq(..) | Node::Pow(..) => {
                "fractional power (`^`) of a negative number, or negative power of zero"
            }
            Node::Elementary(function, ..) => function.facts().outside,
            Node::Zero { sought: Sought::Root, .. } => {
                "`root` of a function with no zero in the range"
            }
            Node::Zero { sought: Sought::FixedPoint, .. } | Node::Recursive { .. } => {
                "recursion with no fixed point"
            }
            _ => "operation outside its domain",
        };
        Error::new(ErrorKind::Domain, message)
            .at(node.origin().and_then(|origin| self.graph.place(origin)))
    }
}
