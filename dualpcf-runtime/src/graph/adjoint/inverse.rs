//! Explicit inverses: of a chain of operations that each have one, on top of a polynomial of degree
//! at most 2 or a quotient of two lines. A function that folds is cut at its turning points.

use super::signs::Signs;
use super::support::{End, Support};
use crate::graph::{Graph, Id, Node, Origin, Var};
use crate::number::Elementary::{Exp, Ln, Sqrt};
use crate::stack;
use std::cmp::Ordering;

const DERIVED: Origin = Origin::DERIVED;

/// Each fold may double the branches; past this many the general formula is cheaper.
const MOST_BRANCHES: usize = 64;

/// A stretch on which a function is one to one.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) image: Support,
    /// The function's variable, in terms of its value x.
    pub(super) inverse: Id,
}

/// One branch of the inverse of one operation.
#[derive(Clone, Copy)]
struct Step {
    /// The operand, in terms of the value x.
    inverse: Id,
    /// A turning point, and whether this branch lies above it.
    side: Option<(Id, bool)>,
    /// Whether the operation increases on it, if that is plain.
    rises: Option<bool>,
}

impl Step {
    fn whole(inverse: Id, rises: Option<bool>) -> Vec<Self> {
        vec![Self { inverse, side: None, rises }]
    }

    fn fold(turn: Id, [above, below]: [(Id, bool); 2]) -> Vec<Self> {
        let step =
            |(inverse, rises), side| Self { inverse, side: Some((turn, side)), rises: Some(rises) };
        vec![step(above, true), step(below, false)]
    }
}

/// Solves φ(`var`) = `x` for `var` between two limits.
pub(super) struct Inversion<'a> {
    pub(super) signs: &'a mut dyn Signs,
    pub(super) var: Var,
    pub(super) limits: [Id; 2],
    pub(super) x: Var,
    /// The factors that the inverses divide by, of which it is not plain that they are not 0.
    pub(super) scales: Vec<Id>,
}

