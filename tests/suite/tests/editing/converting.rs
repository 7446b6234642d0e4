//! Conversion between two editions of a schema.

use express_schema::edit::{Converted, Converter, Draft, LossKind};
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

express_schema!(
    inline = "SCHEMA early;
    ENTITY powers; size : REAL; inner : OPTIONAL powers; END_ENTITY;
    ENTITY unit; dimensions : powers; END_ENTITY;
    ENTITY inch SUBTYPE OF (unit);
        base : OPTIONAL REAL;
    DERIVE
        SELF\\unit.dimensions : powers := powers(base, powers(0.0, ?));
    END_ENTITY;
    ENTITY plate; side : OPTIONAL REAL; DERIVE area : REAL := side * side; rim : REAL := 4.0 * side; END_ENTITY;
    ENTITY path; xs : LIST OF REAL; stops : OPTIONAL LIST [1:?] OF GENERIC_ENTITY; END_ENTITY;
    ENTITY wrapper; held : SET OF plate; END_ENTITY;
    ENTITY stack; wrappers : SET OF wrapper; height : REAL; END_ENTITY;
END_SCHEMA;",
    only = []
);

express_schema!(
    inline = "SCHEMA late;
    ENTITY powers; size : REAL; inner : OPTIONAL powers; END_ENTITY;
    ENTITY unit; dimensions : powers; END_ENTITY;
    ENTITY inch SUBTYPE OF (unit); base : OPTIONAL REAL; END_ENTITY;
    ENTITY plate; side : OPTIONAL REAL; area : REAL; edge : OPTIONAL REAL; END_ENTITY;
    ENTITY coated SUBTYPE OF (plate); coat : STRING; END_ENTITY;
    ENTITY path; xs : LIST OF REAL; stops : OPTIONAL LIST [1:?] OF GENERIC_ENTITY; END_ENTITY;
    ENTITY stack; plates : SET OF plate; height : OPTIONAL INTEGER; END_ENTITY;
    ENTITY tower SUBTYPE OF (stack); END_ENTITY;
END_SCHEMA;",
    only = []
);

fn later(converter: Converter, data: &str) -> (String, Vec<String>) {
    let converted = converter.convert(&model_of(early::SCHEMA, data)).unwrap();
    let losses = converted.losses.iter().map(ToString::to_string).collect();
    (records_of(late::SCHEMA, &converted.model), losses)
}

fn to_late() -> Converter {
    Converter::new(late::SCHEMA)
}

#[test]
fn a_value_that_was_derived_is_stored() {
    let converter = to_late().rename_attribute("plate", "rim", "edge");
    let (records, losses) =
        later(converter, "#1=INCH(*,1.);#2=PLATE(3.);#3=INCH(#4,2.);#4=POWERS(7.,$);");

    assert_eq!(
        records,
        "#1=INCH(#5,1.);#2=PLATE(3.,9.,12.);#3=INCH(#4,2.);#4=POWERS(7.,$);\
         #5=POWERS(1.,#6);#6=POWERS(0.,$);"
    );
    assert!(losses.is_empty(), "{losses:?}");
}

#[test]
fn a_derivation_that_fails_is_a_loss() {
    let converted = model_of(early::SCHEMA, "#1=PLATE($);#2=INCH(*,$);").convert(late::SCHEMA);

    assert_eq!(
        losses(&converted),
        [(1, LossKind::Missing, "area"), (2, LossKind::Value, "dimensions")]
    );
    assert!(converted.losses[1].message.contains("cannot be evaluated"), "{}", converted.losses[1]);
    assert!(converted.model.by_id(2).unwrap().faults().eq(["dimensions"]));
}

