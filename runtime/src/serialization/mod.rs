//! Serialises models with serde, and deserialises them again.
//!
//! [`Model`], [`Instance`](crate::Instance), [`Stored`](crate::Stored) and [`Value`] implement
//! `Serialize`, with attributes by name and references by id. So do headers, problems, reports and
//! the results of editing. The page "Serialising" of the manual has the format.
//!
//! To deserialise a model takes its schema, and a format that describes itself, such as JSON or CBOR.

mod load;
mod stored_model;
mod stored_value;
mod write;

use std::fmt;

use express_schema_storage::Value;
use express_schema_storage::schema::{Schema, Unit};
use express_schema_storage::serialize::Unpacked;
use serde::de::{DeserializeSeed, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
use stored_model::StoredModel;

use crate::Model;
use crate::typed::Registrable;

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

    /// `value` in a form that can be serialised even if it holds references, whose ids only their
    /// model knows.
    pub fn serializable<'a>(&'a self, value: &'a Value<'_>) -> impl Serialize + 'a {
        Unpacked { population: Some(&self.population), value }
    }
}

/// Deserialises a [`Model`], as a `DeserializeSeed`. It is told of types as a
/// [`Reader`](crate::part21::Reader) is.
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
}

impl<'de> DeserializeSeed<'de> for ModelSeed {
    type Value = Model;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Model, D::Error> {
        let stored = StoredModel::deserialize(deserializer)?;
        load::load(&self.units, stored).map_err(D::Error::custom)
    }
}

impl fmt::Debug for ModelSeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModelSeed").field("units", &self.units).finish()
    }
}
