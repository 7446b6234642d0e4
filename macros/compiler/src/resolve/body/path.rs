//! Resolves qualifiers: attributes, groups, indexes and enumeration items.

use std::collections::{BTreeMap, BTreeSet};

use super::Typed;
use super::operands::Class;
use crate::Severity;
use crate::diagnostic::{Diagnostic, nearest};
use crate::resolve::Resolver;
use crate::resolve::rows::Row;
use crate::resolve::scope::Key;
use crate::source::Span;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, ExpressionKind, Kind, Name, Qualifier};
use crate::tables::code::{Expression, Member, MemberId, Step};
use crate::tables::{EntityId, Type, TypeId, TypeKind};

/// An attribute name that is not one of its operand's declared type.
pub struct MemberUse {
    within: Key,
    name: Name,
    entity: Option<EntityId>,
    member: MemberId,
}

impl Resolver {
    pub(super) fn path(&mut self, root: &ast::Expression, qualifiers: &[Qualifier]) -> Typed {
        if let (&ExpressionKind::Name(ty), &[Qualifier::Attribute(item)]) = (&root.kind, qualifiers)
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

    fn step(&mut self, ty: &Type, qualifier: &Qualifier) -> Result<(Step, Type), Diagnostic> {
        let class = self.class(ty);
        match (qualifier, class) {
            (Qualifier::Attribute(name) | Qualifier::Group(name), Some(class))
                if class != Class::Entity =>
            {
                let message = format!(
                    "{} has no attributes, so it has no `{}`",
                    class.noun(),
                    self.text(*name)
                );
                Err(Diagnostic::new(name.span, message))
            }
            (&Qualifier::Attribute(name), _) => {
                let &Type::Entity(entity) = self.tables.underlying(ty) else {
                    return Ok((
                        Step::Member(self.member(name, None, self.tables.as_select(ty))),
                        Type::Generic,
                    ));
                };
                Ok(match self.attribute(entity, name)? {
                    Some(id) => (
                        Step::Attribute(self.tables.first_declaration(id)),
                        self.tables[id].ty.clone(),
                    ),
                    None => (Step::Member(self.member(name, Some(entity), None)), Type::Generic),
                })
            }
            (&Qualifier::Group(name), _) => {
                let entity = self.require_entity(name)?;
                self.settle();
                Ok((Step::Group(entity), Type::Entity(entity)))
            }
            (
                Qualifier::Index { first: index, .. },
                Some(class @ (Class::Number | Class::Logical | Class::Entity | Class::Enumeration)),
            ) => Err(Diagnostic::new(index.span, format!("{} cannot be indexed", class.noun()))),
            (Qualifier::Index { first, last }, _) => {
                let first = self.expression_of(first, Class::Number);
                let step = match last {
                    Some(last) => Step::Range(first, self.expression_of(last, Class::Number)),
                    None => Step::Index(first),
                };
                Ok((step, self.element_type(ty)))
            }
        }
    }

    fn enumeration_item(&mut self, key: Key, ty: Name, item: Name) -> Result<Typed, Diagnostic> {
        let Row::Type(named) = self.require_shape(key) else {
            unreachable!("the key is of a type")
        };
        let declared = Type::Defined(named);
        let (written, schema) =
            (self.text(item).to_ascii_uppercase(), self.scopes[self.current].schema);
        let is_anywhere = self.scopes.is_enumeration_item(schema, item.symbol);
        let id = match *self.tables.underlying(&declared) {
            Type::Defined(id) if self.class(&declared) == Some(Class::Enumeration) => id,
            Type::Generic => {
                return Ok((Expression::Fault("the type has an error".to_owned()), Type::Generic));
            }
            _ => {
                return Err(Diagnostic::new(
                    ty.span,
                    format!("`{}` is not an enumeration", self.text(ty)),
                ));
            }
        };
        let mut is_open = false;
        let mut items: Vec<&str> = Vec::new();
        for member in std::iter::once(id).chain(self.tables.bases(id)) {
            if let TypeKind::Enumeration { items: own, is_extensible, .. } =
                &self.tables[member].kind
            {
                items.extend(own.iter().map(String::as_str));
                is_open |= *is_extensible && member == id;
            }
        }
        if !(is_open && is_anywhere
            || items.iter().any(|known| known.eq_ignore_ascii_case(&written)))
        {
            let message =
                format!("the enumeration `{}` has no item `{}`", self.text(ty), self.text(item));
            return Err(
                Diagnostic::new(item.span, message).suggest(nearest(&written, items.into_iter()))
            );
        }
        Ok((Expression::Item(self.string(&written), Some(named)), declared))
    }

    fn member(&mut self, name: Name, entity: Option<EntityId>, select: Option<TypeId>) -> MemberId {
        let member =
            *self.bodies.members.entry((name.symbol, entity, select)).or_insert_with(|| {
                let name = self.scopes.interner.text(name.symbol).to_owned();
                self.program.members.push(Member { name, select, fault: None });
                MemberId(self.program.members.len() as u32 - 1)
            });
        self.bodies.member_uses.push(MemberUse { within: self.current, name, entity, member });
        member
    }

    /// Reports each attribute name that no instance could have where it is used.
    pub(in crate::resolve) fn check_members(&mut self) {
        let mut owners: BTreeMap<Symbol, Vec<EntityId>> = BTreeMap::new();
        for (row, attribute) in self.attributes.iter().zip(&self.tables.attributes) {
            owners.entry(row.name.symbol).or_default().push(attribute.owner);
        }
        // An entity that is not interfaced is not parsed, but rules may well mention its attributes.
        let whole = self.entities.iter().filter(|row| !row.is_partial);
        let whole: BTreeSet<Span> = whole.map(|row| self.scopes[row.key].name.span).collect();
        let elsewhere = self.scopes.possible_attributes_outside(&whole);

        for MemberUse { within, name, entity, member } in
            std::mem::take(&mut self.bodies.member_uses)
        {
            let owners = owners.get(&name.symbol).map_or(&[][..], Vec::as_slice);
            let is_possible = elsewhere.contains(&name.symbol)
                || owners
                    .iter()
                    .any(|&owner| entity.is_none_or(|entity| self.can_combine(entity, owner)));
            if is_possible || entity.is_some_and(|entity| self.entities[entity.index()].is_partial)
            {
                continue;
            }
            let fault = match entity {
                Some(entity) => self.no_such_attribute(entity, name),
                None => {
                    let names =
                        self.tables.attributes.iter().map(|attribute| attribute.name.as_str());
                    Diagnostic::new(
                        name.span,
                        format!("no entity has an attribute `{}`", self.text(name)),
                    )
                    .suggest(nearest(self.text(name), names))
                }
            };
            self.program.members[member.index()].fault = Some(fault.message.clone());
            self.within(within, Severity::Warning, |this| this.report(fault));
        }
    }

    /// Whether some subtype of `entity` inherits from `owner` too, or is it.
    fn can_combine(&self, entity: EntityId, owner: EntityId) -> bool {
        self.is_a(owner, entity)
            || self
                .entities
                .iter()
                .any(|row| row.lineage.contains(&entity) && row.lineage.contains(&owner))
    }
}
