//! Text that was not understood, in a form that reads back the same whatever is around it.
//!
//! It is the last resort for broken text that would otherwise be read as something else. The form is
//! that of a URI in the third edition, `<unread:it%27s>`, so other programs can at least scan it.

const OPENING: &[u8] = b"<unread:";

pub fn escape(text: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(OPENING);
    for &byte in text {
        match byte {
            b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'.' | b'_' => out.push(byte),
            _ => out.extend_from_slice(format!("%{byte:02X}").as_bytes()),
        }
    }
    out.push(b'>');
}

/// `None` unless `token` is what [`escape`] writes.
pub fn unescape(token: &[u8]) -> Option<Vec<u8>> {
    let content = token.strip_prefix(OPENING)?.strip_suffix(b">")?;
    let mut pieces = content.split(|&byte| byte == b'%');

    let mut text = pieces.next()?.to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        text.push(u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?);
        text.extend_from_slice(rest);
    }
    Some(text)
}
