//! Cuts a file into schemas and declarations by their keywords alone. Nothing is understood here:
//! each piece is parsed in full when it is first needed, and most of a library never is.

use std::ops::Range;

use super::ast::{Kind, Name};
use super::{Symbol, Token, Tokens, error};
use crate::diagnostic::Diagnostic;
use crate::source::LexemeKind;

/// The schemas of one file. Ranges index its tokens.
#[derive(Debug, Default)]
pub struct Outline {
    pub schemas: Vec<SchemaOutline>,
    /// Faults outside any schema.
    pub faults: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct SchemaOutline {
    pub name: Name,
    pub tokens: Range<usize>,
    pub head: Range<usize>,
    pub interfaces: Vec<Range<usize>>,
    pub declarations: Vec<Piece>,
    /// Faults between declarations.
    pub faults: Vec<Diagnostic>,
}

/// A declaration that has not been parsed.
#[derive(Debug, Clone)]
pub struct Piece {
    pub kind: Kind,
    pub name: Name,
    pub tokens: Range<usize>,
}

pub fn outline(tokens: &Tokens, text: &str) -> Outline {
    let mut cutter = Cutter { code: &tokens.code, text, at: 0 };
    let mut outline = Outline::default();
    while let Some(token) = cutter.code.get(cutter.at) {
        let closes_clause = tokens.is_clause && token.kind == LexemeKind::UnclosedRemark;
        if token.symbol == Symbol::SCHEMA && cutter.name_at(cutter.at + 1).is_some() {
            outline.schemas.extend(cutter.schema());
        } else if closes_clause && !outline.schemas.is_empty() {
            break;
        } else {
            outline.faults.push(cutter.unexpected("`SCHEMA` and a name"));
            cutter.at += 1;
            cutter.skip_to(|symbol| symbol == Symbol::SCHEMA);
        }
    }
    outline
}

fn opened_by(symbol: Symbol) -> Option<(Kind, Symbol)> {
    Some(match symbol {
        Symbol::ENTITY => (Kind::Entity, Symbol::END_ENTITY),
        Symbol::TYPE => (Kind::Type, Symbol::END_TYPE),
        Symbol::FUNCTION => (Kind::Function, Symbol::END_FUNCTION),
        Symbol::PROCEDURE => (Kind::Procedure, Symbol::END_PROCEDURE),
        Symbol::RULE => (Kind::Rule, Symbol::END_RULE),
        Symbol::SUBTYPE_CONSTRAINT => (Kind::SubtypeConstraint, Symbol::END_SUBTYPE_CONSTRAINT),
        _ => return None,
    })
}

struct Cutter<'a> {
    code: &'a [Token],
    text: &'a str,
    at: usize,
}

