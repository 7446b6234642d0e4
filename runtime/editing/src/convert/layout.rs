//! Where the instances of one shape, and each of their values, go in the new schema.

use std::sync::Arc;

use express_schema_storage::schema::{Declared, EntityKey, Shape};
use express_schema_tables::{AttributeId, AttributeKind, Column, EntityId};

use super::renames::Renames;

#[derive(Default)]
pub struct Layout {
    /// `None` if the instances have no place.
    pub shape: Option<Arc<Shape>>,
    /// What became of the entities that the new schema does not have as they were.
    pub remarks: Vec<String>,
    /// For each old position, the new one.
    pub positions: Vec<Option<usize>>,
    /// The attributes that the old schema derives and the new one stores, with their new positions.
    pub derivations: Vec<(AttributeId, usize)>,
    /// The new positions that must have a value.
    pub required: Vec<usize>,
    /// What is declared for each old position, and for each new one.
    pub old_types: Vec<Declared>,
    pub new_types: Vec<Declared>,
}

/// The entities of the new schema that an instance gets for another reason than its shape.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Entities {
    /// In place of its own.
    pub instead: Option<EntityId>,
    pub besides: Vec<EntityId>,
}

impl Layout {
    pub fn new(old: &Shape, chosen: &Entities, renames: &Renames) -> Self {
        let mut entities = Vec::from_iter(chosen.instead);
        let mut lacking = Vec::new();
        for &id in old.leaves.iter().filter(|_| chosen.instead.is_none()) {
            let leaf = EntityKey { unit: *old.unit, id };
            match renames.entity(leaf) {
                Some(entity) => entities.push(entity),
                None => lacking.push(leaf),
            }
        }

        entities.extend(lacking.iter().flat_map(|&leaf| nearest_supertypes(leaf, renames)));
        entities.extend(&chosen.besides);
        if entities.is_empty() {
            return Self { positions: vec![None; old.columns.len()], ..Self::default() };
        }

        let new = renames.unit.shape_of_all(&entities);
        let positions = positions(old, &new, renames);
        Self {
            remarks: remarks(old, &new, &lacking),
            derivations: derivations(old, &new, &positions, renames),
            positions,
            required: new.fields().filter(|(_, it)| !it.is_optional).map(|(at, _)| at).collect(),
            old_types: types(old),
            new_types: types(&new),
            shape: Some(new),
        }
    }
}

fn types(shape: &Shape) -> Vec<Declared> {
    shape.columns.iter().map(|column| shape.type_of(column.effective()).into()).collect()
}

/// The supertypes of `entity` that the new schema has and that can have instances of their own.
/// A shape keeps only the most specific of them.
fn nearest_supertypes(entity: EntityKey, renames: &Renames) -> impl Iterator<Item = EntityId> {
    let lineage = entity.shape().lineage.iter();
    let supertypes = lineage.filter_map(move |&id| renames.entity(EntityKey { id, ..entity }));
    supertypes.filter(|&id| !renames.unit.tables()[id].is_abstract)
}

fn remarks(old: &Shape, new: &Shape, lacking: &[EntityKey]) -> Vec<String> {
    let generalized = |leaf: &EntityKey| {
        format!("the schema has no entity `{}`, so it is now `{}`", leaf.name(), new.name())
    };
    let mut remarks: Vec<String> = lacking.iter().map(generalized).collect();

    let was_abstract = old.leaves.iter().any(|&leaf| old.unit.tables()[leaf].is_abstract);
    let leaves = new.leaves.iter().map(|&leaf| &new.unit.tables()[leaf]);
    for leaf in leaves.filter(|leaf| leaf.is_abstract && !was_abstract) {
        remarks.push(format!("`{}` is now ABSTRACT", leaf.name));
    }
    remarks
}

/// Finds the new attribute for an old one.
type Matcher<'a> = &'a dyn Fn(usize) -> Option<AttributeId>;

/// The surer way of matching goes first, and no two old values go to one place.
fn positions(old: &Shape, new: &Shape, renames: &Renames) -> Vec<Option<usize>> {
    let tables = old.unit.tables();
    let by_rename = |position: usize| {
        let mut applicable = renames.attributes.iter().filter(|rename| new.has(rename.entity));
        let attribute = old.columns[position].attribute;
        applicable.rfind(|rename| old.find(&rename.from) == Some(attribute)).map(|it| it.to)
    };
    let by_owner = |position: usize| {
        let first = &tables[old.columns[position].attribute];
        let owner = renames.entity(EntityKey { unit: *old.unit, id: first.owner })?;
        new.unit.shape(owner).find(&first.name)
    };
    let by_name = |position: usize| new.find(&tables[old.columns[position].effective()].name);

    let mut positions: Vec<Option<usize>> = vec![None; old.columns.len()];
    for matcher in [&by_rename as Matcher<'_>, &by_owner, &by_name] {
        for from in 0..positions.len() {
            let to = matcher(from).and_then(|attribute| new.position(attribute));
            if positions[from].is_none() && !positions.contains(&to) {
                positions[from] = to;
            }
        }
    }
    positions
}

/// The old schema may derive an attribute in a subtype, or have it only as a derived one.
fn derivations(
    old: &Shape,
    new: &Shape,
    positions: &[Option<usize>],
    renames: &Renames,
) -> Vec<(AttributeId, usize)> {
    let is_derived =
        |&id: &AttributeId| matches!(old.unit.tables()[id].kind, AttributeKind::Derived { .. });

    let origin = |to: usize, column: &Column| {
        if let Some(from) = positions.iter().position(|&position| position == Some(to)) {
            return old.columns[from].derived_by.and(Some(old.columns[from].attribute));
        }

        let renamed = renames.attributes.iter().rev();
        let renamed = renamed.filter(|it| new.has(it.entity) && it.to == column.attribute);
        let own_name = &new.unit.tables()[column.effective()].name;
        let mut names = renamed.map(|rename| &rename.from).chain([own_name]);
        names.find_map(|name| old.find(name).filter(is_derived))
    };
    new.fields().filter_map(|(to, column)| Some((origin(to, column)?, to))).collect()
}
