use super::Series;
use super::recurrence::Expansion;
use crate::number::Elementary::{self, *};
use crate::number::testing::FUNCTIONS;
use crate::number::{HARDWARE, Interval};

const LEN: usize = 12;

fn ratio(p: i64, q: i64, precision: u32) -> Interval {
    Interval::int(p, precision).div_int(q)
}

fn variable(at: Interval) -> Series {
    let one = Interval::int(1, at.precision());
    Series::line(at, one, LEN)
}

/// Both enclose one function tightly.
#[track_caller]
fn assert_agree(a: &Series, b: &Series, precision: u32) {
    for k in 0..a.len().min(b.len()) {
        let (x, y) = (a.coefficient(k), b.coefficient(k));
        assert!(x.meets(&y), "coefficient {k}: {x:?} and {y:?}");
        assert!(x.hull(&y).log2_width() < 34.0 - f64::from(precision), "{k}: {x:?} and {y:?}");
    }
}

#[test]
fn coefficients_at_zero_are_the_known_ones() {
    let known: [(Elementary, [(i64, i64); 3]); 7] = [
        (Exp, [(1, 1), (1, 6), (1, 120)]),
        (Sin, [(1, 1), (-1, 6), (1, 120)]),
        (Sinh, [(1, 1), (1, 6), (1, 120)]),
        (Tan, [(1, 1), (1, 3), (2, 15)]),
        (Tanh, [(1, 1), (-1, 3), (2, 15)]),
        (Asin, [(1, 1), (1, 6), (3, 40)]),
        (Atan, [(1, 1), (-1, 3), (1, 5)]),
    ];
    for (function, odd_terms) in known {
        let series = variable(Interval::zero(100)).apply(function);
        for (k, (p, q)) in [1, 3, 5].into_iter().zip(odd_terms) {
            let term = series.coefficient(k);
            assert!(term.contains(&ratio(p, q, 200)) && term.log2_width() < -90.0, "{function:?}");
        }
    }
}

#[test]
fn identities_hold_for_short_and_long_operands() {
    for precision in [HARDWARE, 150] {
        let t = variable(ratio(2, 3, precision));
        let one = Series::constant(Interval::int(1, precision), LEN);
        for x in [t.clone(), t.square(), t.apply(Sin)] {
            let agree = |a: Series, b: &Series| assert_agree(&a, b, precision);
            for (f, inverse) in [(Exp, Ln), (Sin, Asin), (Cos, Acos), (Tan, Atan)] {
                agree(x.apply(f).apply(inverse), &x);
                agree(x.apply(inverse).apply(f), &x);
            }
            agree(&x.apply(Sinh) / &x.apply(Cosh), &x.apply(Tanh));
            agree(&x.apply(Sinh) + &x.apply(Cosh), &x.apply(Exp));
            agree(x.apply(Sqrt).square(), &x);
            agree(x.powq(5, 3).powi(3), &x.powi(5));
            agree(&(-&x).powi(-1) * &x, &-&one);
            agree(x.pow(&Series::constant(ratio(7, 2, precision), LEN)), &x.powq(7, 2));
            let factor = Interval::pi(precision).powq(-1, 2).scale2(1);
            let bell = (-x.square()).apply(Exp).scale(&factor);
            agree(&bell * &x.derivative(), &x.apply(Erf).derivative());
            agree(variable(x.coefficient(0)).apply(Atan).compose(&x), &x.apply(Atan));
        }
    }
}

#[test]
fn polynomials_stay_short() {
    let cube = variable(Interval::int(2, HARDWARE)).powi(3);
    assert_eq!(cube.terms().len(), 4);
    assert!(cube.horner(&Interval::int(1, HARDWARE)).same(&Interval::int(27, HARDWARE)));
    assert_eq!(Series::constant(ratio(1, 3, 80), LEN).apply(Tan).terms().len(), 1);
}

#[test]
fn a_missing_derivative_is_never_cancelled() {
    let t = variable(Interval::zero(HARDWARE));
    let root = t.apply(Sqrt);
    let edge = variable(Interval::int(1, HARDWARE));
    let outer = t.apply(Cos);
    for series in [
        root.square(),
        &root * &root,
        root.apply(Cos),
        root.apply(Cosh),
        outer.compose(&root),
        &t / &t,
        t.apply(Ln),
        t.powq(5, 3),
        edge.apply(Asin),
        variable(Interval::hardware(1.0, 2.0)).apply(Tan),
    ] {
        assert!((1..LEN).all(|k| !series.coefficient(k).is_bounded()), "{series:?}");
    }
}

#[test]
fn an_operand_may_leave_out_zeros_as_it_grows() {
    let terms = [1, 0, 0, 1, 0, 2].map(|n| ratio(n, 3, 100));
    for function in FUNCTIONS {
        let mut expansion = Expansion::new(function, &terms[0]);
        for len in [1, 1, 4, 4, 6, 6] {
            expansion.extend(&terms[..len]);
        }
        let whole = Series::new(terms.to_vec(), 7).apply(function);
        assert_agree(&Series::new(expansion.into_coefficients(), 7), &whole, 100);
    }
}
