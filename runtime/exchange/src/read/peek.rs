//! Reads the header of a file, and no more of it than that takes.

use std::io::Read;
use std::path::Path;

use express_schema_tables::encoding::decode_wide;

use super::options::Options;
use super::sections;
use crate::{Error, ErrorKind, Header, format};

const FIRST_TRY: usize = 16 << 10;
/// A header that seems broken may only be cut short, but not once this much has been read.
const BROKEN_LIMIT: usize = 1 << 20;
const LIMIT: usize = 16 << 20;

/// Reads only the header of the file at `path`, which may be compressed. It needs no schema, so it
/// can tell which one to [`open`](fn.open.html) the file with. Its cost does not depend on
/// the size of the file.
///
/// Faults of the header are not reported: the fields that fit are filled. The encoding of raw text
/// is guessed from the header alone.
///
/// # Errors
/// If the file cannot be read or is not an ISO 10303-21 file, or its header is over 16 MiB.
pub fn read_header(path: impl AsRef<Path>) -> Result<Header, Error> {
    let read = |path: &Path| {
        let mut file = std::fs::File::open(path)?;
        // A pipe cannot be looked into first.
        #[cfg(feature = "compression")]
        if file.metadata()?.is_file()
            && let Some(packing) = super::text::packed::packing_of(&mut file)?
        {
            return super::text::packed::peek(file, packing, header_of);
        }
        header_of(&mut file)
    };
    read(path.as_ref()).map_err(|error| error.at(path.as_ref()))
}

fn header_of(text: &mut dyn Read) -> Result<Header, Error> {
    let options = Options::new(Vec::new());
    let mut bytes = Vec::new();
    let mut wanted = FIRST_TRY;

    while wanted <= LIMIT {
        text.take((wanted - bytes.len()) as u64).read_to_end(&mut bytes)?;
        let is_all = bytes.len() < wanted;
        let converted = decode_wide(&bytes);
        let start = converted.as_deref().map_or(&bytes[..], str::as_bytes);

        match sections::peek(start, &options) {
            Ok(peek) if is_all || peek.has_ended && (!peek.is_broken || wanted >= BROKEN_LIMIT) => {
                return Ok(peek.header);
            }
            // A long comment may come before the first word.
            Err(error) if is_all || format::is_telling(start) => return Err(error),
            _ => wanted *= 4,
        }
    }
    Err(Error::new(ErrorKind::TooLarge, "the header is over the limit of 16 MiB"))
}
