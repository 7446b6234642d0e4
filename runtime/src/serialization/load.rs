//! Makes a model out of a serialised one.

use std::collections::HashMap;
use std::sync::Arc;

use express_schema_storage::population::{Batch, Extra, Population, Wording};
use express_schema_storage::schema::{EntityKey, Linked, Shape, Unit};
use express_schema_storage::store::Cell;

use super::stored_model::{StoredExtra, StoredInstance, StoredModel};
use super::stored_value::StoredValue;
use crate::Model;

/// The error is a sentence that names the instance.
pub fn load(units: &[&'static Unit], stored: StoredModel) -> Result<Model, String> {
    let mut model = Model::new();
    let population = &mut model.population;
    for unit in units {
        population.register(unit);
    }

    let instances = &stored.instances;
    let shape_indexes = shape_indexes(population, instances)?;
    let mut loader = Loader { batch: population.begin_batch(), slots: HashMap::new() };
    loader.batch.reserve_ids(stored.highest_id);
    for (instance, shape_index) in instances.iter().zip(shape_indexes) {
        loader.declare(instance.id, shape_index).map_err(|why| at(instance, why))?;
    }

    for (slot, instance) in (0..).zip(instances) {
        loader.fill(slot, instance).map_err(|why| at(instance, why))?;
    }
    loader.batch.finish();

    for (slot, instance) in (0..).zip(instances) {
        check_faults(population, slot, instance).map_err(|why| at(instance, why))?;
    }
    Ok(model)
}

fn at(instance: &StoredInstance, why: String) -> String {
    format!("#{}: {why}", instance.id)
}

fn shape_indexes(
    population: &mut Population,
    instances: &[StoredInstance],
) -> Result<Vec<u32>, String> {
    let mut known: HashMap<(&[String], Option<&str>), u32> = HashMap::new();
    let mut indexes = Vec::with_capacity(instances.len());
    for instance in instances {
        let key = (instance.entities.as_slice(), instance.schema.as_deref());
        if let Some(&index) = known.get(&key) {
            indexes.push(index);
            continue;
        }

        let shape = find_shape(population.units(), instance).map_err(|why| at(instance, why))?;
        let index = population.shape_index(&shape);
        known.insert(key, index);
        indexes.push(index);
    }
    Ok(indexes)
}

fn find_shape(units: &[Linked], instance: &StoredInstance) -> Result<Arc<Shape>, String> {
    if instance.entities.is_empty() {
        return Ok(Shape::untyped());
    }

    let shape_in = |unit: &Linked| {
        let entities = instance.entities.iter().map(|name| unit.find_entity(name));
        Some(unit.shape_of_all(&entities.collect::<Option<Vec<_>>>()?))
    };
    let mut shapes: Vec<Arc<Shape>> = units.iter().filter_map(shape_in).collect();
    let names = instance.entities.join(" & ");
    if shapes.is_empty() {
        return Err(format!("the schema has no entity `{names}`"));
    }

    if shapes.len() > 1 {
        shapes.retain(|it| it.unit.declaring_schema(it.leaves[0]) == instance.schema.as_deref());
    }
    match shapes.as_slice() {
        [only] => Ok(only.clone()),
        _ => Err(format!("several schemas have `{names}`, and it does not say which it means")),
    }
}

/// A value that does not fit is kept only if it was a fault before. Any other means that the
/// schema or an extension is not the one that the model had.
fn check_faults(population: &Population, slot: u32, stored: &StoredInstance) -> Result<(), String> {
    let shape = population.shape(slot);
    for position in population.faults(slot) {
        let is_listed = stored.faults.iter().any(|it| shape.position_named(it) == Ok(position));
        let cell = population.cells(slot)[position];
        let fit = population.conform(population.arena(), shape, position, cell);

        if !is_listed && let Err(misfit) = fit {
            return Err(population.explain(population.arena(), shape, position, misfit));
        }
    }
    Ok(())
}

fn position_of(shape: &Shape, name: &str) -> Result<usize, String> {
    // Nearly every name is spelt as it was written, and finding that is much quicker.
    let exact = shape.labels().iter().position(|label| label == name);
    exact.map_or_else(|| shape.position_named(name).map_err(|it| it.to_string()), Ok)
}

/// `purpose` ends the message if there is no such part.
fn part_named(shape: &Shape, name: &str, purpose: &str) -> Result<EntityKey, String> {
    let id = shape.unit.find_entity(name).filter(|it| shape.lineage.contains(it));
    let id = id.ok_or_else(|| format!("it has no part `{name}`{purpose}"))?;
    Ok(EntityKey { unit: *shape.unit, id })
}

struct Loader<'p> {
    batch: Batch<'p>,
    /// By id.
    slots: HashMap<u64, u32>,
}

