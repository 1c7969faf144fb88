//! Columns of balls, of the kind that suits their precision.

use super::ball::{self, Ball, for_each};
use super::hardware_ball::HardwareBall;
use super::limb_ball::LimbBall;
use super::mpfr_ball::MpfrBall;
use super::{Batch, Elementary, HARDWARE, Interval};

/// A column of balls. A row that an operation on balls loses is tried again on intervals.
#[derive(Clone, Debug)]
pub(crate) enum Balls {
    Hardware(Vec<HardwareBall>),
    Limbs2(Vec<LimbBall<2>>),
    Limbs3(Vec<LimbBall<3>>),
    Limbs4(Vec<LimbBall<4>>),
    Limbs6(Vec<LimbBall<6>>),
    Limbs8(Vec<LimbBall<8>>),
    Mpfr(Vec<MpfrBall>),
}

/// A kind of ball that a column can hold.
trait Stored: Ball {
    /// The rows of a column of this kind.
    fn rows(column: &Balls) -> &[Self];
    /// The rows of a column, which starts afresh if it is of another kind.
    fn rows_mut(column: &mut Balls) -> &mut Vec<Self>;
}

macro_rules! stored {
    ($($variant:ident: $row:ty),*) => {$(
        impl Stored for $row {
            fn rows(column: &Balls) -> &[Self] {
                match column {
                    Balls::$variant(rows) => rows,
                    _ => unreachable!("operands have one precision"),
                }
            }

            fn rows_mut(column: &mut Balls) -> &mut Vec<Self> {
                match column {
                    Balls::$variant(rows) => rows,
                    _ => {
                        *column = Balls::$variant(Vec::new());
                        Self::rows_mut(column)
                    }
                }
            }
        }
    )*};
}

stored!(Hardware: HardwareBall, Limbs2: LimbBall<2>, Limbs3: LimbBall<3>, Limbs4: LimbBall<4>);
stored!(Limbs6: LimbBall<6>, Limbs8: LimbBall<8>, Mpfr: MpfrBall);

/// Evaluates `$body` on the rows, of whichever kind.
macro_rules! with_rows {
    ($column:expr, |$rows:ident| $body:expr) => {
        match $column {
            Balls::Hardware($rows) => $body,
            Balls::Limbs2($rows) => $body,
            Balls::Limbs3($rows) => $body,
            Balls::Limbs4($rows) => $body,
            Balls::Limbs6($rows) => $body,
            Balls::Limbs8($rows) => $body,
            Balls::Mpfr($rows) => $body,
        }
    };
}

fn any_lost<B: Ball>(rows: &[B]) -> bool {
    let mut lost = 0_u64;
    for_each!(B, row in rows => lost |= u64::from(row.is_lost()));
    lost != 0
}

impl Default for Balls {
    fn default() -> Self {
        Self::Hardware(Vec::new())
    }
}

impl Balls {
    fn emptied<B: Stored>(&mut self) -> &mut Vec<B> {
        let rows = B::rows_mut(self);
        rows.clear();
        rows
    }

    fn load<B: Stored>(&mut self, values: &[Interval], precision: u32) {
        self.emptied().extend(values.iter().map(|value| B::enclosing(value, precision)));
    }

    /// Rows to overwrite, as many as `model` has.
    fn like<B: Stored>(&mut self, model: &[B]) -> &mut [B] {
        let rows = B::rows_mut(self);
        rows.resize_with(model.len(), || model[0].clone());
        rows
    }

    #[inline(never)]
    fn zip<B: Stored>(&mut self, a: &[B], b: &Self, operation: impl Fn(&mut B, &B, &B)) {
        match (a, B::rows(b)) {
            ([a], b) => {
                for_each!(B, (row, b) in self.like(b).iter_mut().zip(b) => operation(row, a, b))
            }
            (a, [b]) => {
                for_each!(B, (row, a) in self.like(a).iter_mut().zip(a) => operation(row, a, b))
            }
            (a, b) => {
                assert_eq!(a.len(), b.len());
                let rows = self.like(a).iter_mut();
                for_each!(B, ((row, a), b) in rows.zip(a).zip(b) => operation(row, a, b));
            }
        }
    }

    fn waves<B: Stored>(&mut self, cos: &mut Self, a: &[B]) {
        let rows = self.like(a).iter_mut().zip(cos.like(a));
        for_each!(B, ((sin, cos), a) in rows.zip(a) => (*sin, *cos) = a.sin_cos());
    }

    /// Σⱼ `weights[j]` · `a[j·stride]`.
    #[inline(never)]
    fn weighted<B: Stored>(a: &[B], stride: usize, weights: &Self) -> B {
        B::dot(B::rows(weights).iter().enumerate().map(|(j, weight)| (weight, &a[j * stride])))
    }

