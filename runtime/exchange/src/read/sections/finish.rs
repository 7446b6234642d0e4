//! Once all the text has been scanned, runs the second pass and puts the file together.

use express_schema_storage::population::{COMPUTED, Population, Record};

use super::FileReader;
use crate::read::problems::findings::Deviation;
use crate::read::problems::{conflicts, locate};
use crate::read::second_pass::connect::Connector;
use crate::read::second_pass::raw_text::{self, Decoding};
use crate::{Error, ErrorKind, File, Problem, ProblemKind};

impl FileReader<'_> {
    pub(super) fn finish(mut self, is_converted: bool) -> Result<File, Error> {
        self.report_deviations();
        self.findings.append(std::mem::take(&mut self.records.harvest.findings));
        self.findings.origin = 0;
        self.notice_short_names();

        let decoding = self.decode_raw_text(is_converted);
        let header = std::mem::take(&mut self.draft).finish(&mut self.layout, &mut self.findings);
        // The third edition allows UTF-8.
        if header.implementation_level.starts_with('4')
            && matches!(decoding, None | Some(Decoding::Utf8))
        {
            self.findings.forgive(Deviation::RawCharacter);
        }

        let population = self.connect()?;
        self.note_section_ids(&population);

        // An anchor that leads to no record stays as it is, whatever becomes of the model.
        for section in &mut self.layout.front_matter {
            section.references.retain(|&(_, id)| population.slot_with_id(id).is_some());
        }

        let others = self.other_schemas().join("`, `");
        let mut findings = self.findings.into_vec();
        conflicts::explain(&mut findings, &self.records.places, self.input)?;
        let mut problems =
            locate::locate(findings, &self.records.places, self.input, self.scanner.line_end)?;
        blame_other_schemas(&mut problems, &others);

        self.layout.places = self.records.places;
        self.layout.stamp = Some(population.reference(0).stamp);
        Ok(File { header, population, problems, layout: self.layout })
    }

    fn notice_short_names(&mut self) {
        let harvest = &self.records.harvest;
        let is_mostly_short =
            harvest.short_names * 2 > harvest.records.len() && harvest.records.len() > 1;
        if !is_mostly_short {
            return;
        }
        let Some(first) = self.records.places.get(0) else { return };

        let advice = match self.options.short_names.is_empty() {
            true => {
                "give `Reader::short_names` the table for its schema, as text with a line \
                such as `CARTESIAN_POINT,CRTPNT` for each entity"
            }
            false => "the table that `Reader::short_names` was given does not have them",
        };
        let message =
            format!("the file seems to use short entity names, which no schema holds; {advice}");
        self.findings.report(ProblemKind::ShortNames, first.offset, None, message);
    }

    /// `None` if there is no raw text.
    fn decode_raw_text(&mut self, is_converted: bool) -> Option<Decoding> {
        let harvest = &mut self.records.harvest;
        let mut arenas = Vec::new();
        arenas.extend(self.draft.has_raw_text.then_some(&mut self.draft.arena));
        arenas.extend(harvest.has_raw_text.then_some(&mut harvest.arena));
        if arenas.is_empty() {
            return None;
        }

        let given = self.options.encoding.filter(|_| !is_converted);
        let decoding = raw_text::decode(&mut arenas, given);
        if !is_converted {
            self.findings.remark(Deviation::RawCharacter, decoding.remark());
        }
        Some(decoding)
    }

    /// The second pass.
    fn connect(&mut self) -> Result<Population, Error> {
        let harvest = std::mem::take(&mut self.records.harvest);
        let shapes = self.lookup.shapes();
        // Half the slots are left for the ids that references give and no record has.
        let has_room = harvest.arena.has_room(0)
            && harvest.records.len() < COMPUTED as usize / 2
            && shapes.len() <= Record::MOST_SHAPES;
        if !has_room {
            return Err(Error::new(ErrorKind::TooLarge, "the file holds more than a model can"));
        }

        let mut population = Population::default();
        for schema in &self.options.schemas {
            population.register(schema.unit);
        }
        population.load(harvest.arena, harvest.records, &shapes, harvest.highest_mention);

        // Without the parts that it lacks, a record can be right only in another edition.
        let keeps_unmended = !self.other_schemas().is_empty();
        for (slot, mut wording) in harvest.wordings {
            wording.absent_parts = wording.absent_parts.filter(|_| keeps_unmended);
            population.load_wording(slot, wording);
        }

        let mut connector = Connector {
            threads: self.threads(),
            keeps_unmended,
            population: &mut population,
            places: &self.records.places,
            file_length: self.input.len(),
            external_ids: &self.external_ids,
            findings: &mut self.findings,
        };
        self.layout.taken_ids = connector.connect(&harvest.big_ids);
        connector.check(&mut self.input.window(), &self.options.short_names)?;
        Ok(population)
    }

    fn note_section_ids(&mut self, population: &Population) {
        if self.layout.sections.len() < 2 {
            return;
        }

        for section in &mut self.layout.sections {
            let records = &population.records()[section.records.clone()];
            section.ids = records.iter().map(|record| record.id).collect();
        }
    }
}

/// An unknown entity is likely to be of one of the `others` that the header names. A mismatch of
/// all the schemas has said so already.
fn blame_other_schemas(problems: &mut [Problem], others: &str) {
    if others.is_empty() || problems.iter().any(|it| it.kind == ProblemKind::SchemaMismatch) {
        return;
    }

    if let Some(first) = problems.iter_mut().find(|it| it.kind == ProblemKind::UnknownEntity) {
        first.message += &format!(
            "; the header also names `{others:.400}`, so give that `SCHEMA` to the reader"
        );
    }
}
