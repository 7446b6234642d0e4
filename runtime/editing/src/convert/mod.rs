//! Moves a model to another schema, by the names of its entities, attributes and types.

mod draft;
mod instances;
mod layout;
mod loss;
mod plans;
mod renames;
mod values;

pub use draft::{Draft, Rewriter};
use express_schema_storage::Error;
use express_schema_storage::hash::HashMap;
use express_schema_storage::population::Population;
use express_schema_storage::schema::Schema;
use instances::Carrier;
pub use loss::{Loss, LossKind};
use plans::Plans;
use renames::{Rename, Renames};
use values::Translator;

use crate::derivation::Derive;

/// A copy of `source` in `schema`, and what had no place there.
pub fn convert(source: &Population, schema: Schema, derive: Derive) -> (Population, Vec<Loss>) {
    let converted = Converter::new(schema).convert(source, &[], derive);
    converted.expect("only a rename or a rewriter can be refused")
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

    pub fn convert<'p>(
        &self,
        source: &'p Population,
        rewriters: &[Rewriter<'p>],
        derive: Derive,
    ) -> Result<(Population, Vec<Loss>), Error> {
        let renames = Renames::new(self.schema, &self.renames)?;
        let plans = Plans::new(source, &renames, rewriters, derive)?;
        Ok(carry_out(source, &renames, &plans))
    }
}

fn carry_out(source: &Population, renames: &Renames, plans: &Plans) -> (Population, Vec<Loss>) {
    let mut target = Population::default();
    target.register(*renames.unit);

    let shapes = plans.layouts.iter().map(|layout| layout.shape.as_ref());
    let shape_indexes: Vec<Option<u32>> = shapes.map(|it| Some(target.shape_index(it?))).collect();
    let shape_index = |slot: u32| shape_indexes[plans.of(source, slot).0?];

    // Whether a reference fits depends on its target's entity, so every record comes first.
    let mut batch = target.begin_batch();
    batch.reserve_ids(source.reserved_id());
    let mut counterparts: Vec<Option<u32>> = Vec::new();
    for slot in source.slots() {
        counterparts.resize(slot as usize, None);
        counterparts.push(shape_index(slot).map(|index| batch.declare(source.id(slot), index)));
    }

    let mut constructed = HashMap::default();
    for &slot in &plans.constructed {
        if let Some(index) = shape_index(slot) {
            let id = batch.next_id();
            constructed.insert(slot, batch.declare(id, index));
        }
    }

    let mut translator = Translator::new(source, renames, counterparts, constructed, batch);
    let mut losses = Vec::new();
    for slot in source.slots().chain(plans.constructed.iter().copied()) {
        let (Some(layout), plan) = plans.of(source, slot) else { continue };
        let mut carrier = Carrier {
            translator: &mut translator,
            losses: &mut losses,
            slot,
            layout: &plans.layouts[layout],
            plan,
            arena: &plans.arena,
            listed: Vec::new(),
        };
        carrier.carry();
    }

    translator.batch.finish();
    (target, losses)
}
