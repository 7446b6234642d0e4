use express_schema::load::Loader;
use express_schema::{ErrorKind, Instance, Logical, Model, Value, express_schema};

use crate::{loaded, plant, read, read_as};

const DATA: &str = "#1=POINT(1.,2.);#2=PLACE(#1);#3=PUMP('P',2.5,#2,$);#4=VALVE('V',$,*,$);\
    #5=PUMP('Q',$,$,$);#6=LINE((#5,#3,#90,#5));#7=NOTE(#3);#8=NOTE(CREW((#3,#5)));#9=NOTE(LABEL('x'));\
    #10=GRID(3,((#1),$));#11=(ITEM('C',$,$,$)PAINTED_ITEM(.RAW.)PUMP());#12=GADGET(#1);";

fn ids<'m>(instances: impl Iterator<Item = Instance<'m>>) -> Vec<u64> {
    instances.map(Instance::id).collect()
}

#[test]
fn all_named_gives_what_all_gives() {
    let model = read(DATA);
    let typed = ids(model.all::<plant::Item>().map(|item| item.as_instance()));
    assert_eq!(typed, [3, 4, 5, 11]);
    assert_eq!(ids(model.all_named("iTeM").unwrap()), typed);
    assert_eq!(ids(read_as(loaded(), DATA).all_named("ITEM").unwrap()), typed);
    assert_eq!(model.all_named("cloud").unwrap().count(), 0);
}

#[test]
fn an_unknown_name_is_an_error_with_the_nearest() {
    for model in [read(DATA), read("")] {
        let error = model.all_named("pumb").err().unwrap();
        assert_eq!(error.kind(), ErrorKind::UnknownName);
        assert_eq!(error.to_string(), "the schema has no entity `pumb`; did you mean `pump`?");
        assert!(model.all_named("label").is_err());
    }

    let model = read(DATA);
    let error = model.by_id(3).unwrap().follow("linez").err().unwrap();
    assert_eq!(error.to_string(), "`pump` has no attribute `linez`; did you mean `lines`?");
    assert_eq!(Model::new().all_named("pump").unwrap().count(), 0);
}

#[test]
fn a_name_is_looked_for_in_every_schema_of_the_model() {
    express_schema!(inline = "SCHEMA other; ENTITY pump; END_ENTITY; END_SCHEMA;");
    let mut model = read(DATA);
    model.insert(other::Pump {});
    assert_eq!(model.all_named("pump").unwrap().count(), 4);

    let twice = "SCHEMA top; USE FROM a (part); USE FROM b (part AS piece); END_SCHEMA;
        SCHEMA a; ENTITY part; END_ENTITY; END_SCHEMA; SCHEMA b; ENTITY part; END_ENTITY; END_SCHEMA;";
    let model = read_as(Loader::new().load_text(twice).unwrap().schema, "#1=PART();#2=PIECE();");
    assert_eq!(ids(model.all_named("piece").unwrap()), [2]);
    assert_eq!(
        ids(model.all_named("part").unwrap()),
        ids(model.instances().filter(|it| it.is_a("part")))
    );
}

#[test]
fn is_a_knows_supertypes_and_complex_instances() {
    let model = read(DATA);
    let of = |name: &str| ids(model.instances().filter(|it| it.is_a(name)));
    assert_eq!(of("PUMP"), [3, 5, 11]);
    assert_eq!(of("painted_item"), [11]);
    assert_eq!(of("Item"), [3, 4, 5, 11]);
    assert_eq!(of("gadget"), [0; 0]);

    let entities = model.by_id(11).unwrap().entities().map(|it| it.name());
    assert_eq!(Vec::from_iter(entities), ["painted_item", "pump"]);
}

#[test]
fn follow_goes_through_every_kind_of_attribute() {
    for model in [read(DATA), read_as(loaded(), DATA)] {
        let follow = |id: u64, name: &str| ids(model.by_id(id).unwrap().follow(name).unwrap());
        assert_eq!(follow(3, "SITE"), [2]);
        assert_eq!(follow(5, "site"), [0; 0]);
        assert_eq!(follow(6, "items"), [5, 3, 5], "in order, without the missing one");
        assert_eq!([7, 8, 9].map(|id| follow(id, "about")), [vec![3], vec![3, 5], vec![]]);
        assert_eq!(follow(10, "rows"), [1]);
        assert_eq!(follow(5, "lines"), [6]);
        assert_eq!(follow(3, "origin"), [1]);
        assert_eq!(follow(5, "origin"), [0; 0], "its value is `?`");
        assert_eq!(follow(3, "code"), [0; 0]);

        let constructed = model.by_id(4).unwrap().follow("site").unwrap().next().unwrap();
        let point = constructed.follow("at").unwrap().next().unwrap();
        assert_eq!(point.attribute("x").unwrap().as_f64(), Some(0.0));
        assert!(model.by_id(12).unwrap().follow("at").is_err());
    }
}

#[test]
fn a_value_gives_only_what_it_is() {
    let typed = |value: Value<'static>| Value::Typed("T".into(), Box::new(value));
    assert_eq!(typed(2.into()).as_f64(), Some(2.0));
    assert_eq!(typed(2.into()).as_i64(), Some(2));
    assert_eq!(Value::Real(2.0).as_i64(), None);
    assert_eq!(typed(true.into()).as_bool(), Some(true));
    assert_eq!(Value::from(Logical::Unknown).as_bool(), None);
    assert_eq!(Value::from(Logical::Unknown).as_logical(), Some(Logical::Unknown));
    assert_eq!(Value::Enumeration("RAW".into()).as_enumeration(), Some("RAW"));
    assert_eq!(Value::from("RAW").as_enumeration(), None);
    assert!(Value::Unset.is_unset() && !Value::Derived.is_unset());

    let model = read(DATA);
    let about = model.by_id(8).unwrap().attribute("about").unwrap();
    assert_eq!(
        about.as_aggregate().unwrap()[0].as_reference(),
        Some(model.by_id(3).unwrap().to_ref())
    );
    assert_eq!(about.as_binary(), None);
}
