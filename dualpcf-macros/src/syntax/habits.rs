//! Symbols that other languages have and this one lacks, and what to write in their place.

use super::tokens::Tokens;
use proc_macro2::Delimiter;

const FUNCTION: &str = "a function is written `|x| …` or `λx. …`, and its type `real -> real`";

const SYMBOLS: &[(&str, &str)] = &[
    ("->", FUNCTION),
    ("=>", FUNCTION),
    ("::", "a path must be imported first, with `use path::name;`"),
    ("..", "there are no ranges; limits are arguments, as in `int_on(a, b, f)`"),
    ("%", "there is no remainder; define one on naturals with `let rec`"),
    ("?", "a test is written `if c { a } else { b }`"),
    ("&", "there are no references, and conditions are joined with `&&`"),
    ("!", "there are no macros and no factorial; splice Rust in with `#(…)`"),
];

impl Tokens {
    /// The advice for the next token, if it is such a symbol.
    pub(super) fn habit(&self) -> Option<&'static str> {
        if self.group(0, Delimiter::Bracket).is_some() {
            return Some(
                "only a spliced array is indexed, as in `#xs[i]`; a function is called as `f(i)`",
            );
        }
        let found = SYMBOLS.iter().find(|(symbol, _)| self.at(symbol));
        found.map(|&(_, advice)| advice).filter(|_| !self.at("&&") && !self.at("!="))
    }
}
