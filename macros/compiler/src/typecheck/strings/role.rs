//! The roles of `USEDIN` and `ROLESOF`: `'SCHEMA.ENTITY.ATTRIBUTE'`.

use super::type_name::{quoted, shown};
use crate::diagnostic::nearest;
use crate::source::Span;
use crate::tables::{AttributeId, AttributeKind, EntityId, Item, Type};
use crate::typecheck::body::{Checker, Known, Value};
use crate::typecheck::lint;

/// An attribute through which instances of `entity` may refer to a value.
pub struct Role {
    pub entity: EntityId,
    attribute: AttributeId,
}

impl Checker<'_, '_> {
    /// The role that `name` stands for, if it is a constant and a value of `target` can play it.
    pub(in crate::typecheck) fn check_role(&mut self, name: &Value, target: &Type) -> Option<Role> {
        let Known::Text(text) = &name.known else { return None };

        // To `USEDIN`, the empty string is any role.
        if text.is_empty() {
            return None;
        }
        let parts: Vec<&str> = text.split('.').collect();
        let &[schema, entity, attribute] = parts.as_slice() else {
            self.report_malformed(name.span, text, &parts);
            return None;
        };

        let entity = self.role_entity(name.span, schema, entity)?;
        let attribute = self.role_attribute(name.span, entity, attribute)?;

        // Whatever else the value is, only an instance is referred to.
        let target = if *target == Type::Generic { &Type::GenericEntity } else { target };
        let declared = &self.tables[attribute].ty;
        if !self.types().can_hold(declared, target) {
            let message = format!(
                "{} is `{}`, and cannot refer to any `{}`",
                self.resolved.quoted(attribute),
                self.types().spell(declared),
                self.types().spell(target)
            );
            self.report(lint(name.span, message));
        }
        Some(Role { entity, attribute })
    }

    /// `ROLESOF` names an attribute only under the entity that first declares it.
    pub(super) fn check_played_role(&mut self, name: &Value, subject: &Type) {
        let Some(Role { entity, attribute }) = self.check_role(name, subject) else { return };
        let first = self.tables.first_declaration(attribute);
        let owner = self.tables[first].owner;

        if owner != entity {
            let message = "`ROLESOF` names an attribute by the entity that first declares it";
            self.report(lint(name.span, message).suggest(Some(&self.spell_role(owner, first))));
        }
    }

    fn role_entity(&mut self, span: Span, schema: &str, name: &str) -> Option<EntityId> {
        // The schemas that are named to the macro share all their entities.
        let tables = self.tables;
        let is_named =
            tables.modules.iter().any(|it| tables[it.schema].eq_ignore_ascii_case(schema));
        let directory = &self.context.directory;
        let shared = directory.called(name).first().copied().filter(|_| is_named);

        let found = directory.find(schema, name).or(shared);
        match found.or_else(|| self.item_named(span, schema, name))? {
            Item::Entity(entity) => Some(entity),
            _ => {
                self.report(lint(
                    span,
                    format!("`{name}` is a type, and only an entity has roles"),
                ));
                None
            }
        }
    }

    fn role_attribute(&mut self, span: Span, entity: EntityId, name: &str) -> Option<AttributeId> {
        let tables = self.tables;
        let symbol = self.resolved.symbol(name);
        let found = symbol.and_then(|symbol| self.types().attribute(entity, symbol, None));

        let Some(attribute) = found else {
            if !self.resolved.is_partial[entity.index()] {
                let names = self.resolved.attributes_of(entity).map(|id| tables[id].name.as_str());
                let meant = nearest(name, names).map(str::to_ascii_uppercase);
                let message =
                    format!("`{}` has no attribute `{}`", tables[entity].name, shown(name));
                self.report(lint(span, message).suggest_in_string(name, meant.as_deref()));
            }
            return None;
        };

        let first = tables.first_declaration(attribute);
        if !matches!(tables[first].kind, AttributeKind::Explicit { .. }) {
            let attribute = self.resolved.quoted(attribute);
            self.report(lint(span, format!("{attribute} is not explicit, so it is no role")));
            return None;
        }
        Some(attribute)
    }

    fn report_malformed(&mut self, span: Span, text: &str, parts: &[&str]) {
        let message = format!("`'{}'` is not of the form `'SCHEMA.ENTITY.ATTRIBUTE'`", shown(text));
        let meant = self.meant_role(parts);
        self.report(lint(span, message).suggest(meant.as_deref()));
    }

    /// The role that is left of `parts` if it lacks its schema, or an entity's only attribute.
    fn meant_role(&self, parts: &[&str]) -> Option<String> {
        let [.., entity, last] = parts else { return None };

        if let Some(Item::Entity(entity)) = self.meant_without_schema(entity)
            && let Some(attribute) =
                self.types().attribute(entity, self.resolved.symbol(last)?, None)
        {
            return Some(self.spell_role(entity, attribute));
        }

        let &Item::Entity(entity) = self.context.directory.called(last).first()? else {
            return None;
        };
        let can_refer = |&id: &AttributeId| {
            matches!(self.tables[id].kind, AttributeKind::Explicit { .. })
                && self.types().can_hold(&self.tables[id].ty, &Type::GenericEntity)
        };
        let mut referring = self.resolved.attributes_of(entity).filter(can_refer);
        let only = referring.next().filter(|_| referring.next().is_none())?;
        Some(self.spell_role(entity, only))
    }

    fn spell_role(&self, entity: EntityId, attribute: AttributeId) -> String {
        let attribute = self.tables[attribute].name.to_ascii_uppercase();
        quoted(format!("{}.{attribute}", self.qualified(Item::Entity(entity))))
    }
}
