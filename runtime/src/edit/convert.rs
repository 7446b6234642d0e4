//! Moves a model to another schema.

use std::fmt;
use std::sync::Arc;

use express_schema_editing::{self as editing, Loss, Named, Rewriter};
use express_schema_storage::population::Population;

use super::DERIVE;
use crate::{Error, Instance, Model, Schema, Value};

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
    /// are not `ABSTRACT`, and is left out if there is none. A value that does not fit is left out;
    /// in a list or an array, `$` holds its place. Each of these is a [`Loss`]. Whether the result
    /// keeps the new schema's rules and bounds is for validation to say.
    ///
    /// A value that the old schema derives is stored if `schema` has it as an explicit attribute,
    /// which needs the feature `rules`. An instance that the derivation constructs gets a new id. A
    /// record of an entity that the old schema did not know is taken if `schema` knows it.
    pub fn convert(&self, schema: Schema) -> Converted {
        Converted::new(editing::convert(&self.population, schema, DERIVE))
    }
}

/// [`Model::convert`] for schemas that call the same thing by different names, or say it in
/// different ways. Case does not count.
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
pub struct Converter {
    converter: editing::Converter,
    rewrites: Vec<(Named, Arc<Rewrite>)>,
}

type Rewrite = dyn for<'m> Fn(Instance<'m>, &mut Draft<'m>) -> Result<(), Error> + Send + Sync;

impl Converter {
    /// A converter to `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { converter: editing::Converter::new(schema), rewrites: Vec::new() }
    }

    /// The entity or defined type `from` is called `to` in the new schema.
    pub fn rename(mut self, from: &str, to: &str) -> Self {
        self.converter.rename(from, to);
        self
    }

    /// In `entity` and its subtypes, the attribute `from` is called `to` in the new schema.
    /// `entity` may be given by either of its names.
    pub fn rename_attribute(mut self, entity: &str, from: &str, to: &str) -> Self {
        self.converter.rename_attribute(entity, from, to);
        self
    }

    /// In `enumeration`, the item `from` is called `to` in the new schema. `enumeration` may be
    /// given by either of its names.
    pub fn rename_item(mut self, enumeration: &str, from: &str, to: &str) -> Self {
        self.converter.rename_item(enumeration, from, to);
        self
    }

    /// Calls `rewrite` with each instance of `entity` of the old schema, or of a subtype, and with a
    /// [`Draft`] of what it becomes. What the code leaves alone is converted as usual. If several
    /// rewrites apply to an instance, they get the same draft in the order of these calls.
    pub fn rewrite(
        mut self,
        entity: &str,
        rewrite: impl for<'m> Fn(Instance<'m>, &mut Draft<'m>) -> Result<(), Error>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.rewrites.push((Named::Name(entity.to_owned()), Arc::new(rewrite)));
        self
    }

    /// A copy of `model` in the new schema.
    ///
    /// # Errors
    /// If that schema lacks something that a rename or a draft names, if the schemas of `model`
    /// lack an entity that is to be rewritten, or if a rewrite fails or sets a reference that is
    /// not into `model`.
    pub fn convert<'m>(&'m self, model: &'m Model) -> Result<Converted, Error> {
        let rewriter = |(entity, rewrite): &'m (Named, Arc<Rewrite>)| {
            let rewrite = move |draft: editing::Draft<'m>| {
                let instance = Instance { model, slot: draft.slot };
                let mut draft = Draft(draft);
                rewrite(instance, &mut draft).map(|()| draft.0)
            };
            Rewriter { entity, rewrite: Box::new(rewrite) }
        };

        let rewriters: Vec<Rewriter<'m>> = self.rewrites.iter().map(rewriter).collect();
        self.converter.convert(&model.population, &rewriters, DERIVE).map(Converted::new)
    }
}

impl fmt::Debug for Converter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rewritten: Vec<&Named> = self.rewrites.iter().map(|(entity, _)| entity).collect();
        f.debug_tuple("Converter").field(&self.converter).field(&rewritten).finish()
    }
}

/// What one instance becomes in the new schema, as a [rewrite](Converter::rewrite) wants it.
///
/// ```
/// use express_schema::{Model, edit::Converter, express_schema};
///
/// express_schema!(inline = "SCHEMA v1;
///     ENTITY stamp; year, month : INTEGER; END_ENTITY;
/// END_SCHEMA;");
/// express_schema!(inline = "SCHEMA v2; ENTITY stamp; date : STRING; END_ENTITY; END_SCHEMA;");
/// use v2::AsStamp;
///
/// let mut model = Model::new();
/// model.insert(v1::Stamp { year: 2024, month: 5 });
///
/// let converter = Converter::new(v2::SCHEMA).rewrite("stamp", |_, new| {
///     let date = format!("{}-{:02}", new.take("year")?, new.take("month")?);
///     new.set("date", date);
///     Ok(())
/// });
/// let converted = converter.convert(&model)?;
/// assert!(converted.losses.is_empty());
/// assert_eq!(converted.model.all::<v2::Stamp>().next().unwrap().date(), "2024-05");
/// # Ok::<(), express_schema::Error>(())
/// ```
pub struct Draft<'m>(editing::Draft<'m>);

impl<'m> Draft<'m> {
    /// Gives the new instance `value` for `attribute` of the new schema, in place of any old value.
    /// A reference in it is to an instance of the old model, and stands for what that becomes.
    /// The value is converted like any other, so what does not fit is a [`Loss`].
    pub fn set(&mut self, attribute: &str, value: impl Into<Value<'m>>) {
        self.0.values.push((attribute.to_owned(), value.into()));
    }

    /// The value of `attribute` of the old instance, which is then neither carried over nor listed
    /// as a loss.
    ///
    /// # Errors
    /// If the old instance has no such explicit attribute.
    pub fn take(&mut self, attribute: &str) -> Result<Value<'m>, Error> {
        self.0.take(attribute)
    }

    /// Makes it an instance of `entity` of the new schema. Its values go there by their names.
    pub fn set_entity(&mut self, entity: &str) {
        self.0.entity = Some(entity.to_owned());
    }

    /// Leaves the instance out, and lists no loss for it. A value that still refers to it is one.
    pub fn leave_out(&mut self) {
        self.0.is_left_out = true;
    }
}

impl fmt::Debug for Draft<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Draft")
            .field("entity", &self.0.entity)
            .field("values", &self.0.values)
            .field("is_left_out", &self.0.is_left_out)
            .finish_non_exhaustive()
    }
}
