//! One measurement, taken in a process of its own so that nothing is cached before it.

use dualpcf::{Enclosure, Goal, Real, Term};
use std::error::Error;
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// Tells this program to run one job, which the next three arguments name.
pub const CHILD_FLAG: &str = "--job";

/// A job is repeated for this long, and at least once.
const REPEAT_FOR: Duration = Duration::from_millis(100);

/// Times in seconds, and the peak resident memory in megabytes; NaN where it is not known.
#[derive(Clone, Copy)]
pub struct Sample {
    pub first: f64,
    pub best: f64,
    pub peak: f64,
}

impl Sample {
    pub const UNKNOWN: Self = Self { first: f64::NAN, best: f64::NAN, peak: f64::NAN };

    pub fn least(self, other: Self) -> Self {
        Self {
            first: self.first.min(other.first),
            best: self.best.min(other.best),
            peak: self.peak.min(other.peak),
        }
    }
}

type Answer = Result<Enclosure, dualpcf::Error>;

pub enum Job {
    Ours {
        work: Box<dyn Fn() -> Answer>,
        threads: usize,
    },
    /// An integral of `arb.c`.
    Arb {
        name: &'static str,
        decimals: u32,
    },
}

pub fn goal(decimals: u32) -> Goal {
    Goal::decimals(decimals).timeout(Duration::from_secs(60))
}

impl Job {
    pub fn new(work: impl Fn() -> Answer + 'static) -> Self {
        Self::Ours { work: Box::new(work), threads: 1 }
    }

    /// Builds a term and evaluates it.
    pub fn eval(term: impl Fn() -> Term<Real> + 'static, decimals: u32) -> Self {
        Self::new(move || term().eval(goal(decimals)))
    }

    /// Prints the fields of a [`Sample`].
    pub fn run_here(&self) -> Result<(), Box<dyn Error>> {
        let Self::Ours { work, .. } = self else { return Err("Arb has its own program".into()) };
        let timed = || {
            let start = Instant::now();
            match work()?.shortfall() {
                None => Ok::<_, Box<dyn Error>>(start.elapsed().as_secs_f64()),
                Some(why) => Err(format!("the goal was not met: {why:?}").into()),
            }
        };
        let (first, start, mut best) = (timed()?, Instant::now(), f64::INFINITY);
        while start.elapsed() < REPEAT_FOR {
            best = best.min(timed()?);
        }
        println!("{first} {best} {}", peak_megabytes().unwrap_or(f64::NAN));
        Ok(())
    }

    /// Runs the job at this place in the tables.
    pub fn sample(&self, table: &str, row: usize, column: usize) -> Result<Sample, Box<dyn Error>> {
        let output = match self {
            Self::Ours { threads, .. } => Command::new(std::env::current_exe()?)
                .args([CHILD_FLAG, table, &row.to_string(), &column.to_string()])
                .env("RAYON_NUM_THREADS", threads.to_string())
                .output(),
            Self::Arb { name, decimals } => {
                Command::new(arb()?).args([*name, &decimals.to_string()]).output()
            }
        }?;
        let fields: Result<Vec<f64>, _> =
            String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect();
        match fields?[..] {
            [first, best, peak] => Ok(Sample { first, best, peak }),
            _ => Err(format!("row {row}: {}", String::from_utf8_lossy(&output.stderr)).into()),
        }
    }
}

/// Known on Linux only.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

/// The path of `arb.c`, compiled.
fn arb() -> Result<&'static str, &'static str> {
    const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/arb.c");
    const PROGRAM: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/arb");
    static BUILT: LazyLock<bool> = LazyLock::new(|| {
        let libraries = ["-lflint-arb", "-lflint", "-lgmp", "-lm"];
        let output =
            Command::new("cc").args(["-O2", SOURCE, "-o", PROGRAM]).args(libraries).output();
        output.is_ok_and(|output| output.status.success())
    });
    BUILT.then_some(PROGRAM).ok_or("it needs Arb, which is Debian's package libflint-arb-dev")
}
