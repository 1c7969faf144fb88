//! Columns of balls beyond hardware precision.

mod row;
mod strict;

use super::limb_ball::{LimbBall, Tables};
use super::mpfr_ball::MpfrBall;
use super::{Batch, Elementary, HARDWARE, Interval};
use row::Row;

/// Balls of up to 512 bits have fixed sizes and their own arithmetic; longer ones use MPFR's.
#[derive(Clone, Debug)]
pub(crate) enum PreciseBatch {
    Limbs2(Vec<LimbBall<2>>),
    Limbs3(Vec<LimbBall<3>>),
    Limbs4(Vec<LimbBall<4>>),
    Limbs6(Vec<LimbBall<6>>),
    Limbs8(Vec<LimbBall<8>>),
    Long(Vec<MpfrBall>),
}

/// A kind of row that `PreciseBatch` can hold.
trait Stored: Row {
    /// The rows of a column of this kind.
    fn rows(column: &PreciseBatch) -> &[Self];
    /// The rows of a column, which starts afresh if it is of another kind.
    fn rows_mut(column: &mut PreciseBatch) -> &mut Vec<Self>;
}

macro_rules! stored {
    ($($variant:ident: $row:ty),*) => {$(
        impl Stored for $row {
            fn rows(column: &PreciseBatch) -> &[Self] {
                match column {
                    PreciseBatch::$variant(rows) => rows,
                    _ => unreachable!("operands have one precision"),
                }
            }

            fn rows_mut(column: &mut PreciseBatch) -> &mut Vec<Self> {
                match column {
                    PreciseBatch::$variant(rows) => rows,
                    _ => {
                        *column = PreciseBatch::$variant(Vec::new());
                        Self::rows_mut(column)
                    }
                }
            }
        }
    )*};
}

stored!(Limbs2: LimbBall<2>, Limbs3: LimbBall<3>, Limbs4: LimbBall<4>, Limbs6: LimbBall<6>, Limbs8: LimbBall<8>);
stored!(Long: MpfrBall);

/// Evaluates `$body` on the rows, of whichever kind.
macro_rules! with_rows {
    ($column:expr, |$rows:ident| $body:expr) => {
        match $column {
            PreciseBatch::Limbs2($rows) => $body,
            PreciseBatch::Limbs3($rows) => $body,
            PreciseBatch::Limbs4($rows) => $body,
            PreciseBatch::Limbs6($rows) => $body,
            PreciseBatch::Limbs8($rows) => $body,
            PreciseBatch::Long($rows) => $body,
        }
    };
}

impl Default for PreciseBatch {
    fn default() -> Self {
        Self::Limbs2(Vec::new())
    }
}

impl PreciseBatch {
    fn emptied<R: Stored>(&mut self) -> &mut Vec<R> {
        let rows = R::rows_mut(self);
        rows.clear();
        rows
    }

    fn load<R: Stored>(&mut self, values: &[Interval], precision: u32) {
        self.emptied().extend(values.iter().map(|value| R::from_interval(value, precision)));
    }

    /// Gives the rows to overwrite with `len` results.
    fn resized<R: Stored>(&mut self, len: usize, filler: Option<&R>) -> &mut [R] {
        let rows = R::rows_mut(self);
        match filler {
            Some(filler) => rows.resize_with(len, || filler.clone()),
            None => rows.clear(),
        }
        rows
    }

    #[inline(never)]
    fn map<R: Stored>(&mut self, a: &[R], operation: impl Fn(&R, R::Context) -> R) {
        let context = R::context();
        for (row, a) in self.resized(a.len(), a.first()).iter_mut().zip(a) {
            *row = operation(a, context);
        }
    }

