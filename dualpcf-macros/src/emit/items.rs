//! An item becomes a function that returns its term, and a macro of the same name that tells an
//! importer its signature.

use super::Emitter;
use crate::signature::Signature;
use crate::syntax::text_of;
use crate::tree::{Binding, Id, Item, Kind};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

impl Emitter<'_> {
    pub(super) fn items(&mut self, items: &[Item], signatures: &[Signature]) -> TokenStream {
        let Kind::Block(block) = &self.program.body.kind else { return TokenStream::new() };
        // Items that call each other share a binding, and are the fields of its value.
        let mut bindings: HashMap<Id, (&Binding, Option<usize>)> = HashMap::new();
        for binding in &block.bindings {
            bindings.insert(binding.pattern.id, (binding, None));
            bindings.extend(
                binding.pattern.fields.iter().zip(0..).map(|(f, i)| (f.id, (binding, Some(i)))),
            );
        }
        let (mut names, mut output) = (HashSet::new(), TokenStream::new());
        for (item, signature) in items.iter().zip(signatures) {
            if names.insert(text_of(&item.name)) {
                let (binding, field) = bindings[&item.id];
                let is_partner =
                    |other: &&Item| binding.pattern.fields.iter().any(|f| f.id == other.id);
                let partners: Vec<_> = items.iter().filter(is_partner).collect();
                let untyped = self.untyped(&binding.value, field.as_slice());
                output.extend(self.function(item, &partners, &untyped));
                output.extend(announcer(item, signature));
            }
        }
        output
    }

    fn function(&mut self, item: &Item, partners: &[&Item], untyped: &TokenStream) -> TokenStream {
        let Item { attributes, visibility, name, heading, .. } = item;
        let (krate, marker) = (self.krate, self.marker(&item.ty, name.span().into()));
        let documentation = format!(" In Dual PCF: `{heading}`");
        let text = text_of(name);
        let allow = text.contains(char::is_uppercase).then(|| quote!(#[allow(non_snake_case)]));
        // Partners are part of this term; naming them tells rustc that they are used.
        let partners = partners.iter().map(|partner| &partner.name);
        quote! {
            #(#attributes)*
            #[doc = ""]
            #[doc = #documentation]
            #allow
            #visibility fn #name() -> #krate::Term<#marker> {
                static __TERM: ::std::sync::LazyLock<#krate::__private::Untyped> =
                    ::std::sync::LazyLock::new(|| #untyped.written(#text));
                #(let _ = #partners;)*
                #krate::__private::term(::core::clone::Clone::clone(&*__TERM))
            }
        }
    }
}

/// A macro that calls the one named in its first braces, with the signature added at the end.
fn announcer(item: &Item, signature: &Signature) -> TokenStream {
    let Item { attributes, visibility, name, .. } = item;
    let hidden = unique_name(name);
    let conditions: Vec<_> = attributes.iter().filter(|attribute| attribute.is("cfg")).collect();
    let signature = signature.to_group();
    let export = (visibility.to_string() == "pub")
        .then(|| quote!(#[macro_export] #[allow(non_local_definitions)]));
    quote! {
        #(#conditions)*
        #[doc(hidden)]
        #export
        macro_rules! #hidden {
            ({ $($next:tt)* } $($rest:tt)*) => { $($next)*! { $($rest)* #signature } };
        }
        #(#conditions)*
        #[doc(hidden)]
        #visibility use #hidden as #name;
    }
}

/// Exported macros share the crate's root, and a macro of the user's may define the same item, from
/// the same tokens, in two modules. Only a count tells those apart. The hash is for the items of
/// different crates, which meet in glob imports.
fn unique_name(item: &Ident) -> Ident {
    static ITEMS_SO_FAR: AtomicUsize = AtomicUsize::new(0);
    let mut hasher = DefaultHasher::new();
    (text_of(item), std::env::var_os("CARGO_PKG_NAME")).hash(&mut hasher);
    let count = ITEMS_SO_FAR.fetch_add(1, Ordering::Relaxed);
    format_ident!("__dual_pcf_{count}_{:x}", hasher.finish())
}
