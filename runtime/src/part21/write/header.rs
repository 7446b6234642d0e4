//! Writes the records of the `HEADER` section.

use super::text;
use crate::part21::Header;
use crate::part21::file::Layout;
use crate::part21::header::{Field, REQUIRED};

/// The text of each record.
pub fn records(header: &Header, layout: &Layout) -> Vec<Vec<u8>> {
    let mut records = required_records(header.clone(), layout);
    let as_read = required_records(layout.read_header.clone(), layout);

    for (index, kept) in layout.kept_records.iter().enumerate() {
        if let Some(kept) = kept
            && records[index] == as_read[index]
        {
            records[index].clone_from(kept);
        }
    }

    records.extend_from_slice(&layout.other_records);
    records
}

fn required_records(mut header: Header, layout: &Layout) -> Vec<Vec<u8>> {
    let string = |value: &String, out: &mut Vec<u8>| match layout.header_spellings.get(value) {
        Some(spelling) => out.extend_from_slice(spelling),
        None => text::string(value, out),
    };

    let mut records = Vec::new();
    for (keyword, fields) in REQUIRED.iter().zip(header.records()) {
        let mut out = keyword.as_bytes().to_vec();
        text::list(&fields, &mut out, |(_, field), out| match field {
            Field::Text(value) => string(value, out),
            // These lists may not be empty.
            Field::Texts(values) if values.is_empty() => out.extend(b"('')"),
            Field::Texts(values) => text::list(values, out, string),
        });
        out.push(b';');
        records.push(out);
    }
    records
}
