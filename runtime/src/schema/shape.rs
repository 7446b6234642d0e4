use std::sync::{Arc, LazyLock, OnceLock};

use express_schema_tables::{AttributeId, AttributeNumber, EntityId, Slot};

use super::{EntityKey, Form, Ty, Unit};

/// The entities that an instance is of, and so the values that it holds.
#[derive(Debug)]
pub struct Shape {
    pub unit: &'static Unit,
    /// Its entities that have no subtype among the others, by name. A complex instance has several.
    pub leaves: Vec<EntityId>,
    /// All its entities, supertypes first.
    pub lineage: Vec<EntityId>,
    pub slots: Vec<Slot>,
    /// For each slot, the form of its first declaration.
    pub forms: Vec<Form>,
    /// For each redeclaration, the position of its slot and its form.
    pub narrowings: Vec<(usize, Form)>,
    /// One bit for each entity of the unit.
    members: Vec<u64>,
    /// The tag of its unit's first member, whose attributes keep their numbers.
    first_tag: u32,
    labels: OnceLock<Vec<String>>,
}

impl Shape {
    /// The shape of an instance of all of `entities`.
    pub fn new(unit: &'static Unit, entities: &[EntityId]) -> Self {
        let tables = unit.tables();
        let mut leaves = tables.lineage(entities);
        let supertypes: Vec<EntityId> =
            leaves.iter().flat_map(|&id| &tables[id].supertypes).copied().collect();
        leaves.retain(|id| !supertypes.contains(id));
        leaves.sort_by_key(|&id| (unit.entity_keyword(id), id));
        let lineage = tables.lineage(&leaves);
        let mut members = vec![0; tables.entities.len().div_ceil(64)];
        lineage.iter().for_each(|id| members[id.index() / 64] |= 1 << (id.index() % 64));
        let slots = tables.slots(&lineage);
        let ty = |attribute: AttributeId| Ty::new(unit, &tables[attribute].ty);
        let narrowed = slots.iter().enumerate().filter(|(_, slot)| slot.derived_by.is_none());
        let narrowings = narrowed.flat_map(|(at, slot)| {
            slot.narrowed_by.iter().map(move |&id| {
                let type_names = &tables[id].narrowing.type_names;
                (at, Form::narrowing(ty(id), ty(slot.attribute), type_names))
            })
        });
        let (narrowings, forms) = (
            narrowings.collect(),
            slots.iter().map(|slot| Form::new(ty(slot.attribute))).collect(),
        );
        Self {
            unit,
            leaves,
            lineage,
            slots,
            forms,
            narrowings,
            members,
            first_tag: unit.members()[0].tag(),
            labels: OnceLock::new(),
        }
    }

    /// The shape of a record that is of no known entity.
    pub fn untyped() -> Arc<Self> {
        static NOTHING: Unit = Unit::derived(|_| {});
        static SHAPE: LazyLock<Arc<Shape>> = LazyLock::new(|| Arc::new(Shape::new(&NOTHING, &[])));
        SHAPE.clone()
    }

    #[inline]
    pub fn is_a(&self, entity: EntityKey) -> bool {
        entity.within(self.unit).is_some_and(|entity| self.has(entity.id))
    }

    /// The attribute that a getter of one of its entities names by its packed number.
    #[inline]
    pub fn attribute(&self, number: u64) -> AttributeId {
        let number = AttributeNumber::unpack(number);
        if number.tag == self.first_tag {
            return AttributeId(number.row);
        }
        self.unit.numbered_attribute(number).expect("the getter is of one of its entities")
    }

    /// Whether it is of this entity of its own unit.
    #[inline]
    pub fn has(&self, entity: EntityId) -> bool {
        self.members[entity.index() / 64] >> (entity.index() % 64) & 1 != 0
    }

    /// The position of the attribute whose first declaration this is.
    #[inline]
    pub fn position(&self, attribute: AttributeId) -> Option<usize> {
        self.slots.iter().position(|slot| slot.attribute == attribute)
    }

    /// The slots that a struct has fields for, with their positions.
    pub fn fields(&self) -> impl Iterator<Item = (usize, &Slot)> {
        self.slots.iter().enumerate().filter(|(_, slot)| slot.derived_by.is_none())
    }

    /// The positions of the attributes that `entity` declares.
    #[cfg(any(feature = "part21", feature = "rules"))]
    pub fn own_slots(&self, entity: EntityId) -> std::ops::Range<usize> {
        let is_own = |slot: &Slot| self.unit.tables()[slot.attribute].owner == entity;
        let start = self.slots.iter().position(is_own).unwrap_or(0);
        start..start + self.slots.iter().filter(|slot| is_own(slot)).count()
    }

    pub fn type_of(&self, attribute: AttributeId) -> Ty {
        Ty::new(self.unit, &self.unit.tables()[attribute].ty)
    }

    /// Its attributes of every kind, redeclarations after what they redeclare.
    pub fn attributes(&self) -> impl DoubleEndedIterator<Item = AttributeId> {
        let tables = self.unit.tables();
        self.lineage.iter().flat_map(|&entity| tables[entity].attributes.iter().copied())
    }

    /// The first declaration of the one attribute called `name` or `entity.name`, in any case.
    pub fn find(&self, name: &str) -> Option<AttributeId> {
        let tables = self.unit.tables();
        if let Some((entity, name)) = name.split_once('.') {
            let &entity =
                self.lineage.iter().find(|&&id| tables[id].name.eq_ignore_ascii_case(entity))?;
            let own = tables[entity]
                .attributes
                .iter()
                .find(|&&id| tables[id].name.eq_ignore_ascii_case(name));
            return own
                .map(|&id| tables.first_declaration(id))
                .or_else(|| self.unit.shape(entity).find(name));
        }
        let mut named = self.named(name);
        named.next().filter(|&first| named.all(|other| other == first))
    }

    /// The first declaration of each attribute called `name`, perhaps more than once. A name that
    /// has been `RENAMED` counts only if no other attribute has it.
    pub fn named(&self, name: &str) -> impl Iterator<Item = AttributeId> {
        let tables = self.unit.tables();
        let is_called = move |id: &AttributeId| tables[*id].name.eq_ignore_ascii_case(name);
        let all =
            move || self.attributes().filter(is_called).map(|id| tables.first_declaration(id));
        let is_current = move |first| is_called(&tables.last_declaration(&self.lineage, first));
        let is_taken = all().any(is_current);
        all().filter(move |&first| !is_taken || is_current(first))
    }

    /// For each slot, the shortest name that [`Self::find`] knows it by.
    pub fn labels(&self) -> &[String] {
        let label = |slot: &Slot| match &self.unit.tables()[slot.effective()].name {
            name if self.find(name) == Some(slot.attribute) => name.clone(),
            _ => self.qualified_name(slot.attribute),
        };
        self.labels.get_or_init(|| self.slots.iter().map(label).collect())
    }

    /// `entity.attribute`.
    pub fn qualified_name(&self, attribute: AttributeId) -> String {
        let (tables, attribute) = (self.unit.tables(), &self.unit.tables()[attribute]);
        format!("{}.{}", tables[attribute.owner].name, attribute.name)
    }

    /// The names of its leaves, for a message.
    pub fn name(&self) -> String {
        let names: Vec<&str> =
            self.leaves.iter().map(|&id| self.unit.tables()[id].name.as_str()).collect();
        if names.is_empty() { "unknown entity".to_owned() } else { names.join(" & ") }
    }
}
