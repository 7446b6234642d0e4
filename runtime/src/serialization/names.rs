//! Finds the entities and attributes that a serialised instance names.

use std::collections::BTreeMap;
use std::sync::Arc;

use express_schema_storage::schema::{Linked, Shape};

use super::stored_value::StoredValue;
use crate::{Error, ErrorKind};

/// The shape of `entities`. `schema` decides if several of `units` have them.
pub fn find_shape(
    units: &[Linked],
    entities: &[String],
    schema: Option<&str>,
) -> Result<Arc<Shape>, Error> {
    if entities.is_empty() {
        return Ok(Shape::untyped());
    }

    let mut shapes: Vec<Arc<Shape>> =
        units.iter().filter_map(|&unit| shape_in(unit, entities)).collect();
    let names = entities.join(" & ");
    if shapes.is_empty() {
        let why = format!("the schema has no entity `{names}`");
        return Err(Error::new(ErrorKind::UnknownName, why));
    }

    if shapes.len() > 1 {
        shapes.retain(|it| it.unit.declaring_schema(it.leaves[0]) == schema);
    }
    if let [only] = shapes.as_slice() {
        return Ok(only.clone());
    }

    let why = format!("several schemas have `{names}`, and it does not say which it means");
    Err(Error::new(ErrorKind::Conflict, why))
}

/// The shape of `entities`, if `unit` has them all.
pub fn shape_in(unit: Linked, entities: &[String]) -> Option<Arc<Shape>> {
    let ids = entities.iter().map(|name| unit.find_entity(name));
    Some(unit.shape_of_all(&ids.collect::<Option<Vec<_>>>()?))
}

pub fn position_of(shape: &Shape, name: &str) -> Result<usize, Error> {
    // Nearly every name is spelt as it was written, and finding that is much quicker.
    let exact = shape.labels().iter().position(|label| label == name);
    exact.map_or_else(|| shape.position_named(name), Ok)
}

/// Each of `attributes` with its position in `shape`. Two names may not stand for one attribute.
pub fn by_position<'a>(
    shape: &Shape,
    attributes: &'a BTreeMap<String, StoredValue>,
) -> Result<Vec<(usize, &'a StoredValue)>, Error> {
    let mut found: Vec<(usize, &StoredValue)> = Vec::with_capacity(attributes.len());
    for (name, value) in attributes {
        let position = position_of(shape, name)?;
        if found.iter().any(|(taken, _)| *taken == position) {
            return Err(Error::new(ErrorKind::Conflict, format!("`{name}` is given twice")));
        }
        found.push((position, value));
    }
    Ok(found)
}
