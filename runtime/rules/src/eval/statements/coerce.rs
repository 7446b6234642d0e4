//! Gives a value the type of the variable, attribute or parameter that takes it.

use std::rc::Rc;

use express_schema_storage::schema::{Ty, TypeKey};
use express_schema_tables::{AggregateKind, AggregateType, Bound, Type, TypeId};

use crate::eval::{Evaluator, Outcome};
use crate::value::{Aggregate, Data, Datum, Elements};

/// What takes a value.
#[derive(Clone, Copy)]
enum Taker<'t, 'm> {
    Variable,
    /// Of this instance, which is `SELF` in a bound.
    Attribute(&'t Datum<'m>),
    /// The value behaves as the parameter's type says, but `TYPEOF` sees what was passed.
    Parameter,
}

impl<'m> Evaluator<'m> {
    #[inline]
    pub(crate) fn coerce(&mut self, value: Datum<'m>, ty: &'static Type) -> Outcome<Datum<'m>> {
        self.coerce_for(value, ty, Taker::Variable)
    }

    pub(crate) fn coerce_attribute(
        &mut self,
        value: Datum<'m>,
        ty: &'static Type,
        owner: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        self.coerce_for(value, ty, Taker::Attribute(owner))
    }

    #[inline]
    pub(crate) fn coerce_argument(
        &mut self,
        value: Datum<'m>,
        ty: &'static Type,
    ) -> Outcome<Datum<'m>> {
        self.coerce_for(value, ty, Taker::Parameter)
    }

    #[inline(always)]
    fn coerce_for(
        &mut self,
        value: Datum<'m>,
        ty: &'static Type,
        taker: Taker<'_, 'm>,
    ) -> Outcome<Datum<'m>> {
        let fits = match (&value.data, ty) {
            (Data::Stored(_) | Data::Built(_) | Data::Indeterminate | Data::Probe(_), _) => true,
            (Data::Aggregate(aggregate), Type::Aggregate(declared)) => {
                aggregate.kind == declared.kind
                    && is_unbounded(declared)
                    && !aggregate.has_integer()
            }
            (Data::Integer(_), Type::Real) | (Data::Widened(_), _) | (_, Type::Defined(_)) => false,
            _ => true,
        };
        if fits { Ok(value) } else { self.convert(value, ty, taker) }
    }

    fn convert(
        &mut self,
        value: Datum<'m>,
        ty: &'static Type,
        taker: Taker<'_, 'm>,
    ) -> Outcome<Datum<'m>> {
        let is_parameter = matches!(taker, Taker::Parameter);

        // An enumeration item may be written without its type, so it takes even a parameter's.
        let is_bare_item = matches!(value.data, Data::Item(_)) && value.ty.is_none();
        let defined = match *ty {
            Type::Defined(id) if value.ty != Some(id) && (is_bare_item || !is_parameter) => {
                self.type_taken(&value, id)
            }
            _ => value.ty,
        };

        let data = match (value.data, self.tables.underlying(ty)) {
            (Data::Integer(number), Type::Real) if is_parameter => Data::Widened(number as f64),
            (Data::Integer(number), Type::Real) => Data::Real(number as f64),
            (Data::Widened(number), _) if !is_parameter => Data::Real(number),
            (Data::Aggregate(aggregate), Type::Aggregate(declared)) => {
                Data::Aggregate(self.convert_aggregate(aggregate, declared, taker)?)
            }
            (data, _) => data,
        };
        Ok(Datum { data, ty: defined })
    }

    /// The type of `value` once it is a `declared`. It keeps one that says more.
    fn type_taken(&self, value: &Datum<'m>, declared: TypeId) -> Option<TypeId> {
        let defined = |id: TypeId| self.unit.defined(id.0);
        let Some(select) = self.tables.as_select(&Type::Defined(declared)) else {
            let says_more = |own: &TypeId| defined(*own).renamings().any(|key| key.id == declared);
            return value.ty.filter(says_more).or(Some(declared));
        };

        match &value.data {
            Data::Item(item) if value.ty.is_none() => {
                defined(select).types().find(|&key| has_item(key, item)).map(|key| key.id)
            }
            _ => value.ty,
        }
    }

    fn convert_aggregate(
        &mut self,
        mut aggregate: Rc<Aggregate<'m>>,
        declared: &'static AggregateType,
        taker: Taker<'_, 'm>,
    ) -> Outcome<Rc<Aggregate<'m>>> {
        let is_parameter = matches!(taker, Taker::Parameter);
        let old_kind = aggregate.kind;
        let kind = if declared.kind == AggregateKind::Any { old_kind } else { declared.kind };
        let is_array = kind == AggregateKind::Array;

        // A value keeps its own bounds unless others are declared. So does an argument, but for the
        // indexes of an array.
        let keeps_bounds =
            kind == old_kind && (is_unbounded(declared) || is_parameter && !is_array);
        let mut lower = aggregate.lower;
        let mut upper = aggregate.upper;
        if !keeps_bounds {
            let this =
                if let Taker::Attribute(owner) = taker { owner } else { &Datum::INDETERMINATE };
            lower = match self.bound(declared.lower, this)? {
                _ if is_array && is_unbounded(declared) => 1,
                Some(lower) => lower,
                None if is_array => 1,
                None => 0,
            };
            upper = self.bound(declared.upper, this)?;
        }

        let widens =
            aggregate.has_integer() && *self.tables.innermost(&declared.element) == Type::Real;
        let is_unchanged = kind == old_kind && lower == aggregate.lower && upper == aggregate.upper;
        if is_unchanged && !widens {
            return Ok(aggregate);
        }

        let elements = Elements::of(Ty::new(*self.unit, &declared.element));
        let types_elements = kind != old_kind
            && matches!(declared.element, Type::Defined(_) | Type::Aggregate(_))
            && aggregate.iter().any(|item| !item.is_instance());
        let drops_twins = kind != old_kind && kind == AggregateKind::Set && aggregate.len() > 1;
        let passed_kind = aggregate.passed_kind.unwrap_or(old_kind);

        if widens || types_elements || drops_twins {
            self.spend(aggregate.weight())?;
            let mut rebuilt = Aggregate::new(kind, Vec::with_capacity(aggregate.len()));
            rebuilt.elements = elements;
            rebuilt.names = aggregate.names;
            for item in aggregate.iter() {
                rebuilt.add(self.coerce_for(item.clone(), &declared.element, taker)?);
            }
            aggregate = Rc::new(rebuilt);
        }

        let changed = self.unshare(&mut aggregate)?;
        changed.kind = kind;
        changed.passed_kind =
            (is_parameter && passed_kind != AggregateKind::Any).then_some(passed_kind);
        changed.lower = lower;
        changed.upper = upper;
        changed.computed_bounds = None;
        changed.elements = elements;
        Ok(aggregate)
    }

    /// `None` for `?`. A computed bound is evaluated with `this` as `SELF`.
    #[inline]
    pub fn bound(&mut self, bound: Bound, this: &Datum<'m>) -> Outcome<Option<i64>> {
        Ok(match bound {
            Bound::Literal(value) => Some(value),
            Bound::Unbounded => None,
            Bound::Computed(expression) => self.formula(expression, this)?.integer(),
        })
    }
}

#[inline]
fn is_unbounded(declared: &AggregateType) -> bool {
    matches!((declared.lower, declared.upper), (Bound::Literal(0), Bound::Unbounded))
}

/// Whether `key` is an enumeration with `item`, or renames one.
fn has_item(key: TypeKey, item: &str) -> bool {
    key.renamings().last().is_some_and(|key| key.enumeration_item(item, &[]).is_some())
}
