//! `insert_serialized` and `update_serialized`.

use express_schema::serialization::{ModelSeed, SerializedInstance};
use express_schema::{ErrorKind, Model, express_schema, part21};
use serde_json::{Value as Json, json, to_value};

use crate::importing::{MoreFinish, MoreSubject, extended};
use crate::site::*;
use crate::{FAULTY, OTHER_EDITION, assert_index_is_current, at, other_edition, read, records};

fn serialized(json: &Json) -> SerializedInstance {
    serde_json::from_value(json.clone()).unwrap()
}

fn json_of(model: &Model, id: u64) -> Json {
    to_value(model.by_id(id).unwrap()).unwrap()
}

#[test]
fn every_sound_instance_comes_back_with_a_new_id() {
    let mut model = read(
        "#1=POINT(1.);#2=(ELEMENT('w',#1)PRICED(5)WALL());#3=FLOATING('f',*);#4=NOTE(RING((#1,#1,#1)));\
         #5=BLOB(\"15\",.U.,2);#6=RACK(($,#1),$,());#7=COAT(.RAW.,(#2));#8=NODE(#8,(#8));",
    );
    for id in 1..=8 {
        let mut json = json_of(&model, id);
        let added = model.insert_serialized(SCHEMA, &json).unwrap();

        json["id"] = json!(id + 8);
        assert_eq!(to_value(model.instance(added)).unwrap(), json);
    }
    assert_index_is_current(&model);
}

#[test]
fn what_goes_without_saying_may_be_left_out() {
    let mut model = Model::new();
    model
        .insert_serialized(SCHEMA, json!({"entities": ["POINT"], "attributes": {"X": 3}}))
        .unwrap();
    model
        .insert_serialized(SCHEMA, json!({"entities": ["wall"], "attributes": {"name": ""}}))
        .unwrap();
    assert_eq!(records(&model), "#1=POINT(3.);#2=WALL('',$);");
}

#[test]
fn an_update_sets_only_the_attributes_that_it_has() {
    let mut model = read("#1=POINT(1.);#2=PRICED('p',#1,5);");
    let priced = model.all::<Element>().next().unwrap().to_ref();

    model.update_serialized(priced, json!({"attributes": {"price": 6}})).unwrap();
    assert_eq!(records(&model), "#1=POINT(1.);#2=PRICED('p',#1,6);");

    let whole = json!({"id": 2, "entities": ["Priced"], "attributes": {"name": "q", "at": null}});
    model.update_serialized(priced, whole).unwrap();
    assert_eq!(records(&model), "#1=POINT(1.);#2=PRICED('q',$,6);");
    assert_index_is_current(&model);
}

#[test]
fn wrong_values_are_refused_and_change_nothing() {
    use ErrorKind::*;

    let cases = [
        (json!({"at": 5}), WrongType, "`element.at` must be point, but has the integer 5"),
        (json!({"at": {"ref": 2}}), WrongType, "must be point, but has #2 (wall)"),
        (json!({"at": {"ref": 9}}), Missing, "`element.at`: the model has no #9"),
        (json!({"at": {"ref": 4}}), Missing, "the model has no #4"),
        (json!({"at": {"ref": 90}}), Missing, "the model has no #90"),
        (json!({"at": {"derived": true}}), WrongType, "but has `*`"),
        (json!({"name": null}), WrongType, "`element.name` must be STRING, but has no value"),
        (json!({"nmae": "n"}), UnknownAttribute, "did you mean `name`?"),
        (json!({"NAME": "n"}), Conflict, "is given twice"),
        (json!({"name": {"verbatim": "'');#9=X("}}), Damaged, "can give verbatim text"),
        (json!({"name": {"rest": "1 2"}}), Damaged, "can give verbatim text"),
        (json!({"at": [{"type": "T", "value": {"verbatim": "x"}}]}), Damaged, "verbatim text"),
        (json!({"at": {"lost": true}}), Damaged, "`lost`"),
        (json!({"name": {"spelling": "'b'", "value": "w"}}), Damaged, "give the `value` alone"),
        (json!({"at": {"real": "NaN"}}), WrongType, "NaN could not be saved in a file"),
        (json!({"at": {"real": "1e999"}}), WrongType, "inf could not be saved in a file"),
    ];

    let mut model = read("#1=POINT(1.);#2=WALL('w',#1);#3=TAG(#90);#4=POINT(4.);");
    model.remove(at(&model, 4)).unwrap();
    for (wrong, kind, cause) in cases {
        let mut wall = json!({"entities": ["wall"], "attributes": {"name": "new"}});
        wall["attributes"].as_object_mut().unwrap().extend(wrong.as_object().unwrap().clone());
        assert_both_refuse(&mut model, &wall, kind, cause);
    }
}