impl Cutter<'_> {
    fn schema(&mut self) -> Option<SchemaOutline> {
        let (start, name) = (self.at, self.name_at(self.at + 1)?);
        let head = self.statement();
        let (interfaces, declarations, faults) = Default::default();
        let mut schema =
            SchemaOutline { name, tokens: start..start, head, interfaces, declarations, faults };
        loop {
            match self.symbol_at(self.at) {
                Symbol::USE | Symbol::REFERENCE => schema.interfaces.push(self.statement()),
                Symbol::CONSTANT => self.constants(&mut schema),
                Symbol::END_SCHEMA => break self.close(Symbol::END_SCHEMA, &mut schema),
                symbol if symbol == Symbol::SCHEMA || self.at == self.code.len() => {
                    // An unclosed remark has swallowed the end, and has been reported.
                    if self.code[self.at - 1].kind != LexemeKind::UnclosedRemark {
                        schema.faults.push(self.unexpected("`END_SCHEMA`"));
                    }
                    break;
                }
                symbol => match (opened_by(symbol), self.name_at(self.at + 1)) {
                    (Some((kind, closer)), Some(name)) => {
                        let tokens = self.declaration(closer);
                        schema.declarations.push(Piece { kind, name, tokens });
                    }
                    (opened, _) => {
                        self.at += usize::from(opened.is_some());
                        let wanted = opened.map_or("a declaration or `END_SCHEMA`", |_| "a name");
                        schema.faults.push(self.unexpected(wanted));
                        self.at = self.code.len().min(self.at + 1);
                        while !self.is_boundary(self.at) {
                            self.at += 1;
                        }
                    }
                },
            }
        }
        schema.tokens.end = self.at;
        Some(schema)
    }

    fn constants(&mut self, schema: &mut SchemaOutline) {
        self.at += 1;
        while !self.is_boundary(self.at) && self.symbol_at(self.at) != Symbol::END_CONSTANT {
            match self.name_at(self.at) {
                Some(name) => {
                    let tokens = self.statement();
                    schema.declarations.push(Piece { kind: Kind::Constant, name, tokens });
                }
                None => {
                    schema.faults.push(self.unexpected("a name"));
                    self.statement();
                }
            }
        }
        self.close(Symbol::END_CONSTANT, schema);
    }

    fn close(&mut self, closer: Symbol, schema: &mut SchemaOutline) {
        for symbol in [closer, Symbol::SEMICOLON] {
            if self.symbol_at(self.at) != symbol {
                let wanted = symbol.spelling().unwrap_or_default().trim_end();
                return schema.faults.push(self.unexpected(&format!("`{wanted}`")));
            }
            self.at += 1;
        }
    }

    /// Takes tokens through the next `;`, or up to whatever plainly comes after it.
    fn statement(&mut self) -> Range<usize> {
        let start = self.at;
        self.at += 1;
        while self.symbol_at(self.at - 1) != Symbol::SEMICOLON
            && self.symbol_at(self.at) != Symbol::END_CONSTANT
            && !self.is_boundary(self.at)
        {
            self.at += 1;
        }
        start..self.at
    }

    /// Takes tokens through `closer` and its `;`. If that is missing, the declaration ends where
    /// the next one begins.
    fn declaration(&mut self, closer: Symbol) -> Range<usize> {
        let (code, start, opener) = (self.code, self.at, self.code[self.at].symbol);
        let nests = matches!(opener, Symbol::FUNCTION | Symbol::PROCEDURE | Symbol::RULE);
        let (mut depth, mut at) = (1, start + 1);
        // Declarations inside an algorithm come before anything else in it.
        let mut first_foreign = None;
        while at < code.len() {
            let symbol = code[at].symbol;
            if symbol.0 == closer.0 {
                depth -= 1;
                if depth == 0 {
                    self.at = at + 1 + usize::from(self.symbol_at(at + 1) == Symbol::SEMICOLON);
                    return start..self.at;
                }
            } else if symbol.is_keyword() && self.is_boundary(at) {
                if !nests || matches!(symbol, Symbol::RULE | Symbol::END_SCHEMA | Symbol::SCHEMA) {
                    break;
                }
                if symbol != Symbol::CONSTANT {
                    first_foreign.get_or_insert(at);
                }
                depth += usize::from(symbol == opener);
                if depth > crate::limits::NESTING {
                    break;
                }
            }
            at += 1;
        }
        self.at = first_foreign.unwrap_or(at);
        start..self.at
    }

    /// Whether something new starts here. A keyword misused as a name does not count.
    fn is_boundary(&self, at: usize) -> bool {
        match self.symbol_at(at) {
            Symbol::END_SCHEMA => true,
            Symbol::USE | Symbol::REFERENCE => self.symbol_at(at + 1) == Symbol::FROM,
            Symbol::CONSTANT | Symbol::SCHEMA => self.is_name(at + 1),
            symbol => at >= self.code.len() || opened_by(symbol).is_some() && self.is_name(at + 1),
        }
    }

    fn skip_to(&mut self, wanted: impl Fn(Symbol) -> bool) {
        while self.at < self.code.len() && !wanted(self.code[self.at].symbol) {
            self.at += 1;
        }
    }

    fn symbol_at(&self, at: usize) -> Symbol {
        if at < self.code.len() { self.code[at].symbol } else { Symbol::NONE }
    }

    fn is_name(&self, at: usize) -> bool {
        self.code.get(at).is_some_and(Token::is_name)
    }

    /// Any word will do: the parser objects to a reserved one.
    fn name_at(&self, at: usize) -> Option<Name> {
        let token = self.code.get(at).filter(|token| token.kind == LexemeKind::Word)?;
        Some(Name { symbol: token.symbol, span: token.span })
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        error::unexpected(self.code, self.at, wanted, self.text)
    }
}
