//! Makes a model out of a serialised one.

use std::collections::HashMap;

use express_schema_storage::population::{Batch, Extra, Population, Wording};
use express_schema_storage::schema::{EntityKey, Shape, Unit};
use express_schema_storage::store::Cell;

use super::names::{by_position, find_shape, position_of};
use super::stored_model::{SerializedModel, StoredExtra, StoredInstance};
use super::stored_value::StoredValue;
use crate::{Error, ErrorKind, Model};

/// An error names the instance.
pub fn load(units: &[&'static Unit], stored: &SerializedModel) -> Result<Model, Error> {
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

fn at(instance: &StoredInstance, why: Error) -> Error {
    Error::new(why.kind(), format!("#{}: {why}", instance.id))
}

fn shape_indexes(
    population: &mut Population,
    instances: &[StoredInstance],
) -> Result<Vec<u32>, Error> {
    let mut known: HashMap<(&[String], Option<&str>), u32> = HashMap::new();
    let mut indexes = Vec::with_capacity(instances.len());
    for instance in instances {
        let key = (instance.entities.as_slice(), instance.schema.as_deref());
        if let Some(&index) = known.get(&key) {
            indexes.push(index);
            continue;
        }

        let (entities, schema) = key;
        let shape =
            find_shape(population.units(), entities, schema).map_err(|why| at(instance, why))?;
        let index = population.shape_index(&shape);
        known.insert(key, index);
        indexes.push(index);
    }
    Ok(indexes)
}

/// A value that does not fit is kept only if it was a fault before. Any other means that the
/// schema or an extension is not the one that the model had.
fn check_faults(population: &Population, slot: u32, stored: &StoredInstance) -> Result<(), Error> {
    let shape = population.shape(slot);
    for position in population.faults(slot) {
        let is_listed = stored.faults.iter().any(|it| shape.position_named(it) == Ok(position));
        let cell = population.cells(slot)[position];
        let fit = population.conform(population.arena(), shape, position, cell);

        if !is_listed && let Err(misfit) = fit {
            let why = population.explain(population.arena(), shape, position, misfit);
            return Err(Error::new(ErrorKind::WrongType, why));
        }
    }
    Ok(())
}

/// `purpose` ends the message if there is no such part.
fn part_named(shape: &Shape, name: &str, purpose: &str) -> Result<EntityKey, Error> {
    let id = shape.unit.find_entity(name).filter(|it| shape.lineage.contains(it));
    let unknown =
        || Error::new(ErrorKind::UnknownName, format!("it has no part `{name}`{purpose}"));
    let id = id.ok_or_else(unknown)?;
    Ok(EntityKey { unit: *shape.unit, id })
}

struct Loader<'p> {
    batch: Batch<'p>,
    /// By id.
    slots: HashMap<u64, u32>,
}

impl Loader<'_> {
    fn declare(&mut self, id: u64, shape_index: u32) -> Result<(), Error> {
        self.batch.population().check_room(1, 0)?;
        match self.slots.insert(id, self.batch.declare(id, shape_index)) {
            Some(_) => Err(Error::new(ErrorKind::Conflict, "an earlier instance has this id")),
            None => Ok(()),
        }
    }

    fn fill(&mut self, slot: u32, stored: &StoredInstance) -> Result<(), Error> {
        let shape = self.batch.population().shape(slot).clone();
        for (position, given) in by_position(&shape, &stored.attributes)? {
            let cell = self.pack(given);
            self.batch.put_loose(slot, position, cell);
        }

        let wording = self.wording(&shape, stored)?;
        if shape.leaves.is_empty() && !wording.is_damaging() {
            return Err(Error::new(ErrorKind::UnknownName, "it has no entity"));
        }

        self.batch.put_wording(slot, wording);
        self.batch.doubt(slot);
        Ok(())
    }

    fn wording(&mut self, shape: &Shape, stored: &StoredInstance) -> Result<Wording, Error> {
        let mut wording = Wording::default();
        for (name, &liberty) in &stored.liberties {
            wording.mend_mut(position_of(shape, name)?).liberty = Some(liberty);
        }

        // Someone may have changed a value and not how it is written, which would then be saved.
        for (name, written) in &stored.written {
            if !written.stands_for(stored.attributes.get(name)) {
                let why = format!("`{name}` is not what `written` says; change both, or drop that");
                return Err(Error::new(ErrorKind::Conflict, why));
            }
            wording.mend_mut(position_of(shape, name)?).written = Some(self.pack(written));
        }

        if let Some(names) = &stored.absent_parts {
            let parts = names.iter().map(|name| part_named(shape, name, ""));
            wording.absent_parts = Some(parts.collect::<Result<_, Error>>()?);
        }

        let Some(irregular) = &stored.irregular else { return Ok(wording) };
        if irregular.text.as_ref().is_some_and(|text| !text.is_verbatim()) {
            return Err(Error::new(ErrorKind::WrongType, "its `text` is not verbatim text"));
        }

        wording.broken_text = irregular.text.as_ref().map(|text| self.pack(text));
        wording.is_complex = irregular.complex;
        for extra in &irregular.extras {
            wording.extras.push(self.extra(shape, extra)?);
        }
        Ok(wording)
    }

    fn extra(&mut self, shape: &Shape, stored: &StoredExtra) -> Result<Extra, Error> {
        let part = |name: &String| part_named(shape, name, " for extra values to follow");
        let after = stored.after.as_ref().map(part).transpose()?;

        let is_well_formed = match (after, &stored.values) {
            (Some(_), StoredValue::List(_)) => true,
            (None, StoredValue::Typed(_, values)) => matches!(**values, StoredValue::List(_)),
            _ => false,
        };
        if !is_well_formed || stored.values.has_unwritable_real() {
            let why = "its extra values are not as a file could have them";
            return Err(Error::new(ErrorKind::WrongType, why));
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
