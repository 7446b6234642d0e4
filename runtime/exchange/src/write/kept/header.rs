//! Patches the records of the `HEADER` section.

use super::lines;
use super::spans::Spans;
use super::splice::Splicer;
use crate::Header;
use crate::file::Layout;
use crate::header::REQUIRED;
use crate::write::header::{self, fields};
use crate::write::node::Node;
use crate::write::patch::Patch;

pub fn patches(text: &[u8], layout: &Layout, header: &Header) -> Vec<Patch> {
    let old = fields(&layout.read_header, layout);
    let new = fields(header, layout);
    let mut afresh = header::records(header, layout);

    let mut patches = Vec::new();
    for index in (0..REQUIRED.len()).filter(|&index| old[index] != new[index]) {
        let afresh = std::mem::take(&mut afresh[index]);
        let Some(range) = layout.header_records[index].clone() else {
            // A record that the file lacks goes before the next that it has.
            let next = layout.header_records[index..].iter().flatten().next();
            let offset = next.map_or(layout.end_of_header, |next| next.start);
            let line = [&afresh, lines::line_end_near(text, offset)].concat();
            patches.push(lines::before(text, offset, line));
            continue;
        };

        let spliced = spliced(&text[range.clone()], &old[index], &new[index]);
        patches.push(Patch { range, text: spliced.unwrap_or(afresh) });
    }
    patches
}

/// `None` if the record is broken, or does not have as many values as it should.
fn spliced(record: &[u8], old: &[Node], new: &[Node]) -> Option<Vec<u8>> {
    let span = Spans::within(record, |spans| spans.keyword().and_then(|_| spans.part(old)))?;
    let values = Splicer { text: record }.part(&span, old, new);
    Some([&record[..span.range.start], &values, &record[span.range.end..]].concat())
}
