//! A serialised model as it is read, before any schema has been asked. Formats may reorder the
//! keys of a map, so nothing can be interpreted on the way.

use std::collections::BTreeMap;

use express_schema_storage::population::Liberty;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::FORMAT;
use super::stored_value::StoredValue;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a serialised model")]
pub struct StoredModel {
    #[serde(rename = "format", deserialize_with = "known_format")]
    _format: (),
    #[serde(default)]
    pub highest_id: u64,
    pub instances: Vec<StoredInstance>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an instance")]
pub struct StoredInstance {
    pub id: u64,
    pub entities: Vec<String>,
    pub schema: Option<String>,
    #[serde(default)]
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Irregular {
    pub text: Option<StoredValue>,
    pub complex: bool,
    pub extras: Vec<StoredExtra>,
}

#[derive(Deserialize)]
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
