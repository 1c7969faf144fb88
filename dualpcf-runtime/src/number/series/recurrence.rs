//! Taylor coefficients of products, quotients and functions, one at a time.
//!
//! An operand is the slice of its coefficients, which is not empty; those past its end are zero.
//! To get coefficient k, pass operands that are right up to index k.

use crate::number::{Elementary, Interval};

/// The sum of the products, or the whole line if a factor is unbounded. Such a factor may stand
/// for a derivative that does not exist, and then a zero does not cancel it: √t √t has slope 1.
fn strict_dot<'a>(pairs: impl Iterator<Item = (&'a Interval, &'a Interval)>) -> Interval {
    let mut bounded = true;
    let sum = Interval::dot(pairs.inspect(|(a, b)| bounded &= a.is_bounded() & b.is_bounded()));
    if bounded { sum } else { Interval::entire(sum.precision()) }
}

/// Σ aⱼ bₖ₋ⱼ over the j ≥ `first` for which both are present.
pub(super) fn convolution(a: &[Interval], b: &[Interval], first: usize, k: usize) -> Interval {
    let first = first.max((k + 1).saturating_sub(b.len()));
    strict_dot((first..a.len().min(k + 1)).map(|j| (&a[j], &b[k - j])))
}

/// Coefficient k of ab.
pub(crate) fn product(a: &[Interval], b: &[Interval], k: usize) -> Interval {
    if k == 0 { &a[0] * &b[0] } else { convolution(a, b, 0, k) }
}

/// Coefficient k of a², leaving out the coefficients of `a` past its end.
pub(crate) fn square(a: &[Interval], k: usize) -> Interval {
    if k == 0 {
        return a[0].square();
    }
    let half = convolution(&a[..a.len().min(k.div_ceil(2))], a, 0, k).scale2(1);
    match a.get(k / 2) {
        Some(middle) if k.is_multiple_of(2) => half + middle.square(),
        _ => half,
    }
}

/// The next coefficient of a/b, after those in `known`.
pub(crate) fn quotient(a: &[Interval], b: &[Interval], known: &[Interval]) -> Interval {
    let k = known.len();
    if k == 0 {
        &a[0] / &b[0]
    } else if b[0].contains_zero() {
        Interval::entire(b[0].precision())
    } else {
        minus(a.get(k), convolution(b, known, 1, k)) / &b[0]
    }
}

fn minus(a: Option<&Interval>, b: Interval) -> Interval {
    match a {
        Some(a) => a - b,
        None => -b,
    }
}

/// The coefficients of y = f(a) so far, and what it takes to get the next.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    values: Vec<Interval>,
    /// The coefficients of a′ or of y′, whichever the rule convolves with.
    slopes: Vec<Interval>,
    rule: Rule,
}

/// The differential equation that y satisfies.
#[derive(Clone, Debug)]
enum Rule {
    /// f is not proved analytic on the base interval.
    Unknown,
    /// y′ = y a′.
    Exp,
    /// y′ = g a′ and g′ = ±y a′.
    Wave { partner: Vec<Interval>, hyperbolic: bool },
    /// y′ = g a′, where g = 1 ∓ y².
    Tangent { slope: Vec<Interval>, hyperbolic: bool },
    /// y′ = g a′, where g = 2/√π exp(u) and u = -a².
    Erf { exponent: Vec<Interval>, bell: Box<Expansion> },
    /// a y′ = a′.
    Ln,
    /// d y′ = a′, where d = 1 + a².
    Atan { divisor: Vec<Interval> },
    /// d y′ = a′, where d = ±√u and u = 1 - a².
    Arc { radicand: Vec<Interval>, divisor: Box<Expansion> },
    /// q a y′ = p y a′.
    Power { p: i32, q: u32 },
}

impl Expansion {
    fn start(value: Interval, rule: Rule) -> Self {
        Self { values: vec![value], slopes: Vec::new(), rule }
    }

    /// Starts `function` of a series whose first coefficient is `base`.
    pub(crate) fn new(function: Elementary, base: &Interval) -> Self {
        use Elementary::*;
        let one = || Interval::int(1, base.precision());
        let wave = |partner, hyperbolic| Rule::Wave { partner: vec![partner], hyperbolic };
        let value = match function {
            Sqrt => return Self::power(1, 2, base),
            Sin | Cos => {
                let (sin, cos) = base.sin_cos();
                let (value, partner) = if function == Sin { (sin, cos) } else { (cos, -sin) };
                return Self::start(value, wave(partner, false));
            }
            _ => base.apply(function),
        };
        let rule = match function {
            Exp => Rule::Exp,
            Sinh => wave(base.apply(Cosh), true),
            Cosh => wave(base.apply(Sinh), true),
            Tan if value.is_bounded() => {
                Rule::Tangent { slope: vec![one() + value.square()], hyperbolic: false }
            }
            Tanh => Rule::Tangent { slope: vec![base.apply(Cosh).powi(-2)], hyperbolic: true },
            Erf => {
                let exponent = -base.square();
                let root_pi = Interval::pi(base.precision()).apply(Sqrt);
                let bell = Self::start(exponent.apply(Exp).scale2(1) / root_pi, Rule::Exp);
                Rule::Erf { exponent: vec![exponent], bell: Box::new(bell) }
            }
            Ln if base.is_positive() => Rule::Ln,
            Atan => Rule::Atan { divisor: vec![one() + base.square()] },
            Asin | Acos => Self::arc_rule(one() - base.square(), function == Acos),
            _ => Rule::Unknown,
        };
        Self::start(value, rule)
    }

