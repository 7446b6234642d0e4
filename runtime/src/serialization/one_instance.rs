//! Inserts or updates one serialised instance.
//!
//! The input may come from anyone. So it becomes plain [`Value`]s, which take the same way into the
//! model as a program's. Nothing that says how a file worded a record is ever taken from it.

use express_schema_editing::insert_by_name;
use express_schema_storage::population::{Population, Wording};
use express_schema_storage::schema::{Linked, Shape};
use express_schema_storage::store::{Cell, Tag, View};

use super::names::{by_position, find_shape, position_of, shape_in};
use super::stored_model::SerializedInstance;
use super::stored_value::StoredValue;
use crate::{AnyRef, Binary, Error, ErrorKind, Value};

/// The entity is looked for in `units`.
pub fn insert(
    population: &mut Population,
    units: &[Linked],
    given: &SerializedInstance,
) -> Result<AnyRef, Error> {
    let Some(entities) = given.entities.as_deref().filter(|names| !names.is_empty()) else {
        let why = "the instance has no entity; name it in `entities`";
        return Err(Error::new(ErrorKind::UnknownName, why));
    };
    let shape = find_shape(units, entities, given.schema.as_deref())?;
    refuse_damage(population, &shape, &Wording::default(), given)?;

    let mut values: Vec<(&str, Value<'_>)> = Vec::new();
    for (position, value) in by_position(&shape, &given.attributes)? {
        let name = shape.labels()[position].as_str();
        values.push((name, attribute_value(population, &shape, position, value)?));
    }

    let schema = shape.unit.schema(0);
    population.attempt(units, |population| {
        insert_by_name(population, schema, &entities.join("&"), &mut values.into_iter())
    })
}

/// `units` are those whose extensions the values may use, beside those that the population knows.
pub fn update(
    population: &mut Population,
    units: &[Linked],
    reference: AnyRef,
    given: &SerializedInstance,
) -> Result<(), Error> {
    let slot = population.stored_slot(reference)?;
    let shape = population.shape(slot);
    check_entities(population.id(slot), shape, given)?;
    refuse_damage(population, shape, population.wording(slot), given)?;

    let faults = population.faults(slot);
    let mut values: Vec<(usize, Value<'_>)> = Vec::new();
    for (position, value) in by_position(shape, &given.attributes)? {
        // A sound value that comes back as it went out keeps the text that its file had.
        let is_unchanged = repeats(population, value, population.cells(slot)[position]);
        if !is_unchanged || faults.contains(&position) {
            values.push((position, attribute_value(population, shape, position, value)?));
        }
    }

    population.attempt(units, |population| population.set(slot, &values))
}

/// The input need not name its entities, but it must not name others.
fn check_entities(id: u64, shape: &Shape, given: &SerializedInstance) -> Result<(), Error> {
    let Some(entities) = &given.entities else { return Ok(()) };
    if shape_in(shape.unit, entities).is_some_and(|named| named.is_same_as(shape)) {
        return Ok(());
    }

    let why = format!("#{id} is `{}`, and cannot become `{}`", shape.name(), entities.join(" & "));
    Err(Error::new(ErrorKind::WrongType, why))
}

/// Refuses the keys that only a file gives. Those that leave an instance sound may repeat what its
/// `wording` says, so that it can come back as it went out.
fn refuse_damage(
    population: &Population,
    shape: &Shape,
    wording: &Wording,
    given: &SerializedInstance,
) -> Result<(), Error> {
    let mend = |name: &str| wording.mend(position_of(shape, name).ok()?);
    let has_new_liberty = given
        .liberties
        .iter()
        .any(|(name, &liberty)| mend(name).and_then(|mend| mend.liberty) != Some(liberty));
    let has_new_written = given.written.iter().any(|(name, value)| {
        let written = mend(name).and_then(|mend| mend.written);
        !written.is_some_and(|cell| repeats(population, value, cell))
    });

    let keys = [
        ("faults", !given.faults.is_empty()),
        ("irregular", given.irregular.is_some()),
        ("liberties", has_new_liberty),
        ("written", has_new_written),
        ("absent_parts", given.absent_parts.is_some() && wording.absent_parts.is_none()),
    ];
    let Some((key, _)) = keys.iter().find(|(_, is_refused)| *is_refused) else { return Ok(()) };

    let why = format!("only a file can give an instance `{key}`; leave that key out");
    Err(Error::new(ErrorKind::Damaged, why))
}

/// As [`plain_value`], with the name of the attribute in an error.
fn attribute_value<'v>(
    population: &Population,
    shape: &Shape,
    position: usize,
    given: &'v StoredValue,
) -> Result<Value<'v>, Error> {
    plain_value(population, given).map_err(|error| {
        let name = shape.qualified_name(shape.columns[position].attribute);
        Error::new(error.kind(), format!("`{name}`: {error}"))
    })
}

