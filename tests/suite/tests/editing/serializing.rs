//! Models, and what is said about them, through serde.

use express_schema::serialization::ModelSeed;
use express_schema::{Model, Value, express_schema, part21};
use serde::de::DeserializeSeed;
use serde_json::{json, to_value};

use crate::importing::{MoreFinish, MoreSubject, extended};
use crate::site::*;
use crate::{FAULTY, read, records};

express_schema!(inline = "SCHEMA chart; ENTITY point; label : STRING; END_ENTITY; END_SCHEMA;");

fn bytes_of(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    part21::write(SCHEMA, model, &mut bytes).unwrap();
    bytes
}

/// Through text, and through a tree that sorts its keys.
fn assert_comes_back(model: &Model) {
    let text = serde_json::to_string(model).unwrap();
    let from_text = Model::deserialize(SCHEMA, &mut serde_json::Deserializer::from_str(&text));

    for again in [from_text.unwrap(), Model::deserialize(SCHEMA, to_value(model).unwrap()).unwrap()]
    {
        assert_eq!(&again, model);
        assert_eq!(bytes_of(&again), bytes_of(model));
        assert_eq!(again.validate(), model.validate());
        assert_eq!(serde_json::to_string(&again).unwrap(), text);
    }
}

#[test]
fn attributes_are_by_name_and_references_by_id() {
    let model = read(
        "#4=POINT(1.);#7=(ELEMENT('w',#4)PRICED(5)WALL());#8=NOTE(LABEL('x'));#9=FLOATING('',*);",
    );
    let instances = json!([
        {"id": 4, "entities": ["point"], "attributes": {"x": 1.0}},
        {"id": 7, "entities": ["priced", "wall"], "attributes": {"name": "w", "at": {"ref": 4}, "price": 5}},
        {"id": 8, "entities": ["note"], "attributes": {"about": {"type": "LABEL", "value": "x"}}},
        {"id": 9, "entities": ["floating"], "attributes": {"name": ""}},
    ]);

    assert_eq!(to_value(model.all::<Wall>().next().unwrap()).unwrap(), instances[1]);
    assert_eq!(
        to_value(&model).unwrap(),
        json!({"format": 1, "highest_id": 9, "instances": instances})
    );
}

#[test]
fn a_value_needs_its_model_only_for_references() {
    let model = read("#4=POINT(1.);#5=OUTLINE((#4,#4));");
    let corners = model.by_id(5).unwrap().attribute("corners").unwrap();

    assert_eq!(to_value(Value::from(vec![1.into(), Value::Unset])).unwrap(), json!([1, null]));
    assert_eq!(to_value(model.serializable(&corners)).unwrap(), json!([{"ref": 4}, {"ref": 4}]));
    assert!(to_value(&corners).unwrap_err().to_string().contains("Model::serializable"));
    assert!(to_value(Model::new().serializable(&corners)).is_err());
}

#[test]
fn every_kind_of_value_and_fault_comes_back() {
    assert_comes_back(&read(FAULTY));
    assert_comes_back(&read(
        "#1=BLOB(\"1A\",.U.,9007199254740993);#2=BLOB(\"0\",.TRUE.,0.1E-300);#3=POINT(-0.);#0=POINT(-1.#INF);\
         #4=RACK(($,#3),$,());#5=!OWN(._A.,!B(1E999));#18446744073709551615=WALL('\\X2\\00E9\\X0\\');",
    ));

    let deep = format!("#1=GADGET({}1{});", "(".repeat(62), ")".repeat(62));
    assert_comes_back(&read(&deep));

    let raw = suite::exchange_file(SCHEMA, "#1=WALL('Stra?e ''?''',$);#2=WALL('it's ?',$);");
    let raw: Vec<u8> = raw.bytes().map(|byte| if byte == b'?' { 0xdf } else { byte }).collect();
    assert_comes_back(&part21::read(SCHEMA, raw).unwrap().model);
}

#[test]
fn what_a_file_cannot_hold_comes_back_but_a_reservation() {
    let mut model = Model::new();
    for x in [f64::NAN, f64::NEG_INFINITY, 0.0] {
        model.insert(Point { x });
    }
    model.remove(model.by_id(3).unwrap().to_ref()).unwrap();

    let mut again = Model::deserialize(SCHEMA, to_value(&model).unwrap()).unwrap();
    assert_eq!(again, model);

    again.reserve::<Point>();
    assert_eq!(to_value(&again).unwrap_err().to_string(), "#4 is reserved and has not been filled");
}

