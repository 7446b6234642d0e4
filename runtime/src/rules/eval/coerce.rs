//! Gives a value the type of the variable or attribute that takes it.

use std::rc::Rc;

use express_schema_tables::{AggregateKind, AggregateType, Bound, Type, TypeId};

use super::{Evaluator, Outcome};
use crate::rules::value::{Aggregate, Data, Datum, Elements};
use crate::schema::{Ty, TypeKey};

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
        if let &Type::Defined(id) = ty
            && value.ty != Some(id)
        {
            value.ty = self.type_taken(&value, id);
        }
        match (self.tables.underlying(ty), value.data) {
            (Type::Aggregate(declared), Data::Aggregate(aggregate)) => {
                value.data = Data::Aggregate(self.coerce_aggregate(aggregate, declared, this)?);
            }
            (_, data) => value.data = data,
        }
        Ok(value)
    }

    /// The type of `value` once it is a `declared`. It keeps one that says more.
    fn type_taken(&self, value: &Datum<'m>, declared: TypeId) -> Option<TypeId> {
        let defined = |id: TypeId| self.unit.defined(id.0);
        let Some(select) = self.tables.as_select(&Type::Defined(declared)) else {
            let says_more = |own: &TypeId| defined(*own).renamings().any(|key| key.id == declared);
            return value.ty.filter(says_more).or(Some(declared));
        };
        // An enumeration item may be written without its type.
        let has_item = |key: &TypeKey, item: &str| {
            key.renamings().last().is_some_and(|key| key.enumeration_item(item, &[]).is_some())
        };
        match &value.data {
            Data::Item(item) if value.ty.is_none() => {
                defined(select).types().find(|key| has_item(key, item)).map(|key| key.id)
            }
            _ => value.ty,
        }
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
        let elements = Elements::of(Ty::new(self.unit, &declared.element));
        let takes_type = matches!(declared.element, Type::Defined(_) | Type::Aggregate(_))
            && aggregate.iter().any(|item| !item.is_instance());
        if takes_type || declared.kind == K::Set && aggregate.len() > 1 {
            self.spend(aggregate.weight())?;
            let mut rebuilt = Aggregate::new(declared.kind, Vec::with_capacity(aggregate.len()));
            rebuilt.elements = elements;
            rebuilt.names = aggregate.names;
            for item in aggregate.iter() {
                rebuilt.add(self.coerce(item.clone(), &declared.element, this)?);
            }
            aggregate = Rc::new(rebuilt);
        }
        aggregate = self.unshared(aggregate)?;
        let changed = Rc::make_mut(&mut aggregate);
        (changed.kind, changed.lower, changed.upper, changed.elements) =
            (declared.kind, lower, upper, elements);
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
