//! The parser and type checker behind `dualpcf`'s `dual_pcf!`. Use it through that crate.
//!
//! ```text
//! tokens → syntax → resolve → check → emit
//! ```

mod builtins;
mod check;
mod emit;
mod errors;
mod guide;
mod limits;
mod resolve;
mod signature;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod types;

use errors::Errors;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use signature::Signature;

/// Takes `$crate { program }`, followed by the signatures of the program's imports once they
/// have been fetched.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compile(input.into()).into()
}

/// Takes the path of a page of the manual, from the calling package's `src`, and gives its text
/// for rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn page(path: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let root = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let path = root.join("src").join(path.to_string().trim_matches('"'));
    match guide::page(&path).map_err(|error| format!("{}: {error}", path.display())) {
        Ok(text) => quote!(#text),
        Err(message) => quote!(::core::compile_error!(#message)),
    }
    .into()
}

fn compile(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let (Some(krate), Some(TokenTree::Group(source))) = (input.next(), input.next()) else {
        return quote!(::core::compile_error! { "use this macro through `dualpcf::dual_pcf!`" });
    };
    let mut imports: Vec<_> = input.map(Signature::from_token).collect();
    let mut errors = Errors::default();
    let mut program = syntax::parse(source.stream(), &mut errors);
    if let [first, others @ ..] = &program.imports[..]
        && imports.is_empty()
        && program.imports.len() <= limits::IMPORTS
    {
        // Each import is a macro that adds its signature and calls the next; we come last.
        let (first, others) = (&first.path, others.iter().map(|import| &import.path));
        return quote!(#first! { #({ #others })* { #krate::__private::expand } #krate #source });
    }
    imports.resize_with(program.imports.len(), Signature::unknown);
    resolve::resolve(&mut program, &mut errors);
    let (typed, signatures) = check::check(&program, &imports, &mut errors);
    emit::emit(&krate, &source.stream(), &program, &typed, &signatures, errors)
}
