//! Integrals, searches and roots over a range, which may be infinite.
//!
//! `infinity` is staged as an error, since that is what any use of it is but as a limit. There it
//! is recognised, and the range is mapped onto [0, 1]. So the solvers meet an infinite end as one
//! at which the function is undefined.

use super::Range;
use crate::error::{Error, ErrorKind, Place};
use crate::graph::{Graph, Id, Node, Origin, Seam, Sought, Traits};
use crate::stack;
use crate::stage::store::{Env, Value};
use crate::stage::task::Task;
use crate::stage::{Stager, Staging};
use crate::term::Op;

/// The error that `infinity` is staged as.
const INFINITY: &str = "`infinity` is not a number; it can only be negated, \
                        or be a limit of an integral or an extremum";

/// The error of an operation on it, which must not be taken for `infinity` itself.
const MISUSED: &str = "`infinity` is not a number, and cannot be an operand here; \
                       it can be a limit of an integral or an extremum";

/// Where the line is cut if a kink may move. At the cut a kink is one of each half, though the whole
/// is smooth, so this is no round number. It still puts 0 at a simple fraction of a half.
const SEAM: (i64, i64) = (41, 97);

/// A range, with a monotone map of [0, 1] onto it.
#[derive(Clone, Copy)]
enum Span {
    Between(Id, Id),
    /// From a number, in the direction of a sign.
    HalfLine(Id, i64),
    Line,
}

impl Span {
    fn at(self, graph: &mut Graph, s: Id, origin: Origin) -> Id {
        match self {
            Self::Between(from, to) => graph.interpolate(from, to, s),
            Self::HalfLine(start, sign) => {
                let rest = graph.sub(Id::ONE, s);
                let distance = graph.div(rest, s, origin);
                let offset = signed(graph, sign, distance);
                graph.add(start, offset)
            }
            Self::Line => {
                let rest = graph.sub(Id::ONE, s);
                let [right, left] = [rest, s].map(|gap| graph.div(Id::ONE, gap, origin));
                graph.sub(right, left)
            }
        }
    }
}

fn signed(graph: &mut Graph, sign: i64, id: Id) -> Id {
    if sign < 0 { graph.neg(id) } else { id }
}

/// A built-in, where it is written, and the function that it is given.
struct Operator {
    op: Op,
    place: Option<Place>,
    function: Value,
}

