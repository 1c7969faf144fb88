//! Integrals, and derivatives of integral functionals.

use crate::job::{Job, Sample};
use crate::table::{Row, Table, row, time, times};
use dualpcf::{Real, Term, dual_pcf};

const DECIMALS: [u32; 3] = [12, 30, 100];

/// A name in `arb.c`, a description, and the program.
type Entry = (&'static str, &'static str, fn() -> Term<Real>);

const CATALOGUE: [Entry; 12] = [
    ("hinge", "∂/∂c ∫ max(0, x − c)²", || {
        dual_pcf! { L(|c: dual| int(|x| max(0, x - c)^2), 0.3, 1) }
    }),
    ("misfit", "δ ∫ abs(f − t)", || {
        dual_pcf! { L(|f: real -> dual| int(|t| abs(f(t) - t)), |t| exp(-t), |t| cos(t)) }
    }),
    ("length", "δ ∫ √(1 + f²)", || {
        dual_pcf! { L(|f: real -> dual| int(|t| sqrt(1 + f(t)^2)), |t| atan(t), |t| t^2) }
    }),
    ("entropy", "δ ∫ f ln f", || {
        dual_pcf! { L(|f: real -> dual| int(|t| f(t) * ln(f(t))), |t| 2 + sin(t), |t| exp(t)) }
    }),
    ("fourier", "δ ∫ f sin 14πt", || {
        dual_pcf! { L(|f: real -> dual| int(|t| f(t) * sin(14 * pi * t)), |t| t, |t| exp(t)) }
    }),
    ("kernel", "δ ∫∫ sin f", || {
        dual_pcf! {
            let total = |f: real -> real -> dual| int(|x| int(|y| sin(f(x, y))));
            L(total, |x, y| x * y, |x, y| x + y)
        }
    }),
    ("quartic", "∫ 1/(1 + x⁴)", || dual_pcf! { int(|x| 1 / (1 + x^4)) }),
    ("root", "∫ √x cos x", || dual_pcf! { int(|x| sqrt(x) * cos(x)) }),
    ("chirp", "∫₀²⁰ sin x²", || dual_pcf! { int_on(0, 20, |x| sin(x^2)) }),
    ("peak", "∫ cos x/(10⁻⁶ + (x − 0.3)²)", || {
        dual_pcf! { int(|x| cos(x) / (0.000001 + (x - 0.3)^2)) }
    }),
    ("kinks", "∫ abs(sin 10x) eˣ", || dual_pcf! { int(|x| abs(sin(10 * x)) * exp(x)) }),
    ("bell", "∫₀¹⁰ exp(−x²) ln(1 + x)", || {
        dual_pcf! { int_on(0, 10, |x| exp(-x^2) * ln(1 + x)) }
    }),
];

/// Arb is given a cut-off for each goal, and bounds no tail.
const HALF_LINE: [Entry; 4] = [
    ("gaussian", "∫ exp(−x²) cos x", || dual_pcf! { int_on(0, infinity, |x| exp(-x^2) * cos(x)) }),
    ("laplace", "∫ exp(−x)/(1 + x)", || dual_pcf! { int_on(0, infinity, |x| exp(-x) / (1 + x)) }),
    ("fermi", "∫ x/(exp x + 1)", || dual_pcf! { int_on(0, infinity, |x| x / (exp(x) + 1)) }),
    ("algebraic", "∫ 1/(1 + x⁴)", || dual_pcf! { int_on(0, infinity, |x| 1 / (1 + x^4)) }),
];

fn thomas_fermi() -> Term<Real> {
    dual_pcf! {
        let energy = |n: real -> real -> real -> dual| {
            int(|x| int(|y| int(|z| n(x, y, z)^(5/3))))
        };
        L(energy, |x, y, z| 1 + x * y * z, |x, y, z| x + y + z)
    }
}

/// Our job and then Arb's, for each goal.
fn race((name, label, term): Entry, goals: &[u32]) -> Row {
    let pair = |&decimals| [Job::eval(term, decimals), Job::Arb { name, decimals }];
    row(label, goals.iter().flat_map(pair))
}

