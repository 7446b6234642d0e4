//! What the tests share. The manual's snippets are compiled as this crate's doctests.

pub mod exporting;

use std::path::Path;

use express_schema::{Model, Schema, part21};
use express_schema_compiler::{Analysis, Input, Request, analyze, with_stack};

/// A well-formed file of `schema` whose data, from line 8 on, is `data`.
pub fn exchange_file(schema: Schema, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n",
        schema.name()
    )
}

/// The text that `file` writes.
pub fn written(file: &part21::File) -> String {
    let mut bytes: Vec<u8> = Vec::new();
    file.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The text of a new file of `schema` that holds `model`.
pub fn text_of(schema: Schema, model: &Model) -> Result<String, part21::Error> {
    let mut bytes: Vec<u8> = Vec::new();
    part21::write(schema, model, &mut bytes).map(|()| String::from_utf8(bytes).unwrap())
}

/// Runs the front end as a macro call in the crate at `root` would.
pub fn analyze_files(root: &Path, files: &[&str], search: &[&str]) -> Analysis {
    let inputs: Vec<Input> = files.iter().map(|&file| Input::File(file.to_owned())).collect();
    let search: Vec<String> = search.iter().map(|&folder| folder.to_owned()).collect();
    let request = Request { crate_root: root.to_owned(), inputs, search, ..Request::default() };
    with_stack(|| analyze(&request)).unwrap()
}

/// The same for one file, with `lenient = true`.
pub fn analyze_leniently(root: &Path, file: &str, search: &[&str]) -> Analysis {
    let request = Request {
        crate_root: root.to_owned(),
        inputs: vec![Input::File(file.to_owned())],
        search: search.iter().map(|&folder| folder.to_owned()).collect(),
        is_lenient: true,
        ..Request::default()
    };
    with_stack(|| analyze(&request)).unwrap()
}

/// Runs the front end on `text`.
pub fn analyze_text(text: &str) -> Analysis {
    with_stack(|| {
        analyze(&Request { inputs: vec![Input::Inline(text.to_owned())], ..Request::default() })
    })
    .unwrap()
}

/// The first line of each report.
pub fn messages(analysis: &Analysis) -> Vec<&str> {
    analysis.reports.iter().filter_map(|report| report.text.lines().next()).collect()
}

/// Compares `actual` with the file at `path`, or rewrites that if `UPDATE_SNAPSHOTS` is set.
pub fn assert_snapshot(path: impl AsRef<Path>, actual: &str) {
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&path, actual).unwrap();
    }
    let expected: String = std::fs::read_to_string(&path).unwrap();
    let difference =
        expected.lines().zip(actual.lines()).find(|(expected, actual)| expected != actual);
    assert!(expected == actual, "{} differs, first at {difference:#?}", path.as_ref().display());
}

#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident $path:literal)*) => { $(#[doc = include_str!(concat!("../../../", $path))] mod $name {})* };
    }

    pages! {
        readme "README.md"
        any_schema "docs/any-schema.md"
        architecture "docs/architecture.md"
        building_on "docs/building-on.md"
        command "docs/command.md"
        comparing "docs/comparing.md"
        editing "docs/editing.md"
        errors "docs/errors.md"
        exchange_files "docs/exchange-files.md"
        extending "docs/extending.md"
        macro_options "docs/macro.md"
        mapping "docs/mapping.md"
        performance "docs/performance.md"
        serializing "docs/serializing.md"
        validation "docs/validation.md"
    }
}