impl Stager<'_> {
    pub(super) fn infinity(&mut self, place: Option<Place>) -> Id {
        self.has_met_infinity = true;
        self.solver.graph.failure(Error::new(ErrorKind::Domain, INFINITY).at(place))
    }

    fn infinity_misused(&mut self, place: Option<Place>) -> Id {
        self.solver.graph.failure(Error::new(ErrorKind::Domain, MISUSED).at(place))
    }

    /// The node for what a built-in's function gives. Algebra would take the supremum of a constant
    /// `infinity` for `infinity` itself.
    pub(super) fn finite(&mut self, value: Value, place: Option<Place>) -> Id {
        let id = self.real(value);
        if self.has_met_infinity { self.unless_infinite(id, place) } else { id }
    }

    /// `id`, with an error of another kind wherever it is `infinity`.
    pub(in crate::stage) fn unless_infinite(&mut self, id: Id, place: Option<Place>) -> Id {
        if self.infinity_sign(id).is_some() {
            return self.infinity_misused(place);
        }
        let Some((switch, branches)) = self.choice_of_infinity(id) else { return id };
        let [above, below] = branches.map(|it| stack::deeper(|| self.unless_infinite(it, place)));
        self.solver.graph.select(Seam::Jump, switch, above, below)
    }

    /// 1 for `infinity`, and −1 for its negation.
    #[inline]
    fn infinity_sign(&self, id: Id) -> Option<i64> {
        let graph = &self.solver.graph;
        let (sign, node) = match graph.node(id) {
            Node::Neg(size) => (-1, graph.node(size)),
            node => (1, node),
        };
        let Node::Failure(index) = node else { return None };
        let error = graph.failure_error(index);
        (*error == Error::new(ErrorKind::Domain, INFINITY).at(error.place())).then_some(sign)
    }

    pub(super) fn over_range(
        &mut self,
        op: Op,
        place: Option<Place>,
        operands: &[u32],
        env: Env,
    ) -> Staging<Id> {
        let limits = match *operands {
            [from, to, _] => {
                [self.run_real(Task::Eval(from, env))?, self.run_real(Task::Eval(to, env))?]
            }
            _ => [Id::ZERO, Id::ONE],
        };
        let function = self.run(Task::Eval(operands[operands.len() - 1], env))?;
        self.between(&Operator { op, place, function }, limits)
    }

    fn between(&mut self, operator: &Operator, limits: [Id; 2]) -> Staging<Id> {
        for (side, limit) in limits.into_iter().enumerate() {
            // This is what a test with equal branches leaves.
            if let Node::Guard { check, value } = self.solver.graph.node(limit)
                && self.infinity_sign(value).is_some()
            {
                let mut limits = limits;
                limits[side] = value;
                let whole = self.between(operator, limits)?;
                return Ok(self.solver.graph.guard(check, whole));
            }
            if let Some((switch, branches)) = self.choice_of_infinity(limit) {
                let [above, below] = branches.map(|branch| {
                    let mut limits = limits;
                    limits[side] = branch;
                    self.check_limits()?;
                    stack::deeper(|| self.between(operator, limits))
                });
                return Ok(self.solver.graph.select(Seam::Jump, switch, above?, below?));
            }
        }
        let [from, to] = limits;
        // The span, and the sign that the order of the limits gives an integral over it.
        let (span, orientation) = match limits.map(|limit| self.infinity_sign(limit)) {
            [None, None] => (Span::Between(from, to), 1),
            _ if operator.op == Op::Root => return Ok(self.infinity_misused(operator.place)),
            [None, Some(sign)] => (Span::HalfLine(from, sign), sign),
            [Some(sign), None] => (Span::HalfLine(to, sign), -sign),
            [Some(first), Some(second)] if first != second => (Span::Line, second),
            _ => {
                let error = Error::new(ErrorKind::Domain, "both limits are the same infinity");
                return Ok(self.solver.graph.failure(error.at(operator.place)));
            }
        };
        match operator.op {
            Op::Int => {
                let integral = self.integral(operator, span)?;
                Ok(signed(&mut self.solver.graph, orientation, integral))
            }
            Op::Root => {
                let rising = self.in_order(from, to);
                self.search(operator, rising)
            }
            _ => self.search(operator, span),
        }
    }

    /// The range between two limits, from the lesser. Constants are compared here, so that a zero at
    /// a limit such as π is still seen to be exact.
    fn in_order(&mut self, a: Id, b: Id) -> Span {
        let graph = &mut self.solver.graph;
        let is_plain = [a, b].iter().all(|&id| {
            graph.free(id).is_empty() && !graph.has(id, Traits::HEAVY | Traits::UNKNOWN)
        });
        let sorted = Span::Between(graph.min(a, b), graph.max(a, b));
        match is_plain.then(|| [a, b].map(|limit| self.solver.evaluate(limit).range)) {
            Some([first, second]) if first.lt(&second) => Span::Between(a, b),
            Some([first, second]) if second.lt(&first) => Span::Between(b, a),
            _ => sorted,
        }
    }

    /// The switch and the branches of a limit that is a test, if `infinity` is among its outcomes.
    fn choice_of_infinity(&mut self, limit: Id) -> Option<(Id, [Id; 2])> {
        let graph = &mut self.solver.graph;
        let (sign, test) = match graph.node(limit) {
            Node::Neg(test) => (-1, test),
            _ => (1, limit),
        };
        let Node::Select { seam: Seam::Jump, switch, above, below } = graph.node(test) else {
            return None;
        };

        let outcomes = graph.reach(&[above, below], |graph, id, _| {
            matches!(graph.node(id), Node::Select { .. } | Node::Neg(_) | Node::Failure(_))
        });
        outcomes.into_iter().find_map(|id| self.infinity_sign(id))?;
        Some((switch, [above, below].map(|branch| signed(&mut self.solver.graph, sign, branch))))
    }

    /// The integral over a span; from left to right, if that is infinite.
    fn integral(&mut self, operator: &Operator, span: Span) -> Staging<Id> {
        let (from, to) = match span {
            Span::Between(from, to) => (from, to),
            Span::HalfLine(..) => (Id::ZERO, Id::ONE),
            // Each end must converge by itself.
            Span::Line => {
                let mut seam = Id::ZERO;
                let mut left = self.integral(operator, Span::HalfLine(seam, -1))?;
                let graph = &mut self.solver.graph;
                if graph.has(left, Traits::PERTURBED) && graph.has(left, Traits::PIECEWISE) {
                    seam = graph.fraction(SEAM.0, SEAM.1);
                    left = self.integral(operator, Span::HalfLine(seam, -1))?;
                }
                let right = self.integral(operator, Span::HalfLine(seam, 1))?;
                return Ok(self.solver.graph.add(left, right));
            }
        };
        self.scoped(Range::Between(from, to), |stager, var| {
            let position = stager.solver.graph.var(var);
            if let Span::HalfLine(start, _) = span {
                // x = a ± (1 − s)/s has |dx| = ds/s².
                let origin = stager.solver.graph.origin(operator.place);
                let height = stager.value_on(operator, span, position)?;
                let graph = &mut stager.solver.graph;
                let square = graph.powi(position, 2, origin);
                let body = graph.div(height, square, origin);
                let integral = graph.integral(var, from, to, body);
                // A constant function does not look at the limit, but that must exist.
                let limit = if graph.depends(height, var) { Id::ZERO } else { start };
                return Ok(graph.guard(limit, integral));
            }
            let body = stager.apply_to(operator.function.clone(), position)?;
            let perturbations = stager.open_vars(|_, range| range == Range::Infinitesimal);
            let (body, graph) = (stager.finite(body, operator.place), &mut stager.solver.graph);
            graph.work_at(operator.place);
            let integral = graph.integral(var, from, to, body);
            Ok(graph.integral_as_state(integral, perturbations).unwrap_or(integral))
        })
    }

    /// A search runs over [0, 1], so that its limits move like any other parameter.
    fn search(&mut self, operator: &Operator, span: Span) -> Staging<Id> {
        self.scoped(Range::Between(Id::ZERO, Id::ONE), |stager, var| {
            stager.scopes[usize::from(var.0)].is_searched = operator.op != Op::Root;
            let position = stager.solver.graph.var(var);
            let height = stager.value_on(operator, span, position)?;
            let graph = &mut stager.solver.graph;
            let sense = if matches!(operator.op, Op::Inf | Op::Argmin) { -1 } else { 1 };
            let (body, origin) = (signed(graph, sense, height), graph.origin(operator.place));
            Ok(match operator.op {
                Op::Root => {
                    let sought = Sought::Root;
                    let fraction =
                        graph.make(Node::Zero { sought, simple: false, var, body, origin });
                    span.at(graph, fraction, origin)
                }
                Op::Argmax | Op::Argmin => {
                    let what = span.at(graph, position, origin);
                    graph.make(Node::AtMax { var, body, what, is_rate: false })
                }
                _ => {
                    let supremum = graph.make(Node::Sup { var, body });
                    let extremum = signed(graph, sense, supremum);
                    // A constant function does not look at the limits, but they must exist.
                    let limits = match span {
                        _ if graph.depends(body, var) => Id::ZERO,
                        Span::Between(from, to) => graph.add(from, to),
                        Span::HalfLine(start, _) => start,
                        Span::Line => Id::ZERO,
                    };
                    graph.guard(limits, extremum)
                }
            })
        })
    }

    /// The operator's function at the point of `span` that `position` in [0, 1] is mapped to.
    fn value_on(&mut self, operator: &Operator, span: Span, position: Id) -> Staging<Id> {
        let origin = self.solver.graph.origin(operator.place);
        self.solver.graph.work_at(operator.place);
        let argument = span.at(&mut self.solver.graph, position, origin);
        let value = self.apply_to(operator.function.clone(), argument)?;
        self.solver.graph.work_at(operator.place);
        Ok(self.finite(value, operator.place))
    }
}
