//! Each operation with random arguments. It says what it was asked to change, and checks that.

mod serialized;

use std::collections::{BTreeMap, BTreeSet};

use express_schema::edit::{Converter, Importer, Removal, Remover};
use express_schema::{AnyRef, Complex, Entity, Error, Instance, Model, Ref, Value};
use fastrand::Rng;

use crate::site::*;

type Outcome = Result<Asked, Error>;
type Operation = fn(&mut Turn<'_>) -> Outcome;

/// A new operation belongs here.
pub const ALL: &[(&str, Operation)] = &[
    ("insert", insert),
    ("insert_complex", insert_complex),
    ("insert_by_name", insert_by_name),
    ("reserve and fill", reserve_and_fill),
    ("set_attribute", set_attribute),
    ("set_attribute of an early record", set_early_attribute),
    ("update of a value", update_value),
    ("update of a set", update_set),
    ("update of a list", update_list),
    ("add_member", add_member),
    ("remove_member", remove_member),
    ("remove", remove),
    ("remove_deep", remove_deep),
    ("Remover", remove_with_options),
    ("replace", replace),
    ("deduplicate", deduplicate),
    ("import", import),
    ("Importer", import_with_referrers),
    ("merge", merge),
    ("unite", unite),
    ("scale", scale),
    ("convert", convert),
    ("Converter", convert_with_a_rewrite),
    ("compacted", compacted),
    ("clone", clone),
    ("deserialize", deserialize),
    ("insert_serialized", serialized::insert),
    ("update_serialized", serialized::update),
    ("update_serialized with itself", serialized::update_with_itself),
];

#[derive(Debug, Default)]
pub struct Asked {
    pub added: usize,
    pub removed: BTreeSet<u64>,
    /// By id, the attributes that may differ.
    pub changed: BTreeMap<u64, Vec<String>>,
}

impl Asked {
    fn adding(added: usize) -> Outcome {
        Ok(Self { added, ..Self::default() })
    }

    fn changing(id: u64, attribute: &str) -> Outcome {
        Ok(Self { changed: [(id, vec![attribute.to_owned()])].into(), ..Self::default() })
    }

    pub fn touches(&self, id: u64) -> bool {
        self.removed.contains(&id) || self.changed.contains_key(&id)
    }
}

pub struct Turn<'a> {
    pub model: &'a mut Model,
    /// The model as it was read.
    pub source: &'a Model,
    pub random: &'a mut Rng,
}

/// Half of the time it is one of the few records that are not all alike.
fn choose<'m>(
    random: &mut Rng,
    instances: impl Iterator<Item = Instance<'m>>,
) -> Option<Instance<'m>> {
    let highest = if random.bool() { 99 } else { u64::MAX };
    let all: Vec<Instance<'m>> = instances.collect();
    let few: Vec<Instance<'m>> = all.iter().copied().filter(|it| it.id() <= highest).collect();
    random.choice(if few.is_empty() { all } else { few })
}

impl Turn<'_> {
    fn any(&mut self) -> AnyRef {
        choose(self.random, self.model.instances()).unwrap().to_ref()
    }

    fn one<T: Entity>(&mut self) -> Option<Ref<T>> {
        let chosen = choose(self.random, self.model.all::<T>().map(|it| it.as_instance()))?;
        self.model.downcast(chosen.to_ref())
    }

    fn get(&self, reference: impl Into<AnyRef>) -> Instance<'_> {
        self.model.instance(reference).unwrap()
    }

    fn text(&mut self) -> &'static str {
        ["", "n", "it's", "a,b", "');", "*/", "/*", "ü\\"][self.random.usize(..8)]
    }

    fn value(&mut self) -> Value<'static> {
        match self.random.u8(..8) {
            0 => Value::Unset,
            1 | 2 => self.text().into(),
            3 => self.random.i64(0..3).into(),
            4 => 1.5.into(),
            5 => self.one::<Point>().into(),
            6 => self.one::<Wall>().into(),
            _ => vec![self.one::<Wall>().into()].into(),
        }
    }

    /// An instance with an aggregate, the name of that, and its members.
    fn aggregate(&mut self) -> Option<(AnyRef, String, Vec<Value<'static>>)> {
        let aggregates = |it: Instance<'_>| -> Vec<(String, Vec<Value<'static>>)> {
            let members = |(name, value): (&str, Value<'_>)| match value.into_owned() {
                Value::Aggregate(members) => Some((name.to_owned(), members)),
                _ => None,
            };
            it.attributes().filter_map(members).collect()
        };
        let holder =
            choose(self.random, self.model.instances().filter(|&it| !aggregates(it).is_empty()))?;
        let (name, members) = self.random.choice(aggregates(holder))?;
        Some((holder.to_ref(), name, members))
    }

    fn members(&self, holder: impl Into<AnyRef>, name: &str) -> Vec<Value<'static>> {
        match self.get(holder).attribute(name).unwrap().into_owned() {
            Value::Aggregate(members) => members,
            _ => Vec::new(),
        }
    }

    /// The values that refer to one of `targets`.
    fn users_of(model: &Model, targets: &[AnyRef]) -> BTreeMap<u64, Vec<String>> {
        fn refers(value: &Value<'_>, targets: &[AnyRef]) -> bool {
            match value.untyped() {
                Value::Ref(target) => targets.contains(target),
                Value::Aggregate(members) => members.iter().any(|it| refers(it, targets)),
                _ => false,
            }
        }

        let users = targets.iter().flat_map(|&it| model.instance(it).unwrap().referrers());
        let names = |user: Instance<'_>| {
            let attributes = user.attributes().filter(|(_, value)| refers(value, targets));
            (user.id(), attributes.map(|(name, _)| name.to_owned()).collect())
        };
        users.map(names).collect()
    }
}

