//! The stages run in process, on programs given as text.

mod inference;
mod limits;
mod nesting;
mod robustness;

use crate::errors::Errors;
use crate::signature::Signature;
use crate::{check, resolve, syntax};
use proc_macro2::TokenStream;

struct Outcome {
    ty: String,
    errors: Vec<String>,
    /// As an importer reads them.
    signatures: Vec<Signature>,
}

fn analyse(source: TokenStream, imports: &[Signature]) -> Outcome {
    let mut errors = Errors::default();
    let mut program = syntax::parse(source, &mut errors);
    resolve::resolve(&mut program, &mut errors);
    let (typed, signatures) = check::check(&program, imports, &mut errors);
    let pass_on = |signature: &Signature| Signature::from_token(signature.to_group().into());
    Outcome {
        ty: typed.ty.to_string(),
        errors: errors.messages().map(String::from).collect(),
        signatures: signatures.iter().map(pass_on).collect(),
    }
}

fn tokens(source: &str) -> TokenStream {
    source.parse().expect("a test program is made of tokens")
}

#[track_caller]
fn assert_type(source: &str, ty: &str) {
    let outcome = analyse(tokens(source), &[]);
    assert_eq!((outcome.ty.as_str(), &outcome.errors[..]), (ty, &[][..]), "{source:.200}");
}

/// Asserts that there is exactly one error, and that it has these words.
#[track_caller]
fn assert_refused(source: &str, words: &str) {
    let errors = analyse(tokens(source), &[]).errors;
    assert!(matches!(&errors[..], [only] if only.contains(words)), "{source:.200}\n{errors:#?}");
}
