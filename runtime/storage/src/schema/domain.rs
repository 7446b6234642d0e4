//! Which item of a select or enumeration a value is, extensions included.

use std::collections::VecDeque;

use express_schema_tables::{Nested, Type, TypeKind};

use super::{EntityKey, Form, Linked, Shape, Ty, TypeKey, Unit};
use crate::hash::HashMap;

/// All that a select holds through the selects nested in it, each with the index of the item that
/// leads there by the shortest way.
#[derive(Default)]
pub(super) struct Domain {
    entities: HashMap<EntityKey, u32>,
    /// The units of those entities. Only a derived select has more than one.
    units: Vec<&'static Unit>,
    types: HashMap<&'static str, Choice>,
    /// The same types, in order.
    listed: Vec<TypeKey>,
    open: Vec<OpenSelect>,
}

/// An extensible select within a domain.
struct OpenSelect {
    select: TypeKey,
    /// The item that leads to it. The domain's own select has the index after its last item.
    item: u32,
}

/// The item of a select that a value with a type name belongs to.
#[derive(Clone)]
pub struct Choice {
    pub item: u32,
    pub key: TypeKey,
    pub form: Form,
}

impl Domain {
    /// The tables say what a select holds within its unit. Only a derived select goes beyond that.
    pub(super) fn new(select: TypeKey) -> Self {
        let mut domain = Self::default();
        let mut seen = vec![select];
        // Each select to go through, with the item of `select` that leads to it.
        let mut pending = VecDeque::from([(select, None)]);

        while let Some((key, way)) = pending.pop_front() {
            domain.add_extensible(key, way);
            for member in key.unit.tables().members(key.id) {
                let item = way.unwrap_or(member.item);
                let ty = Ty::new(key.unit, member.ty);
                domain.add(ty, item);

                let foreign = ty.select().filter(|nested| nested.unit != key.unit);
                if let Some(nested) = foreign.filter(|nested| !seen.contains(nested)) {
                    seen.push(nested);
                    pending.push_back((nested, Some(item)));
                }
            }
        }
        domain.add_substitutes(select);
        domain
    }

    fn add_substitutes(&mut self, select: TypeKey) {
        let keyword = |id| TypeKey { id, ..select }.keyword();
        for substitute in select.unit.tables().substitutes(select.id) {
            if let Some(choice) = self.types.get(keyword(substitute.item)).cloned() {
                self.types.entry(keyword(substitute.stored_as)).or_insert(choice);
            }
        }
    }

    fn add(&mut self, ty: Ty, item: u32) {
        if let Ty { unit, ty: &Type::Entity(id) } = ty.underlying() {
            self.entities.entry(EntityKey { unit, id }).or_insert(item);
            if !self.units.contains(&unit) {
                self.units.push(unit);
            }
            return;
        }

        // A nested select gives a value no name, but a type that renames one does.
        let Some(key) = ty.defined().filter(|&key| ty.select() != Some(key)) else { return };
        let form = Form::of_defined(key);
        self.types.entry(key.keyword()).or_insert(Choice { item, key, form });
        self.listed.push(key);
    }

    /// Notes which of `select` and the selects nested in it are extensible.
    fn add_extensible(&mut self, select: TypeKey, way: Option<u32>) {
        let tables = select.unit.tables();
        let itself = Nested { select: select.id, item: tables.items_of(select.id).len() as u32 };
        for nested in std::iter::once(&itself).chain(&tables[select.id].nested) {
            let key = TypeKey { id: nested.select, ..select };
            if let TypeKind::Select { is_extensible: true, .. } = key.kind() {
                self.open.push(OpenSelect { select: key, item: way.unwrap_or(nested.item) });
            }
        }
    }

    /// The item for `entity` itself, which may be of a related unit.
    #[inline]
    fn item_for(&self, entity: EntityKey) -> Option<u32> {
        self.units.iter().find_map(|unit| self.entities.get(&entity.within(unit)?)).copied()
    }

    /// The domain of each of `units` that extends this one, with the item that it comes under.
    fn extensions<'a>(
        &'a self,
        units: &'a [Linked],
    ) -> impl Iterator<Item = (&'static Domain, u32)> + 'a {
        units.iter().filter_map(|unit| {
            if self.open.is_empty() || unit.base().is_none() {
                return None;
            }

            let extension = unit.defined(0);
            let open = self.open.iter().find(|open| extension.extends(open.select))?;
            Some((unit.domain(extension.id), open.item))
        })
    }
}

