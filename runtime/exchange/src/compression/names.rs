//! What the names of ZIP entries mean by convention.

use std::path::Path;

use crate::Header;

/// ISO 10303-21 gives this name to the file to start from, in an archive of several.
pub const ROOT: &str = "ISO-10303.p21";

const EXCHANGE_FILES: [&str; 6] = ["ifc", "p21", "spf", "step", "stp", "stpnc"];
const ATTACHMENTS: [&str; 12] =
    ["bmp", "dds", "gif", "jpeg", "jpg", "pdf", "png", "tga", "tif", "tiff", "webp", "xml"];

/// The name of the model's entry in a new archive at `path`.
pub fn for_model(path: &Path, header: &Header) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_ifc_zip = has_extension(path, &["ifczip"]);
    let has_ifc_schema =
        header.schemas.iter().any(|name| name.trim().to_ascii_uppercase().starts_with("IFC"));

    // As in `house.ifc.zip`. Other programs look only for `.ifc` in an ifcZIP.
    let fitting: &[&str] = if is_ifc_zip { &["ifc"] } else { &EXCHANGE_FILES };
    if has_extension(&*stem, fitting) {
        return stem.into_owned();
    }

    let extension = if is_ifc_zip || has_ifc_schema { "ifc" } else { "stp" };
    format!("{stem}.{extension}")
}

pub fn is_exchange_file(name: &str) -> bool {
    has_extension(name, &EXCHANGE_FILES)
}

pub fn is_attachment(name: &str) -> bool {
    has_extension(name, &ATTACHMENTS)
}

pub fn has_extension(path: impl AsRef<Path>, extensions: &[&str]) -> bool {
    let extension = path.as_ref().extension().unwrap_or_default();
    extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
