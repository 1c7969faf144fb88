//! The density of a point mass that moves with the variable of an integral.
//!
//! Where φ has an inverse ψ, ∫ₐᵇ w(t)·k(φ(t)) dt is the integral of w(ψ(x))·ψ′(x)·k(x) from φ(a) to
//! φ(b). A φ that folds is cut at its turning points, and gives one such term for each branch.

use super::measure::{Atom, Measure, Support, nonzero, regular_on};
use super::signs::Signs;
use crate::graph::{Graph, Id, Node, Origin, Seam, Sought, Traits, Var};
use crate::number::Elementary;
use crate::stack;

const DERIVED: Origin = Origin::DERIVED;

/// An implicit inverse is sought on a range longer by this part at each end, so that it is a simple
/// zero at the ends too.
const MARGIN: (i64, i64) = (1, 64);

/// Each fold may double the branches; past this many the general formula is cheaper.
const MOST_BRANCHES: usize = 64;

/// A point `at`, as `var` runs through `range`. Its density is a function of `x`.
#[derive(Clone, Copy)]
pub(super) struct Pushforward {
    pub(super) var: Var,
    pub(super) range: Support,
    pub(super) at: Id,
    pub(super) x: Var,
}

/// A stretch on which a function is one to one.
#[derive(Clone, Copy)]
struct Branch {
    image: Support,
    /// The variable of integration, as a function of x.
    inverse: Id,
}

/// Which values of an operand a branch of an operation takes.
#[derive(Clone, Copy)]
enum Side {
    All,
    Above(Id),
    Below(Id),
}

impl Pushforward {
    /// Adds the integral of `weight`·k⁽ᵒʳᵈᵉʳ⁾(at) to `measure`.
    pub(super) fn add_to(
        self,
        measure: &mut Measure,
        signs: &mut dyn Signs,
        order: u32,
        weight: Id,
    ) {
        let mut scales = Vec::new();
        let explicit = self.branches(signs.graph(), self.at, &mut scales);
        let Some(branches) = explicit.or_else(|| Some(vec![self.monotone(signs)?])) else {
            let density = self.by_distribution(signs.graph(), weight);
            return measure.add(signs.graph(), Atom::Density { order, support: None }, density);
        };
        let graph = signs.graph();
        for Branch { image, inverse } in branches {
            let height = graph.substitute_derived(weight, self.var, inverse);
            let jacobian = graph.slope(inverse, self.x);
            let density = graph.mul(height, jacobian);
            measure.add(graph, Atom::Density { order, support: Some(image) }, density);
        }
        // Where a scale is 0, all the weight sits at one point.
        scales.retain(|&scale| graph.sign(scale).is_none());
        for scale in scales {
            let (x, point) = (graph.var(self.x), self.value(graph, self.range.from));
            let offset = graph.sub(x, point);
            let (scale, offset) = (graph.abs(scale), graph.abs(offset));
            let distance = graph.add(scale, offset);
            let check = nonzero(graph, distance);
            measure.require(graph, check);
        }
    }

    fn value(self, graph: &mut Graph, t: Id) -> Id {
        graph.substitute_derived(self.at, self.var, t)
    }

    /// The branches of a node, if it is a chain of operations with explicit inverses. The factors
    /// that these divide by are added to `scales`.
    fn branches(self, graph: &mut Graph, id: Id, scales: &mut Vec<Id>) -> Option<Vec<Branch>> {
        let (t, x) = (graph.var(self.var), graph.var(self.x));
        let whole = vec![Branch { image: self.range, inverse: x }];
        if id == t {
            return Some(whole);
        }
        let moving = self.moving_operand(graph, id);
        let (inner, inverses) = match moving {
            Some(operand) if let Some(inverses) = self.inverses(graph, id, operand, scales) => {
                (stack::deeper(|| self.branches(graph, operand, scales))?, inverses)
            }
            _ => (whole, self.polynomial_inverses(graph, id, scales)?),
        };
        let mut branches = Vec::new();
        for (branch, &(side, inverse)) in
            inner.iter().flat_map(|branch| inverses.iter().map(move |own| (branch, own)))
        {
            let [from, to] = [branch.image.from, branch.image.to].map(|end| {
                let end = match side {
                    Side::All => end,
                    Side::Above(turn) => graph.max(end, turn),
                    Side::Below(turn) => graph.min(end, turn),
                };
                match moving {
                    Some(operand) => {
                        graph.rebuild(id, |_, own, _| if own == operand { end } else { own })
                    }
                    None => graph.substitute(id, self.var, end),
                }
            });
            if from != to {
                let inverse = graph.substitute(branch.inverse, self.x, inverse);
                branches.push(Branch { image: Support { from, to }, inverse });
            }
        }
        (branches.len() <= MOST_BRANCHES).then_some(branches)
    }

    /// The operand of a node that depends on the variable, if just one does.
    fn moving_operand(self, graph: &Graph, id: Id) -> Option<Id> {
        let mut moving = Vec::new();
        graph.operands(graph.node(id), |operand, _| {
            moving.extend(graph.depends(operand, self.var).then_some(operand));
        });
        (moving.len() == 1).then(|| moving[0])
    }

