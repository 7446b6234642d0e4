//! Random edits of a real model, which knows nothing of its schema.

use std::collections::BTreeSet;

use express_schema::diff::{Change, Diff};
use express_schema::reflect::RuleKind;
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

/// An edit can make an instance equal to another, and either of the two may then be named.
pub fn told_by(diff: &Diff, new: &Exported, made: &[Edit]) -> Vec<Edit> {
    let edit = |change: &Change| {
        let (id_before, _) = new.ids.iter().find(|(_, now)| **now == change.new.id).unwrap();
        let by_new = Edit::Changed(*id_before, change.attribute.clone());
        if made.contains(&by_new) {
            by_new
        } else {
            Edit::Changed(change.old.id, change.attribute.clone())
        }
    };

    let changed = diff.changed.iter().map(edit);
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
    (!is_in_key(instance, name) && alter(&mut value, random)).then_some(())?;

    model.set_attribute(instance, name, value).ok()?;
    Some(Edit::Changed(instance.id(), name.to_owned()))
}

/// An instance that has another key, and differs in anything else, is another instance.
fn is_in_key(instance: Instance<'_>, name: &str) -> bool {
    let mut rules = instance.entities().flat_map(|entity| entity.rules());
    rules.any(|rule| rule.kind() == RuleKind::Unique && rule.text().contains(name))
}

/// The simple values of an instance and of all that it leads to.
fn content(instance: Instance<'_>) -> Vec<String> {
    let values = instance.reachable().flat_map(Instance::attributes).map(|it| it.1.to_string());
    values.filter(|text| !text.contains("Ref(")).collect()
}

/// Points one reference at another instance of the same entity, with other values.
fn redirect(
    model: &mut Model,
    instance: Instance<'_>,
    all: &[Instance<'_>],
    random: &mut Rng,
) -> Option<Edit> {
    let (name, value) = random.choice(Vec::from_iter(instance.attributes()))?;
    let old = instance
        .follow(name)
        .ok()?
        .next()
        .filter(|_| value.as_reference().is_some() && !is_in_key(instance, name))?;

    let old_content = content(old);
    let is_other = |it: &&Instance<'_>| {
        it.entity_names().eq(old.entity_names()) && content(**it) != old_content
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
