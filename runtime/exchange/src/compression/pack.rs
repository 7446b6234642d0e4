//! Compresses a file as its name asks.

use std::io::{Read, Write};
use std::path::Path;

use super::{Archive, Zip, gzip, names};
use crate::format::Packing;
use crate::{Content, Error, ErrorKind};

/// Writes `file` to `out`, in the form that `path` calls for.
pub fn pack(file: Content<'_>, path: &Path, out: &mut dyn Write) -> Result<(), Error> {
    if names::has_extension(path, &["ifczip", "zip"]) || has_other_entries(path) {
        zip(file, path, out)
    } else if names::has_extension(path, &["stpz", "stepz", "gz"]) {
        gzip::write(file, out)
    } else {
        file.write(out)
    }
}

fn zip(file: Content<'_>, path: &Path, out: &mut dyn Write) -> Result<(), Error> {
    let own: Option<&Archive> = file.layout.archive.as_deref();

    // A model that was converted or rebuilt brings no textures, but still needs those that are there.
    if !own.is_some_and(Archive::has_other_entries)
        && let Some(existing) = archive_at(path)?.filter(Archive::has_other_entries)
    {
        return existing.write(file, out);
    }

    match own {
        Some(own) => own.write(file, out),
        None => Archive::new(&names::for_model(path, file.header)).write(file, out),
    }
}

/// An archive is read whatever its name is, so saving over it must not lose its textures either.
fn has_other_entries(path: &Path) -> bool {
    let mut signature = [0; 4];
    let is_zip = path.is_file()
        && std::fs::File::open(path).and_then(|mut it| it.read_exact(&mut signature)).is_ok()
        && Packing::of(&signature) == Some(Packing::Zip);
    is_zip && archive_at(path).is_ok_and(|archive| archive.is_some_and(|it| it.has_other_entries()))
}

/// `None` unless there is an archive at `path` that has a model to replace.
fn archive_at(path: &Path) -> Result<Option<Archive>, Error> {
    if !path.is_file() {
        return Ok(None);
    }

    match Zip::open(std::fs::File::open(path)?) {
        Ok(zip) => zip.archive().map(Some),
        Err(error) if error.kind() == ErrorKind::NotPart21 => Ok(None),
        Err(error) => Err(error),
    }
}
