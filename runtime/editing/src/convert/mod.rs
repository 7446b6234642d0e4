//! Moves a model to another schema, by the names of its entities, attributes and types.

mod instances;
mod layout;
mod loss;
mod renames;
mod values;

use express_schema_storage::Error;
use express_schema_storage::population::Population;
use express_schema_storage::schema::Schema;
use instances::Carrier;
use layout::Layout;
pub use loss::{Loss, LossKind};
use renames::{Rename, Renames};
use values::Translator;

/// A copy of `source` in `schema`, and what had no place there.
pub fn convert(source: &Population, schema: Schema) -> (Population, Vec<Loss>) {
    convert_with(source, &Renames::none(schema))
}

/// [`convert`] for schemas that call the same thing by different names.
#[derive(Debug, Clone)]
pub struct Converter {
    schema: Schema,
    renames: Vec<Rename>,
}

impl Converter {
    pub fn new(schema: Schema) -> Self {
        Self { schema, renames: Vec::new() }
    }

    pub fn rename(&mut self, from: &str, to: &str) {
        self.renames.push(Rename::Declaration { from: from.to_owned(), to: to.to_owned() });
    }

    pub fn rename_attribute(&mut self, entity: &str, from: &str, to: &str) {
        let [entity, from, to] = [entity, from, to].map(str::to_owned);
        self.renames.push(Rename::Attribute { entity, from, to });
    }

    pub fn rename_item(&mut self, enumeration: &str, from: &str, to: &str) {
        let [enumeration, from, to] = [enumeration, from, to].map(str::to_owned);
        self.renames.push(Rename::Item { enumeration, from, to });
    }

    pub fn convert(&self, source: &Population) -> Result<(Population, Vec<Loss>), Error> {
        Ok(convert_with(source, &Renames::new(self.schema, &self.renames)?))
    }
}

fn convert_with(source: &Population, renames: &Renames) -> (Population, Vec<Loss>) {
    let mut target = Population::default();
    target.register(*renames.unit);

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
    (target, losses)
}
