//! The calculus of variations, by Newton's method.
//!
//! A soap film between two rings at t = ±1, with radius q(t), takes the least area. Over 2π, that is
//!
//! ```text
//! A(q) = ∫₋₁¹ q √(1 + q′²) dt.
//! ```
//!
//! For rings of radius cosh 1 the answer is known: it is the catenary q = cosh t. We find it without
//! Euler's equation. Start from the cylinder, and add the bumps φₖ = (1 − t²) t²ᵏ, which leave the
//! rings alone. Each step solves for the weights w that make the first variation vanish:
//!
//! ```text
//! Σⱼ δ²A(q; φᵢ, φⱼ) wⱼ = −δA(q; φᵢ).
//! ```
//!
//! The weights are ordinary floats. What is printed about each path is proved.

mod figure;

use dualpcf::{Arrow, Curve, Dual, Error, Goal, Term, dual_pcf};
use figure::{Layer, Panel};

dual_pcf! {
    fn area(q: dual -> dual) -> dual {
        int_on(-1, 1, |t| q(t) * sqrt(1 + D(q, t, 1)^2))
    }

    /// The first variation along `bump`. It is written with `D`, so that it can be varied again.
    fn variation(bump: dual -> dual, q: dual -> dual) -> dual { D(area, q, bump) }

    fn bump(k: nat, t: dual) -> dual { (1 - t^2) * t^(2 * k) }

    /// The cylinder, with the bumps weighted by the coefficients of the polynomial `p`.
    fn film(p: dual -> dual, t: dual) -> dual { cosh(1) + (1 - t^2) * p(t^2) }

    fn distance_to_cosh(q: real -> dual) -> dual { sup_on(-1, 1, |t| abs(q(t) - cosh(t))) }
}

const BUMPS: usize = 4;
const STEPS: usize = 6;

type Path = Term<Arrow<Dual, Dual>>;

/// The change of weights that one step of Newton's method makes at `q`.
fn newton_step(q: &Path) -> Result<Vec<f64>, Error> {
    let goal = Goal::decimals(14);
    let bumps: Vec<Path> = (0..BUMPS).map(|k| bump().apply(k)).collect();
    let mut rows = Vec::new();
    for bump in &bumps {
        let first = variation().apply(bump);
        let mut row = first.gradient(q, &bumps, goal)?;
        row.push(first.apply(q).eval(goal)?);
        rows.push(row.iter().map(|entry| entry.to_f64_bounds().0).collect());
    }
    Ok(solve(rows).iter().map(|weight| -weight).collect())
}

/// Gauss–Jordan elimination on rows that end in their right-hand side. The second variation is
/// positive definite here, so no pivot vanishes.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for i in 0..rows.len() {
        let pivot: Vec<f64> = rows[i].iter().map(|entry| entry / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut().zip(&pivot).for_each(|(entry, p)| *entry -= factor * p);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[rows.len()]).collect()
}

fn graph(q: &Path) -> Result<Vec<(f64, f64)>, Error> {
    let q = q.prepare();
    let point = |t| Ok((t, q.eval(t, Goal::decimals(4))?.to_f64_bounds().0));
    (-20..=20).map(|i| point(f64::from(i) / 20.0)).collect()
}

pub(crate) fn main() -> Result<(), Box<dyn std::error::Error>> {
    let goal = Goal::decimals(18);
    println!("A soap film, by Newton's method: its area, and its greatest distance from cosh t");
    let (mut weights, mut graphs) = ([0.0; BUMPS], Vec::new());
    for step in 0..=STEPS {
        let q = film().apply(Curve::polynomial(weights)?);
        let distance = distance_to_cosh().apply(&q).eval(Goal::significant(3))?;
        println!("  step {step}: {}   {distance}", area().apply(&q).eval(goal)?);
        graphs.push(graph(&q)?);
        if step < STEPS {
            weights.iter_mut().zip(newton_step(&q)?).for_each(|(weight, more)| *weight += more);
        }
    }
    println!("  cosh t: {}", area().apply(dual_pcf! { |t| cosh(t) }).eval(goal)?);

    let last = graphs.split_off(STEPS);
    let layers = vec![
        Layer { label: "the cylinder and the first steps", lines: graphs },
        Layer { label: "the last step: the catenary", lines: last },
    ];
    let title = "The radius of a soap film";
    figure::save("soap_film.svg", &[Panel { title, x: -1.0..1.0, y: 0.95..1.75, layers }])
}
