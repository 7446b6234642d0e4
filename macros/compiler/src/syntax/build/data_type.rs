use std::sync::Arc;

use super::Node;
use super::expression::expression;
use crate::syntax::Symbol;
use crate::syntax::ast::{Constructed, DataType, DataTypeKind, Underlying};
use crate::syntax::grammar::Rule;
use crate::tables::AggregateKind;

/// Takes what follows the `=` of a type declaration.
pub fn underlying(declaration: &mut Node<'_>) -> Underlying {
    let is_extensible = declaration.flag(Rule::extensible);
    let mut node = declaration.child();
    if !matches!(node.rule(), Rule::select | Rule::enumeration) {
        return Underlying::Alias(data_type(node));
    }
    Underlying::Constructed(Constructed {
        is_select: node.rule() == Rule::select,
        is_extensible,
        is_entity_only: node.flag(Rule::generic_entity),
        based_on: node.child_if(Rule::name).map(|base| base.name()),
        items: node.next().map(Node::names).unwrap_or_default(),
    })
}

pub fn data_type(mut node: Node<'_>) -> DataType {
    let kind = match node.rule() {
        Rule::name => DataTypeKind::Named(node.name()),
        Rule::aggregate_type | Rule::inverse_aggregate => DataTypeKind::Aggregate {
            kind: match node.symbol() {
                Symbol::SET => AggregateKind::Set,
                Symbol::LIST => AggregateKind::List,
                Symbol::BAG => AggregateKind::Bag,
                Symbol::ARRAY => AggregateKind::Array,
                _ => AggregateKind::Any,
            },
            bounds: node
                .child_if(Rule::bounds)
                .map(|mut bounds| [(); 2].map(|()| Arc::new(expression(bounds.child())))),
            is_sparse: node.flag(Rule::optional),
            is_unique: node.flag(Rule::unique),
            element: Box::new(data_type(node.child())),
        },
        _ => DataTypeKind::Simple {
            keyword: node.symbol(),
            size: node.child_if(Rule::expression).map(|size| Arc::new(expression(size))),
            is_fixed: node.flag(Rule::fixed),
        },
    };
    DataType { kind, span: node.span() }
}
