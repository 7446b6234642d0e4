//! Spells single values.

#[inline]
pub fn list<T>(items: &[T], out: &mut Vec<u8>, mut write: impl FnMut(&T, &mut Vec<u8>)) {
    out.push(b'(');
    for item in items {
        write(item, out);
        out.push(b',');
    }

    if !items.is_empty() {
        out.pop();
    }
    out.push(b')');
}

#[inline]
pub fn unsigned(value: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

#[inline]
pub fn integer(value: i64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

#[inline]
pub fn between(mark: u8, text: &str, out: &mut Vec<u8>) {
    out.push(mark);
    out.extend_from_slice(text.as_bytes());
    out.push(mark);
}

/// The shortest digits that read back as the same bits. `value` must be finite.
#[inline]
pub fn real(value: f64, out: &mut Vec<u8>) {
    let whole = value.abs() as u32;
    if f64::from(whole) == value.abs() {
        out.extend(value.is_sign_negative().then_some(b'-'));
        unsigned(whole.into(), out);
        return out.push(b'.');
    }

    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(value).as_bytes();
    // An exponent has no more than a sign and three digits.
    let from_end = text.iter().rev().take(5).position(|&byte| byte == b'e');
    let Some(from_end) = from_end else {
        let is_whole = text.ends_with(b".0");
        return out.extend_from_slice(if is_whole { &text[..text.len() - 1] } else { text });
    };

    let (digits, exponent) = text.split_at(text.len() - 1 - from_end);
    out.extend_from_slice(digits);
    out.extend_from_slice(if digits.contains(&b'.') { b"E" } else { b".E" });
    out.extend(exponent[1..].iter().filter(|&&byte| byte != b'+'));
}

#[inline]
pub fn string(text: &str, out: &mut Vec<u8>) {
    out.push(b'\'');
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'\'' && byte != b'\\') {
        out.extend_from_slice(text.as_bytes());
    } else {
        escaped(text, out);
    }
    out.push(b'\'');
}

/// As [`string`], but it never closes a comment that is open around it.
#[cold]
pub fn string_in_comment(text: &str, out: &mut Vec<u8>) {
    let mut plain = Vec::new();
    string(text, &mut plain);
    out.extend_from_slice(String::from_utf8_lossy(&plain).replace("*/", r"*\X\2F").as_bytes());
}

#[cold]
fn escaped(text: &str, out: &mut Vec<u8>) {
    // The number of hexadecimal digits that each character needs.
    let width = |character: char| match character {
        ' '..='~' => 0,
        '\0'..='\u{ffff}' => 4,
        _ => 8,
    };

    let characters: Vec<char> = text.chars().collect();
    for run in characters.chunk_by(|&a, &b| width(a) == width(b)) {
        match width(run[0]) {
            0 => plain_run(run, out),
            width => hexadecimal_run(run, width, out),
        }
    }
}

fn plain_run(run: &[char], out: &mut Vec<u8>) {
    for &character in run {
        if matches!(character, '\'' | '\\') {
            out.push(character as u8);
        }
        out.push(character as u8);
    }
}

/// `\X2\` or `\X4\`, then `width` digits for each character, then `\X0\`.
fn hexadecimal_run(run: &[char], width: usize, out: &mut Vec<u8>) {
    let digits = |&character: &char| format!("{:0width$X}", u32::from(character));
    let digits: String = run.iter().map(digits).collect();
    out.extend_from_slice(format!("\\X{}\\{digits}\\X0\\", width / 2).as_bytes());
}
