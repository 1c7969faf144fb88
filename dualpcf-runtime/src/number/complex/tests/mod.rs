//! Enclosures against dense samples in MPFR.

mod point;

use super::{Boxes, Complex, Region};
use crate::number::Elementary::{self, *};
use crate::number::Interval;
use crate::number::testing::{FUNCTIONS, Random};
use Formula::*;
use point::Point;
use rug::Float;

/// The ends of the real side, then those of the imaginary side.
type Sides = [f64; 4];

#[derive(Clone, Debug)]
enum Formula {
    Z,
    Constant(f64),
    Scale(f64, Box<Self>),
    Mean(Box<Self>),
    Apply(Elementary, Box<Self>),
    Power(i32, u32, Box<Self>),
    Binary(char, Box<Self>, Box<Self>),
}

impl Formula {
    fn then(self, function: Elementary) -> Self {
        Apply(function, self.into())
    }

    fn power(self, p: i32, q: u32) -> Self {
        Power(p, q, self.into())
    }

    fn with(self, operator: char, other: Self) -> Self {
        Binary(operator, self.into(), other.into())
    }

    fn random(random: &mut Random, depth: u32) -> Self {
        if depth == 0 {
            return if random.below(4) == 0 { Constant(random.scattered(-2, 2)) } else { Z };
        }
        let inner = Self::random(random, depth - 1);
        match random.below(6) {
            0 => Scale(random.scattered(-2, 2), inner.into()),
            1 => inner.power(random.signed(5), 1 + random.below(3)),
            2 | 3 => inner.then(FUNCTIONS[random.below(FUNCTIONS.len() as u32) as usize]),
            _ => inner.with(
                ['+', '-', '*', '/', '^'][random.below(5) as usize],
                Self::random(random, depth - 1),
            ),
        }
    }

    fn at(&self, z: &Point) -> Point {
        match self {
            Z => z.clone(),
            Constant(c) => Point::new(*c, 0.0),
            Scale(c, a) => a.at(z).times(*c, 0.0),
            Mean(a) => a.at(z),
            Apply(function, a) => a.at(z).apply(*function),
            Power(p, q, a) => a.at(z).powq(*p, *q),
            Binary('+', a, b) => a.at(z).add(&b.at(z)),
            Binary('-', a, b) => a.at(z).sub(&b.at(z)),
            Binary('*', a, b) => a.at(z).mul(&b.at(z)),
            Binary('/', a, b) => a.at(z).div(&b.at(z)),
            Binary(_, a, b) => a.at(z).apply(Ln).mul(&b.at(z)).apply(Exp),
        }
    }

    fn on<R: Region>(&self, z: &R) -> R {
        match self {
            Z => z.clone(),
            Constant(c) => R::constant(&Interval::hardware(*c, *c)),
            Scale(c, a) => a.on(z).scale(&Interval::hardware(*c, *c)),
            Mean(a) => a.on(z).mean(),
            Apply(function, a) => a.on(z).apply(*function),
            Power(p, 1, a) => a.on(z).powi(*p),
            Power(p, q, a) => a.on(z).powq(*p, *q),
            Binary('+', a, b) => a.on(z).add(&b.on(z)),
            Binary('-', a, b) => a.on(z).sub(&b.on(z)),
            Binary('*', a, b) => a.on(z).mul(&b.on(z)),
            Binary('/', a, b) => a.on(z).div(&b.on(z)),
            Binary(_, a, b) => a.on(z).pow(&b.on(z)),
        }
    }

    /// The real part, imaginary part and modulus, with the box in the last lane.
    fn enclosure<R: Region>(&self, [a, b, c, d]: Sides, precision: u32) -> Option<[Interval; 3]> {
        let (side, last) = (|lo, hi| Interval::hardware(lo, hi).rounded(precision), R::BOXES - 1);
        let other = (side(-9.0, 9.0), side(0.0, 2.0));
        let value =
            self.on(&R::new(|i| if i == last { (side(a, b), side(c, d)) } else { other.clone() }));
        let (re, im) = value.parts(last)?;
        Some([re, im, value.modulus(last)?])
    }

    /// Calls `check` on the enclosure of every kind.
    fn enclosures(&self, sides: Sides, check: impl Fn(Option<[Interval; 3]>)) {
        check(self.enclosure::<Complex>(sides, 53));
        check(self.enclosure::<Complex>(sides, 80));
        check(self.enclosure::<Boxes>(sides, 53));
    }

