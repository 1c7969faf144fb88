//! What a value may contain, for the purpose of following `L`.

use super::flow::Node;
use crate::types::{Role, Shape, Type};
use std::collections::BTreeSet;

/// What one ground part of a value may contain.
#[derive(Clone, Default)]
pub(super) struct Contents {
    /// Whatever flows into these.
    pub nodes: BTreeSet<Node>,
    /// An `L` for certain, by the source node for the place where it comes in.
    pub witness: Option<Node>,
}

/// The parts in the role of results tell what the value itself contains, be it a function or
/// not. Each other part has one node. Booleans count as numbers.
pub(super) type Value = Type<Contents>;

impl Contents {
    pub fn at(node: Node) -> Self {
        Self { nodes: BTreeSet::from([node]), witness: None }
    }

    pub fn add(&mut self, other: &Self) {
        self.nodes.extend(&other.nodes);
        self.witness = self.witness.or(other.witness);
    }
}

impl Value {
    /// Everything that the value itself contains.
    pub(super) fn contents(&self) -> Contents {
        let mut all = Contents::default();
        self.each(|part, role| {
            if role == Role::Result {
                all.add(part);
            }
        });
        all
    }

    /// Changes what the value itself contains.
    pub(super) fn change(&self, mut edit: impl FnMut(&mut Contents)) -> Self {
        self.map(|part, role| {
            let mut part = part.clone();
            if role == Role::Result {
                edit(&mut part);
            }
            part
        })
    }

    pub(super) fn with(&self, more: &Contents) -> Self {
        self.change(|part| part.add(more))
    }
}

pub(super) fn without_booleans<N>(ty: &Type<N>) -> Shape {
    match ty {
        Type::Bool | Type::Number(_) => Type::Number(()),
        Type::Arrow(from, to) => Type::arrow(without_booleans(from), without_booleans(to)),
        Type::Tuple(fields) => Type::Tuple(fields.iter().map(without_booleans).collect()),
        Type::Unknown => Type::Unknown,
    }
}
