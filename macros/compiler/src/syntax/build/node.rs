//! A cursor over the grammar's matches, which hands out each one's children in order.

use crate::source::Span;
use crate::syntax::ast::Name;
use crate::syntax::grammar::{Match, Rule};
use crate::syntax::{Symbol, Token};

/// A match, and an iterator over the children that have not been taken yet.
#[derive(Clone)]
pub struct Node<'a> {
    tree: &'a [Match],
    tokens: &'a [Token],
    source: &'a str,
    this: &'a Match,
    next_child: usize,
}

impl<'a> Node<'a> {
    pub fn root(tree: &'a [Match], tokens: &'a [Token], source: &'a str) -> Self {
        Self::at(0, tree, tokens, source)
    }

    /// The match `tree[index]`.
    pub fn at(index: usize, tree: &'a [Match], tokens: &'a [Token], source: &'a str) -> Self {
        Self { tree, tokens, source, this: &tree[index], next_child: index + 1 }
    }

    #[inline(always)]
    pub fn rule(&self) -> Rule {
        self.this.rule
    }

    #[inline(always)]
    pub fn has_child(&self) -> bool {
        self.next_child < self.this.end
    }

    /// The next child, which the grammar requires.
    pub fn child(&mut self) -> Self {
        let child = &self.tree[self.next_child];
        let first_grandchild = self.next_child + 1;
        self.next_child = child.end;
        Self { this: child, next_child: first_grandchild, ..*self }
    }

    /// The next child, if it matched `rule`.
    pub fn child_if(&mut self, rule: Rule) -> Option<Self> {
        // Unoptimised, `==` on the enum would be a call.
        if self.has_child() && self.tree[self.next_child].rule as u8 == rule as u8 {
            Some(self.child())
        } else {
            None
        }
    }

    /// Takes the next child if it matched `rule`, and says whether it did.
    pub fn flag(&mut self, rule: Rule) -> bool {
        self.child_if(rule).is_some()
    }

    #[inline(always)]
    pub fn span(&self) -> Span {
        let first = self.tokens[self.this.first_token].span;
        let last = self.tokens[self.this.end_token - 1].span;
        Span { end: last.end, ..first }
    }

    /// The span of a statement without its `;`, which is what a message underlines.
    pub fn span_before_semicolon(&self) -> Span {
        let last = self.tokens[self.this.end_token - 2].span;
        Span { end: last.end, ..self.span() }
    }

    pub fn text(&self) -> &'a str {
        &self.source[self.span().range()]
    }

    /// The symbol of the first token.
    #[inline(always)]
    pub fn symbol(&self) -> Symbol {
        self.tokens[self.this.first_token].symbol
    }

    /// The first token, as a name.
    pub fn name(&self) -> Name {
        self.tokens[self.this.first_token].name()
    }

    /// The name after the `.` or `\` of a qualifier.
    pub fn qualifier_name(&self) -> Name {
        self.tokens[self.this.first_token + 1].name()
    }

    /// The remaining children, as names.
    pub fn names(self) -> Vec<Name> {
        self.map(|name| name.name()).collect()
    }
}

impl Iterator for Node<'_> {
    type Item = Self;

    fn next(&mut self) -> Option<Self> {
        if self.has_child() { Some(self.child()) } else { None }
    }
}
