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

/// A map, and not a struct, which some formats write as a list of values without their keys.
struct Record<'m> {
    id: u64,
    entities: Vec<&'m str>,
    schema: Option<&'m str>,
    attributes: Attributes<'m>,
    faults: Option<Vec<&'m str>>,
    liberties: Option<BTreeMap<&'m str, Liberty>>,
    written: Option<BTreeMap<&'m str, Packed<'m>>>,
    absent_parts: Option<Vec<&'m str>>,
    irregular: Option<Irregular<'m>>,
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let optional_keys = usize::from(self.schema.is_some())
            + usize::from(self.faults.is_some())
            + usize::from(self.liberties.is_some())
            + usize::from(self.written.is_some())
            + usize::from(self.absent_parts.is_some())
            + usize::from(self.irregular.is_some());

        let mut map = serializer.serialize_map(Some(3 + optional_keys))?;
        map.serialize_entry("id", &self.id)?;
        map.serialize_entry("entities", &self.entities)?;
        optional_entry(&mut map, "schema", &self.schema)?;
        map.serialize_entry("attributes", &self.attributes)?;
        optional_entry(&mut map, "faults", &self.faults)?;
        optional_entry(&mut map, "liberties", &self.liberties)?;
        optional_entry(&mut map, "written", &self.written)?;
        optional_entry(&mut map, "absent_parts", &self.absent_parts)?;
        optional_entry(&mut map, "irregular", &self.irregular)?;
        map.end()
    }
}

fn optional_entry<M: SerializeMap>(
    map: &mut M,
    key: &str,
    value: &Option<impl Serialize>,
) -> Result<(), M::Error> {
    value.as_ref().map_or(Ok(()), |value| map.serialize_entry(key, value))
}

struct Irregular<'m> {
    text: Option<Packed<'m>>,
    complex: bool,
    extras: Vec<Extra<'m>>,
}

impl Serialize for Irregular<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("text", &self.text)?;
        map.serialize_entry("complex", &self.complex)?;
        map.serialize_entry("extras", &self.extras)?;
        map.end()
    }
}

struct Extra<'m> {
    after: Option<&'m str>,
    values: Packed<'m>,
}

impl Serialize for Extra<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("after", &self.after)?;
        map.serialize_entry("values", &self.values)?;
        map.end()
    }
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
        let liberties = wording.liberties().map(|(position, it)| (labels[position].as_str(), it));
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
            faults: unless_empty(self.faults()),
            liberties: unless_empty(liberties),
            written: unless_empty(written),
            absent_parts: wording.absent_parts.as_deref().map(part_names),
            irregular: is_irregular.then(|| irregular(*self, wording)),
        };
        record.serialize(serializer)
    }
}

fn unless_empty<T, C: FromIterator<T>>(items: impl Iterator<Item = T>) -> Option<C> {
    let mut items = items.peekable();
    items.peek().is_some().then(|| items.collect())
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
