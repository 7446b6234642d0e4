//! How the instances of one shape are compared.
//!
//! Entities and attributes are known by their names, so the two sides may have different schemas.

use express_schema_storage::schema::{Declared, Shape};
use express_schema_tables::EntityId;

use super::hashing::{self, mix};
use crate::Options;

pub struct Layout {
    /// The hash of the names of its leaves.
    pub entity: u64,
    /// One for each column.
    pub fields: Vec<Field>,
    pub keys: Vec<Key>,
}

pub struct Field {
    /// The hash of its name.
    pub name: u64,
    pub declared: Declared,
    pub is_ignored: bool,
}

/// Attributes whose values tell an instance from all others of some entity.
pub struct Key {
    /// The hash of the names of that entity and of the attributes.
    pub name: u64,
    pub positions: Vec<usize>,
}

impl Layout {
    pub fn new(shape: &Shape, options: &Options) -> Self {
        let ignored = options.ignored.iter().filter_map(|it| it.positions(shape));
        let ignored: Vec<usize> = ignored.flatten().collect();

        let field = |(position, label): (usize, &String)| Field {
            name: hashing::of_name(label),
            declared: shape.type_of(shape.columns[position].effective()).into(),
            is_ignored: ignored.contains(&position),
        };
        let fields = shape.labels().iter().enumerate().map(field).collect();

        let given = options.keys.iter();
        let given =
            given.filter_map(|key| Some(Key::new(shape, &key.entity, key.positions(shape)?)));
        let declared = shape.lineage.iter().flat_map(|&entity| unique_keys(shape, entity));
        let mut keys: Vec<Key> = given.chain(declared).collect();
        keys.retain(|key| !key.positions.iter().any(|position| ignored.contains(position)));

        Self { entity: hashing::of_name(&shape.name()), fields, keys }
    }

    /// The position of the attribute that has the name of `field`. `likely` is tried first.
    #[inline]
    pub fn position_of(&self, field: &Field, likely: usize) -> Option<usize> {
        if self.fields.get(likely).is_some_and(|own| own.name == field.name) {
            return Some(likely);
        }
        self.fields.iter().position(|own| own.name == field.name)
    }
}

impl Key {
    fn new(shape: &Shape, entity: &str, positions: Vec<usize>) -> Self {
        let tables = shape.unit.tables();
        let names = positions.iter().map(|&at| &tables[shape.columns[at].attribute].name);
        let name = names.fold(hashing::of_name(entity), |sum, it| mix(sum, hashing::of_name(it)));
        Self { name, positions }
    }
}

/// The `UNIQUE` rules of `entity` whose attributes are all stored in an instance of `shape`.
fn unique_keys(shape: &Shape, entity: EntityId) -> impl Iterator<Item = Key> {
    let unit = *shape.unit;
    unit.entity(entity.0).unique_rules().iter().filter_map(move |rule| {
        let firsts = rule.attributes.iter().map(|&id| unit.tables().first_declaration(id));
        let positions = firsts.map(|id| shape.stored_position(id)).collect::<Option<_>>()?;
        Some(Key::new(shape, &unit.tables()[entity].name, positions))
    })
}
