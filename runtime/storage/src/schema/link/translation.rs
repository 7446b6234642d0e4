//! Finds the row that a related unit has for an entity, an attribute or a type.

use std::sync::{Arc, OnceLock};

use express_schema_tables::ConstantId;
use express_schema_tables::{AttributeId, AttributeNumber, EntityId, Type, TypeId};

use super::numbering::Numbering;
use crate::schema::{EntityKey, Linked, Shape, TypeKey, Unit};

/// The translations into one unit that have been asked for. It is a list that only grows, so that
/// a getter can go through it without a lock.
pub struct Translations(OnceLock<Box<Node>>);

struct Node {
    source: &'static Unit,
    /// `None` if the two are not related.
    translation: Option<Translation>,
    next: Translations,
}

/// For each row of the source's table of the same name, the target's row, if it has one.
struct Translation {
    entities: Vec<Option<u32>>,
    attributes: Vec<Option<u32>>,
    types: Vec<Option<u32>>,
}

impl Translations {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    fn nodes(&self) -> impl Iterator<Item = &Node> {
        std::iter::successors(self.0.get(), |node| node.next.0.get()).map(Box::as_ref)
    }
}

impl Translation {
    fn new(source: &'static Unit, target: &'static Unit) -> Option<Self> {
        if !source.is_related(target) {
            return None;
        }

        let both = *target.join(source);
        let table = |table: Table| translate(source, target, both, table);
        Some(Self {
            entities: table(|numbering| &numbering.entities),
            attributes: table(|numbering| &numbering.attributes),
            types: table(|numbering| &numbering.types),
        })
    }
}

/// Picks one table's numbers.
type Table = fn(&Numbering) -> &Vec<u32>;

/// For each row that `source` has in `table`, the target's. They meet in the link of `both`.
fn translate(
    source: &'static Unit,
    target: &'static Unit,
    both: &'static Unit,
    table: Table,
) -> Vec<Option<u32>> {
    let mut in_target: Vec<Option<u32>> = vec![None; rows_in(both, both, table).len()];
    for (row, shared) in (0..).zip(rows_in(target, both, table)) {
        in_target[shared as usize] = Some(row);
    }

    let shared_rows = rows_in(source, both, table);
    shared_rows.into_iter().map(|shared| in_target[shared as usize]).collect()
}

/// For each row that `unit` has in `table`, its row in `link`, which covers it.
fn rows_in(unit: &'static Unit, link: &'static Unit, table: Table) -> Vec<u32> {
    let in_link = |member: &'static Unit| {
        let placement = link.placements().iter().find(|placement| placement.unit == member);
        table(&placement.expect("the link covers the unit").numbering)
    };
    if !unit.is_link() {
        return in_link(unit).clone();
    }

    let mut rows = Vec::new();
    for placement in unit.placements() {
        // A member's new rows follow all that came before, in order.
        for (&own, &shared) in table(&placement.numbering).iter().zip(in_link(placement.unit)) {
            if own as usize == rows.len() {
                rows.push(shared);
            }
        }
    }
    rows
}

