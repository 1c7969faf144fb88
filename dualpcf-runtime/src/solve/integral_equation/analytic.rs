//! How many points interpolation and quadrature need, from bounds on Bernstein ellipses.
//!
//! Let |f| ≤ M in the ellipse whose foci are ±1 and whose semi-axes add up to ρ. On [−1, 1] the
//! interpolant of degree n at Chebyshev points errs by at most 4·M·ρ⁻ⁿ/(ρ − 1), and Gauss's rule of
//! n points by at most (64/15)·M·ρ⁻²ⁿ/(1 − ρ⁻²). The functions here are real on the real line, so
//! the upper half of an ellipse is enough.

use super::chebyshev::{Domain, Polynomial};
use super::operator::{Operator, Term};
use super::walk::{Rule, Walk};
use crate::graph::{Id, Node, Seam, Traits, Var, Vars};
use crate::number::{Complex, Elementary, HARDWARE, Interval, Region};
use crate::solve::evaluator::{Solver, Status};
use rustc_hash::FxHashMap;

/// The sizes ρ that are tried, in this order.
const SIZES: [f64; 14] =
    [64.0, 16.0, 8.0, 5.0, 3.5, 2.75, 2.25, 1.875, 1.5625, 1.375, 1.25, 1.125, 1.0625, 1.03125];

/// A bound on a function in an ellipse.
#[derive(Clone)]
pub(super) struct Ellipse {
    size: f64,
    height: Interval,
}

impl Ellipse {
    fn size(&self, precision: u32) -> Interval {
        Interval::hardware(self.size, self.size).rounded(precision)
    }

    /// The degree of an interpolant that errs by about 2^`tolerance`. Half as many points give
    /// that error in Gauss's rule.
    pub(super) fn degree(&self, tolerance: f64) -> f64 {
        let factor = 3.0 - (1.0 - 1.0 / self.size).log2();
        ((self.height.log2_magnitude() + factor - tolerance) / self.size.log2()).max(2.0)
    }

    pub(super) fn interpolation_error(&self, degree: usize, precision: u32) -> Interval {
        let size = self.size(precision);
        let error = self.height.mul_int(4) * size.powi(-(degree as i32));
        (error / (size - Interval::int(1, HARDWARE))).symmetric()
    }

    pub(super) fn quadrature_error(&self, points: usize, precision: u32) -> Interval {
        let size = self.size(precision);
        let error = self.height.mul_int(64).div_int(15) * size.powi(-2 * points as i32);
        (error / (Interval::int(1, HARDWARE) - size.powi(-2))).symmetric()
    }

    /// Boxes that cover its upper half.
    fn boxes(size: f64, count: usize) -> Vec<Complex> {
        let (size, one) = (Interval::hardware(size, size), Interval::int(1, HARDWARE));
        let (major, minor) =
            ((&size + &size.recip()).scale2(-1), (&size - &size.recip()).scale2(-1));
        let strip = |index| {
            let side = Domain::new(one.symmetric()).cell(index, count);
            let top = (&one - &side.square()).apply(Elementary::Sqrt) * &minor;
            Complex::new(|_| (&side * &major, top.hull(&Interval::zero(HARDWARE))))
        };
        (0..count).map(strip).collect()
    }
}

/// The complex extension of some operators at polynomials.
pub(super) struct Extension<'a> {
    solver: &'a mut Solver,
    operators: &'a [Operator],
    functions: &'a [Polynomial],
    /// The boxes that cover [−1, 1].
    line: Vec<Complex>,
    /// The ranges of the switches on real arguments.
    switches: FxHashMap<Id, Interval>,
    /// The variables that are bound, each with the values of its terms.
    scopes: Vec<(Var, Complex, Vec<Complex>)>,
    moving: Vars,
    values: FxHashMap<Id, Complex>,
}

/// Which variable leaves the real line: 0 for the point, and else those of integrals this deep.
struct Probe {
    depth: u32,
    boxes: Vec<Complex>,
    height: Interval,
}

impl<'a> Extension<'a> {
    /// The solver must be on hardware numbers. Each variable's range is cut into `count` cells.
    pub(super) fn new(
        solver: &'a mut Solver,
        operators: &'a [Operator],
        functions: &'a [Polynomial],
        count: usize,
    ) -> Self {
        let domain = &functions[0].domain;
        let mut range = |function: usize, at: &Interval| functions[function].range(at);
        let mut walk = Walk::new(Rule::Cells { domain, count }, &mut range, false);
        walk.switches = Some(FxHashMap::default());
        for operator in operators {
            for index in 0..count {
                walk.image(solver, operator, &domain.cell(index, count));
            }
        }
        let whole = Domain::new(Interval::hardware(-1.0, 1.0));
        let real = |index| Complex::constant(&whole.cell(index, count));
        let (line, switches) = ((0..count).map(real).collect(), walk.switches.unwrap_or_default());
        let (scopes, moving, values) = Default::default();
        Self { solver, operators, functions, line, switches, scopes, moving, values }
    }

    /// The ellipse that needs the least degree. At `depth` 0 it bounds the residuals as the point
    /// moves, and else the integrands that are so deep, on a range scaled to [−1, 1].
    pub(super) fn best(&mut self, depth: u32, tolerance: f64) -> Option<Ellipse> {
        let mut best: Option<Ellipse> = None;
        for size in SIZES {
            let boxes = Ellipse::boxes(size, self.line.len());
            let mut probe = Probe { depth, boxes, height: Interval::zero(HARDWARE) };
            let found = self.residuals(&mut probe).map(|()| Ellipse { size, height: probe.height });
            match (found, &best) {
                (Some(new), Some(old)) if new.degree(tolerance) >= old.degree(tolerance) => break,
                (Some(new), _) => best = Some(new),
                (None, _) => {}
            }
        }
        best
    }

