//! A file that is read with another edition of its schema is saved as its own edition has it.

use express_schema::part21::{self, File, ProblemKind, Reader};
use express_schema::{Value, express_schema};
use suite::{exchange_file, written};

express_schema!(
    inline = "SCHEMA first;
    TYPE size = REAL; END_TYPE;
    TYPE measure = SELECT (size); END_TYPE;
    ENTITY wall; name : STRING; END_ENTITY;
    ENTITY layer; code : STRING; count : INTEGER; depth : REAL; width : measure; on : wall; END_ENTITY;
    ENTITY unit; END_ENTITY;
    ENTITY named_unit SUBTYPE OF (unit); name : STRING; END_ENTITY;
    ENTITY scaled_unit SUBTYPE OF (unit); scale : OPTIONAL REAL; END_ENTITY;
    ENTITY whole_unit SUBTYPE OF (scaled_unit); END_ENTITY;
    ENTITY si_unit SUBTYPE OF (unit); END_ENTITY;
END_SCHEMA;"
);

express_schema!(
    inline = "SCHEMA second;
    TYPE size = REAL; END_TYPE;
    TYPE measure = SELECT (size); END_TYPE;
    ENTITY wall; name : STRING; tag : OPTIONAL STRING; kind : OPTIONAL STRING; END_ENTITY;
    ENTITY layer; code : INTEGER; count : REAL; depth : measure; width : REAL; on : SET OF wall; END_ENTITY;
    ENTITY founded; END_ENTITY;
    ENTITY unit SUBTYPE OF (founded); END_ENTITY;
    ENTITY si_unit SUBTYPE OF (named_unit); END_ENTITY;
    ENTITY named_unit SUBTYPE OF (unit); name : STRING; symbol : OPTIONAL STRING; END_ENTITY;
    ENTITY scaled_unit SUBTYPE OF (unit); scale : OPTIONAL REAL; END_ENTITY;
    ENTITY whole_unit SUBTYPE OF (scaled_unit); DERIVE SELF\\scaled_unit.scale : REAL := 1.0; END_ENTITY;
END_SCHEMA;"
);
use second::*;

const DATA: &str = "#1=WALL('north');
#2=WALL('south');
#3=LAYER('07',2,0.5,SIZE(1.5),#1);
#4=(NAMED_UNIT('m')SCALED_UNIT(2.)UNIT());
#5=WHOLE_UNIT($);
#6=(NAMED_UNIT('kg')SI_UNIT()UNIT());";

/// `data` of the first edition, read with the second.
fn read(data: &str) -> File {
    part21::read(second::SCHEMA, exchange_file(first::SCHEMA, data)).unwrap()
}

fn data_of(file: &File) -> String {
    let text = written(file);
    let (_, data) = text.split_once("DATA;\n").unwrap();
    data.split_once("\nENDSEC").unwrap().0.to_owned()
}

#[test]
fn what_is_mended_for_reading_is_saved_as_it_was() {
    let file = read(DATA);
    let layer = file.model.all::<Layer>().next().unwrap();
    assert_eq!((layer.code(), layer.count(), layer.width()), (7, 2.0, 1.5));
    assert_eq!((layer.depth(), layer.on().len()), (Measure::Size(0.5), 1));

    assert_eq!(data_of(&file), DATA);
    assert_eq!(data_of(&file.clone()), DATA);
    let again = Reader::new(first::SCHEMA).strict(true).read(written(&file)).unwrap();
    assert!(again.validate().is_valid());
}

#[test]
fn a_record_with_a_fault_of_its_own_is_saved_as_it_was_too() {
    let data = "#1=WALL('north');\n#3=LAYER('07',2,0.5,SIZE(1.5),#1,'extra');\n#4=(NAMED_UNIT('m')ODD()UNIT());";
    assert_eq!(data_of(&read(data)), data);
}

#[test]
fn a_change_costs_only_its_own_value() {
    let mut file = read(DATA);
    let walls: Vec<_> = file.model.all::<Wall>().map(|wall| wall.to_ref()).collect();
    let layer = file.model.all::<Layer>().next().unwrap().to_ref();

    file.model.update(walls[0], |wall| wall.name = "west".into()).unwrap();
    file.model.update(walls[1], |wall| wall.kind = Some("solid".into())).unwrap();
    file.model.update(layer, |layer| layer.width = 3.0).unwrap();

    let expected = "#1=WALL('west');\n#2=WALL('south',$,'solid');\n#3=LAYER('07',2,0.5,3.,#1);";
    assert!(data_of(&file).starts_with(expected), "{}", data_of(&file));
}

#[test]
fn a_reference_that_is_replaced_keeps_its_form() {
    let mut file = read(DATA);
    let walls: Vec<_> = file.model.all::<Wall>().map(|wall| wall.to_ref()).collect();
    file.model.replace(walls[0], walls[1]).unwrap();

    assert!(data_of(&file).contains("#3=LAYER('07',2,0.5,SIZE(1.5),#2);"), "{}", data_of(&file));
}

#[test]
fn the_values_as_they_were_outlast_many_changes() {
    let mut file = read(DATA);
    let wall = file.model.by_id(2).unwrap().to_ref();

    // Enough to have the model move what it keeps.
    for _ in 0..8 {
        file.model.set_attribute(wall, "name", "x".repeat(1 << 20)).unwrap();
    }
    file.model.set_attribute(wall, "name", Value::from("south")).unwrap();
    assert_eq!(data_of(&file), DATA);
}

#[test]
fn a_header_that_names_the_schema_read_with_gets_its_forms() {
    let mut file = read(DATA);
    file.header.schemas = vec!["SECOND".into()];

    assert!(data_of(&file).contains("#2=WALL('south',$,$);\n#3=LAYER(7,2.,SIZE(0.5),1.5,(#1));"));
    assert!(data_of(&file).contains("#4=(FOUNDED()NAMED_UNIT('m',$)SCALED_UNIT(2.)UNIT());"));
    assert!(data_of(&file).contains("#6=SI_UNIT('kg',$);"));
    Reader::new(second::SCHEMA).strict(true).read(written(&file)).unwrap();
}

#[test]
fn an_unknown_entity_is_put_down_to_a_schema_that_the_reader_lacks() {
    let text = exchange_file(first::SCHEMA, "#1=REWORK_ORDER();#2=REWORK_ORDER();");
    let message = |text: &str, index: usize| {
        let problem = part21::read(first::SCHEMA, text).unwrap().problems.remove(index);
        assert_eq!(problem.kind, ProblemKind::UnknownEntity);
        problem.message
    };
    assert_eq!(message(&text, 0), "the schema has no entity `REWORK_ORDER`");

    let text = text.replace("('first')", "('first','REWORK_MIM {1 0}')");
    assert!(message(&text, 0).contains("the header also names `REWORK_MIM`"));
    assert_eq!(message(&text, 1), "the schema has no entity `REWORK_ORDER`");
}
