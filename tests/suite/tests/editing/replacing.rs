//! Replacing and deduplicating.

use express_schema::{ErrorKind, Model};

use crate::site::*;
use crate::{assert_index_is_current, at, read, records};

fn replaced(data: &str, old: u64, new: u64) -> Result<String, ErrorKind> {
    let mut model = read(data);
    let before = model.clone();
    let result = model.replace(at(&model, old), at(&model, new));

    assert_index_is_current(&model);
    assert!(result.is_ok() || model == before);
    result.map(|()| records(&model)).map_err(|error| error.kind())
}

const ELEMENTS: &str = "#1=WALL('a',$);#2=WALL('b',$);#3=DOOR('c',$);";

#[test]
fn every_reference_is_redirected() {
    let data = format!(
        "{ELEMENTS}#4=TAG(#1);#5=ROUTE((#1,#2,#1));#6=NOTE(#1);#7=COAT(.RAW.,(#1,#3,#2));#8=GADGET(#1);"
    );
    let expected = format!(
        "{ELEMENTS}#4=TAG(#2);#5=ROUTE((#2,#2,#2));#6=NOTE(#2);#7=COAT(.RAW.,(#3,#2));#8=GADGET(#2);"
    );
    assert_eq!(replaced(&data, 1, 2), Ok(expected));
    assert_eq!(replaced(&data, 1, 1), Ok(data));
}

#[test]
fn one_misfit_refuses_it_all() {
    let refusal = |user: &str, new| replaced(&format!("{ELEMENTS}#4=TAG(#1);#5={user};"), 1, new);

    assert_eq!(refusal("NOTE(#1)", 3), Err(ErrorKind::WrongType));
    assert_eq!(refusal("WALL_COAT(.RAW.,(#1))", 3), Err(ErrorKind::WrongType));
    assert_eq!(refusal("JOINT((#1,#2))", 2), Err(ErrorKind::Conflict));
    let points = "#1=POINT(1.);#2=POINT(2.);#3=POINT(3.);#4=OUTLINE((#1,#2,#3));";
    assert_eq!(replaced(points, 1, 2), Err(ErrorKind::Conflict));
}

#[test]
fn a_wrapper_keeps_its_reference_to_what_it_replaces() {
    let data = "#1=NODE($,());#2=NODE(#1,());#3=NODE(#1,());";
    assert_eq!(replaced(data, 1, 2).unwrap(), "#1=NODE($,());#2=NODE(#1,());#3=NODE(#2,());");
}

#[test]
fn other_faults_stay_and_a_wrong_reference_can_be_mended() {
    let mut model =
        read("#1=POINT(0.);#2=WALL('',$);#3=TAG(#1);#4=ROUTE((#1,#90));#5=COAT('it's',(#1));");
    model.replace(at(&model, 1), at(&model, 2)).unwrap();

    assert!(records(&model).ends_with("#3=TAG(#2);#4=ROUTE((#2,#90));#5=COAT('it's',(#2));"));
    assert!(model.by_id(3).unwrap().is_whole());
    assert!(model.by_id(4).unwrap().faults().eq(["stops"]));
}

fn deduplicated(data: &str, deduplicate: fn(&mut Model) -> usize) -> String {
    let mut model = read(data);
    let before = model.len();
    let removed = deduplicate(&mut model);

    assert_eq!(model.len(), before - removed);
    assert_index_is_current(&model);
    records(&model)
}

#[test]
fn equal_instances_become_the_earliest() {
    let data = "#1=POINT(0.);#2=POINT(1.);#3=POINT(-0.);#4=POINT(1.);#5=NOTE(RING((#3,#4,#1)));\
        #6=RACK((#4,$),(#1,#3,#4),(#1,#3));#7=POINT(nan);#8=POINT(nan);#9=POINT($);#10=POINT($);";
    assert_eq!(
        deduplicated(data, Model::deduplicate::<Point>),
        "#1=POINT(0.);#2=POINT(1.);#5=NOTE(RING((#1,#2,#1)));#6=RACK((#2,$),(#1,#2),(#1,#1));\
         #7=POINT(nan);#8=POINT(nan);#9=POINT($);#10=POINT($);"
    );
}

#[test]
fn entities_and_the_order_of_a_list_count_but_not_that_of_a_set() {
    let elements = "#1=WALL('',$);#2=DOOR('',$);";
    assert_eq!(deduplicated(elements, Model::deduplicate::<Element>), elements);

    let routes = format!("{elements}#3=ROUTE((#1,#2));#4=ROUTE((#2,#1));");
    assert_eq!(deduplicated(&routes, Model::deduplicate::<Route>), routes);

    let joint = format!("{elements}#3=JOINT((#1,#2));");
    assert_eq!(
        deduplicated(&format!("{joint}#4=JOINT((#2,#1));"), Model::deduplicate::<Joint>),
        joint
    );
}

#[test]
fn instances_that_refer_to_equal_ones_are_equal() {
    let data = "#1=NODE(#3,());#2=NODE(#4,());#3=NODE($,());#4=NODE($,());#5=NODE(#5,(#2));";
    assert_eq!(
        deduplicated(data, Model::deduplicate::<Node>),
        "#1=NODE(#3,());#3=NODE($,());#5=NODE(#5,(#1));"
    );
}

#[test]
fn a_duplicate_stays_where_merging_would_break_an_aggregate() {
    let data = "#1=POINT(0.);#2=POINT(0.);#3=POINT(0.);#4=OUTLINE((#2,#3));#5=WALL('',#3);";
    assert_eq!(
        deduplicated(data, Model::deduplicate::<Point>),
        "#1=POINT(0.);#3=POINT(0.);#4=OUTLINE((#1,#3));#5=WALL('',#3);"
    );
}