    #[inline(never)]
    fn zip<R: Stored>(&mut self, a: &[R], b: &Self, operation: impl Fn(&mut R, &R, &R)) {
        let b = R::rows(b);
        let len = if a.len() == 1 { b.len() } else { a.len() };
        // A lone row is read again and again.
        let [a_mask, b_mask] = [a, b].map(|rows| if rows.len() == 1 { 0 } else { usize::MAX });
        for (i, row) in self.resized(len, a.first()).iter_mut().enumerate() {
            operation(row, &a[i & a_mask], &b[i & b_mask]);
        }
    }

    fn sum<R: Stored>(&mut self, a: &[R], b: &Self, subtract: bool) {
        self.zip(a, b, |row, a, b| row.set_sum(a, b, subtract));
    }

    /// Multiplies by the reciprocals, so that a lone divisor is inverted once.
    fn quotient<const N: usize>(&mut self, a: &[LimbBall<N>], b: &Self)
    where
        LimbBall<N>: Stored,
    {
        let tables = Tables::shared();
        self.map(Stored::rows(b), |b: &LimbBall<N>, _| b.reciprocal(tables));
        let rows = LimbBall::rows_mut(self);
        if rows.len() == 1 {
            rows.resize(a.len(), rows[0]);
        }
        rows.iter_mut().zip(a.iter().cycle()).for_each(|(row, a)| *row = a.mul_inline(row));
    }

    fn waves<R: Stored>(&mut self, cos: &mut Self, a: &[R]) {
        let (context, sines, cosines) = (R::context(), self.emptied(), cos.emptied());
        for (sin, cos) in a.iter().map(|a| a.sin_cos(context)) {
            sines.push(sin);
            cosines.push(cos);
        }
    }

    /// Σⱼ `weights[j]` · `a[j·stride]`.
    #[inline(never)]
    fn weighted<R: Stored>(a: &[R], stride: usize, weights: &Self) -> R {
        R::dot(R::rows(weights).iter().enumerate().map(|(j, weight)| (weight, &a[j * stride])))
    }
}

impl Batch for PreciseBatch {
    fn granted(precision: u32) -> u32 {
        match precision.max(HARDWARE).div_ceil(64) {
            1 => 128,
            5 => 384,
            7 => 512,
            limbs => 64 * limbs,
        }
    }

    fn set(&mut self, values: &[Interval], precision: u32) {
        match Self::granted(precision) {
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
        with_rows!(self, |rows| rows[row].to_interval())
    }

    fn neg(&mut self, a: &Self) {
        with_rows!(a, |a| self.map(a, |a, _| Row::neg(a)));
    }

    fn add(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.sum(a, b, false));
    }

    fn sub(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.sum(a, b, true));
    }

    fn mul(&mut self, a: &Self, b: &Self) {
        with_rows!(a, |a| self.zip(a, b, Row::set_product));
    }

    fn div(&mut self, a: &Self, b: &Self) {
        match a {
            Self::Limbs2(a) => self.quotient(a, b),
            Self::Limbs3(a) => self.quotient(a, b),
            Self::Limbs4(a) => self.quotient(a, b),
            Self::Limbs6(a) => self.quotient(a, b),
            Self::Limbs8(a) => self.quotient(a, b),
            // For long rows a division is quicker than a reciprocal and a product.
            Self::Long(a) => self.zip(a, b, MpfrBall::set_quotient),
        }
    }

    fn square(&mut self, a: &Self) {
        self.mul(a, a);
    }

    fn powq(&mut self, a: &Self, p: i32, q: u32) {
        with_rows!(a, |a| self.map(a, |a, context| Row::powq(a, p, q, context)));
    }

    fn apply(&mut self, function: Elementary, a: &Self) {
        with_rows!(a, |a| self.map(a, |a, context| Row::apply(a, function, context)));
    }

    fn sin_cos(&mut self, cos: &mut Self, a: &Self) {
        with_rows!(a, |a| self.waves(cos, a));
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
        with_rows!(self, |rows| Self::weighted(&rows[start..], 1, weights).to_interval())
    }
}

#[cfg(test)]
mod tests;
