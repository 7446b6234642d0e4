//! Writes a file. The same model, header and layout always give the same bytes.
//!
//! A file is written `afresh`, or else as changes to the text that was `kept`. Both spell `records`
//! and `values` in the same way. One that has broken text goes through `proof` first.

mod afresh;
mod header;
mod kept;
mod naming;
mod node;
mod patch;
mod proof;
mod records;
mod replace;
mod sections;
mod text;
mod values;

use std::io::Write;

pub use kept::KeptText;
use proof::Cautions;
pub use replace::replace;

use super::file::Layout;
use super::header::other_schemas;
use super::{Error, Header};
use crate::population::{Mending, Population};

/// What is to be written.
#[derive(Clone, Copy)]
struct Content<'a> {
    header: &'a Header,
    population: &'a Population,
    layout: &'a Layout,
}

pub(super) fn write(
    header: &Header,
    population: &Population,
    layout: &Layout,
    writer: &mut dyn Write,
) -> Result<(), Error> {
    let content = Content { header, population, layout };
    match &layout.kept_text {
        Some(kept) => kept.write(content, writer)?,
        None => afresh::write(content, writer)?,
    }
    Ok(writer.flush()?)
}

impl Content<'_> {
    /// A mended value is known to be right only in the schemas that it was read with.
    fn mending(self) -> Mending {
        let units = self.population.units().iter();
        let known: Vec<&str> = units.flat_map(|unit| unit.schema_names()).collect();
        if other_schemas(&self.header.schemas, &known).is_empty() {
            Mending::Applied
        } else {
            Mending::Undone
        }
    }
}
