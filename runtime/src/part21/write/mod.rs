//! Writes a file. The same model, header and layout always give the same bytes.

mod header;
mod naming;
mod records;
mod replace;
mod sections;
mod text;

use std::io::Write;

pub use replace::replace;

use super::file::{FrontMatter, Layout};
use super::header::other_schemas;
use super::{Error, Header};
use crate::population::{Mending, Population};

/// How much is gathered before it is handed to the writer.
const BUFFER_BYTES: usize = 1 << 17;

pub(super) fn write(
    header: &Header,
    population: &Population,
    layout: &Layout,
    writer: &mut dyn Write,
) -> Result<(), Error> {
    let mending = mending_for(header, population);
    let mut header = header.clone();
    let sections = sections::arrange(population, layout, &mut header)?;
    let mut out = Vec::with_capacity(BUFFER_BYTES + BUFFER_BYTES / 4);
    let line = |out: &mut Vec<u8>, text: &[u8]| out.extend(text.iter().chain(b"\n"));

    line(&mut out, b"ISO-10303-21;\nHEADER;");
    header::records(&header, layout).iter().for_each(|record| line(&mut out, record));
    line(&mut out, b"ENDSEC;");
    for section in &layout.front_matter {
        line(&mut out, &without_removed(section, population));
    }

    for alike in sections.chunk_by(|a, b| a.schemas == b.schemas) {
        let records = records::Records::new(population, &alike[0].schemas, mending);
        for section in alike {
            line(&mut out, format!("DATA{};", section.parameters).as_bytes());
            for &slot in &section.slots {
                records.write(slot, &mut out)?;
                if out.len() >= BUFFER_BYTES {
                    writer.write_all(&out)?;
                    out.clear();
                }
            }
            section.fragments.iter().for_each(|fragment| line(&mut out, fragment));
            line(&mut out, b"ENDSEC;");
        }
    }
    line(&mut out, b"END-ISO-10303-21;");
    if !layout.back_matter.is_empty() {
        line(&mut out, &layout.back_matter);
    }
    writer.write_all(&out)?;
    Ok(writer.flush()?)
}

/// A mended value is known to be right only in the schemas that it was read with.
fn mending_for(header: &Header, population: &Population) -> Mending {
    let units = population.units().iter();
    let known: Vec<&str> = units.flat_map(|unit| unit.schema_names()).collect();
    if other_schemas(&header.schemas, &known).is_empty() {
        Mending::Applied
    } else {
        Mending::Undone
    }
}

/// The text of `section`, with `$` for each instance that has been removed.
fn without_removed(section: &FrontMatter, population: &Population) -> Vec<u8> {
    let mut text = Vec::new();
    let mut at = 0;
    for (place, _) in section.references.iter().filter(|entry| population.has_removed(entry.1)) {
        text.extend(section.text[at..place.start].iter().chain(b"$"));
        at = place.end;
    }
    text.extend(&section.text[at..]);
    text
}