#[test]
fn a_record_that_only_the_new_schema_knows_is_taken() {
    let data = "#1=COATED(2,4.,$,'zinc');#2=(COATED('tin')PLATE(3.));#3=PATH((),(#1,#4));\
        #4=SPIRE((#1),5,'more');#5=COATED(1.);";
    let (records, losses) = later(to_late().rename("spire", "tower"), data);

    assert_eq!(
        records,
        "#1=COATED(2.,4.,$,'zinc');#2=COATED(3.,9.,$,'tin');#3=PATH((),(#1,#4));#4=TOWER((#1),5);\
         #5=COATED(1.,$,$,$);"
    );
    let expected = [
        "#4 unknown entity: `tower` has no explicit attribute `value 3`",
        "#5 unknown entity: `area` is required, and there is no value for it",
        "#5 unknown entity: `coat` is required, and there is no value for it",
    ];
    assert_eq!(losses, expected);
}

#[test]
fn a_list_is_never_shifted() {
    let data = "#1=PATH((1.,$,3.),(#2,#1));#2=WRAPPER(());#3=PATH(('x'),(#2));";
    let converted = model_of(early::SCHEMA, data).convert(late::SCHEMA);

    assert_eq!(
        records_of(late::SCHEMA, &converted.model),
        "#1=PATH((1.,$,3.),($,#1));#3=PATH((),$);"
    );
    assert!(converted.model.by_id(1).unwrap().faults().eq(["xs", "stops"]));
    assert_eq!(
        losses(&converted)[..2],
        [(1, LossKind::Value, "xs"), (1, LossKind::Value, "stops")]
    );
}

#[test]
fn code_rewrites_what_a_rename_cannot() {
    let converter = to_late()
        .rewrite("wrapper", |_, new| {
            new.leave_out();
            Ok(())
        })
        .rewrite("stack", |old, new| {
            new.take("wrappers")?;
            let plates = old.references().flat_map(|wrapper| wrapper.references());
            new.set("plates", Vec::from_iter(plates.map(|plate| plate.to_ref().into())));
            Ok(())
        })
        .rewrite("STACK", |old, new| {
            if old.attribute("height") == Some(9.5.into()) {
                new.set_entity("tower");
                new.set("height", 10);
            }
            Ok(())
        });
    let data = "#1=PLATE(1.);#2=WRAPPER((#1));#3=STACK((#2),2.);#4=STACK((),9.5);#5=PATH((),(#2));";
    let (records, losses) = later(converter, data);

    assert_eq!(records, "#1=PLATE(1.,1.,$);#3=STACK((#1),2);#4=TOWER((),10);#5=PATH((),$);");
    assert!(matches!(&losses[..], [only] if only.starts_with("#5 path: `stops`")), "{losses:?}");
}

#[test]
fn a_rewritten_value_that_does_not_fit_costs_only_itself() {
    let converter = to_late().rewrite("stack", |_, new| {
        let with_a_dead_end = new.take("wrappers")?;
        new.set("plates", with_a_dead_end);
        new.set("height", "high");
        Ok(())
    });
    let converted = converter.convert(&model_of(early::SCHEMA, "#1=STACK((#90),2.);")).unwrap();

    assert_eq!(
        losses(&converted),
        [(1, LossKind::Value, "plates"), (1, LossKind::Value, "height")]
    );
}

#[test]
fn a_mistake_in_a_rewrite_is_refused() {
    let model = model_of(early::SCHEMA, "#7=PLATE(1.);");
    let stranger = crate::at(&read("#1=POINT(1.);"), 1);
    let refusal = |entity: &str, rewrite: Box<dyn Fn(&mut Draft<'_>) + Send + Sync>| {
        let converter = to_late().rewrite(entity, move |_, new| {
            rewrite(new);
            Ok(())
        });
        converter.convert(&model).unwrap_err()
    };

    assert_eq!(refusal("tower", Box::new(|_| {})).kind(), ErrorKind::UnknownName);
    assert_eq!(
        refusal("plate", Box::new(|new| new.set("rim", 1.0))).kind(),
        ErrorKind::UnknownAttribute
    );
    assert_eq!(
        refusal("plate", Box::new(move |new| new.set("side", stranger))).kind(),
        ErrorKind::ForeignRef
    );
    assert_eq!(
        refusal("plate", Box::new(|new| new.set_entity("slab"))).to_string(),
        "#7 (plate) cannot be rewritten: the schema has no entity `slab`"
    );
}
