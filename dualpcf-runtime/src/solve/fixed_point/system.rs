//! All the fixed points of a system of reals.

use super::dominance::confine;
use super::map::Map;
use super::newton::approximate;
use super::proved::{PATIENCE, has_fixed_point};
use super::prune::{Cell, hull, intersection, log2_diameter, prune};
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

/// What is known of the fixed points.
#[derive(Clone)]
pub(super) struct Solutions {
    /// It holds them all.
    pub(super) region: Cell,
    pub(super) exist: bool,
    /// Whether there is just one, with I − ∂G regular around it.
    pub(super) is_simple: bool,
    /// The status of the equations there.
    pub(super) status: Status,
}

pub(super) struct System<'a> {
    solver: &'a mut Solver,
    map: &'a Map,
    id: Id,
    found: Solutions,
}

impl<'a> System<'a> {
    /// `is_sharp` says that no parameter is wide, so that what width is left is that of a set.
    pub(super) fn solve(
        solver: &'a mut Solver,
        map: &'a Map,
        id: Id,
        is_sharp: bool,
    ) -> Result<Solutions, Status> {
        let region = vec![Interval::entire(solver.precision()); map.len()];
        let found = Solutions { region, exist: false, is_simple: false, status: Status::Sure };
        let mut system = Self { solver, map, id, found };
        match system.search(is_sharp) {
            Ok(()) => Ok(system.found),
            Err(_) if map.has_tests => Err(Status::Doubtful(Shortfall::Recursion)),
            Err(status) => Err(status),
        }
    }

    fn search(&mut self, is_sharp: bool) -> Result<(), Status> {
        let ends = |region: &[Interval]| {
            let ends = region.iter().flat_map(|side| [side.lower(), side.upper()]);
            ends.filter(Interval::is_bounded).count()
        };
        let mut finite_ends = None;
        while finite_ends.replace(ends(&self.found.region)) != finite_ends {
            self.sweep()?;
        }
        self.try_newton()?;
        if !self.found.is_simple {
            let before = self.diameter();
            self.iterate(f64::INFINITY)?;
            if self.diameter() < before {
                self.try_newton()?;
            }
        }
        if !self.found.is_simple && self.map.len() <= SEARCHED {
            self.branch_and_prune()?;
        }
        if self.diameter() > self.solver.tolerance() + 16.0 {
            let is_rounding =
                self.found.is_simple && !self.solver.graph.has(self.map.list, Traits::JUMP);
            self.iterate(if is_sharp && !is_rounding {
                self.solver.tolerance()
            } else {
                f64::INFINITY
            })?;
        }
        self.sweep().map(drop)
    }

    fn diameter(&self) -> f64 {
        log2_diameter(&self.found.region)
    }

    fn narrow(&mut self, bound: &[Interval]) -> Result<(), Status> {
        self.found.region =
            intersection(&self.found.region, bound).ok_or(self.solver.outside(self.id))?;
        Ok(())
    }

    /// Narrows the region to its image, which holds every fixed point in it. Gives log₂ of the
    /// most that a bounded side lost.
    fn sweep(&mut self) -> Result<f64, Status> {
        let image = self.map.image(self.solver, &self.found.region);
        self.found.status = image.iter().fold(Status::Sure, |all, value| all.and(value.status));
        if let Status::Undefined(_) = self.found.status {
            return Err(self.found.status);
        }
        let before = self.found.region.clone();
        self.found.exist = self.found.exist
            || has_fixed_point(
                &mut self.solver.graph,
                (self.map.var, self.map.list),
                &before,
                &image,
            );
        self.narrow(&image.into_iter().map(|value| value.range).collect::<Cell>())?;
        let sides = before.iter().zip(&self.found.region).filter(|(old, _)| old.is_bounded());
        let losses = sides.map(|(old, new)| (old.width() - new.width()).log2_mignitude());
        Ok(losses.fold(f64::NEG_INFINITY, f64::max))
    }

    /// Sweeps while that takes a fair share of the width, or more than 2^`tolerance`.
    fn iterate(&mut self, tolerance: f64) -> Result<(), Status> {
        let least = self.solver.tolerance() - f64::from(self.solver.precision());
        let mut idle = 0;
        for _ in 0..self.solver.effort().splits {
            let loss = self.sweep()?;
            idle = if loss > tolerance.min(self.diameter() + WORTHWHILE) { 0 } else { idle + 1 };
            if idle > PATIENCE || loss <= least || self.solver.graph.stopped().is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Looks for one fixed point, and for a proof that the region holds no other.
    fn try_newton(&mut self) -> Result<(), Status> {
        if !self.map.has_slopes() {
            return Ok(());
        }
        let start = self.found.region.iter().map(typical).collect();
        let centre = approximate(self.solver, self.map, start);
        let region = hull(&self.found.region, &centre);
        let Some(bound) = confine(self.solver, self.map, &region, &centre) else { return Ok(()) };
        self.narrow(&bound)?;
        self.found.is_simple = surrounds(&region, &bound);
        self.isolate()
    }

    /// Proves the region to hold just one fixed point, if it is small enough. A narrower box has a
    /// narrower Jacobian, and so may give a narrower bound again.
    fn isolate(&mut self) -> Result<(), Status> {
        while (!self.found.is_simple || self.diameter() > self.solver.tolerance())
            && let Some(bound) = self.isolated(&self.found.region.clone())
        {
            let before = self.diameter();
            self.narrow(&bound)?;
            self.found.is_simple = true;
            if self.diameter() >= before - 1.0 {
                break;
            }
        }
        self.found.exist |= self.found.is_simple;
        Ok(())
    }

    /// A bound on the one fixed point in some neighbourhood of `cell`.
    fn isolated(&mut self, cell: &[Interval]) -> Option<Cell> {
        cell.iter().all(Interval::is_bounded).then_some(())?;
        let centre =
            approximate(self.solver, self.map, cell.iter().map(Interval::midpoint).collect());
        let mut cell = hull(cell, &centre);
        for _ in 0..INFLATIONS {
            cell = cell.iter().map(|side| self.solver.padded(side)).collect();
            let bound = confine(self.solver, self.map, &cell, &centre)?;
            if surrounds(&cell, &bound) {
                return Some(bound);
            }
            cell = hull(&cell, &bound);
        }
        None
    }

    fn branch_and_prune(&mut self) -> Result<(), Status> {
        let (map, whole) = (self.map, vec![self.found.region.clone()]);
        // Discarding a box for one unknown's sake needs that unknown to have a value.
        if !self.diameter().is_finite() || !map.has_slopes() || map.has_tests && !self.found.exist {
            return Ok(());
        }
        let coarse = self.solver.on_hardware(|solver| Some(prune(solver, map, whole.clone())));
        let cells = prune(self.solver, map, coarse.unwrap_or(whole));
        let all = cells.iter().cloned().reduce(|a, b| hull(&a, &b));
        self.narrow(&all.ok_or(self.solver.outside(self.id))?)?;
        self.isolate()?;
        if !self.found.exist {
            self.found.exist = cells.iter().take(WITNESSES).any(|it| self.isolated(it).is_some());
        }
        Ok(())
    }
}

fn surrounds(outer: &[Interval], inner: &[Interval]) -> bool {
    outer.iter().zip(inner).all(|(outer, inner)| outer.surrounds(inner))
}
