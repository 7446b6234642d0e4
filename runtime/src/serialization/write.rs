//! Serialises models, instances and values.

use std::collections::BTreeMap;

use express_schema_storage::Value;
use express_schema_storage::population::{COMPUTED, Liberty, Population, State, Wording};
use express_schema_storage::schema::EntityKey;
use express_schema_storage::serialize::{Unpacked, marked, wrapped};
use express_schema_storage::store::{Cell, Tag, View};
use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

use super::FORMAT;
use crate::{Instance, Model, Stored};

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("format", &FORMAT)?;
        map.serialize_entry("highest_id", &self.population.reserved_id())?;
        map.serialize_entry("instances", &Instances(self))?;
        map.end()
    }
}

struct Instances<'m>(&'m Model);

impl Serialize for Instances<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0.len()))?;
        self.0.instances().try_for_each(|instance| list.serialize_element(&instance))?;
        list.end()
    }
}

impl<T> Serialize for Stored<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_instance().serialize(serializer)
    }
}

#[derive(Serialize)]
struct Record<'m> {
    id: u64,
    entities: Vec<&'m str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    schema: Option<&'m str>,
    attributes: Attributes<'m>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    faults: Vec<&'m str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    liberties: BTreeMap<&'m str, Liberty>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    written: BTreeMap<&'m str, Packed<'m>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    absent_parts: Option<Vec<&'m str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    irregular: Option<Irregular<'m>>,
}

#[derive(Serialize)]
struct Irregular<'m> {
    text: Option<Packed<'m>>,
    complex: bool,
    extras: Vec<Extra<'m>>,
}

#[derive(Serialize)]
struct Extra<'m> {
    after: Option<&'m str>,
    values: Packed<'m>,
}

impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let population = &self.model.population;
        if population.state(self.slot) == State::Reserved {
            return Err(S::Error::custom(population.unreadable(self.slot)));
        }

        let labels = self.shape().labels();
        let wording = population.wording(self.slot);
        let written = wording.mends.iter().filter_map(|mend| {
            Some((labels[mend.position].as_str(), Packed { population, cell: mend.written? }))
        });
        let part_names =
            |keys: &[EntityKey]| keys.iter().map(|&key| part_name(*self, key)).collect();
        let is_irregular =
            !population.is_plain(self.slot) && population.version(self.slot).is_irregular();

        let record = Record {
            id: self.id(),
            entities: self
                .shape()
                .leaves
                .iter()
                .map(|&it| self.shape().unit.unique_name(it))
                .collect(),
            schema: schema_in_doubt(*self),
            attributes: Attributes(*self),
            faults: self.faults().collect(),
            liberties: wording
                .liberties()
                .map(|(position, it)| (labels[position].as_str(), it))
                .collect(),
            written: written.collect(),
            absent_parts: wording.absent_parts.as_deref().map(part_names),
            irregular: is_irregular.then(|| irregular(*self, wording)),
        };
        record.serialize(serializer)
    }
}

/// The schema that declares its first entity, if the model has another with entities of its own.
fn schema_in_doubt(instance: Instance<'_>) -> Option<&str> {
    let shape = instance.shape();
    let units = instance.model.population.units().iter();
    let mut others = units.filter(|&&unit| unit != shape.unit && unit.base().is_none());

    others.next()?;
    shape.unit.declaring_schema(*shape.leaves.first()?)
}

fn part_name(instance: Instance<'_>, entity: EntityKey) -> &str {
    let unit = instance.shape().unit;
    unit.unique_name(entity.within(*unit).expect("a wording names the record's own entities").id)
}

fn irregular<'m>(instance: Instance<'m>, wording: &Wording) -> Irregular<'m> {
    let population = &instance.model.population;
    let extras = wording.extras.iter().map(|extra| Extra {
        after: extra.after.map(|entity| part_name(instance, entity)),
        values: Packed { population, cell: extra.values },
    });

    Irregular {
        text: wording.broken_text.map(|cell| Packed { population, cell }),
        complex: wording.is_complex,
        extras: extras.collect(),
    }
}

struct Attributes<'m>(Instance<'m>);

impl Serialize for Attributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Instance { model, slot } = self.0;
        let population = &model.population;
        let shape = self.0.shape();
        if slot >= COMPUTED {
            let values: Vec<(&str, Value<'_>)> = self.0.attributes().collect();
            let values = values.iter().map(|(name, value)| (name, model.serializable(value)));
            return serializer.collect_map(values);
        }

        // The `*` of a derived attribute goes without saying.
        let cells = population.cells(slot);
        let is_said =
            |&at: &usize| cells[at] != Cell::DERIVED || shape.columns[at].derived_by.is_none();
        let positions = (0..cells.len()).filter(is_said);

        let mut map = serializer.serialize_map(Some(positions.clone().count()))?;
        for at in positions {
            map.serialize_entry(&shape.labels()[at], &Packed { population, cell: cells[at] })?;
        }
        map.end()
    }
}

/// A stored value, with all that a file gave it.
struct Packed<'m> {
    population: &'m Population,
    cell: Cell,
}

impl Serialize for Packed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { population, cell } = *self;
        let arena = population.arena();
        let packed = |cell: Cell| Packed { population, cell };

        if cell.is(Tag::Spelled) {
            let spelling = arena.text_of(arena.cells_of(cell)[1]);
            return wrapped(serializer, "spelling", spelling, &packed(arena.meaning_of(cell)));
        }

        match arena.view(cell) {
            View::Unset if cell == Cell::LOST => marked(serializer, "lost", &true),
            View::Verbatim(text) if cell.is(Tag::Rest) => marked(serializer, "rest", text),
            View::Binary(digits) => marked(serializer, "binary", digits),
            View::List(members) => serializer.collect_seq(members.iter().copied().map(packed)),
            View::Typed(name, value) => wrapped(serializer, "type", name, &packed(value)),
            _ => {
                let value = &population.unpack(cell);
                Unpacked { population: Some(population), value }.serialize(serializer)
            }
        }
    }
}
