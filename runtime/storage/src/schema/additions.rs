//! Which of a unit's schemas a file must name in its header.

use express_schema_tables::{Addition, EntityId, Item, Module, Tables};

use super::Unit;

impl Unit {
    /// The added schemas that a file with instances of `entities` needs, beyond those for which
    /// `is_named` holds.
    pub fn additions_for(
        &'static self,
        entities: &[EntityId],
        is_named: impl Fn(&str) -> bool,
    ) -> Vec<&'static str> {
        let tables = self.tables();
        needed(tables, &tables.additions, entities, is_named)
    }

    /// The same for the modules at its root, which are those of its first macro call. One is needed
    /// only for an entity that no named schema has, so a file that conforms gains no name.
    pub fn roots_for(
        &'static self,
        entities: &[EntityId],
        is_named: impl Fn(&str) -> bool,
    ) -> Vec<&'static str> {
        let tables = self.tables();
        let is_root =
            |module: &&Module| tables.additions.iter().all(|it| it.schema != module.schema);
        let roots: Vec<Addition> = tables.modules.iter().filter(is_root).map(as_addition).collect();

        let mut left_over = entities.to_vec();
        for schema in tables.additions.iter().chain(&roots) {
            if is_named(&tables[schema.schema]) {
                left_over.retain(|&entity| !schema.has(entity));
            }
        }
        needed(tables, &roots, &left_over, is_named)
    }
}

fn as_addition(module: &Module) -> Addition {
    let entities = module.exports.iter().filter_map(|export| match export.item {
        Item::Entity(entity) => Some(entity),
        _ => None,
    });
    Addition { schema: module.schema, entities: entities.collect() }
}

/// The names of those of `schemas` that `entities` need, and for which `is_named` does not hold.
fn needed<'t>(
    tables: &'t Tables,
    schemas: &[Addition],
    entities: &[EntityId],
    is_named: impl Fn(&str) -> bool,
) -> Vec<&'t str> {
    let declares = |schema: &Addition, entity: EntityId| tables[entity].schema == schema.schema;
    let mut named: Vec<&Addition> =
        schemas.iter().filter(|schema| is_named(&tables[schema.schema])).collect();
    let already_named = named.len();

    // A schema that declares one of the entities comes first, and may import the others.
    for schema in schemas {
        let is_needed = |&entity: &EntityId| declares(schema, entity) && schema.has(entity);
        if !named.contains(&schema) && entities.iter().any(is_needed) {
            named.push(schema);
        }
    }
    for &entity in entities {
        if !named.iter().any(|schema| schema.has(entity)) {
            named.extend(schemas.iter().find(|schema| schema.has(entity)));
        }
    }

    named[already_named..].iter().map(|schema| tables[schema.schema].as_str()).collect()
}