#[test]
fn the_keys_of_a_damaged_record_are_refused() {
    let extras = json!([{"after": "wall", "values": [7]}]);
    let keys = [
        ("faults", json!(["name"])),
        ("liberties", json!({"name": "needless_type"})),
        ("written", json!({"name": "w"})),
        ("absent_parts", json!([])),
        ("irregular", json!({"text": null, "complex": false, "extras": extras})),
    ];

    let mut model = read("#2=WALL('w',$);");
    for (key, value) in keys {
        let wall = json!({"entities": ["wall"], "attributes": {"name": "w"}, key: value});
        assert_both_refuse(&mut model, &wall, ErrorKind::Damaged, &format!("`{key}`"));
    }
}

/// As a new instance, and as an update of #2.
fn assert_both_refuse(model: &mut Model, json: &Json, kind: ErrorKind, cause: &str) {
    let before = to_value(&*model).unwrap();
    let target = at(model, 2);
    let seed = ModelSeed::new(SCHEMA);

    let inserted = seed.insert(model, &serialized(json)).unwrap_err();
    let updated = seed.update(model, target, &serialized(json)).unwrap_err();
    assert_eq!(inserted, updated);
    assert!(inserted.kind() == kind && inserted.to_string().contains(cause), "{inserted:?}");

    let message = inserted.to_string();
    assert_eq!(model.insert_serialized(SCHEMA, json).unwrap_err().to_string(), message);
    assert_eq!(model.update_serialized(target, json).unwrap_err().to_string(), message);
    assert_eq!(to_value(&*model).unwrap(), before);
}

