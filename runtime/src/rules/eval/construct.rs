//! Entity constructors, and the `||` that joins them.

use std::rc::Rc;
use std::sync::Arc;

use express_schema_tables::EntityId;
use express_schema_tables::code::Expression;

use super::arithmetic::mismatch;
use super::{Evaluator, Outcome, Stop};
use crate::rules::value::{Built, Data, Datum};
use crate::schema::Shape;

impl<'m> Evaluator<'m> {
    /// The attributes of its supertypes are `?` until `||` supplies them.
    #[inline(never)]
    pub(super) fn construct(
        &mut self,
        entity: EntityId,
        arguments: &'static [Expression],
    ) -> Outcome<Datum<'m>> {
        let shape = self.unit.shape(entity);
        let mut values = vec![Datum::default(); shape.slots.len()];
        for (position, argument) in shape.own_slots(entity).zip(arguments) {
            let value = self.evaluate(argument)?;
            values[position] = self.coerce(
                value,
                &self.tables[shape.slots[position].attribute].ty,
                &Datum::default(),
            )?;
        }
        self.admit(built(shape.clone(), values).into())
    }

    pub(super) fn combine(&mut self, left: &Datum<'m>, right: &Datum<'m>) -> Outcome<Datum<'m>> {
        if !left.exists() || !right.exists() {
            return Ok(Datum::default());
        }
        let parts = [self.rebuilt(left.clone())?, self.rebuilt(right.clone())?];
        let [a, b] = [&parts[0].shape, &parts[1].shape];
        let includes =
            |whole: &Shape, part: &Shape| part.leaves.iter().all(|&leaf| whole.has(leaf));
        let shape = match () {
            () if a.unit != self.unit || b.unit != self.unit => return Err(mismatch(left, right)),
            () if includes(b, a) => b.clone(),
            () if includes(a, b) => a.clone(),
            () => {
                let entry = self.instances.shapes.entry([&a.leaves[..], &b.leaves].concat());
                entry.or_insert_with_key(|leaves| Arc::new(Shape::new(self.unit, leaves))).clone()
            }
        };
        let given = |attribute| {
            parts
                .iter()
                .rev()
                .filter_map(|part| part.values.get(part.shape.position(attribute)?))
                .find(|value| value.exists())
        };
        let values = shape
            .slots
            .iter()
            .map(|slot| given(slot.attribute).cloned().unwrap_or_default())
            .collect();
        Ok(built(shape, values).into())
    }

    /// An instance in a form that can be changed.
    pub(super) fn rebuilt(&mut self, instance: Datum<'m>) -> Outcome<Rc<Built<'m>>> {
        if let Data::Built(built) = instance.data {
            return Ok(built);
        }
        let shape = self.shape(&instance)?.ok_or_else(|| Stop::operand("`||`", &instance))?.clone();
        let mut values = vec![Datum::default(); shape.slots.len()];
        for (position, _) in shape.fields() {
            values[position] = self.explicit(&instance, position)?;
        }
        Ok(Rc::new(built(shape, values)))
    }
}

fn built(shape: Arc<Shape>, values: Vec<Datum<'_>>) -> Built<'_> {
    Built { shape, depth: values.iter().map(Datum::depth).max().unwrap_or(0) + 1, values }
}
