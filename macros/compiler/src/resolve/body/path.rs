//! Resolves qualifiers: attributes, groups, indexes and enumeration items.

use super::Typed;
use crate::diagnostic::{Diagnostic, nearest};
use crate::resolve::Resolver;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::syntax::ast::{self, ExpressionKind, Kind, Name, Qualifier};
use crate::tables::code::{Expression, Step};
use crate::tables::{Type, TypeKind};

impl Resolver {
    pub(super) fn path(&mut self, root: &ast::Expression, qualifiers: &[Qualifier]) -> Typed {
        // `colour.red` is written like an attribute.
        if let ExpressionKind::Name(ty) = root.kind
            && let &[Qualifier::Attribute(item)] = qualifiers
            && self.local_name(ty).is_none()
            && let Ok(Some(key)) = self.scopes.lookup(self.current, ty)
            && self.scopes[key].kind == Kind::Type
        {
            return self.enumeration_item(key, ty, item).unwrap_or_else(|fault| self.fault(fault));
        }

        let (root, mut ty) = self.expression(root);
        let (root, mut steps) = match root {
            fault @ Expression::Fault(_) => return (fault, ty),
            Expression::Path(root, steps) => (root, steps),
            other => (Box::new(other), Vec::new()),
        };

        for qualifier in qualifiers {
            match self.step(&ty, qualifier) {
                Ok((step, next)) => {
                    steps.push(step);
                    ty = next;
                }
                Err(fault) => return self.fault(fault),
            }
        }
        (Expression::Path(root, steps), ty)
    }

    /// Applies `qualifier` to a value of the type `ty`, and gives the type that it leads to.
    fn step(&mut self, ty: &Type, qualifier: &Qualifier) -> Result<(Step, Type), Diagnostic> {
        match qualifier {
            &Qualifier::Attribute(name) => self.attribute_step(ty, name),
            &Qualifier::Group(name) => {
                let entity = self.require_entity(name)?;
                self.settle();
                Ok((Step::Group(entity), Type::Entity(entity)))
            }
            Qualifier::Index { first, last } => {
                let first = self.value(first);
                let step = match last {
                    Some(last) => Step::Range(first, self.value(last)),
                    None => Step::Index(first),
                };
                Ok((step, self.element_type(ty)))
            }
        }
    }

    /// An attribute that `ty` does not have may be a subtype's, so it is sought by name at run time.
    fn attribute_step(&mut self, ty: &Type, name: Name) -> Result<(Step, Type), Diagnostic> {
        let &Type::Entity(entity) = self.tables.underlying(ty) else {
            let member = self.member(name, None, self.tables.as_select(ty));
            return Ok((Step::Member(member), Type::Generic));
        };
        let Some(attribute) = self.attribute(entity, name)? else {
            let member = self.member(name, Some(entity), None);
            return Ok((Step::Member(member), Type::Generic));
        };

        let step = Step::Attribute(self.tables.first_declaration(attribute));
        Ok((step, self.tables[attribute].ty.clone()))
    }

    fn enumeration_item(&mut self, key: Key, ty: Name, item: Name) -> Result<Typed, Diagnostic> {
        let Row::Type(named) = self.require_structure(key) else {
            unreachable!("the key is of a type")
        };
        let schema = self.scopes[self.current].schema;
        let is_of_any_enumeration = self.scopes.is_enumeration_item(schema, item.symbol);

        let declared = Type::Defined(named);
        let id = match *self.tables.underlying(&declared) {
            Type::Defined(id) if self.tables.as_select(&declared).is_none() => id,
            Type::Generic => {
                return Ok((Expression::Fault("the type has an error".to_owned()), Type::Generic));
            }
            _ => {
                let message = format!("`{}` is not an enumeration", self.text(ty));
                return Err(Diagnostic::new(ty.span, message));
            }
        };

        #[cfg(feature = "editor")]
        self.observe_item(item, Some(id));

        let mut items: Vec<&str> = Vec::new();
        for enumeration in std::iter::once(id).chain(self.tables.bases(id)) {
            if let TypeKind::Enumeration { items: own, .. } = &self.tables[enumeration].kind {
                items.extend(own.iter().map(String::as_str));
            }
        }

        // Its extensions are not all known yet, so an open one may have the item of any other.
        let is_open =
            matches!(self.tables[id].kind, TypeKind::Enumeration { is_extensible: true, .. });
        let may_be_added = is_open && is_of_any_enumeration;
        let written = self.text(item).to_ascii_uppercase();
        let is_listed = items.iter().any(|known| known.eq_ignore_ascii_case(&written));
        if !is_listed && !may_be_added {
            let message =
                format!("the enumeration `{}` has no item `{}`", self.text(ty), self.text(item));
            let suggestion = nearest(&written, items.into_iter());
            return Err(Diagnostic::new(item.span, message).suggest(suggestion));
        }

        Ok((Expression::Item(self.string(&written), Some(named)), declared))
    }
}
