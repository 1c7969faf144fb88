//! The stored form of an enclosure. What any release has written, every later one must read.

use super::Enclosure;
use crate::error::Shortfall;
use crate::limits;
use crate::refine::Accuracy;
use rug::float::{Round, Special};
use rug::ops::Pow;
use rug::{Float, Integer};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const VERSION: u32 = 1;

/// Names are strings, since some formats would store an enum by its position.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Enclosure")]
struct Stored {
    version: u32,
    lo: String,
    hi: String,
    goal: String,
    digits: u32,
    status: String,
}

fn status(shortfall: Option<Shortfall>) -> &'static str {
    match shortfall {
        None => "accurate",
        Some(Shortfall::Stalled) => "stalled",
        Some(Shortfall::NotDifferentiable) => "not_differentiable",
        Some(Shortfall::Singular) => "singular",
        Some(Shortfall::Recursion) => "recursion",
        Some(Shortfall::BlowUp) => "blow_up",
        Some(Shortfall::OutOfRange) => "out_of_range",
        Some(Shortfall::Timeout) => "timeout",
        Some(Shortfall::Cancelled) => "cancelled",
        Some(Shortfall::Unfinished) => "unfinished",
        Some(Shortfall::Overestimate) => "overestimate",
    }
}

fn read_status(name: &str) -> Result<Option<Shortfall>, String> {
    Ok(Some(match name {
        "accurate" => return Ok(None),
        "stalled" => Shortfall::Stalled,
        "not_differentiable" => Shortfall::NotDifferentiable,
        "singular" => Shortfall::Singular,
        "recursion" => Shortfall::Recursion,
        "blow_up" => Shortfall::BlowUp,
        "out_of_range" => Shortfall::OutOfRange,
        "timeout" => Shortfall::Timeout,
        "cancelled" => Shortfall::Cancelled,
        "unfinished" => Shortfall::Unfinished,
        "overestimate" => Shortfall::Overestimate,
        _ => return Err(format!("unknown status `{name}`")),
    }))
}

fn bound(x: &Float) -> String {
    match x.to_integer_exp() {
        Some(_) if x.is_zero() => "0x0p0".into(),
        Some((mantissa, _)) => {
            // Worked out here, since the mantissa's own exponent can be below MPFR's range.
            let order = i64::from(x.get_exp().unwrap_or(0));
            format!("{mantissa:#x}p{}", order - i64::from(mantissa.significant_bits()))
        }
        None if x.is_sign_negative() => "-inf".into(),
        None => "inf".into(),
    }
}

fn read_bound(text: &str) -> Option<Float> {
    let (negative, magnitude) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let magnitude = if magnitude == "inf" {
        Float::with_val(f64::MANTISSA_DIGITS, Special::Infinity)
    } else {
        let (digits, exponent) = magnitude.strip_prefix("0x")?.split_once('p')?;
        if digits.len() > 1 << 26 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return None;
        }
        let mantissa = Integer::from_str_radix(digits, 16).ok()?;
        let precision = mantissa.significant_bits().max(f64::MANTISSA_DIGITS);
        let exponent: i32 = exponent.parse().ok()?;
        let unscaled = Float::with_val(precision, mantissa);
        let (scaled, rounding) = Float::with_val_round(precision, &unscaled << exponent, Round::Up);
        rounding.is_eq().then_some(scaled)?
    };
    Some(if negative { -magnitude } else { magnitude })
}

/// Whether the width is certainly over the goal: it is rounded down, and the tolerance up.
fn misses_goal(enclosure: &Enclosure) -> bool {
    let Enclosure { lo, hi, accuracy, .. } = enclosure;
    let width = Float::with_val_round(64, hi - lo, Round::Down).0;
    let ten = Float::with_val(64, 10);
    let mut tolerance =
        Float::with_val_round(64, (&ten).pow(-(accuracy.digits() as i32)), Round::Up).0;
    if let Accuracy::Significant(_) = accuracy {
        let nearer_zero = if *lo.as_abs() < *hi.as_abs() { lo } else { hi };
        tolerance = Float::with_val_round(64, &tolerance * &*nearer_zero.as_abs(), Round::Up).0;
    }
    !enclosure.is_bounded() || width > tolerance
}

impl Stored {
    fn read(self) -> Result<Enclosure, String> {
        if self.version != VERSION {
            return Err(format!(
                "it has version {}, and this release reads {VERSION}",
                self.version
            ));
        }
        let lo = read_bound(&self.lo).ok_or("`lo` is not a hexadecimal float in range")?;
        let hi = read_bound(&self.hi).ok_or("`hi` is not a hexadecimal float in range")?;
        if lo > hi || lo == f64::INFINITY || hi == f64::NEG_INFINITY {
            return Err("no real lies between its bounds".into());
        }
        let accuracy = match self.goal.as_str() {
            _ if self.digits > limits::DIGITS => return Err("its goal is past the limit".into()),
            "decimals" => Accuracy::Decimals(self.digits),
            "significant" => Accuracy::Significant(self.digits),
            other => return Err(format!("unknown goal `{other}`")),
        };
        let enclosure = Enclosure { lo, hi, accuracy, shortfall: read_status(&self.status)? };
        if enclosure.is_accurate() && misses_goal(&enclosure) {
            return Err("it is marked accurate, but is wider than its goal".into());
        }
        Ok(enclosure)
    }
}

/// Stores the enclosure exactly, in a form that every later release reads. In JSON:
///
/// ```json
/// {"version":1,"lo":"-0x3p-2","hi":"inf","goal":"decimals","digits":30,"status":"timeout"}
/// ```
///
/// A finite bound is a hexadecimal integer times a power of two. Needs the feature `serde`.
impl Serialize for Enclosure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let goal = match self.accuracy {
            Accuracy::Decimals(_) => "decimals",
            Accuracy::Significant(_) => "significant",
        };
        let stored = Stored {
            version: VERSION,
            lo: bound(&self.lo),
            hi: bound(&self.hi),
            goal: goal.into(),
            digits: self.accuracy.digits(),
            status: status(self.shortfall).into(),
        };
        stored.serialize(serializer)
    }
}

/// Refuses bounds that are out of order, and a claim of accuracy that the width belies.
impl<'de> Deserialize<'de> for Enclosure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fault = |why| de::Error::custom(format_args!("invalid enclosure: {why}"));
        Stored::deserialize(deserializer)?.read().map_err(fault)
    }
}
