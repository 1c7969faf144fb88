//! The checked tree to Rust. A program with mistakes is emitted all the same, so that the names
//! it defines and uses stay known to the compiler and the editor.

mod items;
mod lower;
mod ode;
mod table;

use crate::check::Typed;
use crate::errors::{Errors, Extent, line_and_column};
use crate::limits;
use crate::signature::Signature;
use crate::tree::{Expr, Program, Splice};
use crate::types::{Level, Type};
use lower::Capture;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

struct Emitter<'p> {
    /// The path of the crate `dualpcf`, whatever the user calls it.
    krate: &'p TokenTree,
    program: &'p Program,
    typed: &'p Typed,
    errors: Errors,
}

pub(crate) fn emit(
    krate: &TokenTree,
    source: &TokenStream,
    program: &Program,
    typed: &Typed,
    signatures: &[Signature],
    errors: Errors,
) -> TokenStream {
    let mut emitter = Emitter { krate, program, typed, errors };
    if let Some(items) = &program.items {
        let items = emitter.items(items, signatures);
        let errors = emitter.errors.into_macros();
        return quote!(#(#errors)* #items);
    }
    let marker = emitter.marker(&typed.ty, program.body.at);
    let untyped = emitter.untyped(&program.body, &[]);
    if emitter.errors.is_empty() {
        let text = excerpt(source);
        return quote!(#krate::__private::term::<#marker>(#untyped.written(#text)));
    }
    // The type may be wrong too. Left open, it agrees with every use, and after an error rustc
    // does not ask for it.
    let errors = emitter.errors.into_macros();
    quote!({ #(#errors)* #krate::__private::term(#untyped) })
}

impl Emitter<'_> {
    /// The Rust type that stands for `ty`.
    fn marker(&mut self, ty: &Type, at: Extent) -> TokenStream {
        let krate = self.krate;
        let name = match ty {
            Type::Bool => "Bool",
            Type::Number(Level::Nat) => "Nat",
            Type::Number(Level::Real) | Type::Unknown => "Real",
            Type::Number(Level::Dual) => "Dual",
            Type::Arrow(from, to) => {
                let (from, to) = (self.marker(from, at), self.marker(to, at));
                return quote!(#krate::Arrow<#from, #to>);
            }
            Type::Tuple(fields) if fields.len() > limits::RUST_TUPLE => {
                let limit = limits::RUST_TUPLE;
                let message =
                    format!("a tuple that Rust sees has a limit of {limit} fields; nest it");
                self.errors.report_once(at, message);
                "Real"
            }
            Type::Tuple(fields) => {
                let fields = fields.iter().map(|field| self.marker(field, at));
                return quote!((#(#fields),*));
            }
        };
        let name = Ident::new(name, Span::call_site());
        quote!(#krate::#name)
    }

    /// An expression for the `Untyped` of the fields `path` of `expr`.
    fn untyped(&mut self, expr: &Expr, path: &[usize]) -> TokenStream {
        let (code, captures) = lower::lower(expr, path, self.typed);
        let (krate, captures) = (self.krate, captures.into_iter().map(|c| self.capture(c)));
        quote! {
            #krate::__private::Untyped::program(
                { use #krate::__private as rt; #code },
                ::std::vec::Vec::from([#(#captures),*]),
            )
        }
    }

    /// The user's own tokens go in, so that the editor can follow them.
    fn capture(&mut self, capture: Capture) -> TokenStream {
        let (krate, program) = (self.krate, self.program);
        let function = match capture {
            // The mistake may be the splice's type, which rustc would then report again.
            Capture::Splice(index) if !self.errors.is_empty() => {
                let value = borrowed(&program.splices[index]);
                return quote!(#krate::__private::splice::<#krate::Bool>({ let _ = #value; &true }));
            }
            Capture::Splice(index) => {
                let splice = &program.splices[index];
                let (marker, value) = (self.marker(&splice.ty, splice.at), borrowed(splice));
                let term = quote!(#krate::__private::splice::<#marker>(#value));
                if !matches!(splice.ty.parameter(), Type::Number(Level::Nat)) {
                    return term;
                }
                let (line, column) = line_and_column(splice.at.first);
                let (line, column) = (line as u32, column as u32);
                return quote!(#term.spliced_at(::core::file!(), #line, #column));
            }
            Capture::Import(index) => {
                // In a `use`, a path that is longer than it need be sets off no lint.
                let path = program.imports[index].path.clone().into_iter().map(blind_to_locals);
                return quote!({ use #(#path)* as __item; #krate::__private::untyped(&__item()) });
            }
            Capture::Item(id) => {
                let item = program.items.iter().flatten().find(|item| item.id == id);
                // Anything else is a `let` among items, which has been reported.
                let Some(item) = item else {
                    return self.untyped(&Expr::broken(program.body.at), &[]);
                };
                item.name.to_token_stream()
            }
        };
        quote!(#krate::__private::untyped(&#function()))
    }
}

/// The start of a program's text, on one line.
fn excerpt(source: &TokenStream) -> String {
    let mut text = source.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((end, _)) = text.char_indices().nth(limits::SHOWN) {
        text.replace_range(end.., "…");
    }
    text
}

/// `&value` with the splice's own spans, so that rustc reports a wrong type there.
fn borrowed(Splice { rust, at, .. }: &Splice) -> TokenStream {
    // Needless brackets would raise a lint.
    let is_one_token = rust.clone().into_iter().nth(1).is_none();
    let value = if is_one_token { rust.clone() } else { quote_spanned!(at.last=> (#rust)) };
    quote_spanned!(at.first=> & #value)
}

/// A Rust variable of the same name must not hide an imported item.
fn blind_to_locals(mut token: TokenTree) -> TokenTree {
    // `$crate` means nothing without its own span.
    if matches!(&token, TokenTree::Ident(ident) if ident != "$crate") {
        token.set_span(token.span().resolved_at(Span::mixed_site()));
    }
    token
}
