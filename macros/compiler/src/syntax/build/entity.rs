use std::sync::Arc;

use super::Node;
use super::data_type::data_type;
use super::expression::expression;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::grammar::Rule;

pub fn entity(node: Node<'_>) -> Entity {
    let mut entity = Entity::default();
    for mut child in node {
        match child.rule() {
            Rule::is_abstract => entity.is_abstract = true,
            Rule::any_of => entity.subtypes = Some((combination(child.clone()), child.span())),
            Rule::names => entity.supertypes = child.names(),
            Rule::domain_rule => entity.domain.push(domain_rule(child)),
            Rule::unique_rule => {
                let label = label(&mut child);
                let targets = child.clone().map(|target| target.span());
                let span = targets.reduce(Span::to).unwrap_or(child.span());
                let attributes = child.map(|mut target| attribute_ref(&mut target)).collect();
                entity.unique.push(UniqueRule { label, attributes, span });
            }
            _ => attributes(child, &mut entity.attributes),
        }
    }
    entity
}

pub fn subtype_constraint(mut node: Node<'_>) -> SubtypeConstraint {
    SubtypeConstraint {
        entity: node.child().name(),
        is_abstract: node.flag(Rule::is_abstract),
        total_over: node.child_if(Rule::names).map(Node::names).unwrap_or_default(),
        subtypes: node.next().map(combination),
    }
}

pub fn domain_rule(mut node: Node<'_>) -> DomainRule {
    DomainRule { label: label(&mut node), condition: Arc::new(expression(node.child())) }
}

fn label(node: &mut Node<'_>) -> Option<Name> {
    node.child_if(Rule::label).map(|label| label.name())
}

fn attributes(mut node: Node<'_>, out: &mut Vec<Attribute>) {
    let names: Vec<Node<'_>> = std::iter::from_fn(|| node.child_if(Rule::attribute_name)).collect();
    let is_optional = node.flag(Rule::optional);
    let ty = Arc::new(data_type(node.child()));
    for mut name in names {
        let kind = match node.rule() {
            Rule::explicit_attribute => AttributeKind::Explicit { is_optional },
            Rule::derived_attribute => AttributeKind::Derived(Arc::new(expression(node.child()))),
            _ => AttributeKind::Inverse(attribute_ref(&mut node)),
        };
        let target = attribute_ref(&mut name);
        let renamed = name.next().map(|renamed| renamed.name());
        out.push(Attribute { target, renamed, ty: ty.clone(), kind, span: node.span() });
    }
}

fn attribute_ref(node: &mut Node<'_>) -> AttributeRef {
    let first = node.child().name();
    match node.next() {
        Some(name) => AttributeRef { entity: Some(first), name: name.name() },
        None => AttributeRef { entity: None, name: first },
    }
}

fn combination(node: Node<'_>) -> Combination {
    let join = match node.rule() {
        Rule::name => return Combination::Entity(node.name()),
        Rule::one_of => return Combination::OneOf(node.map(combination).collect()),
        Rule::all_of => Combination::And,
        _ => Combination::AndOr,
    };
    let mut parts: Vec<Combination> = node.map(combination).collect();
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}
