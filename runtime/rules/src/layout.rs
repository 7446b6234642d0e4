//! Fits text into a width, counted in characters.

const ELLIPSIS: &str = "...";

/// The lines of an abridged text, and the most that it may gain for its long words.
const LINES: usize = 3;
const EXTRA_LINES: usize = 3;

/// `text`, cut to `width` with a mark if it is longer.
pub fn clipped(text: &str, width: usize) -> String {
    if text.chars().nth(width).is_none() {
        return text.to_owned();
    }
    text.chars().take(width - ELLIPSIS.len()).chain(ELLIPSIS.chars()).collect()
}

/// `text` in lines, broken at spaces where it has them, or else after a full stop, as in
/// `SCHEMA.NAME`.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    let mut rest = text.as_str();

    let mut lines = Vec::new();
    while let Some((overflow, character)) = rest.char_indices().nth(width) {
        let space = rest[..overflow + character.len_utf8()].rfind(' ');
        let after_stop = rest[..overflow].rfind('.').map(|stop| stop + 1);
        let end = space.or(after_stop).unwrap_or(overflow);
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }

    if !rest.is_empty() {
        lines.push(rest.to_owned());
    }
    lines
}

/// The same in a few lines. A longer text loses its middle: an explanation starts with
/// where the fault is, and ends with what it is.
pub fn abridged(text: &str, width: usize) -> Vec<String> {
    // A name with that of its schema before it can take a line by itself.
    let words = Vec::from_iter(text.split_whitespace());
    let long_words = words.iter().filter(|word| word.contains('.') && word.len() > width / 2);
    let most = LINES + long_words.count().min(EXTRA_LINES);

    let mut lines = wrapped(text, width);
    if lines.len() <= most {
        return lines;
    }

    let ending = |count: usize| {
        wrapped(&format!("{ELLIPSIS} {}", words[words.len() - count..].join(" ")), width)
    };
    let endings = (0..words.len()).map(ending).take_while(|ending| ending.len() < most);

    lines.truncate(1);
    lines.extend(endings.last().unwrap_or_default());
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_or_else_at_the_width() {
        assert_eq!(wrapped("one two\n three", 7), ["one two", "three"]);
        assert_eq!(wrapped("ééééééééé", 7), ["ééééééé", "éé"]);
        assert!(wrapped("", 7).is_empty());
    }

    #[test]
    fn a_qualified_name_breaks_after_its_schema_and_is_not_left_out() {
        assert_eq!(
            abridged("first: 'SCHEMA.BOLT' is FALSE", 8),
            ["first:", "'SCHEMA.", "BOLT' is", "FALSE"]
        );
    }

    #[test]
    fn a_long_text_keeps_its_start_and_its_end() {
        assert_eq!(
            abridged("one two three four five six ten", 8),
            ["one two", "... five", "six ten"]
        );
    }
}
