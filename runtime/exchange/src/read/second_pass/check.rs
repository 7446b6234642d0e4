//! The second pass ends by checking every value against its attribute.

use std::io;
use std::ops::Range;

use express_schema_storage::parallel::in_parallel;
use express_schema_storage::population::{Misfit, MisfitKind, State, Use};
use express_schema_storage::schema::{Form, Shape};
use express_schema_storage::store::{Arena, Cell, Tag, View};

use super::connect::Connector;
use super::mend;
use super::screen::Screen;
use crate::ProblemKind;
use crate::read::decimal;
use crate::read::first_pass::arrange;
use crate::read::problems::findings::{Deviation, Finding, ValuePlace};
use crate::read::problems::locate;
use crate::read::short_names::ShortNames;
use crate::read::text::input::Window;

const REGISTER: &str = "; if the application adds it to this select, give that extension to \
    `Reader::register`, or its schema to `Reader::schema`";

/// A value that does not fit its attribute.
#[derive(Clone, Copy)]
struct Suspect<'a> {
    slot: u32,
    shape: &'a Shape,
    position: usize,
}

impl Connector<'_> {
    /// Mends and reports the values that do not fit, and gives each record its state.
    pub fn check(&mut self, window: &mut Window<'_>, short_names: &ShortNames) -> io::Result<()> {
        let count = self.population.count() as u32;
        let share = count.div_ceil(self.threads as u32).max(1);
        let starts = (0..count).step_by(share as usize);
        let runs: Vec<Range<u32>> = starts.map(|start| start..count.min(start + share)).collect();

        // Nearly every value fits, so the threads only find those that may not.
        let screen = Screen::new(self.population);
        let found = in_parallel(runs, |run| screen.misfits(run));

        for Use { slot, position } in found.into_iter().flatten() {
            let shape = self.population.shape(slot).clone();
            let suspect = Suspect { slot, shape: &shape, position: position as usize };
            self.lengthen_names(suspect, short_names);
            self.examine(suspect, window)?;
        }

        self.report_surplus();
        self.population.assert_all();
        Ok(())
    }

    /// Values are plainly extra only if those before them fit. If not, they may all have moved.
    fn report_surplus(&mut self) {
        for slot in self.population.worded_slots() {
            let wording = self.population.wording(slot);
            let surplus = wording.extras.iter().filter(|extra| extra.after.is_some());
            let count: usize =
                surplus.map(|it| self.population.arena().cells_of(it.values).len()).sum();
            if count == 0 || wording.broken_text.is_some() {
                continue;
            }

            let start = self.extent(slot).start;
            let id = Some(self.population.id(slot));
            if self.population.state(slot) == State::Damaged {
                let message = format!("the record has {count} more values than attributes");
                self.findings.report(ProblemKind::AttributeCount, start, id, message);
            } else {
                self.findings.tolerate(Deviation::ExtraValues, start, id);
            }
        }
    }

    fn cell(&self, suspect: Suspect<'_>) -> Cell {
        self.population.cells(suspect.slot)[suspect.position]
    }

    fn misfit(&self, suspect: Suspect<'_>) -> Option<Misfit> {
        let population = &self.population;
        population
            .conform(population.arena(), suspect.shape, suspect.position, self.cell(suspect))
            .err()
    }

    fn lengthen_names(&mut self, suspect: Suspect<'_>, short_names: &ShortNames) {
        if !short_names.is_empty() {
            let cell = self.cell(suspect);
            let is_known = |name: &str| suspect.shape.unit.find_type(name).is_some();
            arrange::lengthen(self.population.arena_to_connect(), cell, short_names, is_known);
        }
    }

    /// Takes the liberties that make a value of the wrong type fit, and says what is still wrong.
    fn misfit_after_mending(&mut self, suspect: Suspect<'_>) -> Option<Misfit> {
        let Suspect { slot, shape, position } = suspect;
        let misfit = self.misfit(suspect)?;
        if misfit.kind != MisfitKind::WrongType {
            return Some(misfit);
        }

        for liberty in mend::mend(self.population, slot, shape, position) {
            self.population
                .wording_to_connect(slot)
                .mend_mut(position)
                .liberty
                .get_or_insert(liberty);
            self.tolerate(suspect, Deviation::Liberty(liberty));
        }
        self.misfit(suspect)
    }

    fn examine(&mut self, suspect: Suspect<'_>, window: &mut Window<'_>) -> io::Result<()> {
        // Mending changes a value in place.
        let mut apart = Arena::default();
        let before =
            self.keeps_unmended.then(|| apart.copy(self.population.arena(), self.cell(suspect)));

        if let Some(misfit) = self.misfit_after_mending(suspect) {
            if misfit.kind == MisfitKind::LooseNumber {
                if self.discard_decimal_commas(suspect, window)? {
                    return Ok(());
                }
                self.tolerate(suspect, Deviation::NumberKind);
            }
            self.report_misfit(suspect, misfit);
            self.settle(suspect, misfit);
        }

        if let Some(before) = before
            && !self.population.arena().is_same(self.cell(suspect), &apart, before)
        {
            let written = self.population.arena_to_connect().copy(&apart, before);
            let wording = self.population.wording_to_connect(suspect.slot);
            wording.mend_mut(suspect.position).written = Some(written);
        }
        Ok(())
    }

    /// Gives a value the form that it is stored in, and its record the state that is due.
    fn settle(&mut self, suspect: Suspect<'_>, misfit: Misfit) {
        let Suspect { slot, position, .. } = suspect;
        let settled = match misfit.kind {
            MisfitKind::NotStarred if misfit.cell == Cell::UNSET => Cell::DERIVED,
            _ => self.population.normalized_at(slot, position, self.cell(suspect)),
        };

        let index = self.population.index_of(slot, position);
        self.population.arena_to_connect().cells[index] = settled;
        self.population.set_state(slot, misfit.kind.state().max(self.population.state(slot)));
    }

    /// Keeps only the text of a list of reals if its commas are decimal. Returns whether they are.
    fn discard_decimal_commas(
        &mut self,
        suspect: Suspect<'_>,
        window: &mut Window<'_>,
    ) -> io::Result<bool> {
        let Suspect { slot, shape, position } = suspect;
        let cell = self.cell(suspect);
        let ty = shape.type_of(shape.columns[position].effective());
        let is_overfull = decimal::overfills(self.population.arena(), ty.into(), cell);
        // `(1,5,2,)` is short enough, but its last number has nothing after its comma.
        let may_end_in_comma = cell.is(Tag::List)
            && decimal::may_hold_real(&shape.forms[position])
            && self.findings.has_tolerated(Deviation::TrailingComma);
        if !is_overfull && !may_end_in_comma {
            return Ok(false);
        }

        let extent = self.extent(slot);
        let record = window.get(extent.start, extent.len())?;
        let Some(span) = locate::span_of_value(record, position) else { return Ok(false) };
        let text = &record[span];
        let is_suspect = is_overfull || text.ends_with(b",)");
        if !is_suspect || !decimal::is_used_in(text) {
            return Ok(false);
        }

        let index = self.population.index_of(slot, position);
        let arena = self.population.arena_to_connect();
        arena.cells[index] = arena.push_bytes(Tag::Verbatim, text);

        self.population.set_state(slot, State::Damaged);
        self.report(suspect, ProblemKind::Syntax, decimal::COMPLAINT.to_owned());
        Ok(true)
    }

    /// Reports the worst misfit in a value, and each of its dangling references.
    fn report_misfit(&mut self, suspect: Suspect<'_>, misfit: Misfit) {
        let population = &*self.population;
        let explain = |misfit| {
            population.explain(population.arena(), suspect.shape, suspect.position, misfit)
        };

        let mut problems: Vec<(ProblemKind, String)> = Vec::new();
        if self.may_be_added(suspect, misfit) {
            problems.push((ProblemKind::WrongType, explain(misfit) + REGISTER));
        } else if let Some(kind) = self.problem_kind(suspect, misfit) {
            problems.push((kind, explain(misfit)));
        }

        let mut dangles = |target: u32| {
            if population.state(target) != State::Missing {
                return;
            }
            let mut message = explain(Misfit { cell: Cell::reference(target), ..misfit });
            if self.external_ids.contains(&population.id(target)) {
                message +=
                    " here: the REFERENCE section puts it in another file, which is not read";
            }
            problems.push((ProblemKind::DanglingReference, message));
        };
        if misfit.kind > MisfitKind::NotStarred {
            population.arena().for_each_ref(self.cell(suspect), &mut dangles);
        }

        for (kind, message) in problems {
            self.report(suspect, kind, message);
        }
    }

    /// `None` if the misfit is harmless, or is reported elsewhere.
    fn problem_kind(&self, suspect: Suspect<'_>, misfit: Misfit) -> Option<ProblemKind> {
        let population = &self.population;
        let is_broken = population.wording(suspect.slot).broken_text.is_some();

        match (misfit.kind, population.arena().view(misfit.cell)) {
            (MisfitKind::Respelled | MisfitKind::LooseNumber | MisfitKind::NotFinite, _) => None,
            (MisfitKind::Lost, _) => None,
            (_, View::Verbatim(_)) if is_broken => None,
            (MisfitKind::NotStarred, _) => Some(ProblemKind::DerivedValue),
            (MisfitKind::Absent, _) => Some(ProblemKind::MissingValue),
            // If the target's entity is not known, the fault is the target's.
            (_, View::Ref(target)) if population.shape(target).leaves.is_empty() => None,
            _ => Some(ProblemKind::WrongType),
        }
    }

    /// Whether the misfit is a member of a select that an extension could have added.
    fn may_be_added(&self, suspect: Suspect<'_>, misfit: Misfit) -> bool {
        let mut form = &suspect.shape.forms[suspect.position];
        while let Form::Aggregate { element, .. } = form {
            form = element;
        }

        let is_member = match self.population.arena().view(misfit.cell) {
            View::Ref(target) => self.population.state(target).is_present(),
            view => matches!(view, View::Typed(..)),
        };
        let is_open = matches!(form, Form::Select(select) if select.is_open());
        misfit.kind == MisfitKind::WrongType && is_member && is_open
    }

    fn finding(&self, suspect: Suspect<'_>, kind: ProblemKind, message: String) -> Finding {
        let Suspect { slot, shape, position } = suspect;
        let extent = self.extent(slot);
        let mut finding = Finding::new(kind, extent.start, Some(self.population.id(slot)), message);
        finding.value = Some(ValuePlace { position, record_length: extent.len() });
        finding.of(shape, shape.columns[position].attribute)
    }

    fn report(&mut self, suspect: Suspect<'_>, kind: ProblemKind, message: String) {
        self.findings.add(self.finding(suspect, kind, message));
    }

    fn tolerate(&mut self, suspect: Suspect<'_>, deviation: Deviation) {
        if !self.findings.count_again(deviation) {
            let first = self.finding(suspect, ProblemKind::Nonstandard, String::new());
            self.findings.begin_tally(deviation, first);
        }
    }
}
