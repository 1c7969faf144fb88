//! Bounds on the calls of a recursion that were not unfolded, and on their derivatives.
//!
//! Take a region of arguments that surrounds the given ones, and that no call leaves. If the
//! functions lie in V there, they lie in B(V) too, where B are the bodies: that bounds every fixed
//! point. The equations for derivatives are linear, z = b + Q·z, and hold one that has the Q of the
//! recursion itself. If the spectral radius of |Q| is below 1, the recursion contracts, so that its
//! iterates converge uniformly to its one fixed point, and their derivatives stay within
//! (I − |Q|)⁻¹·|b|. The limit is then Lipschitz, with its Clarke derivative within the same bounds.

use super::dominance::comparison_bound;
use crate::error::Shortfall;
use crate::graph::{Id, Recursion, Unknowns};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Obstacle, Region, Smoothed, Solver, Value, tightened};
use rustc_hash::FxHashMap;

/// The arguments are given this much room, in bits below their size or 1.
const ROOM: i64 = -30;

/// An end of the region that a call passes is moved on by ever more, this often, and then to infinity.
const WIDENINGS: i32 = 8;

/// How often the bounds are narrowed to their image. Unfolding further does the rest.
const SWEEPS: usize = 8;

/// The last arguments at which each recursion was bounded, and its bounds. Those of derivatives ask
/// for the same ones in each sweep.
#[derive(Clone, Default)]
struct Known(FxHashMap<Id, (Vec<Interval>, Option<Vec<Interval>>)>);

pub(in crate::solve) fn tail(solver: &mut Solver, id: Id) -> Value {
    let (equations, index, at) = solver.graph.recursive(id);
    let (list, is_slope) = (equations.list, equations.unknowns == Unknowns::TailSlopes);
    let arguments = solver.graph.items(at);
    let argument = |id| {
        Some(solver.evaluate(id))
            .filter(|it| it.status.is_proved())
            .map(|it| it.range.rounded(HARDWARE))
    };
    let arguments: Option<Vec<_>> = arguments.into_iter().map(argument).collect();
    let bounds = arguments.and_then(|arguments| {
        let is_same = |own: &[Interval]| own.iter().zip(&arguments).all(|(a, b)| a.same(b));
        if let Some((_, bounds)) = solver.cache::<Known>().0.get(&list).filter(|it| is_same(&it.0))
        {
            return bounds.clone();
        }
        let recursion = Recursion::decode(&solver.graph, equations.var, list)?;
        let bounds = solver.always_on_hardware(|solver| {
            let region = closed_region(solver, &recursion, &arguments)?;
            Tails { solver, recursion: &recursion, region }.bounds(is_slope)
        });
        if solver.graph.stopped().is_none() {
            solver.cache::<Known>().0.insert(list, (arguments, bounds.clone()));
        }
        bounds
    });
    (solver.hints.cut, solver.hints.cause) = (true, Some(Shortfall::Recursion));
    match bounds {
        Some(bounds) => Value::sure(bounds[index].rounded(solver.precision())),
        None if is_slope => solver.doubtful(Shortfall::Recursion),
        None => Value::sure(Interval::entire(solver.precision())),
    }
}

/// Under an integral a tail is noise.
pub(in crate::solve) fn smooth_tail(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let range = region.integrand.then(|| solver.evaluate(id).proved_range()).flatten();
    Ok(solver.graph.noise(range.ok_or(Obstacle::Rough)?))
}

/// A box that surrounds `arguments`, and holds the arguments of every call that is made from it.
fn closed_region(
    solver: &mut Solver,
    recursion: &Recursion,
    arguments: &[Interval],
) -> Option<Vec<Interval>> {
    let (zero, room) = (solver.int(0), Interval::pow2(ROOM, HARDWARE).symmetric());
    let around = |it: &Interval| match it.is_bounded() {
        true => it + &(it.magnitude().max(&solver.int(1)) * &room),
        false => it + &room,
    };
    let mut region: Vec<_> = arguments.iter().map(around).collect();
    for step in 0..WIDENINGS + 2 * region.len() as i32 + 1 {
        let mut reached = region.clone();
        solver.at_state(recursion.var, &zero, &region, |solver| {
            let passed =
                recursion.calls.iter().flat_map(|(_, arguments)| arguments.iter().enumerate());
            passed.into_iter().try_for_each(|(place, &argument)| {
                let value = Some(solver.evaluate(argument)).filter(|it| it.status.is_proved())?;
                reached[place] = reached[place].hull(&value.range);
                Some(())
            })
        })?;
        if region.iter().zip(&reached).all(|(side, reached)| side.contains(reached)) {
            return Some(region);
        }
        for (side, reached) in region.iter_mut().zip(reached) {
            *side = -widened_upwards(&-widened_upwards(side, &reached, step), &-reached, step);
        }
    }
    None
}

