//! A service that speaks JSON, with serde_json's `arbitrary_precision`. That feature changes every
//! crate that is built with it, so it stays out of the main workspace.

#![deny(warnings, missing_docs, unreachable_pub)]

express_schema::express_schema!(
    inline = "SCHEMA survey;
    TYPE grade = EXTENSIBLE ENUMERATION OF (pass); END_TYPE;
    ENTITY reading; sizes : LIST OF REAL; counts : LIST OF INTEGER; END_ENTITY;
    END_SCHEMA;",
    extern = [plm_core::plm],
    kinds = [approval],
    enumeration_derives = [serde::Serialize, serde::Deserialize],
);

#[test]
fn numbers_come_back_exactly() {
    use express_schema::Model;
    use serde_json::{Deserializer, Value, json};
    use survey::*;

    // Only the feature keeps the digits of a number.
    assert_eq!(serde_json::from_str::<Value>("1.50").unwrap().to_string(), "1.50");

    let sizes = [0.1, -0.0, 1.0, 1e19, -1e20, 5e-324, f64::MAX];
    let counts = [0, -1, i64::MIN, i64::MAX];
    let mut model = Model::new();
    let reading = model.insert(Reading { sizes: sizes.into(), counts: counts.into() });

    let text = serde_json::to_string(&model).unwrap();
    let from_javascript = text.replace("1e+19", "10000000000000000000");
    let from_javascript = from_javascript.replace("-1e+20", "-100000000000000000000");
    assert!(!from_javascript.contains("1e+"), "{text}");

    for input in [&text, &from_javascript] {
        let tree: Value = serde_json::from_str(input).unwrap();
        let from_text = Model::deserialize(SCHEMA, &mut Deserializer::from_str(input));
        for again in [from_text, Model::deserialize(SCHEMA, tree)] {
            assert_eq!(serde_json::to_string(&again.unwrap()).unwrap(), text);
        }
    }

    let mut update = |sizes: &str| {
        let change = format!(r#"{{"attributes": {{"sizes": {sizes}}}}}"#);
        model.update_serialized(reading, &mut Deserializer::from_str(&change))
    };
    assert!(update("[1e999]").unwrap_err().to_string().contains("out of range"));
    update("[2.50]").unwrap();
    assert_eq!(model.get(reading).sizes().into_vec(), [2.5]);

    // The options of the macro work across crates.
    let status = model.insert(ApprovalStatus { name: "accepted".into() });
    let decision = model.insert(Disposition { status, level: "rework".into() }).get(&model);
    assert_eq!(ApprovalKind::of(decision), ApprovalKind::Disposition(decision));
    assert_eq!(json!(Grade::Pass), json!("Pass"));
}