    /// The real part, imaginary part and modulus on a grid that includes the edges.
    fn samples(&self, [a, b, c, d]: Sides, steps: u8) -> Vec<[Float; 3]> {
        let along = |lo: f64, hi: f64| {
            let fractions = (0..=steps).map(|i| f64::from(i) / f64::from(steps));
            fractions.map(move |t| (lo + t * (hi - lo)).clamp(lo, hi))
        };
        let values = along(a, b).flat_map(|x| along(c, d).map(move |y| self.at(&Point::new(x, y))));
        values.map(|w| [w.0.clone(), w.1.clone(), w.modulus()]).collect()
    }

    /// Returns whether the box was proved analytic.
    fn check(&self, sides: Sides, steps: u8) -> bool {
        let samples = std::cell::LazyCell::new(|| self.samples(sides, steps));
        self.enclosures(sides, |enclosure| {
            let Some(enclosure) = enclosure else { return };
            for sample in samples.iter().filter(|sample| sample[2].is_finite()) {
                // The samples have rounding errors of their own.
                let noise = (sample[2].clone() + 1) >> 200;
                for (got, want) in enclosure.iter().zip(sample) {
                    let (lo, hi) = got.to_floats();
                    let inside = lo <= want.clone() + &noise && want.clone() - &noise <= hi;
                    assert!(inside, "{self:?} on {sides:?}: {got:?} misses {}", want.to_f64());
                }
            }
        });
        self.enclosure::<Boxes>(sides, 53).is_some()
    }
}

fn random_box(random: &mut Random, most: i32) -> Sides {
    let [x, y] = [(); 2].map(|()| random.scattered(-4, most) * f64::from(random.below(5).min(1)));
    let least = if random.below(2) == 0 { -40 } else { -3 };
    let [width, height] = [(); 2].map(|()| random.scattered(least, most).abs());
    [x - width, x + width, y - height, y + height]
}

#[test]
fn each_function_encloses_its_samples() {
    let random = &mut Random(1);
    let powers = [(2, 1), (7, 1), (-3, 1), (0, 1), (-3, 2), (2, 3)].map(|(p, q)| Z.power(p, q));
    for formula in FUNCTIONS.map(|f| Z.then(f)).into_iter().chain(powers) {
        let sizes = [1, 2, 3, 11].repeat(20).into_iter();
        let proved = sizes.filter(|&most| formula.check(random_box(random, most), 4)).count();
        assert!(proved >= 30, "{formula:?} was proved analytic on {proved} boxes");
    }
}

#[test]
fn random_formulas_enclose_their_samples() {
    let random = &mut Random(2);
    let trials = (0..1000).filter(|_| Formula::random(random, 3).check(random_box(random, 1), 2));
    assert!(trials.count() >= 400);
}

#[test]
fn extreme_boxes_enclose_their_samples() {
    let sides =
        [(0.0, 0.0), (1e-300, 1e-200), (-0.5, 0.5), (700.0, 720.0), (-3e6, -2e6), (1e160, 1e300)];
    for ((a, b), (c, d)) in sides.into_iter().flat_map(|x| sides.map(|y| (x, y))) {
        let functions = [Exp, Ln, Sqrt, Sin, Cosh, Tanh, Atan].map(|f| Z.then(f));
        for formula in functions.into_iter().chain([Z.power(3, 1), Z.with('*', Z)]) {
            formula.check([a, b, c, d], 1);
            Constant(1.0).with('/', formula).check([a, b, c, d], 1);
        }
    }
}

#[test]
fn poles_and_cuts_fail_for_good() {
    let (negative, zero) = ([-2.0, -1.0, -0.1, 0.0], [0.0, 1.0, 0.0, 1.0]);
    for (formula, sides) in [
        (Z.then(Ln), negative),
        (Z.then(Ln), zero),
        (Z.then(Sqrt), negative),
        (Z.then(Sqrt), zero),
        (Z.power(2, 3), negative),
        (Z.with('^', Z), negative),
        (Z.power(-2, 1), zero),
        (Z.with('/', Z), zero),
        (Z.then(Tan), [-4.8, -4.7, 0.0, 0.1]),
        (Z.then(Tanh), [-0.1, 50.0, 1.5, 1.6]),
        (Z.then(Cosh).power(-6, 1), [0.0, 900.0, -2.0, 2.0]),
        (Z.then(Atan), [-0.1, 0.1, 0.0, 1.0]),
        (Z.then(Atan), [0.0, 0.1, -7.0, -6.0]),
        (Z.then(Asin), [0.0, 1.0, -0.1, 0.1]),
        (Z.then(Acos), [-7.0, -6.0, 0.0, 0.1]),
    ] {
        let mut uses = FUNCTIONS.map(|f| formula.clone().then(f)).to_vec();
        uses.extend([Scale(0.0, formula.clone().into()), formula.clone().power(0, 1)]);
        uses.extend(['+', '*', '/'].map(|operator| Constant(0.0).with(operator, formula.clone())));
        for formula in uses.into_iter().chain([formula]) {
            formula.enclosures(sides, |got| assert!(got.is_none(), "{formula:?} on {sides:?}"));
        }
    }
}