impl Inversion<'_> {
    pub(super) fn branches(&mut self, id: Id) -> Option<Vec<Branch>> {
        let (t, x) = (self.signs.graph().var(self.var), self.signs.graph().var(self.x));
        let whole = vec![Branch { image: Support(self.limits.map(End::At)), inverse: x }];
        let moving = self.moving_operand(id);
        let (inner, steps) = match (self.signs.graph().node(id), moving) {
            _ if id == t => return Some(whole),
            (Node::Div(dividend, divisor, _), _)
                if self.signs.graph().depends(divisor, self.var) =>
            {
                return Some(vec![self.quotient_of_lines(dividend, divisor)?]);
            }
            (_, Some(operand)) => {
                let steps = self.operation(id, operand)?;
                (stack::deeper(|| self.branches(operand))?, steps)
            }
            (_, None) => (whole, self.polynomial(id)?),
        };
        let mut branches = Vec::new();
        for (branch, &step) in
            inner.iter().flat_map(|branch| steps.iter().map(move |step| (branch, step)))
        {
            let [from, to] = branch.image.0.map(|end| self.image(id, moving, step, end));
            if from? != to? {
                let inverse = self.signs.graph().substitute(branch.inverse, self.x, step.inverse);
                branches.push(Branch { image: Support([from?, to?]), inverse });
            }
        }
        (branches.len() <= MOST_BRANCHES).then_some(branches)
    }

    /// The operand of a node that depends on the variable, if just one does.
    fn moving_operand(&mut self, id: Id) -> Option<Id> {
        let (graph, mut moving) = (self.signs.graph(), Vec::new());
        graph.operands(graph.node(id), |operand, _| {
            moving.extend(graph.depends(operand, self.var).then_some(operand));
        });
        (moving.len() == 1).then(|| moving[0])
    }

    /// The nearest point to `end` on one side of `turn`. It is one of the two if that can be decided,
    /// so that an empty branch is seen to be empty.
    fn clamped(&mut self, end: Id, (turn, is_above): (Id, bool)) -> Id {
        let excess = self.signs.graph().sub(end, turn);
        let is_closed = self.signs.graph().free(excess).is_empty();
        match is_closed.then(|| self.signs.is_positive(excess)).flatten() {
            Some(exceeds) if exceeds == is_above => end,
            Some(_) => turn,
            None if is_above => self.signs.graph().max(end, turn),
            None => self.signs.graph().min(end, turn),
        }
    }

    /// The node's value where its `moving` operand, or else the variable, is as near to `end` as
    /// the step's branch comes.
    fn image(&mut self, id: Id, moving: Option<Id>, step: Step, end: End) -> Option<End> {
        let end = match (end, step.side) {
            (End::At(end), Some(side)) => End::At(self.clamped(end, side)),
            (_, Some((turn, is_above))) if end != End::infinite(is_above) => End::At(turn),
            _ => end,
        };
        // The end of an empty branch may be outside the operation's domain, and that is no error.
        let graph = self.signs.graph();
        let id = graph.derived(id, vec![id])?;
        Some(match (graph.node(id), end) {
            (Node::Elementary(Exp, ..), End::MinusInfinity) => End::At(Id::ZERO),
            (Node::Elementary(Ln, ..), End::At(Id::ZERO)) => End::MinusInfinity,
            (_, End::At(end)) => End::At(match moving {
                Some(operand) => {
                    graph.rebuild(id, |_, own, _| if own == operand { end } else { own })
                }
                None => graph.substitute(id, self.var, end),
            }),
            _ => End::infinite((end == End::PlusInfinity) == step.rises?),
        })
    }

    /// Whether a factor is positive, if that is plain.
    fn scale(&mut self, factor: Id) -> Option<bool> {
        let sign = self.signs.graph().sign(factor).filter(|sign| sign.is_ne());
        self.scales.extend(sign.is_none().then_some(factor));
        sign.map(Ordering::is_gt)
    }

    fn operation(&mut self, id: Id, operand: Id) -> Option<Vec<Step>> {
        let (x, graph) = (self.signs.graph().var(self.x), self.signs.graph());
        let root = |graph: &mut Graph, of, p: i64, q: i64| {
            let exponent = graph.fraction(q, p);
            graph.pow(of, exponent, DERIVED)
        };
        let (inverse, rises) = match graph.node(id) {
            Node::Neg(_) => (graph.neg(x), Some(false)),
            Node::Add(a, shift) | Node::Add(shift, a) if a == operand => {
                (graph.sub(x, shift), Some(true))
            }
            Node::Sub(a, shift) if a == operand => (graph.add(x, shift), Some(true)),
            Node::Sub(shift, _) => (graph.sub(shift, x), Some(false)),
            Node::Mul(a, factor) | Node::Mul(factor, a) if a == operand => {
                (graph.div(x, factor, DERIVED), self.scale(factor))
            }
            Node::Div(_, divisor, _) => (graph.mul(x, divisor), None),
            Node::Elementary(Exp, ..) => (graph.elementary(Ln, x, DERIVED), Some(true)),
            Node::Elementary(Ln, ..) => (graph.elementary(Exp, x, DERIVED), Some(true)),
            Node::Elementary(Sqrt, ..) => (graph.powi(x, 2, DERIVED), Some(true)),
            Node::Powq(_, p @ 1.., q, _) => (root(graph, x, p.into(), q.into()), Some(true)),
            Node::Abs(_) => return Some(Step::fold(Id::ZERO, [(x, true), (graph.neg(x), false)])),
            Node::Powi(_, n @ 2.., _) => {
                let is_odd = n % 2 == 1;
                let size = if is_odd { graph.neg(x) } else { x };
                let [above, below] = [x, size].map(|of| root(graph, of, n.into(), 1));
                return Some(Step::fold(Id::ZERO, [(above, true), (graph.neg(below), is_odd)]));
            }
            _ => return None,
        };
        Some(Step::whole(inverse, rises))
    }

    /// The slope of a node, if that is a polynomial in the variable.
    fn polynomial_slope(&mut self, id: Id) -> Option<Id> {
        use Node::{Add, Mul, Neg, Powi, Sub, Var};
        let parts = self.signs.graph().dependents(&[id], self.var).into_iter();
        let mut nodes = parts.map(|id| self.signs.graph().node(id));
        let is_polynomial = nodes.all(|node| {
            matches!(node, Var(_) | Neg(_) | Add(..) | Sub(..) | Mul(..) | Powi(_, 2, _))
        });
        is_polynomial.then(|| self.signs.graph().slope(id, self.var))
    }

    /// The zero of a node that has this constant slope.
    fn zero(&mut self, line: Id, slope: Id) -> Id {
        let offset = self.signs.graph().substitute(line, self.var, Id::ZERO);
        let quotient = self.signs.graph().div(offset, slope, DERIVED);
        self.signs.graph().neg(quotient)
    }

    fn polynomial(&mut self, id: Id) -> Option<Vec<Step>> {
        let (x, slope) = (self.signs.graph().var(self.x), self.polynomial_slope(id)?);
        if !self.signs.graph().depends(slope, self.var) {
            let line = self.signs.graph().sub(id, x);
            return Some(Step::whole(self.zero(line, slope), self.scale(slope)));
        }
        let bend = self.signs.graph().slope(slope, self.var);
        let is_convex = self.signs.graph().sign(bend).filter(|sign| sign.is_ne())?.is_gt();
        let (turn, graph) = (self.zero(slope, bend), self.signs.graph());
        let vertex = graph.substitute(id, self.var, turn);
        let (rise, half_bend) = (graph.sub(x, vertex), graph.scale(1, 2, bend));
        let square = graph.div(rise, half_bend, DERIVED);
        let distance = graph.elementary(Sqrt, square, DERIVED);
        let (above, below) = (graph.add(turn, distance), graph.sub(turn, distance));
        Some(Step::fold(turn, [(above, is_convex), (below, !is_convex)]))
    }

    /// A quotient that is not constant, and has no pole between the limits, is monotone there.
    /// A half-line is staged as one with its pole at a limit.
    fn quotient_of_lines(&mut self, dividend: Id, divisor: Id) -> Option<Branch> {
        for line in [dividend, divisor] {
            let slope = self.polynomial_slope(line)?;
            self.signs.graph().sign(slope)?;
        }
        let (var, graph) = (self.var, self.signs.graph());
        let [[n0, n1], [d0, d1]] = [dividend, divisor]
            .map(|line| self.limits.map(|limit| graph.substitute(line, var, limit)));
        let (cross, other) = (graph.mul(n0, d1), graph.mul(n1, d0));
        let determinant = graph.sub(cross, other);
        graph.sign(determinant).filter(|sign| sign.is_ne())?;
        let signs = [graph.sign(d0)?, graph.sign(d1)?];
        (signs[0] != signs[1].reverse()).then_some(())?;
        let inside = signs[0].then(signs[1]);
        let [from, to] = [(n0, d0), (n1, d1)].map(|(n, d)| match d {
            Id::ZERO => Some(End::infinite(graph.sign(n)? == inside)),
            _ => Some(End::At(graph.div(n, d, DERIVED))),
        });
        let x = graph.var(self.x);
        let multiple = graph.mul(x, divisor);
        let line = graph.sub(dividend, multiple);
        let slope = graph.slope(line, var);
        Some(Branch { image: Support([from?, to?]), inverse: self.zero(line, slope) })
    }
}
