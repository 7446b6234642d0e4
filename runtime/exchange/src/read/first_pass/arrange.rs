//! Puts the values of a record that is not plain where its attributes are, and keeps the rest.

use std::borrow::Cow;
use std::ops::Range;

use express_schema_storage::population::{Extra, Liberty, Record, Wording};
use express_schema_storage::schema::EntityKey;
use express_schema_storage::store::{Arena, Cell, Tag, View};

use super::catalog::{Mapping, Target};
use super::records::{Head, RecordReader, ScannedPart};
use crate::ProblemKind;
use crate::places::Place;
use crate::read::decimal;
use crate::read::problems::findings::{Deviation, Finding};
use crate::read::scan::scanner::normal;
use crate::read::short_names::ShortNames;

impl RecordReader<'_, '_> {
    /// Adds a record whose `body` has been scanned without a fault.
    pub fn lay_out_sound(
        &mut self,
        head: Head,
        body: Range<usize>,
        parts: &[ScannedPart<'_>],
        is_complex: bool,
    ) {
        let mapping = self.catalog.find(parts.iter().map(|part| part.keyword), is_complex);

        // A decimal comma makes two values of one, and is otherwise sound syntax.
        let is_split = |(part, target): (&ScannedPart<'_>, &Option<Target>)| {
            let Some(Target { positions, .. }) = target else { return false };
            let values = &self.scanner.stack[part.values.clone()];
            values.len() > positions.len()
                && decimal::has_split_real(&mapping.shape.forms[positions.clone()], values)
        };
        if parts.iter().zip(&mapping.parts).any(is_split)
            && decimal::is_used_in(&self.text.bytes[body.clone()])
        {
            return self.salvage(head, body, None);
        }

        self.lay_out(head, &mapping, parts, None);
    }

    /// Moves the values on the stack into an instance. `broken_text` is the record's text if that is
    /// broken, in which case the fault has been reported.
    pub fn lay_out(
        &mut self,
        head: Head,
        mapping: &Mapping,
        parts: &[ScannedPart<'_>],
        broken_text: Option<Cell>,
    ) {
        self.report_keywords(head, mapping);
        self.rename_types(mapping);

        let slot = self.harvest.records.len() as u32;
        let first = self.scanner.arena.cells.len();
        let width = mapping.shape.columns.len();
        self.scanner.arena.cells.resize(first + width, Cell::LOST);
        self.harvest.records.push(Record::new(head.id, mapping.number, first));
        let offset = self.text.origin + head.start;
        self.harvest.starts.push(Place { offset, line_ends: head.line_ends });

        let mut wording = Wording {
            broken_text,
            is_complex: mapping.is_complex,
            absent_parts: mapping.absent_parts.clone(),
            ..Wording::default()
        };
        let mut extras: Vec<(Cow<'_, str>, Extra)> = Vec::new();
        for (part, target) in parts.iter().zip(&mapping.parts) {
            let extra = self.place_values(part, target.as_ref(), mapping, first);
            extras.extend(extra.map(|extra| (normal(part.keyword), extra)));

            if let Some(target) = target
                && broken_text.is_none()
                && let Some(position) = self.check_count(head, mapping, part, target)
            {
                wording.mend_mut(position).liberty = Some(Liberty::LeftOut);
            }
        }

        // They are in the order that they are written in, so that they come back the same.
        extras.sort_by(|a, b| a.0.cmp(&b.0));
        wording.extras = extras.into_iter().map(|(_, extra)| extra).collect();
        if !wording.is_needless(&self.scanner.arena.cells[first..][..width]) {
            self.harvest.wordings.push((slot, wording));
        }
        self.tolerate(Some(head.id));
    }

    fn report_keywords(&mut self, head: Head, mapping: &Mapping) {
        let mut report = |kind: ProblemKind, message: String| {
            self.harvest.findings.report(kind, head.start, Some(head.id), message);
        };

        if let Some(message) = &mapping.ambiguity
            && mapping.ambiguity != self.ambiguity
        {
            report(ProblemKind::AmbiguousEntity, message.clone());
            self.ambiguity = Some(message.clone());
        }
        if let Some(fault) = &mapping.fault {
            report(ProblemKind::AttributeCount, fault.clone());
        }
        if let Some(keyword) = &mapping.unknown {
            report(
                ProblemKind::UnknownEntity,
                format!("the schema has no entity `{keyword:.200}`"),
            );
            if keyword.len() <= 6 {
                self.harvest.short_names += 1;
            }
        }

        for &deviation in &mapping.deviations {
            self.scanner.deviate(deviation, head.start);
        }
        if head.id == 0 {
            self.scanner.deviate(Deviation::ZeroId, head.start);
        }
    }

    /// Gives the typed values on the stack the names that a model stores.
    fn rename_types(&mut self, mapping: &Mapping) {
        if mapping.renamings.is_empty() {
            return;
        }

        let stored_name = |name: &str| {
            let renaming = mapping.renamings.iter().find(|renaming| renaming.written == name)?;
            Some(renaming.stored)
        };
        for &cell in &self.scanner.stack {
            rename(&mut self.scanner.arena, cell, &stored_name);
        }
    }

    /// Copies the values of `part` to the instance whose cells start at `first`. Returns those
    /// that it has no place for.
    fn place_values(
        &mut self,
        part: &ScannedPart<'_>,
        target: Option<&Target>,
        mapping: &Mapping,
        first: usize,
    ) -> Option<Extra> {
        let arena = &mut self.scanner.arena;
        let values = &self.scanner.stack[part.values.clone()];
        let Some(Target { entity, positions }) = target else {
            let list = arena.push_list(values);
            return Some(Extra {
                after: None,
                values: arena.push_typed(&normal(part.keyword), list),
            });
        };

        let (placed, surplus) = values.split_at(values.len().min(positions.len()));
        arena.cells[first + positions.start..][..placed.len()].copy_from_slice(placed);
        let after = Some(EntityKey { unit: *mapping.shape.unit, id: *entity });
        (!surplus.is_empty()).then(|| Extra { after, values: arena.push_list(surplus) })
    }

    /// Reports a part that has too few values, and fills in what plainly has none. Returns the
    /// position of the first value that it has filled in.
    fn check_count(
        &mut self,
        head: Head,
        mapping: &Mapping,
        part: &ScannedPart<'_>,
        target: &Target,
    ) -> Option<usize> {
        let due = target.positions.len();
        let given = part.values.len();
        if given >= due {
            return None;
        }

        let shape = &mapping.shape;
        let lacking = target.positions.start + given..target.positions.end;
        let mut attributes = shape.columns[lacking.clone()].iter();
        if let Some(required) = attributes.find(|it| !it.is_optional && it.derived_by.is_none()) {
            let keyword = normal(part.keyword);
            let plural = if due == 1 { "" } else { "s" };
            let message = format!("`{keyword}` takes {due} value{plural}, but has {given}");
            let offset = self.text.origin + head.start;
            let finding = Finding::new(ProblemKind::AttributeCount, offset, Some(head.id), message);
            self.harvest.findings.add(finding.of(shape, required.attribute));
            return None;
        }

        let slot = self.harvest.records.len() - 1;
        let cells = &mut self.scanner.arena.cells[self.harvest.records[slot].start()..];
        for position in lacking.clone() {
            cells[position] = Cell::empty_for(&shape.columns[position]);
        }

        self.scanner.deviate(Deviation::Liberty(Liberty::LeftOut), head.start);
        Some(lacking.start)
    }
}

/// Gives the typed values in `cell` their full names, where `is_known` does not know the short.
pub fn lengthen(
    arena: &mut Arena,
    cell: Cell,
    names: &ShortNames,
    is_known: impl Fn(&str) -> bool,
) {
    rename(arena, cell, &|name| names.full_name(name).filter(|_| !is_known(name)));
}

fn rename<'n>(arena: &mut Arena, cell: Cell, new_name: &impl Fn(&str) -> Option<&'n str>) {
    if let View::Typed(name, _) = arena.view(cell)
        && let Some(name) = new_name(name)
    {
        let index = arena.range_of(cell).start;
        arena.cells[index] = arena.push_text(Tag::String, name);
    }

    if cell.is(Tag::List) || cell.is(Tag::Typed) {
        arena.range_of(cell).for_each(|index| rename(arena, arena.cells[index], new_name));
    }
}
