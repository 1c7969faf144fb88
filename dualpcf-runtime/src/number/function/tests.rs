use super::formula::Intervals;
use super::*;
use crate::number::Elementary::*;
use crate::number::testing::{FUNCTIONS, Random, cases, holds, reference};
use crate::number::{Boxes, HARDWARE, Region};

const GAMMA_FAMILY: [Elementary; 6] =
    [Gamma, LnGamma, Polygamma(0), Polygamma(1), Polygamma(2), Polygamma(5)];

fn all() -> impl Iterator<Item = Elementary> {
    FUNCTIONS.into_iter().chain(GAMMA_FAMILY)
}

fn point(x: f64, precision: u32) -> Interval {
    Interval::hardware(x, x).rounded(precision)
}

/// An interval of moderate size, from a point to a few units wide.
fn moderate(random: &mut Random) -> (f64, f64) {
    let lo = f64::from(random.signed(1 << 10)) / f64::from(8 << random.below(8));
    (lo, lo + f64::from(random.below(4)) / f64::from(1 << random.below(12)))
}

#[test]
fn positions_follow_the_domains() {
    use Position::*;
    let infinity = f64::INFINITY;
    for (function, lo, hi, position) in [
        (Sqrt, 1.0, infinity, Interior),
        (Sqrt, 0.0, 1.0, OnEdge),
        (Sqrt, -1.0, 0.0, OverEdge),
        (Sqrt, -infinity, -1.0, Outside),
        (Ln, 0.0, 1.0, OnPole),
        (Ln, -1.0, 1.0, OverPole),
        (Ln, -1.0, 0.0, AtPole),
        (Asin, -1.0, 1.0, OnEdge),
        (Acos, 1.0, 2.0, OverEdge),
        (Acosh, 0.0, 0.5, Outside),
        (Atanh, 1.0, 2.0, AtPole),
        (Atanh, -1.0, 1.0, OnPole),
        (Tan, 1.0, 2.0, OnPole),
        (Gamma, -2.0, -2.0, AtPole),
        (Gamma, -2.5, -1.5, OnPole),
        (Gamma, -infinity, -7.5, OnPole),
        (Gamma, -1.9, -1.1, Interior),
        (Gamma, 0.5, 3.0, Interior),
        (LnGamma, -1.9, -1.1, Outside),
    ] {
        for precision in [HARDWARE, 100] {
            let x = Interval::hardware(lo, hi).rounded(precision);
            assert_eq!(function.position(&x), position, "{function:?} {x:?}");
        }
    }
}

#[test]
fn a_whole_exponent_takes_any_base() {
    let base = Interval::hardware(-3.0, -2.0);
    let (cube, position) = base.real_power(&point(3.0, 100));
    assert!(cube.same(&Interval::hardware(-27.0, -8.0)) && position.is_inside());
    let (power, position) = base.real_power(&Interval::hardware(1.9, 3.1));
    assert!(power.contains(&Interval::hardware(-27.0, 9.0)) && position == Position::OverPole);
    assert_eq!(base.real_power(&Interval::hardware(2.1, 2.9)).1, Position::Outside);
}

#[test]
fn facts_agree_with_values() {
    let mut random = Random(1);
    for function in all() {
        let facts = function.facts();
        for &(x, y) in facts.exact {
            assert_eq!(reference(function, Float::with_val(64, x)), y, "{function:?}");
        }
        for _ in 0..cases(40) {
            let x = point(moderate(&mut random).0, 100);
            if !function.position(&x).is_analytic() {
                continue;
            }
            let (y, slope) = (x.apply(function), function.slope(&x));
            assert!(!facts.is_positive || y.is_positive(), "{function:?} {x:?}");
            let mirrored = (-&x).apply(function);
            assert!(facts.parity != Some(Parity::Even) || mirrored.meets(&y), "{function:?}");
            assert!(facts.parity != Some(Parity::Odd) || mirrored.meets(&-&y), "{function:?}");
            assert!(facts.monotonicity != Some(Monotonicity::Increasing) || slope.is_positive());
            assert!(facts.monotonicity != Some(Monotonicity::Decreasing) || slope.is_negative());
        }
    }
}

/// By the mean value theorem. From MPFR's ψ, this also checks each polygamma function by the last.
#[test]
fn slopes_hold_difference_quotients() {
    let mut random = Random(2);
    for function in all().chain([Polygamma(3), Polygamma(4), Polygamma(40)]) {
        for _ in 0..cases(12) {
            let a = point(moderate(&mut random).0 / 4.0, 256);
            let b = &a + Interval::pow2(-100, 256);
            if function.position(&a.hull(&b)).is_analytic() {
                let quotient = (b.apply(function) - a.apply(function)).scale2(100);
                let slope = function.slope(&a.hull(&b));
                assert!(slope.meets(&quotient), "{function:?} {a:?}");
                let size = slope.log2_magnitude().max(0.0);
                assert!(slope.hull(&quotient).log2_width() < size - 70.0, "{function:?} {a:?}");
            }
        }
    }
}

