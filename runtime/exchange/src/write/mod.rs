//! Writes a file. The same model, header and layout always give the same bytes.
//!
//! A file is written `afresh`, or else as changes to the text that was `kept`. Both spell `records`
//! and `values` in the same way. One that has broken text goes through `proof` first.

mod afresh;
mod cautions;
mod header;
mod kept;
mod naming;
mod node;
mod patch;
mod proof;
mod records;
mod replace;
mod schema_names;
mod sections;
mod text;
mod values;

use std::io::Write;
use std::path::Path;

use cautions::Cautions;
use express_schema_storage::population::{Mending, Population};
pub use kept::KeptText;

use crate::file::Layout;
use crate::header::other_schemas;
use crate::{Error, Header};

/// What is to be written.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub header: &'a Header,
    pub population: &'a Population,
    pub layout: &'a Layout,
}

impl Content<'_> {
    pub fn write(self, writer: &mut dyn Write) -> Result<(), Error> {
        match &self.layout.kept_text {
            Some(kept) => kept.write(self, writer)?,
            None => afresh::write(self, writer)?,
        }
        Ok(writer.flush()?)
    }

    /// Writes it to `path`, compressed if the name asks for that.
    pub fn save(self, path: &Path) -> Result<(), Error> {
        #[cfg(feature = "compression")]
        let fill = |out: &mut dyn Write| crate::compression::pack(self, path, out);
        #[cfg(not(feature = "compression"))]
        let fill = |out: &mut dyn Write| self.write(out);

        replace::replace(path, fill).map_err(|error| error.at(path))
    }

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
