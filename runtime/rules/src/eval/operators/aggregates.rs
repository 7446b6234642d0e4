//! Union, difference and intersection.

use std::rc::Rc;

use express_schema_tables::AggregateKind;
use express_schema_tables::code::Operator;

use crate::eval::{Evaluator, Outcome, Stop, admitted};
use crate::value::{Aggregate, Data, Datum, Elements};

impl<'m> Evaluator<'m> {
    /// At least one operand is an aggregate, and neither is `?`.
    pub(crate) fn aggregate_arithmetic(
        &mut self,
        left: Datum<'m>,
        operator: Operator,
        right: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        match (operator, &left.data, &right.data) {
            (Operator::Add, ..) => self.sum(left, right),
            (Operator::Subtract, Data::Aggregate(left), _) => self.difference(left, right),
            (Operator::Multiply, Data::Aggregate(left), Data::Aggregate(right)) => {
                self.intersection(left, right)
            }
            _ => Err(Stop::mismatch(&left, &right)),
        }
    }

    /// `aggregate` to be changed. If it is shared it is copied, and that is paid for.
    #[inline]
    pub(crate) fn unshare<'a>(
        &mut self,
        aggregate: &'a mut Rc<Aggregate<'m>>,
    ) -> Outcome<&'a mut Aggregate<'m>> {
        if Rc::strong_count(aggregate) > 1 {
            self.spend(aggregate.len())?;
        }
        Ok(Rc::make_mut(aggregate))
    }

    fn sum(&mut self, left: Datum<'m>, right: Datum<'m>) -> Outcome<Datum<'m>> {
        let is_row = left.aggregate().zip(right.aggregate()).is_some_and(|(a, b)| is_element(a, b));

        let sum = match (left, right) {
            (Datum { data: Data::Aggregate(left), .. }, right) if !is_row => {
                self.union(left, right)?
            }
            (left, Datum { data: Data::Aggregate(mut list), .. }) if list.is_ordered() => {
                self.unshare(&mut list)?.insert(0, left);
                list
            }
            (left, Datum { data: Data::Aggregate(bag), .. }) => self.union(bag, left)?,
            (left, right) => return Err(Stop::mismatch(&left, &right)),
        };
        admitted(Data::Aggregate(sum))
    }

    fn union(
        &mut self,
        mut left: Rc<Aggregate<'m>>,
        right: Datum<'m>,
    ) -> Outcome<Rc<Aggregate<'m>>> {
        let Some(others) = right.aggregate().filter(|others| !is_element(others, &left)) else {
            self.spend(1)?;
            self.unshare(&mut left)?.add(right);
            return Ok(left);
        };

        // An initialiser takes the kind of the set that it is added to.
        if left.kind == AggregateKind::Any && others.kind == AggregateKind::Set {
            return self.union(others.clone(), Data::Aggregate(left).into());
        }
        if others.is_empty() {
            return Ok(left);
        }

        self.spend(others.weight())?;
        let changed = self.unshare(&mut left)?;
        changed.reserve(others.len());
        for item in others.iter() {
            changed.add(item.clone());
        }
        changed.names = changed.names.or(others.names);
        Ok(left)
    }

    fn difference(&mut self, left: &Aggregate<'m>, right: Datum<'m>) -> Outcome<Datum<'m>> {
        let right = match right.aggregate().filter(|others| !is_element(others, left)) {
            Some(others) => others.clone(),
            None => Rc::new(Aggregate::new(AggregateKind::Bag, vec![right])),
        };
        self.spend(left.weight() + right.len())?;

        let mut rest = Aggregate::new(left.kind, left.pair_with(&right).unpaired);
        rest.elements = left.elements;
        rest.names = left.names;
        Ok(rest.into())
    }

    fn intersection(&mut self, left: &Aggregate<'m>, right: &Aggregate<'m>) -> Outcome<Datum<'m>> {
        if left.kind != AggregateKind::Set && right.kind != AggregateKind::Set {
            self.spend(left.weight() + right.len())?;
            let mut common = Aggregate::new(AggregateKind::Bag, left.pair_with(right).paired);
            common.names = left.names;
            return Ok(common.into());
        }

        // Looking the shorter up in the longer uses the index that the longer keeps.
        let is_left_searched = match (left.names, right.names) {
            (Some(_), _) => true,
            (None, Some(_)) => false,
            (None, None) => left.len() > right.len(),
        };
        let searched = if is_left_searched { left } else { right };
        let sought = if is_left_searched { right } else { left };
        self.spend(sought.weight())?;

        let mut common = Aggregate::empty(AggregateKind::Set);
        common.names = sought.names;
        for item in sought.iter().filter(|item| searched.contains(item)) {
            common.add(item.clone());
        }
        Ok(common.into())
    }
}

/// Whether `inner` is to be one element of `outer`, and not to be merged with it.
fn is_element(inner: &Aggregate<'_>, outer: &Aggregate<'_>) -> bool {
    rank(inner).zip(rank(outer)).is_some_and(|(inner, outer)| inner < outer)
}

/// How many aggregates deep its elements are; `None` if it is empty and has no type to say.
fn rank(aggregate: &Aggregate<'_>) -> Option<usize> {
    match (aggregate.elements, aggregate.first()) {
        (Elements::Nested(depth @ 1..), _) | (Elements::Nested(depth), None) => Some(depth.into()),
        (_, None) => None,
        (_, Some(first)) => Some(first.aggregate().map_or(0, |row| rank(row).unwrap_or(0) + 1)),
    }
}
