//! Builds entities and subtype constraints.

use std::sync::Arc;

use super::data_type::data_type;
use super::{Node, expression};
use crate::source::Span;
use crate::syntax::ast::{
    Attribute, AttributeKind, AttributeRef, Combination, DomainRule, Entity, Name,
    SubtypeConstraint, Subtypes, UniqueRule,
};
use crate::syntax::grammar::Rule;

/// Takes what follows the entity's name.
pub fn entity(node: Node<'_>) -> Entity {
    let mut entity = Entity::default();
    for child in node {
        match child.rule() {
            Rule::is_abstract => entity.is_abstract = true,
            Rule::supertype_expression => {
                let span = child.span();
                entity.subtypes = Some(Subtypes { combination: combination(child), span });
            }
            Rule::subtype_declaration => entity.supertypes = child.names(),
            Rule::unique_rule => entity.unique.push(unique_rule(child)),
            Rule::domain_rule => entity.domain.push(domain_rule(child)),
            _ => add_attributes(child, &mut entity.attributes),
        }
    }
    entity
}

/// Takes what follows the constraint's name.
pub fn subtype_constraint(mut node: Node<'_>) -> SubtypeConstraint {
    let entity = node.child().name();
    let is_abstract = node.flag(Rule::is_abstract);
    let total_over = node.child_if(Rule::total_over).map(Node::names).unwrap_or_default();
    let subtypes = node.next().map(combination);
    SubtypeConstraint { entity, is_abstract, total_over, subtypes }
}

pub fn domain_rule(mut node: Node<'_>) -> DomainRule {
    let label = label(&mut node);
    let condition = Arc::new(expression(node.child()));
    DomainRule { label, condition }
}

fn unique_rule(mut node: Node<'_>) -> UniqueRule {
    let label = label(&mut node);

    // The rule's text is quoted without its label.
    let first = node.clone().child();
    let span = Span { start: first.span().start, ..node.span() };

    let attributes = node.map(|mut attribute| attribute_ref(&mut attribute)).collect();
    UniqueRule { label, attributes, span }
}

fn label(node: &mut Node<'_>) -> Option<Name> {
    node.child_if(Rule::rule_label).map(|label| label.name())
}

/// Adds the attributes of one line. Only an explicit one can declare several.
fn add_attributes(mut node: Node<'_>, attributes: &mut Vec<Attribute>) {
    let mut declared = Vec::new();
    while let Some(name) = node.child_if(Rule::attribute_decl) {
        declared.push(name);
    }

    let is_optional = node.flag(Rule::is_optional);
    let ty = Arc::new(data_type(node.child()));

    for mut name in declared {
        let kind = match node.rule() {
            Rule::explicit_attr => AttributeKind::Explicit { is_optional },
            Rule::derived_attr => AttributeKind::Derived(Arc::new(expression(node.child()))),
            _ => AttributeKind::Inverse(inverted_attribute(&mut node)),
        };
        let target = attribute_ref(&mut name);
        let renamed = name.next().map(|renamed| renamed.name());
        attributes.push(Attribute { target, renamed, ty: ty.clone(), kind, span: node.span() });
    }
}

/// Takes `name` or `SELF\entity.name`.
fn attribute_ref(node: &mut Node<'_>) -> AttributeRef {
    let Some(group) = node.child_if(Rule::group_qualifier) else {
        return AttributeRef { entity: None, name: node.child().name() };
    };

    AttributeRef { entity: Some(group.qualifier_name()), name: node.child().qualifier_name() }
}

/// Takes the `name` or `entity.name` after `FOR`.
fn inverted_attribute(node: &mut Node<'_>) -> AttributeRef {
    let first = node.child().name();
    match node.next() {
        Some(second) => AttributeRef { entity: Some(first), name: second.name() },
        None => AttributeRef { entity: None, name: first },
    }
}

fn combination(node: Node<'_>) -> Combination {
    let rule = node.rule();
    if rule == Rule::simple_id {
        return Combination::Entity(node.name());
    }

    let mut parts: Vec<Combination> = node.map(combination).collect();
    match rule {
        Rule::one_of => Combination::OneOf(parts),
        // The grammar goes through both levels of precedence even where there is no operator.
        _ if parts.len() == 1 => parts.remove(0),
        Rule::supertype_factor => Combination::And(parts),
        _ => Combination::AndOr(parts),
    }
}
