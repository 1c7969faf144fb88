//! A robust fit of 200 weights, by the L-BFGS of the crate `argmin`.
//!
//! A curve that is linear between 200 knots is fitted to 1000 noisy points, of which every eighth
//! is an outlier. Huber's loss is quadratic for a small residual and linear for a large one, so the
//! outliers pull little. Least squares, drawn beside it, is dragged up by them.
//!
//! `grad` gives all 200 derivatives for the price of a few values. The optimiser works in `f64`;
//! the last lines are proved about the weights that it returns.

mod figure;

use argmin::core::{CostFunction, Executor, Gradient, State};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use dualpcf::{Arrow, Dual, Enclosure, Goal, Nat, Term, dual_pcf};
use figure::{Layer, Panel};
use std::error::Error;
use std::f64::consts::TAU;
use std::time::Duration;

const WEIGHTS: usize = 200;
const POINTS: usize = 1000;
const ITERATIONS: u64 = 30;
const GOAL: Goal = Goal::decimals(8).timeout(Duration::MAX);

dual_pcf! {
    fn huber(residual: dual) -> dual {
        let inner = min(abs(residual), 0.1);
        inner * (abs(residual) - inner / 2)
    }

    fn square(residual: dual) -> dual { residual^2 / 2 }
}

fn signal(x: f64) -> f64 {
    (TAU * x * (1.0 + 2.0 * x)).sin() * (1.0 - 0.6 * x)
}

/// The data. Multiples of irrational numbers stand in for noise, so that each run is the same.
fn points() -> Vec<(f64, f64)> {
    let point = |j: usize| {
        let [noise, spike] = [2.0, 3.0].map(|n: f64| ((j * j) as f64 * n.sqrt()).fract());
        let x = j as f64 / POINTS as f64;
        (x, signal(x) + 0.2 * (noise - 0.5) + if j % 8 == 3 { 0.5 + 2.0 * spike } else { 0.0 })
    };
    (0..POINTS).map(point).collect()
}

struct Fit(Term<Arrow<Arrow<Nat, Dual>, Dual>>);

impl Fit {
    /// The sum of `penalty` over the residuals, plus a little for bending the curve.
    fn new(penalty: Term<Arrow<Dual, Dual>>) -> Self {
        let (xs, ys): (Vec<f64>, Vec<f64>) = points().into_iter().unzip();
        let places = xs.iter().map(|x| x * (WEIGHTS - 1) as f64);
        let (knots, shares): (Vec<usize>, Vec<f64>) =
            places.map(|place| (place as usize, place.fract())).unzip();
        Self(dual_pcf! {
            |w: nat -> dual| {
                let model = |j| {
                    let knot = #(knots: nat -> nat)(j);
                    w(knot) + #shares[j] * (w(knot + 1) - w(knot))
                };
                let bend = |i| w(i) - 2 * w(i + 1) + w(i + 2);
                sum(0, #(POINTS: nat), |j| #(penalty: dual -> dual)(model(j) - #ys[j]))
                    + 8 * sum(0, #(WEIGHTS - 2: nat), |i| bend(i)^2)
            }
        })
    }

    fn minimise(&self) -> Result<Vec<f64>, Box<dyn Error>> {
        let start = vec![0.0; WEIGHTS];
        let executor = Executor::new(self, LBFGS::new(MoreThuenteLineSearch::new(), 10));
        let outcome = executor.configure(|state| state.param(start).max_iters(ITERATIONS)).run()?;
        Ok(outcome.state().get_best_param().ok_or("the optimiser took no step")?.clone())
    }
}

/// A number for the optimiser. At a kink it is the middle of the Clarke set.
fn number(enclosure: &Enclosure) -> Result<f64, argmin::core::Error> {
    enclosure.midpoint_f64().ok_or_else(|| argmin::core::Error::msg(format!("{enclosure:#}")))
}

impl CostFunction for &Fit {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, weights: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        number(&self.0.apply(weights).eval(GOAL)?)
    }
}

impl Gradient for &Fit {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, weights: &Vec<f64>) -> Result<Vec<f64>, argmin::core::Error> {
        self.0.grad(weights, GOAL)?.iter().map(number).collect()
    }
}

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    println!("Huber's loss for {WEIGHTS} weights and {POINTS} points");
    let fit = Fit::new(huber());
    let (robust, plain) = (fit.minimise()?, Fit::new(square()).minimise()?);
    println!("  of the zero curve:     {}", fit.0.apply([0; WEIGHTS]).eval(GOAL)?);
    println!("  of least squares:      {:.2}", fit.0.apply(&plain).eval(GOAL)?);
    println!("  of the robust fit:     {:.2}", fit.0.apply(&robust).eval(GOAL)?);
    let bounds = fit.0.grad(&robust, GOAL)?.into_iter().map(|slope| slope.to_f64_bounds());
    let steepest = bounds.fold(0.0, |most: f64, (lo, hi)| most.max(-lo).max(hi));
    println!("  no slope there is over: {:.3}", (steepest * 1e3).ceil() / 1e3);

    let curve = |weights: Vec<f64>| {
        vec![(0..).map(|i| f64::from(i) / (WEIGHTS - 1) as f64).zip(weights).collect()]
    };
    let layers = vec![
        Layer { label: "Huber's loss", lines: curve(robust) },
        Layer { label: "least squares", lines: curve(plain) },
        Layer { label: "the data", lines: points().into_iter().map(|point| vec![point]).collect() },
    ];
    let title = "200 weights, fitted through outliers";
    figure::save("robust_fit.svg", &[Panel { title, x: 0.0..1.0, y: -1.0..4.5, layers }])
}
