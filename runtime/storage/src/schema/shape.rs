//! The entities that an instance is of, and so the values that it holds.

use std::sync::{Arc, LazyLock, OnceLock};

use express_schema_tables::{AttributeId, AttributeNumber, Column, EntityId};

use super::positions::Positions;
use super::{EntityKey, Form, Linked, Ty, Unit};

/// The entities that an instance is of, and so the values that it holds.
#[derive(Debug)]
pub struct Shape {
    pub unit: Linked,
    /// Its entities that have no subtype among the others, by name. A complex instance has several.
    pub leaves: Vec<EntityId>,
    /// All its entities, supertypes first.
    pub lineage: Vec<EntityId>,
    pub columns: Vec<Column>,
    /// For each column, the form of its first declaration.
    pub forms: Vec<Form>,
    pub narrowings: Vec<NarrowedForm>,
    positions: Positions,
    /// One bit for each entity of the unit.
    members: Vec<u64>,
    /// The tag of its unit's first member, whose attributes keep their numbers.
    first_tag: u32,
    labels: OnceLock<Vec<String>>,
}

/// The form that one redeclaration gives the value at `position`.
#[derive(Debug)]
pub struct NarrowedForm {
    pub position: usize,
    pub form: Form,
}

impl Shape {
    /// The shape of an instance of all of `entities`.
    pub fn new(unit: Linked, entities: &[EntityId]) -> Self {
        let tables = unit.tables();
        let mut leaves = tables.lineage(entities);
        let supertypes: Vec<EntityId> =
            leaves.iter().flat_map(|&id| &tables[id].supertypes).copied().collect();
        leaves.retain(|id| !supertypes.contains(id));
        leaves.sort_by_key(|&id| (unit.entity_keyword(id), id));

        let lineage = tables.lineage(&leaves);
        let mut members = vec![0; tables.entities.len().div_ceil(64)];
        for entity in &lineage {
            members[entity.index() / 64] |= 1 << (entity.index() % 64);
        }

        let columns = tables.columns(&lineage);
        let type_of = |attribute: AttributeId| Ty::new(*unit, &tables[attribute].ty);
        let mut narrowings = Vec::new();
        for (position, column) in columns.iter().enumerate() {
            if column.derived_by.is_some() {
                continue;
            }
            for &narrow in &column.narrowed_by {
                let type_names = &tables[narrow].narrowing.type_names;
                let form = Form::narrowing(type_of(narrow), type_of(column.attribute), type_names);
                narrowings.push(NarrowedForm { position, form });
            }
        }

        Self {
            unit,
            leaves,
            lineage,
            forms: columns.iter().map(|column| Form::new(type_of(column.attribute))).collect(),
            positions: Positions::new(&columns),
            columns,
            narrowings,
            members,
            first_tag: unit.members()[0].tag(),
            labels: OnceLock::new(),
        }
    }

    /// The shape of a record that is of no known entity.
    pub fn untyped() -> Arc<Self> {
        static NOTHING: Unit = Unit::derived(|_| {});
        static SHAPE: LazyLock<Arc<Shape>> =
            LazyLock::new(|| Arc::new(Shape::new(NOTHING.linked(), &[])));
        SHAPE.clone()
    }

    #[inline]
    pub fn is_a(&self, entity: EntityKey) -> bool {
        entity.within(*self.unit).is_some_and(|entity| self.has(entity.id))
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
        let word = self.members[entity.index() / 64];
        (word >> (entity.index() % 64)) & 1 != 0
    }

    /// The position of the attribute whose first declaration this is.
    #[inline]
    pub fn position(&self, attribute: AttributeId) -> Option<usize> {
        Some(self.positions.get(attribute)?.position as usize)
    }

    /// As [`Self::position`], unless one of its entities derives the attribute.
    #[inline]
    pub fn stored_position(&self, attribute: AttributeId) -> Option<usize> {
        let bucket = self.positions.get(attribute)?;
        (!bucket.is_derived).then_some(bucket.position as usize)
    }

    /// The columns that a struct has fields for, with their positions.
    pub fn fields(&self) -> impl Iterator<Item = (usize, &Column)> {
        self.columns.iter().enumerate().filter(|(_, column)| column.derived_by.is_none())
    }

    /// The positions of the attributes that `entity` declares.
    pub fn own_columns(&self, entity: EntityId) -> std::ops::Range<usize> {
        let is_own = |column: &Column| self.unit.tables()[column.attribute].owner == entity;
        let start = self.columns.iter().position(is_own).unwrap_or(0);
        start..start + self.columns.iter().filter(|column| is_own(column)).count()
    }

    pub fn type_of(&self, attribute: AttributeId) -> Ty {
        Ty::new(*self.unit, &self.unit.tables()[attribute].ty)
    }

    /// Its attributes of every kind, redeclarations after what they redeclare.
    pub fn attributes(&self) -> impl DoubleEndedIterator<Item = AttributeId> {
        let tables = self.unit.tables();
        self.lineage.iter().flat_map(|&entity| tables[entity].attributes.iter().copied())
    }

    /// The first declaration of the one attribute called `name` or `entity.name`, in any case.
    pub fn find(&self, name: &str) -> Option<AttributeId> {
        if let Some((entity, name)) = name.split_once('.') {
            return self.find_qualified(entity, name);
        }

        let mut named = self.named(name);
        let first = named.next()?;
        named.all(|other| other == first).then_some(first)
    }

    /// That of its entities which is called `name`, in any case.
    pub fn entity_named(&self, name: &str) -> Option<EntityId> {
        // Where two schemas declare one name, an instance may have the entity that has not won it.
        let is_declared_so =
            |&id: &EntityId| self.unit.tables()[id].name.eq_ignore_ascii_case(name);
        let declared = self.lineage.iter().copied().find(is_declared_so);
        declared.or_else(|| self.unit.find_entity(name).filter(|&id| self.has(id)))
    }

    /// The attribute `name` that `entity`, one of its own, declares or inherits.
    fn find_qualified(&self, entity: &str, name: &str) -> Option<AttributeId> {
        let tables = self.unit.tables();
        let entity = self.entity_named(entity)?;

        let mut attributes = tables[entity].attributes.iter().copied();
        match attributes.find(|&id| tables[id].name.eq_ignore_ascii_case(name)) {
            Some(own) => Some(tables.first_declaration(own)),
            None => self.unit.shape(entity).find(name),
        }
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

    /// For each column, the shortest name that [`Self::find`] knows it by.
    pub fn labels(&self) -> &[String] {
        let label = |column: &Column| match &self.unit.tables()[column.effective()].name {
            name if self.find(name) == Some(column.attribute) => name.clone(),
            _ => self.qualified_name(column.attribute),
        };
        self.labels.get_or_init(|| self.columns.iter().map(label).collect())
    }

    /// `entity.attribute`.
    pub fn qualified_name(&self, attribute: AttributeId) -> String {
        let tables = self.unit.tables();
        let attribute = &tables[attribute];
        format!("{}.{}", tables[attribute.owner].name, attribute.name)
    }

    /// The names of its leaves, for a message.
    pub fn name(&self) -> String {
        let names: Vec<&str> =
            self.leaves.iter().map(|&id| self.unit.tables()[id].name.as_str()).collect();
        if names.is_empty() { "unknown entity".to_owned() } else { names.join(" & ") }
    }
}
