//! Merges the tables of a link's members.

use express_schema_tables::wire::{IdKind, Wire};
use express_schema_tables::{
    Addition, AttributeId, DefinedType, EntityId, Item, Tables, Type, TypeId, TypeKind,
};

use super::numbering::{Matches, Numbering};
use crate::hash::HashMap;
use crate::schema::{Builder, Unit};

/// One member of a link, and where its rows are there.
pub struct Placement {
    pub unit: &'static Unit,
    pub(super) numbering: Numbering,
}

/// Fills `link` with the rows of all of `members`.
pub fn merge(members: &[&'static Unit], link: &mut Builder) -> Vec<Placement> {
    let mut placements: Vec<Placement> = Vec::new();
    for &unit in members {
        let numbering = number_rows(&link.tables, unit, &placements);
        add_rows(link, unit, &numbering);
        add_modules(&mut link.tables, unit.tables(), &numbering);
        placements.push(Placement { unit, numbering });
    }

    // A select that has gained an item may have gained the selects in that.
    for id in (0..link.tables.types.len() as u32).map(TypeId) {
        link.tables.types[id.index()].nested = link.tables.find_nested(id);
    }
    placements
}

/// Which of the rows of `unit` the link has already, and where the others are to go.
fn number_rows(linked: &Tables, unit: &'static Unit, placements: &[Placement]) -> Numbering {
    let own = unit.tables();
    let borrowed = borrowed_rows(own, placements);

    let mut twins = if unit.is_derived() { Matches::new() } else { namesakes(linked, own) };
    twins.retain(|item, _| !borrowed.contains_key(item));

    // A twin is one only while all that it mentions matches too, so each loss may bring more.
    loop {
        let mut matches = borrowed.clone();
        matches.extend(&twins);
        let numbering = Numbering::new(linked, own, &matches);

        let count = twins.len();
        let twin = Twin { linked, own, numbering: &numbering };
        twins.retain(|&item, &mut known| twin.fits(item, known));
        if twins.len() == count {
            return numbering;
        }
    }
}

fn borrowed_rows(own: &Tables, placements: &[Placement]) -> Matches {
    let mut matches = Matches::new();
    for borrowed in &own.borrowed {
        let owner = placements.iter().find(|placement| placement.unit.tag() == borrowed.tag);
        let owner = owner.expect("a member comes after those that it borrows from");
        matches.insert(borrowed.item, owner.numbering.apply(&borrowed.original));
    }
    matches
}

/// Two calls that know nothing of each other may each import the same declaration. Files cannot
/// tell such twins apart, so they share a row, of which each call's Rust type is a view.
fn namesakes(linked: &Tables, own: &Tables) -> Matches {
    let known: HashMap<String, Item> =
        linked.data_items().map(|item| (linked.qualified_name(item), item)).collect();

    let mut matches = Matches::new();
    for item in own.data_items() {
        if let Some(&namesake) = known.get(&own.qualified_name(item)) {
            matches.insert(item, namesake);
        }
    }
    matches
}

/// Compares a member's rows with the link's.
struct Twin<'a> {
    linked: &'a Tables,
    own: &'a Tables,
    numbering: &'a Numbering,
}

impl Twin<'_> {
    fn fits(&self, item: Item, known: Item) -> bool {
        match (item, known) {
            (Item::Entity(id), Item::Entity(known)) => self.entity_fits(id, known),
            (Item::Type(id), Item::Type(known)) => self.type_fits(id, known),
            _ => false,
        }
    }

    fn entity_fits(&self, id: EntityId, known: EntityId) -> bool {
        let entity = &self.own[id];
        let known = &self.linked[known];
        let attribute_fits = |(&id, &known): (&AttributeId, &AttributeId)| {
            self.is_same(&self.own[id].ty, &self.linked[known].ty)
                && self.is_same(&self.own[id].kind, &self.linked[known].kind)
        };

        self.is_same(&entity.supertypes, &known.supertypes)
            && self.is_same(&entity.attributes, &known.attributes)
            && entity.attributes.iter().zip(&known.attributes).all(attribute_fits)
    }

    /// Each call has the items of a select or enumeration that it can see, so those may differ.
    fn type_fits(&self, id: TypeId, known: TypeId) -> bool {
        match (&self.own[id].kind, &self.linked[known].kind) {
            (TypeKind::Alias(ty), TypeKind::Alias(known)) => self.is_same(ty, known),
            (TypeKind::Select { based_on, .. }, TypeKind::Select { based_on: known, .. })
            | (
                TypeKind::Enumeration { based_on, .. },
                TypeKind::Enumeration { based_on: known, .. },
            ) => self.is_same(based_on, known),
            _ => false,
        }
    }

    /// Each call has its own copy of an expression, so those are not compared.
    fn is_same<T: Wire + Clone + PartialEq>(&self, own: &T, known: &T) -> bool {
        let without_expressions = |mut value: T| {
            value.renumber(&|kind, id| if kind == IdKind::ExpressionId { 0 } else { id });
            value
        };
        without_expressions(self.numbering.apply(own)) == without_expressions(known.clone())
    }
}

