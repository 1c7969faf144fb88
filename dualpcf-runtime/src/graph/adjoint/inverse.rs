//! Explicit inverses, of chains of operations that each have one on either side of 0. A polynomial
//! of degree at most 2 and a quotient of two lines are first written as such chains.

use super::signs::Signs;
use super::support::{End, Support};
use crate::graph::{Graph, Id, Node, Origin, Traits, Var};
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
    /// Whether it is the branch for positive operands, if there are two.
    is_above: Option<bool>,
    /// Whether the operation increases on it, if that is plain.
    rises: Option<bool>,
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
        let (graph, mut moving) = (self.signs.graph(), Vec::new());
        graph.operands(graph.node(id), |operand, _| {
            moving.extend(graph.depends(operand, self.var).then_some(operand));
        });
        let operand = match moving[..] {
            _ if graph.node(id) == Node::Var(self.var) => {
                let image = Support(self.limits.map(End::At));
                return Some(vec![Branch { image, inverse: graph.var(self.x) }]);
            }
            [] => return None,
            [operand] => operand,
            _ => return as_chain(graph, id, self.var).and_then(|chain| self.branches(chain)),
        };
        let (steps, mut branches) = (self.steps(id, operand)?, Vec::new());
        for branch in stack::deeper(|| self.branches(operand))? {
            for &step in &steps {
                let [from, to] = branch.image.0.map(|end| self.image(id, operand, step, end));
                let (image, graph) = (Support([from?, to?]), self.signs.graph());
                // Two uses of a set may be two ends.
                if from != to || image.finite_ends().any(|end| graph.has(end, Traits::JUMP)) {
                    let inverse = graph.substitute(branch.inverse, self.x, step.inverse);
                    branches.push(Branch { image, inverse });
                }
            }
        }
        (branches.len() <= MOST_BRANCHES).then_some(branches)
    }

    /// The nearest point to `end` on one side of 0. It is one of the two if that can be decided, so
    /// that an empty branch is seen to be empty.
    fn clamped(&mut self, end: End, is_above: bool) -> End {
        let End::At(at) = end else {
            return if end == End::infinite(is_above) { end } else { End::At(Id::ZERO) };
        };
        End::At(match self.signs.is_positive(at) {
            Some(is_positive) if is_positive == is_above => at,
            Some(_) => Id::ZERO,
            None if is_above => self.signs.graph().max(at, Id::ZERO),
            None => self.signs.graph().min(at, Id::ZERO),
        })
    }

    /// The node's value, or its limit, where `operand` is as near to `end` as the step's branch comes.
    fn image(&mut self, id: Id, operand: Id, step: Step, end: End) -> Option<End> {
        let end = step.is_above.map_or(end, |is_above| self.clamped(end, is_above));
        // The end of an empty branch may be outside the operation's domain, and that is no error.
        let id = self.signs.graph().derived(id, vec![id])?;
        let node = self.signs.graph().node(id);
        let is_divisor = matches!(node, Node::Div(_, divisor, _) if divisor == operand);
        Some(match (node, end) {
            (Node::Elementary(Exp, ..), End::MinusInfinity) => End::At(Id::ZERO),
            (Node::Elementary(Ln, ..), End::At(Id::ZERO)) => End::MinusInfinity,
            (_, End::At(Id::ZERO)) if is_divisor => End::infinite(step.is_above? != step.rises?),
            (_, End::At(end)) if is_divisor && self.signs.is_positive(end).is_none() => {
                return None;
            }
            (_, End::At(end)) => {
                let at_end = |_: &mut Graph, own, _| if own == operand { end } else { own };
                End::At(self.signs.graph().rebuild(id, at_end))
            }
            _ if is_divisor => End::At(Id::ZERO),
            _ => End::infinite((end == End::PlusInfinity) == step.rises?),
        })
    }

    fn steps(&mut self, id: Id, operand: Id) -> Option<Vec<Step>> {
        let (x, graph) = (self.signs.graph().var(self.x), self.signs.graph());
        let root = |graph: &mut Graph, of, p: i64, q: i64| {
            let exponent = graph.fraction(q, p);
            graph.pow(of, exponent, DERIVED)
        };
        let mut is_positive = |graph: &Graph, factor| {
            let sign = graph.sign(factor).filter(|sign| sign.is_ne());
            self.scales.extend(sign.is_none().then_some(factor));
            sign.map(Ordering::is_gt)
        };
        let whole = |inverse, rises| vec![Step { inverse, is_above: None, rises }];
        let side = |is_above, inverse, rises| Step { inverse, is_above: Some(is_above), rises };
        Some(match graph.node(id) {
            Node::Neg(_) => whole(graph.neg(x), Some(false)),
            Node::Add(a, shift) | Node::Add(shift, a) if a == operand => {
                whole(graph.sub(x, shift), Some(true))
            }
            Node::Sub(a, shift) if a == operand => whole(graph.add(x, shift), Some(true)),
            Node::Sub(shift, _) => whole(graph.sub(shift, x), Some(false)),
            Node::Mul(a, factor) | Node::Mul(factor, a) if a == operand => {
                whole(graph.div(x, factor, DERIVED), is_positive(graph, factor))
            }
            Node::Div(a, divisor, _) if a == operand => whole(graph.mul(x, divisor), None),
            Node::Div(factor, ..) => {
                let (inverse, falls) = (graph.div(factor, x, DERIVED), is_positive(graph, factor));
                [true, false].map(|is_above| side(is_above, inverse, falls.map(|it| !it))).into()
            }
            Node::Elementary(Exp, ..) => whole(graph.elementary(Ln, x, DERIVED), Some(true)),
            Node::Elementary(Ln, ..) => whole(graph.elementary(Exp, x, DERIVED), Some(true)),
            Node::Elementary(Sqrt, ..) => whole(graph.powi(x, 2, DERIVED), Some(true)),
            Node::Powq(_, p @ 1.., q, _) => whole(root(graph, x, p.into(), q.into()), Some(true)),
            Node::Abs(_) => vec![side(true, x, Some(true)), side(false, graph.neg(x), Some(false))],
            Node::Powi(_, n @ 2.., _) => {
                let is_odd = n % 2 == 1;
                let size = if is_odd { graph.neg(x) } else { x };
                let [above, below] = [x, size].map(|of| root(graph, of, n.into(), 1));
                vec![side(true, above, Some(true)), side(false, graph.neg(below), Some(is_odd))]
            }
            _ => return None,
        })
    }
}

