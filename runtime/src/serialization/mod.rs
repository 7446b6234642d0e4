//! Serialises models with serde, and deserialises them again.
//!
//! [`Model`], [`Instance`](crate::Instance), [`Stored`](crate::Stored) and [`Value`] implement
//! `Serialize`, with attributes by name and references by id. So do headers, problems, reports and
//! the results of editing. The page "Serialising" of the manual has the format.
//!
//! To deserialise a model takes its schema, and a format that describes itself, such as JSON, CBOR
//! or MessagePack. One instance comes back with [`Model::insert_serialized`] or
//! [`Model::update_serialized`].

mod load;
mod names;
mod one_instance;
mod stored_model;
mod stored_value;
mod write;

use std::fmt;

use express_schema_storage::Value;
use express_schema_storage::population::Population;
use express_schema_storage::schema::{Linked, Schema, Unit};
use express_schema_storage::serialize::Unpacked;
use serde::de::{DeserializeSeed, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
pub use stored_model::{SerializedInstance, SerializedModel};

use crate::typed::Registrable;
use crate::{AnyRef, Error, Model};

/// The version of the format. Every release reads all that earlier ones wrote.
const FORMAT: u32 = 1;

impl Model {
    /// Reads a model of `schema` that was serialised. [`ModelSeed`] takes more schemas, and the
    /// application's own types.
    ///
    /// # Errors
    /// If the input is not a serialised model, names an entity or an attribute that `schema` lacks,
    /// or has a value that does not fit and that it does not list as a fault.
    pub fn deserialize<'de, D: Deserializer<'de>>(
        schema: Schema,
        deserializer: D,
    ) -> Result<Self, D::Error> {
        ModelSeed::new(schema).deserialize(deserializer)
    }

    /// Adds an instance of `schema` that was serialised, or written in that form. It gets a new id,
    /// whatever `id` it has, and its references are the ids of instances of this model.
    /// [`ModelSeed::insert`] takes the application's own types too, and its errors have kinds.
    ///
    /// ```
    /// use express_schema::{Model, Schema};
    ///
    /// // Such as {"entities": ["disposition"], "attributes": {"status": {"ref": 1}, "level": "rework"}}
    /// fn post<'de, D>(model: &mut Model, schema: Schema, body: D) -> Result<u64, D::Error>
    /// where
    ///     D: serde::Deserializer<'de>,
    /// {
    ///     let added = model.insert_serialized(schema, body)?;
    ///     Ok(model.instance(added).unwrap().id())
    /// }
    /// ```
    ///
    /// # Errors
    /// As [`insert_by_name`](Self::insert_by_name); if a reference is to no instance; and if it has
    /// what only a damaged file could, such as verbatim text, faults or NaN. The model is then
    /// unchanged.
    pub fn insert_serialized<'de, D: Deserializer<'de>>(
        &mut self,
        schema: Schema,
        deserializer: D,
    ) -> Result<AnyRef, D::Error> {
        let given = SerializedInstance::deserialize(deserializer)?;
        ModelSeed::new(schema).insert(self, &given).map_err(D::Error::custom)
    }

    /// Sets the attributes that a serialised instance has, and leaves the others as they are.
    /// `null` takes an optional value away. It needs no `entities`, and its `id` is not used.
    ///
    /// ```
    /// use express_schema::{AnyRef, Model};
    ///
    /// // Such as {"attributes": {"level": "use as is"}}
    /// fn patch<'de, D>(model: &mut Model, target: AnyRef, body: D) -> Result<(), D::Error>
    /// where
    ///     D: serde::Deserializer<'de>,
    /// {
    ///     model.update_serialized(target, body)
    /// }
    /// ```
    ///
    /// # Errors
    /// As [`set_attribute`](Self::set_attribute); if its `entities` are not the instance's; and for
    /// the values that [`insert_serialized`](Self::insert_serialized) refuses. The model is then
    /// unchanged.
    pub fn update_serialized<'de, D: Deserializer<'de>>(
        &mut self,
        reference: impl Into<AnyRef>,
        deserializer: D,
    ) -> Result<(), D::Error> {
        let given = SerializedInstance::deserialize(deserializer)?;
        one_instance::update(&mut self.population, &[], reference.into(), &given)
            .map_err(D::Error::custom)
    }

    /// `value` in a form that can be serialised even if it holds references, whose ids only their
    /// model knows.
    pub fn serializable<'a>(&'a self, value: &'a Value<'_>) -> impl Serialize + 'a {
        Unpacked { population: Some(&self.population), value }
    }
}

/// The types to deserialise a [`Model`] or an instance with. It is told of them as a
/// [`Reader`](crate::part21::Reader) is, and is a `DeserializeSeed` for a model.
#[derive(Clone)]
#[must_use]
pub struct ModelSeed {
    units: Vec<&'static Unit>,
}

impl ModelSeed {
    /// A seed for models of `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { units: vec![schema.unit] }
    }

    /// Adds the schema of another macro call, for a model that has instances of both.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.units.push(schema.unit);
        self
    }

    /// Adds an entity or an extension that the application derives, and the entities that it
    /// refers to.
    pub fn register<T: Registrable>(mut self) -> Self {
        self.units.push(T::UNIT);
        self
    }

    /// Makes the model that `serialized` holds.
    ///
    /// # Errors
    /// As [`Model::deserialize`].
    pub fn load(&self, serialized: &SerializedModel) -> Result<Model, Error> {
        load::load(&self.units, serialized)
    }

    /// Adds `serialized` to `model`. It must be of one of the seed's entities.
    ///
    /// # Errors
    /// As [`Model::insert_serialized`].
    pub fn insert(
        &self,
        model: &mut Model,
        serialized: &SerializedInstance,
    ) -> Result<AnyRef, Error> {
        one_instance::insert(&mut model.population, &self.linked_units(), serialized)
    }

    /// Sets the attributes that `serialized` has. Its values may be of the seed's extensions, even
    /// if `model` has none of those yet.
    ///
    /// # Errors
    /// As [`Model::update_serialized`].
    pub fn update(
        &self,
        model: &mut Model,
        reference: impl Into<AnyRef>,
        serialized: &SerializedInstance,
    ) -> Result<(), Error> {
        let units = self.linked_units();
        one_instance::update(&mut model.population, &units, reference.into(), serialized)
    }

    /// Its units as a model has them: linked, and with those whose types they mention.
    fn linked_units(&self) -> Vec<Linked> {
        let mut empty = Population::default();
        self.units.iter().for_each(|unit| empty.register(unit));
        empty.units().to_vec()
    }
}

impl<'de> DeserializeSeed<'de> for ModelSeed {
    type Value = Model;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Model, D::Error> {
        let serialized = SerializedModel::deserialize(deserializer)?;
        self.load(&serialized).map_err(D::Error::custom)
    }
}

impl fmt::Debug for ModelSeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModelSeed").field("units", &self.units).finish()
    }
}