impl Loader<'_> {
    fn declare(&mut self, id: u64, shape_index: u32) -> Result<(), String> {
        self.batch.population().check_room(1, 0).map_err(|error| error.to_string())?;
        match self.slots.insert(id, self.batch.declare(id, shape_index)) {
            Some(_) => Err("an earlier instance has this id".to_owned()),
            None => Ok(()),
        }
    }

    fn fill(&mut self, slot: u32, stored: &StoredInstance) -> Result<(), String> {
        let shape = self.batch.population().shape(slot).clone();
        for (name, given) in &stored.attributes {
            let cell = self.pack(given);
            self.batch.put_loose(slot, position_of(&shape, name)?, cell);
        }

        let wording = self.wording(&shape, stored)?;
        if shape.leaves.is_empty() && !wording.is_damaging() {
            return Err("it has no entity".to_owned());
        }

        self.batch.put_wording(slot, wording);
        self.batch.doubt(slot);
        Ok(())
    }

    fn wording(&mut self, shape: &Shape, stored: &StoredInstance) -> Result<Wording, String> {
        let mut wording = Wording::default();
        for (name, &liberty) in &stored.liberties {
            wording.mend_mut(position_of(shape, name)?).liberty = Some(liberty);
        }

        // Someone may have changed a value and not how it is written, which would then be saved.
        for (name, written) in &stored.written {
            if !written.stands_for(stored.attributes.get(name)) {
                return Err(format!(
                    "`{name}` is not what `written` says; change both, or drop that"
                ));
            }
            wording.mend_mut(position_of(shape, name)?).written = Some(self.pack(written));
        }

        if let Some(names) = &stored.absent_parts {
            let parts = names.iter().map(|name| part_named(shape, name, ""));
            wording.absent_parts = Some(parts.collect::<Result<_, String>>()?);
        }

        let Some(irregular) = &stored.irregular else { return Ok(wording) };
        if irregular.text.as_ref().is_some_and(|text| !text.is_verbatim()) {
            return Err("its `text` is not verbatim text".to_owned());
        }

        wording.broken_text = irregular.text.as_ref().map(|text| self.pack(text));
        wording.is_complex = irregular.complex;
        for extra in &irregular.extras {
            wording.extras.push(self.extra(shape, extra)?);
        }
        Ok(wording)
    }

    fn extra(&mut self, shape: &Shape, stored: &StoredExtra) -> Result<Extra, String> {
        let part = |name: &String| part_named(shape, name, " for extra values to follow");
        let after = stored.after.as_ref().map(part).transpose()?;

        let is_well_formed = match (after, &stored.values) {
            (Some(_), StoredValue::List(_)) => true,
            (None, StoredValue::Typed(_, values)) => matches!(**values, StoredValue::List(_)),
            _ => false,
        };
        if !is_well_formed || stored.values.has_unwritable_real() {
            return Err("its extra values are not as a file could have them".to_owned());
        }
        Ok(Extra { after, values: self.pack(&stored.values) })
    }

    fn pack(&mut self, given: &StoredValue) -> Cell {
        match given {
            StoredValue::Plain(cell) => *cell,
            StoredValue::Integer(value) => self.batch.arena().push_integer(*value),
            StoredValue::Text(tag, text) => self.batch.arena().push_text(*tag, text),
            StoredValue::Ref(id) => {
                let slot = self.slots.entry(*id).or_insert_with(|| self.batch.declare_missing(*id));
                Cell::reference(*slot)
            }
            StoredValue::List(members) => {
                let members: Vec<Cell> = members.iter().map(|member| self.pack(member)).collect();
                self.batch.arena().push_list(&members)
            }
            StoredValue::Typed(name, value) => {
                let value = self.pack(value);
                self.batch.arena().push_typed(name, value)
            }
            StoredValue::Spelled(meaning, bytes) => {
                let meaning = self.pack(meaning);
                self.batch.arena().push_spelled(meaning, bytes)
            }
        }
    }
}
