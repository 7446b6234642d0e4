//! Reads the head of a `BASED_ON` type without parsing it. A library has thousands, most of which
//! turn out to add nothing that is visible.

use super::ast::{Constructed, Name};
use super::{Symbol, Token};

/// The select or enumeration that the `TYPE` in `tokens` declares, if it is based on another.
pub fn extension(tokens: &[Token]) -> Option<Constructed> {
    // At most `TYPE name = EXTENSIBLE GENERIC_ENTITY SELECT` comes before it.
    let keyword = tokens.iter().take(7).position(|token| token.symbol == Symbol::BASED_ON)?;
    let (before, after) = tokens.split_at(keyword);
    let has = |symbol: Symbol| before.iter().any(|token| token.symbol == symbol);

    let mut names = (after.iter())
        .take_while(|token| token.symbol != Symbol::SEMICOLON)
        .filter(|token| token.is_name())
        .map(|token| Name { symbol: token.symbol, span: token.span });
    Some(Constructed {
        is_select: has(Symbol::SELECT),
        is_extensible: has(Symbol::EXTENSIBLE),
        is_entity_only: has(Symbol::GENERIC_ENTITY),
        based_on: Some(names.next()?),
        items: names.collect(),
    })
}
