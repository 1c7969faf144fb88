use super::PreciseBatch;
use crate::number::Elementary::*;
use crate::number::testing::{FUNCTIONS, Random, cases, holds, long_ends, reference};
use crate::number::{Batch, Interval};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

const PRECISIONS: [u32; 7] = [100, 192, 200, 350, 500, 700, 2100];

fn column(values: &[Interval], precision: u32) -> PreciseBatch {
    computed(|column| column.set(values, precision))
}

fn computed(operation: impl FnOnce(&mut PreciseBatch)) -> PreciseBatch {
    let mut result = PreciseBatch::default();
    operation(&mut result);
    result
}

#[test]
fn columns_keep_their_shape() {
    for precision in PRECISIONS {
        let ints = |values: &[i64]| {
            column(&values.iter().map(|&n| Interval::int(n, 64)).collect::<Vec<_>>(), precision)
        };
        let check = |result: PreciseBatch, expected: &[i64]| {
            assert_eq!(result.len(), expected.len());
            for (row, &value) in expected.iter().enumerate() {
                let ball = result.get(row);
                assert!(ball.contains(&Interval::int(value, 64)), "{ball:?} for {value}");
                assert!(ball.log2_width() < 16.0 - f64::from(PreciseBatch::granted(precision)));
            }
        };
        let (a, b, six) = (ints(&[1, -2, 3]), ints(&[4, 0, -6]), ints(&[6]));
        check(computed(|c| c.add(&a, &b)), &[5, -2, -3]);
        check(computed(|c| c.sub(&six, &b)), &[2, 6, 12]);
        check(computed(|c| c.mul(&a, &six)), &[6, -12, 18]);
        check(computed(|c| c.div(&six, &a)), &[6, -3, 2]);
        check(computed(|c| c.div(&b, &a)), &[4, 0, -2]);
        check(computed(|c| c.div(&b, &ints(&[-2]))), &[-2, 0, 3]);
        check(computed(|c| c.neg(&b)), &[-4, 0, 6]);
        check(computed(|c| c.square(&a)), &[1, 4, 9]);
        check(computed(|c| c.powq(&ints(&[8, 0, 27]), 2, 3)), &[4, 0, 9]);
        check(computed(|c| c.tile(&a, 2)), &[1, -2, 3, 1, -2, 3]);
        check(computed(|c| c.repeat(&a, 2)), &[1, 1, -2, -2, 3, 3]);
        let mut both = a.clone();
        both.append(&b);
        check(computed(|c| c.reduce(&both, &ints(&[2, -1]))), &[-2, -4, 12]);
        check(column(&[both.dot(2, &a)], precision), &[-5]);
    }
}

#[test]
fn functions_enclose_or_give_up_outside_their_domain() {
    let mut random = Random(1);
    for precision in PRECISIONS {
        let values: Vec<_> = (0..cases(60)).map(|_| random.interval(precision)).collect();
        let (a, mut cos) = (column(&values, precision), PreciseBatch::default());
        let sin = computed(|sin| sin.sin_cos(&mut cos, &a));
        // MPFR's erfc takes long at many bits, and has no kernel here.
        let functions = FUNCTIONS.into_iter().filter(|&f| f != Erfc || precision <= 200);
        let results = functions.map(|f| (f, computed(|c| c.apply(f, &a))));
        for (function, result) in results.chain([(Sin, sin), (Cos, cos)]) {
            for (row, x) in values.iter().enumerate() {
                let ball = result.get(row);
                for value in long_ends(x).map(|end| reference(function, end)) {
                    assert!(holds(&ball, &value) || !ball.is_bounded(), "{function:?} {x:?}");
                }
            }
        }
    }
}

