//! Makes sure that broken text reads back as it was, and swallows nothing.
//!
//! How such text is read depends on what stands around it: `WALL('a);` and `WALL(b');` are one
//! sound record once they are neighbours. Only the reader can tell. So a file that has any is
//! written to memory and read, and the records that have not come back are written more cautiously.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Arc;

use express_schema_storage::population::{Population, State};
use express_schema_storage::schema::Shape;
use express_schema_storage::store::{Arena, Cell, View};

use super::Content;
use super::cautions::{Caution, Cautions};
use crate::read::{self, Options};
use crate::{Error, ErrorKind};

/// Each round may show new victims. After this many, every suspect is escaped at once.
const GENTLE_ROUNDS: usize = 4;

pub struct Proof<'a> {
    content: Content<'a>,
    /// In order, the slots whose text might be read as something else.
    suspects: Vec<u32>,
}

impl<'a> Proof<'a> {
    pub fn new(content: Content<'a>) -> Self {
        let population = content.population;
        if !population.arena().may_have_verbatim {
            return Self { content, suspects: Vec::new() };
        }

        let is_suspect = |&slot: &u32| match population.wording(slot).broken_text {
            Some(text) => !is_closed(text_of(population.arena(), text)),
            None => !unread_in(population, slot).is_empty(),
        };
        Self { content, suspects: unusual_slots(population).filter(is_suspect).collect() }
    }

    /// In order, the slots whose text leaves a string or a comment open, or would run on into text
    /// that is no record.
    pub fn open_ended(&self) -> Vec<u32> {
        let population = self.content.population;
        let has_fragments = self.fragments().next().is_some();
        let runs_on = |slot: u32| {
            let text = population.wording(slot).broken_text;
            has_fragments && text.is_some_and(|it| !text_of(population.arena(), it).ends_with(';'))
        };

        let is_open = |text: &str| text.matches('\'').count() % 2 == 1 || text.contains("/*");
        let suspects = self.suspects.iter().copied();
        suspects.filter(|&slot| self.texts_of(slot).any(is_open) || runs_on(slot)).collect()
    }

    /// The text of the file that is no record.
    fn fragments(&self) -> impl Iterator<Item = &'a Vec<u8>> {
        self.content.layout.sections.iter().flat_map(|section| &section.fragments)
    }

    pub fn is_needed(&self) -> bool {
        !self.suspects.is_empty() || self.fragments().next().is_some()
    }

    /// Hands `writer` what `write` gives, with the cautions that are needed.
    pub fn write(
        &self,
        options: &Options,
        writer: &mut dyn Write,
        write: impl Fn(&Cautions, &mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let population = self.content.population;
        let mut cautions = Cautions::new(self.has_open_comment());

        for round in 0.. {
            let mut text = Vec::new();
            write(&cautions, &mut text)?;
            let again = read::read_text(text.as_slice().into(), options)?.population;

            let (changed, missing) = self.differences(&again);
            if changed.is_empty() && missing.is_empty() && again.count() == population.count() {
                return Ok(writer.write_all(&text)?);
            }

            // A record that is missing is most likely the victim of one that has changed.
            let first = changed.iter().chain(&missing).next().map(|&slot| population.id(slot));
            let is_raised = round < GENTLE_ROUNDS
                && cautions.raise(changed.clone(), Caution::Guarded)
                || cautions
                    .raise(changed.into_iter().chain(self.suspects.clone()), Caution::Escaped)
                || !std::mem::replace(&mut cautions.escapes_fragments, true);
            if !is_raised {
                let what = first.map_or("some records".to_owned(), |id| format!("#{id}"));
                let message = format!("{what} would be misread, because of the broken text nearby");
                return Err(Error::new(ErrorKind::Unwritable, message));
            }
        }
        unreachable!("cautions can be raised only so often")
    }

    /// The slots whose records have come back with other broken text, and those that have not.
    fn differences(&self, again: &Population) -> (BTreeSet<u32>, BTreeSet<u32>) {
        let population = self.content.population;
        let broken = unusual_slots(again).filter_map(|it| population.slot_with_id(again.id(it)));

        let mut changed = BTreeSet::new();
        let mut missing = BTreeSet::new();
        for slot in self.suspects.iter().copied().chain(broken) {
            match again.slot_with_id(population.id(slot)) {
                Some(twin) if unread_in(population, slot) == unread_in(again, twin) => false,
                Some(_) => changed.insert(slot),
                None => missing.insert(slot),
            };
        }
        (changed, missing)
    }

    fn has_open_comment(&self) -> bool {
        let mut texts = self.suspects.iter().flat_map(|&slot| self.texts_of(slot));
        self.fragments().any(|text| text.windows(2).any(|pair| pair == b"/*"))
            || texts.any(|text| text.contains("/*"))
    }

    fn texts_of(&self, slot: u32) -> impl Iterator<Item = &'a str> {
        let population = self.content.population;
        let whole = population.wording(slot).broken_text.map(|it| text_of(population.arena(), it));
        whole.into_iter().chain(unread_in(population, slot).into_iter().map(|it| it.text))
    }
}

/// Those that may have text which was not understood.
fn unusual_slots(population: &Population) -> impl Iterator<Item = u32> {
    // Nothing reads the value of a derived attribute, so it leaves a record sound whatever it is.
    let derived = |shape: &Arc<Shape>| -> Vec<usize> {
        (0..shape.columns.len()).filter(|&at| shape.columns[at].derived_by.is_some()).collect()
    };
    let derived: Vec<Vec<usize>> = population.shapes().iter().map(derived).collect();

    population.slots().filter(move |&slot| {
        let mut derived = derived[population.shape_index_of(slot)].iter();
        population.state(slot) != State::Sound
            || !population.is_plain(slot)
            || derived.any(|&at| population.cells(slot)[at] != Cell::DERIVED)
    })
}

/// Whether the text of a record plainly ends at its one `;`, whatever follows.
fn is_closed(text: &str) -> bool {
    let Some(inside) = text.strip_suffix(';') else { return false };
    inside.matches('\'').count() % 2 == 0 && !inside.contains(['/', '\\', '<', ';', '='])
}

fn text_of(arena: &Arena, verbatim: Cell) -> &str {
    arena.text_of(arena.meaning_of(verbatim))
}

/// Text that was not understood, and its place in its record.
#[derive(PartialEq)]
struct Unread<'a> {
    /// Its position, and then its index in each list around it.
    path: Vec<usize>,
    text: &'a str,
}

fn unread_in(population: &Population, slot: u32) -> Vec<Unread<'_>> {
    let version = population.version(slot);
    let whole = version.wording.broken_text.filter(|_| version.is_only_text());
    let cells = population.positions(slot).map(|(_, cell)| cell).chain(whole);

    let mut found = Vec::new();
    find_unread(population.arena(), &cells.collect::<Vec<Cell>>(), &mut Vec::new(), &mut found);
    found
}

fn find_unread<'a>(
    arena: &'a Arena,
    cells: &[Cell],
    path: &mut Vec<usize>,
    found: &mut Vec<Unread<'a>>,
) {
    for (index, &cell) in cells.iter().enumerate() {
        path.push(index);
        match arena.view(cell) {
            View::Verbatim(text) => found.push(Unread { path: path.clone(), text }),
            View::List(members) => find_unread(arena, members, path, found),
            View::Typed(_, value) => find_unread(arena, &[value], path, found),
            _ => {}
        }
        path.pop();
    }
}
