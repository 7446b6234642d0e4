//! The `LIKE` operator (ISO 10303-11 clause 12.2.5).

use std::str::Chars;

/// One mark of a pattern.
#[derive(Clone, Copy)]
enum Mark {
    /// `*`: any number of characters.
    Any,
    /// `&`: all that is left.
    Rest,
    /// `$`: up to the next space or the end, with or without that space.
    Word,
    One {
        class: Class,
        is_negated: bool,
    },
}

#[derive(Clone, Copy)]
enum Class {
    Letter,
    UpperCase,
    Digit,
    Anything,
    Exactly(char),
}

/// Whether all of `text` fits `pattern`. It follows every way at once, so it never backtracks.
pub fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();

    // Whether the pattern so far can take exactly this many characters.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;

    let mut pattern = pattern.chars();
    while let Some(mark) = next_mark(&mut pattern) {
        reached = advance(&reached, mark, &text);
    }
    reached[text.len()]
}

fn next_mark(pattern: &mut Chars<'_>) -> Option<Mark> {
    let first = pattern.next()?;
    let negated = if first == '!' { pattern.next() } else { None };

    let class = match (negated.unwrap_or(first), negated) {
        ('*', None) => return Some(Mark::Any),
        ('&', None) => return Some(Mark::Rest),
        ('$', None) => return Some(Mark::Word),
        ('@', _) => Class::Letter,
        ('^', _) => Class::UpperCase,
        ('#', _) => Class::Digit,
        ('?', _) => Class::Anything,
        ('\\', _) => Class::Exactly(pattern.next().unwrap_or('\\')),
        (literal, _) => Class::Exactly(literal),
    };
    Some(Mark::One { class, is_negated: negated.is_some() })
}

/// The lengths that can be reached with `mark`, from those `before` it.
fn advance(before: &[bool], mark: Mark, text: &[char]) -> Vec<bool> {
    let mut after = vec![false; before.len()];

    // Whether the mark can have begun here or earlier, and not have ended.
    let mut is_running = false;
    for at in 0..before.len() {
        is_running |= before[at];
        match (mark, text.get(at)) {
            (Mark::Any, _) | (Mark::Rest | Mark::Word, None) => after[at] |= is_running,
            (Mark::Word, Some(' ')) if is_running => {
                after[at] = true;
                after[at + 1] = true;
                is_running = false;
            }
            (Mark::One { class, is_negated }, Some(&character)) => {
                after[at + 1] = before[at] && class.has(character) != is_negated;
            }
            _ => {}
        }
    }
    after
}

impl Class {
    fn has(self, character: char) -> bool {
        match self {
            Self::Letter => character.is_ascii_alphabetic(),
            Self::UpperCase => character.is_ascii_uppercase(),
            Self::Digit => character.is_ascii_digit(),
            Self::Anything => true,
            Self::Exactly(literal) => character == literal,
        }
    }
}
