//! Entity constructors, the `||` that joins them, and the groups of an instance.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use express_schema_storage::hash::HashMap;
use express_schema_storage::schema::Shape;
use express_schema_tables::EntityId;
use express_schema_tables::code::{Expression, Step};

use crate::eval::{Evaluator, Outcome, Stop, admitted};
use crate::value::{Built, Data, Datum};

#[derive(Default)]
pub struct Lookups {
    partials: HashMap<EntityId, Partial>,
    /// The shapes that `||` has made, by the leaves of its operands.
    joined: HashMap<Vec<EntityId>, Arc<Shape>>,
}

/// What the constructor of one entity makes.
#[derive(Clone)]
struct Partial {
    shape: Arc<Shape>,
    /// The positions of the attributes that the entity itself declares.
    own: Range<usize>,
}

impl<'m> Evaluator<'m> {
    /// The attributes of its supertypes are `?` until `||` supplies them.
    #[inline(never)]
    pub(crate) fn construct(
        &mut self,
        entity: EntityId,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        let Partial { shape, own } = self.partial(entity);

        let mut values = vec![Datum::INDETERMINATE; shape.columns.len()];
        for (position, argument) in own.zip(arguments) {
            let value = self.evaluate(argument)?;
            let ty = &self.tables[shape.columns[position].attribute].ty;
            values[position] = self.coerce(value, ty)?;
        }
        admitted(Built::new(shape, values))
    }

    fn partial(&mut self, entity: EntityId) -> Partial {
        let describe = || {
            // Threads that counted references to one shape would wait for each other.
            let shape = match self.settings.has_neighbours {
                true => Arc::new(Shape::new(self.unit, &[entity])),
                false => self.unit.shape(entity).clone(),
            };
            Partial { own: shape.own_columns(entity), shape }
        };
        self.lookups.constructors.partials.entry(entity).or_insert_with(describe).clone()
    }

    /// `value`, narrowed to the group that `operand` ends with, if it does end with one.
    #[inline]
    pub(crate) fn group_of(
        &mut self,
        operand: &Expression,
        value: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        match final_group(operand) {
            Some(entity) if value.is_instance() => self.group(&value, entity),
            _ => Ok(value),
        }
    }

    /// The same for an operand of `=`. If only the `other` names a group, both are narrowed to it.
    pub(crate) fn compared_group(
        &mut self,
        operand: &Expression,
        other: &Expression,
        value: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        match final_group(operand).or(final_group(other)) {
            Some(entity) if self.is_a(&value, entity)? => self.group(&value, entity),
            _ => Ok(value),
        }
    }

    /// The values that `instance` has for the attributes which `entity` itself declares.
    fn group(&mut self, instance: &Datum<'m>, entity: EntityId) -> Outcome<Datum<'m>> {
        let Partial { shape, own } = self.partial(entity);

        let mut values = vec![Datum::INDETERMINATE; shape.columns.len()];
        for position in own {
            values[position] = self.attribute(instance, shape.columns[position].attribute)?;
        }
        admitted(Built::new(shape, values))
    }

    /// `left || right`. Where both have a value for an attribute, the right one is taken.
    pub(crate) fn combine(&mut self, left: Datum<'m>, right: Datum<'m>) -> Outcome<Datum<'m>> {
        if !left.exists() || !right.exists() {
            return Ok(Datum::INDETERMINATE);
        }

        let left = self.rebuilt(left)?;
        let right = self.rebuilt(right)?;
        let shape = self.joined_shape(&left.shape, &right.shape)?;

        let mut values = vec![Datum::INDETERMINATE; shape.columns.len()];
        for part in [left, right] {
            for (place, value) in part.shape.columns.iter().zip(&part.values) {
                if value.exists()
                    && let Some(position) = shape.position(place.attribute)
                {
                    values[position] = value.clone();
                }
            }
        }
        Ok(Built::new(shape, values).into())
    }

    fn joined_shape(&mut self, left: &Arc<Shape>, right: &Arc<Shape>) -> Outcome<Arc<Shape>> {
        if left.unit != self.unit || right.unit != self.unit {
            return Err(Stop::invalid("`||` is given an instance of another schema"));
        }

        let includes = |whole: &Shape, part: &Shape| part.leaves.iter().all(|&it| whole.has(it));
        if includes(right, left) {
            return Ok(right.clone());
        }
        if includes(left, right) {
            return Ok(left.clone());
        }

        let leaves = [&left.leaves[..], &right.leaves].concat();
        let entry = self.lookups.constructors.joined.entry(leaves);
        Ok(entry.or_insert_with_key(|leaves| Arc::new(Shape::new(self.unit, leaves))).clone())
    }

    /// An instance in a form that can be changed.
    pub(crate) fn rebuilt(&mut self, instance: Datum<'m>) -> Outcome<Rc<Built<'m>>> {
        if let Data::Built(built) = instance.data {
            return Ok(built);
        }
        let Some(shape) = self.shape(&instance)? else {
            return Err(Stop::operand("`||`", &instance));
        };

        let mut values = vec![Datum::INDETERMINATE; shape.columns.len()];
        for (position, _) in shape.fields() {
            values[position] = self.explicit(&instance, position)?;
        }
        Ok(Rc::new(Built::new(shape.clone(), values)))
    }
}

/// The entity in `value\entity`.
#[inline]
fn final_group(expression: &Expression) -> Option<EntityId> {
    let Expression::Path(_, steps) = expression else { return None };
    if let Some(&Step::Group(entity)) = steps.last() { Some(entity) } else { None }
}
