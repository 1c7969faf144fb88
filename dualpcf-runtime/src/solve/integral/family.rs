//! Many integrals over one range, as the entries of a gradient are, for the price of a few.
//!
//! Their integrands fᵢ are combined as Σ cᵢ·fᵢ, with each cᵢ an unknown in [−1, 1]. Every fᵢ is such
//! a sum, so the cuts at kinks, the short panels around them and the error of each rule are found once.

use super::Integrand;
use super::panel::{Limit, Panel};
use super::piece::record;
use crate::graph::{Id, Node, Traits, Var};
use crate::quadrature::integrate_members;
use crate::solve::evaluator::{Solver, Status, Value};
use rustc_hash::FxHashMap;

/// The integrals of `bodies`, unless something about them calls for one at a time.
pub(in crate::solve) fn integrate_family(
    solver: &mut Solver,
    var: Var,
    limits: [Id; 2],
    bodies: &[Id],
) -> Option<Vec<Value>> {
    let [from, to] = limits.map(|limit| {
        let Value { range, status } = solver.evaluate(limit);
        let is_thin = status == Status::Sure && range.log2_width() < solver.tolerance();
        is_thin.then(|| Limit::of(solver, limit))
    });
    let (from, to) = from.zip(to)?;
    let forwards = from.value().lt(to.value());
    let (from, to) = if forwards { (from, to) } else { (to, from) };
    from.value().lt(to.value()).then_some(())?;
    let whole = Panel::new(from, to);
    let combination = Combination::new(solver, bodies);
    let integrand =
        Integrand { var, body: combination.sum, scale: whole.span().log2_width(), depth: 0 };
    let (rest, pieces) = integrand.pieces(solver, whole);
    if !rest.status.is_proved() {
        return None;
    }
    let tolerance = solver.tolerance() - (pieces.len() as f64).log2() - 1.0;
    let mut totals = vec![rest; bodies.len()];
    for (panel, body) in pieces {
        let (places, members): (Vec<_>, Vec<_>) =
            combination.members(solver, body)?.into_iter().unzip();
        let parts = solver.with_tolerance(tolerance, |solver| {
            on_smooth_piece(solver, integrand.with_body(body), &members, &panel)
        })?;
        for (place, part) in places.into_iter().zip(parts) {
            totals[place] = totals[place].plus(&part);
        }
    }
    let oriented =
        |Value { range, status }| Value { range: if forwards { range } else { -range }, status };
    Some(totals.into_iter().map(oriented).collect())
}

/// Σ cᵢ·fᵢ.
struct Combination {
    sum: Id,
    /// The place i of each cᵢ.
    places: FxHashMap<Id, usize>,
}

impl Combination {
    fn new(solver: &mut Solver, bodies: &[Id]) -> Self {
        let (graph, mut places) = (&mut solver.graph, FxHashMap::default());
        let term = |(place, &body): (usize, &Id)| {
            let coefficient = graph.given((-1).into(), 1.into());
            places.insert(coefficient, place);
            graph.mul(coefficient, body)
        };
        let terms: Vec<_> = bodies.iter().enumerate().map(term).collect();
        let sum = terms.into_iter().fold(Id::ZERO, |sum, term| graph.add(sum, term));
        Self { sum, places }
    }

    /// What each coefficient multiplies in a smooth form of the sum, by its place. Algebra has
    /// dropped the terms that are 0, and has moved signs and rational factors outwards.
    fn members(&self, solver: &mut Solver, smooth: Id) -> Option<Vec<(usize, Id)>> {
        let (graph, mut members) = (&mut solver.graph, Vec::new());
        let mut pending = vec![(smooth, Id::ONE)];
        while let Some((id, factor)) = pending.pop() {
            match graph.node(id) {
                _ if id == Id::ZERO => {}
                _ if let Some(&place) = self.places.get(&id) => members.push((place, factor)),
                Node::Add(a, b) => pending.extend([(a, factor), (b, factor)]),
                Node::Sub(a, b) => pending.extend([(a, factor), (b, graph.neg(factor))]),
                Node::Neg(a) => pending.push((a, graph.neg(factor))),
                Node::Mul(a, b) | Node::Mul(b, a)
                    if self.places.contains_key(&a) || graph.sign(b).is_some() =>
                {
                    pending.push((a, graph.mul(factor, b)));
                }
                _ => return None,
            }
        }
        Some(members)
    }
}

/// The integrals of the `members` of a smooth combination over one panel.
fn on_smooth_piece(
    solver: &mut Solver,
    combination: Integrand,
    members: &[Id],
    panel: &Panel,
) -> Option<Vec<Value>> {
    let has_sets = solver.graph.has(combination.body, Traits::HULL | Traits::NOISE);
    let is_shared = !has_sets && members.len() > 1;
    let together =
        is_shared.then(|| match record(solver, combination.var, combination.body, members) {
            None => Some(combination.by_taylor_bounds(solver, members, panel))
                .filter(|sums| sums.iter().all(|sum| sum.status.is_proved())),
            Some(recording) => {
                let status = Some(recording.status).filter(|status| status.is_proved())?;
                let (tolerance, precision, clock) =
                    (solver.tolerance(), solver.precision(), &solver.graph.clock);
                let sums =
                    integrate_members(&recording.tape, panel.ends(), tolerance, precision, clock)?;
                Some(sums.into_iter().map(|range| Value { range, status }).collect())
            }
        });
    together.flatten().or_else(|| {
        let alone = |&body: &Id| {
            let is_in_time = solver.graph.stopped().is_none();
            is_in_time.then(|| combination.with_body(body).piece(solver, panel))
        };
        members.iter().map(alone).collect()
    })
}
