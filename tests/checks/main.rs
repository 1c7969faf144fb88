//! Random programs, checked against the paper's rules, against themselves and against identities.
//!
//! [`grammar`] lists the forms of the language, [`generate`] grows source text from them, and
//! [`parse`] turns that into a term at run time. A failing program is shrunk, and printed as source
//! that `dual_pcf!` accepts.
//!
//! | variable | meaning | default |
//! | --- | --- | --- |
//! | `CHECKS_COUNT` | about how many programs, shared among the tests | 2000 |
//! | `CHECKS_SEED` | which programs | 0 |
//! | `CHECKS_TIMEOUT_MS` | the time for one evaluation | 100 |
//! | `CHECKS_NOTES` | if set, also lists programs that were slow, late or unbounded | |
//!
//! To see the answers for some programs, one a line, each after its decimals:
//!
//! ```sh
//! echo '12 30 @ int(|x: real| abs(x - 0.3))' |
//!     cargo test --test checks replay -- --ignored --nocapture
//! ```

mod campaign;
mod consistency;
mod generate;
mod gradients;
mod grammar;
mod identities;
mod invariance;
mod parse;
mod trial;
