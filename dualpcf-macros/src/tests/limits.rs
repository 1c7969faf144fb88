use super::{assert_refused, assert_type, tokens};
use crate::limits::{NESTING, TYPE_PARTS};

/// Runs with the stack that rustc and rust-analyzer give a macro.
fn with_compiler_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(8 << 20).spawn(test);
    thread.expect("a thread starts").join().expect("the test passes");
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_beyond() {
    with_compiler_stack(|| {
        for (open, close) in [
            ("(", ")"),
            ("{", "}"),
            ("sin(", ")"),
            ("- ", ""),
            ("1.0 ^ ", ""),
            ("{ let x = ", "; x }"),
            ("if true { ", " } else { 1 }"),
            ("if true then ", " else 1"),
            ("1 + 2 * max 1 (", ")"),
        ] {
            let nest = |depth| format!("{}1.0{}", open.repeat(depth), close.repeat(depth));
            assert_type(&nest(NESTING), "real");
            crate::compile(tokens(&format!("dualpcf {{ {} }}", nest(NESTING))));
            assert_refused(&nest(NESTING + 1), "limit of 256");
            assert_refused(&nest(4 * NESTING), "limit of 256");
        }
        assert_refused(&format!("{}1", "|x| ".repeat(10_000)), "limit of 256");
        assert_refused(&format!("|x: {}real| 1", "real -> ".repeat(10_000)), "limit of 256");
        assert_refused(&format!("|p| p{}", " .0 (1)".repeat(10_000)), "limit of 256");
    });
}

#[test]
fn flat_programs_may_be_long() {
    let count = 5_000;
    assert_type(&format!("{}1", "0.1 * 2 - ".repeat(count)), "real");
    assert_type(&format!("let x = 1; {} x", "let x = x + 1;".repeat(count)), "nat");
    assert_type(&format!("{} {{ 1 }}", "if false { 0 } else ".repeat(count)), "nat");
    assert_type(&format!("let f = sin; {} f(1)", "let f = |x| f(f(x));".repeat(count)), "real");
}

#[test]
fn exponents_are_limited() {
    assert_type("1e100000 + 0.001e-100000", "real");
    for literal in ["1e100001", "1e-100001", "1.e100001", "1e99999999999999999999"] {
        assert_refused(literal, "limit of ±100000");
    }
}

#[test]
fn types_that_double_are_limited() {
    with_compiler_stack(|| {
        let limit = format!("limit of {TYPE_PARTS} parts");
        assert_refused(&format!("let x = 1; {} x", "let x = (x, x);".repeat(100)), &limit);
        assert_refused(&format!("let f = 1; {} f", "let f = |x| f;".repeat(600)), &limit);
        assert_refused(&format!("|f| f({})", "1, ".repeat(10_000)), &limit);
    });
}
