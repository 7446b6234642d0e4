//! Random edits of a real model, which knows nothing of its schema.

use std::collections::BTreeSet;

use express_schema::diff::Diff;
use express_schema::{Instance, Model, Schema, Value};
use fastrand::Rng;
use suite::exporting::Exported;

const EDITS: usize = 5;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edit {
    /// The id in the edited model, and the attribute.
    Changed(u64, String),
    /// Of two equal instances, either may be the one that has gone or come. So these have no id.
    Removed(String),
    Added(String),
}

pub fn told_by(diff: &Diff, new: &Exported) -> Vec<Edit> {
    let id_before = |id: u64| *new.ids.iter().find(|(_, now)| **now == id).unwrap().0;
    let changed =
        diff.changed.iter().map(|it| Edit::Changed(id_before(it.new.id), it.attribute.clone()));
    let removed = diff.removed.iter().map(|it| Edit::Removed(it.entity.clone()));
    let added = diff.added.iter().map(|it| Edit::Added(it.entity.clone()));

    let mut edits: Vec<Edit> = changed.chain(removed).chain(added).collect();
    edits.sort();
    edits
}

/// Each edit is of another entity, since to remove an instance and add one like it is also a change.
pub fn make(schema: Schema, old: &Model, random: &mut Rng) -> (Model, Vec<Edit>) {
    let instances: Vec<Instance<'_>> = old.instances().filter(|it| it.is_whole()).collect();
    let mut model = old.clone();
    let mut entities = BTreeSet::new();
    let mut edits = Vec::new();

    for _ in 0..1000 {
        let instance = instances[random.usize(..instances.len())];
        if edits.len() == EDITS || entities.contains(&entity_of(instance)) {
            continue;
        }

        let edit = match random.u8(..8) {
            0 => add(schema, &mut model, instance, random),
            1 | 2 => model.remove(instance).ok().map(|()| Edit::Removed(entity_of(instance))),
            3 => redirect(&mut model, instance, &instances, random),
            _ => change(&mut model, instance, random),
        };
        if let Some(edit) = edit {
            entities.insert(entity_of(instance));
            edits.push(edit);
        }
    }
    edits.sort();
    (model, edits)
}

fn entity_of(instance: Instance<'_>) -> String {
    Vec::from_iter(instance.entity_names()).join(" & ")
}

/// A copy with one new value.
fn add(schema: Schema, model: &mut Model, like: Instance<'_>, random: &mut Rng) -> Option<Edit> {
    let mut values: Vec<_> = like.attributes().filter(|it| it.1 != Value::Derived).collect();
    values.iter_mut().any(|(_, value)| alter(value, random)).then_some(())?;

    model.insert_by_name(schema, &entity_of(like), values).ok()?;
    Some(Edit::Added(entity_of(like)))
}

fn change(model: &mut Model, instance: Instance<'_>, random: &mut Rng) -> Option<Edit> {
    let (name, mut value) = random.choice(Vec::from_iter(instance.attributes()))?;
    alter(&mut value, random).then_some(())?;

    model.set_attribute(instance, name, value).ok()?;
    Some(Edit::Changed(instance.id(), name.to_owned()))
}

/// Points one reference at another instance of the same entity, with other values.
fn redirect(
    model: &mut Model,
    instance: Instance<'_>,
    all: &[Instance<'_>],
    random: &mut Rng,
) -> Option<Edit> {
    let (name, value) = random.choice(Vec::from_iter(instance.attributes()))?;
    let old = instance.follow(name).ok()?.next().filter(|_| value.as_reference().is_some())?;

    let values = |it: Instance<'_>| format!("{it:?}").split_once(' ').unwrap().1.to_owned();
    let is_other = |it: &&Instance<'_>| {
        it.entity_names().eq(old.entity_names()) && values(**it) != values(old)
    };
    let new = all[random.usize(..all.len())..].iter().find(is_other)?;

    model.set_attribute(instance, name, new.to_ref()).ok()?;
    Some(Edit::Changed(instance.id(), name.to_owned()))
}

/// Returns whether it has found a simple value to alter.
fn alter(value: &mut Value<'_>, random: &mut Rng) -> bool {
    match value {
        Value::Real(real) => *real += 1.0 + random.f64(),
        Value::Integer(whole) => *whole += random.i64(1..1000),
        Value::String(text) => *text = format!("{text}{}", random.u32(..)).into(),
        Value::Logical(logical) => *logical = (logical.to_bool() != Some(true)).into(),
        Value::Typed(_, inner) => return alter(inner, random),
        Value::Aggregate(members) => {
            return random.choice(members).is_some_and(|it| alter(it, random));
        }
        _ => return false,
    }
    true
}
