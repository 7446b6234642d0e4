//! The records that describe the entries of a ZIP archive, laid out as in PKWARE's APPNOTE, 4.3.

use std::io::{self, Read};
use std::ops::Range;
use std::time::UNIX_EPOCH;

use rawzip::time::{DosDateTime, UtcDateTime};
use rawzip::{CompressionMethod, RangeReader, ReaderAt, ZipFileHeaderRecord};

/// The versions of the format that bring Deflate, and numbers of 64 bits.
const DEFLATE_VERSION: u16 = 20;
const ZIP64_VERSION: u16 = 45;

/// Flags.
const HAS_DATA_DESCRIPTOR: u16 = 1 << 3;
const HAS_UTF8_NAME: u16 = 1 << 11;

/// The ids of extra fields.
const ZIP64: u16 = 0x0001;
const UNICODE_NAME: u16 = 0x7075;

/// In 32 bits, this says that the number is in a ZIP64 field.
const TOO_WIDE: u64 = u32::MAX as u64;

/// The numbers, in little-endian order, one after another.
macro_rules! bytes {
    ($($number:expr),* $(,)?) => { [$(&$number.to_le_bytes()[..]),*].concat() };
}

/// What the directory of an archive says about one entry.
#[derive(Clone, Default)]
pub struct Listing {
    pub offset: u64,
    pub size: u64,
    pub packed_size: u64,
    pub checksum: u32,
    made_by: u16,
    version_needed: u16,
    flags: u16,
    method: u16,
    time: u16,
    date: u16,
    internal_attributes: u16,
    external_attributes: u32,
    name: Vec<u8>,
    /// Each with its id. That of ZIP64 is left out, since it depends on the offset.
    extra_fields: Vec<(u16, Vec<u8>)>,
    comment: Vec<u8>,
}

impl Listing {
    pub fn new(name: &str) -> Self {
        const MADE_ON_UNIX: u16 = 3 << 8;
        const ORDINARY_FILE: u32 = 0o100_644 << 16;

        // Info-ZIP's `unzip` takes a name from DOS to be in a code page, whatever the flags say.
        Self {
            made_by: MADE_ON_UNIX | DEFLATE_VERSION,
            external_attributes: ORDINARY_FILE,
            flags: if name.is_ascii() { 0 } else { HAS_UTF8_NAME },
            name: name.into(),
            ..Self::default()
        }
    }

    pub fn read(record: &ZipFileHeaderRecord<'_>, archive: impl ReaderAt) -> io::Result<Self> {
        // rawzip does not show all of the fixed part.
        let mut fixed = [0; 46];
        let start = record.central_directory_offset();
        RangeReader::new(archive, start..start + 46).read_exact(&mut fixed)?;
        let field = |at: usize| u16::from_le_bytes([fixed[at], fixed[at + 1]]);

        let extra_fields = record.extra_fields().map(|(id, data)| (id.as_u16(), data.to_vec()));
        Ok(Self {
            offset: record.local_header_offset(),
            size: record.uncompressed_size_hint(),
            packed_size: record.compressed_size_hint(),
            checksum: record.crc32(),
            made_by: field(4),
            version_needed: field(6),
            flags: field(8),
            method: field(10),
            time: field(12),
            date: field(14),
            internal_attributes: field(36),
            external_attributes: record.external_attributes(),
            name: record.file_path().as_bytes().to_vec(),
            extra_fields: extra_fields.filter(|(id, _)| *id != ZIP64).collect(),
            comment: record.comment().as_bytes().to_vec(),
        })
    }

    /// The same name, comment and attributes, for a text that is yet to be deflated.
    pub fn for_new_text(&self, time_stamp: &str) -> Self {
        let modified = dos_time(time_stamp);
        let mut listing = Self {
            version_needed: DEFLATE_VERSION,
            flags: self.flags & HAS_UTF8_NAME | HAS_DATA_DESCRIPTOR,
            method: CompressionMethod::DEFLATE.as_u16(),
            time: modified.packed_time(),
            date: modified.packed_date(),
            ..self.clone()
        };

        // The others may describe the old text, as its times do.
        listing.extra_fields.retain(|(id, _)| *id == UNICODE_NAME);
        listing
    }

