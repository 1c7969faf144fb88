//! What an item tells the invocations that import it.

use crate::syntax::parse_type;
use crate::types::Type;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

pub(crate) struct Signature {
    pub ty: Type,
    /// One for each number or boolean in the type, from left to right.
    pub ports: Vec<Port>,
}

/// How `L` passes through one ground part of a type.
#[derive(Default)]
pub(crate) struct Port {
    /// For an input, that it gets differentiated; otherwise, that it contains `L`.
    pub marked: bool,
    /// The inputs, by position, that the item passes on to this part.
    pub inputs: Vec<usize>,
}

impl Signature {
    pub fn unknown() -> Self {
        Self { ty: Type::Unknown, ports: Vec::new() }
    }

    /// Written as `{ (TYPE) [MARKED INPUT…]… }`.
    pub fn to_group(&self) -> Group {
        let mut text = format!("({})", self.ty);
        for Port { marked, inputs } in &self.ports {
            let inputs: Vec<_> = inputs.iter().map(usize::to_string).collect();
            text += &format!("[{} {}]", u8::from(*marked), inputs.join(" "));
        }
        Group::new(Delimiter::Brace, text.parse().unwrap_or_default())
    }

    pub fn from_token(token: TokenTree) -> Self {
        let mut parts = contents(token).into_iter().map(contents);
        let ty = parts.next().map_or(Type::Unknown, parse_type);
        let port = |numbers: TokenStream| {
            let mut numbers = numbers.into_iter().filter_map(|n| n.to_string().parse().ok());
            Port { marked: numbers.next() == Some(1), inputs: numbers.collect() }
        };
        Self { ty, ports: parts.map(port).collect() }
    }
}

fn contents(token: TokenTree) -> TokenStream {
    if let TokenTree::Group(group) = token { group.stream() } else { TokenStream::new() }
}
