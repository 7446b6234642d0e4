//! Says what is being typed at one place in a file.
//!
//! A declaration there is seldom whole. It is cut off at the cursor and closed with whatever the
//! grammar asks for, so that the resolver can say which names would fit.

use super::ast::{Declaration, Name};
use super::build::{self, Node};
use super::{Extent, File, Piece, Symbol, Token, Tokens, declaration, expected, grammar, nesting};
use crate::source::{LexemeKind, Span};

/// What can bring a declaration nearer to its end, best first. The ends of blocks come before `;`,
/// which is also a statement and so could be added for ever.
const CLOSERS: &[Symbol] = &[
    Symbol::END_IF,
    Symbol::END_REPEAT,
    Symbol::END_CASE,
    Symbol::END_ALIAS,
    Symbol::END,
    Symbol::END_LOCAL,
    Symbol::END_CONSTANT,
    Symbol::END_ENTITY,
    Symbol::END_TYPE,
    Symbol::END_FUNCTION,
    Symbol::END_PROCEDURE,
    Symbol::END_RULE,
    Symbol::END_SUBTYPE_CONSTRAINT,
    Symbol::WHERE,
    Symbol::CLOSE_PAREN,
    Symbol::CLOSE_BRACKET,
    Symbol::CLOSE_BRACE,
    Symbol::THEN,
    Symbol::OF,
    Symbol::BAR,
    Symbol::TO,
    Symbol::SEMICOLON,
    Symbol::COLON,
    Symbol::ASSIGN,
    Symbol::FOR,
    Symbol::DRAW,
    Symbol::LESS,
    Symbol::DOT,
];
const MOST_CLOSERS: usize = 64;

/// What can stand between declarations.
const OPENERS: &[Symbol] = &[
    Symbol::SCHEMA,
    Symbol::USE,
    Symbol::REFERENCE,
    Symbol::CONSTANT,
    Symbol::ENTITY,
    Symbol::TYPE,
    Symbol::FUNCTION,
    Symbol::PROCEDURE,
    Symbol::RULE,
    Symbol::SUBTYPE_CONSTRAINT,
    Symbol::END_SCHEMA,
];

/// Two names that no file has.
#[derive(Clone, Copy)]
pub struct Placeholders {
    /// Stands for the word that is being typed.
    pub cursor: Symbol,
    /// Stands for any other name that the grammar asks for.
    pub filler: Symbol,
}

/// What may come at the cursor.
#[derive(Default)]
pub struct Spot {
    pub keywords: Vec<String>,
    pub names: Option<Names>,
}

pub enum Names {
    Schemas,
    /// Those that an interface can take from this schema.
    Imports(Name),
    /// Those that fit where this declaration has the cursor's placeholder.
    Within(Box<Declaration>),
    /// The declaration has an error before the cursor, so any might fit.
    Any,
}

impl File {
    /// `at` is empty.
    pub fn spot(&self, at: Span, placeholders: Placeholders, text: &str) -> Spot {
        if self.is_in_text(at, text) {
            return Spot::default();
        }

        let code = &self.tokens.code;
        let next = self.tokens.index_from(at.start + 1);
        let is_typed = |token: &Token| token.kind == LexemeKind::Word && token.span.end >= at.end;
        let (start, end) = match code[..next].last() {
            Some(last) if is_typed(last) => (next - 1, next),
            // A mark may start at the cursor, and a word end there.
            Some(last) if last.span.start == at.start => match code[..next - 1].last() {
                Some(word) if is_typed(word) => (next - 2, next - 1),
                _ => (next - 1, next - 1),
            },
            _ => (next, next),
        };

        let holds_cursor = |extent: &Extent| extent.start < start && start <= extent.end;
        let schemas = &self.outline.schemas;
        let mut interfaces = schemas.iter().flat_map(|schema| &schema.interfaces);
        let mut pieces = schemas.iter().flat_map(|schema| &schema.declarations);

        if let Some(extent) = interfaces.find(|extent| holds_cursor(extent)) {
            in_interface(&code[extent.start..start])
        } else if let Some(piece) = pieces.find(|piece| holds_cursor(&piece.extent)) {
            let before = &code[piece.extent.start..start];
            let after = code.get(end..piece.extent.end).unwrap_or_default();
            in_declaration(piece, Cut { before, at, after, placeholders }, text)
        } else {
            between_declarations()
        }
    }

