//! Where a switch changes sign on a panel of an integral.

use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::quadrature::Constant;
use crate::solve::evaluator::{Side, Solver, point_in};
use crate::solve::local::{self, Profile};

/// What a switch does on a panel.
pub(super) enum Crossing {
    /// It stays on one side.
    None(Side),
    /// It is strictly monotone, with no zero outside `zero`.
    Once {
        zero: Constant,
        rising: bool,
    },
    Unclear,
}

impl Solver {
    /// How the smooth `switch` crosses 0 between `from` and `to`.
    pub(super) fn crossing(
        &mut self,
        switch: Id,
        var: Var,
        from: &Constant,
        to: &Constant,
    ) -> Crossing {
        if let Some(crossing) = self.linear_crossing(switch, var, from, to) {
            return crossing;
        }
        let span = from.value.hull(&to.value);
        let profile = Profile::new(self, var, switch, &span);
        let value = profile.value_across(self, &span);
        let mut survey = profile.survey(self, &span, value);
        if survey.value.range.contains_zero() {
            local::sharpen(self, profile, &span, &mut survey);
        }
        let range = &survey.value.range;
        if !survey.value.status.exists() {
            Crossing::Unclear
        } else if !range.contains_zero() {
            Crossing::None(Side::of(range.is_positive()))
        } else if let Some(slope) = survey.slope.as_ref().filter(|_| survey.is_monotone()) {
            self.monotone_crossing(profile, slope, from, to)
        } else if survey.middle.range.contains_zero()
            && (range.log2_width() < self.tolerance() - 3.0
                || survey.is_blurred()
                || self.graph.has(switch, Traits::HEAVY))
            && self.vanishes_at_samples(profile, &span)
        {
            Crossing::None(Side::Tie(range.clone()))
        } else {
            Crossing::Unclear
        }
    }

    /// The exact crossing of a switch that is linear with rational coefficients.
    fn linear_crossing(
        &mut self,
        switch: Id,
        var: Var,
        from: &Constant,
        to: &Constant,
    ) -> Option<Crossing> {
        if self.graph.has(switch, Traits::PARTIAL | Traits::JUMP) {
            return None;
        }
        let slope = self.graph.slope(switch, var);
        let slope = self.graph.exact(slope).filter(|slope| !slope.is_zero())?;
        let offset = self.graph.substitute(switch, var, Id::ZERO);
        let (rising, zero) = (slope.is_positive(), -self.graph.exact(offset)? / slope);
        let value = Interval::rational(&zero, self.precision());
        let order = |end: &Constant| match &end.exact {
            Some(exact) => Some(zero.cmp(exact)),
            None if value.lt(&end.value) => Some(std::cmp::Ordering::Less),
            None => end.value.lt(&value).then_some(std::cmp::Ordering::Greater),
        };
        Some(if order(from)?.is_le() {
            Crossing::None(Side::of(rising))
        } else if order(to)?.is_ge() {
            Crossing::None(Side::of(!rising))
        } else {
            Crossing::Once { zero: Constant { value, exact: Some(zero) }, rising }
        })
    }

    fn monotone_crossing(
        &mut self,
        profile: Profile,
        slope: &Interval,
        from: &Constant,
        to: &Constant,
    ) -> Crossing {
        let rising = slope.is_positive();
        let mut height = |end: &Constant| {
            let height = profile.value_across(self, &end.value).range;
            if rising { height } else { -height }
        };
        if height(from).is_nonnegative() {
            return Crossing::None(Side::of(rising));
        } else if height(to).is_nonpositive() {
            return Crossing::None(Side::of(!rising));
        }
        let span = from.value.hull(&to.value);
        match profile.narrow(self, &span, slope) {
            Some(value) => Crossing::Once { zero: Constant { value, exact: None }, rising },
            None => match profile.value_across(self, &span.midpoint()).range {
                middle if middle.contains_zero() => Crossing::Unclear,
                middle => Crossing::None(Side::of(middle.is_positive())),
            },
        }
    }

    /// Whether a tie is likely. This only steers: calling a switch tied is always sound.
    fn vanishes_at_samples(&mut self, profile: Profile, span: &Interval) -> bool {
        [0.145_898_033_75, 0.723_606_797_75].into_iter().all(|fraction| {
            profile.value_across(self, &point_in(span, fraction)).range.contains_zero()
        })
    }
}
