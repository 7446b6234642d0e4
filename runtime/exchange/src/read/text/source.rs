//! Gets at the text of a file: loads it, converts it from UTF-16, and holds it to the size limit.

use std::borrow::Cow;
use std::io::{Read, Seek};
use std::path::Path;
use std::sync::{Arc, Mutex};

use express_schema_tables::encoding::decode_wide;

use super::input::{Input, STRETCH};
use crate::format::{self, Format, Packing};
use crate::read::options::Options;
use crate::read::sections;
use crate::write::KeptText;
use crate::{Error, ErrorKind, File};

pub fn read(bytes: Cow<'_, [u8]>, options: &Options) -> Result<File, Error> {
    #[cfg(feature = "compression")]
    if let Some(packing) = Packing::of(&bytes) {
        return super::packed::read(std::io::Cursor::new(bytes), packing, options);
    }

    check_size(bytes.len() as u64, options)?;
    read_text(bytes, options)
}

pub fn open(path: &Path, options: &Options) -> Result<File, Error> {
    let mut file = std::fs::File::open(path)?;
    let metadata = file.metadata()?;
    // A pipe has no length, and cannot be read twice.
    if !metadata.is_file() {
        return read(load(&mut file, 0, options)?.into(), options);
    }

    #[cfg(feature = "compression")]
    if let Some(packing) = super::packed::packing_of(&mut file)? {
        return super::packed::read(file, packing, options);
    }

    let length = check_size(metadata.len(), options)?;
    // A large file is read a stretch at a time, if its header is sound.
    if length > STRETCH && !options.keeps_text {
        let disk = Mutex::new(file.try_clone()?);
        if let Some(streamed) = sections::stream(Input::Disk { file: &disk, length }, options)? {
            return Ok(streamed);
        }
        file.rewind()?;
    }

    #[cfg(unix)]
    if let threads @ 2.. = options.threads_for(length) {
        let mut start = Vec::new();
        format::read_start(&mut file, &mut start)?;
        if Format::of(&start) == Format::Exchange {
            return read_text(load_in_parallel(&file, length, threads)?.into(), options);
        }
        file.rewind()?;
    }
    read_text(load(&mut file, length, options)?.into(), options)
}

/// Reads all of `text`, which is `expected` to be so long. It stops early if the text is over the
/// limit, or its start shows that it is no exchange file.
pub fn load(text: &mut dyn Read, expected: usize, options: &Options) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    format::read_start(text, &mut bytes)?;
    let is_foreign = Packing::of(&bytes).is_none() && !Format::of(&bytes).may_be_exchange();
    if is_foreign && format::is_telling(&bytes) {
        return Err(format::refusal(&bytes));
    }

    loop {
        let length = check_size(bytes.len() as u64, options)?;
        // Left to itself, the vector would double. The one byte more shows where the text ends.
        let wanted = expected.checked_sub(length).unwrap_or(STRETCH.max(length / 4));
        let room = (wanted as u64).min(options.size_limit - length as u64) + 1;
        bytes.try_reserve_exact(room as usize).map_err(std::io::Error::from)?;

        if (text.take(room).read_to_end(&mut bytes)? as u64) < room {
            return Ok(bytes);
        }
    }
}

/// Most of the time goes to the system's first touch of each page, which threads can share.
#[cfg(unix)]
fn load_in_parallel(file: &std::fs::File, length: usize, threads: usize) -> Result<Vec<u8>, Error> {
    use std::os::unix::fs::FileExt;

    use express_schema_storage::parallel::in_parallel;

    // Only the first tells of a lack of memory, and only the second leaves the pages untouched.
    Vec::<u8>::new().try_reserve_exact(length).map_err(std::io::Error::from)?;
    let mut bytes = vec![0; length];

    let share = length.div_ceil(threads);
    let parts: Vec<(u64, &mut [u8])> = (0..).step_by(share).zip(bytes.chunks_mut(share)).collect();
    let outcomes = in_parallel(parts, |(start, it)| file.read_exact_at(it, start));
    outcomes.into_iter().collect::<Result<(), _>>()?;
    Ok(bytes)
}

pub fn read_text(bytes: Cow<'_, [u8]>, options: &Options) -> Result<File, Error> {
    let converted = decode_wide(&bytes);
    let text = converted.as_deref().map_or(&*bytes, str::as_bytes);
    let mut file = sections::read(text, options, converted.is_some())?;

    if options.keeps_text {
        let mut bytes = bytes.into_owned();
        bytes.shrink_to_fit();

        let options = Options { keeps_text: false, ..options.clone() };
        file.layout.kept_text = Some(Arc::new(KeptText { bytes, options }));
        file.population.remember_changes();
    }
    Ok(file)
}

pub fn check_size(bytes: u64, options: &Options) -> Result<usize, Error> {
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
