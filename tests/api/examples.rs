//! The examples print the right figures. They are closed forms, or were computed by mpmath.

#![allow(clippy::duplicate_mod, reason = "each example has the module `figure`")]

use std::cell::RefCell;
use std::fmt::Debug;

thread_local!(static PRINTED: RefCell<Vec<String>> = RefCell::default());

/// Stands in for the standard macro in the examples below.
macro_rules! println {
    () => {};
    ($($text:tt)+) => {{
        let line = format!($($text)+);
        crate::examples::PRINTED.with_borrow_mut(|lines| lines.push(line))
    }};
}

#[path = "../../examples/clarke_bands.rs"]
mod clarke_bands;
#[path = "../../examples/demo.rs"]
mod demo;
#[path = "../../examples/functional_derivative.rs"]
mod functional_derivative;
#[path = "../../examples/optimal_control.rs"]
mod optimal_control;
#[path = "../../examples/soap_film.rs"]
mod soap_film;

const DEMO: &[&str] = &[
    "-1",
    "[-1, 1]",
    "1",
    "0.7495453435387986577307427",
    "0.7495453435387986577307427",
    "0.1564106882282541408537565",
    "0.1564106882282541408537565",
    "0.3990209885941838468926665",
    "0.3990209885941838468926665",
    "0.0000000000000000000000000",
    "-0.0852588361814196989117896",
    "2.6021055279",
    "0.5831398468",
    "-0.6137056388801093811655357",
    "0.6931471805599453094172321",
    "-0.4804530139182014246671025",
    "[0, 1]",
    "0.2553419212210362665044822",
    "0.5463024898437905132551794",
    "1.5574077246549022305069748",
    "0.92079382715597145",
    "-1.12830185750167573",
];

/// Checks what each indented line shows, in order, and returns those lines. A decimal stands for all
/// that start with it.
#[track_caller]
fn assert_prints<E: Debug>(example: fn() -> Result<(), E>, figures: &[&str]) -> Vec<String> {
    example().unwrap();
    let lines: Vec<_> = PRINTED.take().into_iter().filter(|line| line.starts_with(' ')).collect();
    assert_eq!(lines.len(), figures.len(), "{lines:#?}");
    for (line, figure) in lines.iter().zip(figures) {
        let shown = line.rsplit([':', '=']).next().unwrap().trim();
        let agrees =
            if figure.contains('.') { shown.starts_with(figure) } else { shown == *figure };
        assert!(agrees, "expected {figure} in: {line}");
    }
    lines
}

#[track_caller]
fn assert_drawn(name: &str, shape: &str) {
    let path = format!("{}/{name}.svg", env!("CARGO_TARGET_TMPDIR"));
    let picture = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(picture.contains(shape) && picture.trim_end().ends_with("</svg>"));
}

#[test]
fn the_demo_prints_the_true_values() {
    assert_prints(demo::main, DEMO);
}

#[test]
fn each_kink_has_the_slopes_between_its_sides() {
    // ±π/2 at ±1, 1 ± π at 0, and ∓0.64 + [0, 1] at ±1/2, rounded outwards.
    let figures = [
        "[-1.570796326795, 1.570796326795]",
        "[0.639999999999, 1.640000000001]",
        "[-2.14159265359, 4.14159265359]",
        "2.777586199",
        "[-0.640000000001, 0.360000000001]",
        "[-1.570796326795, 1.570796326795]",
    ];
    assert_prints(clarke_bands::main, &figures);
    assert_drawn("clarke_bands", "<polygon");
}

#[test]
fn newtons_method_finds_the_catenary() {
    // The same steps, with both variations worked out by hand; then 1 + sinh(2) / 2.
    let areas = [
        "3.0861612696304875",
        "2.84082875069",
        "2.81622675442",
        "2.81355149817",
        "2.81343077981",
        "2.81343020394",
        "2.8134302039235094",
        "2.81343020392350938",
    ];
    let lines = assert_prints(soap_film::main, &areas);
    assert!(lines[6].ends_with("8.38e-10 ± 1e-12"), "{}", lines[6]);
    assert_drawn("soap_film", "<polyline");
}

#[test]
fn descent_brakes_the_pendulum() {
    // The same steps, by Runge–Kutta on the equation and its adjoint.
    let costs = "0.47629 0.29736 0.29523 0.29092 0.29045";
    assert_prints(optimal_control::main, &Vec::from_iter(costs.split(' ')));
    assert_drawn("optimal_control", "<polyline");
}

#[test]
fn the_functional_derivative_jumps_where_its_range_ends() {
    // sign(cos 7x − x) + 16 (cos 7x − cos 7) / 49.
    let figures = ["0.963132931859598528", "-1.551953940125420726", "[-1, 0]", "0"];
    assert_prints(functional_derivative::main, &figures);
    assert_drawn("functional_derivative", "<polygon");
}
