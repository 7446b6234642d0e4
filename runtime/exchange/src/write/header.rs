//! Writes the records of the `HEADER` section.

use super::node::Node;
use super::text;
use crate::Header;
use crate::file::Layout;
use crate::header::{Field, REQUIRED};

/// The text of each record.
pub fn records(header: &Header, layout: &Layout) -> Vec<Vec<u8>> {
    let as_read = fields(&layout.read_header, layout);

    let mut records = Vec::new();
    for (index, fields) in fields(header, layout).into_iter().enumerate() {
        let kept = layout.kept_records[index].clone().filter(|_| fields == as_read[index]);
        records.push(kept.unwrap_or_else(|| {
            let mut out = REQUIRED[index].as_bytes().to_vec();
            Node::List(fields).write(&mut out);
            out.push(b';');
            out
        }));
    }

    records.extend_from_slice(&layout.other_records);
    records
}

/// The values of each required record.
pub fn fields(header: &Header, layout: &Layout) -> [Vec<Node>; 3] {
    let string = |value: &String| {
        let mut text = Vec::new();
        match layout.header_spellings.get(value) {
            Some(spelling) => text.extend_from_slice(spelling),
            None => text::string(value, &mut text),
        }
        Node::Simple(text)
    };

    let node = |(_, field): (&str, Field<'_>)| match field {
        Field::Text(value) => string(value),
        // These lists may not be empty.
        Field::Texts(values) if values.is_empty() => Node::List(vec![string(&String::new())]),
        Field::Texts(values) => Node::List(values.iter().map(string).collect()),
    };
    header.clone().records().map(|fields| fields.into_iter().map(node).collect())
}
