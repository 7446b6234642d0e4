//! A serialised model or instance as it is read, before any schema has been asked. Formats may
//! reorder the keys of a map, so nothing can be interpreted on the way.

use std::collections::BTreeMap;
use std::fmt;

use express_schema_storage::population::Liberty;
use serde::de::{Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::FORMAT;
use super::stored_value::StoredValue;

/// A serialised model that has been read, and not yet checked against a schema. It is `Deserialize`,
/// for a library that has no deserializer to pass, or for a field of your own type.
///
/// ```
/// use express_schema::serialization::{ModelSeed, SerializedModel};
/// use express_schema::{Error, Model, Schema};
///
/// #[derive(serde::Deserialize)]
/// struct Project {
///     title: String,
///     model: SerializedModel,
/// }
///
/// fn open(project: &Project, schema: Schema) -> Result<Model, Error> {
///     ModelSeed::new(schema).load(&project.model)
/// }
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a serialised model")]
pub struct SerializedModel {
    #[serde(rename = "format", deserialize_with = "known_format")]
    _format: (),
    #[serde(default)]
    pub(super) highest_id: u64,
    pub(super) instances: Vec<StoredInstance>,
}

/// An instance of a [`SerializedModel`].
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an instance")]
pub struct StoredInstance {
    pub id: u64,
    pub entities: Vec<String>,
    pub schema: Option<String>,
    #[serde(default, deserialize_with = "distinct_keys")]
    pub attributes: BTreeMap<String, StoredValue>,
    #[serde(default)]
    pub faults: Vec<String>,
    #[serde(default)]
    pub liberties: BTreeMap<String, Liberty>,
    #[serde(default)]
    pub written: BTreeMap<String, StoredValue>,
    pub absent_parts: Option<Vec<String>>,
    pub irregular: Option<Box<Irregular>>,
}

/// One serialised instance that has been read, and not yet checked against a model. It is
/// `Deserialize`, for a library that has no deserializer to pass, or for the body of a request.
///
/// ```
/// use express_schema::serialization::{ModelSeed, SerializedInstance};
/// use express_schema::{ErrorKind, Model, Schema};
///
/// fn post(model: &mut Model, schema: Schema, body: &SerializedInstance) -> u16 {
///     match ModelSeed::new(schema).insert(model, body) {
///         Ok(_) => 201,
///         Err(error) if error.kind() == ErrorKind::Missing => 409,
///         Err(_) => 422,
///     }
/// }
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an instance")]
pub struct SerializedInstance {
    /// The model gives a new instance its id, and the caller says which one is updated.
    #[serde(rename = "id")]
    _id: Option<u64>,
    pub(super) entities: Option<Vec<String>>,
    pub(super) schema: Option<String>,
    #[serde(default, deserialize_with = "distinct_keys")]
    pub(super) attributes: BTreeMap<String, StoredValue>,
    #[serde(default)]
    pub(super) faults: Vec<String>,
    #[serde(default)]
    pub(super) liberties: BTreeMap<String, Liberty>,
    #[serde(default)]
    pub(super) written: BTreeMap<String, StoredValue>,
    pub(super) absent_parts: Option<Vec<String>>,
    pub(super) irregular: Option<IgnoredAny>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Irregular {
    pub text: Option<StoredValue>,
    pub complex: bool,
    pub extras: Vec<StoredExtra>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredExtra {
    pub after: Option<String>,
    pub values: StoredValue,
}

fn known_format<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT => Ok(()),
        other => Err(D::Error::custom(format!(
            "the model is in format {other}, and this release reads format {FORMAT}"
        ))),
    }
}

/// A map by itself would keep the last value of a key that comes twice, and say nothing.
fn distinct_keys<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<String, StoredValue>, D::Error> {
    deserializer.deserialize_map(AttributesVisitor)
}

struct AttributesVisitor;

impl<'de> Visitor<'de> for AttributesVisitor {
    type Value = BTreeMap<String, StoredValue>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map of attributes by name")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut attributes = BTreeMap::new();
        while let Some((name, value)) = map.next_entry::<String, StoredValue>()? {
            if attributes.contains_key(&name) {
                return Err(A::Error::custom(format!("`{name}` is given twice")));
            }
            attributes.insert(name, value);
        }
        Ok(attributes)
    }
}
