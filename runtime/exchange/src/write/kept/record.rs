//! Patches the text of one record.

use express_schema_storage::population::{Liberty, Part, State, Version};

use super::history::History;
use super::lines;
use super::spans::{Extent, Spans};
use super::splice::Splicer;
use crate::Error;
use crate::file::Layout;
use crate::read::ShortNames;
use crate::write::cautions::{Caution, Cautions, GUARD};
use crate::write::node::Node;
use crate::write::patch::{self, Patch};
use crate::write::records::Records;

pub struct RecordPatcher<'a> {
    pub text: &'a [u8],
    pub layout: &'a Layout,
    pub history: &'a History<'a>,
    pub short_names: &'a ShortNames,
    pub cautions: &'a Cautions,
    /// Whether the header has come to name other schemas, which may spell any record otherwise.
    pub has_other_schemas: bool,
    /// What spells the records as they were, and as they are.
    pub old: Records<'a>,
    pub new: Records<'a>,
}

/// A part of a record as the writer would spell it.
#[derive(PartialEq)]
struct Spelt<'a> {
    keyword: &'a str,
    values: Vec<Node>,
}

impl<'a> RecordPatcher<'a> {
    /// Adds the patches for the record at `index` of the text.
    pub fn patch(&self, index: u32, patches: &mut Vec<Patch>) -> Result<(), Error> {
        let taken_id = self.layout.taken_ids.get(&index).copied();
        let extent = || {
            let place = self.layout.places.get(index as usize).expect("every record has a place");
            Extent::of(
                self.text,
                place.offset,
                taken_id.unwrap_or(self.history.as_read().id(index)),
            )
        };

        let Some(new) = self.history.new_of(index) else {
            patches.extend(extent().stretches().map(|range| lines::without(self.text, range)));
            return Ok(());
        };

        // The reader gave it a new id, which only matters once something depends on that.
        let population = new.population;
        if taken_id.is_some()
            && (population.uses(new.slot).len() > 0 || !self.history.has_same_ids())
        {
            let text = format!("#{}=", population.id(new.slot)).into();
            patches.push(Patch { range: extent().head, text });
        }

        let caution = self.cautions.of(new.slot);
        if self.history.is_untouched(index) && !self.has_other_schemas && caution == Caution::None {
            return Ok(());
        }

        let extent = extent();
        let body = extent.body.clone();
        let spliced = match caution {
            Caution::Escaped => None,
            _ => self.spliced(&self.text[body.clone()], self.history.old(index), new)?,
        };
        let mut text = match spliced {
            Some(text) => text,
            None => self.afresh(new, extent.gap())?,
        };

        text.extend(if caution == Caution::Guarded { GUARD } else { &[] });
        if text != self.text[body.clone()] {
            patches.push(Patch { range: body, text });
        }
        Ok(())
    }

    fn afresh(&self, new: Version<'a>, gap: &[u8]) -> Result<Vec<u8>, Error> {
        let mut text = gap.to_vec();
        self.new.write_body(new.slot, &mut text)?;
        Ok(text)
    }

    /// `body` with the values of `new` where `old` has others. `None` if they cannot be put there.
    fn spliced(
        &self,
        body: &[u8],
        old: Version<'a>,
        new: Version<'a>,
    ) -> Result<Option<Vec<u8>>, Error> {
        if new.wording.broken_text.is_some() {
            return Ok(old.is_same_as(new).then(|| body.to_vec()));
        }

        // In the form of another edition, a record may have had parts that it now has not.
        let is_in_parts = Spans::is_complex(body);
        let is_reshaped = !is_in_parts && new.shape.leaves.len() > 1;
        if is_reshaped || new.population.state(new.slot) == State::Reserved {
            return Ok(None);
        }

        let old_parts = self.spelt(&self.old, old, is_in_parts, Some(new))?;
        let new_parts = self.spelt(&self.new, new, is_in_parts, None)?;
        let text = match old_parts == new_parts {
            true => Some(body.to_vec()),
            false => self.splice_parts(body, &old_parts, &new_parts),
        };

        // A record that has lost its last fault must not still be broken between its values.
        let must_scan = old.wording.broken_text.is_some() && !new.has_unread_text();
        Ok(text.filter(|text| !must_scan || Spans::is_sound(text)))
    }

    fn splice_parts(&self, body: &[u8], old: &[Spelt<'_>], new: &[Spelt<'_>]) -> Option<Vec<u8>> {
        if !old.iter().map(|part| part.keyword).eq(new.iter().map(|part| part.keyword)) {
            return None;
        }

        let mut unseen: Vec<(&Spelt<'_>, &Spelt<'_>)> = old.iter().zip(new).collect();
        let mut patches = Vec::new();
        Spans::within(body, |spans| {
            while unseen.iter().any(|(old, new)| old != new) {
                let keyword = spans.keyword()?;
                let (old, new) = unseen.remove(self.find_part(&keyword, &unseen)?);

                let span = spans.part(&old.values)?;
                let text = Splicer { text: body }.part(&span, &old.values, &new.values);
                patches.push(Patch { range: span.range, text });
            }
            Some(())
        })?;

        let mut text = Vec::new();
        patch::apply(body, &patches, &mut text).ok()?;
        Some(text)
    }

    /// The index among `parts` of the first that the text calls `keyword`.
    fn find_part(&self, keyword: &str, parts: &[(&Spelt<'_>, &Spelt<'_>)]) -> Option<usize> {
        let unmarked = keyword.trim_start_matches('!');
        let names = [Some(keyword), Some(unmarked), self.short_names.full_name(unmarked)];
        names
            .into_iter()
            .flatten()
            .find_map(|name| parts.iter().position(|it| it.0.keyword == name))
    }

    /// The parts of `version`. `later` is what it has become, if it is the one that was read.
    fn spelt(
        &self,
        records: &Records<'a>,
        version: Version<'a>,
        is_in_parts: bool,
        later: Option<Version<'a>>,
    ) -> Result<Vec<Spelt<'a>>, Error> {
        // `.TRUE.` must go once the program has set the value, even to the same.
        let is_outdated = |position: usize| {
            let liberty = version.wording.mend(position).and_then(|mend| mend.liberty);
            liberty.is_some_and(|it| it != Liberty::LeftOut)
                && later.is_some_and(|later| later.wording.mend(position).is_none())
        };

        let values = records.values(version.slot);
        let spell = |part: Part<'a>| {
            let mut nodes = Vec::new();
            for (position, &cell) in (part.position..).zip(&part.values) {
                let node = Node::of(&values, cell).map_err(|_| records.not_finite(version.slot))?;
                let is_outdated = part.entity.is_some() && is_outdated(position);
                nodes.push(if is_outdated { Node::Outdated } else { node });
            }
            Ok(Spelt { keyword: part.keyword, values: nodes })
        };
        records.parts(version, is_in_parts)?.into_iter().map(spell).collect()
    }
}