#[test]
fn an_insertion_needs_an_entity_that_can_be_instantiated_and_its_values() {
    let deep = format!(r#"{{"attributes": {{"x": {}{}}}}}"#, "[".repeat(99), "]".repeat(99));
    let cases = [
        (r#"{"attributes": {}}"#, "has no entity"),
        (r#"{"entities": []}"#, "has no entity"),
        (r#"{"entities": ["window"]}"#, "the schema has no entity `window`"),
        (r#"{"entities": ["wall&door"]}"#, "the schema has no entity `wall&door`"),
        (r#"{"entities": ["idea"]}"#, "`idea` is ABSTRACT"),
        (r#"{"entities": ["point"]}"#, "`point.x` must be REAL, but has no value"),
        (r#"{"entities": ["floating"], "attributes": {"name": "", "at": null}}"#, "is derived"),
        (r#"{"entities": ["point"], "attributes": {"x": 1, "x": 2}}"#, "`x` is given twice"),
        (r#"{"entities": ["point"], "x": 1}"#, "unknown field `x`"),
        (r#"{"entities": ["point"], "attributes": {"x": 1}"#, "EOF"),
        (&deep, "nested more than 64"),
    ];

    let mut model = Model::new();
    for (text, cause) in cases {
        let result = model.insert_serialized(SCHEMA, &mut serde_json::Deserializer::from_str(text));
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(to_value(model).unwrap(), to_value(Model::new()).unwrap());
}

#[test]
fn an_update_is_of_the_instance_that_the_caller_names() {
    let mut model = read("#1=WALL('w',$);#2=DOOR('d',$);");
    let wall = at(&model, 1);
    model.update_serialized(wall, json!({"id": 2, "attributes": {"name": "n"}})).unwrap();
    assert_eq!(records(&model), "#1=WALL('n',$);#2=DOOR('d',$);");

    let mut refusal = |json: Json| model.update_serialized(wall, json).unwrap_err().to_string();

    assert_eq!(refusal(json!({"entities": ["door"]})), "#1 is `wall`, and cannot become `door`");
    assert!(refusal(json!({"entities": ["element"]})).contains("cannot become"));

    model.remove(wall).unwrap();
    let error = model.update_serialized(wall, json!({})).unwrap_err();
    assert_eq!(error.to_string(), "#1 has been removed");
}

#[test]
fn a_fault_stays_until_its_attribute_is_set() {
    let mut model = read(FAULTY);
    let wall = at(&model, 3);
    let error = model.update_serialized(wall, json!({"attributes": {"name": null}})).unwrap_err();
    assert!(error.to_string().contains("must be STRING"));

    model.update_serialized(wall, json!({"attributes": {"name": "n"}})).unwrap();
    assert!(model.by_id(3).unwrap().faults().eq(["at"]));
    assert!(records(&model).contains("#3=WALL('n',#90);"));
}

#[test]
fn a_sound_value_that_comes_back_unchanged_keeps_its_text() {
    let text = other_edition(&format!("{OTHER_EDITION}#16=WALL('Stra?e',#1);#17=POINT(2.00);"));
    let bytes: Vec<u8> = text.bytes().map(|byte| if byte == b'?' { 0xdf } else { byte }).collect();
    let mut file = part21::Reader::new(SCHEMA).keep_text(true).read(&bytes).unwrap();
    let before = to_value(&file.model).unwrap();

    for id in [1, 4, 7, 8, 9, 11, 12, 14, 15, 16, 17] {
        // JavaScript drops the point of a whole real.
        let json = json_of(&file.model, id).to_string().replace(".0", "");
        let json = &mut serde_json::Deserializer::from_str(&json);
        file.model.update_serialized(at(&file.model, id), json).unwrap();
    }

    let mut saved = Vec::new();
    file.write(&mut saved).unwrap();
    assert_eq!((saved, to_value(&file.model).unwrap()), (bytes, before));

    let mut wall = json_of(&file.model, 7);
    wall["attributes"]["name"] = json!("changed");
    file.model.update_serialized(at(&file.model, 7), wall).unwrap();
    assert!(json_of(&file.model, 7).get("written").is_none());
}

#[test]
fn a_seed_brings_the_types_of_the_application() {
    let source = extended();
    let seed = ModelSeed::new(SCHEMA).register::<MoreSubject>().register::<MoreFinish>();

    let mut model = Model::new();
    for id in 1..=4 {
        seed.insert(&mut model, &serialized(&json_of(&source, id))).unwrap();
    }
    assert_eq!(model, source);
    assert!(model.insert_serialized(SCHEMA, json_of(&source, 2)).is_err());

    let mut plain = read("#1=WALL('w',$);#2=COAT(.RAW.,(#1));");
    let coat = at(&plain, 2);
    let tiled = json!({"attributes": {"look": {"enum": "tiled"}}});
    let wrong = json!({"attributes": {"look": {"enum": "tiled"}, "elements": 1}});

    // A refusal must not leave the model knowing the extension.
    assert!(seed.update(&mut plain, coat, &serialized(&wrong)).is_err());
    assert!(plain.update_serialized(coat, &tiled).is_err());
    seed.update(&mut plain, coat, &serialized(&tiled)).unwrap();
    assert!(records(&plain).ends_with("#2=COAT(.TILED.,(#1));"));
}

express_schema!(
    inline = "SCHEMA fire; USE FROM site; ENTITY fire_wall SUBTYPE OF (wall); END_ENTITY; END_SCHEMA;",
    extern = [crate::site],
);

#[test]
fn the_schema_of_a_call_downstream_has_the_entities_upstream_too() {
    let mut model = read("#1=POINT(1.);");
    let wall =
        |entity| json!({"entities": [entity], "attributes": {"name": "w", "at": {"ref": 1}}});

    assert!(model.insert_serialized(SCHEMA, wall("fire_wall")).is_err());
    let fire_wall = model.insert_serialized(fire::SCHEMA, wall("fire_wall")).unwrap();
    model.insert_serialized(fire::SCHEMA, wall("wall")).unwrap();
    model.insert_serialized(SCHEMA, wall("wall")).unwrap();
    model.update_serialized(fire_wall, wall("fire_wall")).unwrap();

    assert_eq!(model.all::<Wall>().count(), 3);
}