impl TypeKey {
    /// The item of this select that names the most specific entity of `shape`. One that it has in
    /// its own unit wins over one that a call downstream adds.
    pub fn item_for_entity(self, shape: &Shape, units: &[Linked]) -> Option<u32> {
        self.own_item_for_entity(shape, units).or_else(|| {
            let wide = self.widened(units.iter().copied().chain([shape.unit]))?;
            self.item_like(wide, wide.own_item_for_entity(shape, units)?)
        })
    }

    fn own_item_for_entity(self, shape: &Shape, units: &[Linked]) -> Option<u32> {
        let domain = self.unit.domain(self.id);
        shape.lineage.iter().rev().find_map(|&id| {
            let entity = EntityKey { unit: *shape.unit, id };
            domain.item_for(entity).or_else(|| {
                let mut extensions = domain.extensions(units);
                extensions.find_map(|(more, item)| more.item_for(entity).and(Some(item)))
            })
        })
    }

    /// This type in the link of its unit with `units`, unless that is its unit.
    fn widened(self, units: impl IntoIterator<Item = Linked>) -> Option<Self> {
        self.within(*self.unit.widened(units)).filter(|wide| wide.unit != self.unit)
    }

    /// The item of this select for the upper-case type `name`, or for a type that it renames.
    pub fn item_for_type(self, name: &str, units: &[Linked]) -> Option<(u32, &'static Choice)> {
        self.own_item_for_type(name, units).or_else(|| {
            let wide = self.widened(units.iter().copied())?;
            let (item, choice) = wide.own_item_for_type(name, units)?;
            Some((self.item_like(wide, item)?, choice))
        })
    }

    fn own_item_for_type(self, name: &str, units: &[Linked]) -> Option<(u32, &'static Choice)> {
        let domain = self.unit.domain(self.id);
        let listed = |name: &str| {
            if let Some(choice) = domain.types.get(name) {
                return Some((choice.item, choice));
            }
            let mut extensions = domain.extensions(units);
            extensions.find_map(|(more, item)| Some((item, more.types.get(name)?)))
        };

        listed(name).or_else(|| {
            let named = self.unit.find_type(name)?;
            named.renamings().find_map(|key| listed(key.keyword()))
        })
    }

    /// The type that `name` stands for in this select. Another schema may have one of that name.
    pub fn type_named(self, name: &str) -> Option<TypeKey> {
        let listed = self.unit.domain(self.id).types.get(name).map(|choice| choice.key);
        // A substitute leads to a type of another name.
        listed.filter(|key| key.keyword() == name).or_else(|| self.unit.find_type(name))
    }

    /// The defined types that this select holds, through the selects nested in it.
    pub fn types(self) -> impl Iterator<Item = TypeKey> {
        self.unit.domain(self.id).listed.iter().copied()
    }

    /// Whether this select, or one nested in it, is extensible.
    pub fn is_open(self) -> bool {
        !self.unit.domain(self.id).open.is_empty()
    }

    /// Whether this select lists `entity` itself, or a nested one does.
    pub fn lists(self, entity: EntityKey) -> bool {
        self.unit.domain(self.id).item_for(entity).is_some()
    }

    /// The items of this enumeration.
    pub fn items(self) -> &'static [String] {
        match self.kind() {
            TypeKind::Enumeration { items, .. } => items,
            _ => &[],
        }
    }

    /// The enumeration that lists `name`, this one or an extension, and the item's index there.
    pub fn enumeration_item(self, name: &str, units: &[Linked]) -> Option<(TypeKey, u32)> {
        let listed = |key: TypeKey| {
            let index = key.items().iter().position(|item| item.eq_ignore_ascii_case(name))?;
            Some((key, index as u32))
        };

        let extensions =
            units.iter().filter(|unit| unit.base().is_some()).map(|unit| unit.defined(0));
        listed(self)
            .or_else(|| extensions.filter(|key| key.extends(self)).find_map(listed))
            .or_else(|| listed(self.widened(units.iter().copied())?))
    }
}
