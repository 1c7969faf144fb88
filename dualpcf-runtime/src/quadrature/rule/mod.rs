//! Gauss–Legendre rules, kept from one call to the next.

mod guess;
mod legendre;
mod table;
mod zeros;

use crate::clock::Clock;
use crate::number::{Batch, HARDWARE, Interval};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::sync::{Arc, LazyLock, OnceLock, PoisonError, RwLock};

/// Sizes of rule in an octave, where a call may need any number of rules,
pub(super) const FEW_SIZES: usize = 4;
/// and where it needs one for each variable.
pub(super) const MANY_SIZES: usize = 16;
/// The cache starts afresh when its rules have this many bits in their nodes.
const CACHED_BITS: usize = 1 << 26;

/// Nodes and weights on [-1, 1]: the positive nodes, then their negatives in the same order.
pub(crate) struct Rule {
    pub(crate) nodes: Vec<Interval>,
    pub(crate) weights: Vec<Interval>,
    precision: u32,
    /// The same numbers for each kind of batch that has asked for them.
    columns: [OnceLock<Box<dyn Any + Send + Sync>>; 2],
}

/// The nodes and weights of a rule, or of a part of one.
pub(super) struct Columns<B> {
    pub(super) nodes: B,
    pub(super) weights: B,
}

impl Rule {
    fn new(half: Vec<(Interval, Interval)>, precision: u32) -> Self {
        let (mut nodes, mut weights): (Vec<_>, Vec<_>) = half
            .iter()
            .map(|(node, weight)| (node.rounded(precision), weight.rounded(precision)))
            .unzip();
        weights.extend_from_within(..);
        nodes.extend(nodes.iter().map(|node| -node).collect::<Vec<_>>());
        Self { nodes, weights, precision, columns: Default::default() }
    }

    pub(super) fn columns<B: Batch>(&self) -> &Columns<B> {
        let column = |values| {
            let mut column = B::default();
            column.set(values, self.precision);
            column
        };
        let make = || -> Box<dyn Any + Send + Sync> {
            Box::new(Columns { nodes: column(&self.nodes), weights: column(&self.weights) })
        };
        let mut made = self.columns.iter().map(|columns| columns.get_or_init(make));
        made.find_map(|columns| columns.downcast_ref()).expect("there are two kinds of batch")
    }
}

/// The least even number from `points` on, among `sizes` in each octave.
pub(super) fn points_from(points: usize, sizes: usize) -> usize {
    let step = (points.next_power_of_two() / (2 * sizes)).max(2);
    points.max(2).next_multiple_of(step)
}

/// The largest rule worth having. Beyond the table, making one costs the square of its size, and it
/// must fit the cache. Half the bits are enough for an ellipse with ρ = 2, below which halving the
/// panel costs little; the rest allows for the growth of the integrand on it.
pub(super) fn most_points(precision: u32, sizes: usize) -> usize {
    if precision <= table::MOST_PRECISION {
        return table::MOST_POINTS;
    }
    let points = (precision as usize / 2 + 64).min(CACHED_BITS / precision as usize);
    points_from(points.max(table::MOST_POINTS), sizes)
}

/// The Gauss–Legendre rule on [-1, 1] with at least `degree` points.
pub(crate) fn gauss_rule(degree: usize, precision: u32) -> Arc<Rule> {
    let unhurried = Clock::new(std::time::Duration::MAX, None);
    rule_in_time(points_from(degree, FEW_SIZES), precision, &unhurried)
        .expect("the clock never stops")
}

/// The rule with an even number of `points`, unless the clock stops first.
pub(super) fn rule_in_time(points: usize, precision: u32, clock: &Clock) -> Option<Arc<Rule>> {
    type Cache = FxHashMap<(usize, u32), Arc<Rule>>;
    static CACHE: LazyLock<RwLock<Cache>> = LazyLock::new(RwLock::default);
    let key = (points, precision.max(HARDWARE));
    if let Some(rule) = CACHE.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
        return Some(rule.clone());
    }
    let half = table::positive_half(points, key.1)
        .or_else(|| zeros::positive_half(points, key.1, clock))?;
    let rule = Arc::new(Rule::new(half, key.1));
    let mut cache = CACHE.write().unwrap_or_else(PoisonError::into_inner);
    if cache.keys().map(|&(points, bits)| points * bits as usize).sum::<usize>() > CACHED_BITS {
        cache.clear();
    }
    cache.insert(key, rule.clone());
    Some(rule)
}

/// The rule of n points is exact for x⁰ and for x²ⁿ⁻².
#[test]
fn rules_of_many_sizes_are_proved_and_exact() {
    let unhurried = Clock::new(std::time::Duration::MAX, None);
    let small = (2..=40).step_by(2).flat_map(|points| [(points, 128), (points, 384)]);
    for (points, precision) in small.chain([(2, 20_000), (6, 4096), (126, 640), (256, 128)]) {
        let half = zeros::positive_half(points, precision, &unhurried).unwrap();
        for power in [0, 2 * points as i32 - 2] {
            let powers = Vec::from_iter(half.iter().map(|(node, _)| node.powi(power)));
            let sum = Interval::dot(powers.iter().zip(half.iter().map(|(_, weight)| weight)));
            assert!(sum.contains(&Interval::int(1, 2 * precision).div_int((power + 1).into())));
            assert!(sum.log2_width() < 14.0 - f64::from(precision), "{points} {sum:?}");
        }
    }
}