    /// Whether `at` is in a remark or a literal.
    fn is_in_text(&self, at: Span, text: &str) -> bool {
        let is_inside = |span: Span, is_closed: bool| {
            span.start < at.start && (at.start < span.end || at.start == span.end && !is_closed)
        };
        let is_in_remark = |&span: &Span| is_inside(span, text[span.range()].ends_with("*)"));
        let is_in_literal = |token: &Token| match token.kind {
            LexemeKind::Word | LexemeKind::Symbol => false,
            LexemeKind::String | LexemeKind::EncodedString => is_inside(token.span, true),
            _ => is_inside(token.span, false),
        };
        self.tokens.remarks.iter().any(is_in_remark) || self.tokens.code.iter().any(is_in_literal)
    }
}

/// The tokens of a declaration on either side of the word that is being typed.
struct Cut<'a> {
    before: &'a [Token],
    at: Span,
    after: &'a [Token],
    placeholders: Placeholders,
}

impl Cut<'_> {
    fn name(&self, symbol: Symbol) -> Token {
        Token { kind: LexemeKind::Word, symbol, span: self.at }
    }

    /// Adds to `tokens` until they are a whole declaration.
    fn close(&self, mut tokens: Vec<Token>, text: &str) -> Option<Declaration> {
        for _ in 0..MOST_CLOSERS {
            let mismatch = match grammar::parse(&tokens) {
                Ok(tree) => return Some(build::declaration(Node::root(&tree, &tokens, text))),
                Err(mismatch) if mismatch.token < tokens.len() => return None,
                Err(mismatch) => mismatch,
            };

            tokens.push(match CLOSERS.iter().find(|&&closer| mismatch.expects(closer)) {
                Some(&closer) => Token::supplied(closer, self.at),
                None => self.name(self.placeholders.filler),
            });
        }
        None
    }
}

fn between_declarations() -> Spot {
    let keywords = OPENERS.iter().map(|keyword| keyword.written().to_owned());
    Spot { keywords: keywords.collect(), names: None }
}

fn in_interface(before: &[Token]) -> Spot {
    let names = match before {
        [.., last] if last.symbol == Symbol::SEMICOLON => return between_declarations(),
        [_] => return Spot { keywords: vec![Symbol::FROM.written().to_owned()], names: None },
        [_, _] => Some(Names::Schemas),
        [_, _, schema, .., last] if schema.is_name() => {
            let starts_item = matches!(last.symbol, Symbol::OPEN_PAREN | Symbol::COMMA);
            starts_item.then(|| Names::Imports(schema.name()))
        }
        _ => None,
    };
    Spot { keywords: Vec::new(), names }
}

fn in_declaration(piece: &Piece, cut: Cut<'_>, text: &str) -> Spot {
    let head = [cut.before, &[cut.name(cut.placeholders.cursor)]].concat();
    let whole = [&head, cut.after].concat();
    if nesting::check(&whole).is_err() {
        return Spot::default();
    }

    let Err(mismatch) = grammar::parse(cut.before) else { return between_declarations() };
    if mismatch.token < cut.before.len() {
        return Spot { keywords: Vec::new(), names: Some(past_error(piece, whole, &cut, text)) };
    }

    let tree = match grammar::parse(&whole) {
        Ok(tree) => Some(build::declaration(Node::root(&tree, &whole, text))),
        Err(_) => cut.close(head, text),
    };
    let keywords = expected::keywords(&mismatch).map(str::to_owned).collect();
    Spot { keywords, names: tree.map(Box::new).map(Names::Within) }
}

/// An entity or a type is patched as usual, which helps if the cursor's own part is sound.
fn past_error(piece: &Piece, code: Vec<Token>, cut: &Cut<'_>, text: &str) -> Names {
    if !piece.kind.is_data() || cut.after.is_empty() {
        return Names::Any;
    }

    let piece = Piece { extent: Extent { start: 0, end: code.len() }, ..*piece };
    let tokens = Tokens { code, ..Tokens::default() };
    Names::Within(Box::new(declaration::parse(&piece, &tokens, text, &mut Vec::new())))
}