#[test]
fn other_schemas_and_extensions_must_be_given() {
    let mut model = extended();
    model.insert(Point { x: 1.0 });
    model.insert(chart::Point { label: "p".into() });
    let stored = to_value(&model).unwrap();

    let seed = ModelSeed::new(SCHEMA).schema(chart::SCHEMA).register::<MoreSubject>();
    let error = seed.clone().deserialize(&stored).unwrap_err();
    assert_eq!(error.to_string(), "#4: `coat.look` must be finish, but has `.TILED.`");
    assert_eq!(seed.register::<MoreFinish>().deserialize(&stored).unwrap(), model);
}

#[test]
fn a_model_written_by_hand_may_leave_out_what_goes_without_saying() {
    let stored = json!({"format": 1, "instances": [
        {"id": 2, "entities": ["WALL"], "attributes": {"Name": "w"}},
        {"id": 1, "entities": ["point"], "attributes": {"x": 3}},
    ]});
    assert_eq!(
        records(&Model::deserialize(SCHEMA, stored).unwrap()),
        "#2=WALL('w',$);#1=POINT(3.);"
    );
}

#[test]
fn wrong_input_is_refused_with_its_cause() {
    let refusal = |instances: serde_json::Value| {
        let stored = json!({"format": 1, "instances": instances});
        Model::deserialize(SCHEMA, stored).unwrap_err().to_string()
    };
    let wall = |name| json!([{"id": 1, "entities": ["wall"], "attributes": {"name": name}}]);
    let extra = |after, values| {
        let irregular = json!({"complex": false, "extras": [{"after": after, "values": values}]});
        json!([{"id": 1, "entities": ["idea"], "irregular": irregular}])
    };
    let deep = (0..100).fold(json!(1), |inner, _| json!([inner]));

    let cases = [
        (json!([{"id": 1, "entities": ["window"]}]), "#1: the schema has no entity `window`"),
        (json!([{"id": 1, "entities": []}]), "#1: it has no entity"),
        (
            json!([{"id": 1, "entities": ["idea"]}, {"id": 1, "entities": ["idea"]}]),
            "earlier instance",
        ),
        (json!([{"id": 1, "entities": ["point"], "attributes": {"y": 1}}]), "no attribute `y`"),
        (
            json!([{"id": 1, "entities": ["tag"], "attributes": {"on": {"ref": 2}}}]),
            "does not exist",
        ),
        (wall(json!(5)), "`element.name` must be STRING"),
        (wall(json!({"enum": "A.);#2=B(.C"})), "is not a name"),
        (wall(json!({"binary": "0G"})), "is not a binary"),
        (wall(json!({"spelling": "'a','b'", "value": "a"})), "is not a spelling"),
        (wall(json!({"ref": 1, "lost": true})), "a value has one key"),
        (wall(json!(u64::MAX)), "must be STRING, but has the real"),
        (
            json!([{"id": 1, "entities": ["point"], "attributes": {"x": 1, "X": 2}}]),
            "#1: `x` is given twice",
        ),
        (wall(deep), "nested more than 64"),
        (extra(json!("wall"), json!([])), "no part `wall`"),
        (extra(json!(null), json!(1)), "extra values"),
        (extra(json!("idea"), json!([{"real": "NaN"}])), "extra values"),
    ];
    for (instances, cause) in cases {
        let message = refusal(instances);
        assert!(message.contains(cause), "{message}");
    }

    let later = Model::deserialize(SCHEMA, json!({"format": 2, "instances": []}));
    assert!(later.unwrap_err().to_string().contains("format 2"));
}

#[test]
fn headers_problems_reports_and_the_results_of_editing_serialize() {
    let mut file = part21::read(SCHEMA, suite::exchange_file(SCHEMA, "#1=WALL($,$);")).unwrap();

    let header = to_value(&file.header).unwrap();
    assert_eq!(header["schemas"], json!(["site"]));
    assert_eq!(serde_json::from_value::<part21::Header>(header).unwrap(), file.header);

    let problem = to_value(&file.problems[0]).unwrap();
    assert_eq!(
        [&problem["kind"], &problem["line"], &problem["id"]],
        [&json!("missing_value"), &json!(8), &json!(1)]
    );

    let violation = &to_value(file.validate()).unwrap()["violations"][0];
    assert_eq!([&violation["kind"], &violation["line"]], [&json!("missing_value"), &json!(8)]);

    assert_eq!(to_value(file.model.convert(chart::SCHEMA).losses).unwrap()[0]["kind"], "instance");
    let removal = file.model.remove_deep([crate::at(&file.model, 1)]).unwrap();
    assert_eq!(
        to_value(removal).unwrap(),
        json!({"roots": [1], "dependents": [], "unused": [], "changed": []})
    );
}
