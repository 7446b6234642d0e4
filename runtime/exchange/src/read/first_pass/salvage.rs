//! Saves what it can of a record whose syntax is broken.
//!
//! A value that cannot be scanned is kept as text, up to the comma where it seems to end. If the
//! values then come to the number that is due, only that one is lost. Otherwise the guess was
//! wrong, and all from there to the end of the part is kept as one text.

use std::ops::Range;

use express_schema_storage::schema::Shape;
use express_schema_storage::store::{Cell, Tag};

use super::catalog::Target;
use super::records::{Halt, Head, RecordReader, ScannedPart, complaint, read_parts};
use crate::read::decimal;
use crate::read::problems::findings::{Deviation, Finding};
use crate::read::scan::scanner::{Expected, Scanner, UNCLOSED_STRING, is_in_name};
use crate::read::scan::string;
use crate::{ProblemKind, unread};

/// How far into nested lists a fault is followed. Each level is scanned again for each around it.
const DEEPEST: usize = 4;

/// What the scanner objected to first.
pub struct Objection {
    offset: usize,
    message: String,
}

/// A keyword and the text between its brackets.
struct Sketch<'a> {
    keyword: &'a [u8],
    inside: Range<usize>,
    is_closed: bool,
}

/// One value of a part.
struct Piece {
    cell: Cell,
    span: Range<usize>,
    is_broken: bool,
}

/// How the apostrophes in a broken value are taken.
#[derive(Clone, Copy, PartialEq)]
enum Quotes {
    /// Only one with the end of a value after it closes a string.
    Doubted,
    Paired,
}

/// A value that could not be had.
struct Loss {
    /// `None` if it is past the last attribute.
    position: Option<usize>,
    message: Option<String>,
}

impl RecordReader<'_, '_> {
    /// Takes a record in which the scanner has just failed to find what was `expected`.
    #[cold]
    pub fn recover(&mut self, head: Head, body: usize, expected: Expected) -> Result<(), Halt> {
        let fault = self.scanner.at;
        let is_cut_short = fault >= self.text.bytes.len() || *expected == UNCLOSED_STRING;
        if self.text.is_partial && is_cut_short {
            return Err(Halt::NeedsMore);
        }

        let message = complaint(&self.scanner, expected);
        let end = self.end_of_junk(head.start)?.max(body);
        let objection = if fault < end {
            Objection { offset: fault, message }
        } else if fault >= self.text.bytes.len() {
            Objection { offset: end, message }
        } else {
            let message = "a string or a bracket is not closed".to_owned();
            Objection { offset: head.start, message }
        };

        if !self.unwrap(head, body..end) {
            self.salvage(head, body..end, Some(objection));
        }
        self.scanner.at = end;
        Ok(())
    }

    /// Takes a record if line breaks and control characters inside its tokens are all that is
    /// wrong. The standard lets a writer wrap lines anywhere, and has readers ignore the others.
    fn unwrap(&mut self, head: Head, body: Range<usize>) -> bool {
        let written = &self.text.bytes[body.clone()];
        let joined = string::without_ignored(written);
        let mut parts = Vec::new();

        let outcome = self.rescan(head, &joined, |scanner| {
            let is_complex = read_parts(scanner, &mut parts).ok()?;
            (scanner.at == joined.len()).then_some(is_complex)
        });
        let Some(is_complex) = outcome else { return false };

        if written.iter().any(string::is_stray_control) {
            self.scanner.deviate(Deviation::ControlCharacter, head.start);
        }
        self.lay_out_sound(head, body, &parts, is_complex);
        true
    }

    /// Lets `scan` fill the stack from another `text`.
    fn rescan<'t, R>(
        &mut self,
        head: Head,
        text: &'t [u8],
        scan: impl FnOnce(&mut Scanner<'t>) -> R,
    ) -> R {
        let mut other = Scanner::new(text, 0);
        other.arena = std::mem::take(&mut self.scanner.arena);
        other.big_ids = std::mem::take(&mut self.scanner.big_ids);
        let result = scan(&mut other);

        self.scanner.arena = other.arena;
        self.scanner.big_ids = other.big_ids;
        self.scanner.stack = other.stack;
        self.scanner.has_raw_text |= other.has_raw_text;
        self.scanner.deviations = other.deviations.iter().map(|it| (it.0, head.start)).collect();
        result
    }

