//! The degree and the error of a Gauss rule, from bounds on Bernstein ellipses.
//!
//! If f is analytic with |f| ≤ M in the ellipse whose foci are ±1 and whose semi-axes add up to ρ,
//! the rule of n ≥ 2 points errs on [-1, 1] by at most (64/15) M ρ⁻²ⁿ/(1 - ρ⁻²) (Trefethen 2008,
//! theorem 4.5). The integrand is real on the real line, so by reflection the upper half suffices.

use super::doubt::Halt;
use super::region::Regions;
use crate::number::{HARDWARE, Interval, Region, pow2};
use std::sync::LazyLock;

/// An ellipse is named by log₂ ρ, in units of one over this.
const OCTAVE: u32 = 16;
/// The ellipses that are tried first, each inside one box.
const LADDER: [u32; 8] = [9, 18, 30, 48, 72, 112, 176, 320];
/// The narrowest and the widest ellipse that a search may reach.
const REACH: (u32, u32) = (4, 64 * OCTAVE);
/// A search is given up when its best rule is this many times too large.
const HOPELESS: f64 = 2.0;
/// The most times that a box which fails is quartered.
const MOST_QUARTERINGS: u32 = 4;
/// A box may be quartered once for each factor of 4 by which a rule costs more than this many
/// evaluations on boxes.
const QUARTERING_COST: f64 = 64.0;
/// Boxes (left, right, top) that cover the upper half of the unit disc: at the side x that is
/// nearer to 0, top² ≥ 1 - x².
const STRIPS: [(f64, f64, f64); 8] = [
    (0.9375, 1.0, 0.35),
    (-1.0, -0.9375, 0.35),
    (0.0, 0.4375, 1.0),
    (-0.4375, 0.0, 1.0),
    (0.4375, 0.75, 0.9),
    (-0.75, -0.4375, 0.9),
    (0.75, 0.9375, 0.67),
    (-0.9375, -0.75, 0.67),
];

/// A box in the plane in which the ellipse is the unit disc. Its sides are ranges of x and of y.
#[derive(Clone, Copy)]
struct Patch([(f64, f64); 2]);

impl Patch {
    /// Those of its quarters that may meet the disc.
    fn quarters(self) -> impl Iterator<Item = Self> {
        let [xs, ys] = self.0.map(|(lo, hi)| [(lo, 0.5 * (lo + hi)), (0.5 * (lo + hi), hi)]);
        let all = xs.into_iter().flat_map(move |x| ys.map(|y| Self([x, y])));
        // The corner that is nearest to 0 decides, with room for rounding.
        let least_square = |(lo, hi): (f64, f64)| 0.0_f64.clamp(lo, hi).powi(2);
        all.filter(move |Self([x, y])| least_square(*x) + least_square(*y) < 1.001)
    }
}

/// Upper bounds on the measures of an ellipse.
#[derive(Clone, Copy)]
struct Ellipse {
    size: u32,
    major: f64,
    minor: f64,
    /// (64/15)/(1 - ρ⁻²).
    factor: f64,
}

impl Ellipse {
    fn new(size: u32) -> Self {
        // 2^(k/OCTAVE), with every operation rounded up.
        static ROOTS: LazyLock<[f64; OCTAVE as usize]> = LazyLock::new(|| {
            let step = (0..OCTAVE.ilog2()).fold(2.0, |root: f64, _| root.sqrt().next_up());
            std::array::from_fn(|k| (0..k).fold(1.0, |power: f64, _| (power * step).next_up()))
        });
        // This ρ is not below the named one. As ρ² > 1.4, no difference magnifies an error by more
        // than 6, so each result is within 2⁻⁴⁸ of its true value before it is raised.
        let rho = ROOTS[(size % OCTAVE) as usize] * pow2((size / OCTAVE) as i32);
        let (inverse, raise) = (1.0 / rho, 1.0 + pow2(-44));
        Self {
            size,
            major: 0.5 * (rho + inverse) * raise,
            minor: 0.5 * (rho - inverse) * raise,
            factor: 64.0 / 15.0 / (1.0 - inverse * inverse) * raise,
        }
    }

    /// The sides of a patch, in the plane of the panel [-1, 1].
    fn sides(&self, Patch([(left, right), (bottom, top)]): Patch) -> (Interval, Interval) {
        let (left, right) = ((left * self.major).next_down(), (right * self.major).next_up());
        let (bottom, top) = ((bottom * self.minor).next_down(), (top * self.minor).next_up());
        (Interval::hardware(left, right), Interval::hardware(bottom.max(0.0), top))
    }

    /// The bound for an integrand whose modulus is in `height`, on a panel of some `radius`.
    fn bound(&self, height: &Interval, radius: &Interval) -> Option<Bound> {
        let scale = if height.precision().max(radius.precision()) == HARDWARE {
            let factor = (radius.to_f64s().1 * self.factor).next_up();
            let most = (height.to_f64s().1 * factor).next_up();
            most.is_finite().then(|| (most.to_bits() >> 52) as i64 - 1022)?
        } else {
            let size = height * radius * Interval::hardware(self.factor, self.factor);
            let most = size.is_bounded().then(|| size.magnitude().to_floats().1)?;
            most.get_exp().unwrap_or(i32::MIN).into()
        };
        Some(Bound { size: self.size, scale })
    }
}

