//! Following references, finding instances, and reading large aggregates in place.

use express_schema::{
    Elements, Entity, ErrorKind, Model, OptionalRef, Ref, Value, express_schema, part21,
};

express_schema!(
    inline = "SCHEMA s;
    ENTITY item; name : STRING; END_ENTITY;
    ENTITY bolt SUBTYPE OF (item); END_ENTITY;
    ENTITY mark; name : STRING; END_ENTITY;
    ENTITY marked_item SUBTYPE OF (item, mark); END_ENTITY;
    ENTITY kit; main : OPTIONAL item; spares : SET OF item; END_ENTITY;
    TYPE count = INTEGER; END_TYPE;
    TYPE subject = SELECT (item, kit, count); END_TYPE;
    ENTITY remark; about : OPTIONAL subject; on : item; END_ENTITY;
    ENTITY repair_kit SUBTYPE OF (kit); END_ENTITY;
    ENTITY mesh; points : LIST OF LIST [2:3] OF REAL; faces : OPTIONAL LIST OF LIST OF INTEGER;
        labels : LIST OF STRING; DERIVE size : INTEGER := 1; END_ENTITY;
END_SCHEMA;"
);
use s::*;

fn read(data: &str) -> Model {
    part21::read(SCHEMA, suite::exchange_file(SCHEMA, data)).unwrap().model
}

fn ids<T: Entity>(model: &Model) -> Vec<u64> {
    model.all::<T>().map(|it| it.as_instance().id()).collect()
}

#[test]
fn references_are_followed_from_left_to_right_and_back() {
    let model =
        read("#1=BOLT('a');#2=ITEM('b');#3=KIT(#1,(#1,#2));#4=REPAIR_KIT($,(#1));#5=KIT(#9,());");
    let kits: Vec<_> = model.all::<Kit>().collect();
    let mains = kits.iter().map(|kit| kit.main().get(&model).map(|item| item.name()));
    assert!(mains.eq([Some("a"), None, None]));
    assert!(kits[0].spares().each(&model).map(|item| item.name()).eq(["a", "b"]));
    // The slice's own `get` is not hidden.
    assert_eq!(kits[0].spares().get(1..).unwrap()[0].get(&model).name(), "b");

    let bolt = model.all::<Bolt>().next().unwrap();
    assert!(model.referrers::<Kit>(bolt).eq(kits[..2].iter().copied()));
    assert_eq!(model.referrers::<RepairKit>(bolt.to_ref()).count(), 1);
    assert_eq!(model.referrers::<Item>(bolt).count(), 0);
}

#[test]
#[should_panic(expected = "another model")]
fn the_referrers_of_a_foreign_instance_are_not_silently_none() {
    let item = Model::new().insert(Item { name: "a".into() });
    read("#1=ITEM('a');").referrers::<Kit>(item).count();
}

#[test]
fn all_agrees_with_a_scan_through_insertions_and_removals() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut model = read("#1=BOLT('');#2=GADGET();#3=ITEM('');#4=KIT(#99,());");
        for _ in 0..400 {
            let name = String::new();
            match random.u8(..5) {
                0 => _ = model.insert(Item { name }),
                1 => _ = model.insert(Bolt { name }),
                2 => _ = model.insert(Mark { name }),
                _ => {
                    let all: Vec<_> = model.instances().map(|it| it.to_ref()).collect();
                    random.choice(all).into_iter().for_each(|it| model.remove(it).unwrap());
                }
            }
        }

        let model = model.clone();
        let scan = model.instances().filter(|it| it.is::<Item>()).map(|it| it.id());
        assert_eq!(ids::<Item>(&model), scan.clone().collect::<Vec<u64>>(), "seed {seed}");
        assert!(model.all::<Item>().rev().map(|it| it.as_instance().id()).eq(scan.rev()));
    }
}

