//! Finds the text in a compressed file.

use std::io::{self, BufReader, Read, Seek};

use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder};

use crate::part21::format::{Format, SAMPLE};
use crate::part21::{Error, ErrorKind};

/// How many names an error lists.
const MOST_NAMES: usize = 8;

/// A file in a ZIP archive.
struct Entry {
    name: String,
    method: CompressionMethod,
    is_encrypted: bool,
    wayfinder: ZipArchiveEntryWayfinder,
}

/// Lets `take` read as much as it wants of the text in `packed`, which is gzip or else ZIP.
pub fn unpack<T>(
    packed: impl Read + Seek,
    format: Format,
    take: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    if format == Format::Gzip {
        let mut text =
            Tolerant { inner: flate2::read::MultiGzDecoder::new(packed), has_read: false };
        return take(&mut text).map_err(|error| blame("gzip data", error));
    }

    let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
    let archive = ZipArchive::from_seekable(packed, &mut buffer).map_err(broken_archive)?;
    let entries = list(&archive, &mut buffer).map_err(broken_archive)?;
    let entry = choose(&archive, &entries)?;

    let mut text = open(&archive, entry)?;
    take(&mut text).map_err(|error| blame(&format!("ZIP entry `{}`", entry.name), error))
}

/// Gives what there is of gzip data that is cut short or has padding after it. If any text is
/// missing, that is then reported as for any truncated file.
struct Tolerant<R> {
    inner: flate2::read::MultiGzDecoder<R>,
    has_read: bool,
}

impl<R: Read> Read for Tolerant<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.inner.read(buffer) {
            Ok(length) => {
                self.has_read = true;
                Ok(length)
            }
            // There is no header while the next member's is being looked for.
            Err(error)
                if self.has_read
                    && (error.kind() == io::ErrorKind::UnexpectedEof
                        || self.inner.header().is_none()) =>
            {
                Ok(0)
            }
            Err(error) => Err(error),
        }
    }
}

/// A decoder's errors come as the system's do, but are about the content.
fn blame(what: &str, error: Error) -> Error {
    let source = std::error::Error::source(&error).and_then(|it| it.downcast_ref::<io::Error>());
    let is_corrupt = source.is_some_and(|source| {
        source.raw_os_error().is_none() && source.kind() != io::ErrorKind::OutOfMemory
    });
    if is_corrupt { refuse(format!("the {what} is corrupt: {error}")) } else { error }
}

fn broken_archive(error: rawzip::Error) -> Error {
    refuse(format!("the ZIP archive is corrupt or cut short: {error}"))
}

fn refuse(message: String) -> Error {
    Error::new(ErrorKind::NotPart21, message)
}

fn list(
    archive: &ZipArchive<impl ReaderAt>,
    buffer: &mut [u8],
) -> Result<Vec<Entry>, rawzip::Error> {
    let mut entries = Vec::new();
    let mut records = archive.entries(buffer);
    while let Some(record) = records.next_entry()? {
        if !record.is_dir() {
            entries.push(Entry {
                name: String::from_utf8_lossy(record.file_path().as_ref())
                    .replace(char::is_control, " "),
                method: record.compression_method(),
                is_encrypted: record.flags().is_encrypted(),
                wayfinder: record.wayfinder(),
            });
        }
    }
    Ok(entries)
}

/// The one entry that is an exchange file. Others, such as textures, are passed over.
fn choose<'e>(
    archive: &ZipArchive<impl ReaderAt>,
    entries: &'e [Entry],
) -> Result<&'e Entry, Error> {
    let mut candidates: Vec<&Entry> = Vec::new();
    let mut xml: Vec<&Entry> = Vec::new();
    let mut unreadable: Option<Error> = None;
    for entry in entries {
        match sample(archive, entry) {
            Ok(Format::Exchange) => candidates.push(entry),
            Ok(Format::Xml) => xml.push(entry),
            Ok(_) => {}
            Err(error) => unreadable = unreadable.or(Some(error)),
        }
    }

    let message = match (&candidates[..], unreadable) {
        ([only], _) => return Ok(only),
        ([], Some(error)) => return Err(error),
        ([], None) if entries.is_empty() => "is empty".to_owned(),
        ([], None) if xml.is_empty() => {
            format!("holds no STEP or IFC file, only {}", names(&Vec::from_iter(entries)))
        }
        ([], None) => format!("holds XML, not ISO 10303-21 text: {}", names(&xml)),
        _ => {
            format!("holds several exchange files; unpack the one to read: {}", names(&candidates))
        }
    };
    Err(refuse(format!("the ZIP archive {message}")))
}

fn sample(archive: &ZipArchive<impl ReaderAt>, entry: &Entry) -> Result<Format, Error> {
    let mut start = Vec::new();
    let read = open(archive, entry)?.take(SAMPLE as u64).read_to_end(&mut start);
    read.map_err(|error| blame(&format!("ZIP entry `{}`", entry.name), error.into()))?;
    Ok(Format::of(&start))
}

fn open<'a>(
    archive: &'a ZipArchive<impl ReaderAt>,
    entry: &Entry,
) -> Result<Box<dyn Read + 'a>, Error> {
    let Entry { name, method, .. } = entry;
    if entry.is_encrypted {
        return Err(refuse(format!("the ZIP entry `{name}` is encrypted")));
    }

    let found = archive.get_entry(entry.wayfinder).map_err(broken_archive)?;
    let packed = BufReader::with_capacity(1 << 16, found.reader());
    let text: Box<dyn Read> = match *method {
        CompressionMethod::STORE => Box::new(packed),
        CompressionMethod::DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(packed)),
        CompressionMethod::DEFLATE64 => Box::new(deflate64::Deflate64Decoder::with_buffer(packed)),
        _ => {
            let message =
                format!("the ZIP entry `{name}` is compressed with {method:?}; unpack it first");
            return Err(refuse(message));
        }
    };
    Ok(Box::new(found.verifying_reader(text)))
}

fn names(entries: &[&Entry]) -> String {
    let shown = entries.iter().take(MOST_NAMES).map(|entry| format!("`{:.200}`", entry.name));
    let list = shown.collect::<Vec<String>>().join(", ");
    match entries.len().saturating_sub(MOST_NAMES) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
