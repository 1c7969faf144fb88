//! What every kind of ball can do, and the functions that are composed of that.

use super::{Elementary, Interval};

/// The greatest whole part of an exponent that is taken by repeated products.
const MOST_PRODUCTS: u32 = 8;

/// A narrow set of reals about a midpoint, or a *lost* ball, which says nothing.
///
/// An operation encloses its result for every member of its operands, or gives a lost ball. It
/// does so if a member may be outside the domain or an operand is lost, and may do so for any
/// other reason: the caller then takes a slower way.
pub(super) trait Ball: Clone {
    /// A ball that contains `value`. Kinds of a fixed size ignore the precision.
    fn enclosing(value: &Interval, precision: u32) -> Self;
    /// The members, at the ball's precision; the whole line if it is lost.
    fn interval(&self) -> Interval;
    fn is_lost(&self) -> bool;
    /// A lost ball of this precision.
    fn lost(&self) -> Self;
    /// An integer of this precision.
    fn int(&self, value: i32) -> Self;

    fn neg(&self) -> Self;
    /// The product with 2^exponent, for a small exponent.
    fn scale2(&self, exponent: i32) -> Self;
    /// Becomes the sum or the difference, in its own storage.
    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool);
    fn set_product(&mut self, a: &Self, b: &Self);
    fn set_quotient(&mut self, a: &Self, b: &Self);
    /// The sum of the products, whose rounding error does not grow with their number.
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self
    where
        Self: 'a;

    fn sqrt(&self) -> Self;
    fn exp(&self) -> Self;
    fn ln(&self) -> Self;
    fn sin_cos(&self) -> (Self, Self);
    fn atan(&self) -> Self;
    fn erf(&self) -> Self;

    /// Runs a loop over balls, with the best instructions for this kind. Everything that it calls
    /// has to be inlined to get them.
    #[inline(always)]
    fn run_loop(work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.set_sum(self, other, false);
        sum
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        let mut product = self.clone();
        product.set_product(self, other);
        product
    }

    #[inline(always)]
    fn div(&self, other: &Self) -> Self {
        let mut quotient = self.clone();
        quotient.set_quotient(self, other);
        quotient
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        self.int(1).div(self)
    }

    /// The power p/q of a positive ball.
    #[inline(always)]
    fn powq(&self, p: i32, q: u32) -> Self {
        let exponent = self.int(p).div(&i32::try_from(q).map_or(self.lost(), |q| self.int(q)));
        self.ln().mul(&exponent).exp()
    }

    #[inline(always)]
    fn recip_sqrt(&self) -> Self {
        self.sqrt().recip()
    }

    #[inline(always)]
    fn recip_cube_root(&self) -> Self {
        self.powq(-1, 3)
    }

    /// The sine, or the cosine.
    #[inline(always)]
    fn wave(&self, is_sine: bool) -> Self {
        let (sin, cos) = self.sin_cos();
        if is_sine { sin } else { cos }
    }

    /// The hyperbolic sine, if the ball is so near 0 that a difference of exponentials cancels.
    fn small_sinh(&self) -> Option<Self> {
        None
    }

    fn sinh(&self) -> Self {
        self.small_sinh().unwrap_or_else(|| {
            let exp = self.exp();
            exp.sub(&exp.recip()).scale2(-1)
        })
    }

    fn cosh(&self) -> Self {
        let exp = self.exp();
        exp.add(&exp.recip()).scale2(-1)
    }

    /// tanh x = 1 - 2/(exp 2x + 1).
    fn tanh(&self) -> Self {
        if let Some(sinh) = self.small_sinh() {
            return sinh.div(&self.cosh());
        }
        let one = self.int(1);
        one.sub(&self.scale2(1).exp().add(&one).recip().scale2(1))
    }
}

/// Runs `$body` for each `$pattern` of `$items`, in a loop that suits the kind of ball `$B`.
macro_rules! for_each {
    ($B:ident, $pattern:pat in $items:expr => $body:expr) => {
        $B::run_loop(
            #[inline(always)]
            || {
                for $pattern in $items {
                    $body;
                }
            },
        )
    };
}
pub(super) use for_each;

/// Sets each of `results` to `$value`, of the ball `$x` in the same place of `operands`.
macro_rules! map {
    ($results:ident, $operands:ident, |$x:ident| $value:expr) => {
        for_each!(B, (result, $x) in $results.iter_mut().zip($operands) => *result = $value)
    };
}

/// Sets each result to `function` of its operand. It is lost if the function has no formula here.
pub(super) fn apply<B: Ball>(function: Elementary, results: &mut [B], a: &[B]) {
    match function {
        Elementary::Exp => map!(results, a, |x| x.exp()),
        Elementary::Ln => map!(results, a, |x| x.ln()),
        Elementary::Sqrt => map!(results, a, |x| x.sqrt()),
        Elementary::Sin | Elementary::Cos => {
            map!(results, a, |x| x.wave(function == Elementary::Sin));
        }
        Elementary::Tan => map!(results, a, |x| {
            let (sin, cos) = x.sin_cos();
            sin.div(&cos)
        }),
        Elementary::Atan => map!(results, a, |x| x.atan()),
        // asin x = atan(x/√((1 - x)(1 + x))).
        Elementary::Asin => {
            map!(results, a, |x| x.div(&x.int(1).sub(x).mul(&x.int(1).add(x)).sqrt()).atan());
        }
        // acos x = 2 atan √((1 - x)/(1 + x)).
        Elementary::Acos => {
            map!(results, a, |x| x.int(1).sub(x).div(&x.int(1).add(x)).sqrt().atan().scale2(1));
        }
        Elementary::Sinh => map!(results, a, |x| x.sinh()),
        Elementary::Cosh => map!(results, a, |x| x.cosh()),
        Elementary::Tanh => map!(results, a, |x| x.tanh()),
        Elementary::Erf => map!(results, a, |x| x.erf()),
        Elementary::XLnX => map!(results, a, |x| x.mul(&x.ln())),
        _ => map!(results, a, |x| x.lost()),
    }
}

/// Sets each result to the power p/q of its operand, which has to be positive.
///
/// Halves and thirds are a root times a whole power. Each factor takes a pass of its own, since a
/// loop inside a loop gets no vector instructions.
pub(super) fn powq<B: Ball>(p: i32, q: u32, results: &mut [B], a: &[B]) {
    let is_short = p.unsigned_abs() / q <= MOST_PRODUCTS;
    let whole = match (q, is_short.then(|| i64::from(p).rem_euclid(q.into()))) {
        (2, Some(1)) if p > 0 => {
            apply(Elementary::Sqrt, results, a);
            (p - 1) / 2
        }
        (2, Some(1)) => {
            map!(results, a, |x| x.recip_sqrt());
            (p + 1) / 2
        }
        (3, Some(rest @ 1..)) => {
            map!(results, a, |x| x.recip_cube_root());
            if rest == 1 {
                for_each!(B, root in results.iter_mut() => *root = root.mul(root));
            }
            p.div_euclid(3) + 1
        }
        _ => return map!(results, a, |x| x.powq(p, q)),
    };
    for _ in 0..whole {
        for_each!(B, (power, x) in results.iter_mut().zip(a) => *power = power.mul(x));
    }
    for _ in whole..0 {
        for_each!(B, (power, x) in results.iter_mut().zip(a) => *power = power.div(x));
    }
}
