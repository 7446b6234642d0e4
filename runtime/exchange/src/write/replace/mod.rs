//! Replaces the content of a file, and nothing else about it.
//!
//! A new file is renamed over the old one, which is atomic. Where that is not allowed, or would lose
//! an owner, an attribute or a hard link, the old file is overwritten. Either way it is not touched
//! until the whole content has been produced.

mod destination;
mod metadata;
mod temporary;

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use destination::Destination;
use temporary::Temporary;

use crate::Error;

/// Makes what `fill` writes the content of `path`.
pub fn replace(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    match Destination::of(path)? {
        Destination::Stream(mut stream) => fill(&mut stream),
        Destination::Log(mut log) => {
            log.write_all(&in_memory(fill)?)?;
            Ok(log.flush()?)
        }
        Destination::New(path) => {
            let mut new = Temporary::beside(&path, File::options())?;
            fill(&mut new.file)?;
            sync(&new.file)?;
            Ok(new.rename(&path)?)
        }
        Destination::Existing(path, old) => replace_existing(&path, old, fill),
    }
}

fn replace_existing(
    path: &Path,
    old: File,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut new = match Temporary::beside(path, metadata::private()) {
        Err(error) if is_read_only(&error) => {
            return Ok(overwrite(path, Cursor::new(in_memory(fill)?))?);
        }
        created => created?,
    };
    let can_rename = !metadata::has_other_names(&old)? && metadata::copy(&old, &new.file).is_ok();
    // Windows may refuse to rename over a file that is open.
    drop(old);

    fill(&mut new.file)?;
    if can_rename {
        sync(&new.file)?;
        // This fails for a file that is a mount point, or that another program holds open.
        if new.rename(path).is_ok() {
            return Ok(());
        }
    }
    Ok(overwrite(path, &new.file)?)
}

fn is_read_only(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

fn in_memory(fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<Vec<u8>, Error> {
    let mut content = Vec::new();
    fill(&mut content)?;
    Ok(content)
}

/// Copies `content` into the file at `path`.
fn overwrite(path: &Path, mut content: impl Read + Seek) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let length = content.seek(SeekFrom::End(0))?;
    let old_length = file.seek(SeekFrom::End(0))?;

    // The file grows first, so that a full disk shows while the old content is still whole.
    content.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(&mut content, &mut file) {
        file.set_len(old_length)?;
        return Err(error);
    }

    content.rewind()?;
    file.rewind()?;
    io::copy(&mut content.take(old_length), &mut file)?;
    file.set_len(length)?;
    sync(&file)
}

/// Waits until `file` is on the disk, if its file system can do that.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => Ok(()),
        outcome => outcome,
    }
}

/// Whether the file system does not have the operation at all.
fn is_unsupported(error: &io::Error) -> bool {
    // These have no `ErrorKind`.
    let codes: &[i32] = if cfg!(windows) {
        &[1, 50] // ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED
    } else if cfg!(target_vendor = "apple") {
        &[25, 45] // ENOTTY, ENOTSUP
    } else {
        &[]
    };

    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_synced_is_no_error() {
        let device = File::options().write(true).open("/dev/null").unwrap();
        assert!(device.sync_all().is_err());
        assert!(sync(&device).is_ok());
    }

    #[test]
    fn a_full_or_failing_disk_is_an_error() {
        const EIO: i32 = 5;
        const ENOSPC: i32 = 28;
        const EOPNOTSUPP: i32 = 95;

        let is_tolerated = |code| is_unsupported(&io::Error::from_raw_os_error(code));
        assert_eq!([EIO, ENOSPC, EOPNOTSUPP].map(is_tolerated), [false, false, true]);
    }
}
