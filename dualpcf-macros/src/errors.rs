//! Mistakes in a program, and the tokens they are reported on.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

/// A run of tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub first: Span,
    pub last: Span,
}

impl Extent {
    pub fn to(self, end: Self) -> Self {
        Self { first: self.first, last: end.last }
    }
}

impl From<Span> for Extent {
    fn from(span: Span) -> Self {
        Self { first: span, last: span }
    }
}

/// Proof that a mistake is on record, so that giving up needs no further message.
pub(crate) struct Reported(());

/// The mistakes found so far.
#[derive(Default)]
pub(crate) struct Errors(Vec<(Extent, String)>);

impl Errors {
    pub fn report(&mut self, at: impl Into<Extent>, message: impl Into<String>) -> Reported {
        self.0.push((at.into(), message.into()));
        Reported(())
    }

    /// For a limit, which a program tends to pass in many places at once.
    pub fn report_once(&mut self, at: impl Into<Extent>, message: String) -> Reported {
        let repeated = self.messages().any(|known| known == message);
        if repeated { Reported(()) } else { self.report(at, message) }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, message)| message.as_str())
    }

    /// One `compile_error!` for each mistake, in the order of the source.
    pub fn into_macros(mut self) -> Vec<TokenStream> {
        self.0.sort_by_cached_key(|(at, _)| line_and_column(at.first));
        let invoke = |(at, message): (Extent, String)| {
            let mut message = proc_macro2::Literal::string(&message);
            message.set_span(at.last);
            // rustc underlines from the macro's path to its closing bracket.
            let arguments = quote_spanned!(at.last=> { #message });
            quote_spanned!(at.first=> ::core::compile_error! #arguments)
        };
        self.0.into_iter().map(invoke).collect()
    }
}

/// Where a token starts, counting from 1; zeros outside the compiler.
pub(crate) fn line_and_column(span: Span) -> (usize, usize) {
    if proc_macro::is_available() { (span.unwrap().line(), span.unwrap().column()) } else { (0, 0) }
}
