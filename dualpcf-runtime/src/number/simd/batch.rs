//! The storage of a column, and the loops over it.

use super::ball::{SLACK, SimdBall};
use super::kernels::TINY;
use super::vector::{Vector, WIDTH};
use crate::number::{HARDWARE, Interval};

/// A column of `f64` balls, each as in [`SimdBall`].
#[derive(Clone, Debug, Default)]
pub(crate) struct SimdBatch {
    rows: usize,
    // A whole vector can be read or written at any row: arbitrary values follow the last.
    mids: Vec<f64>,
    rads: Vec<f64>,
}

/// Encloses a ball; the whole line if it is lost.
#[inline]
pub(super) fn interval(mid: f64, rad: f64) -> Interval {
    if rad.is_finite() {
        Interval::hardware(mid, mid) + Interval::hardware(-rad, rad)
    } else {
        Interval::entire(HARDWARE)
    }
}

/// The midpoint and radius of a ball that contains `value`.
#[inline]
pub(super) fn enclosing(value: &Interval) -> (f64, f64) {
    let (lo, hi) = value.to_f64s();
    let mut mid = 0.5 * lo + 0.5 * hi;
    let mut rad = (hi - mid).max(mid - lo);
    if !mid.is_finite() {
        (mid, rad) = (0.0, f64::INFINITY);
    } else if value.precision() > HARDWARE {
        // Finer ends may fit in a ball of less than an ulp.
        mid = value.approx().clamp(lo, hi);
        rad = (value - &Interval::hardware(mid, mid)).magnitude().to_f64s().1;
    }
    (mid, rad * SLACK + TINY)
}

impl SimdBatch {
    #[inline]
    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    /// Keeps the rows there are; any new ones are arbitrary.
    #[inline]
    pub(super) fn resize(&mut self, rows: usize) {
        self.rows = rows;
        if self.mids.len() < rows + WIDTH {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.mids.resize(self.rows + WIDTH, 1.0);
        self.rads.resize(self.rows + WIDTH, TINY);
    }

    #[inline]
    pub(super) fn is_lost(&self, row: usize) -> bool {
        !self.rads[row].is_finite()
    }

    #[inline]
    pub(super) fn interval(&self, row: usize) -> Interval {
        debug_assert!(row < self.rows);
        interval(self.mids[row], self.rads[row])
    }

    #[inline]
    pub(super) fn put(&mut self, row: usize, value: &Interval) {
        (self.mids[row], self.rads[row]) = enclosing(value);
    }

    #[inline(always)]
    pub(super) fn load<V: Vector>(&self, row: usize) -> SimdBall<V> {
        let (mut mid, mut rad) = ([0.0; WIDTH], [0.0; WIDTH]);
        mid.copy_from_slice(&self.mids[row..row + WIDTH]);
        rad.copy_from_slice(&self.rads[row..row + WIDTH]);
        SimdBall { mid: V::new(mid), rad: V::new(rad) }
    }

    #[inline(always)]
    pub(super) fn store<V: Vector>(&mut self, row: usize, ball: SimdBall<V>) {
        self.mids[row..row + WIDTH].copy_from_slice(&ball.mid.lanes());
        self.rads[row..row + WIDTH].copy_from_slice(&ball.rad.lanes());
    }

    #[inline(always)]
    pub(super) fn broadcast<V: Vector>(&self, row: usize) -> SimdBall<V> {
        SimdBall::splat(self.mids[row], self.rads[row])
    }

    /// A mask of the lanes that hold a row, in the vector at `row`.
    #[inline(always)]
    pub(super) fn used<V: Vector>(&self, row: usize) -> V {
        V::new([0.0, 1.0, 2.0, 3.0]).lt(V::splat((self.rows - row).min(WIDTH) as f64))
    }

    /// Writes the rows of `a` from `start` on, and spoils the few after them.
    #[inline(always)]
    pub(super) fn copy<V: Vector>(&mut self, start: usize, a: &Self) {
        let (mids, rads) = a.vectors(a.rows.div_ceil(WIDTH));
        self.write(
            start,
            a.rows,
            #[inline(always)]
            |i| SimdBall { mid: V::new(mids[i]), rad: V::new(rads[i]) },
        );
    }

    /// The first `count` vectors of midpoints and of radii.
    #[inline(always)]
    fn vectors(&self, count: usize) -> (&[[f64; WIDTH]], &[[f64; WIDTH]]) {
        (&self.mids.as_chunks().0[..count], &self.rads.as_chunks().0[..count])
    }

    /// Writes the vectors `ball(0)`, `ball(1)` and so on from `start`, until they cover `rows`.
    #[inline(always)]
    pub(super) fn write<V: Vector>(
        &mut self,
        start: usize,
        rows: usize,
        mut ball: impl FnMut(usize) -> SimdBall<V>,
    ) {
        let count = rows.div_ceil(WIDTH);
        let mids = &mut self.mids[start..].as_chunks_mut().0[..count];
        let rads = &mut self.rads[start..].as_chunks_mut().0[..count];
        for i in 0..count {
            let SimdBall { mid, rad } = ball(i);
            (mids[i], rads[i]) = (mid.lanes(), rad.lanes());
        }
    }

    /// Becomes `function` of `a`. Returns false if a ball was lost, if only one past the last row.
    #[inline(always)]
    pub(super) fn map<V: Vector>(
        &mut self,
        a: &Self,
        mut function: impl FnMut(SimdBall<V>) -> SimdBall<V>,
    ) -> bool {
        let (mids, rads) = a.vectors(a.rows.div_ceil(WIDTH));
        let mut finite = V::splat(-0.0);
        self.resize(a.rows);
        self.write(
            0,
            a.rows,
            #[inline(always)]
            |i| {
                let ball = function(SimdBall { mid: V::new(mids[i]), rad: V::new(rads[i]) });
                finite = finite & ball.is_finite();
                ball
            },
        );
        finite.all()
    }

    /// Becomes `function` of `a` and `b`, either of which may be one row that stands for all.
    #[inline(always)]
    pub(super) fn zip<V: Vector>(
        &mut self,
        a: &Self,
        b: &Self,
        function: impl Fn(SimdBall<V>, SimdBall<V>) -> SimdBall<V>,
    ) {
        if a.rows == 1 {
            let a = a.broadcast(0);
            self.map(
                b,
                #[inline(always)]
                |b| function(a, b),
            );
        } else if b.rows == 1 {
            let b = b.broadcast(0);
            self.map(
                a,
                #[inline(always)]
                |a| function(a, b),
            );
        } else {
            assert_eq!(a.rows, b.rows);
            let count = a.rows.div_ceil(WIDTH);
            let (a_vectors, b_vectors) = (a.vectors(count), b.vectors(count));
            self.resize(a.rows);
            self.write(
                0,
                a.rows,
                #[inline(always)]
                |i| {
                    let a = SimdBall { mid: V::new(a_vectors.0[i]), rad: V::new(a_vectors.1[i]) };
                    function(
                        a,
                        SimdBall { mid: V::new(b_vectors.0[i]), rad: V::new(b_vectors.1[i]) },
                    )
                },
            );
        }
    }
}
