//! Writes a text with some stretches of it changed.

use std::io::{self, Write};
use std::ops::Range;

use express_schema_storage::population::Population;
use express_schema_tables::encoding::{Wide, decode_narrow};

use crate::file::FrontMatter;

/// What takes the place of a stretch of a text.
pub struct Patch {
    pub range: Range<usize>,
    pub text: Vec<u8>,
}

impl Patch {
    pub fn insertion(offset: usize, text: impl Into<Vec<u8>>) -> Self {
        Self { range: offset..offset, text: text.into() }
    }
}

/// `patches` are in order, and do not overlap.
pub fn apply(text: &[u8], patches: &[Patch], writer: &mut dyn Write) -> io::Result<()> {
    let mut at = 0;
    for patch in patches {
        writer.write_all(&text[at..patch.range.start])?;
        writer.write_all(&patch.text)?;
        at = patch.range.end;
    }
    writer.write_all(&text[at..])
}

/// `patches` of `decoded`, as patches of the bytes that it was decoded from. Those can then be
/// copied, even where they are not valid.
pub fn widened(patches: Vec<Patch>, decoded: &[u8], wide: Wide) -> Vec<Patch> {
    let mut narrow_offset = 0;
    let mut wide_offset = 0;
    let mut widen = |offset: usize| {
        wide_offset += wide.length_of(&decoded[narrow_offset..offset]);
        narrow_offset = offset;
        wide_offset
    };

    let widen_patch = |Patch { range, text }: Patch| Patch {
        range: widen(range.start)..widen(range.end),
        text: wide.encode(&decode_narrow(&text)),
    };
    patches.into_iter().map(widen_patch).collect()
}

/// An anchor goes to the instance that has taken the place of its own, and else becomes `$`.
/// `section` starts at `origin` in the text to patch.
pub fn of_anchors(section: &FrontMatter, origin: usize, population: &Population) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (place, id) in &section.references {
        let text = match population.current_id(*id) {
            Some(current) if current == *id => continue,
            Some(current) => format!("#{current}"),
            None => "$".to_owned(),
        };
        patches.push(Patch { range: origin + place.start..origin + place.end, text: text.into() });
    }
    patches
}
