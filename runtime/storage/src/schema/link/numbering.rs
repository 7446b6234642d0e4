//! The numbers that a member's rows have in a link.

use std::collections::BTreeMap;

use express_schema_tables::wire::{IdKind, Wire};
use express_schema_tables::{AttributeId, ConstantId, EntityId, Item, Tables, TypeId};

/// The member's rows that the link already has, each with the link's.
pub type Matches = BTreeMap<Item, Item>;

/// For each row of the member's table of the same name, its row in the link.
pub struct Numbering {
    pub schemas: Vec<u32>,
    pub entities: Vec<u32>,
    pub attributes: Vec<u32>,
    pub types: Vec<u32>,
    pub constants: Vec<u32>,
    first_expression: u32,
}

impl Numbering {
    /// The rows of `own` that have no match follow those of `linked`, in their order.
    pub fn new(linked: &Tables, own: &Tables, matches: &Matches) -> Self {
        let matched = |item: Item| matches.get(&item).map(|&item| row_of(item));
        let entity = |id: u32| matched(Item::Entity(EntityId(id)));
        let defined = |id: u32| matched(Item::Type(TypeId(id)));
        let constant = |id: u32| matched(Item::Constant(ConstantId(id)));

        let attributes = match_attributes(linked, own, matches);
        let attribute = |id: u32| attributes.get(&AttributeId(id)).map(|known| known.0);

        let schema = |index: u32| {
            let name = &own.schemas[index as usize];
            let found = linked.schemas.iter().position(|known| known.eq_ignore_ascii_case(name));
            found.map(|index| index as u32)
        };

        Self {
            schemas: number(&linked.schemas, &own.schemas, schema),
            entities: number(&linked.entities, &own.entities, entity),
            attributes: number(&linked.attributes, &own.attributes, attribute),
            types: number(&linked.types, &own.types, defined),
            constants: number(&linked.constants, &own.constants, constant),
            first_expression: linked.expression_count,
        }
    }

    /// The link's number for `id`. What only a program has keeps its number.
    pub fn id(&self, kind: IdKind, id: u32) -> u32 {
        let index = id as usize;
        match kind {
            IdKind::SchemaId => self.schemas[index],
            IdKind::EntityId => self.entities[index],
            IdKind::AttributeId => self.attributes[index],
            IdKind::TypeId => self.types[index],
            IdKind::ConstantId => self.constants[index],
            IdKind::ExpressionId => self.first_expression + id,
            IdKind::AlgorithmId | IdKind::StringId | IdKind::MemberId => id,
        }
    }

    /// A copy of `row` with the link's numbers.
    pub fn apply<T: Wire + Clone>(&self, row: &T) -> T {
        let mut copy = row.clone();
        copy.renumber(&|kind, id| self.id(kind, id));
        copy
    }
}

fn row_of(item: Item) -> u32 {
    match item {
        Item::Entity(id) => id.0,
        Item::Type(id) => id.0,
        Item::Constant(id) => id.0,
    }
}

/// For each row of `own`, the row that it has `matched`, or else the next free one.
fn number<T>(linked: &[T], own: &[T], matched: impl Fn(u32) -> Option<u32>) -> Vec<u32> {
    let mut free = linked.len() as u32;
    let mut numbers = Vec::with_capacity(own.len());

    for id in 0..own.len() as u32 {
        if let Some(known) = matched(id) {
            numbers.push(known);
        } else {
            numbers.push(free);
            free += 1;
        }
    }
    numbers
}

/// The attributes of entities that match are matched by name, and those of one name in order.
fn match_attributes(
    linked: &Tables,
    own: &Tables,
    matches: &Matches,
) -> BTreeMap<AttributeId, AttributeId> {
    let mut attributes = BTreeMap::new();
    for (item, known) in matches {
        let Item::Entity(entity) = *item else { continue };
        let Item::Entity(known) = *known else { continue };

        let mut unmatched = linked[known].attributes.clone();
        for &id in &own[entity].attributes {
            let is_namesake =
                |&other: &AttributeId| linked[other].name.eq_ignore_ascii_case(&own[id].name);
            if let Some(index) = unmatched.iter().position(is_namesake) {
                attributes.insert(id, unmatched.remove(index));
            }
        }
    }
    attributes
}
