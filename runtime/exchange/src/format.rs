//! Tells from its first bytes what kind of file something is.

use std::borrow::Cow;
use std::io::{self, Read};

use express_schema_tables::encoding::decode_wide;

use crate::{Error, ErrorKind};

pub const FIRST_WORD: &str = "ISO-10303-21";

/// How much of a file is looked at first, and at most.
const SAMPLE: usize = 16 << 10;
pub const LONGEST_SAMPLE: usize = 16 << 20;

/// The usual width of a merge conflict marker. Git can be told to write wider ones.
pub const MARKER_WIDTH: usize = 7;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Packing {
    Gzip,
    Zip,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    /// It has the first word of an exchange file, after any comments.
    Exchange,
    Packed(Packing),
    /// It opens with a merge conflict marker.
    Conflict,
    Xml,
    Empty,
    Other,
}

impl Packing {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            _ => None,
        }
    }
}

impl Format {
    pub fn of(start: &[u8]) -> Self {
        if let Some(packing) = Packing::of(start) {
            return Self::Packed(packing);
        }

        let start = narrow(start);
        let text = after_comments(&start);
        // A line may wrap inside the word.
        let word = text.iter().filter(|byte| !b"\r\n".contains(byte)).take(FIRST_WORD.len());
        match text {
            [] => Self::Empty,
            _ if marker_width(text)
                .is_some_and(|width| width == MARKER_WIDTH || text[0] == b'<') =>
            {
                Self::Conflict
            }
            [b'<', ..] => Self::Xml,
            _ if word.map(u8::to_ascii_uppercase).eq(FIRST_WORD.bytes()) => Self::Exchange,
            _ => Self::Other,
        }
    }

    /// Whether there is any point in reading on as text.
    pub fn may_be_exchange(self) -> bool {
        matches!(self, Self::Exchange | Self::Empty)
    }
}

/// Reads into `start` until that [is telling](is_telling), or is all of `text`, or is the longest
/// sample.
pub fn read_start(text: &mut dyn Read, start: &mut Vec<u8>) -> io::Result<()> {
    let mut wanted = SAMPLE;
    loop {
        text.take((wanted - start.len()) as u64).read_to_end(start)?;
        if start.len() < wanted || wanted >= LONGEST_SAMPLE || is_telling(start) {
            return Ok(());
        }
        wanted *= 4;
    }
}

/// Whether `start` goes far enough past any comments to show the format of the whole file.
pub fn is_telling(start: &[u8]) -> bool {
    /// Enough for the first word, however it is wrapped.
    const ENOUGH: usize = 64;

    let start = narrow(start);
    let text = after_comments(&start);
    text.len() >= ENOUGH && !text.starts_with(b"/*")
}

/// The width of the merge conflict marker that `line` starts with, if it does.
pub fn marker_width(line: &[u8]) -> Option<usize> {
    let sign = line.first().filter(|sign| b"<|=>".contains(sign))?;
    let width = line.iter().take_while(|&byte| byte == sign).count();
    let stands_apart = line.get(width).is_none_or(u8::is_ascii_whitespace);
    (width >= MARKER_WIDTH && stands_apart).then_some(width)
}

fn narrow(text: &[u8]) -> Cow<'_, [u8]> {
    decode_wide(text).map_or(text.into(), |converted| converted.into_bytes().into())
}

/// `text` without the byte order mark, the space and the closed comments that it starts with.
fn after_comments(text: &[u8]) -> &[u8] {
    let mut text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).trim_ascii_start();
    while let Some(comment) = text.strip_prefix(b"/*")
        && let Some(end) = comment.windows(2).position(|pair| pair == b"*/")
    {
        text = comment[end + 2..].trim_ascii_start();
    }
    text
}

/// Why a file that starts with `start` cannot be read as text.
pub fn refusal(start: &[u8]) -> Error {
    let advice = match cfg!(feature = "compression") {
        true => "inside another; unpack it first",
        false => "which needs the feature `compression`",
    };
    let message = match Format::of(start) {
        Format::Empty => "the file is empty".to_owned(),
        Format::Packed(Packing::Zip) => format!("the file is a ZIP archive, {advice}"),
        Format::Packed(Packing::Gzip) => format!("the file is gzip data, {advice}"),
        Format::Conflict => format!(
            "the file has merge conflict markers, the first on line {}; resolve the conflict first",
            line_after_comments(start)
        ),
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

fn line_after_comments(start: &[u8]) -> usize {
    let start = narrow(start);
    let comments = &start[..start.len() - after_comments(&start).len()];
    let line_end = if comments.contains(&b'\n') { b'\n' } else { b'\r' };
    comments.split(|&byte| byte == line_end).count()
}
