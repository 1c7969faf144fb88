//! A functional derivative δF/δf, as a function.
//!
//! F pays for the distance of f from a target, and for the square of its running total:
//!
//! ```text
//! F(f) = ∫₀¹ |f(t) − t| + 8 (∫₀ᵗ f)² dt,   at f(t) = cos 7t.
//! ```
//!
//! Its density is a smooth non-local part plus the sign of f − t, so it jumps where the two cross.
//! Evaluating on a whole interval of x gives a box that is proved to contain the graph above it.

mod figure;

use dualpcf::{Arrow, Dual, Error, Goal, Real, Term, dual_pcf};
use figure::{Layer, Panel};

dual_pcf! {
    fn cost(f: real -> dual) -> dual { int(|t| abs(f(t) - t) + 8 * int_on(0, t, f)^2) }
    fn wave(t: real) -> real { cos(7 * t) }
}

const BOXES: u32 = 200;

/// The outline of a row of boxes that contains the graph of `function` between 0 and 1.
fn band(function: &Term<Arrow<Real, Dual>>) -> Result<Vec<(f64, f64)>, Error> {
    let (function, edge) = (function.prepare(), |i| f64::from(i) / f64::from(BOXES));
    let (mut floor, mut roof) = (Vec::new(), Vec::new());
    for (left, right) in (0..BOXES).map(|i| (edge(i), edge(i + 1))) {
        let (lo, hi) = function.eval(left..=right, Goal::decimals(2))?.to_f64_bounds();
        floor.extend([(left, lo), (right, lo)]);
        roof.extend([(left, hi), (right, hi)]);
    }
    Ok(floor.iter().chain(roof.iter().rev()).chain(floor.first()).copied().collect())
}

pub(crate) fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("δF/δf for F(f) = ∫ |f − t| + 8 (∫₀ᵗ f)² dt, at f = cos 7t");
    let density = cost().functional_derivative(wave());
    for x in [0.125, 0.5, 1.0, 2.0] {
        println!("  at {x:5}: {}", density.apply(x).eval(Goal::decimals(20))?);
    }

    let graph = |f: fn(f64) -> f64| {
        vec![(0..=100).map(|i| f64::from(i) / 100.0).map(|t| (t, f(t))).collect()]
    };
    let given = vec![
        Layer { label: "f(t) = cos 7t", lines: graph(|t| (7.0 * t).cos()) },
        Layer { label: "the target t", lines: graph(|t| t) },
    ];
    let found = vec![Layer { label: "proved to contain δF/δf", lines: vec![band(&density)?] }];
    let panel = |title, y, layers| Panel { title, x: 0.0..1.0, y, layers };
    figure::save(
        "functional_derivative.svg",
        &[
            panel("F(f) = ∫ |f(t) − t| + 8 (∫₀ᵗ f)² dt", -1.1..1.7, given),
            panel("Its functional derivative δF/δf(x)", -1.8..1.8, found),
        ],
    )
}
