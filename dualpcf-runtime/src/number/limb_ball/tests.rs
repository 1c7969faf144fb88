use super::{Fixed, LimbBall};
use crate::number::Elementary;
use crate::number::ball::{self, Ball};
use crate::number::testing::{KERNELS, Random, cases, reference};
use rug::Float;
use rug::ops::Pow;

/// Runs a test on balls of every size in use.
macro_rules! for_every_size {
    ($($test:ident),*) => {
        mod every_size {$(
            #[test]
            fn $test() {
                super::$test::<2>();
                super::$test::<3>();
                super::$test::<4>();
                super::$test::<6>();
                super::$test::<8>();
            }
        )*}
    };
}

for_every_size!(arithmetic, functions, powers, sums, accuracy, extremes);

impl<const N: usize> LimbBall<N> {
    const LONG: u32 = 3 * Self::BITS;

    fn random(random: &mut Random) -> Self {
        let ball = Self::from_float(&random.float(Self::BITS));
        match random.below(3) {
            0 if !ball.is_zero() => {
                Self { radius: super::pow2(random.below(Self::BITS + 4) as i32), ..ball }
            }
            _ => ball,
        }
    }

    fn apply(self, function: Elementary) -> Option<Self> {
        let mut result = [self];
        ball::apply(function, &mut result, &[self]);
        result.into_iter().find(Self::is_bounded)
    }

    fn ends(self) -> [Float; 2] {
        let ends = self.to_ends(Self::LONG).expect("a bounded ball");
        [ends.lo, ends.hi]
    }

    fn holds(self, value: &Float) -> bool {
        let [lo, hi] = self.ends();
        lo <= *value && *value <= hi
    }
}

fn arithmetic<const N: usize>() {
    let mut random = Random(1);
    for _ in 0..cases(1500) {
        let (a, b) = (LimbBall::<N>::random(&mut random), LimbBall::<N>::random(&mut random));
        let quotient = a.div(&b);
        for (x, y) in a.ends().iter().flat_map(|x| b.ends().map(|y| (x.clone(), y))) {
            assert!(a.add(&b).holds(&(x.clone() + &y)), "{a:?} + {b:?}");
            assert!(a.sub(&b).holds(&(x.clone() - &y)), "{a:?} - {b:?}");
            assert!(a.mul(&b).holds(&(x.clone() * &y)), "{a:?} * {b:?}");
            assert!(quotient.is_lost() || quotient.holds(&(x / y)), "{a:?} / {b:?}");
        }
        let [x, y] = [a, b].map(|ball| ball.ends()[0].clone());
        let hull = LimbBall::<N>::from_ends(&x.clone().min(&y), &x.clone().max(&y));
        assert!(hull.holds(&x) && hull.holds(&y), "{x} and {y}");
    }
}

fn functions<const N: usize>() {
    let mut random = Random(2);
    for function in KERNELS {
        for _ in 0..cases(300) {
            let ball = LimbBall::<N>::random(&mut random);
            if let Some(result) = ball.apply(function) {
                for end in ball.ends() {
                    assert!(result.holds(&reference(function, end)), "{function:?} {ball:?}");
                }
            }
        }
    }
}

fn powers<const N: usize>() {
    let mut random = Random(3);
    for _ in 0..cases(600) {
        let ball = LimbBall::<N>::random(&mut random);
        let size = 4 << random.below(7);
        let (p, q) = (random.signed(size), 2 + random.below(size.min(34)));
        if let Some(result) = ball.try_powq(p, q) {
            for end in ball.ends() {
                assert!(result.holds(&end.root(q).pow(p)), "{ball:?} ^ {p}/{q}");
            }
        }
    }
}

fn sums<const N: usize>() {
    let mut random = Random(4);
    for _ in 0..cases(100) {
        let mut column =
            |len| (0..len).map(|_| LimbBall::<N>::random(&mut random)).collect::<Vec<_>>();
        let (a, b) = (column(7), column(7));
        for (len, side) in (0..7).zip([0, 1].into_iter().cycle()) {
            let pairs = a.iter().zip(&b).take(len);
            let terms = pairs.clone().map(|(a, b)| a.ends()[side].clone() * &b.ends()[side]);
            let sum = terms.fold(Float::new(LimbBall::<N>::LONG), |sum, term| sum + term);
            assert!(LimbBall::dot(pairs).holds(&sum), "{a:?} . {b:?}");
        }
    }
    let third = LimbBall::<N>::from_float(&(Float::with_val(999, 1) / 3));
    assert!(LimbBall::dot(std::iter::repeat_n((&third, &third), 5000)).radius < 50.0);
}

/// Ordinary and tiny arguments are all served, and lose few bits.
fn accuracy<const N: usize>() {
    let mut random = Random(5);
    for _ in 0..cases(300) {
        let x = random.fraction(LimbBall::<N>::BITS).abs() * 0.7 + 0.1;
        let (ordinary, tiny) =
            (LimbBall::<N>::from_float(&x), LimbBall::<N>::from_float(&(x >> 99)));
        for (ball, function) in KERNELS.into_iter().flat_map(|f| [(ordinary, f), (tiny, f)]) {
            let radius = ball.apply(function).map(|result| result.radius);
            assert!(radius.unwrap() < 4000.0, "{function:?} {ball:?} {radius:?}");
        }
        assert!(ordinary.try_powq(1, 2 + random.below(31)).unwrap().radius < 4000.0);
    }
}

fn extremes<const N: usize>() {
    let power = |exponent: i32| LimbBall::<N>::from_float(&(Float::with_val(64, 1) << exponent));
    let (huge, tiny, one) = (power(100_000_000), power(-100_000_000), LimbBall::from_int(1));
    assert!(!huge.mul(&huge).is_bounded() && !power(1 << 29).is_bounded());
    assert!(tiny.mul(&tiny).holds(&(Float::with_val(64, 1) >> 200_000_000)));
    assert!(power(-1 << 29).holds(&(Float::with_val(64, 1) << (-1 << 29))));
    assert!(huge.mul(&tiny).holds(&Float::with_val(64, 1)));
    assert!(huge.mul(&LimbBall::ZERO).is_zero());
    assert!(!LimbBall::ENTIRE.mul(&LimbBall::<N>::ZERO).is_bounded());
    assert!(
        !LimbBall::dot([(&LimbBall::<N>::ENTIRE, &LimbBall::ZERO), (&one, &one)].into_iter())
            .is_bounded()
    );
    for function in KERNELS {
        assert!(LimbBall::<N>::ENTIRE.apply(function).is_none(), "{function:?}");
    }
    // Noise about zero stays noise, however often it cancels.
    let noise = one.sub(&one);
    let total = (0..100).fold(noise, |total, _| total.sub(&noise).add(&noise.mul(&noise)));
    assert!(total.mantissa == Fixed::ZERO && total.exponent < 12 - LimbBall::<N>::BITS as i32);
}
