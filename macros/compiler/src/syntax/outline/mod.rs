//! Cuts a file into schemas and declarations by their keywords alone. Nothing is understood here:
//! each piece is parsed in full when it is first needed, and most of a library never is.

mod stray;

use super::ast::{Kind, Name};
use super::{Gap, Symbol, Token, Tokens, error};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::LexemeKind;

/// The schemas of one file.
#[derive(Debug, Default)]
pub struct Outline {
    pub schemas: Vec<SchemaOutline>,
    /// Faults outside any schema.
    pub faults: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct SchemaOutline {
    pub name: Name,
    pub extent: Extent,
    /// The `SCHEMA` line.
    pub head: Extent,
    pub interfaces: Vec<Extent>,
    pub declarations: Vec<Piece>,
    /// Faults between declarations.
    pub faults: Vec<Diagnostic>,
    pub gaps: Vec<Gap>,
}

impl SchemaOutline {
    fn add_gap(&mut self, gap: Gap) {
        self.faults.push(gap.cause());
        self.gaps.push(gap);
    }
}

/// A declaration that has not been parsed.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    pub kind: Kind,
    pub name: Name,
    pub extent: Extent,
}

/// A run of one file's tokens. Other stages only hand it back to that file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extent {
    pub(super) start: usize,
    pub(super) end: usize,
}

/// Mends in `tokens` each misspelt keyword that opens a declaration.
pub fn outline(tokens: &mut Tokens, text: &str) -> Outline {
    let mut cutter = Cutter { code: &mut tokens.code, text, at: 0, is_in_lost_algorithm: false };
    let mut outline = Outline::default();

    while let Some(token) = cutter.code.get(cutter.at) {
        if token.symbol == Symbol::SCHEMA
            && let Some(name) = cutter.word_at(cutter.at + 1)
        {
            outline.schemas.push(cutter.schema(name));
            continue;
        }

        // A clause ends in prose, for which it opens a remark and never closes it.
        let closes_clause = tokens.is_clause && token.kind == LexemeKind::UnclosedRemark;
        if closes_clause && !outline.schemas.is_empty() {
            break;
        }

        outline.faults.push(cutter.unexpected("`SCHEMA` and a name"));
        cutter.skip_to_next_schema();
    }
    outline
}

/// The declaration that `keyword` opens.
fn opened_by(keyword: Symbol) -> Option<Kind> {
    match keyword {
        Symbol::ENTITY => Some(Kind::Entity),
        Symbol::TYPE => Some(Kind::Type),
        Symbol::FUNCTION => Some(Kind::Function),
        Symbol::PROCEDURE => Some(Kind::Procedure),
        Symbol::RULE => Some(Kind::Rule),
        Symbol::SUBTYPE_CONSTRAINT => Some(Kind::SubtypeConstraint),
        _ => None,
    }
}

fn closer_of(kind: Kind) -> Symbol {
    match kind {
        Kind::Entity => Symbol::END_ENTITY,
        Kind::Type => Symbol::END_TYPE,
        Kind::Constant => Symbol::END_CONSTANT,
        Kind::Function => Symbol::END_FUNCTION,
        Kind::Procedure => Symbol::END_PROCEDURE,
        Kind::Rule => Symbol::END_RULE,
        Kind::SubtypeConstraint => Symbol::END_SUBTYPE_CONSTRAINT,
    }
}

/// A position in a file's tokens.
struct Cutter<'a> {
    code: &'a mut [Token],
    text: &'a str,
    at: usize,
    /// Whether text has been skipped that no `END_…` has closed yet.
    is_in_lost_algorithm: bool,
}

