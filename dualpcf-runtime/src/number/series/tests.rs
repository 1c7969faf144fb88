use super::{DoubleDouble, FastInterval, Jets, Scalar, Series, Slot, Tape};
use crate::number::Elementary::{self, *};
use crate::number::testing::{FUNCTIONS, Random, cases};
use crate::number::{Builder, HARDWARE, Interval};
use rug::Float;

const LEN: usize = 12;

fn ratio(p: i64, q: i64, precision: u32) -> Interval {
    Interval::int(p, precision).div_int(q)
}

fn variable(at: Interval) -> Series {
    let one = Interval::int(1, at.precision());
    Series::line(at, one, LEN)
}

/// The operations of a tape, on whole series.
impl Series {
    fn image(&self, build: impl FnOnce(&mut Tape, Slot) -> Slot) -> Self {
        let (mut tape, mut jets) = (Tape::new(self.len), Jets::default());
        let input = tape.input();
        jets.reset(&tape, self.terms[0].precision());
        jets[input].clone_from(&self.terms);
        let output = build(&mut tape, input);
        jets.catch_up(&tape, self.len);
        Self::new(jets[output].clone(), self.len)
    }

    fn apply(&self, function: Elementary) -> Self {
        self.image(|tape, a| tape.apply(function, a))
    }

    fn powq(&self, p: i32, q: u32) -> Self {
        self.image(|tape, a| tape.powq(a, p, q))
    }

    fn powi(&self, n: i32) -> Self {
        self.powq(n, 1)
    }

    fn negated(&self) -> Self {
        self.image(Tape::neg)
    }

    fn square(&self) -> Self {
        self.powi(2)
    }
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
            agree(&x.negated().powi(-1) * &x, &one.negated());
            agree(x.apply(Ln).scale(&ratio(7, 2, precision)).apply(Exp), &x.powq(7, 2));
            let factor = Interval::pi(precision).powq(-1, 2).scale2(1);
            let bell = x.square().negated().apply(Exp).scale(&factor);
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
fn an_operand_may_leave_out_its_last_zeros() {
    for function in FUNCTIONS {
        let first = if function == Acosh { 4 } else { 1 };
        let terms = [first, 0, 0, 1, 0, 0, 0].map(|n| ratio(n, 3, 100));
        let [short, long] = [4, 7].map(|len| Series::new(terms[..len].to_vec(), 7).apply(function));
        assert_agree(&short, &long, 100);
    }
}

/// An interval around a random number: a point, a thin one or a wide one, now and then 0 or tiny.
fn operand(random: &mut Random) -> Interval {
    let exponent = if random.below(8) == 0 { -530 + random.signed(60) } else { random.signed(30) };
    let bits = [3, 53, 106][random.below(3) as usize];
    let middle = Float::with_val(400, random.fraction(bits) << exponent);
    let middle = Interval::from_floats(middle.clone(), middle);
    match random.below(8) {
        0 => Interval::zero(400),
        1..4 => middle,
        _ => {
            &middle
                + &Interval::pow2((exponent + 2 - random.below(110) as i32).into(), 400).symmetric()
        }
    }
}

/// Each operation holds its exact results at the ends of the operands.
fn encloses_its_corners<N: Scalar>() {
    let mut random = Random(7);
    for _ in 0..cases(600) {
        let operands: [Interval; 6] = std::array::from_fn(|_| operand(&mut random));
        let kinds = operands.each_ref().map(|x| N::of(x, 400));
        let ends = operands.map(|x| x.rounded(4000));
        let ends = ends.map(|x| if random.below(2) == 0 { x.lower() } else { x.upper() });
        let whole = i64::from(random.signed(40));
        fn results<N: Scalar>([a, b, c, d, e, f]: &[N; 6], whole: i64, precision: u32) -> [N; 10] {
            [
                a.plus(b),
                a.minus(b),
                a.times(b),
                a.over(b),
                a.squared(),
                a.times_int(whole),
                a.over_int(whole.abs() + 1),
                a.power(-3, 2, precision),
                a.power(-2, 1, precision),
                N::dot([(a, b), (c, d), (e, f)].into_iter()),
            ]
        }
        let (found, exact) = (results(&kinds, whole, 128), results(&ends, whole, 4000));
        for (operation, (found, exact)) in found.iter().zip(exact).enumerate() {
            let found = found.interval(4000);
            assert!(found.contains(&exact), "operation {operation} of {ends:?}: {found:?}");
        }
    }
}

#[test]
fn fast_intervals_enclose_their_corners() {
    encloses_its_corners::<FastInterval>();
}

#[test]
fn double_doubles_enclose_their_corners() {
    encloses_its_corners::<DoubleDouble>();
}

#[test]
fn double_doubles_keep_a_hundred_bits() {
    let [a, b] = [(1, 3), (22, 7)].map(|(p, q)| DoubleDouble::of(&ratio(p, q, 200), 200));
    for result in [a.plus(&b), a.times(&b), a.over(&b), b.over_int(3), b.power(1, 2, 200)] {
        assert!(result.log2_width() - result.log2_magnitude() < -DoubleDouble::BITS, "{result:?}");
    }
}

#[test]
fn the_jacobian_of_a_tape_is_that_of_its_formula() {
    // f = sin(x)·y³/x + √y − exp(−x), at (2, 4).
    let mut tape = Tape::new(2);
    let (x, y) = (tape.input(), tape.input());
    let (sine, cube, root, opposite) =
        (tape.apply(Sin, x), tape.powi(y, 3), tape.apply(Sqrt, y), tape.neg(x));
    let (product, decay) = (tape.mul(sine, cube), tape.apply(Exp, opposite));
    let quotient = tape.div(product, x);
    let sum = tape.add(quotient, root);
    let f = tape.sub(sum, decay);
    let columns = tape.jacobian(&[f, y], &[x, y]);
    assert_eq!(columns[0][1], None);
    let mut jets = Jets::default();
    jets.reset(&tape, HARDWARE);
    jets[x].push(ratio(2, 1, HARDWARE));
    jets[y].push(ratio(4, 1, HARDWARE));
    jets.extend(&tape, 0..tape.len(), 0);
    let (sin, cos) = 2f64.sin_cos();
    for (column, expected) in
        columns.iter().zip([32.0 * cos - 16.0 * sin + (-2f64).exp(), 24.0 * sin + 0.25])
    {
        assert!((jets[column[0].unwrap()][0].approx() - expected).abs() < 1e-12);
    }
}
