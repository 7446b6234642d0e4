//! Builds data types, and the selects and enumerations of type declarations.

use std::sync::Arc;

use super::{Node, expression};
use crate::syntax::Symbol;
use crate::syntax::ast::{Constructed, DataType, DataTypeKind, Expression, Underlying};
use crate::syntax::grammar::Rule;
use crate::tables::AggregateKind;

/// What follows the `=` of a type declaration.
pub fn underlying(node: Node<'_>) -> Underlying {
    match node.rule() {
        Rule::select_type | Rule::enumeration_type => Underlying::Constructed(constructed(node)),
        _ => Underlying::Alias(data_type(node)),
    }
}

fn constructed(mut node: Node<'_>) -> Constructed {
    let is_select = node.rule() == Rule::select_type;
    let is_extensible = node.flag(Rule::is_extensible);
    let is_entity_only = node.flag(Rule::generic_entity_type);
    let based_on = node.child_if(Rule::simple_id).map(|base| base.name());
    let items = node.next().map(Node::names).unwrap_or_default();
    Constructed { is_select, is_extensible, is_entity_only, based_on, items }
}

pub fn data_type(mut node: Node<'_>) -> DataType {
    let span = node.span();
    let label = node.child_if(Rule::type_label).map(|label| label.name());
    let kind = match node.rule() {
        Rule::named_types | Rule::simple_id => DataTypeKind::Named(node.name()),
        Rule::aggregation_types | Rule::aggregate_type | Rule::inverse_aggregate => aggregate(node),
        _ => simple(node),
    };
    DataType { kind, label, span }
}

fn aggregate(mut node: Node<'_>) -> DataTypeKind {
    let kind = match node.symbol() {
        Symbol::SET => AggregateKind::Set,
        Symbol::LIST => AggregateKind::List,
        Symbol::BAG => AggregateKind::Bag,
        Symbol::ARRAY => AggregateKind::Array,
        _ => AggregateKind::Any,
    };

    let bounds = node.child_if(Rule::bound_spec).map(bounds);
    let is_sparse = node.flag(Rule::is_optional);
    let is_unique = node.flag(Rule::is_unique);
    let element = Box::new(data_type(node.child()));
    DataTypeKind::Aggregate { kind, bounds, is_sparse, is_unique, element }
}

fn bounds(mut node: Node<'_>) -> [Arc<Expression>; 2] {
    let lower = expression(node.child());
    let upper = expression(node.child());
    [Arc::new(lower), Arc::new(upper)]
}

/// A simple or generic type.
fn simple(mut node: Node<'_>) -> DataTypeKind {
    let keyword = node.symbol();
    let size = node.child_if(Rule::expression).map(expression).map(Arc::new);
    let is_fixed = node.flag(Rule::is_fixed);
    DataTypeKind::Simple { keyword, size, is_fixed }
}
