//! What either way of parsing found, in a form that can be compared.

use std::collections::BTreeSet;

use crate::syntax::{Symbol, Tokens};

/// Rules that one way has a match for where the other has none. What they stand for is compared
/// all the same, as [`Role::Token`] or [`Role::Operation`].
const ONE_SIDED: &[&str] =
    &["simple_id", "simple_expression", "term", "factor", "relation", "operator"];

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A name or a literal.
    Token,
    Production(String),
    /// Operands that operators of one precedence join.
    Operation,
}

/// A range of bytes, and what it was read as.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stretch {
    pub start: usize,
    pub end: usize,
    pub role: Role,
}

#[derive(Default)]
pub struct Reading(BTreeSet<Stretch>);

impl Reading {
    pub fn add_token(&mut self, start: usize, end: usize) {
        self.0.insert(Stretch { start, end, role: Role::Token });
    }

    pub fn add_production(&mut self, name: String, start: usize, end: usize) {
        if !ONE_SIDED.contains(&name.as_str()) {
            self.0.insert(Stretch { start, end, role: Role::Production(name) });
        }
    }

    /// The typed tree has no brackets, so those at either end are left out.
    pub fn add_operation(&mut self, start: usize, end: usize, tokens: &Tokens) {
        let inside = &tokens.code[tokens.index_from(start as u32)..tokens.index_from(end as u32)];
        let first = inside.iter().find(|token| token.symbol != Symbol::OPEN_PAREN).unwrap();
        let last = inside.iter().rfind(|token| token.symbol != Symbol::CLOSE_PAREN).unwrap();

        let start = first.span.start as usize;
        let end = last.span.end as usize;
        self.0.insert(Stretch { start, end, role: Role::Operation });
    }

    pub fn first_difference<'a>(&'a self, other: &'a Self) -> Option<&'a Stretch> {
        self.0.symmetric_difference(&other.0).next()
    }
}
