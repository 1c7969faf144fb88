//! Rewriting a node, under the present bindings, as one without kinks, tests or searches.

use super::{Solver, Status, Value};
use crate::error::Shortfall;
use crate::graph::{Id, Node, Seam, Traits, Var, Vars};
use crate::number::Interval;
use crate::stack;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What is known of a switch's sign.
#[derive(Clone, Debug)]
pub(super) enum Side {
    /// Positive, but perhaps for a set of measure zero where it is 0.
    Above,
    Below,
    /// Not to be told from 0; it lies in this range.
    Tie(Interval),
}

impl Side {
    pub(super) fn of(positive: bool) -> Self {
        if positive { Self::Above } else { Self::Below }
    }
}

/// Signs that hold on a region although intervals cannot show it. A list that shares its tail.
#[derive(Clone, Default)]
pub(super) struct Facts(Option<Rc<(Id, Side, Facts)>>);

impl Facts {
    pub(super) fn with(&self, switch: Id, side: Side) -> Self {
        Self(Some(Rc::new((switch, side, self.clone()))))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Id, &Side)> {
        let links = std::iter::successors(self.0.as_deref(), |(.., rest)| rest.0.as_deref());
        links.map(|(switch, side, _)| (*switch, side))
    }

    pub(super) fn side(&self, switch: Id) -> Option<&Side> {
        self.iter().find(|(known, _)| *known == switch).map(|(_, side)| side)
    }
}

impl Drop for Facts {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some((.., mut rest)) = next.and_then(Rc::into_inner) {
            next = rest.0.take();
        }
    }
}

/// Why a node has no smooth form on a region.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// This smooth node may change sign there.
    Switch(Id),
    /// Nothing to locate; a smaller region may do.
    Rough,
}

/// The variables in which a smooth form is wanted, and what it may assume.
pub(super) struct Region {
    pub(super) moving: Vars,
    pub(super) facts: Facts,
    /// The form is for an integral: it need only hold almost everywhere, and may have hulls and
    /// noise. Otherwise it holds on a neighbourhood of the bindings.
    pub(super) integrand: bool,
    done: FxHashMap<Id, Id>,
    visits: u32,
}

impl Region {
    pub(super) fn strict(var: Var) -> Self {
        Self::new(Vars::of(var), Facts::default(), false)
    }

    pub(super) fn new(moving: Vars, facts: Facts, integrand: bool) -> Self {
        Self { moving, facts, integrand, done: FxHashMap::default(), visits: 0 }
    }

    /// The region beneath a binder.
    pub(super) fn inside(&self, var: Var, facts: Facts) -> Self {
        Self::new(self.moving | Vars::of(var), facts, self.integrand)
    }
}

pub(super) type Smoothed = Result<Id, Obstacle>;

impl Solver {
    /// A node equal to `id` on the region, made of analytic operations, integrals, simple zeros
    /// and solutions. Its operations may still be singular there.
    pub(super) fn smooth(&mut self, id: Id, region: &mut Region) -> Smoothed {
        let moves = self.graph.free(id).meets(region.moving);
        // A set may pick another member at each point of an integral, even if it is the same set.
        let may_wander = region.integrand && self.graph.has(id, Traits::JUMP);
        if !(may_wander || moves && self.graph.has(id, Traits::PIECEWISE)) {
            return Ok(id);
        } else if let Some(&done) = region.done.get(&id) {
            return Ok(done);
        }
        region.visits += 1;
        if region.visits.is_multiple_of(256) && self.graph.stopped().is_some() {
            return Err(Obstacle::Rough);
        }
        let smooth = stack::deeper(|| self.smooth_anew(id, moves, region))?;
        region.done.insert(id, smooth);
        Ok(smooth)
    }

    fn smooth_anew(&mut self, id: Id, moves: bool, region: &mut Region) -> Smoothed {
        let node = self.graph.node(id);
        if let Some((seam, switch, above, below)) = self.graph.pieces(node) {
            return self.smooth_pieces(id, seam, switch, [above, below], region);
        }
        match node {
            Node::Noise(_) => Ok(id),
            Node::Unknown(..) => self.as_noise(id, region),
            Node::Guard { check, value } => {
                let value = self.smooth(value, region)?;
                self.keep_guard(check, value, region)
            }
            Node::Regular(_) => Err(Obstacle::Rough),
            Node::Meet(first, second) => match self.smooth(first, region) {
                Ok(smooth) if !self.graph.has(smooth, Traits::HULL) => Ok(smooth),
                Err(Obstacle::Switch(switch)) => Err(Obstacle::Switch(switch)),
                fallback => self.smooth(second, region).or(fallback),
            },
            Node::Integral { .. }
            | Node::Sup { .. }
            | Node::AtMax { .. }
            | Node::Zero { .. }
            | Node::Slope { .. }
            | Node::Solution { .. } => {
                if moves {
                    self.smooth_binder(id, region)
                } else {
                    self.as_set(id, region)
                }
            }
            _ => {
                let mut operands = smallvec::SmallVec::<[Id; 3]>::new();
                self.graph.operands(node, |operand, _| operands.push(operand));
                for operand in &mut operands {
                    *operand = self.smooth(*operand, region)?;
                }
                let mut operands = operands.into_iter();
                Ok(self.graph.rebuild(id, |_, old, _| operands.next().unwrap_or(old)))
            }
        }
    }

