//! Printing an enclosure in decimal, rounded outwards.

use super::Enclosure;
use crate::error::{Assumption, Premise, Shortfall};
use crate::number::with_default_settings;
use crate::refine::Accuracy;
use rug::float::Round;
use rug::{Float, Integer};
use std::fmt::{self, Alignment, Write};

/// The digits shown of a number too large to write out.
const HUGE_DIGITS: i64 = 17;

/// The digits shown of the width of an enclosure that missed its goal.
const WIDTH_DIGITS: i64 = 3;

impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, None)
    }
}

/// Prints with an exponent; `{:.Ne}` has `N` digits after the point.
impl fmt::LowerExp for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, Some('e'))
    }
}

/// As `{:e}`, with a capital.
impl fmt::UpperExp for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print(f, Some('E'))
    }
}

impl fmt::Debug for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Rounded outwards, since a decimal that only reads back as the bound may lie inside it.
        let (lo, hi) = with_default_settings(|| {
            let text = |end: &Float, round| end.to_string_radix_round(10, None, round);
            (text(&self.lo, Round::Down), text(&self.hi, Round::Up))
        });
        f.debug_struct("Enclosure")
            .field("lo", &format_args!("{lo}"))
            .field("hi", &format_args!("{hi}"))
            .field("accuracy", &self.accuracy)
            .field("shortfall", &self.shortfall)
            .field("place", &self.place)
            .field("is_certain", &self.is_certain())
            .field("assumption", &self.assumption)
            .finish()
    }
}

impl Enclosure {
    /// With a `letter`, every number has an exponent that follows it.
    fn print(&self, f: &mut fmt::Formatter<'_>, letter: Option<char>) -> fmt::Result {
        let mut text =
            with_default_settings(|| Layout::new(self, f, letter).write(&self.lo, &self.hi));
        if let Some(shortfall) = self.shortfall.filter(|_| f.alternate()) {
            let place = self.place.map_or(String::new(), |place| format!(" at {place}"));
            write!(text, " ({shortfall}{place})")?;
        }
        match self.assumption {
            None => {}
            Some(Assumption { premise: Premise::NotRecorded, .. }) => {
                text += " (certainty not recorded)";
            }
            Some(assumption) if f.alternate() => {
                write!(text, " (not certain: assumes that {assumption})")?;
            }
            Some(_) => text += " (not certain)",
        }
        // `Formatter::pad` would take the precision for a length, and cut the text short.
        let spare = f.width().unwrap_or(0).saturating_sub(text.chars().count());
        let before = match f.align() {
            Some(Alignment::Left) => 0,
            Some(Alignment::Center) => spare / 2,
            Some(Alignment::Right) | None => spare,
        };
        let fill = f.fill().to_string();
        write!(f, "{}{text}{}", fill.repeat(before), fill.repeat(spare - before))
    }
}

/// How numbers are written.
struct Layout {
    /// The last digit counts 10^`unit`.
    unit: i64,
    scientific: bool,
    /// Whether exact numbers and ends keep their trailing zeros.
    padded: bool,
    /// What comes before an exponent, and before a number that is not negative.
    letter: char,
    plus: &'static str,
}

impl Layout {
    fn new(enclosure: &Enclosure, f: &fmt::Formatter<'_>, letter: Option<char>) -> Self {
        let (wants_exponent, letter) = (letter.is_some(), letter.unwrap_or('e'));
        let plus = if f.sign_plus() { "+" } else { "" };
        let size = order(&enclosure.lo).max(order(&enclosure.hi)).unwrap_or(0);
        // A bit is under a third of a digit, so the text is never much longer than the number.
        let huge = size > 40 + i64::from(enclosure.precision() / 3);
        if let Some(decimals) = f.precision() {
            let scientific = huge || wants_exponent;
            let unit = if scientific { size - 1 } else { 0 } - decimals as i64;
            return Self { unit, scientific, padded: true, letter, plus };
        }
        let (mut unit, tiny) = match enclosure.accuracy {
            Accuracy::Decimals(_) if huge => (size - HUGE_DIGITS, false),
            Accuracy::Decimals(digits) => (-i64::from(digits), false),
            Accuracy::Significant(digits) => (size - i64::from(digits.max(1)), size < -4),
        };
        // The ends of a set are as sharp as the goal; those of any other wide answer are not.
        if enclosure.shortfall.is_some_and(|shortfall| shortfall != Shortfall::Stalled) {
            unit = unit.max(order(&enclosure.width()).unwrap_or(size) - WIDTH_DIGITS);
        }
        Self { unit, scientific: wants_exponent || tiny || unit > 0, padded: false, letter, plus }
    }

