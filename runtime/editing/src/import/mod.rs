//! Copies instances from one model to another.

mod copier;
mod copies;
mod mentions;
mod selection;
mod trimmed;
mod unique;

pub use copies::Copies;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::Population;
use express_schema_storage::{AnyRef, Error, ErrorKind};
use selection::Selection;
use trimmed::Trimmed;
pub use unique::{Clash, clashes, unite};

use crate::roles::{Named, Roles};

/// A series of imports from one population into one other, which copies no instance twice.
pub struct Importer<'s> {
    source: &'s Population,
    /// The attributes whose holders come along with what they refer to.
    roles: Roles,
    /// What is wrong with one of those. The import tells it.
    mistake: Option<Error>,
    /// The caller lends them for each import.
    copies: Copies,
    /// The latest copy, by which to know the target.
    latest: Option<AnyRef>,
    /// The target's slot for each id that the source refers to and does not have.
    gaps: HashMap<u64, u32>,
    /// By their slots in the source, the referrers whose copies may still gain members.
    trimmed: HashMap<u32, Trimmed>,
}

impl<'s> Importer<'s> {
    pub fn new(source: &'s Population) -> Self {
        Self {
            source,
            roles: Roles::default(),
            mistake: None,
            copies: Copies::default(),
            latest: None,
            gaps: HashMap::default(),
            trimmed: HashMap::default(),
        }
    }

    /// Brings along each `entity` whose `attribute` refers to an instance that is copied.
    pub fn bring(&mut self, entity: &Named, attribute: &str) {
        if let Err(mistake) = self.roles.add(self.source, entity, attribute) {
            self.mistake.get_or_insert(mistake);
        }
    }

    /// Copies `roots` and what goes with them, but for what `copies` has from earlier imports.
    pub fn import(
        &mut self,
        target: &mut Population,
        roots: &[AnyRef],
        copies: &mut Copies,
    ) -> Result<(), Error> {
        self.check(target)?;
        let roots = roots.iter().map(|&root| self.source.stored_slot(root));
        let roots = roots.collect::<Result<Vec<u32>, Error>>()?;

        std::mem::swap(&mut self.copies, copies);
        let selection = Selection::of(self, roots, target);
        let outcome = selection.and_then(|selection| copier::copy(self, &selection, target));
        std::mem::swap(&mut self.copies, copies);
        outcome
    }

    /// Copies every instance.
    pub fn merge(mut self, target: &mut Population) -> Result<Copies, Error> {
        let everything = Selection::everything(self.source)?;
        copier::copy(&mut self, &everything, target)?;
        Ok(self.copies)
    }

    fn check(&self, target: &Population) -> Result<(), Error> {
        if let Some(mistake) = &self.mistake {
            return Err(mistake.clone());
        }
        if self.latest.is_some_and(|latest| target.slot_of(latest).is_err()) {
            let message = "the importer's earlier copies are in another model";
            return Err(Error::new(ErrorKind::ForeignRef, message));
        }
        Ok(())
    }

    /// The slot of the copy of the instance in `slot`, if `target` still has one.
    #[inline]
    fn copy_in(&self, target: &Population, slot: u32) -> Option<u32> {
        let copy = self.copies.get(self.source.reference(slot))?;
        target.state(copy.slot).is_present().then_some(copy.slot)
    }
}
