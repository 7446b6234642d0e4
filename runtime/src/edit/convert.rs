//! Moves a model to another schema.

use std::fmt;

use express_schema_editing::{self as editing, Loss};
use express_schema_storage::population::Population;

use crate::{Error, Model, Schema};

/// A model in another schema, and what could not go there.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[must_use]
pub struct Converted {
    /// The instances that had a place, with the ids that they had.
    pub model: Model,
    /// What had none, in the order of the instances.
    pub losses: Vec<Loss>,
}

impl Converted {
    fn new((population, losses): (Population, Vec<Loss>)) -> Self {
        Self { model: Model { population }, losses }
    }
}

impl Model {
    /// A copy of this model in `schema`, such as another edition of its own. Entities, attributes,
    /// types and enumeration items are matched by name; [`Converter`] takes other names.
    ///
    /// An instance of an entity that `schema` lacks becomes one of its nearest supertypes there that
    /// are not `ABSTRACT`, and is left out if there is none. A value that does not fit is left out.
    /// Each of these is a [`Loss`]. Whether the result keeps the new schema's rules and bounds is
    /// for validation to say.
    pub fn convert(&self, schema: Schema) -> Converted {
        Converted::new(editing::convert(&self.population, schema))
    }
}

/// [`Model::convert`] for schemas that call the same thing by different names. Case does not count.
///
/// ```
/// use express_schema::{Model, edit::Converter, express_schema};
///
/// express_schema!(inline = "SCHEMA v1; ENTITY beam; tag : STRING; END_ENTITY; END_SCHEMA;");
/// express_schema!(inline = "SCHEMA v2; ENTITY girder; mark : STRING; END_ENTITY; END_SCHEMA;");
///
/// let mut model = Model::new();
/// model.insert(v1::Beam { tag: "B-1".into() });
/// assert_eq!(model.convert(v2::SCHEMA).losses.len(), 1);
///
/// let converter =
///     Converter::new(v2::SCHEMA).rename("beam", "girder").rename_attribute("girder", "tag", "mark");
/// let converted = converter.convert(&model)?;
/// assert!(converted.losses.is_empty());
/// assert_eq!(converted.model.all::<v2::Girder>().count(), 1);
/// # Ok::<(), express_schema::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Converter(editing::Converter);

impl Converter {
    /// A converter to `schema`.
    pub fn new(schema: Schema) -> Self {
        Self(editing::Converter::new(schema))
    }

    /// The entity or defined type `from` is called `to` in the new schema.
    pub fn rename(mut self, from: &str, to: &str) -> Self {
        self.0.rename(from, to);
        self
    }

    /// In `entity` and its subtypes, the attribute `from` is called `to` in the new schema.
    /// `entity` may be given by either of its names.
    pub fn rename_attribute(mut self, entity: &str, from: &str, to: &str) -> Self {
        self.0.rename_attribute(entity, from, to);
        self
    }

    /// In `enumeration`, the item `from` is called `to` in the new schema. `enumeration` may be
    /// given by either of its names.
    pub fn rename_item(mut self, enumeration: &str, from: &str, to: &str) -> Self {
        self.0.rename_item(enumeration, from, to);
        self
    }

    /// A copy of `model` in the new schema.
    ///
    /// # Errors
    /// If that schema lacks something that a rename names.
    pub fn convert(&self, model: &Model) -> Result<Converted, Error> {
        self.0.convert(&model.population).map(Converted::new)
    }
}

impl fmt::Debug for Converter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