fn insert(turn: &mut Turn<'_>) -> Outcome {
    let wall = Wall { name: turn.text().into(), at: turn.one() };
    turn.model.insert(wall);
    Asked::adding(1)
}

fn insert_complex(turn: &mut Turn<'_>) -> Outcome {
    let parts = Complex::new(Door { name: turn.text().into(), at: turn.one() }).and_type::<Wall>();
    turn.model.insert_complex(parts)?;
    Asked::adding(1)
}

fn insert_by_name(turn: &mut Turn<'_>) -> Outcome {
    let value = turn.value();
    turn.model.insert_by_name(SCHEMA, "tag", [("on", value)])?;
    Asked::adding(1)
}

fn reserve_and_fill(turn: &mut Turn<'_>) -> Outcome {
    let nodes: Vec<Ref<Node>> = (0..4).map(|_| turn.model.reserve()).collect();
    for &node in &nodes {
        let others = turn.random.choose_multiple(nodes.iter().copied(), 1).into();
        let next = turn.random.choice(nodes.clone()).filter(|_| turn.random.bool());
        turn.model.fill(node, Node { next, others })?;

        let listed =
            |model: &Model| Vec::from_iter(model.all::<Node>().map(|it| it.as_instance().id()));
        assert_eq!(listed(turn.model), listed(&turn.model.compacted()));
    }
    Asked::adding(nodes.len())
}

fn set(turn: &mut Turn<'_>, target: AnyRef) -> Outcome {
    let names: Vec<String> = turn.get(target).attributes().map(|it| it.0.to_owned()).collect();
    let name = turn.random.choice(names).unwrap_or_default();

    // Most values do not fit, so it tries a few.
    let mut value = turn.value();
    for _ in 0..4 {
        if turn.model.set_attribute(target, &name, value.clone()).is_ok() {
            break;
        }
        value = turn.value();
    }
    turn.model.set_attribute(target, &name, value.clone())?;

    assert_eq!(turn.get(target).attribute(&name).unwrap().to_string(), value.to_string());
    Asked::changing(turn.get(target).id(), &name)
}

fn set_attribute(turn: &mut Turn<'_>) -> Outcome {
    let target = turn.any();
    set(turn, target)
}

fn set_early_attribute(turn: &mut Turn<'_>) -> Outcome {
    let id = [turn.random.u64(1..=15), turn.random.u64(41..=53)][turn.random.usize(..2)];
    let target = turn.model.by_id(id).map(Instance::to_ref).unwrap_or_else(|| turn.any());
    set(turn, target)
}

fn update_value(turn: &mut Turn<'_>) -> Outcome {
    let Some(element) = turn.one::<Element>().filter(|&it| !turn.get(it).is::<Floating>()) else {
        return Asked::adding(0);
    };
    let name = turn.text();
    turn.model.update(element, |element| element.name = name.into())?;

    assert_eq!(turn.model.get(element).name(), name);
    Asked::changing(turn.get(element).id(), "name")
}

fn update_set(turn: &mut Turn<'_>) -> Outcome {
    let (Some(coat), Some(element)) = (turn.one::<Coat>(), turn.one::<Element>()) else {
        return Asked::adding(0);
    };
    let mut expected = turn.members(coat, "elements");
    turn.model.update(coat, |coat| coat.elements.push(element))?;

    expected.push(element.into());
    assert_eq!(turn.members(coat, "elements"), expected);
    Asked::changing(turn.get(coat).id(), "elements")
}

