//! Finds and follows instances by the names of entities and attributes.

use express_schema_storage::{Error, Value};
use express_schema_tables::{AttributeId, AttributeKind};

use super::{Instance, Model};
use crate::reflect;

impl Model {
    /// As [`all`](Self::all), for the entity called `name`, in any case. It needs no Rust type, so
    /// one program can serve several editions of a schema, or one that is loaded at run time.
    ///
    /// ```
    /// use express_schema::{express_schema, part21};
    ///
    /// express_schema!(inline = "SCHEMA s;
    ///     ENTITY room; area : REAL; INVERSE doors : SET OF door FOR rooms; END_ENTITY;
    ///     ENTITY door; rooms : SET OF room; END_ENTITY;
    /// END_SCHEMA;", only = []);
    ///
    /// let text = "ISO-10303-21; DATA; #1=ROOM(12.5); #2=DOOR((#1)); ENDSEC; END-ISO-10303-21;";
    /// let model = part21::read(s::SCHEMA, text)?.model;
    ///
    /// let room = model.all_named("Room")?.next().unwrap();
    /// assert_eq!(room.attribute("area").and_then(|area| area.as_f64()), Some(12.5));
    /// assert!(room.follow("doors")?.all(|door| door.is_a("Door")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no schema of the model has the entity. A new model that has never had an instance knows
    /// no schema, and gives none for any name.
    pub fn all_named<'m>(
        &'m self,
        name: &str,
    ) -> Result<impl DoubleEndedIterator<Item = Instance<'m>> + Clone + use<'m>, Error> {
        let population = &self.population;
        let slots = population.slots_of_any(&population.entities_named(name)?);
        let listed = slots.filter(|&slot| population.is_listed(slot));
        Ok(listed.map(|slot| Instance { model: self, slot }))
    }
}

impl<'m> Instance<'m> {
    /// Whether it is of the entity called `name`, in any case, or of a subtype. It is not if its
    /// schema has no such entity, so a program can ask for one that only some editions have.
    pub fn is_a(self, name: &str) -> bool {
        self.shape().entity_named(name).is_some()
    }

    /// Its most specific entity, or each if it is complex. There is none if the schema does not
    /// have the entity.
    pub fn entities(self) -> impl ExactSizeIterator<Item = reflect::Entity> + Clone + use<'m> {
        let shape = self.shape();
        shape.leaves.iter().map(|leaf| reflect::Entity::new(shape.unit.entity(leaf.0)))
    }

    /// The instances that the attribute `name` holds, in order and at any depth of aggregates and
    /// selects. The attribute may be explicit, inverse or derived. There are none if it has no
    /// value, and a reference that leads nowhere is left out. [`Model::all_named`] has an example.
    ///
    /// # Errors
    /// If there is no such attribute, or it is derived and cannot be evaluated.
    pub fn follow(
        self,
        name: &str,
    ) -> Result<
        impl ExactSizeIterator<Item = Instance<'m>> + DoubleEndedIterator + Clone + use<'m>,
        Error,
    > {
        let mut slots = self.targets_of(self.find(name)?)?;
        slots.retain(|&slot| self.model.population.state(slot).is_present());
        Ok(slots.into_iter().map(move |slot| Instance { slot, ..self }))
    }

    fn targets_of(self, attribute: AttributeId) -> Result<Vec<u32>, Error> {
        let population = &self.model.population;
        let shape = self.shape();
        let mut slots = Vec::new();

        let value = if let Some(position) = shape.stored_position(attribute) {
            population.value(self.slot, position)
        } else if let AttributeKind::Inverse { .. } = shape.unit.tables()[attribute].kind {
            let narrowest = shape.unit.tables().last_declaration(&shape.lineage, attribute);
            return Ok(population.inverse_users(self.slot, narrowest).collect());
        } else {
            self.derived_value(attribute)?
        };

        value.for_each_ref(&mut |target| slots.push(target.slot));
        Ok(slots)
    }

    #[cfg(feature = "rules")]
    fn derived_value(self, attribute: AttributeId) -> Result<Value<'m>, Error> {
        match express_schema_rules::derive(&self.model.population, self.slot, attribute) {
            Err(error) if error.kind() == crate::ErrorKind::Indeterminate => Ok(Value::Unset),
            result => result,
        }
    }

    #[cfg(not(feature = "rules"))]
    fn derived_value(self, attribute: AttributeId) -> Result<Value<'m>, Error> {
        let name = self.shape().qualified_name(attribute);
        let message = format!("`{name}` is derived, which needs the feature `rules`");
        Err(Error::new(crate::ErrorKind::Unevaluated, message))
    }
}
