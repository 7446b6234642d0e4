//! Finds declarations of types and entities that are well defined, but that EXPRESS does not allow.

use std::collections::BTreeMap;

use super::lint_in;
use crate::diagnostic::Diagnostic;
use crate::resolve::{Resolved, WrittenRow};
use crate::syntax::ast::{Body, Name, Underlying};
use crate::tables::{Type, TypeId, TypeKind};

pub fn check(resolved: &Resolved) -> Vec<Diagnostic> {
    let mut lints = Vec::new();
    for (id, written) in (0..).map(TypeId).zip(&resolved.written.types) {
        lints.extend(renamed_entity(resolved, id, written));
        lints.extend(select_in_itself(resolved, id, written));
    }
    for written in &resolved.written.entities {
        lints.extend(repeated_labels(resolved, written));
    }
    lints
}

fn renamed_entity(resolved: &Resolved, id: TypeId, written: &WrittenRow) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let TypeKind::Alias(Type::Entity(entity)) = tables[id].kind else { return None };
    let Body::Type(Underlying::Alias(underlying), _) = &written.tree.body else { return None };

    let entity = &tables[entity].name;
    let message = format!("the type `{}` renames the entity `{entity}`", tables[id].name);
    let help = format!("use the entity itself, or `SELECT ({entity})`");
    Some(lint_in(resolved, &written.site, underlying.span, message).help(help))
}

/// A select may hold an aggregate of itself. Holding itself adds no value to it.
fn select_in_itself(resolved: &Resolved, id: TypeId, written: &WrittenRow) -> Option<Diagnostic> {
    let tables = &resolved.tables;
    let Body::Type(Underlying::Constructed(select), _) = &written.tree.body else { return None };
    if !select.is_select {
        return None;
    }
    let own = &tables[id].name;

    // The tables have left out an item that is the select itself.
    if let Some(item) = select.items.iter().find(|item| item.symbol == written.site.name.symbol) {
        let message = format!("the select `{own}` holds itself");
        return Some(lint_in(resolved, &written.site, item.span, message));
    }

    let way_back = tables.members(id).find(|member| tables.as_select(member.ty) == Some(id))?;
    let Type::Defined(next) = tables.items_of(id)[way_back.item as usize] else { return None };

    // An item that comes from a base or an extension is reported where it is listed.
    let next_name = resolved.written.types[next.index()].site.name;
    let item = select.items.iter().find(|item| item.symbol == next_name.symbol)?;
    let message = format!("the select `{own}` holds itself, through `{}`", tables[next].name);
    Some(lint_in(resolved, &written.site, item.span, message))
}

/// Two `WHERE` rules of one label are a warning of the resolver's.
fn repeated_labels(resolved: &Resolved, written: &WrittenRow) -> Vec<Diagnostic> {
    let Body::Entity(entity) = &written.tree.body else { return Vec::new() };
    if entity.unique.is_empty() {
        return Vec::new();
    }

    let repeat = |label: Name, first: Name| {
        let message = format!("the label `{}` appears twice", resolved.sources().text(label.span));
        lint_in(resolved, &written.site, label.span, message).related("the first is at", first.span)
    };

    let mut lints = Vec::new();
    let mut unique = BTreeMap::new();
    for label in entity.unique.iter().filter_map(|rule| rule.label) {
        let first = *unique.entry(label.symbol).or_insert(label);
        if first.span != label.span {
            lints.push(repeat(label, first));
        }
    }
    for label in entity.domain.iter().filter_map(|rule| rule.label) {
        lints.extend(unique.remove(&label.symbol).map(|first| repeat(label, first)));
    }
    lints
}
