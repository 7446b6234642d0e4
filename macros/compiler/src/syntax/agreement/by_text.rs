//! Reads characters with `express.pest`, exactly as it is written. The lexer's tokens serve only to
//! trim what a match has taken of the spacing after it.

use pest::Parser;
use pest::iterators::Pairs;

use super::reading::Reading;
use crate::syntax::{Extent, Tokens};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/express.pest"]
struct TextParser;

/// What the outline cuts a file into.
const PIECES: [Rule; 5] = [
    Rule::declaration,
    Rule::rule_decl,
    Rule::interface_specification,
    Rule::constant_body,
    Rule::schema_head,
];

/// `None` if there is a syntax error.
pub fn read_file(tokens: &Tokens, text: &str) -> Option<Reading> {
    let pairs = TextParser::parse(Rule::file, text).ok()?;
    Some(reading(pairs, 0, tokens))
}

/// `None` if there is a syntax error.
pub fn read_piece(piece: Extent, tokens: &Tokens, text: &str) -> Option<Reading> {
    let code = tokens.within(piece);
    let range = code.first()?.span.to(code.last()?.span).range();
    let written = &text[range.clone()];

    let pairs = PIECES.into_iter().find_map(|rule| TextParser::parse(rule, written).ok())?;
    let is_whole = pairs.as_str().len() == written.len();
    is_whole.then(|| reading(pairs, range.start, tokens))
}

/// `offset` is where the text that was parsed starts in its file.
fn reading(pairs: Pairs<'_, Rule>, offset: usize, tokens: &Tokens) -> Reading {
    let mut reading = Reading::default();
    for pair in pairs.flatten() {
        let rule = pair.as_rule();
        let name = format!("{rule:?}");

        // The compiler has no match for a keyword, nor for what is around the pieces.
        let is_keyword = name.starts_with(char::is_uppercase);
        let is_around =
            matches!(rule, Rule::schema_decl | Rule::opening_prose | Rule::closing_prose);
        if is_keyword || is_around {
            continue;
        }

        let start = offset + pair.as_span().start();
        let end = offset + pair.as_span().end();
        if is_name_or_literal(rule) {
            reading.add_token(start, end);
        }

        let is_level =
            matches!(rule, Rule::expression | Rule::simple_expression | Rule::term | Rule::factor);
        if is_level && pair.into_inner().len() > 1 {
            reading.add_operation(start, end, tokens);
        }

        let last_token = tokens.code[tokens.index_from(end as u32) - 1];
        reading.add_production(name, start, last_token.span.end as usize);
    }
    reading
}

fn is_name_or_literal(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::simple_id
            | Rule::integer_literal
            | Rule::real_literal
            | Rule::simple_string_literal
            | Rule::encoded_string_literal
            | Rule::binary_literal
    )
}