    /// Replaces each lost row by `value` of the operands, if they are not lost. That is `None`
    /// where they may leave the domain.
    fn recover<const N: usize>(
        &mut self,
        operands: [&Self; N],
        value: &dyn Fn([Interval; N]) -> Option<Interval>,
    ) {
        let retried = |row: usize| {
            let operands = operands.map(|column| column.get(row % column.len()));
            operands.iter().all(Interval::is_bounded).then(|| value(operands))?
        };
        with_rows!(self, |rows| if any_lost(rows) {
            for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.is_lost()) {
                if let Some(value) = retried(index) {
                    *row = Ball::enclosing(&value, value.precision());
                }
            }
        });
    }

    fn recover_function(&mut self, function: Elementary, a: &Self) {
        self.recover([a], &|[x]| function.position(&x).is_inside().then(|| x.apply(function)));
    }
}

impl Batch for Balls {
    fn granted(precision: u32) -> u32 {
        match precision.div_ceil(64) {
            _ if precision <= HARDWARE => HARDWARE,
            1 => 128,
            5 => 384,
            7 => 512,
            limbs => 64 * limbs,
        }
    }

    fn set(&mut self, values: &[Interval], precision: u32) {
        match Self::granted(precision) {
            bits @ HARDWARE => self.load::<HardwareBall>(values, bits),
            bits @ 128 => self.load::<LimbBall<2>>(values, bits),
            bits @ 192 => self.load::<LimbBall<3>>(values, bits),
            bits @ 256 => self.load::<LimbBall<4>>(values, bits),
            bits @ 384 => self.load::<LimbBall<6>>(values, bits),
            bits @ 512 => self.load::<LimbBall<8>>(values, bits),
            bits => self.load::<MpfrBall>(values, bits),
        }
    }

    fn append(&mut self, a: &Self) {
        with_rows!(self, |rows| rows.extend_from_slice(Stored::rows(a)));
    }

    fn len(&self) -> usize {
        with_rows!(self, |rows| rows.len())
    }

    fn get(&self, row: usize) -> Interval {
        with_rows!(self, |rows| rows[row].interval())
    }

    fn neg(&mut self, a: &Self) {
        with_rows!(a, |a| self.emptied().extend(a.iter().map(Ball::neg)));
    }

    fn add(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.zip(a, b, |row, a, b| row.set_sum(a, b, false)));
    }

    fn sub(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.zip(a, b, |row, a, b| row.set_sum(a, b, true)));
    }

    fn mul(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.zip(a, b, Ball::set_product));
    }

    fn div(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.zip(a, b, Ball::set_quotient));
        self.recover([a, b], &|[x, y]| (!y.contains_zero()).then(|| x / y));
    }

    fn square(&mut self, a: &Self) {
        self.mul(a, a);
    }

    fn powq(&mut self, a: &Self, p: i32, q: u32) {
        with_rows!(a, |a| ball::powq(p, q, self.like(a), a));
        self.recover([a], &|[x]| x.is_nonnegative().then(|| x.powq(p, q)));
    }

    fn apply(&mut self, function: Elementary, a: &Self) {
        with_rows!(a, |a| ball::apply(function, self.like(a), a));
        self.recover_function(function, a);
    }

    fn sin_cos(&mut self, cos: &mut Self, a: &Self) {
        with_rows!(a, |a| self.waves(cos, a));
        self.recover_function(Elementary::Sin, a);
        cos.recover_function(Elementary::Cos, a);
    }

    fn slice(&mut self, a: &Self, rows: std::ops::Range<usize>) {
        with_rows!(a, |a| self.emptied().extend_from_slice(&a[rows]));
    }

    fn tile(&mut self, a: &Self, times: usize) {
        with_rows!(a, |a| {
            let rows = self.emptied();
            (0..times).for_each(|_| rows.extend_from_slice(a));
        });
    }

    fn repeat(&mut self, a: &Self, times: usize) {
        with_rows!(a, |a| {
            let rows = self.emptied();
            a.iter().for_each(|row| rows.extend(std::iter::repeat_n(row, times).cloned()));
        });
    }

    fn reduce(&mut self, a: &Self, weights: &Self) {
        let len = a.len().checked_div(weights.len()).unwrap_or(0);
        with_rows!(a, |a| {
            self.emptied().extend((0..len).map(|i| Self::weighted(&a[i..], len, weights)));
        });
    }

    fn dot(&self, start: usize, weights: &Self) -> Interval {
        with_rows!(self, |rows| Self::weighted(&rows[start..], 1, weights).interval())
    }
}

#[cfg(test)]
mod tests;
