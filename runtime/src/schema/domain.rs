//! Which item of a select or enumeration a value is, extensions included.

use std::collections::VecDeque;

use express_schema_tables::{Type, TypeKind};

use super::{EntityKey, Form, Shape, Ty, TypeKey, Unit};
use crate::hash::{HashMap, HashSet};

/// All that a select holds through the selects nested in it, each with the index of the item that
/// leads there by the shortest way.
#[derive(Default)]
pub(super) struct Domain {
    entities: HashMap<EntityKey, u32>,
    types: HashMap<&'static str, Choice>,
    /// The same types, in order.
    listed: Vec<TypeKey>,
    /// The extensible selects among them. The select itself has the index after its last item.
    open: Vec<(TypeKey, u32)>,
}

/// The item of a select that a value with a type name belongs to.
#[derive(Clone)]
pub struct Choice {
    pub item: u32,
    pub key: TypeKey,
    pub form: Form,
}

impl Domain {
    pub(super) fn new(select: TypeKey) -> Self {
        let (mut domain, mut seen) = (Self::default(), HashSet::default());
        // A value under a type that renames a select should bear that name, but is taken without.
        let (mut pending, mut renamed) = (VecDeque::from([(select, None)]), VecDeque::new());
        while let Some((key, way)) = pending.pop_front().or_else(|| renamed.pop_front()) {
            let TypeKind::Select { items, is_extensible, .. } = key.kind() else { continue };
            if !seen.insert(key) {
                continue;
            }
            if *is_extensible {
                domain.open.push((key, way.unwrap_or(items.len() as u32)));
            }
            for (index, ty) in (0..).zip(items) {
                let (item, ty) = (way.unwrap_or(index), Ty::new(key.unit, ty));
                if let Ty { unit, ty: &Type::Entity(id) } = ty.underlying() {
                    domain.entities.entry(EntityKey { unit, id }).or_insert(item);
                } else if let Some(nested) =
                    ty.select().filter(|&nested| Some(nested) == ty.defined())
                {
                    pending.push_back((nested, Some(item)));
                } else if let Some(key) = ty.defined() {
                    renamed.extend(ty.select().map(|nested| (nested, Some(item))));
                    let form = Form::of_defined(key);
                    domain.types.entry(key.keyword()).or_insert(Choice { item, key, form });
                    domain.listed.push(key);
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
            self.unit.find_type(name)?.renamings().find_map(|key| listed(key.keyword()))
        })
    }

    /// The type that `name` stands for in this select. Another schema may have one of that name.
    #[cfg(feature = "rules")]
    pub(crate) fn type_named(self, name: &str) -> Option<TypeKey> {
        let listed = self.unit.domain(self.id).types.get(name).map(|choice| choice.key);
        listed.or_else(|| self.unit.find_type(name))
    }

    /// The defined types that this select holds, through the selects nested in it.
    pub(crate) fn types(self) -> impl Iterator<Item = TypeKey> {
        self.unit.domain(self.id).listed.iter().copied()
    }

    /// Whether this select lists `entity` itself, or a nested one does.
    #[cfg(feature = "rules")]
    pub(crate) fn lists(self, entity: EntityKey) -> bool {
        self.unit.domain(self.id).entities.contains_key(&entity)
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
