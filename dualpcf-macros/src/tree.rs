//! The syntax tree. Sums, arguments, `else if` arms and bindings are lists, so that its depth is
//! that of the program's nesting.

use crate::builtins::Builtin;
use crate::errors::Extent;
use crate::types::Type;
use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

/// Numbers a pattern, a name or an operator, for the tables in which later stages describe it.
pub(crate) type Id = usize;

/// One invocation of the macro.
pub(crate) struct Program {
    /// The statements at the top, and the expression after them.
    pub body: Expr,
    /// What to define in Rust, if the invocation is a list of items and not an expression.
    pub items: Option<Vec<Item>>,
    pub imports: Vec<Import>,
    pub splices: Vec<Splice>,
    /// Every [`Id`] is less than this.
    pub ids: usize,
}

/// The heading of a `fn` or `const`; its value is a [`Binding`] of the pattern `id`.
pub(crate) struct Item {
    pub attributes: Vec<Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub id: Id,
    pub ty: Type,
    /// The heading as the documentation shows it.
    pub heading: String,
}

/// The square brackets after a `#`.
pub(crate) struct Attribute(pub Group);

pub(crate) struct Import {
    pub path: TokenStream,
    /// The name it goes by in the program.
    pub name: Ident,
}

/// A Rust expression that stands at a Dual PCF type.
pub(crate) struct Splice {
    pub rust: TokenStream,
    pub ty: Type,
    pub at: Extent,
}

pub(crate) struct Expr {
    pub kind: Kind,
    pub at: Extent,
}

pub(crate) enum Kind {
    Number(Number),
    Name(Name),
    /// By its index in [`Program::splices`].
    Splice(usize),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// The least value of the pattern that equals the expression.
    Fix(Box<Pattern>, Box<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Binary operations, from left to right.
    Chain(Box<Expr>, Vec<Link>),
    /// Conditions with their branches, and the last branch.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    Tuple(Vec<Expr>),
    Field(Box<Expr>, usize),
    Block(Box<Block>),
    /// A function's body and its declared result.
    Typed(Box<Expr>, Type),
    /// What could not be parsed.
    Broken,
}

/// `digits` × 10^`exponent`.
pub(crate) struct Number {
    pub digits: String,
    pub exponent: i32,
    pub natural: bool,
}

pub(crate) struct Name {
    pub text: String,
    pub id: Id,
    pub meaning: Meaning,
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    /// Not looked up yet, or not found.
    Unknown,
    /// The pattern that binds it.
    Bound(Id),
    /// By its index in [`Program::imports`].
    Import(usize),
    Builtin(&'static Builtin),
}

/// An operator and its right operand.
pub(crate) struct Link {
    pub operator: Operator,
    pub id: Id,
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

pub(crate) struct Block {
    /// Indices in [`Program::imports`]. As in Rust, they hold throughout the block.
    pub imports: Vec<usize>,
    pub bindings: Vec<Binding>,
    pub result: Expr,
}

pub(crate) struct Binding {
    pub pattern: Pattern,
    pub value: Expr,
    /// Items that stand together may name themselves and each other, in any order.
    pub is_item: bool,
}

#[derive(Clone)]
pub(crate) struct Pattern {
    pub id: Id,
    /// None for `_` and for a tuple.
    pub name: Option<String>,
    pub fields: Vec<Pattern>,
    pub annotation: Option<Type>,
    pub at: Extent,
}

impl Attribute {
    pub fn is(&self, name: &str) -> bool {
        self.0.stream().to_string().split(['(', '=']).next().is_some_and(|path| path.trim() == name)
    }
}

impl ToTokens for Attribute {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (hash, brackets) = (quote_spanned!(self.0.span()=> #), &self.0);
        tokens.extend(quote!(#hash #brackets));
    }
}

impl Expr {
    pub fn broken(at: Extent) -> Self {
        Self { kind: Kind::Broken, at }
    }

    pub fn name(&self) -> Option<&Name> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn builtin(&self) -> Option<&'static Builtin> {
        if let Meaning::Builtin(builtin) = self.name()?.meaning { Some(builtin) } else { None }
    }
}

impl Operator {
    /// Each operator with its spelling and precedence; a spelling comes before its prefixes.
    pub const ALL: [(Self, &str, u8); 13] = [
        (Self::Or, "||", 0),
        (Self::And, "&&", 1),
        (Self::Equal, "==", Self::COMPARISON),
        (Self::Unequal, "!=", Self::COMPARISON),
        (Self::AtMost, "<=", Self::COMPARISON),
        (Self::AtLeast, ">=", Self::COMPARISON),
        (Self::Less, "<", Self::COMPARISON),
        (Self::Greater, ">", Self::COMPARISON),
        (Self::Add, "+", 3),
        (Self::Subtract, "-", 3),
        (Self::Multiply, "*", 4),
        (Self::Divide, "/", 4),
        (Self::Power, "^", Self::POWER),
    ];
    const COMPARISON: u8 = 2;
    pub const POWER: u8 = 5;

    pub fn spelling(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn precedence(self) -> u8 {
        Self::ALL[self as usize].2
    }

    pub fn is_logical(self) -> bool {
        self.precedence() < Self::COMPARISON
    }

    pub fn is_comparison(self) -> bool {
        self.precedence() == Self::COMPARISON
    }
}
