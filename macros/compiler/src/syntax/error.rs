//! Words a syntax error in terms of EXPRESS.

use super::grammar::Mismatch;
use super::hints::Misstep;
use super::{Symbol, Token, expected, reserved};
use crate::diagnostic::{Diagnostic, Fix, nearest};
use crate::source::{LexemeKind, Span};

const SEMICOLON: &str = "`;`";

/// Two characters that mean something in other languages.
struct Habit {
    written: &'static str,
    advice: &'static str,
}

const HABITS: &[Habit] = &[
    Habit { written: "!=", advice: "inequality is written `<>`" },
    Habit { written: "==", advice: "equality is written `=`" },
    Habit { written: "&&", advice: "write `AND`" },
    Habit { written: "//", advice: "a remark starts with `--`" },
    Habit { written: "/*", advice: "a remark is written `(* like this *)`" },
];

/// The error for `mismatch` in `tokens`. `next` is the token after them in the file.
pub fn describe(
    tokens: &[Token],
    next: Option<&Token>,
    mismatch: &Mismatch,
    text: &str,
) -> Diagnostic {
    let tokens: Vec<Token> = tokens.iter().chain(next).copied().collect();
    let at = mismatch.token;
    if let Some(misstep) = Misstep::find(&tokens, mismatch, text) {
        return misstep.describe(&tokens, mismatch, text);
    }
    if mismatch.expects_name() && is_misused_keyword(&tokens, at) {
        return reserved(tokens[at].span, text);
    }

    let wanted = if lacks_semicolon(&tokens, mismatch, text) {
        SEMICOLON.to_owned()
    } else {
        expected::phrase(mismatch)
    };
    let mut error = unexpected(&tokens, at, &wanted, text);

    let Some(found) = tokens.get(at) else { return error };
    let written = &text[found.span.range()];

    if found.is_name() {
        let keyword = nearest(written, expected::keywords(mismatch));
        error = error.suggest_by(keyword, |keyword| Fix::At(found.span, keyword));
    }

    // Where any other operator would do, a comparison is refused only for being the second.
    let is_second_comparison =
        mismatch.expects(Symbol::XOR) && written.starts_with(['<', '>', '=']);
    if is_second_comparison && foreign_habit(found, text).is_none() {
        error =
            error.help("a comparison beside `AND` or `OR` needs brackets: `(a > 0) AND (a < 5)`");
    }

    // A keyword that starts a line is more likely to follow something unfinished.
    if mismatch.expects_name() && found.symbol.is_keyword() && !starts_line(&tokens, at, text) {
        error = error.note(format!("`{written}` is a reserved word, so it cannot be a name"));
    }
    error
}

/// Says that `wanted` should stand at `tokens[at]`.
pub fn unexpected(tokens: &[Token], at: usize, wanted: &str, text: &str) -> Diagnostic {
    let after_previous =
        previous(tokens, at).map(|token| Span { start: token.span.end, ..token.span });
    let Some(found) = tokens.get(at) else {
        let message = format!("expected {wanted}, found the end of the file");
        let mut error = Diagnostic::unplaced(message);
        error.span = after_previous;
        return error;
    };

    if let Some(error) = lexical_error(found, text) {
        return error;
    }

    // A forgotten `;` belongs at the end of the line before.
    let place = match after_previous {
        Some(line_end) if wanted == SEMICOLON && starts_line(tokens, at, text) => line_end,
        _ => found.span,
    };
    let written = &text[found.span.range()];
    let mut error = Diagnostic::new(place, format!("expected {wanted}, found `{written:.60}`"));
    if place != found.span {
        error = error.fix(Fix::Whole(Symbol::SEMICOLON.written().to_owned()));
    }

    match foreign_habit(found, text) {
        Some(advice) => error.help(advice),
        None => error,
    }
}

/// Says that the word `tokens[at]` should be `keyword`.
pub fn misspelt(tokens: &[Token], at: usize, keyword: Symbol, text: &str) -> Diagnostic {
    let keyword = keyword.written();
    unexpected(tokens, at, &format!("`{keyword}`"), text).fix(Fix::Whole(keyword.to_owned()))
}

/// The error for a token that would be wrong anywhere.
fn lexical_error(found: &Token, text: &str) -> Option<Diagnostic> {
    let opening = |length: u32| Span { end: found.span.start + length, ..found.span };
    let error = match found.kind {
        LexemeKind::UnclosedRemark => Diagnostic::new(opening(2), "this remark is never closed")
            .help("end it with `*)`; remarks nest, so each `(*` inside it needs one too"),
        LexemeKind::UnclosedString => Diagnostic::new(opening(1), "this string is never closed")
            .help("end it on the same line; an apostrophe inside a string is written twice"),
        LexemeKind::Stray => stray(found, text),
        _ => return None,
    };
    Some(error)
}

fn stray(found: &Token, text: &str) -> Diagnostic {
    let written = &text[found.span.range()];
    let shown = written.escape_debug();
    let code = written.chars().next().map_or(0, u32::from);
    let message = format!("the character `{shown}` (U+{code:04X}) cannot be used here");

    let advice = foreign_habit(found, text)
        .unwrap_or("a name is an ASCII letter followed by letters, digits and underscores");
    Diagnostic::new(found.span, message).help(advice)
}

/// The EXPRESS for what another language would mean by the text at `found`.
fn foreign_habit(found: &Token, text: &str) -> Option<&'static str> {
    let (before, rest) = text.split_at(found.span.start as usize);

    // The parser may have stopped at either character.
    let habit = HABITS.iter().find(|habit| {
        let (first, second) = habit.written.split_at(1);
        rest.starts_with(habit.written) || (before.ends_with(first) && rest.starts_with(second))
    })?;
    Some(habit.advice)
}

/// Whether the likeliest cause of `mismatch` is a line that does not end in its `;`.
pub fn lacks_semicolon(tokens: &[Token], mismatch: &Mismatch, text: &str) -> bool {
    // Where a name would do as well, the `;` is a null statement and not the end of anything.
    mismatch.expects(Symbol::SEMICOLON)
        && !mismatch.expects_name()
        && starts_line(tokens, mismatch.token, text)
}

/// Whether a keyword stands where its neighbours show that a name was meant.
pub fn is_misused_keyword(tokens: &[Token], at: usize) -> bool {
    if !tokens.get(at).is_some_and(|token| token.symbol.is_keyword()) {
        return false;
    }

    let before = previous(tokens, at).map_or(Symbol::NONE, |token| token.symbol);
    let after = tokens.get(at + 1).map_or(Symbol::NONE, |token| token.symbol);

    let names_declaration = at == 1;
    let names_member = after == Symbol::COLON;
    let is_qualifier = matches!(before, Symbol::DOT | Symbol::BACKSLASH);
    let is_in_list = matches!(before, Symbol::OPEN_PAREN | Symbol::COMMA)
        && matches!(after, Symbol::COMMA | Symbol::CLOSE_PAREN);
    names_declaration || names_member || is_qualifier || is_in_list
}

/// Whether `tokens[at]` is the first on its line, or there is no such token.
fn starts_line(tokens: &[Token], at: usize, text: &str) -> bool {
    let Some(before) = previous(tokens, at) else { return true };
    let Some(token) = tokens.get(at) else { return true };

    // A token that recovery has supplied overlaps its neighbour, and leaves no gap.
    let gap = text.get(before.span.end as usize..token.span.start as usize);
    gap.is_some_and(|gap| gap.contains('\n'))
}

fn previous(tokens: &[Token], at: usize) -> Option<&Token> {
    tokens.get(at.checked_sub(1)?)
}
