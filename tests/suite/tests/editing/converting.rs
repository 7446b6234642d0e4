//! Conversion between two editions of a schema.

use express_schema::edit::{Converted, Converter, LossKind};
use express_schema::{ErrorKind, express_schema};

use crate::{FAULTY, model_of, read, records, records_of, site};

express_schema!(inline = "SCHEMA first;
    TYPE label = STRING; END_TYPE;
    TYPE mass = REAL; END_TYPE;
    TYPE tone = ENUMERATION OF (red, grey, mauve); END_TYPE;
    TYPE reading = SELECT (label, mass); END_TYPE;
    ENTITY part; name : label; size : INTEGER; colour : OPTIONAL tone; old : OPTIONAL STRING; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); pitch : REAL; END_ENTITY;
    ENTITY bought SUBTYPE OF (part); END_ENTITY;
    ENTITY tool; END_ENTITY;
    ENTITY kit; items : SET [1:?] OF GENERIC_ENTITY; END_ENTITY;
    ENTITY part_kit SUBTYPE OF (kit); END_ENTITY;
    ENTITY probe; a : label; b : reading; c : reading; d : mass; e : LIST OF mass; END_ENTITY;
END_SCHEMA;", only = []);

express_schema!(inline = "SCHEMA second;
    TYPE label = STRING; END_TYPE;
    TYPE weight = REAL; END_TYPE;
    TYPE tone = ENUMERATION OF (red, gray); END_TYPE;
    TYPE reading = SELECT (label, weight); END_TYPE;
    ENTITY part; colour : OPTIONAL tone; size : REAL; name : label; remark : OPTIONAL STRING; END_ENTITY;
    ENTITY bought SUBTYPE OF (part); price : REAL; END_ENTITY;
    ENTITY device; END_ENTITY;
    ENTITY kit; items : SET [1:?] OF GENERIC_ENTITY; END_ENTITY;
    ENTITY part_kit SUBTYPE OF (kit); SELF\\kit.items : SET [1:?] OF part; END_ENTITY;
    ENTITY probe; a : reading; b : STRING; c : reading; d : LIST OF REAL; e : REAL; END_ENTITY;
END_SCHEMA;");

express_schema!(
    inline = "SCHEMA nested;
    TYPE label = LIST OF reading; END_TYPE;
    TYPE reading = SELECT (label); END_TYPE;
    ENTITY part; name : reading; END_ENTITY;
END_SCHEMA;",
    only = []
);

fn losses(converted: &Converted) -> Vec<(u64, LossKind, &str)> {
    let losses = converted.losses.iter();
    losses.map(|it| (it.id, it.kind, it.attribute.as_deref().unwrap_or(""))).collect()
}

#[test]
fn values_go_by_name_and_ids_stay() {
    let model = model_of(
        first::SCHEMA,
        "#5=PART('a',2,.RED.,$);#3=KIT((#5,#3));#8=PROBE('x',LABEL('y'),LABEL('z'),1.,(2.));",
    );
    let converted = model.convert(second::SCHEMA);

    assert_eq!(converted.losses, []);
    assert_eq!(
        records_of(second::SCHEMA, &converted.model),
        "#5=PART(.RED.,2.,'a',$);#3=KIT((#5,#3));#8=PROBE(LABEL('x'),'y',LABEL('z'),(1.),2.);"
    );
    assert!(converted.model.validate().is_valid());
    assert_eq!(converted.model.all::<second::Part>().count(), 1);
}

#[test]
fn all_that_has_no_place_is_listed() {
    let data = "#1=PART('a',1,.MAUVE.,'gone');#2=(BOLT(1.5)BOUGHT()PART('b',1,$,$));#3=TOOL();\
        #4=KIT((#1,#3));#5=KIT((#3));#6=PART_KIT((#1,#4));#7=PROBE('',MASS(1.),MASS(2.),1.,(1.,2.));\
        #8=GADGET();#9=KIT((#1,#90),5);";
    let mut converted = model_of(first::SCHEMA, data).convert(second::SCHEMA);

    use LossKind::*;
    let expected = [
        (1, Value, "colour"),
        (1, Value, "old"),
        (2, Entity, ""),
        (2, Value, "pitch"),
        (2, Missing, "price"),
        (3, Instance, ""),
        (4, Value, "items"),
        (5, Value, "items"),
        (6, Value, "items"),
        (7, Value, "b"),
        (7, Value, "c"),
        (7, Value, "e"),
        (8, Instance, ""),
        (9, Value, "items"),
        (9, Value, ""),
    ];
    assert_eq!(losses(&converted), expected);
    assert_eq!(
        converted.losses[6].to_string(),
        "#4 kit: `items` must be SET [1:?] OF GENERIC_ENTITY, which has no place for #3 (tool)"
    );
    assert_eq!(
        records_of(second::SCHEMA, &converted.model),
        "#1=PART($,1.,'a',$);#2=BOUGHT($,1.,'b',$,$);#4=KIT((#1));#5=KIT($);#6=PART_KIT((#1));\
         #7=PROBE(LABEL(''),$,$,(1.),$);#9=KIT((#1));"
    );
    assert!(converted.model.by_id(2).unwrap().faults().eq(["price"]));
    assert!(converted.model.by_id(7).unwrap().faults().eq(["b", "c", "e"]));

    // No id of the old model is given out again.
    let device = converted.model.insert(second::Device {});
    assert_eq!(converted.model.get(device).as_instance().id(), 91);
}

#[test]
fn renames_give_a_place() {
    let model = model_of(
        first::SCHEMA,
        "#1=PART('a',1,.GREY.,'kept');#2=TOOL();#3=PROBE('',LABEL(''),MASS(2.),1.,(1.));",
    );
    let converter = Converter::new(second::SCHEMA)
        .rename("Tool", "DEVICE")
        .rename("mass", "weight")
        .rename_attribute("part", "OLD", "remark")
        .rename_item("tone", "grey", "gray");
    let converted = converter.convert(&model).unwrap();

    assert_eq!(converted.losses, []);
    assert_eq!(
        records_of(second::SCHEMA, &converted.model),
        "#1=PART(.GRAY.,1.,'a','kept');#2=DEVICE();#3=PROBE(LABEL(''),'',WEIGHT(2.),(1.),1.);"
    );
}

#[test]
fn a_rename_takes_the_place_from_the_attribute_of_that_name() {
    let model = model_of(first::SCHEMA, "#1=PART('a',1,$,'b');");
    let converter = Converter::new(second::SCHEMA).rename_attribute("part", "old", "name");
    let converted = converter.convert(&model).unwrap();

    assert_eq!(records_of(second::SCHEMA, &converted.model), "#1=PART($,1.,'b',$);");
    assert_eq!(losses(&converted), [(1, LossKind::Value, "name")]);
}

#[test]
fn a_type_that_has_come_to_hold_itself_is_not_followed_without_end() {
    let converted = model_of(first::SCHEMA, "#1=PART('a',1,$,$);").convert(nested::SCHEMA);
    assert_eq!(losses(&converted), [(1, LossKind::Value, "name"), (1, LossKind::Value, "size")]);
}

#[test]
fn a_rename_to_nothing_is_refused() {
    let model = model_of(first::SCHEMA, "");
    let converter = || Converter::new(second::SCHEMA);
    let refusal = |converter: Converter| converter.convert(&model).unwrap_err().kind();

    assert_eq!(refusal(converter().rename("tool", "gizmo")), ErrorKind::UnknownName);
    assert_eq!(refusal(converter().rename_attribute("tool", "a", "b")), ErrorKind::UnknownName);
    assert_eq!(
        refusal(converter().rename_attribute("part", "old", "new")),
        ErrorKind::UnknownAttribute
    );
    assert_eq!(refusal(converter().rename_item("tone", "grey", "ash")), ErrorKind::UnknownName);
}

#[test]
fn a_sound_model_is_the_same_in_its_own_schema() {
    let model = read(
        "#1=POINT(nan);#2=(ELEMENT('w',#1)PRICED(5)WALL());#3=FLOATING('',*);#4=RACK(($,#1),$,());\
        #5=NOTE(RING((#1,#1,#1)));#6=BLOB(\"1A\",.U.,9007199254740993);#7=WALL_COAT(.RAW.,(#2));",
    );
    let converted = model.convert(site::SCHEMA);

    assert_eq!(converted.losses, []);
    assert_eq!(records(&converted.model), records(&model));
}

#[test]
fn each_fault_is_a_loss_and_no_stand_in_is_stored() {
    let model = read(FAULTY);
    let converted = model.convert(site::SCHEMA);

    for instance in model.instances().filter(|it| it.faults().len() > 0 || it.is_damaged()) {
        assert!(converted.losses.iter().any(|loss| loss.id == instance.id()), "{instance:?}");
    }
    assert!(records(&converted.model).contains("#3=WALL($,$);"));
}
