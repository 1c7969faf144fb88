//! The rules for dual numbers. Each peels off the highest perturbation and applies the chain rule.

use super::{Arithmetic, Interval, Jet};
use crate::number::Elementary;
use rug::Rational;

impl Arithmetic<'_> {
    /// A function of `x`, from its range and from its derivative at an argument and a result.
    fn chain(
        self,
        x: &Jet,
        range: &dyn Fn(&Interval) -> Interval,
        derivative: &dyn Fn(&Jet, &Jet) -> Jet,
    ) -> Jet {
        match x {
            Jet::Plain(x) => Jet::Plain(range(x)),
            Jet::Perturbed(_) if self.budget.check().is_err() => Jet::bottom(0),
            Jet::Perturbed(parts) => {
                let (tag, x, slope) = &**parts;
                let value = self.chain(x, range, derivative);
                let slope = self.mul(&derivative(x, &value), slope);
                Jet::join(*tag, value, Some(slope))
            }
        }
    }

    fn add_slopes(self, x: Option<Jet>, y: Option<Jet>) -> Option<Jet> {
        x.into_iter().chain(y).reduce(|x, y| self.add(&x, &y))
    }

    pub(crate) fn add(self, x: &Jet, y: &Jet) -> Jet {
        let tag = x.top().max(y.top());
        if tag == 0 {
            return Jet::Plain(self.sum(x.standard(), y.standard()));
        }
        let ((x, dx), (y, dy)) = (x.split(tag), y.split(tag));
        Jet::join(tag, self.add(&x, &y), self.add_slopes(dx, dy))
    }

    pub(crate) fn neg(self, x: &Jet) -> Jet {
        match x {
            Jet::Plain(x) => Jet::Plain(self.negative(x)),
            Jet::Perturbed(parts) => {
                Jet::join(parts.0, self.neg(&parts.1), Some(self.neg(&parts.2)))
            }
        }
    }

    pub(crate) fn sub(self, x: &Jet, y: &Jet) -> Jet {
        self.add(x, &self.neg(y))
    }

    pub(crate) fn mul(self, x: &Jet, y: &Jet) -> Jet {
        let tag = x.top().max(y.top());
        if tag == 0 {
            return Jet::Plain(self.product(x.standard(), y.standard()));
        }
        let ((x, dx), (y, dy)) = (x.split(tag), y.split(tag));
        let slope = self.add_slopes(dx.map(|dx| self.mul(&dx, &y)), dy.map(|dy| self.mul(&x, &dy)));
        Jet::join(tag, self.mul(&x, &y), slope)
    }

    pub(crate) fn scale(self, x: &Jet, factor: impl Into<Rational>) -> Jet {
        self.mul(x, &Jet::point(factor))
    }

    fn square(self, x: &Jet) -> Jet {
        self.pow(x, &Jet::point(2))
    }

    fn recip(self, x: &Jet) -> Jet {
        self.chain(x, &|x| self.reciprocals(x), &|_, value| self.neg(&self.square(value)))
    }

    pub(crate) fn div(self, x: &Jet, y: &Jet) -> Jet {
        match y.standard().sign() {
            Some(_) => self.mul(x, &self.recip(y)),
            None => Jet::bottom(x.tags() | y.tags()),
        }
    }

    pub(crate) fn pow(self, x: &Jet, y: &Jet) -> Jet {
        let tag = x.top().max(y.top());
        if tag == 0 || (y.top() == 0 && y.standard().is_zero()) || self.budget.check().is_err() {
            return Jet::Plain(self.powers(x.standard(), y.standard()));
        }
        let ((x, dx), (y, dy)) = (x.split(tag), y.split(tag));
        let value = self.pow(&x, &y);
        // d(xʸ) = y xʸ⁻¹ dx + xʸ ln x dy
        let by_base =
            dx.map(|dx| self.mul(&self.mul(&y, &self.pow(&x, &self.sub(&y, &Jet::point(1)))), &dx));
        let by_exponent =
            dy.map(|dy| self.mul(&self.mul(&value, &self.elementary(Elementary::Ln, &x)), &dy));
        Jet::join(tag, value, self.add_slopes(by_base, by_exponent))
    }

    pub(crate) fn elementary(self, function: Elementary, x: &Jet) -> Jet {
        use Elementary::*;
        let one = || Jet::point(1);
        let arcsine = |x| self.recip(&self.elementary(Sqrt, &self.sub(&one(), &self.square(&x))));
        self.chain(x, &|x| self.range(function, x), &|x, value| match function {
            Exp => value.clone(),
            Ln => self.recip(x),
            Sqrt => self.recip(&self.scale(value, 2)),
            Sin => self.elementary(Cos, x),
            Cos => self.neg(&self.elementary(Sin, x)),
            Tan => self.add(&one(), &self.square(value)),
            Asin => arcsine(x.clone()),
            Acos => self.neg(&arcsine(x.clone())),
            Atan => self.recip(&self.add(&one(), &self.square(x))),
            Sinh => self.elementary(Cosh, x),
            Cosh => self.elementary(Sinh, x),
            Tanh => self.sub(&one(), &self.square(value)),
            Asinh => self.recip(&self.elementary(Sqrt, &self.add(&self.square(x), &one()))),
            Acosh => self.recip(&self.elementary(Sqrt, &self.sub(&self.square(x), &one()))),
            Atanh => self.recip(&self.sub(&one(), &self.square(x))),
            Gamma => self.mul(value, &self.elementary(Polygamma(0), x)),
            LnGamma if x.standard().sign() != Some(true) => Jet::bottom(x.tags()),
            LnGamma => self.elementary(Polygamma(0), x),
            Polygamma(n) => self.elementary(Polygamma(n + 1), x),
            XLnX => self.add(&one(), &self.elementary(Ln, x)),
            Erf | Erfc => {
                let bell = self.elementary(Exp, &self.neg(&self.square(x)));
                let height = if function == Erf { 2 } else { -2 };
                self.div(&self.scale(&bell, height), &self.elementary(Sqrt, &Jet::Plain(self.pi())))
            }
        })
    }

    /// A continuous switch between `x` and `y`, whose value is in `standard`. Its first derivatives
    /// lie between theirs, and may jump, so the higher ones are ⊥.
    pub(crate) fn tie(self, x: &Jet, y: &Jet, standard: &Interval) -> Jet {
        Jet::build(x.tags() | y.tags(), &|subset| match subset.count_ones() {
            0 => standard.clone(),
            1 => self.hull(&x.coefficient(subset), &y.coefficient(subset)),
            _ => self.admit(Interval::BOTTOM),
        })
    }

    pub(crate) fn max(self, x: &Jet, y: &Jet) -> Jet {
        if y.standard().is_below(x.standard()) {
            x.clone()
        } else if x.standard().is_below(y.standard()) {
            y.clone()
        } else {
            self.tie(x, y, &self.greater(x.standard(), y.standard()))
        }
    }

    pub(crate) fn min(self, x: &Jet, y: &Jet) -> Jet {
        self.neg(&self.max(&self.neg(x), &self.neg(y)))
    }

    pub(crate) fn pr(self, x: &Jet) -> Jet {
        let standard = x.standard().clamp(&Rational::from(-1), Rational::ONE);
        if x.standard().is(|lo, hi| *lo > 1 || *hi < -1) {
            Jet::Plain(standard)
        } else if x.standard().is(|lo, hi| *lo > -1 && *hi < 1) {
            x.clone()
        } else {
            self.tie(x, &Jet::point(0), &standard)
        }
    }
}
