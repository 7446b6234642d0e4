//! Union, difference and intersection.

use std::rc::Rc;

use express_schema_tables::AggregateKind;
use express_schema_tables::code::Operator;

use super::arithmetic::mismatch;
use super::{Evaluator, Outcome};
use crate::rules::value::{Aggregate, Data, Datum, Elements};

/// Whether `inner` is to be one element of `outer`, and not to be merged with it.
fn is_element(inner: &Aggregate<'_>, outer: &Aggregate<'_>) -> bool {
    /// How deep its elements are; `None` if it is empty and has no type to say.
    fn rank(aggregate: &Aggregate<'_>) -> Option<usize> {
        match (aggregate.elements, aggregate.first()) {
            (Elements::Nested(depth @ 1..), _) | (Elements::Nested(depth), None) => {
                Some(depth.into())
            }
            (_, first) => Some(first?.aggregate().map_or(0, |first| rank(first).unwrap_or(0) + 1)),
        }
    }
    rank(inner).zip(rank(outer)).is_some_and(|(inner, outer)| inner < outer)
}

impl<'m> Evaluator<'m> {
    /// At least one operand is an aggregate, and neither is `?`.
    pub(super) fn aggregate_arithmetic(
        &mut self,
        left: Datum<'m>,
        operator: Operator,
        right: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let is_row = left.aggregate().zip(right.aggregate()).is_some_and(|(a, b)| is_element(a, b));
        let result = match (left.data, operator) {
            (Data::Aggregate(left), Operator::Add) if !is_row => {
                Data::Aggregate(self.union(left, right)?)
            }
            (Data::Aggregate(left), Operator::Subtract) => return self.difference(&left, right),
            (data, _) => match (&data, operator, right.aggregate()) {
                (Data::Aggregate(left), Operator::Multiply, Some(right)) => {
                    return self.intersection(left, right);
                }
                (_, Operator::Add, Some(list)) if list.is_ordered() => {
                    let mut list = self.unshared(list.clone())?;
                    Rc::make_mut(&mut list).insert(0, Datum { data, ..left });
                    Data::Aggregate(list)
                }
                (_, Operator::Add, Some(bag)) => {
                    Data::Aggregate(self.union(bag.clone(), Datum { data, ..left })?)
                }
                _ => return Err(mismatch(&data.into(), &right)),
            },
        };
        self.admit(result.into())
    }

    /// Pays for the copy that changing `aggregate` will make if it is shared.
    pub(super) fn unshared(&mut self, aggregate: Rc<Aggregate<'m>>) -> Outcome<Rc<Aggregate<'m>>> {
        if Rc::strong_count(&aggregate) > 1 {
            self.spend(aggregate.len())?;
        }
        Ok(aggregate)
    }

    fn union(
        &mut self,
        mut left: Rc<Aggregate<'m>>,
        right: Datum<'m>,
    ) -> Outcome<Rc<Aggregate<'m>>> {
        let others = right.aggregate().filter(|others| !is_element(others, &left));
        if let Some(others) = others
            .filter(|others| left.kind == AggregateKind::Any && others.kind == AggregateKind::Set)
        {
            return self.union(others.clone(), Data::Aggregate(left).into());
        }
        let items = others.map_or(std::slice::from_ref(&right), |others| others);
        if !items.is_empty() {
            self.spend(others.map_or(1, |others| others.weight()))?;
            left = self.unshared(left)?;
            let left = Rc::make_mut(&mut left);
            items.iter().for_each(|item| left.add(item.clone()));
            left.names = left.names.or(others.and_then(|others| others.names));
        }
        Ok(left)
    }

    fn difference(&mut self, left: &Aggregate<'m>, right: Datum<'m>) -> Outcome<Datum<'m>> {
        let right = match right.aggregate().filter(|others| !is_element(others, left)) {
            Some(others) => others.clone(),
            None => Rc::new(Aggregate::new(AggregateKind::Bag, vec![right])),
        };
        self.spend(left.weight() + right.len())?;
        let mut rest = Aggregate::new(left.kind, left.partition(&right).1);
        rest.elements = left.elements;
        rest.names = left.names;
        Ok(rest.into())
    }

    fn intersection(&mut self, left: &Aggregate<'m>, right: &Aggregate<'m>) -> Outcome<Datum<'m>> {
        if left.kind != AggregateKind::Set && right.kind != AggregateKind::Set {
            self.spend(left.weight() + right.len())?;
            let mut common = Aggregate::new(AggregateKind::Bag, left.partition(right).0);
            common.names = left.names;
            return Ok(common.into());
        }

        // Looking the shorter up in the longer uses the index that the longer keeps.
        let is_left_searched = match (left.names, right.names) {
            (Some(_), _) => true,
            (None, Some(_)) => false,
            (None, None) => left.len() > right.len(),
        };
        let (searched, sought) = if is_left_searched { (left, right) } else { (right, left) };
        self.spend(sought.weight())?;

        let mut result = Aggregate::new(AggregateKind::Set, Vec::new());
        result.names = sought.names;
        sought
            .iter()
            .filter(|item| searched.contains(item))
            .for_each(|item| result.add(item.clone()));
        Ok(result.into())
    }
}
