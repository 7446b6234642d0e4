//! Builds the typed tree from the grammar's matches. It cannot fail: the grammar has already
//! guaranteed the shape of each match.

mod algorithm;
mod data_type;
mod entity;
mod expression;
mod node;

pub use node::Node;

use super::Symbol;
use super::ast::{Body, Declaration, Interface, Kind};
use super::grammar::Rule;

pub fn interface(mut node: Node<'_>) -> Interface {
    let schema = node.child().name();
    let import = |mut import: Node<'_>| {
        let item = import.child().name();
        (item, import.next().map_or(item, |alias| alias.name()))
    };
    Interface { is_use: node.symbol() == Symbol::USE, schema, items: node.map(import).collect() }
}

pub fn declaration(mut node: Node<'_>) -> Declaration {
    let (name, span) = (node.child().name(), node.span());
    let (kind, body) = match node.rule() {
        Rule::entity => (Kind::Entity, Body::Entity(entity::entity(node))),
        Rule::defined_type => {
            let underlying = data_type::underlying(&mut node);
            (Kind::Type, Body::Type(underlying, node.map(entity::domain_rule).collect()))
        }
        Rule::constant => {
            let ty = data_type::data_type(node.child());
            (Kind::Constant, Body::Constant(ty, expression::expression(node.child())))
        }
        Rule::subtype_constraint => {
            (Kind::SubtypeConstraint, Body::SubtypeConstraint(entity::subtype_constraint(node)))
        }
        Rule::function => (Kind::Function, Body::Algorithm(algorithm::algorithm(node))),
        Rule::procedure => (Kind::Procedure, Body::Algorithm(algorithm::algorithm(node))),
        _ => (Kind::Rule, Body::Algorithm(algorithm::algorithm(node))),
    };
    Declaration { kind, name, span, body }
}
