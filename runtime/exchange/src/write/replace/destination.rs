//! Finds what a path leads to.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Linux follows no more than this.
const MOST_LINKS: usize = 40;

/// What is to be written. A path here is that of the file itself, not of a link to it.
pub enum Destination {
    New(PathBuf),
    Existing(PathBuf, File),
    /// A device or a pipe.
    Stream(Box<dyn Write>),
    /// A file behind a descriptor, such as `/dev/stdout`. Others write to it too, so it only grows.
    Log(Box<dyn Write>),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        // `canonicalize` would fail on a dangling link, and would hide a descriptor.
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            if let Some(writer) = descriptor(&target)? {
                let is_file = fs::metadata(path)?.is_file();
                return Ok(if is_file { Self::Log(writer) } else { Self::Stream(writer) });
            }

            let Ok(link) = fs::read_link(&target) else { break };
            target.pop();
            target.push(link);
        }

        // Opening tests the permission, which renaming would get around.
        match File::options().write(true).open(path) {
            Ok(file) if file.metadata()?.is_file() => Ok(Self::Existing(target, file)),
            Ok(device) => Ok(Self::Stream(Box::new(device))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::New(target)),
            Err(error) => Err(error),
        }
    }
}

/// A writer for `path`, if that names an open descriptor.
fn descriptor(path: &Path) -> io::Result<Option<Box<dyn Write>>> {
    let Some(Ok(folder)) = path.parent().map(fs::canonicalize) else { return Ok(None) };
    let is_ours = fs::canonicalize("/dev/fd").is_ok_and(|ours| cfg!(unix) && ours == folder);
    let is_in_proc = folder.starts_with("/proc") && folder.ends_with("fd");

    // Opened again, these two would have a position of their own, and later output would
    // overwrite ours.
    Ok(if is_ours && path.ends_with("1") {
        Some(Box::new(io::stdout()))
    } else if is_ours && path.ends_with("2") {
        Some(Box::new(io::stderr()))
    } else if is_ours || is_in_proc {
        Some(Box::new(File::options().append(true).open(path)?))
    } else {
        None
    })
}
