//! Turns the stored values of explicit attributes into data for the evaluator.

use std::borrow::Cow;

use express_schema_storage::Value;
use express_schema_storage::population::{COMPUTED, MisfitKind, State};
use express_schema_storage::schema::{Ty, TypeKey};
use express_schema_storage::store::{Cell, Tag, View};
use express_schema_tables::code::{Expression, Step};
use express_schema_tables::{AggregateKind, Bound, Type, TypeId};

use super::instance::AttributeOf;
use crate::eval::{Evaluator, Outcome, Stop};
use crate::value::{Aggregate, ComputedBounds, Data, Datum, Elements, Text};

/// An aggregate longer than this is kept, since a loop reads it once for each element.
const WORTH_KEEPING: usize = 6;

impl<'m> Evaluator<'m> {
    /// The value at `position` of an instance.
    #[inline]
    pub fn explicit(&mut self, owner: &Datum<'m>, position: usize) -> Outcome<Datum<'m>> {
        match &owner.data {
            Data::Stored(slot) => self.stored_value(*slot, position),
            Data::Built(built) => Ok(built.values[position].clone()),
            _ => Ok(Datum::INDETERMINATE),
        }
    }

    fn stored_value(&mut self, slot: u32, position: usize) -> Outcome<Datum<'m>> {
        let population = self.population;
        if population.state(slot) != State::Sound {
            self.refuse_fault(slot, position)?;
        }

        let shape = population.shape(slot);
        let place = &shape.columns[position];
        if slot >= COMPUTED {
            let value = population.value(slot, position);
            return self.load(value, shape.type_of(place.effective()), slot);
        }

        let cell = population.cells(slot)[position];
        if cell.is(Tag::Ref) {
            return Ok(Datum::stored(cell.slot()));
        }

        let declared = shape.type_of(place.effective());
        if !self.is_long(cell) {
            return self.load_cell(cell, declared, slot);
        }

        let key = AttributeOf { slot, attribute: place.attribute };
        if let Some(known) = self.results.instances.values.get(key) {
            return Ok(known.clone());
        }
        let value = self.load_cell(cell, declared, slot)?;
        self.keep(key, &value);
        Ok(value)
    }

    /// The length of `path`, if it is a list, bag or set that a variable or `SELF` plainly holds.
    pub(crate) fn stored_length(&self, path: &Expression) -> Option<i64> {
        let Expression::Path(root, steps) = path else { return None };
        let slot = match **root {
            Expression::SelfValue => self.this.slot()?,
            Expression::Variable(index) => self.variable(index).slot()?,
            _ => return None,
        };

        let shape = self.population.shape(slot);
        let attribute = match steps[..] {
            _ if shape.unit != self.unit || self.population.state(slot) != State::Sound => {
                return None;
            }
            [Step::Attribute(attribute)] => attribute,
            [Step::Group(entity), Step::Attribute(attribute)] if shape.has(entity) => attribute,
            _ => return None,
        };

        let cell = self.population.cell(slot, attribute).filter(|cell| cell.is(Tag::List))?;
        let Type::Aggregate(declared) = &self.tables[attribute].ty else { return None };
        let is_counted =
            matches!(declared.kind, AggregateKind::List | AggregateKind::Bag | AggregateKind::Set);
        is_counted.then(|| self.population.arena().cells_of(cell).len() as i64)
    }

    fn is_long(&self, cell: Cell) -> bool {
        match self.population.arena().view(cell) {
            View::List(items) => items.len() > WORTH_KEEPING,
            View::Typed(_, inner) => self.is_long(inner),
            _ => false,
        }
    }

    /// Stops at a value that is missing or does not fit, so that no rule sees a stand-in.
    #[cold]
    fn refuse_fault(&self, slot: u32, position: usize) -> Outcome<()> {
        let population = self.population;
        if !population.state(slot).is_filled() {
            return Err(self.damaged(slot));
        }

        let shape = population.shape(slot);
        let cell = population.cells(slot)[position];
        match population.conform(population.arena(), shape, position, cell) {
            Err(misfit) if misfit.kind == MisfitKind::Absent && self.settings.is_lenient => Ok(()),
            Err(misfit) if misfit.kind >= MisfitKind::Misdirected => {
                let reason = population.explain(population.arena(), shape, position, misfit);
                Err(Stop::damaged(format!("in #{}, {reason}", population.id(slot))))
            }
            _ => Ok(()),
        }
    }

