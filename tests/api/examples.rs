//! The demo prints the right figures. They are closed forms, or were computed by mpmath.

use std::cell::RefCell;

thread_local!(static PRINTED: RefCell<Vec<String>> = RefCell::default());

/// Stands in for the standard macro in the examples below.
macro_rules! println {
    () => {};
    ($($text:tt)+) => {{
        let line = format!($($text)+);
        crate::examples::PRINTED.with_borrow_mut(|lines| lines.push(line))
    }};
}

#[path = "../../examples/demo.rs"]
mod demo;

/// What each indented line shows, in order. A decimal stands for all that start with it.
const FIGURES: &[&str] = &[
    "-1",
    "[-1, 1]",
    "1",
    "0.7495453435387986577307427",
    "0.7495453435387986577307427",
    "0.0112579092935930857159866",
    "0.0112579092935930857159866",
    "0.0808308959542341351325006",
    "0.0808308959542341351325006",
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

#[test]
fn the_demo_prints_the_true_values() {
    demo::main().unwrap();
    let lines: Vec<_> = PRINTED.take().into_iter().filter(|line| line.starts_with(' ')).collect();
    assert_eq!(lines.len(), FIGURES.len());
    for (line, figure) in lines.iter().zip(FIGURES) {
        let shown = line.rsplit([':', '=']).next().unwrap().trim();
        let agrees =
            if figure.contains('.') { shown.starts_with(figure) } else { shown == *figure };
        assert!(agrees, "expected {figure} in: {line}");
    }
}
