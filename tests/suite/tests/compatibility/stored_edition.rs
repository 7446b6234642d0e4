//! A serialised model of another edition, and a file with broken text that had to be escaped.

use express_schema::{Model, Value, express_schema, part21};

express_schema!(
    inline = "SCHEMA later;
    ENTITY founded; END_ENTITY;
    ENTITY unit SUBTYPE OF (founded); END_ENTITY;
    ENTITY named_unit SUBTYPE OF (unit); name : STRING; END_ENTITY;
    ENTITY layer; depth : REAL; units : SET OF unit; note : OPTIONAL STRING; END_ENTITY;
END_SCHEMA;"
);

#[test]
fn a_model_of_another_edition_opens_with_its_own_forms() {
    let mut json = serde_json::Deserializer::from_str(include_str!("other_edition.json"));
    let mut file =
        part21::File::new(later::SCHEMA, Model::deserialize(later::SCHEMA, &mut json).unwrap());
    assert!(suite::written(&file).contains("#1=LAYER(3.,(#2),$);\n#2=NAMED_UNIT('m');"));

    file.header.schemas = vec!["EARLIER".into()];
    assert!(
        suite::written(&file).contains("#1=LAYER(LENGTH(3.),#2);\n#2=(NAMED_UNIT('m')UNIT());")
    );
}

#[test]
fn escaped_text_opens_as_it_was() {
    let model = part21::read(later::SCHEMA, include_str!("escaped.stp")).unwrap().model;
    assert_eq!(model.by_id(1).unwrap().attribute("depth"), Some(Value::Verbatim("1,5".into())));
    assert_eq!(model.by_id(2).unwrap().as_written(), Some(Value::Verbatim("'open;".into())));
}