    /// As [`Self::load`], with no [`Value`] in between for the commonest cells.
    pub fn load_cell(&mut self, cell: Cell, declared: Ty, owner: u32) -> Outcome<Datum<'m>> {
        let population = self.population;
        let data = match population.arena().view(cell) {
            View::Unset => return Ok(Datum::INDETERMINATE),
            View::Ref(slot) => return Ok(Datum::stored(slot)),
            View::Real(value) => Data::Real(value),
            View::String(text) => Data::Text(Text::Borrowed(text)),
            View::List(cells) => {
                let element = self.element_of(declared);
                let mut items = Vec::with_capacity(cells.len());
                for &cell in cells {
                    items.push(match cell.tag() {
                        Tag::Ref => Datum::stored(cell.slot()),
                        Tag::Real => self.typed(Data::Real(cell.as_real()), element),
                        _ => self.load_cell(cell, element, owner)?,
                    });
                }
                self.stored_aggregate(items, declared, owner)?
            }
            _ => return self.load(population.unpack(cell), declared, owner),
        };
        Ok(self.typed(data, declared))
    }

    /// `value`, which the instance in the slot `owner` has for a `declared`.
    fn load(&mut self, value: Value<'m>, declared: Ty, owner: u32) -> Outcome<Datum<'m>> {
        let data = match value {
            Value::Ref(target) => return Ok(Datum::stored(target.slot)),
            Value::Typed(name, inner) => return self.load_named(&name, *inner, declared, owner),
            Value::Integer(value) => Data::Integer(value),
            Value::Real(value) => Data::Real(value),
            Value::Logical(value) => Data::Logical(value),
            Value::String(value) => Data::Text(text(value)),
            Value::Enumeration(item) => Data::Item(text(item)),
            Value::Binary(bits) => Data::Binary(bits.into()),
            Value::Aggregate(values) => {
                let element = self.element_of(declared);
                let items = values.into_iter().map(|value| self.load(value, element, owner));
                let items = items.collect::<Outcome<_>>()?;
                self.stored_aggregate(items, declared, owner)?
            }
            _ => return Ok(Datum::INDETERMINATE),
        };
        Ok(self.typed(data, declared))
    }

    /// A value that bears the `name` of its type.
    fn load_named(
        &mut self,
        name: &str,
        value: Value<'m>,
        declared: Ty,
        owner: u32,
    ) -> Outcome<Datum<'m>> {
        let own = match (declared.select(), declared.defined()) {
            (Some(select), _) => select.type_named(name),
            (None, Some(key)) if key.keyword() == name => Some(key),
            _ => self.unit.find_type(name),
        };

        let inner = self.load(value, own.and_then(TypeKey::alias).unwrap_or(declared), owner)?;
        match own {
            // The value inside has a name of its own, which says more.
            Some(own) if own.renamed_select().is_some() => Ok(inner),
            _ => Ok(Datum { ty: self.own_type(own), ..inner }),
        }
    }

    fn stored_aggregate(
        &mut self,
        items: Vec<Datum<'m>>,
        declared: Ty,
        owner: u32,
    ) -> Outcome<Data<'m>> {
        self.spend(items.len() / 4)?;
        let mut aggregate = Aggregate::new(AggregateKind::List, items);
        let Ty { unit, ty: Type::Aggregate(declared) } = declared.underlying() else {
            return Ok(Data::Aggregate(aggregate.into()));
        };

        aggregate.kind = declared.kind;
        aggregate.elements = Elements::of(Ty::new(unit, &declared.element));
        aggregate.lower = literal(declared.lower).unwrap_or(1);
        aggregate.upper = literal(declared.upper);

        let is_computed = |bound| matches!(bound, Bound::Computed(_));
        if unit == *self.unit && (is_computed(declared.lower) || is_computed(declared.upper)) {
            aggregate.computed_bounds = Some(ComputedBounds { declared, owner });

            // An array cannot be indexed without its lower bound.
            if declared.kind == AggregateKind::Array {
                aggregate.lower = self.bound(declared.lower, &Datum::stored(owner))?.unwrap_or(1);
            }
        }
        Ok(Data::Aggregate(aggregate.into()))
    }

    fn element_of(&self, declared: Ty) -> Ty {
        declared.element().unwrap_or(Ty::new(*self.unit, &Type::Generic))
    }

    #[inline]
    fn typed(&self, data: Data<'m>, declared: Ty) -> Datum<'m> {
        Datum { data, ty: self.own_type(declared.defined()) }
    }

    #[inline]
    fn own_type(&self, key: Option<TypeKey>) -> Option<TypeId> {
        key.filter(|key| key.unit == *self.unit).map(|key| key.id)
    }
}

fn literal(bound: Bound) -> Option<i64> {
    if let Bound::Literal(value) = bound { Some(value) } else { None }
}

fn text(text: Cow<'_, str>) -> Text<'_> {
    match text {
        Cow::Borrowed(text) => Text::Borrowed(text),
        Cow::Owned(text) => Text::Shared(text.into()),
    }
}
