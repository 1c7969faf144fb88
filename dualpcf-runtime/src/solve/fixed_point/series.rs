//! The Taylor series of a system's simple fixed point, as its parameters move.

use super::dominance::linear_bound;
use super::map::Map;
use super::matrix::{Inverse, times};
use crate::graph::{Id, Vars};
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Motion, Solver};
use crate::solve::local;

/// The first `len` coefficients of each unknown, given the first. If v is x up to order k, then
/// (I − ∂G)·xₖ is the coefficient of order k in G(v).
pub(super) fn coefficients(
    solver: &mut Solver,
    map: &Map,
    base: &[Interval],
    motion: &Motion,
    (len, precision): (usize, u32),
) -> Option<Vec<Series>> {
    let graph = &mut solver.graph;
    let taken = motion.iter().fold(graph.free(map.list), |all, (var, _)| all | Vars::of(*var));
    let parameter = taken.unused();
    let store = (taken | Vars::of(parameter)).unused();
    // Each unknown becomes a polynomial in the parameter, whose coefficients are states.
    let (count, s) = (map.len(), graph.var(parameter));
    let polynomial = |unknown| {
        (0..len).rev().fold(Id::ZERO, |sum, k| {
            let (product, coefficient) =
                (graph.mul(sum, s), graph.state(store, k * count + unknown));
            graph.add(product, coefficient)
        })
    };
    let polynomials: Vec<_> = (0..count).map(polynomial).collect();
    let equations = graph.with_states(map.list, map.var, &polynomials);
    let equations = Some(graph.items(equations)).filter(|it| it.len() == count)?;

    let clock = graph.clock.clone();
    let round = |row: Vec<(usize, Interval)>| {
        row.into_iter().map(|(j, it)| (j, it.rounded(precision))).collect()
    };
    let jacobian = map.jacobian(solver, base)?.into_iter().map(round).collect();
    let inverse = Inverse::new(&jacobian, precision, &clock)?;
    let (zero, one) = (Interval::zero(precision), Interval::int(1, precision));
    let mut known: Vec<_> = base.iter().map(|it| it.rounded(precision)).collect();
    known.resize(len * count, zero.clone());
    for k in 1..len {
        let mut motion: Motion =
            motion.iter().map(|(var, it)| (*var, it.truncated(k + 1))).collect();
        motion.push((parameter, Series::line(zero.clone(), one.clone(), k + 1)));
        let sources: Option<Vec<_>> = solver.at_state(store, &zero, &known, |solver| {
            solver.with_binding(parameter, solver.int(0), |solver| {
                let mut series =
                    |id| local::moving_series(solver, id, &mut motion, precision, k + 1);
                equations
                    .iter()
                    .map(|&id| {
                        Some(series(id)).filter(Series::is_bounded).map(|it| it.coefficient(k))
                    })
                    .collect()
            })
        });
        let (centre, sources) = (inverse.apply(sources.as_ref()?)?, sources?);
        let residual: Vec<_> =
            jacobian.iter().zip(sources).map(|(row, b)| times(row, &centre) - b).collect();
        let radii = linear_bound(&jacobian, &residual, precision, &clock, || None)?;
        for (unknown, (centre, radius)) in centre.iter().zip(radii).enumerate() {
            known[k * count + unknown] = (centre + &radius.symmetric()).rounded(precision);
        }
    }
    let series =
        |unknown| Series::new(known.iter().skip(unknown).step_by(count).cloned().collect(), len);
    Some((0..count).map(series).collect())
}