    fn residuals(&mut self, probe: &mut Probe) -> Option<()> {
        let Domain { centre, radius, .. } = &self.functions[0].domain;
        let [centre, radius] = [centre, radius].map(|x| x.rounded(HARDWARE));
        for u in if probe.depth == 0 { probe.boxes.clone() } else { self.line.clone() } {
            let point = u.scale(&radius).add(&Complex::constant(&centre));
            for (operator, function) in self.operators.iter().zip(self.functions) {
                let value = self.operator(operator, &point, probe)?;
                if probe.depth == 0 {
                    probe.include(&value.sub(&function.on_box(&point)?))?;
                }
            }
            self.solver.graph.stopped().is_none().then_some(())?;
        }
        Some(())
    }

    /// An operator's value; any value, if it is outside the integrals that are being bounded.
    fn operator(
        &mut self,
        operator: &Operator,
        point: &Complex,
        probe: &mut Probe,
    ) -> Option<Complex> {
        let (depth, outer) = (self.scopes.len() as u32, self.moving);
        self.scopes.push((operator.var, point.clone(), Vec::new()));
        self.moving = outer | Vars::of(operator.var);
        let terms: Option<Vec<_>> =
            operator.terms.iter().map(|term| self.term(term, probe)).collect();
        let value = terms.and_then(|terms| {
            self.scopes[depth as usize].2 = terms;
            if depth < probe.depth { Some(point.clone()) } else { self.formula(operator.formula) }
        });
        self.scopes.pop();
        self.moving = outer;
        value
    }

    fn term(&mut self, term: &Term, probe: &mut Probe) -> Option<Complex> {
        let (from, to, integrand) = match term {
            Term::Call { function, at } => {
                return self.functions[*function].on_box(&self.formula(*at)?);
            }
            Term::Integral { from, to, integrand } => {
                (self.formula(*from)?, self.formula(*to)?, integrand)
            }
        };
        let (half, one) =
            (Interval::hardware(0.5, 0.5), Complex::constant(&Interval::int(1, HARDWARE)));
        let is_probed = self.scopes.len() as u32 == probe.depth;
        let radius = to.sub(&from).scale(&half);
        let share = Interval::int(2, HARDWARE).div_int(self.line.len() as i64);
        let mut sum = Complex::constant(&Interval::zero(HARDWARE));
        for index in 0..self.line.len() {
            let u = if is_probed { &probe.boxes[index] } else { &self.line[index] };
            let point = from.mul(&one.sub(u)).add(&to.mul(&one.add(u))).scale(&half);
            let height = self.operator(integrand, &point, probe)?;
            if is_probed {
                probe.include(&height.mul(&radius))?;
            }
            sum = sum.add(&height.mean().scale(&share));
        }
        Some(sum.mul(&radius))
    }

    fn formula(&mut self, id: Id) -> Option<Complex> {
        self.values.clear();
        self.node(id)
    }

    fn node(&mut self, id: Id) -> Option<Complex> {
        if !self.solver.graph.free(id).meets(self.moving) {
            // A set may pick another member at each point of an integral, and so is not analytic.
            let value = self.solver.evaluate(id);
            let is_set = value.status == Status::Tied && self.solver.graph.has(id, Traits::JUMP);
            (!is_set || self.scopes.len() == 1).then_some(())?;
            return Some(Complex::constant(&value.proved_range()?));
        } else if let Some(value) = self.values.get(&id) {
            return Some(value.clone());
        }
        let value = crate::stack::deeper(|| self.node_anew(id))?;
        self.values.insert(id, value.clone());
        Some(value)
    }

    fn node_anew(&mut self, id: Id) -> Option<Complex> {
        let node = self.solver.graph.node(id);
        let scope = |var| self.scopes.iter().rfind(|(own, ..)| *own == var);
        Some(match node {
            Node::Var(var) => scope(var)?.1.clone(),
            Node::State(var, term) => scope(var)?.2.get(term as usize)?.clone(),
            Node::Neg(a) => self.node(a)?.neg(),
            Node::Add(a, b) => self.node(a)?.add(&self.node(b)?),
            Node::Sub(a, b) => self.node(a)?.sub(&self.node(b)?),
            Node::Mul(a, b) => self.node(a)?.mul(&self.node(b)?),
            Node::Div(a, b, _) => self.node(a)?.div(&self.node(b)?),
            Node::Powi(a, n, _) => self.node(a)?.powi(n),
            Node::Powq(a, p, q, _) => self.node(a)?.powq(p, q),
            Node::Pow(a, b, _) => self.node(a)?.pow(&self.node(b)?),
            Node::Elementary(function, a, _) => self.node(a)?.apply(function),
            // The proof of stability sees to it that each check passes.
            Node::Perturbed { point: value, .. } | Node::Guard { value, .. } => self.node(value)?,
            _ => {
                let (seam, switch, above, below) = self.solver.graph.pieces(node)?;
                let range = self.switches.get(&switch)?;
                let is_signed = range.is_nonnegative() || range.is_nonpositive();
                (is_signed && (seam == Seam::Kink || !range.contains_zero())).then_some(())?;
                self.node(if range.is_nonnegative() { above } else { below })?
            }
        })
    }
}

impl Probe {
    fn include(&mut self, value: &Complex) -> Option<()> {
        self.height = self.height.max(&value.modulus(0).filter(Interval::is_bounded)?);
        Some(())
    }
}
