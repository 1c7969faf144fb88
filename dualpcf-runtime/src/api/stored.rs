//! The stored form of an enclosure. What any release has written, every later one must read.

use super::Enclosure;
use crate::error::{Assumption, Place, Premise, Shortfall};
use crate::limits;
use crate::number::with_default_settings;
use crate::refine::Accuracy;
use rug::float::{Round, Special};
use rug::{Float, Integer};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

const VERSION: u32 = 2;

/// A [`Place`] borrows its file's name for ever, so the names that are read are kept, once each.
/// Past this many, or this length, a place is left out.
const FILE_NAMES: usize = 1 << 12;

/// Names are strings, since some formats would store an enum by its position. Fields are only
/// ever added at the end, since some formats store no names at all.
#[derive(Default, Serialize, Deserialize)]
#[serde(rename = "Enclosure")]
struct Stored {
    version: u32,
    lo: String,
    hi: String,
    goal: String,
    digits: u32,
    status: String,
    // Version 1 ends here.
    #[serde(default)]
    status_at: String,
    #[serde(default)]
    certainty: String,
    #[serde(default)]
    assumed_at: String,
}

const FIELDS: &[&str] =
    &["version", "lo", "hi", "goal", "digits", "status", "status_at", "certainty", "assumed_at"];

/// Defines the functions to and from the names of an optional enum. The match keeps them complete.
macro_rules! names {
    ($write:ident, $read:ident, $enum:ident: $none:literal, $($variant:ident $name:literal),*) => {
        fn $write(value: Option<$enum>) -> &'static str {
            match value {
                None => $none,
                $(Some($enum::$variant) => $name,)*
            }
        }

        fn $read(name: &str) -> Result<Option<$enum>, String> {
            match name {
                $none => Ok(None),
                $($name => Ok(Some($enum::$variant)),)*
                _ => Err(format!("unknown {} `{name}`", stringify!($write))),
            }
        }
    };
}

names! {
    status, read_status, Shortfall: "accurate",
    Stalled "stalled", NotDifferentiable "not_differentiable", Singular "singular",
    Recursion "recursion", BlowUp "blow_up", OutOfRange "out_of_range", Timeout "timeout",
    Cancelled "cancelled", Unfinished "unfinished", Overestimate "overestimate", Widened "widened"
}

names! {
    certainty, read_certainty, Premise: "certain",
    OnEdge "on_edge", IsZero "is_zero", InDomain "in_domain",
    HasValue "has_value", NotRecorded "not_recorded"
}

fn place(place: Option<Place>) -> String {
    place.map_or(String::new(), |place| place.to_string())
}

fn read_place(text: &str) -> Result<Option<Place>, String> {
    static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    if text.is_empty() {
        return Ok(None);
    }
    let mut parts = text.rsplitn(3, ':');
    let mut number = || parts.next()?.parse().ok();
    let (Some(column), Some(line), Some(file)) = (number(), number(), parts.next()) else {
        return Err("a place is not `file:line:column`".into());
    };
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if !kept.contains(file) && kept.len().max(file.len()) < FILE_NAMES {
        kept.insert(file.to_owned().leak());
    }
    Ok(kept.get(file).map(|&file| Place { file, line, column }))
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

fn check_version(version: u32) -> Result<(), String> {
    let refusal = || format!("it has version {version}, and this release reads 1 to {VERSION}");
    (1..=VERSION).contains(&version).then_some(()).ok_or_else(refusal)
}

impl Stored {
    fn read(self) -> Result<Enclosure, String> {
        check_version(self.version)?;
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
        let premise = match self.version {
            1 => Some(Premise::NotRecorded),
            _ => read_certainty(&self.certainty)?,
        };
        let (place, assumed_at) = (read_place(&self.status_at)?, read_place(&self.assumed_at)?);
        let assumption = premise.map(|premise| Assumption { premise, place: assumed_at });
        let shortfall = read_status(&self.status)?;
        let enclosure = Enclosure { lo, hi, accuracy, shortfall, place, assumption };
        if enclosure.is_accurate() && enclosure.misses_goal(Round::Down) {
            return Err("it is marked accurate, but is wider than its goal".into());
        }
        Ok(enclosure)
    }
}

/// Stores the enclosure exactly, in a form that every later release reads. In JSON:
///
/// ```json
/// {"version":2,"lo":"-0x3p-2","hi":"inf","goal":"decimals","digits":30,
///  "status":"timeout","status_at":"src/main.rs:7:9","certainty":"certain","assumed_at":""}
/// ```
///
/// A finite bound is a hexadecimal integer times a power of two. Needs the feature `serde`.
impl Serialize for Enclosure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let goal = match self.accuracy {
            Accuracy::Decimals(_) => "decimals",
            Accuracy::Significant(_) => "significant",
        };
        let (lo, hi) = with_default_settings(|| (bound(&self.lo), bound(&self.hi)));
        let stored = Stored {
            version: VERSION,
            lo,
            hi,
            goal: goal.into(),
            digits: self.accuracy.digits(),
            status: status(self.shortfall).into(),
            status_at: place(self.place),
            certainty: certainty(self.assumption.map(|it| it.premise)).into(),
            assumed_at: place(self.assumption.and_then(|it| it.place)),
        };
        stored.serialize(serializer)
    }
}

/// Refuses bounds that are out of order, and a claim of accuracy that the width belies.
///
/// Version 1 did not record certainty. Such an enclosure is not
/// [certain](Enclosure::is_certain), with the premise [`Premise::NotRecorded`].
impl<'de> Deserialize<'de> for Enclosure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = deserializer.deserialize_struct("Enclosure", FIELDS, AnyVersion)?;
        with_default_settings(|| stored.read()).map_err(invalid)
    }
}

fn invalid<E: de::Error>(why: String) -> E {
    E::custom(format_args!("invalid enclosure: {why}"))
}

/// Reads as many fields as the version has. A format without names cannot tell where they end.
struct AnyVersion;

impl<'de> Visitor<'de> for AnyVersion {
    type Value = Stored;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an enclosure")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Stored, A::Error> {
        Stored::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Stored, A::Error> {
        macro_rules! read {
            ($stored:ident: $($field:ident)*) => {$(
                let missing = || de::Error::missing_field(stringify!($field));
                $stored.$field = fields.next_element()?.ok_or_else(missing)?;
            )*};
        }
        let mut stored = Stored::default();
        read!(stored: version);
        check_version(stored.version).map_err(invalid)?;
        read!(stored: lo hi goal digits status);
        if stored.version > 1 {
            read!(stored: status_at certainty assumed_at);
        }
        Ok(stored)
    }
}