    fn write(&self, lo: &Float, hi: &Float) -> String {
        let (below, above) = (self.units(lo, Round::Down), self.units(hi, Round::Up));
        if let (Some(below), Some(above)) = (&below, &above) {
            let centre = match Integer::from(above - below).to_u8() {
                Some(0) => return self.number(below, self.padded),
                Some(1) => self.units(lo, Round::Nearest),
                Some(2) => Some(Integer::from(below + 1)),
                _ => None,
            };
            // `centre` is within one unit of both `below` and `above`. With no decimals to show,
            // the ends say more.
            if let Some(centre) = centre.filter(|_| self.unit != 0) {
                return format!("{} ± 1{}{}", self.number(&centre, true), self.letter, self.unit);
            }
        }
        let end = |units: Option<Integer>| units.map(|units| self.number(&units, self.padded));
        let (below, above) = (end(below), end(above));
        let above = above.unwrap_or_else(|| format!("{}inf", self.plus));
        format!("[{}, {above}]", below.as_deref().unwrap_or("-inf"))
    }

    /// `x` / 10^`unit`, rounded to an integer; `None` for an infinity.
    fn units(&self, x: &Float, round: Round) -> Option<Integer> {
        let Some(size) = order(x) else { return x.is_zero().then(Integer::new) };
        let sign = if x.is_sign_negative() { -1 } else { 1 };
        let digits = size - self.unit;
        if digits <= 0 {
            let away = match round {
                Round::Up => sign > 0,
                Round::Down => sign < 0,
                _ => digits == 0 && decimal(x, 1, Round::Zero).0 >= 5,
            };
            return Some(Integer::from(if away { sign } else { 0 }));
        }
        let (magnitude, rounded_size) = decimal(x, digits as usize, round);
        Some(magnitude * if rounded_size > size { 10 * sign } else { sign })
    }

    fn number(&self, units: &Integer, padded: bool) -> String {
        let sign = if *units < 0 { "-" } else { self.plus };
        let mut digits = units.as_abs().to_string();
        let (point, exponent) = if !self.scientific {
            let decimals = self.unit.unsigned_abs() as usize;
            digits.insert_str(0, &"0".repeat((decimals + 1).saturating_sub(digits.len())));
            (digits.len() - decimals, String::new())
        } else if *units == 0 {
            (1, String::new())
        } else {
            (1, format!("{}{}", self.letter, self.unit + digits.len() as i64 - 1))
        };
        let (whole, fraction) = digits.split_at(point);
        let fraction = if padded { fraction } else { fraction.trim_end_matches('0') };
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{sign}{whole}{point}{fraction}{exponent}")
    }
}

/// The e with 10^(e−1) ≤ |x| < 10^e; `None` for 0 and the infinities.
fn order(x: &Float) -> Option<i64> {
    x.is_normal().then(|| decimal(x, 1, Round::Zero).1)
}

/// The leading digits of `x`, correctly rounded, and the order of the rounded number.
fn decimal(x: &Float, digits: usize, round: Round) -> (Integer, i64) {
    let (_, digits, order) = x.to_sign_string_exp_round(10, Some(digits), round);
    (digits.parse().expect("MPFR writes decimal digits"), order.unwrap_or(0).into())
}

#[cfg(test)]
mod tests;
