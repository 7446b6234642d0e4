//! Random sequences of every editing operation, on every kind of file. `EDIT_SEEDS=500` runs more.

mod files;
mod operations;

use std::collections::BTreeMap;

use express_schema::part21::{File, Reader};
use express_schema::{Instance, Model};
use files::{Kind, Sample};
use operations::Asked;
use serde_json::Value as Json;
use suite::written;

use crate::assert_index_is_current;
use crate::site::{Element, SCHEMA};

const STEPS: usize = 25;

/// All that a model knows of each instance, by its id.
type Snapshot = BTreeMap<u64, String>;

fn snapshot(model: &Model) -> Snapshot {
    model.instances().map(|it| (it.id(), serde_json::to_string(&it).unwrap())).collect()
}

#[test]
fn an_edit_changes_only_what_was_asked() {
    let mut successes: BTreeMap<&str, usize> = BTreeMap::new();

    for seed in 0..seeds() {
        for kind in [Kind::Sound, Kind::Faulty, Kind::OtherEdition] {
            for keeps_text in [false, true] {
                let context = format!("seed {seed}, {kind:?}, keep_text({keeps_text})");
                run(seed, kind, keeps_text, &context, &mut successes);
            }
        }
    }

    let idle: Vec<_> = operations::ALL.iter().filter(|it| !successes.contains_key(it.0)).collect();
    assert!(idle.is_empty(), "never succeeded: {idle:?}");
}

/// Whatever the damage, a few edits later the file must still come back as the same model.
#[test]
fn a_damaged_file_reopens_as_it_was_saved() {
    const JUNK: [&str; 14] = [
        "'",
        "(",
        ")",
        ",",
        ";",
        "/*",
        "*/",
        "#",
        "=",
        "\n",
        " ",
        "\\",
        "ENDSEC;DATA;",
        "#21=&SCOPE",
    ];

    for seed in 0..seeds() * 20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = Sample::new(Kind::Faulty, &mut random).text;
        for _ in 0..random.usize(..30) {
            let at = random.usize(text.find("DATA;").unwrap() + 5..text.len() - 2);
            let junk = if random.bool() { JUNK[random.usize(..JUNK.len())] } else { "" };
            text.replace_range(at..at + random.usize(..3), junk);
        }

        let reader = Reader::new(SCHEMA).keep_text(random.bool());
        let mut file = reader.read(&text).unwrap();
        let source = file.model.clone();
        let mut turn =
            operations::Turn { model: &mut file.model, source: &source, random: &mut random };
        for _ in 0..10 {
            if turn.model.len() > 10 {
                let (_, operation) = operations::ALL[turn.random.usize(..operations::ALL.len())];
                drop(operation(&mut turn));
            }
        }

        let context = format!("seed {seed}");
        let mut saved = Vec::new();
        file.write(&mut saved).expect(&context);
        assert_same(&reader.read(saved).unwrap().model, &file.model, &context);
    }
}

fn seeds() -> u64 {
    std::env::var("EDIT_SEEDS").map_or(8, |count| count.parse().unwrap())
}

fn run(
    seed: u64,
    kind: Kind,
    keeps_text: bool,
    context: &str,
    successes: &mut BTreeMap<&str, usize>,
) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sample = Sample::new(kind, &mut random);
    let reader = Reader::new(SCHEMA).keep_text(keeps_text);
    let mut file = reader.read(&sample.text).unwrap();
    let source = file.model.clone();
    assert!(!keeps_text || written(&file) == sample.text, "{context}");

    let mut before = snapshot(&file.model);
    let mut saved_before = written(&file);
    for step in 0..STEPS {
        let (name, operation) = operations::ALL[random.usize(..operations::ALL.len())];

        let outcome = operation(&mut operations::Turn {
            model: &mut file.model,
            source: &source,
            random: &mut random,
        });
        let context = format!("{context}, step {step}, {name}: {outcome:?}");
        let after = snapshot(&file.model);
        let saved = written(&file);
        let new_lines = saved.lines().filter(|line| !saved_before.contains(line));
        let context = format!("{context}\n{}", Vec::from_iter(new_lines).join("\n"));

        let Ok(asked) = outcome else {
            assert!(after == before && saved == saved_before, "{context}");
            continue;
        };
        *successes.entry(name).or_default() += 1;

        assert_only_asked(&before, &after, &asked, &context);
        assert_comes_back(&file, &saved, &reader, &context);

        sample.records.retain(|id, _| !asked.touches(*id));
        if keeps_text {
            sample.assert_is_kept_in(&saved, &context);
        }
        (before, saved_before) = (after, saved);
    }
}

