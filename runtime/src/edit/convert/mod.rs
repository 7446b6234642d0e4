//! Moves a model to another schema, by the names of its entities, attributes and types.

mod instances;
mod layout;
mod loss;
mod renames;
mod values;

use instances::Carrier;
use layout::Layout;
pub use loss::{Loss, LossKind};
use renames::{Rename, Renames};
use values::Translator;

use crate::error::Error;
use crate::population::Population;
use crate::{Model, Schema};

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

impl Model {
    /// A copy of this model in `schema`, such as another edition of its own. Entities, attributes,
    /// types and enumeration items are matched by name; [`Converter`] takes other names.
    ///
    /// An instance of an entity that `schema` lacks becomes one of its nearest supertypes there that
    /// are not `ABSTRACT`, and is left out if there is none. A value that does not fit is left out.
    /// Each of these is a [`Loss`]. Whether the result keeps the new schema's rules and bounds is
    /// for validation to say.
    pub fn convert(&self, schema: Schema) -> Converted {
        convert(&self.population, &Renames::none(schema))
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
#[derive(Debug, Clone)]
#[must_use]
pub struct Converter {
    schema: Schema,
    renames: Vec<Rename>,
}

impl Converter {
    /// A converter to `schema`.
    pub fn new(schema: Schema) -> Self {
        Self { schema, renames: Vec::new() }
    }

    /// The entity or defined type `from` is called `to` in the new schema.
    pub fn rename(mut self, from: &str, to: &str) -> Self {
        self.renames.push(Rename::Declaration { from: from.to_owned(), to: to.to_owned() });
        self
    }

    /// In `entity` and its subtypes, the attribute `from` is called `to` in the new schema.
    /// `entity` may be given by either of its names.
    pub fn rename_attribute(mut self, entity: &str, from: &str, to: &str) -> Self {
        let [entity, from, to] = [entity, from, to].map(str::to_owned);
        self.renames.push(Rename::Attribute { entity, from, to });
        self
    }

    /// In `enumeration`, the item `from` is called `to` in the new schema. `enumeration` may be
    /// given by either of its names.
    pub fn rename_item(mut self, enumeration: &str, from: &str, to: &str) -> Self {
        let [enumeration, from, to] = [enumeration, from, to].map(str::to_owned);
        self.renames.push(Rename::Item { enumeration, from, to });
        self
    }

    /// A copy of `model` in the new schema.
    ///
    /// # Errors
    /// If that schema lacks something that a rename names.
    pub fn convert(&self, model: &Model) -> Result<Converted, Error> {
        Ok(convert(&model.population, &Renames::new(self.schema, &self.renames)?))
    }
}

fn convert(source: &Population, renames: &Renames) -> Converted {
    let mut model = Model::new();
    let target = &mut model.population;
    target.register(renames.unit);

    let layouts: Vec<Layout> = source.shapes().iter().map(|it| Layout::new(it, renames)).collect();
    let shape_index = |layout: &Layout| layout.shape.as_ref().map(|it| target.shape_index(it));
    let shape_indexes: Vec<Option<u32>> = layouts.iter().map(shape_index).collect();

    // Whether a reference fits depends on its target's entity, so every record comes first.
    let mut batch = target.begin_batch();
    batch.reserve_ids(source.reserved_id());
    let mut counterparts: Vec<Option<u32>> = Vec::new();
    for slot in source.slots() {
        let shape_index = shape_indexes[source.shape_index_of(slot)];
        counterparts.resize(slot as usize, None);
        counterparts.push(shape_index.map(|index| batch.declare(source.id(slot), index)));
    }

    let counterparts = counterparts.as_slice();
    let mut translator = Translator { source, renames, counterparts, batch, left_out: Vec::new() };
    let mut losses = Vec::new();
    for slot in source.slots() {
        let mut carrier = Carrier { translator: &mut translator, losses: &mut losses, slot };
        carrier.carry(&layouts[source.shape_index_of(slot)]);
    }

    translator.batch.finish();
    Converted { model, losses }
}
