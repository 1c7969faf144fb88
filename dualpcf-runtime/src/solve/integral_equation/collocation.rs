//! Polynomials that nearly solve the equations, with a bound on their residuals.

use super::analytic::{Ellipse, Extension};
use super::chebyshev::Polynomial;
use super::operator::{Operator, depth};
use super::walk::{Rule, Walk, resolutions};
use crate::error::Shortfall;
use crate::number::{HARDWARE, Interval};
use crate::quadrature::gauss_rule;
use crate::solve::evaluator::{Solver, Status};
use crate::solve::fixed_point::matrix::{Inverse, Lu, log2_norm};
use rustc_hash::FxHashMap;

/// The degree that is tried first, and the one at which equations that have not been proved
/// analytic are given up.
const FIRST_DEGREE: usize = 12;
const BLIND_DEGREE: usize = 48;

/// The most coefficients in all. Their matrix is dense.
const COEFFICIENTS: usize = 2048;

/// Bounds are sought on finer cells while the degree that they call for is above this many times
/// the bits wanted.
const DEGREE_PER_BIT: f64 = 2.0;

/// The coarsest cells for those bounds, and the most for each degree of the polynomials.
const CELLS: usize = 8;
const CELLS_PER_DEGREE: usize = 3;

/// The most Newton steps at one degree that gain less than the next, in bits.
const SLOW_STEPS: u32 = 24;
const FAST: f64 = 16.0;

/// Last coefficients are dropped if they are this many bits below the tolerance.
const NEGLIGIBLE: f64 = 10.0;

/// How often a step is halved in search of a smaller residual.
const HALVINGS: i32 = 6;

pub(super) struct Collocation<'a> {
    pub(super) solver: &'a mut Solver,
    pub(super) operators: &'a [Operator],
    /// The approximations, and then the known functions.
    pub(super) functions: Vec<Polynomial>,
    /// log₂ of the residual that is wanted.
    pub(super) tolerance: f64,
}

/// The collocation points and the points of each integral.
#[derive(Clone, Copy)]
struct Mesh {
    degree: usize,
    points: usize,
}

