//! Copies that have the key of an instance which the model had.

use express_schema::edit::{Copies, Remover};
use express_schema::{ErrorKind, Model, express_schema};

use crate::{assert_index_is_current, at, model_of, records_of};

express_schema!(
    inline = "SCHEMA stock;
    ENTITY shape; size : REAL; END_ENTITY;
    ENTITY paint; on : shape; END_ENTITY;
    ENTITY product; code : OPTIONAL STRING; form : OPTIONAL shape; UNIQUE ur1 : code; END_ENTITY;
    ENTITY bolt SUBTYPE OF (product); END_ENTITY;
    ENTITY version; mark : STRING; of_product : product; UNIQUE mark, of_product; END_ENTITY;
    ENTITY crate; row, bay : INTEGER; DERIVE place : INTEGER := row + bay; UNIQUE ur1 : place; END_ENTITY;
    ENTITY basket; items : SET [1:?] OF product; END_ENTITY;
END_SCHEMA;",
    only = []
);

fn read(data: &str) -> Model {
    model_of(stock::SCHEMA, data)
}

fn merged(target: &str, source: &str) -> (Model, Copies) {
    let mut model = read(target);
    let copies = model.merge(&read(source)).unwrap();
    (model, copies)
}

fn clashes(model: &Model, copies: &Copies) -> Vec<String> {
    copies.clashes(model).unwrap().iter().map(ToString::to_string).collect()
}

fn united(target: &str, source: &str, remover: &Remover) -> String {
    let (mut model, mut copies) = merged(target, source);
    copies.unite(&mut model, remover).unwrap();

    assert_index_is_current(&model);
    records_of(stock::SCHEMA, &model)
}

#[test]
fn only_the_rules_that_the_import_breaks_are_told() {
    let (model, copies) = merged(
        "#1=PRODUCT('a',$);#2=PRODUCT('b',$);#3=PRODUCT('b',$);#4=PRODUCT($,$);#5=CRATE(1,2);",
        "#1=BOLT('b',$);#2=PRODUCT('c',$);#3=PRODUCT('c',$);#4=PRODUCT($,$);#5=CRATE(2,1);#6=CRATE(2,2);",
    );

    let expected = [
        "#6 has the same `code` as #2, against product.ur1",
        "#10 has the same `place` as #5, against crate.ur1",
    ];
    assert_eq!(clashes(&model, &copies), expected);
}

#[test]
fn a_united_copy_gives_way_and_takes_along_what_only_it_used() {
    let source = read("#1=SHAPE(2.);#2=PRODUCT('a',#1);#3=PRODUCT('b',$);#4=BASKET((#2,#3));");
    let mut model = read("#1=BOLT('a',$);");
    let mut copies = model.merge(&source).unwrap();
    let removal = copies.unite(&mut model, &Remover::new()).unwrap();

    assert_eq!(
        records_of(stock::SCHEMA, &model),
        "#1=BOLT('a',$);#4=PRODUCT('b',$);#5=BASKET((#1,#4));"
    );
    assert_eq!((removal.roots, removal.unused), (vec![3], vec![2]));
    assert_eq!(copies.get_any(at(&source, 2)), Some(at(&model, 1)));
    assert_eq!((copies.get_any(at(&source, 1)), copies.len()), (None, 3));
    assert!(clashes(&model, &copies).is_empty());
}

#[test]
fn a_key_may_refer_to_a_copy_that_is_united_itself() {
    let target = "#1=PRODUCT('a',$);#2=VERSION('1',#1);";
    let source = "#1=VERSION('1',#3);#2=VERSION('2',#3);#3=PRODUCT('a',$);";
    assert_eq!(united(target, source, &Remover::new()), format!("{target}#4=VERSION('2',#1);"));
}

#[test]
fn the_remover_says_what_goes_with_a_united_copy() {
    let target = "#1=PRODUCT('a',$);";
    let source = "#1=SHAPE(2.);#2=PRODUCT('a',#1);#3=PAINT(#1);";
    let attached = || Remover::new().attached_by_name("paint", "on");

    let with_shape = format!("{target}#2=SHAPE(2.);#4=PAINT(#2);");
    assert_eq!(united(target, source, &Remover::new()), with_shape);
    assert_eq!(united(target, source, &attached()), target);
    assert_eq!(united(target, source, &attached().protect_all_by_name("shape")), with_shape);
}

#[test]
fn nothing_that_the_model_had_goes_for_being_unused() {
    let (mut model, mut copies) = merged("#1=SHAPE(1.);#2=PRODUCT('a',$);", "#1=PRODUCT('a',$);");
    model.set_attribute(at(&model, 3), "form", at(&model, 1)).unwrap();
    copies.unite(&mut model, &Remover::new()).unwrap();

    assert_eq!(records_of(stock::SCHEMA, &model), "#1=SHAPE(1.);#2=PRODUCT('a',$);");
}

#[test]
fn a_copy_of_a_narrower_entity_is_left_and_still_clashes() {
    let (mut model, mut copies) = merged("#1=PRODUCT('a',$);", "#1=BOLT('a',$);");

    assert_eq!(copies.unite(&mut model, &Remover::new()).unwrap().removed().count(), 0);
    assert_eq!(clashes(&model, &copies).len(), 1);
}

#[test]
fn a_refused_union_changes_nothing() {
    let data = "#1=PRODUCT('a',$);#2=BASKET((#1));";
    let (mut model, mut copies) = merged(data, data);
    let before = model.clone();

    let error = copies.unite(&mut model, &Remover::new().keep_all_by_name("gadget")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownName);
    assert!(model == before);

    let error = copies.unite(&mut read(data), &Remover::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ForeignRef);
}