    /// Adds the record whose `body` is broken, with each value that can be trusted.
    pub fn salvage(&mut self, head: Head, body: Range<usize>, objection: Option<Objection>) {
        let written = &self.text.bytes[body];
        let joined = string::without_ignored(written);
        let (sketches, is_complex) = sketch(&joined);
        let keywords = sketches.iter().map(|sketch| sketch.keyword);
        let mapping = self.catalog.find(keywords, is_complex);

        let mut parts: Vec<ScannedPart<'_>> = Vec::new();
        let mut losses: Vec<Loss> = Vec::new();
        self.rescan(head, &joined, |scanner| {
            let mut cells: Vec<Cell> = Vec::new();
            for (sketch, target) in sketches.iter().zip(&mapping.parts) {
                scanner.narrow(&joined[..sketch.inside.end], sketch.inside.start);
                let first = cells.len();
                cells.extend(scanner.part(sketch, target.as_ref(), &mapping.shape, &mut losses));
                parts.push(ScannedPart { keyword: sketch.keyword, values: first..cells.len() });
            }
            scanner.stack = cells;
        });

        // What a broken record seems to deviate in may be an effect of its fault.
        self.scanner.deviations.clear();
        self.report_losses(head, &mapping.shape, objection, losses);
        self.harvest.mention(written);
        let escaped = written.strip_suffix(b";").and_then(unread::unescape);
        let text =
            self.scanner.arena.push_bytes(Tag::Verbatim, escaped.as_deref().unwrap_or(written));
        self.lay_out(head, &mapping, &parts, Some(text));
    }

    fn report_losses(
        &mut self,
        head: Head,
        shape: &Shape,
        mut objection: Option<Objection>,
        mut losses: Vec<Loss>,
    ) {
        if losses.is_empty() {
            losses.push(Loss { position: None, message: None });
        }

        for Loss { position, message } in losses {
            let objection = objection.take();
            let offset = objection.as_ref().map_or(head.start, |objection| objection.offset);
            let message = message.or(objection.map(|objection| objection.message));
            let message = message.unwrap_or_else(|| "a value cannot be scanned".to_owned());

            let offset = self.text.origin + offset;
            let finding = Finding::new(ProblemKind::Syntax, offset, Some(head.id), message);
            self.harvest.findings.add(match position {
                Some(position) => finding.of(shape, shape.columns[position].attribute),
                None => finding,
            });
        }
    }
}

/// Finds the parts of a record without trusting its quotes, and says whether it is complex.
fn sketch(text: &[u8]) -> (Vec<Sketch<'_>>, bool) {
    let mut scanner = Scanner::new(text, 0);
    let is_complex = scanner.eat(b'(');

    let without = |end: usize, last: &[u8]| text[..end].trim_ascii_end().strip_suffix(last);
    let mut end = without(text.len(), b";").map_or(text.len(), <[u8]>::len);
    if is_complex {
        end = without(end, b")").map_or(end, <[u8]>::len);
    }

    let mut sketches = Vec::new();
    scanner.peek();
    while let Ok(keyword) = scanner.keyword() {
        scanner.eat(b'(');
        let start = scanner.at.min(end);
        let next_part = (start..end).find(|&at| is_complex && ends_part(&text[at..end]));
        let closing = next_part.or(without(end, b")").map(<[u8]>::len)).filter(|&at| at >= start);

        let inside = start..closing.unwrap_or(end);
        sketches.push(Sketch { keyword, inside, is_closed: closing.is_some() });
        let Some(at) = next_part else { break };
        scanner.at = at + 1;
        scanner.peek();
    }
    (sketches, is_complex)
}

/// Whether `text` starts with `)KEYWORD(`, which outside a string only ever lies between parts.
fn ends_part(text: &[u8]) -> bool {
    let [b')', rest @ ..] = text else { return false };
    let rest = rest.trim_ascii_start();
    let length = rest.iter().take_while(|&&byte| is_in_name(byte)).count();
    rest.first().is_some_and(u8::is_ascii_uppercase)
        && rest[length..].trim_ascii_start().starts_with(b"(")
}

