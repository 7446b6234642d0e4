//! The second pass: turns ids into slots, and checks every value against its attribute.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::batch::Batch;
use super::findings::{Deviation, Finding, Findings, ValuePlace};
use super::in_parallel;
use super::parameters::BIG_ID;
use crate::part21::ProblemKind;
use crate::population::{Misfit, MisfitKind, Population, Record, State, UNTYPED};
use crate::schema::Schema;
use crate::store::{Cell, Tag};

const NO_SLOT: u32 = u32::MAX;

/// The slot of each id. Many exporters number their records in order, and then there is nothing to
/// store; nearly all others leave few gaps.
#[derive(Default)]
struct Slots {
    /// The ids of the first slots, which follow each other.
    in_order: Range<u64>,
    dense: Vec<u32>,
    sparse: HashMap<u64, u32>,
}

impl Slots {
    #[inline]
    fn get(&self, id: u64) -> u32 {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&slot) => slot,
            None if self.in_order.contains(&id) => (id - self.in_order.start) as u32,
            None => self.sparse.get(&id).copied().unwrap_or(NO_SLOT),
        }
    }

    #[inline]
    fn insert(&mut self, id: u64, slot: u32) {
        match usize::try_from(id).ok().and_then(|id| self.dense.get_mut(id)) {
            Some(place) => *place = slot,
            None => drop(self.sparse.insert(id, slot)),
        }
    }
}

pub fn link(
    batch: Batch,
    file_length: usize,
    schemas: &[Schema],
    external_ids: &BTreeSet<u64>,
    threads: usize,
    findings: &mut Findings,
) -> Population {
    let mut population = Population::default();
    schemas.iter().for_each(|schema| population.register(schema.unit));
    let shapes: Vec<u32> = batch.shapes.iter().map(|shape| population.shape_index(shape)).collect();
    (population.arena, population.records) = (batch.arena, batch.records);
    population.count = population.records.len();
    population.states = vec![State::Sound; population.count];
    population.highest_id = batch.highest_mention;
    for record in &mut population.records {
        record.shape = shapes.get(record.shape as usize).copied().unwrap_or(UNTYPED);
        population.highest_id = population.highest_id.max(record.id);
    }
    for &(slot, _) in &batch.kept {
        population.states[slot as usize] = State::Damaged;
    }
    population.kept = batch.kept.into_iter().collect();

    let mut linker =
        Linker { population, file_length, offsets: &batch.offsets, external_ids, findings };
    let (mut slots, duplicates) = linker.index();
    linker.resolve(&mut slots, &batch.big_ids, threads);
    linker.renumber(&mut slots, &duplicates);
    drop(slots);
    linker.check(threads);
    let mut population = linker.population;
    population.has_damage = population.states.iter().any(|&state| state != State::Sound);
    population
}

struct Linker<'a> {
    population: Population,
    file_length: usize,
    offsets: &'a [u32],
    external_ids: &'a BTreeSet<u64>,
    findings: &'a mut Findings,
}

