//! Models through MessagePack, CBOR and JavaScript. `tests/three-crates/service` has serde_json's
//! `arbitrary_precision`, which would change every other test if it were turned on here.

use express_schema::serialization::{ModelSeed, SerializedInstance, SerializedModel};
use express_schema::{ErrorKind, Model, part21};
use serde::Serialize;
use serde_json::{Value as Json, json, to_value};

use crate::site::*;
use crate::{FAULTY, OTHER_EDITION, at, other_edition, read, records};

/// Between them they have every key of an instance, and every form of a value.
fn samples() -> Vec<Model> {
    let long = "long ".repeat(2000);
    let unusual = format!(
        "#1=BLOB(\"1A\",.U.,-9007199254740993);#2=POINT(-0.);#3=POINT(0.1E-300);#4=POINT(-1.#INF);\
         #5=RACK(($,#3),$,());#6=NOTE(LABEL('{long}'));#18446744073709551615=POINT(1.5);"
    );
    let mended = format!("{OTHER_EDITION}#16=(PRICED(1)WALL());");
    vec![read(FAULTY), read(&unusual), part21::read(SCHEMA, other_edition(&mended)).unwrap().model]
}

fn assert_same(again: &Model, model: &Model) {
    assert_eq!(again, model);
    assert_eq!(serde_json::to_string(again).unwrap(), serde_json::to_string(model).unwrap());
}

fn cbor(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    bytes
}

#[test]
fn a_model_comes_back_from_message_pack() {
    for model in samples() {
        let bytes = rmp_serde::to_vec(&model).unwrap();
        let again = Model::deserialize(SCHEMA, &mut rmp_serde::Deserializer::new(&bytes[..]));

        assert_same(&again.unwrap(), &model);
        assert_eq!(rmp_serde::to_vec_named(&model).unwrap(), bytes);
        assert_eq!(rmp_serde::from_slice::<Json>(&bytes).unwrap(), to_value(&model).unwrap());
    }
}

#[test]
fn a_model_comes_back_from_cbor() {
    for model in samples() {
        let serialized: SerializedModel = ciborium::from_reader(&cbor(&model)[..]).unwrap();
        assert_same(&ModelSeed::new(SCHEMA).load(&serialized).unwrap(), &model);
    }
}

#[test]
fn one_instance_comes_back_from_both() {
    let mut model = read("#1=POINT(1.5);#2=WALL('w',#1);");
    let wall = model.by_id(2).unwrap();
    let (packed, concise) = (rmp_serde::to_vec(&wall).unwrap(), cbor(&wall));

    model.insert_serialized(SCHEMA, &mut rmp_serde::Deserializer::new(&packed[..])).unwrap();
    let serialized: SerializedInstance = ciborium::from_reader(&concise[..]).unwrap();
    ModelSeed::new(SCHEMA).insert(&mut model, &serialized).unwrap();

    assert_eq!(records(&model), "#1=POINT(1.5);#2=WALL('w',#1);#3=WALL('w',#1);#4=WALL('w',#1);");
}

#[test]
fn loading_gives_errors_with_kinds() {
    let stored = json!({"format": 1, "instances": [{"id": 1, "entities": ["window"]}]});
    let error = ModelSeed::new(SCHEMA).load(&serde_json::from_value(stored).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownName);
}

#[test]
fn the_keys_of_json_keep_their_order() {
    let model = read("#1=WALL($,'1',7);#2=POINT('1.5');");
    assert_eq!(
        serde_json::to_string(&model).unwrap(),
        concat!(
            r#"{"format":1,"highest_id":2,"instances":[{"id":1,"entities":["wall"],"#,
            r#""attributes":{"name":null,"at":"1"},"faults":["name","at"],"irregular":"#,
            r#"{"text":null,"complex":false,"extras":[{"after":"wall","values":[7]}]}},"#,
            r#"{"id":2,"entities":["point"],"attributes":{"x":1.5},"#,
            r#""liberties":{"x":"quoted_number"}}]}"#,
        )
    );
}

/// Below 1e21, JavaScript writes a real as Rust's `Display` does.
#[test]
fn a_large_real_comes_back_from_javascript() {
    let mut random = fastrand::Rng::with_seed(1);
    let spread = (0..500).map(|_| (random.f64() - 0.5) * 10f64.powi(random.i32(14..21)));

    for x in [1e19, -1e19, 1e20, 2f64.powi(63), -2f64.powi(63), 3.0].into_iter().chain(spread) {
        let point = format!(r#"{{"id": 1, "entities": ["point"], "attributes": {{"x": {x}}}}}"#);
        let text = format!(r#"{{"format": 1, "instances": [{point}]}}"#);
        let json = |text| serde_json::Deserializer::from_str(text);

        let mut model = Model::deserialize(SCHEMA, &mut json(&text)).unwrap();
        model.insert_serialized(SCHEMA, &mut json(&point)).unwrap();

        let mut expected = Model::new();
        expected.insert(Point { x });
        expected.insert(Point { x });
        assert_eq!(records(&model), records(&expected));
    }
}

#[test]
fn a_number_too_large_for_an_integer_is_not_rounded_into_one() {
    let mut model = read("#1=PRICED('p',$,5);");
    let change = json!({"attributes": {"price": u64::MAX}});
    let error = model.update_serialized(at(&model, 1), change).unwrap_err();
    assert!(error.to_string().contains("must be INTEGER"), "{error}");
}

#[test]
fn a_big_number_of_cbor_is_a_real() {
    use ciborium::Value::{Map, Text};

    let big = ciborium::Value::serialized(&-(1i128 << 70)).unwrap();
    let change = Map(vec![(Text("attributes".into()), Map(vec![(Text("x".into()), big)]))]);
    let change: SerializedInstance = ciborium::from_reader(&cbor(&change)[..]).unwrap();

    let mut model = Model::new();
    let point = model.insert(Point { x: 0.0 });
    ModelSeed::new(SCHEMA).update(&mut model, point, &change).unwrap();
    assert_eq!(model.get(point).x(), -2f64.powi(70));
}
