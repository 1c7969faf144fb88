//! What ten times the size costs, what more variables cost a search, and what threads gain it.

use crate::job::{Job, Sample};
use crate::solvers::pendulum;
use crate::table::{Row, Table, row, time, times};
use dualpcf::{Curve, Real, Term, dual_pcf};

fn sizes(what: &str, size: u32, job: fn(u32) -> Job) -> Row {
    row(format!("{what}: {size} to {}", 10 * size), [job(size), job(10 * size)])
}

/// ∫ f² cos, for an f that joins `count` samples.
fn samples(count: u32) -> Term<Real> {
    let xs = (0..count).map(|k| f64::from(k) / f64::from(count));
    let f = Curve::piecewise_linear(xs, (0..count).map(|k| k * 7 % 11)).expect("xs increase");
    dual_pcf! { int(|t| #(f: real -> real)(t)^2 * cos(t)) }
}

/// The integral of a sum that is spliced together from `count` terms.
fn long_sum(count: u32) -> Term<Real> {
    let f = (1..=count).fold(dual_pcf! { |x: real| x }, |f, k| {
        dual_pcf! { |x: real| #(f: real -> real)(x) + sin(x + #k) / (#k + x) }
    });
    dual_pcf! { int(#(f: real -> real)) }
}

fn recursion(depth: u32) -> Term<Real> {
    dual_pcf! {
        let rec orbit: nat -> dual -> dual = |n, x| if n == 0 { x } else { sin(orbit(n - 1, x)) };
        L(orbit(#(depth: nat)), 1, 1)
    }
}

/// The least value of Rosenbrock's function of `count` variables.
fn rosenbrock(count: u32) -> Term<Real> {
    dual_pcf! {
        let rec rest: nat -> real -> real = |n, x| if n == 1 { 0 } else {
            inf_on(-5, 10, |y| 100 * (y - x^2)^2 + (1 - x)^2 + rest(n - 1, y))
        };
        inf_on(-5, 10, rest(#(count: nat)))
    }
}

/// The same for Griewank's function, which has a local minimum every few units in each variable.
fn griewank(count: u32) -> Term<Real> {
    dual_pcf! {
        let rec least: nat -> real -> real -> real = |n, squares, waves| if n == 0 {
            1 + squares / 4000 - waves
        } else {
            inf_on(-500, 700, |x| least(n - 1, squares + x^2, waves * cos(x / sqrt(n))))
        };
        least(#(count: nat), 0, 1)
    }
}

/// Two rows for a search, from 2 to 5 variables and from 5 to 10.
fn variables(name: &str, minimum: fn(u32) -> Term<Real>) -> [Row; 2] {
    [[2, 5], [5, 10]].map(|counts @ [few, many]| {
        let jobs = counts.map(|count| Job::eval(move || minimum(count), 9));
        row(format!("variables in {name}'s minimum: {few} to {many}"), jobs)
    })
}

/// Searches that are long enough to share their boxes among threads.
#[cfg(feature = "rayon")]
pub fn threads() -> Table {
    let pair = |label: &str, term: fn() -> Term<Real>| {
        let on = |threads| Job::Ours {
            work: Box::new(move || term().eval(crate::job::goal(9))),
            threads,
        };
        row(label, [on(1), on(2)])
    };
    let ring = || {
        dual_pcf! {
            sup_on(-2, 2, |x| sup_on(-2, 2, |y| (x^2 + y^2) * exp(-x^2 - y^2)))
        }
    };
    let waves = || {
        dual_pcf! {
            let wave = |x: real| sum(1, 6, |k| k * cos((k + 1) * x + k));
            inf_on(-10, 10, |x| inf_on(-10, 10, |y| inf_on(-10, 10, |z| wave(x) * wave(y) * wave(z))))
        }
    };
    Table {
        name: "parallel search",
        header: &["", "one thread", "two threads", "gain"],
        rows: vec![
            pair("a circle of maximisers", ring),
            pair("Shubert's function of 3 variables", waves),
        ],
        cells: |pair| {
            vec![time(pair[0].best), time(pair[1].best), times(pair[0].best / pair[1].best)]
        },
        summary: None,
    }
}

pub fn tenfold() -> Table {
    let mut rows = vec![
        sizes("decimals of an integral", 100, |n| {
            Job::eval(|| dual_pcf! { int(|x| abs(cos(x) - x) * exp(x)) }, n)
        }),
        sizes("decimals of a supremum", 100, |n| {
            Job::eval(|| dual_pcf! { sup(|x| x * cos(2 * x)) }, n)
        }),
        sizes("kinks", 100, |n| {
            Job::eval(move || dual_pcf! { int_on(0, #n, |x| abs(cos(pi * x)) / (1 + x)) }, 12)
        }),
        sizes("samples of a curve", 1000, |n| Job::eval(move || samples(n), 12)),
        sizes("terms in an integrand", 1000, |n| Job::eval(move || long_sum(n), 12)),
        sizes("depth of a recursion", 10_000, |n| Job::eval(move || recursion(n), 12)),
        sizes("time span of the pendulum", 10, |n| Job::eval(move || pendulum().apply(n), 12)),
    ];
    rows.extend(variables("Rosenbrock", rosenbrock));
    rows.extend(variables("Griewank", griewank));
    let cells = |pair: &[Sample]| {
        let (small, large) = (pair[0], pair[1]);
        let memory = format!("{:.0} to {:.0} MB", small.peak, large.peak);
        vec![time(small.best), time(large.best), times(large.best / small.best), memory]
    };
    let header = &["", "before", "after", "growth", "peak memory"];
    Table { name: "growth", header, rows, cells, summary: None }
}
