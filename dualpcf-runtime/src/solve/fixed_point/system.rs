//! All the fixed points of a system of reals.

use super::dominance::confine;
use super::map::Map;
use super::newton::approximate;
use super::prune::prune;
use super::solutions::{Cell, PATIENCE, Solutions, hull};
use crate::error::Shortfall;
use crate::graph::{Id, Traits};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, typical};

/// The most unknowns in a system that is searched box by box.
const SEARCHED: usize = 8;

/// How often a box is widened in the hope of proving a fixed point inside it.
const INFLATIONS: u32 = 4;

/// The most boxes in which one of several fixed points is sought, to prove that there is any.
const WITNESSES: usize = 4;

/// A box is narrowed while each step takes this share of its width, in bits.
const WORTHWHILE: f64 = -6.0;

/// `is_sharp` says that no parameter is wide, so that what width is left is that of a set.
pub(super) fn solve(
    solver: &mut Solver,
    map: &Map,
    id: Id,
    is_sharp: bool,
) -> Result<Solutions, Status> {
    let mut search = Search { found: Solutions::anywhere(solver, id, map.len()), solver, map };
    match search.run(is_sharp) {
        Ok(()) => Ok(search.found),
        Err(_) if map.has_tests => Err(Status::Doubtful(Shortfall::Recursion)),
        Err(status) => Err(status),
    }
}

struct Search<'a> {
    solver: &'a mut Solver,
    map: &'a Map,
    found: Solutions,
}

impl Search<'_> {
    fn run(&mut self, is_sharp: bool) -> Result<(), Status> {
        let ends = |region: &[Interval]| {
            let ends = region.iter().flat_map(|side| [side.lower(), side.upper()]);
            ends.filter(Interval::is_bounded).count()
        };
        let mut finite_ends = None;
        while finite_ends.replace(ends(&self.found.region)) != finite_ends {
            self.sweep()?;
        }
        self.isolate()?;
        if !self.found.is_simple {
            let before = self.found.log2_diameter();
            self.iterate(f64::INFINITY)?;
            if self.found.log2_diameter() < before {
                self.isolate()?;
            }
        }
        if !self.found.is_simple && self.map.len() <= SEARCHED {
            self.branch_and_prune()?;
        }
        let tolerance = self.solver.tolerance();
        if self.found.log2_diameter() > tolerance + 16.0 {
            let is_rounding =
                self.found.is_simple && !self.solver.graph.has(self.map.list, Traits::JUMP);
            self.iterate(if is_sharp && !is_rounding { tolerance } else { f64::INFINITY })?;
        }
        self.sweep()
    }

    /// Narrows the region to its image.
    fn sweep(&mut self) -> Result<(), Status> {
        let image = self.map.image(self.solver, &self.found.region);
        self.found.narrow_to_image(&mut self.solver.graph, (self.map.var, self.map.list), image)
    }

    /// Sweeps while that takes a fair share of the width, or more than 2^`tolerance`.
    fn iterate(&mut self, tolerance: f64) -> Result<(), Status> {
        let least = self.solver.tolerance() - f64::from(self.solver.precision());
        let mut idle = 0;
        for _ in 0..self.solver.effort().splits {
            let before = self.found.region.clone();
            self.sweep()?;
            let sides = before.iter().zip(&self.found.region).filter(|(old, _)| old.is_bounded());
            let losses = sides.map(|(old, new)| (old.width() - new.width()).log2_mignitude());
            let loss = losses.fold(f64::NEG_INFINITY, f64::max);
            let fair = tolerance.min(self.found.log2_diameter() + WORTHWHILE);
            idle = if loss > fair { 0 } else { idle + 1 };
            if idle > PATIENCE || loss <= least || self.solver.graph.stopped().is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Looks for one fixed point, and for a proof that a box around the region holds no other. A
    /// narrower box has a narrower Jacobian, and so may give a narrower bound again.
    fn isolate(&mut self) -> Result<(), Status> {
        let Self { solver, map, found } = self;
        let (mut cell, mut inflations) = (found.region.clone(), 0);
        while map.has_slopes() && inflations <= INFLATIONS {
            let centre = approximate(solver, map, found.region.iter().map(typical).collect());
            cell = hull(&cell, &centre);
            let Some(bound) = confine(solver, map, &cell, &centre) else { break };
            found.is_simple |= cell.iter().zip(&bound).all(|(side, bound)| side.surrounds(bound));
            let before = found.log2_diameter();
            found.narrow(&bound)?;
            let has_halved = found.log2_diameter() < before - 1.0;
            if found.is_simple && (!has_halved || found.log2_diameter() <= solver.tolerance()) {
                break;
            }
            inflations += u32::from(!has_halved);
            let inner = if has_halved { &found.region } else { &bound };
            cell = inner.iter().map(|side| solver.padded(side)).collect();
        }
        Ok(())
    }

    fn branch_and_prune(&mut self) -> Result<(), Status> {
        let (map, whole) = (self.map, vec![self.found.region.clone()]);
        // Discarding a box for one unknown's sake needs that unknown to have a value.
        let may_discard = self.found.exist || !map.has_tests;
        if !(may_discard && map.has_slopes() && self.found.log2_diameter().is_finite()) {
            return Ok(());
        }
        let coarse = self.solver.on_hardware(|solver| Some(prune(solver, map, whole.clone())));
        let cells = prune(self.solver, map, coarse.unwrap_or(whole));
        let all = cells.iter().cloned().reduce(|a, b| hull(&a, &b));
        self.found.narrow(&all.ok_or(self.found.if_none)?)?;
        self.isolate()?;
        if !self.found.is_simple && !self.found.exist {
            self.found.exist = cells.into_iter().take(WITNESSES).any(|it| self.is_witness(it));
        }
        Ok(())
    }

    /// Whether some fixed point is proved to be in or near a box.
    fn is_witness(&mut self, region: Cell) -> bool {
        let found = Solutions { region, ..self.found };
        let mut search = Search { solver: self.solver, map: self.map, found };
        search.isolate().is_ok() && search.found.is_simple
    }
}
