//! Solving a set of integral equations on one domain.

use super::arguments::Arguments;
use super::chebyshev::{Domain, Polynomial};
use super::collocation::Collocation;
use super::diagonal;
use super::operator::{Operator, Parser};
use super::stability::{Cells, Ranges};
use super::start::Start;
use crate::error::Shortfall;
use crate::graph::{Graph, Id, Traits, Var};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status};
use crate::solve::fixed_point::matrix::log2_norm;

/// The solution is first sought within this share of its approximation's size, in bits. That margin
/// is widened for each further attempt.
const MARGIN: f64 = -12.0;
const ATTEMPTS: u32 = 3;

/// Equations, taken apart.
pub(super) struct Equations {
    x: Var,
    list: Id,
    operators: Vec<Operator>,
    pub(super) arguments: Arguments,
    /// The solutions of other equations that these call.
    pub(super) known: Vec<Id>,
}

/// Polynomials, each with a bound on its distance from the one solution.
pub(super) struct Model {
    pub(super) functions: Vec<(Polynomial, Interval)>,
    pub(super) status: Status,
}

/// Why there is no model.
#[derive(Clone, Copy)]
pub(super) struct Failure {
    pub(super) why: Shortfall,
    /// Whether unfolding the recursion may give a bound or an error.
    pub(super) may_unfold: bool,
    /// Whether more effort cannot help.
    pub(super) is_final: bool,
}

impl Failure {
    pub(super) const UNSUITED: Self =
        Self { why: Shortfall::Recursion, may_unfold: true, is_final: true };
}

fn parse(graph: &mut Graph, x: Var, list: Id, known: &mut Vec<Id>) -> Option<Vec<Operator>> {
    let equations = graph.items(list);
    let mut parser = Parser { graph, x, unknowns: equations.len(), known };
    equations.into_iter().map(|equation| parser.parse(equation)).collect()
}

impl Equations {
    pub(super) fn new(graph: &mut Graph, x: Var, list: Id) -> Option<Self> {
        // A set may pick another member at each point, and so is not analytic.
        if graph.has(list, Traits::HULL | Traits::NOISE | Traits::UNKNOWN) {
            return None;
        }
        let mut known = Vec::new();
        let operators = parse(graph, x, list, &mut known).filter(|it| !it.is_empty())?;
        let arguments = Arguments::new(graph, x, &operators);
        Some(Self { x, list, operators, arguments, known })
    }

    pub(super) fn len(&self) -> usize {
        self.operators.len()
    }

    /// The solution on `span`, which holds every argument that its points lead to.
    pub(super) fn solve(
        &self,
        solver: &mut Solver,
        span: &Interval,
        known: &[(Polynomial, Interval)],
    ) -> Result<Model, Failure> {
        let (domain, operators) = (&Domain::new(span.clone()), &self.operators[..]);
        let everywhere = solver.always_on_hardware(|solver| {
            Some(Cells { solver, operators, domain, known }.all_solutions())
        });
        let everywhere = everywhere.filter(|(_, status)| !matches!(status, Status::Undefined(_)));
        let (everywhere, _) = everywhere.ok_or(Failure::UNSUITED)?;
        let failure = |status| Failure {
            why: if let Status::Doubtful(why) = status { why } else { Shortfall::Recursion },
            may_unfold: everywhere.is_bounded(),
            is_final: known.is_empty() && status == Status::Doubtful(Shortfall::Recursion),
        };

        // Where each point depends only on integrals over those before it, a bounded solution cannot
        // leave ours: a short stretch weighs little in them, so it would first have to stay near ours
        // for a while, and there G contracts.
        let start = self.arguments.start(&mut solver.graph);
        let initial: Option<Vec<Id>> = start.and_then(|point| {
            let start = Start { x: self.x, point, unknowns: self.len(), known: &self.known };
            operators.iter().map(|operator| start.value(&mut solver.graph, operator)).collect()
        });
        let is_causal = initial.is_some();
        let guesses = match initial {
            Some(values) => {
                values.into_iter().map(|id| solver.evaluate(id).range.midpoint()).collect()
            }
            None => (0..self.len()).map(|function| everywhere.typical(function)).collect(),
        };
        let prove = |solver: &mut Solver, ranges: &dyn Fn(usize) -> Ranges| {
            let stability = solver.always_on_hardware(|solver| {
                Cells { solver, operators, domain, known }.prove(ranges, !is_causal)
            });
            stability.ok_or(failure(Status::Sure))
        };
        // This comes first, since it is cheaper than many digits.
        let mut stability = (!is_causal)
            .then(|| prove(solver, &|_| everywhere.clone()))
            .transpose()
            .map_err(|it| Failure { is_final: known.is_empty(), ..it })?;
        let (polynomials, residual) =
            self.approximate(solver, domain, known, guesses).map_err(failure)?;
        let inherited = solver.always_on_hardware(|solver| {
            Cells { solver, operators, domain, known }.inherited_error(&polynomials)
        });
        let residual = residual + inherited.ok_or(failure(Status::Sure))?;

        let least = |polynomial: &Polynomial| {
            let size =
                (log2_norm(&polynomial.coefficients) + MARGIN).max(residual.log2_magnitude());
            Interval::pow2(size.clamp(-1e3, 1e3) as i64, HARDWARE)
        };
        let mut margins: Vec<_> = polynomials.iter().map(least).collect();
        for _ in 0..ATTEMPTS {
            let tube = |count| {
                let tube = Ranges::around(&polynomials, &margins, count);
                if is_causal { tube } else { tube.hull(&everywhere) }
            };
            let stability = stability.take().map_or_else(|| prove(solver, &tube), Ok)?;
            let error = |&gain: &f64| Interval::hardware(0.0, gain) * &residual;
            let errors: Vec<_> = stability.gains.iter().map(error).collect();
            if stability.ranges.hold(&polynomials, &errors) {
                let functions = polynomials.into_iter().zip(errors).collect();
                return Ok(Model { functions, status: stability.status });
            }
            margins =
                margins.iter().zip(errors).map(|(old, error)| old.max(&error.scale2(1))).collect();
        }
        Err(failure(Status::Sure))
    }

    /// Polynomials, found from constant `guesses`, and a bound on their residuals.
    fn approximate(
        &self,
        solver: &mut Solver,
        domain: &Domain,
        known: &[(Polynomial, Interval)],
        guesses: Vec<Interval>,
    ) -> Result<(Vec<Polynomial>, Interval), Status> {
        let cut = diagonal::cut(solver, self.list, self.x, &domain.span);
        let operators = parse(&mut solver.graph, self.x, cut, &mut self.known.clone());
        let operators = &operators.ok_or(Status::Doubtful(Shortfall::Recursion))?;
        let guess = |value| Polynomial::new(domain.clone(), vec![value]);
        let others = known.iter().map(|(polynomial, _)| polynomial.clone());
        let (functions, tolerance) =
            (guesses.into_iter().map(guess).chain(others).collect(), solver.tolerance());
        let mut collocation = Collocation { solver, operators, functions, tolerance };
        let residual = collocation.solve()?;
        collocation.functions.truncate(self.len());
        Ok((collocation.functions, residual))
    }
}
