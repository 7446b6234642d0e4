//! Parses declarations into typed trees.
//!
//! Invariants: a syntax error stays inside its declaration, and no tree is nested deeper than a
//! fixed multiple of [`limits::NESTING`](crate::limits::NESTING).

pub mod ast;
mod build;
mod error;
mod extension;
mod grammar;
mod nesting;
mod outline;
mod recover;
mod remarks;
mod spelling;
mod symbol;
mod token;

use std::borrow::Cow;
use std::ops::Range;

pub use error::reserved;
pub use extension::extension;
pub use outline::{Outline, Piece, SchemaOutline};
pub use remarks::Remarks;
pub use symbol::{Interner, Symbol};
pub use token::{Token, Tokens};

use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, LexemeKind};
use ast::{Body, Declaration, Interface, Kind};
use build::Node;
use grammar::Match;
use recover::Loss;

/// How many syntax errors are reported for one declaration.
const PATCHES: usize = 8;

/// A file that is ready to have its pieces parsed.
#[derive(Debug)]
pub struct File {
    pub tokens: Tokens,
    pub outline: Outline,
}

impl File {
    pub fn new(id: FileId, text: &str, interner: &mut Interner) -> Self {
        let tokens = Tokens::new(id, text, interner);
        Self { outline: outline::outline(&tokens, text), tokens }
    }

    /// Checks the `SCHEMA` line.
    pub fn parse_head(&self, schema: &SchemaOutline, text: &str) -> Result<(), Diagnostic> {
        self.parse(schema.head.clone(), text).map(drop)
    }

    pub fn parse_interface(
        &self,
        range: Range<usize>,
        text: &str,
        faults: &mut Vec<Diagnostic>,
    ) -> Option<Interface> {
        let mut tokens = self.tokens.code[range.clone()].to_vec();
        let tree = self.parse(range, text).or_else(|fault| {
            faults.push(fault);
            // If only the `;` is missing, the names that it brings in should not be missed too.
            tokens.push(Token { symbol: Symbol::SEMICOLON, ..tokens[tokens.len() - 1] });
            grammar::parse(&tokens)
        });
        Some(build::interface(Node::root(&tree.ok()?, &tokens, text)))
    }

    /// Parses `piece`, or as much of it as can be made out.
    pub fn parse_declaration(
        &self,
        piece: &Piece,
        text: &str,
        faults: &mut Vec<Diagnostic>,
    ) -> Declaration {
        let mut tokens = Cow::Borrowed(&self.tokens.code[piece.tokens.clone()]);
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        let broken = |reason: &str| Declaration {
            kind: piece.kind,
            name: piece.name,
            span,
            body: Body::Broken(reason.to_owned()),
        };
        if let Err(fault) = nesting::check(&tokens) {
            faults.push(fault);
            return broken("it is nested too deeply");
        }
        let is_data = matches!(piece.kind, Kind::Entity | Kind::Type);
        let (mut is_partial, mut reported) = (false, None);
        for _ in 0..PATCHES {
            let mismatch = match grammar::parse(&tokens) {
                Ok(tree) => {
                    let mut declaration = build::declaration(Node::root(&tree, &tokens, text));
                    if let Body::Entity(entity) = &mut declaration.body {
                        entity.is_partial = is_partial;
                    }
                    return declaration;
                }
                Err(mismatch) => mismatch,
            };
            let next = self.tokens.code.get(piece.tokens.end);
            let fault = error::describe(&tokens, next, &mismatch, text);
            let found = tokens.get(mismatch.token).copied();
            let is_cut_short = found.is_none_or(|token| token.kind == LexemeKind::UnclosedRemark);
            let loss =
                if is_data { recover::patch(tokens.to_mut(), &mismatch, text) } else { None };
            let is_confined = match piece.kind {
                Kind::Entity | Kind::Type => loss == Some(Loss::Expression),
                Kind::SubtypeConstraint => false,
                // A remark or a missing end may have swallowed other declarations.
                _ => true,
            } && !is_cut_short;
            let severity = if is_confined { Severity::Warning } else { Severity::Error };
            // A patch that leads straight to another error was a wrong guess.
            if reported.is_none_or(|at| mismatch.token > at + 1) || (loss.is_none() && !is_partial)
            {
                faults.push(fault.with_severity(severity));
            }
            reported = Some(mismatch.token);
            is_partial |= loss == Some(Loss::Member);
            if loss.is_none() {
                break;
            }
        }
        if is_data && faults.iter().all(|fault| fault.severity == Severity::Warning) {
            faults.push(Diagnostic::new(
                piece.name.span,
                "this has too many syntax errors to be read",
            ));
        }
        broken("it has a syntax error")
    }

    fn parse(&self, range: Range<usize>, text: &str) -> Result<Vec<Match>, Diagnostic> {
        let (tokens, next) = (&self.tokens.code[range.clone()], self.tokens.code.get(range.end));
        grammar::parse(tokens).map_err(|mismatch| error::describe(tokens, next, &mismatch, text))
    }
}
