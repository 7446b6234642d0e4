//! One file, and all that the later stages may ask of it. Each method's `text` is that file's.

use super::ast::{Declaration, Interface};
use super::build::{self, Node};
use super::grammar::{self, Mismatch};
use super::outline::{self, Outline};
use super::{
    Extent, Gap, Interner, Piece, Remarks, SchemaOutline, Symbol, Token, Tokens, Unparsed,
    declaration, error,
};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// A file that is ready to have its pieces parsed.
#[derive(Debug)]
pub struct File {
    pub outline: Outline,
    pub(super) tokens: Tokens,
}

/// One token, as far as it matters to what a schema means.
#[derive(PartialEq)]
enum Significance<'a> {
    WordOrMark(Symbol),
    Literal(&'a str),
}

impl File {
    pub fn new(id: FileId, text: &str, interner: &mut Interner) -> Self {
        let mut tokens = Tokens::new(id, text, interner);
        let outline = outline::outline(&mut tokens, text);
        Self { outline, tokens }
    }

    /// Checks the `SCHEMA` line.
    pub fn parse_head(&self, schema: &SchemaOutline, text: &str) -> Result<(), Diagnostic> {
        match grammar::parse(self.tokens.within(schema.head)) {
            Ok(_) => Ok(()),
            Err(mismatch) => Err(self.describe(schema.head, &mismatch, text)),
        }
    }

    pub fn parse_interface(
        &self,
        extent: Extent,
        text: &str,
        faults: &mut Vec<Diagnostic>,
    ) -> Result<Interface, Gap> {
        let written = self.tokens.within(extent);
        let fault = match grammar::parse(written) {
            Ok(tree) => return Ok(build::interface(Node::root(&tree, written, text))),
            Err(mismatch) => self.describe(extent, &mismatch, text),
        };
        faults.push(fault.clone());

        // If only the `;` is missing, the names that it brings in are still had.
        let mut patched = written.to_vec();
        patched.extend(written.last().map(|last| Token::supplied(Symbol::SEMICOLON, last.span)));

        let tree = grammar::parse(&patched).map_err(|_| Gap::new(fault, written))?;
        Ok(build::interface(Node::root(&tree, &patched, text)))
    }

    /// Parses `piece`, or as much of it as can be made out.
    pub fn parse_declaration(
        &self,
        piece: &Piece,
        text: &str,
        faults: &mut Vec<Diagnostic>,
    ) -> Declaration {
        declaration::parse(piece, &self.tokens, text, faults)
    }

    /// What `fault`, which has cost the whole of `piece`, may have cost besides: the items of an
    /// enumeration, or a constant that follows without a `;`.
    pub fn gap_in(&self, piece: &Piece, fault: Diagnostic) -> Gap {
        Gap::new(fault, self.tokens.within(piece.extent))
    }

    /// What can be told of `piece` without parsing it.
    pub fn unparsed(&self, piece: &Piece) -> Unparsed<'_> {
        Unparsed::new(piece.kind, self.tokens.within(piece.extent))
    }

    pub fn span_of(&self, extent: Extent) -> Span {
        let code = &self.tokens.code;
        code[extent.start].span.to(code[extent.end - 1].span)
    }

    pub fn remarks<'a>(&'a self, text: &'a str) -> Remarks<'a> {
        Remarks::new(&self.tokens, text)
    }

    /// The code in `span` on one line, without remarks.
    pub fn compact(&self, span: Span, text: &str) -> String {
        self.tokens.compact(span, text)
    }

    /// The code of `schema`, in a form that compares equal whatever its remarks, spacing and case.
    pub fn significant_code<'a>(
        &'a self,
        schema: &SchemaOutline,
        text: &'a str,
    ) -> impl Iterator<Item = impl PartialEq + use<'a>> + use<'a> {
        self.tokens.within(schema.extent).iter().map(|token| match token.symbol {
            Symbol::NONE => Significance::Literal(&text[token.span.range()]),
            symbol => Significance::WordOrMark(symbol),
        })
    }

    fn describe(&self, extent: Extent, mismatch: &Mismatch, text: &str) -> Diagnostic {
        error::describe(self.tokens.within(extent), self.tokens.after(extent), mismatch, text)
    }
}
