//! Answers questions about a declaration from its tokens alone. A library has thousands of
//! declarations, and these answers show that most of them need never be parsed.
//!
//! Nothing is reported here. A faulty declaration gives a rough answer, and its error when parsed.

use super::ast::{Constructed, Kind, Name};
use super::{Symbol, Token};

/// The keyword and the name that open a declaration.
const OPENING: usize = 2;
/// `ENUMERATION` is at most this far in: `TYPE name = EXTENSIBLE ENUMERATION`.
const THROUGH_ENUMERATION: usize = 5;
/// `BASED_ON` is at most this far in: `TYPE name = EXTENSIBLE GENERIC_ENTITY SELECT BASED_ON`.
const THROUGH_BASED_ON: usize = 7;

/// A declaration at the level of a schema, as it is written.
#[derive(Clone, Copy)]
pub struct Unparsed<'a> {
    kind: Kind,
    tokens: &'a [Token],
}

impl<'a> Unparsed<'a> {
    pub(super) fn new(kind: Kind, tokens: &'a [Token]) -> Self {
        Self { kind, tokens }
    }

    /// The select or enumeration that it declares, if that is `BASED_ON` another.
    pub fn extension(self) -> Option<Constructed> {
        let based_on_at = self.type_keyword(Symbol::BASED_ON, THROUGH_BASED_ON)?;
        let (before, after) = self.tokens.split_at(based_on_at);
        let has = |keyword: Symbol| before.iter().any(|token| token.symbol == keyword);

        let mut names = names(until_semicolon(after));
        let base = names.next()?;
        Some(Constructed {
            is_select: has(Symbol::SELECT),
            is_extensible: has(Symbol::EXTENSIBLE),
            is_entity_only: has(Symbol::GENERIC_ENTITY),
            based_on: Some(base),
            items: names.collect(),
        })
    }

    /// The items that it lists, if it declares an enumeration.
    pub fn enumeration_items(self) -> Vec<Symbol> {
        if self.type_keyword(Symbol::ENUMERATION, THROUGH_ENUMERATION).is_none() {
            return Vec::new();
        }

        let head = until_semicolon(self.tokens);
        let list = head.iter().skip_while(|token| token.symbol != Symbol::OPEN_PAREN);
        list.filter(|token| token.is_name()).map(|token| token.symbol).collect()
    }

    /// The names between its own name and its first `;`. In a rule or a subtype constraint, these
    /// are the entities after `FOR`.
    pub fn names_in_head(self) -> Vec<Name> {
        names(until_semicolon(self.after_name())).collect()
    }

    /// The names after the `SUBTYPE OF` of an entity.
    pub fn supertypes(self) -> impl Iterator<Item = Name> + use<'a> {
        let head = until_semicolon(self.after_name());
        let start = head.iter().position(|token| token.symbol == Symbol::SUBTYPE);
        names(&head[start.unwrap_or(head.len())..])
    }

    /// The subtypes, supertypes or items that it names.
    pub fn listed_names(self) -> Vec<Name> {
        match self.kind {
            Kind::Entity | Kind::Type => self.names_in_head(),
            Kind::SubtypeConstraint => names(self.after_name()).collect(),
            Kind::Constant | Kind::Function | Kind::Procedure | Kind::Rule => Vec::new(),
        }
    }

    /// The name of each attribute of an entity, among other words that come before a `:` or a `,`.
    pub fn possible_attributes(self) -> impl Iterator<Item = Symbol> + use<'a> {
        let pairs = self.tokens.windows(2);
        let named = pairs.filter(|pair| matches!(pair[1].symbol, Symbol::COLON | Symbol::COMMA));
        named.map(|pair| pair[0].symbol)
    }

    /// Every name in it.
    pub fn names(self) -> impl Iterator<Item = Name> + use<'a> {
        names(self.tokens)
    }

    /// Where `keyword` is among the first `count` tokens, if this is a type.
    fn type_keyword(self, keyword: Symbol, count: usize) -> Option<usize> {
        if self.kind != Kind::Type {
            return None;
        }

        self.tokens.iter().take(count).position(|token| token.symbol == keyword)
    }

    fn after_name(self) -> &'a [Token] {
        self.tokens.get(OPENING..).unwrap_or_default()
    }
}

fn until_semicolon(tokens: &[Token]) -> &[Token] {
    let end = tokens.iter().position(|token| token.symbol == Symbol::SEMICOLON);
    &tokens[..end.unwrap_or(tokens.len())]
}

fn names(tokens: &[Token]) -> impl Iterator<Item = Name> {
    tokens.iter().filter(|token| token.is_name()).map(Token::name)
}
