//! One program under examination: its evaluations, and what can be wrong with them.

use crate::generate::Random;
use crate::grammar::Class;
use crate::parse;
use dualpcf::rug::Float;
use dualpcf::{Enclosure, Error, ErrorKind, Goal, Shortfall, Term};
use std::time::{Duration, Instant};

/// A broken promise. Shrinking keeps `rule` the same.
pub struct Fault {
    pub rule: &'static str,
    pub evidence: String,
}

pub fn require(
    holds: bool,
    rule: &'static str,
    evidence: impl Fn() -> String,
) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault { rule, evidence: evidence() }) }
}

/// Whether the answers were narrow enough for their agreement to mean something.
pub type Verdict = Result<bool, Fault>;

/// The result of one evaluation.
pub struct Answer {
    pub label: String,
    pub result: Result<Enclosure, Error>,
    pub time: Duration,
}

impl Answer {
    pub fn is_accurate(&self) -> bool {
        self.result.as_ref().is_ok_and(Enclosure::is_accurate)
    }

    /// Whether this is accurate, or a small set.
    pub fn is_narrow(&self) -> bool {
        self.is_accurate() || self.result.as_ref().is_ok_and(|enclosure| enclosure.width() < 0.01)
    }

    pub fn is_undefined(&self) -> bool {
        self.result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Domain)
    }

    pub fn fell_short(&self, why: Shortfall) -> bool {
        self.result.as_ref().is_ok_and(|enclosure| enclosure.shortfall() == Some(why))
    }

    /// Whether the engine has proved that there is a value, and has bounded it.
    pub fn is_defined(&self) -> bool {
        self.result.as_ref().is_ok_and(|enclosure| enclosure.is_certain() && enclosure.is_bounded())
    }
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let digits = |end: Float| end.to_string_radix(10, Some(34));
        write!(f, "{} ({:.1?}): ", self.label, self.time)?;
        match &self.result {
            Ok(it) => write!(f, "[{}, {}] {:?}", digits(it.lo()), digits(it.hi()), it.shortfall()),
            Err(error) => write!(f, "{error}"),
        }
    }
}

/// Two enclosures of one value have a point in common.
pub fn require_overlap(a: &Answer, b: &Answer, rule: &'static str) -> Result<(), Fault> {
    let (Ok(x), Ok(y)) = (&a.result, &b.result) else { return Ok(()) };
    require(x.lo() <= y.hi() && y.lo() <= x.hi(), rule, || format!("{a}\n{b}"))
}

pub struct Trial<'a> {
    pub source: &'a str,
    pub class: Class,
    pub random: Random,
    pub timeout: Duration,
    /// What is poor but not wrong, or depends on the machine.
    pub notes: Vec<String>,
}

impl Trial<'_> {
    pub fn term<T>(&self) -> Result<Term<T>, Fault> {
        parse::term(self.source).ok_or(Fault { rule: "the source parses", evidence: String::new() })
    }

    /// Evaluates by `run`, and checks what must hold of any one answer.
    pub fn answer(
        &mut self,
        (label, goal): (String, Goal),
        timeout: Duration,
        run: impl Fn(Goal) -> Result<Enclosure, Error>,
    ) -> Result<Answer, Fault> {
        let timed = || {
            let start = Instant::now();
            (run(goal.timeout(timeout)), start.elapsed())
        };
        let (result, time) = timed();
        let answer = Answer { label, result, time };
        // One late return may be the machine's doing.
        let allowed = timeout.mul_f64(1.1) + Duration::from_millis(50);
        if time > allowed && timed().1 > allowed {
            self.notes.push(format!("late by {:.0?} at {}", time - timeout, answer.label));
        }
        match &answer.result {
            Ok(enclosure) => {
                let (lo, hi) = (enclosure.lo(), enclosure.hi());
                let is_interval = lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY;
                require(is_interval, "an enclosure holds a real", || answer.to_string())?;
            }
            Err(error) => {
                let is_possible = error.kind() == ErrorKind::Limit
                    || answer.is_undefined() && self.class == Class::Partial;
                require(is_possible, "a defined program is no error", || answer.to_string())?;
            }
        }
        Ok(answer)
    }

    /// As [`answer`](Self::answer), with the usual timeout and a check of the width.
    pub fn at_decimals(
        &mut self,
        decimals: u32,
        run: impl Fn(Goal) -> Result<Enclosure, Error>,
    ) -> Result<Answer, Fault> {
        let goal = (format!("{decimals} decimals"), Goal::decimals(decimals));
        let answer = self.answer(goal, self.timeout, run)?;
        if let Ok(enclosure) = &answer.result {
            let is_narrow = enclosure.width() <= 1.000_001 * 0.1f64.powi(decimals as i32);
            require(is_narrow || !answer.is_accurate(), "accurate means narrow", || {
                answer.to_string()
            })?;
            if answer.fell_short(Shortfall::Timeout) {
                self.notes.push(format!("slow at {}", answer.label));
            } else if !enclosure.is_bounded() && self.class <= Class::Kinked {
                self.notes.push(format!("unbounded, {:?}", enclosure.shortfall()));
            }
        }
        Ok(answer)
    }
}
