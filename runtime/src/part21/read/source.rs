//! Gets at the text of a file: unpacks it, converts it from UTF-16, and holds it to the size limit.

use std::io::{Cursor, Read, Seek};
use std::path::Path;
use std::sync::Mutex;

use express_schema_tables::encoding::decode_wide;

use super::input::{Input, STRETCH};
use super::options::Options;
use super::sections;
use crate::part21::format::{self, Format};
use crate::part21::{Error, ErrorKind, File};

pub fn read(bytes: &[u8], options: &Options) -> Result<File, Error> {
    if Format::of(bytes).is_compressed() {
        let text = with_text(Cursor::new(bytes), |text| load(text, 0, options))?;
        return read_text(&text, options);
    }

    check_size(bytes.len() as u64, options)?;
    read_text(bytes, options)
}

pub fn open(path: &Path, options: &Options) -> Result<File, Error> {
    let mut file = std::fs::File::open(path)?;
    let metadata = file.metadata()?;
    // A pipe has no length, and cannot be read twice.
    if !metadata.is_file() {
        return read(&load(&mut file, 0, options)?, options);
    }

    let start = start_of(&mut file)?;
    let format = Format::of(&start);
    if format.is_compressed() {
        let text = with_text(file, |text| load(text, 0, options))?;
        return read_text(&text, options);
    }

    let length = check_size(metadata.len(), options)?;
    if !format.may_be_exchange() {
        return Err(format::refusal(&start));
    }

    // A large file is read a stretch at a time, if its header is sound.
    if length > STRETCH {
        let disk = Mutex::new(file.try_clone()?);
        if let Some(streamed) = sections::stream(Input::Disk { file: &disk, length }, options)? {
            return Ok(streamed);
        }
        file.rewind()?;
    }
    read_text(&load(&mut file, length, options)?, options)
}

/// Lets `take` read the text of `file`, which is unpacked if it is compressed.
pub fn with_text<T>(
    mut file: impl Read + Seek,
    take: impl FnOnce(&mut dyn Read) -> Result<T, Error>,
) -> Result<T, Error> {
    #[cfg(feature = "compression")]
    if let format = Format::of(&start_of(&mut file)?)
        && format.is_compressed()
    {
        return crate::part21::compression::unpack(file, format, take);
    }
    take(&mut file)
}

fn start_of(file: &mut (impl Read + Seek)) -> Result<Vec<u8>, Error> {
    let mut start = Vec::new();
    file.take(format::SAMPLE as u64).read_to_end(&mut start)?;
    file.rewind()?;
    Ok(start)
}

/// Reads all of `text`, which is `expected` to be so long, but no further than the limit.
fn load(text: &mut dyn Read, expected: usize, options: &Options) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected).map_err(std::io::Error::from)?;
    text.take(options.size_limit + 1).read_to_end(&mut bytes)?;

    check_size(bytes.len() as u64, options)?;
    Ok(bytes)
}

fn read_text(bytes: &[u8], options: &Options) -> Result<File, Error> {
    let converted = decode_wide(bytes);
    let text = converted.as_deref().map_or(bytes, str::as_bytes);
    sections::read(text, options, converted.is_some())
}

fn check_size(bytes: u64, options: &Options) -> Result<usize, Error> {
    let limit = options.size_limit.min(isize::MAX as u64);
    if bytes <= limit {
        return Ok(bytes as usize);
    }

    let limit = match limit {
        1.. if limit.is_multiple_of(1 << 30) => format!("{} GiB", limit >> 30),
        _ => format!("{limit} bytes"),
    };
    Err(Error::new(ErrorKind::TooLarge, format!("the file's text is over the limit of {limit}")))
}
