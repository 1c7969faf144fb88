//! Columns of `f64` balls, operated on with vector instructions.

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
mod ball;
mod batch;
pub(super) mod dispatch;
mod erf;
pub(super) mod kernels;
#[cfg(test)]
pub(super) mod testing;
#[cfg(test)]
mod tests;
pub(super) mod vector;

use super::{Batch, Elementary, HARDWARE, Interval};
use ball::{SimdBall, Sum};
pub(crate) use batch::SimdBatch;
use dispatch::with_vectors;
use vector::{Vector, WIDTH};

/// Sets each row of `$out` to `$body`, of the balls in that row of one operand or two. With one,
/// the value is whether no ball was lost.
macro_rules! rowwise {
    ($out:expr, |$a:ident| $body:expr) => {
        with_vectors!(|V| $out.map(
            $a,
            #[inline(always)]
            |$a: SimdBall<V>| $body
        ))
    };
    ($out:expr, |$a:ident, $b:ident| $body:expr) => {
        with_vectors!(|V| $out.zip(
            $a,
            $b,
            #[inline(always)]
            |$a: SimdBall<V>, $b| $body
        ))
    };
}

impl Batch for SimdBatch {
    fn granted(_: u32) -> u32 {
        HARDWARE
    }

    fn set(&mut self, values: &[Interval], _: u32) {
        self.resize(values.len());
        for (row, value) in values.iter().enumerate() {
            self.put(row, value);
        }
    }

    fn append(&mut self, a: &Self) {
        let start = self.rows();
        self.resize(start + a.rows());
        with_vectors!(|V| self.copy::<V>(start, a));
    }

    #[inline]
    fn len(&self) -> usize {
        self.rows()
    }

    #[inline]
    fn get(&self, row: usize) -> Interval {
        self.interval(row)
    }

    fn neg(&mut self, a: &Self) {
        rowwise!(self, |a| a.neg());
    }

    fn add(&mut self, a: &Self, b: &Self) {
        rowwise!(self, |a, b| a.add(b));
    }

    fn sub(&mut self, a: &Self, b: &Self) {
        rowwise!(self, |a, b| a.sub(b));
    }

    fn mul(&mut self, a: &Self, b: &Self) {
        rowwise!(self, |a, b| a.mul(b));
    }

    fn div(&mut self, a: &Self, b: &Self) {
        rowwise!(self, |a, b| a.div(b));
    }

    fn square(&mut self, a: &Self) {
        rowwise!(self, |a| a.square());
    }

    fn powq(&mut self, a: &Self, p: i32, q: u32) {
        let complete = match q {
            2 if p % 2 != 0 => rowwise!(self, |a| a.pow_halves(p)),
            3 if p % 3 != 0 => rowwise!(self, |a| a.pow_thirds(p)),
            _ => rowwise!(self, |a| a.pow(f64::from(p) / f64::from(q))),
        };
        if !complete {
            self.recover(a, |x| x.is_positive().then(|| x.powq(p, q)));
        }
    }

    fn apply(&mut self, function: Elementary, a: &Self) {
        let complete = match function {
            Elementary::Exp => rowwise!(self, |a| a.exp()),
            Elementary::Ln => rowwise!(self, |a| a.ln()),
            Elementary::Sqrt => rowwise!(self, |a| a.sqrt()),
            Elementary::Sin => rowwise!(self, |a| a.sin_cos().0),
            Elementary::Cos => rowwise!(self, |a| a.sin_cos().1),
            Elementary::Tan => rowwise!(self, |a| a.tan()),
            Elementary::Asin => rowwise!(self, |a| a.asin()),
            Elementary::Acos => rowwise!(self, |a| a.acos()),
            Elementary::Atan => rowwise!(self, |a| a.atan()),
            Elementary::Sinh => rowwise!(self, |a| a.sinh_cosh().0),
            Elementary::Cosh => rowwise!(self, |a| a.sinh_cosh().1),
            Elementary::Tanh => rowwise!(self, |a| a.tanh()),
            Elementary::Erf => rowwise!(self, |a| a.erf()),
            Elementary::XLnX => rowwise!(self, |a| a.mul(a.ln())),
            // With no kernel, every row is left to the intervals.
            _ => rowwise!(self, |a| a.lost_unless(Vector::splat(0.0))),
        };
        if !complete {
            self.recover(a, |x| function.position(x).is_analytic().then(|| x.apply(function)));
        }
    }

