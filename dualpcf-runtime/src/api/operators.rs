//! Arithmetic on terms.

use super::{Dual, Real, Scalar, Seal, Term, ToTerm, term};
use crate::term::{Code, Expr, Op, Site, Untyped};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The term that applies `$op` to the captures with these indices.
macro_rules! call {
    ($op:ident, $($index:literal: $operand:expr),*) => {{
        static CODE: Code = Code {
            exprs: &[$(Expr::Capture($index),)* Expr::Call(Op::$op, Site(0, 0), &[$($index),*])],
            file: "",
            has_l: false,
        };
        term(Untyped::program(&CODE, vec![$($operand),*]))
    }};
}

/// One operator, for each pair of operand types and the type of number that it gives.
macro_rules! operator {
    ($op:ident $method:ident: $([$($generics:tt)*] $left:ty, $right:ty => $result:ty;)*) => {$(
        impl<$($generics)*> $op<$right> for $left {
            type Output = Term<$result>;

            fn $method(self, right: $right) -> Term<$result> {
                let left = ToTerm::<$result>::to_untyped(&self, Seal);
                call!($op, 0: left, 1: ToTerm::<$result>::to_untyped(&right, Seal))
            }
        }
    )*};
}

// On the left there is one type of integer and one of float, so that a literal has a type.
macro_rules! operators {
    ($($op:ident $method:ident),*) => {$(
        operator! { $op $method:
            [T: Scalar, V: ToTerm<T>] Term<T>, V => T;
            [T: Scalar, V: ToTerm<T>] &Term<T>, V => T;
            [] Term<Real>, Term<Dual> => Dual;
            [] Term<Real>, &Term<Dual> => Dual;
            [] &Term<Real>, Term<Dual> => Dual;
            [] &Term<Real>, &Term<Dual> => Dual;
            [T: Scalar] i32, Term<T> => T;
            [T: Scalar] i32, &Term<T> => T;
            [T: Scalar] f64, Term<T> => T;
            [T: Scalar] f64, &Term<T> => T;
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Scalar> Neg for &Term<T> {
    type Output = Term<T>;

    fn neg(self) -> Term<T> {
        call!(Neg, 0: self.untyped.clone())
    }
}

impl<T: Scalar> Neg for Term<T> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}
