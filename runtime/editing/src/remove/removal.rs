//! The account of a deep removal.

use std::fmt;

use express_schema_storage::population::{Population, Use};

use super::verdict::Verdict;
use crate::naming::attribute_name;

/// What a deep removal did, or would do. Instances are given by their ids, in the model's order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Removal {
    /// The instances that were asked for.
    pub roots: Vec<u64>,
    /// The referrers that could not stand without them, and what they owned.
    pub dependents: Vec<u64>,
    /// What only the removed instances used.
    pub unused: Vec<u64>,
    /// The values of survivors that lost a reference.
    pub changed: Vec<Change>,
}

/// A value that a removed instance was taken out of.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Change {
    /// The id of the instance that has the value.
    pub id: u64,
    /// `entity.attribute`. There is none for a value that no known attribute takes.
    pub attribute: Option<String>,
}

impl Removal {
    pub(super) fn new(population: &Population, verdict: &Verdict) -> Self {
        let ids = |slots: &[u32]| slots.iter().map(|&slot| population.id(slot)).collect();
        let change = |(user, _): (Use, _)| Change {
            id: population.id(user.slot),
            attribute: attribute_name(population, user),
        };

        Self {
            roots: ids(&verdict.roots),
            dependents: ids(&verdict.dependents),
            unused: ids(&verdict.unused),
            changed: verdict.changed.values().map(change).collect(),
        }
    }

    /// The ids of the roots, the dependents and the unused.
    pub fn removed(&self) -> impl Iterator<Item = u64> + Clone {
        self.roots.iter().chain(&self.dependents).chain(&self.unused).copied()
    }
}

/// The counts, on one line.
impl fmt::Display for Removal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "removed: {} asked for, {} dependent, {} unused; values changed: {}",
            self.roots.len(),
            self.dependents.len(),
            self.unused.len(),
            self.changed.len()
        )
    }
}
