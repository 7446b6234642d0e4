//! A file that is removed unless it is renamed.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

pub struct Temporary {
    pub file: File,
    path: PathBuf,
    is_renamed: bool,
}

impl Temporary {
    /// A new file in the folder of `target`.
    pub fn beside(target: &Path, mut options: OpenOptions) -> io::Result<Self> {
        options.read(true).write(true).create_new(true);

        loop {
            // The id of the process and the time would both panic on WebAssembly.
            let random = RandomState::new().hash_one(());
            let path = target.with_file_name(format!(".part21-{random:016x}.tmp"));
            match options.open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                created => return Ok(Self { file: created?, path, is_renamed: false }),
            }
        }
    }

    pub fn rename(&mut self, target: &Path) -> io::Result<()> {
        fs::rename(&self.path, target)?;
        self.is_renamed = true;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_renamed {
            drop(fs::remove_file(&self.path));
        }
    }
}
