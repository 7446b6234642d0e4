//! Decodes the strings that hold bytes outside ASCII, all in one encoding.
//!
//! Scanning leaves each as a [`Tag::Spelled`] cell. If the encoding is only a guess the string
//! keeps that spelling, so that a wrong guess does no lasting harm.

use std::borrow::Cow;
use std::collections::BTreeSet;

use express_schema_storage::store::{Arena, Cell, Tag};

use crate::read::scan::string;
use crate::read::text::encoding::Encoding;

/// How the raw text of a file is read.
#[derive(Clone, Copy)]
pub enum Decoding {
    Utf8,
    Given(Encoding),
    Guessed {
        encoding: Encoding,
        /// Whether a string that is valid UTF-8 is read as that all the same.
        prefers_utf8: bool,
    },
}

/// Decodes the raw strings of `arenas`, and says how.
pub fn decode(arenas: &mut [&mut Arena], given: Option<Encoding>) -> Decoding {
    let places: Vec<Vec<usize>> = arenas.iter().map(|arena| raw_strings(arena)).collect();
    let contents = arenas.iter().zip(&places).flat_map(|(arena, indexes)| {
        indexes.iter().map(|&index| content(arena, arena.cells[index]))
    });
    let decoding = given.map_or_else(|| choose(contents), Decoding::Given);

    let mut meaning = String::new();
    for (arena, indexes) in arenas.iter_mut().zip(places) {
        for index in indexes {
            let spelled = arena.cells[index];
            let is_certain = decoding.decode(&content(arena, spelled), &mut meaning);
            let text = arena.push_text(Tag::String, &meaning);

            let value = arena.range_of(spelled).start;
            arena.cells[value] = text;
            if is_certain {
                arena.cells[index] = text;
            }
        }
    }
    decoding
}

/// The indexes of the cells that wait to be decoded.
fn raw_strings(arena: &Arena) -> Vec<usize> {
    let is_raw = |cell: Cell| cell.is(Tag::Spelled) && arena.meaning_of(cell).is(Tag::String);
    (0..arena.cells.len()).filter(|&index| is_raw(arena.cells[index])).collect()
}

/// The bytes between the quotes.
fn content(arena: &Arena, spelled: Cell) -> Vec<u8> {
    let mut bytes: Vec<u8> = arena.spelling_of(spelled).skip(1).collect();
    bytes.pop();
    bytes
}

fn choose(contents: impl Iterator<Item = Vec<u8>>) -> Decoding {
    /// More strings than this do not make the guess better.
    const SAMPLES: usize = 4096;

    let mut utf8: BTreeSet<Vec<u8>> = BTreeSet::new();
    let mut others: BTreeSet<Vec<u8>> = BTreeSet::new();
    for content in contents {
        let samples = if str::from_utf8(&content).is_ok() { &mut utf8 } else { &mut others };
        if samples.len() < SAMPLES {
            samples.insert(content);
        }
    }
    if others.is_empty() {
        return Decoding::Utf8;
    }

    // A few short strings in a two-byte code page are valid UTF-8 by chance. Most of them are not,
    // and none in a Latin one: then two programs have written to the file.
    let is_mostly_utf8 = utf8.len() >= 3 * others.len();
    let guess = Encoding::guess(others.iter());
    if is_mostly_utf8 || guess.is_western() || utf8.is_empty() {
        return Decoding::Guessed { encoding: guess, prefers_utf8: true };
    }
    Decoding::Guessed { encoding: Encoding::guess(others.iter().chain(&utf8)), prefers_utf8: false }
}

impl Decoding {
    /// Leaves the meaning of `content` in `meaning`. Returns whether its bytes may be forgotten.
    fn decode(self, content: &[u8], meaning: &mut String) -> bool {
        let utf8 = str::from_utf8(content).ok();
        let (encoding, is_guess) = match (self, utf8) {
            (Self::Utf8 | Self::Guessed { prefers_utf8: true, .. }, Some(text)) => {
                string::decode(text, meaning);
                return matches!(self, Self::Utf8);
            }
            (Self::Utf8, None) => unreachable!("UTF-8 is chosen only if every string is valid"),
            (Self::Given(encoding), _) => (encoding, false),
            (Self::Guessed { encoding, .. }, _) => (encoding, true),
        };

        let text = encoding.decode(content);
        let is_valid = !text.contains(char::REPLACEMENT_CHARACTER);
        if string::decode(&text, meaning).has_bare_backslash
            && let Some(halved) = without_doubled_backslashes(content)
            && encoding.is_multibyte()
        {
            // The writer has escaped the second byte of a character, which looks like a backslash.
            let text: Cow<'_, str> = encoding.decode(&halved);
            string::decode(&text.replace('\\', r"\\"), meaning);
        }
        is_valid && !is_guess
    }

    /// What the problem that reports raw text says of it.
    pub fn remark(self) -> String {
        match self {
            Self::Utf8 => "; it is read as UTF-8".to_owned(),
            Self::Given(encoding) => format!("; it is read as {}", encoding.name()),
            Self::Guessed { encoding, .. } => {
                format!("; its encoding is guessed to be {}{}", encoding.name(), Encoding::ADVICE)
            }
        }
    }
}

/// `content` with one backslash for each two. `None` if one is single.
fn without_doubled_backslashes(content: &[u8]) -> Option<Vec<u8>> {
    let mut halved = Vec::new();
    let mut bytes = content.iter().copied();
    while let Some(byte) = bytes.next() {
        if byte == b'\\' && bytes.next() != Some(b'\\') {
            return None;
        }
        halved.push(byte);
    }
    Some(halved)
}
