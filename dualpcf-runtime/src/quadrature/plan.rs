//! The rule for one panel, with the rules for the inner integrals at all of its nodes.

use super::cell::Cell;
use super::doubt::{Extent, Halt, Range};
use super::ellipse::{Bound, Search};
use super::program::Scope;
use super::range::Ranges;
use super::region::Regions;
use super::rule;
use super::storage::with_storage;
use super::tape::Slot;
use crate::number::{Boxes, Complex, HARDWARE, Interval, Region};

/// How many bits finer than the panel's own tolerance that of an inner integral is.
const INNER_GUARD: f64 = 3.0;
/// The tolerance of an inner integral that is only bounded, and never summed.
const ANY_WIDTH: f64 = 1e12;
/// About how many nodes a rule has for each bit of the tolerance.
const NODES_PER_BIT: f64 = 0.2;
/// A low precision that is not on hardware, so that nothing underflows.
const WIDE_EXPONENTS: u32 = 64;

/// The most halvings of inner cells, for one panel, made only to prove the integrand defined.
const DOMAIN_SPLITS: u32 = 32;

/// A Gauss rule on a cell.
pub(super) struct Panel {
    pub(super) cell: Cell,
    pub(super) points: usize,
    /// One for each integral that the nodes need, valid wherever the outer variables are in their cells.
    pub(super) inner: Vec<Mesh>,
}

/// An inner integral is the sum of the rules on `panels`, and of a number in `rest`.
pub(super) struct Mesh {
    pub(super) panels: Vec<Panel>,
    pub(super) rest: Interval,
}

impl Panel {
    /// The binary logarithm of the greatest error of the inner integrals at one depth. It is the
    /// depth where that is least but not 0, since any may be the one whose error is magnified.
    pub(super) fn inner_error(&self) -> f64 {
        let rests = self.inner.iter().map(|mesh| mesh.rest.log2_width());
        let deeper = self.inner.iter().flat_map(|mesh| &mesh.panels).map(Self::inner_error);
        let none = f64::NEG_INFINITY;
        let (here, below) = (rests.fold(none, f64::max), deeper.fold(none, f64::max));
        if here == none || below == none { here.max(below) } else { here.min(below) }
    }

    /// The most nodes of the inner rules that go with one of this panel's.
    pub(super) fn inner_nodes(&self) -> usize {
        let panels = self.inner.iter().flat_map(|mesh| &mesh.panels);
        panels.map(|panel| panel.points.saturating_mul(panel.inner_nodes())).max().unwrap_or(1)
    }
}

/// The binary logarithm of the part of a tolerance that goes to the next cell to be settled, given
/// that of its part of the length. Half goes by length, and half as 8/((k + 8)(k + 9)), whose sum
/// is 1, so that a graded mesh ends.
pub(super) fn share(log2_fraction: f64, settled: usize) -> f64 {
    let k = settled as f64;
    log2_fraction.max((8.0 / ((k + 8.0) * (k + 9.0))).log2()) - 1.0
}

pub(super) struct Planner<'p> {
    pub(super) ranges: Ranges<'p>,
    /// The working precision. Bounds are on hardware where that will do.
    pub(super) precision: u32,
    /// How many more inner cells may be tried for the present outermost panel.
    cells_left: usize,
    /// A step that the last panel's inner meshes do not prove to be inside its domain.
    pub(super) unproved: Option<Slot>,
    /// How many more of their cells may be halved only to prove that.
    domain_splits_left: u32,
    /// No cell has been halved yet.
    is_first_try: bool,
}

impl<'p> Planner<'p> {
    pub(super) fn new(ranges: Ranges<'p>) -> Self {
        Self {
            precision: ranges.precision,
            ranges,
            cells_left: 0,
            unproved: None,
            domain_splits_left: 0,
            is_first_try: true,
        }
    }

    /// A rule for an outermost cell, and its error, which is at most 2^tolerance wide. The
    /// integrand is taken to magnify the errors of inner integrals by at most 2^gain.
    pub(super) fn panel(
        &mut self,
        cell: &Cell,
        tolerance: f64,
        gain: f64,
    ) -> Result<Option<(Panel, Interval)>, Halt> {
        let bits = (self.precision as usize).min(1024);
        self.cells_left = bits * bits / 2 + 16 * self.ranges.program.scopes.len();
        (self.unproved, self.domain_splits_left) = (None, DOMAIN_SPLITS);
        self.fit(self.ranges.program.outermost(), cell, tolerance, gain)
    }

