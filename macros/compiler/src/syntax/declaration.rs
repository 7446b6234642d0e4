//! Parses one declaration, going on past its syntax errors where it can, and says how much each
//! of them matters.

use std::borrow::Cow;

use super::ast::{Body, Declaration, Kind};
use super::build::{self, Node};
use super::grammar::{Match, Mismatch};
use super::recover::{self, Loss};
use super::{Piece, Token, Tokens, error, grammar, nesting, reserved};
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::source::LexemeKind;

/// How many syntax errors are reported for one declaration.
const PATCHES: usize = 8;
/// How often a declaration is parsed again for an attribute that has a keyword's name.
const ADOPTIONS: usize = 32;

pub fn parse(
    piece: &Piece,
    file: &Tokens,
    text: &str,
    faults: &mut Vec<Diagnostic>,
) -> Declaration {
    let written = file.within(piece.extent);
    if let Err(fault) = nesting::check(written) {
        faults.push(fault);
        return broken(piece, written, "it is nested too deeply");
    }

    // Only entities and types are patched: the generated code needs them, while an algorithm that
    // has lost a statement would give wrong answers.
    let is_data = piece.kind.is_data();
    let mut tokens = Cow::Borrowed(written);
    let mut is_partial = false;
    let mut last_error_at = None;

    for _ in 0..PATCHES {
        let mismatch = match parse_with_reserved_names(&mut tokens) {
            Ok(tree) => {
                let mut declaration = build::declaration(Node::root(&tree, &tokens, text));
                if let Body::Entity(entity) = &mut declaration.body {
                    entity.is_partial = is_partial;
                }
                return declaration;
            }
            Err(mismatch) => mismatch,
        };

        let fault = error::describe(&tokens, file.after(piece.extent), &mismatch, text);
        let found = tokens.get(mismatch.token).copied();
        let loss = if is_data { recover::patch(tokens.to_mut(), &mismatch, text) } else { None };

        // A patch that leads straight to another error was a wrong guess. That error is kept only
        // if it costs the whole declaration, and no lost member has been reported.
        let is_new = last_error_at.is_none_or(|at| mismatch.token > at + 1);
        let explains_total_loss = loss.is_none() && !is_partial;
        if is_new || explains_total_loss {
            faults.push(fault.with_severity(severity(piece.kind, found, loss)));
        }
        last_error_at = Some(mismatch.token);

        match loss {
            Some(Loss::Member) => is_partial = true,
            Some(Loss::Nothing | Loss::Expression) => {}
            None => break,
        }
    }

    // A data type is never lost with only warnings to show for it.
    if is_data && faults.iter().all(|fault| fault.severity == Severity::Warning) {
        faults.push(Diagnostic::new(piece.name.span, "this has too many syntax errors to be read"));
    }
    broken(piece, written, "it has a syntax error")
}

fn parse_with_reserved_names(tokens: &mut Cow<'_, [Token]>) -> Result<Vec<Match>, Mismatch> {
    for _ in 0..ADOPTIONS {
        match grammar::parse(tokens) {
            Err(mismatch) if reserved::adopt_attribute_names(tokens.to_mut(), &mismatch) => {}
            outcome => return outcome,
        }
    }
    grammar::parse(tokens)
}

/// An error at the token `found` is a warning if every data type is still well defined.
fn severity(kind: Kind, found: Option<Token>, loss: Option<Loss>) -> Severity {
    // A remark or a missing end may have swallowed other declarations.
    let is_cut_short = found.is_none_or(|token| token.kind == LexemeKind::UnclosedRemark);
    if is_cut_short {
        return Severity::Error;
    }

    match kind {
        Kind::Entity | Kind::Type if loss == Some(Loss::Expression) => Severity::Warning,
        Kind::Entity | Kind::Type | Kind::SubtypeConstraint => Severity::Error,
        Kind::Constant | Kind::Function | Kind::Procedure | Kind::Rule => Severity::Warning,
    }
}

fn broken(piece: &Piece, tokens: &[Token], reason: &str) -> Declaration {
    let first = tokens[0].span;
    let last = tokens[tokens.len() - 1].span;
    let body = Body::Broken(reason.to_owned());
    Declaration { kind: piece.kind, name: piece.name, span: first.to(last), body }
}
