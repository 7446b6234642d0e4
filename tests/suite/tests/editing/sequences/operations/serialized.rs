//! The operations that take one serialised instance.

use express_schema::serialization::{ModelSeed, SerializedInstance};
use express_schema::{AnyRef, Instance};
use serde_json::{Value as Json, from_value, json, to_value};

use super::{Asked, Outcome, Turn, choose};
use crate::site::SCHEMA;

pub fn insert(turn: &mut Turn<'_>) -> Outcome {
    let original = turn.any();
    let json = to_value(turn.get(original)).unwrap();

    let outcome = turn.model.insert_serialized(SCHEMA, &json);
    let Ok(added) = outcome else {
        let refusal = ModelSeed::new(SCHEMA).insert(turn.model, &from_value(json).unwrap());
        return Err(refusal.unwrap_err());
    };

    let (added, original) = (turn.get(added), turn.get(original));
    assert!(added.attributes().eq(original.attributes()));
    assert!(!added.is_damaged() && added.faults().len() == 0 && added.as_written().is_none());
    Asked::adding(1)
}

/// Gives an instance some of the values of another that is like it.
pub fn update(turn: &mut Turn<'_>) -> Outcome {
    let target = turn.any();
    let instance = turn.model.instance(target).unwrap();
    let is_alike = |it: &Instance<'_>| it.entity_names().eq(instance.entity_names());
    let donor = choose(turn.random, turn.model.instances().filter(is_alike)).unwrap();

    let mut attributes = to_value(donor).unwrap()["attributes"].as_object().unwrap().clone();
    attributes.retain(|_, _| turn.random.bool());
    let names: Vec<String> = attributes.keys().cloned().collect();
    let donor = donor.to_ref();

    apply(turn, target, json!({"attributes": attributes}))?;

    for name in &names {
        let value = |of| format!("{:?}", turn.get(of).attribute(name));
        assert_eq!(value(target), value(donor));
    }
    Ok(Asked { changed: [(turn.get(target).id(), names)].into(), ..Asked::default() })
}

/// What comes back as it went out changes nothing.
pub fn update_with_itself(turn: &mut Turn<'_>) -> Outcome {
    let target = turn.any();
    apply(turn, target, to_value(turn.get(target)).unwrap())
}

fn apply(turn: &mut Turn<'_>, target: AnyRef, json: Json) -> Outcome {
    if turn.model.update_serialized(target, &json).is_ok() {
        return Asked::adding(0);
    }

    // The seed gives the same refusal as an `Error`.
    let serialized: SerializedInstance = from_value(json).unwrap();
    Err(ModelSeed::new(SCHEMA).update(turn.model, target, &serialized).unwrap_err())
}