impl Linker<'_> {
    /// Also returns the slots of the records whose id an earlier one has.
    fn index(&self) -> (Slots, Vec<u32>) {
        let Population { records, highest_id, .. } = &self.population;
        let (mut slots, mut duplicates) = (Slots::default(), Vec::new());
        if let [first, .., last] = records[..]
            && last.id < u64::MAX
            && records.windows(2).all(|pair| pair[1].id.checked_sub(pair[0].id) == Some(1))
        {
            return (Slots { in_order: first.id..last.id + 1, ..slots }, duplicates);
        }
        slots.dense =
            vec![NO_SLOT; highest_id.saturating_add(1).min(records.len() as u64 * 16) as usize];
        for (slot, record) in (0..).zip(records) {
            match slots.get(record.id) {
                NO_SLOT => slots.insert(record.id, slot),
                _ => duplicates.push(slot),
            }
        }
        (slots, duplicates)
    }

    /// An id that no record has is given a slot too, so that it is written back.
    fn resolve(&mut self, slots: &mut Slots, big_ids: &[u64], threads: usize) {
        let population = &mut self.population;
        let id = |cell: Cell| {
            cell.payload()
                .checked_sub(BIG_ID)
                .map_or(cell.payload(), |index| big_ids[index as usize])
        };
        let share = population.arena.cells.len().div_ceil(threads).max(1);
        let dangling = in_parallel(population.arena.cells.chunks_mut(share).collect(), |cells| {
            let mut dangling = Vec::new();
            for cell in cells.iter_mut().filter(|cell| cell.is(Tag::Ref)) {
                match slots.get(id(*cell)) {
                    NO_SLOT => dangling.push(cell),
                    slot => *cell = Cell::reference(slot),
                }
            }
            dangling
        });
        for cell in dangling.into_iter().flatten() {
            if slots.get(id(*cell)) == NO_SLOT {
                slots.insert(id(*cell), population.records.len() as u32);
                population.records.push(Record { id: id(*cell), start: 0, shape: UNTYPED });
                population.states.push(State::Missing);
                population.highest_id = population.highest_id.max(id(*cell));
            }
            *cell = Cell::reference(slots.get(id(*cell)));
        }
    }

    fn renumber(&mut self, slots: &mut Slots, duplicates: &[u32]) {
        let (mut free, mut renumbered) = (self.population.highest_id.wrapping_add(1), Vec::new());
        for &slot in duplicates {
            // Only a file that uses the very highest id makes this start again from one.
            while slots.get(free) != NO_SLOT || free == 0 || self.external_ids.contains(&free) {
                free = free.wrapping_add(1);
            }
            slots.insert(free, slot);
            renumbered.push((self.place(slot), free));
            self.population.highest_id = self.population.highest_id.max(free);
            let id = std::mem::replace(&mut self.population.records[slot as usize].id, free);
            let message = format!(
                "an earlier record has this id, and references go to that one; this one is now #{free}"
            );
            self.findings.report(
                ProblemKind::DuplicateId,
                self.offsets[slot as usize] as usize,
                Some(id),
                message,
            );
        }
        self.findings.renumber(&renumbered);
    }

    /// From the start of a record to that of the next.
    fn place(&self, slot: u32) -> Range<usize> {
        let end = self.offsets.get(slot as usize + 1).map_or(self.file_length, |&end| end as usize);
        self.offsets[slot as usize] as usize..end
    }

    fn check(&mut self, threads: usize) {
        let (population, share) =
            (&self.population, self.population.count.div_ceil(threads).max(1));
        let runs = (0..population.count)
            .step_by(share)
            .map(|start| start..population.count.min(start + share));
        for (slot, position, misfit) in
            in_parallel(runs.collect(), |run| misfits(population, run)).into_iter().flatten()
        {
            self.report(slot, position as usize, misfit);
        }
    }

    fn report(&mut self, slot: u32, position: usize, misfit: Misfit) {
        let (shape, record) =
            (self.population.shape(slot).clone(), self.population.records[slot as usize]);
        let (start, index) =
            (self.offsets[slot as usize] as usize, record.start as usize + position);
        let value = Some(ValuePlace { position, record_length: self.place(slot).len() });
        for (kind, message) in self.problems(slot, position, misfit) {
            let (id, attribute) =
                (Some(record.id), shape.qualified_name(shape.slots[position].attribute));
            self.findings.add(Finding {
                kind,
                offset: start,
                value,
                id,
                attribute: Some(attribute),
                message,
            });
        }
        match misfit.kind {
            MisfitKind::NotStarred if misfit.cell == Cell::UNSET => {
                self.population.arena.cells[index] = Cell::DERIVED
            }
            MisfitKind::NotStarred => {}
            _ => self.population.normalize(index, &shape.forms[position]),
        }
        if misfit.kind == MisfitKind::LooseNumber {
            self.findings.tolerate(Deviation::NumberKind, start, Some(record.id));
        }
        let state = &mut self.population.states[slot as usize];
        *state = misfit.kind.state().max(*state);
    }

    /// The gravest misfit in a value, and each of its dangling references.
    fn problems(&self, slot: u32, position: usize, misfit: Misfit) -> Vec<(ProblemKind, String)> {
        let population = &self.population;
        let explain = |misfit| {
            population.explain(&population.arena, population.shape(slot), position, misfit)
        };
        let kind = match misfit.kind {
            MisfitKind::Respelled | MisfitKind::LooseNumber => return Vec::new(),
            MisfitKind::NotStarred => return vec![(ProblemKind::DerivedValue, explain(misfit))],
            MisfitKind::Absent => Some(ProblemKind::MissingValue),
            // If the target's entity is not known, the fault is the target's.
            _ if misfit.cell.is(Tag::Ref)
                && population.shape(misfit.cell.index()).leaves.is_empty() =>
            {
                None
            }
            _ => Some(ProblemKind::WrongType),
        };
        let mut problems = Vec::from_iter(kind.map(|kind| (kind, explain(misfit))));
        population.arena.for_each_ref(population.cells(slot)[position], &mut |target| {
            if population.state(target) == State::Missing {
                let mut message = explain(Misfit { cell: Cell::reference(target), ..misfit });
                if self.external_ids.contains(&population.id(target)) {
                    message.push_str(
                        " here: the REFERENCE section puts it in another file, which is not read",
                    );
                }
                problems.push((ProblemKind::DanglingReference, message));
            }
        });
        problems
    }
}

fn misfits(population: &Population, slots: Range<usize>) -> Vec<(u32, u32, Misfit)> {
    let mut found = Vec::new();
    for slot in
        slots.filter(|&slot| population.states[slot] == State::Sound).map(|slot| slot as u32)
    {
        let shape = population.shape(slot);
        for (position, &cell) in population.cells(slot).iter().enumerate() {
            if let Err(misfit) = population.conform(&population.arena, shape, position, cell) {
                found.push((slot, position as u32, misfit));
            }
        }
    }
    found
}
