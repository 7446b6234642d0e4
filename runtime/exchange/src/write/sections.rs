//! Decides which `DATA` section each instance goes in.

use std::collections::{BTreeMap, HashMap};

use express_schema_storage::population::Population;
use express_schema_storage::schema::{Linked, Schema, Shape};
use express_schema_tables::EntityId;

use super::naming::{ambiguous, among};
use super::schema_names;
use crate::file::{self, Layout};
use crate::header::place_of_schema;
use crate::{Error, Header};

pub struct Section<'a> {
    pub parameters: String,
    /// For each unit of the population, the schema whose keywords it takes.
    pub schemas: Vec<Schema>,
    pub slots: Vec<u32>,
    pub fragments: &'a [Vec<u8>],
    /// Whether it has been added for the instances of one macro call.
    pub is_for_one_call: bool,
}

/// The sections that were read and then any new ones, with `slots` in them.
///
/// A record stays in the section that it was read from, and new ones go in the last. But
/// instances of different macro calls go in sections that name their schemas, since two calls may
/// each have an entity of one name.
pub fn arrange<'a>(
    population: &Population,
    slots: impl Iterator<Item = u32> + Clone,
    layout: &'a Layout,
    header: &mut Header,
) -> Result<Vec<Section<'a>>, Error> {
    let units = units_in_use(population, &population.shapes_in_use().collect::<Vec<&Shape>>())?;
    let defaults = default_schemas(population, header);

    let mut sections = as_read(population, layout, header);
    let unplaced = place(population, slots.clone(), layout, &units, &mut sections);

    // Several sections came with the second edition.
    if !unplaced.is_empty() && header.implementation_level.starts_with('2') {
        header.implementation_level.replace_range(..1, "3");
    }

    for (unit, slots) in unplaced {
        let schema = among(&defaults, units[unit].schema(0));
        sections.push(Section {
            parameters: parameters(schema, population.id(slots[0])),
            schemas: defaults.clone(),
            slots,
            fragments: &[],
            is_for_one_call: true,
        });

        if !header.names(schema.name()) {
            header.schemas.push(schema.name().to_ascii_uppercase());
        }
    }

    schema_names::complete(header, population, &units, slots, layout);
    Ok(sections)
}

/// What follows `DATA` for a section of `schema`. `number` makes its name differ from the others'.
pub fn parameters(schema: Schema, number: u64) -> String {
    let name = schema.name().to_ascii_uppercase();
    format!("('{name}-{number}',('{name}'))")
}

/// For each unit, the schema that the header names first, or else its first.
fn default_schemas(population: &Population, header: &Header) -> Vec<Schema> {
    let default = |unit: &Linked| {
        let named = unit.schemas().filter(|schema| header.names(schema.name()));
        let first = named.min_by_key(|schema| place_of_schema(&header.schemas, schema.name()));
        first.unwrap_or(unit.schema(0))
    };
    population.units().iter().map(default).collect()
}

/// The sections of the file that was read, still empty. There is always one.
pub fn as_read<'a>(
    population: &Population,
    layout: &'a Layout,
    header: &Header,
) -> Vec<Section<'a>> {
    let defaults = default_schemas(population, header);
    let section = |read: Option<&'a file::Section>| Section {
        parameters: read.map(|read| read.parameters.clone()).unwrap_or_default(),
        schemas: match read {
            Some(read) => defaults.iter().map(|&it| schema_as_read(read, it, header)).collect(),
            None => defaults.clone(),
        },
        slots: Vec::new(),
        fragments: read.map_or(&[], |read| &read.fragments),
        is_for_one_call: false,
    };
    (0..layout.sections.len().max(1)).map(|index| section(layout.sections.get(index))).collect()
}

/// Puts `slots` in `sections`. Returns those that need a section of their own, by the place
/// of their unit in `units`.
fn place(
    population: &Population,
    slots: impl Iterator<Item = u32>,
    layout: &Layout,
    units: &[Linked],
    sections: &mut [Section<'_>],
) -> BTreeMap<usize, Vec<u32>> {
    let mut homes: HashMap<u64, usize> = HashMap::new();
    for (index, section) in layout.sections.iter().enumerate() {
        homes.extend(section.ids.iter().map(|&id| (id, index)));
    }

    let mut unplaced: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
    let last = sections.len() - 1;
    for slot in slots {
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

/// The schema that `section` was read with, unless the header has since come to name `default`.
fn schema_as_read(section: &file::Section, default: Schema, header: &Header) -> Schema {
    let read = among(&section.schemas, default);
    let is_replaced = read != default
        && section.parameters.is_empty()
        && header.names(default.name())
        && !header.names(read.name());
    if is_replaced { default } else { read }
}

/// The macro calls that the instances come from, unless a reader could confuse two entities.
fn units_in_use(population: &Population, shapes: &[&Shape]) -> Result<Vec<Linked>, Error> {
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

fn check_unambiguous(unit: Linked, entity: EntityId, units: &[Linked]) -> Result<(), Error> {
    let keyword = unit.entity_keyword(entity);
    for &other in units {
        if other == unit || are_told_apart(unit, other) {
            continue;
        }
        if other.find_entity(keyword).is_some() {
            let why = "two macro calls or derives in this model declare it; \
                       generate it once and share the types";
            return Err(ambiguous(keyword, why));
        }
    }
    Ok(())
}

/// Whether the schema that a section names shows which of the two its records are of.
fn are_told_apart(unit: Linked, other: Linked) -> bool {
    if unit.is_derived() || other.is_derived() {
        return false;
    }

    let is_shared = |name: &str| other.schema_names().any(|its| its.eq_ignore_ascii_case(name));
    !unit.schema_names().any(is_shared)
}
