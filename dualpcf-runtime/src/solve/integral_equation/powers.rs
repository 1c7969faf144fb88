//! An approximation as a node in powers of its argument, so that quadrature can take it.

use super::chebyshev::{Approximation, Domain, Polynomial};
use crate::graph::{Graph, Id, Origin};
use crate::number::{Interval, Series};
use crate::solve::fixed_point::matrix::log2_norm;

/// A polynomial is written in powers only where they cancel by less than this many bits.
const CANCELLATION: f64 = 6.0;

/// A node that holds the function's value at `x`, while that is in `span`.
pub(super) fn node(
    graph: &mut Graph,
    (polynomial, error): &Approximation,
    x: Id,
    span: &Interval,
) -> Option<Id> {
    let (whole, precision) = (&polynomial.domain.span, polynomial.domain.span.precision());
    let (span, coefficients) = match polynomial.powers.get_or_init(|| expanded(polynomial, whole)) {
        Some(coefficients) => (whole, coefficients.clone()),
        None => (span, expanded(polynomial, span)?),
    };
    let [centre, radius] = disc(span, precision).map(|it| Some(graph.constant(it.to_rational()?)));
    let offset = graph.sub(x, centre?);
    let v = graph.div(offset, radius?, Origin::DERIVED);
    // As |v| ≤ 1, what is left out of each coefficient adds to the error at most once.
    let (mut sum, mut rest) = (Id::ZERO, error.abs());
    let negligible = error.log2_magnitude() - (coefficients.len() as f64).log2();
    for coefficient in coefficients.iter().rev() {
        let kept = match coefficient.log2_magnitude() < negligible {
            true => Interval::zero(precision),
            false => coefficient.rounded(precision).midpoint(),
        };
        rest = rest + (coefficient - &kept).abs();
        let (product, kept) = (graph.mul(sum, v), graph.constant(kept.to_rational()?));
        sum = graph.add(product, kept);
    }
    let noise = graph.noise(rest.symmetric());
    Some(graph.add(sum, noise))
}

/// The centre and the radius of a range that holds `span`. They are points.
fn disc(span: &Interval, precision: u32) -> [Interval; 2] {
    let centre = span.rounded(precision).midpoint();
    [centre.clone(), (span.rounded(precision) - centre).magnitude()]
}

/// The coefficients in powers of v, where x = centre + radius·v, by Clenshaw's recurrence.
fn expanded(polynomial: &Polynomial, span: &Interval) -> Option<Vec<Interval>> {
    let Polynomial { domain, coefficients, .. } = polynomial;
    let [centre, radius] = disc(span, domain.span.precision());
    radius.is_positive().then_some(())?;
    // Rounding errors grow by less than a factor of 4 in each step.
    let len = coefficients.len().max(2);
    let precision = domain.span.precision() + 2 * len as u32;
    let domain = Domain::new(domain.span.rounded(precision));
    let u =
        Series::line(domain.coordinate(&centre.rounded(precision)), radius / &domain.radius, len);
    let (twice, zero) = (&u + &u, Series::constant(Interval::zero(precision), len));
    let (mut b1, mut b2) = (zero.clone(), zero);
    for (k, c) in coefficients.iter().enumerate().rev() {
        let product = if k > 0 { &twice } else { &u } * &b1;
        (b1, b2) = (&(&product - &b2) + &Series::constant(c.rounded(precision), len), b1);
    }
    (log2_norm(b1.terms()) <= log2_norm(coefficients) + CANCELLATION).then(|| b1.terms().to_vec())
}
