//! Writes a file as the text that it was read from, with a patch for each change.
//!
//! For each record that may have changed, `history` has what it was and what it is. Both are spelt
//! as the writer would spell them, as a `node`. Where those two differ, `spans` finds the value in
//! the text and `splice` rewrites it. So the text never has to be understood again.

mod header;
mod history;
mod lines;
mod record;
mod spans;
mod splice;

use std::fmt;
use std::io::Write;

use express_schema_storage::population::Mending;
use express_schema_tables::encoding::{Wide, decode_wide};
use history::History;
use record::RecordPatcher;

use super::patch::{self, Patch};
use super::proof::Proof;
use super::records::Records;
use super::sections::{self, Section};
use super::{Cautions, Content};
use crate::header::other_schemas;
use crate::read::Options;
use crate::{Error, Header};

pub struct KeptText {
    /// As they were in the file, once unpacked.
    pub bytes: Vec<u8>,
    /// What reads them again in the same way.
    pub options: Options,
}

impl KeptText {
    pub(super) fn write(&self, content: Content<'_>, writer: &mut dyn Write) -> Result<(), Error> {
        // The places of the layout are in the text as it was decoded.
        let decoded = decode_wide(&self.bytes);
        let text = decoded.as_deref().map_or(&self.bytes[..], str::as_bytes);
        let history = History::new(content, text, &self.options)?;
        let patcher = Patcher { content, text, history: &history, options: &self.options };

        let write = |mut patches: Vec<Patch>, writer: &mut dyn Write| {
            if let Some(wide) = Wide::of(&self.bytes) {
                patches = patch::widened(patches, text, wide);
            }
            Ok(patch::apply(&self.bytes, &patches, writer)?)
        };

        // A change can bring broken text a new neighbour, but the text by itself reads as it did.
        let patches = patcher.patches(&Cautions::default())?;
        let proof = Proof::new(content);
        let has_no_section = content.layout.sections.is_empty();
        if patches.is_empty() || !proof.is_needed() && !has_no_section {
            return write(patches, writer);
        }
        proof.write(&self.options, writer, |cautions, out| write(patcher.patches(cautions)?, out))
    }
}

impl fmt::Debug for KeptText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeptText").field("len", &self.bytes.len()).finish_non_exhaustive()
    }
}

struct Patcher<'a> {
    content: Content<'a>,
    text: &'a [u8],
    history: &'a History<'a>,
    options: &'a Options,
}

impl Patcher<'_> {
    /// In order.
    fn patches(&self, cautions: &Cautions) -> Result<Vec<Patch>, Error> {
        let Content { population, layout, .. } = self.content;
        let mut header = self.content.header.clone();
        let sections = match self.history.added() {
            [] => sections::as_read(population, layout, &header),
            added => sections::arrange(population, added.iter().copied(), layout, &mut header)?,
        };

        let mut patches = header::patches(self.text, layout, &header);
        for section in &layout.front_matter {
            patches.extend(patch::of_anchors(section, section.start, population));
        }
        self.change_records(&sections, cautions, &mut patches)?;
        self.add_records(&sections, &header, cautions, &mut patches)?;

        patches.sort_by_key(|patch| (patch.range.start, patch.range.end));
        Ok(patches)
    }

    fn change_records(
        &self,
        sections: &[Section<'_>],
        cautions: &Cautions,
        patches: &mut Vec<Patch>,
    ) -> Result<(), Error> {
        let Content { header, population, layout } = self.content;
        let was_other_edition =
            !other_schemas(&layout.read_header.schemas, &self.options.schema_names()).is_empty();
        let has_other_schemas = header.schemas != layout.read_header.schemas;
        let mending = match was_other_edition && has_other_schemas {
            true => self.content.mending(),
            false => Mending::Undone,
        };

        // What a record was is spelt in the same way as what it is, or all its text would differ.
        let no_cautions = Cautions::new(cautions.has_open_comment);

        let pairs: Vec<_> = layout.sections.iter().zip(sections).collect();
        for alike in pairs.chunk_by(|a, b| a.0.schemas == b.0.schemas && a.1.schemas == b.1.schemas)
        {
            let (read, arranged) = alike[0];
            let patcher = RecordPatcher {
                text: self.text,
                layout,
                history: self.history,
                short_names: &self.options.short_names,
                cautions,
                has_other_schemas,
                old: Records::new(
                    self.history.as_read(),
                    &read.schemas,
                    Mending::Undone,
                    &no_cautions,
                ),
                new: Records::new(population, &arranged.schemas, mending, cautions),
            };
            for index in alike.iter().flat_map(|(read, _)| read.records.clone()) {
                patcher.patch(index as u32, patches)?;
            }
        }
        Ok(())
    }

    /// New records go at the end of their section, and new sections after the others.
    fn add_records(
        &self,
        sections: &[Section<'_>],
        header: &Header,
        cautions: &Cautions,
        patches: &mut Vec<Patch>,
    ) -> Result<(), Error> {
        let Content { population, layout, .. } = self.content;
        for (index, section) in sections.iter().enumerate().filter(|it| !it.1.slots.is_empty()) {
            let read = layout.sections.get(index);
            let offset = read.map_or(layout.end_of_sections, |read| read.end);
            let line_end = lines::line_end_near(self.text, offset);
            let records =
                Records::new(population, &section.schemas, self.content.mending(), cautions);

            let mut added = Vec::new();
            if read.is_none() && layout.front_matter.last().is_some_and(|it| it.is_cut_short) {
                added.extend(b";ENDSEC;".iter().chain(line_end));
            }
            if read.is_none() {
                added.extend(
                    format!("DATA{};", section.parameters).as_bytes().iter().chain(line_end),
                );
            }
            for &slot in &section.slots {
                records.write(slot, line_end, &mut added)?;
            }
            if read.is_none() {
                added.extend(b"ENDSEC;".iter().chain(line_end));
            }
            patches.push(lines::before(self.text, offset, added));
        }

        // Beside sections that name their schemas, the one that was there must name its own.
        if let ([read], [_, _, ..]) = (&layout.sections[..], sections)
            && let Some(offset) = read.bare_keyword_end
        {
            let mut named = read.schemas.iter().filter(|schema| !schema.unit.is_derived());
            let only = named.next().filter(|it| named.next().is_none() && header.names(it.name()));
            patches.extend(only.map(|it| Patch::insertion(offset, sections::parameters(*it, 0))));
        }
        Ok(())
    }
}
