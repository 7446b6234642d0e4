//! Which item of a select or enumeration a value is, extensions included.

use std::collections::VecDeque;

use express_schema_tables::{Item, Type, TypeKind};

use super::{EntityKey, Form, Shape, Ty, TypeKey, Unit};
use crate::hash::{HashMap, HashSet};

/// All that a select holds through the selects nested in it, each with the index of the item that
/// leads there by the shortest way.
#[derive(Default)]
pub(super) struct Domain {
    entities: HashMap<EntityKey, u32>,
    types: HashMap<&'static str, Choice>,
    /// The extensible selects among them. The select itself has the index after its last item.
    open: Vec<(TypeKey, u32)>,
}

/// The item of a select that a value with a type name belongs to.
#[derive(Clone)]
pub struct Choice {
    pub item: u32,
    pub form: Form,
}

impl Domain {
    pub(super) fn new(select: TypeKey) -> Self {
        let (mut domain, mut seen) = (Self::default(), HashSet::default());
        let mut pending = VecDeque::from([(select, None)]);
        while let Some((key, way)) = pending.pop_front() {
            let TypeKind::Select { items, is_extensible, .. } = key.kind() else { continue };
            if !seen.insert(key) {
                continue;
            }
            if *is_extensible {
                domain.open.push((key, way.unwrap_or(items.len() as u32)));
            }
            for (index, ty) in (0..).zip(items) {
                let (item, ty) = (way.unwrap_or(index), Ty::new(key.unit, ty));
                if let Some(nested) = ty.select() {
                    pending.push_back((nested, Some(item)));
                } else if let Ty { unit, ty: &Type::Entity(id) } = ty.underlying() {
                    domain.entities.entry(EntityKey { unit, id }).or_insert(item);
                } else if let Some(ty) = ty.defined() {
                    domain
                        .types
                        .entry(ty.keyword())
                        .or_insert(Choice { item, form: Form::of_defined(ty) });
                }
            }
        }
        domain
    }

    /// The domain of each of `units` that extends this one, with the item that it comes under.
    fn extensions<'a>(
        &'a self,
        units: &'a [&'static Unit],
    ) -> impl Iterator<Item = (&'static Domain, u32)> + 'a {
        units.iter().filter(|unit| !self.open.is_empty() && unit.base().is_some()).filter_map(
            |unit| {
                let extension = unit.defined(0);
                let &(_, item) = self.open.iter().find(|(open, _)| extension.extends(*open))?;
                Some((unit.domain(extension.id), item))
            },
        )
    }
}

impl TypeKey {
    /// The item of this select that names the most specific entity of `shape`.
    pub(crate) fn item_for_entity(self, shape: &Shape, units: &[&'static Unit]) -> Option<u32> {
        let domain = self.unit.domain(self.id);
        shape.lineage.iter().rev().find_map(|&id| {
            let entity = EntityKey { unit: shape.unit, id };
            let extended =
                || domain.extensions(units).find(|(more, _)| more.entities.contains_key(&entity));
            domain.entities.get(&entity).copied().or_else(|| Some(extended()?.1))
        })
    }

    /// The item of this select for the upper-case type `name`, or for a type that it renames.
    pub(crate) fn item_for_type(
        self,
        name: &str,
        units: &[&'static Unit],
    ) -> Option<(u32, &'static Choice)> {
        let domain = self.unit.domain(self.id);
        let listed = |name: &str| match domain.types.get(name) {
            Some(choice) => Some((choice.item, choice)),
            None => domain
                .extensions(units)
                .find_map(|(more, item)| Some((item, more.types.get(name)?))),
        };
        listed(name).or_else(|| {
            let Item::Type(id) = self.unit.find(name)? else { return None };
            TypeKey { id, ..self }.renamings().find_map(|key| listed(key.keyword()))
        })
    }

    /// The items of this enumeration.
    pub(crate) fn items(self) -> &'static [String] {
        match self.kind() {
            TypeKind::Enumeration { items, .. } => items,
            _ => &[],
        }
    }

    /// The enumeration that lists `name`, this one or an extension, and the item's index there.
    pub(crate) fn enumeration_item(
        self,
        name: &str,
        units: &[&'static Unit],
    ) -> Option<(TypeKey, u32)> {
        let listed = |key: TypeKey| {
            let index = key.items().iter().position(|item| item.eq_ignore_ascii_case(name))?;
            Some((key, index as u32))
        };
        let extensions =
            units.iter().filter(|unit| unit.base().is_some()).map(|unit| unit.defined(0));
        listed(self).or_else(|| extensions.filter(|key| key.extends(self)).find_map(listed))
    }
}