impl Cutter<'_> {
    fn schema(&mut self, name: Name) -> SchemaOutline {
        let head = self.statement();
        let mut schema = SchemaOutline {
            name,
            extent: head,
            head,
            interfaces: Vec::new(),
            declarations: Vec::new(),
            faults: Vec::new(),
            gaps: Vec::new(),
        };

        while !self.is_at_schema_end() {
            match self.symbol_at(self.at) {
                Symbol::USE | Symbol::REFERENCE => schema.interfaces.push(self.statement()),
                Symbol::CONSTANT => self.constants(&mut schema),
                _ => self.declaration(&mut schema),
            }
        }

        // An unclosed remark that has swallowed the end has been reported already.
        let is_swallowed = self.code[self.at - 1].kind == LexemeKind::UnclosedRemark;
        if !is_swallowed {
            self.close(Symbol::END_SCHEMA, &mut schema);
        }

        schema.extent.end = self.at;
        schema
    }

    fn constants(&mut self, schema: &mut SchemaOutline) {
        self.at += 1;

        while !self.is_boundary(self.at) && self.symbol_at(self.at) != Symbol::END_CONSTANT {
            if let Some(fault) = self.mend_closer(self.at, Symbol::END_CONSTANT) {
                schema.faults.push(fault);
                break;
            }

            match self.word_at(self.at) {
                Some(name) => {
                    let extent = self.statement();
                    schema.declarations.push(Piece { kind: Kind::Constant, name, extent });
                }
                None => {
                    schema.add_gap(Gap::of_any_name(self.unexpected("a name")));
                    self.statement();
                }
            }
        }

        self.close(Symbol::END_CONSTANT, schema);
    }

    /// Takes one declaration, or reports and skips what stands in place of one.
    fn declaration(&mut self, schema: &mut SchemaOutline) {
        let Some(kind) = opened_by(self.symbol_at(self.at)) else {
            return self.stray_text(schema);
        };

        // In `ENTITY SUBTYPE OF`, the keyword is not meant for a name.
        let name = self.word_at(self.at + 1).filter(|_| self.symbol_at(self.at + 2) != Symbol::OF);
        let Some(name) = name else {
            self.at += 1;
            schema.add_gap(Gap::of_any_name(self.unexpected("a name")));
            self.skip_gap();
            return;
        };

        let extent = Extent { start: self.at, end: self.declaration_end(kind) };
        schema.faults.extend(self.mend_closer(extent.end - 2, closer_of(kind)));
        schema.declarations.push(Piece { kind, name, extent });
        self.at = extent.end;
    }

    /// The index past the closing keyword and `;` of the declaration that starts here. If that
    /// keyword is missing, the declaration ends where the next one begins.
    fn declaration_end(&self, kind: Kind) -> usize {
        let code = &*self.code;
        let opener = code[self.at].symbol;
        let closer = closer_of(kind);
        let can_nest = matches!(kind, Kind::Function | Kind::Procedure | Kind::Rule);

        // What looks nested in an algorithm that never closes is really the next declaration.
        let mut first_nested = None;
        let mut depth = 1;
        let mut at = self.at + 1;
        while at < code.len() {
            let symbol = code[at].symbol;

            // This sees every token, and unoptimised `==` on symbols would be a call.
            if symbol.0 == closer.0 {
                depth -= 1;
                if depth == 0 {
                    let has_semicolon = self.symbol_at(at + 1) == Symbol::SEMICOLON;
                    return if has_semicolon { at + 2 } else { at + 1 };
                }
            } else if symbol.is_keyword() && self.is_boundary(at) {
                let is_never_nested =
                    matches!(symbol, Symbol::RULE | Symbol::END_SCHEMA | Symbol::SCHEMA);
                if !can_nest || is_never_nested {
                    break;
                }

                if symbol != Symbol::CONSTANT {
                    first_nested.get_or_insert(at);
                }
                if symbol == opener {
                    depth += 1;
                }

                // Without a limit, each of many unclosed algorithms would scan all the others.
                if depth > limits::NESTING {
                    break;
                }
            }
            at += 1;
        }
        first_nested.unwrap_or(at)
    }

    /// Takes `closer` and its `;`, or reports the one that is missing.
    fn close(&mut self, closer: Symbol, schema: &mut SchemaOutline) {
        for symbol in [closer, Symbol::SEMICOLON] {
            if self.symbol_at(self.at) != symbol {
                schema.faults.push(self.unexpected(&format!("`{}`", symbol.written())));
                return;
            }
            self.at += 1;
        }
    }

    /// Takes tokens through the next `;`, or up to whatever plainly comes after it.
    fn statement(&mut self) -> Extent {
        let start = self.at;
        self.at += 1;

        while self.symbol_at(self.at - 1) != Symbol::SEMICOLON
            && self.symbol_at(self.at) != Symbol::END_CONSTANT
            && !self.is_boundary(self.at)
        {
            self.at += 1;
        }
        Extent { start, end: self.at }
    }

    fn skip_to_next_schema(&mut self) {
        self.at += 1;
        while self.at < self.code.len() && self.code[self.at].symbol != Symbol::SCHEMA {
            self.at += 1;
        }
    }

    /// Whether the schema ends here, properly or not.
    fn is_at_schema_end(&self) -> bool {
        self.at == self.code.len()
            || matches!(self.symbol_at(self.at), Symbol::END_SCHEMA | Symbol::SCHEMA)
    }

    /// Whether something new starts here. A keyword misused as a name does not count.
    fn is_boundary(&self, at: usize) -> bool {
        if at >= self.code.len() {
            return true;
        }

        match self.code[at].symbol {
            Symbol::END_SCHEMA => true,
            Symbol::USE | Symbol::REFERENCE => self.symbol_at(at + 1) == Symbol::FROM,
            Symbol::CONSTANT | Symbol::SCHEMA => self.is_name(at + 1),
            symbol => opened_by(symbol).is_some() && self.is_name(at + 1),
        }
    }

    fn symbol_at(&self, at: usize) -> Symbol {
        if at < self.code.len() { self.code[at].symbol } else { Symbol::NONE }
    }

    fn is_name(&self, at: usize) -> bool {
        self.code.get(at).is_some_and(Token::is_name)
    }

    /// Any word will do for a name here: the parser objects to a reserved one.
    fn word_at(&self, at: usize) -> Option<Name> {
        let token = self.code.get(at)?;
        (token.kind == LexemeKind::Word).then(|| token.name())
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        error::unexpected(self.code, self.at, wanted, self.text)
    }
}
