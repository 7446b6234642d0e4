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
        Self { tree, tokens, source, this: &tree[0], next_child: 1 }
    }

    #[inline(always)]
    pub fn rule(&self) -> Rule {
        self.this.rule
    }

    /// The next child, which the grammar requires.
    pub fn child(&mut self) -> Self {
        let (this, next_child) = (&self.tree[self.next_child], self.next_child + 1);
        self.next_child = this.end;
        Self { this, next_child, ..*self }
    }

    /// The next child, if it matched `rule`.
    pub fn child_if(&mut self, rule: Rule) -> Option<Self> {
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
    pub fn has_child(&self) -> bool {
        self.next_child < self.this.end
    }

    #[inline(always)]
    pub fn span(&self) -> Span {
        let first = self.tokens[self.this.first_token].span;
        Span { end: self.tokens[self.this.end_token - 1].span.end, ..first }
    }

    /// The symbol of the first token.
    #[inline(always)]
    pub fn symbol(&self) -> Symbol {
        self.tokens[self.this.first_token].symbol
    }

    /// The first token, as a name.
    pub fn name(&self) -> Name {
        self.name_at(0)
    }

    pub fn name_at(&self, offset: usize) -> Name {
        let Token { symbol, span, .. } = self.tokens[self.this.first_token + offset];
        Name { symbol, span }
    }

    /// The remaining children, as names.
    pub fn names(self) -> Vec<Name> {
        self.map(|name| name.name()).collect()
    }

    pub fn text(&self) -> &'a str {
        &self.source[self.span().range()]
    }
}

impl Iterator for Node<'_> {
    type Item = Self;

    fn next(&mut self) -> Option<Self> {
        if self.has_child() { Some(self.child()) } else { None }
    }
}
