//! `update` on values that could not be read in full.

use express_schema::{ErrorKind, Model, Ref, express_schema};

use crate::site::*;
use crate::{assert_index_is_current, at, read, records};

fn typed<T: express_schema::Entity>(model: &Model, id: u64) -> Ref<T> {
    model.downcast(at(model, id)).unwrap()
}

/// The record of a tally that has been changed, or else the kind of the error.
fn changed(values: &str, change: impl FnOnce(&mut Tally)) -> Result<String, ErrorKind> {
    let mut model = read(&format!("#1=TALLY({values});"));
    let before = records(&model);
    let outcome = model.update(typed(&model, 1), change).map_err(|error| error.kind());

    assert!(outcome.is_ok() || records(&model) == before);
    outcome.map(|()| records(&model).replace("#1=TALLY(", "").replace(");", ""))
}

#[test]
fn a_set_keeps_the_members_that_could_not_be_read() {
    let start = "#1=WALL('a',$);#2=LATER();#3=WALL('b',$);";
    let mut model = read(&format!("{start}#4=COAT(.RAW.,(#2,#1,#9,'x'));"));
    let coat: Ref<Coat> = typed(&model, 4);
    let wall = typed(&model, 3);
    assert_index_is_current(&model);

    model.update(coat, |coat| coat.elements.push(wall)).unwrap();
    assert_eq!(records(&model), format!("{start}#4=COAT(.RAW.,(#2,#1,#9,'x',#3));"));

    model.update(coat, |coat| coat.elements.clear()).unwrap();
    assert_eq!(records(&model), format!("{start}#4=COAT(.RAW.,(#2,#9,'x'));"));
    assert_eq!(model.remove(at(&model, 2)).unwrap_err().kind(), ErrorKind::Referenced);
    assert_index_is_current(&model);
}

#[test]
fn an_array_keeps_a_member_that_reads_as_none() {
    let mut model = read("#1=POINT(1.);#2=RACK((#9,$),$,());");
    let point = typed(&model, 1);
    model.update(typed(&model, 2), |rack: &mut Rack| rack.slots[1] = Some(point)).unwrap();
    assert_eq!(records(&model), "#1=POINT(1.);#2=RACK((#9,#1),$,());");
}

#[test]
fn a_stand_in_in_a_list_is_not_written() {
    let refused = Err(ErrorKind::Damaged);
    let amounts = "(),(),(CNT(5),NEW_TYPE(0))";
    assert_eq!(changed(amounts, |it| it.amounts.push(Amount::Cnt(7))), refused);
    assert_eq!(changed(amounts, |it| it.amounts.reverse()), refused);
    assert_eq!(changed("(0,$,2),(),()", |it| it.counts[0] = 5), refused);

    let rows = "(),((1,$),(2,3)),()";
    assert_eq!(changed(rows, |it| it.rows[1].push(4)), refused);
    assert_eq!(changed(rows, |it| it.rows[0][0] = 4), refused);
    let move_and_change = |it: &mut Tally| {
        it.rows[0].push(4);
        it.rows.reverse();
    };
    assert_eq!(changed(rows, move_and_change), refused);
}

#[test]
fn a_list_can_be_mended_though_another_member_equals_the_stand_in() {
    assert_eq!(changed("(0,$,2),(),()", |it| it.counts[1] = 1).unwrap(), "(0,1,2),(),()");
    assert_eq!(changed("(0,$,2),(),()", |it| _ = it.counts.remove(1)).unwrap(), "(0,2),(),()");
    assert_eq!(changed("(),((0,$),(0)),()", |it| it.rows[0][1] = 1).unwrap(), "(),((0,1),(0)),()");
    assert_eq!(
        changed("(),(),(CNT(0),NEW_TYPE(0))", |it| _ = it.amounts.pop()).unwrap(),
        "(),(),(CNT(0))"
    );
}

express_schema!(
    inline = "SCHEMA gauge; ENTITY series; marks : LIST OF NUMBER; END_ENTITY; END_SCHEMA;"
);

#[test]
fn the_other_members_keep_their_own_forms() {
    let mut model = crate::model_of(gauge::SCHEMA, "#1=SERIES((9007199254740993,-1.#INF,2));");
    model.update(typed(&model, 1), |it: &mut gauge::Series| it.marks.push(0.5)).unwrap();
    assert_eq!(
        crate::records_of(gauge::SCHEMA, &model),
        "#1=SERIES((9007199254740993,-1.#INF,2,0.5));"
    );
}

#[test]
fn a_refused_insert_leaves_no_schema_behind() {
    let mut model = Model::new();
    let json = |model: &Model| serde_json::to_string(model).unwrap();
    model.insert(Point { x: 1.0 });
    let before = json(&model);

    assert!(model.insert_by_name(gauge::SCHEMA, "series", [("marks", "text".into())]).is_err());
    assert_eq!(json(&model), before);

    let mut other = crate::model_of(gauge::SCHEMA, "#1=SERIES(());");
    let before = json(&other);
    let foreign = typed(&model, 1);
    assert!(other.try_insert(Wall { name: "w".into(), at: Some(foreign) }).is_err());
    let door = Door { name: "d".into(), at: Some(foreign) };
    assert!(other.insert_complex(express_schema::Complex::new(door).and_type::<Wall>()).is_err());
    assert_eq!(json(&other), before);
}

#[test]
fn a_clone_knows_what_is_whole() {
    let faulty = read("#1=WALL($,$);#2=TAG(#1);");
    assert!(!faulty.by_id(2).unwrap().is_whole());

    let source = read("#1=WALL('w',$);#2=TAG(#1);");
    let mut importer = express_schema::edit::Importer::new(&source);
    let mut model = faulty.clone();
    let wall =
        importer.import(&mut model, [at(&source, 1)]).unwrap().get_any(at(&source, 1)).unwrap();

    let broken = read("#1=POINT($);");
    let point = model.merge(&broken).unwrap().get_any(at(&broken, 1)).unwrap();
    model.set_attribute(wall, "at", point).unwrap();
    assert!(!model.instance(wall).unwrap().is_whole());

    let mut clone = model.clone();
    let tag =
        importer.import(&mut clone, [at(&source, 2)]).unwrap().get_any(at(&source, 2)).unwrap();
    assert!(!clone.instance(tag).unwrap().is_whole());
}

express_schema!(
    inline = "SCHEMA deep;
    FUNCTION down(n : INTEGER) : BOOLEAN; IF n = 0 THEN RETURN (FALSE); END_IF; RETURN (down(n - 1)); END_FUNCTION;
    ENTITY well; depth : INTEGER; WHERE dry : down(depth); END_ENTITY;
END_SCHEMA;"
);

#[test]
fn checking_an_edit_starts_a_thread_only_for_a_rule_that_needs_the_stack() {
    let check = |depth: i64| {
        let mut model = Model::new();
        let well = model.insert(deep::Well { depth });

        let mut threads = std::collections::HashSet::new();
        let note_thread = |_| {
            threads.insert(std::thread::current().id());
            std::ops::ControlFlow::Continue(())
        };
        let report = express_schema::rules::Validator::new()
            .on_progress(note_thread)
            .validate_instance(&model, well);
        assert_eq!(report.unwrap().violations, model.validate().violations);
        (model.validate().violations.len(), threads.len())
    };
    assert_eq!([check(1), check(3000)], [(1, 1), (1, 2)]);
}