fn time_and_gain(samples: &[Sample]) -> Vec<String> {
    samples.chunks(2).flat_map(|pair| [time(pair[0].best), times(gain(pair))]).collect()
}

pub fn against_arb() -> Table {
    let summary = |rows: &[Vec<Sample>]| {
        let mean = |index: usize| {
            let logarithms = rows.iter().map(|samples| gain(&samples[2 * index..]).ln());
            [String::new(), times((logarithms.sum::<f64>() / rows.len() as f64).exp())]
        };
        ["geometric mean".into()].into_iter().chain((0..DECIMALS.len()).flat_map(mean)).collect()
    };
    Table {
        name: "integrals against arb",
        header: &["", "12 decimals", "vs Arb", "30 decimals", "vs Arb", "100 decimals", "vs Arb"],
        rows: CATALOGUE.map(|entry| race(entry, &DECIMALS)).into(),
        cells: time_and_gain,
        summary: Some(summary),
    }
}

pub fn half_line() -> Table {
    let rows = HALF_LINE.map(|entry| race(entry, &DECIMALS)).into();
    Table { name: "half-line against arb", rows, ..against_arb() }
}

/// How many times as fast the first job is as the second.
fn gain(pair: &[Sample]) -> f64 {
    pair[1].best / pair[0].best
}

pub fn long() -> Table {
    let chosen = ["length", "entropy", "fourier", "quartic"];
    Table {
        name: "many digits against arb",
        header: &["", "300 decimals", "vs Arb", "1000 decimals", "vs Arb"],
        rows: CATALOGUE
            .into_iter()
            .filter(|entry| chosen.contains(&entry.0))
            .map(|entry| race(entry, &[300, 1000]))
            .collect(),
        cells: time_and_gain,
        summary: None,
    }
}

pub fn first_call() -> Table {
    let jobs = |(_, label, term): Entry| row(label, DECIMALS.map(|n| Job::eval(term, n)));
    Table {
        name: "first call",
        header: &["", "12 decimals", "30 decimals", "100 decimals"],
        rows: CATALOGUE.map(jobs).into(),
        cells: |samples| samples.iter().map(|sample| time(sample.first - sample.best)).collect(),
        summary: None,
    }
}

pub fn hard() -> Table {
    fn at(label: &str, decimals: u32, term: fn() -> Term<Real>) -> Row {
        row(format!("{label}, {decimals} decimals"), [Job::eval(term, decimals)])
    }
    let rows = vec![
        at("δ ∫∫∫ n^(5/3)", 12, thomas_fermi),
        at("δ ∫∫∫ n^(5/3)", 30, thomas_fermi),
        at("∫∫ abs(x − y²) eˣʸ", 30, || dual_pcf! { int(|x| int(|y| abs(x - y^2) * exp(x * y))) }),
        at("∫ ln x cos x", 30, || dual_pcf! { int(|x| ln(x) * cos(x)) }),
        at("∫₀¹⁰⁰⁰ sin(x²)", 12, || dual_pcf! { int_on(0, 1000, |x| sin(x^2)) }),
        at("∫ 1/(1 + x⁴)", 1000, || dual_pcf! { int(|x| 1 / (1 + x^4)) }),
        at("∫ exp(sin x)", 1000, || dual_pcf! { int(|x| exp(sin(x))) }),
    ];
    Table {
        name: "hard integrals",
        header: &["", "first call", "repeated", "peak memory"],
        rows,
        cells: |samples| {
            let Sample { first, best, peak } = samples[0];
            vec![time(first), time(best), format!("{peak:.0} MB")]
        },
        summary: None,
    }
}

#[cfg(feature = "rayon")]
pub fn threads() -> Table {
    let on = |decimals, threads| Job::Ours {
        work: Box::new(move || thomas_fermi().eval(crate::job::goal(decimals))),
        threads,
    };
    let pair = |n| row(format!("δ ∫∫∫ n^(5/3), {n} decimals"), [on(n, 2), on(n, 1)]);
    Table {
        name: "threads",
        header: &["", "one thread", "two threads", "gain"],
        rows: [30, 40].map(pair).into(),
        cells: |pair| vec![time(pair[1].best), time(pair[0].best), times(gain(pair))],
        summary: None,
    }
}