impl Collocation<'_> {
    /// Improves the approximations, and bounds |p − G[p]| over the whole domain.
    pub(super) fn solve(&mut self) -> Result<Interval, Shortfall> {
        let mut mesh = Mesh { degree: FIRST_DEGREE, points: FIRST_DEGREE };
        loop {
            let residuals = self.newton(mesh)?;
            // Rounding and wide parameters set a floor.
            let blur = residuals.iter().map(Interval::log2_width).fold(f64::MIN, f64::max);
            let (tolerance, Mesh { degree, points }) = (self.tolerance.max(blur - 2.0), mesh);
            let Some(ellipses) = self.ellipses(tolerance, degree) else {
                if degree >= BLIND_DEGREE {
                    return Err(Shortfall::Recursion);
                }
                mesh = Mesh { degree: 2 * degree, points: 2 * points };
                continue;
            };
            let needed = ellipses[0].degree(tolerance);
            let needed_points =
                ellipses[1..].iter().map(|it| it.degree(tolerance) / 2.0).fold(0.0, f64::max);
            if needed <= degree as f64 && needed_points <= points as f64 {
                return self.bound(mesh, &ellipses[0], &ellipses[1..]);
            }
            // A poor approximation calls for more than a good one will.
            let degree = (needed as usize * 9 / 8 + 2).clamp(degree, 4 * degree);
            let share = (degree as f64 / needed).min(1.0) * 9.0 / 8.0;
            mesh = Mesh { degree, points: ((needed_points * share) as usize + 2).max(points) };
            if degree * self.operators.len() > COEFFICIENTS || mesh.points > COEFFICIENTS {
                return Err(Shortfall::OutOfRange);
            }
        }
    }

    /// Bounds on the residuals, and then on the integrands at each depth, off the real line. No more
    /// cells are spent on a polynomial than its `degree` warrants.
    fn ellipses(&mut self, tolerance: f64, degree: usize) -> Option<Vec<Ellipse>> {
        let (operators, functions) = (self.operators, &self.functions);
        let enough = DEGREE_PER_BIT * (-tolerance).max(f64::from(HARDWARE));
        let mut found: Option<Vec<Ellipse>> = None;
        for count in resolutions(CELLS, operators).take_while(|&it| it <= CELLS_PER_DEGREE * degree)
        {
            let finer = self.solver.always_on_hardware(|solver| {
                let mut extension = Extension::new(solver, operators, functions, count);
                (0..=depth(operators)).map(|depth| extension.best(depth, tolerance)).collect()
            });
            found = finer.or(found);
            if found.as_ref().is_some_and(|all| all.iter().all(|it| it.degree(tolerance) <= enough))
            {
                break;
            }
        }
        found
    }

    /// An interpolant is at most its Lebesgue constant times its largest value at the nodes, and for
    /// Chebyshev points that constant is below 1 + (2/π)·ln(n + 1) ≤ 2 + log₂(n + 1)/2.
    fn bound(
        &mut self,
        mesh: Mesh,
        residual: &Ellipse,
        integrands: &[Ellipse],
    ) -> Result<Interval, Shortfall> {
        let precision = self.solver.precision();
        let points = gauss_rule(mesh.points, precision).nodes.len();
        let errors = integrands.iter().map(|it| it.quadrature_error(points, precision));
        let error = errors.fold(self.solver.int(0), |all, error| all.hull(&error));
        let residuals = self.residuals(mesh, &error)?;
        let largest = residuals.iter().fold(self.solver.int(0), |all, it| all.max(&it.abs()));
        let lebesgue = 3 + i64::from((mesh.degree + 1).ilog2() / 2);
        let rest = residual.interpolation_error(mesh.degree, precision);
        Ok((largest.mul_int(lebesgue) + rest).magnitude())
    }

    /// p − G[p] at each node, function by function, if each quadrature errs by at most `error`.
    fn residuals(&mut self, mesh: Mesh, error: &Interval) -> Result<Vec<Interval>, Shortfall> {
        let (precision, functions) = (self.solver.precision(), &self.functions);
        let rule = gauss_rule(mesh.points, precision);
        // Between fixed limits, every point calls the functions at the same nodes.
        let mut seen = FxHashMap::<(usize, u64), (Interval, Interval)>::default();
        let mut range = |function: usize, at: &Interval| {
            let key = (function, at.approx().to_bits());
            if let Some((_, range)) = seen.get(&key).filter(|(own, _)| own.same(at)) {
                return range.clone();
            }
            let range = functions[function].range(at);
            if seen.len() < 4 * functions.len() * rule.nodes.len() {
                seen.insert(key, (at.clone(), range.clone()));
            }
            range
        };
        let gauss = Rule::Gauss { nodes: &rule.nodes, weights: &rule.weights, error };
        let (mut walk, mut residuals) = (Walk::new(gauss, &mut range, false), Vec::new());
        for (operator, function) in self.operators.iter().zip(functions) {
            for index in 0..=mesh.degree {
                let point = function.domain.node(index, mesh.degree, precision);
                let (value, _) = walk.image(self.solver, operator, &point);
                match value.status {
                    Status::Doubtful(why) => return Err(why),
                    Status::Undefined(_) => return Err(Shortfall::Recursion),
                    _ => residuals.push(function.range(&point) - value.range),
                }
            }
        }
        Ok(residuals)
    }

    /// Newton's method on the coefficients, with a Jacobian in `f64`. Gives the last residuals.
    fn newton(&mut self, mesh: Mesh) -> Result<Vec<Interval>, Shortfall> {
        let (exact, mut factors, mut slow_steps) = (self.solver.int(0), None, 0);
        let size = |residuals: &[Interval]| {
            log2_norm(&residuals.iter().map(Interval::midpoint).collect::<Vec<_>>())
        };
        let mut residuals = self.residuals(mesh, &exact)?;
        while slow_steps < SLOW_STEPS {
            let norm = size(&residuals);
            if norm <= residuals.iter().map(Interval::log2_width).fold(self.tolerance, f64::max) {
                break;
            }
            let is_fresh = factors.is_none();
            factors = factors.or_else(|| self.jacobian(mesh));
            let Some(step) = factors.as_ref().and_then(|it| it.apply(&residuals)) else {
                break;
            };
            let before = self.functions.clone();
            let next = (0..HALVINGS).find_map(|halvings| {
                self.step_from(&before, &step, halvings);
                self.residuals(mesh, &exact).ok().filter(|next| size(next) < norm)
            });
            match next {
                Some(next) => residuals = next,
                None => self.functions = before,
            }
            if is_fresh && size(&residuals) == norm {
                break;
            }
            if size(&residuals) > norm - FAST {
                (factors, slow_steps) = (None, slow_steps + 1);
            }
        }
        Ok(residuals)
    }

    fn step_from(&mut self, before: &[Polynomial], step: &[Interval], halvings: i32) {
        let (count, zero) = (step.len() / self.operators.len(), self.solver.int(0));
        for ((function, old), step) in self.functions.iter_mut().zip(before).zip(step.chunks(count))
        {
            let old = old.coefficients.iter().chain(std::iter::repeat(&zero));
            let moved =
                |(old, step): (&Interval, &Interval)| (old - &step.scale2(-halvings)).midpoint();
            let mut new: Vec<_> = old.zip(step).map(moved).collect();
            // A tail of rounding errors would grow without bound off the real line.
            let noise = log2_norm(&new) - f64::from(self.solver.precision());
            while new
                .pop_if(|last| last.log2_magnitude() < noise.max(self.tolerance - NEGLIGIBLE))
                .is_some()
            {}
            *function = Polynomial::new(function.domain.clone(), new);
        }
    }

    fn jacobian(&mut self, mesh: Mesh) -> Option<Inverse> {
        let (operators, functions, count) = (self.operators, &self.functions, mesh.degree + 1);
        let (rule, error) = (gauss_rule(mesh.points, HARDWARE), &Interval::zero(HARDWARE));
        let domain = &functions[0].domain;
        let add = |row: &mut [f64], function: usize, at: &Interval, factor: f64| {
            let u = domain.coordinate(at).approx();
            let (mut previous, mut current) = (u * factor, factor);
            for entry in &mut row[function * count..][..count] {
                *entry += current;
                (previous, current) = (current, 2.0 * u * current - previous);
            }
        };
        let rows = self.solver.always_on_hardware(|solver| {
            let mut range = |function: usize, at: &Interval| functions[function].range(at);
            let gauss = Rule::Gauss { nodes: &rule.nodes, weights: &rule.weights, error };
            let (mut walk, mut rows) = (Walk::new(gauss, &mut range, true), Vec::new());
            for (function, operator) in operators.iter().enumerate() {
                for index in 0..count {
                    let point = domain.node(index, mesh.degree, HARDWARE);
                    let mut row = vec![0.0; operators.len() * count];
                    add(&mut row, function, &point, 1.0);
                    let (value, entries) = walk.image(solver, operator, &point);
                    value.proved_range()?;
                    for entry in entries.iter().filter(|it| it.function < operators.len()) {
                        add(&mut row, entry.function, &entry.at, -entry.factor.approx());
                    }
                    rows.push(row);
                }
            }
            Some(rows)
        })?;
        Lu::new(rows, &self.solver.graph.clock).map(Inverse::Hardware)
    }
}
