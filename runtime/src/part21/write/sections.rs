//! Decides which `DATA` section each instance goes in.

use std::collections::{BTreeMap, HashMap, HashSet};

use express_schema_tables::{EntityId, Item};

use super::naming::{ambiguous, among};
use crate::part21::file::{self, Layout};
use crate::part21::{Error, Header};
use crate::population::Population;
use crate::schema::{Schema, Shape, Unit};
use crate::store::{Arena, Cell, View};

pub struct Section<'a> {
    pub parameters: String,
    /// For each unit of the population, the schema whose keywords it takes.
    pub schemas: Vec<Schema>,
    pub slots: Vec<u32>,
    pub fragments: &'a [Vec<u8>],
}

/// A record stays in the section that it was read from, and new ones go in the last. But
/// instances of different macro calls go in sections that name their schemas, since two calls may
/// each have an entity of one name.
pub fn arrange<'a>(
    population: &Population,
    layout: &'a Layout,
    header: &mut Header,
) -> Result<Vec<Section<'a>>, Error> {
    let shapes = shapes_in_use(population);
    let units = units_in_use(population, &shapes)?;
    let defaults: Vec<Schema> =
        population.units().iter().map(|&unit| default_schema(unit, header)).collect();

    let mut sections = sections_as_read(layout, &defaults, header);
    let unplaced = place(population, layout, &units, &mut sections);
    if !unplaced.is_empty() {
        sections.retain(|section| !section.slots.is_empty() || !section.fragments.is_empty());

        // Several sections came with the second edition.
        if header.implementation_level.starts_with('2') {
            header.implementation_level.replace_range(..1, "3");
        }
    }

    for (unit, slots) in unplaced {
        let name = among(&defaults, units[unit].schema(0)).name().to_ascii_uppercase();
        let first_id = population.id(slots[0]);
        let parameters = format!("('{name}-{first_id}',('{name}'))");
        sections.push(Section { parameters, schemas: defaults.clone(), slots, fragments: &[] });

        if !header.names(&name) {
            header.schemas.push(name);
        }
    }

    name_additions(&units, &shapes, header);
    put_open_ended_last(population, &mut sections);
    Ok(sections)
}

/// The schema of `unit` that the header names, or else its first.
fn default_schema(unit: &'static Unit, header: &Header) -> Schema {
    let named = unit.schemas().find(|schema| header.names(schema.name()));
    named.unwrap_or(unit.schema(0))
}

/// The sections of the file that was read, still empty. There is always one.
fn sections_as_read<'a>(
    layout: &'a Layout,
    defaults: &[Schema],
    header: &Header,
) -> Vec<Section<'a>> {
    if layout.sections.is_empty() {
        let schemas = defaults.to_vec();
        return vec![Section {
            parameters: String::new(),
            schemas,
            slots: Vec::new(),
            fragments: &[],
        }];
    }

    let section = |read: &'a file::Section| Section {
        parameters: read.parameters.clone(),
        schemas: defaults.iter().map(|&default| as_read(read, default, header)).collect(),
        slots: Vec::new(),
        fragments: &read.fragments,
    };
    layout.sections.iter().map(section).collect()
}

