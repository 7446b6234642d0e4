//! Serialises values. The rest of the format is in `express-schema`.

use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};

use crate::Value;
use crate::population::Population;

/// A value, and the model of its references if that is known.
pub struct Unpacked<'a> {
    pub population: Option<&'a Population>,
    pub value: &'a Value<'a>,
}

/// A value that holds a reference is an error; give that to `Model::serializable`.
impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Unpacked { population: None, value: self }.serialize(serializer)
    }
}

impl Serialize for Unpacked<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let unpacked = |value| Unpacked { population: self.population, value };
        match self.value {
            Value::Unset => serializer.serialize_none(),
            Value::Derived => marked(serializer, "derived", &true),
            Value::Integer(value) => serializer.serialize_i64(*value),
            Value::Real(value) if value.is_finite() => serializer.serialize_f64(*value),
            Value::Real(value) => marked(serializer, "real", &value.to_string()),
            Value::Logical(value) => match value.to_bool() {
                Some(value) => serializer.serialize_bool(value),
                None => marked(serializer, "unknown", &true),
            },
            Value::String(text) => serializer.serialize_str(text),
            Value::Binary(bits) => marked(serializer, "binary", &bits.to_hex()),
            Value::Enumeration(item) => marked(serializer, "enum", item),
            Value::Verbatim(text) => marked(serializer, "verbatim", text),
            Value::Aggregate(members) => serializer.collect_seq(members.iter().map(unpacked)),
            Value::Typed(name, value) => wrapped(serializer, "type", name, &unpacked(value)),
            Value::Ref(target) => {
                let why = "only its model knows the id of a reference; use `Model::serializable`";
                let population = self.population.ok_or_else(|| S::Error::custom(why))?;
                let slot = population.slot_of(*target).map_err(S::Error::custom)?;
                marked(serializer, "ref", &population.id(slot))
            }
        }
    }
}

/// `{mark: content}`.
pub fn marked<S: Serializer>(
    serializer: S,
    mark: &str,
    content: &(impl Serialize + ?Sized),
) -> Result<S::Ok, S::Error> {
    serializer.collect_map([(mark, content)])
}

/// `{mark: text, "value": value}`.
pub fn wrapped<S: Serializer>(
    serializer: S,
    mark: &str,
    text: &str,
    value: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry(mark, text)?;
    map.serialize_entry("value", value)?;
    map.end()
}