fn update_list(turn: &mut Turn<'_>) -> Outcome {
    let Some(tally) = turn.one::<Tally>() else { return Asked::adding(0) };
    let mut expected = turn.members(tally, "counts");
    let index = turn.random.usize(..=expected.len());
    let count = turn.random.i64(10..1_000_000);
    let put = |tally: &mut Tally| match tally.counts.get_mut(index) {
        Some(member) => *member = count,
        None => tally.counts.push(count),
    };
    turn.model.update(tally, put)?;

    expected.splice(index..expected.len().min(index + 1), [count.into()]);
    assert_eq!(turn.members(tally, "counts"), expected);
    Asked::changing(turn.get(tally).id(), "counts")
}

fn add_member(turn: &mut Turn<'_>) -> Outcome {
    let Some((holder, name, mut expected)) = turn.aggregate() else { return Asked::adding(0) };
    let member = if turn.random.bool() { turn.one::<Wall>().into() } else { turn.value() };
    if !turn.model.add_member(holder, &name, member.clone())? {
        assert!(expected.contains(&member));
        return Asked::adding(0);
    }

    expected.push(member);
    assert_eq!(turn.members(holder, &name), expected);
    Asked::changing(turn.get(holder).id(), &name)
}

fn remove_member(turn: &mut Turn<'_>) -> Outcome {
    let Some((holder, name, mut expected)) = turn.aggregate() else { return Asked::adding(0) };
    let Some(member) = turn.random.choice(expected.clone()) else { return Asked::adding(0) };
    assert!(turn.model.remove_member(holder, &name, member.clone())?);

    // A set that had it twice has it no more.
    let members = turn.members(holder, &name);
    expected.remove(expected.iter().position(|it| *it == member).unwrap());
    expected.retain(|it| *it != member || members.contains(it));
    assert_eq!(members, expected);
    Asked::changing(turn.get(holder).id(), &name)
}

fn remove(turn: &mut Turn<'_>) -> Outcome {
    let target = turn.any();
    let id = turn.get(target).id();
    turn.model.remove(target)?;
    Ok(Asked { removed: [id].into(), ..Asked::default() })
}

fn as_removed(removal: Removal) -> Asked {
    let mut asked = Asked { removed: removal.removed().collect(), ..Asked::default() };
    for change in removal.changed {
        let name = change.attribute.map(|name| name.split_once('.').unwrap().1.to_owned());
        asked.changed.entry(change.id).or_default().extend(name);
    }
    asked
}

fn remove_deep(turn: &mut Turn<'_>) -> Outcome {
    let root = turn.any();
    turn.model.remove_deep([root]).map(as_removed)
}

fn remove_with_options(turn: &mut Turn<'_>) -> Outcome {
    let roots = [turn.any(), turn.any()];
    let remover = Remover::new().protect_all::<Point>().attached::<Coat>("elements");
    let remover = remover.owns::<Hosts>("owners", "parts").keep_all::<Door>();
    let preview = remover.preview(turn.model, roots);
    let removal = remover.remove(turn.model, roots);

    assert_eq!(removal, preview);
    removal.map(as_removed)
}

fn replace(turn: &mut Turn<'_>) -> Outcome {
    let old = turn.any();
    let is_alike =
        |it: &Instance<'_>| it.entity_names().eq(turn.model.instance(old).unwrap().entity_names());
    let alike = choose(turn.random, turn.model.instances().filter(is_alike)).unwrap().to_ref();
    let new = if turn.random.u8(..4) == 0 { turn.any() } else { alike };

    let changed = Turn::users_of(turn.model, &[old]);
    turn.model.replace(old, new)?;

    assert!(old == new || turn.get(old).referrers().all(|user| user.to_ref() == new));
    Ok(Asked { changed, ..Asked::default() })
}

fn deduplicate(turn: &mut Turn<'_>) -> Outcome {
    let before = turn.model.clone();
    let count = match turn.random.bool() {
        true => turn.model.deduplicate::<Point>(),
        false => turn.model.deduplicate::<Element>(),
    };

    let gone = before.instances().filter(|it| turn.model.by_id(it.id()).is_none());
    let references: Vec<AnyRef> = gone.clone().map(Instance::to_ref).collect();
    assert_eq!(references.len(), count);
    let changed = Turn::users_of(&before, &references);
    Ok(Asked { added: 0, removed: gone.map(Instance::id).collect(), changed })
}