/// The rule of n points errs by at most 2^scale ρ⁻²ⁿ.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    size: u32,
    scale: i64,
}

impl Bound {
    /// How many points bring the width of the error term down to 2^tolerance.
    pub(super) fn points(&self, tolerance: f64) -> f64 {
        (self.scale as f64 + 2.0 - tolerance) * f64::from(OCTAVE) / f64::from(2 * self.size)
    }

    pub(super) fn error(&self, points: usize, precision: u32) -> Interval {
        let gain = 2 * points as i64 * i64::from(self.size) / i64::from(OCTAVE);
        let exponent = self.scale - gain;
        Interval::pow2(exponent, if exponent.abs() < 1000 { HARDWARE } else { precision })
            .symmetric()
    }
}

/// A search for the ellipse about one panel that needs the fewest points.
pub(super) struct Search {
    pub(super) centre: Interval,
    pub(super) radius: Interval,
    pub(super) tolerance: f64,
    /// What a node costs, in evaluations on complex boxes.
    pub(super) node_cost: f64,
    /// A panel that needs more points than this is going to be split.
    pub(super) most_points: f64,
}

impl Search {
    pub(super) fn run<R: Region>(&self, regions: &mut Regions<R>) -> Result<Option<Bound>, Halt> {
        let Some(mut best) = self.climb_ladder(regions)? else { return Ok(None) };
        let cover_cost = STRIPS.len().div_ceil(R::BOXES) as f64;
        // Each try may save a share of the nodes that falls with the stride.
        let mut stride: f64 = 0.3;
        let mut upward = true;
        while stride > 0.04
            && best.points(self.tolerance) < HOPELESS * self.most_points
            && 0.4 * stride * self.cost(best) > cover_cost
        {
            let ratio = if upward { 1.0 + stride } else { 1.0 / (1.0 + stride) };
            let size = ((f64::from(best.size) * ratio).round() as u32).clamp(REACH.0, REACH.1);
            let affordable = ((self.cost(best) / QUARTERING_COST) as u32).max(1).ilog(4);
            let (ellipse, quarterings) = (Ellipse::new(size), affordable.min(MOST_QUARTERINGS));
            let strips = STRIPS.map(|(left, right, top)| Patch([(left, right), (0.0, top)]));
            let height = self.height(regions, &ellipse, &strips, quarterings)?;
            match height.and_then(|height| ellipse.bound(&height, &self.radius)) {
                Some(bound) if self.is_better(bound, best) => best = bound,
                // Past a singularity there is no bound; with a worse one, growth is the limit.
                Some(_) if upward => upward = false,
                _ => (stride, upward) = (stride / 2.0, true),
            }
        }
        Ok(Some(best))
    }

    fn cost(&self, bound: Bound) -> f64 {
        (bound.points(self.tolerance) - 2.0) * self.node_cost
    }

    fn is_better(&self, bound: Bound, other: Bound) -> bool {
        bound.points(self.tolerance) < other.points(self.tolerance)
    }

    fn evaluate<R: Region>(
        &self,
        regions: &mut Regions<R>,
        sides: impl FnMut(usize) -> (Interval, Interval),
    ) -> Result<R, Halt> {
        regions.over(R::new(sides).scale(&self.radius).add(&R::constant(&self.centre)))
    }

    fn climb_ladder<R: Region>(&self, regions: &mut Regions<R>) -> Result<Option<Bound>, Halt> {
        static ELLIPSES: LazyLock<[Ellipse; 8]> = LazyLock::new(|| LADDER.map(Ellipse::new));
        let mut best: Option<Bound> = None;
        for rungs in ELLIPSES.chunks(R::BOXES) {
            let value = self.evaluate(regions, |index| {
                let Ellipse { major, minor, .. } = rungs[index % rungs.len()];
                (Interval::hardware(-major, major), Interval::hardware(0.0, minor))
            })?;
            for (index, ellipse) in rungs.iter().enumerate() {
                match value.modulus(index).and_then(|m| ellipse.bound(&m, &self.radius)) {
                    Some(bound) if best.is_none_or(|best| self.is_better(bound, best)) => {
                        best = Some(bound);
                    }
                    _ => return Ok(best),
                }
            }
            let is_settled =
                |best| self.cost(best) < 3.0 && best.points(self.tolerance) < self.most_points;
            if best.is_some_and(is_settled) {
                break;
            }
        }
        Ok(best)
    }

    /// Bounds the modulus on the part of an ellipse that is in `patches`, if the integrand is proved
    /// analytic there. A patch on which that fails may be quartered so many times.
    fn height<R: Region>(
        &self,
        regions: &mut Regions<R>,
        ellipse: &Ellipse,
        patches: &[Patch],
        quarterings: u32,
    ) -> Result<Option<Interval>, Halt> {
        let mut height = Interval::zero(HARDWARE);
        for patches in patches.chunks(R::BOXES) {
            let value =
                self.evaluate(regions, |index| ellipse.sides(patches[index % patches.len()]))?;
            for (index, patch) in patches.iter().enumerate() {
                let mut modulus = value.modulus(index);
                if modulus.is_none() && quarterings > 0 {
                    let quarters = Vec::from_iter(patch.quarters());
                    modulus = self.height(regions, ellipse, &quarters, quarterings - 1)?;
                }
                let Some(modulus) = modulus else { return Ok(None) };
                height = height.hull(&modulus);
            }
        }
        Ok(Some(height))
    }
}
