//! Copies instances from one model to another.

use std::fmt;

use express_schema_editing::{self as editing, Named};

use crate::{AnyRef, Entity, Error, Model, Ref};

impl Model {
    /// Copies `roots`, and all that they refer to, out of `source`. The copies get new ids, in the
    /// order of their originals, and have the same faults.
    ///
    /// Each call makes its own copies. An [`Importer`] shares them between calls, and can bring
    /// referrers along. [`Copies::clashes`] tells which `UNIQUE` rules the copies break.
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
        editing::Importer::new(&source.population).merge(&mut self.population).map(Copies)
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
    importer: editing::Importer<'s>,
    copies: Copies,
}

impl<'s> Importer<'s> {
    /// An importer that has copied nothing yet.
    pub fn new(source: &'s Model) -> Self {
        Self { importer: editing::Importer::new(&source.population), copies: Copies::default() }
    }

    /// Brings along each `T` whose `attribute` refers to an instance that is copied, and all that
    /// its other attributes refer to. This goes on for what is brought.
    ///
    /// If the attribute is a set, a bag or a list, it is trimmed to the members that are copied,
    /// and gains those that later imports copy. The referrer waits until there are enough for the
    /// lower bound. One that is a root, or that a root refers to, is copied whole.
    pub fn bring<T: Entity>(mut self, attribute: &str) -> Self {
        self.importer.bring(&Named::Type(T::KEY), attribute);
        self
    }

    /// As [`bring`](Self::bring), for the entity of that name in the source's schemas. It needs no
    /// generated type, so one program can serve several editions.
    pub fn bring_by_name(mut self, entity: &str, attribute: &str) -> Self {
        self.importer.bring(&Named::Name(entity.to_owned()), attribute);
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
        let roots: Vec<AnyRef> = roots.into_iter().map(Into::into).collect();
        self.importer.import(&mut target.population, &roots, &mut self.copies.0)?;
        Ok(&self.copies)
    }

    /// The copies that all its imports have made.
    pub fn copies(&self) -> &Copies {
        &self.copies
    }
}

impl fmt::Debug for Importer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Importer").field("copies", &self.copies).finish_non_exhaustive()
    }
}

/// The copies that an import or a merge has made, by their originals.
#[derive(Clone, Default)]
pub struct Copies(pub(super) editing::Copies);

impl Copies {
    /// The copy of `original`, if it was copied.
    pub fn get<T>(&self, original: impl Into<Ref<T>>) -> Option<Ref<T>> {
        self.get_any(original.into()).map(Ref::new)
    }

    /// As [`get`](Self::get), without the type.
    #[inline]
    pub fn get_any(&self, original: impl Into<AnyRef>) -> Option<AnyRef> {
        self.0.get(original.into())
    }

    /// How many instances have been copied.
    pub fn len(&self) -> usize {
        self.0.count()
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl fmt::Debug for Copies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Copies").field("len", &self.len()).finish_non_exhaustive()
    }
}
