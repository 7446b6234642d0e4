//! Builds the typed tree from the grammar's matches. It cannot fail: the grammar has already
//! guaranteed which children each match has, and each function takes them in that order.

mod algorithm;
mod data_type;
mod entity;
mod expression;
mod literal;
mod node;
mod statement;

pub use expression::expression;
pub use node::Node;

use super::ast::{Body, Declaration, Import, Interface, Kind, Via};
use super::grammar::Rule;

pub fn interface(mut node: Node<'_>) -> Interface {
    let via = if node.rule() == Rule::use_clause { Via::Use } else { Via::Reference };
    let schema = node.child().name();
    let items = node.map(import).collect();
    Interface { via, schema, items }
}

fn import(mut node: Node<'_>) -> Import {
    let item = node.child().name();
    let alias = node.next().map_or(item, |alias| alias.name());
    Import { item, alias }
}

pub fn declaration(mut node: Node<'_>) -> Declaration {
    let kind = match node.rule() {
        Rule::entity_decl => Kind::Entity,
        Rule::type_decl => Kind::Type,
        Rule::constant_body => Kind::Constant,
        Rule::subtype_constraint_decl => Kind::SubtypeConstraint,
        Rule::function_decl => Kind::Function,
        Rule::procedure_decl => Kind::Procedure,
        _ => Kind::Rule,
    };
    let span = node.span();
    let name = node.child().name();

    let body = match kind {
        Kind::Entity => Body::Entity(entity::entity(node)),
        Kind::Type => {
            let underlying = data_type::underlying(node.child());
            let domain = node.map(entity::domain_rule).collect();
            Body::Type(underlying, domain)
        }
        Kind::Constant => {
            let ty = data_type::data_type(node.child());
            let value = expression(node.child());
            Body::Constant(ty, value.into())
        }
        Kind::SubtypeConstraint => Body::SubtypeConstraint(entity::subtype_constraint(node)),
        Kind::Function | Kind::Procedure | Kind::Rule => {
            Body::Algorithm(algorithm::algorithm(node))
        }
    };
    Declaration { kind, name, span, body }
}
