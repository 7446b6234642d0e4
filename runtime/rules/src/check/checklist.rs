//! What there is to check for every instance of one shape.

use express_schema_storage::schema::{Shape, Ty};
use express_schema_tables::code::DomainRule;
use express_schema_tables::{AggregateKind, AttributeId, AttributeKind, Bound, EntityId, Type};

use super::constraint::Limits;
use super::subtypes::{self, Conflict};
use super::type_rules::is_constrained;
use crate::selection::Selection;

pub struct Checklist {
    /// The constraints that the combination of entities itself violates.
    pub conflicts: Vec<Conflict>,
    pub values: Vec<ValueCheck>,
    pub inverses: Vec<InverseCheck>,
    pub rules: Vec<RuleCheck>,
}

/// A value whose type constrains it.
pub struct ValueCheck {
    pub position: usize,
    /// Those of its attribute that do.
    pub declarations: Vec<AttributeId>,
    pub plain: Option<PlainAggregate>,
}

/// An aggregate whose elements need no check of their own, so that its cells show whether it holds.
#[derive(Clone, Copy)]
pub struct PlainAggregate {
    pub length: Limits,
    pub is_distinct: bool,
}

/// An inverse attribute that does not allow every number of users.
pub struct InverseCheck {
    pub declaration: AttributeId,
    pub entity: EntityId,
    pub attribute: AttributeId,
    pub lower: Bound,
    pub upper: Bound,
    pub is_bag: bool,
}

pub struct RuleCheck {
    pub entity: &'static str,
    pub rule: &'static DomainRule,
}

impl Checklist {
    pub fn new(shape: &Shape, selection: &Selection) -> Self {
        Self {
            conflicts: subtypes::conflicts(shape),
            values: value_checks(shape),
            inverses: shape.attributes().filter_map(|id| inverse_check(shape, id)).collect(),
            rules: rule_checks(shape, selection),
        }
    }
}

fn value_checks(shape: &Shape) -> Vec<ValueCheck> {
    let mut checks = Vec::new();
    for (position, field) in shape.fields() {
        let mut declarations = vec![field.attribute];
        declarations.extend(&field.narrowed_by);
        declarations.retain(|&id| is_constrained(shape.type_of(id)));

        let plain = match declarations[..] {
            [] => continue,
            [only] => plain_aggregate(shape.type_of(only)),
            _ => None,
        };
        checks.push(ValueCheck { position, declarations, plain });
    }
    checks
}

fn plain_aggregate(ty: Ty) -> Option<PlainAggregate> {
    let Type::Aggregate(declared) = ty.ty else { return None };
    if declared.kind == AggregateKind::Array || is_constrained(Ty::new(ty.unit, &declared.element))
    {
        return None;
    }

    let Bound::Literal(lower) = declared.lower else { return None };
    let upper = match declared.upper {
        Bound::Literal(upper) => Some(upper),
        Bound::Unbounded => None,
        Bound::Computed(_) => return None,
    };

    let is_distinct = declared.is_unique || declared.kind == AggregateKind::Set;
    Some(PlainAggregate { length: Limits { lower: Some(lower), upper }, is_distinct })
}

fn inverse_check(shape: &Shape, declaration: AttributeId) -> Option<InverseCheck> {
    let declared = &shape.unit.tables()[declaration];
    let AttributeKind::Inverse { entity, attribute } = declared.kind else { return None };

    let one = Bound::Literal(1);
    let mut check =
        InverseCheck { declaration, entity, attribute, lower: one, upper: one, is_bag: false };
    if let Type::Aggregate(aggregate) = &declared.ty {
        check.lower = aggregate.lower;
        check.upper = aggregate.upper;
        check.is_bag = aggregate.kind == AggregateKind::Bag;
    }

    let allows_any = check.lower == Bound::Literal(0) && check.upper == Bound::Unbounded;
    (!allows_any).then_some(check)
}

fn rule_checks(shape: &Shape, selection: &Selection) -> Vec<RuleCheck> {
    let mut checks = Vec::new();
    for &id in &shape.lineage {
        let entity = shape.unit.tables()[id].name.as_str();
        let Some(rules) = shape.unit.entity(id.0).rules() else { continue };

        let selected = rules.domain.iter().filter(|rule| selection.has_rule(entity, &rule.label));
        checks.extend(selected.map(|rule| RuleCheck { entity, rule }));
    }
    checks
}
