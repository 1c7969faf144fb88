//! A function with kinks, beside its Clarke derivative.
//!
//! ```text
//! f(x) = |sin πx| / (1 + x²) + pr(2x) / 2,   where pr clamps to [−1, 1].
//! ```
//!
//! At a kink the derivative is the set of all slopes between those on either side. Evaluating on a
//! whole interval of x gives a box that is proved to contain the graph above it, so a row of boxes
//! misses no kink, however narrow.

mod figure;

use dualpcf::{Arrow, Dual, Error, Goal, Real, Term, ToTerm, dual_pcf};
use figure::{Layer, Panel};

dual_pcf! {
    fn f(x: dual) -> dual { abs(sin(pi * x)) / (1 + x^2) + pr(2 * x) / 2 }
    fn slope(x: real) -> real { L(f, x, 1) }
}

const END: f64 = 1.5;
const BOXES: u32 = 125;

/// The outline of a row of boxes that contains the graph of `function`.
fn band(function: impl ToTerm<Arrow<Real, Dual>>) -> Result<Vec<(f64, f64)>, Error> {
    let function = Term::new(function).prepare();
    let edge = |i| END * (2.0 * f64::from(i) / f64::from(BOXES) - 1.0);
    let (mut floor, mut roof) = (Vec::new(), Vec::new());
    for (left, right) in (0..BOXES).map(|i| (edge(i), edge(i + 1))) {
        let (lo, hi) = function.eval(left..=right, Goal::decimals(3))?.to_f64_bounds();
        floor.extend([(left, lo), (right, lo)]);
        roof.extend([(left, hi), (right, hi)]);
    }
    Ok(floor.iter().chain(roof.iter().rev()).chain(floor.first()).copied().collect())
}

pub(crate) fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("The Clarke derivative of f(x) = |sin πx| / (1 + x²) + pr(2x) / 2");
    let mut sets = Vec::new();
    for x in [-1.0, -0.5, 0.0, 0.25, 0.5, 1.0] {
        let slopes = slope().apply(x).eval(Goal::decimals(12))?;
        println!("  at {x:5}: {slopes}");
        if !slopes.is_accurate() {
            let (lo, hi) = slopes.to_f64_bounds();
            sets.push(vec![(x, lo), (x, hi)]);
        }
    }

    let values = Layer { label: "proved to contain f", lines: vec![band(f())?] };
    let slopes = Layer { label: "proved to contain ∂f", lines: vec![band(slope())?] };
    let sets = Layer { label: "the set at a kink", lines: sets };
    let panel = |title, y, layers| Panel { title, x: -END..END, y, layers };
    figure::save(
        "clarke_bands.svg",
        &[
            panel("f(x) = |sin πx| / (1 + x²) + pr(2x) / 2", -0.7..1.7, vec![values]),
            panel("Its Clarke derivative ∂f", -3.0..5.0, vec![slopes, sets]),
        ],
    )
}