fn import(turn: &mut Turn<'_>) -> Outcome {
    let root = choose(turn.random, turn.source.instances()).unwrap();
    Asked::adding(turn.model.import(turn.source, [root])?.len())
}

fn import_with_referrers(turn: &mut Turn<'_>) -> Outcome {
    let mut importer = Importer::new(turn.source).bring::<Route>("stops").bring::<Coat>("elements");
    for _ in 0..3 {
        let elements = turn.source.all::<Element>().map(|it| it.as_instance());
        importer.import(turn.model, choose(turn.random, elements))?;
    }
    Asked::adding(importer.copies().len())
}

fn merge(turn: &mut Turn<'_>) -> Outcome {
    if turn.model.len() > turn.source.len() + 20 {
        return Asked::adding(0);
    }

    let copies = turn.model.merge(turn.source)?;
    for original in turn.source.instances() {
        let copy = turn.get(copies.get_any(original).unwrap());
        let [original, copy] = [original, copy].map(|it| serde_json::to_value(it).unwrap());
        let names = |it: &serde_json::Value| it["written"].as_object().map(|it| it.len());
        assert_eq!((names(&original), &original["liberties"]), (names(&copy), &copy["liberties"]));
    }
    Asked::adding(copies.len())
}

fn unite(turn: &mut Turn<'_>) -> Outcome {
    let before = turn.model.len();
    let badges = turn.source.all::<Badge>().map(|it| it.as_instance());
    let mut copies = turn.model.import(turn.source, badges)?;

    let clashing = copies.clashes(turn.model).unwrap().into_iter().map(|clash| clash.copy);
    let clashing: Vec<u64> = clashing.collect();
    assert_eq!(copies.unite(turn.model, &Remover::new()).unwrap().roots, clashing);
    assert_eq!(copies.clashes(turn.model).unwrap(), []);
    Asked::adding(turn.model.len() - before)
}

fn scale(turn: &mut Turn<'_>) -> Outcome {
    let before = turn.model.clone();
    let factor = [2.0, -1.0, 0.5][turn.random.usize(..3)];
    turn.model.scale("cnt", factor)?;

    let mut asked = Asked::default();
    for tally in before.all::<Tally>().map(|it| it.as_instance()) {
        let Some(Value::Aggregate(mut amounts)) = tally.attribute("amounts") else { continue };
        for amount in &mut amounts {
            if let Value::Typed(name, count) = amount
                && let (true, Value::Integer(count)) = (name == "CNT", &mut **count)
            {
                *count = (*count as f64 * factor) as i64;
            }
        }
        assert_eq!(turn.members(tally, "amounts"), amounts);
        asked.changed.insert(tally.id(), vec!["amounts".to_owned()]);
    }
    Ok(asked)
}

fn convert_with_a_rewrite(turn: &mut Turn<'_>) -> Outcome {
    let converter = Converter::new(SCHEMA).rewrite("tag", |_, new| {
        let element = new.take("on")?;
        new.set_entity("route");
        new.set("stops", element);
        Ok(())
    });
    let converted = converter.convert(turn.model).unwrap();

    for tag in turn.model.all::<Tag>().map(|it| it.as_instance()) {
        let route = converted.model.by_id(tag.id()).unwrap();
        let is_same = route.references().map(Instance::id).eq(tag.references().map(Instance::id));
        assert!(route.is::<Route>());
        assert!(is_same || converted.losses.iter().any(|loss| loss.id == tag.id()));
    }
    Asked::adding(0)
}

fn convert(turn: &mut Turn<'_>) -> Outcome {
    let converted = turn.model.convert(SCHEMA);
    let is_lossless = |it: &Instance<'_>| converted.losses.iter().all(|loss| loss.id != it.id());
    for instance in turn
        .model
        .instances()
        .filter(|it| !it.is_damaged() && it.as_written().is_none())
        .filter(is_lossless)
    {
        let twin = converted.model.by_id(instance.id()).unwrap();
        assert_eq!(format!("{twin:?}"), format!("{instance:?}"));
    }
    Asked::adding(0)
}

fn compacted(turn: &mut Turn<'_>) -> Outcome {
    *turn.model = turn.model.compacted();
    Asked::adding(0)
}

fn clone(turn: &mut Turn<'_>) -> Outcome {
    *turn.model = turn.model.clone();
    Asked::adding(0)
}

fn deserialize(turn: &mut Turn<'_>) -> Outcome {
    *turn.model = Model::deserialize(SCHEMA, serde_json::to_value(&*turn.model).unwrap()).unwrap();
    Asked::adding(0)
}
