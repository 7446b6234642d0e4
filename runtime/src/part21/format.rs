//! Tells from its first bytes what kind of file something is.

use express_schema_tables::encoding::decode_wide;

use super::{Error, ErrorKind};

pub const FIRST_WORD: &str = "ISO-10303-21";

/// How much of a file is looked at.
pub const SAMPLE: usize = 16 << 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    /// It has the first word of an exchange file near its start.
    Exchange,
    Gzip,
    Zip,
    Xml,
    Empty,
    Other,
}

impl Format {
    pub fn of(start: &[u8]) -> Self {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Self::Zip,
            [0x1f, 0x8b, ..] => return Self::Gzip,
            _ => {}
        }

        let start = &start[..start.len().min(SAMPLE)];
        let converted = decode_wide(start);
        let text = converted.as_deref().map_or(start, str::as_bytes);
        let mut text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_start();
        while text.starts_with(b"/*") {
            // What follows a comment that outlasts the sample is for the reader to find.
            let Some(end) = text[2..].windows(2).position(|pair| pair == b"*/") else {
                return Self::Exchange;
            };
            text = text[end + 4..].trim_ascii_start();
        }

        // A line may wrap inside the word.
        let word = text.iter().filter(|byte| !b"\r\n".contains(byte)).take(FIRST_WORD.len());
        match text {
            [] => Self::Empty,
            [b'<', ..] => Self::Xml,
            _ if word.map(u8::to_ascii_uppercase).eq(FIRST_WORD.bytes()) => Self::Exchange,
            _ => Self::Other,
        }
    }

    /// Whether there is any point in reading on as text.
    pub fn may_be_exchange(self) -> bool {
        matches!(self, Self::Exchange | Self::Empty)
    }

    pub fn is_compressed(self) -> bool {
        matches!(self, Self::Gzip | Self::Zip)
    }
}

/// Why a file that starts with `start` cannot be read as text.
pub fn refusal(start: &[u8]) -> Error {
    let advice = match cfg!(feature = "compression") {
        true => "inside another; unpack it first",
        false => "which needs the feature `compression`",
    };
    let message = match Format::of(start) {
        Format::Empty => "the file is empty".to_owned(),
        Format::Zip => format!("the file is a ZIP archive, {advice}"),
        Format::Gzip => format!("the file is gzip data, {advice}"),
        Format::Xml => "the file is XML (STEP-XML or ifcXML), not ISO 10303-21 text".to_owned(),
        _ if FIRST_WORD.as_bytes().starts_with(start.trim_ascii_start()) => {
            "the file is truncated in its first line".to_owned()
        }
        _ => {
            format!("the file does not start with `{FIRST_WORD};`, so it is not a STEP or IFC file")
        }
    };
    Error::new(ErrorKind::NotPart21, message)
}
