//! Zeros of a switch in closed form. An implicit zero stops being simple where its curve turns,
//! while a formula shows the root that quadrature has to deal with there.

use crate::graph::{Graph, Id, Node, Origin, Traits, Var};
use crate::number::Elementary::{self, *};
use crate::quadrature::SimplePoint;
use crate::solve::evaluator::{Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local::{self, Quadratic, linear_zero};

const DERIVED: Origin = Origin::DERIVED;

/// The most turning points of a sine that a range is cut at.
const MOST_TURNS: i64 = 32;

/// Strictly monotone functions, each with its inverse.
const INVERSES: [(Elementary, Elementary); 9] = [
    (Exp, Ln),
    (Ln, Exp),
    (Asin, Sin),
    (Acos, Cos),
    (Atan, Tan),
    (Sinh, Asinh),
    (Asinh, Sinh),
    (Tanh, Atanh),
    (Atanh, Tanh),
];

/// Solves for one variable, with the signs that hold on a region.
pub(super) struct Inversion<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) var: Var,
    pub(super) region: &'a Region,
}

impl Inversion<'_> {
    /// Proves that `switch` has the sign of a function that is strictly monotone or constant on the
    /// region, and gives a formula for the point where it changes sign, if it does. An obstacle that
    /// is a switch is a sign that this needs.
    pub(super) fn zero(&mut self, switch: Id) -> Smoothed {
        if self.solver.graph.has(switch, Traits::JUMP) {
            return Err(Obstacle::Rough);
        }
        // The equation is `side` = `value`. Each step undoes a strictly monotone operation.
        let (mut side, mut value) = (switch, Id::ZERO);
        loop {
            let graph = &mut self.solver.graph;
            if let (Node::Sub(a, b), Id::ZERO) = (graph.node(side), value)
                && let [Node::Elementary(f, a, _), Node::Elementary(g, b, _)] =
                    [a, b].map(|id| graph.node(id))
                && f == g
                && f.facts().monotonicity.is_some()
            {
                side = graph.sub(a, b);
            }
            if let Some(quadratic) = Quadratic::of(&mut self.solver.graph, side, self.var) {
                let excess = self.solver.graph.sub(side, value);
                return self.of_quadratic(excess, quadratic).map(|zero| self.simplest(zero));
            }
            (side, value) = self.undo(side, value)?;
        }
    }

    /// The same node, or the simple point that it is proved to be, as π/2 over π is.
    fn simplest(&mut self, id: Id) -> Id {
        let graph = &self.solver.graph;
        if !graph.free(id).is_empty() || !graph.has(id, Traits::POLE) {
            return id;
        }
        let range = self.solver.evaluate(id).range;
        let graph = &mut self.solver.graph;
        let proved = |SimplePoint { numerator, denominator, has_pi }| {
            let point = graph.fraction(numerator, denominator);
            let difference = graph.sub(id, point);
            (!has_pi && graph.is_identically_zero(difference)).then_some(point)
        };
        SimplePoint::within(&range).find_map(proved).unwrap_or(id)
    }

    /// ±1, by the sign of a node on the region.
    fn sign(&mut self, id: Id) -> Smoothed {
        match local::side(self.solver, id, self.region)? {
            Side::Above => Ok(Id::ONE),
            Side::Below => Ok(self.solver.graph.integer(-1)),
            Side::Tie(_) => Err(Obstacle::Rough),
        }
    }

    /// About its vertex v, q = q(v) + q″·(x − v)²/2, and x − v has the sign of q′·q″.
    fn of_quadratic(
        &mut self,
        q: Id,
        quadratic @ Quadratic { slope, bend }: Quadratic,
    ) -> Smoothed {
        if self.solver.graph.is_identically_zero(bend) {
            let slope = self.solver.graph.substitute(slope, self.var, Id::ZERO);
            if self.solver.graph.is_identically_zero(slope) {
                return Ok(Id::ZERO);
            }
            self.sign(slope)?;
            return Ok(linear_zero(&mut self.solver.graph, q, slope, self.var));
        }
        let (convex, rising) = (self.sign(bend)?, self.sign(slope)?);
        let graph = &mut self.solver.graph;
        let vertex = quadratic.vertex(graph, self.var);
        let height = graph.substitute(q, self.var, vertex);
        let height = local::as_square(graph, height).unwrap_or(height);
        let quotient = graph.div(height, bend, DERIVED);
        let square = graph.scale(-2, 1, quotient);
        let (distance, direction) =
            (graph.elementary(Sqrt, square, DERIVED), graph.mul(rising, convex));
        let offset = graph.mul(direction, distance);
        Ok(graph.add(vertex, offset))
    }

    /// The u with sin u = `value`, where u is between two turning points (k ± ½)π. There it is
    /// kπ + (−1)ᵏ asin `value`. A cosine turns at kπ and (k + 1)π, and is the sine of u + π/2.
    fn of_wave(&mut self, function: Elementary, u: Id, value: Id) -> Smoothed {
        let phase = i64::from(function == Cos);
        let pi = self.solver.graph.make(Node::Pi);
        let (lo, hi) = self.solver.evaluate(u).range.to_f64s();
        let is_near = lo.abs().max(hi.abs()) < 3.0 * MOST_TURNS as f64;
        let first =
            is_near.then(|| (lo / std::f64::consts::PI) as i64 - 2).ok_or(Obstacle::Rough)?;
        for k in first..first + MOST_TURNS {
            let graph = &mut self.solver.graph;
            let turn = graph.scale(2 * k + 1 - phase, 2, pi);
            let past = graph.sub(u, turn);
            if self.sign(past)? == Id::ONE {
                continue;
            } else if k == first {
                break;
            }
            let graph = &mut self.solver.graph;
            let (centre, angle) =
                (graph.scale(2 * k - phase, 2, pi), graph.elementary(Asin, value, DERIVED));
            return Ok(if k % 2 == 0 {
                graph.add(centre, angle)
            } else {
                graph.sub(centre, angle)
            });
        }
        Err(Obstacle::Rough)
    }

    /// The one operand of `side` that moves, and its value when `side` has `value`.
    fn undo(&mut self, side: Id, value: Id) -> Result<(Id, Id), Obstacle> {
        let node = self.solver.graph.node(side);
        // (c − s)/s = c/s − 1, which is how a half-line is mapped.
        if let Node::Div(rest, s, _) = node
            && let Node::Sub(c, own) = self.solver.graph.node(rest)
            && own == s
        {
            let graph = &mut self.solver.graph;
            return Ok((graph.div(c, s, DERIVED), graph.add(value, Id::ONE)));
        }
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
            Node::Powi(..) | Node::Elementary(Cosh, ..) => self.sign(u)?,
            Node::Elementary(wave @ (Sin | Cos), ..) => {
                return Ok((u, self.of_wave(wave, u, value)?));
            }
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
            Node::Elementary(Cosh, ..) => {
                let size = graph.elementary(Acosh, value, DERIVED);
                graph.mul(sign, size)
            }
            Node::Elementary(function, ..)
                if let Some(&(_, inverse)) = INVERSES.iter().find(|it| it.0 == function) =>
            {
                graph.elementary(inverse, value, DERIVED)
            }
            _ => return Err(Obstacle::Rough),
        };
        Ok((u, solved))
    }
}
