//! Solving a set of integral equations on one domain.

use super::arguments::Arguments;
use super::chebyshev::{Approximation, Domain, Polynomial};
use super::collocation::Collocation;
use super::diagonal;
use super::operator::{Operator, parse};
use super::stability::{Cells, Ranges};
use super::start::Start;
use crate::error::Shortfall;
use crate::graph::{Graph, Id, Traits, Var};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::Solver;
use crate::solve::fixed_point::matrix::log2_norm;

/// The solution is first sought within this share of its approximation's size, in bits. That margin
/// is widened for each further attempt.
const MARGIN: f64 = -12.0;
const ATTEMPTS: u32 = 3;

/// Equations, taken apart.
pub(super) struct Problem {
    pub(super) x: Var,
    pub(super) list: Id,
    operators: Vec<Operator>,
    pub(super) arguments: Arguments,
    /// The solutions of other equations that these call.
    pub(super) known: Vec<Id>,
}

/// The one solution, function by function.
pub(super) type Model = Vec<Approximation>;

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

impl Problem {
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

    /// The functions' values at `point`, if the equations need no other there.
    pub(super) fn initial_values(
        &self,
        solver: &mut Solver,
        point: Id,
        is_limit: bool,
    ) -> Option<Vec<Id>> {
        let start = Start { x: self.x, point, unknowns: self.len(), known: &self.known, is_limit };
        self.operators.iter().map(|operator| start.value(solver, operator)).collect()
    }

    /// The solution on `span`, which holds every argument that its points lead to.
    pub(super) fn solve(
        &self,
        solver: &mut Solver,
        span: &Interval,
        known: &[Approximation],
    ) -> Result<Model, Failure> {
        let domain = &Domain::new(span.clone());
        let cells = Cells { operators: &self.operators, domain, known };
        let everywhere = cells.all_solutions(solver).ok_or(Failure::UNSUITED)?;
        let failure = |why, is_final: bool| Failure {
            why,
            may_unfold: everywhere.is_bounded(),
            is_final: is_final && known.is_empty(),
        };
        let unproved = failure(Shortfall::Recursion, false);

        // The proof of stability must cover every solution. In general that takes `everywhere`. But
        // where each point depends only on integrals over those before it, a tube around ours is
        // enough. A bounded solution starts in it, and cannot leave ours later: a short stretch weighs
        // little in those integrals, so it would first stay in the tube, and there G contracts.
        let start = self.arguments.start(&mut solver.graph);
        let initial = start.and_then(|point| self.initial_values(solver, point, true));
        let is_causal = initial.is_some();
        let (guesses, mut stability) = match initial {
            Some(ids) => {
                (ids.iter().map(|&id| solver.evaluate(id).range.midpoint()).collect(), None)
            }
            None => {
                // This comes first, since it is cheaper than many digits.
                let stability = cells.prove(solver, |_| everywhere.clone(), true);
                (everywhere.typical(), Some(stability.ok_or(failure(Shortfall::Recursion, true))?))
            }
        };
        let (polynomials, residual) = self
            .approximate(solver, domain, known, guesses)
            .map_err(|why| failure(why, why == Shortfall::Recursion))?;
        let residual = residual + cells.inherited_error(solver, &polynomials).ok_or(unproved)?;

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
            let stability = stability.take().or_else(|| cells.prove(solver, tube, !is_causal));
            let stability = stability.ok_or(unproved)?;
            let errors: Vec<_> = stability.gains.iter().map(|gain| gain * &residual).collect();
            if stability.ranges.hold(&polynomials, &errors) {
                return Ok(polynomials.into_iter().zip(errors).collect());
            }
            margins =
                margins.iter().zip(errors).map(|(old, error)| old.max(&error.scale2(1))).collect();
        }
        Err(unproved)
    }

    /// Polynomials, found from constant `guesses`, and a bound on their residuals.
    fn approximate(
        &self,
        solver: &mut Solver,
        domain: &Domain,
        known: &[Approximation],
        guesses: Vec<Interval>,
    ) -> Result<(Vec<Polynomial>, Interval), Shortfall> {
        let cut = diagonal::cut(solver, self.list, self.x, &domain.span);
        let operators = parse(&mut solver.graph, self.x, cut, &mut self.known.clone());
        let operators = &operators.ok_or(Shortfall::Recursion)?;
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
