//! Finds the ids in text that the reader did not understand. A program that renumbers a file changes
//! them too, so they are references like any other.

/// Some text, and the id that follows it unless it is the last.
pub type Piece<'t> = (&'t str, Option<u64>);

pub fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut searched = 0;

    while let Some(found) = text[searched..].find('#') {
        let start = searched + found + 1;
        let digits = text[start..].bytes().take_while(u8::is_ascii_digit).count();
        searched = start;

        if let Ok(id) = text[start..start + digits].parse() {
            pieces.push((&text[..start], Some(id)));
            text = &text[start + digits..];
            searched = 0;
        }
    }

    pieces.push((text, None));
    pieces
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_hash_with_a_number_is_an_id() {
        let expected = [("(#", Some(12)), (" #x ##", Some(3)), ("é#", None)];
        assert_eq!(super::pieces("(#12 #x ##3é#"), expected);
    }
}
