//! The relational operators.

use std::cmp::Ordering;

use express_schema_tables::code::Operator;
use express_schema_tables::{Type, TypeId, TypeKind};

use super::arithmetic::mismatch;
use super::{Evaluator, Outcome, Stop, like};
use crate::Logical;
use crate::hash::HashSet;
use crate::rules::value::{Aggregate, Data, Datum};

/// Pairs of instances that are being compared, or have been found equal.
type Assumed = HashSet<(u64, u64)>;

impl<'m> Evaluator<'m> {
    #[inline]
    pub(super) fn compare(
        &mut self,
        left: &Datum<'m>,
        operator: Operator,
        right: &Datum<'m>,
    ) -> Outcome<Logical> {
        use Operator as O;
        if !left.exists() || !right.exists() {
            return Ok(Logical::Unknown);
        }
        Ok(match (operator, &left.data, &right.data) {
            (O::In, _, Data::Aggregate(aggregate)) if aggregate.contains(left) => Logical::True,
            (O::In, _, Data::Aggregate(aggregate)) if aggregate.has_gap() => Logical::Unknown,
            (O::In, _, Data::Aggregate(_)) => Logical::False,
            (O::Equal, ..) => self.equals(left, right)?,
            (O::NotEqual, ..) => !self.equals(left, right)?,
            (O::Same | O::NotSame, Data::Aggregate(a), Data::Aggregate(b))
                if a.len() == b.len() && (a.has_gap() || b.has_gap()) =>
            {
                Logical::Unknown
            }
            (O::Same | O::NotSame, ..) => {
                self.spend(left.aggregate().map_or(0, |aggregate| aggregate.weight()))?;
                (left.is_same(right) == (operator == O::Same)).into()
            }
            (O::Like, Data::Text(text), Data::Text(pattern)) => {
                self.spend(text.len().saturating_mul(pattern.len()))?;
                like::matches(text, pattern).into()
            }
            (O::In | O::Like, ..) => return Err(mismatch(left, right)),
            (O::LessOrEqual, Data::Aggregate(part), Data::Aggregate(whole))
            | (O::GreaterOrEqual, Data::Aggregate(whole), Data::Aggregate(part)) => {
                self.spend(part.weight() + whole.len())?;
                part.partition(whole).1.is_empty().into()
            }
            _ => {
                let test = |order: Ordering| match operator {
                    O::Less => order.is_lt(),
                    O::LessOrEqual => order.is_le(),
                    O::Greater => order.is_gt(),
                    _ => order.is_ge(),
                };
                self.order(left, right)?.map(test).into()
            }
        })
    }

    /// `None` for values of a select that are not of one kind.
    fn order(&self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Option<Ordering>> {
        Ok(match (&left.data, &right.data) {
            (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
            (Data::Text(a), Data::Text(b)) => Some(str::cmp(a, b)),
            (Data::Logical(a), Data::Logical(b)) => Some(a.cmp(b)),
            (Data::Binary(a), Data::Binary(b)) => Some(a.bits().cmp(b.bits())),
            (Data::Item(a), Data::Item(b)) => {
                let order = |id: TypeId| {
                    let &Type::Defined(id) = self.tables.underlying(&Type::Defined(id)) else {
                        return None;
                    };
                    let TypeKind::Enumeration { items, .. } = &self.tables[id].kind else {
                        return None;
                    };
                    let place =
                        |name: &str| items.iter().position(|item| item.eq_ignore_ascii_case(name));
                    Some(place(a)?.cmp(&place(b)?))
                };
                let all = (0..self.tables.types.len() as u32).map(TypeId);
                let order = left.ty.into_iter().chain(right.ty).chain(all).find_map(order);
                Some(
                    order.ok_or_else(|| {
                        Stop::invalid("items of different enumerations are compared")
                    })?,
                )
            }
            _ => left.real().zip(right.real()).and_then(|(a, b)| a.partial_cmp(&b)),
        })
    }

    /// Value equality, `=`.
    #[inline]
    pub(super) fn equals(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Logical> {
        match left.data {
            Data::Stored(_) | Data::Built(_) | Data::Aggregate(_) => {
                self.deeply_equals(left, right, &mut Assumed::default())
            }
            _ if left.exists() && right.exists() => Ok(left.is_same(right).into()),
            _ => Ok(Logical::Unknown),
        }
    }

    fn deeply_equals(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        self.descend()?;
        match (&left.data, &right.data) {
            (Data::Indeterminate, _) | (_, Data::Indeterminate) => Ok(Logical::Unknown),
            (Data::Aggregate(a), Data::Aggregate(b)) => self.aggregates_equal(a, b, assumed),
            _ if left.is_same(right) => Ok(Logical::True),
            _ => match self.shape(left)?.zip(self.shape(right)?) {
                Some((a, b)) if (a.unit, &a.leaves) == (b.unit, &b.leaves) => {
                    let pair = (left.fingerprint(), right.fingerprint());
                    let mut result = Logical::True;
                    if assumed.insert(pair) {
                        for position in a.fields().map(|field| field.0).collect::<Vec<usize>>() {
                            let (a, b) =
                                (self.explicit(left, position)?, self.explicit(right, position)?);
                            if result != Logical::False && (a.exists() || b.exists()) {
                                result = result & self.deeply_equals(&a, &b, assumed)?;
                            }
                        }
                    }
                    if result != Logical::True {
                        assumed.remove(&pair);
                    }
                    Ok(result)
                }
                _ => Ok(Logical::False),
            },
        }
    }

    fn aggregates_equal(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        let mut result = Logical::from(left.len() == right.len());
        let is_ordered = left.is_ordered() && right.is_ordered();
        if result == Logical::False {
            return Ok(result);
        }
        if is_ordered {
            for (a, b) in left.iter().zip(right.iter()) {
                result = result & self.deeply_equals(a, b, assumed)?;
                if result == Logical::False {
                    break;
                }
            }
            return Ok(result);
        }
        self.spend(left.weight())?;
        let mut unpaired = right.partition(left).1;
        for item in left.partition(right).1 {
            let mut best = (Logical::False, 0);
            for (at, other) in unpaired.iter().enumerate() {
                if best.0 != Logical::True {
                    best = best.max((self.deeply_equals(&item, other, assumed)?, at));
                }
            }
            result = result & best.0;
            if result == Logical::False {
                break;
            }
            unpaired.swap_remove(best.1);
        }
        Ok(result)
    }
}
