//! What the first pass makes of a run of records.

use std::sync::Arc;

use super::findings::Findings;
use super::parameters::BIG_ID;
use super::scanner::{CommentEnd, ascii};
use crate::population::Record;
use crate::schema::Shape;
use crate::store::{Arena, Cell, Tag};

/// The shape of a record whose syntax is broken.
pub const NO_SHAPE: u32 = u32::MAX;

/// A run of records, with ids for references and shapes counted from zero.
#[derive(Default)]
pub struct Batch {
    pub arena: Arena,
    pub records: Vec<Record>,
    /// Where each record starts in the file.
    pub offsets: Vec<u32>,
    pub shapes: Vec<Arc<Shape>>,
    /// The index of each record that could not be laid out, with what it said.
    pub kept: Vec<(u32, Cell)>,
    pub big_ids: Vec<u64>,
    pub fragments: Vec<String>,
    pub findings: Findings,
    /// The highest id in text that is kept as it is, which a new instance must not get.
    pub highest_mention: u64,
    /// How many records have an unknown keyword of six letters or fewer.
    pub short_names: usize,
    /// What its scanner had learnt, so that the next section does not search again.
    pub comment_end: Option<CommentEnd>,
}

impl Batch {
    /// Notes the ids in `text`.
    pub fn mention(&mut self, text: &[u8]) {
        let id = |after: &[u8]| {
            ascii(&after[..after.iter().take_while(|byte| byte.is_ascii_digit()).count()])
                .parse()
                .ok()
        };
        self.highest_mention = text
            .split(|&byte| byte == b'#')
            .skip(1)
            .filter_map(id)
            .fold(self.highest_mention, u64::max);
    }

    /// Adds the records of `later`, moving all that points into its arena.
    pub fn append(&mut self, mut later: Batch) {
        self.findings.append(std::mem::take(&mut later.findings));
        self.fragments.append(&mut later.fragments);
        self.short_names += later.short_names;
        self.comment_end = later.comment_end;
        self.highest_mention = self.highest_mention.max(later.highest_mention);
        if self.records.is_empty() {
            let Self { findings, fragments, short_names, highest_mention, .. } =
                std::mem::take(self);
            return *self = Self { findings, fragments, short_names, highest_mention, ..later };
        }
        let (cells, text, big_ids) = (
            self.arena.cells.len() as u64,
            self.arena.text.len() as u64,
            self.big_ids.len() as u64,
        );
        let moved = |cell: Cell| match cell.tag() {
            tag @ (Tag::List | Tag::Typed) => Cell::new(tag, cell.payload() + cells),
            Tag::Ref if cell.payload() >= BIG_ID => Cell::new(Tag::Ref, cell.payload() + big_ids),
            tag if tag >= Tag::BigInteger => Cell::new(tag, cell.payload() + text),
            _ => cell,
        };
        let (records, shapes) = (self.records.len() as u32, self.shapes.len() as u32);
        self.arena.cells.extend(later.arena.cells.into_iter().map(moved));
        self.arena.text.push_str(&later.arena.text);
        self.kept
            .extend(later.kept.into_iter().map(|(record, cell)| (records + record, moved(cell))));
        self.records.extend(later.records.into_iter().map(|Record { id, start, shape }| Record {
            id,
            start: start + cells as u32,
            shape: shape.saturating_add(shapes),
        }));
        self.offsets.append(&mut later.offsets);
        self.shapes.append(&mut later.shapes);
        self.big_ids.append(&mut later.big_ids);
    }
}
