//! An exchange file that can be read more than once: for its header, and with each likely schema.

use std::path::Path;
use std::{fmt, fs, io};

use express_schema::{Schema, part21};
use tempfile::NamedTempFile;

use crate::terminal::Failure;

pub struct Input<'a> {
    path: &'a Path,
    /// What came through a pipe, as in `<(git show HEAD:house.ifc)`.
    copy: Option<NamedTempFile>,
}

impl<'a> Input<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Failure> {
        let is_pipe = fs::metadata(path).is_ok_and(|it| is_pipe(it.file_type()));
        let copy = is_pipe.then(|| copy_of(path)).transpose();
        let copy =
            copy.map_err(|cause| Failure(format!("cannot read {}: {cause}", path.display())))?;
        Ok(Self { path, copy })
    }

    pub fn header(&self) -> Result<part21::Header, Failure> {
        part21::read_header(self.location()).map_err(|error| self.failure(&error))
    }

    pub fn read(&self, schema: Schema) -> Result<part21::File, Failure> {
        part21::open(schema, self.location()).map_err(|error| self.failure(&error))
    }

    fn location(&self) -> &Path {
        self.copy.as_ref().map_or(self.path, NamedTempFile::path)
    }

    /// The reader's message has the path that it was given.
    fn failure(&self, error: &part21::Error) -> Failure {
        Failure(error.to_string().replace(&*self.location().to_string_lossy(), &self.to_string()))
    }
}

impl fmt::Display for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}

#[cfg(unix)]
fn is_pipe(file_type: fs::FileType) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&file_type)
}

#[cfg(not(unix))]
fn is_pipe(_: fs::FileType) -> bool {
    false
}

fn copy_of(path: &Path) -> io::Result<NamedTempFile> {
    let mut copy = NamedTempFile::new()?;
    io::copy(&mut fs::File::open(path)?, &mut copy)?;
    Ok(copy)
}
