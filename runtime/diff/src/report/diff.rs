//! What a comparison gives.

use express_schema_storage::{AnyRef, Value};

/// What differs between two models. It prints with a line for each difference.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Diff {
    /// The instances that only the new model has, in its order.
    pub added: Vec<Subject>,
    /// The instances that only the old model has, in its order.
    pub removed: Vec<Subject>,
    /// One for each attribute that has another value, in the order of the old model.
    pub changed: Vec<Change>,
}

impl Diff {
    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty() && self.changed.is_empty()
    }
}

/// An instance of one of the two models.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Subject {
    /// Its id in that model.
    pub id: u64,
    /// A reference to it in that model.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub reference: AnyRef,
    /// Its entity, or its entities joined by ` & `.
    pub entity: String,
    /// The values of its first key, joined by `, `.
    pub key: Option<String>,
    /// If it has no key, the nearest instance that has one and leads to it.
    pub owner: Option<Box<Subject>>,
}

/// One attribute of one instance that has another value in the new model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The instance in the old model.
    pub old: Subject,
    /// The same instance in the new model.
    pub new: Subject,
    /// The attribute's name. It is `ENTITY` if the instance is now of another entity, and
    /// `AS WRITTEN` for the values of a record that no attribute takes.
    pub attribute: String,
    /// The value in the old model, which its references point into.
    pub old_value: Value<'static>,
    /// The value in the new model.
    pub new_value: Value<'static>,
    /// If both values are aggregates, the members that only the old one has. For a list or an array,
    /// that is all between the members that both start with and those that both end with.
    pub lost: Vec<Value<'static>>,
    /// Likewise, the members that only the new one has.
    pub gained: Vec<Value<'static>>,
    /// In a list or an array, how many members come before those.
    pub(super) start: Option<usize>,
    pub(super) old_ids: Ids,
    pub(super) new_ids: Ids,
}

/// The ids of the references in a value, which otherwise only its model knows.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Ids(Vec<(AnyRef, u64)>);

impl Ids {
    pub fn new(value: &Value<'_>, id_of: impl Fn(AnyRef) -> u64) -> Self {
        let mut ids: Vec<(AnyRef, u64)> = Vec::new();
        value.for_each_ref(&mut |target| ids.push((target, id_of(target))));
        ids.sort_unstable();
        Self(ids)
    }

    /// `None` only if a program has put another value into the change.
    pub fn of(&self, target: AnyRef) -> Option<u64> {
        let index = self.0.binary_search_by_key(&target, |&(known, _)| known).ok()?;
        Some(self.0[index].1)
    }
}
