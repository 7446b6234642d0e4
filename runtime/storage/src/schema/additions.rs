//! Which of the schemas on top of a base a file must name in its header.

use express_schema_tables::{Addition, EntityId};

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
        let declares =
            |addition: &Addition, entity: EntityId| tables[entity].schema == addition.schema;
        let mut named: Vec<&Addition> =
            tables.additions.iter().filter(|addition| is_named(&tables[addition.schema])).collect();
        let already_named = named.len();

        // A schema that declares one of the entities comes first, and may import the others.
        for addition in &tables.additions {
            let is_needed = |&entity: &EntityId| declares(addition, entity) && addition.has(entity);
            if !named.contains(&addition) && entities.iter().any(is_needed) {
                named.push(addition);
            }
        }
        for &entity in entities {
            if !named.iter().any(|addition| addition.has(entity)) {
                named.extend(tables.additions.iter().find(|addition| addition.has(entity)));
            }
        }

        named[already_named..].iter().map(|addition| tables[addition.schema].as_str()).collect()
    }

    /// The schema at the root of a link, if a file with instances of `entities` needs it. That is
    /// so if it has some from there and some from downstream, and all the `names` in its header are
    /// of schemas downstream. A header that names a foreign schema is left to speak for the root.
    pub fn root_for(
        &'static self,
        entities: &[EntityId],
        names: usize,
        is_named: impl Fn(&str) -> bool,
    ) -> Option<&'static str> {
        let tables = self.tables();
        let named = tables.additions.iter().filter(|addition| is_named(&tables[addition.schema]));
        let is_added = |&entity: &EntityId| tables.additions.iter().any(|it| it.has(entity));

        let is_mixed = entities.iter().any(is_added) && !entities.iter().all(is_added);
        let root = self.schema(0).name();
        let names_only_downstream = named.count() >= names && !is_named(root);

        (self.is_link() && is_mixed && names_only_downstream).then_some(root)
    }
}