#[test]
fn arithmetic_encloses_every_corner() {
    type Exact = fn(Float, &Float) -> Float;
    type Operation = fn(&mut PreciseBatch, &PreciseBatch, &PreciseBatch);
    let operations: [(Operation, Exact); 6] = [
        (PreciseBatch::add, |x, y| x + y),
        (PreciseBatch::sub, |x, y| x - y),
        (PreciseBatch::mul, |x, y| x * y),
        (PreciseBatch::div, |x, y| x / y),
        (|c, a, _| c.powq(a, 3, 2), |x, _| x.sqrt().pow(3)),
        (|c, a, _| c.powq(a, -1, 2), |x, _| x.recip_sqrt()),
    ];
    let mut random = Random(2);
    for precision in PRECISIONS {
        let extreme =
            [-(1 << 30), -(1 << 29), 1 << 29].map(|exponent| Interval::pow2(exponent, precision));
        let [left, right] = [(); 2].map(|()| {
            let values = (0..cases(300)).map(|_| random.interval(precision));
            Vec::from_iter(values.chain(extreme.clone()))
        });
        let (a, b) = (column(&left, precision), column(&right, precision));
        for (index, (operation, exact)) in operations.into_iter().enumerate() {
            let result = computed(|c| operation(c, &a, &b));
            for (row, (x, y)) in left.iter().zip(&right).enumerate() {
                let ball = result.get(row);
                let corners = long_ends(x).map(|x| long_ends(y).map(|y| exact(x.clone(), &y)));
                let encloses = corners.as_flattened().iter().all(|value| holds(&ball, value));
                assert!(encloses || !ball.is_bounded(), "operation {index} on {x:?} and {y:?}");
            }
        }
    }
}

#[test]
fn functions_of_points_lose_few_bits() {
    let mut random = Random(3);
    for precision in PRECISIONS {
        let points = (0..cases(10)).map(|_| random.fraction(precision).abs() / 2u32 + 0.25);
        let points = Vec::from_iter(points.map(|x: Float| Interval::from_floats(x.clone(), x)));
        for function in FUNCTIONS.into_iter().filter(|&function| function != Acosh) {
            let result = computed(|c| c.apply(function, &column(&points, precision)));
            for (row, x) in points.iter().enumerate() {
                let lost =
                    result.get(row).log2_width() + f64::from(PreciseBatch::granted(precision));
                assert!(lost < 12.0, "{function:?} {x:?} loses {lost} bits");
            }
        }
    }
}

/// Arguments at the edges of the tables' digits and of the periods, where an index could slip.
#[test]
fn tabulated_functions_hold_their_values_at_awkward_points() {
    for precision in [576, 1024, 4096] {
        let (pi, ln2) =
            (Float::with_val(precision, Constant::Pi), Float::with_val(precision, Constant::Log2));
        let one = Float::with_val(precision, 1);
        let anchors = [
            one.clone(),
            one.clone() >> 8,
            one.clone() >> 32,
            one << 23,
            ln2,
            pi.clone() >> 1,
            pi * 1000,
        ];
        let offsets = [precision, 64, 48, 33].map(|bits| Float::with_val(64, 1) >> bits);
        let near = |x: &Float| {
            offsets.each_ref().map(|d| [x.clone() + d, x.clone() - d, -(x.clone() - d)])
        };
        let points = anchors.iter().flat_map(near).flatten().chain(anchors.clone());
        let points = Vec::from_iter(points.map(|x| Interval::from_floats(x.clone(), x)));
        for function in [Exp, Ln, Sin, Cos, Atan] {
            let result = computed(|c| c.apply(function, &column(&points, precision)));
            for (row, x) in points.iter().enumerate() {
                let value = reference(function, Float::with_val(precision + 64, x.to_floats().0));
                let ball = result.get(row);
                let lost = ball.log2_width() - ball.log2_magnitude() + f64::from(precision);
                assert!(value.is_nan() || holds(&ball, &value), "{function:?} {x:?}");
                assert!(!value.is_normal() || lost < 8.0, "{function:?} {x:?} loses {lost} bits");
            }
        }
    }
}

#[test]
fn a_failure_survives_every_operation() {
    for precision in PRECISIONS {
        let zero = column(&[Interval::zero(precision)], precision);
        let failed = computed(|c| c.div(&zero, &zero));
        let mut results = FUNCTIONS.map(|f| computed(|c| c.apply(f, &failed))).to_vec();
        results.push(computed(|c| c.mul(&zero, &failed)));
        results.push(computed(|c| c.div(&zero, &failed)));
        results.push(computed(|c| c.add(&failed, &zero)));
        results.push(computed(|c| c.powq(&failed, 1, 3)));
        results.push(computed(|c| c.reduce(&failed, &zero)));
        assert!(results.iter().all(|result| !result.get(0).is_bounded()));
    }
}
