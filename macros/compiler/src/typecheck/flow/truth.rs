//! Says whether a condition holds under an assumption. `None` is that it may or may not.

use std::cmp::Ordering;

use super::Run;
use super::samples::{Assumption, Sample};
use super::subjects::Subject;
use crate::tables::code::{Builtin, Expression, Operator};
use crate::tables::{Item, Type};

impl<'r> Run<'r, '_> {
    pub(super) fn truth(self, condition: &'r Expression) -> Option<bool> {
        if let Some(Sample::Logical(truth)) = self.value(condition) {
            return truth;
        }

        match condition {
            Expression::Not(operand) => self.truth(operand).map(|truth| !truth),
            Expression::Interval(low, rest) => {
                let [(below, item), (above, high)] = rest.as_slice() else { return None };
                both(self.compare(low, *below, item), self.compare(item, *above, high))
            }
            Expression::Chain(first, rest) => match rest.as_slice() {
                [(Operator::And | Operator::Or | Operator::Xor, _), ..] => {
                    let join =
                        |left, (operator, right): &'r _| join(left, *operator, self.truth(right));
                    rest.iter().fold(self.truth(first), join)
                }
                [(Operator::In, Expression::Builtin(Builtin::TypeOf, arguments))] => {
                    self.has_type(arguments.first()?, first)
                }
                [(Operator::In, Expression::Aggregate(elements))] => {
                    self.is_among(first, elements.iter().map(|(element, _)| element))
                }
                [(operator, second)] => self.compare(first, *operator, second),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn is_among(
        self,
        value: &'r Expression,
        labels: impl Iterator<Item = &'r Expression>,
    ) -> Option<bool> {
        labels.map(|label| self.compare(value, Operator::Equal, label)).fold(Some(false), either)
    }

    /// A literal, or what is assumed of `expression`.
    fn value(self, expression: &Expression) -> Option<Sample<'r>> {
        match self.assumption {
            Some(Assumption { subject: Subject::Value(own) | Subject::Truth(own), sample })
                if own == expression =>
            {
                Some(sample)
            }
            _ => self.literal(expression),
        }
    }

    fn compare(
        self,
        left: &'r Expression,
        operator: Operator,
        right: &'r Expression,
    ) -> Option<bool> {
        if let Some(Assumption {
            subject: Subject::Order(one, other),
            sample: Sample::Order(order),
        }) = self.assumption
        {
            if (one, other) == (left, right) {
                return holds(operator, order);
            }
            if (one, other) == (right, left) {
                return holds(operator, order.reverse());
            }
        }

        let side =
            |side| self.value(side).or_else(|| Some(Sample::Logical(Some(self.truth(side)?))));
        let are_equal = match (side(left)?, side(right)?) {
            (Sample::Number(left), Sample::Number(right)) => {
                return holds(operator, left.partial_cmp(&right)?);
            }
            (Sample::Logical(left), Sample::Logical(right)) => left == right,
            (Sample::Text(left), Sample::Text(right)) => left == right,
            (Sample::Item(left), Sample::Item(right)) => left.eq_ignore_ascii_case(right),
            (Sample::Any, _) | (_, Sample::Any) => return None,
            _ => false,
        };

        match operator {
            Operator::Equal | Operator::Same => Some(are_equal),
            Operator::NotEqual | Operator::NotSame => Some(!are_equal),
            _ => None,
        }
    }

    /// `name IN TYPEOF(instance)`.
    fn has_type(self, instance: &Expression, name: &Expression) -> Option<bool> {
        let Assumption { subject, sample: Sample::Entity(own) } = self.assumption? else {
            return None;
        };
        let Sample::Text(name) = self.literal(name)? else { return None };
        if subject != Subject::Entity(instance) {
            return None;
        }

        let (schema, name) = name.split_once('.')?;
        let types = &self.context.types;
        let is_of = |entity| types.resolved.lineages[own.index()].contains(&entity);
        match self.context.directory.find(schema, name)? {
            Item::Entity(entity) if is_of(entity) => Some(true),
            Item::Entity(entity) if !types.can_be_both(own, entity) => Some(false),
            Item::Type(select) => {
                let mut leaves = types.tables.leaves(select);
                leaves.any(|leaf| matches!(*leaf, Type::Entity(it) if is_of(it))).then_some(true)
            }
            _ => None,
        }
    }
}

fn holds(operator: Operator, order: Ordering) -> Option<bool> {
    Some(match operator {
        Operator::Equal | Operator::Same => order.is_eq(),
        Operator::NotEqual | Operator::NotSame => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
        _ => return None,
    })
}

fn join(left: Option<bool>, operator: Operator, right: Option<bool>) -> Option<bool> {
    match operator {
        Operator::And => both(left, right),
        Operator::Or => either(left, right),
        Operator::Xor => Some(left? != right?),
        _ => None,
    }
}

fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(false) || other == Some(false) { Some(false) } else { one.and(other) }
}

fn either(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(true) || other == Some(true) { Some(true) } else { one.and(other) }
}
