//! Finds the model in a ZIP archive, and unpacks it.

use std::io::{self, BufReader, Read, Seek};
use std::ops::Range;

use rawzip::{CompressionMethod, RangeReader, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder};

use super::listing::Listing;
use super::{Archive, blame, names, refuse};
use crate::Error;
use crate::format::{self, Format, LONGEST_SAMPLE};

/// How many names an error lists.
const MOST_NAMES: usize = 8;

/// An archive whose model has been found.
pub struct Zip<R> {
    source: ZipArchive<R>,
    entries: Vec<Entry>,
    /// The index of the model's entry.
    model: usize,
    /// Says so if another entry, which cannot be unpacked, might be a model too.
    pub doubt: Option<String>,
}

/// A file or a folder in an archive.
struct Entry {
    name: String,
    is_folder: bool,
    is_encrypted: bool,
    method: CompressionMethod,
    wayfinder: ZipArchiveEntryWayfinder,
    listing: Listing,
}

impl Zip<()> {
    pub fn open(packed: impl Read + Seek) -> Result<Zip<impl ReaderAt>, Error> {
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let source = ZipArchive::from_seekable(packed, &mut buffer).map_err(broken_archive)?;
        let entries = list(&source, &mut buffer).map_err(broken_archive)?;

        let (model, doubt) = choose(&source, &entries)?;
        Ok(Zip { source, entries, model, doubt })
    }
}

impl<R: ReaderAt> Zip<R> {
    /// The size of the model's text, as the archive gives it.
    pub fn declared_size(&self) -> u64 {
        self.entries[self.model].listing.size
    }

    /// A size above this is more likely to be damage than true.
    pub fn largest_likely_size(&self) -> u64 {
        const BEST_DEFLATE_RATIO: u64 = 1032;

        self.source.directory_offset().saturating_mul(BEST_DEFLATE_RATIO)
    }

    /// Lets `take` read as much as it wants of the model's text.
    pub fn text<T>(
        &self,
        take: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.entries[self.model].unpack(&self.source, take)
    }

    /// Loads all but the model's text.
    pub fn archive(&self) -> Result<Archive, Error> {
        let listings: Vec<Listing> = self.entries.iter().map(|it| it.listing.clone()).collect();
        let directory = self.source.directory_offset();
        let start = listings[self.model].offset.min(directory);
        let later = listings.iter().map(|listing| listing.offset).filter(|&offset| offset > start);
        let end = later.fold(directory, u64::min);

        let comment = self.source.comment();
        Ok(Archive {
            before: self.load(0..start)?,
            after: self.load(end..directory)?,
            after_offset: end,
            listings,
            model: self.model,
            comment: self.load(comment.position()..comment.end_offset())?,
        })
    }

    fn load(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(range.end - range.start).unwrap_or(usize::MAX))?;
        RangeReader::new(self.source.get_ref(), range).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

fn broken_archive(error: rawzip::Error) -> Error {
    refuse(format!("the ZIP archive is corrupt or cut short: {error}"))
}

fn list(
    source: &ZipArchive<impl ReaderAt>,
    buffer: &mut [u8],
) -> Result<Vec<Entry>, rawzip::Error> {
    let mut entries = Vec::new();
    let mut records = source.entries(buffer);
    while let Some(record) = records.next_entry()? {
        let name = String::from_utf8_lossy(record.file_path().as_bytes());
        entries.push(Entry {
            name: name.replace(char::is_control, " "),
            is_folder: record.is_dir(),
            is_encrypted: record.flags().is_encrypted(),
            method: record.compression_method(),
            wayfinder: record.wayfinder(),
            listing: Listing::read(&record, source.get_ref())?,
        });
    }
    Ok(entries)
}

/// The index of the root, or else of the one entry that is an exchange file, with any doubt of that.
fn choose(
    source: &ZipArchive<impl ReaderAt>,
    entries: &[Entry],
) -> Result<(usize, Option<String>), Error> {
    let mut files: Vec<usize> = (0..entries.len()).filter(|&at| !entries[at].is_folder).collect();
    let is_root = |&index: &usize| entries[index].name.eq_ignore_ascii_case(names::ROOT);
    if files.iter().any(is_root) {
        files.retain(is_root);
    }

    let mut models: Vec<usize> = Vec::new();
    let mut xml: Vec<usize> = Vec::new();
    let mut unreadable: Option<Error> = None;
    for &index in &files {
        let name = &entries[index].name;
        // Where the content tells nothing, the name must.
        match entries[index].format(source) {
            Ok(Format::Exchange) => models.push(index),
            Ok(Format::Conflict) | Err(_) if names::is_exchange_file(name) => models.push(index),
            Ok(Format::Xml) => xml.push(index),
            Err(error) if !names::is_attachment(name) => unreadable = unreadable.or(Some(error)),
            _ => {}
        }
    }

    let named = |indexes: &[usize]| list_of_names(entries, indexes);
    let message = match (&models[..], unreadable) {
        (&[only], unreadable) => {
            let doubt = |error| format!("the archive may hold a second model, since {error}");
            return Ok((only, unreadable.map(doubt)));
        }
        ([], Some(error)) => return Err(error),
        ([], None) if files.is_empty() => "is empty".to_owned(),
        ([], None) if xml.is_empty() => {
            format!("holds no STEP or IFC file, only {}", named(&files))
        }
        ([], None) => format!("holds XML, not ISO 10303-21 text: {}", named(&xml)),
        _ => format!("holds several exchange files; unpack the one to read: {}", named(&models)),
    };
    Err(refuse(format!("the ZIP archive {message}")))
}

impl Entry {
    fn format(&self, source: &ZipArchive<impl ReaderAt>) -> Result<Format, Error> {
        let mut start = Vec::new();
        let outcome = self.unpack(source, |text| Ok(format::read_start(text, &mut start)?));

        let format = Format::of(&start);
        // Damage to a model is reported when it is read.
        if format != Format::Exchange {
            outcome?;
        }
        if start.len() >= LONGEST_SAMPLE && !format::is_telling(&start) {
            let name = &self.name;
            return Err(refuse(format!("the ZIP entry `{name}` opens with 16 MiB of comments")));
        }
        Ok(format)
    }

    fn unpack<T>(
        &self,
        source: &ZipArchive<impl ReaderAt>,
        take: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let what = format!("ZIP entry `{}`", self.name);
        if self.is_encrypted {
            return Err(refuse(format!("the {what} is encrypted")));
        }

        let found = source.get_entry(self.wayfinder).map_err(broken_archive)?;
        let packed = BufReader::with_capacity(1 << 16, found.reader());
        let text: Box<dyn Read> = match self.method {
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(packed)),
            CompressionMethod::DEFLATE64 => {
                Box::new(deflate64::Deflate64Decoder::with_buffer(packed))
            }
            method => {
                let message = format!("the {what} is compressed with {method:?}; unpack it first");
                return Err(refuse(message));
            }
        };
        take(&mut found.verifying_reader(text)).map_err(|error| blame(&what, error))
    }
}

fn list_of_names(entries: &[Entry], indexes: &[usize]) -> String {
    let shown = indexes.iter().take(MOST_NAMES).map(|&at| format!("`{:.200}`", entries[at].name));
    let list = shown.collect::<Vec<String>>().join(", ");
    match indexes.len().saturating_sub(MOST_NAMES) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