/// `side`, with its upper end at least that of `reached`. It stops at 0 on its way, since a domain
/// may end there.
fn widened_upwards(side: &Interval, reached: &Interval, step: i32) -> Interval {
    if reached.cmp_upper(side).is_le() {
        return side.clone();
    } else if step >= WIDENINGS || !reached.upper().is_bounded() {
        return side.above();
    }
    let end = side.upper() + (reached.upper() - side.upper()).scale2(step);
    let end = if reached.is_nonpositive() { end.min(&Interval::zero(HARDWARE)) } else { end };
    side.hull(&reached.upper()).hull(&end)
}

struct Tails<'a> {
    solver: &'a mut Solver,
    recursion: &'a Recursion,
    region: Vec<Interval>,
}

impl Tails<'_> {
    fn bounds(&mut self, is_linear: bool) -> Option<Vec<Interval>> {
        let bodies: Vec<_> =
            self.recursion.bodies.iter().map(|&body| self.balanced(body)).collect();
        let mut bounds = match is_linear {
            true => self.linear_bounds(&bodies)?,
            false => vec![Interval::entire(HARDWARE); bodies.len()],
        };
        let mut is_defined = false;
        for _ in 0..SWEEPS {
            let images: Vec<_> = bodies.iter().map(|&body| self.evaluate(body, &bounds)).collect();
            is_defined = images.iter().all(|image| image.status.is_proved());
            bounds =
                bounds.iter().zip(images).map(|(bound, it)| tightened(bound, &it.range)).collect();
        }
        is_defined.then_some(bounds)
    }

    /// ±(I − |Q|)⁻¹·|b|.
    fn linear_bounds(&mut self, bodies: &[Id]) -> Option<Vec<Interval>> {
        let (Recursion { var, arity, calls, .. }, zero) =
            (self.recursion, vec![self.solver.int(0); bodies.len()]);
        let (mut matrix, mut sources) = (Vec::new(), Vec::new());
        for (function, (&balanced, &body)) in bodies.iter().zip(&self.recursion.bodies).enumerate()
        {
            sources
                .push(self.evaluate(balanced, &zero).proved_range().filter(Interval::is_bounded)?);
            let mut row = zero.clone();
            row[function] = self.solver.int(1);
            for (state, partial) in self.solver.graph.partials_in(body, *var, *arity..) {
                let (partial, callee) = (self.balanced(partial), calls[state - arity].0);
                row[callee] =
                    &row[callee] + &self.evaluate(partial, &zero).proved_range()?.symmetric();
            }
            matrix.push(row.into_iter().enumerate().collect());
        }
        let radii = comparison_bound(&matrix, &sources, HARDWARE, &self.solver.graph.clock)?;
        Some(radii.iter().map(Interval::symmetric).collect())
    }

    fn balanced(&mut self, id: Id) -> Id {
        let (graph, var) = (&mut self.solver.graph, self.recursion.var);
        let is_large = |(_, side): &(usize, &Interval)| !side.is_bounded() && !side.contains_zero();
        self.region.iter().enumerate().filter(is_large).fold(id, |id, (place, _)| {
            let argument = graph.state(var, place);
            graph.balanced_at_infinity(id, var, argument)
        })
    }

    /// A node's range on the region, while each function is within its bounds.
    fn evaluate(&mut self, id: Id, bounds: &[Interval]) -> Value {
        let calls = self.recursion.calls.iter().map(|(function, _)| bounds[*function].clone());
        let states: Vec<_> = self.region.iter().cloned().chain(calls).collect();
        let zero = self.solver.int(0);
        self.solver.at_state(self.recursion.var, &zero, &states, |solver| solver.evaluate(id))
    }
}
