//! Operations that have a domain, and where an argument lies with respect to it.

use super::spans::{OFF_CENTRE, point_in};
use super::{Solver, Status, Value};
use crate::error::{Error, ErrorKind, Premise, Shortfall};
use crate::graph::{Id, Node, Origin, Sought, Var};
use crate::number::{Elementary, Interval};

/// A span in which an argument may be over the edge of its domain is searched down to this width,
/// relative to its position, and for this many splits in one search.
const LOG2_EDGE_WIDTH: f64 = -20.0;
pub(in crate::solve) const EDGE_SPLITS: usize = 1 << 9;

/// Where a range of arguments lies.
#[derive(Clone, Copy, PartialEq)]
enum Lies {
    Inside,
    /// Partly beyond an edge that belongs to the domain.
    OverEdge,
    /// Partly on a pole, or beyond an edge that does not belong to the domain.
    OverPole,
    Outside,
}

fn nonzero(x: &Interval) -> Lies {
    match (x.contains_zero(), x.is_zero()) {
        (false, _) => Lies::Inside,
        (true, false) => Lies::OverPole,
        (true, true) => Lies::Outside,
    }
}

fn positive(x: &Interval) -> Lies {
    match (x.is_positive(), x.is_nonpositive()) {
        (true, _) => Lies::Inside,
        (false, false) => Lies::OverPole,
        (false, true) => Lies::Outside,
    }
}

fn nonnegative(x: &Interval) -> Lies {
    match (x.is_nonnegative(), x.is_negative()) {
        (true, _) => Lies::Inside,
        (false, false) => Lies::OverEdge,
        (false, true) => Lies::Outside,
    }
}

/// A power whose exponent is known only as a range.
fn power(base: &Interval, exponent: &Interval) -> (Interval, Lies) {
    let whole =
        exponent.to_rational().filter(rug::Rational::is_integer).and_then(|n| n.numer().to_i32());
    if let Some(n) = whole {
        return (base.powi(n), if n < 0 { nonzero(base) } else { Lies::Inside });
    }
    let may_be_whole = || {
        let (lo, hi) = exponent.to_floats();
        lo.ceil() <= hi
    };
    if !base.is_nonnegative() && may_be_whole() {
        // An integer power takes any base, and then |aᵇ| = |a|ᵇ.
        (base.abs().pow(exponent).symmetric(), Lies::OverPole)
    } else if exponent.is_positive() {
        (base.pow(exponent), nonnegative(base))
    } else if base.is_zero() && !exponent.is_negative() {
        (Interval::entire(base.precision()), Lies::OverPole)
    } else {
        (base.pow(exponent), positive(base))
    }
}

/// What a search must report if it leaves a span with this status unsplit, so that a search around
/// it can go on looking.
pub(in crate::solve) fn unsearched(span: &Interval, status: Status) -> Status {
    let is_wide = || span.log2_width() > span.log2_magnitude().max(0.0) + LOG2_EDGE_WIDTH;
    if status.is_assumed() && is_wide() { status } else { Status::Sure }
}

impl Solver {
    /// The value of an operation with a domain; a unary one ignores `b`.
    pub(in crate::solve) fn partial(&self, id: Id, node: Node, a: &Value, b: &Value) -> Value {
        let x = &a.range;
        let (range, lies) = match node {
            Node::Div(..) => (x / &b.range, nonzero(&b.range)),
            Node::Powi(_, n, _) => (x.powi(n), if n < 0 { nonzero(x) } else { Lies::Inside }),
            Node::Powq(_, p, q, _) => {
                (x.powq(p, q), if p < 0 { positive(x) } else { nonnegative(x) })
            }
            Node::Elementary(function, ..) => {
                let range = x.apply(function);
                let lies = match function {
                    Elementary::Ln => positive(x),
                    Elementary::Sqrt => nonnegative(x),
                    Elementary::Asin | Elementary::Acos => nonnegative(&(self.int(1) - x.abs())),
                    Elementary::Tan if !range.is_bounded() => Lies::OverPole,
                    _ => Lies::Inside,
                };
                (range, lies)
            }
            _ => power(x, &b.range),
        };
        let inherited = a.status.and(b.status);
        let status = match lies {
            Lies::Inside => return Value { range, status: inherited },
            Lies::OverEdge => Status::Assumed(Premise::OnEdge, id),
            Lies::OverPole if node.origin() != Some(Origin::DERIVED) => {
                Status::Doubtful(Shortfall::Singular)
            }
            Lies::OverPole => Status::Doubtful(Shortfall::NotDifferentiable),
            Lies::Outside => return self.unbounded(inherited.and(self.outside(id))),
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
        unsearched(span, status).is_assumed()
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
            Node::Elementary(Elementary::Ln, ..) => {
                "logarithm (`ln`) of a number that is not positive"
            }
            Node::Elementary(Elementary::Sqrt, ..) => "square root (`sqrt`) of a negative number",
            Node::Elementary(Elementary::Asin, ..) => "`asin` of a number outside [-1, 1]",
            Node::Elementary(Elementary::Acos, ..) => "`acos` of a number outside [-1, 1]",
            Node::Elementary(Elementary::Tan, ..) => "`tan` at one of its poles",
            Node::Zero { sought: Sought::Root, .. } => {
                "`root` of a function with no zero in the range"
            }
            Node::Zero { sought: Sought::FixedPoint, .. } => "recursion with no fixed point",
            _ => "operation outside its domain",
        };
        Error::new(ErrorKind::Domain, message)
            .at(node.origin().and_then(|origin| self.graph.place(origin)))
    }
}
