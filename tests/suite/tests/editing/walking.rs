//! Following references, and inserting by name.

use express_schema::{ErrorKind, Instance, Model, Value};

use crate::site::*;
use crate::{read, records};

fn ids<'m>(instances: impl Iterator<Item = Instance<'m>>) -> Vec<u64> {
    instances.map(Instance::id).collect()
}

#[test]
fn references_come_once_in_order_and_without_those_that_lead_nowhere() {
    let model = read(
        "#1=NODE(#3,(#2,#3,#90,#1));#2=NODE(#4,());#3=NODE($,());#4=NODE(#1,(),#5);#5=POINT(0.);#6=NODE(#1,());",
    );
    let first = model.by_id(1).unwrap();

    assert_eq!(ids(first.references()), [3, 2, 1]);
    assert_eq!(ids(first.reachable()), [1, 3, 2, 4, 5]);
}

#[test]
fn a_blank_instance_refers_to_nothing() {
    let model = read("#1=TAG(#90);");
    let blank = model.get(model.all::<Tag>().next().unwrap().on()).as_instance();
    assert_eq!((blank.references().count(), blank.reachable().count()), (0, 1));
}

#[test]
fn an_instance_is_inserted_by_name() {
    let mut model = Model::new();
    let point = model.insert_by_name(SCHEMA, "Point", [("X", 2.into())]).unwrap();
    let values = [("price", 5.into()), ("at", point.into()), ("name", "w".into())];
    model.insert_by_name(SCHEMA, "wall & priced", values).unwrap();
    model.insert_by_name(SCHEMA, "floating", [("name", "f".into())]).unwrap();

    assert_eq!(
        records(&model),
        "#1=POINT(2.);#2=(ELEMENT('w',#1)PRICED(5)WALL());#3=FLOATING('f',*);"
    );
}

#[test]
fn a_wrong_insertion_by_name_adds_nothing() {
    let mut model = Model::new();
    let mut refusal = |entity: &str, values: &[(&str, Value<'_>)]| {
        model.insert_by_name(SCHEMA, entity, values.iter().cloned()).unwrap_err().kind()
    };

    assert_eq!(refusal("window", &[]), ErrorKind::UnknownName);
    assert_eq!(refusal("label", &[]), ErrorKind::UnknownName);
    assert_eq!(refusal("idea", &[]), ErrorKind::Conflict);
    assert_eq!(refusal("point", &[]), ErrorKind::WrongType);
    assert_eq!(refusal("point", &[("x", "text".into())]), ErrorKind::WrongType);
    assert_eq!(refusal("point", &[("y", 1.0.into())]), ErrorKind::UnknownAttribute);
    assert_eq!(refusal("point", &[("x", 1.0.into()), ("X", 2.0.into())]), ErrorKind::Conflict);
    assert_eq!(refusal("floating", &[("name", "".into()), ("at", 1.into())]), ErrorKind::ReadOnly);
    assert!(model.is_empty());
}
