//! Words a syntax error in terms of EXPRESS.

use super::grammar::Mismatch;
use super::{Symbol, Token};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::{LexemeKind, Span};

/// The error for `mismatch` in `tokens`. `next` is the token after them in the file.
pub fn describe(
    tokens: &[Token],
    next: Option<&Token>,
    mismatch: &Mismatch,
    text: &str,
) -> Diagnostic {
    let tokens: Vec<Token> = tokens.iter().chain(next).copied().collect();
    let (at, expects) = (mismatch.token, |word: &str| mismatch.expected.iter().any(|e| e == word));
    let found = tokens.get(at);
    if let Some(found) = found.filter(|_| expects("n") && is_misused_keyword(&tokens, at)) {
        return reserved(found.span, text);
    }
    let mut error = unexpected(&tokens, at, &wanted(&tokens, mismatch, text), text);
    let keywords = || mismatch.expected.iter().filter_map(|word| word.strip_suffix(' '));
    if let Some(found) = found.filter(|token| token.is_name()) {
        error = error.suggest(nearest(&text[found.span.range()], keywords()));
    }
    let is_second_comparison = expects("XOR ")
        && found.is_some_and(|found| text[found.span.range()].starts_with(['<', '>', '=']));
    if is_second_comparison && found.is_some_and(|found| foreign_habit(found, text).is_none()) {
        error =
            error.help("a comparison beside `AND` or `OR` needs brackets: `(a > 0) AND (a < 5)`");
    }
    if let Some(found) = found.filter(|found| {
        expects("n") && found.symbol.is_keyword() && !starts_line(&tokens, at, text)
    }) {
        error = error.note(format!(
            "`{}` is a reserved word, so it cannot be a name",
            &text[found.span.range()]
        ));
    }
    error
}

/// The EXPRESS for what another language would mean by the text at `found`.
fn foreign_habit(found: &Token, text: &str) -> Option<&'static str> {
    let (before, rest) = text.split_at(found.span.start as usize);
    let is_in = |pair: &str| {
        rest.starts_with(pair) || before.ends_with(&pair[..1]) && rest.starts_with(&pair[1..])
    };
    let habits = [
        ("!=", "inequality is written `<>`"),
        ("==", "equality is written `=`"),
        ("&&", "write `AND`"),
        ("//", "a remark starts with `--`"),
        ("/*", "a remark is written `(* like this *)`"),
    ];
    habits.iter().find(|habit| is_in(habit.0)).map(|habit| habit.1)
}

/// Says that `wanted` should stand at `tokens[at]`.
pub fn unexpected(tokens: &[Token], at: usize, wanted: &str, text: &str) -> Diagnostic {
    let after_previous = at.checked_sub(1).and_then(|at| tokens.get(at));
    let after_previous = after_previous.map(|token| Span { start: token.span.end, ..token.span });
    let Some(found) = tokens.get(at) else {
        let mut error =
            Diagnostic::unplaced(format!("expected {wanted}, found the end of the file"));
        error.span = after_previous;
        return error;
    };
    let written = &text[found.span.range()];
    let opening = |length: u32| Span { end: found.span.start + length, ..found.span };
    let habit = foreign_habit(found, text);
    match found.kind {
        LexemeKind::UnclosedRemark => Diagnostic::new(opening(2), "this remark is never closed")
            .help("end it with `*)`; remarks nest, so each `(*` inside it needs one too"),
        LexemeKind::UnclosedString => Diagnostic::new(opening(1), "this string is never closed")
            .help("end it on the same line; an apostrophe inside a string is written twice"),
        LexemeKind::Stray => {
            let code = written.chars().next().map_or(0, u32::from);
            let shown = written.escape_debug();
            let message = format!("the character `{shown}` (U+{code:04X}) cannot be used here");
            Diagnostic::new(found.span, message).help(
                habit.unwrap_or(
                    "a name is an ASCII letter followed by letters, digits and underscores",
                ),
            )
        }
        _ => {
            let place = after_previous.filter(|_| wanted == "`;`" && starts_line(tokens, at, text));
            let message = format!("expected {wanted}, found `{written:.60}`");
            habit
                .into_iter()
                .fold(Diagnostic::new(place.unwrap_or(found.span), message), Diagnostic::help)
        }
    }
}

pub fn reserved(span: Span, text: &str) -> Diagnostic {
    let word = &text[span.range()];
    Diagnostic::new(span, format!("`{word}` is a reserved word and cannot be a name"))
        .help(format!("choose another name, such as `the_{}`", word.to_ascii_lowercase()))
}

/// Whether `tokens[at]` is the first on its line, or there is no such token.
pub fn starts_line(tokens: &[Token], at: usize, text: &str) -> bool {
    match (at.checked_sub(1).and_then(|at| tokens.get(at)), tokens.get(at)) {
        (Some(before), Some(token)) => {
            let gap = text.get(before.span.end as usize..token.span.start as usize);
            gap.is_some_and(|gap| gap.contains('\n'))
        }
        _ => true,
    }
}

/// Whether a keyword stands where its neighbours show that a name was meant.
pub fn is_misused_keyword(tokens: &[Token], at: usize) -> bool {
    use Symbol as S;
    let symbol = |at: usize| tokens.get(at).map_or(S::NONE, |token| token.symbol);
    let (before, after) = (symbol(at.wrapping_sub(1)), symbol(at + 1));
    symbol(at).is_keyword()
        && (at == 1
            || after == S::COLON
            || matches!(before, S::DOT | S::BACKSLASH)
            || matches!(before, S::OPEN_PAREN | S::COMMA)
                && matches!(after, S::COMMA | S::CLOSE_PAREN))
}

fn wanted(tokens: &[Token], mismatch: &Mismatch, text: &str) -> String {
    let expects = |word: &str| mismatch.expected.iter().any(|expected| expected == word);
    if expects(";") && !expects("n") && starts_line(tokens, mismatch.token, text) {
        return "`;`".to_owned();
    }
    let mut words: Vec<&str> = mismatch.expected.iter().map(String::as_str).collect();
    let mut phrases = Vec::new();
    for (sign, phrase, members) in GROUPS {
        if expects(sign) {
            words.retain(|word| !members.split(' ').any(|member| member == word.trim_end()));
            phrases.extend((!phrase.is_empty()).then(|| phrase.to_string()));
        }
    }
    phrases.extend(words.iter().filter_map(|&word| match word {
        "n" => Some("a name".to_owned()),
        "s" | "e" | "$" => None,
        word => Some(format!("`{}`", word.trim_end())),
    }));
    match phrases.split_last() {
        None => "the end of the declaration".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// A token that is expected only with a whole group, what to call the group, and its tokens.
const GROUPS: &[(&str, &str, &str)] = &[
    (
        "RETURN ",
        "a statement",
        "n SELF ? PI CONST_E IF RETURN REPEAT CASE BEGIN ESCAPE SKIP ALIAS ;",
    ),
    ("CONST_E ", "", "SELF ? PI CONST_E"),
    ("TRUE ", "an expression", "n i r s e b f ( [ { + - NOT QUERY TRUE FALSE UNKNOWN"),
    (
        "BOOLEAN ",
        "a type",
        "n SET LIST BAG ARRAY AGGREGATE INTEGER BOOLEAN LOGICAL NUMBER REAL STRING BINARY GENERIC GENERIC_ENTITY",
    ),
    (
        "XOR ",
        "an operator",
        "+ AND OR ** * - || / XOR DIV MOD IN = <> <= >= < > :=: :<>: LIKE . \\ [ (",
    ),
];