    fn sin_cos(&mut self, cos: &mut Self, a: &Self) {
        if !with_vectors!(|V| self.waves::<V>(cos, a)) {
            self.recover(a, |x| Some(x.apply(Elementary::Sin)));
            cos.recover(a, |x| Some(x.apply(Elementary::Cos)));
        }
    }

    fn slice(&mut self, a: &Self, rows: std::ops::Range<usize>) {
        self.resize(rows.len());
        with_vectors!(|V| for row in (0..rows.len()).step_by(vector::WIDTH) {
            self.store(row, a.load::<V>(rows.start + row));
        });
    }

    fn tile(&mut self, a: &Self, times: usize) {
        self.resize(a.rows() * times);
        with_vectors!(|V| for copy in 0..times {
            self.copy::<V>(copy * a.rows(), a);
        });
    }

    fn repeat(&mut self, a: &Self, times: usize) {
        self.resize(a.rows() * times);
        with_vectors!(|V| for row in 0..a.rows() {
            let ball = a.broadcast::<V>(row);
            self.write(row * times, times, |_| ball);
        });
    }

    fn reduce(&mut self, a: &Self, weights: &Self) {
        let rows = a.rows() / weights.rows();
        self.resize(rows);
        with_vectors!(|V| for vector in 0..rows.div_ceil(WIDTH) {
            let row = vector * WIDTH;
            let mut sum = Sum::of(weights.broadcast::<V>(0).mul(a.load(row)));
            for block in 1..weights.rows() {
                sum = sum.add(weights.broadcast(block).mul(a.load(block * rows + row)));
            }
            self.store(row, sum.total());
        });
    }

    fn dot(&self, start: usize, weights: &Self) -> Interval {
        assert!(start + weights.rows() <= self.rows());
        let (mid, rad) = with_vectors!(|V| self.weighted_sum::<V>(start, weights));
        batch::interval(mid, rad)
    }
}

impl SimdBatch {
    /// Tries each lost row again on intervals, which take any argument and any width.
    #[cold]
    fn recover(&mut self, a: &Self, function: impl Fn(&Interval) -> Option<Interval>) {
        for row in 0..a.rows() {
            if self.is_lost(row)
                && !a.is_lost(row)
                && let Some(value) = function(&a.interval(row))
            {
                self.put(row, &value);
            }
        }
    }

    /// Sets `self` and `cos` to the sine and cosine, and tells whether no ball was lost.
    #[inline(always)]
    fn waves<V: Vector>(&mut self, cos: &mut Self, a: &Self) -> bool {
        cos.resize(a.rows());
        let mut row = 0;
        // The two are lost together.
        self.map(
            a,
            #[inline(always)]
            |a: SimdBall<V>| {
                let waves = a.sin_cos();
                cos.store(row, waves.1);
                row += WIDTH;
                waves.0
            },
        )
    }

    #[inline(always)]
    fn weighted_sum<V: Vector>(&self, start: usize, weights: &Self) -> (f64, f64) {
        let mut sum = Sum::of(SimdBall::<V>::splat(0.0, 0.0));
        for vector in 0..weights.rows().div_ceil(WIDTH) {
            let row = vector * WIDTH;
            let (term, used) =
                (weights.load::<V>(row).mul(self.load(start + row)), weights.used(row));
            sum = sum.add(SimdBall { mid: term.mid & used, rad: term.rad & used });
        }
        let mut total = sum.total();
        for order in [[2, 3, 0, 1], [1, 0, 3, 2]] {
            total = total.add(total.permuted(order));
        }
        (total.mid.lanes()[0], total.rad.lanes()[0])
    }
}
