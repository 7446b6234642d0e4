//! `add_member`, `remove_member` and `compacted`.

use express_schema::edit::Importer;
use express_schema::{ErrorKind, Model, Value};

use crate::site::*;
use crate::{FAULTY, assert_index_is_current, at, read, records};

fn record(model: &Model, id: u64) -> String {
    let start = format!("#{id}=");
    records(model).split_inclusive(';').find(|it| it.starts_with(&start)).unwrap().to_owned()
}

#[test]
fn a_set_takes_a_member_once_and_a_list_each_time() {
    let mut model = read("#1=WALL('a',$);#2=WALL('b',$);#3=COAT(.RAW.,(#1,#9));#4=ROUTE((#1,$));");
    let [first, second, coat, route] = [1, 2, 3, 4].map(|id| at(&model, id));

    assert_eq!(model.add_member(coat, "elements", second), Ok(true));
    assert_eq!(model.add_member(coat, "Elements", first), Ok(false));
    assert_eq!(model.add_member(route, "stops", first), Ok(true));
    assert_eq!(
        record(&model, 3) + &record(&model, 4),
        "#3=COAT(.RAW.,(#1,#9,#2));#4=ROUTE((#1,$,#1));"
    );

    assert_eq!(model.remove_member(route, "stops", first), Ok(true));
    assert_eq!(model.remove_member(route, "stops", second), Ok(false));
    assert_eq!(record(&model, 4), "#4=ROUTE(($,#1));");
    assert_index_is_current(&model);

    assert_eq!(model.remove_member(route, "stops", Value::Unset), Ok(true));
    assert!(model.by_id(4).unwrap().is_whole());
}

#[test]
fn an_optional_aggregate_comes_and_goes_with_its_only_member() {
    let mut model = read("#1=POINT(1.);#2=RACK(($,$),$,());");
    let [point, rack] = [1, 2].map(|id| at(&model, id));

    model.add_member(rack, "spares", point).unwrap();
    assert_eq!(record(&model, 2), "#2=RACK(($,$),(#1),());");
    model.remove_member(rack, "spares", point).unwrap();
    assert_eq!(record(&model, 2), "#2=RACK(($,$),$,());");
}

#[test]
fn a_member_need_not_be_a_reference() {
    let mut model = read("#1=TALLY((1),((1,2)),());");
    let tally = at(&model, 1);
    let row = |a: i64, b: i64| Value::from(vec![a.into(), b.into()]);

    model.add_member(tally, "counts", 2.0).unwrap();
    model.add_member(tally, "rows", row(3, 4)).unwrap();
    model.remove_member(tally, "rows", row(1, 2)).unwrap();
    assert_eq!(record(&model, 1), "#1=TALLY((1,2),((3,4)),());");
}

#[test]
fn what_cannot_take_the_member_is_refused() {
    let mut model =
        read("#1=POINT(1.);#2=DOOR('d',$);#3=WALL_COAT(.RAW.,());#4=FRAME((#1,#1));#5=ROUTE(7);");
    let before = model.clone();
    let mut refusal = |id: u64, name: &str, member: u64| {
        model.add_member(at(&before, id), name, at(&before, member)).unwrap_err().kind()
    };

    assert_eq!(refusal(3, "elements", 2), ErrorKind::WrongType);
    assert_eq!(refusal(4, "ends", 1), ErrorKind::WrongType);
    assert_eq!(refusal(2, "at", 1), ErrorKind::WrongType);
    assert_eq!(refusal(5, "stops", 2), ErrorKind::Damaged);
    assert_eq!(refusal(3, "walls", 2), ErrorKind::UnknownAttribute);
    assert_eq!(model, before);
}

#[test]
fn a_long_set_agrees_with_a_vector_through_many_edits() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut model = Model::new();
    let wall = |model: &mut Model| {
        model.insert(Wall { name: "w".repeat(200), at: None }).upcast::<Element>()
    };
    let mut expected: Vec<_> = (0..300).map(|_| wall(&mut model)).collect();
    let coat = model.insert(Coat { look: Finish::Raw, elements: expected.clone().into() });

    for _ in 0..2000 {
        let index = random.usize(..expected.len());
        match random.u8(..5) {
            0 => assert!(model.remove_member(coat, "elements", expected.remove(index)).unwrap()),
            1 => assert_eq!(model.remove_deep([expected.remove(index)]).unwrap().changed.len(), 1),
            2 => {
                let new = wall(&mut model);
                let old = std::mem::replace(&mut expected[index], new);
                model.replace(old, new).unwrap();
                model.remove(old).unwrap();
            }
            _ => {
                expected.push(wall(&mut model));
                assert!(model.add_member(coat, "elements", expected[expected.len() - 1]).unwrap());
            }
        }
        assert_eq!(model.get(coat).elements().into_vec(), expected);
    }
    assert_index_is_current(&model);
}

#[test]
fn a_long_set_is_listed_only_while_it_holds_no_reservation() {
    let mut model = read("#1=COAT(.RAW.,());");
    let coat = at(&model, 1);
    let mut waiting = std::collections::VecDeque::new();

    for round in 0..200 {
        waiting.push_back(model.reserve::<Wall>());
        model.add_member(coat, "elements", waiting[waiting.len() - 1]).unwrap();
        while waiting.len() > round % 3 {
            assert_eq!(model.downcast::<Coat>(coat), None);
            model.fill(waiting.pop_front().unwrap(), Wall { name: "w".into(), at: None }).unwrap();
        }
        assert_eq!(model.downcast::<Coat>(coat).is_some(), waiting.is_empty());
    }
}

#[test]
fn a_trimmed_list_keeps_its_order_once_a_member_has_been_removed() {
    let walls: String = (1..=5).map(|id| format!("#{id}=WALL('{id}',$);")).collect();
    let source = read(&format!("{walls}#6=ROUTE((#1,#2,#3,#4,#5));"));
    let mut model = Model::new();
    let mut importer = Importer::new(&source).bring::<Route>("stops");
    let names = |model: &Model| -> String {
        let stops = model.all::<Route>().next().unwrap().stops();
        stops.iter().map(|&stop| model.get(stop).name().to_owned()).collect()
    };

    importer.import(&mut model, [1, 2, 5].map(|id| at(&source, id))).unwrap();
    model.remove_deep(importer.copies().get_any(at(&source, 1))).unwrap();
    importer.import(&mut model, [at(&source, 4)]).unwrap();
    assert_eq!(names(&model), "245");

    importer.import(&mut model, [3, 1].map(|id| at(&source, id))).unwrap();
    assert_eq!(names(&model), "12345");
}

#[test]
fn a_compacted_model_has_the_same_ids_and_new_references() {
    let mut model = read(FAULTY);
    let last = model.insert(Point { x: 1.0 });
    let next_id = model.get(last).as_instance().id() + 1;
    model.remove(last).unwrap();
    model.remove(at(&model, 7)).unwrap();

    let mut compact = model.compacted();
    assert_eq!(records(&compact), records(&model));
    assert_eq!(serde_json::to_value(&compact).unwrap(), serde_json::to_value(&model).unwrap());
    assert!(compact.instance(at(&model, 1)).is_none());

    let new = compact.insert(Point { x: 1.0 });
    assert_eq!(compact.get(new).as_instance().id(), next_id);
}
