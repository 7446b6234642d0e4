//! Converts between the protocol's URIs and positions, and the compiler's paths and points.

use std::path::{Path, PathBuf};

use express_schema_compiler::editor::{Place, Point};
use gen_lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// `None` unless it is a `file:` URI.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").unwrap_or(rest);
    let rest = rest.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(rest);
    let path = percent_decode_str(rest).decode_utf8().ok()?;

    // In `/C:/schemas`, the first slash is not part of the path.
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    Some(PathBuf::from(if has_drive { &path[1..] } else { &path }))
}

/// A file name for a buffer that is no file, such as `untitled:1`.
pub fn name_for(uri: &Uri) -> String {
    utf8_percent_encode(&uri.0, NON_ALPHANUMERIC).to_string()
}

pub fn uri_of(path: &Path) -> Uri {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        // Canonical paths start with `\\?\C:` or `\\?\UNC\host`.
        path = path.replacen(r"\\?\UNC\", "", 1).replacen(r"\\?\", "/", 1).replace('\\', "/");
    }
    Uri(format!("file://{}", utf8_percent_encode(&path, ESCAPED_IN_PATHS)))
}

pub fn point(position: Position) -> Point {
    Point { line: position.line, column: position.character }
}

pub fn range(points: std::ops::Range<Point>) -> Range {
    let position = |point: Point| Position { line: point.line, character: point.column };
    Range { start: position(points.start), end: position(points.end) }
}

pub fn range_of(place: &Place) -> Range {
    range(place.start..place.end)
}
