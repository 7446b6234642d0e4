//! The `LIKE` operator (ISO 10303-11 clause 12.2.5).

/// Whether all of `text` fits `pattern`. It follows every way at once, so it never backtracks.
pub fn matches(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Whether the pattern so far can take exactly this many characters.
    let mut reached: Vec<bool> = (0..=text.len()).map(|length| length == 0).collect();
    let mut pattern = pattern.chars();
    while let Some(first) = pattern.next() {
        let negated = if first == '!' { pattern.next() } else { None };
        let mark = negated.unwrap_or(first);
        let escaped = if mark == '\\' { pattern.next() } else { None };
        let fits = |character: char| match (mark, escaped) {
            (_, Some(literal)) => character == literal,
            ('@', _) => character.is_ascii_alphabetic(),
            ('^', _) => character.is_ascii_uppercase(),
            ('#', _) => character.is_ascii_digit(),
            ('?', _) => true,
            _ => character == mark,
        };
        let (before, mut is_running) = (reached.clone(), false);
        for at in 0..=text.len() {
            is_running |= before[at];
            reached[at] = match (mark, negated) {
                ('*', None) => is_running,
                ('&', None) => is_running && at == text.len(),
                // A word, which ends at a space or at the end.
                ('$', None) if text.get(at).is_none_or(|&next| next == ' ') => {
                    std::mem::take(&mut is_running)
                }
                ('$', None) => false,
                _ => at > 0 && before[at - 1] && fits(text[at - 1]) != negated.is_some(),
            };
        }
    }
    reached[text.len()]
}
