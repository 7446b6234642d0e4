//! What the first pass makes of consecutive records.

use express_schema_storage::population::{Record, Wording};
use express_schema_storage::store::{Arena, Cell, Tag};

use crate::places::{Place, Places};
use crate::read::problems::findings::Findings;
use crate::read::scan::parameters::BIG_ID;
use crate::read::scan::scanner::ascii;

/// Records whose references hold ids, and whose shapes are numbered as in a
/// [`Lookup`](super::catalog::Lookup). A record's index here becomes its slot.
#[derive(Default)]
pub struct Harvest {
    pub arena: Arena,
    pub records: Vec<Record>,
    /// Where each record starts, for those that are not yet in the [`Places`] of the file.
    pub starts: Vec<Place>,
    /// How many lines end before the end of its text.
    pub line_ends: usize,
    pub wordings: Vec<(u32, Wording)>,
    pub big_ids: Vec<u64>,
    /// Text that is not a record.
    pub fragments: Vec<Vec<u8>>,
    pub findings: Findings,
    /// The highest id in text that is kept as it is, which a new instance must not get.
    pub highest_mention: u64,
    /// How many records have an unknown keyword of six letters or fewer.
    pub short_names: usize,
    /// Whether any string has bytes outside ASCII, and so waits for an encoding to be chosen.
    pub has_raw_text: bool,
}

impl Harvest {
    /// Notes the ids in `text`.
    pub fn mention(&mut self, text: &[u8]) {
        for after in text.split(|&byte| byte == b'#').skip(1) {
            let digits = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
            if let Ok(id) = ascii(&after[..digits]).parse() {
                self.highest_mention = self.highest_mention.max(id);
            }
        }
    }

    pub fn move_starts(&mut self, places: &mut Places) {
        self.starts.drain(..).for_each(|place| places.push(place));
    }

    /// Takes all of `later`, which follows it in the file. That is left empty, with its room.
    pub fn absorb(&mut self, later: &mut Harvest) {
        let first_slot = self.records.len() as u32;
        let first_cell = self.arena.cells.len();
        let shift = Shift {
            cells: first_cell as u64,
            text: self.arena.text.len() as u64,
            big_ids: self.big_ids.len() as u64,
        };

        self.arena.cells.extend(later.arena.cells.drain(..).map(|cell| shift.apply(cell)));
        self.arena.text.push_str(&later.arena.text);
        later.arena.text.clear();
        self.arena.may_have_verbatim |= later.arena.may_have_verbatim;
        self.big_ids.append(&mut later.big_ids);

        let records = later.records.drain(..);
        self.records
            .extend(records.map(|it| Record::new(it.id, it.shape(), first_cell + it.start())));
        let starts = later.starts.drain(..);
        self.starts
            .extend(starts.map(|it| Place { line_ends: self.line_ends + it.line_ends, ..it }));
        self.line_ends += std::mem::take(&mut later.line_ends);

        for (slot, mut wording) in later.wordings.drain(..) {
            wording.move_cells(&mut |cell| shift.apply(cell));
            self.wordings.push((first_slot + slot, wording));
        }

        self.findings.append(std::mem::take(&mut later.findings));
        self.fragments.append(&mut later.fragments);
        self.highest_mention = self.highest_mention.max(later.highest_mention);
        self.short_names += std::mem::take(&mut later.short_names);
        self.has_raw_text |= later.has_raw_text;
    }
}

/// How far all that a cell can point at moves when one harvest is put after another.
struct Shift {
    cells: u64,
    text: u64,
    big_ids: u64,
}

impl Shift {
    #[inline]
    fn apply(&self, cell: Cell) -> Cell {
        let by = match cell.tag() {
            tag if tag.has_cells() => self.cells,
            tag if tag.has_text() => self.text,
            Tag::Ref if cell.payload() >= BIG_ID => self.big_ids,
            _ => 0,
        };
        cell.shifted(by)
    }
}
