//! A serialised model, with every form that the format has.

use express_schema::{Model, express_schema};

express_schema!(
    inline = "SCHEMA stored;
    TYPE mass = REAL; END_TYPE;
    TYPE shade = ENUMERATION OF (red, green); END_TYPE;
    TYPE measure = SELECT (mass, sample); END_TYPE;
    ENTITY sample;
        name : STRING; size : REAL; count : INTEGER; sure : LOGICAL; bits : OPTIONAL BINARY;
        tone : OPTIONAL shade; reading : OPTIONAL measure; others : LIST OF sample;
    END_ENTITY;
    ENTITY dry SUBTYPE OF (sample); DERIVE SELF\\sample.count : INTEGER := 1; END_ENTITY;
    ENTITY sealed SUBTYPE OF (sample); END_ENTITY;
    ENTITY pair; first : INTEGER; second : INTEGER; END_ENTITY;
END_SCHEMA;"
);

#[test]
fn a_model_of_the_first_format_opens_whole() {
    let mut json = serde_json::Deserializer::from_str(include_str!("model.json"));
    let mut model = Model::deserialize(stored::SCHEMA, &mut json).unwrap();
    model.insert(stored::Pair { first: 1, second: 2 });

    let text = suite::text_of(stored::SCHEMA, &model).unwrap();
    let records: Vec<&str> = text.lines().filter(|line| line.starts_with('#')).collect();
    let expected = [
        r#"#1=SAMPLE('Stra\X2\00DF\X0\e',2.5,-3,.U.,"0FF",.RED.,MASS(1.),(#2,#1));"#,
        "#2=(DRY()SAMPLE('café',-1.#INF,*,.T.,$,$,$,())SEALED());",
        "#3=SAMPLE(@1,*,0,.F.,$,$,$,(#30),7);",
        "#4=GADGET(#1);",
        "#5=PAIR(1 2 3);",
        "#41=PAIR(1,2);",
    ];
    assert_eq!(records, expected);
    assert!(model.validate().violations.iter().any(|it| it.id == Some(2) && it.label == "sure"));
}

#[test]
fn a_model_of_the_first_format_is_written_as_it_was() {
    let mut json: serde_json::Value = serde_json::from_str(include_str!("model.json")).unwrap();
    let model = Model::deserialize(stored::SCHEMA, &json).unwrap();

    // Only a model of several macro calls needs this key.
    json["instances"][1].as_object_mut().unwrap().remove("schema");
    assert_eq!(serde_json::to_value(&model).unwrap(), json);
}