    /// `value`, guarded by `check` unless that is proved to be defined on the region.
    fn keep_guard(&mut self, check: Id, value: Id, region: &mut Region) -> Smoothed {
        if !self.graph.has(check, Traits::PARTIAL) || self.existence(check).is_clean() {
            return Ok(value);
        }
        let check = self.smooth(check, region)?;
        Ok(self.graph.guard(check, value))
    }

    fn smooth_pieces(
        &mut self,
        id: Id,
        seam: Seam,
        switch: Id,
        [above, below]: [Id; 2],
        region: &mut Region,
    ) -> Smoothed {
        let switch = self.smooth(switch, region)?;
        let side = match self.side(switch, region) {
            Ok(side) => side,
            Err(obstacle) if !region.integrand => return Err(obstacle),
            Err(Obstacle::Rough) => return Err(Obstacle::Rough),
            Err(obstacle) => {
                let range = self.evaluate(switch).range;
                if seam == Seam::Kink && (range.is_nonnegative() || range.is_nonpositive()) {
                    Side::of(range.is_nonnegative())
                } else if !self.graph.free(switch).meets(region.moving) {
                    Side::Tie(range)
                } else if self.graph.has(switch, Traits::NOISE)
                    && self.is_mostly_noise(switch, &range)
                {
                    return self.as_noise(id, region);
                } else {
                    return Err(obstacle);
                }
            }
        };
        let value = match side {
            Side::Above => self.smooth(above, region)?,
            Side::Below => self.smooth(below, region)?,
            Side::Tie(_) if seam == Seam::Spike || !region.integrand => {
                return Err(Obstacle::Rough);
            }
            Side::Tie(range)
                if matches!(self.graph.node(id), Node::Abs(_) | Node::Max(..) | Node::Min(..)) =>
            {
                if !self.graph.free(switch).meets(region.moving)
                    && !self.graph.free(id).meets(region.moving)
                    || !range.is_bounded()
                {
                    return self.as_noise(id, region);
                }
                // The two pieces differ by at most twice the switch.
                let (below, gap) =
                    (self.smooth(below, region)?, self.graph.noise(range.symmetric().scale2(1)));
                self.graph.add(below, gap)
            }
            Side::Tie(_) => {
                let (above, below) = (self.smooth(above, region)?, self.smooth(below, region)?);
                if !self.existence(above).and(self.existence(below)).exists() {
                    return Err(Obstacle::Rough);
                }
                self.graph.hull(above, below)
            }
        };
        self.keep_guard(switch, value, region)
    }

    /// The sign of a smooth switch on the region.
    pub(super) fn side(&mut self, switch: Id, region: &Region) -> Result<Side, Obstacle> {
        if let Some(side) = region.facts.side(switch) {
            return Ok(side.clone());
        }
        let Value { range, status } = self.evaluate(switch);
        // An integrand keeps the switch as a guard, so quadrature still sees its poles.
        let may_be_singular = region.integrand && status == Status::Doubtful(Shortfall::Singular);
        if (status.exists() || may_be_singular) && !range.contains_zero() {
            Ok(Side::of(range.is_positive()))
        } else {
            Err(if status.exists() { Obstacle::Switch(switch) } else { Obstacle::Rough })
        }
    }

    fn is_mostly_noise(&mut self, id: Id, range: &Interval) -> bool {
        let deviation = self.graph.deviation(id);
        let deviation =
            self.with_tolerance(f64::INFINITY, |solver| solver.evaluate(deviation).range);
        deviation.log2_width() > range.log2_width() - 2.0
    }

    /// Noise over the node's range, unless that would hide a stretch outside a domain.
    fn as_noise(&mut self, id: Id, region: &Region) -> Smoothed {
        let value = self.evaluate(id);
        let may_hide = value.status == Status::Edge && self.graph.free(id).meets(region.moving);
        let range = value.existing().filter(|_| region.integrand && !may_hide);
        Ok(self.graph.noise(range.ok_or(Obstacle::Rough)?))
    }

    /// A binder that does not move but may be a set: a hull if it is wide, and else noise.
    fn as_set(&mut self, id: Id, region: &Region) -> Smoothed {
        let Value { range, status } = self.evaluate(id);
        let ends = || Some((range.lower().to_rational()?, range.upper().to_rational()?));
        if status.exists()
            && range.is_bounded()
            && range.log2_width() > self.tolerance + 16.0
            && let Some((lo, hi)) = ends()
        {
            let (lo, hi) = (self.graph.constant(lo), self.graph.constant(hi));
            return Ok(self.graph.hull(lo, hi));
        }
        self.as_noise(id, region)
    }

    /// The value of a [`Node::Slope`].
    pub(super) fn opaque_slope(&mut self, id: Id) -> Value {
        let mut region = Region::new(Vars::default(), Facts::default(), false);
        match self.smooth_binder(id, &mut region) {
            Ok(smooth) => self.evaluate(smooth),
            Err(_) => self.unbounded(Status::Doubtful(Shortfall::NotDifferentiable)),
        }
    }
}
