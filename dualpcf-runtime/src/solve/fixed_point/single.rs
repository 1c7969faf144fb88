//! All the fixed points of a function on the reals.

use super::proved::{PATIENCE, Proved, has_fixed_point};
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};
use crate::solve::local::Profile;
use crate::solve::root::{self, End};
use std::slice::from_ref;

/// Encloses every x with `body`(x) = x. If `simple`, there must be just one, with slope ≠ 1.
pub(in crate::solve) fn fixed_point(
    solver: &mut Solver,
    id: Id,
    simple: bool,
    var: Var,
    body: Id,
) -> Value {
    let x = solver.graph.var(var);
    let residual = solver.graph.sub(body, x);
    let profile = Profile::new(solver, var, residual, &solver.unit());
    let span = Interval::entire(solver.precision());
    let mut search = Search { solver, id, body, profile, span, exists: false };
    match search.run() {
        Ok(is_simple) => {
            let Search { span, exists, .. } = search;
            let status = profile.across(solver, &span, |solver| solver.evaluate(body)).status;
            Proved { exists, is_simple }.judge(solver, id, simple, Value { range: span, status })
        }
        Err(status) => solver.unbounded(status),
    }
}

struct Search<'a> {
    solver: &'a mut Solver,
    id: Id,
    body: Id,
    /// The body less its argument.
    profile: Profile,
    /// It holds every fixed point.
    span: Interval,
    exists: bool,
}

impl Search<'_> {
    /// Whether there is just one fixed point.
    fn run(&mut self) -> Result<bool, Status> {
        self.iterate()?;
        if self.is_unique() {
            return Ok(true);
        } else if !self.span.is_bounded() || self.solver.graph.has(self.body, Traits::JUMP) {
            return Ok(false);
        }
        let [left, right] = [End::Left, End::Right]
            .map(|from| root::scan(self.solver, self.profile, &self.span, from));
        if left.status.and(right.status).exists() {
            self.exists |= left.proved && left.status.is_clean();
            self.narrow_to(left.zero.zip(right.zero).map(|(first, last)| first.hull(&last)))?;
        }
        Ok(self.is_unique())
    }

    fn narrow_to(&mut self, span: Option<Interval>) -> Result<(), Status> {
        self.span = span.ok_or(self.solver.outside(self.id))?;
        Ok(())
    }

    /// Narrows the span to its image, until Newton's method can take over.
    fn iterate(&mut self) -> Result<(), Status> {
        let (profile, body) = (self.profile, self.body);
        let least = self.solver.tolerance() - f64::from(self.solver.precision());
        let (mut idle, mut reference) = (0, f64::INFINITY);
        while idle < PATIENCE && self.solver.graph.stopped().is_none() {
            let before = self.span.clone();
            let image = profile.across(self.solver, &before, |solver| solver.evaluate(body));
            if let Status::Undefined(_) = image.status {
                return Err(image.status);
            }
            self.exists = self.exists
                || has_fixed_point(
                    &mut self.solver.graph,
                    (profile.var, body),
                    from_ref(&before),
                    from_ref(&image),
                );
            self.narrow_to(before.intersect(&image.range))?;
            if let Some(slope) = self.steady_slope() {
                let zero = profile.narrow(self.solver, &self.span, &slope);
                return self.narrow_to(zero);
            }
            let width = self.span.log2_width();
            (idle, reference) =
                if width < reference - 1.0 { (0, width) } else { (idle + 1, reference) };
            if self.span.same(&before) || reference < least {
                break;
            }
        }
        Ok(())
    }

    /// The residual's slope, if it is defined and strictly monotone on the span.
    fn steady_slope(&mut self) -> Option<Interval> {
        self.profile.value_across(self.solver, &self.span).existing()?;
        self.profile.slope_across(self.solver, &self.span).filter(|slope| !slope.contains_zero())
    }

    fn is_unique(&mut self) -> bool {
        self.span.is_bounded()
            && self.profile.isolates(self.solver, &self.solver.padded(&self.span))
    }
}