#[test]
fn ranges_in_the_gamma_family_hold_their_values() {
    let mut random = Random(3);
    let special = [(0.0, 1.0), (0.0, 9.0), (1.46163, 1.46164), (1.0, 2.0), (-0.9, -0.1)];
    for function in GAMMA_FAMILY.into_iter().chain([XLnX]) {
        let random = (0..cases(40)).map(|_| moderate(&mut random));
        for (lo, hi) in random.chain(special).chain([(-300.7, -300.2), (0.3678, 0.3679)]) {
            let ranges =
                [HARDWARE, 90].map(|p| Interval::hardware(lo, hi).rounded(p).apply(function));
            for x in [lo, (2.0 * lo + hi) / 3.0, lo.midpoint(hi), hi, 1.461_632_144_968_362_3] {
                let at = point(x, 160);
                if (lo..=hi).contains(&x) && function.position(&at).is_inside() {
                    let value = match function {
                        Polygamma(1..) => at.apply(function).to_floats().0,
                        _ => reference(function, Float::with_val(160, x)),
                    };
                    let inside = ranges.iter().all(|range| holds(range, &value));
                    assert!(inside, "{function:?} at {x} of [{lo}, {hi}]");
                }
            }
        }
        assert!(
            Interval::hardware(1.0, f64::INFINITY)
                .apply(function)
                .meets(&point(2.0, 53).apply(function))
        );
    }
}

#[test]
fn polygamma_has_known_values_to_the_last_bits() {
    for precision in [HARDWARE, 100, 1000] {
        let (pi, half) = (Interval::pi(precision + 64), point(0.5, precision));
        let zeta = Float::with_val(precision + 64, Float::zeta_u(8));
        let digamma = Float::with_val(precision + 64, -7.25).digamma();
        for (value, known) in [
            (half.apply(Polygamma(1)), pi.square().scale2(-1)),
            ((-&half).apply(Polygamma(1)), pi.square().scale2(-1) + point(4.0, HARDWARE)),
            (half.apply(Polygamma(3)), pi.powi(4)),
            (
                point(1.0, precision).apply(Polygamma(7)),
                Interval::from_floats(zeta.clone(), zeta).mul_int(5040),
            ),
            (
                point(-7.25, precision).apply(Polygamma(0)),
                Interval::from_floats(digamma.clone(), digamma),
            ),
        ] {
            let lost = value.log2_width() - value.log2_magnitude() + f64::from(precision);
            assert!(value.contains(&known) && lost < 7.0, "{value:?} loses {lost} bits");
        }
    }
}

#[test]
fn asymptotic_forms_hold_the_values() {
    let finite = (-2..=1)
        .flat_map(|n| [-0.5, -0.01, 0.01, 0.5].map(|d| (Approach::Point(n), f64::from(n) + d)));
    let far = [1.0, 2.5, 30.5]
        .into_iter()
        .flat_map(|x| [(Approach::PlusInfinity, x), (Approach::MinusInfinity, -x)]);
    let mut forms = 0;
    for (approach, x) in finite.chain(far) {
        let x = point(x, 200);
        for function in all().filter(|function| function.position(&x).is_inside()) {
            let operands = [x.clone(), Interval::hardware(0.0, 1.0), Interval::entire(HARDWARE)];
            let form = Intervals::evaluate(operands, |builder, [x, theta, none]| {
                function.asymptotic(builder, approach, x, theta).unwrap_or(none)
            });
            assert!(form.meets(&x.apply(function)), "{function:?} {approach:?} {x:?}");
            forms += usize::from(form.is_bounded());
        }
    }
    assert!(forms > 100, "{forms}");
}

/// The values are from mpmath.
#[test]
fn boxes_in_the_gamma_family_hold_known_values() {
    fn check<R: Region>(function: Elementary, [x, y, re, im]: [f64; 4]) {
        for reach in [0.0, 0.1] {
            let side = |at: f64| Interval::hardware(at - reach, at + reach);
            let value = R::new(|_| (side(x), side(y))).apply(function);
            let (real, imaginary) = value.parts(0).unwrap();
            assert!(real.contains(&point(re, HARDWARE)), "{function:?} {x} {y}");
            assert!(imaginary.contains(&point(im, HARDWARE)), "{function:?} {x} {y}");
            assert!(value.modulus(0).unwrap().contains(&point(re.hypot(im), HARDWARE)));
        }
        let pole = R::new(|_| (Interval::hardware(-1.1, -0.9), Interval::hardware(-0.1, 0.1)));
        assert!(pole.apply(function).modulus(0).is_none(), "{function:?}");
    }
    for (function, value) in [
        (Gamma, [3.0, 0.1, 1.98755834, 0.183982609]),
        (Gamma, [0.5, -2.0, 0.0898551767, 0.0604937603]),
        (Gamma, [-2.5, 0.3, -0.613822997, -0.211232615]),
        (LnGamma, [0.3, 0.1, 1.03745644, -0.338470474]),
        (LnGamma, [9.0, -4.0, 9.69629392, -8.70089509]),
        (Polygamma(0), [2.0, 0.1, 0.42480122, 0.0644112565]),
        (Polygamma(0), [-1.4, 1.0, 0.776198385, 2.65477162]),
        (Polygamma(1), [2.0, -0.1, 0.642473013, 0.040264169]),
        (Polygamma(1), [-0.6, 0.05, 9.70815339, -1.10754937]),
        (Polygamma(2), [0.7, 0.2, -4.04645117, 4.01307669]),
    ] {
        check::<Complex>(function, value);
        check::<Boxes>(function, value);
    }
}
