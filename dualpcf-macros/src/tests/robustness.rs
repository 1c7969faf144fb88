//! No input panics the macro: not a half-typed program, nor a mangled one.
//!
//! `DUALPCF_MUTANTS` sets the number of mutants. If `DUALPCF_ACCEPTED` names a file, those that
//! have a ground type are written to it, one to a line, for `.ci/fuzz-macro` to compile and run.

use super::{analyse, inference, nesting};
use crate::signature::Signature;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

const WITH_RUST: &[&str] = &[
    "use a::{b, c as d}; use ::e::f; b(#x, #(y + 1), #(z::w(): nat -> real)) + d",
    "/// Doc.\n#[cfg(all())] pub(crate) fn f((a, b): (real, nat), _: o) -> real { g(b) * a }
     pub fn g(n: nat) -> real { if n == 0 { K } else { f((1, n - 1), tt) } } const K: real = #k;",
];

fn samples() -> Vec<&'static str> {
    let typed = inference::PROGRAMS.iter().map(|(source, _)| source);
    typed.chain(nesting::LEGAL).chain(nesting::ILLEGAL).chain(WITH_RUST).copied().collect()
}

/// Drops brackets that close nothing, and closes those left open, as an editor does.
fn balanced(text: &str) -> Option<TokenStream> {
    let (mut output, mut open) = (String::new(), Vec::new());
    for letter in text.chars() {
        if let Some(kind) = "([{".find(letter) {
            open.extend(")]}".chars().nth(kind));
        } else if ")]}".contains(letter) {
            output.extend(open.pop());
            continue;
        }
        output.push(letter);
    }
    output.push('\n');
    output.extend(open.iter().rev());
    output.parse().ok()
}

/// Expands a program both before and after its imports are fetched.
fn expand(source: &TokenStream) {
    let signature = Signature::unknown().to_group();
    for input in [quote!(dualpcf { #source }), quote!(dualpcf { #source } #signature)] {
        let output =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| crate::compile(input)));
        assert!(output.is_ok_and(|output| !output.is_empty()), "{source}");
    }
}

#[test]
fn every_prefix_expands() {
    for sample in samples() {
        let prefixes = sample.char_indices().map(|(end, _)| &sample[..end]);
        prefixes.filter_map(balanced).for_each(|prefix| expand(&prefix));
    }
}

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

/// Words, and each other character by itself.
fn pieces(sample: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut pieces = Vec::new();
    let mut rest = sample;
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|letter| !is_word(letter)).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
        rest = after;
    }
    pieces
}

fn mutant(samples: &[&str], random: &mut Random) -> String {
    let mut victim = pieces(samples[random.below(samples.len())]);
    for _ in 0..=random.below(3) {
        let sample = samples[random.below(samples.len())];
        let donor = if random.below(2) == 0 { victim.clone() } else { pieces(sample) };
        let (at, from) = (random.below(victim.len() + 1), random.below(donor.len() + 1));
        let (removed, added) = match random.below(4) {
            0 => (random.below(6), &donor[from..donor.len().min(from + random.below(12))]),
            1 => (1, &["(", sample, ")"][..]),
            _ => (1, &donor[from..donor.len().min(from + 1)]),
        };
        victim.splice(at..victim.len().min(at + removed), added.iter().copied());
    }
    victim.concat()
}

#[test]
fn mutants_expand() {
    let count = std::env::var("DUALPCF_MUTANTS").map_or(3_000, |n| n.parse().expect("a count"));
    let (samples, mut random, mut accepted) = (samples(), Random(1), BTreeSet::new());
    for source in (0..count).filter_map(|_| balanced(&mutant(&samples, &mut random))) {
        expand(&source);
        let text = source.to_string();
        if !text.contains("use") && !text.contains('#') {
            let outcome = analyse(source, &[]);
            if outcome.errors.is_empty() && !outcome.ty.contains(['>', '_']) {
                accepted.insert(text + "\n");
            }
        }
    }
    assert!(accepted.len() > count / 200, "the mutants must reach the type checker");
    if let Ok(path) = std::env::var("DUALPCF_ACCEPTED") {
        std::fs::write(path, String::from_iter(accepted)).expect("the file can be written");
    }
}