impl Scanner<'_> {
    /// The values of a part, whose text is all that is left of the input.
    fn part(
        &mut self,
        sketch: &Sketch<'_>,
        target: Option<&Target>,
        shape: &Shape,
        losses: &mut Vec<Loss>,
    ) -> Vec<Cell> {
        let mut pieces = self.pieces(0, Quotes::Doubted);
        if let Some(Target { positions, .. }) =
            target.filter(|it| it.positions.len() != pieces.len())
        {
            self.at = sketch.inside.start;
            let otherwise = self.pieces(0, Quotes::Paired);
            if otherwise.len() == positions.len() {
                pieces = otherwise;
            }
        }

        if let Some(last) = pieces.last_mut().filter(|_| !sketch.is_closed) {
            // It may have been cut short.
            self.discard(last);
        }
        let Some(Target { positions, .. }) = target else {
            return pieces.iter().map(|piece| piece.cell).collect();
        };

        let decimal_commas = self.discard_decimal_commas(&mut pieces, shape, positions);
        let loss = |index: usize| Loss {
            position: positions.clone().nth(index),
            message: decimal_commas.contains(&index).then(|| decimal::COMPLAINT.to_owned()),
        };
        let mut cells: Vec<Cell> = pieces.iter().map(|piece| piece.cell).collect();
        let mut broken = (0..pieces.len()).filter(|&index| pieces[index].is_broken);
        if pieces.len() == positions.len() {
            losses.extend(broken.map(loss));
            return cells;
        }

        let Some(first) = broken.next() else {
            losses.extend((pieces.len() < positions.len()).then(|| loss(pieces.len())));
            return cells;
        };
        let first = self.start_of_fault(&pieces, first);
        losses.push(loss(first));
        cells.truncate(first.min(positions.len()));
        if first < positions.len() {
            let rest = &self.input[pieces[first].span.start..];
            cells.push(self.arena.push_bytes(Tag::Rest, rest));
        }
        cells
    }

    /// In `'a', b'` the string that seems sound has been closed by the stray apostrophe.
    fn start_of_fault(&self, pieces: &[Piece], broken: usize) -> usize {
        let rest = &self.input[pieces[broken].span.start..];
        let has_stray_quote = rest.iter().filter(|&&byte| byte == b'\'').count() % 2 == 1;
        let follows_string = broken > 0 && self.input[pieces[broken - 1].span.start] == b'\'';
        if has_stray_quote && follows_string && !rest.starts_with(b"'") {
            broken - 1
        } else {
            broken
        }
    }

    /// Returns the indexes of the pieces that it has discarded.
    fn discard_decimal_commas(
        &mut self,
        pieces: &mut [Piece],
        shape: &Shape,
        positions: &Range<usize>,
    ) -> Vec<usize> {
        let cells: Vec<Cell> = pieces.iter().map(|piece| piece.cell).collect();
        let has_surplus = pieces.len() > positions.len();

        let mut discarded = Vec::new();
        for (index, (piece, form)) in
            pieces.iter_mut().zip(&shape.forms[positions.clone()]).enumerate()
        {
            let is_split = match piece.is_broken {
                true => {
                    decimal::may_hold_real(form)
                        && decimal::is_used_in(&self.input[piece.span.clone()])
                }
                false => has_surplus && decimal::is_split_real(form, &cells, index),
            };
            if is_split {
                self.discard(piece);
                discarded.push(index);
            }
        }
        discarded
    }

    /// Keeps only the text of `piece`.
    fn discard(&mut self, piece: &mut Piece) {
        piece.cell = self.arena.push_bytes(Tag::Verbatim, &self.input[piece.span.clone()]);
        piece.is_broken = true;
    }

    /// Takes values up to the end of the input or, inside a list, up to its `)`.
    fn pieces(&mut self, depth: usize, quotes: Quotes) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while !self.is_at_end(depth) {
            pieces.push(self.piece(depth, quotes));
            if !self.eat(b',') {
                break;
            }
        }
        pieces
    }

    fn is_at_end(&mut self, depth: usize) -> bool {
        let next = self.peek();
        self.at == self.input.len() || depth > 0 && next == b')'
    }

    fn is_after_value(&mut self, depth: usize) -> bool {
        self.is_at_end(depth) || self.peek() == b','
    }

    fn piece(&mut self, depth: usize, quotes: Quotes) -> Piece {
        let start = self.at;
        let cells = self.arena.cells.len();
        let go_back = |scanner: &mut Self| {
            scanner.at = start;
            scanner.stack.clear();
            scanner.arena.cells.truncate(cells);
        };

        if let Ok(cell) = self.value(depth)
            && self.is_after_value(depth)
        {
            return Piece { cell, span: start..self.at, is_broken: false };
        }

        go_back(self);
        if depth < DEEPEST && self.eat(b'(') {
            let members: Vec<Cell> =
                self.pieces(depth + 1, quotes).iter().map(|it| it.cell).collect();
            if self.eat(b')') && self.is_after_value(depth) {
                let cell = self.arena.push_list(&members);
                return Piece { cell, span: start..self.at, is_broken: true };
            }
        }

        go_back(self);
        self.skip_junk(depth, quotes);
        let cell = self.arena.push_bytes(Tag::Verbatim, &self.input[start..self.at]);
        Piece { cell, span: start..self.at, is_broken: true }
    }

    /// Moves to the comma or bracket where a broken value seems to end.
    fn skip_junk(&mut self, depth: usize, quotes: Quotes) {
        let mut brackets: usize = 0;
        let mut is_quoted = false;

        while let Some(&byte) = self.input.get(self.at) {
            match byte {
                b'\'' if quotes == Quotes::Paired => is_quoted = !is_quoted,
                b'\'' if is_quoted => {
                    is_quoted = match self.input[self.at + 1..].trim_ascii_start().first() {
                        Some(b',') => false,
                        Some(b')') => depth + brackets == 0,
                        _ => true,
                    }
                }
                _ if is_quoted => {}
                b'\'' => is_quoted = true,
                b'(' => brackets += 1,
                b')' if brackets > 0 => brackets -= 1,
                b')' if depth > 0 => return,
                b',' if brackets == 0 => return,
                _ => {}
            }
            self.at += 1;
        }
    }
}
