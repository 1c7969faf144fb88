//! Zeros of a switch in closed form. An implicit zero stops being simple where its curve turns,
//! while a formula shows the root that quadrature has to deal with there.

use crate::graph::{Graph, Id, Node, Origin, Traits, Var};
use crate::number::Elementary::{Exp, Ln, Sqrt};
use crate::solve::evaluator::{Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local;

const DERIVED: Origin = Origin::DERIVED;

/// Solves for one variable, with the signs that hold on a region.
pub(super) struct Inversion<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) var: Var,
    pub(super) region: &'a Region,
}

impl Inversion<'_> {
    /// Proves that `switch` is strictly monotone on the region, and gives a formula that is its
    /// zero wherever it has one. An obstacle that is a switch is a sign that this needs.
    pub(super) fn zero(&mut self, switch: Id) -> Smoothed {
        if self.solver.graph.has(switch, Traits::JUMP) {
            return Err(Obstacle::Rough);
        }
        // The equation is `side` = `value`. Each step undoes a strictly monotone operation.
        let (mut side, mut value) = (switch, Id::ZERO);
        loop {
            if let Some(zero) = self.quadratic(side, value) {
                return zero;
            }
            (side, value) = self.undo(side, value)?;
        }
    }

    /// ±1, by the sign of a node on the region.
    fn sign(&mut self, id: Id) -> Smoothed {
        match local::side(self.solver, id, self.region)? {
            Side::Above => Ok(Id::ONE),
            Side::Below => Ok(self.solver.graph.integer(-1)),
            Side::Tie(_) => Err(Obstacle::Rough),
        }
    }

    /// The solution of q = `value`, if q is a polynomial of degree 1 or 2.
    fn quadratic(&mut self, q: Id, value: Id) -> Option<Smoothed> {
        let (var, graph) = (self.var, &mut self.solver.graph);
        let is_polynomial =
            graph.dependents(&[q], var).into_iter().all(|id| match graph.node(id) {
                Node::Var(_) | Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Mul(..) => true,
                Node::Powi(_, 2, _) | Node::Perturbed { .. } => true,
                Node::Div(_, divisor, _) => !graph.depends(divisor, var),
                _ => false,
            });
        let slope = is_polynomial.then(|| graph.slope(q, var))?;
        let bend = graph.slope(slope, var);
        let excess = graph.sub(q, value);
        match graph.depends(slope, var) {
            false => Some(self.linear(excess, slope)),
            true => (!graph.depends(bend, var)).then(|| self.parabola(excess, slope, bend)),
        }
    }

    fn linear(&mut self, q: Id, slope: Id) -> Smoothed {
        self.sign(slope)?;
        let graph = &mut self.solver.graph;
        let offset = graph.substitute(q, self.var, Id::ZERO);
        let quotient = graph.div(offset, slope, DERIVED);
        Ok(graph.neg(quotient))
    }

    /// About its vertex v, q = q(v) + q″·(x − v)²/2, and x − v has the sign of q′·q″.
    fn parabola(&mut self, q: Id, slope: Id, bend: Id) -> Smoothed {
        let (vertex, rising, convex) =
            (self.linear(slope, bend)?, self.sign(slope)?, self.sign(bend)?);
        let graph = &mut self.solver.graph;
        let height = graph.substitute(q, self.var, vertex);
        let quotient = graph.div(height, bend, DERIVED);
        let square = graph.scale(-2, 1, quotient);
        let (distance, direction) =
            (graph.elementary(Sqrt, square, DERIVED), graph.mul(rising, convex));
        let offset = graph.mul(direction, distance);
        Ok(graph.add(vertex, offset))
    }

    /// The one operand of `side` that moves, and its value when `side` has `value`.
    fn undo(&mut self, side: Id, value: Id) -> Result<(Id, Id), Obstacle> {
        let node = self.solver.graph.node(side);
        let (mut moving, mut fixed) = (Vec::new(), Id::ONE);
        self.solver.graph.operands(node, |operand, _| {
            match self.solver.graph.depends(operand, self.var) {
                true => moving.push(operand),
                false => fixed = operand,
            }
        });
        let [u] = moving[..] else { return Err(Obstacle::Rough) };
        let sign = match node {
            Node::Div(_, b, _) if b == u => self.sign(fixed).and(self.sign(u))?,
            Node::Mul(..) | Node::Div(..) => self.sign(fixed)?,
            Node::Powi(..) => self.sign(u)?,
            _ => Id::ONE,
        };
        let graph = &mut self.solver.graph;
        let root = |graph: &mut Graph, base, p: i64, q: i64| {
            let exponent = graph.fraction(q * p.signum(), p.abs());
            graph.pow(base, exponent, DERIVED)
        };
        let solved = match node {
            Node::Neg(_) => graph.neg(value),
            Node::Add(..) => graph.sub(value, fixed),
            Node::Sub(a, _) if a == u => graph.add(value, fixed),
            Node::Sub(..) => graph.sub(fixed, value),
            Node::Mul(..) => graph.div(value, fixed, DERIVED),
            Node::Div(a, ..) if a == u => graph.mul(value, fixed),
            Node::Div(..) => graph.div(fixed, value, DERIVED),
            Node::Powi(_, n, _) => {
                let size = if n % 2 == 0 { value } else { graph.mul(sign, value) };
                let size = root(graph, size, n.into(), 1);
                graph.mul(sign, size)
            }
            Node::Powq(_, p, q, _) => root(graph, value, p.into(), q.into()),
            Node::Elementary(Sqrt, ..) => graph.powi(value, 2, DERIVED),
            Node::Elementary(Exp, ..) => graph.elementary(Ln, value, DERIVED),
            Node::Elementary(Ln, ..) => graph.elementary(Exp, value, DERIVED),
            _ => return Err(Obstacle::Rough),
        };
        Ok((u, solved))
    }
}