#[test]
fn bounds_on_wide_boxes_are_near_the_greatest_sample() {
    let one_plus_square = || Constant(1.0).with('+', Z.power(2, 1));
    for (formula, sides, excess) in [
        (Z.then(Cosh).power(-6, 1), [3.0, 2000.0, -50.0, 50.0], 1.1),
        (Constant(1.0).with('/', Z.then(Cosh).power(6, 1)), [-900.0, -20.0, -9.0, 9.0], 1.1),
        (Scale(-1.0, Z.power(2, 1).into()).then(Exp), [2.0, 30.0, -3.0, 3.0], 1.1),
        (Z.with('+', Z.then(Exp)).then(Sin), [3.0, 4.0, -0.3, 0.3], 1.1),
        (Z.power(2, 3), [0.01, 9.0, -5.0, 5.0], 1.1),
        (Z.then(Tanh), [2.0, 1e6, -100.0, 100.0], 1.1),
        (Z.then(Tan), [-1.4, 1.4, -3.0, 3.0], 1.1),
        (Z.then(Atan), [-40.0, 40.0, -0.8, 0.8], 1.5),
        (Z.then(Asin), [-0.9, 0.9, -2.0, 2.0], 1.5),
        (Z.then(Erf), [-20.0, 20.0, -1.0, 1.0], 4.0),
        (Z.then(Ln), [-5.0, 5.0, 0.1, 5.0], 1.2),
        (one_plus_square().power(-1, 1), [-4.0, 4.0, -0.9, 0.9], 1.1),
        (one_plus_square().then(Sqrt), [-4.0, 4.0, -0.9, 0.9], 1.1),
    ] {
        let moduli = formula.samples(sides, 12).into_iter().map(|sample| sample[2].to_f64());
        let limit = excess * moduli.fold(0.0, f64::max);
        formula.check(sides, 12);
        formula.enclosures(sides, |got| {
            let bound = got.map_or(f64::INFINITY, |got| got[2].to_f64s().1);
            assert!(bound <= limit, "{formula:?} on {sides:?}: {bound} exceeds {limit}");
        });
    }
}

#[test]
fn a_mean_holds_every_average_and_fails_where_values_are_unbounded() {
    // exp winds once around 0, so its values stay away from 0 but their average is 0.
    let (winding, circle) = (Z.then(Exp), [0.0, 0.0, 0.0, 7.0]);
    winding.enclosures(circle, |got| assert!(got.unwrap()[2].is_positive()));
    Mean(winding.into()).enclosures(circle, |got| {
        let [re, im, modulus] = got.unwrap();
        let unit = Interval::hardware(-1.0, 1.0);
        assert!(re.contains(&unit) && im.contains(&unit) && modulus.contains(&unit.abs()));
    });
    let huge = [1e300, 1e301, 0.0, 1.0];
    Z.then(Exp).enclosures(huge, |got| assert!(got.is_some()));
    Mean(Z.then(Exp).into()).enclosures(huge, |got| assert!(got.is_none()));
}

#[test]
fn precision_resolves_a_box_beside_a_branch_point() {
    let (one, step) = (Interval::int(1, 500), Interval::pow2(-400, 500));
    let x = (&one - &step.mul_int(3)).hull(&(&one - &step));
    let z = <Complex>::new(|_| (x.clone(), step.symmetric()));
    let root = Complex::constant(&one).sub(&z.square()).apply(Sqrt);
    // |1 - z²| is at most about 2√10 steps.
    assert!(root.modulus(0).unwrap().lt(&Interval::pow2(-200, 500).mul_int(3)));
}