    fn range(&mut self, scope: &Scope, cell: &Cell) -> Result<Range, Halt> {
        self.ranges.over(scope, &cell.range(self.ranges.precision), Extent::Stretch)
    }

    fn fit(
        &mut self,
        scope: &'p Scope,
        cell: &Cell,
        tolerance: f64,
        gain: f64,
    ) -> Result<Option<(Panel, Interval)>, Halt> {
        let sizes = if self.is_first_try { rule::MANY_SIZES } else { rule::FEW_SIZES };
        let most_points = rule::most_points(self.precision, sizes);
        // The rule of n points is exact below degree 2n.
        let exact = scope.degree.map(|degree| rule::points_from(degree as usize / 2 + 1, sizes));
        let (points, error) = if let Some(points @ ..=16) = exact {
            (points, Interval::zero(HARDWARE))
        } else {
            let bound = self.bound(scope, cell, tolerance, most_points)?;
            let needed = bound.map_or(f64::INFINITY, |bound| bound.points(tolerance).ceil());
            match (exact, bound) {
                (Some(points), _) if points <= most_points && points as f64 <= needed => {
                    (points, Interval::zero(HARDWARE))
                }
                (_, Some(bound)) if needed <= most_points as f64 => {
                    let points = rule::points_from(needed as usize, sizes);
                    (points, bound.error(points, self.precision))
                }
                _ => {
                    self.is_first_try = false;
                    return Ok(None);
                }
            }
        };
        let inner = self.inner_meshes(scope, cell, tolerance - gain, gain > 0.0)?;
        Ok(inner.map(|inner| (Panel { cell: cell.clone(), points, inner }, error)))
    }

    /// The meshes of the integrals in a scope. The bounds on an ellipse say nothing of the steps
    /// that stay real there, so it is these meshes that prove the inner integrands defined.
    fn inner_meshes(
        &mut self,
        scope: &Scope,
        cell: &Cell,
        tolerance: f64,
        is_magnified: bool,
    ) -> Result<Option<Vec<Mesh>>, Halt> {
        // This leaves the values over the cell for the inner integrals to use.
        if !scope.inner.is_empty() && !self.range(scope, cell)?.value.is_bounded() {
            return Ok(None);
        }
        let (program, mut meshes) = (self.ranges.program, Vec::with_capacity(scope.inner.len()));
        for &integral in &scope.inner {
            let (child, is_summed) =
                (program.opened_by(integral), program.facts(integral).at_nodes);
            let spread = cell.log2_length() + (scope.inner.len() as f64).log2();
            let wanted = if is_summed { tolerance - spread - INNER_GUARD } else { ANY_WIDTH };
            let attainable = self.attainable(child, wanted)?;
            // What is not asked of an integral is still asked of those inside it.
            let gain = if is_magnified { attainable - wanted } else { 0.0 };
            let Some(mesh) = self.mesh(child, attainable, gain)? else { return Ok(None) };
            meshes.extend(is_summed.then_some(mesh));
        }
        Ok(Some(meshes))
    }

    /// A bound on an ellipse around the cell, from hardware boxes where they will do.
    fn bound(
        &mut self,
        scope: &'p Scope,
        cell: &Cell,
        tolerance: f64,
        most_points: usize,
    ) -> Result<Option<Bound>, Halt> {
        let mut precision = self.ranges.precision;
        if precision == HARDWARE && cell.suits_hardware() {
            let bound = self.search::<Boxes>(scope, cell, precision, tolerance, most_points)?;
            if bound.is_some() || !scope.inner.is_empty() {
                return Ok(bound);
            }
            self.range(scope, cell)?;
            if !self.ranges.has_tiny_operand(scope) {
                return Ok(None);
            }
            precision = WIDE_EXPONENTS;
        }
        self.search::<Complex>(scope, cell, precision, tolerance, most_points)
    }