/// The same function with just one use of `var`: a + b·t, a + c·(t − v)², or a + b/(c + d·t).
fn as_chain(graph: &mut Graph, id: Id, var: Var) -> Option<Id> {
    let t = graph.var(var);
    if let Node::Div(dividend, divisor, _) = graph.node(id) {
        let [p, q] = [dividend, divisor].map(|line| polynomial_slope(graph, line, var));
        graph.sign(p?).and(graph.sign(q?)).filter(|sign| sign.is_ne())?;
        let limit = graph.div(p?, q?, DERIVED);
        let multiple = graph.mul(limit, divisor);
        let remainder = graph.sub(dividend, multiple);
        let remainder = graph.substitute(remainder, var, Id::ZERO);
        let rest = graph.div(remainder, divisor, DERIVED);
        return Some(graph.add(limit, rest));
    }
    let slope = polynomial_slope(graph, id, var)?;
    let (centre, rest) = if graph.depends(slope, var) {
        let bend = graph.slope(slope, var);
        graph.sign(bend).filter(|sign| sign.is_ne())?;
        let (start, opposite) = (graph.substitute(slope, var, Id::ZERO), graph.neg(bend));
        let vertex = graph.div(start, opposite, DERIVED);
        let (offset, factor) = (graph.sub(t, vertex), graph.scale(1, 2, bend));
        let square = graph.powi(offset, 2, DERIVED);
        (vertex, graph.mul(factor, square))
    } else {
        (Id::ZERO, graph.mul(slope, t))
    };
    let height = graph.substitute(id, var, centre);
    Some(graph.add(height, rest))
}

/// The slope of a node, if that is a polynomial in `var`.
fn polynomial_slope(graph: &mut Graph, id: Id, var: Var) -> Option<Id> {
    use Node::{Add, Mul, Neg, Powi, Sub, Var};
    let is_polynomial = graph.dependents(&[id], var).into_iter().all(|id| {
        matches!(graph.node(id), Var(_) | Neg(_) | Add(..) | Sub(..) | Mul(..) | Powi(_, 2, _))
    });
    is_polynomial.then(|| graph.slope(id, var))
}
