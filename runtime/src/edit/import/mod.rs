//! Copies instances from one model to another.

mod copier;
mod copies;
mod mentions;
mod selection;
mod trimmed;

use std::fmt;

pub use copies::Copies;
use selection::Selection;
use trimmed::Trimmed;

use super::roles::Roles;
use crate::Model;
use crate::base::AnyRef;
use crate::error::{Error, ErrorKind};
use crate::hash::HashMap;
use crate::population::Population;
use crate::schema::{EntityKey, Unit};
use crate::typed::Entity;

impl Model {
    /// Copies `roots`, and all that they refer to, out of `source`. The copies get new ids, in the
    /// order of their originals, and have the same faults.
    ///
    /// Each call makes its own copies. An [`Importer`] shares them between calls, and can bring
    /// referrers along.
    ///
    /// # Errors
    /// If `source` does not have a root, or one leads to a reservation that is not filled.
    pub fn import(
        &mut self,
        source: &Model,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Copies, Error> {
        let mut importer = Importer::new(source);
        importer.import(self, roots)?;
        Ok(importer.copies)
    }

    /// Copies every instance of `source`, as [`import`](Self::import) does.
    ///
    /// # Errors
    /// If `source` has a reservation that is not filled.
    pub fn merge(&mut self, source: &Model) -> Result<Copies, Error> {
        let mut importer = Importer::new(source);
        let everything = Selection::everything(&source.population)?;
        copier::copy(&mut importer, &everything, &mut self.population)?;
        Ok(importer.copies)
    }
}

/// A series of imports from one model into one other, which copies no instance twice.
///
/// ```
/// use express_schema::{Model, edit::Importer, express_schema};
///
/// express_schema!(inline = "SCHEMA site;
///     ENTITY wall; name : STRING; END_ENTITY;
///     ENTITY coat; colour : STRING; walls : SET [1:?] OF wall; END_ENTITY;
/// END_SCHEMA;");
/// use site::*;
///
/// let mut source = Model::new();
/// let walls = ["north", "east", "south"].map(|name| source.insert(Wall { name: name.into() }));
/// let coat = source.insert(Coat { colour: "red".into(), walls: walls.into() });
///
/// let mut target = Model::new();
/// let mut importer = Importer::new(&source).bring::<Coat>("walls");
/// importer.import(&mut target, [walls[0]])?;
/// let copies = importer.import(&mut target, [walls[2]])?;
/// assert_eq!(target.get(copies.get(coat).unwrap()).walls().len(), 2);
/// assert_eq!(target.len(), 3);
/// # Ok::<(), express_schema::Error>(())
/// ```
#[must_use]
pub struct Importer<'s> {
    source: &'s Population,
    /// The attributes whose holders come along with what they refer to.
    roles: Roles,
    copies: Copies,
    /// The latest copy, by which to know the target.
    latest: Option<AnyRef>,
    /// The target's slot for each id that the source refers to and does not have.
    gaps: HashMap<u64, u32>,
    /// By their slots in the source, the referrers whose copies may still gain members.
    trimmed: HashMap<u32, Trimmed>,
}

impl<'s> Importer<'s> {
    /// An importer that has copied nothing yet.
    pub fn new(source: &'s Model) -> Self {
        Self {
            source: &source.population,
            roles: Roles::default(),
            copies: Copies::default(),
            latest: None,
            gaps: HashMap::default(),
            trimmed: HashMap::default(),
        }
    }

    /// Brings along each `T` whose `attribute` refers to an instance that is copied, and all that
    /// its other attributes refer to. This goes on for what is brought.
    ///
    /// If the attribute is a set, a bag or a list, it is trimmed to the members that are copied,
    /// and gains those that later imports copy. The referrer waits until there are enough for the
    /// lower bound. One that is a root, or that a root refers to, is copied whole.
    pub fn bring<T: Entity>(mut self, attribute: &str) -> Self {
        self.roles.add(T::KEY, attribute);
        self
    }

    /// As [`bring`](Self::bring), for the entity of that name in the source's schemas. It needs no
    /// generated type, so one program can serve several editions.
    pub fn bring_by_name(mut self, entity: &str, attribute: &str) -> Self {
        let named = |&unit| Some(EntityKey { unit, id: Unit::find_entity(unit, entity)? });
        let entities: Vec<EntityKey> = self.source.units().iter().filter_map(named).collect();

        // A model that is empty has no schema to ask.
        if entities.is_empty() && !self.source.units().is_empty() {
            let message = format!("no schema of the source has an entity `{entity}`");
            self.roles.refuse(Error::new(ErrorKind::UnknownName, message));
        }
        for entity in entities {
            self.roles.add(entity, attribute);
        }
        self
    }

    /// Copies to `target` what [`Model::import`] would, with the referrers that were chosen, but
    /// for what has been copied already. A copy that has since been removed is made again.
    ///
    /// # Errors
    /// As [`Model::import`]; if what was to be [brought](Self::bring) is not an explicit
    /// attribute of an entity; and if earlier imports were into another model.
    pub fn import(
        &mut self,
        target: &mut Model,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<&Copies, Error> {
        let target = &mut target.population;
        self.check(target)?;

        let roots = roots.into_iter().map(|root| self.source.stored_slot(root.into()));
        let roots = roots.collect::<Result<Vec<u32>, Error>>()?;
        let selection = Selection::of(self, roots, target)?;

        copier::copy(self, &selection, target)?;
        Ok(&self.copies)
    }

    /// The copies that all its imports have made.
    pub fn copies(&self) -> &Copies {
        &self.copies
    }

    fn check(&self, target: &Population) -> Result<(), Error> {
        self.roles.check()?;
        if self.latest.is_some_and(|latest| target.slot_of(latest).is_err()) {
            let message = "the importer's earlier copies are in another model";
            return Err(Error::new(ErrorKind::ForeignRef, message));
        }
        Ok(())
    }

    /// The slot of the copy of the instance in `slot`, if `target` still has one.
    #[inline]
    fn copy_in(&self, target: &Population, slot: u32) -> Option<u32> {
        let copy = self.copies.get_any(self.source.reference(slot))?;
        target.state(copy.slot).is_present().then_some(copy.slot)
    }
}

impl fmt::Debug for Importer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Importer").field("copies", &self.copies).finish_non_exhaustive()
    }
}