fn add_rows(link: &mut Builder, unit: &'static Unit, numbering: &Numbering) {
    let own = unit.tables();
    let tables = &mut link.tables;
    let first_attribute = tables.attributes.len();

    place(&mut tables.schemas, &own.schemas, &numbering.schemas, numbering, |_, _| {});
    place(&mut tables.entities, &own.entities, &numbering.entities, numbering, |known, row| {
        known.is_abstract |= row.is_abstract;
    });
    place(&mut tables.attributes, &own.attributes, &numbering.attributes, numbering, |_, _| {});
    place(&mut tables.types, &own.types, &numbering.types, numbering, widen_type);
    place(&mut tables.constants, &own.constants, &numbering.constants, numbering, |_, _| {});
    tables.expression_count += own.expression_count;

    for borrowed in &own.borrowed {
        if let Item::Type(id) = numbering.apply(&borrowed.item)
            && let TypeKind::Select { items, .. } = &mut tables.types[id.index()].kind
        {
            add_missing(items, numbering.apply(&borrowed.regained));
        }
    }

    // Only the attributes of a derived entity have external types.
    for attribute in &mut tables.attributes[first_attribute..] {
        shift_external(&mut attribute.ty, link.externals.len() as u32);
    }
    link.externals.extend_from_slice(unit.externals());
}

/// Adds to `linked` each of `own` that is new, and hands the others to `widen`.
fn place<T: Wire + Clone>(
    linked: &mut Vec<T>,
    own: &[T],
    ids: &[u32],
    numbering: &Numbering,
    widen: impl Fn(&mut T, T),
) {
    for (row, &id) in own.iter().zip(ids) {
        let row = numbering.apply(row);
        match linked.get_mut(id as usize) {
            Some(known) => widen(known, row),
            None => linked.push(row),
        }
    }
}

fn widen_type(known: &mut DefinedType, row: DefinedType) {
    add_missing(&mut known.substitutes, row.substitutes);
    match (&mut known.kind, row.kind) {
        (TypeKind::Select { items, .. }, TypeKind::Select { items: more, .. }) => {
            add_missing(items, more);
        }
        (TypeKind::Enumeration { items, .. }, TypeKind::Enumeration { items: more, .. }) => {
            for item in more {
                if !items.iter().any(|known| known.eq_ignore_ascii_case(&item)) {
                    items.push(item);
                }
            }
        }
        _ => {}
    }
}

pub(super) fn add_missing<T: PartialEq>(known: &mut Vec<T>, more: Vec<T>) {
    for item in more {
        if !known.contains(&item) {
            known.push(item);
        }
    }
}

fn shift_external(ty: &mut Type, offset: u32) {
    match ty {
        Type::External(index) => *index += offset,
        Type::Aggregate(aggregate) => shift_external(&mut aggregate.element, offset),
        _ => {}
    }
}

/// The modules of every member but the first are additions, which a file's header must name.
fn add_modules(linked: &mut Tables, own: &Tables, numbering: &Numbering) {
    let is_first = linked.modules.is_empty();
    linked.modules.extend(numbering.apply(&own.modules));
    linked.additions.extend(numbering.apply(&own.additions));
    if is_first {
        return;
    }

    let is_own = |item: Item| own.borrowed.iter().all(|borrowed| borrowed.item != item);
    for module in &own.modules {
        let entities = module.exports.iter().filter_map(|export| match export.item {
            Item::Entity(id) if is_own(export.item) => Some(id),
            _ => None,
        });
        let addition = Addition { schema: module.schema, entities: entities.collect() };
        linked.additions.push(numbering.apply(&addition));
    }
}
