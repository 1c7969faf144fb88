//! A cursor over the tokens between one pair of brackets.

use crate::errors::line_and_column;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

/// Words that cannot be names: ours, and those of Rust that its users may try.
const KEYWORDS: &[&str] = &[
    "_", "as", "const", "else", "fn", "for", "if", "in", "let", "match", "move", "mut", "pub",
    "return", "then", "use", "while",
];

struct Token {
    tree: TokenTree,
    /// The text of an identifier, which is slow to ask the compiler for.
    word: Option<String>,
}

pub(super) struct Tokens {
    tokens: Vec<Token>,
    position: usize,
    /// Where to report when there are no tokens.
    outer: Span,
}

impl Tokens {
    pub fn new(stream: TokenStream, outer: Span) -> Self {
        let mut tokens = Self { tokens: Vec::new(), position: 0, outer };
        tokens.extend(stream);
        tokens
    }

    fn extend(&mut self, stream: TokenStream) {
        for tree in stream {
            match &tree {
                TokenTree::Group(group) if is_transparent(group) => self.extend(group.stream()),
                TokenTree::Ident(ident) => {
                    self.tokens.push(Token { word: Some(ident.to_string()), tree });
                }
                _ => self.tokens.push(Token { tree, word: None }),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.position == self.tokens.len()
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// The tokens read since the cursor was at `position`.
    pub fn read_since(&self, position: usize) -> TokenStream {
        self.tokens[position..self.position].iter().map(|token| token.tree.clone()).collect()
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.position + ahead).map(|token| &token.tree)
    }

    pub fn skip(&mut self, count: usize) {
        self.position = self.tokens.len().min(self.position + count);
    }

    /// The span of the next token, or at the end that of the last.
    pub fn span(&self) -> Span {
        self.peek(0).map_or_else(|| self.last_span(), TokenTree::span)
    }

    pub fn last_span(&self) -> Span {
        self.tokens[..self.position].last().map_or(self.outer, |token| token.tree.span())
    }

    pub fn word(&self, ahead: usize) -> Option<&str> {
        self.tokens.get(self.position + ahead)?.word.as_deref()
    }

    /// A word that is no keyword.
    pub fn name(&self, ahead: usize) -> Option<&str> {
        self.word(ahead).filter(|&word| match word {
            // A customary name for a recursion, so it is a keyword only where Rust would have it.
            "loop" => self.group(ahead + 1, Delimiter::Brace).is_none(),
            _ => !KEYWORDS.contains(&word),
        })
    }

    pub fn eat_name(&mut self) -> Option<Ident> {
        self.name(0)?;
        let TokenTree::Ident(ident) = self.peek(0)?.clone() else { return None };
        self.skip(1);
        Some(ident)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.word(0) == Some(word);
        self.skip(usize::from(found));
        found
    }

    /// Whether the punctuation `symbol`, with no space in it, starts `ahead` tokens on.
    pub fn has(&self, ahead: usize, symbol: &str) -> bool {
        symbol.char_indices().all(|(index, wanted)| {
            matches!(self.peek(ahead + index), Some(TokenTree::Punct(punct))
                if punct.as_char() == wanted
                    && (index + 1 == symbol.len() || punct.spacing() == Spacing::Joint))
        })
    }

    pub fn at(&self, symbol: &str) -> bool {
        self.has(0, symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.at(symbol);
        self.skip(if found { symbol.len() } else { 0 });
        found
    }

    pub fn group(&self, ahead: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.peek(ahead)? {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let group = self.group(0, delimiter)?.clone();
        self.skip(1);
        Some(group)
    }

    /// Round brackets, or the invisible ones around a fragment of a `macro_rules!`.
    pub fn eat_brackets(&mut self) -> Option<Group> {
        self.eat_group(Delimiter::Parenthesis).or_else(|| self.eat_group(Delimiter::None))
    }

    /// Where a definition of `name` that began at `start`, and has no `;`, was probably meant to
    /// end: between two operands, at a line break, after a lone number, or before a use of `name`.
    pub fn likely_end(&self, start: usize, name: Option<&str>) -> Option<Span> {
        let is_operand = |token: &Token| match &token.word {
            Some(word) => !KEYWORDS.contains(&word.as_str()),
            None => !matches!(token.tree, TokenTree::Punct(_)),
        };
        let breaks_line = |last: &Token, next: &Token| {
            let end = proc_macro::is_available().then(|| last.tree.span().unwrap().end().line());
            end.is_some_and(|line| line < line_and_column(next.tree.span()).0)
        };
        let neighbours = self.tokens[start - 1..self.position].array_windows();
        let mut gaps = neighbours.filter(|[_, last, next]| is_operand(last) && is_operand(next));
        let gap = gaps.clone().find(|[_, last, next]| breaks_line(last, next)).or_else(|| {
            gaps.find(|[before, last, next]| {
                matches!(last.tree, TokenTree::Literal(_)) && !is_operand(before)
                    || name.is_some() && next.word.as_deref() == name
            })
        });
        gap.map(|[_, last, _]| last.tree.span())
    }

    pub fn describe_next(&self) -> Option<String> {
        Some(match self.peek(0)? {
            TokenTree::Group(group) => match group.delimiter() {
                Delimiter::Parenthesis => "`(`".into(),
                Delimiter::Brace => "`{`".into(),
                Delimiter::Bracket => "`[`".into(),
                Delimiter::None => "a macro's argument".into(),
            },
            TokenTree::Ident(word) if self.name(0).is_none() => format!("the keyword `{word}`"),
            _ if let Some(pair) = ["->", "=>", "::", ".."].iter().find(|pair| self.at(pair)) => {
                format!("`{pair}`")
            }
            token => format!("`{token}`"),
        })
    }
}

/// Whether these are invisible brackets that group nothing: a single token, or a visibility.
fn is_transparent(group: &Group) -> bool {
    group.delimiter() == Delimiter::None && {
        let mut tokens = group.stream().into_iter();
        matches!(tokens.next(), Some(TokenTree::Ident(first)) if first == "pub")
            || tokens.next().is_none()
    }
}

/// The name that an identifier spells: `r#in` is `in`.
pub(crate) fn text_of(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}
