//! Runs a check on many random programs, and shrinks those that fail it.

use crate::generate::{Generator, Random, Tree};
use crate::grammar::{Class, Forms};
use crate::trial::{Fault, Trial, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

/// A program that takes this long has ignored its timeouts, however busy the machine is.
const HANG: Duration = Duration::from_secs(120);

/// The most smaller programs that are tried for one fault.
const SHRINKS: usize = 300;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a setting is a natural number"))
}

pub fn timeout() -> Duration {
    Duration::from_millis(setting("CHECKS_TIMEOUT_MS", 100))
}

#[derive(Clone, Copy)]
pub struct Campaign {
    /// Its part of all programs, in thousandths.
    pub share: u64,
    pub templates: Forms,
    pub classes: &'static [Class],
    /// The most operations, and the most nested binders, put into a template.
    pub size: usize,
    pub binders: usize,
    pub check: fn(&mut Trial) -> Verdict,
}

#[derive(Default)]
struct Tally {
    informative: u64,
    /// Programs that ran out of time, as any may on a slow machine.
    hurried: u64,
    faults: u64,
}

impl Campaign {
    /// Fails if any program does, or if hardly any tells anything.
    pub fn run(self) {
        let name = std::thread::current().name().unwrap_or_default().to_owned();
        let count = (setting("CHECKS_COUNT", 2000) * self.share).div_ceil(1000);
        let (started, starts) = channel();
        let worker = std::thread::spawn(move || self.examine_all(count, &started));
        let mut running = String::new();
        loop {
            match starts.recv_timeout(HANG) {
                Ok(source) => running = source,
                Err(RecvTimeoutError::Timeout) => panic!("a timeout is ignored by\n{running}"),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        let Tally { informative, hurried, faults } = worker.join().unwrap();
        println!("{name}: {count} programs, {informative} informative, {faults} faults");
        assert_eq!(faults, 0);
        assert!(
            10 * (informative + 2) > count - hurried,
            "too few answers are narrow enough to test anything"
        );
    }

    fn examine_all(&self, count: u64, started: &Sender<String>) -> Tally {
        let mut tally = Tally::default();
        let salt = self
            .templates
            .concat()
            .bytes()
            .fold(self.share, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        let mut seeds = Random(salt ^ setting("CHECKS_SEED", 0));
        for index in 0..count as usize {
            let seed = seeds.below(usize::MAX) as u64;
            let mut random = Random(seed);
            let (class, size) = (random.pick(self.classes), 2 + random.below(self.size - 1));
            let binders = self.binders.min(1 + random.below(4) / 3);
            let template = self.templates[index % self.templates.len()];
            let tree = Generator { random: &mut random, class }.program(template, size, binders);
            let examine = |tree: &Tree| {
                let source = tree.source();
                started.send(source.clone()).ok();
                self.examine(&source, class, seed)
            };
            match examine(&tree) {
                (Ok(is_informative), notes) => {
                    tally.informative += u64::from(is_informative);
                    tally.hurried += u64::from(notes.iter().any(|note| note.starts_with("slow")));
                    for note in notes.iter().filter(|_| std::env::var_os("CHECKS_NOTES").is_some())
                    {
                        println!("note: {note}: {}", tree.source());
                    }
                }
                (Err(fault), _) => {
                    tally.faults += 1;
                    let (tree, fault) = shrink(tree, fault, |tree| examine(tree).0.err());
                    println!("broken: {}\n{}\n{}\n", fault.rule, tree.source(), fault.evidence);
                }
            }
        }
        tally
    }

    fn examine(&self, source: &str, class: Class, seed: u64) -> (Verdict, Vec<String>) {
        let mut trial =
            Trial { source, class, random: Random(seed), timeout: timeout(), notes: Vec::new() };
        let verdict = catch_unwind(AssertUnwindSafe(|| (self.check)(&mut trial)));
        let panicked = |_| Err(Fault { rule: "nothing panics", evidence: String::new() });
        (verdict.unwrap_or_else(panicked), trial.notes)
    }
}

/// Simplifies `tree` for as long as it breaks the same rule.
fn shrink(
    mut tree: Tree,
    mut fault: Fault,
    test: impl Fn(&Tree) -> Option<Fault>,
) -> (Tree, Fault) {
    let mut tries = 0..SHRINKS;
    while let Some(smaller) =
        (tree.simplifications().into_iter().zip(&mut tries)).find_map(|(tree, _)| {
            test(&tree).filter(|new| new.rule == fault.rule).map(|new| (tree, new))
        })
    {
        (tree, fault) = smaller;
    }
    (tree, fault)
}
