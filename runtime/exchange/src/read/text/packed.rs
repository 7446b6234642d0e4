//! Reads a file that is in gzip or ZIP.

use std::io::{self, Read, Seek};
use std::sync::Arc;

use super::source::{check_size, load, read_text};
use crate::compression::{Zip, gzip};
use crate::format::Packing;
use crate::read::options::Options;
use crate::{Error, File, Problem, ProblemKind};

pub fn packing_of(file: &mut std::fs::File) -> io::Result<Option<Packing>> {
    let mut signature = Vec::new();
    file.take(4).read_to_end(&mut signature)?;
    file.rewind()?;
    Ok(Packing::of(&signature))
}

pub fn read(packed: impl Read + Seek, packing: Packing, options: &Options) -> Result<File, Error> {
    match packing {
        Packing::Gzip => read_gzip(packed, options),
        Packing::Zip => read_zip(packed, options),
    }
}

/// Lets `take` read as much as it wants of the text.
pub fn peek<T>(
    packed: impl Read + Seek,
    packing: Packing,
    take: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    match packing {
        Packing::Gzip => gzip::Decoder::new(packed).text(take),
        Packing::Zip => Zip::open(packed)?.text(take),
    }
}

fn read_gzip(packed: impl Read, options: &Options) -> Result<File, Error> {
    let mut decoder = gzip::Decoder::new(packed);
    let mut file = read_text(decoder.text(|text| load(text, 0, options))?.into(), options)?;

    let is_reported = file.problems.iter().any(|problem| problem.kind == ProblemKind::Truncated);
    if decoder.is_cut_short && !is_reported {
        let message = "the gzip data is truncated: its checksum is missing, so damage to the text \
            would not show";
        file.problems.insert(0, of_whole_file(ProblemKind::Truncated, message.to_owned()));
    }
    Ok(file)
}

fn read_zip(packed: impl Read + Seek, options: &Options) -> Result<File, Error> {
    let zip = Zip::open(packed)?;
    let declared = check_size(zip.declared_size(), options)?;
    let expected = (declared as u64).min(zip.largest_likely_size()) as usize;
    let mut file = read_text(zip.text(|text| load(text, expected, options))?.into(), options)?;

    // Unless it is kept, the text has been freed by now, so the two are not in memory together.
    file.layout.archive = Some(Arc::new(zip.archive()?));
    if let Some(doubt) = zip.doubt {
        file.problems.insert(0, of_whole_file(ProblemKind::Nonstandard, doubt));
    }
    Ok(file)
}

fn of_whole_file(kind: ProblemKind, message: String) -> Problem {
    Problem { kind, line: 1, column: 1, id: None, attribute: None, message }
}