#[test]
fn elements_are_read_in_place_as_a_getter_reads_them() {
    let model = read(
        "#1=MESH(((1.,2.,3.),(4.,'x',6.),$),((1,2),(),(3)),('a',7));#2=MESH(((1.,2.)),$,());\
         #3=BOLT('b');#4=KIT($,(#9,#3));",
    );
    let mesh = model.by_id(1).unwrap();
    let points: Vec<[f64; 3]> = mesh.elements("points").unwrap().collect();
    assert_eq!(format!("{points:?}"), "[[1.0, 2.0, 3.0], [4.0, NaN, 6.0], [NaN, NaN, NaN]]");
    let faces = mesh.elements::<Elements<'_, i64>>("FACES").unwrap();
    assert_eq!(format!("{faces:?}"), "[[1, 2], [], [3]]");
    assert!(mesh.elements::<&str>("labels").unwrap().eq(["a", ""]));

    let spares = model.by_id(4).unwrap().elements::<Ref<Item>>("spares").unwrap();
    assert!(spares.map(|spare| spare.get(&model).name()).eq(["b"]));

    let flat = model.by_id(2).unwrap();
    assert_eq!(flat.elements::<[i64; 3]>("faces").unwrap().count(), 0);
    for (error, words) in [
        (flat.elements::<[f64; 3]>("points").unwrap_err(), "has a row of 2"),
        (flat.elements::<f64>("points").unwrap_err(), "cannot be read as `f64`"),
        (flat.elements::<i64>("size").unwrap_err(), "computed"),
        (model.by_id(4).unwrap().elements::<Ref<Bolt>>("spares").unwrap_err(), "cannot be read"),
    ] {
        assert!(
            error.kind() == ErrorKind::WrongType && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn an_unknown_attribute_gets_the_nearest_name() {
    let mut model = read("#1=KIT($,());#2=MARKED_ITEM('a','b');");
    for (id, name, words) in [
        (1, "sparse", "did you mean `spares`?"),
        (1, "colour", "its explicit ones are `main`, `spares`"),
        (2, "name", "write `item.name` or `mark.name`"),
    ] {
        let instance = model.by_id(id).unwrap().to_ref();
        let error = model.set_attribute(instance, name, 1).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_reference_prints_nothing_that_looks_like_an_id() {
    let mut model = Model::new();
    let items = (0..1000).map(|_| format!("{:?}", model.insert(Item { name: String::new() })));
    let shown: std::collections::BTreeSet<String> = items.collect();
    assert_eq!((shown.len(), shown.first().unwrap().as_str()), (1000, "Ref<Item>(@a)"));
    assert!(!shown.iter().any(|text| text.contains(|it: char| it.is_ascii_digit())));
}

#[test]
fn get_as_follows_whatever_may_point_at_an_instance() {
    let model = read(
        "#1=BOLT('a');#2=KIT($,());#3=REMARK(#1,#1);#4=REMARK(#2,#9);#5=REMARK(COUNT(3),#2);#6=REMARK($,$);",
    );
    let remarks: Vec<_> = model.all::<Remark>().collect();

    let about =
        remarks.iter().map(|remark| model.get_as::<Bolt>(remark.about()).map(|it| it.name()));
    assert!(about.eq([Some("a"), None, None, None]));

    // A reference that is dangling, of the wrong entity or absent leads nowhere.
    let on = remarks.iter().map(|remark| model.get_as::<Item>(remark.on()).map(|it| it.name()));
    assert!(on.eq([Some("a"), None, None, None]));

    let Some(Value::Ref(dangling)) = remarks[1].as_instance().attribute("on") else { panic!() };
    assert!(model.get_as::<Item>(dangling).is_none());
}

#[test]
#[should_panic(expected = "from another model")]
fn get_as_refuses_a_foreign_reference() {
    let foreign = Model::new().insert(Item { name: String::new() });
    read("#1=ITEM('a');").get_as::<Item>(foreign);
}

#[test]
fn a_value_is_displayed_for_people() {
    assert_eq!(Subject::Count(3).to_value().to_string(), "3");

    let row = Value::from(vec!["oak panel".into(), 0.125.into(), false.into(), Value::Unset]);
    assert_eq!(format!("{row:.1}"), "[oak panel, 0.1, FALSE, ?]");
    assert_eq!(format!("{:>5}|{:5}|", Value::from("oak"), Value::from("oak")), "  oak|oak  |");
}
