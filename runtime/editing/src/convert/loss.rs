//! What a conversion could not carry over.

use std::fmt;

/// Something that had no place in the new schema, or that it requires and the model lacked.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Loss {
    /// What sort of loss it is.
    pub kind: LossKind,
    /// The id of the instance, which is the same in both models. One that a derivation constructed
    /// has an id only in the new model.
    pub id: u64,
    /// Its entity in the old model, or its entities joined by ` & `.
    pub entity: String,
    /// The name that [`Instance::attribute`](../struct.Instance.html#method.attribute) takes for the value: in the
    /// old model if that stores the value, and otherwise in the new.
    pub attribute: Option<String>,
    /// The cause, in words.
    pub message: String,
}

/// The kinds of [`Loss`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum LossKind {
    /// The instance has been left out.
    Instance,
    /// The instance is there, but one of its entities is not, or has become `ABSTRACT`.
    Entity,
    /// A value, or a member of one, has been left out. If the attribute is required, or a list has
    /// `$` in the member's place, it is now among the instance's
    /// [faults](../struct.Instance.html#method.faults).
    Value,
    /// A required attribute had no value to take, and is among the instance's faults.
    Missing,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {}: {}", self.id, self.entity, self.message)
    }
}
