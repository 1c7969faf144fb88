//! A polynomial as a node, so that quadrature can take it.

use crate::graph::{Graph, Id, Origin};
use crate::number::Interval;

/// Σ aₖ·vᵏ, where x = `centre` + `radius`·v. Those two are points.
#[derive(Clone)]
pub(super) struct Powers {
    pub(super) centre: Interval,
    pub(super) radius: Interval,
    pub(super) coefficients: Vec<Interval>,
}

impl Powers {
    /// A node for anything within `error` of its value at `x`, while |v| ≤ 1.
    pub(super) fn node(&self, graph: &mut Graph, x: Id, error: &Interval) -> Option<Id> {
        let mut constant = |point: &Interval| Some(graph.constant(point.to_rational()?));
        let (centre, radius) = (constant(&self.centre)?, constant(&self.radius)?);
        let offset = graph.sub(x, centre);
        let v = graph.div(offset, radius, Origin::DERIVED);
        let (mut sum, mut rest) = (Id::ZERO, error.abs());
        let negligible = error.log2_magnitude() - (self.coefficients.len() as f64).log2();
        for coefficient in self.coefficients.iter().rev() {
            let kept = match coefficient.log2_magnitude() < negligible {
                true => Interval::zero(error.precision()),
                false => coefficient.rounded(self.centre.precision()).midpoint(),
            };
            rest = rest + (coefficient - &kept).abs();
            let (product, kept) = (graph.mul(sum, v), graph.constant(kept.to_rational()?));
            sum = graph.add(product, kept);
        }
        let noise = graph.noise(rest.symmetric());
        Some(graph.add(sum, noise))
    }
}
