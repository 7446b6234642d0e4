//! Links the units that share declarations through `extern`, so that the rest of the runtime sees
//! one unit with one set of tables.
//!
//! A unit that a macro call or a derive declares is *plain* if it has nothing upstream. A *link* is
//! a unit that is merged from several declared ones, its *members*. Two units are *related* if they
//! have a member in common.
//!
//! Invariants: shapes, models and readers have only plain units and links, and never two that are
//! related; the keys in generated code are of declared units, and are translated where they are
//! used; a member comes after those that it borrows from, and the first keeps its numbers.

mod linked;
mod merge;
mod numbering;
mod program;
mod translation;

use std::sync::{Mutex, PoisonError};

pub use linked::Linked;
pub use merge::{Placement, merge};
pub use program::merge_programs;
pub use translation::Translations;

use super::Schema;
use super::Unit;

impl Unit {
    /// Whether it is made from all that `other` is made from.
    #[inline]
    pub fn covers(&'static self, other: &'static Self) -> bool {
        if self == other {
            return true;
        }
        self.is_link() && other.members().iter().all(|member| self.has_member(member))
    }

    fn has_member(&'static self, unit: &'static Self) -> bool {
        self.members().contains(&unit)
    }

    fn is_related(&'static self, other: &'static Self) -> bool {
        other.members().iter().any(|member| self.has_member(member))
    }

    /// The unit that is made from the members of both.
    fn join(&'static self, other: &'static Self) -> Linked {
        let first = self.linked();
        let second = other.linked();
        if first.covers(*second) {
            return first;
        }
        if second.covers(*first) {
            return second;
        }

        let mut members = first.members().to_vec();
        members.extend(second.members().iter().filter(|member| !first.has_member(member)));
        link_of(members).linked()
    }

    /// Adds this unit to `units`, in one link with those that are related to it. Returns what now
    /// stands for it there, unless something did already.
    pub fn enter(&'static self, units: &mut Vec<Linked>) -> Option<Linked> {
        let unit = self.linked();
        if units.iter().any(|known| known.covers(*unit)) {
            return None;
        }

        let place = units.iter().position(|known| known.is_related(*unit)).unwrap_or(units.len());
        let related = units.extract_if(.., |known| known.is_related(*unit));
        // The known units come first, so that the first of them keeps its numbers.
        let joined = match related.reduce(|first, second| first.join(*second)) {
            Some(known) => known.join(*unit),
            None => unit,
        };

        units.insert(place, joined);
        Some(joined)
    }

    /// This unit in one link with those of `others` that are related to it.
    pub fn widened(&'static self, others: impl IntoIterator<Item = Linked>) -> Linked {
        let mut wide = self.linked();
        for other in others.into_iter().filter(|other| !other.is_plain()) {
            if other.is_related(*wide) {
                wide = other.join(*wide);
            }
        }
        wide
    }
}

impl Schema {
    /// Adds this schema to `schemas`, which keeps one for each unit or link. Returns whether it
    /// brought anything new.
    #[doc(hidden)]
    pub fn enter(self, schemas: &mut Vec<Self>) -> bool {
        let mut units = schemas.iter().map(|schema| schema.unit.linked()).collect();
        let Some(link) = self.unit.enter(&mut units) else { return false };

        // Of those that now share the link, the first keeps its place.
        let place = schemas.iter().position(|known| link.covers(known.unit));
        let first = place.map_or(self, |place| schemas[place]);
        schemas.retain(|known| !link.covers(known.unit));
        schemas.insert(place.unwrap_or(schemas.len()), first.within(*link));
        true
    }

    /// The same module of `link`, which covers its unit.
    #[doc(hidden)]
    pub fn within(self, link: &'static Unit) -> Self {
        if self.unit == link {
            return self;
        }
        let mut modules = link.schemas();
        modules.find(|module| module.name() == self.name()).unwrap_or(link.schema(0))
    }
}

/// A link lives as long as the keys that point into it, so each is made once and never freed. A
/// program has only so many units to combine.
fn link_of(members: Vec<&'static Unit>) -> &'static Unit {
    static LINKS: Mutex<Vec<&'static Unit>> = Mutex::new(Vec::new());
    let mut links = LINKS.lock().unwrap_or_else(PoisonError::into_inner);

    if let Some(known) = links.iter().find(|link| link.members() == members) {
        return known;
    }

    let link = Box::leak(Box::new(Unit::joined(members)));
    links.push(link);
    link
}