fn assert_only_asked(before: &Snapshot, after: &Snapshot, asked: &Asked, context: &str) {
    let added = after.keys().filter(|id| !before.contains_key(id)).count();
    assert_eq!(added, asked.added, "{context}");

    for (id, old) in before {
        assert_eq!(asked.removed.contains(id), !after.contains_key(id), "#{id}, {context}");
        let Some(new) = after.get(id) else { continue };
        let Some(changed) = asked.changed.get(id) else {
            assert_eq!(old, new, "{context}");
            continue;
        };

        let [old, new]: [Json; 2] = [old, new].map(|it| serde_json::from_str(it).unwrap());

        // Setting a value inside text that could not be scanned drops that text.
        let is_unread = |value: &Json| value.get("rest").or(value.get("lost")).is_some();
        for (name, value) in old["attributes"].as_object().unwrap() {
            if !changed.contains(name) && !is_unread(value) {
                assert_eq!(value, &new["attributes"][name], "{name} of #{id}, {context}");
                assert_eq!(
                    old["written"][name], new["written"][name],
                    "{name} of #{id}, {context}"
                );
            }
        }
        assert_eq!(old["entities"], new["entities"], "{context}");
        assert_eq!(old["absent_parts"], new["absent_parts"], "{context}");
    }
}

/// What a model keeps up to date must be what a fresh one works out.
fn assert_knows_itself(model: &Model, fresh: &Model, context: &str) {
    assert_index_is_current(model);

    let health = |model: &Model| {
        let health =
            |it: Instance<'_>| (it.id(), it.is_whole(), it.is_damaged(), it.faults().len());
        (model.instances().map(health).collect::<Vec<_>>(), model.all::<Element>().count())
    };
    assert!(health(model) == health(fresh), "{context}");
}

fn assert_comes_back(file: &File, saved: &str, reader: &Reader, context: &str) {
    let reopened = reader.read(saved).unwrap();
    assert_same(&reopened.model, &file.model, context);
    assert_eq!(reopened.header, file.header, "{context}");

    let json = serde_json::to_string(&file.model).unwrap();
    let mut twin = file.clone();
    twin.model =
        Model::deserialize(SCHEMA, &mut serde_json::Deserializer::from_str(&json)).unwrap();
    assert_same(&twin.model, &file.model, context);
    assert!(serde_json::to_string(&twin.model).unwrap() == json, "{context}");
    assert_same_lines(&written(&twin), saved, context);
    assert_knows_itself(&file.model, &twin.model, context);
}

#[track_caller]
fn assert_same(actual: &Model, expected: &Model, context: &str) {
    if actual != expected {
        let lines = |model: &Model| {
            let lines: BTreeMap<u64, String> =
                model.instances().map(|it| (it.id(), values_of(it) + "\n")).collect();
            String::from_iter(lines.into_values())
        };
        assert_same_lines(&lines(actual), &lines(expected), context);
        panic!("the models differ, {context}");
    }
}

/// Whether a record is still written as its broken text makes no difference to a model.
fn values_of(instance: Instance<'_>) -> String {
    let shown = format!("{instance:?}");
    shown
        .split([',', '}'])
        .take_while(|it| !it.starts_with(" as_written"))
        .collect::<String>()
        .trim_end()
        .to_owned()
}

#[track_caller]
fn assert_same_lines(actual: &str, expected: &str, context: &str) {
    let difference =
        actual.lines().zip(expected.lines()).find(|(actual, expected)| actual != expected);
    assert!(actual == expected, "{difference:?}, {context}");
}