/// Puts the instances in `sections`. Returns those that need a section of their own, by the place
/// of their unit in `units`.
fn place(
    population: &Population,
    layout: &Layout,
    units: &[&'static Unit],
    sections: &mut [Section<'_>],
) -> BTreeMap<usize, Vec<u32>> {
    let mut homes: HashMap<u64, usize> = HashMap::new();
    for (index, section) in layout.sections.iter().enumerate() {
        homes.extend(section.ids.iter().map(|&id| (id, index)));
    }

    let mut unplaced: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
    let last = sections.len() - 1;
    for slot in population.slots() {
        match homes.get(&population.id(slot)) {
            Some(&home) => sections[home].slots.push(slot),
            None if units.len() < 2 => sections[last].slots.push(slot),
            None => {
                // A derived unit has no schema to name, so its instances go with the first.
                let own = population.shape(slot).unit;
                let unit = units.iter().position(|&unit| unit == own).unwrap_or(0);
                unplaced.entry(unit).or_default().push(slot);
            }
        }
    }
    unplaced
}

/// At the end of its section, broken text has no records after it to swallow.
fn put_open_ended_last(population: &Population, sections: &mut [Section<'_>]) {
    let open_ended: HashSet<u32> =
        population.irregular_slots().filter(|&slot| is_open_ended(population, slot)).collect();
    if open_ended.is_empty() {
        return;
    }

    for section in sections {
        section.slots.sort_by_key(|slot| open_ended.contains(slot));
    }
}

/// The schema that `section` was read with, unless the header has since come to name `default`.
fn as_read(section: &file::Section, default: Schema, header: &Header) -> Schema {
    let read = among(&section.schemas, default);
    let is_replaced = read != default
        && section.parameters.is_empty()
        && header.names(default.name())
        && !header.names(read.name());
    if is_replaced { default } else { read }
}

/// Whether it is broken text that, read again, could take the records after it for its own.
fn is_open_ended(population: &Population, slot: u32) -> bool {
    let original = population.leftover(slot).and_then(|leftover| leftover.original);
    let values = population.positions(slot).map(|(_, cell)| cell);
    original.into_iter().chain(values).any(|cell| leaves_something_open(population.arena(), cell))
}

fn leaves_something_open(arena: &Arena, cell: Cell) -> bool {
    match arena.view(cell) {
        View::Verbatim(text) => text.matches('\'').count() % 2 == 1 || text.contains("/*"),
        View::List(items) => items.iter().any(|&item| leaves_something_open(arena, item)),
        View::Typed(_, value) => leaves_something_open(arena, value),
        _ => false,
    }
}

fn shapes_in_use(population: &Population) -> Vec<&Shape> {
    let mut is_used = vec![false; population.shapes().len()];
    for record in population.records() {
        is_used[record.shape() as usize] = true;
    }

    let shapes = population.shapes().iter().zip(is_used);
    shapes.filter_map(|(shape, is_used)| is_used.then_some(&**shape)).collect()
}

/// Adds to the header each schema on top of a base whose entities the file holds.
fn name_additions(units: &[&'static Unit], shapes: &[&Shape], header: &mut Header) {
    for &unit in units {
        let own = shapes.iter().filter(|shape| shape.unit == unit);
        let mut entities: Vec<EntityId> = own.flat_map(|shape| &shape.lineage).copied().collect();
        entities.sort_unstable();

        let missing = unit.additions_for(&entities, |name| header.names(name));
        header.schemas.extend(missing.into_iter().map(str::to_ascii_uppercase));

        let root = unit.root_for(&entities, header.schemas.len(), |name| header.names(name));
        header.schemas.extend(root.map(str::to_ascii_uppercase));
    }
}

/// The macro calls that the instances come from, unless a reader could confuse two entities.
fn units_in_use(population: &Population, shapes: &[&Shape]) -> Result<Vec<&'static Unit>, Error> {
    let mut units = population.units().to_vec();
    units.retain(|&unit| shapes.iter().any(|shape| shape.unit == unit));

    for shape in shapes {
        for &entity in &shape.leaves {
            check_unambiguous(shape.unit, entity, &units)?;
        }
    }

    units.retain(|&unit| !unit.is_derived());
    Ok(units)
}

fn check_unambiguous(
    unit: &'static Unit,
    entity: EntityId,
    units: &[&'static Unit],
) -> Result<(), Error> {
    let keyword = unit.entity_keyword(entity);
    for &other in units {
        if other == unit || are_told_apart(unit, other) {
            continue;
        }
        if let Some(Item::Entity(_)) = other.find(keyword) {
            let why = "two macro calls or derives in this model declare it; \
                       generate it once and share the types";
            return Err(ambiguous(keyword, why));
        }
    }
    Ok(())
}

/// Whether the schema that a section names shows which of the two its records are of.
fn are_told_apart(unit: &'static Unit, other: &'static Unit) -> bool {
    if unit.is_derived() || other.is_derived() {
        return false;
    }

    let is_shared = |name: &str| other.schema_names().any(|its| its.eq_ignore_ascii_case(name));
    !unit.schema_names().any(is_shared)
}
