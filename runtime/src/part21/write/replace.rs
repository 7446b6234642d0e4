//! Replaces a file in one step.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::part21::Error;

/// Lets `write` fill a new file beside `path`, and only then renames it to `path`.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    // Through a link, it is the file that should change.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();

    // Renaming would replace a device or a pipe, and would get around a lack of permission.
    if let Some(existing) = &existing {
        let mut file = File::options().write(true).open(&target)?;
        if !existing.is_file() {
            return write(&mut file);
        }
    }

    let (mut file, temporary) = create_beside(&target)?;
    let finish = || {
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        write(&mut file)?;
        file.sync_all()?;
        drop(file);
        Ok(fs::rename(&temporary, &target)?)
    };
    finish().inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// A new file in the folder of `target`, and its path.
fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    static COUNT: AtomicU32 = AtomicU32::new(0);

    loop {
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let path = target.with_file_name(format!(".part21-{}-{number}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((created?, path)),
        }
    }
}