    fn search<R: Region + 'static>(
        &mut self,
        scope: &'p Scope,
        cell: &Cell,
        precision: u32,
        tolerance: f64,
        most_points: usize,
    ) -> Result<Option<Bound>, Halt> {
        let (centre, radius) = cell.centre_and_radius(precision);
        let (node_cost, most_points) = (self.node_cost(), most_points as f64);
        let search = Search { centre, radius, tolerance, node_cost, most_points };
        let bound = with_storage(self.ranges.values.len(), |boxes: &mut Vec<R>| {
            search.run(&mut Regions::new(&mut self.ranges, boxes, scope))
        });
        match bound {
            Err(Halt::Divergent) => Ok(None),
            bound => bound,
        }
    }

    /// Roughly what one more node in one rule costs, in evaluations on complex boxes.
    fn node_cost(&self) -> f64 {
        let limbs = f64::from(self.precision) / 64.0;
        let point = match (self.precision, self.ranges.precision) {
            (HARDWARE, _) => 0.02,
            (_, HARDWARE) => 0.25 * limbs * limbs.sqrt(),
            _ => 0.03,
        };
        let depth = self.ranges.program.depth();
        point * (NODES_PER_BIT * f64::from(self.precision)).powi(depth.min(3) as i32)
    }

    /// A tolerance for an inner integral, raised if it is far below what rounding will leave.
    fn attainable(&mut self, scope: &'p Scope, tolerance: f64) -> Result<f64, Halt> {
        // The least size counts: the greatest can be overestimated without limit on a wide cell.
        let size = self.range(scope, &Cell::unit())?.value.log2_mignitude();
        let floor = size - f64::from(self.precision);
        Ok(if size.is_finite() && tolerance < floor - f64::from(self.precision) {
            floor
        } else {
            tolerance
        })
    }

    fn mesh(&mut self, scope: &'p Scope, tolerance: f64, gain: f64) -> Result<Option<Mesh>, Halt> {
        let outer_precision = self.ranges.precision;
        let mut mesh = Mesh { panels: Vec::new(), rest: Interval::zero(HARDWARE) };
        let mut pending = smallvec::SmallVec::<[Cell; 4]>::new();
        pending.push(Cell::unit());
        let mut settled = 0;
        while let Some(cell) = pending.pop() {
            if self.cells_left == 0 {
                return Ok(None);
            }
            self.cells_left -= 1;
            // Where digits are wanted, the range over the whole is not worth a look.
            let is_whole = settled == 0 && pending.is_empty() && tolerance < ANY_WIDTH;
            let allowed = tolerance + share(cell.log2_length(), settled);
            let precision = if cell.suits_hardware() { outer_precision } else { self.precision };
            self.ranges.set_precision(precision);
            let rest = if !is_whole && let Some(naive) = self.negligible(scope, &cell, allowed)? {
                naive
            } else if let Some((panel, error)) = self.fit(scope, &cell, allowed, gain)? {
                mesh.panels.push(panel);
                error
            } else if let Some(halves) = cell.halves(self.precision) {
                pending.extend(halves);
                continue;
            } else if let Some(naive) = self.negligible(scope, &cell, f64::INFINITY)? {
                naive
            } else {
                return Ok(None);
            };
            mesh.rest = mesh.rest + rest;
            settled += 1;
        }
        self.ranges.set_precision(outer_precision);
        Ok(Some(mesh))
    }

    /// The length of the cell times the range over it, if that is narrow enough.
    fn negligible(
        &mut self,
        scope: &'p Scope,
        cell: &Cell,
        tolerance: f64,
    ) -> Result<Option<Interval>, Halt> {
        let range = self.range(scope, cell)?;
        let naive = &range.value * cell.length(self.ranges.precision);
        if !naive.is_bounded() || naive.log2_width() > tolerance {
            return Ok(None);
        } else if let Some(step) =
            self.ranges.unproved_step(scope, [cell, &Cell::unit()], &range)?
        {
            if self.domain_splits_left > 0 && tolerance.is_finite() {
                self.domain_splits_left -= 1;
                return Ok(None);
            }
            self.unproved = Some(step);
        }
        Ok(Some(naive))
    }
}
