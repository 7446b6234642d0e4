//! Makes a header name the schemas whose entities its file holds.

use express_schema_storage::population::Population;
use express_schema_storage::schema::{Linked, Shape};
use express_schema_tables::EntityId;

use crate::Header;
use crate::file::Layout;
use crate::header::other_schemas;

/// Adds to `header` the schemas of `units` that the instances in `slots` need.
pub fn complete(
    header: &mut Header,
    population: &Population,
    units: &[Linked],
    slots: impl Iterator<Item = u32>,
    layout: &Layout,
) {
    // Nearly every header names all that there is, and finding the shapes takes a pass over the slots.
    if units.iter().flat_map(|unit| unit.schema_names()).all(|name| header.names(name)) {
        return;
    }

    let shapes = shapes_of(population, slots);
    for &unit in units {
        let entities = entities_of(unit, &shapes);
        let is_root_left = names_an_addition_to_a_base(header, unit);

        let additions = unit.additions_for(&entities, |name| header.names(name));
        header.schemas.extend(additions.into_iter().map(str::to_ascii_uppercase));

        if !is_root_left && names_only_known_schemas(header, population, unit, layout) {
            let roots = unit.roots_for(&entities, |name| header.names(name));
            header.schemas.extend(roots.into_iter().map(str::to_ascii_uppercase));
        }
    }
}

/// The tables do not say which of the base's entities a schema in `with` imports. So a file of
/// that schema is not known to need the base.
fn names_an_addition_to_a_base(header: &Header, unit: Linked) -> bool {
    let tables = unit.tables();
    tables.modules.len() == 1 && tables.additions.iter().any(|it| header.names(&tables[it.schema]))
}

/// Any other schema may be another edition of one at the root of `unit`, and is left to speak for it.
fn names_only_known_schemas(
    header: &Header,
    population: &Population,
    unit: Linked,
    layout: &Layout,
) -> bool {
    let downstream = layout.made_for.map(|schema| schema.unit).filter(|it| it.covers(*unit));
    let units = population.units().iter().map(|unit| **unit).chain(downstream);
    let known: Vec<&str> = units.flat_map(|unit| unit.schema_names()).collect();

    known.iter().any(|name| header.names(name)) && other_schemas(&header.schemas, &known).is_empty()
}

fn shapes_of(population: &Population, slots: impl Iterator<Item = u32>) -> Vec<&Shape> {
    let mut is_used = vec![false; population.shapes().len()];
    for slot in slots {
        is_used[population.shape_index_of(slot)] = true;
    }

    let shapes = population.shapes().iter().zip(is_used);
    shapes.filter_map(|(shape, is_used)| is_used.then_some(&**shape)).collect()
}

/// The entities of those of `shapes` that are of `unit`, supertypes included.
fn entities_of(unit: Linked, shapes: &[&Shape]) -> Vec<EntityId> {
    let own = shapes.iter().filter(|shape| shape.unit == unit);
    let mut entities: Vec<EntityId> = own.flat_map(|shape| &shape.lineage).copied().collect();
    entities.sort_unstable();
    entities.dedup();
    entities
}