impl Unit {
    /// `source` must be another unit.
    #[inline]
    fn translation_from(&'static self, source: &'static Self) -> Option<&'static Translation> {
        if self.is_plain() && source.is_plain() {
            return None;
        }
        self.find_translation(source)
    }

    fn find_translation(&'static self, source: &'static Self) -> Option<&'static Translation> {
        let mut list = self.translations();
        loop {
            let node = list.0.get_or_init(|| {
                let translation = Translation::new(source, self);
                Box::new(Node { source, translation, next: Translations::new() })
            });
            if node.source == source {
                return node.translation.as_ref();
            }
            list = &node.next;
        }
    }

    /// Its row for the attribute `id` of `source`.
    pub fn attribute_from(
        &'static self,
        source: &'static Self,
        id: AttributeId,
    ) -> Option<AttributeId> {
        if self == source {
            return Some(id);
        }
        self.translation_from(source)?.attributes[id.index()].map(AttributeId)
    }

    /// Its row for the constant `id` of `member`, which is itself or one of its members.
    pub fn constant_from(&'static self, member: &'static Self, id: ConstantId) -> ConstantId {
        let placement = self.placements().iter().find(|placement| placement.unit == member);
        placement.map_or(id, |placement| placement.numbering.apply(&id))
    }

    /// Its row for the attribute that a getter of some other unit names.
    pub(in crate::schema) fn numbered_attribute(
        &'static self,
        number: AttributeNumber,
    ) -> Option<AttributeId> {
        // The getter of a twin may be of no member, but its entity has then been translated.
        let translated = self.translations().nodes().flat_map(|node| node.source.members());
        let mut owners =
            self.members().iter().chain(translated).filter(|unit| unit.tag() == number.tag);
        owners.find_map(|owner| self.attribute_from(owner, AttributeId(number.row)))
    }
}

impl EntityKey {
    /// The same entity in `unit`, if that has it.
    #[inline]
    pub fn within(self, unit: &'static Unit) -> Option<Self> {
        if self.unit == unit {
            return Some(self);
        }
        let id = unit.translation_from(self.unit)?.entities[self.id.index()]?;
        Some(Self { unit, id: EntityId(id) })
    }
}

impl TypeKey {
    /// The same type in `unit`, if that has it.
    #[inline]
    pub fn within(self, unit: &'static Unit) -> Option<Self> {
        if self.unit == unit {
            return Some(self);
        }
        let id = unit.translation_from(self.unit)?.types[self.id.index()]?;
        Some(Self { unit, id: TypeId(id) })
    }

    /// Whether both are one type, perhaps as two related units have it.
    pub fn is_same_as(self, other: Self) -> bool {
        self.within(other.unit) == Some(other)
    }

    /// The item of this select that is the item `index` of `wide`, the same select in a link. What
    /// only the link has comes after the last item, if this select is extensible.
    pub(in crate::schema) fn item_like(self, wide: Self, index: u32) -> Option<u32> {
        let own = self.unit.tables().items_of(self.id);
        let item = match wide.unit.tables().items_of(wide.id).get(index as usize) {
            Some(&Type::Entity(id)) => {
                EntityKey { unit: wide.unit, id }.within(self.unit).map(|key| Type::Entity(key.id))
            }
            Some(&Type::Defined(id)) => {
                Self { id, ..wide }.within(self.unit).map(|key| Type::Defined(key.id))
            }
            _ => None,
        };

        match own.iter().position(|own| Some(own) == item.as_ref()) {
            Some(listed) => Some(listed as u32),
            None if self.kind().is_extensible() => Some(own.len() as u32),
            None => None,
        }
    }
}

impl Shape {
    /// The shape of the same entities in `unit`, if that has them.
    pub fn within(self: &Arc<Self>, unit: Linked) -> Option<Arc<Self>> {
        if self.unit == unit {
            return Some(self.clone());
        }
        let translate = |&id| Some(EntityKey { unit: *self.unit, id }.within(*unit)?.id);
        match self.leaves.as_slice() {
            [] => None,
            [only] => Some(unit.shape(translate(only)?).clone()),
            leaves => {
                let leaves: Vec<EntityId> = leaves.iter().map(translate).collect::<Option<_>>()?;
                Some(Arc::new(Self::new(unit, &leaves)))
            }
        }
    }

    /// Whether both are of the same entities, perhaps as two related units have them.
    pub fn is_same_as(&self, other: &Self) -> bool {
        if self.unit == other.unit {
            return self.leaves == other.leaves;
        }
        let is_in_other = |&id| other.is_a(EntityKey { unit: *self.unit, id });
        self.lineage.len() == other.lineage.len() && self.leaves.iter().all(is_in_other)
    }
}
