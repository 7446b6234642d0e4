//! Serialises a change, with its values in the format of a model's.

use express_schema_storage::Value;
use express_schema_storage::serialize::{marked, wrapped};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::Change;
use super::diff::Ids;

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let old = |value| WithIds { value, ids: &self.old_ids };
        let new = |value| WithIds { value, ids: &self.new_ids };

        let mut fields = serializer.serialize_struct("Change", 7)?;
        fields.serialize_field("old", &self.old)?;
        fields.serialize_field("new", &self.new)?;
        fields.serialize_field("attribute", &self.attribute)?;
        fields.serialize_field("old_value", &old(&self.old_value))?;
        fields.serialize_field("new_value", &new(&self.new_value))?;
        fields.serialize_field("lost", &Vec::from_iter(self.lost.iter().map(old)))?;
        fields.serialize_field("gained", &Vec::from_iter(self.gained.iter().map(new)))?;
        fields.end()
    }
}

struct WithIds<'a> {
    value: &'a Value<'a>,
    ids: &'a Ids,
}

impl Serialize for WithIds<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let inner = |value| WithIds { value, ids: self.ids };
        match self.value {
            Value::Aggregate(members) => serializer.collect_seq(members.iter().map(inner)),
            Value::Typed(name, value) => wrapped(serializer, "type", name, &inner(value)),
            other => match other.as_reference().and_then(|target| self.ids.of(target)) {
                Some(id) => marked(serializer, "ref", &id),
                None => other.serialize(serializer),
            },
        }
    }
}
