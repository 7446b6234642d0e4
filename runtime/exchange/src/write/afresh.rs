//! Writes a whole file from its model, one record a line.

use std::io::Write;

use express_schema_storage::schema::Shape;

use super::proof::Proof;
use super::records::Records;
use super::{Cautions, Content, header, patch, sections};
use crate::read::Options;
use crate::{Error, unread};

/// How much is gathered before it is handed to the writer.
const BUFFER_BYTES: usize = 1 << 17;

pub fn write(content: Content<'_>, writer: &mut dyn Write) -> Result<(), Error> {
    let proof = Proof::new(content);
    let open_ended = proof.open_ended();
    if !proof.is_needed() {
        return write_with(content, &open_ended, &Cautions::default(), writer);
    }

    // A reader needs a schema, even if no record is of one.
    let units = content.population.units();
    let no_units = [Shape::untyped().unit];
    let units = if units.is_empty() { &no_units } else { units };

    let options = Options::new(units.iter().map(|unit| unit.schema(0)).collect());
    proof.write(&options, writer, |cautions, out| write_with(content, &open_ended, cautions, out))
}

/// `open_ended` are the slots, in order, that go last in their sections. There they have the least
/// to swallow.
fn write_with(
    content: Content<'_>,
    open_ended: &[u32],
    cautions: &Cautions,
    writer: &mut dyn Write,
) -> Result<(), Error> {
    let Content { population, layout, .. } = content;
    let mut header = content.header.clone();
    let mut sections = sections::arrange(population, population.slots(), layout, &mut header)?;
    if sections.iter().any(|section| section.is_for_one_call) {
        sections.retain(|section| !section.slots.is_empty() || !section.fragments.is_empty());
    }

    let mut out = Vec::with_capacity(BUFFER_BYTES + BUFFER_BYTES / 4);
    let line = |out: &mut Vec<u8>, text: &[u8]| out.extend(text.iter().chain(b"\n"));

    line(&mut out, b"ISO-10303-21;\nHEADER;");
    header::records(&header, layout).iter().for_each(|record| line(&mut out, record));
    line(&mut out, b"ENDSEC;");
    for section in &layout.front_matter {
        patch::apply(&section.text, &patch::of_anchors(section, 0, population), &mut out)?;
        line(&mut out, if section.is_cut_short { b";\nENDSEC;" } else { b"" });
    }

    let is_open_ended = |slot: &&u32| open_ended.binary_search(slot).is_ok();
    for alike in sections.chunk_by(|a, b| a.schemas == b.schemas) {
        let records = Records::new(population, &alike[0].schemas, content.mending(), cautions);
        for section in alike {
            line(&mut out, format!("DATA{};", section.parameters).as_bytes());
            for &slot in section.slots.iter().filter(|slot| !is_open_ended(slot)) {
                records.write(slot, b"\n", &mut out)?;
                if out.len() >= BUFFER_BYTES {
                    writer.write_all(&out)?;
                    out.clear();
                }
            }

            for fragment in section.fragments {
                if cautions.escapes_fragments {
                    unread::escape(fragment, &mut out);
                    line(&mut out, b";");
                } else {
                    line(&mut out, fragment);
                }
            }
            for &slot in section.slots.iter().filter(is_open_ended) {
                records.write(slot, b"\n", &mut out)?;
            }
            line(&mut out, b"ENDSEC;");
        }
    }

    line(&mut out, b"END-ISO-10303-21;");
    if !layout.back_matter.is_empty() {
        line(&mut out, &layout.back_matter);
    }
    Ok(writer.write_all(&out)?)
}
