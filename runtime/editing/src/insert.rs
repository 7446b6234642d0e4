//! Adds an instance whose entity is known only by name.

use std::sync::Arc;

use express_schema_storage::population::{Blanks, Population};
use express_schema_storage::schema::{Linked, Schema, Shape};
use express_schema_storage::{AnyRef, Error, ErrorKind, Value};

/// `entity` is one name, or several joined by `&`.
pub fn insert_by_name<'v>(
    population: &mut Population,
    schema: Schema,
    entity: &str,
    attributes: &mut dyn Iterator<Item = (&str, Value<'v>)>,
) -> Result<AnyRef, Error> {
    let shape = shape_named(schema.unit.linked(), entity)?;

    let mut given: Vec<Option<Value<'v>>> = vec![None; shape.columns.len()];
    for (name, value) in attributes {
        if given[shape.position_named(name)?].replace(value).is_some() {
            return Err(Error::new(ErrorKind::Conflict, format!("`{name}` is given twice")));
        }
    }

    let mut values = Vec::new();
    for (position, value) in given.into_iter().enumerate() {
        let is_derived = shape.columns[position].derived_by.is_some();
        let default = if is_derived { Value::Derived } else { Value::Unset };
        values.push((position, value.unwrap_or(default)));
    }

    let slot = population.add(&shape, &values, Blanks::Refuse)?;
    Ok(population.reference(slot))
}

fn shape_named(unit: Linked, names: &str) -> Result<Arc<Shape>, Error> {
    let mut entities = Vec::new();
    for name in names.split('&') {
        entities.push(unit.require_entity(name.trim())?);
    }

    let shape = unit.shape_of_all(&entities);
    let mut leaves = shape.leaves.iter().map(|&leaf| &unit.tables()[leaf]);
    if let Some(leaf) = leaves.find(|leaf| leaf.is_abstract) {
        return Err(Error::new(ErrorKind::Conflict, format!("`{}` is ABSTRACT", leaf.name)));
    }
    Ok(shape)
}
