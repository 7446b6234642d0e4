//! The relational operators.

use std::cmp::Ordering;

use express_schema_storage::Logical;
use express_schema_storage::hash::HashSet;
use express_schema_tables::code::Operator;
use express_schema_tables::{Type, TypeId, TypeKind};

use super::like;
use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Aggregate, Data, Datum};

/// The fingerprints of pairs of instances that are being compared, or have been found equal.
type Assumed = HashSet<[u64; 2]>;

/// Whether `operator` holds of two values that are in this `order`.
#[inline]
pub fn holds_in_order(operator: Operator, order: Ordering) -> bool {
    match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        _ => order.is_ge(),
    }
}

impl<'m> Evaluator<'m> {
    #[inline]
    pub(crate) fn compare(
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
            (O::Same, ..) => self.is_same(left, right)?,
            (O::NotSame, ..) => !self.is_same(left, right)?,
            (O::Like, Data::Text(text), Data::Text(pattern)) => {
                self.spend(text.len().saturating_mul(pattern.len()))?;
                like::matches(text, pattern).into()
            }
            (O::In | O::Like, ..) => return Err(Stop::mismatch(left, right)),
            (O::LessOrEqual, Data::Aggregate(part), Data::Aggregate(whole))
            | (O::GreaterOrEqual, Data::Aggregate(whole), Data::Aggregate(part)) => {
                self.spend(part.weight() + whole.len())?;
                part.pair_with(whole).unpaired.is_empty().into()
            }
            _ => self.order(left, right)?.map(|order| holds_in_order(operator, order)).into(),
        })
    }

    /// Instance equality, `:=:`.
    fn is_same(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Logical> {
        if let Some((a, b)) = left.aggregate().zip(right.aggregate())
            && a.len() == b.len()
            && (a.has_gap() || b.has_gap())
        {
            return Ok(Logical::Unknown);
        }

        self.spend(left.weight())?;
        Ok(left.is_same(right).into())
    }

    /// `None` for values of a select that are not of one kind.
    fn order(&self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Option<Ordering>> {
        Ok(match (&left.data, &right.data) {
            (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
            (Data::Text(a), Data::Text(b)) => Some(str::cmp(a, b)),
            (Data::Logical(a), Data::Logical(b)) => Some(a.cmp(b)),
            (Data::Binary(a), Data::Binary(b)) => Some(a.bits().cmp(b.bits())),
            (Data::Item(a), Data::Item(b)) => {
                // An item that was written without its type may be of any enumeration.
                let all = (0..self.tables.types.len() as u32).map(TypeId);
                let mut types = left.ty.into_iter().chain(right.ty).chain(all);
                match types.find_map(|id| self.order_in_enumeration(id, a, b)) {
                    None => {
                        return Err(Stop::invalid("items of different enumerations are compared"));
                    }
                    order => order,
                }
            }
            _ => left.real().zip(right.real()).and_then(|(a, b)| a.partial_cmp(&b)),
        })
    }

    /// `None` unless the type `id` has both items.
    fn order_in_enumeration(&self, id: TypeId, left: &str, right: &str) -> Option<Ordering> {
        let &Type::Defined(id) = self.tables.underlying(&Type::Defined(id)) else { return None };
        let TypeKind::Enumeration { items, .. } = &self.tables[id].kind else { return None };

        let place = |name: &str| items.iter().position(|item| item.eq_ignore_ascii_case(name));
        Some(place(left)?.cmp(&place(right)?))
    }

    /// Value equality, `=`.
    #[inline]
    pub(crate) fn equals(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Logical> {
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
            (Data::Aggregate(a), Data::Aggregate(b)) if a.len() != b.len() => Ok(Logical::False),
            (Data::Aggregate(a), Data::Aggregate(b)) if a.is_ordered() && b.is_ordered() => {
                self.lists_equal(a, b, assumed)
            }
            (Data::Aggregate(a), Data::Aggregate(b)) => self.bags_equal(a, b, assumed),
            _ if left.is_same(right) => Ok(Logical::True),
            _ => self.instances_equal(left, right, assumed),
        }
    }

    fn instances_equal(
        &mut self,
        left: &Datum<'m>,
        right: &Datum<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        let shape = match self.shape(left)?.zip(self.shape(right)?) {
            Some((a, b)) if a.unit == b.unit && a.leaves == b.leaves => a,
            _ => return Ok(Logical::False),
        };

        // A cycle leads back to a pair that is being compared, and tells nothing against it.
        let pair = [left.fingerprint(), right.fingerprint()];
        if !assumed.insert(pair) {
            return Ok(Logical::True);
        }

        let mut result = Logical::True;
        for (position, _) in shape.fields() {
            let a = self.explicit(left, position)?;
            let b = self.explicit(right, position)?;
            if result != Logical::False && (a.exists() || b.exists()) {
                result = result & self.deeply_equals(&a, &b, assumed)?;
            }
        }

        if result != Logical::True {
            assumed.remove(&pair);
        }
        Ok(result)
    }

    fn lists_equal(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        let mut result = Logical::True;
        for (a, b) in left.iter().zip(right.iter()) {
            result = result & self.deeply_equals(a, b, assumed)?;
            if result == Logical::False {
                break;
            }
        }
        Ok(result)
    }

    fn bags_equal(
        &mut self,
        left: &Aggregate<'m>,
        right: &Aggregate<'m>,
        assumed: &mut Assumed,
    ) -> Outcome<Logical> {
        // Elements that are instance equal pair off at once, and only the rest are compared.
        self.spend(left.weight())?;
        let mut partners = right.pair_with(left).unpaired;

        let mut result = Logical::True;
        for item in left.pair_with(right).unpaired {
            let mut best = Logical::False;
            let mut best_at = 0;
            for (at, partner) in partners.iter().enumerate() {
                let answer = self.deeply_equals(&item, partner, assumed)?;
                if answer >= best {
                    best = answer;
                    best_at = at;
                }
                if best == Logical::True {
                    break;
                }
            }

            result = result & best;
            if result == Logical::False {
                break;
            }
            partners.swap_remove(best_at);
        }
        Ok(result)
    }
}
