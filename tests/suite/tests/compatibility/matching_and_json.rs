//! A program that matches on subtypes, lists an enumeration, and takes instances as JSON.

use std::collections::HashSet;
use std::error::Error;

use express_schema::serialization::{ModelSeed, SerializedInstance, SerializedModel};
use express_schema::{Enumeration, Model, express_schema};
use serde_json::{Deserializer, json};

express_schema!(
    inline = "SCHEMA building;
    TYPE wall_type = ENUMERATION OF (shear, solid); END_TYPE;
    ENTITY element ABSTRACT SUPERTYPE; name : STRING; END_ENTITY;
    ENTITY wall SUBTYPE OF (element); build : wall_type; END_ENTITY;
    ENTITY door SUBTYPE OF (element); END_ENTITY;
    END_SCHEMA;",
    kinds = [Element],
    enumeration_derives = [serde::Serialize],
);
use building::*;

#[test]
fn a_wall_comes_in_as_json_and_is_matched() -> Result<(), Box<dyn Error>> {
    let body = r#"{"entities": ["wall"], "attributes": {"name": "w", "build": {"enum": "SOLID"}}}"#;
    let mut model = Model::new();
    let wall = model.insert_serialized(SCHEMA, &mut Deserializer::from_str(body))?;
    model.update_serialized(wall, json!({"attributes": {"build": {"enum": "SHEAR"}}}))?;

    let element = model.all::<Element>().next().unwrap();
    let build = match ElementKind::of(element) {
        ElementKind::Wall(wall) => wall.build(),
        ElementKind::Door(_) | ElementKind::Complex(_) | ElementKind::Extension(_) => panic!(),
    };
    assert_eq!(Some(build), WallType::from_express_name("shear"));
    assert_eq!((build.express_name(), json!(build)), ("shear", json!("Shear")));
    assert_eq!(WallType::items().len(), 2);
    assert!(HashSet::from([element]).contains(&element));

    let seed = ModelSeed::new(SCHEMA);
    let serialized: SerializedModel = serde_json::from_value(json!(model))?;
    let mut again = seed.load(&serialized)?;
    let serialized: SerializedInstance = serde_json::from_str(body)?;
    let second = seed.insert(&mut again, &serialized)?;
    seed.update(&mut again, second, &serialized)?;
    assert_eq!(again.len(), 2);
    Ok(())
}