    /// What goes before the data. The checksum and the sizes are zero, as they are not yet known.
    pub fn local_header(&self) -> Vec<u8> {
        let extra = self.extra();
        let start = bytes![self.version_needed, self.flags, self.method, self.time, self.date];
        let lengths = bytes![self.name.len() as u16, extra.len() as u16];
        [&b"PK\x03\x04"[..], &start, &[0; 12], &lengths, &self.name, &extra].concat()
    }

    /// What goes after the data.
    pub fn data_descriptor(&self) -> Vec<u8> {
        let numbers = match self.size.max(self.packed_size) {
            TOO_WIDE.. => bytes![self.checksum, self.packed_size, self.size],
            _ => bytes![self.checksum, self.packed_size as u32, self.size as u32],
        };
        [&b"PK\x07\x08"[..], &numbers].concat()
    }

    /// The record for the entry, once that is at `offset`.
    pub fn directory_record(&self, offset: u64) -> io::Result<Vec<u8>> {
        let wide = [self.size, self.packed_size, offset].into_iter().filter(|&it| it >= TOO_WIDE);
        let wide: Vec<u8> = wide.flat_map(u64::to_le_bytes).collect();

        let mut extra = self.extra();
        let mut version_needed = self.version_needed;
        if !wide.is_empty() {
            extra.extend(extra_field(ZIP64, &wide));
            version_needed = version_needed.max(ZIP64_VERSION);
        }
        let extra_length = u16::try_from(extra.len())
            .map_err(|_| io::Error::other("a ZIP entry has over 64 KiB of extra fields"))?;

        let disk: u16 = 0;
        let fixed = bytes![
            self.made_by,
            version_needed,
            self.flags,
            self.method,
            self.time,
            self.date,
            self.checksum,
            narrow(self.packed_size),
            narrow(self.size),
            self.name.len() as u16,
            extra_length,
            self.comment.len() as u16,
            disk,
            self.internal_attributes,
            self.external_attributes,
            narrow(offset),
        ];
        Ok([&b"PK\x01\x02"[..], &fixed, &self.name, &extra, &self.comment].concat())
    }

    fn extra(&self) -> Vec<u8> {
        self.extra_fields.iter().flat_map(|(id, data)| extra_field(*id, data)).collect()
    }
}

/// What ends an archive whose `directory` lists so many `entries`.
pub fn end_of_directory(directory: Range<u64>, entries: usize, comment: &[u8]) -> Vec<u8> {
    let size = directory.end - directory.start;
    let entries = entries as u64;
    let disk: u32 = 0;
    let mut end = Vec::new();

    if entries >= u16::MAX.into() || directory.end >= TOO_WIDE {
        let versions = bytes![ZIP64_VERSION, ZIP64_VERSION];
        let numbers = bytes![disk, disk, entries, entries, size, directory.start];
        let length = bytes![(versions.len() + numbers.len()) as u64];
        end.extend([&b"PK\x06\x06"[..], &length, &versions, &numbers].concat());

        let disks: u32 = 1;
        end.extend([&b"PK\x06\x07"[..], &bytes![disk, directory.end, disks]].concat());
    }

    let entries = u16::try_from(entries).unwrap_or(u16::MAX);
    let numbers = bytes![disk, entries, entries, narrow(size), narrow(directory.start)];
    end.extend([&b"PK\x05\x06"[..], &numbers, &bytes![comment.len() as u16], comment].concat());
    end
}

fn extra_field(id: u16, data: &[u8]) -> Vec<u8> {
    [&bytes![id, data.len() as u16], data].concat()
}

fn narrow(number: u64) -> u32 {
    number.min(TOO_WIDE) as u32
}

/// The nearest time that ZIP can hold, or its earliest if `time_stamp` is none. The clock is not
/// asked, so that the same file always gives the same bytes.
fn dos_time(time_stamp: &str) -> DosDateTime {
    const START_OF_1980: u64 = 315_532_800;
    const END_OF_2107: u64 = 4_354_819_199;

    let without_zone = time_stamp.get(.."1980-01-01T00:00:00".len());
    let time = without_zone.and_then(|text| humantime::parse_rfc3339_weak(text).ok());
    let elapsed = time.and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();

    let seconds = elapsed.as_secs().clamp(START_OF_1980, END_OF_2107);
    DosDateTime::from(&UtcDateTime::from_unix(seconds as i64))
}