    fn arc_rule(radicand: Interval, falling: bool) -> Rule {
        if !radicand.is_positive() {
            return Rule::Unknown;
        }
        // -√u satisfies the same recurrences as √u.
        let mut divisor = Self::power(1, 2, &radicand);
        if falling {
            divisor.values[0] = -&divisor.values[0];
        }
        Rule::Arc { radicand: vec![radicand], divisor: Box::new(divisor) }
    }

    /// Starts the power p/q of a series whose first coefficient is `base`. This divides by `base`;
    /// for a positive integer power multiply instead.
    pub(crate) fn power(p: i32, q: u32, base: &Interval) -> Self {
        let analytic = base.is_positive() || (q == 1 && base.is_negative());
        Self::start(base.powq(p, q), if analytic { Rule::Power { p, q } } else { Rule::Unknown })
    }

    pub(crate) fn coefficients(&self) -> &[Interval] {
        &self.values
    }

    pub(crate) fn into_coefficients(self) -> Vec<Interval> {
        self.values
    }

    /// Appends the next coefficient and returns it.
    pub(crate) fn extend(&mut self, a: &[Interval]) -> &Interval {
        let Self { values, slopes, rule } = self;
        let k = values.len();
        let slope = |j: usize| a.get(j).map(|term| term.mul_int(j as i64));
        // From y′ = g a′: k y[k] is coefficient k - 1 of the product.
        let times = |g: &[Interval], slopes: &[Interval]| {
            convolution(slopes, g, 0, k - 1).div_int(k as i64)
        };
        // From d y′ = a′: coefficient k - 1 of y′ is that of the quotient.
        let over = |d: &[Interval], slopes: &mut Vec<Interval>| {
            slopes.push(minus(slope(k).as_ref(), convolution(d, slopes, 1, k - 1)) / &d[0]);
            slopes[k - 1].div_int(k as i64)
        };
        // Brings the coefficients of c ± a² up to index k, or to their end.
        let square_into = |terms: &mut Vec<Interval>, negate: bool| {
            let missing = (terms.len()..=k.min(2 * a.len() - 2)).map(|j| square(a, j));
            terms.extend(missing.map(|term| if negate { -term } else { term }));
        };
        if let Rule::Exp | Rule::Wave { .. } | Rule::Tangent { .. } | Rule::Erf { .. } = rule {
            slopes.extend((slopes.len() + 1..=k).map_while(slope));
        }
        let next = match rule {
            Rule::Unknown => Interval::entire(values[0].precision()),
            Rule::Exp => times(values, slopes),
            Rule::Wave { partner, hyperbolic } => {
                let next = times(partner, slopes);
                let change = times(values, slopes);
                partner.push(if *hyperbolic { change } else { -change });
                next
            }
            Rule::Tangent { slope, hyperbolic } => {
                if k > 1 {
                    let change = square(values, k - 1);
                    slope.push(if *hyperbolic { -change } else { change });
                }
                times(slope, slopes)
            }
            Rule::Erf { exponent, bell } => {
                let next = times(&bell.values, slopes);
                square_into(exponent, true);
                bell.extend(exponent);
                next
            }
            Rule::Ln => over(a, slopes),
            Rule::Atan { divisor } => {
                square_into(divisor, false);
                over(divisor, slopes)
            }
            Rule::Arc { radicand, divisor } => {
                square_into(radicand, true);
                divisor.extend(radicand);
                over(&divisor.values, slopes)
            }
            // y² = a takes half the products, unless a is short.
            Rule::Power { p: 1, q: 2 } if a.len() > 3 => {
                minus(a.get(k), square(values, k)) / values[0].scale2(1)
            }
            Rule::Power { p, q } => power(a, values, i64::from(*p), i64::from(*q)),
        };
        values.push(next);
        &values[k]
    }
}

/// The next coefficient of a^(p/q): q k a₀ yₖ = Σ (p j - q (k - j)) aⱼ yₖ₋ⱼ over j ≥ 1.
fn power(a: &[Interval], known: &[Interval], p: i64, q: i64) -> Interval {
    let k = known.len() as i64;
    let weighted: smallvec::SmallVec<[Interval; 4]> =
        (1..=k).zip(&a[1..]).map(|(j, a)| a.mul_int(p * j - q * (k - j))).collect();
    if a[1..].iter().take(known.len()).any(|a| !a.is_bounded()) {
        return Interval::entire(known[0].precision());
    }
    strict_dot(weighted.iter().zip(known.iter().rev())) / a[0].mul_int(q * k)
}
