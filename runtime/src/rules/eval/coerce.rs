//! Gives a value the type of the variable or attribute that takes it.

use std::rc::Rc;

use express_schema_tables::{AggregateKind, AggregateType, Bound, Type};

use super::{Evaluator, Outcome};
use crate::rules::value::{Aggregate, Data, Datum};

impl<'m> Evaluator<'m> {
    /// A bound of `ty` is evaluated with `this` as `SELF`.
    #[inline]
    pub(super) fn coerce(
        &mut self,
        mut value: Datum<'m>,
        ty: &'static Type,
        this: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        if value.is_instance() || matches!(value.data, Data::Indeterminate | Data::Probe(_)) {
            return Ok(value);
        }
        if let Type::Defined(id) = ty
            && self.tables.as_select(ty).is_none()
        {
            value.ty.get_or_insert(*id);
        }
        match (self.tables.underlying(ty), value.data) {
            (Type::Aggregate(declared), Data::Aggregate(aggregate)) => {
                value.data = Data::Aggregate(self.coerce_aggregate(aggregate, declared, this)?);
            }
            (_, data) => value.data = data,
        }
        Ok(value)
    }

    fn coerce_aggregate(
        &mut self,
        mut aggregate: Rc<Aggregate<'m>>,
        declared: &'static AggregateType,
        this: &Datum<'m>,
    ) -> Outcome<Rc<Aggregate<'m>>> {
        use AggregateKind as K;
        let is_array = declared.kind == K::Array;
        // An array that is passed keeps its own indexes unless others are declared.
        let is_unbounded =
            (declared.lower, declared.upper) == (Bound::Literal(0), Bound::Unbounded);
        if declared.kind == K::Any || declared.kind == aggregate.kind && (is_unbounded || !is_array)
        {
            return Ok(aggregate);
        }
        let lower = if is_array && is_unbounded { None } else { self.bound(declared.lower, this)? };
        let (lower, upper) =
            (lower.unwrap_or(i64::from(is_array)), self.bound(declared.upper, this)?);
        if declared.kind == aggregate.kind && lower == aggregate.lower {
            return Ok(aggregate);
        }
        let nests = matches!(self.tables.underlying(&declared.element), Type::Aggregate(_));
        if nests || declared.kind == K::Set && aggregate.len() > 1 {
            self.spend(aggregate.weight())?;
            let mut rebuilt = Aggregate::new(declared.kind, Vec::with_capacity(aggregate.len()));
            for item in aggregate.iter() {
                rebuilt.add(self.coerce(item.clone(), &declared.element, this)?);
            }
            aggregate = Rc::new(rebuilt);
        }
        aggregate = self.unshared(aggregate)?;
        let changed = Rc::make_mut(&mut aggregate);
        (changed.kind, changed.lower, changed.upper, changed.nests) =
            (declared.kind, lower, upper, nests);
        Ok(aggregate)
    }

    /// `None` for `?`.
    pub fn bound(&mut self, bound: Bound, this: &Datum<'m>) -> Outcome<Option<i64>> {
        Ok(match bound {
            Bound::Literal(value) => Some(value),
            Bound::Unbounded => None,
            Bound::Computed(expression) => self.formula(expression, this)?.integer(),
        })
    }
}
