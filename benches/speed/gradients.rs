//! What a whole gradient costs, in values.

use crate::job::{Job, Sample, goal};
use crate::table::{Row, Table, row, time, times};
use dualpcf::{Arrow, Dual, Goal, Nat, Term, dual_pcf};
use std::hint::black_box;

type Loss = Term<Arrow<Arrow<Nat, Dual>, Dual>>;

const DECIMALS: u32 = 6;
const POINTS: usize = 1000;

fn weights(count: usize) -> Vec<f64> {
    (1..=count).map(|i| (i as f64).sin() / i as f64).collect()
}

/// The jobs for the value and for the gradient.
fn jobs(loss: fn(usize) -> Loss, count: usize) -> [Job; 2] {
    let value = Job::new(move || loss(count).apply(weights(count)).eval(goal(DECIMALS)));
    let gradient = Job::new(move || {
        let mut entries = loss(count).grad(&weights(count), goal(DECIMALS))?;
        let shown = entries.iter().position(|entry| !entry.is_accurate()).unwrap_or(0);
        Ok(entries.swap_remove(shown))
    });
    [value, gradient]
}

fn data() -> (Vec<f64>, Vec<f64>) {
    (0..POINTS).map(|j| j as f64 / POINTS as f64).map(|x| (x, x.exp())).unzip()
}

fn least_squares(count: usize) -> Loss {
    let (xs, ys) = data();
    dual_pcf! {
        |w: nat -> dual| {
            let model = |x| sum(0, #(count: nat), |i| w(i) * cos(i * x));
            sum(0, #(POINTS: nat), |j| (model(#xs[j]) - #ys[j])^2)
        }
    }
}

/// The same value with no proof. A job has to give an enclosure, which adds a microsecond.
fn least_squares_in_f64(count: usize) -> Job {
    Job::new(move || {
        let ((xs, ys), weights) = (data(), black_box(weights(count)));
        let model =
            |x: f64| (0..).zip(&weights).map(|(i, w)| w * (f64::from(i) * x).cos()).sum::<f64>();
        let loss: f64 = xs.into_iter().zip(ys).map(|(x, y)| (model(x) - y).powi(2)).sum();
        dual_pcf! { #loss }.eval(Goal::decimals(0))
    })
}

fn area_between(count: usize) -> Loss {
    dual_pcf! {
        |w: nat -> dual| int(|t| abs(sum(0, #(count: nat), |i| w(i) * cos(i * t)) - sin(9 * t)))
    }
}

fn pendulum(count: usize) -> Loss {
    dual_pcf! {
        |w: nat -> dual| {
            let torque = |t| sum(0, #(count: nat), |i| w(i) * cos(i * t / 4));
            let motion = ode(|t, (angle, rate)| (rate, torque(t) - sin(angle)), 0, (1.0, 0.0));
            motion(2).0^2 + int_on(0, 2, |t| motion(t).1^2)
        }
    }
}

pub fn whole() -> Table {
    let fit = |count| {
        let all = jobs(least_squares, count).into_iter().chain([least_squares_in_f64(count)]);
        row(format!("least squares, {POINTS} points, {count} weights"), all)
    };
    let through = |what, loss, count| row(format!("{what}, {count} weights"), jobs(loss, count));
    let mut rows: Vec<Row> = [20, 200, 1000].map(fit).into();
    rows.extend([20, 200].map(|count| through("an integral with kinks", area_between, count)));
    rows.extend([20, 200].map(|count| through("a driven pendulum", pendulum, count)));
    let cells = |samples: &[Sample]| {
        let (value, gradient) = (samples[0].best, samples[1].best);
        let plain = samples.get(2).map_or(String::new(), |plain| time(plain.best));
        vec![time(value), time(gradient), times(gradient / value), plain]
    };
    let header = &["loss", "value", "`grad`", "ratio", "value in plain `f64`"];
    Table { name: "gradients", header, rows, cells, summary: None }
}
