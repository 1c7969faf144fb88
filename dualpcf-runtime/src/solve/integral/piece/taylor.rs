//! Adaptive Gauss–Legendre for an integrand that holds a zero, a solution or a nearly singular
//! function of an integral, and so has real Taylor series but no complex extension at hand.

use crate::graph::Id;
use crate::number::{HARDWARE, Series};
use crate::quadrature;
use crate::solve::evaluator::{Solver, Value};
use crate::solve::integral::bisection::Bisection;
use crate::solve::integral::{Integrand, Panel};
use crate::solve::local;

/// The most nodes in a rule whose error is bounded by a Taylor series, which costs their square.
const MOST_NODES: usize = 48;
/// Hardware series resolve a panel whose radius is above 2 to this power times its position,
const FINEST_RELATIVE: f64 = -30.0;
/// for tolerances within 2 to plus or minus this power.
const HARDWARE_RANGE: f64 = 900.0;

impl Integrand {
    /// The integral of each of the `members`. The integrand's ranges and Taylor series must hold all
    /// of theirs.
    pub(in crate::solve::integral) fn by_taylor_bounds(
        self,
        solver: &mut Solver,
        members: &[Id],
        whole: &Panel,
    ) -> Vec<Value> {
        let mut sums = vec![Value::sure(solver.int(0)); members.len()];
        let (mut rest, tolerance) = (Bisection::new(solver, self), solver.tolerance());
        rest.push(solver, whole.clone());
        while let Some(worst) = rest.worst(solver, tolerance) {
            match self.by_taylor_rule(solver, members, &worst.panel) {
                Some(parts) => {
                    sums.iter_mut().zip(parts).for_each(|(sum, it)| *sum = sum.plus(&it))
                }
                None => rest.split(solver, &worst),
            }
        }
        let rest = rest.total(solver);
        let total = |sum: &Value| match rest.status.is_proved_or_assumed() {
            true => sum.plus(&rest),
            false => solver.unbounded(rest.status),
        };
        sums.iter().map(total).collect()
    }

    /// One Gauss–Legendre rule, if some degree meets the tolerance, for each of the `members`.
    ///
    /// On [−1, 1] the rule with n nodes errs by 2²ⁿ⁺¹/((2n + 1)·C(2n, n)²) times a Taylor
    /// coefficient of order 2n, and C(2n, n) ≥ 4ⁿ/(2√n) puts that factor below 4¹⁻ⁿ.
    fn by_taylor_rule(
        self,
        solver: &mut Solver,
        members: &[Id],
        panel: &Panel,
    ) -> Option<Vec<Value>> {
        let Self { var, body, scale, .. } = self;
        let radius = panel.length().scale2(-1);
        let centre = (panel.from.value() + panel.to.value()).scale2(-1);
        let tolerance = solver.tolerance() - 5.0;
        let bits = (radius.log2_magnitude() - tolerance).clamp(0.0, f64::from(solver.precision()));
        let most = (bits as usize / 5 + 3).min(MOST_NODES);
        let most = quadrature::gauss_rule(most, solver.precision()).nodes.len();
        let suits_hardware = radius.log2_magnitude() > centre.log2_magnitude() + FINEST_RELATIVE
            && (tolerance.abs() < HARDWARE_RANGE || tolerance == f64::INFINITY);
        let precision = if suits_hardware { HARDWARE } else { solver.precision() };
        let input =
            Series::line(panel.span().rounded(precision), radius.rounded(precision), 2 * most + 1);
        let series = solver.with_tolerance(
            solver.tolerance().max(radius.log2_magnitude() - scale - 8.0),
            |solver| local::series(solver, body, var, input),
        );
        let error =
            |n: usize| (&radius * &series.coefficient(2 * n).symmetric()).scale2(2 - 2 * n as i32);
        let degree =
            (1..=most).find(|&n| error(n).is_bounded() && error(n).log2_width() <= tolerance)?;
        let rule = quadrature::gauss_rule(degree, solver.precision());
        let error = (rule.nodes.len() <= most).then(|| error(rule.nodes.len()))?;
        let mut sums = vec![Value::sure(solver.int(0)); members.len()];
        for (node, weight) in rule.nodes.iter().zip(&rule.weights) {
            solver.with_tolerance(tolerance - scale.max(0.0), |solver| {
                solver.with_binding(var, &centre + &(&radius * node), |solver| {
                    for (sum, &member) in sums.iter_mut().zip(members) {
                        let height = solver.evaluate(member);
                        *sum = sum.plus(&Value { range: weight * &height.range, ..height });
                    }
                })
            });
        }
        let finish = |sum: Value| {
            sum.status
                .is_proved_or_assumed()
                .then(|| Value { range: sum.range * &radius + &error, ..sum })
        };
        sums.into_iter().map(finish).collect()
    }
}
