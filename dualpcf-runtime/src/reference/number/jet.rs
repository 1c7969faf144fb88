//! Dual numbers in several perturbations, each of which squares to 0.

use super::Interval;
use std::rc::Rc;

/// A set of perturbations, one bit each. A single perturbation is a set of one.
pub(crate) type Tags = u32;

/// The paper's ε, which `L` uses. `D` takes higher ones.
pub(crate) const EPSILON: Tags = 1;

/// A polynomial in perturbations. A number is constant in any that it does not mention.
#[derive(Clone)]
pub(crate) enum Jet {
    Plain(Interval),
    /// `(t, a, b)` is a + t·b, where `a` and `b` mention only lower perturbations than `t`.
    Perturbed(Rc<(Tags, Jet, Jet)>),
}

impl Jet {
    pub(crate) fn point(value: impl Into<rug::Rational>) -> Self {
        Self::Plain(Interval::point(value))
    }

    /// ⊥ in the standard part and in every coefficient of `tags`.
    pub(crate) fn bottom(tags: Tags) -> Self {
        Self::build(tags, &|_| Interval::BOTTOM)
    }

    /// The jet with `coefficient(s)` for each subset s of `tags`.
    pub(crate) fn build(tags: Tags, coefficient: &dyn Fn(Tags) -> Interval) -> Self {
        let Some(position) = tags.checked_ilog2() else { return Self::Plain(coefficient(0)) };
        let (top, rest) = (1 << position, tags ^ (1 << position));
        let slope = Self::build(rest, &|subset| coefficient(subset | top));
        Self::join(top, Self::build(rest, coefficient), Some(slope))
    }

    /// `value` + `tag`·`slope`, where `tag` is above every perturbation in them.
    pub(super) fn join(tag: Tags, value: Self, slope: Option<Self>) -> Self {
        match slope {
            Some(slope) => Self::Perturbed(Rc::new((tag, value, slope))),
            None => value,
        }
    }

    /// The highest perturbation, or 0.
    pub(super) fn top(&self) -> Tags {
        match self {
            Self::Plain(_) => 0,
            Self::Perturbed(parts) => parts.0,
        }
    }

    pub(crate) fn tags(&self) -> Tags {
        match self {
            Self::Plain(_) => 0,
            Self::Perturbed(parts) => parts.0 | parts.1.tags() | parts.2.tags(),
        }
    }

    /// About how much memory it holds.
    pub(crate) fn bytes(&self) -> u64 {
        match self {
            Self::Plain(interval) => 200 + interval.bits() / 2,
            Self::Perturbed(parts) => parts.1.bytes() + parts.2.bytes(),
        }
    }

    pub(crate) fn standard(&self) -> &Interval {
        match self {
            Self::Plain(interval) => interval,
            Self::Perturbed(parts) => parts.1.standard(),
        }
    }

    pub(crate) fn with_standard(&self, standard: Interval) -> Self {
        match self {
            Self::Plain(_) => Self::Plain(standard),
            Self::Perturbed(parts) => {
                Self::join(parts.0, parts.1.with_standard(standard), Some(parts.2.clone()))
            }
        }
    }

    /// The coefficient of the product of `subset`.
    pub(crate) fn coefficient(&self, subset: Tags) -> Interval {
        match self {
            Self::Plain(interval) if subset == 0 => interval.clone(),
            Self::Plain(_) => Interval::point(0),
            Self::Perturbed(parts) if subset & parts.0 == 0 => parts.1.coefficient(subset),
            Self::Perturbed(parts) => parts.2.coefficient(subset ^ parts.0),
        }
    }

    /// The a and b of a + `tag`·b, with no b if it is constant in `tag`.
    pub(crate) fn split(&self, tag: Tags) -> (Self, Option<Self>) {
        match self {
            Self::Perturbed(parts) if parts.0 == tag => (parts.1.clone(), Some(parts.2.clone())),
            Self::Perturbed(parts) if parts.0 > tag => {
                let ((a, a_slope), (b, b_slope)) = (parts.1.split(tag), parts.2.split(tag));
                let slope = (a_slope.is_some() || b_slope.is_some()).then(|| {
                    Self::join(parts.0, a_slope.unwrap_or_else(|| Self::point(0)), b_slope)
                });
                (Self::join(parts.0, a, Some(b)), slope)
            }
            _ => (self.clone(), None),
        }
    }

    /// The paper's In: the coefficient of `tag`.
    pub(crate) fn slope(&self, tag: Tags) -> Self {
        self.split(tag).1.unwrap_or_else(|| Self::point(0))
    }

    /// `tag` times this.
    pub(crate) fn times(&self, tag: Tags) -> Self {
        match self {
            Self::Perturbed(parts) if parts.0 > tag => {
                Self::join(parts.0, parts.1.times(tag), Some(parts.2.times(tag)))
            }
            _ => Self::join(tag, Self::point(0), Some(self.split(tag).0)),
        }
    }
}