fn plain_value<'v>(population: &Population, given: &'v StoredValue) -> Result<Value<'v>, Error> {
    let refuse =
        |what: &str| Err(Error::new(ErrorKind::Damaged, format!("only a file can give {what}")));

    Ok(match given {
        StoredValue::Plain(Cell::UNSET) => Value::Unset,
        StoredValue::Plain(Cell::DERIVED) => Value::Derived,
        StoredValue::Plain(Cell::LOST) => return refuse("a value that is `lost`"),
        StoredValue::Plain(cell) if cell.is(Tag::Logical) => Value::Logical(cell.as_logical()),
        StoredValue::Plain(cell) if cell.as_real().is_finite() => Value::Real(cell.as_real()),
        StoredValue::Plain(cell) => {
            let why = format!("{} could not be saved in a file", cell.as_real());
            return Err(Error::new(ErrorKind::WrongType, why));
        }
        StoredValue::Integer(value) => Value::Integer(*value),
        StoredValue::Text(Tag::String, text) => Value::String(text.into()),
        StoredValue::Text(Tag::Enumeration, item) => Value::Enumeration(item.into()),
        StoredValue::Text(Tag::Binary, digits) => Value::Binary(Binary::from_hex(digits)),
        StoredValue::Text(..) => return refuse("verbatim text"),
        StoredValue::Spelled(..) => return refuse("a `spelling`; give the `value` alone"),
        StoredValue::Ref(id) => {
            let missing = || Error::new(ErrorKind::Missing, format!("the model has no #{id}"));
            Value::Ref(population.reference(population.slot_with_id(*id).ok_or_else(missing)?))
        }
        StoredValue::List(members) => {
            let members = members.iter().map(|member| plain_value(population, member));
            Value::Aggregate(members.collect::<Result<_, Error>>()?)
        }
        StoredValue::Typed(name, value) => {
            Value::Typed(name.into(), Box::new(plain_value(population, value)?))
        }
    })
}

/// Whether `given` is what `cell` serialises as. JavaScript may have made a whole real an integer.
fn repeats(population: &Population, given: &StoredValue, cell: Cell) -> bool {
    let arena = population.arena();
    match (given, arena.view(cell)) {
        (StoredValue::Plain(own), _) => *own == arena.meaning_of(cell),
        (StoredValue::Integer(own), View::Integer(value)) => *own == value,
        (StoredValue::Integer(own), View::Real(value)) => {
            value.fract() == 0.0 && value as i128 == i128::from(*own)
        }
        (StoredValue::Text(tag, text), _) => {
            let meaning = arena.meaning_of(cell);
            meaning.is(*tag) && arena.text_of(meaning) == text
        }
        (StoredValue::Spelled(meaning, bytes), _) => {
            cell.is(Tag::Spelled)
                && arena.spelling_of(cell).eq(bytes.iter().copied())
                && repeats(population, meaning, cell)
        }
        (StoredValue::Ref(id), View::Ref(slot)) => *id == population.id(slot),
        (StoredValue::List(members), View::List(cells)) => {
            let repeats =
                |(member, &cell): (&StoredValue, &Cell)| repeats(population, member, cell);
            members.len() == cells.len() && members.iter().zip(cells).all(repeats)
        }
        (StoredValue::Typed(own, inner), View::Typed(name, value)) => {
            own == name && repeats(population, inner, value)
        }
        _ => false,
    }
}