    /// The values of `operand` at which the node is x.
    fn inverses(
        self,
        graph: &mut Graph,
        id: Id,
        operand: Id,
        scales: &mut Vec<Id>,
    ) -> Option<Vec<(Side, Id)>> {
        let x = graph.var(self.x);
        let root = |graph: &mut Graph, of, p: i64, q: i64| {
            let exponent = graph.fraction(q, p);
            graph.pow(of, exponent, DERIVED)
        };
        let inverse = match graph.node(id) {
            Node::Neg(_) => graph.neg(x),
            Node::Add(a, shift) | Node::Add(shift, a) if a == operand => graph.sub(x, shift),
            Node::Sub(a, shift) if a == operand => graph.add(x, shift),
            Node::Sub(shift, _) => graph.sub(shift, x),
            Node::Mul(a, scale) | Node::Mul(scale, a) if a == operand => {
                scales.push(scale);
                graph.div(x, scale, DERIVED)
            }
            Node::Div(a, divisor, _) if a == operand => graph.mul(x, divisor),
            Node::Elementary(Elementary::Exp, ..) => graph.elementary(Elementary::Ln, x, DERIVED),
            Node::Elementary(Elementary::Sqrt, ..) => graph.powi(x, 2, DERIVED),
            Node::Powq(_, p @ 1.., q, _) => root(graph, x, p.into(), q.into()),
            Node::Abs(_) => {
                return Some(vec![
                    (Side::Above(Id::ZERO), x),
                    (Side::Below(Id::ZERO), graph.neg(x)),
                ]);
            }
            Node::Powi(_, n @ 2.., _) => {
                let size = if n % 2 == 0 { x } else { graph.neg(x) };
                let [above, below] = [x, size].map(|of| root(graph, of, n.into(), 1));
                let below = graph.neg(below);
                return Some(vec![(Side::Above(Id::ZERO), above), (Side::Below(Id::ZERO), below)]);
            }
            _ => return None,
        };
        Some(vec![(Side::All, inverse)])
    }

    /// The values of the variable at which the node is x, if it has degree 1 or 2 and holds the
    /// variable in several operands.
    fn polynomial_inverses(
        self,
        graph: &mut Graph,
        id: Id,
        scales: &mut Vec<Id>,
    ) -> Option<Vec<(Side, Id)>> {
        use Node::{Add, Mul, Neg, Powi, Sub, Var};
        let is_polynomial = graph.dependents(&[id], self.var).into_iter().all(|id| {
            matches!(graph.node(id), Var(_) | Neg(_) | Add(..) | Sub(..) | Mul(..) | Powi(_, 2, _))
        });
        (is_polynomial && self.moving_operand(graph, id).is_none()).then_some(())?;
        let (x, slope) = (graph.var(self.x), graph.slope(id, self.var));
        // The zero of a node that has this constant slope.
        let zero = |graph: &mut Graph, line, slope| {
            let offset = graph.substitute(line, self.var, Id::ZERO);
            let quotient = graph.div(offset, slope, DERIVED);
            graph.neg(quotient)
        };
        if !graph.depends(slope, self.var) {
            scales.push(slope);
            let line = graph.sub(id, x);
            return (slope != Id::ZERO).then(|| vec![(Side::All, zero(graph, line, slope))]);
        }
        let bend = graph.slope(slope, self.var);
        graph.sign(bend).filter(|sign| sign.is_ne())?;
        let turn = zero(graph, slope, bend);
        let vertex = graph.substitute(id, self.var, turn);
        let (rise, half_bend) = (graph.sub(x, vertex), graph.scale(1, 2, bend));
        let square = graph.div(rise, half_bend, DERIVED);
        let distance = graph.elementary(Elementary::Sqrt, square, DERIVED);
        Some(vec![
            (Side::Above(turn), graph.add(turn, distance)),
            (Side::Below(turn), graph.sub(turn, distance)),
        ])
    }

    /// The one branch of a smooth point whose speed is proved never to be 0.
    fn monotone(self, signs: &mut dyn Signs) -> Option<Branch> {
        let (Self { var, range, at, x }, graph) = (self, signs.graph());
        let (length, x) = (graph.sub(range.to, range.from), graph.var(x));
        let margin = graph.scale(MARGIN.0, MARGIN.1, length);
        let wider =
            Support { from: graph.sub(range.from, margin), to: graph.add(range.to, margin) };
        let speed = graph.slope(at, var);
        let speed = graph.guard(at, speed);
        let pace = graph.div(Id::ONE, speed, DERIVED);
        let check = regular_on(graph, var, wider, pace);
        let proof = graph.guard(check, Id::ONE);
        if graph.has(at, Traits::PIECEWISE | Traits::JUMP) || !graph.free(proof).is_empty() {
            return None;
        }
        signs.is_positive(proof)?;
        let graph = signs.graph();
        let fraction = graph.var(var);
        let place = graph.interpolate(wider.from, wider.to, fraction);
        let reached = self.value(graph, place);
        let body = graph.sub(reached, x);
        let zero = Node::Zero { sought: Sought::Root, simple: true, var, body, origin: DERIVED };
        let zero = graph.make(zero);
        let [from, to] = [range.from, range.to].map(|end| self.value(graph, end));
        let inverse = graph.interpolate(wider.from, wider.to, zero);
        Some(Branch { image: Support { from, to }, inverse })
    }

    /// The density as the slope of the weight that lies below x. That holds for any φ, and has a
    /// value where the solver proves each solution of φ(t) = x to be simple and inside the range.
    fn by_distribution(self, graph: &mut Graph, weight: Id) -> Id {
        let x = graph.var(self.x);
        let switch = graph.sub(x, self.at);
        let below = graph.select(Seam::Jump, switch, weight, Id::ZERO);
        let distribution = graph.integral(self.var, self.range.from, self.range.to, below);
        graph.slope(distribution, self.x)
    }
}
