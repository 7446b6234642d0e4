//! Compresses a file as its name asks.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::part21::Error;

/// Gives `write` a writer that puts the text into `file`, in the form that `path` calls for.
pub fn pack(
    path: &Path,
    file: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();

    match extension.as_str() {
        "stpz" | "stepz" | "gz" => gzip(file, write),
        "ifczip" => zip(&format!("{stem}.ifc"), file, write),
        // `house.ifc.zip`
        "zip" if stem.contains('.') => zip(&stem, file, write),
        "zip" => zip(&format!("{stem}.stp"), file, write),
        _ => write(file),
    }
}

fn gzip(
    file: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut encoder = GzEncoder::new(file, Compression::default());
    write(&mut encoder)?;
    encoder.finish()?;
    Ok(())
}

fn zip(
    name: &str,
    file: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut archive = ZipArchiveWriter::new(BufWriter::new(file));
    let builder = archive.new_file(name).compression_method(CompressionMethod::DEFLATE);
    let (mut entry, summing) = builder.start().map_err(io::Error::other)?;

    let mut text = summing.wrap(DeflateEncoder::new(&mut entry, Compression::default()));
    write(&mut text)?;

    let (encoder, descriptor) = text.finish().map_err(io::Error::other)?;
    encoder.finish()?;
    entry.finish(descriptor).map_err(io::Error::other)?;
    Ok(archive.finish().map_err(io::Error::other)?.flush()?)
}
